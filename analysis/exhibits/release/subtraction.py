"""Closes the subtraction between tables.

Every count or sum that a report gives is over some set of a table's rows. A reader can add and subtract them, and so
knows the sum over any combination of those sets. The ledger keeps the sets that have been released, and refuses a new
one if some combination would then rest on too few vessels.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.basics.grouping import combine, first_rows
from analysis.exhibits.release.rule import Fleet, VesselRule

_MOST_PIECES = 900  # beyond this the exact audit would take many seconds, and only two splits are compared at a time
_SMALL_TABLE = 700  # rows. So few are cut so finely that even unrelated splits can give one away.
_MOST_SUSPECTS = 3000
_SAMPLED_ROWS = 5000
_EXACT = 1 - 1e-7


@dataclass(frozen=True, eq=False)
class Split:
    """Some of a table's rows, in groups."""

    codes: np.ndarray  # for every row of the table; -1 for those in no group
    count: int
    catches: bool  # the groups' catches and positive trips are given, and not only their trips

    def without(self, hidden: np.ndarray) -> "Split":
        return Split(np.where(np.append(hidden, True)[self.codes], -1, self.codes), self.count, self.catches)

    def sizes(self) -> np.ndarray:
        return np.bincount(self.codes + 1, minlength=self.count + 1)[1:]


