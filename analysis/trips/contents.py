"""What a column's values say of it, alone and beside another column's."""

import re

import numpy as np
import pandas as pd

from analysis.trips.profile import Profile

CODES_FOR_UNKNOWN = (-9, -99, -999, -9999, -99999, 999, 9999, 99999)
_YEAR_LABEL = re.compile(r"\D{0,12}(1[89]|20)\d\d(\s*[-/_]\s*(\d\d|\d{4}))?")  # 2019, Cycle 2019, 2019/20


def holds_years(column: Profile) -> bool:
    if column.kind == "text":
        return bool(column.levels) and all(_YEAR_LABEL.fullmatch(level) for level in column.levels)
    known = column.sample[np.isfinite(column.sample)]
    return column.whole and len(known) > 0 and bool(np.mean((known >= 1850) & (known <= 2100)) > 0.98)


def is_label(column: Profile) -> bool:
    """Whether it could name things: text, or whole numbers."""
    return column.kind == "text" or column.whole


def is_flag(column: Profile) -> bool:
    """Whether it only says yes or no."""
    answers = {"0", "1", "y", "n", "yes", "no", "t", "f", "true", "false", "s", "si", "sí", "oui", "non", "sim", "não"}
    return column.distinct == 2 and {level.casefold() for level in column.levels} <= answers


def is_amount(column: Profile) -> bool:
    """Numbers that are not negative, but for rare slips, or for a code such as -999."""
    if column.kind != "number" or not column.filled:
        return False
    negative = column.sample < 0
    coded = column.low in CODES_FOR_UNKNOWN and bool((column.sample[negative] == column.low).all())
    return _share(negative, column) < (0.5 if coded else 0.05)


def zero_share(column: Profile) -> float:
    return column.zeros / max(column.filled, 1)


def empty_share(column: Profile) -> float:
    """The share of rows that are zero or blank. Many files leave a blank where nothing was caught."""
    return (column.zeros + column.blanks) / max(column.rows, 1)


def names_rows(column: Profile) -> bool:
    """Whether most rows have a value of their own, as identifiers do."""
    if column.kind == "text":
        return column.distinct > max(0.5 * column.filled, 20)
    return column.whole and column.filled > 20 and column.distinct > 0.97 * column.filled


def counts_up(column: Profile) -> bool:
    """Whether it goes 1, 2, 3 down the file, or down each trip, as a set's serial number does."""
    if not column.whole or column.values is None or column.distinct < 4:
        return False
    numbers = column.values.iloc[:20_000].dropna().to_numpy()
    steps = np.diff(numbers)[np.diff(numbers) != 0]
    # A file that is sorted by days fished goes up in ones too, but seldom.
    return len(steps) >= max(8, len(numbers) / 60) and bool(np.mean(steps == 1) > 0.7)


def is_numbering(column: Profile) -> bool:
    """Whether it takes nearly every whole value from 1 up, as the numbers given to nets or stations do."""
    return column.whole and column.low in (0, 1) and column.within(0, 1.25 * column.distinct)


def is_sorted(column: Profile) -> bool:
    """Whether it never falls down the file, as a count of time steps does not."""
    known = column.sample[np.isfinite(column.sample)]
    return column.distinct > 2 and bool((np.diff(known) >= 0).all())


def is_time_of_day(column: Profile) -> bool:
    """Whether it looks like 13.5, 1330 or 0.5625 for half past one. Most fishing is by day, or else round the clock."""
    known = column.sample[column.sample > 0]
    if not len(known) or column.distinct < 5:
        return False
    if column.whole and column.within(-99, 2400) and known.max() > 600:
        return bool(np.mean(known % 100 < 60) > 0.98 and np.median(known) > 500)
    middle = np.median(known)
    return bool(7.5 <= middle <= 18 if known.max() > 1 else middle > 0.3 and column.distinct > 20) and known.max() <= 24


def is_measured(column: Profile) -> bool:
    """Whether numbers are sizes and not codes: “area” may be either, and 27.4 is a code."""
    known = column.sample[column.sample > 0]
    if column.kind != "number" or not len(known):
        return False
    if column.whole:
        if known.min() <= 2 and known.max() < 3 * column.distinct:  # areas 1 to 60, some of them often fished
            return False
        return column.distinct > 40 and bool(np.mean(known % 10 == 0) > 0.5 or is_skewed(column))
    return column.distinct > 30 or bool(known.max() < 1)


def is_skewed(column: Profile) -> bool:
    """Catches have a long tail of large values. Scores, percentages and flags do not."""
    positive = column.sample[column.sample > 0]
    return len(positive) > 0 and bool(
        positive.max() > 3 * np.median(positive) and positive.mean() > np.median(positive)
    )


