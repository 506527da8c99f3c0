"""Putting a lookup table into an analysis, with a first guess at its key and columns."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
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


@dataclass(frozen=True, eq=False)
class Sides:
    """The columns on both sides of a join."""

    trips: Profiles  # with those that the other steps make
    table: Profiles  # empty while it cannot be read
    sheets: tuple[str, ...] = ()


def sides_of(run: Run, table: str, place: int, step: Join) -> Sides:
    """For `step`, were it the one at `place` among a table's steps."""
    chain = run.chains[table]
    others = Chain(run, chain.options, chain.roles, [*chain.steps[:place], *chain.steps[place + 1 :]], chain.catch)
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
        pairs = _by_heading(sides) or _by_contents(sides)
        step = with_key(step.changed(add=()), pairs)
    if step.add and all(name in sides.table for name in step.add):
        return step
    taken = set(map(folded, (*sides.trips, *step.their_key)))
    return step.changed(add=[name for name in sides.table if folded(name) not in taken])


def with_key(step: Join, pairs: Sequence[tuple[str, str]]) -> Join:
    """`pairs` are a column of the trips and the table's column that it must match."""
    on, theirs = [own for own, _ in pairs], [other for _, other in pairs]
    add = [name for name in step.add if name not in theirs]
    return step.changed(on=on, table_on=() if on == theirs else theirs, add=add)


def _by_heading(sides: Sides) -> list[tuple[str, str]]:
    own = {folded(name): name for name in sides.trips}
    key = join_key(sides.table, sides.trips)
    if not is_unique(sides.table, key) and (alone := _by_contents(sides)):
        return alone
    return [(own[folded(name)], name) for name in key]


def _by_contents(sides: Sides) -> list[tuple[str, str]]:
    """The column without repeats in which the most trips find their value. The first wins a tie."""
    unique = [column for column in sides.table.values() if column.distinct == column.filled and column.levels]
    shares = {(own.name, other.name): _share_found(own, other) for other in unique for own in sides.trips.values()}
    best = max(shares, key=lambda pair: shares[pair], default=None)
    return [best] if best and shares[best] > 0.25 else []


def _share_found(own: Profile, other: Profile) -> float:
    """The share of trips that find a row, times the share of rows that are found."""
    keys = set(map(level_key, other.levels))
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
