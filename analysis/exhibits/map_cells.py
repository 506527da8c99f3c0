"""Trips counted in the cells of a map, and the charts that hold maps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import Factor
from analysis.drawing import Chart
from analysis.drawing.charts import Layer
from analysis.drawing.maps import Cells, Extent, MapPanel, Outline, Places, Shading, Triangles, best_columns
from analysis.exhibits.entry import chart, joined
from analysis.exhibits.release.groups import Groups
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.maps.areas import Area
from analysis.maps.coast import CREDIT
from analysis.maps.polygons import continuous
from analysis.maps.projection import Units
from analysis.maps.squares import Squares, round_squares
from analysis.steps.positions import Positions, positions_of
from analysis.trips.trips import Trips

FEWEST_TRIPS = 3  # in a cell of a report's map, so that even without a vessel column no cell is one trip's place
MOST_CELLS_ACROSS = 200  # with any more, a cell would be as good as a position
_WELL_FILLED = 0.8  # the share of trips that should lie in cells with enough of them
_USEFUL_TRIPS = 5  # for a cell's catch rate to be more than noise
_MOST_SPANS = 12
# Inches for the maps themselves, on a page. Their labels and key take about one more in each direction.
_MAP_WIDTH, _MOST_HEIGHT, _HALF_PAGE, _IN_THE_WINDOW = 5.8, 6.1, 2.85, 4.0


@dataclass(frozen=True, eq=False)
class CellGroups:
    """Trips by cell, or by span of periods and cell."""

    size: Squares
    corners: np.ndarray  # cells x 4 x 2
    groups: Groups  # all the cells of the first span, then all those of the second, and so on
    spans: Sequence[str]

    def layers(self, values: np.ndarray, shading: Shading) -> list[Cells]:
        """One for each span, from a value for each group."""
        found = []
        for span in range(len(self.spans)):
            places = span * len(self.corners) + np.arange(len(self.corners))
            cells = np.flatnonzero(self.groups.factor.totals()[places] > 0)
            basis = self.groups.basis.at(places[cells])
            found.append(Cells(self.corners[cells], values[places[cells]], shading, basis))
        return found

    @property
    def when(self) -> str:
        """“by year”, unless the maps pool several."""
        trips = self.groups.trips
        if len(self.spans) == 1:
            return f"over all {trips.periods.plural}"
        if len(self.spans) < len(trips.year.present()):
            return f"in groups of {trips.periods.plural}"
        return f"by {trips.periods.word}"

    def sentence(self, view: View) -> str:
        """For the caption: the size of a cell, and what is missing."""
        size = stated(f"Each cell spans {self.size.words}.")
        if not self.groups.hidden.any() or view.protects(self.groups.trips):
            return size
        return joined(size, stated(f"Those with fewer than {FEWEST_TRIPS} trips are not drawn."))


def hides_places(view: View) -> bool:
    """No report shows where a single trip went, even one that withholds nothing else."""
    return view.for_report or view.withholds


def guarded(view: View, trips: Trips, places: Factor, catches: bool) -> Groups:
    """Groups that stand for places. In a report, one with only a trip or two is withheld as well."""
    groups = view.summaries(trips, places, catches=catches)
    if not hides_places(view):
        return groups
    sizes = places.totals()
    few = (sizes > 0) & (sizes < FEWEST_TRIPS)
    return replace(groups, basis=replace(groups.basis, hidden=groups.hidden | few, failing=groups.basis.failing | few))


def cell_groups(
    view: View, trips: Trips, used: np.ndarray, catches: bool, by_period: bool = False, side: float | None = None
) -> CellGroups | None:
    """In the finest cells that are mostly well filled and may be shown, or else in those of the given `side`."""
    positions = positions_of(trips)
    spans = _spans(trips) if by_period else Factor(np.zeros(len(trips), np.intp), ("",))
    used = used & positions.plausible & (spans.codes >= 0)
    if not used.any():
        return None
    x, y, units = positions.x[used], positions.y[used], positions.units
    sizes = round_squares(x, y, units, 30 if by_period else 60)
    if side:
        usual = round_squares(x, y, units, MOST_CELLS_ACROSS)
        asked = next((size for size in usual if math.isclose(size.height, side)), Squares(side, side, units))
        sizes = [asked if side >= usual[0].height else usual[0]]
    enough = FEWEST_TRIPS if by_period else _USEFUL_TRIPS
    for size in sizes:
        occupied = size.occupied(positions.x, positions.y, used)
        codes = np.where(used, spans.codes * len(occupied.cell) + occupied.cell.codes, -1)
        groups = guarded(view, trips, Factor(codes, occupied.cell.labels * len(spans)), catches)
        counts = groups.factor.totals()
        if counts[(counts >= enough) & ~groups.hidden].sum() >= _WELL_FILLED * used.sum():
            break
    return CellGroups(size, occupied.corners, groups, spans.labels)


def _spans(trips: Trips) -> Factor:
    """The periods that have trips, in runs of equal length if there are too many for a map each."""
    periods = trips.year.present()
    length = math.ceil(len(periods) / _MOST_SPANS) if len(periods) > _MOST_SPANS + 4 else 1
    runs = [periods.labels[start : start + length] for start in range(0, len(periods), length)]
    dash = "–" if trips.periods.whole_numbers else " to "
    labels = tuple(run[0] if len(run) == 1 else f"{run[0]}{dash}{run[-1]}" for run in runs)
    return Factor(periods.codes // length, labels)


def outlines(view: View, areas: Sequence[Area], units: Units, middle: float) -> list[Outline]:
    """In the map's own longitudes, those about `middle`."""
    names = list(dict.fromkeys(area.name for area in areas))
    found = []
    for area in areas:
        rings = list(area.polygon.rings)
        if units == "degrees":
            rings = [continuous(ring) for ring in rings]
            rings = [ring + np.array([360 * round((middle - ring[:, 0].mean()) / 360), 0]) for ring in rings]
        name = view.own(area.name) if len(names) <= 40 else ""
        found.append(Outline(rings, name, series=1))
    return found


