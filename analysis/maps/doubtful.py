"""Positions that are probably mistakes, and why."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from analysis.maps.coast import on_land
from analysis.maps.projection import KM_PER_DEGREE, Units, on_sphere, wrap

KM_INLAND = 5.0  # nearer the shore than this, the coastline is as likely to be wrong as the position
_LEAST_GAP = 100.0  # km of empty sea before a group of positions counts as apart from the rest
_GAP_IN_SPREADS = 3.0
_AN_OCEAN_AWAY = 2000.0  # km
_SMALL_SHARE = 0.02  # a group apart with more of the trips than this is another fishing ground


class Doubt(IntEnum):
    NONE = 0
    BLANK = 1
    ZERO = 2
    SIGN_LOST = 3
    SWAPPED = 4
    MINUTES = 5
    IMPOSSIBLE = 6
    ON_LAND = 7
    FAR = 8

    @property
    def words(self) -> str:
        """Follows a count of trips: “12 on land”."""
        return _WORDS[self]


_WORDS = {
    Doubt.NONE: "plausible",
    Doubt.BLANK: "with no position",
    Doubt.ZERO: "with a coordinate of 0",
    Doubt.SIGN_LOST: "with the wrong sign",
    Doubt.SWAPPED: "with the coordinates swapped",
    Doubt.MINUTES: "in degrees and minutes",
    Doubt.IMPOSSIBLE: "not on the globe",
    Doubt.ON_LAND: "on land",
    Doubt.FAR: "far from the rest",
}


def find_doubts(x: np.ndarray, y: np.ndarray, units: Units) -> np.ndarray:
    """A `Doubt` for each position. Those with `Doubt.NONE`, which is 0, are fit to map and to model."""
    doubts = np.zeros(len(x), np.int8)
    if units == "degrees":
        doubts[~on_globe(x, y)] = Doubt.IMPOSSIBLE
    doubts[~(np.isfinite(x) & np.isfinite(y))] = Doubt.BLANK
    at_zero = (x == 0) & (y == 0)
    doubts[at_zero] = Doubt.ZERO
    usable = np.flatnonzero(doubts == Doubt.NONE)
    if not len(usable):
        return doubts

    grounds = _Grounds.of(x[usable], y[usable], units)
    if units == "degrees":
        doubts[usable[_well_inland(x[usable], y[usable])]] = Doubt.ON_LAND
    apart, straying = doubts == Doubt.IMPOSSIBLE, np.zeros(len(x), bool)
    apart[usable], straying[usable] = ~grounds.in_main, grounds.share < _SMALL_SHARE

    # A whole fleet may make the same slip, so even a large group is suspect if it is ashore or an ocean away.
    distance = np.zeros(len(x))
    distance[usable] = grounds.distance
    suspects = np.flatnonzero(apart & (straying | (doubts != Doubt.NONE) | (distance > _AN_OCEAN_AWAY)))
    slips = grounds.slips(x[suspects], y[suspects])
    doubts[suspects] = np.where(slips != Doubt.NONE, slips, doubts[suspects])

    # Many small groups together, such as the ports of a long coast, are not strays.
    unexplained = doubts == Doubt.NONE
    if unexplained.any():
        doubts[unexplained & straying & (distance > 1.5 * np.percentile(distance[unexplained], 95))] = Doubt.FAR

    doubts[np.isin(doubts, (Doubt.FAR, Doubt.ON_LAND)) & apart & ((x == 0) | (y == 0))] = Doubt.ZERO
    if units == "km" and at_zero.any() and grounds.holds(np.zeros(1), np.zeros(1))[0]:
        doubts[at_zero] = Doubt.NONE  # a local grid, whose origin is among the positions
    return doubts


def on_globe(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Longitudes may run from -180 to 180, or from 0 to 360 either way."""
    return (np.abs(longitude) <= 360) & (np.abs(latitude) <= 90)


