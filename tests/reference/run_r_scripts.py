"""Runs the reviewers' script for each family and option, and prints how far R's index and CV are from ours.

python tests/reference/run_r_scripts.py [PATTERN_OF_NAMES]
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np

from analysis.errors import InputError
from analysis.report.r_script import script_files
from tests.models.test_against_r import COUNT_MODELS, SIZES, WEIGHT_MODELS, run_named
from tests.support import EVERY_FAMILY, draw_catch, fishery, index_run, model_of, paper_run

ODD_NAMES = {"year": "Año", "area": 'a"); stop("x`\\', "season": "=1+1", "depth": "NA if", "vessel": "y"}
ODD_LEVELS = {"east": "'=1+1", "north": "=1+1", "south": 'é "\\` #, x'}
ODD_TITLE = 'Mérou 🐟 "); stop("x") #\\\n`y`'


def troubled():
    """A year missing, one with no catch and one all positive; a level with no catch, one all positive; nested ports."""
    trips = fishery(trips=2500, years=7, vessel_sd=0.4).query("year != 2002").assign(gear="line")
    trips["port"] = np.where(trips.area == "east", trips.noise, trips.area + (trips.noise == "a").astype(str))
    trips["bait"] = np.select([trips.index % 40 == 0, trips.index % 40 == 1, trips.index % 2 == 0], [*"abc"], "d")
    trips.loc[((trips.year == 2004) | (trips.bait == "a")) & (trips.catch == 0), "catch"] = 1
    trips.loc[(trips.year == 2006) | (trips.bait == "b"), "catch"] = 0
    return trips


def odd_run(make_run=index_run):
    trips = fishery(vessel_sd=0.4).replace(ODD_LEVELS).rename(columns=ODD_NAMES)
    year, area, season, depth, vessel = ODD_NAMES.values()
    sizes = {"area": area, "area_weights": dict(zip(ODD_LEVELS.values(), (1, 2, 5), strict=True))}
    model = model_of("delta_lognormal", [area, season, depth, f"{year}:{area}"], [vessel], smooth={depth: 2}, **sizes)
    steps = [{"op": "map_values", "name": season, "column": season, "map": {"summer": "NA", "spring": "-1+1\nx"}}]
    return make_run(trips, model, {"year": year}, steps=steps, title=ODD_TITLE)


def skewed():
    """Catch rates on which R's glm does not converge from its own start."""
    random = np.random.default_rng(5)
    trips = fishery("delta_gamma", trips=150, years=2)
    return trips.assign(catch=trips.catch * random.lognormal(0, 2.5, len(trips)))


def awkward_runs(make_run):
    terms = ["area", "gear", "port", "bait"]
    for family in EVERY_FAMILY:
        yield f"troubled {family}", make_run(troubled(), model_of(family, terms))
    for way in ("likelihood", "pseudo_likelihood"):
        model = model_of("delta_lognormal", terms, ["vessel"], binomial_fit=way)
        yield f"troubled mixed {way}", make_run(troubled(), model)
    for family in ("delta_gamma", "hurdle", "binomial"):
        model = model_of(family, ["area", "season", "year:area"], **SIZES)
        trips = troubled().query("bait != 'b'")
        yield f"areas {family}", make_run(trips, model, uncertainty={"variance": "correlated"})
        yield f"areas observed {family}", make_run(trips, {**model, "averaging": "observed"})
    for family in ("hurdle", "binomial"):
        trips = fishery().eval("effort = 1 + year % 2")
        yield f"effort follows year {family}", make_run(trips, model_of(family, ["area"], presence_effort=True))
    for family in ("negbin", "zinb", "hurdle", "delta_lognormal"):
        yield f"effort slope {family}", make_run(fishery(), model_of(family, ["area"], effort_slope="estimated"))
    yield "zeros without the year", make_run(fishery(), model_of("zinb", ["area"], binomial_year=False))
    quarters = fishery().assign(
        year=lambda table: (2001 + table.year % 2).astype(str) + "-Q" + (table.year % 4 + 1).astype(str)
    )
    yield "quarters", make_run(quarters, model_of("negbin", ["area"]))
    yield "skewed gamma", make_run(skewed(), model_of("delta_gamma", ["depth"], smooth={"depth": 3}))
    yield "one year", make_run(fishery(years=1), model_of("delta_lognormal", ["area:season"]))
    yield "no zeros", make_run(fishery().query("catch > 0"), model_of("hurdle", ["area"]))
    yield "exact rates", make_run(fishery().eval("catch = (catch > 0) * effort"), model_of("delta_gamma", ["area"]))
    like_r = fishery().rename(columns={"season": "length", "noise": "sep", "depth": "key"})
    model = model_of("binomial", ["area", "length", "sep", "year:area"], binomial_fit="pseudo_likelihood", **SIZES)
    yield "names of R's own", make_run(like_r, model)
    yield "odd names", odd_run(make_run)


