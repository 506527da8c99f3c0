"""How surely a column names vessels, from its heading and its own values."""

import re

from analysis.trips import contents
from analysis.trips.efforts import has_transects
from analysis.trips.headings import Heading, heading_of
from analysis.trips.profile import Profile, Profiles

# With one of these, the heading is about the vessel: its kind, its size, its port or its work.
_ABOUT = (
    *("kind", "measure", "money", "length", "weight", "depth", "duration", "days", "time", "date", "year", "effort"),
    *("catch", "rate", "area", "trip", "people", "longitude", "latitude", "distance", "note", "summary"),
    *("samples", "operations", "away", "station", "hull"),
)
_WAYS_TO_FISH = {
    *("shore", "bank", "boat", "kayak", "pier", "wading", "charter", "private", "canoe", "motorized", "motorised"),
    *("trawler", "longliner", "seiner", "small", "medium", "large", "artisanal", "artesanal", "industrial"),
    *("canoa", "piroga", "dugout", "outrigger", "skiff", "dinghy", "raft", "sailboat", "motorboat", "foot"),
}
_FISHERS = ("angler", "diver", "guide", "cooperator", "owner", "armador", "armateur", "proprietario")
_PREFIX = re.compile(r"(?i)(F/?V|M/?V|R/?V|FRV|B/[IOP]|N/O|CCGS|[A-Z]{3}\d{9})\b")
_MARU = re.compile(r"(?i)(\bmaru\b|丸)")  # the names of Japanese vessels end in it
_PERSONAL = re.compile(r"[A-Z][a-z]+( [A-Z][A-Za-z'.]*){1,2}")
_NUMBERED = re.compile(r"(\D{4,}) (II|III|IV)")


def vessel_rank(column: Profile) -> float:
    """How surely the column names vessels: 0 for not at all, up to 10."""
    heading = heading_of(column.name)
    if not _could_name_vessels(column):
        return 0
    if heading.text in ("ve ref", "ve id", "vd id", "vp num"):  # European and Canadian exchange formats
        return 10
    if heading.has(*_FISHERS) and len(heading.without("id").words) == 1:
        names_one = column.kind == "text" or heading.says("id")  # a number under “angler” may count them
        return 3.5 if names_one and column.distinct > 3 else 0
    beside = heading.without("vessel", "registration", "skipper", "id", "count", "other", "fishing")
    if column.kind == "text" and heading.says("vessel") and heading.says("id"):  # “vessel name or length”
        beside = beside.without("length", "hull")
    if (
        beside.says(*_ABOUT)
        or heading.has("ids", "names")
        or (column.kind == "number" and _is_a_number_of(heading, column))
    ):
        return 0
    if heading.says("vessel"):
        if beside.words and column.kind == "number" and column.distinct > 300 and contents.counts_up(column):
            return 0  # it numbers the boats that were met, and each only once
        rank = 10 if not beside.words else 7 if len(heading.words) <= 3 else 5
        return rank if column.distinct > 1 else rank - 0.5
    # A few licences are kinds of licence, and a bare “reg” is a region.
    if heading.says("registration") and column.distinct > 3 and not heading.says("area"):
        return 8 if not beside.words else 5 if column.distinct >= 10 else 0
    if heading.text in ("last name", "lastname", "surname", "apellido", "apellidos", "sobrenome"):
        return 3.5 if column.kind == "text" and column.distinct > 3 else 0
    if heading.text == "name" and _holds_personal_names(column) and not _holds_vessel_names(column):
        return 3.5
    if heading.says("skipper"):
        if beside.meanings or len(beside.words) > 1:
            return 0
        if beside.words:
            return 3 if column.distinct > 5 else 0  # “fisher gender” has few values
        return 4
    return 6 if _holds_vessel_names(column) else 0


def is_observer(name: str, columns: Profiles) -> bool:
    """A diver is a fisher, except in a survey of transects."""
    return heading_of(name).has("diver") and has_transects(columns)


def vessel_by_its_size(columns: Profiles) -> str:
    """Under a heading that says nothing, the labels that each have one length, power or tonnage; or ""."""
    sizes = [column for name, column in columns.items() if heading_of(name).says("hull") and column.distinct >= 5]
    for name, column in columns.items():
        silent = heading_of(name).meanings <= {"id", "count", "other"} and not heading_of(name).says_only("count")
        repeats = _could_name_vessels(column) and column.distinct <= column.filled / 5
        if silent and repeats and any(contents.determines(column, size) for size in sizes):
            return name
    return ""


def _holds_vessel_names(column: Profile) -> bool:
    """Such as “F/V Dawn” and the European ESP000008742; or names of which some are numbered, as in “Maria II”."""
    if column.kind != "text" or not column.levels:
        return False
    marked = sum(bool(_PREFIX.match(level) or _MARU.search(level)) for level in column.levels)
    numbered = {found[1] for level in column.levels if (found := _NUMBERED.fullmatch(level))}
    return marked > 0.7 * len(column.levels) or len(numbered) >= max(3, 0.1 * len(column.levels))


def _holds_personal_names(column: Profile) -> bool:
    """Two or three words with capitals, as in “Ann Lee”, of which few are words for places or fishes."""
    if column.kind != "text" or len(column.levels) < 4:
        return False
    names = [heading_of(level) for level in column.levels if _PERSONAL.fullmatch(level)]
    others = sum(name.says("area", "station", "fish", "animal") for name in names)
    return len(names) > 0.8 * len(column.levels) and others < 0.15 * len(names)


def _could_name_vessels(column: Profile) -> bool:
    if not contents.is_label(column) or column.filled < max(1, 0.1 * column.rows) or column.high == 0:
        return False
    if contents.zero_share(column) > 0.4 or column.distinct > max(0.9 * column.filled, 45):
        return False
    if column.distinct > max(300, column.filled / 5) and contents.counts_up(column):
        return False  # it numbers the landings
    if column.kind == "text" and column.distinct <= 12:
        return not (contents.is_flag(column) or any(map(_is_a_way_to_fish, column.levels)))
    return True


def _is_a_way_to_fish(level: str) -> bool:
    """“Shore” and “canoe” are no vessels' names, but “Boat 7” and “Boat B” are."""
    return level.casefold() in _WAYS_TO_FISH or (level.isalpha() and heading_of(level).says_only("boats", "vessel"))


def _is_a_number_of(heading: Heading, column: Profile) -> bool:
    """“N boats” counts them, and “capt” is short for captura. “Boat no” names one."""
    if heading.words[:1] == ("capt",) or heading.says("boats") or heading.has("count", "total", "tot", "nb"):
        return True
    small = column.within(0, 1000)
    often_none = heading.says_only("vessel") and contents.zero_share(column) > 0.02 and contents.is_skewed(column)
    return small and (heading.words[:1] == ("n",) or often_none)
