"""The Tweedie density for powers between 1 and 2, by its series (Dunn and Smyth 2005)."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.special import digamma, expit, gammainc, gammaln

from analysis.models.interpolation import Interpolation
from analysis.models.likelihoods import Likelihood, Terms, trigamma

# For whole-number catches the likelihood grows without bound as the power nears 1, so the power keeps its distance.
LEAST_POWER, MOST_POWER = 1.01, 1.99
_POINTS = 48
_NODE_SPACING = 0.05  # in log(catch), where the series is interpolated


def power_of(shape: np.ndarray) -> np.ndarray:
    """The power p, from the unbounded parameter that is searched."""
    return LEAST_POWER + (MOST_POWER - LEAST_POWER) * expit(shape)


class Tweedie(Likelihood):
    """log a(y, phi, p) + (y mu^(1-p) / (1-p) - mu^(2-p) / (2-p)) / phi."""

    shapes = ("log dispersion", "power")

    def __init__(self, response: np.ndarray, offset: np.ndarray | None = None) -> None:
        super().__init__(response, offset)
        self._distinct, self._which = np.unique(response[self.zeros :], return_inverse=True)

    def off_boundary(self, shapes: np.ndarray) -> np.ndarray:
        return np.array([shapes[0], np.clip(shapes[1], -3, 3)])

    def _halves(self, log_mu: np.ndarray, log_phi: np.ndarray, p: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """y mu^(1-p) / phi and mu^(2-p) / phi. Here and below, arrays are reused: on many rows, new ones are slow."""
        seen, expected = (1 - p) * log_mu, (2 - p) * log_mu
        for half in (seen, expected):
            half -= log_phi
            np.exp(half, out=half)
        seen *= self.y
        return seen, expected

    def kernel(self, predictors: Sequence[np.ndarray]) -> Terms:
        log_mu, p = self.log_mean(predictors[0]), power_of(predictors[2])
        return _kernel(log_mu, *self._halves(log_mu, predictors[1], p), predictors[2])

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        log_mu, log_phi, p = self.log_mean(predictors[0]), predictors[1], power_of(predictors[2])
        seen, expected = self._halves(log_mu, log_phi, p)
        by_p, by_pp = _in_power(expected, log_mu, 2 - p)
        for total, part in zip((by_p, by_pp), _in_power(seen, log_mu, 1 - p), strict=True):
            total -= part
        terms = _kernel(log_mu, seen, expected, predictors[2])
        terms.first += [-terms.value, by_p]
        second = terms.second
        second |= {(1, 1): terms.value.copy(), (1, 2): -by_p, (2, 2): by_pp}
        targets = (terms.value, terms.first[1], by_p, second[1, 1], second[1, 2], by_pp)
        for problem in range(log_mu.shape[1]):
            series = self._series(log_phi[0, problem], p[0, problem])
            for target, part in zip(targets, series, strict=True):
                target[self.zeros :, problem] += part[self._which]
        # From the power to its unbounded parameter.
        stretch = _stretch(predictors[2])
        by_p *= stretch
        second[1, 2] *= stretch
        by_pp *= stretch**2
        by_pp += by_p * (1 - 2 * expit(predictors[2]))
        return terms

    @cached_property
    def _interpolation(self) -> Interpolation | None:
        """None where there are too few different catches for it to save time."""
        logs = np.log(self._distinct)
        if len(logs) < 100 or len(logs) < 2 * np.ptp(logs) / _NODE_SPACING:
            return None
        return Interpolation.of(logs, _NODE_SPACING)

    def _series(self, log_phi: float, p: float) -> np.ndarray:
        """The series at each different catch. It is smooth in log(catch) unless the power is near 1."""
        if between := self._interpolation:
            at_nodes = _series(np.exp(between.nodes), log_phi, p).T
            if between.error(at_nodes[:, 0]) < 1e-8:
                return (between.weights @ at_nodes).T
        return _series(self._distinct, log_phi, p)


def _kernel(log_mu: np.ndarray, seen: np.ndarray, expected: np.ndarray, shape: np.ndarray) -> Terms:
    """The density but for log a, with the derivatives that involve log(mu). The two halves are written over."""
    a, b = 1 - power_of(shape), 2 - power_of(shape)
    slope = seen - expected
    with_power = log_mu * slope
    with_power *= -_stretch(shape)
    seen /= a
    expected /= b
    value = seen - expected
    seen *= a * a
    expected *= b * b
    seen -= expected
    return Terms(value, [slope], {(0, 0): seen, (0, 1): np.negative(slope, out=expected), (0, 2): with_power})


def _in_power(half: np.ndarray, log_mu: np.ndarray, exponent: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first two derivatives in p of -half / exponent, where half is a multiple of mu^exponent."""
    lean, first = log_mu - 1 / exponent, half / exponent
    second = np.square(lean)
    second += exponent**-2
    second *= first
    first *= lean
    return first, np.negative(second, out=second)


