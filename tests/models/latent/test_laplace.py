"""The approximation against a dense computation of its definition, and its gradient against differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, sparse, stats
from scipy.spatial import Delaunay

from analysis.models import likelihoods as L
from analysis.models.latent import Block, SmoothBasis, intercepts, natural_period, smooth
from analysis.models.latent.blocks import Parameter
from analysis.models.latent.fields import Field, FiniteElements
from analysis.models.latent.laplace import Laplace
from analysis.models.mixed.reml import LinearModel, Products
from analysis.models.tweedie import Tweedie
from analysis.system.progress import UNWATCHED

ROWS, PERIODS = 90, np.array([0, 1, 3, 4])
RANDOM = np.random.default_rng(1)
Y, WEIGHT = np.sort(RANDOM.poisson(1.2, ROWS)).astype(float), RANDOM.integers(1, 4, ROWS).astype(float)
X = sparse.csr_array(np.column_stack([np.ones(ROWS), RANDOM.normal(size=ROWS)]))
DEPTH, VERTICES = RANDOM.random(ROWS), 6 * RANDOM.random((7, 2))
ELEMENTS = FiniteElements(VERTICES, Delaunay(VERTICES).simplices)
WEIGHTS = RANDOM.dirichlet(np.ones(7), ROWS) * (RANDOM.random((ROWS, 7)) < 0.5)


def independent_blocks(second=0):
    basis = SmoothBasis.of(DEPTH, 5)
    terms = [intercepts(f"term {k}", np.arange(ROWS) % k, k, second * (k == 5)) for k in (9, 5, 4)]
    return [*terms, smooth("all", basis, DEPTH, second), smooth("some", basis, DEPTH, rows=np.arange(ROWS) % 2 == 0)]


def field_blocks(correlation):
    kappa = Parameter(1.0)
    yearly = (np.eye(4)[np.arange(ROWS) % 4][:, :, None] * WEIGHTS[:, None]).reshape(ROWS, -1)
    return [
        Block("lasting", sparse.csr_array(WEIGHTS), 0, Field(ELEMENTS, kappa)),
        Block("yearly", sparse.csr_array(yearly), 0, Field(ELEMENTS, kappa, PERIODS, correlation)),
    ]


def differences(function, at, h=1e-4):
    return [(function(at + step) - function(at - step)) / (2 * h) for step in h * np.eye(len(at))]


PROBLEMS = {
    "negbin": lambda: (L.NegativeBinomial(Y), 1, [X], independent_blocks()),
    "zinb": lambda: (L.ZeroInflated(L.NegativeBinomial(Y)), 1, [X, X], independent_blocks(1)),
    "zinb, expected": lambda: PROBLEMS["zinb"](),
    "fields": lambda: (Tweedie(Y), 2, [X], field_blocks(None) + independent_blocks()),
    "ar1": lambda: (L.NegativeBinomial1(Y), 1, [X], field_blocks(Parameter(0.5)) + independent_blocks()),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_gradient(name):
    likelihood, shapes, designs, blocks = PROBLEMS[name]()
    laplace = Laplace(likelihood, designs, blocks, WEIGHT, shapes, UNWATCHED)
    laplace.expected = name.endswith("expected")
    outer = np.random.default_rng(2).uniform(-1, -0.3, laplace.fixed_width + len(laplace.parameters))
    point = laplace.evaluate(outer, np.zeros(laplace.system.width))
    slopes = differences(lambda at: laplace.evaluate(at, point.mode).cost, outer)
    assert_allclose(point.gradient, slopes, rtol=1e-4, atol=1e-4)


def test_fields_with_a_normal_likelihood_give_the_exact_marginal():
    """With gaps between the periods, the correlation is rho to the power of the gap."""
    blocks, y = field_blocks(Parameter(0.5)), DEPTH * 3
    laplace = Laplace(L.Normal(y), [X], blocks, np.ones(ROWS), 1, UNWATCHED)
    sd, lasting, kappa, yearly, rho = 0.7, 0.5, 3.0, 0.2, -0.6
    outer = np.array([1, 0.2, *np.log([sd, lasting, kappa, yearly]), np.arctanh(rho)])
    mass, stiffness = np.diag(ELEMENTS.mass), ELEMENTS.stiffness
    q = kappa**4 * mass + 2 * kappa**2 * stiffness + stiffness @ np.linalg.inv(mass) @ stiffness
    unit = 4 * np.pi * kappa**2 * np.linalg.inv(q)
    in_time = rho ** np.abs(PERIODS[:, None] - PERIODS)
    z = blocks[1].matrix.toarray()
    total = sd**2 * np.eye(ROWS) + lasting * WEIGHTS @ unit @ WEIGHTS.T + yearly * z @ np.kron(in_time, unit) @ z.T
    exact = stats.multivariate_normal(X @ outer[:2], total).logpdf(y)
    assert -laplace.evaluate(outer, np.zeros(35)).cost == pytest.approx(exact, abs=1e-7)


def test_expected_information_is_the_mean_of_the_observed():
    counts = np.arange(200.0)
    likelihood = L.ZeroInflated(L.NegativeBinomial(counts))
    at = [np.full((200, 1), 0.8), np.full((1, 1), 0.5), np.full((200, 1), -0.4)]
    terms = likelihood.terms(at)
    for (a, b), expected in likelihood.expected_information(at).items():
        assert_allclose(expected, -np.vdot(np.exp(terms.value), terms.second[2 * a, 2 * b]))


def test_gradient_of_the_reml_criterion():
    products, at = Products(LinearModel(X, independent_blocks()), Y, WEIGHT, 88), np.array([0.3, 0.1, 0.6, 0.2, 0.4])
    assert_allclose(products.solve(at).gradient, differences(lambda v: products.solve(v).criterion, at), rtol=1e-5)


@pytest.mark.parametrize("cyclic", [False, True])
def test_the_penalty_is_the_squared_second_derivative(cyclic):
    basis, x = SmoothBasis.of(DEPTH, cyclic=cyclic), np.linspace(DEPTH.min(), DEPTH.max(), 4001)
    bends = basis.curves(x, 2)
    penalty = integrate.trapezoid(bends[:, :, None] * bends[:, None], x, axis=0)
    assert_allclose(penalty / penalty[0, 0], np.eye(8), atol=1e-3)
    assert_allclose(basis.at(DEPTH).mean(axis=0), 0, atol=1e-12)
    beyond = basis.at(DEPTH.max() + np.ptp(DEPTH) * np.arange(3))
    assert_allclose(np.diff(beyond, 1 if cyclic else 2, axis=0), 0, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "low", "high", "period"),
    [
        ("Month", 3, 10, (0.5, 12.5)),
        ("set_hour", 4, 22, (0, 24)),
        ("dayOfYear", 20, 340, (0.5, 365.75)),
        ("wind_dir", -170, 175, (-180, 180)),
        ("m", 1, 12, (0.5, 12.5)),
        ("month", 200001, 202012, None),
        ("lunar_phase", 0, 1, None),
    ],
)
def test_natural_periods(name, low, high, period):
    assert natural_period(name, np.array([low, high], float)) == period
