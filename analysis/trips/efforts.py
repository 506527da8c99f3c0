"""How surely a column is an effort, from its heading and its own values."""

from analysis.trips import contents
from analysis.trips.headings import Heading, heading_of
from analysis.trips.profile import Profile, Profiles

WEAK = 3.0  # the rank of a column that is an effort only if the catch rises with it

_NEVER = ("rate", "money", "spoilt", "catch", "weight", "depth", "day_of_year", "longitude", "latitude", "note")
# An area of one of these is not what was fished.
_PLACES = (
    *("stratum", "strata", "strat", "cell", "grid", "lake", "block", "habitat", "stat"),
    *("water", "watershed", "catchment", "drainage", "basin", "reservoir", "pond", "estuary", "bay", "reef"),
)
_SPANS_OF_TIME = ("tiempo", "temps", "tps", "tempo")  # a time of day would be “hora” or “heure”
_GONE_OVER = ("transect", "quadrat", "sampled", "surveyed", "searched", "trawl", "tow", "seine", "dredge")
_OF_TIME = ("duration", "days", "time", "day", "night")


def effort_rank(column: Profile) -> float:
    """How surely the heading names an effort that the values could be: 0 for not at all, up to 10."""
    if not contents.is_amount(column) or column.high == 0:
        return 0
    whole = heading_of(column.name)
    heading, divisor = whole.parted_at_per()
    if whole.says("per") and not divisor.says_only("trip"):  # hooks per set are a set's effort; per basket, not
        return 0
    if _is_something_else(heading, column):
        return 0
    rank = max(_named(heading, column), _gear(heading, column), _time(heading, column), _extent(heading, column))
    rank = max(rank, _operations(heading), _people(heading))
    if rank and (contents.counts_up(column) or (heading.says("count") and _is_serial(column))):
        return 0
    if rank > WEAK and (whole.says("per", "average") or heading.unknown_words):
        return max(rank - (2 if whole.says("per", "average") else 0.5), WEAK)
    return rank


def numbers_operations(heading: Heading) -> bool:
    """Whether it is a trip's or a set's own number: “haul”, “set_id”, “Effort No”."""
    if heading.words[:1] == ("effort",) and heading.words[1:] in (("no",), ("nr",), ("id",), ("number",), ("num",)):
        return True
    if heading.says("swept", "time_unit", "distance") or heading.has("km", "m", "nm", "meters", "metres"):
        return False
    if heading.has("total", "tot", "in"):  # the number in the haul
        return False
    return heading.says("trip") and heading.says_only("trip", "id", "count", "fishing", "other")


def counts_operations(heading: Heading) -> bool:
    """Whether it is a number of sets or trips, and no more."""
    return _operations(heading) > 0 and not heading.says("effort", "gear_units", *_OF_TIME)


def counts_landings(heading: Heading) -> bool:
    """A “number of landings” counts trips, but “landings in number” counts fish."""
    landings = ("landings", "descargas", "desembarques", "debarquements", "deliveries")
    numbers = ("n", "no", "nb", "num", "number", "numero", "nro", "nombre")
    return heading.has(*landings) and heading.words[0] in numbers and not heading.says("fish", "animal", "weight")


def has_transects(columns: Profiles) -> bool:
    return any(heading_of(name).has("transect", "transecto", "quadrat", "cuadrante") for name in columns)


def is_area_of_transect(column: Profile, columns: Profiles) -> bool:
    """A bare “area” is a place, unless it is a few round sizes in a survey of transects."""
    sizes = column.sample
    if heading_of(column.name).text != "area" or not (sizes > 0).all():
        return False
    return bool((sizes % 5 == 0).all() and sizes.max() >= 2 * sizes.min()) and has_transects(columns)


def _is_serial(column: Profile) -> bool:
    return contents.names_rows(column) and not contents.is_skewed(column)


