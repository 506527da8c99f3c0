"""Did a change move the index by more than 10%, and by more than noise would move it?

Two fits to the same trips share most of their error. If the simpler model is right, the variance of their difference is
what the change adds to the index's own variance (Hausman 1978). That is widened as the robust errors are.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from analysis.errors import InputError
from analysis.index.estimate import Estimate, centring, estimate_years, variances
from analysis.index.jackknife import Clusters
from analysis.index.series import on_scale_of, scaled, year_status, year_values
from analysis.models.families import fit_model
from analysis.models.fit import Fit
from analysis.review.guards.guard import Guard, Trial
from analysis.system.progress import Monitor

LEAST_SHIFT = 0.10
_FALSE_ALARMS = 0.004  # the chance that one trial fires by noise alone, over all years
_LEAST_NOISE = 1 / 3  # of a standard error: a change that adds no variance still has some noise
_MOST_WIDENED = 3.0  # times the standard errors
_OWN_ERRORS = 2.0  # a convention or a cluster must move a year by this many of the changed index's standard errors


@dataclass(frozen=True, eq=False)
class Baseline:
    """The analysis as it stands."""

    fit: Fit
    estimate: Estimate
    clusters: Clusters
    index: np.ndarray
    ok: np.ndarray

    @classmethod
    def of(cls, fit: Fit, estimate: Estimate) -> "Baseline":
        status = year_status(fit.sample)
        return cls(fit, estimate, Clusters.of(fit.sample), scaled(estimate.years.values, status), status == "ok")

    def on_rows_of(self, trial: Trial, monitor: Monitor) -> "Baseline":
        """Refitted without the trips that the trial lacks, so that their loss is not put down to its column."""
        sample = self.fit.sample
        if trial.kind == "cluster" or len(trial.sample) == len(sample):
            return self
        fit = fit_model(sample.take(np.isin(sample.rows, trial.sample.rows)), self.fit.model, monitor, self.fit)
        return Baseline.of(fit, estimate_years(fit, monitor))


@np.errstate(all="ignore")  # a trial that runs away gives NaN, and is passed over
def compare(whole: Baseline, trial: Trial, monitor: Monitor) -> Guard | None:
    """None if the index stays, or if the changed model cannot be fitted."""
    try:
        base = whole.on_rows_of(trial, monitor)
        fit = fit_model(trial.sample, trial.model, monitor, base.fit)
        values = on_scale_of(base.index, year_values(fit, monitor))
        common = base.ok & (values > 0)
        change = np.where(common, values / base.index - 1, 0)
        if common.sum() < 2 or np.abs(change).max() <= LEAST_SHIFT:
            return None
        allowed = _allowed_by_noise(base, estimate_years(fit, monitor, base.clusters), trial, common)
    except InputError:
        return None
    moved = (np.abs(change) > LEAST_SHIFT) & (np.abs(np.log1p(change)) > allowed)
    if not moved.any():
        return None
    worst = int(np.abs(np.log1p(change) * moved).argmax())
    period, direction = fit.sample.periods.labels[worst], "rises" if change[worst] > 0 else "falls"
    text = f"{trial.label}, the index for {period} {direction} by {abs(change[worst]):.0%}. {trial.reason}"
    shown = on_scale_of(whole.index, values)
    return Guard(trial.kind, trial.column, trial.label, shown, change[worst], period, text, trial.remedy, trial.detail)


def _allowed_by_noise(base: Baseline, changed: Estimate, trial: Trial, common: np.ndarray) -> np.ndarray:
    """How far each year's log may move before that means something."""
    before, after = base.estimate, changed
    assert after.robust is not None  # it was estimated with clusters
    to_before, to_after = centring(common, before.years.values), centring(common, after.years.values)
    if trial.kind in ("convention", "cluster"):  # nothing more is estimated, so the yardstick is the index's own error
        return _OWN_ERRORS * np.sqrt(np.maximum(variances(after.robust, to_after), variances(after.analytic, to_after)))
    own, changed_own = variances(before.analytic, to_before), variances(after.analytic, to_after)
    if (changed_own > _MOST_WIDENED**2 * own)[common].mean() > 0.25:
        return np.full(len(common), np.inf)  # the change can hardly be told from the year, so its shift means little
    widening = max(np.median((variances(after.robust, to_after) / changed_own)[common]), 1)
    noise = np.sqrt(widening * np.maximum(changed_own - own, _LEAST_NOISE**2 * changed_own))
    return -ndtri(_FALSE_ALARMS / 2 / common.sum()) * noise
