"""The linear mixed model by restricted maximum likelihood, from cross-products alone.

With V = W^-1 + sum_k g_k Z_k Z_k', the criterion is log|V| + log|X'V^-1 X| + (n - p) log(y'Py), and its derivative in
g_k is tr(Z_k'P Z_k) - (n - p) |Z_k'P y|^2 / y'Py (Harville 1977). Each g_k is the ratio of a block's variance to the
residual. With no blocks this is weighted least squares.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from scipy import optimize, sparse

from analysis.errors import NotConvergedError
from analysis.models.latent.arrow import NotPositiveError, invert
from analysis.models.latent.blocks import Block
from analysis.models.latent.columns import Columns, Cross
from analysis.models.latent.fit import Effects, LatentFit
from analysis.system.progress import Monitor


def fit_normal(
    x: sparse.csr_array,
    y: np.ndarray,
    weight: np.ndarray,
    blocks: Sequence[Block],
    monitor: Monitor,
    near: LatentFit | None = None,
    hold_variances: bool = False,
) -> LatentFit:
    """The weights count trips, and the log-likelihood is the restricted one. `near` is as for `fit_latent`."""
    return LinearModel(x, blocks).fit(y, weight, weight.sum(), monitor, near, hold_variances)


class LinearModel:
    """The designs, which may be fitted to several responses. The diagonal block with the most levels is absorbed."""

    def __init__(self, x: sparse.csr_array, blocks: Sequence[Block]) -> None:
        self.x, self.given = x, blocks
        diagonal = [block for block in blocks if block.is_diagonal]
        self.absorbed = max(diagonal, key=lambda block: block.width, default=Block("", x[:, :0]))
        self.crossed = [block for block in blocks if block is not self.absorbed]
        self.blocks = [self.absorbed, *self.crossed]
        self.spans = [slice(*ends) for ends in pairwise(accumulate((b.width for b in self.crossed), initial=0))]
        self.rest = Columns([*(block.matrix for block in self.crossed), x], x.shape[0])
        self.first = Columns([self.absorbed.matrix], x.shape[0])
        self.inner, self.edge = Cross(self.rest, self.rest), Cross(self.first, self.rest)

    def fit(
        self,
        y: np.ndarray,
        weight: np.ndarray,
        observations: float,
        monitor: Monitor,
        near: LatentFit | None = None,
        hold_variances: bool = False,
    ) -> LatentFit:
        """`observations` is the sum of weights that count trips, or the number of rows if they are precisions."""
        products = Products(self, y, weight, observations - self.x.shape[1])
        at_zero = products.solve(np.zeros(len(self.blocks)))
        totals = np.array([block.information(weight).sum() for block in self.blocks])
        free = at_zero.traces > 1e-8 * totals  # a term that repeats the fixed ones has no variance to estimate
        if not free.any():
            return self._reported(at_zero, True)
        levels = np.array([max(block.width, 1) for block in self.blocks])
        scale = _RatioScale(np.where(free, totals / levels, 1), np.sqrt(levels))
        start = scale.position(np.array([block.precision.variance.first for block in self.blocks]) / scale.information)
        low, high = np.zeros(len(self.blocks)), np.where(free, scale.highest, 0)
        for k, block in enumerate(self.blocks):
            if near and free[k] and (earlier := near.effects_of(block)):
                start[k] = scale.position(np.full(len(start), earlier.variance / near.residual))[k]
                if hold_variances:
                    low[k] = high[k] = start[k]

        def cost(position: np.ndarray) -> tuple[float, np.ndarray]:
            monitor.check()
            solved = products.solve(scale.ratios(position))
            return solved.criterion - at_zero.criterion, solved.gradient * scale.stretch(solved.ratios)

        position, converged = _minimize(cost, start, low, high)
        return self._reported(products.solve(scale.ratios(position)), converged)

    def _reported(self, solved: "Solved", converged: bool) -> LatentFit:
        effects = {
            block: Effects(block.name, 0, ratio * score, float(ratio * solved.residual), float(ratio * trace))
            for block, ratio, score, trace in zip(self.blocks, solved.ratios, solved.scores, solved.traces, strict=True)
        }
        return LatentFit(
            coefficients=(solved.coefficients,),
            shapes=np.log([solved.residual]) / 2,
            effects=tuple(effects[block] for block in self.given),
            loglik=-solved.criterion / 2,
            converged=converged,
            coefficient_covariance=solved.covariance,
        )


@dataclass(frozen=True, eq=False)
class Solved:
    """The mixed model's equations at given variance ratios. Lists and vectors run over the blocks, absorbed first."""

    ratios: np.ndarray
    coefficients: np.ndarray
    covariance: np.ndarray  # conditional on the variances
    residual: float
    scores: list[np.ndarray]  # Z_k'P y
    traces: np.ndarray  # tr(Z_k'P Z_k)
    criterion: float  # -2 x the restricted log-likelihood

    @property
    def gradient(self) -> np.ndarray:
        return self.traces - np.array([score @ score for score in self.scores]) / self.residual


