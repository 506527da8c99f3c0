"""Our side of each measurement. Each runs in a process of its own, so that its peak memory is its own."""

# ruff: noqa: E402

import json
import os
import sys
import time
from pathlib import Path

import main

main.prepare_process()

import numpy as np
import pandas as pd

from analysis.examples import as_source, headboat, load_example, reef, template
from analysis.pipeline import Cache, start_run
from analysis.pipeline.base import load_source
from analysis.recipe.text import from_dict
from analysis.steps.stephens_maccall import StephensMacCall
from analysis.system import parallel
from analysis.system.progress import UNWATCHED

FACTORS = ["region", "trip_type", "season", "crowding", "vessel_size", "party_size"]
ZINB = {
    "family": "zinb",
    "rate": ["trip_type", "season", "vessel_size", "party_size"],
    "binomial": ["season", "vessel_size", "trip_type", "region"],
}
MIXED = {
    "family": "delta_lognormal",
    "rate": ["area", "season"],
    "binomial": ["duration", "area"],
    "rate_random": ["year:area", "year:season", "year:vessel"],
    "binomial_random": ["year:area"],
}


def best(work, runs=5):
    times = []
    while len(times) < runs and sum(times) < 12:
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return min(times), result


def modelled_rows(name, frames, columns):
    recipe = template(name)
    trips = start_run(
        recipe, {file: as_source(file, frame) for file, frame in zip(recipe.files, frames, strict=True)}
    ).chain.end()
    rows = {
        column: np.array(trips.factor(column).labels)[trips.factor(column).codes]
        for column in ("year", "vessel", *columns)
    }
    hours = (
        np.where(rows["trip_type"] == "full day", 10, 5) * trips.numbers("anglers") if name == "cobia" else trips.effort
    )
    return pd.DataFrame({**rows, "catch": trips.catch.astype(int), "effort": hours})


def write_data(folder):
    modelled_rows("cobia", [headboat.logbook()], FACTORS).to_csv(folder / "cobia.csv", index=False)
    modelled_rows("cobia", [headboat.logbook(scale=10)], FACTORS).to_csv(folder / "cobia_rows.csv", index=False)
    for name, shape in (
        ("grouper", (155_000, 64)),
        ("grouper_rows", (1_550_000, 64)),
        ("grouper_vessels", (155_000, 640)),
    ):
        modelled_rows("grouper", reef.logbook(42, *shape), ["area", "season", "duration"]).to_csv(
            folder / f"{name}.csv", index=False
        )
    trips = _reef().start()
    presence = {f"s{i}": (trips.numbers(name) > 0) * 1 for i, name in enumerate(trips.other_species)}
    pd.DataFrame({"target": trips.positive * 1, **presence}).to_csv(folder / "presence.csv", index=False)
    trips, catch = reef.logbook(7, 1_360_000)
    catch.head(5_000_000).merge(trips[["trip_id", "year", "vessel", "area", "anglers"]]).to_csv(
        folder / "long.csv", index=False
    )
    rows = pd.read_csv(folder / "grouper.csv")
    return {
        "cobia": len(pd.read_csv(folder / "cobia.csv")),
        "grouper": len(rows),
        "vessel_years": len(rows[["year", "vessel"]].drop_duplicates()),
    }


def _reef():
    example = load_example("grouper")
    return start_run(example.recipe, example.sources).chain


def _runs(path, model, offset, **more):
    """Makes runs that have read the file, and done nothing else."""
    columns = {"year": "year", "catch": "catch", "vessel": "vessel"} | ({"effort": "effort"} if offset else {})
    recipe = from_dict({"data": {"files": [path.name]}, "columns": columns, "model": model, **more}, "benchmark")
    sources, cache = {path.name: load_source(path)}, Cache()
    start_run(recipe, sources, cache).chain.start()
    return lambda: start_run(recipe, sources, Cache(cache))


def zinb(folder, file="cobia", offset=""):
    fresh = _runs(folder / f"{file}.csv", ZINB, offset)
    seconds, fit = best(lambda: fresh().fit(), 15)
    return {"seconds": seconds, "answer": fit.loglik, "parameters": fit.df}


def bootstrap(folder, offset=""):
    fresh = _runs(folder / "cobia.csv", ZINB, offset, uncertainty={"method": "bootstrap"})
    seconds, replicates = best(lambda: fresh().replicates(), 3)
    return {"seconds": seconds, "converged": len(replicates.good) / len(replicates.values)}


