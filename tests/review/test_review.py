"""Influence, residuals, fit checks, comparisons of families, and what-ifs."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from analysis.errors import InputError
from analysis.exhibits.release.view import OPEN
from analysis.exhibits.review import influence_sentence
from analysis.review import families, influence, residuals
from analysis.review.residuals import distribution_check, uniformity
from analysis.system.progress import UNWATCHED
from tests.support import COUNTS, EVERY_FAMILY, fishery, from_r, index_run, model_of, paper_run, reference_trips

TERMS = ["area", "season"]


def run_of(family, truth=None, trips=3000):
    return index_run(fishery(truth or family, trips), model_of(family, TERMS))


def outcomes(run):
    return {check.name: check.outcome for check in run.checks()}


@pytest.mark.parametrize(("family", "catch"), [("poisson", "catch"), ("lognormal", "weight")])
def test_influence_equals_rs(family, catch):
    found = index_run(reference_trips(), model_of(family, TERMS), {"catch": catch}).influences()
    assert [each.term for each in found] == TERMS
    for each in found:
        expected = from_r()["influence"][family][each.term]
        assert_allclose(each.by_year, expected["by_year"], atol=1e-6)
        assert (each.overall, each.trend) == pytest.approx((expected["overall"], expected["trend"]), abs=1e-6)
    assert influence.strongest(found)[0] == "area"


def test_influence_on_excess_zeros_has_the_sign_of_that_on_presence():
    trips = fishery("zip", 3000).query("year != 2005 or area == 'east'")  # the area with fewest excess zeros
    for family in ("zip", "hurdle"):
        found = index_run(trips, model_of(family, ["area"])).influences()
        assert [np.sign(each.by_year[-1]) for each in found] == [-1, 1]


@pytest.mark.parametrize("family", ["poisson", "zinb", "delta_gamma"])
def test_the_effect_of_a_years_mix_is_that_on_the_arithmetic_mean(family):
    """Half of one year's trips go where next to nothing is caught. That halves its nominal, and no more."""
    random = np.random.default_rng(3)
    year = np.repeat([2001, 2002, 2003, 2004], 4000)
    barren = (year == 2004) & (np.arange(len(year)) % 2 == 0)
    catch = random.poisson(np.where(barren, 0.01, 5))
    trips = pd.DataFrame({"year": year, "area": np.where(barren, "barren", "reef"), "catch": catch, "effort": 1})
    run = index_run(trips.assign(vessel="A"), model_of(family, ["area"]))
    assert_allclose(np.exp(influence.strongest(run.influences())[1]), np.array([1, 1, 1, 0.5]) / 0.875, rtol=0.01)
    assert "was in 2004, when they lowered it by 43%" in influence_sentence(run.fit(), run.influences(), OPEN)


def test_the_step_plot_goes_from_year_alone_to_the_index():
    run = index_run(fishery().assign(effort=1), model_of("poisson", TERMS))
    labels, series = zip(*run.step_indices(), strict=True)
    assert labels == ("year", *TERMS)
    assert_allclose([series[0], series[-1]], [run.index().nominal, run.index().index], rtol=1e-5)


@pytest.mark.parametrize("family", ["negbin", "delta_lognormal"])
def test_implied_trends_show_an_area_that_goes_its_own_way(family):
    trips = fishery(family, 12_000)
    trips["catch"] *= np.where((trips.area == "north") & (trips.year == 2005), 3, 1)
    fit = index_run(trips, model_of(family, TERMS)).fit()
    east, north, _ = influence.implied_trends(fit, fit.fitted.factors["area"])
    assert (north / east)[-1] / (north / east)[:-1].mean() == pytest.approx(3, rel=0.2)


@pytest.mark.parametrize("family", EVERY_FAMILY)
def test_residuals_are_uniform_and_checks_pass_under_the_true_family(family):
    run = run_of(family)
    found = run.residuals()
    assert stats.kstest(found.quantile, "norm").pvalue > 0.01
    assert uniformity(found.quantile)[0] == pytest.approx(stats.kstest(found.quantile, "norm").statistic)
    assert distribution_check(found.quantile).outcome == "passed"
    assert found.pearson.var() == pytest.approx(1, abs=0.2)
    assert "warning" not in outcomes(run).values()
    assert_allclose(found.quantile, residuals.residuals(run.fit()).quantile)


