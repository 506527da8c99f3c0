"""Simulated trips for the benchmarks of random terms, smooths and spatial fields."""

import numpy as np
import pandas as pd
from scipy.special import expit


def logbook(trips, vessels, seed=1):
    """Twenty years, with a catch for each family. Depth, month and temperature all bend."""
    random = np.random.default_rng(seed)
    year, vessel, area = (random.integers(size, size=trips) for size in (20, vessels, 5))
    month, effort = random.integers(1, 13, trips), random.integers(1, 7, trips)
    depth, temperature = random.uniform(20, 300, trips).round(), random.normal(15, 3, trips).round(1)
    curves = np.sin(depth / 50) / 2 + 0.4 * np.cos(2 * np.pi * month / 12) - ((temperature - 16) / 6) ** 2
    mu = effort * np.exp(0.5 - 0.04 * year + 0.2 * area + random.normal(0, 0.5, vessels)[vessel])
    columns = {"year": 2001 + year, "vessel": [f"v{v}" for v in vessel], "area": [f"a{a}" for a in area]}
    columns |= {"month": month, "depth": depth, "temperature": temperature, "effort": effort}
    return pd.DataFrame(columns).assign(
        weight=random.gamma(random.poisson(np.sqrt(mu)), np.sqrt(mu)).round(3),  # Tweedie, of power 1.5
        inflated=random.poisson(mu * random.gamma(2, 0.5, trips)) * (random.random(trips) > expit(0.3 * area - 1)),
        count=random.poisson(mu * np.exp(curves) * random.gamma(2, 0.5, trips)),
    )


def _field(random, points, reach):
    """A Matérn field of SD 1, as a sum of random waves."""
    waves = 100
    frequency = random.normal(size=(2, waves)) * np.sqrt(8) / reach / np.sqrt(random.chisquare(2, waves))
    return np.sqrt(2 / waves) * np.cos(points @ frequency + random.uniform(0, 2 * np.pi, waves)).sum(axis=1)


def survey(trips, years, vessels=1, seed=1):
    """Delta-lognormal catches on 212 x 138 km, with lasting and yearly patches about as strong as a cod survey's."""
    random = np.random.default_rng(seed)
    points, year = random.uniform(0, (212, 138), (trips, 2)), np.arange(trips) % years
    vessel = random.integers(vessels, size=trips)
    skill = random.normal(0, 0.3, vessels)[vessel] if vessels > 1 else 0

    def predictor(lasting, yearly, reach):
        eta = lasting * _field(random, points, reach) + random.normal(0, 0.3, years)[year] + skill
        for each in range(years):
            eta[year == each] += yearly * _field(random, points[year == each], reach)
        return eta

    present = random.random(trips) < expit(predictor(2.0, 0.8, 45) - 0.3)
    catch = present * random.lognormal(3 + predictor(0.7, 0.7, 30), 1.2)
    x, y = points.round(3).T
    return pd.DataFrame({"year": 1996 + year, "X": x, "Y": y, "vessel": vessel, "catch": catch.round(3)})


def survey_grid():
    """7,314 cells of 4 km²."""
    x, y = np.meshgrid(np.arange(1, 212, 2), np.arange(1, 138, 2))
    return pd.DataFrame({"X": x.ravel(), "Y": y.ravel()})