class Ledger:
    """What has been released about one table. Whatever is asked for first has the better chance of being shown."""

    def __init__(self, rule: VesselRule, fleet: Fleet) -> None:
        self.rule, self.fleet = rule, fleet
        self._main: list[Split] = []  # compared with every later split
        self._main_pieces = np.zeros(len(fleet.vessel), np.intp)
        self._later: list[Split] = []  # in a large table, compared only with those of which they are nearly a part
        self._answers: dict[int, np.ndarray] = {}
        self._history = 0  # stands for all that has been asked so far, in order
        self._worked_out: dict[int, np.ndarray] = {}  # by history, and shared with copies: a report is written often

    def copy(self) -> "Ledger":
        other = Ledger(self.rule, self.fleet)
        other._main, other._main_pieces = list(self._main), self._main_pieces
        other._later, other._answers = list(self._later), dict(self._answers)
        other._history, other._worked_out = self._history, self._worked_out
        return other

    def release(self, split: Split, failing: np.ndarray, main: bool = False) -> np.ndarray:
        """The groups to withhold: those `failing` the rule, and those that would give others away."""
        asked = split.without(failing)
        key = hash((asked.codes.tobytes(), asked.count, asked.catches))
        if key not in self._answers:
            self._history = hash((self._history, key))
            if self._history not in self._worked_out:
                self._worked_out[self._history] = self._refused(asked)
            refused = self._answers[key] = self._worked_out[self._history]
            released = asked.without(refused)
            if main:
                self._main.append(released)
                self._main_pieces = combine([self._main_pieces, released.codes], len(released.codes))[0]
            else:
                self._later.append(released)
        return failing | self._answers[key]

    def _refused(self, asked: Split) -> np.ndarray:
        rows = np.flatnonzero(asked.codes >= 0)
        if not len(rows):
            return np.zeros(asked.count, bool)
        related = self._later
        if len(asked.codes) > _SMALL_TABLE:
            sample = rows[:: len(rows) // _SAMPLED_ROWS + 1]
            related = [split for split in related if _nested(asked.codes[sample], split.codes[sample])]
        known = [*self._main, *related]
        piece, pieces = combine([self._main_pieces, *(s.codes for s in related), asked.codes], len(asked.codes))
        if pieces > _MOST_PIECES:
            return _refused_pairwise(self.rule, self.fleet, known, asked)
        everything = np.ones(len(piece), bool)
        audits = [_Audit(self.rule, self.fleet.without_catch(), piece, pieces, everything, known)]
        if asked.catches and self.fleet.catch is not None:
            with_catches = [split for split in known if split.catches]
            audits.append(_Audit(self.rule, self.fleet, piece, pieces, self.fleet.catch > 0, with_catches))
        return _refused_exactly([audit for audit in audits if audit.at_risk], asked)


def _nested(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether one grouping is nearly a finer form of the other, as months are of seasons."""
    if (second < 0).all():
        return False
    finer = max(len(np.unique(first)), len(np.unique(second)))
    return combine([first, second], len(first))[1] <= 1.5 * finer


def _refused_exactly(audits: Sequence["_Audit"], asked: Split) -> np.ndarray:
    """The largest groups are released first. A batch that leaks is halved, until the group at fault is alone."""
    refused, sizes = np.zeros(asked.count, bool), asked.sizes()
    batches = [np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]]
    while audits and batches:
        batch = batches.pop()
        widened = [audit.widened(asked, batch) for audit in audits]
        if all(audit.leaks(known) <= audit.leaks_before for audit, known in zip(audits, widened, strict=True)):
            for audit, known in zip(audits, widened, strict=True):
                audit.known = known
        elif len(batch) == 1:
            refused[batch] = True
        else:
            batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    return refused


class _Audit:
    """What a reader can work out about some rows: all of them, or those with a catch.

    The splits cut the rows into pieces, and each released group is a vector of 0 and 1 over the pieces. `known`
    (directions x pieces) is an orthonormal basis of those vectors, and so of every sum that can be worked out.
    A leak is a vector in that space which is zero but on the pieces of a few vessels.
    """

    def __init__(
        self, rule: VesselRule, fleet: Fleet, piece: np.ndarray, pieces: int, rows: np.ndarray, told: Sequence[Split]
    ) -> None:
        self.least, self._first = rule.least, first_rows(piece, pieces)
        self._occupied = np.bincount(piece[rows], minlength=pieces) > 0
        self.thin = np.flatnonzero(rule.fails(fleet, np.where(rows, piece, -1), pieces))
        self.at_risk = len(self.thin) > 0
        if not self.at_risk:
            return
        inside = rows & np.isin(piece, self.thin) & (fleet.vessel >= 0)
        vessels: dict[int, set[int]] = {int(each): set() for each in self.thin}
        width = int(fleet.vessel.max()) + 1
        for pair in np.unique(piece[inside] * width + fleet.vessel[inside]).tolist():
            vessels[pair // width].add(pair % width)
        self.vessels = [frozenset(each) for each in vessels.values()]
        self.known = np.zeros((0, pieces))
        for split in told:
            self.known = self.widened(split, np.arange(split.count))
        self.leaks_before = self.leaks(self.known)

    def widened(self, split: Split, groups: np.ndarray) -> np.ndarray:
        """`known`, once those groups are released too."""
        vectors = 1.0 * ((split.codes[self._first] == groups[:, None]) & self._occupied)
        vectors -= (vectors @ self.known.T) @ self.known
        lengths, directions = np.linalg.eigh(vectors @ vectors.T)
        new = lengths > 1e-8
        return np.vstack([self.known, (directions[:, new] / np.sqrt(lengths[new])).T @ vectors])

    def leaks(self, known: np.ndarray) -> int:
        """How many independent sums over too few vessels, or over one dominated piece, can be worked out."""
        on_thin = known[:, self.thin]
        lengths, directions = np.linalg.eigh(on_thin.T @ on_thin)
        sums = directions[:, lengths > _EXACT]  # thin pieces x the known sums that involve no other piece
        reach = (sums**2).sum(axis=1)  # 1 for a piece that can be worked out by itself
        found = int((reach > _EXACT).sum())
        involved = np.flatnonzero((reach > 1e-9) & (reach <= _EXACT))
        owners = list({self.vessels[place] for place in involved})
        suspects = _small_unions(set(owners), self.least)
        if suspects is None:
            return _MOST_SUSPECTS * sums.shape[1]  # too many to try, so every such sum counts
        if not suspects:
            return found
        # For each set of suspects, the pieces that are theirs alone. A known sum on those has an eigenvalue of 1.
        theirs = _within(list(suspects), owners)[:, [owners.index(self.vessels[place]) for place in involved]]
        overlap = sums[involved] @ sums[involved].T
        theirs = theirs[((theirs @ overlap**2) * theirs).sum(axis=1) > _EXACT**2]  # that of the squares is no less
        counts = theirs.sum(axis=1)
        for count in np.unique(counts):
            places = np.nonzero(theirs[counts == count])[1].reshape(-1, count)
            found += int((np.linalg.eigvalsh(overlap[places[:, :, None], places[:, None, :]]) > _EXACT).sum())
        return found


def _within(outer: Sequence[frozenset[int]], inner: Sequence[frozenset[int]]) -> np.ndarray:
    """Outer x inner: whether each inner set of vessels lies within each outer one."""
    column = {vessel: place for place, vessel in enumerate(frozenset().union(*inner))}

    def members(sets: Sequence[frozenset[int]]) -> np.ndarray:
        matrix = np.zeros((len(sets), len(column)))
        for row, vessels in enumerate(sets):
            matrix[row, [column[vessel] for vessel in vessels]] = 1
        return matrix

    return (1 - members(outer)) @ members(inner).T == 0


def _small_unions(sets: set[frozenset[int]], least: int) -> set[frozenset[int]] | None:
    """Every union of the sets that has fewer than `least` members; None if they are too many."""
    small = {each for each in sets if len(each) < least}
    unions, newest = set(small), small
    while newest:
        growing = [each for each in newest if len(each) < least - 1]
        newest = {union for each in growing for other in small if len(union := each | other) < least} - unions
        unions |= newest
        if len(unions) > _MOST_SUSPECTS:
            return None
    return unions


def _refused_pairwise(rule: VesselRule, fleet: Fleet, known: Sequence[Split], asked: Split) -> np.ndarray:
    """For large tables: no group, less the groups of one other split that lie inside it, may leave a thin remainder."""
    refused = np.zeros(asked.count, bool)
    while True:
        before = refused.sum()
        for split in known:
            judged = fleet if split.catches and asked.catches else fleet.without_catch()
            refused |= _thin_remainders(rule, judged, asked.without(refused), split)[0]
            shown = asked.without(refused)
            exposed, home = _thin_remainders(rule, judged, split, shown)
            sizes = shown.sizes()
            for group in np.flatnonzero(exposed):
                inside = np.flatnonzero(home == group)
                refused[inside[sizes[inside].argmin()]] = True
        if refused.sum() == before:
            return refused


def _thin_remainders(rule: VesselRule, fleet: Fleet, outer: Split, inner: Split) -> tuple[np.ndarray, np.ndarray]:
    """The outer groups that leave one, and the outer group that holds the whole of each inner group (or -1)."""
    rows = inner.codes >= 0
    low, high = np.full(inner.count, outer.count), np.full(inner.count, -1)
    np.minimum.at(low, inner.codes[rows], outer.codes[rows])
    np.maximum.at(high, inner.codes[rows], outer.codes[rows])
    home = np.where(low == high, high, -1)
    subtracted = np.append(home, -1)[inner.codes] >= 0
    thin = rule.fails(fleet, np.where(subtracted, -1, outer.codes), outer.count)
    return thin & np.isin(np.arange(outer.count), home), home
