"""A simulated bottom longline fleet off the Carolinas, which gathers on the last good ground as its stock shrinks.

The stock thins everywhere, but faster on poor ground than on good. Skippers learn, and fish where it is densest, so
their catch rate holds up while the stock falls. The coast and the ports are real, and nothing else is.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from analysis.maps.coast import Box, km_from_shore
from analysis.maps.polygons import Polygon
from analysis.maps.projection import KM_PER_DEGREE, Projection

YEARS = np.arange(2009, 2024)
PORTS = {
    "Charleston": (-79.87, 32.75),
    "Georgetown": (-79.19, 33.20),
    "Murrells Inlet": (-79.03, 33.53),
    "Little River": (-78.55, 33.85),
    "Southport": (-78.01, 33.90),
    "Sneads Ferry": (-77.34, 34.53),
    "Morehead City": (-76.68, 34.69),
}
_SHELF = np.array([[-80.1, 32.2], [-79.0, 31.7], [-75.7, 33.9], [-76.3, 34.7], [-78.6, 34.7]])
_CELL = 0.05  # degrees
_TWEEDIE_POWER, _TWEEDIE_DISPERSION = 1.45, 5.0


@dataclass(frozen=True, eq=False)
class Fishery:
    logbook: pd.DataFrame
    ground: pd.DataFrame  # its cells: longitude, latitude and area in km²
    density: np.ndarray  # years x cells: the average vessel's expected kg per thousand hooks

    @property
    def totals(self) -> np.ndarray:
        """By year, density times area over the whole ground."""
        return self.density @ self.ground["area"].to_numpy()

    @property
    def true_index(self) -> np.ndarray:
        """Scaled to a mean of 1."""
        return self.totals / self.totals.mean()


@cache
def _ground() -> pd.DataFrame:
    """The cells of the shelf from 15 to 100 km offshore."""
    box = Box.around(*_SHELF.T)
    across, up = np.arange(box.west, box.east, _CELL), np.arange(box.south, box.north, _CELL)
    longitude, latitude = (each.ravel() + _CELL / 2 for each in np.meshgrid(across, up))
    offshore = km_from_shore(longitude, latitude, 150)
    fished = Polygon("shelf", (_SHELF,)).contains(longitude, latitude, "degrees") & (offshore > 15) & (offshore < 100)
    area = (_CELL * KM_PER_DEGREE) ** 2 * np.cos(np.radians(latitude))
    return pd.DataFrame({"longitude": longitude, "latitude": latitude, "area": area})[fished].reset_index(drop=True)


def _field(random: np.random.Generator, km: np.ndarray, reach: float) -> np.ndarray:
    """A Matérn field of SD 1 at points x 2, with a range of `reach` km, as a sum of random waves."""
    waves = 300
    frequency = random.normal(size=(2, waves)) * np.sqrt(8) / reach / np.sqrt(random.chisquare(2, waves))
    return np.sqrt(2 / waves) * np.cos(km @ frequency + random.uniform(0, 2 * np.pi, waves)).sum(axis=1)


def _tweedie(random: np.random.Generator, mean: np.ndarray) -> np.ndarray:
    """A Poisson number of gamma weights."""
    power, dispersion = _TWEEDIE_POWER, _TWEEDIE_DISPERSION
    schools = random.poisson(mean ** (2 - power) / (dispersion * (2 - power)))
    return random.gamma(schools * (2 - power) / (power - 1), dispersion * (power - 1) * mean ** (power - 1))


def fishery(seed: int = 1, trips_a_year: int = 500, vessels: int = 35) -> Fishery:
    """Each seed gives other fishing grounds, vessels and catches."""
    random = np.random.default_rng(seed)
    ground = _ground()
    longitude, latitude = ground["longitude"].to_numpy(), ground["latitude"].to_numpy()
    projection = Projection.about(longitude, latitude)
    km = np.column_stack(projection.to_km(longitude, latitude))

    habitat = _field(random, km, 130)
    habitat = 0.75 * (habitat - habitat.mean()) / habitat.std()
    elapsed = np.linspace(0, 1, len(YEARS))
    thinning = np.outer(elapsed, 0.65 + 0.2 * (np.quantile(habitat, 0.95) - habitat))
    passing = np.array([0.2 * _field(random, km, 130) for _ in YEARS])
    density = 40 * np.exp(habitat - thinning + passing + random.normal(0, 0.07, (len(YEARS), 1)))

    # Skippers know the lasting grounds, but not a year's passing luck. One trip in five goes looking elsewhere.
    home = np.arange(vessels) % len(PORTS)
    ports = np.column_stack(projection.to_km(*np.array(list(PORTS.values())).T))
    nearness = np.exp(-np.linalg.norm(km - ports[:, None], axis=2) / 250)
    year = np.repeat(np.arange(len(YEARS)), trips_a_year)
    vessel = random.integers(vessels, size=len(year))
    cell = np.zeros(len(year), int)
    for place, keenness in enumerate(2.0 * elapsed):
        for port, near in enumerate(nearness):
            liking = near * np.exp(keenness * habitat)
            sailing = (year == place) & (home[vessel] == port)
            chance = 0.8 * liking / liking.sum() + 0.2 * near / near.sum()
            cell[sailing] = random.choice(len(ground), sailing.sum(), p=chance)

    hooks = np.round(random.uniform(0.6, 2.0, len(year)), 1)
    skill = np.exp(random.normal(0, 0.2, vessels))
    logbook = {
        "year": YEARS[year],
        "vessel": np.array([f"SIM-{number + 501}" for number in range(vessels)])[vessel],
        "port": np.array(list(PORTS))[home[vessel]],
        "longitude": np.round(longitude[cell] + random.uniform(-_CELL / 2, _CELL / 2, len(year)), 4),
        "latitude": np.round(latitude[cell] + random.uniform(-_CELL / 2, _CELL / 2, len(year)), 4),
        "thousand_hooks": hooks,
        "catch_kg": np.round(hooks * _tweedie(random, density[year, cell] * skill[vessel]), 2),
    }
    return Fishery(pd.DataFrame(logbook), ground, density)


def example() -> tuple[pd.DataFrame, np.ndarray]:
    """The bundled example's logbook, and its true index."""
    simulated = fishery()
    return with_slips(simulated.logbook), simulated.true_index


def with_slips(logbook: pd.DataFrame, seed: int = 1) -> pd.DataFrame:
    """With the few miswritten positions that every real logbook has."""
    rows = np.random.default_rng(seed).choice(logbook.index, 24, replace=False)
    logbook = logbook.copy()
    logbook.loc[rows[:8], ["longitude", "latitude"]] = 0.0
    logbook.loc[rows[8:16], "longitude"] *= -1
    logbook.loc[rows[16:], "longitude"] -= 3
    return logbook
