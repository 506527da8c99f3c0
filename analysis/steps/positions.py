"""Where trips fished: their positions, the doubts about them, and the steps that mend or drop them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args
from weakref import WeakKeyDictionary

import numpy as np

from analysis.basics.choices import option
from analysis.basics.names import Names
from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice, Remedy
from analysis.maps.doubtful import KM_INLAND, Doubt, find_doubts
from analysis.maps.national_grids import from_utm, in_metres
from analysis.maps.notation import Notation, Reading, likely_reading, to_decimal
from analysis.maps.projection import Units, middle_longitude, wrap
from analysis.steps.base import Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips

_MOST_PLACES = 300
_NOTATIONS = {
    "decimal": "Decimal degrees (34.5)",
    "dd.mm": "Degrees with minutes after the point (34.30)",
    "ddmm": "Degrees and minutes (3430.0)",
    "ddmmss": "Degrees, minutes and seconds (343000)",
    "metres": "Metres on a grid (to km)",
    "utm": "UTM coordinates (to degrees)",
}


@dataclass(frozen=True, eq=False)
class Positions:
    """One for each trip. Longitudes are continuous across the plausible positions, so they may pass 180."""

    x: np.ndarray
    y: np.ndarray
    units: Units
    doubts: np.ndarray  # of Doubt

    @property
    def plausible(self) -> np.ndarray:
        """Which are fit to map and to model."""
        return self.doubts == Doubt.NONE


_FOUND: WeakKeyDictionary[Trips, Positions] = WeakKeyDictionary()  # many maps ask about the same trips


def has_positions(trips: Trips) -> bool:
    """Whether both columns are chosen, and exist at this point in the steps."""
    return trips.has(trips.roles.x, trips.roles.y)


def coordinates(trips: Trips) -> tuple[np.ndarray, np.ndarray]:
    """As they are written."""
    if not (trips.roles.x and trips.roles.y):
        raise InputError(
            "This needs positions: choose the longitude and latitude columns.", Remedy("Choose them", "go", ("data",))
        )
    return trips.numbers(trips.roles.x), trips.numbers(trips.roles.y)


def positions_of(trips: Trips) -> Positions:
    """With the doubts about each."""
    found = _FOUND.get(trips)
    if found is None:
        (x, y), units = coordinates(trips), trips.roles.position_units
        doubts = find_doubts(x, y, units)
        if units == "degrees" and not doubts.all():
            x = wrap(x, middle_longitude(x[doubts == Doubt.NONE]))
        found = _FOUND[trips] = Positions(x, y, units, doubts)
    return found


def can_be_mapped(trips: Trips) -> bool:
    """Whether any trip has a plausible position. `position_notices` says why not."""
    try:
        return has_positions(trips) and bool(positions_of(trips).plausible.any())
    except InputError:
        return False


def is_geographic(trips: Trips, column: str) -> bool:
    """Whether a column's levels are places, such as ports or areas: whether they explain most of where trips go."""
    positions = positions_of(trips)
    levels = trips.factor(column)
    known = positions.plausible & (levels.codes >= 0)
    levels = levels.take(known).present()
    if not 2 <= len(levels) <= min(_MOST_PLACES, known.sum() / 2):
        return False
    between = total = 0.0
    for values in (positions.x[known], positions.y[known]):
        centred = values - values.mean()
        between += np.sum(levels.totals(centred) ** 2 / levels.totals())
        total += np.sum(centred**2)
    return bool(between > 0.4 * total)


def doubts_in_words(doubts: np.ndarray) -> str:
    """Such as “12 on land and 3 far from the rest”."""
    counts = np.bincount(doubts, minlength=len(Doubt))
    return listed(f"{counts[doubt]:,} {doubt.words}" for doubt in Doubt if doubt and counts[doubt])


class PlausiblePositions(Step):
    label = "Drop doubtful positions"
    needs_positions = True

    op: Literal["plausible_positions"] = "plausible_positions"
    on_land: bool = option(True, "Those on land", f"More than {KM_INLAND:g} km inland. Untick for rivers and lagoons.")
    far: bool = option(True, "Those far from the rest", "Small groups with a wide stretch of unfished sea round them.")
    blank: bool = option(False, "Those with no position", "A spatial model cannot use them, but other models can.")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        choices = {Doubt.ON_LAND: self.on_land, Doubt.FAR: self.far, Doubt.BLANK: self.blank}
        dropped = [doubt for doubt in Doubt if doubt and choices.get(doubt, True)]
        reasons = np.zeros(len(trips), np.int8)
        left = trips
        while len(left):  # wild positions can hide milder ones
            monitor.check()
            doubts = positions_of(left).doubts
            going = np.isin(doubts, dropped)
            if not going.any():
                break
            reasons[np.flatnonzero(reasons == 0)[going]] = doubts[going]
            left = left.keep(~going)
        facts = {doubt.name.lower(): int(np.sum(reasons == doubt)) for doubt in dropped}
        return Outcome(left, facts=facts, detail=reasons)

    def describe(self, names: Names) -> str:
        kinds = ["miswritten"]
        if self.on_land:
            kinds.append(f"more than {KM_INLAND:g} km inland")
        if self.far:
            kinds.append("far from the rest")
        if self.blank:
            kinds.append("blank")
        return f"Dropped trips whose position was {listed(kinds, word='or')}"


