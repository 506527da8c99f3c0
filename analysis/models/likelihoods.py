"""Log-likelihoods with their first and second derivatives. Arrays are cells x problems; cells with no catch come first.

Predictor 0 is the linear predictor. Any others are a shape parameter (one row) or a second linear predictor.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import digamma, expit, gammaln, zeta


@dataclass(eq=False)
class Terms:
    """Each cell's log-likelihood, and its derivatives in each predictor."""

    value: np.ndarray
    first: list[np.ndarray]
    second: dict[tuple[int, int], np.ndarray]  # keys (i, j) with i <= j

    def arrays(self) -> list[np.ndarray]:
        return [self.value, *self.first, *self.second.values()]


class Likelihood:
    """A distribution, bound to the response of each cell. A new one need only state `shapes` and `terms`."""

    shapes: ClassVar[tuple[str, ...]] = ()  # the names of the shape parameters

    def __init__(self, response: np.ndarray, offset: np.ndarray | None = None) -> None:
        self.y = response[:, None]
        self.offset = None if offset is None or not offset.any() else offset[:, None]
        self.zeros = int(np.count_nonzero(response == 0))

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        raise NotImplementedError

    def kernel(self, predictors: Sequence[np.ndarray]) -> Terms:
        """As `terms`, but it may leave out what depends on the shapes alone, and the derivatives in shapes alone."""
        return self.terms(predictors)

    def no_catch(self, predictors: Sequence[np.ndarray]) -> Terms:
        """The terms that each cell would have if it had caught nothing. Only counts that are inflated need them."""
        raise NotImplementedError

    def off_boundary(self, shapes: np.ndarray) -> np.ndarray:
        """Shapes to start a search from. At a boundary the gradient vanishes, and a search could not leave it."""
        return shapes

    def log_mean(self, eta: np.ndarray) -> np.ndarray:
        return eta if self.offset is None else eta + self.offset


class Bernoulli(Likelihood):
    """y eta - log(1 + exp(eta)). y may be a share."""

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        eta = predictors[0]
        small = np.exp(-np.abs(eta))
        p = np.where(eta > 0, 1, small) / (1 + small)
        return Terms(
            self.y * eta - np.maximum(eta, 0) - np.log1p(small), [self.y - p], {(0, 0): -small / (1 + small) ** 2}
        )


class Poisson(Likelihood):
    """y log(mu) - mu - log(y!)."""

    def __init__(self, response: np.ndarray, offset: np.ndarray | None = None) -> None:
        super().__init__(response, offset)
        self._constant = gammaln(self.y + 1)

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        log_mu = self.log_mean(predictors[0])
        curve = -np.exp(log_mu)
        return Terms(self.y * log_mu + curve - self._constant, [self.y + curve], {(0, 0): curve})

    def no_catch(self, predictors: Sequence[np.ndarray]) -> Terms:
        value = -np.exp(self.log_mean(predictors[0]))
        return Terms(value, [value], {(0, 0): value})


