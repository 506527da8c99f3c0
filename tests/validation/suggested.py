"""Build my index against the model with the true terms, over the simulated fisheries of the validation study.

python tests/validation/suggested.py [FISHERIES_PER_CELL [FAMILY ...]]
"""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["CPUE_THREADS"] = "1"
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.pipeline import IndexRun
from analysis.suggest.build import build_index
from analysis.suggest.opening import first_recipe
from tests.support import index_run, source
from tests.validation.fisheries import SCENARIOS, right_model, simulate
from tests.validation.study import covered, log_errors

# The families that make the catches. The proposal is not told which, nor which columns have which role.
TRUE_FAMILIES = ("poisson", "negbin", "zinb", "hurdle", "tweedie", "delta_lognormal", "delta_gamma")


def proposed_run(trips):
    sources = {"trips.csv": source("trips.csv", trips)}
    start = IndexRun(first_recipe(sources), sources)
    return IndexRun(build_index(start), sources, start.cache)


def one_fishery(family, name, number):
    random = np.random.default_rng([77, TRUE_FAMILIES.index(family), list(SCENARIOS).index(name), number])
    trips, truth = simulate(random, SCENARIOS[name], family)
    row = {"family": family, "scenario": name}
    try:
        right = index_run(trips, right_model(family, SCENARIOS[name])).index()
    except InputError:
        return row  # there is nothing to compare with
    try:
        run = proposed_run(trips)
    except InputError:
        return row | {"failed": 1}
    model = run.recipe.model
    return row | {
        "failed": 0,
        "error": np.mean(log_errors(run.index().index, truth) ** 2),
        "right_error": np.mean(log_errors(right.index, truth) ** 2),
        "covered": covered(run.index(), truth),
        "right_covered": covered(right, truth),
        "same_family": float(model.family == family),
        "chosen": model.family,
        "terms": " ".join(model.terms),
        "idle_terms": float(bool({"wind", "gear"} & set(model.terms))),
    }


def study(fisheries, families):
    cells = [(family, name) for name in SCENARIOS for family in families]
    return pd.DataFrame([one_fishery(family, name, number) for family, name in cells for number in range(fisheries)])


def show(results, by):
    print(f"\n| {by.capitalize()} | Error | With the true terms | Ratio | Coverage | With the true terms |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, rows in [*results.groupby(by, sort=False), ("All", results)]:
        error, right = np.sqrt(rows["error"].mean()), np.sqrt(rows["right_error"].mean())
        coverage = f"{rows['covered'].mean():.0%} | {rows['right_covered'].mean():.0%}"
        print(f"| {name} | {error:.3f} | {right:.3f} | {error / right:.2f} | {coverage} |")


def main(fisheries="10", *families):
    results = study(int(fisheries), families or TRUE_FAMILIES)
    print(f"{results['failed'].count()} fisheries, of which {results['failed'].sum():.0f} got no proposal.")
    print(f"The true family was chosen in {results['same_family'].mean():.0%}, ", end="")
    print(f"and a column with no effect entered in {results['idle_terms'].mean():.0%}.")
    show(results, "scenario")
    show(results, "family")
    return results


if __name__ == "__main__":
    main(*sys.argv[1:])
