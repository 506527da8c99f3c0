"""The standard fleet, against predicting every trip in every year, and against known truths."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.errors import InputError
from analysis.models.families import FAMILIES, family_of
from tests.support import fishery, index_run, model_of, paper_run, warnings_of
from tests.validation.fisheries import SCENARIOS, right_model, simulate

RICH = ["area", "season", "depth", "year:season"]


def trips_of(family, seed=1, **more):
    return fishery("negbin" if family == "negbin1" else family, seed=seed, **more)


def trip_by_trip(fit):
    """The definition itself, with no collapsing."""
    family, rows = family_of(fit.model), fit.fitted
    means = [family.predict(fit, rows.in_years(np.full(len(rows), year))).mean for year in range(len(rows.year))]
    values = (np.array(means) / (rows.effort if "rate" in family.parts else 1)).mean(axis=1)
    return values / values.mean()


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("latent", [False, True])
def test_the_index_is_the_mean_prediction_for_all_trips(family, latent):
    random, curve = (["vessel", "year:area"], "auto") if latent else ([], 3)
    model = model_of(family, RICH, random, smooth={"depth": curve})
    if family in ("zip", "zinb"):
        model |= {"binomial": ["area"], "binomial_random": []}
    run = index_run(trips_of(family, vessel_sd=0.4), model)
    assert_allclose(run.index().index, trip_by_trip(run.fit()), rtol=1e-9)


@pytest.mark.parametrize("family", FAMILIES)
def test_nothing_depends_on_the_unit_of_effort_or_the_order_of_rows(family):
    trips, model = trips_of(family), model_of(family, ["area", "season"])
    first = index_run(trips, model).index()
    second = index_run(trips.assign(effort=trips.effort * 60).sample(frac=1, random_state=1), model).index()
    assert_allclose([first.index, first.cv], [second.index, second.cv], rtol=1e-3)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", [1, 2])
def test_a_few_rows_in_a_new_level_barely_move_the_index(family, seed):
    trips, model = trips_of(family, seed, trips=2000), model_of(family, ["area", "season"])
    strays = trips.sample(3, random_state=seed).assign(area="stray", catch=[0, 2, 9])
    before, after = (index_run(table, model).index() for table in (trips, pd.concat([trips, strays])))
    assert_allclose(after.index, before.index, rtol=0.03)
    assert_allclose(after.cv, before.cv, rtol=0.25)


@pytest.mark.parametrize("family", ["delta_lognormal", "delta_gamma", "hurdle", "binomial"])
@pytest.mark.parametrize("seed", range(3))
def test_turning_one_positive_trip_to_zero_never_moves_it_far(family, seed):
    """The worst case: the trip is in a year that had no zeros, and that fished the best area alone."""
    trips = trips_of(family, seed, trips=1500)
    trips = trips[(trips.year != 2005) | ((trips.area == "east") & (trips.catch > 0))].reset_index(drop=True)
    changed = trips.copy()
    changed.loc[trips.index[trips.year == 2005][0], "catch"] = 0
    before, after = (index_run(table, model_of(family, ["area"])).index() for table in (trips, changed))
    assert (np.abs(np.log(after.index / before.index)) < np.maximum(after.cv, 0.02)).all()


@pytest.mark.parametrize("family", ["hurdle", "binomial"])
def test_longer_trips_do_not_pass_for_more_fish(family):
    trips, truth = simulate(np.random.default_rng(1), SCENARIOS["Longer trips"], family, trips=8000)
    model = right_model(family, SCENARIOS["Longer trips"])
    assert_allclose(index_run(trips, model).index().index, truth, rtol=0.12)
    drift = paper_run(trips, model).index().index / truth
    assert drift[-1] / drift[0] > 1.25


@pytest.mark.parametrize("family", ["hurdle", "binomial"])
def test_effort_that_changes_only_between_years_has_a_slope_of_one(family):
    trips = trips_of(family).assign(effort=lambda table: np.where(table.year < 2003, 1.0, 3.0))
    run = index_run(trips, model_of(family))
    assert "in proportion to it" in warnings_of(run)
    assert_allclose(run.index().index, trip_by_trip(run.fit()), rtol=1e-9)
    seen = (trips.catch > 0).groupby(trips.year).mean()
    assert_allclose(run.fit().parts["binomial"].coefficients, np.log(seen / (1 - seen) / [1, 1, 3, 3, 3]), atol=1e-4)


def test_an_estimated_slope_on_effort_recovers_a_flat_stock():
    random, year = np.random.default_rng(1), np.repeat(np.arange(6), 800)
    effort = random.lognormal(3 - 0.2 * year, 0.5)
    trips = pd.DataFrame({"year": 2001 + year, "effort": effort, "catch": random.poisson(effort**0.4)})
    assert_allclose(index_run(trips, model_of("poisson", effort_slope="estimated")).index().index, 1, atol=0.06)
    assert index_run(trips, model_of("poisson")).index().index[-1] > 1.25


@pytest.mark.parametrize("random", [False, True])
def test_area_weights_give_each_area_its_size(random):
    trips, sizes = fishery("poisson", trips=6000).assign(effort=1), {"east": 1, "north": 2, "south": 5}
    trips.loc[trips.area == "south", "catch"] *= trips.year - 2000
    terms = (["area"], ["year:area"]) if random else (["area", "year:area"], [])
    index = index_run(trips, model_of("poisson", *terms, area="area", area_weights=sizes)).index().index
    expected = trips.groupby(["year", "area"]).catch.mean().unstack() @ np.array([1, 2, 5])
    assert_allclose(index, expected / expected.mean(), rtol=0.01 if random else 1e-5)


def test_area_weights_need_the_area_among_the_terms():
    with pytest.raises(InputError, match="among the terms"):
        index_run(fishery(), model_of("poisson", area="area", area_weights={"east": 1})).index()


@pytest.mark.parametrize("family", ["zinb", "delta_gamma"])
def test_only_an_empty_cell_with_the_year_matters(family):
    trips = fishery(trips=1500)
    assert index_run(trips.query("season != 'spring' or area != 'north'"), model_of(family, ["area:season"])).index()
    with pytest.raises(InputError, match="year “2003”, area “north”"):
        index_run(trips.query("year != 2003 or area != 'north'"), model_of(family, ["area", "year:area"])).index()


def test_an_unfished_cell_of_a_random_term_widens_its_year():
    trips, _ = simulate(np.random.default_rng(2), SCENARIOS["Areas diverge"], "negbin", trips=4000)
    model = model_of("negbin", ["area"], ["year:area"])
    whole, gap = (index_run(table, model).index() for table in (trips, trips.query("year != 2004 or area != 'C'")))
    assert gap.cv[3] > 1.5 * whole.cv[3]


def test_vessels_good_and_bad_years_are_left_out_of_the_index():
    trips, _ = simulate(np.random.default_rng(1), SCENARIOS["Vessel-years"], "poisson")
    run = index_run(trips, model_of("poisson", ["area"], ["year:vessel"]))
    years = np.exp(run.fit().parts["rate"].coefficients[:8])
    assert_allclose(run.index().index, years / years.mean(), rtol=1e-9)
    assert_allclose(run.index().cv, run.analytic().cv)


def test_zero_inflation_without_the_year():
    run = index_run(fishery("zinb", 1500), model_of("zinb", ["area"], binomial_year=False))
    assert run.fit().parts["binomial"].design.width == 3 and run.summary()["terms"]["binomial"] == ["area"]
    years = np.exp(run.fit().parts["rate"].coefficients[:5])
    assert_allclose(run.index().index, years / years.mean(), rtol=1e-9)


def test_bic_keeps_fewer_terms_than_aic():
    trips = fishery("poisson", 3000, seed=3)
    trips["slight"] = np.where(np.random.default_rng(5).random(3000) < 0.5 + 0.006 * (trips.catch - 5), "a", "b")
    chosen = {}
    for criterion in ("aic", "bic"):
        selection = {"method": "forward_aic", "criterion": criterion, "rate": ["area", "season", "slight"]}
        run = index_run(trips, model_of("poisson"), selection=selection)
        chosen[criterion] = set(run.fit().model.rate)
    last = run.selected().trials[-1]
    assert last.bic == pytest.approx(-2 * last.loglik + np.log(3000) * last.df)
    assert chosen["aic"] - chosen["bic"] == {"slight"}


def test_presence_alone_is_refused_when_every_trip_is_positive():
    with pytest.raises(InputError, match="Every trip caught the target"):
        index_run(fishery().assign(catch=2), model_of("binomial")).index()
