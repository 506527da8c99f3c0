"""Bias and coverage of discard estimates on simulated fisheries whose strata are unevenly observed.

python -m tests.discards.simulation [FISHERIES]
"""

import sys
from itertools import product

import numpy as np
import pandas as pd

from tests.support import run_of

YEARS = np.arange(2001, 2013)
GEARS = {"gillnet": 8.0, "trawl": 2.0, "handline": 0.3}  # discards a day
AREAS = ("north", "centre", "south")
SCENARIOS = ("level", "trend", "good and bad years", "thin", "observers began late", "area never observed")
ESTIMATORS = {
    "mean rate, error of the mean": {"method": "mean_rate", "error": "mean_se"},
    "mean rate, bootstrap": {"method": "mean_rate", "error": "bootstrap", "replicates": 60},
    "mean rate, spread between trips": {"method": "mean_rate", "error": "trip_sd"},
    "ratio of sums": {"method": "ratio_of_sums", "error": "mean_se"},
    "ratio of sums, bootstrap": {"method": "ratio_of_sums", "error": "bootstrap", "replicates": 60},
}


def fishery(scenario, seed):
    """Observer trips, logbook effort, and each year's true discards. A quarter of the strata have no observers."""
    random = np.random.default_rng(seed)
    cells = pd.DataFrame(product(YEARS, GEARS, AREAS), columns=["year", "gear", "area"])
    year, gear = cells.year - YEARS[0], cells.gear.map(list(GEARS).index)
    series = 3 * gear + cells.area.map(AREAS.index)
    log_rate = np.log(cells.gear.map(GEARS)) + random.normal(0, 0.3, 9)[series]
    if scenario in ("trend", "observers began late"):
        log_rate += random.choice([-0.1, 0.1]) * year
    if scenario == "good and bad years":
        log_rate += random.normal(0, 0.3, (len(YEARS), 3))[year, gear] + random.normal(0, 0.15, len(cells))
    cells["rate"] = np.exp(log_rate)
    cells["days"] = np.round(np.array([200, 500, 2000])[gear] * random.lognormal(0, 0.4, len(cells)))
    usual = np.array([3, 2, 2] if scenario == "thin" else [25, 10, 6])[gear]
    trips = random.poisson(usual * random.gamma(3, 1 / 3, len(cells))) * (random.random(len(cells)) > 0.25)
    if scenario == "observers began late":
        trips *= year >= 4
    if scenario == "area never observed":
        trips *= series != 0
    observer = cells.loc[cells.index.repeat(trips)].reset_index(drop=True)
    observer["days"] = random.integers(1, 6, len(observer))
    observer["dead"] = random.poisson(observer.rate * observer.days * random.gamma(1.5, 1 / 1.5, len(observer)))
    return observer, cells, (cells.rate * cells.days).groupby(cells.year).sum().to_numpy()


def estimate(observer, logbook, **options):
    columns = {"year": "year", "effort": "days"}
    return run_of(
        "discards",
        {"o.csv": observer, "l.csv": logbook},
        observer={"files": ["o.csv"], "columns": {**columns, "discards": "dead"}},
        logbook={"files": ["l.csv"], "columns": columns},
        estimate={"by": ["year", "gear", "area"], **options},
    ).discards()


def study(scenario, fisheries, **options):
    """Over the years in which some stratum borrowed. Limits are lognormal, as an assessment takes them."""
    ratios, cvs = [], []
    for seed in range(fisheries):
        observer, logbook, truth = fishery(scenario, seed)
        found = estimate(observer, logbook, **options)
        ratios += list((found.discards / truth)[found.status == "pooled"])
        cvs += list(found.cv[found.status == "pooled"])
    errors, log_errors = np.log(ratios), np.sqrt(np.log1p(np.square(cvs)))
    return {
        "bias": np.mean(ratios) - 1,
        "coverage": np.mean(np.abs(errors) <= 1.96 * log_errors),
        "stated over real error": np.sqrt(np.mean(log_errors**2) / np.mean(errors**2)),
    }


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    for scenario, (name, options) in product(SCENARIOS, ESTIMATORS.items()):
        result = study(scenario, count, **options)
        print(f"{scenario:22}{name:33}", "  ".join(f"{key} {value:.3f}" for key, value in result.items()), flush=True)
