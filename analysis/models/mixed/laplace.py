"""Generalized linear mixed models by the Laplace approximation, as in lme4::glmer and glmmTMB.

With spherical effects u at their conditional mode, minimize -log f(y | u) + u'u / 2 + log|S Z'WZ S + I| / 2 over the
coefficients, the shapes and the variances. The gradient follows the mode by the implicit function theorem.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from analysis.models.likelihoods import Likelihood, Terms
from analysis.models.mixed.random_terms import Grouping, RandomEffect, VarianceScale, minimize
from analysis.models.newton import covariance
from analysis.system.progress import Monitor

_LEAST_VARIANCE = 1e-10
_REFUSED = 1e12
_NUDGE = 1e-4  # third derivatives are central differences of the exact second ones


@dataclass(frozen=True, eq=False)
class LaplaceFit:
    parameters: np.ndarray  # coefficients, then shapes
    covariance: np.ndarray  # of the coefficients, conditional on the variances
    random: tuple[RandomEffect, ...]
    loglik: float
    converged: bool


@np.errstate(all="ignore")  # a trial may overflow, and is then refused
def fit_laplace(
    x: sparse.csr_array,
    likelihood: Likelihood,
    weight: np.ndarray,
    groups: Sequence[Grouping],
    start: np.ndarray,
    monitor: Monitor,
) -> LaplaceFit:
    """Rows are cells. `start` is the fit without random terms."""
    model, width = _Approximation(x, likelihood, weight, groups), x.shape[1]
    start = np.append(start[:width], np.minimum(start[width:], 8))
    terms = model.terms(x @ start[:width], start[width:])
    scale = VarianceScale.of(groups, -terms.second[0, 0].sum())
    variances = scale.variances(scale.root_levels)
    model.cost(start, variances)
    # Search along directions of unit curvature.
    curvatures, directions = np.linalg.eigh(np.nan_to_num(model.information(), posinf=0, neginf=0))
    basis = np.diag([0.0] * width + [max(-terms.second[k, k].sum(), 1) ** -0.5 for k in range(1, len(terms.first))])
    basis[:width, :width] = directions / np.sqrt(np.maximum(curvatures, 1e-2))
    size = len(start)

    def cost(position: np.ndarray) -> tuple[float, np.ndarray]:
        monitor.check()
        variances = scale.variances(position[size:])
        value, by_parameter, by_variance = model.cost(start + basis @ position[:size], variances)
        if not np.isfinite(value + by_parameter.sum()):
            model.mode[:] = 0
            return _REFUSED, position
        return value, np.append(by_parameter @ basis, by_variance * scale.stretch(variances))

    unbounded = np.full(size, np.inf)
    low, high = np.append(-unbounded, np.zeros(len(groups))), np.append(unbounded, scale.highest)
    position, converged = minimize(cost, np.append(np.zeros(size), scale.root_levels), low, high)
    value, _ = cost(position)
    variances = scale.variances(position[size:])
    effects = np.split(model.mode * model.spread, model.ends[:-1])
    random = tuple(
        RandomEffect(g.term, float(v), g.keys, e) for g, v, e in zip(groups, variances, effects, strict=True)
    )
    converged = converged and model.settled and value < _REFUSED
    return LaplaceFit(start + basis @ position[:size], covariance(model.information()), random, -value, converged)


class _Approximation:
    def __init__(
        self, x: sparse.csr_array, likelihood: Likelihood, weight: np.ndarray, groups: Sequence[Grouping]
    ) -> None:
        self.x, self.likelihood, self.weight = x, likelihood, weight
        self.sizes = np.array([len(group) for group in groups])
        self.ends = np.cumsum(self.sizes)
        self.first = groups[0].codes
        self.others = [
            group.codes + end - len(group) - self.sizes[0] for group, end in zip(groups[1:], self.ends[1:], strict=True)
        ]
        self.z = sparse.hstack([group.matrix for group in groups], format="csr")
        self.mode = np.zeros(self.ends[-1])
        self.settled = False

    def terms(self, eta: np.ndarray, shapes: np.ndarray) -> Terms:
        terms = self.likelihood.terms([eta[:, None], *shapes[:, None, None]])
        first = [array[:, 0] * self.weight for array in terms.first]
        return Terms(
            terms.value[:, 0] * self.weight, first, {key: a[:, 0] * self.weight for key, a in terms.second.items()}
        )

    def _factorize(self, curvature: np.ndarray) -> None:
        """Invert S Z'WZ S + I by blocks."""
        largest, rest = self.sizes[0], self.ends[-1] - self.sizes[0]
        spread = self.spread[largest:]
        self.curvature = curvature
        self.diagonal = 1 + self.spread[0] ** 2 * np.bincount(self.first, curvature, largest)
        cross, inner = np.zeros(largest * rest), np.zeros(rest * rest)
        for codes in self.others:
            cross += np.bincount(self.first * rest + codes, curvature, largest * rest)
            for more in self.others:
                inner += np.bincount(codes * rest + more, curvature, rest * rest)
        cross = cross.reshape(largest, rest) * (self.spread[0] * spread)
        self.link = cross / self.diagonal[:, None]
        schur = inner.reshape(rest, rest) * spread * spread[:, None] + np.eye(rest) - cross.T @ self.link
        try:
            self.inverse = np.linalg.inv(schur)
        except np.linalg.LinAlgError:  # at a wild trial point, which the search then refuses
            self.inverse = np.full(schur.shape, np.nan)
        self.log_determinant = np.log(self.diagonal).sum() + np.linalg.slogdet(schur)[1]

    def _solve(self, right: np.ndarray) -> np.ndarray:
        top, bottom = right[: self.sizes[0]], right[self.sizes[0] :]
        bottom = self.inverse @ (bottom - self.link.T @ top)
        return np.concatenate([(top.T / self.diagonal).T - self.link @ bottom, bottom])

    def _find_mode(self, fixed: np.ndarray, shapes: np.ndarray) -> tuple[np.ndarray, Terms, float]:
        def at(mode: np.ndarray) -> tuple[np.ndarray, Terms, float]:
            eta = fixed + self.z @ (self.spread * mode)
            terms = self.terms(eta, shapes)
            return eta, terms, terms.value.sum() - mode @ mode / 2

        here = at(self.mode)
        for _ in range(60):
            self._factorize(-here[1].second[0, 0])
            gradient = self.spread * (self.z.T @ here[1].first[0]) - self.mode
            step = self._solve(gradient)
            self.settled = bool(gradient @ step < 1e-15)
            if self.settled or not np.isfinite(step).all():
                break
            for _ in range(40):
                there = at(self.mode + step)
                if there[2] >= here[2] - 1e-8:
                    break
                step /= 2
            else:  # nothing is gained along this step, so repeating it would only take time
                break
            self.mode, here = self.mode + step, there
        return here

    def cost(self, parameters: np.ndarray, variances: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """Minus the log-likelihood, and its gradient in the parameters and in the variances."""
        variances, shapes = np.maximum(variances, _LEAST_VARIANCE), parameters[self.x.shape[1] :]
        self.spread = np.repeat(np.sqrt(variances), self.sizes)
        eta, terms, joint = self._find_mode(self.x @ parameters[: self.x.shape[1]], shapes)
        leverage, conditional = self._leverage()

        def bend(by_eta: float, by_shape: np.ndarray | float) -> np.ndarray:
            """How the log-determinant's share of each cell changes in one direction."""
            up, down = (self.terms(eta + sign * by_eta, shapes + sign * by_shape).second[0, 0] for sign in (1, -1))
            return leverage * (down - up) / (4 * _NUDGE)

        pull = bend(_NUDGE, 0)
        shift = self.z @ (self.spread * self._solve(self.spread * (self.z.T @ pull)))
        pull -= self.curvature * shift
        by_shape = [
            bend(0, nudge).sum() - terms.first[k].sum() + shift @ terms.second[0, k]
            for k, nudge in enumerate(_NUDGE * np.eye(len(shapes)), 1)
        ]
        score = self.z.T @ terms.first[0]
        each = (1 - conditional) / (2 * self.spread**2) + score * (self.z.T @ pull - score / 2)
        by_parameter = np.append(self.x.T @ (pull - terms.first[0]), by_shape)
        return self.log_determinant / 2 - joint, by_parameter, np.add.reduceat(each, self.ends - self.sizes)

    def _leverage(self) -> tuple[np.ndarray, np.ndarray]:
        """The conditional variance of each cell's random part, and of each spherical effect."""
        spread = self.spread[self.sizes[0] :]
        between = -self.link @ self.inverse
        own = 1 / self.diagonal - np.einsum("ij,ij->i", between, self.link)
        leverage = self.spread[0] ** 2 * own[self.first]
        for codes in self.others:
            leverage += 2 * self.spread[0] * spread[codes] * between[self.first, codes]
            for more in self.others:
                leverage += spread[codes] * spread[more] * self.inverse[codes, more]
        return leverage, np.append(own, self.inverse.diagonal())

    def information(self) -> np.ndarray:
        weighted = sparse.csr_array(self.x * self.curvature[:, None])
        cross = (self.z.T @ weighted).toarray() * self.spread[:, None]
        return (self.x.T @ weighted).toarray() - cross.T @ self._solve(cross)
