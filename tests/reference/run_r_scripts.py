"""Runs the reviewers' script for each family and option, and prints how far R's index and CV are from ours.

python tests/reference/run_r_scripts.py [PART_OF_A_NAME]
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np

from analysis.report.r_script import r_files
from tests.models.test_against_r import COUNT_MODELS, SIZES, WEIGHT_MODELS, run_named
from tests.support import EVERY_FAMILY, fishery, model_of, paper_run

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


def odd_run():
    trips = fishery(vessel_sd=0.4).replace(ODD_LEVELS).rename(columns=ODD_NAMES)
    year, area, season, depth, vessel = ODD_NAMES.values()
    sizes = {"area": area, "area_weights": dict(zip(ODD_LEVELS.values(), (1, 2, 5), strict=True))}
    model = model_of("delta_lognormal", [area, season, depth, f"{year}:{area}"], [vessel], smooth={depth: 2}, **sizes)
    steps = [{"op": "map_values", "name": season, "column": season, "map": {"summer": "NA", "spring": "-1+1\nx"}}]
    return paper_run(trips, model, {"year": year}, steps=steps)


def runs():
    for name in (*COUNT_MODELS, *WEIGHT_MODELS):
        yield name, run_named(name)
    terms = ["area", "gear", "port", "bait"]
    for family in EVERY_FAMILY:
        yield f"troubled {family}", paper_run(troubled(), model_of(family, terms))
    for way in ("likelihood", "pseudo_likelihood"):
        yield (
            f"troubled mixed {way}",
            paper_run(troubled(), model_of("delta_lognormal", terms, ["vessel"], binomial_fit=way)),
        )
    for family in ("delta_gamma", "hurdle", "binomial"):
        model = model_of(family, ["area", "season", "year:area"], **SIZES, averaging="observed")
        trips = troubled().query("bait != 'b'")
        yield f"areas {family}", paper_run(trips, model, uncertainty={"variance": "correlated"})
    yield "one year", paper_run(fishery(years=1), model_of("delta_lognormal", ["area:season"]))
    yield "no zeros", paper_run(fishery().query("catch > 0"), model_of("hurdle", ["area"]))
    yield "odd names", odd_run()


def in_r(run):
    """What the script prints."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in r_files(run.fit(), run.analytic(), run.recipe.uncertainty, ODD_TITLE).items():
            (Path(folder) / name).write_bytes(content)
        done = subprocess.run(["Rscript", "refit.R"], cwd=folder, capture_output=True, errors="replace", check=False)
    return done.stdout + done.stderr


if __name__ == "__main__":
    for name, run in runs():
        if "".join(sys.argv[1:]) in name:
            printed = in_r(run)
            found = re.search(r"difference: (.*)", printed)
            print(f"{name:34}{found[1] if found else printed}{' (R warned)' * ('Warning' in printed)}", flush=True)
