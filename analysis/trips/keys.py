"""How tables fit together: which columns identify a trip, and whether files are stacked or joined."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from analysis.basics.grouping import combine
from analysis.readers.table import folded
from analysis.trips import contents
from analysis.trips.amounts import best_amount
from analysis.trips.efforts import numbers_operations
from analysis.trips.fish_per_row import formula_for_count, table_of_single_fish
from analysis.trips.groups import Groups
from analysis.trips.guess import guess
from analysis.trips.headings import heading_of
from analysis.trips.long_tables import long_table, own_catch_table
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile, Profiles
from analysis.trips.roles import CatchTable
from analysis.trips.scores import catch_scores
from analysis.trips.single_fish import has_row_for_each_fish, plus_count

_SAME_TABLE = 0.7  # files that share this much of their headings are parts of one table


def same_table(first: Profiles, second: Profiles) -> bool:
    """Whether two files' rows belong one under the other. A catch table may repeat most of its trips' columns."""
    ours, theirs = set(map(_spelling, first)), set(map(_spelling, second))
    if any(_spelling(guess("species", each)) in ours ^ theirs for each in (first, second) if looks_long(each)):
        return False
    if bool(guess("year", first)) != bool(guess("year", second)):
        return False
    return ours <= theirs or theirs <= ours or len(ours & theirs) >= _SAME_TABLE * max(len(ours), len(theirs))


def respelled(columns: Iterable[str], like: Iterable[str]) -> dict[str, str]:
    """The headings that another table has too, but for their punctuation: “Trip No” for “TRIP_NO”."""
    theirs, columns = {_spelling(name): name for name in like}, list(columns)
    found = {name: theirs[_spelling(name)] for name in columns if _spelling(name) in theirs}
    return {name: other for name, other in found.items() if folded(other) not in map(folded, columns)}


def _spelling(heading: str) -> str:
    return "".join(c for c in folded(heading) if c.isalnum())


def guess_catch_table(columns: Profiles, trips: Profiles | None = None) -> CatchTable:
    """The key, species and amount of a long table. `trips` is the table that it is joined to, if there is one."""
    if not trips:
        return long_table(columns) or own_catch_table(Groups(columns), guess("species", columns))
    own = {name: column for name, column in columns.items() if folded(name) not in map(folded, trips)}
    species = guess("species", own) or guess("species", columns)
    if not species and len(own) <= 3:
        species = next((name for name, column in own.items() if column.kind == "text" and column.distinct > 1), "")
    key = join_key(trips, columns)
    if has_row_for_each_fish(own):
        return table_of_single_fish(columns, key, species)
    amounts = {name: column for name, column in own.items() if name != species and contents.is_amount(column)}
    own_key = [name for name in columns if folded(name) in map(folded, key)]
    groups = Groups(columns)
    value = plus_count(own) or best_amount(groups, catch_scores(amounts), own_key, species)
    value = value or next(reversed(amounts), "")
    formula = formula_for_count(groups, own_key, species, value)
    return CatchTable(trip=key, species=species, value=value, formula=formula)


def looks_long(columns: Profiles) -> bool:
    """Whether each row seems to be one species of one trip."""
    return long_table(columns) is not None


def join_key(unique_in: Profiles, other: Profiles) -> tuple[str, ...]:
    """The fewest shared columns that tell the rows of the first table apart, as far as shared columns can."""
    theirs = {folded(name): column for name, column in other.items()}
    shared = [
        column
        for name, column in unique_in.items()
        if folded(name) in theirs and max(column.distinct, theirs[folded(name)].distinct) > 1
        if not column.species and own_look(column) != "catch"
    ]
    # Each file's own row numbers share a heading by chance; measurements may be rounded differently.
    shared = [c for c in shared if not (heading_of(c.name).text in ("column", "x") and contents.counts_up(c))]
    labels = [column for column in shared if contents.is_label(column) or column.kind == "date"]
    key = Groups(unique_in).fewest([column.name for column in labels or shared])
    # The other table may hold trips that the first lacks, such as a year's second cruise, which must not match.
    for column in labels:
        twin = theirs[folded(column.name)]
        names_trips = numbers_operations(heading_of(column.name)) or own_look(column) in ("year", "vessel")
        if names_trips and column.name not in key and not column.blanks + twin.blanks and column.kind == twin.kind:
            pairs = [(unique_in[name], theirs[folded(name)]) for name in key]
            if _groups_in_both([*pairs, (column, twin)]) > 1.01 * _groups_in_both(pairs):
                key = (*key, column.name)
    return tuple(name for name in unique_in if name in key)


def _groups_in_both(pairs: Sequence[tuple[Profile, Profile]]) -> int:
    """How many combinations some shared columns take in the two tables together."""
    stacked = [np.concatenate([np.asarray(column.values, object) for column in pair]) for pair in pairs]
    return combine((pd.factorize(values)[0] for values in stacked), len(stacked[0]))[1]


def is_unique(columns: Profiles, key: Sequence[str], slips: float = 0) -> bool:
    """Whether no two rows have the same key, or no more than the share `slips` do."""
    found, groups = [name for name in columns if folded(name) in map(folded, key)], Groups(columns)
    return bool(found) and groups.count(found) >= (1 - slips) * groups.rows
