"""A filter and a factor from polygons, drawn on the map or loaded from a file."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from analysis.basics.choices import option
from analysis.basics.grouping import Factor
from analysis.basics.names import Names
from analysis.basics.wording import counted, listed
from analysis.errors import Notice
from analysis.maps.areas import Area
from analysis.maps.polygons import which_polygon
from analysis.steps.base import ColumnStep, Outcome, Step
from analysis.steps.positions import coordinates
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips

_NO_AREAS = Notice("A step that uses polygons has none yet. Draw one on the map, or load a file.")


def _names(areas: Sequence[Area]) -> list[str]:
    return list(dict.fromkeys(area.name.strip() or "Area" for area in areas))


def _quoted(areas: Sequence[Area]) -> list[str]:
    return [f"“{name}”" for name in _names(areas)]


class KeepPolygon(Step):
    label = "Keep or drop trips in a polygon"
    needs_positions = True

    op: Literal["keep_polygon"] = "keep_polygon"
    areas: tuple[Area, ...] = option((), "Polygons", "", "hidden")
    keep: Literal["inside", "outside"] = option(
        "inside",
        "Keep trips",
        "Inside, as for a stock boundary; outside, as for a closed area. A trip with no position is in no polygon.",
        labels={"inside": "Inside the polygons", "outside": "Outside the polygons"},
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        x, y = coordinates(trips)
        if not self.areas:
            return Outcome(trips, (_NO_AREAS,))
        inside = which_polygon([area.polygon for area in self.areas], x, y, trips.roles.position_units) >= 0
        notices = [] if inside.any() else [Notice("No trip lies in the filter's polygons. Check them against the map.")]
        if unplaced := int(np.isnan(x + y).sum()):
            fate = "dropped" if self.keep == "inside" else "kept"
            notices.append(Notice(f"The polygon filter {fate} {counted(unplaced, 'trip')} with no position."))
        return Outcome(trips.keep(inside if self.keep == "inside" else ~inside), tuple(notices))

    def describe(self, names: Names) -> str:
        if not self.areas:
            return "Kept all trips, as no polygon was given"
        verb = "Kept" if self.keep == "inside" else "Dropped"
        return f"{verb} trips inside the polygon {listed(_quoted(self.areas), 6, 'or')}"


class PolygonFactor(ColumnStep):
    label = "Areas from polygons"
    needs_positions = True

    op: Literal["polygon_factor"] = "polygon_factor"
    areas: tuple[Area, ...] = option((), "Polygons", "", "hidden")
    outside: str = option(
        "Elsewhere", "Trips in none", "The level for trips outside every polygon. Empty: they become blank."
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        x, y = coordinates(trips)
        labels, outside = _names(self.areas), self.outside.strip()
        if outside and outside not in labels:
            labels.append(outside)
        level_of_polygon = [labels.index(area.name.strip() or "Area") for area in self.areas]
        polygon = which_polygon([area.polygon for area in self.areas], x, y, trips.roles.position_units)
        codes = np.array([*level_of_polygon, labels.index(outside) if outside else -1])[polygon]
        codes[np.isnan(x + y)] = -1

        notices = [] if self.areas else [_NO_AREAS]
        if self.areas and (polygon < 0).all():
            notices.append(Notice(f"No trip lies in any polygon of “{self.name}”. Check them against the map."))
        if blank := int(np.sum(codes < 0)):
            why = "with no position" if outside else "in no polygon"
            notices.append(Notice(f"“{self.name}” is blank on {counted(blank, 'trip')} {why}."))
        return Outcome(trips.with_column(self.name, Factor(codes, tuple(labels)).present()), tuple(notices))

    def describe(self, names: Names) -> str:
        areas = f": {listed(_quoted(self.areas), 6, 'or')}" if self.areas else ""
        rest = f", and otherwise “{self.outside.strip()}”" if self.areas and self.outside.strip() else ""
        return f"Took each trip's {names.of(self.name)} from the polygon in which it fished{areas}{rest}"
