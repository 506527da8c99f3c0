"""How surely a column is a catch, from its heading and its own values."""

from analysis.trips import contents
from analysis.trips.efforts import counts_landings
from analysis.trips.headings import Heading, heading_of
from analysis.trips.profile import Profile

_NEVER = ("kind", "money", "raising", "depth", "date", "year", "day_of_year", "longitude", "latitude", "spoilt")
_PLAIN = ("catch", "weight", "count", "other", "trip", "taxon", "per", "sampled")  # words that narrow nothing down
_NUMBERING = ("no", "nr", "num", "number", "numero", "nro", "n")  # these may number things, as well as count them
# Other things that are counted
_COUNTED = ("people", "operations", "samples", "effort", "duration", "days", "day", "boats", "area", "month", "season")
_VALUE = ("value", "valor", "valeur", "measurement value")  # money, or whatever a long table holds
_DIVISORS = ("sqkm", "cubicm", "km", "h", "hr", "hour", "ha", "day", "nm", "min", "hora", "dia", "jour", "hook", "trap")


def catch_rank(column: Profile) -> float:
    """How surely the heading names a catch that the values could be: 0 for not at all, up to 10."""
    heading = _without_its_lot(heading_of(column.name))
    if not contents.is_amount(column) or _is_something_else(heading, column):
        return 0
    if heading.says("summary"):
        return 2.5 if heading.says("rate", "catch") else 0
    if heading.says("presence"):
        return 1.5 if contents.is_flag(column) else 0
    if heading.words[:1] == ("cod",) and len(heading.words) > 1 and column.whole and not column.zeros:
        return 7 if heading.says("weight", "count", "catch") else 0  # otherwise it is short for código
    if is_rate(heading):
        in_tonnes = heading.words[0] == "t"
        if not (in_tonnes or heading.says("rate", "catch", "weight", "fish", "count")):
            return 0
        if column.whole and column.distinct <= 5:  # a rate of subsampling, say
            return 1
        return 4.5 if heading.says_only("rate", "weight", "count", "other") else 4
    if heading.says("discards"):
        return 0 if heading.says("catch") and contents.is_flag(column) else 3  # “kept or released” tells which
    rank = _amount(heading, column)
    if len(heading.unknown_words) > 2:  # a long heading tells of some special part of the catch
        rank *= 0.7
    if contents.is_flag(column):  # it may tell only whether there was a catch
        return 0 if heading.has("zero") or heading.words[:1] == ("no",) else min(rank, 5)
    if heading.has("subsample", "subsampled"):
        return rank * 0.6
    return rank * 0.7 if heading.says("part") or heading.has("sample", "samp") else rank


def _without_its_lot(heading: Heading) -> Heading:
    """A “group count” is of the fish that share a row, though a “count group” is a kind."""
    of_a_lot = len(heading.words) == 2 and heading.words[0] in ("group", "grp", "class", "category", "lot", "batch")
    if of_a_lot and heading.words[1] in ("count", "cnt", "total", "qty", "quantity", "catch", "weight", "wt"):
        return heading_of(heading.words[1])
    return heading


def is_rate(heading: Heading) -> bool:
    """Whether it is a catch that has been divided by the effort already: “cpue”, “kg_per_hour”, “kg_km2”.

    A catch per set or per trip is not, since sets and trips differ in their effort.
    """
    if heading.says("rate"):
        return True
    if heading.says("per"):
        return not heading.parted_at_per()[1].says_only("trip")
    if len(heading.words) == 2 and heading.words[0] in ("kg", "t", "lb", "lbs"):  # “kg lift”, “t dia”
        return heading.words[1] in _DIVISORS or heading.says("gear_unit")
    return heading.says("weight", "count", "catch") and heading.words[-1] in _DIVISORS and not _counts_gear(heading)


def holds_rate(column: Profile) -> bool:
    """Whole numbers per some unknown thing are counts: the thing is the row's own haul, under a local name."""
    heading = heading_of(column.name)
    divisor = heading.parted_at_per()[1]
    a_measure = divisor.meanings or divisor.has("mile", "milla", "yard") or any(map(str.isdigit, column.name))
    per_haul = column.whole and bool(divisor.words) and not a_measure and not heading.says("rate")
    return is_rate(heading) and not per_haul


def _counts_gear(heading: Heading) -> bool:
    return heading.says("gear_unit", "time", "day") and not heading.says("weight", "catch")


