"""The joint information of one likelihood's coefficients, effects and shapes, and its inverse."""

from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np
from scipy import sparse

from analysis.basics.grouping import first_rows
from analysis.index.fleet import YearValues
from analysis.models.columns import all_terms, parameter_columns
from analysis.models.scores import Scores
from analysis.models.slots import Slots

_FLAT = 1e-7  # information below this says nothing about a direction
_PIECE = 50_000  # rows
_MOST_STORED = 1500  # parameters whose whole covariance is worth storing


class Information:
    """H = sum over trips of A' W A, plus 1 for each effect; A is a trip's design and W its curvature.

    The levels of the largest random term never overlap, so their block of H is diagonal and is eliminated first.
    The inverse is then held as F F' + a diagonal, with F only as wide as the other parameters.
    """

    def __init__(self, scores: Scores) -> None:
        self.scores = scores
        rows = scores.rows
        self.pattern, count = rows.crossing(term for part in scores.parts.values() for term in all_terms(part))
        patterns = rows.take(first_rows(self.pattern, count))
        own = [parameter_columns(part, patterns) for part in scores.parts.values()]
        own += [Slots(np.zeros((count, 1), np.int32), np.ones((count, 1)), 1)] * scores.shapes
        self.starts = np.cumsum([0, *(slots.width for slots in own)])
        self.width = int(self.starts[-1])
        # For each predictor, patterns x all of the parameters.
        self.designs = [_moved(slots, int(start), self.width) for slots, start in zip(own, self.starts, strict=False)]
        self.factor, self.diagonal = self._inverse(sums_by(self.pattern, count, scores.curvature))

    def _effects(self) -> tuple[np.ndarray, np.ndarray]:
        """Which parameters are effects, and which belong to the largest random term."""
        latent, largest = np.zeros(self.width, bool), np.arange(0)
        for place, part in enumerate(self.scores.parts.values()):
            start = self.starts[place] + part.design.width
            latent[start : self.starts[place + 1]] = True
            for effect in part.random:
                if len(effect.keys) > len(largest):
                    largest = start + np.arange(len(effect.keys))
                start += len(effect.keys)
        return latent, largest

    def _inverse(self, curvature: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        latent, largest = self._effects()
        rest = np.setdiff1d(np.arange(self.width), largest)
        half = sparse.csr_array((self.width, self.width))
        for i, j in combinations_with_replacement(range(len(self.designs)), 2):
            half += _weighted_product(self.designs[i], curvature[:, i, j] / (2 if i == j else 1), self.designs[j])
        whole = sparse.csr_array(half + half.T + sparse.diags_array(latent.astype(float)))
        own = np.maximum(whole.diagonal()[largest], 1e-6)
        cross = whole[largest][:, rest].toarray()
        link = cross / own[:, None]
        schur = whole[rest][:, rest].toarray() - cross.T @ link
        if not np.isfinite(schur).all():
            return np.full((self.width, 1), np.nan), np.zeros(self.width)
        # Flat directions, such as those that run to a boundary, are left out.
        curvatures, directions = np.linalg.eigh(schur)
        curved = curvatures > max(_FLAT, 1e-14 * curvatures[-1])
        root = directions[:, curved] / np.sqrt(curvatures[curved])
        factor, diagonal = np.zeros((self.width, root.shape[1])), np.zeros(self.width)
        factor[rest], factor[largest], diagonal[largest] = root, -link @ root, 1 / own
        return factor, diagonal

    def slopes(self, years: YearValues) -> np.ndarray:
        """The derivatives of the years' logs in these parameters: years x parameters."""
        shapes = years.shape_slopes[:, : self.scores.shapes]
        return np.hstack([*(years.slopes[name] for name in self.scores.parts), shapes])

    def times_inverse(self, matrix: np.ndarray) -> np.ndarray:
        """For a matrix with a column for each parameter."""
        return (matrix @ self.factor) @ self.factor.T + matrix * self.diagonal

    @cached_property
    def _stored(self) -> np.ndarray:
        return np.pad(self.factor @ self.factor.T + np.diag(self.diagonal), (0, 1))

    def inverse_at(self, columns: np.ndarray) -> np.ndarray:
        """For each row of `columns`, the inverse's block on those parameters. -1 is no parameter, and gives zeros."""
        if self.width <= _MOST_STORED:
            return self._stored[columns[:, :, None], columns[:, None, :]]
        real = columns >= 0
        rows = self.factor[columns] * real[:, :, None]
        same = columns[:, :, None] == columns[:, None, :]
        return rows @ rows.transpose(0, 2, 1) + same * (self.diagonal[columns] * real)[:, :, None]

    def entries_read(self, size: int) -> int:
        """How many numbers `inverse_at` holds for one block of this size, so that callers can bound their memory."""
        return size * max(size, self.factor.shape[1] if self.width > _MOST_STORED else 0)


def sums_by(codes: np.ndarray, count: int, values: np.ndarray) -> np.ndarray:
    """The sum of the rows of `values`, an array of any shape, in each group."""
    flat = values.reshape(len(codes), -1)
    return np.column_stack([np.bincount(codes, column, count) for column in flat.T]).reshape(count, *values.shape[1:])


def _moved(slots: Slots, start: int, width: int) -> Slots:
    columns = np.where(slots.columns < 0, -1, slots.columns + start) if start else slots.columns
    return Slots(columns, slots.values, width)


def _weighted_product(left: Slots, weights: np.ndarray, right: Slots) -> sparse.csr_array:
    """left' diag(weights) right, a piece at a time to spare memory."""
    total = sparse.csr_array((left.width, right.width))
    for start in range(0, len(weights), _PIECE):
        rows = slice(start, start + _PIECE)
        weighted = Slots(right.columns[rows], right.values[rows] * weights[rows, None], right.width).matrix
        total += Slots(left.columns[rows], left.values[rows], left.width).transposed @ weighted
    return total
