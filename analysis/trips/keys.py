"""How tables fit together: which columns identify a trip, and whether files are stacked or joined."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from analysis.basics.grouping import combine
from analysis.readers.table import folded
from analysis.trips import contents
from analysis.trips.efforts import numbers_operations
from analysis.trips.guess import guess, guess_roles, has_row_for_each_fish, is_fish_length, named_like
from analysis.trips.headings import heading_of
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile, Profiles
from analysis.trips.ranks import best_first
from analysis.trips.roles import CatchTable
from analysis.trips.scores import catch_scores

_MOST_TRIED = 10  # columns among which every small set is tried as a key
_MOST_COMPARED = 20_000  # rows on which a column is seen to change within trips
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
    own = {name: column for name, column in columns.items() if not trips or folded(name) not in map(folded, trips)}
    species = guess("species", own) or guess("species", columns)
    if not species and trips and len(own) <= 3:
        species = next((name for name, column in own.items() if column.kind == "text" and column.distinct > 1), "")
    amounts = [name for name, column in own.items() if name != species and contents.is_amount(column)]
    value = next(iter(best_first(catch_scores({name: own[name] for name in amounts}))), "")
    counted = has_row_for_each_fish(own)
    value = "" if counted else value or next(reversed(amounts), "")
    key = join_key(trips, columns) if trips else _own_key(columns, species, value)
    return CatchTable(trip=key, species=species, value=value, formula="1" if counted else "")


def looks_long(columns: Profiles) -> bool:
    """Whether each row seems to be one species of one trip."""
    species = guess("species", columns)
    if not species or not (best_first(catch_scores(columns)) or has_row_for_each_fish(columns)):
        return False
    key = [columns[name] for name in guess_catch_table(columns).trip]
    if not key or _has_effort_for_each_species(key, columns[species]):
        return False
    trips, pairs = _groups(key), _groups([*key, columns[species]])
    # Rows that repeat a species may be separate trips that merely look alike, unless the key is a fine one or the
    # rows are of different sizes or sexes.
    explained = any(_describes_fish(column) and column.distinct > 1 for column in columns.values())
    separate = pairs > 0.8 * key[0].rows or explained or any(map(_singles_out_trips, key))
    one_for_each_fish = any(map(is_fish_length, columns.values())) and key[0].rows > 2 * trips
    # Under a coarse key, a few trips of different species look alike by chance.
    least = 1.01 if any(map(_singles_out_trips, key)) else 1.2
    return separate and (pairs > least * trips or one_for_each_fish)


def _has_effort_for_each_species(key: Sequence[Profile], species: Profile) -> bool:
    """As in a summary by year and species. Another species' effort would not be a trip that missed the target."""
    rest = [column for column in key if own_look(column) != "effort"]
    if not 0 < len(rest) < len(key):
        return False
    return _groups([*rest, species]) > 0.95 * species.rows and _groups(key) > 2 * _groups(rest)


def _singles_out_trips(column: Profile) -> bool:
    look = own_look(column)
    return look == "id" or (
        column.distinct > 20 and (look in ("date", "position") or heading_of(column.name).says("id"))
    )


def _describes_fish(column: Profile) -> bool:
    heading = heading_of(column.name)
    of_gear = heading.says("gear", "gear_unit", "vessel", "people", "trip", "area") or heading.has("mesh")
    return is_fish_length(column) or (heading.says("specimen", "part") and not of_gear)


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
    key = _fewest(labels or shared)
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
    found = [column for name, column in columns.items() if folded(name) in map(folded, key)]
    return bool(found) and _groups(found) >= (1 - slips) * found[0].rows


