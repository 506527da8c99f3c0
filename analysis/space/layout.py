"""What is settled before a spatial fit: which positions are used, the plane, the mesh and the grid."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from analysis.basics.wording import counted
from analysis.errors import InputError, Notice, Remedy
from analysis.maps.doubtful import Doubt
from analysis.maps.projection import Projection
from analysis.space.grid import complete_numbers, make_grid
from analysis.space.mesh import covers, extent_of, given_mesh, make_mesh, squares_of
from analysis.space.options import Space
from analysis.space.results import Grid, Layout, Mesh, Plane
from analysis.steps import Step
from analysis.steps.positions import PlausiblePositions, doubts_in_words, positions_of
from analysis.trips.trips import Trips

FEWEST_PLACES = 10
MOST_VERTICES = 1500
MOST_SIZE = 12_000_000  # periods x vertices squared, with which memory grows

WITHOUT_SPACE = Remedy("Leave the spatial model out", "set", ("space", "null"))


@dataclass(frozen=True, eq=False)
class Files:
    """The user's grid and mesh, as they were read."""

    grid: Trips | None = None
    vertices: Trips | None = None
    triangles: Trips | None = None


def make_layout(trips: Trips, steps: Sequence[Step], space: Space, files: Files) -> Layout:
    """`trips` are the modelled ones, and `steps` those that left them."""
    positions = positions_of(trips)
    doubts = np.where(np.isin(positions.doubts, _accepted(steps)), Doubt.NONE, positions.doubts)
    sound = doubts == Doubt.NONE
    x, y = positions.x[sound], positions.y[sound]
    _require_places(np.column_stack([x, y]))
    plane = Plane()
    if positions.units == "degrees":
        centre = Projection.about(x, y)
        plane = Plane((round(centre.longitude, 1), round(centre.latitude, 1)))  # no trip's position can be read from it
    grid, notices = make_grid(space, plane, plane.points(x, y), trips.roles, files.grid)
    periods = len(np.unique(trips.year.codes[trips.positive & sound]))
    if files.vertices and files.triangles:
        mesh = _read_mesh(files.vertices, files.triangles, plane)
        require_modest(len(mesh.vertices), periods, space)
        # The user's mesh says where the model reaches, so a position on it is believed.
        used = np.flatnonzero(np.isin(doubts, (Doubt.NONE, Doubt.ON_LAND, Doubt.FAR)))
        used = used[covers(mesh, plane.points(positions.x[used], positions.y[used]))]
        doubts[used] = Doubt.NONE
        notices += _beyond_mesh(int(np.sum(doubts == Doubt.NONE)) - len(used), len(used), files.vertices.source)
        grid, more = _on_mesh(grid, mesh)
        notices += more
    else:
        used = np.flatnonzero(sound)
        require_modest(min(space.knots, len(np.unique(x + 1j * y))), periods, space)
        mesh = make_mesh(plane.points(x, y), grid.points, space.knots)
        require_modest(len(mesh.vertices), periods, space)
    if doubts.any():
        text = f"The spatial model leaves out {counted(len(doubts.nonzero()[0]), 'trip')}: {doubts_in_words(doubts)}."
        notices.insert(0, Notice(text))
    points = plane.points(positions.x[used], positions.y[used])
    return Layout(plane, used, points, mesh, grid, (*notices, *_far_from_trips(grid, points)))


def _accepted(steps: Sequence[Step]) -> list[Doubt]:
    """The doubts that the user has looked at, and chosen to keep."""
    looked = any(isinstance(step, PlausiblePositions) and step.enabled for step in steps)
    return [Doubt.ON_LAND, Doubt.FAR] if looked else []


def _require_places(points: np.ndarray) -> None:
    places = len(points) and (len(squares_of(points, extent_of(points) / 1000)[0]) if extent_of(points) else 1)
    if places < FEWEST_PLACES:
        raise InputError(
            f"The trips have {counted(places, 'usable position')}, and a spatial model needs {FEWEST_PLACES} different "
            "ones. Check the position columns, or use the area as a factor.",
            WITHOUT_SPACE,
        )


def most_vertices(periods: int, space: Space) -> int:
    """The limit for a series of this length."""
    fields = 1 if space.by_year == "none" else max(periods, 1)
    return min(MOST_VERTICES, int(np.sqrt(MOST_SIZE / fields)))


def require_modest(vertices: int, periods: int, space: Space) -> None:
    most = most_vertices(periods, space)
    if vertices <= most:
        return
    remedies = []
    if not space.mesh:
        knots = max(10, min(space.knots * most * 7 // (10 * vertices), most * 2 // 3) // 10 * 10)
        remedies.append(Remedy(f"Use {knots} knots", "set", ("space.knots", str(knots))))
    if space.by_year != "none" and vertices <= MOST_VERTICES:
        remedies.append(Remedy("Leave out the yearly fields", "set", ("space.by_year", json.dumps("none"))))
    raise InputError(
        f"The mesh has at least {vertices:,} vertices, and with {counted(periods, 'period')} the limit is {most:,}. "
        "Use a coarser mesh, or fewer periods.",
        *remedies,
    )


def _last_columns(table: Trips, count: int) -> np.ndarray:
    """Row numbers may come before them, as R writes a matrix."""
    names = list(table.variables)
    if not count <= len(names) <= count + 1:
        raise InputError(f"{table.source} has {counted(len(names), 'column')}, and as part of a mesh it needs {count}.")
    return np.column_stack([complete_numbers(table, name) for name in names[-count:]])


def _read_mesh(vertices: Trips, triangles: Trips, plane: Plane) -> Mesh:
    return given_mesh(plane.points(*_last_columns(vertices, 2).T), _last_columns(triangles, 3), triangles.source)


def _beyond_mesh(outside: int, inside: int, name: str) -> list[Notice]:
    if outside > inside:
        raise InputError(
            f"Most trips are outside the mesh of {name}. Check that it is in the same units as the trips' positions.",
            Remedy("Have a mesh made", "set", ("space.mesh", "null")),
        )
    return [Notice(f"The spatial model leaves out {counted(outside, 'trip')} outside the mesh.")] if outside else []


def _on_mesh(grid: Grid, mesh: Mesh) -> tuple[Grid, list[Notice]]:
    inside = covers(mesh, grid.points)
    if inside.all():
        return grid, []
    if inside.mean() < 0.5:
        raise InputError(
            "Most cells of the grid are outside the mesh. Use a mesh that covers them.",
            Remedy("Have a mesh made", "set", ("space.mesh", "null")),
        )
    rows = grid.rows[inside] if len(grid.rows) else grid.rows
    kept = Grid(grid.source, grid.points[inside], grid.area[inside], grid.zone[inside], grid.zones, rows)
    return kept, [Notice(f"The totals leave out {counted(np.sum(~inside), 'cell')} outside the mesh.")]


def _far_from_trips(grid: Grid, points: np.ndarray) -> list[Notice]:
    if grid.source == "fished":
        return []
    reach = extent_of(points) / 10
    far = KDTree(squares_of(points, reach / 10)[0]).query(grid.points)[0] > reach
    share = grid.area[far].sum() / grid.area.sum()
    if share < 0.1:
        return []
    text = (
        f"{share:.0%} of the area that the index is summed over is more than {reach:,.3g} km from any trip. The model "
        "can only assume that it is like the rest."
    )
    return [Notice(text)]
