"""The checks on fitting, drawing and writing reports. Each estimate is compared with a simulation's truth."""

import json
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.command import run_file
from analysis.drawing import Chart, Line, Panel, draw
from analysis.examples import as_source, load_example
from analysis.maps.coast import on_land
from analysis.pipeline import start_run
from analysis.project.analysis import Analysis
from analysis.project.file import Project, save_project
from analysis.readers.table import Source
from analysis.recipe.text import from_dict
from analysis.report.writers import FORMATS
from analysis.self_test.require import require

_OPENINGS = {"docx": b"PK", "pdf": b"%PDF", "html": b"<!", "xlsx": b"PK"}
_ABUNDANCE = np.array([1.5, 1.2, 1.0, 0.7, 0.6])  # with a mean of 1, as an index has
_SMOOTHS = {"rate": ["depth", "month"], "smooth": {"depth": "auto", "month": "cyclic"}}

# The part of a recipe that each adds.
MODELS: dict[str, dict[str, object]] = {
    "penalised and cyclic smooths": {"model": {"family": "negbin", **_SMOOTHS}},
    "a Tweedie model with a random vessel": {"model": {"family": "tweedie", "rate_random": ["vessel"], **_SMOOTHS}},
    "a hurdle model with random terms": {
        "model": {"family": "hurdle", "rate_random": ["vessel"], "binomial_random": ["vessel"], **_SMOOTHS}
    },
    "a spatial model with yearly fields": {
        "model": {"family": "negbin", **_SMOOTHS},
        "space": {"x": "longitude", "y": "latitude", "units": "degrees", "by_year": "ar1", "knots": 25},
    },
}


def draw_chart() -> None:
    chart = Chart("test", "Test", "Test", "Test", [Panel([Line([1, 2], [3, 4])], "x", "y")])
    require(draw.render(chart, "png").startswith(b"\x89PNG"), "no PNG")
    require(b"<svg" in draw.render(chart, "svg") and draw.render(chart, "pdf").startswith(b"%PDF"), "no SVG or PDF")


def find_land() -> None:
    """Raleigh in North Carolina, and the open sea east of it."""
    found = on_land(np.array([-78.6, -73.0]), np.array([35.8, 35.8]), km_inland=5)
    require(found.tolist() == [True, False], "the coastline is missing or wrong")


@cache
def _fishery() -> Source:
    """Simulated trips that go deeper each year, where there are more fish. So the raw catch hides the decline."""
    random, size = np.random.default_rng(1), 2000
    year, vessel, month = (random.integers(0, count, size) for count in (len(_ABUNDANCE), 15, 12))
    depth = random.uniform(10, 70, size) + 8 * year
    longitude, latitude = random.uniform(-74, -72, size), random.uniform(33, 35, size)
    effects = (
        1.5 * np.tanh((depth - 55) / 30)
        + 0.4 * np.cos(2 * np.pi * month / 12)
        + 0.4 * np.sin(3 * longitude) * np.cos(3 * latitude)
        + random.normal(0, 0.25, 15)[vessel]
    )
    mean = 4 * _ABUNDANCE[year] * np.exp(effects)
    trips = {"year": 2020 + year, "month": month + 1, "vessel": vessel, "depth": depth.round(1)}
    trips |= {"longitude": longitude.round(3), "latitude": latitude.round(3)}
    return as_source("trips.csv", pd.DataFrame({**trips, "catch": random.negative_binomial(8, 8 / (8 + mean))}))


def fit_model(name: str) -> None:
    """One of MODELS must find the true index to within 15% in every year."""
    recipe: dict[str, object] = {"format": 2, "data": {"files": ["trips.csv"]}, "review": {"guards": False}}
    recipe["columns"] = {"year": "year", "catch": "catch"}
    run = start_run(from_dict(recipe | MODELS[name], "self-test"), {"trips.csv": _fishery()})
    found = run.columns()
    require(("space" in run.summary()) == ("space" in MODELS[name]), "another model was fitted")
    require(np.allclose(found["index"], _ABUNDANCE, rtol=0.15), f"the index {found['index']} is not {_ABUNDANCE}")
    require(((found["cv"] > 0) & (found["cv"] < 0.3)).all(), f"the CVs are {found['cv']}")


def run_example(name: str, folder: Path) -> None:
    """Saved as a project, run from it, and compared with the simulation's truth or the paper's figure."""
    example, out = load_example(name), folder / name
    save_project(Project([Analysis(example.recipe, example.sources)]), folder / f"{name}.cpue")
    run_file(folder / f"{name}.cpue", out, tuple(FORMATS), ("ss3",), r_script=example.recipe.kind == "index")
    if name == "historical":
        require(abs(pd.read_csv(out / "landings.csv")["landings"][0] - 3289) < 1, "1955 is not 3,289")
    else:
        column = "discards" if name == "discards" else "index"
        found, truth = pd.read_csv(out / f"{column}.csv"), np.array(list(example.recipe.earlier[0].values.values()))
        require(np.corrcoef(found[column], truth)[0, 1] > 0.75, "the estimate does not follow the truth")
    require(json.loads((out / "summary.json").read_bytes()).get("converged", True), "not converged")
    for suffix, opening in _OPENINGS.items():
        require((out / f"report.{suffix}").read_bytes().startswith(opening), f"report.{suffix} is not one")
    with zipfile.ZipFile(out / "report.docx") as document:
        require(any(member.endswith(".png") for member in document.namelist()), "the Word report has no figure")
