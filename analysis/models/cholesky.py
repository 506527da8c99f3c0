"""Many small symmetric systems at once, some of which may not be positive definite."""

import numpy as np
from scipy.linalg.lapack import dposv

# What np.linalg.cholesky calls. It lets go of the GIL and leaves NaN where a matrix fails; its wrapper would raise.
_factorize_stack = getattr(getattr(np.linalg, "_umath_linalg", None), "cholesky_lo", None)
_FEW = 12


def solve_damped(matrices: np.ndarray, right: np.ndarray, damping: np.ndarray) -> np.ndarray:
    """Each (A + damping I)^-1 b; NaN where that matrix is not positive definite."""
    count, size = right.shape
    if count < _FEW or _factorize_stack is None:
        damped = matrices.copy()
        np.einsum("ijj->ij", damped)[:] += damping[:, None]
        solved = [dposv(matrix.T, vector, 1, 1) for matrix, vector in zip(damped, right, strict=True)]
        return np.array([solution * np.nan if failed else solution for _, solution, failed in solved])
    # With b as one more row, the factor's last row is the forward substitution.
    bordered = np.empty((count, size + 1, size + 1))
    bordered[:, :size, :size], bordered[:, size, :size], bordered[:, :, size] = matrices, right, 1e300
    np.einsum("ijj->ij", bordered)[:, :size] += damping[:, None]
    with np.errstate(invalid="ignore"):
        lower = _factorize_stack(bordered).transpose(1, 2, 0)
    solution = lower[size, :size].copy()
    for row in reversed(range(size)):
        solution[row] /= lower[row, row]
        solution[:row] -= lower[row, :row] * solution[row]
    return solution.T
