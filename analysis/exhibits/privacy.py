"""Which values rest on too few vessels to be shown, and what vessels are called instead."""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.basics.grouping import Factor, combine, first_rows
from analysis.errors import InputError
from analysis.readers.table import folded
from analysis.trips.trips import Trips
from analysis.trips.variable import level_key

STAMP = "CONFIDENTIAL: holds values that rest on few vessels, or names vessels"


@dataclass(frozen=True, eq=False)
class Privacy:
    least: int = 0  # vessels behind any value that is shown; 0 for the analyst's own view
    aliases: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by folded column, then by level_key
    names: Mapping[str, str] = field(default_factory=dict)  # those to look for in free text, folded
    years: frozenset[str] = frozenset()  # withheld everywhere, so that one table cannot fill another's gaps

    @property
    def withholds(self) -> bool:
        return self.least > 1

    def applies_to(self, trips: Trips) -> bool:
        return self.withholds and bool(trips.roles.vessel)

    def few(self, trips: Trips, codes: np.ndarray, count: int) -> np.ndarray:
        """The groups that have trips, but of too few vessels. A blank is no vessel."""
        if not self.applies_to(trips):
            return np.zeros(count, bool)
        vessel = trips.vessel.codes
        first = first_rows(*combine([codes, vessel], len(codes)))
        vessels = np.bincount(codes[first] + 1, vessel[first] >= 0, count + 1)[1:]
        return (np.bincount(codes + 1, minlength=count + 1)[1:] > 0) & (vessels < self.least)

    def few_catching(self, trips: Trips, codes: np.ndarray, count: int) -> np.ndarray:
        """Also the groups in which too few vessels caught the target: their catch is those vessels' alone."""
        few = self.few(trips, codes, count)
        if self.applies_to(trips) and trips.has_catch:
            few |= self.few(trips, np.where(trips.positive, codes, -1), count)
        return few

    def too_few(self, trips: Trips) -> bool:
        return bool(self.few(trips, np.zeros(len(trips), np.intp), 1)[0])

    def hidden_grid(self, trips: Trips, rows: Factor, columns: Factor, catches: bool = True) -> np.ndarray:
        """Rows x columns. Where a row's total would give its withheld cells away, its smallest other cell goes too.

        Without `catches` the cells only count trips, and who caught what does not matter.
        """
        shape, known = (len(rows), len(columns)), (rows.codes >= 0) & (columns.codes >= 0)
        cell, few = (
            np.where(known, rows.codes * shape[1] + columns.codes, -1),
            self.few_catching if catches else self.few,
        )
        hidden = few(trips, cell, shape[0] * shape[1])
        if not hidden.any():
            return hidden.reshape(shape)
        exposed = few(trips, np.where(known & hidden[cell], rows.codes, -1), shape[0])
        sizes = np.bincount(cell[known], minlength=len(hidden)).astype(float)
        if catches and trips.has_catch:  # a cell with no catch would hide nothing of one
            sizes += len(cell) * (sizes > 0) * (np.bincount(cell[known & trips.positive], minlength=len(hidden)) == 0)
        shown = np.where(hidden | (sizes == 0), np.inf, sizes).reshape(shape)
        hidden = hidden.reshape(shape)
        for row in np.flatnonzero(exposed & np.isfinite(shown).any(axis=1)):
            hidden[row, shown[row].argmin()] = True
        return hidden

    def hidden(self, trips: Trips, factor: Factor, catches: bool = True) -> np.ndarray:
        return self.hidden_grid(trips, Factor(np.zeros(len(trips), np.intp), ("",)), factor, catches)[0]

    def bar_heights(self, trips: Trips, bins: Factor) -> np.ndarray:
        """A histogram's counts, NaN where withheld. A thin tail is pooled into the end bar, which keeps the shape."""
        if self.applies_to(trips):
            known = (bins.codes >= 0) & (trips.vessel.codes >= 0)
            ends = pd.Series(bins.codes[known]).groupby(trips.vessel.codes[known]).agg(["min", "max"])
            if len(ends) >= self.least:
                low, high = sorted((np.sort(ends["min"])[self.least - 1], np.sort(ends["max"])[-self.least]))
                bins = Factor(np.where(bins.codes < 0, -1, np.clip(bins.codes, low, high)), bins.labels)
        return np.where(self.hidden(trips, bins, catches=False), np.nan, bins.totals())

    def hidden_years(self, trips: Trips) -> np.ndarray:
        return self.hidden(trips, trips.year) | self.among_years(trips.year.labels)

    def among_years(self, years: Iterable[object]) -> np.ndarray:
        return np.array([str(year) in self.years for year in years], bool)

    def identifies(self, column: str) -> bool:
        return folded(column) in self.aliases

    def label(self, column: str, level: str) -> str:
        return self.aliases[folded(column)].get(level_key(level), "a vessel") if self.identifies(column) else level

    def levels(self, column: str, factor: Factor) -> Factor:
        """Under their anonymous labels, and in that order: the order of the real names would hint at them."""
        if not self.identifies(column):
            return factor
        labels = [self.label(column, level) for level in factor.labels]
        order = np.argsort(labels, kind="stable")
        return Factor(factor.per_row(np.argsort(order), -1), tuple(labels[place] for place in order))

    def scrub(self, text: str) -> str:
        """For our own sentences, which name levels as wording.levels_of does."""
        for column in self.aliases:
            listing = rf"(?i)(?<!\w)({re.escape(column)} )(“[^”]*”(?:(?:, | and | or )“[^”]*”)*)"
            text = re.sub(listing, lambda found: found[1] + self._renamed(found[1], found[2]), text)
        return text

    def _renamed(self, column: str, levels: str) -> str:
        return re.sub("“([^”]*)”", lambda found: f"“{self.label(column, found[1])}”", levels)

    def scrub_free(self, text: str) -> str:
        """For what the user wrote, where a vessel's name may stand anywhere."""
        if not self.names:
            return text
        known = {key: alias for levels in self.aliases.values() for key, alias in levels.items()}
        text = re.sub(
            r"(?i)\b(?:vessel|boat)\s+(?:no\.?\s*|#)?(\d+)\b", lambda m: known.get(level_key(m[1]), m[0]), text
        )
        return self._any_name.sub(lambda found: self.names.get(_spaced(found[0]), "a vessel"), text)

    @cached_property
    def _any_name(self) -> re.Pattern[str]:
        names = (r"[\s_]+".join(map(re.escape, name.split())) for name in sorted(self.names, key=len, reverse=True))
        return re.compile(rf"(?<![^\W_])(?:{'|'.join(names)})(?![^\W_])", re.IGNORECASE)


