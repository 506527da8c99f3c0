"""The bootstrap, against refits of resampled tables and against theory."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from analysis.errors import CancelledError, InputError
from analysis.index.bootstrap import _Draws, bootstrap
from analysis.system.progress import Monitor
from tests.support import EVERY_FAMILY, fishery, model_of, paper_run

TERMS = ["area", "season"]


def run_of(trips, model, replicates=5, **more):
    return paper_run(trips, model, uncertainty={"method": "bootstrap", "replicates": replicates, **more})


def assert_equal_to_cold_refits(trips, model, replicates=4, unit="trip"):
    """Each replicate is written out as a table, with a new name for each copy of a vessel, and analysed afresh."""
    run = run_of(trips, model, replicates, unit=unit)
    draws, index = _Draws(run.fit(), run.recipe.uncertainty), run.analytic()
    for number, values in enumerate(run.replicates().values):
        table = trips.iloc[np.sort(draws.rows_of(number))].copy()
        if unit == "vessel":
            table["vessel"] += table.groupby(level=0).cumcount().map(" copy {}".format)
        else:
            assert table.year.value_counts().to_dict() == trips.year.value_counts().to_dict()
        cold = paper_run(table, model).index().index
        assert_allclose(values, cold / cold[index.ok].mean(), rtol=1e-3, atol=1e-9)
    return run.replicates().values


@pytest.mark.parametrize("family", EVERY_FAMILY)
@pytest.mark.parametrize("unit", ["trip", "vessel"])
def test_replicates_equal_cold_refits(family, unit):
    assert_equal_to_cold_refits(fishery(trips=1000), model_of(family, TERMS), 3, unit)


@pytest.mark.parametrize(
    "model",
    [
        model_of("zinb", ["area", "depth"], continuous=["depth"], averaging="observed"),
        model_of("delta_lognormal", ["area", "depth"], continuous=["depth"], averaging="observed"),
        model_of("negbin", ["vessel"]),
        model_of("negbin", TERMS, ["vessel"]),
        model_of("delta_lognormal", TERMS, ["year:vessel"]),
        model_of("delta_gamma", TERMS, ["vessel"], binomial_fit="pseudo_likelihood"),
    ],
    ids=lambda model: model["family"],
)
@pytest.mark.parametrize("unit", ["trip", "vessel"])
def test_replicates_of_richer_models_equal_cold_refits(model, unit):
    assert_equal_to_cold_refits(fishery(trips=1000, vessel_sd=0.4), model, 2, unit)


@pytest.mark.parametrize("family", ["poisson", "negbin", "zip", "hurdle", "tweedie", "delta_lognormal", "binomial"])
def test_years_and_levels_that_lose_their_positives(family):
    trips = fishery(trips=800)
    for thin in (trips.year == 2002, trips.area == "east"):
        lucky = trips.index[thin & (trips.catch > 2) & ((trips.year == 2002) != (trips.area == "east"))][0]
        trips.loc[thin & (trips.index != lucky), "catch"] = 0
    values = assert_equal_to_cold_refits(trips, model_of(family, TERMS), 6)
    assert 0 < (values[:, 1] == 0).sum() < 6


@pytest.mark.parametrize("family", ["zinb", "delta_lognormal"])
@pytest.mark.parametrize("unit", ["trip", "vessel"])
def test_the_same_on_any_number_of_threads_and_in_any_row_order(family, unit, monkeypatch):
    def values(threads, trips, seed=1):
        monkeypatch.setenv("CPUE_THREADS", threads)
        run = run_of(trips, model_of(family, TERMS), 70 if family == "zinb" else 6, unit=unit, seed=seed)
        return run.replicates().values

    first = values("1", fishery())
    assert_array_equal(first, values("3", fishery()))
    assert_allclose(first, values("1", fishery().sample(frac=1, random_state=1)), rtol=1e-4)
    assert not np.allclose(first, values("1", fishery(), seed=2))


def test_the_cv_is_the_analytic_one_under_the_true_model():
    run = run_of(fishery("negbin", 1500), model_of("negbin", TERMS), 500)
    index, values = run.index(), run.replicates().values
    assert_allclose(index.cv, run.analytic().cv, rtol=0.15)
    assert_allclose(index.cv, values.std(axis=0, ddof=1) / index.index)
    assert_allclose([index.lower, index.upper], np.percentile(values, [2.5, 97.5], axis=0))


def test_a_year_that_one_vessel_fished_is_blank_where_it_is_not_drawn():
    run = run_of(fishery().query("year != 2001 or vessel == 'v01'"), model_of("poisson"), 20, unit="vessel")
    assert 0 < np.isnan(run.replicates().values[:, 0]).sum() < 20
    assert np.isfinite(run.index().cv).all()
    assert any("none of its vessels" in notice.text for notice in run.notices())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="vessel"), "needs a vessel column"),
        (lambda t: t.assign(vessel=t.season), "at least three"),
        (lambda t: pd.concat([t, t[:1].assign(vessel=None)]), "1 trip with no vessel"),
    ],
)
def test_a_bootstrap_by_vessel_needs_vessels(change, message):
    with pytest.raises(InputError, match=message):
        run_of(change(fishery()), model_of("poisson"), unit="vessel").index()


def test_it_can_be_cancelled():
    run = run_of(fishery(), model_of("delta_gamma"), 10_000)
    monitor = Monitor(lambda _, fraction, __: fraction and monitor.cancel())
    with pytest.raises(CancelledError):
        bootstrap(run.fit(), run.analytic(), run.recipe.uncertainty, monitor)
