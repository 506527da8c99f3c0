"""What kind of thing each column holds, from its heading and its values."""

from dataclasses import replace
from typing import Literal

import numpy as np

from analysis.system.progress import UNWATCHED, Monitor
from analysis.trips import contents
from analysis.trips.catches import catch_rank
from analysis.trips.efforts import WEAK, effort_rank, numbers_operations
from analysis.trips.fish_columns import describes_fish
from analysis.trips.headings import Heading, heading_of
from analysis.trips.leaks import is_made_from, made_with_another, marks_empty_trips
from analysis.trips.profile import Profile, Profiles, usable_columns
from analysis.trips.roles import Roles
from analysis.trips.trips import Trips
from analysis.trips.vessels import vessel_rank

Look = Literal[
    "constant",  # or empty
    "id",  # of a row or a trip; also a serial number, a day of the month, a sampling weight, free text
    "date",
    "year",  # or anything made from it
    "season",  # a month, quarter or week
    "day",  # of the year
    "catch",  # of any species, or anything made from one: a rate, a presence flag, the hooks left empty
    "effort",
    "vessel",  # or its permit or skipper
    "area",  # or a port or station
    "position",
    "code",  # any other factor
    "measurement",
]
FACTORS: tuple[Look, ...] = ("season", "vessel", "area", "code")
COVARIATES: tuple[Look, ...] = ("measurement", "day", "position", "effort")

_MOST_CODES = 12  # whole numbers under an unknown heading: with more values than this, they measure something


def looks(trips: Trips, monitor: Monitor = UNWATCHED) -> dict[str, Look]:
    """The look of each column, given the roles that the trips have. A column that cannot be used is left out."""
    columns = usable_columns(trips, monitor)
    roles = trips.roles
    spelled = {role: trips.find(getattr(roles, role) or "") for role in ("year", "effort", "vessel", "x", "y")}
    spelled_lists = {
        role: tuple(filter(None, map(trips.find, names)))
        for role, names in (("catch", roles.targets), ("species", roles.species))
    }
    for name in spelled_lists["catch"]:
        if name in columns and columns[name].species:  # its profile has no values, by which to see what restates it
            columns[name] = replace(columns[name], values=trips.variables[name].values)
    return looks_of(columns, roles.model_copy(update={**spelled, **spelled_lists}), monitor)


def looks_of(columns: Profiles, roles: Roles, monitor: Monitor = UNWATCHED) -> dict[str, Look]:
    """As `looks`, from the columns' profiles."""
    given: dict[str | None, Look] = {
        **dict.fromkeys((*roles.species, *roles.targets), "catch"),
        roles.x: "position",
        roles.y: "position",
        roles.vessel: "vessel",
        roles.effort: "effort",
        roles.year: "year",
    }
    targets = [columns[name].sample for name in roles.targets if name in columns]
    if targets:
        numbers = [column for name, column in columns.items() if name not in given and column.kind == "number"]
        for name in made_with_another([column for column in numbers if not column.species], np.sum(targets, axis=0)):
            given[name] = "catch"
    found: dict[str, Look] = {}
    for name, column in columns.items():
        monitor.check()
        found[name] = given.get(name) or _beside_roles(column, own_look(column), columns, roles)
    return found | dict.fromkeys([*_among_catches(columns, found), *_flags_of_catches(columns, found)], "catch")


def _flags_of_catches(columns: Profiles, found: dict[str, Look]) -> list[str]:
    """Those that say whether another species was caught. Like its catch, they would carry its trend into the index."""
    catches = [columns[name].sample for name, look in found.items() if look == "catch" and columns[name].zeros]
    flags = [name for name, look in found.items() if look == "code" and columns[name].distinct == 2]
    return [name for name in flags if any(marks_empty_trips(columns[name].sample, each) for each in catches[:50])]


def _among_catches(columns: Profiles, found: dict[str, Look]) -> list[str]:
    """Those that look like catches and stand between two, whatever their headings: “pH” may be a pelagic harvest."""
    names, among = list(found), []
    for before, name, after in zip(names, names[1:], names[2:], strict=False):
        between = found[before] == found[after] == "catch" and found[name] in ("measurement", "code")
        if between and _is_like_a_catch(columns[name]):
            among.append(name)
    return among


def own_look(column: Profile) -> Look:
    """The look of a column by itself."""
    if column.species:
        return "catch"
    if column.distinct < 2:
        return "constant"
    if column.kind == "date":
        return "date"
    heading = heading_of(column.name)
    return _by_heading(column, heading) or _by_contents(column, heading)