OPEN = Privacy()


def _spaced(name: str) -> str:
    return " ".join(name.replace("_", " ").lower().split())


def privacy_for(least: int, tables: Sequence[Trips], columns: Iterable[str], years: Iterable[str]) -> Privacy:
    """`tables` have all their rows and a vessel column. Any of `columns` that tells vessels apart is anonymized too."""
    fleet = sorted({level_key(label) for trips in tables for label in trips.vessel.labels})
    secret = b"".join(
        trips.vessel.codes.tobytes() for trips in tables
    )  # so that the order cannot be worked out from the names
    salt = hashlib.sha256(secret).digest()
    fleet.sort(key=lambda key: hashlib.sha256(salt + key.encode(errors="replace")).digest())
    alias = {key: f"Vessel {_letters(place, len(fleet))}" for place, key in enumerate(fleet)}
    aliases: dict[str, dict[str, str]] = {}
    names = {"\0": ""}  # never empty, so that short numbers are still looked for after the word “vessel”
    for trips in tables:
        vessel = trips.vessel
        for column in {trips.roles.vessel or "", *trips.variables}:
            factor = _naming(trips, column, column in columns)
            if factor is None:
                continue
            known = np.flatnonzero((factor.codes >= 0) & (vessel.codes >= 0))
            owners = dict(zip(factor.codes[known].tolist(), vessel.codes[known].tolist(), strict=True))
            for level, owner in owners.items():
                label, name = factor.labels[level], alias[level_key(vessel.labels[owner])]
                aliases.setdefault(folded(column), {})[level_key(label)] = name
                if _distinctive(label) and not trips.find(label):
                    names[_spaced(label)] = name
    return Privacy(least, aliases, names, frozenset(years))


def _letters(place: int, count: int) -> str:
    """Letters, since a number might be some real vessel's."""
    width = next(width for width in range(1, 9) if 26**width >= count)
    return "".join(chr(65 + place // 26**power % 26) for power in reversed(range(width)))


def _distinctive(label: str) -> bool:
    """Short numbers and years cannot be told from the other numbers in a text."""
    if label.isdecimal():
        return len(label) > 4 or (len(label) == 4 and not 1900 <= int(label) <= 2100)
    return len(label) >= 3 or (len(label) == 2 and not label.isalpha())


def _naming(trips: Trips, column: str, used: bool) -> Factor | None:
    """The column's levels, if it is the vessel or another name for it, such as a permit number."""
    vessel = trips.vessel
    if trips.find(column) == trips.find(trips.roles.vessel or ""):
        return vessel
    variable = trips.variables[column]
    if not (used or variable.kind == "text") or variable.values.nunique() > 3 * len(vessel) or len(vessel) < 3:
        return None
    try:
        factor = trips.factor(column)
    except InputError:
        return None
    known = (factor.codes >= 0) & (vessel.codes >= 0)
    levels, pairs = (
        len(factor.take(known).present()),
        combine([factor.codes[known], vessel.codes[known]], int(known.sum()))[1],
    )
    return factor if levels == pairs >= 3 else None
