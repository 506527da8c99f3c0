"""The bias correction and variance of Lo et al. (1992), for delta models under the papers' conventions."""

from decimal import Decimal, localcontext

import numpy as np

from analysis.errors import InputError
from analysis.models.fit import Part


def finney(t: np.ndarray, m: float) -> np.ndarray:
    """g(t) = 0F1(; m/2; m^2 t / (2 (m + 1))), by its series: library routines fail for negative t and large m."""
    argument = m * m * np.asarray(t, float) / (2 * (m + 1))
    term, total = np.ones_like(argument), np.ones_like(argument)
    for k in range(2000):
        term = term * argument / ((m / 2 + k) * (k + 1))
        total += term
        if not (np.abs(term) > 1e-17 * np.abs(total)).any():
            break
    for place in np.flatnonzero(np.asarray(t) < -5):  # the terms alternate, and are far larger than their sum
        total.flat[place] = _long_series(argument.flat[place], m)
    return total


def _long_series(argument: float, m: float) -> float:
    with localcontext(prec=120):
        term = total = Decimal(1)
        for k in range(400):
            term *= Decimal(argument) / (Decimal(m / 2 + k) * (k + 1))
            total += term
            if abs(term) < Decimal("1e-60"):
                return float(total)
    return np.nan


def lognormal_mean(
    log_mean: np.ndarray, error2: np.ndarray, residual: float, m: float
) -> tuple[np.ndarray, np.ndarray]:
    """The unbiased mean c and its variance, from a mean on the log scale and its squared error."""
    correction = finney((m + 1) / (2 * m) * (residual - error2), m)
    second = finney((m + 1) / m * (residual - 2 * error2), m)
    return np.exp(log_mean) * correction, np.exp(2 * log_mean) * (correction**2 - second)


def _degrees_of_freedom(part: Part) -> float:
    return float(part.sample.weight.sum() - part.design.width)


def log_correction(part: Part, rows: np.ndarray) -> np.ndarray:
    """What to add to the least-squares means `rows` @ coefficients, for their exponentials to be unbiased."""
    error2 = ((rows @ part.covariance) * rows).sum(axis=1)
    correction = lognormal_mean(np.zeros(len(rows)), error2, part.residual or 0.0, _degrees_of_freedom(part))[0]
    if not (correction > 0).all():
        raise InputError(
            "The rate part has too few positive trips for its terms: Lo's correction fails. Leave out terms."
        )
    return np.log(correction)


def squared_cv(part: Part, error2: np.ndarray) -> np.ndarray:
    """V(c) / c^2 of a lognormal part, from the squared errors of its means on the log scale."""
    mean, variance = lognormal_mean(np.zeros(len(error2)), error2, part.residual or 0.0, _degrees_of_freedom(part))
    return variance / mean**2


def product_squared_cv(rate: np.ndarray, presence: np.ndarray, rule: str, correlation: float) -> np.ndarray:
    """V(c p) / (c p)^2, from the same for c and for p. `correlation` is that of the yearly c and p."""
    if rule == "goodman":
        return rate + presence - rate * presence
    if rule == "correlated":
        return rate + presence + 2 * correlation * np.sqrt(np.maximum(rate * presence, 0))
    return rate + presence