def _own_key(columns: Profiles, species: str, value: str) -> tuple[str, ...]:
    """The fewest columns that tell trips apart in a table that has several rows for each."""
    about_species = set(named_like("species", columns))
    described = {
        name: column
        for name, column in columns.items()
        if name not in (species, value)
        and name not in about_species
        and column.distinct > 1
        and not _describes_fish(column)
        and not (own_look(column) == "id" and column.distinct > 0.97 * column.rows)  # it numbers the rows
        and not (species and _follows(column, columns[species]))
    }
    ids = [name for name in named_like("trip", described) if own_look(described[name]) in ("id", "code")]
    anchors = ("year", "season", "date", "day", "vessel", "area", "position", "effort")
    chosen = [name for name, column in described.items() if name in ids or own_look(column) in anchors]
    # A row with a blank key would be left out, which matters little if its species is blank too.
    named = _codes(columns[species]) >= 0 if species else True
    blanks = {name: _blanks_among(column, named) for name, column in described.items()}
    telling = [name for name in chosen if name in ids or own_look(described[name]) == "date"]
    nearly = [name for name in telling if blanks[name] < 0.05 * described[name].rows]
    sure = [described[name] for name in chosen if name in nearly or not blanks[name]]
    others = [column for name, column in described.items() if name not in chosen and not blanks[name]]
    if not ids:
        sure += [column for column in others if _may_describe_trips(column, sure)]
    key = _fewest(sure)
    # A trip has one year, effort, vessel and position, so rows that differ in those are of different trips.
    roles = guess_roles(columns)
    for name in (roles.year, roles.effort, roles.vessel, roles.x, roles.y):
        if not key or name not in described or name in key:
            continue
        # A trip without an effort would be dropped anyway.
        costs_little = name == roles.effort or blanks[name] < 0.05 * described[name].rows
        if costs_little and _differs_within(described[name], [columns[each] for each in key]):
            key = (*key, name)
    return key


def _blanks_among(column: Profile, rows: np.ndarray | bool) -> int:
    if column.values is None or not column.blanks:
        return column.blanks
    return int(np.count_nonzero(column.values.isna().to_numpy() & rows))


def _may_describe_trips(column: Profile, known: Sequence[Profile]) -> bool:
    """Whether a column keeps a trip's rows together, where those that are known to describe trips do."""
    look = own_look(column)
    if look not in ("code", "id", "measurement"):
        return False
    codes = [_codes(each, _MOST_COMPARED) for each in (*known, column)]
    rows = len(codes[0])
    (before, known_groups), (after, groups) = combine(codes[:-1], rows), combine(codes, rows)
    if look == "measurement" and groups > rows / 1.5:  # it has a value for each row
        return False
    return _stretches(before) > 1.1 * known_groups or _stretches(after) <= 1.1 * groups


def _stretches(codes: np.ndarray) -> int:
    return 1 + int(np.count_nonzero(np.diff(codes)))


def _differs_within(column: Profile, key: Sequence[Profile]) -> bool:
    """Whether two rows with the same key have different values. A blank is not a different value."""
    codes, trips = _codes(column), combine(map(_codes, key), column.rows)[0]
    known = codes >= 0
    return combine([trips[known], codes[known]], int(known.sum()))[1] > combine([trips[known]], int(known.sum()))[1]


def _follows(column: Profile, species: Profile) -> bool:
    """Whether it is a fact about the species, such as its family or its length-weight coefficient."""
    if column.kind == "number" and not column.whole:
        return species.distinct > 1 and contents.determines(species, column, 0.9)
    return 1 < column.distinct <= species.distinct and contents.determines(species, column, 1)


def _fewest(columns: list[Profile]) -> tuple[str, ...]:
    """The smallest set of these columns that makes as many groups as all of them do. Ids are preferred."""
    if not columns:
        return ()
    order = [column.name for column in columns]
    columns = sorted(columns, key=lambda column: (column.blanks > 0, own_look(column) != "id", -column.distinct))
    codes = {column.name: _codes(column) for column in columns}
    rows = columns[0].rows
    most = combine(codes.values(), rows)[1]

    def enough(chosen: Sequence[Profile]) -> bool:
        possible = np.prod([column.distinct + 1.0 for column in chosen]) >= most
        return bool(possible) and combine((codes[column.name] for column in chosen), rows)[1] == most

    for size in (1, 2, 3):
        for chosen in combinations(columns[:_MOST_TRIED], size):
            if enough(chosen):
                return tuple(sorted((column.name for column in chosen), key=order.index))
    for column in reversed(columns.copy()):
        rest = [other for other in columns if other is not column]
        if enough(rest):
            columns = rest
    return tuple(sorted((column.name for column in columns), key=order.index))


def _codes(column: Profile, most_rows: int | None = None) -> np.ndarray:
    if column.values is None:
        return np.zeros(column.rows, np.intp)[:most_rows]
    return pd.factorize(column.values.iloc[:most_rows])[0]


def _groups(columns: Sequence[Profile]) -> int:
    return combine(map(_codes, columns), columns[0].rows)[1]