def middle_of(positions: Positions) -> float:
    """The mean x of the plausible positions."""
    return float(positions.x[positions.plausible].mean())


def extent_of(layers: Sequence[Layer], units: Units) -> Extent | None:
    """Round what is drawn, so that the frame tells nothing of what is withheld. None if nothing is."""
    points = [np.zeros((0, 2))]
    for layer in layers:
        if isinstance(layer, Cells):
            points.append(layer.corners[np.isfinite(layer.value)].reshape(-1, 2))
        elif isinstance(layer, Places):
            points.append(np.column_stack([layer.x, layer.y])[np.isfinite(layer.x + layer.y)])
        elif isinstance(layer, Triangles):
            points.append(layer.vertices)
    drawn = np.concatenate(points)
    return Extent.around(drawn, units) if len(drawn) else None


def map_chart(
    caption: str,
    alt: str,
    maps: Sequence[Sequence[Layer]],
    units: Units,
    view: View,
    titles: Sequence[str] = (),
    extent: Extent | None = None,
) -> Chart | None:
    """A panel for each list of layers, with a height that suits the shape of the ground."""
    extent = extent or extent_of([layer for layers in maps for layer in layers], units)
    if extent is None:
        return None
    panels = [
        MapPanel(layers, title=title, extent=extent)
        for layers, title in zip(maps, titles or [""] * len(maps), strict=True)
    ]
    most = _MOST_HEIGHT
    if len(maps) <= 2:
        most = _HALF_PAGE if view.for_report else _IN_THE_WINDOW
    columns = best_columns(len(maps), extent.shape, _MAP_WIDTH, most)
    rows = math.ceil(len(maps) / columns)
    height = min(rows * (_MAP_WIDTH / columns * extent.shape + 0.2), most) + 0.9
    source = CREDIT if units == "degrees" else "The axes are in km, on the data's own grid."
    return chart(joined(caption, source), alt, panels, columns, height)
