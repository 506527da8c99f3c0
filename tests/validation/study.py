"""Bias and coverage over simulated fisheries with known abundance. Prints the tables of docs/validation.md.

python tests/validation/study.py [FISHERIES_PER_CELL [REPLICATES]]
"""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["CPUE_THREADS"] = "1"
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from collections import defaultdict

import numpy as np
import pandas as pd
from scipy.special import expit

from analysis.errors import InputError
from analysis.index.lo import delta_years
from analysis.index.series import lognormal_limits
from tests.support import draw_catch, index_run, model_of

YEARS, VESSELS, TRIPS = 8, 24, 1200
SCENARIOS = ("Steady", "Turnover", "Shifting effort", "Both, with vessel-years")
FAMILIES = {"negbin": "Negative binomial", "delta_lognormal": "Delta-lognormal"}
TERMS = ("area", "vessel")


def simulate(random, scenario, family):
    """The trips, and each year's true catch rate: that of the average vessel in the average area."""
    turnover, shift, swings = scenario in SCENARIOS[1::2], scenario in SCENARIOS[2:], scenario == SCENARIOS[3]
    stock = np.cumsum(random.normal(-0.05, 0.15, YEARS))
    stock -= stock.mean()
    year = np.repeat(np.arange(YEARS), TRIPS // YEARS)
    late = year / (YEARS - 1)
    skill = random.normal(0, 0.3, VESSELS)
    if turnover:  # half of the vessels fish in any year, and newcomers are better
        skill += np.linspace(-0.4, 0.4, VESSELS)
        vessel = np.round(late * VESSELS / 2).astype(int) + random.integers(VESSELS // 2, size=TRIPS)
    else:
        vessel = random.integers(VESSELS, size=TRIPS)
    area = random.binomial(2, 0.25 + 0.5 * late if shift else 0.5, TRIPS)
    swing = random.normal(0, 0.3 * swings, (YEARS, VESSELS))[year, vessel]
    level = stock[year] + 0.4 * (area - 1) + (skill - skill.mean())[vessel] + swing
    effort = random.choice([1.0, 2.0], TRIPS)
    catch = draw_catch(random, family, effort * np.exp(level), 0.2 + level)
    trips = pd.DataFrame({"year": 2001 + year, "area": area, "vessel": vessel, "effort": effort, "catch": catch})
    return trips, np.exp(stock) * (1 if family == "negbin" else expit(0.2 + stock) * np.exp(0.7**2 / 2))


def trend_error(index, truth):
    """How far the change from the first year to the last is out, on the log scale."""
    return np.polyfit(np.linspace(0, 1, YEARS), np.log(index / truth), 1)[0]


def covered(lower, upper, truth):
    return np.mean((lower <= truth) & (truth <= upper))


def measure(trips, family, unscaled, replicates):
    """Yields the table, the row and this fishery's value."""
    truth, name = unscaled / unscaled.mean(), FAMILIES[family]
    run = index_run(trips, model_of(family, TERMS), uncertainty={"replicates": replicates})
    index = run.analytic()
    no_vessel = index_run(trips, model_of(family, ["area"])).analytic()
    for label, values in (("nominal", index.nominal), ("area", no_vessel.index), ("area + vessel", index.index)):
        yield "trend", f"{name}: {label}", trend_error(values, truth)
        yield "error", f"{name}: {label}", np.mean(np.abs(values / truth - 1))

    def coverage(label, found):
        return "coverage", label, covered(found.lower, found.upper, truth)

    if family == "negbin":
        yield coverage("Poisson: delta method", index_run(trips, model_of("poisson", TERMS)).analytic())
        method = "delta method"
    else:
        limits = lognormal_limits(delta_years(run.fit(), "independent", index.ok)[0], index.cv, 1.96)
        yield "coverage", f"{name}: Lo, on the unscaled index", covered(*limits, unscaled)
        method = "Lo, on the scaled index"
    yield coverage(f"{name}: {method}", index)
    yield coverage(f"{name}: {method}, no vessel term", no_vessel)
    mixed = index_run(trips, model_of(family, TERMS, ["year:vessel"])).analytic()
    yield coverage(f"{name}: {method}, random year:vessel", mixed)
    for unit in ("trip", "vessel"):
        # Plotting positions k / (n + 1) keep the level at 95% with few replicates, where the usual ones would not.
        limits = np.nanpercentile(run.replicates(unit).good, [2.5, 97.5], axis=0, method="weibull")
        yield "coverage", f"{name}: bootstrap by {unit}", covered(*limits, truth)


def study(fisheries, replicates):
    """Each table's values by row and scenario, and how many fisheries could not be analysed."""
    tables, failed = defaultdict(lambda: defaultdict(lambda: defaultdict(list))), 0
    for kind, family in enumerate(FAMILIES):
        for place, scenario in enumerate(SCENARIOS):
            for number in range(fisheries):
                trips, truth = simulate(np.random.default_rng([kind, place, number]), scenario, family)
                try:
                    for table, row, value in list(measure(trips, family, truth, replicates)):
                        tables[table][row][scenario].append(value)
                except InputError:
                    failed += 1
    return tables, failed


def show(title, rows, cell):
    print(f"\n| {title} | {' | '.join(SCENARIOS)} |\n|---|{'--:|' * len(SCENARIOS)}")
    for row, values in rows.items():
        print(f"| {row} | {' | '.join(cell(np.array(values[scenario])) for scenario in SCENARIOS)} |")
    errors = [np.std(values) / np.sqrt(len(values)) for row in rows.values() for values in row.values()]
    print(f"\nSimulation error, in points: median {100 * np.median(errors):.1f}, largest {100 * max(errors):.1f}")


def main(fisheries=65, replicates=39):
    tables, failed = study(fisheries, replicates)
    print(f"{fisheries * len(SCENARIOS) * len(FAMILIES)} fisheries, {failed} failed; {replicates} replicates")
    show("Bias of the first-to-last change", tables["trend"], lambda values: f"{np.expm1(values.mean()):+.0%}")
    show("Mean absolute error of a year", tables["error"], lambda values: f"{values.mean():.0%}")
    show("Coverage of 95% limits", tables["coverage"], lambda values: f"{values.mean():.0%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
