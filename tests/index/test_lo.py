"""Lo's correction and limits."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import hyp0f1

from analysis.index.lo import finney, lognormal_mean
from analysis.index.series import lognormal_limits


def test_the_check_value():
    assert lognormal_mean(np.zeros(1), np.array([0.04]), 1, 20)[0][0] == pytest.approx(1.6000731686, abs=1e-10)


@pytest.mark.parametrize("m", [1, 5, 40])
def test_g_is_the_hypergeometric_function(m):
    t = np.array([-60, -25, -3, -0.2, 0, 0.5, 8])
    assert_allclose(finney(t, m), hyp0f1(m / 2, m * m * t / (2 * (m + 1))), rtol=1e-7)


def test_g_tends_to_exp_for_huge_m():
    t = np.array([-30, -3, -0.2, 0.5, 8])
    assert_allclose(finney(t, 1e9), np.exp(t), rtol=1e-5)


def test_the_mean_and_its_variance_are_unbiased_in_small_samples():
    logs = np.random.default_rng(1).normal(0, 0.8, (200_000, 8))
    squares = logs.var(axis=1, ddof=1)
    mean, variance = lognormal_mean(logs.mean(axis=1), squares / 8, squares, 7)
    assert mean.mean() == pytest.approx(np.exp(0.32), rel=3e-3)
    assert variance.mean() == pytest.approx(mean.var(), rel=2e-2)


def test_the_red_grouper_limits_follow_from_its_index_and_cv(shared):
    text = (shared / "papers/red-grouper-headboat-index.txt").read_text(encoding="utf-8")
    rows = re.findall(r"^\d{4} \d+ \d+ 0\.\d{3} \S+ (\S+) (\S+) (\S+) (\S+)\s*$", text, re.MULTILINE)
    index, lower, upper, cv = np.array(rows, float).T
    assert len(index) == 28
    assert_allclose(lognormal_limits(index, cv, 2), [lower, upper], rtol=5e-4)  # the table has four decimals
