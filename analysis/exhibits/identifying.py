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
_FOLLOWING = 0.8  # the share of trips on which a level goes with its usual vessel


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
        if variable.kind == "number" and not _like_codes(trips.numbers(name)):
            return False
        return _follows(trips.factor(name), trips.vessel)
    except InputError:
        return False


def _like_codes(values: np.ndarray) -> bool:
    """A vessel's length or power follows it too, but is a measure, which a report gives only for groups."""
    known = values[np.isfinite(values)]
    return bool(len(known) and (known == np.round(known)).all() and np.median(known) >= 1000)


def _follows(column: Factor, vessel: Factor) -> bool:
    """Nearly, since boats share names, and permits and captains move between boats."""
    known = (column.codes >= 0) & (vessel.codes >= 0)
    column, vessel = column.take(known).present(), vessel.take(known).present()
    rows = len(column.codes)
    if len(column) < 3 or len(column) > 10 * len(vessel) or rows < 2 * len(column):
        return False
    pair, pairs = combine([column.codes, vessel.codes], rows)
    first, sizes = first_rows(pair, pairs), np.bincount(pair)

    def share_with_usual_partner(factor: Factor) -> float:
        largest = np.zeros(len(factor))
        np.maximum.at(largest, factor.codes[first], sizes)
        return float(largest.sum() / rows)

    # In a fleet that one vessel dominates, every column's levels go mostly with that vessel.
    by_chance = vessel.totals().max() / rows
    if (share_with_usual_partner(column) - by_chance) >= _FOLLOWING * (1 - by_chance) and len(vessel) > 1:
        return True
    return share_with_usual_partner(vessel) >= _FOLLOWING and len(column) >= 0.6 * len(vessel)
