"""Running a recipe on a table held in memory, and small simulated fisheries."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

from analysis.models.families import FAMILIES
from analysis.pipeline import start_run
from analysis.readers.table import Source
from analysis.recipe.text import from_dict

REFERENCE = Path(__file__).parent / "reference"
COUNTS = ("poisson", "negbin", "zip", "zinb", "hurdle", "tweedie")
DELTAS = ("delta_lognormal", "delta_gamma", "lognormal", "binomial")
EVERY_FAMILY = (*COUNTS, *DELTAS)
WITH_RANDOM = ("poisson", "negbin", *DELTAS)


def source(name, table):
    text = table if isinstance(table, str) else pd.DataFrame(table).to_csv(index=False)
    return Source(name, text.encode())


def run_of(kind, tables, **recipe):
    """`tables` maps each file name in the recipe to a data frame, a dict of columns or CSV text."""
    sources = {name: source(name, table) for name, table in tables.items()}
    return start_run(from_dict({"format": 2, "kind": kind, **recipe}, "recipe.toml"), sources)


def model_of(family, terms=(), random=(), **more):
    """The same terms in each part that the family has."""
    parts = FAMILIES[family].parts
    return {"family": family, **dict.fromkeys(parts, tuple(terms)), **{f"{p}_random": random for p in parts}, **more}


def index_run(table, model=None, columns=None, **recipe):
    """Columns called year, catch, effort and vessel take those roles."""
    roles = {name: name for name in ("year", "catch", "effort", "vessel") if name in table} | (columns or {})
    data = {"files": ["trips.csv"]}
    return run_of("index", {"trips.csv": table}, data=data, columns=roles, model=model or {}, **recipe)


def paper_run(table, model=None, columns=None, **recipe):
    """The same under the working papers' conventions, as a format 1 recipe has them."""
    return index_run(table, model, columns, format=1, **recipe)


def warnings_of(run):
    return " ".join(notice.text for notice in run.notices())


@cache
def from_r(name="models"):
    return json.loads((REFERENCE / f"{name}.json").read_text(encoding="utf-8"))


def reference_trips():
    return pd.read_csv(REFERENCE / "trips.csv")


def draw_catch(random, family, mu, logit):
    """`logit` is that of a positive trip, or of no excess zero."""
    size = len(mu)
    present = random.random(size) < expit(logit)
    if family == "tweedie":  # power 1.5, dispersion 2
        return random.gamma(random.poisson(np.sqrt(mu)), np.sqrt(mu))
    if family in DELTAS:
        noise = random.gamma(2, 0.5, size) if family == "delta_gamma" else random.lognormal(0, 0.7, size)
        return present * mu * noise

    def counts():
        return random.poisson(mu if family in ("poisson", "zip") else mu * random.gamma(1.5, 1 / 1.5, size))

    catch = counts()
    while family == "hurdle" and not catch.all():
        catch = np.where(catch > 0, catch, counts())
    return catch if family in ("poisson", "negbin") else catch * present


def fishery(family="zinb", trips=600, seed=1, years=5, vessel_sd=0.0):
    """Area and season matter, and `noise` does not."""
    random = np.random.default_rng(seed)
    year, area, season, vessel, noise = (random.integers(size, size=trips) for size in (years, 3, 2, 12, 3))
    effort, skill = random.choice([1.0, 2.0, 3.5], trips), random.normal(0, vessel_sd, 12)[vessel]
    mu = effort * np.exp(0.3 + 0.3 * np.sin(year) + 0.5 * area - 0.5 * season + skill)
    return pd.DataFrame(
        {
            "year": 2001 + year,
            "area": np.array(["east", "north", "south"])[area],
            "season": np.array(["spring", "summer"])[season],
            "vessel": [f"v{v:02}" for v in vessel],
            "noise": np.array(["a", "b", "c"])[noise],
            "depth": random.uniform(10, 90, trips).round(1),
            "effort": effort,
            "catch": draw_catch(random, family, mu, 0.9 + 0.3 * np.cos(year) - 0.7 * area + skill),
        }
    )
