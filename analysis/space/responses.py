"""What each part of a spatial model is fitted to, and the distribution of the catch that the parts give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, gammainc, logit, ndtr, ndtri

from analysis.errors import InputError, Notice, Remedy
from analysis.models import likelihoods, tweedie
from analysis.models.design import Design
from analysis.models.families import FAMILIES, family_of
from analysis.models.families.base import with_zeros
from analysis.models.families.counts import Poisson
from analysis.models.fit import Prediction
from analysis.models.parts import level_start
from analysis.models.sample import Sample
from analysis.models.screening import softened_response, without_empty_levels
from analysis.models.spec import Model, PartName
from analysis.space.layout import WITHOUT_SPACE
from analysis.space.options import SPATIAL_FAMILIES

# Each of a likelihood's shapes, as users know it.
SHAPES: dict[str, tuple[str, Callable[[np.ndarray], np.ndarray]]] = {
    "log theta": ("theta", np.exp),
    "log dispersion": ("dispersion", np.exp),
    "power": ("power", tweedie.power_of),
    "log shape": ("shape", np.exp),
    "log sd": ("sd", np.exp),
}


@dataclass(frozen=True, eq=False)
class Response:
    name: PartName
    chosen: np.ndarray  # the places of its rows in the sample
    rows: Sample  # those with no catch first
    likelihood: likelihoods.Likelihood
    level: float  # a linear predictor to start from
    shapes: tuple[float, ...] = ()  # likewise
    jacobian: float = 0.0  # makes the log-likelihood that of the catch rate, and not of its log

    @property
    def lognormal(self) -> bool:
        return isinstance(self.likelihood, likelihoods.Normal)

    def start(self, design: Design) -> np.ndarray:
        return np.append(level_start(design, self.level), self.shapes)


def require_spatial_family(model: Model) -> None:
    if model.family not in SPATIAL_FAMILIES:
        nearest = ("negbin", "tweedie") if family_of(model).whole_numbers else ("delta_lognormal", "delta_gamma")
        raise InputError(
            f"The {family_of(model).label} family cannot have spatial fields. Use a delta family, Tweedie or a "
            "negative binomial: the fields themselves explain many zeros.",
            *(Remedy(f"Use {FAMILIES[name].label}", "family", (name,)) for name in nearest),
            WITHOUT_SPACE,
        )


def responses_of(sample: Sample, model: Model) -> tuple[list[Response], list[Notice]]:
    """The rate part's, then any binomial part's. Years and levels with no positive trip leave, as in other models."""
    family = family_of(model)
    kept, notices = without_empty_levels(sample, model.rate)
    if isinstance(family, Poisson):
        chosen = _in_order(sample, kept)
        rows = sample.take(chosen)
        likelihood = family.likelihood(rows.catch, np.log(rows.effort))
        shapes = [0.0] * len(likelihood.shapes)
        if isinstance(likelihood, tweedie.Tweedie):  # the dispersion has the unit of the catch to the power 2 - p
            shapes[0] = np.log(rows.catch.mean()) / 2 + 1
        level = np.log(rows.catch.sum() / rows.effort.sum())
        return [Response("rate", chosen, rows, likelihood, level, tuple(shapes))], notices
    responses = [_positive_response(sample, family.lognormal)]
    kept, more = without_empty_levels(sample, model.binomial)
    if sample.positive[kept].all():
        return responses, [*notices, *more, Notice("Every trip is positive, so the binomial part is skipped.")]
    chosen = _in_order(sample, kept)
    rows = sample.take(chosen)
    presence, softened = softened_response(rows, model.binomial)
    responses.append(Response("binomial", chosen, rows, likelihoods.Bernoulli(presence), logit(presence.mean())))
    return responses, [*notices, *more, *softened]


def _in_order(sample: Sample, kept: np.ndarray) -> np.ndarray:
    """Zeros first, as the likelihoods need; then by year, so that sums over rows visit one field at a time."""
    places = np.flatnonzero(kept)
    return places[np.lexsort((sample.year.codes[places], sample.positive[places]))]


def _positive_response(sample: Sample, lognormal: bool) -> Response:
    chosen = _in_order(sample, sample.positive)
    rows = sample.take(chosen)
    logs = np.log(rows.cpue)
    if logs.std() < 1e-6:
        raise InputError(
            "Every positive trip has the same catch rate, so a delta family has nothing to fit in its rate part. For "
            "counts, use a negative binomial.",
            WITHOUT_SPACE,
        )
    if lognormal:
        return Response("rate", chosen, rows, likelihoods.Normal(logs), logs.mean(), (np.log(logs.std()),), -logs.sum())
    return Response("rate", chosen, rows, likelihoods.Gamma(rows.cpue), np.log(rows.cpue.mean()), (0.0,))


def distribution(model: Model, rows: Sample, etas: Mapping[PartName, np.ndarray], shapes: np.ndarray) -> Prediction:
    """Of each row's catch, from each part's linear predictor without an offset, and the rate part's shapes."""
    family, centre = family_of(model), np.exp(etas["rate"]) * rows.effort
    if isinstance(family, Poisson):
        return family.counts(centre, family.estimates(shapes))
    shape = np.exp(shapes[0])
    mean = centre * np.exp(shape**2 / 2) if family.lognormal else centre

    def cdf(y: np.ndarray) -> np.ndarray:
        if family.lognormal:
            return np.where(y > 0, ndtr(np.log(np.maximum(y, 1e-300) / centre) / shape), 0)
        return gammainc(shape, shape * y / mean)

    variance = mean**2 * (np.expm1(shape**2) if family.lognormal else 1 / shape)
    presence = expit(etas["binomial"]) if "binomial" in etas else np.ones(len(rows))
    return with_zeros(Prediction(mean, variance, 0 * mean, cdf), presence)


def quantile_residuals(model: Model, catch: np.ndarray, expected: Prediction) -> np.ndarray:
    """Randomised where the distribution has steps (Dunn and Smyth 1996), with a fixed seed."""
    upper = expected.cdf(catch)
    lower = expected.cdf(np.maximum(catch - 1, 0)) if family_of(model).whole_numbers else upper.copy()
    lower[catch == 0] = 0
    share = lower + np.random.default_rng(1).random(len(catch)) * (upper - lower)
    return ndtri(np.clip(share, 1e-12, 1 - 1e-12))
