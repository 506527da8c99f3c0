"""A design matrix with a few entries in each row, and sums over it that never form the dense matrix."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

_MOST_PRODUCTS = 20_000_000  # beyond this the table of products would take too much memory

# Weights (rows x problems) to X' diag(w) Y for each problem (problems x P x Q).
CrossProduct = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Slots:
    columns: np.ndarray  # rows x slots; -1 where a slot is empty
    values: np.ndarray
    width: int

    def __len__(self) -> int:
        return len(self.columns)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        return _rows(self.columns, self.values, self.columns >= 0, self.width)

    @cached_property
    def transposed(self) -> sparse.csc_array:
        return self.matrix.T

    @cached_property
    def gram(self) -> CrossProduct:
        if len(self) * self.columns.shape[1] ** 2 > 2 * _MOST_PRODUCTS:
            return self._one_by_one(self)
        left, right = np.triu_indices(self.columns.shape[1])
        half = self._products(self, left, right, np.where(left == right, 0.5, 1))

        def symmetric(weights: np.ndarray) -> np.ndarray:
            upper = half(weights)
            return upper + upper.transpose(0, 2, 1)

        return symmetric

    def cross(self, other: "Slots") -> CrossProduct:
        if other is self:
            return self.gram
        if self.columns.size * other.columns.shape[1] > _MOST_PRODUCTS:
            return self._one_by_one(other)
        left, right = np.indices((self.columns.shape[1], other.columns.shape[1])).reshape(2, -1)
        return self._products(other, left, right, np.ones(len(left)))

    def _products(self, other: "Slots", left: np.ndarray, right: np.ndarray, share: np.ndarray) -> CrossProduct:
        """Every row's products of pairs of entries are listed once, so that each later sum is one sparse product."""
        mine, theirs = self.columns[:, left], other.columns[:, right]
        products = self.values[:, left] * other.values[:, right] * share
        table = _rows(mine * other.width + theirs, products, (mine | theirs) >= 0, self.width * other.width).T
        return lambda weights: (table @ weights).T.reshape(-1, self.width, other.width)

    def _one_by_one(self, other: "Slots") -> CrossProduct:
        return lambda weights: np.array([(self.transposed @ (other.matrix * w[:, None])).toarray() for w in weights.T])

    def least_squares(self, target: np.ndarray) -> np.ndarray:
        gram = self.gram(np.ones((len(self), 1)))[0]
        return np.linalg.solve(gram + 1e-9 * np.eye(self.width), self.transposed @ target)


def _rows(columns: np.ndarray, values: np.ndarray, filled: np.ndarray, width: int) -> sparse.csr_array:
    places = np.flatnonzero(filled)
    starts = np.zeros(len(columns) + 1, np.int32)
    np.cumsum(np.count_nonzero(filled, axis=1), out=starts[1:])
    entries = values.ravel()[places], columns.ravel()[places].astype(np.int32, copy=False), starts
    return sparse.csr_array(entries, shape=(len(columns), width))
