"""A result as an assessment model takes it: the periods that have a value, each with a CV."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.errors import InputError
from analysis.recipe.inputs import Inputs
from analysis.trips.periods import Periods

Quantity = Literal["index", "discards", "landings"]

# For a model that must have an error for every year, when none was estimated or given. Always comes with a warning.
_PLACEHOLDER_CV: Mapping[Quantity, float] = {"index": 0.2, "discards": 0.2, "landings": 0.05}
_WHY_LEFT_OUT = {
    "no_positives": "nothing was caught, and a zero breaks a lognormal likelihood. "
    "This hides the lowest part of the series from the model.",
    "not_sampled": "there were no trips.",
    "no_observers": "there were no observer trips. Discards are unknown there, not zero.",
    "withheld": "withheld as confidential.",
    "ok": "the value is zero or missing, which a lognormal likelihood cannot take.",
}


@dataclass(frozen=True)
class Series:
    """A value for each period. A CV is NaN where none was estimated."""

    name: str
    quantity: Quantity
    periods: Periods
    values: Sequence[float]
    cvs: Sequence[float]
    status: Sequence[str]  # "ok", "no_positives", "not_sampled", "no_observers" or "withheld"
    about_cvs: str = ""  # a sentence on which CV they are
    warnings: tuple[str, ...] = ()
    unit: str = "fish"  # of discards or landings


@dataclass(frozen=True, eq=False)
class Prepared:
    """The periods that are written."""

    places: np.ndarray  # among the series' periods
    values: np.ndarray  # in the model's units
    cvs: np.ndarray  # empty if there are none and the model can do without
    about_cvs: str  # which CV they are, and what was done to them
    warnings: tuple[str, ...]

    @property
    def log_errors(self) -> np.ndarray:
        return np.sqrt(np.log1p(self.cvs**2))


def prepared(series: Series, options: Inputs, needs_errors: bool) -> Prepared:
    """Leaves out the periods without a positive value, and gives the rest a CV each, changed as `options` ask."""
    values, status = np.array(series.values, float), np.array(series.status)
    usable = (status == "ok") & (values > 0) & np.isfinite(values)
    warnings = [
        f"Left out {spans(series.periods, np.flatnonzero(~usable & (status == reason)))}: {_WHY_LEFT_OUT[reason]}"
        for reason in dict.fromkeys(status[~usable].tolist())
    ]
    if not usable.any():
        raise InputError(" ".join([f"No {series.periods.word} has a value that an assessment can use.", *warnings]))
    places, cvs = np.flatnonzero(usable), np.array(series.cvs, float)[usable]
    known = (cvs > 0) & np.isfinite(cvs)
    if known.any():
        if not known.all():  # the largest, so that such a period has no more weight than any other
            warnings.append(
                f"No CV was estimated for {spans(series.periods, places[~known])}. "
                f"The largest of the other {series.periods.plural}, {cvs[known].max():.3g}, stands in."
            )
        cvs = adjusted(np.where(known, cvs, cvs[known].max()), options)
        about = " ".join(filter(None, [series.about_cvs, adjustment_sentence(options)]))
    elif options.mean_cv or options.min_cv:
        cvs = np.full(len(places), max(options.mean_cv or 0, options.min_cv or 0))
        about = f"No CVs were estimated. The CV of {cvs[0]:g} was set by the analyst."
    elif needs_errors:
        cvs, about = np.full(len(places), _PLACEHOLDER_CV[series.quantity]), ""
        warnings.append(
            f"No CVs were estimated, and the model needs an error for every {series.periods.word}. "
            f"The CV of {cvs[0]:g} is a PLACEHOLDER: set a mean CV, or replace it before running the model."
        )
    else:
        cvs, about = np.zeros(0), ""
        warnings.append("No CVs were estimated, so no errors are written. The model will weight all values equally.")
    scale = 1 if series.quantity == "index" else 1000
    return Prepared(places, values[usable] / scale, cvs, about, (*warnings, *series.warnings))


def adjusted(cvs: np.ndarray, options: Inputs) -> np.ndarray:
    """With the added error, then rescaled to the mean CV, then raised to the floor."""
    if options.added_cv:
        cvs = np.hypot(cvs, options.added_cv)
    if options.mean_cv:
        cvs = cvs * options.mean_cv / cvs.mean()
    if options.min_cv:
        cvs = np.maximum(cvs, options.min_cv)
    return cvs


def adjustment_sentence(options: Inputs) -> str:
    """What `adjusted` does; empty if nothing."""
    changes = []
    if options.added_cv:
        changes.append(f"combined with an added CV of {options.added_cv:g}, as the root of the sum of their squares")
    if options.mean_cv:
        changes.append(f"rescaled to a mean of {options.mean_cv:g}")
    if options.min_cv:
        changes.append(f"raised to {options.min_cv:g} where they were smaller")
    return f"For the assessment, the CVs were {', then '.join(changes)}." if changes else ""


def spans(periods: Periods, places: Iterable[int]) -> str:
    """“1995, 2001 to 2003”."""
    runs: list[list[str]] = []
    last = -math.inf
    for place in places:
        if place != last + 1:
            runs.append([])
        runs[-1].append(periods.labels[place])
        last = place
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