class ConvertPositions(Step):
    """It drops no trips, but stands among the filters, since those that use positions must follow it."""

    label = "Convert positions (minutes, signs, UTM)"
    selects = False
    needs_positions = True

    op: Literal["convert_positions"] = "convert_positions"
    written: Literal[Notation, "metres", "utm"] = option(
        "decimal", "Written as", "How both columns are written.", labels=_NOTATIONS
    )
    zone: int = option(31, "UTM zone", "The positions may be in metres or km.", when={"written": ("utm",)}, ge=1, le=60)
    west: bool = option(
        False, "All longitudes are west", "Logbooks often leave out the minus.", when={"written": get_args(Notation)}
    )
    south: bool = option(
        False,
        "All are south of the equator",
        "For latitudes without their minus, or a southern UTM zone.",
        when={"written": (*get_args(Notation), "utm")},
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        written, notices = coordinates(trips), []
        columns = (str(trips.roles.x), str(trips.roles.y))
        for column, new in zip(columns, self._converted(*written), strict=True):
            unread = np.flatnonzero(np.isnan(new) & np.isfinite(written[0] + written[1]))
            if len(unread):
                text = (
                    f"“{column}” could not be read in that way on {counted(len(unread), 'trip')}, and became blank. "
                    f"The first is in {trips.locate(unread[0])}."
                )
                notices.append(Notice(text))
            trips = trips.with_column(column, np.array(new))
        units = "km" if self.written == "metres" else "degrees"
        return Outcome(replace(trips, roles=trips.roles.changed(position_units=units)), tuple(notices))

    def _converted(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.written == "metres":
            return x / 1000, y / 1000
        if self.written == "utm":
            return from_utm(x, y, -self.zone if self.south else self.zone)
        x, y = to_decimal(x, self.written), to_decimal(y, self.written)
        return -np.abs(x) if self.west else x, -np.abs(y) if self.south else y

    def describe(self, names: Names) -> str:
        if self.written == "metres":
            return "Converted the positions from metres to km"
        if self.written == "utm":
            return f"Converted the positions to degrees from UTM zone {self.zone} {'south' if self.south else 'north'}"
        text = f"Read the positions as {_NOTATIONS[self.written].split(' (')[0].lower()}"
        if self.west:
            text += ", all west"
        if self.south:
            text += ", all south"
        return text


def position_notices(trips: Trips, steps: Sequence[Step] = ()) -> list[Notice]:
    """Warnings about the positions that `steps` left, with buttons to mend or drop them."""
    if not has_positions(trips):
        return []
    try:
        x, y = coordinates(trips)
    except InputError as error:  # an index can do without maps
        return [Notice(f"There are no maps. {error}", error.remedies)]
    if trips.roles.position_units == "degrees":
        reading = likely_reading(x, y)
        if reading != Reading():
            return [_misreading(trips, reading)]
    elif in_metres(x, y):
        text = f"The positions in “{trips.roles.x}” and “{trips.roles.y}” are too large to be km, and may be metres."
        return [Notice(text, (_adding("Convert them to km", ConvertPositions(written="metres")),))]
    doubts = positions_of(trips).doubts
    accepted = [Doubt.BLANK]
    for step in steps:
        if isinstance(step, PlausiblePositions) and step.enabled:  # the user has looked, and kept what is left
            accepted += [Doubt.ON_LAND, Doubt.FAR]
    doubts = np.where(np.isin(doubts, accepted), Doubt.NONE, doubts)
    if not doubts.any():
        return []
    text = (
        f"The position is doubtful on {counted(int(np.count_nonzero(doubts)), 'trip')}: {doubts_in_words(doubts)}. "
        "Doubtful positions are left off the maps."
    )
    return [Notice(text, (_adding("Drop them", PlausiblePositions()),))]


def _misreading(trips: Trips, reading: Reading) -> Notice:
    x, y = str(trips.roles.x), str(trips.roles.y)
    both, choose = f"“{x}” and “{y}”", Remedy("Choose the columns", "go", ("data",))
    if reading.not_degrees:
        in_km = Remedy("They are on a grid", "set", ("columns.position_units", json.dumps("km")))
        return Notice(f"The positions in {both} are too large to be degrees.", (in_km, choose))
    if reading.swapped:
        return Notice(f"{both} seem to be the wrong way round: the longitude is the one that runs east.", (choose,))
    if reading.notation == "decimal" and reading.inland:
        return Notice(f"Most positions in {both} are on land. Unless this is a lake or a river, check them.", (choose,))

    found = []
    if reading.notation != "decimal":
        found.append(f"are written as {_NOTATIONS[reading.notation].lower()}")
    if reading.west or reading.south:
        found.append("have lost a minus sign, which puts them on land")
    step = ConvertPositions(written=reading.notation, west=reading.west, south=reading.south)
    return Notice(f"It seems that the positions in {both} {listed(found)}.", (_adding("Convert them", step),))


def _adding(label: str, step: Step) -> Remedy:
    return Remedy(label, "add_step", (step.model_dump_json(),))