def _by_heading(column: Profile, heading: Heading) -> Look | None:
    label, number = contents.is_label(column), column.kind == "number"
    if heading.says("note", "raising"):
        return "id"
    if heading.says("year", "campaign", "time") and contents.holds_years(column):
        return "year"
    if label and numbers_operations(heading) and contents.zero_share(column) < 0.5:
        return "id"
    if heading.text in ("min", "minute", "minuto") and (column.low, column.high) == (0, 59):
        return "id"
    if effort_rank(column) > WEAK:
        return "effort"
    if vessel_rank(column):
        return "vessel"
    if number and heading.says("longitude", "latitude") and not heading.says("fish"):
        return "position"
    axis = heading.says_only("easting", "northing", "other") and heading.says("easting", "northing")
    if axis and contents.holds_years(column) and column.distinct < 150:
        return "year"
    if number and axis and contents.zero_share(column) < 0.1 and not _is_like_a_count(column):
        return "id" if contents.names_rows(column) else "position"
    if catch_rank(column) or heading.says("rate") or (number and heading.says("presence", "discards", "money")):
        return "catch"
    if number and heading.text in ("hooked", "strikes", "bites"):
        return "catch"
    if heading.says("weight") and heading.says("summary") and not heading.says("average", "gear_unit", "vessel"):
        return "catch"  # its logarithm, or a weight predicted from lengths
    if (
        number
        and heading.says("spoilt")
        and (column.distinct > _MOST_CODES or not heading.says_only("bait", "kind", "id"))
    ):
        return "catch"  # the hooks that came up empty; but a few codes under “bait” are its kinds
    if contents.is_flag(column):
        return "catch" if heading.says("catch", "weight") else "code"  # “fish retained”, “weight checked”
    if _is_like_a_catch(column) and heading.says("month", "season", "day", "time", "specimen", "count"):
        return "catch"  # the fish of “5mm” or of “age 1”. No month or hour is zero so often
    if heading.says("day_of_year") and column.within(0, 366):
        return "day"
    if label and heading.says("month", "season") and column.distinct <= 53 and not heading.says("measure", "length"):
        return "season"
    if number and heading.says("depth", "measure", "length", "distance", "summary") and not heading.says("kind", "id"):
        return "measurement" if column.distinct > 5 else "code"
    if number and heading.says("people", "time", "clock") and not heading.says("kind", "id"):
        return "measurement" if column.distinct > 5 else "code"
    of_the_month = heading.says("day") and column.within(1, 31) and column.distinct > 27
    if label and heading.says("area", "station") and not contents.names_rows(column) and not of_the_month:
        return "area"
    if heading.says("day", "date") and column.whole and column.distinct > 7:
        return "day" if column.within(0, 366) and not column.within(0, 31) else "id"
    if heading.says_only("day") and 7 < column.distinct <= 31:  # of the month, written as 01
        return "id"
    if label and heading.says("id", "kind", "taxon") and not contents.names_rows(column):
        return "code"
    return None


def _is_like_a_catch(column: Profile) -> bool:
    """Whole numbers that are often zero, and then ever rarer as they grow."""
    if not (column.whole and column.low == 0 and column.distinct > 2 and contents.zero_share(column) > 0.2):
        return False
    return contents.is_skewed(column) or contents.zero_share(column) > 0.9


def _is_like_a_count(column: Profile) -> bool:
    return column.whole and column.low in (0, 1) and contents.is_skewed(column)


def _by_contents(column: Profile, heading: Heading) -> Look:
    if contents.names_rows(column):
        return "id"
    if column.kind == "text" and contents.holds_years(column):
        return "year"
    if column.kind == "text":
        return "id" if heading.says("time", "date", "longitude", "latitude") and column.distinct > 8 else "code"
    if contents.holds_years(column) and column.distinct < 150:
        return "year"
    if contents.counts_up(column) and column.distinct > _MOST_CODES:
        return "id"
    if contents.is_amount(column) and contents.zero_share(column) >= 0.1 and contents.is_skewed(column):
        return "catch"
    if column.whole and (column.distinct <= _MOST_CODES or contents.is_long_code(column)):
        return "code"
    return "measurement" if column.distinct > 5 else "code"


def _beside_roles(column: Profile, look: Look, columns: Profiles, roles: Roles) -> Look:
    """A column that only restates the catch, the year, the vessel or the place takes its look from that."""
    if look in ("constant", "id", "date", "catch", "year"):
        return look
    targets = [columns[name].sample for name in roles.targets if name in columns]
    effort = columns[roles.effort].sample if roles.effort and roles.effort in columns else np.ones(len(column.sample))
    if targets and is_made_from(column, np.sum(targets, axis=0), effort):
        return "catch"
    if _is_of_the_fish(column, columns, roles) or _sums_up_the_catch(column) or _is_a_size_class(column, columns):
        return "catch"
    year = columns.get(roles.year)
    if year and year.kind != "date" and year.distinct > 1:
        nested = (
            column.distinct > year.distinct and look in ("code", "season") and contents.determines(column, year, 0.97)
        )
        if nested or (column.distinct <= year.distinct and contents.determines(year, column, 1)):
            return "year"
    if not contents.is_label(column) or look not in ("code", "measurement"):
        return look
    vessel = columns.get(roles.vessel or "")
    if vessel and vessel.distinct > 2 and contents.determines(column, vessel) and contents.determines(vessel, column):
        return "vessel"
    places = [columns[name] for name in (roles.x, roles.y) if name and name in columns]
    named_measure = heading_of(column.name).says("depth", "measure", "length")
    if places and not named_measure and min(contents.explained_share(column, place) for place in places) > 0.8:
        return "area"
    return look


def _is_of_the_fish(column: Profile, columns: Profiles, roles: Roles) -> bool:
    """A table with a row for each species leaves a trip the family or the length of what it caught."""
    heading = heading_of(column.name)
    plain = heading.says_only("specimen", "length", "taxon", "animal", "id", "kind", "other")
    if not plain or not (describes_fish(column) or heading.says("taxon")):
        return False
    vessel = columns.get(roles.vessel or "")
    return any(each.species for each in columns.values()) and not (vessel and contents.determines(vessel, column))


def _sums_up_the_catch(column: Profile) -> bool:
    """As its diversity does, or the mean size of its fish."""
    heading = heading_of(column.name)
    sized = heading.has("bw") or (heading.says("weight") and not heading.says("gear", "gear_unit", "vessel", "measure"))
    mean_size = heading.says("average") and (sized or heading.says_only("average", "length", "animal", "other"))
    return column.kind == "number" and column.distinct > 5 and (mean_size or heading.says("composition"))


def _is_a_size_class(column: Profile, columns: Profiles) -> bool:
    """One of several amounts whose headings are bare numbers: 13, 18, 23."""
    return column.name.isdigit() and contents.is_amount(column) and sum(map(str.isdigit, columns)) >= 3
