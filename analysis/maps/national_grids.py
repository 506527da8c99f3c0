"""Longitude and latitude from the projected grids in which agencies keep their polygons and positions.

The formulas are those of Snyder (1987), with Krüger's series for the transverse Mercator. Datums are not shifted,
which for an old one such as NAD27 leaves an error of up to a few hundred metres.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.maps.projection import EARTH_RADIUS, MOST_KM, Projection, middle_longitude, on_sphere

Pair = tuple[np.ndarray, np.ndarray]
_NUMBER = r"\s*,\s*([-+.\deE]+)"


@dataclass(frozen=True)
class NationalGrid:
    """Angles are in degrees, and the false origin is in the grid's own unit."""

    method: str  # a key of _METHODS
    meridian: float
    latitude: float = 0.0  # of the origin
    parallels: tuple[float, ...] = ()
    scale: float = 1.0
    false_east: float = 0.0
    false_north: float = 0.0
    metres_per_unit: float = 1.0
    radius: float = 6_378_137.0  # metres, at the equator
    flattening: float = 1 / 298.257223563

    @classmethod
    def utm(cls, zone: int) -> "NationalGrid":
        """In metres. A negative zone is a southern one."""
        false_north = 1e7 if zone < 0 else 0.0
        return cls("transverse_mercator", 6 * abs(zone) - 183, scale=0.9996, false_east=5e5, false_north=false_north)

    def to_degrees(self, x: np.ndarray, y: np.ndarray) -> Pair:
        """Longitudes stay near the grid's meridian, so they may pass 180."""
        radii_per_unit = self.metres_per_unit / (self.radius * self.scale)
        across, up = (x - self.false_east) * radii_per_unit, (y - self.false_north) * radii_per_unit
        with np.errstate(all="ignore"):  # a wild position gives NaN, or a place that is then doubted
            east, north = _METHODS[self.method](self, across, up)
        return self.meridian + np.degrees(east), np.degrees(north)

    @property
    def eccentricity(self) -> float:
        """Never quite 0, so that one formula serves for a sphere too."""
        return max(float(np.sqrt(self.flattening * (2 - self.flattening))), 1e-8)

    def parallel_radius(self, latitude: np.ndarray) -> np.ndarray:
        """Snyder's m. Latitudes are in radians from here on."""
        return np.cos(latitude) / np.sqrt(1 - (self.eccentricity * np.sin(latitude)) ** 2)

    def isometric(self, latitude: np.ndarray) -> np.ndarray:
        """The northing on a Mercator map."""
        return np.arcsinh(np.tan(latitude)) - self.eccentricity * np.arctanh(self.eccentricity * np.sin(latitude))

    def from_isometric(self, isometric: np.ndarray) -> np.ndarray:
        """By iteration, which gains two digits at each step."""
        sine = np.tanh(isometric)
        for _ in range(6):
            sine = np.tanh(isometric + self.eccentricity * np.arctanh(self.eccentricity * sine))
        return np.arcsin(sine)

    def area_below(self, latitude: np.ndarray | float) -> np.ndarray:
        """Snyder's q: in proportion to the area between the equator and a latitude."""
        e, sine = self.eccentricity, np.sin(latitude)
        return (1 - e**2) * (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e)

    def from_authalic(self, authalic: np.ndarray) -> np.ndarray:
        """From the latitude on the sphere of equal area."""
        squared = self.eccentricity**2
        first, second = squared / 3 + 31 * squared**2 / 180, 23 * squared**2 / 360
        return authalic + first * np.sin(2 * authalic) + second * np.sin(4 * authalic)


def _mercator(grid: NationalGrid, x: np.ndarray, y: np.ndarray) -> Pair:
    true_scale = grid.parallel_radius(np.radians(grid.parallels or (0.0,)))[0]
    return x / true_scale, grid.from_isometric(y / true_scale)


def _transverse_mercator(grid: NationalGrid, x: np.ndarray, y: np.ndarray) -> Pair:
    n = grid.flattening / (2 - grid.flattening)
    forward = (n / 2 - 2 * n**2 / 3 + 5 * n**3 / 16, 13 * n**2 / 48 - 3 * n**3 / 5, 61 * n**3 / 240)
    back = (n / 2 - 2 * n**2 / 3 + 37 * n**3 / 96, n**2 / 48 + n**3 / 15, 17 * n**3 / 480)
    origin = np.arctan(np.sinh(grid.isometric(np.radians(grid.latitude))))
    origin += sum(term * np.sin(2 * order * origin) for order, term in enumerate(forward, 1))
    place = origin + (y + 1j * x) * (1 + n) / (1 + n**2 / 4)
    place -= sum(term * np.sin(2 * order * place) for order, term in enumerate(back, 1))
    isometric = np.arctanh(np.sin(place.real) / np.cosh(place.imag))
    return np.arctan2(np.sinh(place.imag), np.cos(place.real)), grid.from_isometric(isometric)


def _from_apex(x: np.ndarray, y: np.ndarray, to_origin: float, cone: float) -> Pair:
    """On a cone laid flat: the longitude from the meridian, and the distance from the apex, with the cone's sign."""
    sign = np.sign(cone)
    return np.arctan2(sign * x, sign * (to_origin - y)) / cone, sign * np.hypot(x, to_origin - y)


def _conformal_conic(grid: NationalGrid, x: np.ndarray, y: np.ndarray) -> Pair:
    parallels = np.radians(grid.parallels or (grid.latitude,))
    radii, isometric = grid.parallel_radius(parallels), grid.isometric(parallels)
    cone = np.log(radii[0] / radii[-1]) / (isometric[-1] - isometric[0]) if np.ptp(parallels) else np.sin(parallels[0])
    to_origin = radii[0] / cone * np.exp(-cone * (grid.isometric(np.radians(grid.latitude)) - isometric[0]))
    east, distance = _from_apex(x, y, to_origin, cone)
    return east, grid.from_isometric(isometric[0] - np.log(distance * cone / radii[0]) / cone)


