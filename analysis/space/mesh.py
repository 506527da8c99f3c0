"""The triangle mesh that fields live on: making one, checking one that is given, and placing points on it.

A mesh has k-means knots among the trips, a close ring round them, and a far ring. Without the rings a field's variance
would be inflated at the edge of the fishing grounds.
"""

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from analysis.errors import InputError
from analysis.space.results import Mesh

_LLOYD_STEPS = 12
_RING_DIRECTIONS = 24


def extent_of(points: np.ndarray) -> float:
    """The diagonal of the box round the points."""
    return float(np.hypot(*np.ptp(points, axis=0)))


def squares_of(points: np.ndarray, side: float) -> tuple[np.ndarray, np.ndarray]:
    """The middles of the squares of a lattice that hold a point, and how many each holds."""
    steps = np.floor(points / side).astype(np.int64)
    low = steps.min(axis=0)
    height = steps[:, 1].max() - low[1] + 1
    keys, counts = np.unique((steps - low) @ np.array([height, 1]), return_counts=True)
    return (np.column_stack(np.divmod(keys, height)) + low + 0.5) * side, counts


def round_length(length: float) -> float:
    """The largest round number that is no more than this."""
    power = 10 ** np.floor(np.log10(length * (1 + 1e-9)))
    return float(max(step * power for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8) if step * power <= length * (1 + 1e-9)))


def make_mesh(points: np.ndarray, cells: np.ndarray, knots: int) -> Mesh:
    """A mesh that covers the trips' `points` and the grid's `cells`. It does not depend on the order of either."""
    places, counts = _places(points, 25 * knots)
    centres = _k_means(places, np.sqrt(counts), knots)
    spacing = max(float(np.median(KDTree(centres).query(centres, 2)[0][:, 1])), extent_of(points) / (4 * knots))
    # Cells well beyond the trips get a few vertices of their own.
    beyond = cells[KDTree(places).query(cells)[0] > 2 * spacing]
    covered = np.vstack([places, beyond])
    extent = extent_of(covered)
    filling = _thinned(beyond, max(2 * spacing, extent / np.sqrt(2 * knots)), centres)
    inner = np.vstack([centres, filling])
    near = _thinned(_ring(places, spacing), 1.8 * spacing, inner, 0.7 * spacing)
    reach = max(4 * spacing, extent / 7)
    far = _thinned(_ring(covered, reach), reach, np.vstack([inner, near]), reach / 2)
    # Rounded to a lattice that is offset from round numbers, so that no vertex gives away a trip's position.
    step = round_length(spacing / 8)
    vertices = np.unique((np.floor(np.vstack([inner, near, far]) / step) + 0.437) * step, axis=0)
    return _without_slivers(vertices, Delaunay(vertices - vertices.mean(axis=0)).simplices)


