"""Values against scipy's distributions, and derivatives against differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import expit, polygamma

from analysis.models import likelihoods as L
from analysis.models import tweedie

Y = np.array([0.0, 0, 0, 1, 2, 7, 40])
ETA = np.array([-2.0, 0.3, 1.5, -1, 0.5, 2, 3])
OFFSET = np.linspace(-0.5, 0.5, 7)
MU = np.exp(ETA + OFFSET)


def negbin(log_theta, y=Y):
    return stats.nbinom.pmf(y, np.exp(log_theta), 1 / (1 + MU / np.exp(log_theta)))


def compound(y, mu, phi, p, amount="pdf"):
    """A Poisson number of gamma amounts, summed term by term."""
    count, rate = np.arange(1, 4000)[:, None], mu ** (2 - p) / (phi * (2 - p))
    gamma = stats.gamma(count * (2 - p) / (p - 1), scale=phi * (p - 1) * mu ** (p - 1))
    caught = (stats.poisson.pmf(count, rate) * getattr(gamma, amount)(np.maximum(y, 1e-9))).sum(axis=0)
    return np.where(y > 0, caught + np.exp(-rate) * (amount == "cdf"), np.exp(-rate))


def inflated(density):
    return expit(ETA[::-1]) * (Y == 0) + expit(-ETA[::-1]) * density


CASES = {
    "bernoulli": (L.Bernoulli(1.0 * (Y > 0)), [ETA], stats.bernoulli.pmf(Y > 0, expit(ETA))),
    "poisson": (L.Poisson(Y, OFFSET), [ETA], stats.poisson.pmf(Y, MU)),
    **{f"negbin {t}": (L.NegativeBinomial(Y, OFFSET), [ETA, t], negbin(t)) for t in (-4.0, 0.5, 6.8, 7.0, 10.0)},
    "negbin at the limit": (L.NegativeBinomial(Y, OFFSET), [ETA, 28.0], stats.poisson.pmf(Y, MU)),
    **{
        f"negbin1 {phi}": (
            L.NegativeBinomial1(Y, OFFSET),
            [ETA, phi],
            stats.nbinom.pmf(Y, MU / np.exp(phi), expit(-phi)),
        )
        for phi in (-8.0, -1.0, 3.0)
    },
    "normal": (L.Normal(Y / 9 - 1), [ETA, 0.4], stats.norm.pdf(Y / 9 - 1, ETA, np.exp(0.4))),
    "truncated": (
        L.TruncatedNegativeBinomial(Y + 1, OFFSET),
        [ETA, 0.5],
        negbin(0.5, Y + 1) / (1 - negbin(0.5, 0)),
    ),
    "gamma": (L.Gamma(Y + 0.5), [ETA, 0.7], stats.gamma.pdf(Y + 0.5, np.exp(0.7), scale=np.exp(ETA - 0.7))),
    "zip": (L.ZeroInflated(L.Poisson(Y, OFFSET)), [ETA, ETA[::-1]], inflated(stats.poisson.pmf(Y, MU))),
    "zinb": (L.ZeroInflated(L.NegativeBinomial(Y, OFFSET)), [ETA, 0.5, ETA[::-1]], inflated(negbin(0.5))),
    **{
        f"tweedie {phi} {shape}": (
            tweedie.Tweedie(Y, OFFSET),
            [ETA, phi, shape],
            compound(Y, MU, np.exp(phi), tweedie.power_of(shape)),
        )
        for phi, shape in ((0.5, 0.0), (-2.5, -1.0), (0.0, -3.0), (1.0, 3.0))
    },
}


@pytest.mark.parametrize("name", CASES)
def test_value_and_both_derivatives(name):
    likelihood, at, density = CASES[name]

    def terms(which=0, step=0.0):
        return likelihood.terms([np.reshape(x + step * (i == which), (-1, 1)) for i, x in enumerate(at)])

    here, h = terms(), 1e-4
    assert_allclose(here.value[:, 0], np.log(density), atol=1e-8)
    for i in range(len(at)):
        up, down = terms(i, h), terms(i, -h)
        assert_allclose(here.first[i], (up.value - down.value) / (2 * h), rtol=1e-5, atol=1e-6)
        for j in range(i, len(at)):
            assert_allclose(here.second[i, j], (up.first[j] - down.first[j]) / (2 * h), rtol=1e-5, atol=1e-6)


def test_trigamma():
    x = np.geomspace(1e-8, 1e8, 500)
    assert_allclose(L.trigamma(x), polygamma(1, x), rtol=1e-12)


@pytest.mark.parametrize(("phi", "p"), [(2.0, 1.5), (0.02, 1.3), (1.0, 1.05), (3.0, 1.95)])
def test_tweedie_distribution_function(phi, p):
    y = np.where(Y > 0, MU * 1.05, 0)
    assert_allclose(tweedie.cdf(y, MU, phi, p), compound(y, MU, phi, p, "cdf"), atol=1e-7)


@pytest.mark.parametrize("shape", [-5.0, -2.0, 0.0, 3.0])
def test_tweedie_on_many_different_catches(shape):
    """The series is then interpolated, where that is accurate."""
    y, mu = np.geomspace(0.05, 30, 600), np.linspace(0.5, 9, 600)
    terms = tweedie.Tweedie(y).terms([np.log(mu)[:, None], np.full((1, 1), 0.3), np.full((1, 1), shape)])
    assert_allclose(np.exp(terms.value[:, 0]), compound(y, mu, np.exp(0.3), tweedie.power_of(shape)), rtol=1e-7)
