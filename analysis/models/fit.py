"""What a fit gives, whatever its family."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.basics.grouping import first_rows
from analysis.errors import Notice
from analysis.models.design import Design, build_design
from analysis.models.latent import LatentFit
from analysis.models.mixed.random_terms import RandomEffect
from analysis.models.regression import Cells, Regression
from analysis.models.sample import Sample
from analysis.models.smooths import Smooth
from analysis.models.spec import PARTS, Model, PartName


@dataclass(frozen=True, eq=False)
class Part:
    """One fitted linear predictor. `covariance` is that of the coefficients, given any variances."""

    design: Design
    sample: Sample  # the rows that it was fitted to
    coefficients: np.ndarray
    covariance: np.ndarray
    random: tuple[RandomEffect, ...] = ()
    residual: float | None = None  # the residual variance, dispersion or overdispersion, where one is estimated
    presence: np.ndarray | None = None  # what a presence part was fitted to: 1, 0, or half a trip short of them
    effort_offset: bool = False  # whether a presence part has log(effort) with a slope of 1
    smooths: tuple[Smooth, ...] = ()
    latent: LatentFit | None = None  # the engine's own result, from which a refit can start

    @property
    def penalised(self) -> tuple[RandomEffect | Smooth, ...]:
        return (*self.random, *self.smooths)

    def predictor(self, sample: Sample) -> np.ndarray:
        """With smooths and random effects, but no rate offset. NaN for a level that was not fitted."""
        eta = self.design.cells_of(sample).matrix @ (self.design.expansion @ self.coefficients)
        if self.effort_offset:
            eta = eta + np.log(sample.effort)
        # Coefficients that ran to a boundary must not overflow a mean or its square.
        return np.clip(sum((effect.predict(sample) for effect in self.penalised), eta), -150, 150)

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
    rank: float  # of the fixed terms, counting removed levels and the effective df of smooths
    rows: float
    converged: bool = True
    notices: tuple[Notice, ...] = ()
    scales: float = 0  # variances and shapes that were estimated too
    certain: np.ndarray | None = None  # the years in which every trip is positive
    marginal: float | None = None  # what a random term is tested against, if not `loglik`

    @property
    def aic(self) -> float:
        return -2 * self.loglik + 2 * (self.rank + self.scales)

    @property
    def bic(self) -> float:
        return float(-2 * self.loglik + np.log(self.rows) * (self.rank + self.scales))


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted model of any family."""

    model: Model
    sample: Sample  # every modelled row
    fitted: Sample  # those whose year and levels have an estimate
    parts: Mapping[PartName, Part]
    converged: bool
    loglik: float | None = None  # for a model of one response
    df: float = 0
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