class NegativeBinomial(Likelihood):
    """Variance mu + mu^2 / theta; the shape parameter is log(theta). Accurate as theta grows without bound."""

    shapes = ("log theta",)

    def __init__(self, response: np.ndarray, offset: np.ndarray | None = None) -> None:
        super().__init__(response, offset)
        distinct, self._which = np.unique(response[self.zeros :], return_inverse=True)
        self._distinct = distinct[:, None]

    def off_boundary(self, shapes: np.ndarray) -> np.ndarray:
        return np.clip(shapes, -6, 5)

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        log_mu, theta = self.log_mean(predictors[0]), np.exp(predictors[1])
        terms = self.at_zero(log_mu, theta)
        caught = slice(self.zeros, None)
        y = self.y[caught]
        excess = np.exp(log_mu[caught]) / theta
        share = 1 / (1 + excess)
        bend = y * excess * share * share
        constant, slope, curve = (part[self._which] for part in log_rising(self._distinct, theta))
        terms.value[caught] += constant + y * (log_mu[caught] - np.log1p(excess))
        terms.first[0][caught] += y * share
        terms.first[1][caught] += slope + y * excess * share
        terms.second[0, 0][caught] -= bend
        terms.second[0, 1][caught] += bend
        terms.second[1, 1][caught] += curve - bend
        return terms

    def no_catch(self, predictors: Sequence[np.ndarray]) -> Terms:
        return self.at_zero(self.log_mean(predictors[0]), np.exp(predictors[1]))

    @staticmethod
    def at_zero(log_mu: np.ndarray, theta: np.ndarray) -> Terms:
        """log f(0) = -theta log(1 + mu / theta)."""
        slope = np.exp(log_mu)
        excess = slope * (1 / theta)
        value = np.log1p(excess)
        value *= -theta
        excess += 1
        np.negative(slope, out=slope)
        slope /= excess
        curve = np.divide(slope, excess, out=excess)
        by_theta, mixed = value - slope, slope - curve
        return Terms(value, [slope, by_theta], {(0, 0): curve, (0, 1): mixed, (1, 1): by_theta - mixed})


class NegativeBinomial1(Likelihood):
    """Variance mu (1 + phi): a negative binomial of size mu / phi. The shape parameter is log(phi)."""

    shapes = ("log dispersion",)

    def off_boundary(self, shapes: np.ndarray) -> np.ndarray:
        return np.maximum(shapes, -4)

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        log_mu, phi = self.log_mean(predictors[0]), np.exp(predictors[1])
        size, share = np.exp(log_mu) / phi, phi / (1 + phi)
        at_zero = -size * np.log1p(phi)
        rising, slope, curve = np.zeros((3, *size.shape))
        caught = slice(self.zeros, None)
        rising[caught], slope[caught], curve[caught] = log_rising(self.y[caught], size[caught])
        slope += at_zero
        curve += at_zero
        trials = (self.y + size) * share
        second = {(0, 0): curve, (0, 1): -curve - size * share, (1, 1): curve + 2 * size * share - trials / (1 + phi)}
        return Terms(rising + at_zero + self.y * (log_mu - np.log1p(phi)), [slope + self.y, -slope - trials], second)


def trigamma(x: np.ndarray) -> np.ndarray:
    """The derivative of digamma. On long arrays, a recurrence and Stirling's series are much quicker than scipy's."""
    if x.size < 200:
        return zeta(2, x)
    inverse = 1 / (x + 10)
    square = inverse * inverse
    series = 1 / 6 + square * (-1 / 30 + square * (1 / 42 + square * (-1 / 30 + square * (5 / 66))))
    result = inverse + square * (0.5 + inverse * series)
    for step in reversed(range(10)):
        result += 1 / np.square(x + step)
    return result


