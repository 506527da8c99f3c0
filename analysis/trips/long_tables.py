"""Whether a table has a row for each trip and species, and what is unsure about reading it so."""

from collections.abc import Sequence

import pandas as pd

from analysis.basics.wording import in_quotes
from analysis.trips import contents
from analysis.trips.amounts import best_amount, repeated_totals
from analysis.trips.catches import catch_rank
from analysis.trips.efforts import numbers_operations
from analysis.trips.fish_columns import describes_fish, is_fish_length
from analysis.trips.fish_per_row import formula_for_count, formula_in_words, table_of_single_fish
from analysis.trips.groups import Groups
from analysis.trips.guess import guess
from analysis.trips.headings import heading_of
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile, Profiles
from analysis.trips.ranks import best_first
from analysis.trips.retyped import with_amounts_as_numbers
from analysis.trips.roles import CatchTable
from analysis.trips.scores import NAMED_CATCH, catch_scores
from analysis.trips.single_fish import fish_lengths, has_row_for_each_fish, plus_count, weights_of_one_fish
from analysis.trips.species_columns import species_columns
from analysis.trips.species_names import plainly_names_species, species_rank
from analysis.trips.trip_key import OF_TRIPS, numbers_rows, trip_key
from analysis.trips.unnamed_species import unnamed_species


def long_table(columns: Profiles) -> CatchTable | None:
    """None unless each row seems to be one species of one trip."""
    columns = with_amounts_as_numbers(columns)
    species = _species_of(columns)
    if not species or species_columns(columns):
        return None
    if not (best_first(catch_scores(columns)) or has_row_for_each_fish(columns) or plus_count(columns)):
        return None
    groups = Groups(columns)
    table = own_catch_table(groups, species)
    zeros = _own_zeros(columns[table.value], columns[species]) if table.value else 0
    if has_effort_for_each_species(groups, table):
        return None if zeros else table  # its own zeros could not be told from those of other species' rows
    if table.trip and _keeps_trips_apart(groups, table) and _has_several_rows_for_a_trip(groups, table):
        return table
    if not plainly_names_species(columns[species]):
        return None
    # A table that writes its zeros lacks none. Its species are then separate sets of data, one under another.
    if zeros > 0.1 and not _shares_trips(groups, table):
        return None
    return _with_a_usable_key(groups, table)


def _own_zeros(amount: Profile, species: Profile) -> float:
    """The share of zeros, apart from those under a name such as “no catch”, which stands for an empty trip."""
    rows = pd.DataFrame({"species": species.sample, "zero": amount.sample == 0}).dropna()
    real = rows[rows.groupby("species")["zero"].transform("mean") < 0.95]
    return float(real["zero"].mean()) if real["species"].nunique() > 1 else contents.zero_share(amount)


def _with_a_usable_key(groups: Groups, table: CatchTable) -> CatchTable | None:
    """An imperfect key is better than summing the species. One that would lump most trips together is not."""
    row_ids = [name for name, column in groups.columns.items() if numbers_rows(column) and not column.blanks]
    trip_ids = [name for name in row_ids if numbers_operations(heading_of(name))]  # two trips may look alike
    row_ids = trip_ids or row_ids
    if table.trip and not trip_ids and not (row_ids and groups.count(table.trip) == groups.rows):
        lumps_few = groups.count([*table.trip, table.species]) > groups.rows / 3
        if _keeps_trips_apart(groups, table) or (lumps_few and not row_ids):
            return table
    if not row_ids:
        return None
    year = guess("year", groups.columns)  # an id may be used twice by mistake
    twice = bool(year) and not groups.columns[year].blanks and groups.differs_within(year, row_ids[:1])
    return table.changed(trip=(row_ids[0], year) if twice else (row_ids[0],))


def _species_of(columns: Profiles) -> str:
    if named := guess("species", columns):
        return named
    catch = max(columns.values(), key=catch_rank, default=None)
    return unnamed_species(columns, catch) if catch and catch_rank(catch) > NAMED_CATCH else ""


def own_catch_table(groups: Groups, species: str) -> CatchTable:
    """The likeliest key and amount, whether or not the table is a long one."""
    columns = groups.columns
    amounts = {name: column for name, column in columns.items() if name != species and contents.is_amount(column)}
    scores = catch_scores(amounts)
    unmeasured = plus_count(columns)
    key = trip_key(groups, species, [*best_first(scores), unmeasured])
    if has_row_for_each_fish(columns):
        return table_of_single_fish(columns, key, species)
    scores |= {name: scores[name] / 4 for name in weights_of_one_fish(columns)}
    value = unmeasured or best_amount(groups, scores, key, species)
    if not unmeasured and fish_lengths(columns) and _only_numbers_trips(groups, value, key, species):
        return table_of_single_fish(columns, key, species)
    value = value or next(reversed(amounts), "")
    return CatchTable(trip=key, species=species, value=value, formula=formula_for_count(groups, key, species, value))


