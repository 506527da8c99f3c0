"""Equal rows collapsed into weighted cells, and the log-likelihood of a batch of fits over them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations_with_replacement, pairwise

import numpy as np
from scipy import sparse

from analysis.basics.grouping import combine, first_rows, ranks
from analysis.models.likelihoods import Likelihood
from analysis.models.newton import TOLERANCE, Optimum, maximize
from analysis.models.sample import Sample
from analysis.models.slots import Products, Slots, row_starts
from analysis.system.progress import Monitor

_PIECE_ENTRIES = 300_000  # enough for numpy to spend its time outside the GIL, and few enough to cancel at once


@dataclass(frozen=True, eq=False)
class Cells:
    """Rows alike in terms form a pattern. Those alike in response and offset too form a cell; zeros come first."""

    patterns: Sample  # one row of each pattern
    pattern: np.ndarray  # of each cell
    of_row: np.ndarray
    response: np.ndarray
    offset: np.ndarray
    weight: np.ndarray

    @classmethod
    def of(cls, sample: Sample, terms: Iterable[str], response: np.ndarray, offset: bool = False) -> "Cells":
        """`response` is that of each row. With `offset`, cells have log(effort) as theirs."""
        pattern, count = sample.crossing(terms)
        efforts = [ranks(sample.effort)] if offset and np.ptp(sample.effort) else []
        cell, cells = combine([response != 0, pattern, ranks(response), *efforts], len(sample))
        first = first_rows(cell, cells)
        offsets = np.log(sample.effort[first]) if offset else np.zeros(cells)
        patterns = sample.take(first_rows(pattern, count))
        return cls(patterns, pattern[first], cell, response[first], offsets, np.bincount(cell, sample.weight))

    def pattern_totals(self, values: np.ndarray | float) -> np.ndarray:
        """Weighted sums over the cells of each pattern."""
        return np.bincount(self.pattern, self.weight * values)


@dataclass(frozen=True, eq=False)
class _Distinct:
    """A design's different rows, and which of them each cell has."""

    slots: Slots
    of_cell: np.ndarray

    @classmethod
    def of(cls, design: Slots, pattern: np.ndarray) -> "_Distinct":
        slots, of_pattern = design.distinct
        return cls(slots, of_pattern[pattern])


@dataclass(frozen=True, eq=False)
class _Listing:
    """The products of two designs' entries, in rows, and the row that each cell is summed into."""

    products: Products
    of_cell: np.ndarray


