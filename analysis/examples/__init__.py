"""The examples. Four redo a working paper, with its conventions and its facts. Simulated data are made on opening."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

import resources
from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.examples import fleet, gillnet, headboat, reef
from analysis.readers.table import Source
from analysis.recipe import Recipe
from analysis.recipe.common import Earlier
from analysis.recipe.text import from_toml
from analysis.system.progress import UNWATCHED, Monitor


@dataclass(frozen=True)
class Example:
    """A finished recipe with its data."""

    recipe: Recipe
    sources: dict[str, Source]


def template(name: str) -> Recipe:
    """An example's recipe, facts and all. The methods for a user's own data are in suggest/templates.py."""
    return from_toml(resources.path("templates", f"{name}.toml").read_bytes(), f"{name}.toml")


def as_source(name: str, frame: pd.DataFrame, monitor: Monitor = UNWATCHED) -> Source:
    """A table as the CSV file that a user would open."""
    pieces = []
    for start in range(0, len(frame), 5000):  # short pieces let the window's thread run between them
        monitor.report("Simulating the example's trips", start / len(frame))
        pieces.append(
            frame.iloc[start : start + 5000].to_csv(index=False, header=not start, lineterminator="\n").encode()
        )
    return Source(name, b"".join(pieces))


def _truth(label: str, years: np.ndarray, values: np.ndarray) -> Earlier:
    return Earlier(label=label, values=dict(zip(years.tolist(), values.round(4).tolist(), strict=True)))


def _cobia() -> tuple[list[pd.DataFrame], Earlier]:
    modelled = (headboat.YEARS >= 1991) & (headboat.YEARS <= 2015)
    truth = headboat.abundance()[modelled]
    return [headboat.logbook()], _truth("True index (simulated)", headboat.YEARS[modelled], truth / truth.mean())


def _grouper() -> tuple[list[pd.DataFrame], Earlier]:
    return list(reef.logbook()), _truth(
        "True index (simulated)", reef.YEARS, reef.abundance() / reef.abundance().mean()
    )


def _discards() -> tuple[list[pd.DataFrame], Earlier]:
    observer, logbook = gillnet.fishery()
    counted = logbook[(logbook["area"] != "Florida") & (logbook["gear"] == "gillnet") & (logbook["cobia_lb"] > 0)]
    days = counted.groupby("year")["days"].sum()
    return [observer, logbook], _truth(
        "True discards (simulated)", days.index.to_numpy(), gillnet.RATE * days.to_numpy()
    )


def _fleet() -> tuple[list[pd.DataFrame], Earlier]:
    logbook, truth = fleet.example()
    return [logbook], _truth("True index (simulated)", fleet.YEARS, truth)


_SIMULATED: dict[str, Callable[[], tuple[list[pd.DataFrame], Earlier]]] = {
    "cobia": _cobia,
    "grouper": _grouper,
    "discards": _discards,
    "fleet": _fleet,
}
NAMES = (*_SIMULATED, "historical")


def load_example(name: str, monitor: Monitor = UNWATCHED) -> Example:
    """One of NAMES. A simulated one has its true values as an earlier series."""
    if name not in NAMES:
        raise InputError(f"There is no example “{name}”. Use {listed(NAMES, word='or')}.")
    recipe = template(name)
    if name not in _SIMULATED:
        return Example(
            recipe, {file: Source(file, resources.path("templates", file).read_bytes()) for file in recipe.files}
        )
    frames, truth = _SIMULATED[name]()
    recipe = recipe.changed(title=f"{recipe.title} (simulated)", report=recipe.report.changed(simulated=True))
    sources = {file: as_source(file, frame, monitor) for file, frame in zip(recipe.files, frames, strict=True)}
    return Example(recipe.changed(earlier=(truth,)), sources)
