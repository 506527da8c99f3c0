"""Stepwise selection against R's step(), statsmodels, the red grouper paper, and known truths."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from analysis.errors import InputError
from tests.support import fishery, from_r, index_run, paper_run, reference_trips, warnings_of

CANDIDATES = ["noise", "season", "area"]


def test_forward_aic_follows_rs_step():
    selection = {"method": "forward_aic", "rate": ["sp2", "depth", "season", "area"], "min_delta_aic": 0}
    selected = index_run(reference_trips(), {"family": "poisson", "continuous": ["depth"]}, selection=selection)
    trials, expected = selected.selected().trials, from_r()["forward_aic"]
    assert list(selected.fit().model.rate) == expected["terms"]
    assert_allclose([trial.aic for trial in trials if trial.chosen], expected["aic"], atol=1e-4)


@pytest.mark.parametrize("method", ["forward_aic", "backward_aic"])
@pytest.mark.parametrize("family", ["zinb", "hurdle", "delta_lognormal"])
def test_aic_finds_the_true_terms_of_each_part(family, method):
    selection = {"method": method, "rate": CANDIDATES, "binomial": CANDIDATES, "min_delta_aic": 6}
    selected = index_run(fishery(family, 2000), {"family": family}, selection=selection).selected()
    assert set(selected.model.rate) == {"year", "area", "season"}
    assert set(selected.model.binomial) == {"year", "area"}
    assert [trial.part for trial in selected.trials if trial.turn == 1] == ["rate"] * 3


@pytest.mark.parametrize("method", ["forward_aic", "backward_aic", "forward_deviance"])
def test_a_failed_candidate_stays_in_the_table(method):
    trips = fishery("delta_lognormal").assign(rule=lambda table: table.year > 2002)
    run = index_run(trips, selection={"method": method, "rate": ["rule", "area"]})
    assert run.fit().model.rate == ("year", "area")
    assert all("confounded" in trial.verdict for trial in run.selected().trials if trial.term == "rule")
    assert "“rule” could not be fitted" in warnings_of(run)


@pytest.mark.parametrize("method", ["forward_aic", "backward_aic", "forward_deviance"])
def test_an_interaction_with_an_empty_cell_is_never_chosen(method):
    trips = fishery("delta_lognormal", 1500).query("area != 'east' or season != 'spring'")
    trips["catch"] *= np.where((trips.area == "north") & (trips.season == "spring"), 5, 1)
    run = paper_run(trips, {"rate": ["area", "season"]}, selection={"method": method, "rate": ["area:season"]})
    assert run.fit().model.rate == ("year", "area", "season")


def test_forward_deviance_turns_an_interaction_with_year_random():
    trips = fishery("delta_lognormal", 4000, years=8)
    swings = np.random.default_rng(2).normal(0, 0.5, 24)[trips.groupby(["year", "area"]).ngroup()]
    trips["catch"] *= np.exp(swings + 0.9 * ((trips.area == "north") & (trips.season == "spring")))
    selection = {"method": "forward_deviance", "rate": CANDIDATES, "binomial": CANDIDATES, "interactions": True}
    run = index_run(trips, selection=selection)
    model = run.fit().model
    assert (model.rate, model.rate_random) == (("year", "area", "season", "area:season"), ("year:area",))
    assert (model.binomial, model.binomial_random) == (("year", "area"), ())
    positive, formula = trips[trips.catch > 0], "np.log(catch / effort) ~ 1"
    for row in (row for row in run.deviance() if row.part == "rate"):
        formula += "" if row.term == "Null" else " + " + row.term.replace("year", "C(year)")
        expected = smf.ols(formula, positive).fit()
        assert (row.deviance, row.loglik, row.residual_df) == pytest.approx(
            (expected.ssr, expected.llf, expected.df_resid)
        )


def test_forward_deviance_is_refused_for_counts():
    with pytest.raises(InputError, match="forward_aic"):
        index_run(fishery(), {"family": "zip"}, selection={"method": "forward_deviance"}).fit()


def test_the_red_grouper_deviance_table(shared):
    trips = (shared / "cases/paper-red-grouper-deviance/trips.csv").read_text(encoding="utf-8")
    model, columns = {"family": "binomial", "binomial": ["trip_type"]}, {"year": "year", "catch": "landed"}
    rows = index_run(trips, model, {"effort": None, "vessel": None, **columns}).deviance()
    assert [round(row.deviance, 1) for row in rows] == [55375.8, 53132.9, 50507.1]
    assert [round(100 * row.reduction, 2) for row in rows[1:]] == [3.99, 4.94]
