"""A quick stand-in for the model, in which dozens of terms can be tried in a second or two.

It has the two parts of a delta model: a logistic regression of presence, and a normal one of the log catch rate of
positive trips. Both have the year and a free slope on log(effort). Between them they show what matters to any family.

A term is a block of columns Z whose effects have a normal prior of variance t. With W the weights and H the penalized
information of the terms X that are in already, r the working residuals,

    S = Z'WZ - Z'WX H^-1 X'WZ,    u = Z'Wr,

and s_i, u_i the eigenvalues of S and u along its eigenvectors, the term raises the restricted log-likelihood by

    gain(t) = sum over i of [t u_i^2 / (1 + t s_i) - log(1 + t s_i)] / 2.

Its evidence is the largest gain. A factor of 500 levels and a curve are thus judged alike, each on one parameter.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, sparse
from scipy.special import expit

from analysis.basics.grouping import Factor

FIXED = 16.0  # the prior variance that stands for a fixed effect; it keeps a level with no zeros finite
MOST_LEVELS = 560  # of a factor; rarer levels are pooled
_MOST_ROWS = 30_000  # in each part
_LEAST_OF_EACH = 15  # zeros and positive trips, for a presence part to be worth fitting
_VARIANCES = np.geomspace(1e-4, 9, 45)
_KNOTS = 7


@dataclass(frozen=True, eq=False)
class Block:
    """A term's columns, for all trips."""

    name: str
    matrix: sparse.csr_array  # trips x effects
    random: bool = False

    @classmethod
    def of_levels(cls, name: str, codes: np.ndarray, random: bool = False) -> "Block":
        codes = np.unique(codes, return_inverse=True)[1]
        by_size = np.argsort(np.argsort(-np.bincount(codes), kind="stable"))
        codes = np.minimum(by_size[codes], MOST_LEVELS)
        return cls(name, _indicators(codes, int(codes.max()) + 1), random)

    @classmethod
    def of_curve(cls, name: str, values: np.ndarray) -> "Block":
        return cls(name, _broken_line(values, _KNOTS))

    @classmethod
    def of_surface(cls, name: str, x: np.ndarray, y: np.ndarray, knots: int = 14) -> "Block":
        """A mesh of broken lines in both directions."""
        across, up = _broken_line(x, knots), _broken_line(y, knots)
        columns = across.indices.reshape(-1, 2, 1) * up.shape[1] + up.indices.reshape(-1, 1, 2)
        weights = across.data.reshape(-1, 2, 1) * up.data.reshape(-1, 1, 2)
        columns = np.unique(columns.ravel(), return_inverse=True)[1]
        return cls(name, sparse.csr_array((weights.ravel(), columns, 4 * np.arange(len(x) + 1))), random=True)


def _indicators(codes: np.ndarray, count: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(codes)), codes, np.arange(len(codes) + 1)), shape=(len(codes), count))


def _broken_line(values: np.ndarray, count: int) -> sparse.csr_array:
    """Each value as a mix of the two knots beside it. The knots are quantiles."""
    knots = np.unique(np.quantile(values, np.linspace(0, 1, count)))
    if len(knots) < 2:
        knots = np.append(knots, knots[0] + 1)
    left = np.clip(np.searchsorted(knots, values, "right") - 1, 0, len(knots) - 2)
    share = (values - knots[left]) / (knots[left + 1] - knots[left])
    weights, columns = np.column_stack([1 - share, share]).ravel(), np.column_stack([left, left + 1]).ravel()
    return sparse.csr_array((weights, columns, 2 * np.arange(len(values) + 1)), shape=(len(values), len(knots)))


@dataclass(frozen=True)
class Evidence:
    gain: float  # in restricted log-likelihood
    variance: float  # at which it is reached