def is_long_code(column: Profile) -> bool:
    """A few large whole numbers of like length, each often repeated, as permits and statistical areas are."""
    if not (column.whole and isinstance(column.low, float) and isinstance(column.high, float)):
        return False
    known = column.sample[np.isfinite(column.sample)]
    rounded = _share(known % 10 == 0, column) > 0.5
    return column.low >= 1000 and column.high < 10 * column.low and column.distinct < column.filled / 10 and not rounded


def is_copy(column: Profile, other: Profile) -> bool:
    return column.zeros == other.zeros and np.array_equal(column.sample, other.sample, equal_nan=True)


def determines(column: Profile, other: Profile, share: float = 0.98) -> bool:
    """Whether rows that agree in `column` nearly always agree in `other`."""
    pairs = pd.DataFrame({"a": column.sample, "b": other.sample}).dropna()
    repeats = len(pairs) - pairs["a"].nunique()  # only a value's second and later rows can disagree
    if repeats < 10:
        return False
    agreeing = pairs.value_counts().groupby(level="a").max() - 1
    return bool(agreeing.sum() >= share * repeats)


def explained_share(column: Profile, other: Profile) -> float:
    """The share of the variance of `other` that lies between the levels of `column`, adjusted for their number."""
    return share_between(column.sample, other.sample)


def share_between(levels: np.ndarray, values: np.ndarray) -> float:
    """As `explained_share`, of any numbers."""
    pairs = pd.DataFrame({"a": levels, "b": values}).dropna()
    spare = len(pairs) - pairs["a"].nunique()
    if spare < 10 or not pairs["b"].var() > 0:
        return 0.0
    within = ((pairs["b"] - pairs.groupby("a")["b"].transform("mean")) ** 2).sum() / spare
    return float(1 - within / pairs["b"].var())


def rank_correlation(first: np.ndarray, second: np.ndarray) -> float:
    pairs = pd.DataFrame({"a": first, "b": second}).dropna()
    if len(pairs) < 10 or pairs.nunique().min() < 2:
        return 0.0
    return float(np.corrcoef(pairs.rank().to_numpy().T)[0, 1])


def elasticity(effort: np.ndarray, catch: np.ndarray) -> float:
    """The slope of log mean catch on log effort, between the lower and upper halves: near 1 for a true effort."""
    known = (effort > 0) & (catch >= 0)
    effort, catch = effort[known], catch[known]
    if len(effort) < 20 or effort.min() == effort.max():
        return 0.0
    middle = np.median(effort)
    upper = effort > middle if middle < effort.max() else effort == middle
    if not (catch[upper].any() and catch[~upper].any()):
        return 0.0
    return float(
        np.log(catch[upper].mean() / catch[~upper].mean()) / np.log(effort[upper].mean() / effort[~upper].mean())
    )


def spread(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The SD of each column of `first` less each of `second`, over the rows that have both. NaN if those are few."""
    has_first, has_second = 1.0 * np.isfinite(first), 1.0 * np.isfinite(second)
    first, second = np.nan_to_num(first), np.nan_to_num(second)
    count = has_first.T @ has_second
    count[count < 10] = np.nan
    mean = (first.T @ has_second - has_first.T @ second) / count
    square = ((first**2).T @ has_second - 2 * first.T @ second + has_first.T @ second**2) / count
    return np.sqrt(np.maximum(square - mean**2, 0))


def is_count_over(column: Profile, effort: Profile) -> bool:
    """Whether its long fractions become whole numbers when multiplied by the effort, as a density's do."""
    rows = (column.sample > 0) & (effort.sample > 0)
    fractions = column.sample[rows]
    if rows.sum() < 15 or np.mean(_is_whole(100 * fractions, 1e-6)) > 0.5:
        return False
    if np.mean(_is_whole(effort.sample[rows] / 100, 1e-6)) > 0.5:  # round thousands of hooks make anything whole
        return False
    return bool(np.mean(_is_whole(fractions * effort.sample[rows], 0.02)) > 0.9)


def is_weight_over(column: Profile, effort: Profile) -> bool:
    """Whether it has more decimals than any scale gives, and plainly does not rise with the effort."""
    rows = (column.sample > 0) & (effort.sample > 0)
    amounts, logs = column.sample[rows], np.log(effort.sample[rows])
    if rows.sum() < 100 or np.mean(amounts.round(5) == amounts) > 0.2 or not logs.std():
        return False
    slope = np.polyfit(logs, np.log(amounts), 1)[0]
    error = np.log(amounts).std() / logs.std() / np.sqrt(len(logs))
    return bool(slope + 3 * error < 0.3)


def _is_whole(numbers: np.ndarray, tolerance: float) -> np.ndarray:
    return (np.abs(numbers - np.round(numbers)) < tolerance) & (numbers > 0.5)


def _share(chosen: np.ndarray, column: Profile) -> float:
    return float(chosen.sum() / max(np.isfinite(column.sample).sum(), 1))
