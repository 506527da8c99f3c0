"""Simulated fisheries with a known index, for each family in each scenario."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from tests.support import model_of

YEARS, TRIPS = 8, 1200
THETA = 1.5


@dataclass(frozen=True)
class Scenario:
    """What is going on, and the terms that a model needs for it."""

    terms: tuple = ("area", "vessel")
    random: tuple = ()
    smooth: tuple = ()
    vessels: int = 24
    turnover: bool = False  # half of the vessels fish in any year
    better_newcomers: bool = False
    shifting: bool = False  # effort moves to the richest area
    swings: float = 0.0  # the SD of vessels' good and bad years
    lengthening: bool = False  # trips grow three times as long
    strays: bool = False  # three trips in a fourth area, with large catches
    diverging: bool = False  # the richest area declines while the poorest recovers
    deepening: bool = False  # fishing moves towards the best depth


SCENARIOS = {
    "Steady": Scenario(),
    "Turnover": Scenario(turnover=True, better_newcomers=True),
    "Shifting effort": Scenario(shifting=True),
    "Vessel-years": Scenario(turnover=True, better_newcomers=True, shifting=True, swings=0.3),
    "Longer trips": Scenario(lengthening=True),
    "Stray trips": Scenario(strays=True),
    "Areas diverge": Scenario(terms=("area", "vessel", "year:area"), diverging=True),
    "Random vessels": Scenario(("area",), ("vessel", "year:area"), vessels=60, turnover=True, diverging=True),
    "Deeper fishing": Scenario(terms=("area", "vessel", "depth"), smooth=("depth",), deepening=True),
}


def right_model(family, scenario):
    """The family with the terms that made the catches. Excess zeros depend on the year and the area alone."""
    model = model_of(family, scenario.terms, scenario.random, smooth=dict.fromkeys(scenario.smooth, "auto"))
    if family in ("zip", "zinb"):
        model |= {"binomial": ("area",), "binomial_random": ()}
    return model


def simulate(random, scenario, family, trips=TRIPS):
    """The trips, and the true index: the mean catch rate that all of them would have had in each year."""
    stock = np.cumsum(random.normal(-0.05, 0.15, YEARS))
    stock -= stock.mean()
    year = np.repeat(np.arange(YEARS), trips // YEARS)
    size, late, vessels = len(year), year / (YEARS - 1), scenario.vessels
    skill = random.normal(0, 0.3, vessels)
    if scenario.better_newcomers:
        skill += np.linspace(-0.4, 0.4, vessels)
    vessel = random.integers(vessels, size=size)
    if scenario.turnover:
        vessel = np.round(late * vessels / 2).astype(int) + vessel // 2
    area = random.binomial(2, 0.25 + 0.5 * late if scenario.shifting else 0.5, size)
    if scenario.strays:
        area[random.choice(size, 3, replace=False)] = 3
    effort = random.choice([1.0, 2.0], size)
    if scenario.lengthening:
        effort = np.round(effort * (0.5 + late), 1)
    depth = np.round(random.normal(40 + 20 * late * scenario.deepening, 15).clip(5, 110))
    richness = np.array([-0.4, 0.0, 0.4, 1.5])[area]
    lasting = richness + skill[vessel]
    if scenario.deepening:
        lasting += 1.2 * np.exp(-(((depth - 65) / 25) ** 2)) - 0.7
    by_area = stock[:, None] + scenario.diverging * np.outer(np.linspace(0.6, -0.6, YEARS), [-1, 0, 1, 0])
    swing = random.normal(0, scenario.swings, (YEARS, vessels))[year, vessel]
    catches = _Catches(family, scenario, effort, richness)
    catch = catches.draw(random, by_area[year, area] + lasting + swing, stock[year])
    nodes, weights = np.polynomial.hermite_e.hermegauss(7)  # the truth averages over good and bad years
    truth = np.zeros(YEARS)
    for each in range(YEARS):
        rates = [catches.rate(by_area[each, area] + lasting + scenario.swings * node, stock[each]) for node in nodes]
        truth[each] = weights @ np.mean(rates, axis=1)
    table = {"year": 2001 + year, "area": np.array(list("ABCD"))[area], "vessel": [f"v{v:02}" for v in vessel]}
    # Beside the depth, two columns that never matter. One drifts over the years.
    gear = np.where(random.random(size) < 0.3 + 0.4 * late, "new", "old")
    table |= {"depth": depth, "wind": random.gamma(4, 3, size).round(1), "gear": gear, "effort": effort, "catch": catch}
    return pd.DataFrame(table), truth / truth.mean()


@dataclass(frozen=True)
class _Catches:
    """`level` is the log of a trip's catch rate, and `stock` the part of it that all trips of a year share."""

    family: str
    scenario: Scenario
    effort: np.ndarray
    richness: np.ndarray

    def presence(self, level, stock):
        if self.family in ("zip", "zinb"):
            return expit(0.7 + stock + self.richness)
        if self.family in ("hurdle", "binomial") or (self.family.startswith("delta") and self.scenario.lengthening):
            return expit(level + np.log(self.effort))
        if self.family.startswith("delta"):
            return expit(0.2 + level)
        return np.ones(len(level))

    def mean_if_present(self, level, stock):
        mu = self.effort * np.exp(level)
        if self.family == "hurdle":
            return 2 * mu / (1 - (1 + 2 * mu / THETA) ** -THETA)
        if self.family.startswith("delta") and self.scenario.lengthening:  # the mean catch stays proportional to effort
            return mu / self.presence(level, stock)
        return 2 * mu if self.family in ("zip", "zinb") else mu

    def rate(self, level, stock):
        if self.family == "binomial":
            return self.presence(level, stock)
        return self.presence(level, stock) * self.mean_if_present(level, stock) / self.effort

    def draw(self, random, level, stock):
        present = random.random(len(level)) < self.presence(level, stock)
        return present * self._amounts(random, level, self.mean_if_present(level, stock))

    def _amounts(self, random, level, mean):
        if self.family in ("poisson", "zip"):
            return random.poisson(mean)
        if self.family in ("negbin", "zinb"):
            return random.poisson(random.gamma(THETA, mean / THETA))
        if self.family == "negbin1":  # the variance is 2.5 times the mean
            return random.poisson(random.gamma(mean / 1.5, 1.5))
        if self.family == "tweedie":  # power 1.5, dispersion 2
            return random.gamma(random.poisson(np.sqrt(mean)), np.sqrt(mean))
        if self.family == "delta_gamma":
            return random.gamma(2, mean / 2)
        if self.family == "hurdle":
            catch = np.zeros(len(mean), int)
            while (again := catch == 0).any():
                mu = 2 * self.effort[again] * np.exp(level[again])
                catch[again] = random.poisson(random.gamma(THETA, mu / THETA))
            return catch
        return mean * random.lognormal(-(0.7**2) / 2, 0.7, len(mean))