@dataclass(frozen=True, eq=False)
class PartFit:
    """One part, fitted with some blocks. The first columns of its design are the years."""

    rows: np.ndarray
    response: np.ndarray
    binary: bool
    blocks: tuple[Block, ...]
    variances: tuple[float, ...]
    design: sparse.csr_array  # rows x effects
    effects: np.ndarray
    weights: np.ndarray
    lower: np.ndarray  # the Cholesky factor of H
    deviance: float

    @classmethod
    def of(
        cls,
        rows: np.ndarray,
        response: np.ndarray,
        binary: bool,
        blocks: Sequence[Block],
        variances: Sequence[float],
        start: np.ndarray | None = None,
    ) -> "PartFit":
        """By penalized, iteratively reweighted least squares. `start` is a linear predictor near the answer."""
        design = sparse.hstack([block.matrix[rows] for block in blocks], format="csr")
        penalty = np.repeat(1 / np.array(variances), [block.matrix.shape[1] for block in blocks])
        eta = np.zeros(len(rows)) if start is None else start
        for _ in range(12):
            if binary:
                chance = expit(eta)
                weights = np.maximum(chance * (1 - chance), 1e-4)
                working = eta + (response - chance) / weights
            else:
                weights, working = np.full(len(rows), 1 / max(np.mean((response - eta) ** 2), 1e-6)), response
            weighted = design.multiply(weights[:, None]).T.tocsr()
            lower = linalg.cholesky((weighted @ design).toarray() + np.diag(penalty), lower=True, check_finite=False)
            effects = linalg.cho_solve((lower, True), weighted @ working, check_finite=False)
            before, eta = eta, design @ effects
            if weights @ (eta - before) ** 2 < 0.01 * len(rows) * (weights.mean() if binary else 1):
                break
        if binary:
            deviance = 2 * float(np.sum(np.logaddexp(0, eta) - response * eta))
        else:
            deviance = float(np.sum((response - eta) ** 2))
        return cls(rows, response, binary, tuple(blocks), tuple(variances), design, effects, weights, lower, deviance)

    @property
    def eta(self) -> np.ndarray:
        return self.design @ self.effects

    def refitted(self, blocks: Sequence[Block], variances: Sequence[float]) -> "PartFit":
        return PartFit.of(self.rows, self.response, self.binary, blocks, variances, self.eta)

    def evidence(self, block: Block) -> Evidence:
        z = block.matrix[self.rows]
        weighted = z.multiply(self.weights[:, None]).T.tocsr()
        shared = linalg.solve_triangular(
            self.lower, (weighted @ self.design).toarray().T, lower=True, check_finite=False
        )
        sizes, directions = np.linalg.eigh((weighted @ z).toarray() - shared.T @ shared)
        residual = self.response - expit(self.eta) if self.binary else self.weights * (self.response - self.eta)
        scores = directions.T @ (z.T @ residual)
        scaled = _VARIANCES[:, None] * np.maximum(sizes, 0)
        gains = (_VARIANCES[:, None] * scores**2 / (1 + scaled) - np.log1p(scaled)).sum(axis=1) / 2
        return Evidence(max(float(gains.max()), 0), float(_VARIANCES[gains.argmax()]))

    def years(self) -> tuple[np.ndarray, np.ndarray]:
        """The years' effects and their covariance, on the scale of the log index."""
        count = self.blocks[0].matrix.shape[1]
        inverse = linalg.solve_triangular(self.lower, np.eye(len(self.lower), count), lower=True, check_finite=False)
        # The slope of log(p) on logit(p) is 1 - p. Trips count by their share of the positive ones.
        scale = self.weights.sum() / self.response.sum() if self.binary else 1.0
        return scale * self.effects[:count], scale**2 * inverse.T @ inverse

    def unseen_predictor(self, fold: np.ndarray) -> np.ndarray:
        """For every trip, from a fit that left out its fold."""
        everything = sparse.hstack([block.matrix for block in self.blocks], format="csr")
        predictor, eta = np.zeros(len(fold)), self.eta
        for held in np.unique(fold):
            kept = fold[self.rows] != held
            fit = PartFit.of(self.rows[kept], self.response[kept], self.binary, self.blocks, self.variances, eta[kept])
            predictor[fold == held] = (everything @ fit.effects)[fold == held]
        return predictor


