"""The standard-fleet index and its CVs against tests/reference/make_standard.R.

python -m tests.models.test_standard_against_r prints the largest differences.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.index.estimate import centring, variances
from tests.models.test_against_r import BOTH, RATE, SIZES, ZERO
from tests.support import from_r, index_run, reference_trips

VESSEL = {"rate_random": ["vessel"]}
DEPTH = {"rate": [*RATE, "depth"], "smooth": {"depth": "auto"}}
FIXED = {
    **{family: {"family": family, "rate": RATE} for family in ("poisson", "negbin", "negbin1", "tweedie", "lognormal")},
    **{family: {"family": family, **BOTH} for family in ("zip", "zinb", "hurdle", "delta_lognormal", "delta_gamma")},
    "binomial": {"family": "binomial", "binomial": ZERO},
    "effort_slope": {"family": "negbin", "rate": RATE, "effort_slope": "estimated"},
    "zinb_without_year": {"family": "zinb", **BOTH, "binomial_year": False},
    "area_weights": {"rate": [*RATE, "year:area"], "binomial": ZERO, **SIZES},
}
RANDOM = {
    "negbin1_vessel": {"family": "negbin1", "rate": RATE, **VESSEL},
    "tweedie_vessel": {"family": "tweedie", "rate": RATE, **VESSEL},
    "zip_vessel": {"family": "zip", **BOTH, **VESSEL},
    "zinb_vessel": {"family": "zinb", **BOTH, **VESSEL, "binomial_random": ["vessel"]},
    "hurdle_vessel": {"family": "hurdle", **BOTH, **VESSEL, "binomial_random": ["vessel"]},
    "negbin_year_area": {"family": "negbin", "rate": RATE, "rate_random": ["year:area"]},
    "delta_vessel_years": {**BOTH, "rate_random": ["year:area", "year:vessel"]},
}
SMOOTH = {
    "negbin_smooth": {"family": "negbin", **DEPTH},
    "negbin_smooth_by_area": {"family": "negbin", **DEPTH, "rate": [*RATE, "area:depth"]},
    "tweedie_cyclic_vessel": {
        "family": "tweedie",
        "rate": [*RATE, "depth", "hour"],
        "smooth": {"depth": "auto", "hour": "cyclic"},
        **VESSEL,
    },
    "delta_smooth": {**DEPTH, "binomial": [*ZERO, "depth"]},
}
# Models, then the tolerances of the index and of its CV. mgcv has a basis of its own, and is fitted by REML.
GROUPS = {"fixed": (FIXED, 1e-4, 2e-4), "random": (RANDOM, 1e-4, 1e-2), "smooth": (SMOOTH, 1e-2, 2e-2)}


def run_named(name):
    trips, model = reference_trips(), (FIXED | RANDOM | SMOOTH)[name]
    trips["hour"] = 7 * (trips.index + 1) % 24
    trips["timed"] = trips.weight * np.exp(0.5 * np.cos(2 * np.pi * trips.hour / 24))
    counted = model.get("family") in ("poisson", "negbin", "negbin1", "zip", "zinb", "hurdle")
    catch = "catch" if counted else "timed" if "hour" in model.get("rate", []) else "weight"
    return index_run(trips, model, {"catch": catch})


def unfloored_robust_cv(run):
    return np.sqrt(variances(run.errors().robust, centring(run.index().ok)))


@pytest.mark.parametrize(("group", "name"), [(group, name) for group in GROUPS for name in GROUPS[group][0]])
def test_the_index_and_its_analytic_cv_equal_rs(group, name):
    run, expected = run_named(name), from_r("standard")[name]
    _, index_tolerance, cv_tolerance = GROUPS[group]
    assert_allclose(run.index().index, expected["index"], rtol=index_tolerance)
    if "cv" in expected:
        assert_allclose(run.analytic().cv, expected["cv"], rtol=cv_tolerance)
    if "loglik" in expected:
        assert run.fit().loglik == pytest.approx(expected["loglik"], abs=1e-3)
    if "variances" in expected:
        assert run.fit().parts["rate"].variances == pytest.approx(expected["variances"], rel=1e-3)


@pytest.mark.parametrize(("name", "tolerance"), [("lognormal", 1e-6), ("delta_lognormal", 0.02), ("poisson", 0.1)])
def test_one_newton_step_is_near_refitting_without_each_cluster(name, tolerance):
    """For least squares the step is exact."""
    assert_allclose(unfloored_robust_cv(run_named(name)), from_r("standard")[name]["refitted_cv"], rtol=tolerance)


if __name__ == "__main__":
    for group, (models, _, _) in GROUPS.items():
        gaps = {}
        for name in models:
            run, expected = run_named(name), from_r("standard")[name]
            ours = {"index": run.index().index, "cv": run.analytic().cv, "refitted_cv": unfloored_robust_cv(run)}
            for key in ours.keys() & expected.keys():
                gaps.setdefault(key, []).append(np.abs(ours[key] / expected[key] - 1).max())
        print(group, len(models), {key: f"{max(each):.1e} over {len(each)}" for key, each in gaps.items()})
