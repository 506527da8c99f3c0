"""Bias and coverage where the fleet follows the fish, with and without fields. Prints the table of docs/space.md.

python -m tests.validation.space [FISHERIES [TRIPS_A_YEAR]]
"""

import sys

import main

if __name__ == "__main__":
    main.prepare_process()

import numpy as np
import pandas as pd

from analysis.examples.fleet import fishery
from analysis.pipeline import space
from tests.support import index_run

MODEL = {"family": "tweedie", "rate_random": ["vessel"]}
ROLES = {"catch": "catch_kg", "effort": "thousand_hooks", "x": "longitude", "y": "latitude"}


def _scores(index, truth):
    """The limits leave out error that all years share, so both series are compared about their geometric means."""
    centred = truth * np.exp(np.log(index.index / truth).mean())
    return {
        "change": np.log(index.index[-3:].mean() / index.index[:3].mean() / (truth[-3:].mean() / truth[:3].mean())),
        "squared_error": np.mean(np.log(index.index / centred) ** 2),
        "coverage": np.mean((index.lower <= centred) & (centred <= index.upper)),
    }


def study(fisheries, trips_a_year=300, knots=80):
    """A row for each fishery and method."""
    rows = []
    for seed in range(1, fisheries + 1):
        simulated = fishery(seed, trips_a_year)
        run = index_run(simulated.logbook, MODEL, ROLES, space={"knots": knots})
        total = np.log(space.spatial(run).total / simulated.totals).mean()
        rows.append({"method": "Without fields", **_scores(run.estimate(), simulated.true_index)})
        rows.append({"method": "Spatial", "total": total, **_scores(run.index(), simulated.true_index)})
    return pd.DataFrame(rows)


def report(rows):
    print("| Index | Bias of the last three years over the first three | Error of a year | Coverage of 95% limits |")
    print("|---|---|---|---|")
    for method, own in rows.groupby("method", sort=False):
        bias = f"{np.expm1(own.change.mean()):+.1%} (SE {own.change.sem():.1%})"
        print(f"| {method} | {bias} | {own.squared_error.mean() ** 0.5:.1%} | {own.coverage.mean():.0%} |")
    print(f"\nTotals over the fished cells: {np.expm1(rows.total.mean()):+.1%} (SE {rows.total.sem():.1%}).")


if __name__ == "__main__":
    report(study(*map(int, sys.argv[1:] or [40])))
