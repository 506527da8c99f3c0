"""Many small symmetric systems at once, some of which may not be positive definite."""

import numpy as np
from scipy.linalg.lapack import dposv

# What np.linalg.cholesky calls. It lets go of the GIL and leaves NaN where a matrix fails; its wrapper would raise.
_factorize_stack = getattr(getattr(np.linalg, "_umath_linalg", None), "cholesky_lo", None)
_FEW = 12
_BLOCK = 16  # rows substituted at once: one at a time, the threads would mostly pass the GIL back and forth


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
        upper = _factorize_stack(bordered).transpose(0, 2, 1)
    failed = np.isnan(upper[:, size, size])
    upper[failed] = np.eye(size + 1)
    solution = upper[:, :size, size:].copy()
    for start in reversed(range(0, size, _BLOCK)):
        block, known = slice(start, min(start + _BLOCK, size)), slice(start + _BLOCK, size)
        rest = solution[:, block] - upper[:, block, known] @ solution[:, known]
        solution[:, block] = np.linalg.solve(upper[:, block, block], rest)
    solution[failed] = np.nan
    return solution[:, :, 0]
