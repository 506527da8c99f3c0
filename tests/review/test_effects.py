"""Smooths and random terms, against the curves and effects that made the catches."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.pipeline import start_run
from analysis.recipe.remedies import apply_remedy
from tests.cases import assert_case_agrees, each_case
from tests.support import draw_catch, index_run, model_of, paper_run, warnings_of


@each_case("more-cases/latent-*")
def test_a_case_agrees(shared, case, tmp_path, capsys):
    assert_case_agrees(case, tmp_path, capsys)


def hump(depth):
    return np.exp(-(((depth - 50) / 20) ** 2))


def fished(family="negbin", curve=hump, count=3000, seed=1):
    random = np.random.default_rng(seed)
    year, area, vessel = (random.integers(size, size=count) for size in (4, 2, 30))
    trips = pd.DataFrame({"year": 2001 + year, "area": np.array(["east", "west"])[area], "vessel": vessel})
    trips["depth"], trips["month"] = random.uniform(0, 100, count).round(1), random.integers(1, 13, count)
    trips["skill"] = random.normal(0, 0.4, 30)[vessel]
    level = curve(trips) if curve is not hump else hump(trips.depth)
    return trips.assign(catch=draw_catch(random, family, np.exp(level + trips.skill).to_numpy(), 1 + level.to_numpy()))


def centred(curve, truth):
    return truth(curve.x) - truth(curve.values).mean()


@pytest.mark.parametrize("family", ["negbin", "tweedie", "hurdle", "delta_lognormal", "delta_gamma"])
def test_bands_hold_the_true_curve_in_each_part_and_the_true_vessels(family):
    trips = fished(family)
    found = index_run(trips, model_of(family, ["depth"], ["vessel"], smooth={"depth": "auto"})).term_effects()
    assert len(found.curves) == (1 if family in ("negbin", "tweedie") else 2)
    for curve in found.curves:
        assert np.mean(np.abs(curve.effect - centred(curve, hump)) < 2 * curve.error) > 0.8
        assert 2.5 < curve.effective_df < 9 and np.median(curve.error) < 0.12
    vessels = next(each for each in found.random if each.part == "rate")
    assert np.mean(np.abs(vessels.effect - trips.skill.to_numpy()[vessels.row]) < 2 * vessels.error) > 0.85


def test_residuals_narrowed_by_many_random_levels_are_no_fault():
    trips = fished("delta_lognormal", curve=lambda t: 0 * t.depth).assign(station=lambda t: t.index % 800)
    trips["catch"] *= np.random.default_rng(2).lognormal(0, 1, 800)[trips.station]
    run = index_run(trips, model_of("lognormal", [], ["station"]))
    assert run.residuals().quantile.std() < 0.9 and run.distribution_check().outcome == "passed"


def test_a_curve_for_each_level():
    trips = fished(curve=lambda t: hump(t.depth) * np.where(t.area == "east", 1, -1))
    model = model_of("negbin", ["area", "area:depth"], ["vessel"], smooth={"depth": "auto"})
    east, west = index_run(trips, model).term_effects().curves
    assert (east.level, west.level) == ("east", "west")
    assert_allclose([east.effect, -west.effect], [centred(east, hump), centred(west, hump)], atol=0.25)


def test_december_joins_january():
    trips = fished(curve=lambda t: np.cos(t.month * np.pi / 6))
    fit = index_run(trips, model_of("negbin", ["month"], smooth={"month": "cyclic"})).fit()
    smooth = fit.parts["rate"].smooths[0]
    assert fit.parts["rate"].design.width == 4
    assert_allclose(smooth.basis.at(np.array([1.0, 13.0])) @ smooth.effects, np.cos(np.pi / 6), atol=0.1)


def test_a_stated_period():
    trips = fished(curve=lambda t: np.sin(t.depth * 2 * np.pi / 29.5))
    run = index_run(trips, model_of("negbin", ["depth"], smooth={"depth": "cyclic"}, period={"depth": 29.5}))
    curve = run.term_effects().curves[0]
    assert_allclose(curve.effect, centred(curve, lambda x: np.sin(x * 2 * np.pi / 29.5)), atol=0.2)


def test_too_few_knots_are_noticed_and_the_button_mends_it():
    model = model_of("negbin", ["depth"], smooth={"depth": "auto"})
    assert "knots" not in warnings_of(index_run(fished(), model))
    run = index_run(fished(curve=lambda t: np.sin(t.depth / 2.5)), model)
    check = next(check for check in run.checks() if check.name == "Basis")
    assert check.outcome == "warning"
    mended = start_run(apply_remedy(run.recipe, check.remedies[0]), run.sources)
    assert [check.outcome for check in mended.checks() if check.name == "Basis"] != ["warning"]


@pytest.mark.parametrize("family", ["negbin", "delta_lognormal", "delta_gamma"])
def test_under_the_papers_conventions_a_smooth_is_held_at_the_mean(family):
    trips, terms = fished(family, count=6000), ["area", "area:depth"]
    smooth, spline = (paper_run(trips, model_of(family, terms, smooth={"depth": c})).index() for c in ("auto", 5))
    assert_allclose(smooth.index, spline.index, rtol=0.01)


@pytest.mark.parametrize(("family", "method"), [("tweedie", "forward_aic"), ("delta_lognormal", "forward_deviance")])
def test_selection_and_the_reviews_work_with_them(family, method):
    model = model_of(family, [], ["vessel"], smooth={"depth": "auto", "month": "cyclic"})
    selection = {"method": method, "rate": ["month", "depth", "area"], "criterion": "bic"}
    run = index_run(fished(family, count=1200), model, selection=selection, uncertainty={"replicates": 8})
    assert run.fit().model.rate == ("year", "depth")
    assert {each.term for each in run.influences()} == {"depth", "vessel"}
    assert_allclose(run.step_indices()[-1][1], run.index().index)
    assert len(run.replicates().good) == 8 and np.isfinite(run.retrospective().rho)
