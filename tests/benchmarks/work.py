"""Our side of each measurement. Each runs in a process of its own, so that its peak memory is its own."""

# ruff: noqa: E402

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import main

main.prepare_process()

import numpy as np
import pandas as pd

from analysis.examples import as_source, headboat, load_example, reef, template
from analysis.pipeline import Cache, space, start_run
from analysis.pipeline.base import load_source
from analysis.recipe.text import from_dict, to_toml
from analysis.steps.stephens_maccall import StephensMacCall
from analysis.system import parallel
from analysis.system.progress import UNWATCHED
from tests.benchmarks import fisheries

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
LATENT = {
    "tweedie": ("weight", {"family": "tweedie", "rate": ["area"], "rate_random": ["vessel"]}),
    "zinb": ("inflated", {"family": "zinb", "rate": ["area"], "binomial": ["area"], "rate_random": ["vessel"]}),
    "smooths": (
        "count",
        {
            "family": "negbin",
            "rate": ["area", "depth", "month", "temperature"],
            "smooth": {"depth": "auto", "month": "cyclic", "temperature": "auto"},
            "rate_random": ["vessel"],
        },
    ),
}


def best(work, runs=5):
    """The least wall and CPU time of some runs, and the last one's result."""
    walls, cpus = [], []
    while len(walls) < runs and sum(walls) < 12:
        wall, cpu = time.perf_counter(), time.process_time()
        result = work()
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    return {"seconds": min(walls), "cpu": min(cpus)}, result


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


def _presence():
    trips = _reef().start()
    presence = {f"s{i}": (trips.numbers(name) > 0) * 1 for i, name in enumerate(trips.other_species)}
    return pd.DataFrame({"target": trips.positive * 1, **presence})


def _long_catch():
    trips, catch = reef.logbook(7, 1_360_000)
    return catch.head(5_000_000).merge(trips[["trip_id", "year", "vessel", "area", "anglers"]])


def _grouper(trips, vessels):
    return modelled_rows("grouper", reef.logbook(42, trips, vessels), ["area", "season", "duration"])


DATA = {
    "cobia": lambda: modelled_rows("cobia", [headboat.logbook()], FACTORS),
    "cobia_rows": lambda: modelled_rows("cobia", [headboat.logbook(scale=10)], FACTORS),
    "grouper": lambda: _grouper(155_000, 64),
    "grouper_rows": lambda: _grouper(1_550_000, 64),
    "grouper_vessels": lambda: _grouper(155_000, 640),
    "presence": _presence,
    "long": _long_catch,
    "logbook": lambda: fisheries.logbook(5_000, 100),
    "logbook_tenth": lambda: fisheries.logbook(10_000, 100),
    "logbook_large": lambda: fisheries.logbook(100_000, 100),
    "logbook_rows": lambda: fisheries.logbook(1_000_000, 100),
    "logbook_vessels": lambda: fisheries.logbook(100_000, 1_000),
    "survey": lambda: fisheries.survey(2_143, 9),
    "survey_large": lambda: fisheries.survey(100_000, 30, 100),
    "grid": fisheries.survey_grid,
}


def write_data(folder, *names):
    for name in names:
        DATA[name]().to_csv(folder / f"{name}.csv", index=False)
    return {}


def _reef():
    example = load_example("grouper")
    return start_run(example.recipe, example.sources).chain


def _recipe(file, model, offset, **more):
    """In format 1, whose conventions are those of the peers, unless `more` says otherwise."""
    columns = {"year": "year", "catch": "catch", "vessel": "vessel"} | ({"effort": "effort"} if offset else {})
    columns |= more.pop("columns", {})
    return {"data": {"files": [file]}, "columns": columns, "model": model, **more}


def _runs(path, model, offset, **more):
    """Makes runs that have read the files, and done nothing else."""
    recipe = from_dict(_recipe(path.name, model, offset, **more), "benchmark")
    sources, cache = {name: load_source(path.with_name(name)) for name in recipe.files}, Cache()
    first = start_run(recipe, sources, cache)
    first.chain.start()
    if recipe.space and recipe.space.grid:
        first.read(recipe.space.grid)
    return lambda: start_run(recipe, sources, Cache(cache))


def zinb(folder, file="cobia", offset=""):
    fresh = _runs(folder / f"{file}.csv", ZINB, offset)
    times, fit = best(lambda: fresh().fit(), 15)
    return times | {"answer": fit.loglik, "parameters": fit.df, "trips": len(fit.sample)}


def first_zinb(folder):
    """As `run` reports it."""
    recipe = folder / "first.toml"
    recipe.write_text(to_toml(from_dict(_recipe("cobia.csv", ZINB, ""), "benchmark")), encoding="utf-8")
    command = [sys.executable, main.__file__, "run", str(recipe), "--out", str(folder / "first")]
    summaries = []
    for _ in range(5):
        subprocess.run(command, check=True, capture_output=True)
        summaries.append(json.loads((folder / "first" / "summary.json").read_bytes()))
    seconds = np.median([summary["seconds"]["fit"] for summary in summaries])
    return {"seconds": seconds, "answer": summaries[0]["loglik"], "megabytes": None}


def latent(folder, name, file):
    """The fit and the index, with its robust limits."""
    catch, model = LATENT[name]
    fresh = _runs(folder / f"{file}.csv", model, "offset", format=2, columns={"catch": catch})

    def work():
        run = fresh()
        return run.fit(), run.index()

    times, (fit, index) = best(work)
    return times | {"answer": index.index.tolist() if name == "smooths" else fit.loglik}


