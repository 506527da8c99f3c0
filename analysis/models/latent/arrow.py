"""Factorizing H = [[D, C], [C', E]], where D is large but has structure, and E is small and dense.

D has groups of effects along its diagonal: single levels of a random term, or each year's field. Under an AR1 prior
each group is also linked to the next. D is eliminated first, which leaves the Schur complement S = E - C' D^-1 C.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dpotrf, dtrtri

from analysis.models.latent.blocks import Matrix, Prior, Spread
from analysis.system.progress import Monitor


class NotPositiveError(ArithmeticError):
    """The matrix is not positive definite."""


def invert(matrix: np.ndarray) -> tuple[np.ndarray, float]:
    """The inverse and the log-determinant of a positive definite matrix."""
    if not len(matrix):
        return matrix, 0.0
    factor, failed = dpotrf(matrix.T, lower=1)
    log_determinant = np.nan if failed else 2 * np.log(factor.diagonal()).sum()
    if not np.isfinite(log_determinant):
        raise NotPositiveError
    root = dtrtri(factor, lower=1, overwrite_c=1)[0]
    return root.T @ root, float(log_determinant)


class _Levels:
    """D is diagonal."""

    def __init__(self, diagonal: np.ndarray) -> None:
        if not (diagonal > 0).all():
            raise NotPositiveError
        self.inverse = 1 / diagonal
        self.log_determinant = float(np.log(diagonal).sum())

    def solve(self, right: np.ndarray) -> np.ndarray:
        return right * self.inverse[:, None]

    def link(self, cross: np.ndarray, _: Matrix) -> np.ndarray:
        return self.solve(cross)

    def spread(self, left: np.ndarray, right: np.ndarray) -> Spread:
        """The parts of D^-1 + left right'."""
        return Spread((self.inverse + np.einsum("ij,ij->i", left, right))[:, None, None])


class _Groups:
    """D is block-diagonal or block-tridiagonal. Each group is eliminated in turn, which leaves F_t in place of D_t."""

    def __init__(self, blocks: np.ndarray, prior: Prior, monitor: Monitor) -> None:
        self.monitor = monitor
        self.inverses = blocks  # F_t^-1, written over the data's part of D_t
        self.links: list[np.ndarray] = []  # F_t^-1 D_t,t+1
        self.log_determinant = 0.0
        for group, block in enumerate(blocks):
            monitor.check()
            block += prior.diagonal[group] * prior.within
            if prior.beside is not None and group:
                between = prior.beside[group - 1] * prior.within
                self.links.append(self.inverses[group - 1] @ between)
                block -= between @ self.links[-1]
            self.inverses[group], log_determinant = invert(block)
            self.log_determinant += log_determinant

    def solve(self, right: np.ndarray) -> np.ndarray:
        grouped = right.reshape(*self.inverses.shape[:2], right.shape[1])
        if self.links:
            grouped = grouped.copy()
        for group, link in enumerate(self.links):
            grouped[group + 1] -= link.T @ grouped[group]
        solution = self.inverses @ grouped
        self.monitor.check()
        for group in reversed(range(len(self.links))):
            solution[group] -= self.links[group] @ solution[group + 1]
        return solution.reshape(right.shape)

    @property
    def solving_cost(self) -> float:
        """The size of the dense matrix that takes as long to multiply by."""
        return self.inverses.shape[1] * (3.5 if self.links else 1.5)

    def link(self, cross: np.ndarray, as_sparse: Matrix) -> np.ndarray:
        """D^-1 C, written over the dense C if the groups are apart."""
        if self.links:
            return self.solve(cross)
        size = self.inverses.shape[1]
        for group, inverse in enumerate(self.inverses):
            rows = slice(group * size, (group + 1) * size)
            cross[rows] = (as_sparse[rows].T @ inverse).T
        return cross

    def spread(self, left: np.ndarray, right: np.ndarray) -> Spread:
        """The parts of D^-1 + left right', by the recursion of Takahashi, Fagan and Chen (1973)."""
        groups, size, _ = self.inverses.shape
        left, right = left.reshape(groups, size, left.shape[1]), right.reshape(groups, size, right.shape[1])
        own, following = np.empty_like(self.inverses), np.empty((len(self.links), size, size))
        inverse = self.inverses[-1]
        for group in reversed(range(groups)):
            self.monitor.check()
            if group < len(self.links):
                carried = self.links[group] @ inverse
                following[group] = left[group] @ right[group + 1].T - carried
                inverse = self.inverses[group] + carried @ self.links[group].T
            else:
                inverse = self.inverses[group]
            np.matmul(left[group], right[group].T, out=own[group])
            own[group] += inverse
        return Spread(own, following if self.links else None)


def _as_sparse(matrix: np.ndarray) -> sparse.csr_array:
    """Several times quicker than scipy's own conversion."""
    places, (rows, width) = np.flatnonzero(matrix != 0), matrix.shape
    starts = np.searchsorted(places, np.arange(rows + 1) * width)
    return sparse.csr_array((matrix.ravel()[places], places % max(width, 1), starts), shape=matrix.shape)


@dataclass(frozen=True, eq=False)
class Inverse:
    """The parts of H^-1 that lie where H itself is not zero."""

    leading: Spread
    between: np.ndarray  # leading x rest
    rest: np.ndarray


class Arrow:
    """`own` is the data's part of D, groups x size x size, and is written over. `prior` adds the rest of D."""

    def __init__(self, own: np.ndarray, prior: Prior, cross: np.ndarray, rest: np.ndarray, monitor: Monitor) -> None:
        self._leading: _Levels | _Groups
        self._cross: Matrix = cross
        if own.shape[1] == 1:
            self._leading = _Levels(own.ravel() + prior.within[0, 0])
        else:
            self._leading = _Groups(own, prior, monitor)
            self._cross = _as_sparse(cross)
        self._link = self._leading.link(cross, self._cross)  # D^-1 C
        self._transposed = self._cross.T
        self._rest_inverse, log_determinant = invert(rest - self._transposed @ self._link)
        self.log_determinant = self._leading.log_determinant + log_determinant

    def solve(self, right: np.ndarray) -> np.ndarray:
        """H^-1 times a vector or a matrix."""
        columns = right[:, None] if right.ndim == 1 else right
        top, bottom = columns[: len(self._link)], columns[len(self._link) :]
        solution = self._leading.solve(top)
        if len(bottom):
            bottom = self._rest_inverse @ (bottom - self._transposed @ solution)
            solution = np.concatenate([solution - self._link @ bottom, bottom])
        return solution.reshape(right.shape)

    def inverse(self) -> Inverse:
        if isinstance(self._leading, _Groups) and self._leading.solving_cost < len(self._rest_inverse):
            carried = self._leading.solve(self._cross @ self._rest_inverse)
        else:
            carried = self._link @ self._rest_inverse
        leading = self._leading.spread(carried, self._link)
        return Inverse(leading, np.negative(carried, out=carried), self._rest_inverse)
