"""The cells that a spatial index is summed over: those that were fished, those of a polygon, or the user's own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from analysis.basics.wording import counted
from analysis.errors import InputError, Notice
from analysis.maps.areas import Area
from analysis.maps.coast import on_land
from analysis.maps.national_grids import from_utm, in_metres
from analysis.maps.polygons import which_polygon
from analysis.maps.projection import KM_PER_DEGREE, Units, middle_longitude, wrap
from analysis.space.mesh import extent_of, round_length, squares_of
from analysis.space.options import GridFile, Space
from analysis.space.results import Grid, Plane
from analysis.trips.roles import Roles
from analysis.trips.trips import Trips

MOST_CELLS = 100_000
MOST_ZONES = 50
_COVERAGE = 0.9
_USUAL_NAMES = {
    "degrees": (("longitude", "lon", "long", "x"), ("latitude", "lat", "y")),
    "km": (("x", "easting"), ("y", "northing")),
}


def make_grid(
    space: Space, plane: Plane, points: np.ndarray, roles: Roles, table: Trips | None
) -> tuple[Grid, list[Notice]]:
    """`points` are the trips', and `table` is the user's grid file, if there is one."""
    notices: list[Notice] = []
    if space.grid and table:
        grid, notices = _from_file(table, space.grid, space.cell_area, plane, roles)
        _require_overlap(grid, points, table.source)
        if space.region:
            grid = _within_region(grid, space.region, plane)
    elif space.region:
        grid = _of_region(space, plane, points)
    else:
        side = np.sqrt(space.cell_area) if space.cell_area else fished_side(points)
        grid = _squares("fished", squares_of(points, side)[0], side)
    if len(grid.area) > MOST_CELLS:
        raise _too_many_cells(len(grid.area))
    if space.areas:
        names = tuple(dict.fromkeys(area.name for area in space.areas))
        zone_of = np.array([*(names.index(area.name) for area in space.areas), -1])
        grid = replace(grid, zone=zone_of[_which_area(space.areas, plane, grid.points)], zones=names)
    if len(grid.zones) > MOST_ZONES:
        raise InputError(f"There are {len(grid.zones):,} areas to give totals for, and the limit is {MOST_ZONES}.")
    return grid, notices


def fished_side(points: np.ndarray) -> float:
    """The smallest round side at which the fished squares leave few gaps.

    That is where 9 positions in 10 share their square with another, so that a new position would seldom add a square
    (Good 1953). Fixed stations and statistical squares are fished again and again, and never share one until it is far
    too large. For them it is enough that the squares join up.
    """
    extent = extent_of(points)
    places = squares_of(points, extent / 400)[0]
    repeated = len(places) < len(points) / 2
    side = round_length(extent / 80)
    while side < extent / 10:
        squares, counts = squares_of(places, side)
        if np.sum(counts == 1) <= (1 - _COVERAGE) * len(places):
            break
        if repeated and np.median(KDTree(squares).query_ball_point(squares, 1.5 * side, return_length=True)) > 6:
            break  # the usual square has six or more of its eight neighbours
        side = round_length(side * 1.51)
    return side


def _squares(source: str, middles: np.ndarray, side: float) -> Grid:
    count = len(middles)
    return Grid(source, middles, np.full(count, side**2), np.full(count, -1), (), np.zeros(0, int))


def _too_many_cells(count: float) -> InputError:
    return InputError(f"The grid has about {count:,.0f} cells, and the limit is {MOST_CELLS:,}. Use larger cells.")


def _units(plane: Plane) -> Units:
    return "degrees" if plane.centre else "km"


def _which_area(areas: Sequence[Area], plane: Plane, points: np.ndarray) -> np.ndarray:
    return which_polygon([area.polygon for area in areas], *plane.positions(points), _units(plane))


def _of_region(space: Space, plane: Plane, points: np.ndarray) -> Grid:
    """Equal squares whose middles are in the polygons, and at sea unless they were fished."""
    outline = []
    for ring in (ring for area in space.region for ring in area.polygon.rings):
        closed = np.vstack([ring, ring[:1]])
        if plane.centre:  # an edge that is straight in degrees bulges on the plane
            closed[:, 0] = np.unwrap(closed[:, 0], period=360)
        steps = np.linspace(0, len(ring), max(400, len(closed)))
        outline.append(plane.points(*(np.interp(steps, np.arange(len(closed)), values) for values in closed.T)))
    low, high = np.vstack(outline).min(axis=0), np.vstack(outline).max(axis=0)
    side = np.sqrt(space.cell_area) if space.cell_area else round_length(max(np.hypot(*(high - low)) / 100, 1e-6))
    if (squares := np.prod((high - low) / side)) > 20 * MOST_CELLS:
        raise _too_many_cells(squares)
    across, up = (np.arange(np.floor(a / side), np.ceil(b / side)) + 0.5 for a, b in zip(low, high, strict=True))
    middles = side * np.column_stack([across.repeat(len(up)), np.tile(up, len(across))])
    middles = middles[_which_area(space.region, plane, middles) >= 0]
    if plane.centre and len(middles) and on_land(*plane.positions(points[:: 1 + len(points) // 500])).mean() < 0.5:
        fished = KDTree(squares_of(points, side)[0]).query(middles)[0] < side / 2
        middles = middles[fished | ~on_land(*plane.positions(middles))]
    if not len(middles):
        raise InputError("No cell at sea has its middle in the polygon. Draw a larger one, or use smaller cells.")
    grid = _squares("region", middles, side)
    _require_overlap(grid, points, "the polygon")
    return grid


def _within_region(grid: Grid, region: Sequence[Area], plane: Plane) -> Grid:
    inside = _which_area(region, plane, grid.points) >= 0
    if not inside.any():
        raise InputError("No cell of the grid is in the polygon. Draw another, or remove one of the two.")
    return Grid(grid.source, grid.points[inside], grid.area[inside], grid.zone[inside], grid.zones, grid.rows[inside])


def _require_overlap(grid: Grid, points: np.ndarray, name: str) -> None:
    distances = KDTree(squares_of(points, extent_of(points) / 100)[0]).query(grid.points)[0]
    if distances.min() > extent_of(points) / 4:
        raise InputError(
            f"The nearest cell of {name} is {distances.min():,.0f} km from any trip. Check that its positions are in "
            "the same units as the trips', and the same way round."
        )
    if distances.max() > 5 * extent_of(points):
        raise InputError(
            f"Some cells of {name} are {distances.max():,.0f} km from any trip, where the model knows nothing. "
            "Correct their positions, or leave them out."
        )


def complete_numbers(table: Trips, name: str) -> np.ndarray:
    """A column of a grid or mesh file, which may have no blank."""
    values = table.numbers(name)
    blank = np.flatnonzero(~np.isfinite(values))
    if len(blank):
        raise InputError(f"Column “{name}” is blank in {table.locate(blank[0])}. Fill it in, or remove that row.")
    return values


def _position_columns(table: Trips, options: GridFile, roles: Roles) -> list[str]:
    columns = []
    if options.utm_zone:
        roles = roles.changed(x="X", y="Y", position_units="km")
    for chosen, role, usual in zip(
        (options.x, options.y), (roles.x, roles.y), _USUAL_NAMES[roles.position_units], strict=True
    ):
        found = chosen or next((name for name in (role, *usual) if name and table.find(name)), None)
        if found is None:
            raise InputError(
                f"The grid {table.source} has no column “{role}”. Name its positions as they are named in the trips."
            )
        columns.append(found)
    return columns


def _from_file(
    table: Trips, options: GridFile, cell_area: float | None, plane: Plane, roles: Roles
) -> tuple[Grid, list[Notice]]:
    x, y = (complete_numbers(table, name) for name in _position_columns(table, options, roles))
    zone_number = options.utm_zone if plane.centre else None
    if zone_number and in_metres(x, y):
        x, y = x / 1000, y / 1000
    if plane.centre and not zone_number and (np.abs(y).max() > 90 or np.abs(x).max() > 360):
        raise InputError(f"The positions in {table.source} are too large to be degrees, as those of the trips are.")
    rows, notices = np.arange(len(table)), []
    if table.has(roles.year) and len(table.factor(roles.year).present()) > 1:  # repeated for each year, as for sdmTMB
        rows = np.sort(np.unique(np.column_stack([x, y]), axis=0, return_index=True)[1])
        text = f"{table.source} lists its cells for several years. The first row of each cell is used for every year."
        notices.append(Notice(text))
    elif repeats := len(table) - len(np.unique(x + 1j * y)):
        notices.append(Notice(f"{counted(repeats, 'row')} of {table.source} repeat a position. Each adds its area."))
    if options.area:
        area = complete_numbers(table, options.area)[rows]
        if area.min() < 0 or not area.any():
            raise InputError(f"Column “{options.area}” of {table.source} must hold areas, which are not negative.")
    elif cell_area:
        area = np.full(len(rows), cell_area)
    else:
        area = _areas_from_spacing(x[rows], y[rows], Plane() if zone_number else plane, table.source)
    if zone_number:
        x, y = from_utm(x, y, zone_number)
    zone, zones = np.full(len(rows), -1), tuple[str, ...]()
    if options.by:
        factor = table.factor(options.by).take(rows).present()
        zone, zones = factor.codes.astype(int), tuple(factor.labels)
    return Grid("file", plane.points(x[rows], y[rows]), area, zone, zones, rows), notices


def _areas_from_spacing(x: np.ndarray, y: np.ndarray, plane: Plane, name: str) -> np.ndarray:
    """Of cells in rows and columns of degrees, which narrow towards the poles; or else of equal squares."""
    if len(x) < 2:
        raise InputError(f"{name} has only one cell, so its area cannot be worked out. Give the area of a cell.")
    if plane.centre:
        x = wrap(x, middle_longitude(x))
    meridians, parallels = np.unique(x.round(6)), np.unique(y.round(6))
    if min(len(meridians), len(parallels)) > 1 and max(len(meridians), len(parallels)) <= len(x) / 2:
        area = np.full(len(x), np.median(np.diff(meridians)) * np.median(np.diff(parallels)))
        return area * KM_PER_DEGREE**2 * np.cos(np.radians(y)) if plane.centre else area
    points = np.unique(plane.points(x, y), axis=0)
    gaps = KDTree(points).query(points, 2)[0][:, 1]
    if not np.isfinite(gaps).all() or np.mean(np.abs(gaps / np.median(gaps) - 1) < 0.1) < 0.8:
        raise InputError(
            f"The cells of {name} are not evenly spaced, so their areas cannot be worked out. Give the area of a cell, "
            "or a column of areas."
        )
    return np.full(len(x), np.median(gaps) ** 2)