def _places(points: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
    """The points, gathered on the finest lattice that leaves no more than `most` squares."""
    side = round_length(extent_of(points) / 1000)
    while True:
        places, counts = squares_of(points, side)
        if len(places) <= most:
            return places, counts
        side *= max(1.3, np.sqrt(len(places) / most))


def _k_means(places: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """Lloyd's algorithm, from places taken in turn for being the heaviest far from those taken already."""
    if len(places) <= count:
        return places
    chosen = [int(np.argmax(weights))]
    x, y = places.T.copy()
    squares = np.full(len(places), np.inf)
    while len(chosen) < count:
        np.minimum(squares, (x - x[chosen[-1]]) ** 2 + (y - y[chosen[-1]]) ** 2, out=squares)
        chosen.append(int(np.argmax(squares * np.sqrt(weights))))
    centres = places[chosen]
    for _ in range(_LLOYD_STEPS):
        nearest = KDTree(centres).query(places)[1]
        mass, along, up = (np.bincount(nearest, weights * values) for values in (1, x, y))
        centres = np.column_stack([along, up])[mass > 0] / mass[mass > 0, None]
    return centres


def _ring(places: np.ndarray, distance: float) -> np.ndarray:
    """Points at about `distance` from the nearest place, so that the ring follows bays and goes round each ground."""
    rough = squares_of(places, distance / 2)[0]
    angles = np.arange(_RING_DIRECTIONS) * 2 * np.pi / _RING_DIRECTIONS
    around = (rough[:, None] + distance * np.column_stack([np.cos(angles), np.sin(angles)])).reshape(-1, 2)
    return around[np.isinf(KDTree(rough).query(around, distance_upper_bound=0.99 * distance)[0])]


def _thinned(candidates: np.ndarray, gap: float, taken: np.ndarray, clear: float | None = None) -> np.ndarray:
    """Some of the candidates, at least `gap` from each other and `clear` (or else `gap`) from those taken."""
    left = candidates[KDTree(taken).query(candidates)[0] >= (clear or gap)]
    left, kept = left[np.lexsort(left.T)], []
    while len(left):
        kept.append(left[0])
        left = left[np.hypot(*(left - left[0]).T) >= gap]
    return np.reshape(kept, (-1, 2))


def _areas_and_longest_edges(vertices: np.ndarray, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    edges = vertices[triangles] - vertices[np.roll(triangles, 1, axis=1)]
    areas = np.abs(edges[:, 0, 0] * edges[:, 1, 1] - edges[:, 0, 1] * edges[:, 1, 0]) / 2
    return areas, np.linalg.norm(edges, axis=2).max(axis=1)


def _without_slivers(vertices: np.ndarray, triangles: np.ndarray, thinnest: float = 0.02) -> Mesh:
    """Drop triangles whose height is a tiny share of their length, as along a straight edge; then unused vertices."""
    areas, longest = _areas_and_longest_edges(vertices, triangles)
    flat = 2 * areas <= thinnest * longest**2
    if thinnest > 1e-6:  # a thin triangle inside the mesh must stay, or it would leave a hole
        flat = (2 * areas <= 1e-9 * longest**2) | (flat & _on_the_edge(triangles))
    used, renumbered = np.unique(triangles[~flat], return_inverse=True)
    return Mesh(vertices[used], renumbered.reshape(-1, 3).astype(np.int64))


def _on_the_edge(triangles: np.ndarray) -> np.ndarray:
    """Which triangles have a side that no other shares."""
    following = np.roll(triangles, 1, axis=1).astype(np.int64)
    sides = np.minimum(triangles, following) * (triangles.max() + 1) + np.maximum(triangles, following)
    _, which, counts = np.unique(sides, return_inverse=True, return_counts=True)
    return (counts[which.reshape(-1, 3)] == 1).any(axis=1)


def given_mesh(vertices: np.ndarray, triangles: np.ndarray, name: str) -> Mesh:
    """`triangles` numbers the vertices from 0, or from 1 as R does. `name` is its file's."""
    first = 1 if triangles.min() >= 1 and triangles.max() == len(vertices) else 0
    wrong = (triangles != np.round(triangles)) | (triangles < first) | (triangles >= len(vertices) + first)
    if wrong.any():
        raise InputError(
            f"Triangle {np.flatnonzero(wrong.any(axis=1))[0] + 1} of {name} has the vertex {triangles[wrong][0]:g}, "
            f"but there are {len(vertices):,} vertices. Check that the two files belong to the same mesh."
        )
    distinct = np.unique(np.sort(triangles.astype(np.int64) - first, axis=1), axis=0)
    mesh = _without_slivers(vertices, distinct, 1e-9)
    if not len(mesh.triangles):
        raise InputError(f"No triangle of {name} has an area. Check that the two files belong to the same mesh.")
    return mesh


def edge_length(mesh: Mesh, weights: sparse.csr_array) -> float:
    """The usual length of a triangle's side where some points lie, given their `barycentric` weights."""
    corners = mesh.vertices[weights.indices.reshape(-1, 3)[:: 1 + weights.shape[0] // 5000]]
    return float(np.median(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)))


def barycentric(mesh: Mesh, points: np.ndarray) -> sparse.csr_array:
    """Points x vertices: the weights of the three corners of each point's triangle, which are 0 outside the mesh."""
    corners = mesh.vertices[mesh.triangles]
    origin = corners[:, 2]
    to_shares = np.linalg.inv((corners[:, :2] - origin[:, None]).transpose(0, 2, 1))
    triangle, weights = np.zeros(len(points), int), np.zeros((len(points), 3))
    waiting = np.arange(len(points))
    # Most points lie in one of the triangles with the nearest middles. Only the rest are tried against them all.
    middles = KDTree(corners.mean(axis=1))
    for tried in (1, 4, 16, len(corners)):
        for rows in np.array_split(waiting, 1 + len(waiting) * tried // 500_000):
            candidates = middles.query(points[rows], np.arange(min(tried, len(corners))) + 1)[1]
            shares = np.einsum("pcij,pcj->pci", to_shares[candidates], points[rows, None] - origin[candidates])
            shares = np.concatenate([shares, 1 - shares.sum(axis=2, keepdims=True)], axis=2)
            best = shares.min(axis=2).argmax(axis=1)
            shares, candidates = shares[np.arange(len(rows)), best], candidates[np.arange(len(rows)), best]
            inside = shares.min(axis=1) > -1e-7
            triangle[rows[inside]], weights[rows[inside]] = candidates[inside], shares[inside]
        waiting = np.flatnonzero(~weights.any(axis=1))
        in_box = (points[waiting] >= mesh.vertices.min(axis=0)) & (points[waiting] <= mesh.vertices.max(axis=0))
        waiting = waiting[in_box.all(axis=1)]
        if not len(waiting):
            break
    entries = weights.ravel(), mesh.triangles[triangle].ravel(), 3 * np.arange(len(points) + 1)
    return sparse.csr_array(entries, shape=(len(points), len(mesh.vertices)))


def covers(mesh: Mesh, points: np.ndarray) -> np.ndarray:
    """Which points lie on the mesh."""
    return barycentric(mesh, points).sum(axis=1) > 0.5
