"""Units that files declare, and how many of one make another."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """Units that measure the same thing can be converted by their sizes."""

    name: str
    measures: str
    size: float  # in seconds, kilograms, metres or square metres


_SPELLINGS = {
    Unit("seconds", "time", 1): "s sec secs second",
    Unit("minutes", "time", 60): "min mins minute",
    Unit("hours", "time", 3600): "h hr hrs hour",
    Unit("days", "time", 86_400): "d day",
    Unit("weeks", "time", 604_800): "week",
    Unit("grams", "mass", 0.001): "g gram",
    Unit("kilograms", "mass", 1): "kg kgs kilogram",
    Unit("tonnes", "mass", 1000): "t tonne",
    Unit("pounds", "mass", 0.45359237): "lb lbs pound",
    Unit("millimetres", "length", 0.001): "mm",
    Unit("centimetres", "length", 0.01): "cm",
    Unit("metres", "length", 1): "m metre meter meters",
    Unit("kilometres", "length", 1000): "km",
    Unit("feet", "length", 0.3048): "ft foot",
    Unit("fathoms", "length", 1.8288): "fm fathom",
    Unit("nautical miles", "length", 1852): "nmi nmile nautical_mile",
    Unit("square metres", "area", 1): "m2 m² m*m",
    Unit("hectares", "area", 1e4): "ha hectare",
    Unit("square kilometres", "area", 1e6): "km2 km² km*km",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in (unit.name, *spellings.split())}


def known_unit(spelling: str) -> Unit | None:
    """The unit written as “h”, “(hrs)” or “Hours”; None if it is not one that can be converted."""
    return _UNITS.get(spelling.strip("()[] .").lower())


def unit_name(spelling: str) -> str:
    """One name for all the spellings of a unit. An unknown unit keeps its own."""
    unit = known_unit(spelling)
    return unit.name if unit else spelling


def conversion(source: str, target: str) -> float | None:
    """What to multiply by to go from one unit to the other; None if that is not known."""
    if unit_name(source) == unit_name(target):
        return 1.0
    old, new = known_unit(source), known_unit(target)
    if old and new and old.measures == new.measures:
        return old.size / new.size
    return None
