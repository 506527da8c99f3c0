"""Putting a lookup table into an analysis, with a first guess at its key and columns."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from analysis.errors import InputError
from analysis.pipeline import Run
from analysis.pipeline.base import Chain
from analysis.project.analysis import Analysis
from analysis.readers.table import Source, folded
from analysis.steps.lookup import Join
from analysis.trips.keys import is_unique, join_key
from analysis.trips.profile import Profile, Profiles, profiles
from analysis.trips.variable import level_key

Pair = tuple[str, str]  # a column of the trips, and the column of the table that it must match

_MOST_TRIED = 8  # of the table's columns: a key stands among the first


@dataclass(frozen=True, eq=False)
class Sides:
    """The columns on both sides of a join."""

    trips: Profiles  # with those that the other steps make
    table: Profiles  # empty while it cannot be read
    sheets: tuple[str, ...] = ()


def sides_of(run: Run, table: str, place: int, step: Join) -> Sides:
    """For `step`, were it the one at `place` among a table's steps."""
    whole = run.chains[table]
    others = Chain(run, whole.options, whole.roles, [*whole.steps[:place], *whole.steps[place + 1 :]], whole.catch)
    trips = others.start()
    with suppress(InputError):  # as far as they get without the join
        for other in range(len(others.steps)):
            trips = others.outcome(other).trips
    own = {name: column for name, column in profiles(trips, run.monitor).items() if not column.species}
    try:
        read, lookup = run.read(step)
    except InputError:  # the step's own notice says why
        return Sides(own, {})
    return Sides(own, profiles(lookup, run.monitor), read.detected[0].sheets)


def guessed(step: Join, sides: Sides) -> Join:
    """A key that still fits both tables stays. Every column that the trips lack is added."""
    if not sides.table:
        return step
    if not (step.on and all(name in sides.table for name in step.their_key)):
        step = with_key(step.changed(add=()), _likely_key(sides))
    if step.add and all(name in sides.table for name in step.add):
        return step
    taken = set(map(folded, (*sides.trips, *step.their_key)))
    return step.changed(add=[name for name in sides.table if folded(name) not in taken])


def with_key(step: Join, pairs: Sequence[Pair]) -> Join:
    """Matching on these columns, which are then not among those to add."""
    on, theirs = [own for own, _ in pairs], [other for _, other in pairs]
    add = [name for name in step.add if name not in theirs]
    return step.changed(on=on, table_on=() if on == theirs else theirs, add=add)


def _likely_key(sides: Sides) -> list[Pair]:
    """Shared headings first; then columns with the same values, until the key tells the table's rows apart."""
    own = {folded(name): name for name in sides.trips}
    pairs = [(own[folded(name)], name) for name in join_key(sides.table, sides.trips)]
    if _is_key(pairs, sides):
        return pairs
    by_values = _pairs_by_values(sides, pairs)
    if alone := [pair for pair in by_values if _is_key([pair], sides)]:
        return alone[:1]
    for pair in by_values:
        if _is_free(pair, pairs) and not _is_key(pairs, sides):
            pairs.append(pair)
    return pairs


def next_pair(pairs: Sequence[Pair], sides: Sides) -> Pair | None:
    """The likeliest columns to lengthen a key with. None if either table has none to spare."""
    alike = [(own, other) for other in sides.table for own in sides.trips if folded(own) == folded(other)]
    any_two = ((own, other) for other in sides.table for own in sides.trips)
    return next((pair for pair in chain(alike, _pairs_by_values(sides, pairs), any_two) if _is_free(pair, pairs)), None)


def _is_key(pairs: Sequence[Pair], sides: Sides) -> bool:
    return is_unique(sides.table, [other for _, other in pairs])


def _is_free(pair: Pair, taken: Sequence[Pair]) -> bool:
    return all(pair[0] != own and pair[1] != other for own, other in taken)


def _pairs_by_values(sides: Sides, taken: Sequence[Pair]) -> list[Pair]:
    """Those whose values agree, the best first. The table's earlier columns win a tie."""
    shares = {}
    for other in list(sides.table.values())[:_MOST_TRIED]:
        keys = set(map(level_key, other.levels))
        for own in sides.trips.values():
            if len(keys) > 1 and _is_free((own.name, other.name), taken):
                shares[own.name, other.name] = _share_found(own, keys)
    return sorted((pair for pair in shares if shares[pair] > 0.25), key=lambda pair: -round(shares[pair], 1))


def _share_found(own: Profile, keys: set[str]) -> float:
    """The share of trips that find a row, times the share of rows that are found."""
    found = [count for level, count in zip(own.levels, own.counts, strict=True) if level_key(level) in keys]
    return sum(found) / own.rows * min(1, 2 * len(found) / len(keys))


def with_lookup_files(analysis: Analysis, files: Sequence[tuple[Source, Path | None]]) -> tuple[Analysis, list[str]]:
    """Holding some more files, and the names that a step can give for them. No file that it holds is replaced."""
    sources, origins, names = dict(analysis.sources), dict(analysis.origins), list[str]()
    for source, path in files:
        name = source.name
        while name in names or sources.get(name, source).checksum != source.checksum:
            name = f"other/{name}"
        names.append(name)
        sources[name] = source
        if path:
            origins[name] = str(path.resolve())
    return replace(analysis, sources=sources, origins=origins), names