class Products:
    """With M = [crossed blocks, X, y] and Z the absorbed block: `inner` is M'WM, `sums` Z'WM, `counts` diag(Z'WZ)."""

    def __init__(self, model: LinearModel, y: np.ndarray, weight: np.ndarray, df: float) -> None:
        self.spans, self.df = model.spans, df
        with_y = model.rest.totals(weight * y)
        self.inner = np.block([[model.inner.weighted(weight), with_y[:, None]], [with_y, weight @ y**2]])
        self.counts = model.absorbed.information(weight)
        first_y = model.first.totals(weight * y)[:, None]
        self.sums: np.ndarray | sparse.csr_array
        if model.first.width * model.rest.width**2 < 2e8:
            self.sums = np.hstack([model.edge.weighted(weight), first_y])
        else:
            weighted = (model.absorbed.matrix * weight[:, None]).T
            pieces = [*(weighted @ block.matrix for block in model.crossed), weighted @ model.x, first_y]
            self.sums = sparse.hstack([sparse.csr_array(piece) for piece in pieces], format="csr")

    def _outer(self, root_weights: np.ndarray) -> np.ndarray:
        scaled = self.sums * root_weights[:, None]
        product = scaled.T @ scaled
        return product if isinstance(product, np.ndarray) else product.toarray()

    def solve(self, ratios: np.ndarray) -> Solved:
        # Absorb the first block: M'(W^-1 + g Z Z')^-1 M.
        shrink = 1 / (1 + ratios[0] * self.counts)
        absorbed = self.inner - self._outer(np.sqrt(ratios[0] * shrink))
        # Henderson's equations for the rest, with the effects scaled to unit variance so that a ratio may be 0.
        crossed = self.spans[-1].stop if self.spans else 0
        scale = np.ones(len(absorbed) - 1)
        for span, ratio in zip(self.spans, ratios[1:], strict=True):
            scale[span] = np.sqrt(ratio)
        system = absorbed[:-1, :-1] * scale * scale[:, None]
        system[range(crossed), range(crossed)] += 1
        try:
            inverse, log_determinant = invert(system)
        except NotPositiveError as error:
            raise NotConvergedError(
                "The mixed model's equations are singular. Leave out a random term, or merge thin levels."
            ) from error
        inverse *= scale * scale[:, None]
        solution = inverse @ absorbed[:-1, -1]
        squares = max(absorbed[-1, -1] - solution @ absorbed[:-1, -1], 1e-14 * self.inner[-1, -1], 1e-300)
        residual = float(squares / self.df)
        criterion = log_determinant - np.log(shrink).sum() + self.df * (1 + np.log(2 * np.pi * residual))
        # The two halves of the gradient.
        to_residuals, edge = np.append(-solution, 1), absorbed[:crossed, :-1]
        each_score = absorbed[:crossed] @ to_residuals
        scores = [shrink * (self.sums @ to_residuals), *(each_score[span] for span in self.spans)]
        each_trace = absorbed.diagonal()[:crossed] - np.einsum("ij,ij->i", edge @ inverse, edge)
        first_trace = self.counts @ shrink - np.vdot(inverse, self._outer(shrink)[:-1, :-1])
        traces = np.array([first_trace, *(each_trace[span].sum() for span in self.spans)])
        covariance = residual * inverse[crossed:, crossed:]
        return Solved(ratios, solution[crossed:], covariance, residual, scores, traces, float(criterion))


@dataclass(frozen=True, eq=False)
class _RatioScale:
    """Ratios are searched as sqrt(levels) log(1 + ratio x information per level): near quadratic, and 0 at 0."""

    information: np.ndarray
    root_levels: np.ndarray

    def position(self, ratios: np.ndarray) -> np.ndarray:
        return np.log1p(ratios * self.information) * self.root_levels

    def ratios(self, position: np.ndarray) -> np.ndarray:
        return np.expm1(position / self.root_levels) / self.information

    def stretch(self, ratios: np.ndarray) -> np.ndarray:
        return (ratios + 1 / self.information) / self.root_levels

    @property
    def highest(self) -> np.ndarray:
        return 18 * self.root_levels


def _minimize(
    cost: Callable[[np.ndarray], tuple[float, np.ndarray]], start: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, bool]:
    """L-BFGS-B on parameters of about unit curvature. Convergence is judged by the gradient, not by its own report."""
    position = np.clip(start, low, high)
    if (low == high).all():
        return position, True
    for _ in range(3):
        options = {"maxiter": 300, "ftol": 1e-15, "gtol": 2e-5, "maxcor": 25}
        found = optimize.minimize(
            cost, position, jac=True, method="L-BFGS-B", bounds=optimize.Bounds(low, high), options=options
        )
        position = found.x
        if np.abs(np.clip(position - found.jac, low, high) - position).max() < 2e-3:
            return position, True
    return position, False