def _only_numbers_trips(groups: Groups, value: str, key: Sequence[str], species: str) -> bool:
    """Whether the best amount is none at all, or an unnamed one that a trip's rows share, as an interview's number."""
    if not value or (not catch_rank(groups.columns[value]) and groups.columns[value].blanks > groups.rows / 2):
        return True
    unnamed = catch_rank(groups.columns[value]) < NAMED_CATCH
    return unnamed and bool(key) and bool(repeated_totals(groups, [value], key, species))


def caveats(columns: Profiles, table: CatchTable) -> list[str]:
    """A sentence for each thing to check, in a table that is its own catch table."""
    columns = with_amounts_as_numbers(columns)
    groups, key, found = Groups(columns), in_quotes(table.trip, 6), []
    if not species_rank(columns[table.species]):
        found.append(f"“{table.species}” is taken to name the species, since it tells the rows of a trip apart.")
    if has_effort_for_each_species(groups, table):
        found.append("Each species has an effort of its own, so only the target's rows should be kept.")
    elif columns[table.species].distinct > 1 and not _shares_trips(groups, table):
        found.append(
            f"Hardly a trip has two species, going by {key}. Each row of another species counts as a trip that "
            "caught none of the target, which is wrong if it was not fishing for it."
        )
    elif not _keeps_trips_apart(groups, table):
        found.append(f"Rows with the same {key} are summed as one trip, though they may be several.")
    if (vessel := guess("vessel", columns)) and groups.differs_within(vessel, table.trip):
        found.append(
            f"“{vessel}” differs between the rows of a trip, so it cannot be the vessel, and a report cannot keep "
            "vessels confidential. Add it to the trip key, or correct the file."
        )
    if genus := _genus_beside(columns, table.species):
        found.append(f"“{table.species}” is only half a name: rows that differ in “{genus}” are summed under it.")
    return [*found, *_about_the_amount(groups, table)]


def _about_the_amount(groups: Groups, table: CatchTable) -> list[str]:
    columns, name = groups.columns, table.value
    if table.formula != "1" and table == table_of_single_fish(columns, table.trip, table.species):
        if name:
            return [f"Each row is one fish of a subsample, and is raised by “{name}”."]
        return ["Each row is counted as one fish, except that a length of zero is taken for an empty haul."]
    found = []
    if table.formula:
        if table.formula != formula_for_count(groups, table.trip, table.species, name):
            return []
        found.append(formula_in_words(name, table.formula))
    if name not in columns:
        return found
    if repeated_totals(groups, [name], table.trip, table.species):
        found.append(f"“{name}” repeats on the rows of a trip, so it may be a total that cannot be summed.")
    elif not found and max(catch_rank(columns[name]), catch_scores(columns)[name]) < NAMED_CATCH:
        found.append(f"“{name}” is taken as the catch, though its heading does not clearly name one.")
    return found


def _genus_beside(columns: Profiles, species: str) -> str:
    """The column of genera, if one value of `species` is met under several of them, as “vulgaris” is."""
    for name, column in columns.items():
        if name != species and heading_of(name).words in (("genus",), ("genero",), ("genre",)):
            return name if column.filled and not contents.determines(columns[species], column) else ""
    return ""


def has_effort_for_each_species(groups: Groups, table: CatchTable) -> bool:
    """As in a summary by year and species. Another species' effort would not be a trip that missed the target."""
    looks = {name: own_look(column) for name, column in groups.columns.items()}
    if all(looks[name] != "effort" for name in table.trip):
        return False
    rest = [name for name, look in looks.items() if look != "effort" and (name in table.trip or look in OF_TRIPS)]
    one_row_each = groups.count([*rest, table.species]) > 0.95 * groups.rows
    return bool(rest) and one_row_each and groups.count(table.trip) > 2 * groups.count(rest)


def _keeps_trips_apart(groups: Groups, table: CatchTable) -> bool:
    """Rows that repeat a species may be separate trips that merely look alike.

    They are not if the key is a fine one, or if the rows are of different sizes or sexes.
    """
    if groups.count([*table.trip, table.species]) > 0.8 * groups.rows or _is_fine(groups, table.trip):
        return True
    return any(describes_fish(column) and column.distinct > 1 for column in groups.columns.values())


def _has_several_rows_for_a_trip(groups: Groups, table: CatchTable) -> bool:
    measured = any(map(is_fish_length, groups.columns.values()))
    return _shares_trips(groups, table) or (measured and groups.rows > 2 * groups.count(table.trip))


def _shares_trips(groups: Groups, table: CatchTable) -> bool:
    """Whether species are caught together. Under a coarse key, a few separate trips look alike by chance."""
    least = 1.01 if _is_fine(groups, table.trip) else 1.2
    return groups.count([*table.trip, table.species]) > least * groups.count(table.trip)


def _is_fine(groups: Groups, key: Sequence[str]) -> bool:
    return any(_singles_out_trips(groups.columns[name]) for name in key)


def _singles_out_trips(column: Profile) -> bool:
    look = own_look(column)
    many = column.distinct > 20 and (look in ("date", "position") or heading_of(column.name).says("id"))
    return look == "id" or many
