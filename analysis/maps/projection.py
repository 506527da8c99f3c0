"""Degrees to km about the middle of the data, and back."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Units = Literal["degrees", "km"]

EARTH_RADIUS = 6371.0072  # km, of the sphere that has the Earth's area
KM_PER_DEGREE = EARTH_RADIUS * np.pi / 180
MOST_KM = 20_000  # no grid reaches further from its origin, so larger coordinates are in metres


def wrap(longitude: np.ndarray, middle: float = 0.0) -> np.ndarray:
    """The same meridians, written within 180° of `middle`. Those already so are returned to the last digit."""
    return longitude - 360 * np.floor((longitude - middle + 180) / 360)


def middle_longitude(longitude: np.ndarray) -> float:
    """The middle of the shortest stretch of longitude that holds them all, which may cross the date line."""
    meridians = np.unique(wrap(longitude[np.isfinite(longitude)]))
    gaps = np.diff(meridians, append=meridians[0] + 360)
    widest = int(np.argmax(gaps))
    return float(wrap(meridians[widest] + gaps[widest] / 2 + 180))


def on_sphere(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Points x 3, in km from the Earth's centre. Straight lines between them serve as distances anywhere."""
    east, north = np.radians(longitude), np.radians(latitude)
    return EARTH_RADIUS * np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


@dataclass(frozen=True)
class Projection:
    """Lambert's azimuthal equal-area projection (Snyder 1987, chapter 24), with 0, 0 at the centre.

    Areas are true everywhere, so that totals are. Distances are within 1% up to 1,800 km from the centre.
    """

    longitude: float
    latitude: float

    @classmethod
    def about(cls, longitude: np.ndarray, latitude: np.ndarray) -> "Projection":
        """Centred on the middle of the positions' range. Leave doubtful positions out first."""
        return cls(middle_longitude(longitude), float(np.nanmin(latitude) + np.nanmax(latitude)) / 2)

    def to_km(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """East and north of the centre."""
        east, north, centre = np.radians(longitude - self.longitude), np.radians(latitude), np.radians(self.latitude)
        cos_distance = np.sin(centre) * np.sin(north) + np.cos(centre) * np.cos(north) * np.cos(east)
        scale = EARTH_RADIUS * np.sqrt(2 / np.maximum(1 + cos_distance, 1e-12))
        x = scale * np.cos(north) * np.sin(east)
        y = scale * (np.cos(centre) * np.sin(north) - np.sin(centre) * np.cos(north) * np.cos(east))
        return x, y

    def to_degrees(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Longitude and latitude. Longitudes stay within 180° of the centre's, so they may pass 180."""
        centre = np.radians(self.latitude)
        radius = np.maximum(np.hypot(x, y), 1e-12)
        angle = 2 * np.arcsin(np.minimum(radius / (2 * EARTH_RADIUS), 1))
        sin_north = np.cos(angle) * np.sin(centre) + y * np.sin(angle) * np.cos(centre) / radius
        east = np.arctan2(
            x * np.sin(angle), radius * np.cos(centre) * np.cos(angle) - y * np.sin(centre) * np.sin(angle)
        )
        return self.longitude + np.degrees(east), np.degrees(np.arcsin(np.clip(sin_north, -1, 1)))
