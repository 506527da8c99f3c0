import numpy as np
import pytest

from analysis.models.cholesky import solve_damped


@pytest.mark.parametrize("count", [3, 40])
def test_a_stack_is_solved_and_its_indefinite_members_marked(count):
    random = np.random.default_rng(count)
    roots, right, damping = random.normal(size=(count, 9, 20)), random.normal(size=(count, 9)), random.random(count)
    matrices = roots @ roots.transpose(0, 2, 1)
    matrices[1, 4, 4] = -50
    expected = np.linalg.solve(matrices + damping[:, None, None] * np.eye(9), right[:, :, None])[:, :, 0]
    expected[1] = np.nan
    assert solve_damped(matrices, right, damping) == pytest.approx(expected, rel=1e-10, nan_ok=True)