def _is_something_else(heading: Heading, column: Profile) -> bool:
    value_of_effort = heading.words[-1:] == ("value",) and heading.words[:1] in (("effort",), ("effective",))
    if value_of_effort or counts_landings(heading):
        return False
    if heading.has("degree") or heading.says(
        *_NEVER, "id", "elapsed", "clock", "presence", "discards", "target", "raising"
    ):
        return True
    if heading.without("average").says("summary") or heading.without("gear").says("kind"):
        return not _is_size_of_party(heading)
    if heading.says("measure"):
        power_by_time = heading.has("kw", "hp", "gt") and heading.says("days", "duration")
        return not (power_by_time or _is_size_of_party(heading))
    if heading.text == "skates" and contents.zero_share(column) > 0.1:  # the fish, and not the lines
        return True
    if heading.without("gear_unit", "gear_units").says("fish"):  # hooks_sablefish counts fish
        return not heading.says("effort", "duration", "days", "operations")
    return contents.is_flag(column) and column.zeros > 0


def _is_size_of_party(heading: Heading) -> bool:
    return heading.has("party", "crew", "group") and heading.has("size")


def _named(heading: Heading, column: Profile) -> float:
    if heading.says("swept"):
        return 8 if heading.says("distance", "length") else 10
    if column.name == "E" and not column.zeros:  # as in the equations
        return 4
    if not heading.says("effort") or numbers_operations(heading) or heading.says("start", "end", "date"):
        return 0
    if heading.has("eff") and column.whole and column.zeros and contents.is_skewed(column):
        return 0  # it is short for effectif, a number of fish
    # “Eff” is short for efficiency too, which is a share, and other things are effective besides skates.
    beside = heading.without("effort", "count", "other")
    if beside.words and not beside.says("area", "surface", *_OF_TIME):
        efficiency = heading.has("eff") and column.within(0, 1)
        if efficiency or (heading.has("effective") and not beside.says("gear_unit", "gear_units")):
            return 0
    return 10


def _gear(heading: Heading, column: Profile) -> float:
    if not heading.says("gear_units", "gear_unit", "gear") or heading.says("start", "end", "date", "year", "month"):
        return 0
    if heading.says("duration", "days", "night", "day") or heading.has("hour", "hr"):
        return 9  # trap nights, rod hours
    if heading.says("time", "length", "area", "surface", "distance"):
        return 0
    if heading.says("gear_units"):
        return 8 if heading.says("hooks") else 7.5
    if len(heading.unknown_words) > 1:  # the number of birds seen in the net
        return 0
    if heading.says("count", "fishing", "sampled", "samples") or heading.has(
        "hauled", "set", "used", "deployed", "retrieved"
    ):
        # “Trap no” may number the traps, but “no trap” and “trap count” hardly do.
        labelled = heading.words[-1] in ("no", "nr", "num", "number", "set") and contents.is_numbering(column)
        if labelled:
            return WEAK
        return 8 if heading.has("hook", "anzuelo", "hamecon", "anzol") else 7.5
    if not heading.says_only("gear_unit"):
        return 0
    return 6 if column.within(20, 1e7) and column.distinct > 12 and not heading.has("net", "line") else WEAK


def _time(heading: Heading, column: Profile) -> float:
    bare_minutes = heading.has("min") and heading.says("trip", "fishing") and not heading.says("area", "distance")
    if not (heading.says(*_OF_TIME) or bare_minutes) or heading.says("start", "end", "date", "year", "month"):
        return 0
    if heading.has("to", "from"):  # the time to the first bite, or from port
        return 0
    if heading.says("people", "boats", "vessel") and (heading.says("duration", "days", "day") or heading.has("hr")):
        return 9  # angler hours, boat days
    if heading.says("days"):
        return 5 if heading.says("measure") else 7
    if heading.says_only("time_unit") and (column.low, column.high) == (0, 59):  # the minutes of a time of day
        return 0
    if heading.says("duration"):
        plain_hours = heading.says_only("time_unit") and contents.is_time_of_day(column) and column.distinct > 12
        return 4 if plain_hours or heading.says("measure") else 7
    if heading.says("day", "night") and not heading.says("time"):
        if heading.says("fishing") and heading.says("count"):
            return 7
        if heading.unknown_words and not column.whole:  # “fish dia squared”
            return 0
        of_the_calendar = column.distinct > 24 and not contents.is_skewed(column)
        return 7 if heading.says("fishing", "count") and not of_the_calendar and not contents.is_sorted(column) else 0
    if heading.says("people"):
        return 9
    # What is left says “time” or “hour”, which may be read off a clock.
    on_a_clock = contents.is_time_of_day(column) and not heading.has("min", "mn")
    if contents.is_sorted(column) or not column.within(-9999, 1e5):
        return 0
    if on_a_clock and not heading.has(*_SPANS_OF_TIME):
        return _hours_like_a_clock(heading) if column.within(0, 24) else 0
    if heading.says("fishing", "sampled", "trip", "count", "gear_unit", "vessel") or heading.has(
        "bottom", "min", "mn", "h"
    ):
        return 6.5
    if heading.meanings - {"time", "time_unit", "other"} or contents.zero_share(column) >= 0.02:
        return 0
    if heading.unknown_words:
        return WEAK
    return 0 if contents.is_numbering(column) else 4.5


