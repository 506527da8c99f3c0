"""Finding the columns that were made from the catch, whatever they are called. As terms they would explain it away."""

import numpy as np
import pandas as pd

from analysis.trips import contents
from analysis.trips.efforts import effort_rank
from analysis.trips.headings import heading_of
from analysis.trips.profile import Profile

_FEWEST = 10  # rows on which a pattern must hold
_MOST_PAIRED = 80  # columns
_MOST_ROWS = 500


def is_made_from(column: Profile, catch: np.ndarray, effort: np.ndarray) -> bool:
    """Whether it is a rate, a log, a class or a presence flag of the catch, or a total that holds it."""
    rate = catch / np.where(effort > 0, effort, np.nan)
    if marks_empty_trips(column.sample, catch):
        return True
    if column.distinct <= 12 and any(_sorts_into_classes(column.sample, made) for made in (catch, rate)):
        return True
    if column.kind != "number":
        return False
    correlations = [contents.rank_correlation(column.sample, made) for made in (catch, rate)]
    return _follows_too_closely(column, correlations) or _is_total_with(column.sample, catch)


def _follows_too_closely(column: Profile, correlations: list[float]) -> bool:
    """Nothing in the sea predicts single catches as well as their value, their nutrients or their grades do."""
    heading, closest = heading_of(column.name), max(map(abs, correlations))
    if effort_rank(column):  # where trips are pooled, the catch may follow an effort very closely
        return closest > 0.97
    if heading.meanings - {"other", "count", "summary", "start", "end"}:
        return closest > 0.92
    is_share = heading.says("summary") and column.within(0, 1)
    return closest > 0.8 or (min(correlations) > 0.6 and (is_share or contents.is_skewed(column)))


def made_with_another(columns: list[Profile], catch: np.ndarray) -> set[str]:
    """Those that are the catch over, times, plus or less another column, such as its share of the whole catch.

    Of the two in such a pair, it is the one that follows the catch more closely.
    """
    rows = np.flatnonzero(catch > 0)[:_MOST_ROWS]
    columns = [column for column in columns if column.distinct > 5][:_MOST_PAIRED]
    if len(rows) < 2 * _FEWEST or len(columns) < 2 or len(np.unique(catch[rows])) < 4:
        return set()
    values, catch = np.column_stack([column.sample[rows] for column in columns]), catch[rows]
    logs = np.log(np.where(values > 0, values, np.nan))
    pairs = _add_up_to(values, catch) | _add_up_to(logs, np.log(catch))
    # A share of the catch and something else has the log of their ratio as its log-odds.
    odds = logs - np.log(np.where(values < 1, 1 - values, np.nan))
    shares = np.array([column.within(0, 1) for column in columns])
    pairs |= _add_up_to(np.where(shares, odds, logs), np.log(catch))
    closeness = [
        abs(contents.rank_correlation(each, catch)) - effort_rank(columns[i]) for i, each in enumerate(values.T)
    ]
    return {columns[max(pair, key=closeness.__getitem__)].name for pair in zip(*np.nonzero(pairs), strict=True)}


def _add_up_to(values: np.ndarray, target: np.ndarray) -> np.ndarray:
    """For each pair of columns, whether their sum or difference is the target, but for a constant and rounding."""
    rest = values - target[:, None]
    tolerance = 0.02 * target.std()
    pairs = (contents.spread(rest, values) < tolerance) | (contents.spread(rest, -values) < tolerance)
    varied = contents.spread(values, np.zeros((len(values), 1)))[:, 0] > 3 * tolerance
    return pairs & np.outer(varied, varied) & ~np.eye(len(varied), dtype=bool)


def marks_empty_trips(values: np.ndarray, catch: np.ndarray) -> bool:
    """Whether it has one value, or a blank, just where nothing was caught."""
    known = np.isfinite(catch)
    caught, values = catch[known] > 0, np.nan_to_num(values[known], nan=-np.inf)
    if min(caught.sum(), (~caught).sum()) < _FEWEST:
        return False
    marked = values == pd.Series(values[~caught]).mode()[0]
    return bool(marked[~caught].mean() > 0.99 and marked[caught].mean() < 0.05)


def _sorts_into_classes(levels: np.ndarray, catch: np.ndarray) -> bool:
    """Whether the catches of its levels do not overlap, as those of “poor”, “fair” and “good” do not."""
    ranges = pd.Series(catch).groupby(levels).agg(["min", "max", "count"]).sort_values("min")
    ranges = ranges[ranges["count"] >= _FEWEST]
    return len(ranges) > 1 and bool((ranges["max"].to_numpy()[:-1] < ranges["min"].to_numpy()[1:]).all())


def _is_total_with(values: np.ndarray, catch: np.ndarray) -> bool:
    """Whether it is never below the catch, or never above it, and often the very same."""
    rows = (catch > 0) & np.isfinite(values)
    several = rows & (catch != 1)  # ones meet by chance
    if several.sum() < 2 * _FEWEST or np.mean(values[several] == catch[several]) < 0.1:
        return False
    one_sided = (values[rows] >= catch[rows]).all() or (values[catch >= 0] <= catch[catch >= 0]).all()
    return bool(one_sided) and contents.rank_correlation(values, catch) > 0.5
