"""Named areas, and which positions lie in them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.maps.projection import Units, wrap

_MOST_PAIRS = 2_000_000  # of edges and points, tested at once


@dataclass(frozen=True, eq=False)
class Polygon:
    """Each ring is corners x 2. A ring inside another is a hole, and one beside it is a further piece."""

    name: str
    rings: tuple[np.ndarray, ...]

    def contains(self, x: np.ndarray, y: np.ndarray, units: Units) -> np.ndarray:
        """A position on a western or southern edge is inside, so that neighbours never share one."""
        inside = np.zeros(len(x), bool)
        for ring in self.rings:
            if units == "degrees":
                ring = continuous(ring)
                inside ^= inside_rings([ring], wrap(x, ring[:, 0].min() + 180), y)
            else:
                inside ^= inside_rings([ring], x, y)
        return inside


def continuous(ring: np.ndarray) -> np.ndarray:
    """A ring in degrees, without the jump from 180 to -180 where it crosses the date line."""
    jumps = np.diff(ring[:, 0], prepend=ring[0, 0])
    crossings = np.where((np.abs(jumps) > 180) & (np.abs(jumps) != 360), np.sign(jumps), 0)  # 360 is a band
    return np.column_stack([ring[:, 0] - 360 * np.cumsum(crossings), ring[:, 1]])


def which_polygon(polygons: Sequence[Polygon], x: np.ndarray, y: np.ndarray, units: Units) -> np.ndarray:
    """For each position the number of the first polygon that holds it, or -1."""
    found = np.full(len(x), -1)
    for number, polygon in enumerate(polygons):
        unplaced = np.flatnonzero(found < 0)
        found[unplaced[polygon.contains(x[unplaced], y[unplaced], units)]] = number
    return found


def inside_rings(rings: Sequence[np.ndarray], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """On a plane: whether a ray to the east crosses the rings an odd number of times. Blanks are outside."""
    if not rings:
        return np.zeros(len(x), bool)
    start = np.concatenate(rings)
    end = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])
    rising = (start[:, 1] < end[:, 1])[:, None]
    low, high = np.where(rising, start, end), np.where(rising, end, start)

    # With the points in order of y, each edge is level with one run of them.
    near = np.flatnonzero((x >= start[:, 0].min()) & (x <= start[:, 0].max()) & np.isfinite(y))
    order = near[np.argsort(y[near])]
    first = np.searchsorted(y[order], low[:, 1])
    sizes = np.searchsorted(y[order], high[:, 1]) - first

    crossings = np.zeros(len(x), int)
    batch = np.cumsum(sizes) // _MOST_PAIRS
    for edges in np.split(np.arange(len(sizes)), np.flatnonzero(np.diff(batch)) + 1):
        edge = np.repeat(edges, sizes[edges])
        place_in_run = np.arange(len(edge)) - np.repeat(np.cumsum(sizes[edges]) - sizes[edges], sizes[edges])
        point = order[first[edge] + place_in_run]
        along = (y[point] - low[edge, 1]) / (high[edge, 1] - low[edge, 1])
        crossed = x[point] < low[edge, 0] + along * (high[edge, 0] - low[edge, 0])
        crossings += np.bincount(point[crossed], minlength=len(x))
    return crossings % 2 == 1


def along_edges(rings: Sequence[np.ndarray], spacing: float) -> np.ndarray:
    """The corners of the rings, with points added so that they are about `spacing` apart at most."""
    start = np.concatenate(rings)
    step = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]) - start
    pieces = np.clip(np.ceil(np.hypot(*step.T) / spacing), 1, 50).astype(int)
    edge = np.repeat(np.arange(len(start)), pieces)
    share = (np.arange(len(edge)) - (np.cumsum(pieces) - pieces)[edge]) / pieces[edge]
    return start[edge] + share[:, None] * step[edge]
