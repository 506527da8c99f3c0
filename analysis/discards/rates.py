"""The discard rate of a set of observer trips, and its error."""

from dataclasses import dataclass
from math import nan

import numpy as np

from analysis.discards.options import Estimate
from analysis.system.progress import Monitor


@dataclass(frozen=True)
class Rate:
    """Discards for each unit of effort. With fewer than two trips there is no SD, and no error."""

    trips: int
    value: float = nan
    sd: float = nan  # between trips
    error: float = nan  # of the kind asked for


def rate_of(discards: np.ndarray, effort: np.ndarray, options: Estimate, monitor: Monitor) -> Rate:
    """By the method and the kind of error that `options` name."""
    count = len(discards)
    if count == 0:
        return Rate(0)
    order = np.lexsort((discards, effort))  # so that the order of the file cannot matter to a bootstrap
    discards, effort = discards[order], effort[order]
    value = _value(discards, effort, options)
    if count == 1:
        return Rate(1, value)
    if options.method == "ratio_of_sums":
        sd = float(np.std((discards - value * effort) / effort.mean(), ddof=1))
    else:
        sd = float(np.std(discards / effort, ddof=1))
    if options.error == "bootstrap":
        return Rate(count, value, sd, _bootstrap_error(discards, effort, options, monitor))
    return Rate(count, value, sd, sd if options.gives_spread_of_trips else sd / count**0.5)


def _value(discards: np.ndarray, effort: np.ndarray, options: Estimate) -> float:
    if options.method == "ratio_of_sums":
        return float(discards.sum() / effort.sum())
    return float(np.mean(discards / effort))


def _bootstrap_error(discards: np.ndarray, effort: np.ndarray, options: Estimate, monitor: Monitor) -> float:
    count = len(discards)
    random = np.random.default_rng([options.seed, count])
    replicates = []
    for _ in range(options.replicates):
        monitor.check()
        drawn = random.integers(count, size=count)
        replicates.append(_value(discards[drawn], effort[drawn], options))
    return float(np.std(replicates, ddof=1))
