"""Whatever the data, the outcome is an index or a plain error."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.models.awkward import SELECTING, awkward_run, exercise
from tests.support import fishery, index_run, model_of, warnings_of

ONCE_FAILED = (127, 457, 1265, 1327, 1397, 1444, 2001, 2013)


@pytest.mark.parametrize("seed", [*range(30), *range(SELECTING, SELECTING + 15), *ONCE_FAILED])
@pytest.mark.parametrize("papers", [False, True])
def test_an_index_or_a_plain_error(seed, papers):
    exercise(awkward_run(seed, papers), review=seed in (1, 4, 2001, 2013))


@pytest.mark.parametrize("family", ["delta_lognormal", "delta_gamma"])
@pytest.mark.parametrize("random", [(), ("vessel",)])
def test_one_fish_on_every_positive_trip_gives_the_binomial_index(family, random):
    trips = fishery(vessel_sd=0.4).assign(effort=3, catch=lambda table: np.sign(table.catch))
    run = index_run(
        trips, model_of(family, ["area"], random), selection={"method": "forward_deviance", "rate": ["noise"]}
    )
    binomial = index_run(trips, model_of("binomial", ["area"], random)).index()
    assert_allclose([run.index().index, run.index().cv], [binomial.index, binomial.cv], rtol=1e-6)
    assert run.fit().model.rate == ("year", "area")
    assert "every positive trip exactly" in warnings_of(run)


def test_a_spline_that_runs_away_warns():
    assert "under a hundredth of the nominal" in warnings_of(awkward_run(553, papers=True))


def test_certain_excess_zeros_warn():
    trips = fishery("zip").assign(catch=lambda table: table.catch * ((table.area != "east") | (table.noise != "a")))
    run = index_run(trips, {"family": "zip", "binomial": ["area", "noise", "area:noise"]})
    assert "excess zero certain" in warnings_of(run)