class Regression:
    """`blocks` has the design of each of the likelihood's predictors, at pattern level; None for a shape parameter.

    The information, with the gradient as one more row and column and the log-likelihood in the corner, is linear in the
    cells' derivatives. That map is listed once, so that every later step is two sparse products for the whole batch.
    """

    def __init__(
        self, blocks: Sequence[Slots | None], likelihood: Likelihood, pattern: np.ndarray | None = None
    ) -> None:
        self.blocks, self.likelihood = blocks, likelihood
        ends = list(accumulate((1 if block is None else block.width for block in blocks), initial=0))
        self.spans = [slice(*pair) for pair in pairwise(ends)]
        self.width = ends[-1]
        self._pattern = np.arange(len(next(filter(None, blocks)))) if pattern is None else pattern
        self.entries = len(self._pattern) + self.width**2  # the size of one problem
        # The last place stands for the extra row and column. Like a shape, it has no design.
        self._designs = [_Distinct.of(block, self._pattern) if block else None for block in (*blocks, None)]
        self._pairs = list(combinations_with_replacement(range(len(blocks) + 1), 2))
        self._unlisted: dict[int, tuple[Slots, Slots]] = {}  # the pairs with too many products to list, by place
        listings = [self._listing(place) for place in range(len(self._pairs))]
        self._starts = list(accumulate((len(listing.products.counts) for listing in listings), initial=0))
        self._summing = self._summing_map(listings)
        self._table = self._product_map(listings, ends)

    def _listing(self, place: int) -> _Listing:
        """Of one pair of predictors. One without a design counts as having a single constant column."""
        i, j = self._pairs[place]
        left, right, zero = self._designs[i], self._designs[j], np.zeros(1, np.int32)
        if left and right and i == j and left.slots.can_list(left.slots):
            return _Listing(left.slots.squares, left.of_cell)
        first, second = (self.blocks[k] if k < len(self.blocks) else None for k in (i, j))
        if first and second and i != j and first.can_list(second):
            return _Listing(first.products(second), self._pattern)
        if first and second:
            self._unlisted[place] = first, second
            return _Listing(Products(np.zeros(0), zero[:0], zero[:0], zero.repeat(len(first))), self._pattern)
        design = left or right
        if not design:
            constant = Products(np.array([0.5 if i == j else 1.0]), zero, zero, zero + 1)
            return _Listing(constant, np.zeros_like(self._pattern))
        matrix = design.slots.matrix
        mine, theirs = (matrix.indices, zero) if left else (zero, matrix.indices)
        return _Listing(Products(matrix.data, mine, theirs, np.diff(matrix.indptr)), design.of_cell)

    def _summing_map(self, listings: Sequence[_Listing]) -> sparse.csc_array:
        """From each pair's derivative in each cell, to its sums over the cells that share a row of the listing."""
        rows = np.concatenate([start + own.of_cell for start, own in zip(self._starts, listings, strict=False)])
        entries = np.ones(len(rows)), rows.astype(np.int32), np.arange(len(rows) + 1, dtype=np.int32)
        return sparse.csc_array(entries, shape=(self._starts[-1], len(rows)))

    def _product_map(self, listings: Sequence[_Listing], firsts: Sequence[int]) -> sparse.csc_array:
        """From those sums to half of the bordered information, flattened. `firsts` is where each predictor begins."""
        size, values, places = self.width + 1, [], []
        for (i, j), listing in zip(self._pairs, listings, strict=True):
            products, in_border = listing.products, j == len(self.blocks)
            values.append(products.values if in_border else -products.values)
            places.append((products.left + firsts[i]) * size + (products.right + firsts[j]))
        starts = row_starts(np.concatenate([listing.products.counts for listing in listings]))
        entries = np.concatenate(values), np.concatenate(places), starts
        return sparse.csc_array(entries, shape=(size * size, self._starts[-1]))

    def solve(self, start: np.ndarray, weights: np.ndarray, monitor: Monitor, tolerance: float = TOLERANCE) -> Optimum:
        """`weights` is cells x problems, or one vector if the problems are one and the same from several starts."""

        def piece(parameters: np.ndarray, which: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            monitor.check()
            if weights.ndim == 1:
                return self.evaluate(parameters, weights.repeat(len(which)).reshape(-1, len(which)))
            return self.evaluate(parameters, weights.take(which, axis=1))

        def objective(parameters: np.ndarray, which: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            count = min(math.ceil(len(which) * self.entries / _PIECE_ENTRIES), len(which))
            if count == 1:
                return piece(parameters, which)
            value, gradient, information = zip(
                *map(piece, np.array_split(parameters, count), np.array_split(which, count)), strict=True
            )
            return np.concatenate(value), np.concatenate(gradient), np.concatenate(information)

        return maximize(objective, start, monitor, tolerance, rivals=weights.ndim == 1)

    def evaluate(self, parameters: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each problem's log-likelihood, gradient and observed information. `weights` is cells x problems."""
        distinct = parameters[:1] if (parameters == parameters[0]).all() else parameters  # replicates share their start
        terms = self.likelihood.terms([self._predictor(i, distinct) for i in range(len(self.blocks))])
        count, size, last = len(parameters), self.width + 1, len(self.blocks)
        weighted = np.empty((len(self._pairs), *weights.shape))
        for (i, j), target in zip(self._pairs, weighted, strict=True):
            if j < last:
                np.multiply(terms.second[i, j], weights, out=target)
            else:
                np.multiply(terms.value if i == last else terms.first[i], weights, out=target)
        sums = self._summing @ weighted.reshape(-1, count)
        half = (self._table @ sums).T.reshape(count, size, size)
        for place, (left, right) in self._unlisted.items():
            i, j = self._pairs[place]
            piece = left.cross(right, sums[self._starts[place] : self._starts[place + 1]])
            half[:, self.spans[i], self.spans[j]] -= piece / (2 if i == j else 1)
        whole = np.add(half, half.transpose(0, 2, 1), order="C")
        return whole[:, -1, -1], whole[:, :-1, -1], whole[:, :-1, :-1]

    def _predictor(self, place: int, parameters: np.ndarray) -> np.ndarray:
        design, coefficients = self._designs[place], parameters[:, self.spans[place]].T
        return (design.slots.matrix @ coefficients).take(design.of_cell, axis=0) if design else coefficients
