"""Maps of the spatial model: its mesh, the density in each period and its error, and the centre of gravity."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.basics.grouping import Factor, combine, first_rows, ratio
from analysis.drawing import Chart
from analysis.drawing.charts import Layer
from analysis.drawing.maps import Cells, Extent, Places, Shading, Triangles
from analysis.exhibits.entry import joined
from analysis.exhibits.map_cells import FEWEST_TRIPS, cell_groups, guarded, hides_places, map_chart
from analysis.exhibits.maps import rate_words
from analysis.exhibits.release.groups import Basis
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.maps.projection import Units
from analysis.space.checks import usual_edge
from analysis.space.results import Layout, Plane, SpatialIndex
from analysis.trips.trips import Trips

_MOST_MAPS = 36
_MOST_PATCHES = 80_000  # in one figure, beyond which cells are merged so that it draws quickly
_MOSTLY_SHOWN = 0.85
_SQUARE = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])


def _units(plane: Plane) -> Units:
    return "degrees" if plane.centre else "km"


def _on_map(plane: Plane, points: np.ndarray) -> np.ndarray:
    """Points in km, in an array of any shape, as the map's x and y."""
    return np.column_stack(plane.positions(points.reshape(-1, 2))).reshape(points.shape)


def _spacing(points: np.ndarray) -> float:
    """The usual distance from a point to the nearest other."""
    from scipy.spatial import KDTree

    return float(np.median(KDTree(points).query(points[:: 1 + len(points) // 2000], 2)[0][:, 1]))


def nearest_cells(layout: Layout, trips: Trips) -> np.ndarray:
    """For each modelled trip, the cell of the grid in which it fished; -1 if it is in none."""
    from scipy.spatial import KDTree

    distance, cell = KDTree(layout.grid.points).query(layout.points)
    cells = np.full(len(trips), -1)
    cells[layout.used] = np.where(distance <= np.sqrt(layout.grid.area[cell]), cell, -1)
    return cells


def mesh_map(layout: Layout, trips: Trips, view: View) -> Chart | None:
    """Over the trips in each cell."""
    mesh, plane = layout.mesh, layout.plane
    vertices, blurred = mesh.vertices, ""
    if hides_places(view):  # a vertex may stand on a trip, above all in a mesh made elsewhere
        step = float(f"{_spacing(vertices) / 4:.1g}")
        vertices = np.round(vertices / step) * step
        blurred = stated(f"Vertices are drawn to the nearest {step:g} km, so that none marks a trip's position.")
    used = np.zeros(len(trips), bool)
    used[layout.used] = True
    layers: list[Layer] = []
    if cells := cell_groups(view, trips, used, catches=False):
        counts = cells.groups.count()
        layers += cells.layers(counts, Shading.of_amounts("Trips in the cell", counts))
    layers.append(Triangles(_on_map(plane, vertices), mesh.triangles, "Mesh"))
    caption = joined(
        stated(f"The mesh of the spatial model, with {len(mesh.vertices):,} vertices."),
        stated(f"Where the trips fished, its edges are typically {usual_edge(layout):.3g} km long."),
        "The outer triangles keep the fields from being distorted at the edge.",
        blurred,
    )
    return map_chart(caption, "A map of a mesh of triangles over the fishing ground.", [layers], _units(plane), view)


@dataclass(frozen=True, eq=False)
class _Patches:
    """What is drawn for the grid: its own cells, or square blocks of them."""

    patch: Factor  # of each cell
    corners: np.ndarray  # patches x 4 x 2, in the map's units
    basis: Basis
    merged: bool

    def means(self, by_cell: np.ndarray, area: np.ndarray) -> np.ndarray:
        means = ratio(self.patch.totals(by_cell * area), self.patch.totals(area))
        return np.where(self.basis.hidden, np.nan, means)


def _patches(layout: Layout, trips: Trips, maps: int, view: View) -> _Patches:
    """A grid of fished cells shows where trips went, so a report merges cells until most hold enough of them."""
    grid, guard = layout.grid, hides_places(view) and layout.grid.source == "fished"
    side = float(np.sqrt(np.median(grid.area)))
    if grid.source == "file" and len(grid.points) > 1:
        side = _spacing(grid.points)
    cell_of_trip = nearest_cells(layout, trips) if guard else np.full(len(trips), -1)
    origin = grid.points.min(axis=0) - side / 2
    fewest = math.ceil(math.sqrt(len(grid.points) * maps / _MOST_PATCHES))
    for across in range(fewest, fewest + 8):
        if across == 1:
            patch = Factor(np.arange(len(grid.points)), ("",) * len(grid.points))
            corners = _cell_corners(layout, side)
        else:
            block = np.floor((grid.points - origin) / (across * side)).astype(np.int64)
            codes, count = combine(block.T, len(block))
            patch = Factor(codes, ("",) * count)
            middles = origin + (block[first_rows(codes, count)] + 0.5) * across * side
            corners = _on_map(layout.plane, middles[:, None] + across * side * _SQUARE)
        if not guard:
            return _Patches(patch, corners, view.whole(trips), across > 1)
        groups = guarded(view, trips, Factor(np.append(patch.codes, -1)[cell_of_trip], patch.labels), catches=True)
        if np.mean(~groups.hidden[patch.codes]) >= _MOSTLY_SHOWN:
            break
    return _Patches(patch, corners, groups.basis, across > 1)


def _cell_corners(layout: Layout, side: float) -> np.ndarray:
    """Squares of that side in km, unless the user's grid is ruled in degrees."""
    middles = _on_map(layout.plane, layout.grid.points)
    if layout.grid.source == "file" and layout.plane.centre:
        lines = [np.unique(each.round(5)) for each in middles.T]
        if all(1 < len(each) <= len(middles) / 3 for each in lines):
            return middles[:, None] + np.array([np.median(np.diff(each)) for each in lines]) * _SQUARE
    return _on_map(layout.plane, layout.grid.points[:, None] + side * _SQUARE)


def density_maps(result: SpatialIndex, trips: Trips, view: View) -> Chart | None:
    """The predicted catch rate in each period."""
    caption = f"The density of {view.target(trips)} that the spatial model predicts, by {trips.periods.word}."
    shade = partial(Shading.of_amounts, f"Predicted {rate_words(view, trips)}")
    return _by_period(result, result.density, shade, caption, trips, view)


def error_maps(result: SpatialIndex, trips: Trips, view: View) -> Chart | None:
    """The standard error of the log of the predicted catch rate in each period."""
    caption = (
        f"The standard error of the predicted density, by {trips.periods.word}. It is largest where few trips fished, "
        "and there the density rests on the model more than on the data."
    )
    shade = partial(Shading.of_amounts, "Standard error of the log density (about its CV)", kind="error")
    return _by_period(result, result.density_se_log, shade, caption, trips, view)


def _by_period(
    result: SpatialIndex,
    by_cell: np.ndarray,
    shade: Callable[[np.ndarray], Shading],
    caption: str,
    trips: Trips,
    view: View,
) -> Chart | None:
    layout, periods = result.layout, trips.periods
    shown = np.flatnonzero((result.total > 0) & ~view.series(periods).hidden)
    if not len(shown):
        return None
    chosen = shown[np.unique(np.linspace(0, len(shown) - 1, min(len(shown), _MOST_MAPS)).round().astype(int))]
    patches = _patches(layout, trips, len(chosen), view)
    values = np.array([patches.means(by_cell[period], layout.grid.area) for period in chosen])
    shading = shade(values)
    if patches.merged:
        caption = joined(caption, "Each square is the mean of several cells of the grid.")
    if patches.basis.hidden.any() and not view.protects(trips):
        caption = joined(caption, stated(f"Squares with fewer than {FEWEST_TRIPS} trips in all are not drawn."))
    if len(chosen) < len(shown):
        caption = joined(caption, stated(f"Only {len(chosen)} evenly spaced {periods.plural} are drawn."))
    return map_chart(
        caption,
        f"A shaded map for each {periods.word}. The key is: {shading.title}.",
        [[Cells(patches.corners, each, shading, patches.basis)] for each in values],
        _units(layout.plane),
        view,
        [periods.labels[period] for period in chosen],
    )


def centre_map(result: SpatialIndex, trips: Trips, view: View) -> Chart | None:
    """The track of the centre of gravity, over the mean density."""
    layout, years = result.layout, view.series(trips.periods, trips)
    shown = np.flatnonzero((result.total > 0) & ~years.hidden)
    if not len(shown):
        return None
    patches = _patches(layout, trips, 1, view)
    mean = patches.means(result.density[shown].mean(axis=0), layout.grid.area)
    shading = Shading.of_amounts(f"Mean predicted {rate_words(view, trips)}", mean)
    track = _on_map(layout.plane, result.centre[shown])
    names = [years.labels[period] if period in (shown[0], shown[-1]) else "" for period in shown.tolist()]
    layers = [
        Cells(patches.corners, mean, shading, patches.basis),
        Places(track[:, 0], track[:, 1], "Centre of gravity", 1, 22, names, joined=True, behind=years.basis.at(shown)),
    ]
    drawn = np.vstack([track, patches.corners[np.isfinite(mean)].reshape(-1, 2)])
    return map_chart(
        f"The stock's centre of gravity in each {trips.periods.word}, over its mean density.",
        "A map with a line that joins the centres of gravity in order of time.",
        [layers],
        _units(layout.plane),
        view,
        extent=Extent.around(drawn, _units(layout.plane)),
    )
