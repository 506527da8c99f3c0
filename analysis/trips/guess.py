"""Which column is probably which, from headings and contents."""

import difflib
from collections.abc import Iterable

from analysis.trips import contents
from analysis.trips.daily_totals import without_daily_totals
from analysis.trips.headings import Heading, heading_of
from analysis.trips.position_columns import guess_positions
from analysis.trips.profile import Profiles
from analysis.trips.ranks import RANKS, best_first, less_for_blanks
from analysis.trips.retyped import with_amounts_as_numbers
from analysis.trips.roles import Roles
from analysis.trips.scores import catch_is_rate, catch_scores, likeliest_effort
from analysis.trips.species_columns import species_columns
from analysis.trips.vessels import is_observer, vessel_by_its_size


def guess_roles(columns: Profiles) -> Roles:
    """With several species, the target is left for the user to pick."""
    columns = without_daily_totals(with_amounts_as_numbers(columns))
    year, vessel = guess("year", columns), guess("vessel", columns) or vessel_by_its_size(columns)
    if is_observer(vessel, columns):
        vessel = ""
    x, y, units = guess_positions(columns)
    others = {name: column for name, column in columns.items() if name not in (year, vessel, x, y)}
    listed_species = any(column.species for column in columns.values())  # by a long catch table
    species = () if listed_species else species_columns(others)
    several = listed_species or bool(species)
    catch = "" if several else next(iter(best_first(catch_scores(others))), "")
    roles = Roles(year=year, catch=catch, vessel=vessel or None, x=x, y=y, position_units=units, species=species)
    return roles.changed(effort=_effort_among(columns, roles))


def guess_effort(columns: Profiles, roles: Roles) -> str | None:
    """The effort that goes with the other roles. A catch that is a rate has been divided by it already."""
    return _effort_among(without_daily_totals(with_amounts_as_numbers(columns)), roles)


def _effort_among(columns: Profiles, roles: Roles) -> str | None:
    return None if catch_is_rate(columns, roles) else likeliest_effort(columns, roles)


def guess(role: str, columns: Profiles) -> str:
    """A column's name, or "" if nothing fits. `role` is a key of `RANKS`."""
    return next(iter(named_like(role, columns)), "")


def named_like(role: str, columns: Profiles) -> list[str]:
    """The columns that could have the role, the likeliest first."""
    rank = RANKS[role]
    return best_first(
        {name: less_for_blanks(rank(column), column) for name, column in columns.items() if not column.species}
    )


def mixed_species(columns: Profiles) -> str:
    """The column that shows the rows to be of several species, or ""."""
    name = guess("species", columns)
    return name if name and columns[name].distinct > 1 and RANKS["species"](columns[name]) >= 3 else ""


def catch_like(columns: Profiles) -> list[str]:
    """Columns that are never negative and often zero."""
    return [name for name, column in columns.items() if column.low == 0 and contents.zero_share(column) >= 0.1]


def new_headings(names: Iterable[str], headings: Iterable[str]) -> dict[str, str]:
    """What each column is probably called now; "" where nothing is near, since a wrong guess is easily accepted."""
    spare, found = {heading_of(heading).text or heading: heading for heading in headings}, {}
    for name in names:
        old = heading_of(name)
        near = difflib.get_close_matches(old.text or name, spare, 1, 0.8)
        near += [other for other in spare if _synonyms(old, heading_of(other))]
        near += [other for other in spare if f" {old.text} " in f" {other} "]
        found[name] = spare.pop(near[0]) if near else ""
    return found


def _synonyms(first: Heading, second: Heading) -> bool:
    meanings = ("year", "month", "date", "vessel", "effort", "people", "catch", "taxon", "area")
    return any(
        all(heading.says(meaning) and heading.says_only(meaning, "id", "count") for heading in (first, second))
        for meaning in meanings
    )
