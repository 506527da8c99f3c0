"""What kind of thing each column holds, from its heading and its values."""

from typing import Literal

import numpy as np

from analysis.system.progress import UNWATCHED, Monitor
from analysis.trips import contents
from analysis.trips.headings import Heading, heading_of
from analysis.trips.profile import Profile, Profiles, usable_columns
from analysis.trips.roles import Roles
from analysis.trips.trips import Trips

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
    found: dict[str, Look] = {}
    for name, column in columns.items():
        monitor.check()
        found[name] = given.get(name) or _beside_roles(column, own_look(column), columns, roles)
    return found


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
    if heading.says("year", "campaign") and contents.holds_years(column):
        return "year"
    if label and numbers_operations(heading):
        return "id"
    if effort_rank(column):
        return "effort"
    if vessel_rank(column):
        return "vessel"
    if number and heading.says("longitude", "latitude") and not heading.says("fish"):
        return "position"
    axis = heading.says_only("easting", "northing", "other") and heading.says("easting", "northing")
    if number and axis and contents.zero_share(column) < 0.1:
        return "id" if contents.names_rows(column) else "position"
    if catch_rank(column) or heading.says("rate") or (number and heading.says("presence", "discards", "money")):
        return "catch"
    if (
        number
        and heading.says("spoilt")
        and (column.distinct > _MOST_CODES or not heading.says_only("bait", "kind", "id"))
    ):
        return "catch"  # the hooks that came up empty; but a few codes under “bait” are its kinds
    if contents.is_flag(column):
        return "code"
    if heading.says("day_of_year") and column.within(0, 366):
        return "day"
    if label and heading.says("month", "season") and column.distinct <= 53 and not heading.says("measure", "length"):
        return "season"
    if number and heading.says("depth", "measure", "length", "distance", "summary") and not heading.says("kind", "id"):
        return "measurement" if column.distinct > 5 else "code"
    if label and heading.says("area", "station") and not contents.names_rows(column):
        return "area"
    if heading.says("day", "date") and column.whole and column.distinct > 7:
        return "day" if column.within(0, 366) and not column.within(0, 31) else "id"
    if label and heading.says("id", "kind", "taxon") and not contents.names_rows(column):
        return "code"
    return None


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
    if targets and contents.is_made_from(column, np.sum(targets, axis=0), effort):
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


def numbers_operations(heading: Heading) -> bool:
    """Whether it is a trip's or a set's own number: “haul”, “set_id”, “Effort No”."""
    if heading.words[:1] == ("effort",) and heading.words[1:] in (("no",), ("nr",), ("id",), ("number",), ("num",)):
        return True
    return heading.says("trip") and heading.says_only("trip", "id", "count", "fishing", "other")


def effort_rank(column: Profile) -> float:
    """How surely the heading names an effort that the values could be: 0 for not at all, up to 10."""
    heading = heading_of(column.name)
    barred = (
        "rate",
        "per",
        "money",
        "summary",
        "id",
        "kind",
        "spoilt",
        "catch",
        "weight",
        "measure",
        "depth",
        "day_of_year",
    )
    if heading.says(*barred, "longitude", "latitude") or not contents.is_amount(column) or column.high == 0:
        return 0
    if heading.says("fish") and not heading.says("effort", "duration", "days", "operations"):
        return 0  # hooks_sablefish counts fish
    rank = 0 if numbers_operations(heading) else _effort_words(heading)
    if heading.words == ("time",) and column.zeros == 0 and contents.is_skewed(column):
        rank = 3  # times of day are not skewed; a duration is
    if rank and (contents.counts_up(column) or (heading.says("count") and contents.names_rows(column))):
        return 0  # a serial number
    return rank