def _stretch(shape: np.ndarray) -> np.ndarray:
    """The derivative of the power in its shape parameter."""
    return (MOST_POWER - LEAST_POWER) * expit(shape) * expit(-shape)


def _window(centre: np.ndarray, spread: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The whole numbers that matter to a sum that peaks at `centre`. A wide, smooth peak is sampled in strides."""
    reach = 8 * spread + 12
    start = np.maximum(1, np.floor(centre - reach))
    stride = np.where(start > 1, np.ceil(2 * reach / _POINTS), 1)
    points = int(np.clip(np.nan_to_num(((centre + reach - start) / stride).max(initial=1)), 1, 400)) + 1
    return start[:, None] + stride[:, None] * np.arange(points), stride


def _series(y: np.ndarray, log_phi: float, p: float) -> np.ndarray:
    """log a, and its derivatives in log(phi) and p: value, phi, p, phi-phi, phi-p, p-p."""
    alpha, alpha_p, alpha_pp = (2 - p) / (p - 1), -((p - 1) ** -2), 2 * (p - 1) ** -3
    log_y = np.log(y)
    peak = np.exp((2 - p) * log_y - log_phi) / (2 - p)
    j, stride = _window(peak, np.sqrt(peak * (p - 1)))
    # Special functions are slow, and few of the j differ.
    small = j.max(initial=0) < j.size
    distinct = np.arange(1.0, j.max(initial=0) + 1) if small else j.ravel()
    where = j.astype(np.intp) - 1 if small else np.arange(j.size).reshape(j.shape)
    base = (log_y - np.log(p - 1) - log_phi)[:, None]
    log_w = j * (alpha * base - log_phi - np.log(2 - p)) - (gammaln(distinct + 1) + gammaln(alpha * distinct))[where]
    lean = base - digamma(alpha * distinct)[where]
    by_phi = -j * (1 + alpha)
    by_p = j * (alpha_p * lean - alpha / (p - 1) + 1 / (2 - p))
    bend = alpha_pp * lean - 2 * alpha_p / (p - 1) + alpha / (p - 1) ** 2 + (2 - p) ** -2
    by_pp = j * (bend - j * alpha_p**2 * trigamma(alpha * distinct)[where])
    top = log_w.max(axis=1, keepdims=True)
    share = np.exp(log_w - top)
    total = share.sum(axis=1, keepdims=True)
    share /= total

    def mean(values: np.ndarray) -> np.ndarray:
        return np.einsum("ij,ij->i", share, values)

    mean_phi, mean_p = mean(by_phi), mean(by_p)
    by_phi -= mean_phi[:, None]
    by_p -= mean_p[:, None]
    value = top[:, 0] + np.log(total[:, 0] * stride) - log_y
    seconds = mean(by_phi**2), mean(by_phi * by_p - j * alpha_p), mean(by_p**2 + by_pp)
    return np.array([value, mean_phi, mean_p, *seconds])


def zero_chance(mu: np.ndarray, phi: float, p: float) -> np.ndarray:
    """Of no catch."""
    return np.exp(-(mu ** (2 - p)) / (phi * (2 - p)))


def cdf(y: np.ndarray, mu: np.ndarray, phi: float, p: float) -> np.ndarray:
    """A Poisson number of gamma amounts."""
    result = zero_chance(mu, phi, p)
    for rows in np.array_split(np.flatnonzero(y > 0), 1 + len(y) // 5000):
        rate = mu[rows] ** (2 - p) / (phi * (2 - p))
        j, stride = _window(rate, np.sqrt(rate))
        chance = np.exp(j * np.log(rate)[:, None] - rate[:, None] - gammaln(j + 1))
        amounts = gammainc(j * (2 - p) / (p - 1), (y[rows] / (phi * (p - 1) * mu[rows] ** (p - 1)))[:, None])
        result[rows] += stride * (chance * amounts).sum(axis=1)
    return np.minimum(result, 1)
