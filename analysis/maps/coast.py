"""The world's land, from Natural Earth. resources/coast/README.md gives the source and the format."""

from dataclasses import dataclass
from functools import cache

import numpy as np

import resources
from analysis.maps.polygons import along_edges, inside_rings
from analysis.maps.projection import KM_PER_DEGREE, middle_longitude, on_sphere, wrap

CREDIT = "Coastline: Natural Earth."
_STEPS_PER_DEGREE = 500


@dataclass(frozen=True)
class Box:
    """In degrees or km. Across the date line `east` passes 180, or `west` passes -180."""

    west: float
    east: float
    south: float
    north: float

    @classmethod
    def around(cls, x: np.ndarray, y: np.ndarray) -> "Box":
        return cls(float(np.nanmin(x)), float(np.nanmax(x)), float(np.nanmin(y)), float(np.nanmax(y)))

    def holds(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Which points are inside it or on its edge."""
        return (x >= self.west) & (x <= self.east) & (y >= self.south) & (y <= self.north)

    def widened(self, across: float, up: float) -> "Box":
        """With a margin on every side."""
        return Box(self.west - across, self.east + across, self.south - up, self.north + up)


@dataclass(frozen=True, eq=False)
class _Land:
    rings: list[np.ndarray]
    lowest: np.ndarray  # rings x 2: the south-western corner of each ring's box
    highest: np.ndarray


@cache
def _world() -> _Land:
    with np.load(resources.path("coast", "land.npz")) as archive:
        corners = np.cumsum(archive["steps"], axis=1).T / _STEPS_PER_DEGREE
        starts = np.cumsum(archive["sizes"]) - archive["sizes"]
    return _Land(
        np.split(corners, starts[1:]), np.minimum.reduceat(corners, starts), np.maximum.reduceat(corners, starts)
    )


def land_in(box: Box) -> list[np.ndarray]:
    """The rings of land that reach into a box of degrees, in its longitudes. Their parts outside it are simplified."""
    world = _world()
    rings = []
    for shift in (-360, 0, 360):
        lowest, highest = (box.west - shift, box.south), (box.east - shift, box.north)
        for number in np.flatnonzero(np.all((world.highest >= lowest) & (world.lowest <= highest), axis=1)):
            ring = _simplified_outside(world.rings[number] + (shift, 0), box)
            if len(ring) >= 3:
                rings.append(ring)
    return rings


def _simplified_outside(ring: np.ndarray, box: Box) -> np.ndarray:
    """Drops each corner that lies, with both its neighbours, in the same one of the eight regions round the box."""
    region = 3 * np.digitize(ring[:, 0], (box.west, box.east)) + np.digitize(ring[:, 1], (box.south, box.north))
    the_box = 4
    return ring[(region == the_box) | (region != np.roll(region, 1)) | (region != np.roll(region, -1))]


def on_land(longitude: np.ndarray, latitude: np.ndarray, km_inland: float = 0.0) -> np.ndarray:
    """Whether each position is on land, and more than `km_inland` from the shore."""
    if not len(longitude):
        return np.zeros(0, bool)
    longitude = wrap(longitude, middle_longitude(longitude))
    ashore = inside_rings(land_in(Box.around(longitude, latitude).widened(0.1, 0.1)), longitude, latitude)
    if km_inland > 0 and ashore.any():
        ashore[ashore] = _km_to_shore(longitude[ashore], latitude[ashore], km_inland) > km_inland
    return ashore


def km_from_shore(longitude: np.ndarray, latitude: np.ndarray, most: float) -> np.ndarray:
    """Positive at sea and negative on land. Infinite beyond `most` km."""
    distance = _km_to_shore(wrap(longitude, middle_longitude(longitude)), latitude, most)
    return np.where(on_land(longitude, latitude), -distance, distance)


def _km_to_shore(longitude: np.ndarray, latitude: np.ndarray, most: float) -> np.ndarray:
    from scipy.spatial import KDTree

    degrees = most / KM_PER_DEGREE
    box = Box.around(longitude, latitude).widened(6 * degrees, degrees)  # wide enough even at 80° north
    rings = land_in(box)
    if not rings:
        return np.full(len(longitude), np.inf)
    shore = along_edges(rings, spacing=degrees / 2)  # a straight beach has few corners
    shore = shore[box.holds(*shore.T)]
    return KDTree(on_sphere(*shore.T)).query(on_sphere(longitude, latitude), distance_upper_bound=most)[0]


def near_shore(longitude: np.ndarray, latitude: np.ndarray) -> bool:
    """Whether a shore passes within two degrees of the middle half of the positions."""
    longitude = wrap(longitude, middle_longitude(longitude))
    box = Box.around(np.percentile(longitude, [25, 75]), np.percentile(latitude, [25, 75])).widened(2, 2)
    return any(box.holds(*ring.T).any() for ring in land_in(box))
