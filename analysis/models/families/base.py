"""What a family must state."""

from collections.abc import Callable, Mapping
from typing import ClassVar

import numpy as np
from scipy.special import expit

from analysis.models.fit import Fit, PartFit, Prediction
from analysis.models.sample import Sample
from analysis.models.spec import Model, PartName
from analysis.system.progress import Monitor

# A part's linear predictor and the shapes, to its factor of the mean, with derivatives in the predictor and the shapes.
MeanFactor = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray, list[np.ndarray]]]


class Family:
    name: ClassVar[str]
    label: ClassVar[str]
    advice: ClassVar[str]  # when to use it
    equation: ClassVar[tuple[str, ...]]  # {rate} and {binomial} stand for the terms
    literature: ClassVar[tuple[str, ...]] = ()  # keys of analysis.report.literature
    parts: ClassVar[tuple[PartName, ...]] = ("rate",)
    binomial_meaning: ClassVar[str] = "a positive trip"
    whole_numbers: ClassVar[bool] = False
    takes_random: ClassVar[bool] = False
    predicts_catch: ClassVar[bool] = True  # false for one part alone
    lognormal: ClassVar[bool] = False  # whether the rate part needs Lo's correction
    # With these the index is a mean over a grid of levels. Without, it comes from least-squares means.
    mean_factors: ClassVar[Mapping[PartName, MeanFactor]] = {}

    def fit(self, sample: Sample, model: Model, monitor: Monitor, near: Fit | None = None) -> Fit:
        """`near` is a fit to similar rows, from which the search may start."""
        raise NotImplementedError

    def fit_part(
        self, part: PartName, sample: Sample, model: Model, monitor: Monitor, for_index: bool = True
    ) -> PartFit:
        """One part by itself, in a family without `mean_factors`."""
        raise NotImplementedError

    def predict(self, fit: Fit, sample: Sample) -> Prediction:
        """NaN for rows with a level that was not fitted."""
        raise NotImplementedError


def exponential(eta: np.ndarray, shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray, list[np.ndarray]]:
    mu = np.exp(eta)
    return mu, mu, []


def chance(eta: np.ndarray, shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray, list[np.ndarray]]:
    p = expit(eta)
    return p, p * expit(-eta), []


def chance_against(eta: np.ndarray, shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray, list[np.ndarray]]:
    q = expit(-eta)
    return q, -q * expit(eta), []


def presence(fit: Fit, sample: Sample) -> np.ndarray:
    """The chance of a positive trip, in a model with a presence part."""
    p = expit(fit.parts["binomial"].predictor(sample)) if "binomial" in fit.parts else np.ones(len(sample))
    return p if fit.certain is None else np.where(fit.certain[sample.year.codes], 1, p)


def with_zeros(inner: Prediction, share: np.ndarray) -> Prediction:
    """`inner` with the chance `share`, and no catch otherwise."""
    variance = share * inner.variance + share * (1 - share) * inner.mean**2
    return Prediction(
        share * inner.mean, variance, 1 - share + share * inner.zero, lambda y: 1 - share + share * inner.cdf(y)
    )
