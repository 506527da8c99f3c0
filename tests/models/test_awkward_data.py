"""Data that break textbook fits. The right answer is that of the same data with the trouble taken out by hand."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy.special import expit

from analysis.errors import InputError
from tests.support import DELTAS, EVERY_FAMILY, WITH_RANDOM, fishery, model_of, paper_run, warnings_of

PLAIN = [(family, ()) for family in EVERY_FAMILY]
MODELS = [*PLAIN, *((family, ("vessel",)) for family in WITH_RANDOM)]
PRESENCE = [m for m in MODELS if m[0] in ("binomial", "delta_lognormal", "delta_gamma", "hurdle")]


def over(models):
    return pytest.mark.parametrize(("family", "random"), models, ids=["+".join((f, *r)) for f, r in models])


@pytest.fixture
def trips():
    return fishery(vessel_sd=0.4)


def run(table, family, random=(), terms=("area", "season"), **more):
    return paper_run(table, model_of(family, terms, random, **more), uncertainty={"replicates": 4})


def assert_same(first, second, rows=slice(None)):
    assert_allclose(first.index().index[rows], second.index().index[rows], rtol=2e-4)
    assert_allclose(first.index().cv[rows], second.index().cv[rows], rtol=2e-3)


def assert_bootstraps(found):
    index, replicates = found.analytic(), found.replicates()
    assert len(replicates.good) == 4
    assert_allclose(replicates.values[:, index.ok].mean(axis=1), 1)
    assert (replicates.values[:, index.status == "no_positives"] == 0).all()
    assert np.isnan(replicates.values[:, index.status == "not_sampled"]).all()
    assert (np.isfinite(replicates.applied_to(index).cv) == index.ok).all()


@over(MODELS)
def test_years_with_no_trips_or_no_positives(trips, family, random):
    trips = trips[trips.year != 2002].assign(catch=lambda t: t.catch * (t.year != 2004))
    found = run(trips, family, random)
    index = found.index()
    assert list(index.status) == ["ok", "not_sampled", "ok", "no_positives", "ok"]
    assert (index.trips[1], index.index[3], index.trips[3]) == (0, 0, (trips.year == 2004).sum())
    assert np.isnan([index.index[1], index.cv[1], index.cv[3]]).all()
    assert_same(found, run(trips[trips.year != 2004], family, random), index.ok)
    assert "No trips in 2002" in warnings_of(found)
    assert "No positive trips in 2004" in warnings_of(found)
    assert_bootstraps(found)


@over(MODELS)
def test_a_level_with_no_positives_leaves_the_fit_but_not_the_counts(trips, family, random):
    trips["catch"] *= trips.area != "east"
    found, without = run(trips, family, random), run(trips[trips.area != "east"], family, random)
    assert_same(found, without)
    assert found.index().trips.sum() == len(trips)
    nominal = (trips.catch / trips.effort).groupby(trips.year).mean()
    assert_allclose(found.index().nominal, nominal / nominal.mean())
    assert "area “east”" in warnings_of(found)
    if family not in DELTAS or family == "binomial":
        assert found.fit().loglik == pytest.approx(without.fit().loglik, abs=1e-5)
        assert found.fit().df == without.fit().df + len(found.fit().parts)
    assert_bootstraps(found)


@pytest.mark.parametrize("family", ["delta_lognormal", "delta_gamma", "hurdle"])
def test_an_empty_level_stays_in_a_binomial_part_that_lacks_its_factor(trips, family):
    trips["catch"] *= trips.area != "east"
    part = paper_run(trips, {"family": family, "rate": ["area"]}).fit().parts["binomial"]
    assert_allclose(expit(part.coefficients), (trips.catch > 0).groupby(trips.year).mean(), atol=1e-5)


@over(PRESENCE)
def test_an_all_positive_year_leaves_the_binomial_part_only(trips, family, random):
    trips.loc[(trips.year == 2003) & (trips.catch == 0), "catch"] = 1
    found = run(trips, family, random)
    others = run(trips[trips.year != 2003], family, random).fit().parts["binomial"]
    assert_allclose(found.fit().parts["binomial"].coefficients, others.coefficients, atol=1e-4)
    assert "Every trip of 2003 is positive" in warnings_of(found)
    if family == "binomial":
        assert (found.index().cv[2], found.index().index.argmax()) == (0, 2)
    else:
        assert len(found.fit().parts["rate"].sample) == (trips.catch > 0).sum()
    assert_bootstraps(found)


@over(PRESENCE)
def test_an_all_positive_level_counts_half_a_trip_the_other_way(trips, family, random):
    east = trips.area == "east"
    trips.loc[east & (trips.catch == 0), "catch"] = 1
    found = run(trips, family, random)
    assert "every trip in area “east” is positive" in warnings_of(found)
    assert (found.index().cv < 0.5).all()
    if not random:
        trips["hit"] = np.where(east, 1 - 0.5 / east.sum(), trips.catch > 0)
        model = smf.glm("hit ~ 0 + C(year) + area + season", trips, family=sm.families.Binomial()).fit()
        assert_allclose(found.fit().parts["binomial"].coefficients, model.params, atol=1e-4)
    assert_bootstraps(found)


def test_a_level_is_all_zero_once_the_all_positive_year_has_left(trips):
    trips["catch"] = np.where(trips.year == 2003, 1, trips.catch * (trips.area != "east"))
    assert "every trip in area “east” is zero" in warnings_of(run(trips, "binomial"))


@over(PRESENCE)
def test_every_trip_positive_skips_the_binomial_part(trips, family, random):
    found = run(trips[trips.catch > 0], family, random)
    assert "binomial" not in found.fit().parts
    assert "binomial part is skipped" in warnings_of(found)
    if family == "delta_lognormal":
        assert_same(found, run(trips, "lognormal", random))
    assert_bootstraps(found)


@pytest.mark.parametrize("random", [(), ("year",)])
def test_pseudo_likelihood_with_no_spare_strata(trips, random):
    found = run(trips, "binomial", random, terms=(), binomial_fit="pseudo_likelihood")
    assert found.fit().parts["binomial"].residual == 1
    assert "fixed at 1" in warnings_of(found)
    assert_same(found, run(trips, "binomial", terms=()))
    assert_bootstraps(found)


@over(MODELS)
def test_one_level_and_repeated_columns_are_dropped(trips, family, random):
    trips = trips.assign(gear="line", zone=trips.area.str.upper())
    found = run(trips, family, random, ["area", "gear", "season", "zone"])
    assert_same(found, run(trips, family, random))
    assert "“gear” has only one level" in warnings_of(found)
    assert "“zone” repeats earlier terms" in warnings_of(found)
    assert_bootstraps(found)


@over(MODELS)
@pytest.mark.parametrize("continuous", [(), ("rule",)])
def test_a_term_confounded_with_year_is_named(trips, family, random, continuous):
    with pytest.raises(InputError, match="“rule” is confounded with year"):
        run(trips.assign(rule=1 * (trips.year > 2002)), family, random, ["area", "rule"], continuous=continuous).fit()


@pytest.mark.parametrize("family", ["negbin", "zip", "zinb"])
def test_no_excess_zeros_and_no_overdispersion_give_the_poisson(trips, family):
    trips = trips.assign(effort=1, catch=np.random.default_rng(1).binomial(4, 0.3 + 0.05 * (trips.year - 2001)))
    found = run(trips, family)
    assert_same(found, run(trips, "poisson"))
    assert [check.outcome for check in found.checks() if check.name == "Boundaries"] == ["note"]
    assert_bootstraps(found)


@pytest.mark.parametrize("family", ["poisson", "negbin", "delta_lognormal", "binomial"])
def test_a_random_variance_of_zero_gives_the_fixed_model(trips, family):
    twins = pd.concat([trips.assign(vessel=name) for name in "abc"])
    found = run(twins, family, ["vessel"])
    assert all(part.variances["vessel"] < 1e-7 for part in found.fit().parts.values())
    assert_allclose(found.index().index, run(twins, family).index().index, rtol=1e-4)
    assert_allclose(found.index().cv, run(twins, family).index().cv, rtol=2e-3)


@over(MODELS)
def test_units_order_and_names_do_not_matter(trips, family, random):
    """Ports lie within areas, unevenly, so that which of them is dropped as redundant changes with their names."""
    trips["port"] = np.where(trips.area == "east", trips.noise, trips.area + (trips.noise == "a").astype(str))

    def backwards(column):
        return column.rank(method="dense", ascending=False).map("level {:.0f}".format)

    other = trips.sample(frac=1, random_state=1)
    other = other.assign(effort=other.effort * 1e6, depth=other.depth * 1e-9)
    other = other.assign(**{name: backwards(other[name]) for name in ("area", "port", "vessel")})
    options = {"terms": ["area", "port", "depth"], "continuous": ["depth"]}
    assert_same(run(trips, family, random, **options), run(other, family, random, **options))


@over(PLAIN)
@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_a_huge_or_tiny_spline(trips, family, random, scale):
    options = {"terms": ["depth"], "smooth": {"depth": 3}}
    assert_same(run(trips, family, **options), run(trips.assign(depth=trips.depth * scale), family, **options))


def test_incomplete_rows_are_set_aside_and_a_blank_catch_is_no_zero(trips):
    spoilt = trips.astype({"catch": float})
    spoilt.loc[0:4, "catch"], spoilt.loc[5:6, "effort"], spoilt.loc[7, "area"] = np.nan, 0, None
    found = run(spoilt, "negbin")
    assert_same(found, run(trips[8:], "negbin"))
    assert "8 incomplete trips: 5 with a blank in “catch”, 1 with a blank in “area” and 2" in warnings_of(found)


@pytest.mark.parametrize(
    ("value", "message"), [(-999, "negative catch.*row 5"), (1.5, "whole numbers.*row 5.*Tweedie")]
)
def test_catches_that_cannot_be_counts(trips, value, message):
    with pytest.raises(InputError, match=message):
        run(trips.assign(catch=trips.catch.where(trips.index != 3, other=0) + value * (trips.index == 3)), "zip").fit()