def second_core(folder):
    """In alternating pairs, since a shared machine's speed drifts. Bare numpy shows what its second core can give."""
    numbers, bare = np.linspace(1, 2, 200_000), []
    outputs = [numbers.copy(), numbers.copy()]

    def logarithms():
        list(parallel.each(lambda out: [np.log1p(numbers, out=out).size for _ in range(1000)], outputs))

    fresh, rounds = _runs(folder / "cobia.csv", ZINB, "", uncertainty={"method": "bootstrap"}), []
    for threads in "12" * 7:
        os.environ["CPUE_THREADS"], run = threads, fresh()
        run.analytic()
        processor = time.process_time()
        rounds.append((best(run.replicates, 1)[0], time.process_time() - processor))
        bare.append(best(logarithms, 1)[0])
    (one, _), (two, busy) = np.array(rounds[::2]).T, np.array(rounds[1::2]).T
    found = {"one": one, "two": two, "gain": one / two, "busy": busy / two, "bare": np.divide(bare[::2], bare[1::2])}
    return {name: np.median(values) for name, values in found.items()}


def selection(folder):
    fresh = _runs(
        folder / "cobia.csv",
        {"family": "zinb"},
        "",
        selection={"method": "forward_aic", "rate": FACTORS, "binomial": FACTORS},
    )
    seconds, selected = best(lambda: fresh().selected())
    return {"seconds": seconds, "fits": len(selected.trials)}


def poisson(folder):
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    terms, rows = ["year", *ZINB["rate"]], pd.read_csv(folder / "cobia.csv")

    def theirs():
        cells = rows.groupby([*terms, "catch"]).size().reset_index(name="trips")  # collapsed too, to be fair
        design = pd.get_dummies(cells[terms].astype(str), drop_first=True, dtype=float).assign(one=1.0)
        return GLM(cells["catch"], design, Poisson(), freq_weights=cells["trips"]).fit().llf

    fresh = _runs(folder / "cobia.csv", {"family": "poisson", "rate": terms}, "")
    (seconds, fit), (peer, loglik) = best(lambda: fresh().fit(), 15), best(theirs, 15)
    return {"seconds": seconds, "answer": fit.loglik, "peer": {"seconds": peer, "answer": loglik}}


def stephens_maccall(folder):
    trips = _reef().start()
    seconds, outcome = best(lambda: StephensMacCall(min_share=0).apply(trips, UNWATCHED))
    return {"seconds": seconds, "answer": outcome.detail.coefficients.tolist()}


def mixed(folder, file="grouper"):
    fresh = _runs(folder / f"{file}.csv", MIXED, "offset")
    seconds, fit = best(lambda: fresh().fit())
    return {
        "seconds": seconds,
        "answer": [effect.variance for part in ("rate", "binomial") for effect in fit.parts[part].random],
    }


def long_catch(folder):
    recipe = {"data": {"files": ["long.csv"]}, "catch": {"trip": ["trip_id"], "species": "species", "value": "number"}}
    recipe = from_dict(recipe | {"columns": {"year": "year", "catch": "red grouper"}}, "benchmark")
    seconds, _ = best(
        lambda: start_run(recipe, {"long.csv": load_source(folder / "long.csv")}).chain.start().catch.sum(), 3
    )
    return {"seconds": seconds}


def bare_read(folder):
    return {"seconds": best(lambda: len(pd.read_csv(folder / "long.csv")), 3)[0]}


def _finished_example():
    example = load_example("cobia")
    run = start_run(example.recipe, example.sources)
    run.notices()
    return run


def sensitivities(folder):
    seconds, results = best(_finished_example().sensitivities, 1)
    return {"seconds": seconds, "variants": len(results)}


def word_report(folder):
    from analysis.report.compose import compose
    from analysis.report.writers import write_report

    run = _finished_example()
    return {"seconds": best(lambda: write_report(compose(run), {"docx": folder / "report.docx"}), 1)[0]}


def peak_megabytes():
    return (
        int(
            next(
                line for line in Path("/proc/self/status").read_text(encoding="utf-8").splitlines() if "VmHWM" in line
            ).split()[1]
        )
        / 1024
    )


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[2]](Path(sys.argv[1]), *sys.argv[3:]) | {"megabytes": peak_megabytes()}))
