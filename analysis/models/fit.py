"""What a fit gives, whatever its family."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.basics.grouping import first_rows
from analysis.errors import Notice
from analysis.models.design import Design, build_design
from analysis.models.mixed.random_terms import RandomEffect
from analysis.models.regression import Cells, Regression
from analysis.models.sample import Sample
from analysis.models.spec import PARTS, Model, PartName


@dataclass(frozen=True, eq=False)
class Part:
    design: Design
    sample: Sample  # the rows that it was fitted to
    coefficients: np.ndarray
    covariance: np.ndarray
    random: tuple[RandomEffect, ...] = ()
    residual: float | None = None  # the residual variance, dispersion or overdispersion, where one is estimated
    presence: np.ndarray | None = None  # what a presence part was fitted to: 1, 0, or half a trip short of them
    effort_offset: bool = False  # whether a presence part has log(effort) with a slope of 1

    def predictor(self, sample: Sample) -> np.ndarray:
        """With the predicted random effects, but not a rate part's offset; NaN for a level that was not fitted."""
        eta = self.design.cells_of(sample).matrix @ (self.design.expansion @ self.coefficients)
        if self.effort_offset:
            eta = eta + np.log(sample.effort)
        # Coefficients that ran to a boundary must not overflow a mean or its square.
        return np.clip(sum((effect.predict(sample) for effect in self.random), eta), -150, 150)

    @property
    def variances(self) -> dict[str, float]:
        residual = {} if self.residual is None else {"residual": self.residual}
        return {**{effect.term: effect.variance for effect in self.random}, **residual}


@dataclass(frozen=True, eq=False)
class PartFit:
    """One part of a two-part model, which has a likelihood of its own."""

    part: Part | None  # None for a binomial part with nothing left to fit
    loglik: float
    deviance: float
    rank: int  # of the fixed terms, counting removed levels
    rows: float
    converged: bool = True
    notices: tuple[Notice, ...] = ()
    scales: int = 0  # variances and shapes that were estimated too
    certain: np.ndarray | None = None  # the years in which every trip is positive
    restricted: float | None = None  # the REML log-likelihood of a lognormal part

    @property
    def aic(self) -> float:
        return -2 * self.loglik + 2 * (self.rank + self.scales)

    @property
    def bic(self) -> float:
        return float(-2 * self.loglik + np.log(self.rows) * (self.rank + self.scales))


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    sample: Sample  # every modelled row
    fitted: Sample  # those whose year and levels have an estimate
    parts: Mapping[PartName, Part]
    converged: bool
    loglik: float | None = None  # for a model of one response
    df: int = 0
    shapes: np.ndarray = field(default_factory=lambda: np.zeros(0))  # on the solver's scale
    estimates: Mapping[str, float] = field(default_factory=dict)  # the same, as users know them: theta, power
    certain: np.ndarray | None = None  # the years whose proportion positive is set to 1
    notices: tuple[Notice, ...] = ()
    problem: tuple[Cells, Regression] | None = None  # where replicates can be solved in batches

    @property
    def aic(self) -> float | None:
        return None if self.loglik is None else -2 * self.loglik + 2 * self.df

    @property
    def parameters(self) -> np.ndarray:
        """Rate coefficients, shapes, binomial coefficients."""
        rate, binomial = (self.parts[name].coefficients if name in self.parts else np.zeros(0) for name in PARTS)
        return np.concatenate([rate, self.shapes, binomial])


@dataclass(frozen=True, eq=False)
class Prediction:
    """The distribution of each row's catch."""

    mean: np.ndarray
    variance: np.ndarray
    zero: np.ndarray  # the chance of no catch
    cdf: Callable[[np.ndarray], np.ndarray]


def rank_over(sample: Sample, terms: Sequence[str], design: Design | None, whole: bool) -> int:
    """The coefficients that the terms would have on all rows, so that AIC counts those of removed levels."""
    if whole and design:
        return design.width
    return build_design(sample.take(first_rows(*sample.crossing(terms))), terms).width
