"""The engine against glmmTMB, lme4 and mgcv, on simulated trips. make_reference.R wrote both files."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from analysis.models import likelihoods as L
from analysis.models.latent import SmoothBasis, fit_latent, intercepts, smooth
from analysis.models.mixed.reml import fit_normal
from analysis.models.tweedie import Tweedie
from analysis.system.progress import UNWATCHED

TRIPS = pd.read_csv(Path(__file__).with_name("trips.csv")).eval("caught = 1.0 * (count > 0)")
FROM_R = json.loads(Path(__file__).with_name("reference.json").read_text())

MODELS = {
    "poisson": ("count", L.Poisson, 0),
    "negbin": ("count", L.NegativeBinomial, 1),
    "negbin1": ("count", L.NegativeBinomial1, 1),
    "truncated": ("count", L.TruncatedNegativeBinomial, 1),
    "tweedie": ("weight", Tweedie, 2),
    "gamma": ("rate", lambda y, offset: L.Gamma(y), 1),
    "normal": ("rate", lambda y, offset: L.Normal(np.log(y)), 1),
    "bernoulli": ("caught", lambda y, offset: L.Bernoulli(y), 0),
    "zip": ("inflated", lambda y, offset: L.ZeroInflated(L.Poisson(y, offset)), 0),
    "zinb": ("inflated", lambda y, offset: L.ZeroInflated(L.NegativeBinomial(y, offset)), 1),
    "zinb_both": ("inflated", lambda y, offset: L.ZeroInflated(L.NegativeBinomial(y, offset)), 1),
}


def term(rows, name, predictor=0):
    return intercepts(name, rows[name].to_numpy() - 1, TRIPS[name].max(), predictor)


def design(rows, *more):
    return sparse.csr_array(np.column_stack([np.eye(5)[rows.year - 1], *more]))


def zeros_first(name):
    rows = TRIPS.sort_values(MODELS[name][0])
    return rows[rows["count"] > 0] if name == "truncated" else rows


def fitted(name, rows, designs, blocks, **options):
    response, make, shapes = MODELS[name]
    likelihood = make(rows[response].to_numpy(float), np.log(rows.effort.to_numpy(float)))
    start = np.zeros(sum(x.shape[1] for x in designs) + shapes)
    fit = fit_latent(likelihood, designs, blocks, np.ones(len(rows)), start, UNWATCHED, **options)
    assert fit.converged
    return fit


def assert_agrees(fit, expected):
    assert fit.loglik == pytest.approx(expected["loglik"], abs=1e-3)
    assert_allclose(np.concatenate(fit.coefficients), expected["coefficients"], atol=5e-4)
    assert_allclose([effects.variance for effects in fit.effects], expected["variances"], rtol=2e-3)
    assert_allclose(fit.effects[0].values, expected["vessels"], atol=5e-4)
    if "errors" in expected:
        assert_allclose(np.sqrt(fit.coefficient_covariance.diagonal()), expected["errors"], rtol=1e-3)


@pytest.mark.parametrize("name", MODELS)
def test_crossed_intercepts(name):
    rows = zeros_first(name)
    designs, blocks = [design(rows)], [term(rows, "vessel"), term(rows, "port")]
    if name.startswith("zi"):
        designs.append(sparse.csr_array(np.column_stack([np.ones(len(rows)), rows.depth / 100])))
    if name == "zinb_both":
        blocks.append(term(rows, "vessel", 1))
    assert_agrees(fitted(name, rows, designs, blocks), FROM_R[name])


def test_reml():
    blocks = [term(TRIPS, "vessel"), term(TRIPS, "port")]
    fit = fit_normal(design(TRIPS), np.log(TRIPS.rate.to_numpy()), np.ones(len(TRIPS)), blocks, UNWATCHED)
    assert_agrees(fit, FROM_R["reml"])


def smooth_terms(rows, by_gear):
    depth, month = rows.depth.to_numpy(float), rows.month.to_numpy(float)
    masks = [rows.gear.to_numpy() == gear for gear in (1, 2)] if by_gear else [None]
    blocks = [smooth(f"depth {k}", SmoothBasis.of(depth), depth, rows=mask) for k, mask in enumerate(masks)]
    blocks += [smooth("month", SmoothBasis.of(month, cyclic=True, period=(0.5, 12.5)), month), term(rows, "vessel")]
    lines = [masks[1], *(mask * depth / 100 for mask in masks)] if by_gear else [depth / 100]
    return design(rows, *lines), blocks


@pytest.mark.parametrize("name", ["reml", "reml_by", "negbin", "negbin_by", "tweedie"])
def test_smooths(name):
    """mgcv's REML is the same criterion. Its ML leaves the fixed effects at the penalised fit, so differs."""
    family, expected = name.removesuffix("_by"), FROM_R[f"smooth_{name}"]
    rows = TRIPS if family == "reml" else zeros_first(family)
    x, blocks = smooth_terms(rows, name.endswith("_by"))
    if family == "reml":
        fit = fit_normal(x, np.log(rows.rate.to_numpy()), np.ones(len(rows)), blocks, UNWATCHED)
    else:
        fit = fitted(family, rows, [x], blocks)
    eta = x @ fit.coefficients[0] + sum(b.matrix @ e.values for b, e in zip(blocks, fit.effects, strict=True))
    df = [effects.effective_df + effects.name.startswith("depth") for effects in fit.effects]
    assert_allclose(eta[np.argsort(rows.index)][:100], expected["predictor"], atol=2e-4 if family == "reml" else 0.02)
    assert_allclose(df, expected["df"], atol=2e-3 if family == "reml" else 0.1)


def test_variances_can_be_held_for_a_quick_refit():
    rows = zeros_first("negbin")
    first = fitted("negbin", rows, [design(rows)], [term(rows, "vessel")])
    blocks = [term(rows, "port"), term(rows, "vessel")]
    held = fitted("negbin", rows, [design(rows, rows.gear)], blocks, near=first, hold_variances=True)
    assert held.effects[1].variance == pytest.approx(first.effects[0].variance)
    assert held.effects[0].variance == pytest.approx(FROM_R["negbin"]["variances"][1], rel=0.1)