@dataclass(frozen=True, eq=False)
class Screen:
    """Both parts, with the same terms. A catch with hardly any zeros has the rate part alone."""

    parts: tuple[PartFit, ...]
    solid_years: np.ndarray  # those with enough positive trips to judge a change by

    @classmethod
    def of(cls, catch: np.ndarray, effort: np.ndarray, year: Factor) -> "Screen":
        """With the year and the effort alone."""
        positive, log_effort = catch > 0, np.log(effort)
        line = sparse.csr_array((log_effort - log_effort.mean())[:, None])
        blocks = Block("year", _indicators(year.codes, len(year))), Block("effort", line)
        rows = _some(np.flatnonzero(positive))
        rate = np.log(catch[rows]) - log_effort[rows]
        parts = [PartFit.of(rows, rate - rate.mean(), False, blocks, (FIXED, FIXED))]
        if min(positive.sum(), (~positive).sum()) >= _LEAST_OF_EACH:
            rows = _some(np.arange(len(catch)))
            parts.append(PartFit.of(rows, 1.0 * positive[rows], True, blocks, (FIXED, FIXED)))
        positives = year.totals(1.0 * positive)
        return cls(tuple(parts), positives >= min(5, np.median(positives[positives > 0])))

    @property
    def terms(self) -> tuple[Block, ...]:
        return self.parts[0].blocks[2:]

    def gains(self, block: Block) -> list[float]:
        """For the rate part, then the presence part if there is one."""
        return [part.evidence(block).gain for part in self.parts]

    def adding(self, block: Block) -> "Screen":
        parts = []
        for part in self.parts:
            variance = part.evidence(block).variance if block.random else FIXED
            parts.append(part.refitted((*part.blocks, block), (*part.variances, variance)))
        return replace(self, parts=tuple(parts))

    def without(self, name: str) -> "Screen":
        parts = []
        for part in self.parts:
            kept = [place for place, block in enumerate(part.blocks) if place < 2 or block.name != name]
            parts.append(part.refitted([part.blocks[p] for p in kept], [part.variances[p] for p in kept]))
        return replace(self, parts=tuple(parts))

    def log_index(self) -> tuple[np.ndarray, np.ndarray]:
        """Roughly, for the solid years: the centred values, and their covariance."""
        solid = np.flatnonzero(self.solid_years)
        centring = (np.eye(len(solid)) - 1 / len(solid)) @ np.eye(len(self.solid_years))[solid]
        values, covariances = zip(*(part.years() for part in self.parts), strict=True)
        return centring @ sum(values), centring @ sum(covariances) @ centring.T

    def explained_beyond(self, other: "Screen") -> float:
        """The larger of the two parts' cuts in deviance."""
        pairs = zip(self.parts, other.parts, strict=True)
        return max(1 - ours.deviance / max(theirs.deviance, 1e-12) for ours, theirs in pairs)

    def shift_from(self, other: "Screen") -> float:
        """The largest relative change in a year's value."""
        return float(np.expm1(np.abs(self.log_index()[0] - other.log_index()[0]).max()))

    def blur_beyond(self, other: "Screen") -> float:
        """How many times as uncertain the years are: large if a term can hardly be told from the year."""
        ours, theirs = (np.trace(screen.log_index()[1]) for screen in (self, other))
        return float(np.sqrt(ours / theirs)) if theirs > 0 else 1.0


def _some(rows: np.ndarray) -> np.ndarray:
    if len(rows) <= _MOST_ROWS:
        return rows
    return np.sort(np.random.default_rng(0).choice(rows, _MOST_ROWS, replace=False))
