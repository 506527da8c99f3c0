"""Matérn fields on a triangle mesh (Lindgren, Rue and Lindström 2011), one alone or one for each year.

With C the lumped mass matrix and G the stiffness matrix, a field of variance s^2 and range sqrt(8) / k has precision

    Q = (k^4 C + 2 k^2 G + G C^-1 G) / (4 pi k^2 s^2).

If G v = l C v, then Q is diagonal in the vectors v, with the entries (k^2 + l)^2 / (4 pi k^2 s^2). So one
eigendecomposition gives log|Q| and Q^-1 dQ for every k.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.models.latent.blocks import LogVariance, Parameter, Precision, Prior, Spread


class FiniteElements:
    """The matrices of piecewise linear functions on a mesh. Every vertex must belong to a triangle with an area."""

    def __init__(self, vertices: np.ndarray, triangles: np.ndarray) -> None:
        self.size = len(vertices)
        corners = vertices[triangles]
        opposite = np.roll(corners, -1, axis=1) - np.roll(corners, -2, axis=1)  # the edge that faces each corner
        area = np.abs(opposite[:, 0, 0] * opposite[:, 1, 1] - opposite[:, 0, 1] * opposite[:, 1, 0]) / 2
        self.mass = np.bincount(triangles.ravel(), area.repeat(3) / 3, self.size)
        self.stiffness = np.zeros((self.size, self.size))
        each = opposite @ opposite.transpose(0, 2, 1) / (4 * area[:, None, None])
        np.add.at(self.stiffness, (triangles[:, :, None], triangles[:, None, :]), each)
        self.squared = (self.stiffness / self.mass) @ self.stiffness
        root = np.sqrt(self.mass)
        eigenvalues, vectors = np.linalg.eigh(self.stiffness / root / root[:, None])
        self.eigenvalues, self.vectors = np.maximum(eigenvalues, 0), vectors / root[:, None]


class Field(Precision):
    """`periods` numbers the time step of each field, in order. With `correlation`, atanh(rho), they are AR1.

    The parameters are the log of the marginal variance, `log_kappa`, then any `correlation`.
    """

    def __init__(
        self,
        elements: FiniteElements,
        log_kappa: Parameter,
        periods: np.ndarray | None = None,
        correlation: Parameter | None = None,
    ) -> None:
        self.elements, self.log_kappa, self.correlation = elements, log_kappa, correlation
        self.gaps = np.zeros(0, int) if periods is None else np.diff(periods)
        self.group_size = elements.size
        # Q is ill-conditioned, so rounding would swamp the gradient nearer to 0 than this.
        self.variance = LogVariance(start=np.log(0.3), stride=1.5, pooled=30, first=0.0, least=1e-5)
        self.parameters = (self.variance, log_kappa, *([correlation] if correlation else []))

    def at(self, values: Mapping[Parameter, float], width: int) -> Prior:
        chain = _Chain.of(np.tanh(values[self.correlation]), self.gaps) if self.correlation else None
        return _FieldPrior(self.elements, values[self.variance], values[self.log_kappa], len(self.gaps) + 1, chain)


@dataclass(frozen=True, eq=False)
class _Chain:
    """The precision R of an AR1 series of variance 1, and its derivative in atanh(rho). Both are tridiagonal."""

    matrix: np.ndarray
    slope: np.ndarray
    log_determinant: float
    determinant_slope: float

    @classmethod
    def of(cls, rho: float, gaps: np.ndarray) -> "_Chain":
        carried, change = rho**gaps, gaps * rho ** (gaps - 1) * (1 - rho**2)
        fresh = 1 - carried**2
        matrix = np.eye(len(gaps) + 1) + _linking(carried**2 / fresh, -carried / fresh)
        slope = _linking(2 * carried * change / fresh**2, -(1 + carried**2) * change / fresh**2)
        return cls(matrix, slope, float(-np.log(fresh).sum()), float((2 * carried * change / fresh).sum()))


def _linking(on_both: np.ndarray, between: np.ndarray) -> np.ndarray:
    """The sum over neighbouring pairs of [[on_both, between], [between, on_both]]."""
    return np.diag(np.append(on_both, 0) + np.append(0, on_both)) + np.diag(between, 1) + np.diag(between, -1)


class _FieldPrior(Prior):
    def __init__(
        self, elements: FiniteElements, log_variance: float, log_kappa: float, fields: int, chain: _Chain | None
    ) -> None:
        self.elements, self.chain, self.fields = elements, chain, fields
        square, scale = np.exp(2 * log_kappa), np.exp(-log_variance) / (4 * np.pi)
        smooth, rough = np.diag(scale * square * elements.mass), scale / square * elements.squared
        self.within = smooth + 2 * scale * elements.stiffness + rough
        self._by_kappa = 2 * (smooth - rough)
        self._log_slopes = 4 * square / (square + elements.eigenvalues) - 2  # of Q's eigenvalues, in log(k)
        own = np.log(scale / square * (square + elements.eigenvalues) ** 2 * elements.mass).sum()
        self.log_determinant = float(fields * own + (elements.size * chain.log_determinant if chain else 0))
        self.diagonal = chain.matrix.diagonal() if chain else np.ones(fields)
        self.beside = chain.matrix.diagonal(1) if chain else None

    def times(self, effects: np.ndarray) -> np.ndarray:
        grouped = effects.reshape(self.fields, -1)
        if self.chain:
            grouped = self.chain.matrix @ grouped
        if effects.ndim == 1:
            return (grouped @ self.within).ravel()
        return (self.within @ grouped.reshape(self.fields, self.elements.size, -1)).reshape(effects.shape)

    def stretches(self, effects: np.ndarray) -> list[np.ndarray]:
        elements, grouped = self.elements, effects.reshape(self.fields, -1)
        by_kappa = -((grouped * elements.mass) @ elements.vectors * self._log_slopes) @ elements.vectors.T
        stretches = [effects, by_kappa.ravel()]
        if self.chain:
            stretches.append(-np.linalg.solve(self.chain.matrix, self.chain.slope @ grouped).ravel())
        return stretches

    def determinant_slopes(self, spread: Spread) -> list[float]:
        in_time = self.chain.matrix if self.chain else np.eye(self.fields)
        with_q, with_slope = _traces(spread, self.within), _traces(spread, self._by_kappa)
        slopes = [
            self.fields * self.elements.size - np.vdot(in_time, with_q),
            np.vdot(in_time, with_slope) - self.fields * self._log_slopes.sum(),
        ]
        if self.chain:
            slopes.append(np.vdot(self.chain.slope, with_q) - self.elements.size * self.chain.determinant_slope)
        return [float(slope) for slope in slopes]


def _traces(spread: Spread, symmetric: np.ndarray) -> np.ndarray:
    """Fields x fields: the trace of each known block of H^-1 times a symmetric matrix."""
    traces = np.diag(spread.own.reshape(len(spread.own), -1) @ symmetric.ravel())
    if spread.next is not None:
        beside = spread.next.reshape(len(spread.next), -1) @ symmetric.ravel()
        traces += np.diag(beside, 1) + np.diag(beside, -1)
    return traces
