"""Every family and option against tests/reference/make_reference.R, and plain GLMs against statsmodels."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from tests.support import from_r, paper_run, reference_trips

RATE, ZERO = ["area", "season"], ["area"]
BOTH = {"rate": RATE, "binomial": ZERO}
PSEUDO = {"family": "binomial", "binomial": ZERO, "binomial_fit": "pseudo_likelihood"}
SIZES = {"area": "area", "area_weights": {"east": 1, "north": 2, "south": 5}}
COUNT_MODELS = {
    "poisson": {"family": "poisson", "rate": RATE},
    "negbin": {"family": "negbin", "rate": RATE},
    "zip": {"family": "zip", **BOTH},
    "zinb": {"family": "zinb", **BOTH},
    "hurdle": {"family": "hurdle", **BOTH},
    "zinb_observed": {"family": "zinb", **BOTH, "averaging": "observed"},
    "zip_interaction": {
        "family": "zip",
        "rate": [*RATE, "area:season", "depth"],
        "binomial": [*ZERO, "depth"],
        "continuous": ["depth"],
    },
    "poisson_vessel": {"family": "poisson", "rate": RATE, "rate_random": ["vessel"]},
    "negbin_vessel": {"family": "negbin", "rate": RATE, "rate_random": ["vessel"]},
    "poisson_spline": {"family": "poisson", "rate": [*RATE, "depth"], "smooth": {"depth": 4}},
    "poisson_areas": {"family": "poisson", "rate": [*RATE, "year:area"], **SIZES},
}
WEIGHT_MODELS = {
    "tweedie": {"family": "tweedie", "rate": RATE},
    "delta_lognormal": BOTH,
    "delta_observed": {**BOTH, "averaging": "observed"},
    "delta_goodman": BOTH,
    "delta_correlated": BOTH,
    "delta_gamma": {"family": "delta_gamma", **BOTH},
    "lognormal": {"family": "lognormal", "rate": RATE},
    "binomial": {"family": "binomial", "binomial": ZERO},
    "delta_interaction": {
        "rate": [*RATE, "area:season", "depth"],
        "binomial": [*ZERO, "depth_again"],
        "smooth": {"depth": 3},
        "continuous": ["depth_again"],
    },
    "reml": {"family": "lognormal", "rate": RATE, "rate_random": ["year:area", "year:vessel", "vessel"]},
    "laplace": {"family": "binomial", "binomial": ZERO, "binomial_random": ["year:area", "vessel"]},
    "gamma_vessel": {"family": "delta_gamma", **BOTH, "rate_random": ["vessel"]},
    "pseudo_likelihood": {**PSEUDO, "binomial_random": ["vessel"]},
    "quasi_binomial": PSEUDO,
}
# glmmTMB's errors allow for the variances being estimated. Ours are conditional on them, as lme4's are.
UNCONDITIONAL = ("poisson_vessel", "negbin_vessel", "gamma_vessel")


def run_named(name, make_run=paper_run):
    trips = reference_trips().assign(depth_again=lambda table: table.depth)
    variance = {"delta_goodman": "goodman", "delta_correlated": "correlated"}.get(name, "independent")
    catch = "catch" if name in COUNT_MODELS else "weight"
    return make_run(trips, (COUNT_MODELS | WEIGHT_MODELS)[name], {"catch": catch}, uncertainty={"variance": variance})


@pytest.mark.parametrize("name", [*COUNT_MODELS, *WEIGHT_MODELS])
def test_index_cv_and_estimates_equal_rs(name):
    run, expected = run_named(name), from_r()[name]
    fit = run.fit()
    assert_allclose(run.index().index, expected["index"], rtol=1e-4)
    assert_allclose(run.index().cv, expected["cv"], rtol=1e-2 if name in UNCONDITIONAL else 2e-4)
    if "loglik" in expected:
        assert fit.loglik == pytest.approx(expected["loglik"], abs=1e-4)
    if "df" in expected:
        assert fit.df == expected["df"]
    for key, value in fit.estimates.items():
        assert value == pytest.approx(expected.get(key, value), rel=2e-4)
    for part, variances in expected.get("variances", {}).items():
        if variances:
            assert fit.parts[part].variances == pytest.approx(variances, rel=1e-3)


def test_a_spline_is_that_of_ns_within_and_beyond_its_knots():
    fit = run_named("poisson_spline").fit()
    rows = fit.sample.take(np.zeros(5, int))
    depth = replace(rows.covariates["depth"], values=np.array([0.0, 25, 50, 75, 120]))
    curve = fit.parts["rate"].predictor(replace(rows, covariates={"depth": depth})) + np.log(rows.effort)
    assert_allclose(curve, from_r()["spline_curve"], atol=1e-5)


@pytest.mark.parametrize("name", ["poisson", "binomial", "lognormal", "delta_gamma"])
def test_plain_glms_equal_statsmodels(name):
    trips = reference_trips().eval("cpue = weight / effort")
    trips["hit"], positive = 1 * (trips.weight > 0), trips[trips.weight > 0]
    terms = "0 + C(year) + area" + ("" if name == "binomial" else " + season")
    model = {
        "poisson": lambda: smf.glm(f"catch ~ {terms}", trips, family=sm.families.Poisson(), exposure=trips.effort),
        "binomial": lambda: smf.glm(f"hit ~ {terms}", trips, family=sm.families.Binomial()),
        "lognormal": lambda: smf.glm(f"np.log(cpue) ~ {terms}", positive),
        "delta_gamma": lambda: smf.glm(f"cpue ~ {terms}", positive, family=sm.families.Gamma(sm.families.links.Log())),
    }[name]().fit(tol=1e-12)
    part = run_named(name).fit().parts["binomial" if name == "binomial" else "rate"]
    assert_allclose(part.coefficients, model.params, atol=1e-5)
    assert_allclose(part.covariance, model.cov_params(), atol=1e-6)


def test_zinb_finds_the_higher_of_two_maxima(shared):
    survey = pd.read_csv(shared / "data/iphc_setline.csv").query("2010 <= year <= 2016 and effective_skates > 0")
    survey["area"] = pd.qcut(survey.depth_m, 3, labels=False)
    trips = survey[["year", "area"]].assign(effort=survey.effective_skates, catch=survey["shortraker rockfish"])
    fit = paper_run(trips, {"family": "zinb", "rate": ["area"], "binomial": ["area"]}).fit()
    assert fit.loglik == pytest.approx(-205.1532, abs=1e-3)  # from pscl, by tests/reference/sweep_zero_inflated.py
