"""Does the model fit? Residuals of each fitted trip, given the predicted random effects."""

from dataclasses import dataclass

import numpy as np
from scipy.special import kolmogorov, ndtr, ndtri

from analysis.models.checks import Check
from analysis.models.families import family_of
from analysis.models.fit import Fit
from analysis.system.progress import Monitor

_OWN_STREAM = 1996  # or simulated catches that were drawn with the same seed would correlate with the draws
_NARROWEST = 0.75  # the least SD that shrinkage is taken to explain


@dataclass(frozen=True, eq=False)
class Residuals:
    """A value for each fitted trip."""

    observed: np.ndarray
    fitted: np.ndarray
    pearson: np.ndarray
    quantile: np.ndarray  # randomised (Dunn and Smyth 1996): standard normal under the true model


def uniformity(quantile: np.ndarray) -> tuple[float, float]:
    """The Kolmogorov-Smirnov distance of quantile residuals from their ideal, and its p."""
    shares = np.sort(ndtr(quantile[np.isfinite(quantile)]))
    steps = np.arange(len(shares) + 1) / len(shares)
    distance = float(max((steps[1:] - shares).max(), (shares - steps[:-1]).max()))
    return distance, float(kolmogorov(np.sqrt(len(shares)) * distance))


def distribution_check(quantile: np.ndarray, given_effects: bool = False) -> Check:
    """Are quantile residuals standard normal, as they are under the true family?

    Predicted random effects and fields have fitted some of the noise, so `given_effects` a narrower spread is no fault.
    """
    spread, count = float(np.nanstd(quantile)), np.isfinite(quantile).sum()
    expected = min(max(spread, _NARROWEST), 1) if given_effects else 1
    distance, p = uniformity(quantile / expected)
    extremes = int((np.abs(quantile) > 4).sum())
    chance = "p < 0.0001" if p < 1e-4 else f"p = {p:.2g}"
    text = (
        f"The quantile residuals have an SD of {spread:.2f}, with {extremes or 'none'} beyond ±4. Their "
        f"Kolmogorov-Smirnov distance from the normal is {distance:.3f} ({chance})."
    )
    if p < 0.001 or abs(spread - expected) > max(0.05, 4 / np.sqrt(2 * count)) or extremes > 4 + count / 4000:
        return Check(
            "Distribution", "warning", f"{text} The family does not describe these catches well. Compare others."
        )
    return Check("Distribution", "passed", text)


def residuals(fit: Fit, seed: int = 1) -> Residuals:
    """The seed fixes where in its step a count's quantile residual falls."""
    family, rows = family_of(fit.model), fit.fitted
    expected = family.predict(fit, rows)
    observed = rows.catch if "rate" in family.parts else 1.0 * rows.positive
    upper = expected.cdf(observed)
    stepped = family.whole_numbers or "rate" not in family.parts
    lower = np.where(observed == 0, 0, expected.cdf(np.maximum(observed - 1, 0)) if stepped else upper)
    share = lower + np.random.default_rng([seed, _OWN_STREAM]).random(len(rows)) * (upper - lower)
    pearson = (observed - expected.mean) / np.sqrt(np.maximum(expected.variance, 1e-12))
    return Residuals(observed, expected.mean, pearson, ndtri(np.clip(share, 1e-12, 1 - 1e-12)))


def expected_frequencies(fit: Fit, top: int, monitor: Monitor) -> np.ndarray:
    """How many of the fitted trips the model expects with each catch from 0 to `top`."""
    expected, below = family_of(fit.model).predict(fit, fit.fitted), []
    for count in range(top + 1):
        monitor.check()
        below.append(np.nansum(expected.cdf(np.full(len(fit.fitted), float(count)))))
    return np.maximum(np.diff(below, prepend=0), 0)
