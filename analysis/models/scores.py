"""Each trip's derivatives of the log-likelihood at the optimum. Every error of an index is worked out from these."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from analysis.models.fit import Fit, Part
from analysis.models.likelihoods import Likelihood, ZeroInflated
from analysis.models.sample import Sample
from analysis.models.spec import PartName


@dataclass(frozen=True, eq=False)
class Scores:
    """The predictors are those of `parts`, in order, and then the shapes."""

    rows: Sample
    parts: Mapping[PartName, Part]
    score: np.ndarray  # rows x predictors: first derivatives
    curvature: np.ndarray  # rows x predictors x predictors: minus the second derivatives

    @property
    def shapes(self) -> int:
        return self.score.shape[1] - len(self.parts)


def _of_one_part(name: PartName, part: Part, score: np.ndarray, curvature: np.ndarray) -> Scores:
    return Scores(part.sample, {name: part}, score[:, None], curvature[:, None, None])


def presence_scores(part: Part) -> Scores:
    """A fit by pseudo-likelihood has an overdispersion, which divides both derivatives."""
    p, overdispersion = expit(part.predictor(part.sample)), max(part.residual or 1.0, 1e-12)
    return _of_one_part("binomial", part, (part.presence - p) / overdispersion, p * (1 - p) / overdispersion)


def lognormal_scores(part: Part) -> Scores:
    """Each residual over the residual variance."""
    residuals = np.log(part.sample.cpue) - part.predictor(part.sample)
    precision = np.full(len(residuals), 1 / (part.residual or 1.0))
    return _of_one_part("rate", part, residuals * precision, precision)


def gamma_scores(part: Part) -> Scores:
    """The curvature is the expected one, as in R's glm, or the observed one where the Laplace fit used that."""
    relative, dispersion = part.sample.cpue / np.exp(part.predictor(part.sample)), part.residual or 1.0
    curvature = relative if part.penalised else np.ones(len(relative))
    return _of_one_part("rate", part, (relative - 1) / dispersion, curvature / dispersion)


def count_scores(fit: Fit, counts: type[Likelihood], zero_inflated: bool) -> Scores:
    """For a likelihood of the catch itself. Beside random or smooth terms the shapes count as known."""
    rows = fit.parts["rate"].sample
    rows = rows.take(np.argsort(rows.positive, kind="stable"))  # a likelihood wants its zeros first
    likelihood = counts(rows.catch, np.log(rows.effort))
    parts: dict[PartName, Part] = {"rate": fit.parts["rate"]}
    predictors = [parts["rate"].predictor(rows)[:, None], *fit.shapes[:, None, None]]
    wanted = [0]
    if zero_inflated:
        likelihood, parts["binomial"] = ZeroInflated(likelihood), fit.parts["binomial"]
        predictors.append(parts["binomial"].predictor(rows)[:, None])
        wanted.append(len(predictors) - 1)
    if not any(part.penalised for part in parts.values()):
        wanted += range(1, 1 + len(fit.shapes))
    terms = likelihood.terms(predictors)
    score = np.hstack([terms.first[i] for i in wanted])
    curvature = np.hstack([-terms.second[min(i, j), max(i, j)] for i in wanted for j in wanted])
    return Scores(rows, parts, score, curvature.reshape(len(rows), len(wanted), len(wanted)))
