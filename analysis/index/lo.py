"""Year values of delta models: least-squares means, with the bias correction and variance of Lo et al. (1992)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext

import numpy as np
from scipy.special import expit

from analysis.errors import InputError
from analysis.index.weights import covariate_means, level_weights
from analysis.models.families import family_of
from analysis.models.fit import Fit, Part
from analysis.models.spec import Model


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


def mean_rows(part: Part, model: Model, by: Sequence[str]) -> np.ndarray:
    design = part.design
    design.require_estimable(design.terms)
    weights = {
        name: level_weights(model, part.sample, name, codes) for name, codes in design.levels.items() if name not in by
    }
    return design.mean_rows(weights, covariate_means(part.sample), by)


@dataclass(frozen=True, eq=False)
class Component:
    """One part's value for each year (and area), with its variance and its derivatives in the coefficients."""

    value: np.ndarray  # years x areas
    variance: np.ndarray
    slopes: np.ndarray  # years x areas x coefficients
    covariance: np.ndarray


def components(fit: Fit) -> tuple[Component, Component, np.ndarray]:
    """The rate, the proportion positive, and the weights of the areas (one area, unless they are weighted)."""
    area = fit.model.area or ""
    held = [part.design.levels[area] for part in fit.parts.values() if area in part.design.levels]
    areas = np.intersect1d(held[0], held[-1]) if held else np.zeros(1, int)
    weights = level_weights(fit.model, fit.fitted, area, areas) if held else np.ones(1)
    return _component(fit, "rate", areas), _component(fit, "binomial", areas), weights


def _component(fit: Fit, name: str, areas: np.ndarray) -> Component:
    shape = (len(fit.sample.year), len(areas))
    part = fit.parts.get("rate" if name == "rate" else "binomial")
    if part is None:
        return Component(np.ones(shape), np.zeros(shape), np.zeros((*shape, 0)), np.zeros((0, 0)))
    levels, year, area = part.design.levels, fit.sample.year_name, fit.model.area or ""
    rows = mean_rows(part, fit.model, [year, area] if area in levels else [year]).reshape(
        len(levels[year]), -1, part.design.width
    )
    rows = rows[:, np.searchsorted(levels[area], areas) if area in levels else np.zeros(len(areas), int)]
    link, error2 = rows @ part.coefficients, ((rows @ part.covariance) * rows).sum(axis=2)
    if name == "binomial":
        value = expit(link)
        slope = value * expit(-link)
        variance = slope**2 * error2
    elif family_of(fit.model).lognormal:
        value, variance = lognormal_mean(
            link, error2, part.residual or 0.0, part.sample.weight.sum() - part.design.width
        )
        slope = value
        if not (value > 0).all():
            raise InputError(
                "The rate part has too few positive trips for its terms: Lo's correction fails. Leave out terms."
            )
    else:
        value = slope = np.exp(link)
        variance = value**2 * error2
    full = Component(np.ones(shape), np.zeros(shape), np.zeros((*shape, part.design.width)), part.covariance)
    for target, known in ((full.value, value), (full.variance, variance), (full.slopes, rows * slope[:, :, None])):
        target[levels[year]] = known
    return full


def delta_years(fit: Fit, variance: str, ok: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """I = c p and its variance, for each year."""
    rate, presence, weights = components(fit)
    c, p = rate.value @ weights, presence.value @ weights
    if len(weights) == 1:
        from_rate, from_presence = p**2 * rate.variance[:, 0], c**2 * presence.variance[:, 0]
    else:  # abundance adds over areas on the natural scale, so first-order errors are added there
        from_rate, from_presence = _summed(rate, presence.value * weights), _summed(presence, rate.value * weights)
    index, total = (rate.value * presence.value) @ weights, from_rate + from_presence
    if variance == "goodman":
        total = total - from_rate * from_presence / np.maximum(index**2, 1e-300)
    elif variance == "correlated" and np.ptp(c[ok]) and np.ptp(p[ok]):
        total = total + 2 * np.corrcoef(c[ok], p[ok])[0, 1] * np.sqrt(np.maximum(from_rate * from_presence, 0))
    return index, total


def _summed(part: Component, multiplier: np.ndarray) -> np.ndarray:
    slopes = np.einsum("ya,yak->yk", multiplier, part.slopes)
    return ((slopes @ part.covariance) * slopes).sum(axis=1)