def _albers(grid: NationalGrid, x: np.ndarray, y: np.ndarray) -> Pair:
    parallels = np.radians(grid.parallels or (grid.latitude,))
    radii, areas = grid.parallel_radius(parallels), grid.area_below(parallels)
    cone = (radii[0] ** 2 - radii[-1] ** 2) / (areas[-1] - areas[0]) if np.ptp(parallels) else np.sin(parallels[0])
    constant = radii[0] ** 2 + cone * areas[0]
    to_origin = np.sqrt(constant - cone * grid.area_below(np.radians(grid.latitude))) / cone
    east, distance = _from_apex(x, y, to_origin, cone)
    area = (constant - (distance * cone) ** 2) / cone
    return east, grid.from_authalic(np.arcsin(area / grid.area_below(np.pi / 2)))


def _azimuthal(grid: NationalGrid, x: np.ndarray, y: np.ndarray) -> Pair:
    whole, centre = grid.area_below(np.pi / 2), np.radians(grid.latitude)
    sphere, authalic = np.sqrt(whole / 2), np.arcsin(grid.area_below(centre) / whole)
    stretch = 1.0 if abs(grid.latitude) == 90 else grid.parallel_radius(centre) / (sphere * np.cos(authalic))
    km = EARTH_RADIUS / sphere
    east, north = Projection(0, float(np.degrees(authalic))).to_degrees(km * x / stretch, km * y * stretch)
    return np.radians(east), grid.from_authalic(np.radians(north))


_METHODS: dict[str, Callable[[NationalGrid, np.ndarray, np.ndarray], Pair]] = {
    "transverse_mercator": _transverse_mercator,
    "gauss_kruger": _transverse_mercator,
    "mercator": _mercator,
    "mercator_auxiliary_sphere": _mercator,
    "lambert_conformal_conic": _conformal_conic,
    "albers": _albers,
    "albers_conic_equal_area": _albers,
    "lambert_azimuthal_equal_area": _azimuthal,
}


def in_metres(x: np.ndarray, y: np.ndarray) -> bool:
    """Whether most coordinates on a grid are too large to be km."""
    return bool(np.mean(np.fmax(np.abs(x), np.abs(y)) > MOST_KM) > 0.5)


def from_utm(x: np.ndarray, y: np.ndarray, zone: int) -> Pair:
    """Degrees, from metres or km. A negative zone is a southern one."""
    metres = 1 if in_metres(x, y) else 1000
    return NationalGrid.utm(zone).to_degrees(metres * x, metres * y)


def likely_utm_zone(x: np.ndarray, y: np.ndarray, longitude: np.ndarray, latitude: np.ndarray) -> int | None:
    """The zone that lays the cells of a grid over most of the positions that were fished, if any does."""
    from scipy.spatial import KDTree

    known = np.isfinite(x + y)
    own = int((middle_longitude(longitude) + 180) // 6)
    every = 1 + len(longitude) // 1000
    fished = on_sphere(longitude[::every], latitude[::every])
    misses = {}
    for zone in (hemisphere * ((own + step) % 60 + 1) for step in (-1, 0, 1) for hemisphere in (1, -1)):
        cells = on_sphere(*from_utm(x[known], y[known], zone))
        if len(cells) > 1 and np.isfinite(cells).all():
            tree = KDTree(cells)
            spacing = np.median(tree.query(cells[:1000], 2)[0][:, 1])
            if (miss := np.median(tree.query(fished)[0])) <= spacing:
                misses[zone] = miss
    return min(misses, key=lambda zone: misses[zone], default=None)


def metres_per_unit(prj: str) -> float | None:
    """From the text of a shapefile's .prj; None unless that describes a projected grid."""
    units = re.findall(rf'UNIT\["[^"]*"{_NUMBER}', prj, re.IGNORECASE)
    return float(units[-1]) if prj.lstrip().upper().startswith("PROJCS") and units else None


def grid_of(prj: str) -> NationalGrid | None:
    """From the text of a shapefile's .prj; None for a projection that is not known here."""
    named = re.search(r'PROJECTION\["([^"]*?)(?:_[12]SP)?"', prj, re.IGNORECASE)
    spheroid = re.search(rf'SPHEROID\["[^"]*"{_NUMBER}{_NUMBER}', prj, re.IGNORECASE)
    unit, from_greenwich = metres_per_unit(prj), re.search(r'PRIMEM\["Greenwich"', prj, re.IGNORECASE)
    if not (named and spheroid and unit and from_greenwich) or named[1].lower() not in _METHODS:
        return None
    given = {name.lower(): float(value) for name, value in re.findall(rf'PARAMETER\["([^"]*)"{_NUMBER}', prj)}
    on_a_sphere = re.search(r"(?i)auxiliary_sphere|pseudo.mercator", prj) or not float(spheroid[2])
    return NationalGrid(
        named[1].lower(),
        given.get("central_meridian", given.get("longitude_of_center", 0.0)),
        given.get("latitude_of_origin", given.get("latitude_of_center", 0.0)),
        tuple(given[name] for name in ("standard_parallel_1", "standard_parallel_2") if name in given),
        given.get("scale_factor", 1.0),
        given.get("false_easting", 0.0),
        given.get("false_northing", 0.0),
        unit,
        float(spheroid[1]),
        0.0 if on_a_sphere else 1 / float(spheroid[2]),
    )
