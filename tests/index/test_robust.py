"""Robust errors, against refitting without each cluster and against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.index import information
from analysis.index.estimate import centring, variances
from analysis.index.fleet import year_means
from analysis.index.jackknife import Clusters
from analysis.index.standard_fleet import standard_fleet
from analysis.models.families import FAMILIES, fit_model
from analysis.system.progress import UNWATCHED
from tests.support import fishery, index_run, model_of
from tests.validation.fisheries import SCENARIOS, simulate


def refitted_errors(run):
    """The jackknife itself."""
    fit = run.fit()
    clusters, ok = Clusters.of(fit.sample), run.index().ok
    shifts = []
    for cluster in range(clusters.count):
        refit = fit_model(fit.sample.take(clusters.codes != cluster), fit.model, UNWATCHED, fit)
        values = year_means(refit, [standard_fleet(refit, fit.sample)], refit.parameters[:, None], UNWATCHED)[:, 0]
        shifts.append(centring(ok) @ np.log(values / run.errors().years.values))
    return np.linalg.norm(shifts, axis=0)


def robust_errors(run):
    return np.sqrt(variances(run.errors().robust, centring(run.index().ok)))


@pytest.mark.parametrize("family", FAMILIES)
def test_one_newton_step_is_near_the_refit(family):
    trips = fishery("negbin" if family == "negbin1" else family, 2400, years=3, vessel_sd=0.2)
    run = index_run(trips, model_of(family, ["area", "season"]))
    assert_allclose(robust_errors(run), refitted_errors(run), rtol=0.06)


@pytest.mark.parametrize("vessels", [True, False])
def test_for_a_linear_model_the_step_is_exact(vessels):
    trips = fishery("lognormal", 150, years=3).query("catch > 0")
    run = index_run(trips if vessels else trips.drop(columns="vessel"), model_of("lognormal", ["area", "season"]))
    assert_allclose(robust_errors(run), refitted_errors(run), rtol=1e-8)


def test_with_random_vessels_and_a_smooth(monkeypatch):
    trips = fishery("negbin", 1500, years=3, vessel_sd=0.5)
    model = model_of("negbin", ["area", "depth"], ["vessel"], smooth={"depth": "auto"})
    run = index_run(trips, model)
    assert_allclose(robust_errors(run), refitted_errors(run), rtol=0.06)
    monkeypatch.setattr(information, "_MOST_STORED", 0)
    assert_allclose(robust_errors(index_run(trips, model)), robust_errors(run), rtol=1e-8)


def test_a_year_is_never_surer_than_the_model_says():
    run = index_run(fishery("poisson"), model_of("poisson", ["area", "season"]))
    assert (robust_errors(run) < run.analytic().cv).any()
    assert_allclose(run.index().cv, np.maximum(robust_errors(run), run.analytic().cv))


def test_a_vessel_with_one_year_is_no_trouble():
    trips, _ = simulate(np.random.default_rng(1), SCENARIOS["Steady"], "negbin")
    model = model_of("negbin", ["area", "vessel"], ["year:area"])
    visitor = trips.assign(vessel=np.where((trips.year == 2003) & (trips.vessel == "v01"), "visitor", trips.vessel))
    assert_allclose(index_run(visitor, model).index().cv, index_run(trips, model).index().cv, rtol=0.15)


def test_a_random_vessel_year_beside_fixed_vessels_does_not_excuse_the_jackknife():
    trips, _ = simulate(np.random.default_rng(1), SCENARIOS["Vessel-years"], "negbin")
    run = index_run(trips, model_of("negbin", ["area", "vessel"], ["year:vessel"]))
    assert run.index().cv.mean() > 1.1 * run.analytic().cv.mean()


def test_clusters_are_trips_in_a_year_with_few_vessels_or_without_one():
    trips = fishery().query("year != 2001 or vessel < 'v04'").reset_index(drop=True)
    trips.loc[trips.index[trips.year == 2002][:7], "vessel"] = None
    clusters = Clusters.of(index_run(trips).sample())
    assert clusters.vessel_years == 4 * 12
    assert clusters.count - clusters.vessel_years == (trips.year == 2001).sum() + 7


def test_bootstrap_replicates_are_centred_as_the_cv_is():
    trips = fishery("negbin", 1500)
    trips.loc[trips.year == 2003, "catch"] *= 30
    run = index_run(trips, model_of("negbin", ["area"]), uncertainty={"method": "bootstrap", "replicates": 300})
    assert_allclose(np.log(run.replicates().values).mean(axis=1), np.log(run.index().index).mean())
    assert_allclose(run.index().cv, run.robust().cv, rtol=0.3)