def _hours_like_a_clock(heading: Heading) -> float:
    """A day's trawling may last as many hours as a clock shows."""
    if heading.says("fishing", "sampled") or heading.has("bottom", "dive", "total"):
        return WEAK if heading.has("hora", "heure", "hour") else 6.5
    if heading.has("trawl", "tow", "drag", "trip"):
        return 6.5 if heading.has("h", "hr") else 4
    return 0


def _extent(heading: Heading, column: Profile) -> float:
    """An area, a distance or a volume that the gear went through."""
    if heading.says("start", "end", "vessel") or heading.without("swept").says("away"):
        return 0
    worked = heading.says("trip", "fishing", "sampled") or heading.has("transect", "quadrat", "haul")
    if heading.says("length") and heading.has("fish", "sample", "sampled", "observed"):
        return 0
    if heading.says("count") and (contents.zero_share(column) > 0.05 or heading.words[1:] in (("sqkm",), ("ha",))):
        return 0  # a density
    if heading.has("subsample", "gonad", "stomach", "gut", "egg"):
        return 0
    if heading.says("volume") and len(heading.unknown_words) < 2:
        return 6 if worked or heading.has("filtered", "seine", "cubicm") else 5
    too_warm = heading.text == "surface" and not column.within(0, 50)  # to be the sea's
    of_net = heading.has("area") and (heading.says("gear_unit") or heading.has(*_GONE_OVER)) and not heading.says("id")
    if (
        heading.says("surface")
        or too_warm
        or of_net
        or (heading.has("area", "surface") and contents.is_measured(column))
    ):
        if heading.has(*_PLACES):
            return 0
        if worked:
            return 7.5
        if heading.says("gear_unit") or heading.says_only("area", "station", "surface", "other", "count"):
            return 4.5
        return 0
    if heading.says("distance", "length") or heading.has("km", "nm", "meters", "metres", "metros"):
        if worked:
            return 6
        if heading.says("gear_unit", "gear_units", "gear"):
            return 5
        if heading.has("reach", "site", "section", "station") and heading.says("length"):
            return 4.5
        if heading.says("distance") and heading.meanings <= {"distance", "other", "count", "time_unit"}:
            return 0 if heading.unknown_words else 4.5
    return 0


def _operations(heading: Heading) -> float:
    if heading.says("start", "end", "date", "year", "month"):
        return 0
    if heading.says("operations") or counts_landings(heading):
        return 6
    if heading.says("samples") and heading.says_only("samples", "count", "other", "fishing", "sampled"):
        return 4
    # “N haul” may count the hauls, or number them.
    counted = heading.words[:1] in (("n",), ("nb",), ("nbr",), ("nombre",), ("total",), ("tot",))
    return WEAK if counted and len(heading.words) == 2 and heading.says("trip") else 0


def _people(heading: Heading) -> float:
    plain = heading.says_only("people", "boats", "vessel", "skipper", "count", "fishing", "other", "kind", "measure")
    if heading.says("anglers"):
        if heading.has("angler") and heading.words[0] == "angler" and not heading.has("count", "total"):
            return 0  # it tells which angler
        return 5 if plain else WEAK
    if heading.says("boats") or (heading.says("vessel") and heading.words[0] in ("n", "nb", "total")):
        return 4.5 if plain else 0
    if heading.has("persons", "people", "personas", "pessoas", "group"):
        return 4.5 if plain else 0
    return WEAK if heading.says("people") and plain else 0