def spatial(folder, file, knots, by_year="independent", random=""):
    """The mesh, the fit and the corrected index. The mesh is left in the folder for the peer."""
    vessels = [random] if random else []
    model = {"family": "delta_lognormal", "rate_random": vessels, "binomial_random": vessels}
    options = {"knots": int(knots), "by_year": by_year, "cell_area": 4, "grid": {"files": ["grid.csv"]}}
    positions = {"x": "X", "y": "Y", "position_units": "km"}
    fresh = _runs(folder / f"{file}.csv", model, "", format=2, columns=positions, space=options)
    times, result = best(lambda: space.spatial(fresh()))
    mesh = result.layout.mesh
    pd.DataFrame(mesh.vertices).to_csv(folder / "vertices.csv", index=False)
    pd.DataFrame(mesh.triangles + 1).to_csv(folder / "triangles.csv", index=False)
    return times | {"answer": result.total.tolist(), "vertices": len(mesh.vertices)}


def bootstrap(folder, offset=""):
    fresh = _runs(folder / "cobia.csv", ZINB, offset, uncertainty={"method": "bootstrap"})
    times, replicates = best(lambda: fresh().replicates(), 3)
    return times | {"converged": len(replicates.good) / len(replicates.values)}


def second_core(folder):
    """In alternating pairs, since a shared machine's speed drifts. Bare numpy shows what its second core can give."""
    numbers = np.linspace(1, 2, 200_000)
    outputs = [numbers.copy(), numbers.copy()]

    def logarithms():
        list(parallel.each(lambda out: [np.log1p(numbers, out=out).size for _ in range(1000)], outputs))

    fresh, fits, plain = _runs(folder / "cobia.csv", ZINB, "", uncertainty={"method": "bootstrap"}), [], []
    for threads in "12" * 7:
        os.environ["CPUE_THREADS"], run = threads, fresh()
        run.estimate()
        fits.append(best(run.replicates, 1)[0])
        plain.append(best(logarithms, 1)[0])
    fits, plain = pd.DataFrame(fits), pd.DataFrame(plain).seconds.to_numpy()
    one, two = fits.seconds.to_numpy()[::2], fits.seconds.to_numpy()[1::2]
    found = {"one": one, "two": two, "gain": one / two, "busy": fits.cpu[1::2] / two, "bare": plain[::2] / plain[1::2]}
    return {name: np.median(values) for name, values in found.items()}


def selection(folder):
    candidates = {"method": "forward_aic", "rate": FACTORS, "binomial": FACTORS}
    fresh = _runs(folder / "cobia.csv", {"family": "zinb"}, "", selection=candidates)
    times, selected = best(lambda: fresh().selected())
    return times | {"fits": len(selected.trials)}


def poisson(folder):
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    terms, rows = ["year", *ZINB["rate"]], pd.read_csv(folder / "cobia.csv")

    def theirs():
        cells = rows.groupby([*terms, "catch"]).size().reset_index(name="trips")  # collapsed too, to be fair
        design = pd.get_dummies(cells[terms].astype(str), drop_first=True, dtype=float).assign(one=1.0)
        return GLM(cells["catch"], design, Poisson(), freq_weights=cells["trips"]).fit().llf

    fresh = _runs(folder / "cobia.csv", {"family": "poisson", "rate": terms}, "")
    (times, fit), (peer, loglik) = best(lambda: fresh().fit(), 15), best(theirs, 15)
    return times | {"answer": fit.loglik, "peer": peer | {"answer": loglik}}


def stephens_maccall(folder):
    trips = _reef().start()
    times, outcome = best(lambda: StephensMacCall(min_share=0).apply(trips, UNWATCHED))
    return times | {"answer": outcome.detail.coefficients.tolist()}


def mixed(folder, file="grouper"):
    fresh = _runs(folder / f"{file}.csv", MIXED, "offset")
    times, fit = best(lambda: fresh().fit())
    variances = [effect.variance for part in ("rate", "binomial") for effect in fit.parts[part].random]
    vessel_years = fit.sample.crossing(["year:vessel"])[1]
    return times | {"answer": variances, "trips": len(fit.sample), "vessel_years": int(vessel_years)}


def long_catch(folder):
    recipe = {"data": {"files": ["long.csv"]}, "catch": {"trip": ["trip_id"], "species": "species", "value": "number"}}
    recipe = from_dict(recipe | {"columns": {"year": "year", "catch": "red grouper"}}, "benchmark")

    def work():
        return start_run(recipe, {"long.csv": load_source(folder / "long.csv")}).chain.start().catch.sum()

    return best(work, 3)[0]


def bare_read(folder):
    return best(lambda: len(pd.read_csv(folder / "long.csv")), 3)[0]


def _finished_example():
    example = load_example("cobia")
    run = start_run(example.recipe, example.sources)
    run.notices()
    return run


def sensitivities(folder):
    times, results = best(_finished_example().sensitivities, 1)
    return times | {"variants": len(results)}


def word_report(folder):
    from analysis.report.compose import compose
    from analysis.report.writers import write_report

    run = _finished_example()
    return best(lambda: write_report(compose(run), {"docx": folder / "report.docx"}), 1)[0]


def peak_megabytes():
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


if __name__ == "__main__":
    measured = globals()[sys.argv[2]](Path(sys.argv[1]), *sys.argv[3:])
    print(json.dumps({"megabytes": peak_megabytes()} | measured))
