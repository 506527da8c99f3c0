"""Designs that are part sparse and part dense, and the two sums over their rows that a Laplace fit repeats."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from analysis.models.latent.blocks import Matrix

_PIECE = 4096
_MOST_PRODUCTS = 12_000_000  # beyond this a table of products would take too much memory to keep


class Columns:
    """Matrices side by side. Every row of the sparse part has the same number of slots, padded with zeros."""

    def __init__(self, matrices: Sequence[Matrix], rows: int) -> None:
        self.rows = rows
        self.width = 0
        dense, dense_at, scattered = [np.empty((rows, 0))], [np.empty(0, int)], []
        for matrix in matrices:
            if isinstance(matrix, np.ndarray):
                dense.append(matrix)
                dense_at.append(self.width + np.arange(matrix.shape[1]))
            else:
                scattered.append((self.width, matrix))
            self.width += matrix.shape[1]
        self.dense, self.dense_at = np.hstack(dense), np.concatenate(dense_at)
        self.places, self.values = _padded(scattered, rows)
        self.sparse = _by_slots(self.values, self.places, self.width).T
        self._transposed = self.sparse.T

    def times(self, effects: np.ndarray) -> np.ndarray:
        """Z u."""
        product = self.sparse @ effects
        if len(self.dense_at):
            product += self.dense @ effects[self.dense_at]
        return product

    def totals(self, values: np.ndarray) -> np.ndarray:
        """Z' v."""
        totals = self._transposed @ values
        if len(self.dense_at):
            totals[self.dense_at] = self.dense.T @ values
        return totals

    def sparse_totals(self, weights: np.ndarray, dense: np.ndarray) -> np.ndarray:
        """Z' diag(w) D, of the sparse part alone."""
        return _by_slots(self.values * weights[:, None], self.places, self.width) @ dense

    def sparse_by_row(self, middle: np.ndarray, dense: np.ndarray) -> np.ndarray:
        """The diagonal of Z M D', of the sparse part alone."""
        result, middle = np.empty(self.rows), np.ascontiguousarray(middle)
        for rows in _in_pieces(self.rows):
            carried = _by_slots(self.values[rows], self.places[rows], self.width).T @ middle
            result[rows] = np.einsum("ij,ij->i", carried, dense[rows])
        return result

    def folded(self, size: int) -> "Columns":
        """With effects in groups of `size`: the design by place within the group."""
        return Columns([_by_slots(self.values, self.places % size, size).T], self.rows)


def _in_pieces(rows: int) -> list[slice]:
    """Few enough rows at a time for a product of dense columns to stay in the processor's cache."""
    return [slice(start, start + _PIECE) for start in range(0, rows, _PIECE)]


def _padded(scattered: Sequence[tuple[int, sparse.csr_array]], rows: int) -> tuple[np.ndarray, np.ndarray]:
    """The columns and values, rows x slots, of sparse matrices that each begin at a given column."""
    counts = [np.diff(matrix.indptr) for _, matrix in scattered]
    slots = int(np.max(sum(counts), initial=0))
    places, values = np.zeros((rows, slots), np.int32), np.zeros((rows, slots))
    free = np.arange(rows) * slots
    for (start, matrix), count in zip(scattered, counts, strict=True):
        entries = np.repeat(free - matrix.indptr[:-1], count) + np.arange(matrix.indptr[-1])
        places.ravel()[entries], values.ravel()[entries] = matrix.indices + start, matrix.data
        free += count
    return places, values


def _by_slots(values: np.ndarray, places: np.ndarray, width: int) -> sparse.csc_array:
    """Width x rows, from rows x slots."""
    rows, slots = values.shape
    starts = np.arange(rows + 1, dtype=np.int32) * slots
    return sparse.csc_array((values.ravel(), places.ravel(), starts), shape=(width, rows))


class Cross:
    """Two designs A and B on the same rows. The products of their sparse entries are listed once, as a table."""

    def __init__(self, left: Columns, right: Columns) -> None:
        self.left, self.right = left, right

    def weighted(self, weights: np.ndarray) -> np.ndarray:
        """A' diag(w) B."""
        left, right = self.left, self.right
        tables = self._tables()
        result = next(tables) @ weights
        for table in tables:
            result += table @ weights
        result = result.reshape(left.width, right.width)
        if left.values.size and right.dense.size:
            result[:, right.dense_at] += left.sparse_totals(weights, right.dense)
        if left is right:
            result[left.dense_at] += result[:, left.dense_at].T
        elif left.dense.size and right.values.size:
            result[left.dense_at] += right.sparse_totals(weights, left.dense).T
        if left.dense.size and right.dense.size:
            pieces = (left.dense[rows].T @ (right.dense[rows] * weights[rows, None]) for rows in _in_pieces(left.rows))
            result[np.ix_(left.dense_at, right.dense_at)] += sum(pieces)
        return result

    def by_row(self, middle: np.ndarray) -> np.ndarray:
        """The diagonal of A M B'."""
        left, right = self.left, self.right
        result = np.zeros(left.rows)
        for table in self._tables():
            result += table.T @ middle.ravel()
        if left.values.size and right.dense.size:
            result += left.sparse_by_row(middle[:, right.dense_at], right.dense)
        if left.dense.size and right.values.size:
            result += right.sparse_by_row(middle[left.dense_at].T, left.dense)
        if left.dense.size and right.dense.size:
            own = middle[np.ix_(left.dense_at, right.dense_at)]
            for rows in _in_pieces(left.rows):
                result[rows] += np.einsum("ij,ij->i", left.dense[rows] @ own, right.dense[rows])
        return result

    def _tables(self) -> Iterator[sparse.csc_array]:
        slots = self.left.values.shape[1]
        if slots * self.right.values.size <= _MOST_PRODUCTS:
            return iter([self._whole_table])
        return (self._table(slice(slot, slot + 1)) for slot in range(slots))

    @cached_property
    def _whole_table(self) -> sparse.csc_array:
        return self._table(slice(None))

    def _table(self, slots: slice) -> sparse.csc_array:
        """A column for each row, with its products at their places in the flattened A'B."""
        left, right = self.left, self.right
        mine, theirs = np.indices((left.values[:, slots].shape[1], right.values.shape[1])).reshape(2, -1)
        values = left.values[:, slots].take(mine, axis=1) * right.values.take(theirs, axis=1)
        places = (left.places[:, slots] * right.width).take(mine, axis=1) + right.places.take(theirs, axis=1)
        return _by_slots(values, places, left.width * right.width)
