"""The linear mixed model by restricted maximum likelihood, from cross-products alone.

With V = W^-1 + sum_k g_k Z_k Z_k', the criterion is log|V| + log|X'V^-1 X| + (n - p) log(y'Py), and its derivative in
g_k is tr(Z_k'P Z_k) - (n - p) |Z_k'P y|^2 / y'Py (Harville 1977). With no random terms this is weighted least squares.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dpotrf, dpotri

from analysis.errors import NotConvergedError
from analysis.models.mixed.random_terms import Grouping, RandomEffect, VarianceScale, minimize
from analysis.system.progress import Monitor


@dataclass(frozen=True, eq=False)
class LinearFit:
    coefficients: np.ndarray
    covariance: np.ndarray  # conditional on the variances
    residual: float
    random: tuple[RandomEffect, ...]
    ratios: np.ndarray  # of each variance to the residual
    criterion: float  # -2 x the restricted log-likelihood
    gradient: np.ndarray
    traces: np.ndarray


def fit_reml(
    x: sparse.csr_array,
    y: np.ndarray,
    weight: np.ndarray,
    groups: Sequence[Grouping],
    observations: float,
    monitor: Monitor,
    start: np.ndarray | None = None,
) -> tuple[LinearFit, bool]:
    """`observations` is the sum of the weights if they count trips, and the number of rows if they are precisions."""
    products = _Products(x, y, weight, groups, observations - x.shape[1])
    at_zero = products.solve(np.zeros(len(groups)))
    if not groups:
        return at_zero, True
    scale = VarianceScale.of(groups, weight.sum())
    free = at_zero.traces > 1e-8 * weight.sum()  # a term that repeats the fixed ones has no variance to estimate

    def cost(position: np.ndarray) -> tuple[float, np.ndarray]:
        monitor.check()
        fit = products.solve(scale.variances(position))
        return fit.criterion - at_zero.criterion, fit.gradient * scale.stretch(fit.ratios)

    first = scale.root_levels if start is None else scale.position(start)
    position, converged = (
        minimize(cost, first, np.zeros(len(groups)), scale.highest * free) if free.any() else (0 * first, True)
    )
    return products.solve(scale.variances(position)), converged


class _Products:
    def __init__(
        self, x: sparse.csr_array, y: np.ndarray, weight: np.ndarray, groups: Sequence[Grouping], df: float
    ) -> None:
        self.groups, self.df = groups, df
        self.sizes = [len(group) for group in groups[1:]]
        rest = sparse.hstack([*(group.matrix for group in groups[1:]), x, sparse.csr_array(y[:, None])], format="csr")
        weighted = sparse.csr_array(
            (rest.data * np.repeat(weight, np.diff(rest.indptr)), rest.indices, rest.indptr), rest.shape
        )
        self.inner = (rest.T @ weighted).toarray()
        self.counts = groups[0].totals(weight) if groups else np.zeros(0)
        sums = sparse.csr_array(groups[0].matrix.T @ weighted) if groups else sparse.csr_array((0, rest.shape[1]))
        self.sums = sums.toarray() if sums.shape[0] * sums.shape[1] ** 2 < 2e8 else sums

    def _outer(self, root_weights: np.ndarray) -> np.ndarray:
        scaled = self.sums * root_weights[:, None]
        product = scaled.T @ scaled
        return product if isinstance(product, np.ndarray) else product.toarray()

    def solve(self, ratios: np.ndarray) -> LinearFit:
        largest, crossed = ratios[0] if len(ratios) else 0.0, sum(self.sizes)
        shrink = 1 / (1 + largest * self.counts)
        absorbed = self.inner - self._outer(np.sqrt(largest * shrink))
        scale = np.ones(len(absorbed) - 1)
        scale[:crossed] = np.repeat(np.sqrt(ratios[1:]), self.sizes)
        system = absorbed[:-1, :-1] * scale * scale[:, None]
        system[range(crossed), range(crossed)] += 1
        factor, failed = dpotrf(system, lower=1)
        if failed:
            raise NotConvergedError(
                "The mixed model's equations are singular. Leave out a random term, or merge thin levels."
            )
        log_determinant = 2 * np.log(factor.diagonal()).sum() - np.log(shrink).sum()
        half = dpotri(factor, lower=1)[0]
        inverse = (half + np.tril(half, -1).T) * scale * scale[:, None]
        solution = inverse @ absorbed[:-1, -1]
        squares = max(absorbed[-1, -1] - solution @ absorbed[:-1, -1], 1e-14 * self.inner[-1, -1], 1e-300)
        residual = squares / self.df
        to_residuals = np.append(-solution, 1)
        edge = absorbed[:crossed, :-1]
        each_trace = absorbed.diagonal()[:crossed] - np.einsum("ij,ij->i", edge @ inverse, edge)
        cuts = np.cumsum(self.sizes, dtype=int)
        scores = [shrink * (self.sums @ to_residuals), *np.split(absorbed[:crossed] @ to_residuals, cuts)[:-1]]
        first_trace = self.counts @ shrink - np.vdot(inverse, self._outer(shrink)[:-1, :-1])
        traces = np.array([first_trace, *(part.sum() for part in np.split(each_trace, cuts)[:-1])])
        random = tuple(
            RandomEffect(group.term, float(ratio * residual), group.keys, ratio * score)
            for group, ratio, score in zip(self.groups, ratios, scores, strict=False)
        )
        criterion = log_determinant + self.df * (1 + np.log(2 * np.pi * residual))
        gradient = traces - np.array([score @ score for score in scores]) / residual
        covariance = residual * inverse[crossed:, crossed:]
        return LinearFit(
            solution[crossed:], covariance, float(residual), random, ratios, float(criterion), gradient, traces
        )
