"""A design matrix with a few entries in each row, and sums over it that never form the dense matrix."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

_MOST_PRODUCTS = 20_000_000  # beyond this a list of products would take too much memory


@dataclass(frozen=True, eq=False)
class Products:
    """The products of pairs of entries that are not zero, row after row, with the two columns of each."""

    values: np.ndarray
    left: np.ndarray
    right: np.ndarray
    counts: np.ndarray  # in each row


@dataclass(frozen=True, eq=False)
class Slots:
    """A matrix as the column and the value of each row's few entries."""

    columns: np.ndarray  # rows x slots; -1 where a slot is empty
    values: np.ndarray
    width: int
    source: "tuple[Slots, np.ndarray] | None" = None  # the fewer rows that these are copies of

    def __len__(self) -> int:
        return len(self.columns)

    def repeated(self, rows: np.ndarray) -> "Slots":
        """These rows, in any order and any number of times."""
        return Slots(self.columns.take(rows, axis=0), self.values.take(rows, axis=0), self.width, (self, rows))

    @property
    def distinct(self) -> "tuple[Slots, np.ndarray]":
        """The rows without copies, and which of them each row is. Sums over one design alone need only those."""
        return self.source or (self, np.arange(len(self)))

    @cached_property
    def matrix(self) -> sparse.csr_array:
        filled = self.columns >= 0
        places = np.flatnonzero(filled)
        entries = self.values.ravel()[places], self.columns.ravel()[places], row_starts(_row_counts(filled))
        return sparse.csr_array(entries, shape=(len(self), self.width))

    @cached_property
    def transposed(self) -> sparse.csc_array:
        return self.matrix.T

    def can_list(self, other: "Slots") -> bool:
        """Whether there is memory for a list of the products of its entries with another's."""
        return self.columns.size * other.columns.shape[1] <= _MOST_PRODUCTS * (2 if other is self else 1)

    @cached_property
    def squares(self) -> Products:
        """Each pair once, and an entry with itself at half its value: the sum and its transpose add up to X'X."""
        left, right = np.triu_indices(self.columns.shape[1])
        return self._products(self, left, right, np.where(left == right, 0.5, 1))

    def products(self, other: "Slots") -> Products:
        """Of each entry with each of the other's in the same row."""
        left, right = np.indices((self.columns.shape[1], other.columns.shape[1])).reshape(2, -1)
        return self._products(other, left, right, 1.0)

    def _products(self, other: "Slots", left: np.ndarray, right: np.ndarray, share: np.ndarray | float) -> Products:
        mine, theirs = self.columns.take(left, axis=1), other.columns.take(right, axis=1)
        filled = (mine | theirs) >= 0
        places = np.flatnonzero(filled)
        values = self.values.take(left, axis=1) * other.values.take(right, axis=1) * share
        return Products(values.take(places), mine.take(places), theirs.take(places), _row_counts(filled))

    def cross(self, other: "Slots", weights: np.ndarray) -> np.ndarray:
        """X' diag(w) Y for each column w of `weights`, one at a time."""
        return np.array([(self.transposed @ (other.matrix * w[:, None])).toarray() for w in weights.T])

    @cached_property
    def _square_table(self) -> sparse.csc_array:
        squares = self.squares
        entries = squares.values, squares.left * self.width + squares.right, row_starts(squares.counts)
        return sparse.csc_array(entries, shape=(self.width**2, len(self)))

    def gram(self, weights: np.ndarray) -> np.ndarray:
        """X' diag(w) X for each column w of `weights`."""
        if not self.can_list(self):
            return self.cross(self, weights)
        half = (self._square_table @ weights).T.reshape(-1, self.width, self.width)
        return half + half.transpose(0, 2, 1)

    def least_squares(self, target: np.ndarray) -> np.ndarray:
        """The coefficients that come nearest to a value for each row."""
        gram = self.gram(np.ones((len(self), 1)))[0]
        return np.linalg.solve(gram + 1e-9 * np.eye(self.width), self.transposed @ target)


def _row_counts(filled: np.ndarray) -> np.ndarray:
    return np.einsum("ij->i", filled.astype(np.int32))


def row_starts(counts: np.ndarray) -> np.ndarray:
    """The index pointer of a compressed sparse matrix, from the entries in each row."""
    starts = np.zeros(len(counts) + 1, np.int32)
    np.cumsum(counts, out=starts[1:])
    return starts