def log_rising(y: np.ndarray, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """log(Gamma(y + theta) / (Gamma(theta) theta^y y!)), and its two derivatives in log(theta)."""
    total = y + theta
    value = gammaln(total) - gammaln(theta) - y * np.log(theta)
    slope = theta * (digamma(total) - digamma(theta)) - y
    curve = slope + y + theta**2 * (trigamma(total) - trigamma(theta))
    if (theta > 1000).any():  # differences of huge numbers lose their digits: use Stirling's series
        share = y / theta
        series = (total - 0.5) * np.log1p(share) - y + (1 / total - 1 / theta) / 12
        first = theta * (np.log1p(share) - share) + y / (2 * total) + theta * (theta**-2 - total**-2) / 12
        second = first + y * y / total - y * (theta + total) / (2 * total**2) + theta**2 * (total**-3 - theta**-3) / 6
        value, slope, curve = (
            np.where(theta > 1000, *pair) for pair in ((series, value), (first, slope), (second, curve))
        )
    return value - gammaln(y + 1), slope, curve


class TruncatedNegativeBinomial(NegativeBinomial):
    """f(y) / (1 - f(0)), for positive catches."""

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        terms = super().terms(predictors)
        zero = self.no_catch(predictors)
        caught = -np.expm1(zero.value)
        odds = np.exp(zero.value) / caught
        terms.value -= np.log(caught)
        for (i, j), second in terms.second.items():
            second += odds * (zero.second[i, j] + zero.first[i] * zero.first[j] / caught)
        for first, at_zero in zip(terms.first, zero.first, strict=True):
            first += odds * at_zero
        return terms


class Gamma(Likelihood):
    """Log link; the shape parameter is the log of the gamma's shape."""

    shapes = ("log shape",)

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        shape, log_y = np.exp(predictors[1]), np.log(self.y)
        log_ratio = log_y - predictors[0]
        scaled = shape * np.exp(log_ratio)
        kernel = shape * (log_ratio + predictors[1]) - scaled
        by_shape = kernel + shape * (1 - digamma(shape))
        second = {(0, 0): -scaled, (0, 1): scaled - shape, (1, 1): by_shape + shape - shape**2 * zeta(2, shape)}
        return Terms(kernel - gammaln(shape) - log_y, [scaled - shape, by_shape], second)


class Normal(Likelihood):
    """Identity link; the shape parameter is the log of the standard deviation. Rows may come in any order."""

    shapes = ("log sd",)

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        precision, residual = np.exp(-2 * predictors[1]), self.y - predictors[0]
        slope = residual * precision
        square = residual * slope
        second = {(0, 0): np.zeros_like(slope) - precision, (0, 1): -2 * slope, (1, 1): -2 * square}
        return Terms(-(square + np.log(2 * np.pi)) / 2 - predictors[1], [slope, square - 1], second)


class ZeroInflated(Likelihood):
    """pi [y = 0] + (1 - pi) f(y) (Lambert 1992). The last predictor is logit(pi)."""

    def __init__(self, counts: Likelihood) -> None:
        self.counts = counts

    def off_boundary(self, shapes: np.ndarray) -> np.ndarray:
        return self.counts.off_boundary(shapes)

    def expected_information(self, predictors: Sequence[np.ndarray]) -> dict[tuple[int, int], np.ndarray]:
        """In the rate (0) and the inflation (1). Unlike the observed information, it is never negative."""
        zero = self.counts.no_catch(predictors[:-1])
        excess, counted, slope = expit(predictors[-1]), expit(-predictors[-1]), zero.first[0]
        # What is lost by not knowing which kind a zero is.
        lost = excess * expit(zero.value - predictors[-1])
        # The counts' own information is -slope, for the Poisson and the negative binomial alike.
        return {(0, 0): -counted * slope - lost * slope**2, (0, 1): lost * slope, (1, 1): excess * counted - lost}

    def terms(self, predictors: Sequence[np.ndarray]) -> Terms:
        terms = self.counts.terms(predictors[:-1])
        none, last = slice(self.counts.zeros), len(terms.first)
        odds = np.exp(predictors[-1])
        total = odds + 1
        counted = np.exp(terms.value[none])
        either = counted + odds[none]
        np.log(either, out=terms.value[none])
        terms.value -= np.log(total)
        # Given a zero: the chance that the counts made it, and that it is an excess zero.
        counted /= either
        excess = np.divide(odds[none], either, out=either)
        np.negative(odds, out=odds)
        slope = np.divide(odds, total, out=odds)
        curve = np.divide(slope, total, out=total)
        slope[none] += excess
        doubt = np.multiply(excess, counted, out=excess)
        curve[none] += doubt
        np.negative(doubt, out=doubt)
        for i, first in enumerate(terms.first):
            mixed = terms.second[i, last] = np.empty_like(slope)
            mixed[none.stop :] = 0
            np.multiply(doubt, first[none], out=mixed[none])
            for j in range(i, last):
                second = terms.second[i, j][none]
                second *= counted
                second -= mixed[none] * terms.first[j][none]
            first[none] *= counted
        terms.first.append(slope)
        terms.second[last, last] = curve
        return terms
