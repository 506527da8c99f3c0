"""Bias, coverage and false alarms over simulated fisheries. Prints the tables of docs/validation.md.

python tests/validation/study.py [FISHERIES_PER_CELL [OF_THOSE_WITH_GUARDS [PROCESSES]]]

With at least 40 fisheries a cell it also rewrites resources/coverage.toml, which the program quotes from.
"""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["CPUE_THREADS"] = "1"
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pandas as pd

import resources
from analysis.errors import InputError
from analysis.index.advice import kind_of_model
from analysis.models.families import FAMILIES
from tests.support import index_run, paper_run
from tests.validation.fisheries import SCENARIOS, right_model, simulate


def covered(index, truth):
    return np.mean((index.lower <= truth) & (truth <= index.upper))


def log_errors(index, truth):
    """Centred, as the CVs are."""
    errors = np.log(index / truth)
    return errors - errors.mean()


def trend_error(index, truth):
    """How far the change from the first year to the last is out, on the log scale."""
    return np.polyfit(np.linspace(0, 1, len(truth)), np.log(index / truth), 1)[0]


def one_fishery(family, name, number, with_guards):
    seed = [list(FAMILIES).index(family), list(SCENARIOS).index(name), number]
    trips, truth = simulate(np.random.default_rng(seed), SCENARIOS[name], family)
    model, row = right_model(family, SCENARIOS[name]), {"family": family, "scenario": name}
    run = index_run(trips, model)
    try:
        index = run.index()
    except InputError:
        return row | {"failed": 1}
    row |= {
        "failed": 0,
        "kind": kind_of_model(run.fit()),
        "robust": covered(index, truth),
        "analytic": covered(run.analytic(), truth),
        "squared_cv": np.mean(index.cv**2),
        "squared_error": np.mean(log_errors(index.index, truth) ** 2),
        "trend": trend_error(index.index, truth),
        "nominal_trend": trend_error(index.nominal, truth),
    }
    if with_guards:
        row["guards"] = float(len(run.guards()) > 0)
        row["which"] = " ".join(guard.kind for guard in run.guards())
        row |= _under_the_papers_conventions(trips, model, truth) | _with_a_term_left_out(trips, family, name)
    return row


def _under_the_papers_conventions(trips, model, truth):
    try:
        index = paper_run(trips, model).index()
    except InputError:
        return {}
    return {"papers": covered(index, truth), "papers_trend": trend_error(index.index, truth)}


def _with_a_term_left_out(trips, family, name):
    """Whether a guard names the column that the scenario is about, when the model lacks it."""
    column = {"Turnover": "vessel", "Shifting effort": "area", "Deeper fishing": "depth"}.get(name)
    if column is None:
        return {}
    model = right_model(family, SCENARIOS[name])
    model = {
        key: [t for t in terms if t != column] if isinstance(terms, tuple) else terms for key, terms in model.items()
    }
    run = index_run(trips, model | {"smooth": {}})
    return {"caught": float(any(guard.column == column for guard in run.guards()))}


def _cell(task):
    family, name, fisheries, with_guards = task
    return [one_fishery(family, name, number, number < with_guards) for number in range(fisheries)]


def study(fisheries, with_guards, processes=1, families=FAMILIES, scenarios=SCENARIOS):
    """A row for each fishery."""
    tasks = [(family, name, fisheries, with_guards) for family, name in product(families, scenarios)]
    if processes == 1:
        return pd.DataFrame([row for task in tasks for row in _cell(task)])
    with ProcessPoolExecutor(processes) as pool:
        return pd.DataFrame([row for rows in pool.map(_cell, tasks) for row in rows])


def show(title, table, cell):
    print(f"\n| {title} | {' | '.join(table.columns)} |\n|---|{'--:|' * len(table.columns)}")
    for name, values in table.iterrows():
        print(f"| {name} | {' | '.join('' if pd.isna(value) else cell(value) for value in values)} |")


def report(rows):
    def by_cell(column):
        return rows.pivot_table(column, "family", "scenario", sort=False)

    def by_scenario(**columns):
        found = {label: column for label, column in columns.items() if column in rows}
        means = rows.groupby("scenario", sort=False)[list(found.values())].mean()
        return means.set_axis(list(found), axis=1).T

    print(f"{len(rows)} fisheries, {rows.failed.sum()} failed. Robust limits cover {rows.robust.mean():.1%} overall.")
    guarded = rows.guards.dropna()
    print(f"A guard fired in {guarded.sum():.0f} of {len(guarded)} sound analyses ({guarded.mean():.1%}).")
    print("Kinds:", rows.which[rows.guards > 0].value_counts().to_dict())
    spread = rows.groupby(["family", "scenario"]).robust.sem()
    print(f"Simulation error of a cell's coverage: median {100 * spread.median():.1f} points.")
    show("Coverage of robust limits (%)", by_cell("robust"), lambda value: f"{100 * value:.0f}")
    show("CV over the real error", np.sqrt(by_cell("squared_cv") / by_cell("squared_error")), "{:.2f}".format)
    coverage = by_scenario(Robust="robust", Analytic="analytic", Papers="papers", Guards="guards", Caught="caught")
    show("All families (%)", coverage, lambda value: f"{100 * value:.0f}")
    bias = by_scenario(Standard="trend", Papers="papers_trend", Nominal="nominal_trend")
    show("Bias of the first-to-last change", bias, lambda value: f"{np.expm1(value):+.0%}")


def write_coverage(rows):
    cells = (100 * rows.groupby(["family", "kind", "scenario"]).robust.mean()).round().astype(int)
    lines = ["# The lowest and highest coverage of robust 95% limits over the simulated scenarios, in percent."]
    lines.append("# Written by tests/validation/study.py.")
    for family, kinds in cells.groupby("family"):
        lines.append(f"\n[{family}]")
        lines += [f"{kind} = [{values.min()}, {values.max()}]" for kind, values in kinds.groupby("kind")]
    resources.path("coverage.toml").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def main(fisheries=40, with_guards=5, processes=2):
    rows = study(fisheries, with_guards, processes)
    report(rows)
    if fisheries >= 40:
        write_coverage(rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