def _is_something_else(heading: Heading, column: Profile) -> bool:
    divided = heading.parted_at_per()[0]
    if heading.text in _VALUE or _is_tonnage_caught(heading, column) or _counts_individuals(heading):
        return False
    if divided.says("people", "duration", "days", "time") and divided.says("fish") and not is_rate(heading):
        return not divided.says("catch", "weight") and not heading_of(heading.words[-1]).says("fish")  # “cod anglers”
    if counts_landings(heading) or _counts_species(heading):
        return True
    if heading.says("per") and divided.says("gear_units") and divided.says_only("gear_units", "count", "other"):
        return True  # hooks per skate
    if divided.says("catch", "count"):
        divided = divided.without("specimen")  # a catch of one age or size
    if divided.says("distance") and divided.says("away"):  # “distance to catch”
        return True
    if divided.says("vessel") and not divided.says("catch"):
        return True
    if divided.says(*_NEVER) or heading.without("average").says("summary"):
        return True
    if divided.says("length") and not (heading.says("count") and heading.has("at")):  # the number at a length
        return True
    if heading.says("count", "gear_unit") and contents.counts_up(column):
        return True
    if 1 < column.distinct <= 5 and column.filled > 100 and column.within(10, 1e12):  # a property of the gear
        return True
    if heading.has(*_NUMBERING) and not column.zeros and _is_a_number_given(heading, column):
        return True
    if divided.says("measure", "id", "time", "station") and not heading.says("fish") and not is_rate(heading):
        return True
    # “Groundfish Stat Area” and “Catch area” are codes; “lake trout” is not.
    return heading.says("area", "station", "id") and not (column.zeros or contents.is_skewed(column))


def _is_tonnage_caught(heading: Heading, column: Profile) -> bool:
    """A vessel's tonnage has a value for each vessel, and no more."""
    return heading.text == "tonnage" and column.distinct > max(50, column.filled / 5) and contents.is_skewed(column)


def _counts_individuals(heading: Heading) -> bool:
    """As in “no at length” and “number of individuals in the length class”."""
    at_length = heading.has("at") and heading.says("length") and heading.meanings <= {"count", "other", "length"}
    return heading.says("count") and (at_length or heading.words[1:4] == ("of", "individuals", "in"))


def _counts_species(heading: Heading) -> bool:
    """“Number of species” is a richness, but “species count” may be a catch."""
    numbered = heading.has("species", "spp", "taxa", "especies", "especes") and heading.words[0] in (*_NUMBERING, "nb")
    return numbered and heading.says_only("taxon", "count", "other")


def _is_a_number_given(heading: Heading, column: Profile) -> bool:
    """A bare “No” may number the rows, and “Species no” the species."""
    if heading.says("taxon") and heading.says_only("taxon", "count"):
        return True
    from_one = heading.words[-1] in _NUMBERING and len(heading.words) > 1 and contents.is_numbering(column)
    if from_one and (heading.words[0] == "obs" or (column.distinct > 5 and not contents.is_skewed(column))):
        return True  # “fish no” 1 to 12 on each card: counts grow rarer as they grow
    if heading.words[-1] in _NUMBERING and column.distinct > 100 and contents.is_numbering(column):
        return True  # real counts leave gaps among their largest values
    return contents.names_rows(column) and heading.says_only("count") and not contents.is_skewed(column)


def _amount(heading: Heading, column: Profile) -> float:
    if _is_tonnage_caught(heading, column) or _counts_individuals(heading):
        return 8
    if heading.has("final"):
        heading = heading.without("end")
    vague = heading.has("yield") and not heading.says("weight")  # it may be the share that is meat
    if heading.says("catch") and heading.without(*_PLAIN).text in ("", "fish", "fishes") and not vague:
        return 10 if heading.has("tot", "total") else 9.5
    if heading.says("fish", "catch"):
        if column.distinct == 2 and column.filled > 100 and not (column.zeros or column.blanks):
            return 0  # two kinds of something
        abbreviated = len(heading.text) <= 3  # these stand for many things
        return 0 if abbreviated and not (column.zeros or column.blanks or contents.is_skewed(column)) else 7
    if heading.says("weight"):
        return 8 if heading.says_only(*_PLAIN) else 6
    if heading.says("per") and heading.parted_at_per()[1].says_only("trip"):  # the number per tow
        heading = heading.parted_at_per()[0]
    of_fish = heading.without("count", "other", "taxon", "sampled", "per").text in ("", "fish", "fishes")
    if of_fish and (heading.says("count") or heading.has("fish", "fishes")):
        return 7.5 if len(heading.text) > 2 else 7.2
    if not (column.zeros or contents.is_skewed(column)):
        return 0
    if heading.text in _VALUE:
        return 2
    if heading.says("count") and not heading.without("specimen").says("gear_unit", "gear_units", *_COUNTED):
        if not heading.has(*_NUMBERING) or heading.has("total", "tot"):
            return 5.5  # “egg count”
        if not heading.says("trip") and contents.zero_share(column) > 0.05:
            return 5
    return 5 if heading.has("response") or heading.without("other").says_only("response", "part") else 0