def _effort_words(heading: Heading) -> float:
    timed = heading.says("duration", "days", "time", "day")
    if heading.says("effort") or (heading.says("swept") and not heading.says("distance")):
        return 10
    if heading.says("start", "end") or heading.says("date", "year", "month"):
        return 0
    if heading.says("people", "gear_unit", "gear_units") and timed and not heading.says("fishing"):
        return 9  # angler hours, trap nights
    if heading.says("gear_units") or (heading.says("gear_unit") and heading.says("count", "fishing")):
        return 8
    if heading.says("duration", "days") or (timed and heading.says("fishing")):
        return 7
    if heading.says("time") and heading.says("trip") and not {"set", "shot", "hora", "heure"} & set(heading.words):
        return 6  # tow time, but not the time at which it was set
    if heading.says("operations") or (heading.says("distance", "length") and heading.says("trip", "swept", "fishing")):
        return 6
    if heading.says("volume") or (heading.says("gear_unit") and heading.says("length", "area")):
        return 5
    if heading.says("people") or heading.says_only("distance", "other") or heading.says_only("gear_unit"):
        return 4
    return 0


def vessel_rank(column: Profile) -> float:
    """How surely the column names vessels: 0 for not at all, up to 10."""
    heading = heading_of(column.name)
    about = (
        "kind",
        "measure",
        "money",
        "length",
        "weight",
        "duration",
        "days",
        "effort",
        "catch",
        "area",
        "trip",
        "people",
    )
    named_only = heading.says_only("vessel", "registration", "skipper", "id", "count", "other")
    if not contents.is_label(column) or column.filled == 0 or (heading.says(*about) and not named_only):
        return 0
    if column.kind == "number" and heading.words[:1] == ("capt",):
        return 0  # short for captura
    if column.filled < 0.1 * column.rows or column.high == 0 or column.distinct > max(0.9 * column.filled, 45):
        return 0
    if column.distinct > max(300, column.filled / 5) and contents.counts_up(column):
        return 0  # it numbers the landings
    if {"shore", "bank", "boat", "kayak"} & {level.casefold() for level in column.levels}:
        return 0  # it tells how people fished
    if heading.text == "ve ref":  # the European logbook exchange format
        return 10
    if heading.says("vessel"):
        counted = (
            heading.words[0] in ("n", "nb") or "vessels" in heading.words or (heading.says("count") and not named_only)
        )
        if column.kind == "number" and counted:
            return 0
        return 10 if named_only else 7 if len(heading.words) <= 3 else 5
    if heading.says("registration"):
        return 8 if named_only else 5
    if heading.says("skipper"):
        return 4 if named_only else 0
    prefixed = column.levels and all(level.upper().startswith(("F/V", "FV ", "M/V", "R/V")) for level in column.levels)
    return 6 if prefixed else 0


def catch_rank(column: Profile) -> float:
    """How surely the heading names a catch that the values could be: 0 for not at all, up to 10."""
    heading = heading_of(column.name)
    if not contents.is_amount(column) or heading.says("summary", "presence", "kind", "money", "raising"):
        return 0
    if heading.says("count", "gear_unit") and contents.counts_up(column):
        return 0
    if heading.says("length", "depth", "date", "year", "day_of_year", "longitude", "latitude", "vessel", "spoilt"):
        return 0
    named_fish = heading.says("fish")
    if heading.says("measure", "id", "time", "station") and not named_fish:
        return 0
    if heading.says("area", "station", "id") and not (column.zeros or contents.is_skewed(column)):
        return 0  # “Groundfish Stat Area” and “Catch area” are codes; “lake trout” is not
    if heading.words[:1] == ("cod",) and len(heading.words) > 1 and column.whole and not column.zeros:
        return 7 if heading.says("weight", "count", "catch") else 0  # otherwise it is short for código
    if is_rate(heading):
        return 4 if heading.says("rate", "catch", "weight", "fish") else 0
    if heading.says("discards"):
        return 3
    if heading.says_only("catch", "weight", "count", "other") and heading.says("catch"):
        return 10 if {"tot", "total"} & set(heading.words) else 9.5
    if named_fish or heading.says("catch"):
        return 7
    if heading.says("weight"):
        return 8 if heading.says_only("weight", "count", "other") else 6
    if (heading.says("count") and heading.says_only("count", "fishing", "other")) or heading.text == "fish":
        return 7.5 if len(heading.text) > 2 else 7.2
    return 0


def is_rate(heading: Heading) -> bool:
    """Whether it is a catch that has been divided by the effort already: “cpue”, “kg_per_hour”, “kg_km2”."""
    if heading.says("rate", "per"):
        return True
    return heading.says("weight", "count") and heading.words[-1] in ("km", "h", "hr", "hour", "ha", "day", "nm")