@pytest.mark.parametrize(
    ("family", "truth"), [("poisson", "negbin"), ("zip", "zinb"), ("negbin", "zip"), ("delta_lognormal", "delta_gamma")]
)
def test_residuals_flag_a_wrong_family(family, truth):
    assert run_of(family, truth, 8000).distribution_check().outcome == "warning"


def test_checks_name_overdispersion_zeros_separation_and_thin_data():
    assert outcomes(run_of("zip", "zinb"))["Dispersion"] == "warning"
    assert outcomes(run_of("poisson", "zip"))["Zeros"] == "warning"
    assert outcomes(run_of("poisson", trips=30))["Sample size"] == "warning"
    trips = fishery().query("depth < 45 or depth > 55").assign(catch=lambda table: 1 * (table.depth > 50))
    assert outcomes(index_run(trips, model_of("binomial", ["depth"], continuous=["depth"])))["Separation"] == "warning"


def test_expected_frequencies_are_summed_over_trips():
    run = run_of("poisson", trips=300)
    expected = stats.poisson.pmf(np.arange(11)[:, None], run.residuals().fitted).sum(axis=1)
    assert_allclose(residuals.expected_frequencies(run.fit(), 10, UNWATCHED), expected)


def test_count_families_are_compared_on_rs_likelihoods():
    run = paper_run(reference_trips(), {"family": "zinb", "rate": TERMS, "binomial": ["area"]})
    found = {each.family: each for each in run.count_families(False)}
    assert found.pop("negbin1").ratio > 0  # its own likelihood is checked in the latent cases
    assert tuple(found) == COUNTS[:-1]
    for name, each in found.items():
        assert each.fit.loglik == pytest.approx(from_r()[name]["loglik"], abs=1e-4)
    assert found["zinb"].ratio == pytest.approx(2 * (from_r()["zinb"]["loglik"] - from_r()["zip"]["loglik"]), abs=1e-3)


def test_cross_validation_scores_trips_that_the_fit_has_not_seen():
    trips = fishery("zip", 800).assign(effort=1)
    run = index_run(trips, model_of("poisson"))
    scores = {score.family: score for score in run.cross_validation()}
    fold, predicted = families._folds(run.sample(), run.fit().model), np.zeros(len(trips))
    for held in range(5):
        predicted[fold == held] = trips[fold != held].groupby("year").catch.mean()[trips.year[fold == held]]
    assert scores["poisson"].rmse == pytest.approx(np.sqrt(np.mean((trips.catch - predicted) ** 2)), rel=1e-5)
    assert scores["zip"].brier < scores["poisson"].brier
    assert len(scores) == 9
    assert min(score.behind for score in scores.values()) == 0


def test_sensitivities_rank_the_filter_that_matters_first():
    trips = fishery()
    trips.loc[(trips.noise == "c") & (trips.year == 2005), "catch"] *= 20
    model = model_of("negbin", TERMS)
    run = index_run(trips, model, steps=[{"op": "drop_values", "column": "noise", "values": ["c"]}])
    found, unfiltered = run.sensitivities(), index_run(trips, model).index().index
    assert len(found) == 1 + 2 + 8 + 5
    assert not any(each.failure for each in found)
    assert found[0].label.startswith("Without step 1")
    assert_allclose(found[0].values, unfiltered)
    assert (found[0].year, found[0].largest) == (2005, pytest.approx(unfiltered[-1] / run.index().index[-1] - 1))


def test_the_retrospective_equals_shorter_analyses():
    trips, model = fishery(years=8), model_of("delta_lognormal", TERMS)
    run, changes = index_run(trips, model), []
    for last, peel in zip(range(7, 2, -1), run.retrospective().peels, strict=True):
        shorter = index_run(trips[trips.year <= 2000 + last], model).index().index * run.index().index[:last].mean()
        assert_allclose(peel[:last], shorter, rtol=1e-5)
        changes.append(shorter[-1] / run.index().index[last - 1] - 1)
    assert run.retrospective().rho == pytest.approx(np.mean(changes), abs=1e-6)
    with pytest.raises(InputError, match="three years"):
        index_run(fishery(years=2), model).retrospective()
