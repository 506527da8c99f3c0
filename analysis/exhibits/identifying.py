"""Which columns name a vessel, or come so near it that their values must not be printed."""

import re

import numpy as np

from analysis.basics.grouping import Factor, combine, first_rows
from analysis.basics.names import tidy
from analysis.errors import InputError
from analysis.trips.trips import Trips

_WHO = (
    "vessel|ves|boat|ship|hull|permit|licen[cs]e|captain|capt|skipper|master|owner|operator|fisher|fisherman|dealer|"
    "company|callsign|call sign|registration|mmsi|imo|cfr|uscg|barco|buque|embarcaci[oó]n|patr[oó]n|navire|bateau"
)
_WHICH = "id|name|no|nr|num|number|code|key|reg|official|holder|first|last|state|federal|nombre"
_HEADING = re.compile(rf"(?i)(({_WHICH}) ?)*({_WHO})( ?({_WHO}|{_WHICH}))*")
_FOLLOWING = 0.7
_MOST_PER_VESSEL = 10  # levels of a column that could follow the vessel
_GLANCED_AT = 50_000  # rows
_FEWEST_FURTHER = 5  # trips beyond each level's first


def guess_identifying(trips: Trips) -> tuple[str, ...]:
    """Generous, since a column wrongly ticked only has its levels renamed. The vessel column itself is not listed."""
    roles = trips.roles
    measured = (roles.year, roles.vessel, roles.effort, roles.x, roles.y, *roles.targets, *roles.species)
    others = {trips.find(name) for name in (*measured, *trips.listed_species) if name}
    return tuple(name for name in trips.variables if name not in others and is_identifying(trips, name))


def identifying_columns(trips: Trips) -> tuple[str, ...]:
    """The vessel, and the columns that the user has ticked or, until then, those that are guessed."""
    chosen = trips.roles.identifying
    names = (trips.roles.vessel or "", *(guess_identifying(trips) if chosen is None else chosen))
    return tuple(dict.fromkeys(found for name in names if name and (found := trips.find(name))))


def is_identifying(trips: Trips, name: str) -> bool:
    variable = trips.variables[name]
    if variable.kind == "date":
        return False
    if _HEADING.fullmatch(tidy(name)):
        return True
    if not trips.has(trips.roles.vessel):
        return False
    try:
        if _far_outnumbers_vessels(trips, name):
            return False
        if variable.kind == "number" and not _like_codes(trips.numbers(name)):
            return False
        return _follows(trips.factor(name), trips.vessel)
    except InputError:
        return False


def _far_outnumbers_vessels(trips: Trips, name: str) -> bool:
    """As a trip's id does. Its first rows show that, and save spelling out a million levels."""
    rows = trips.rows[trips.vessel.codes >= 0][:_GLANCED_AT]
    return trips.variables[name].values.iloc[rows].nunique() > _MOST_PER_VESSEL * len(trips.vessel)


def _like_codes(values: np.ndarray) -> bool:
    """A vessel's length or power follows it too, but is a measure, which a report gives only for groups."""
    known = values[np.isfinite(values)]
    return bool(len(known) and (known == np.round(known)).all() and np.median(known) >= 1000)


def _follows(column: Factor, vessel: Factor) -> bool:
    """Nearly, since boats share names, and permits and captains move between boats."""
    known = (column.codes >= 0) & (vessel.codes >= 0)
    column, vessel = column.take(known).present(), vessel.take(known).present()
    rows = len(column.codes)
    if len(column) < max(2, min(3, len(vessel))) or len(column) > _MOST_PER_VESSEL * len(vessel):
        return False
    pair, pairs = combine([column.codes, vessel.codes], rows)
    first, sizes = first_rows(pair, pairs), np.bincount(pair)

    def loyalty(factor: Factor, partner: Factor) -> float:
        """How often a level's further trips are with its usual partner: 0 as by chance, and 1 if always."""
        largest = np.zeros(len(factor))
        np.maximum.at(largest, factor.codes[first], sizes)
        further, by_chance = rows - len(factor), partner.totals().max() / rows
        if further < _FEWEST_FURTHER or by_chance == 1:
            return 0.0
        return float(((largest.sum() - len(factor)) / further - by_chance) / (1 - by_chance))

    if loyalty(column, vessel) >= _FOLLOWING:
        return True
    return loyalty(vessel, column) >= _FOLLOWING and len(column) >= 0.6 * len(vessel)