def from_minutes(values: np.ndarray, degree: float) -> np.ndarray:
    """Decimal degrees. `degree` is what one degree is written as: 1 for 34.30, 100 for 3430, 10,000 for 343000."""
    size = np.abs(values) / degree
    whole = np.floor(size + 1e-9)
    minutes = np.round((size - whole) * 100, 7)
    if degree == 10_000:
        minutes = np.floor(minutes) + minutes % 1 * 100 / 60
    return np.where(minutes < 60, np.sign(values) * (whole + minutes / 60), np.nan)


def _well_inland(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Allows for positions rounded to a grid, and for lakes and rivers, which the coastline lacks."""
    ashore = on_land(longitude, latitude, KM_INLAND + rounding_step(longitude, latitude) * KM_PER_DEGREE)
    return ashore if ashore.mean() <= 0.5 else np.zeros(len(ashore), bool)


def rounding_step(longitude: np.ndarray, latitude: np.ndarray) -> float:
    """The side in degrees of the squares to which nearly all positions are rounded, or 0."""
    for step in (5, 1, 1 / 2, 1 / 4, 1 / 6, 1 / 10):
        halves = np.concatenate([longitude, latitude]) / (step / 2)  # a square is named by a corner or by its middle
        if np.mean(np.abs(halves - np.round(halves)) < 0.01) > 0.95:
            return step
    return 0.0


def _points(x: np.ndarray, y: np.ndarray, units: Units) -> np.ndarray:
    return on_sphere(wrap(x), y) if units == "degrees" else np.column_stack([x, y])


@dataclass(frozen=True, eq=False)
class _Grounds:
    """The positions in groups, with a wide stretch of unfished sea between one group and the next."""

    units: Units
    share: np.ndarray  # for each position, its group's share of all
    distance: np.ndarray  # km from the middle of them all
    in_main: np.ndarray  # whether its group is the largest
    main_points: np.ndarray  # one in each small square of the largest group
    gap: float  # km

    @classmethod
    def of(cls, x: np.ndarray, y: np.ndarray, units: Units) -> "_Grounds":
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components
        from scipy.spatial import KDTree

        points = _points(x, y, units)
        centred = points - np.median(points, axis=0)
        distance = np.linalg.norm(centred, axis=1)
        gap = max(_LEAST_GAP, _GAP_IN_SPREADS * float(np.median(distance)))
        squares = np.clip(np.floor(centred / (gap / 8)), -500_000, 500_000)
        keys = squares.astype(np.int64) @ (2 ** (20 * np.arange(points.shape[1], dtype=np.int64)))
        _, first, square = np.unique(keys, return_index=True, return_inverse=True)
        links = KDTree(points[first]).query_pairs(gap, output_type="ndarray")
        graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(len(first), len(first)))
        group = connected_components(graph, directed=False)[1][square]
        sizes = np.bincount(group)
        in_main = group == np.argmax(sizes)
        share = np.where(in_main, 1.0, sizes[group] / len(x))
        return cls(units, share, distance, in_main, points[first[in_main[first]]], gap)

    def holds(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Whether positions are among those of the largest group."""
        from scipy.spatial import KDTree

        valid = on_globe(x, y) if self.units == "degrees" else np.isfinite(x + y)
        distance, _ = KDTree(self.main_points).query(_points(x[valid], y[valid], self.units))
        valid[valid] = distance < self.gap / 3
        return valid

    def slips(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """For each position, the slip of the pen whose mending would put it among the largest group."""
        mended = [
            (Doubt.SIGN_LOST, -x, y),
            (Doubt.SIGN_LOST, x, -y),
            (Doubt.SIGN_LOST, -x, -y),
            (Doubt.SWAPPED, y, x),
        ]
        if self.units == "degrees":
            for degree in (100, 10_000):
                east = np.where(np.abs(x) > 360, from_minutes(x, degree), x)
                north = np.where(np.abs(y) > 90, from_minutes(y, degree), y)
                mended += [(Doubt.MINUTES, east, north), (Doubt.MINUTES, -east, north), (Doubt.MINUTES, east, -north)]
        slips = np.zeros(len(x), np.int8)
        for doubt, mended_x, mended_y in mended:
            slips[(slips == Doubt.NONE) & self.holds(mended_x, mended_y)] = doubt
        return slips
