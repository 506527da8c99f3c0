"""A block of Gaussian effects u: a design Z, and a precision P that depends on a few parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from scipy import sparse

Matrix: TypeAlias = sparse.csr_array | np.ndarray


@dataclass(frozen=True, eq=False)
class Parameter:
    """A parameter of a precision. Blocks that hold the same object share it."""

    start: float
    low: float = -np.inf
    high: float = np.inf
    stride: float = np.inf  # the furthest that one step of the search may move it


@dataclass(frozen=True, eq=False)
class LogVariance(Parameter):
    """Its unit is the variance with which the data measure one effect."""

    start: float = -np.inf
    pooled: float = 1.0  # how many neighbouring effects act as one
    first: float = 6.0  # in units: where the search starts, if that is above `start`
    least: float = 1e-8  # in units: the tiny value that stands for the boundary of 0


@dataclass(frozen=True, eq=False)
class Spread:
    """The parts of H^-1 that a block's precision touches, for effects in groups of equal size."""

    own: np.ndarray  # groups x size x size
    next: np.ndarray | None = None  # between each group and the next, where they are linked


class Prior:
    """A precision at given values of its parameters: P = R (x) Q, with R tridiagonal over groups of effects.

    Lists have an item for each of the precision's parameters, and dP is the derivative of P in that parameter.
    """

    within: np.ndarray  # Q
    diagonal: np.ndarray  # of R
    beside: np.ndarray | None = None  # R's entries beside the diagonal, if there are any
    log_determinant: float

    def times(self, effects: np.ndarray) -> np.ndarray:
        """P u, for a vector or a matrix."""
        raise NotImplementedError

    def stretches(self, effects: np.ndarray) -> list[np.ndarray]:
        """-P^-1 dP u: twice the rate at which effects drawn from the prior would change with the parameter."""
        raise NotImplementedError

    def determinant_slopes(self, spread: Spread) -> list[float]:
        """The derivative of log|H| - log|P| through P alone: tr(H^-1 dP) - d log|P|."""
        raise NotImplementedError


class Precision:
    """A kind of prior. Its first parameter is the log of the effects' variance."""

    parameters: tuple[Parameter, ...]
    variance: LogVariance
    group_size: int = 1  # effects in one group; a row of the design touches one group only if this is above 1

    def at(self, values: Mapping[Parameter, float], width: int) -> Prior:
        raise NotImplementedError


class Independent(Precision):
    """P = I / variance."""

    def __init__(self, variance: LogVariance | None = None) -> None:
        self.variance = variance or LogVariance()
        self.parameters = (self.variance,)

    def at(self, values: Mapping[Parameter, float], width: int) -> Prior:
        return _IndependentPrior(values[self.variance], width)


class _IndependentPrior(Prior):
    def __init__(self, log_variance: float, width: int) -> None:
        self.within, self.diagonal = np.full((1, 1), np.exp(-log_variance)), np.ones(width)
        self.log_determinant = -width * log_variance

    def times(self, effects: np.ndarray) -> np.ndarray:
        return effects * self.within[0, 0]

    def stretches(self, effects: np.ndarray) -> list[np.ndarray]:
        return [effects]

    def determinant_slopes(self, spread: Spread) -> list[float]:
        return [float((1 - spread.own * self.within).sum())]


@dataclass(frozen=True, eq=False)
class Block:
    """Z u is added to one linear predictor: 0 for the rate, 1 for zero inflation."""

    name: str
    matrix: Matrix  # Z: rows x effects
    predictor: int = 0
    precision: Precision = field(default_factory=Independent)

    @property
    def width(self) -> int:
        return self.matrix.shape[1]

    def information(self, curvature: np.ndarray) -> np.ndarray:
        """The diagonal of Z'WZ."""
        return curvature @ (self.matrix * self.matrix)

    @property
    def is_diagonal(self) -> bool:
        """Whether its own part of P + Z'WZ is: independent effects, of which each row has one at most."""
        if isinstance(self.matrix, np.ndarray) or not isinstance(self.precision, Independent):
            return False
        return bool(np.diff(self.matrix.indptr).max(initial=0) <= 1)


def intercepts(name: str, codes: np.ndarray, levels: int, predictor: int = 0) -> Block:
    """A random intercept for each level. `codes` has each row's level, from 0."""
    rows = len(codes)
    return Block(name, sparse.csr_array((np.ones(rows), codes, np.arange(rows + 1)), shape=(rows, levels)), predictor)
