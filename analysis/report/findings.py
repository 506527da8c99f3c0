"""What can be said of an index as it is released. Each function gives a sentence, or nothing."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from analysis.basics.names import capital
from analysis.basics.wording import in_runs, listed
from analysis.exhibits.release.text import stated
from analysis.index.series import Index
from analysis.report.outline import in_words
from analysis.trips.periods import Periods

_TREND_YEARS = 10
_FEWEST_FOR_A_TREND = 5


def with_article(words: str) -> str:
    return f"{'an' if words[0].lower() in 'aeiou' else 'a'} {words}"


def span(periods: Periods) -> str:
    first, last = periods.labels[0], periods.labels[-1]
    return stated(first if first == last else f"{first} to {last}")


def named(periods: Periods, chosen: np.ndarray, word: str = "and") -> str:
    """“1997 and 2003 to 2006”."""
    return stated(listed(in_runs(periods.labels, chosen), 12, word))


def no_catch(index: Index, target: str) -> str:
    empty, periods = index.status == "no_positives", index.periods
    if not empty.any():
        return ""
    sampled = np.flatnonzero(index.status != "not_sampled")
    at_the_end = empty[sampled[-int(empty.sum()) :]].all()
    when = named(periods, empty, "or")
    if at_the_end and empty.sum() > 1:
        when = f"the last {in_words(int(empty.sum()), periods.word)} of the series ({named(periods, empty)})"
    elif at_the_end:
        when = f"{when}, the last {periods.word} of the series"
    trips = stated(f"{index.trips[empty].sum():,.0f}")
    return f"None of the {trips} trips in {when} caught {target}, so the index is zero there."


def not_sampled(index: Index) -> str:
    missing, periods = index.status == "not_sampled", index.periods
    if not missing.any():
        return ""
    if missing.sum() > 8:
        count = stated(f"{len(periods) - missing.sum()} of the {len(periods)}")
        return f"There were trips in only {count} {periods.plural}, and the index has no value for the others."
    return f"There were no trips in {named(periods, missing, 'or')}, so the index has no value there."


def withheld(index: Index) -> str:
    hidden, periods = index.status == "withheld", index.periods
    if not hidden.any():
        return ""
    if not index.ok.any():
        return "The index rests on too few vessels to be shown, and its values are withheld as confidential."
    values = "value" if hidden.sum() == 1 else "values"
    return (
        f"The {values} for {named(periods, hidden)} {'is' if hidden.sum() == 1 else 'are'} withheld as confidential, "
        f"and the index is scaled to the other {periods.plural}."
    )


def _among(index: Index) -> str:
    """Opens a sentence that skips some periods."""
    limits = []
    if (index.status == "withheld").any():
        limits.append("that can be shown")
    if (index.status == "no_positives").any():
        limits.append("that had a catch")
    return f"among the {index.periods.plural} {' and '.join(limits)}, " if limits else ""


def extremes(index: Index) -> str:
    shown = np.flatnonzero(index.ok)
    if len(shown) == 1:
        return f"Only one {index.periods.word} has a value that can be given, so the index shows no trend."
    if not len(shown):
        return ""
    high, low = shown[index.index[shown].argmax()], shown[index.index[shown].argmin()]
    labels = index.periods.labels
    return stated(
        capital(
            f"{_among(index)}the index was highest in {labels[high]}, at {index.index[high]:.2f} times its mean, "
            f"and lowest in {labels[low]}, at {index.index[low]:.2f}."
        )
    )


@dataclass(frozen=True)
class Trend:
    """A relative change in a year, with its 95% interval."""

    change: float
    lower: float
    upper: float


def fitted_trend(times: np.ndarray, values: np.ndarray, cvs: np.ndarray) -> Trend:
    """A straight line through the logs. Its error is from their scatter about it or, if that is larger, their CVs."""
    logs, centred = np.log(values), times - times.mean()
    weights = centred / (centred @ centred)  # the slope is their sum with the logs
    slope, df = weights @ logs, len(times) - 2
    scatter = ((logs - logs.mean() - slope * centred) ** 2).sum() / df
    from_scatter = stdtrit(df, 0.975) * np.sqrt(scatter * (weights @ weights))
    from_cvs = 1.96 * np.sqrt(weights**2 @ np.log1p(np.nan_to_num(cvs) ** 2))
    margin = max(from_scatter, from_cvs)
    return Trend(*np.expm1([slope, slope - margin, slope + margin]).tolist())


def trend(index: Index, whole: bool = False) -> str:
    """Of the last ten years, or of the `whole` of a long series. None is given across a period with no catch."""
    periods = index.periods
    recent = periods.times > periods.times[-1] - _TREND_YEARS + 1e-6
    if periods.times[-1] - periods.times[0] < 1.5 * _TREND_YEARS:  # too short to have two trends
        recent[:] = True
    if whole and recent.all():
        return ""
    within = np.ones(len(periods), bool) if whole else recent
    used = np.flatnonzero(within & index.ok)
    if len(used) < _FEWEST_FOR_A_TREND or (within & (index.status == "no_positives")).any():
        return ""
    found = fitted_trend(periods.times[used], index.index[used], index.cv[used])
    inside = (np.arange(len(periods)) > used[0]) & (np.arange(len(periods)) < used[-1])
    skipped = inside & (index.status == "withheld")
    when = f"From {periods.labels[used[0]]} to {periods.labels[used[-1]]}"
    if skipped.any():
        when += f", leaving out {named(periods, skipped)},"
    per = f"a {'year' if periods.dated else periods.word}"
    if found.lower <= 0 <= found.upper:
        interval = f"95% interval {found.lower:+.1%} to {found.upper:+.1%}"
        figures = f"{found.change:+.1%} {per}; {interval}".replace("-", "−")
        return stated(f"{when} it showed no clear trend ({figures}).")
    low, high = sorted((abs(found.lower), abs(found.upper)))
    verb = "rose" if found.change > 0 else "fell"
    sentence = f"{when} it {verb} by an average of {abs(found.change):.1%} {per} (95% interval {low:.1%} to {high:.1%})"
    return stated(f"{sentence}{_reversal(index, used, rising=found.change > 0)}.")


def _reversal(index: Index, used: np.ndarray, rising: bool) -> str:
    """A straight line can hide a turn: says so if the last value lies clear of the peak, or of the trough."""
    last, labels = used[-1], index.periods.labels
    turn = used[index.index[used].argmax() if rising else index.index[used].argmin()]
    clear = index.upper[last] < index.lower[turn] if rising else index.lower[last] > index.upper[turn]
    if not clear:
        return ""
    change = abs(index.index[last] / index.index[turn] - 1)
    moved = f"fallen {change:.0%} from its peak" if rising else f"risen {change:.0%} from its low"
    return f", but by {labels[last]} it had {moved} in {labels[turn]}"


def precision(index: Index) -> str:
    cvs = index.cv[index.ok & np.isfinite(index.cv)]
    if len(cvs) < 2:
        return ""
    low, high = f"{cvs.min():.2f}", f"{cvs.max():.2f}"
    extent = f"were all about {low}" if low == high else f"ranged from {low} to {high}"
    return stated(f"The coefficients of variation {extent}.")


def against_nominal(index: Index) -> str:
    shown = np.flatnonzero(index.ok & np.isfinite(index.lower) & (index.nominal > 0))
    if len(shown) < 3:
        return ""
    change = index.index[shown] / index.nominal[shown] - 1
    worst, periods = int(np.abs(np.log1p(change)).argmax()), index.periods
    if abs(change[worst]) < 0.02:
        return stated("The standardized index differs from the nominal by less than 2% throughout.")
    inside = int(((index.nominal >= index.lower) & (index.nominal <= index.upper))[shown].sum())
    count = f"all {len(shown)}" if inside == len(shown) else f"{inside or 'none'} of the {len(shown)}"
    some = " shown" if (index.status == "withheld").any() else ""
    return stated(
        f"The nominal catch rate lies within the limits of the index in {count} {periods.plural}{some}. "
        f"In relative terms the two differ most in {periods.labels[shown[worst]]}, when the index is "
        f"{abs(change[worst]):.0%} {'above' if change[worst] > 0 else 'below'} the nominal."
    )
