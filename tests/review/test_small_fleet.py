"""Fleets for which robust limits fall short are told so, and others are not."""

import numpy as np
import pandas as pd
import pytest

from analysis.pipeline import start_run
from analysis.recipe.remedies import apply_remedy
from tests.support import index_run, model_of, warnings_of


def fleet(shares, swings, seed):
    random, count = np.random.default_rng(seed), 1500
    year, vessel = random.integers(8, size=count), random.choice(len(shares), count, p=shares)
    mu = np.exp(1 + random.normal(0, swings, (8, len(shares)))[year, vessel])
    trips = pd.DataFrame({"year": 2001 + year, "vessel": vessel, "catch": random.poisson(random.gamma(3, mu / 3))})
    return index_run(trips, model_of("negbin", ["vessel"]))


@pytest.mark.parametrize("seed", range(3))
def test_three_vessels_with_good_and_bad_years(seed):
    assert warnings_of(fleet([1 / 3] * 3, 0, seed)) == ""
    run = fleet([1 / 3] * 3, 0.4, seed)
    notice = next(notice for notice in run.notices() if "too small" in notice.text)
    mended = start_run(apply_remedy(run.recipe, notice.remedies[0]), run.sources)
    assert mended.index().cv.mean() > 1.5 * run.index().cv.mean() and "too small" not in warnings_of(mended)


def test_one_dominant_vessel_is_named_as_the_cause_of_wide_limits_and_is_no_outlier():
    run = fleet([0.86] + [0.02] * 7, 0.4, 1)
    assert "One vessel made most of the trips" in warnings_of(run)
    assert run.guards() == ()
    assert "One vessel" not in warnings_of(fleet([1 / 8] * 8, 0.4, 1))
