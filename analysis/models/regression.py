"""Equal rows collapsed into weighted cells, and the log-likelihood of a batch of fits over them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations_with_replacement, pairwise

import numpy as np
from scipy import sparse

from analysis.grouping import combine, first_rows, ranks
from analysis.models.likelihoods import Likelihood
from analysis.models.newton import TOLERANCE, Optimum, maximize
from analysis.models.sample import Sample
from analysis.models.slots import Slots
from analysis.progress import Monitor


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
        pattern, count = sample.crossing(terms)
        efforts = [ranks(sample.effort)] if offset and np.ptp(sample.effort) else []
        cell, cells = combine([response != 0, pattern, ranks(response), *efforts], len(sample))
        first = first_rows(cell, cells)
        offsets = np.log(sample.effort[first]) if offset else np.zeros(cells)
        patterns = sample.take(first_rows(pattern, count))
        return cls(patterns, pattern[first], cell, response[first], offsets, np.bincount(cell, sample.weight))

    def pattern_totals(self, values: np.ndarray | float) -> np.ndarray:
        return np.bincount(self.pattern, self.weight * values)


class Regression:
    """`blocks` has the design of each of the likelihood's predictors, at pattern level; None for a shape parameter."""

    def __init__(
        self, blocks: Sequence[Slots | None], likelihood: Likelihood, pattern: np.ndarray | None = None
    ) -> None:
        self.blocks, self.likelihood, self._pattern = blocks, likelihood, pattern
        ends = list(accumulate((1 if block is None else block.width for block in blocks), initial=0))
        self.spans = [slice(*pair) for pair in pairwise(ends)]
        self.width = ends[-1]
        self._cross = {
            (i, j): left.cross(right)
            for (i, left), (j, right) in combinations_with_replacement(enumerate(blocks), 2)
            if left is not None and right is not None
        }
        if pattern is not None:
            cells = np.arange(len(pattern) + 1, dtype=np.int32)
            self._summing = sparse.csc_array((np.ones(len(pattern)), pattern.astype(np.int32), cells))

    def solve(self, start: np.ndarray, weights: np.ndarray, monitor: Monitor, tolerance: float = TOLERANCE) -> Optimum:
        """`weights` is cells x problems, or one vector for all problems."""

        def objective(parameters: np.ndarray, which: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            chosen = (
                np.repeat(weights[:, None], len(which), axis=1) if weights.ndim == 1 else weights.take(which, axis=1)
            )
            return self.evaluate(parameters, chosen)

        return maximize(objective, start, monitor, tolerance)

    def evaluate(self, parameters: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        terms = self.likelihood.terms([self._predictor(i, parameters) for i in range(len(self.blocks))])
        count = len(parameters)
        gradient, hessian = np.empty((count, self.width)), np.empty((count, self.width, self.width))
        for block, span, first in zip(self.blocks, self.spans, terms.first, strict=True):
            gradient[:, span] = self._project(block, first, weights)
        for (i, j), second in terms.second.items():
            if (i, j) in self._cross:
                piece = self._cross[i, j](self._by_pattern(second, weights))
            elif self.blocks[j] is None:
                piece = self._project(self.blocks[i], second, weights)[:, :, None]
            else:
                piece = self._project(self.blocks[j], second, weights)[:, None, :]
            hessian[:, self.spans[i], self.spans[j]] = piece
            if i != j:
                hessian[:, self.spans[j], self.spans[i]] = piece.transpose(0, 2, 1)
        return self._project(None, terms.value, weights)[:, 0], gradient, np.negative(hessian, out=hessian)

    def _predictor(self, place: int, parameters: np.ndarray) -> np.ndarray:
        block, coefficients = self.blocks[place], parameters[:, self.spans[place]].T
        if block is None:
            return coefficients
        eta = block.matrix @ coefficients
        return eta if self._pattern is None else eta.take(self._pattern, axis=0)

    def _by_pattern(self, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        values *= weights
        return values if self._pattern is None else self._summing @ values

    def _project(self, block: Slots | None, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        if block is not None:
            return (block.transposed @ self._by_pattern(values, weights)).T
        values *= weights
        return (np.ones(len(values)) @ values)[:, None]