def curved(family, seed=3):
    """Catch peaks in the middle depths, differently in each area, and in summer.

    The month is drawn from the same stream as the year, and so nearly follows it: a hard case for a smooth.
    """
    trips, random = fishery(trips=900, seed=seed), np.random.default_rng(seed)
    trips["month"] = random.integers(1, 13, len(trips))
    peak = trips.area.map({"east": 35, "north": 50, "south": 65})
    eta = 0.9 - ((trips.depth - peak) / 35) ** 2 + 0.5 * np.cos((trips.month - 7) * np.pi / 6)
    eta += random.normal(0, 0.4, 12)[trips.vessel.str[1:].astype(int)] + 0.3 * np.sin(trips.year)
    return trips.assign(catch=draw_catch(random, family, trips.effort * np.exp(eta), 0.5 + eta))


def latent_runs(make_run):
    smooth = {"depth": "auto", "month": "cyclic"}
    for family in dict.fromkeys((*EVERY_FAMILY, "negbin1")):
        trips = curved("negbin" if family == "negbin1" else family)
        yield f"random {family}", make_run(trips, model_of(family, ["area"], ["vessel"]))
        yield f"smooth {family}", make_run(trips, model_of(family, ["area", "depth", "month"], smooth=smooth))
    for family in ("negbin", "delta_lognormal"):
        trips = curved(family)
        for name, terms, random in (
            ("smooth by area", ["area", "area:depth"], []),
            ("smooth and by area", ["area", "depth", "area:depth"], []),
            ("smooth with vessels", ["depth", "month"], ["vessel", "year:area"]),
            ("smooth with vessel years", ["depth"], ["year:vessel"]),
        ):
            yield f"{name} {family}", make_run(trips, model_of(family, terms, random, smooth=smooth))
    model = model_of("binomial", ["area", "depth"], ["vessel"], smooth=smooth, binomial_fit="pseudo_likelihood")
    yield "smooth pseudo-likelihood", make_run(curved("binomial").eval("depth = depth // 8"), model)
    yield "fixed vessels and their years", make_run(curved("negbin"), model_of("negbin", ["vessel"], ["year:vessel"]))
    unfished = curved("negbin").query("not (year == 2002 and area == 'east')")
    yield "unfished combination", make_run(unfished, model_of("negbin", ["area"], ["year:area"]))


def runs():
    """Each model and each awkward case, under the standard conventions and under the papers'."""
    for conventions, make_run in (("standard", index_run), ("papers", paper_run)):
        for name in (*COUNT_MODELS, *WEIGHT_MODELS):
            yield f"{conventions} {name}", run_named(name, make_run)
        for name, run in awkward_runs(make_run):
            yield f"{conventions} {name}", run
        for name, run in latent_runs(make_run):
            if make_run is index_run or name.startswith(("smooth by", "smooth with vessels")):  # the fits are the same
                yield f"{conventions} {name}", run


# One R process runs them all, since loading its packages takes longer than most fits.
DRIVER = """
for (.folder in commandArgs(TRUE)) {
  rm(list = ls())
  .warned <- function(w) {cat("Warning:", conditionMessage(w), "\\n"); invokeRestart("muffleWarning")}
  tryCatch(withCallingHandlers(source(file.path(.folder, "refit.R"), chdir = TRUE), warning = .warned),
           error = function(e) cat("Error:", conditionMessage(e), "\\n"))
  cat("\\n====\\n")
}
"""


def in_r(scripts):
    """What each script prints. `scripts` are dicts of files."""
    with tempfile.TemporaryDirectory() as parent:
        for number, files in enumerate(scripts):
            (Path(parent) / str(number)).mkdir()
            for name, content in files.items():
                (Path(parent) / str(number) / name).write_bytes(content)
        (Path(parent) / "driver.R").write_text(DRIVER, encoding="ascii")
        command = ["Rscript", "driver.R", *map(str, range(len(scripts)))]
        done = subprocess.run(command, cwd=parent, capture_output=True, errors="replace", check=True)
    return done.stdout.split("\n====\n")[:-1]


def report(named_runs):
    """Prints a line for each run."""
    scripts = {}
    for name, run in named_runs:
        try:
            scripts[name] = script_files(run)
        except InputError as error:
            print(f"{name:52}refused: {error}")
    for name, printed in zip(scripts, in_r(scripts.values()), strict=True):
        found, warned = re.search(r"difference: (.*)", printed), re.search(r"Warning: (.{,60})", printed)
        print(f"{name:52}{found[1] if found else printed}{f'  (R warned: {warned[1]})' if warned else ''}")


if __name__ == "__main__":
    report((name, run) for name, run in runs() if re.search("".join(sys.argv[1:]), name))
