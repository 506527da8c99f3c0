"""Which measure of effort do observers and logbooks agree on? Trips that are in both tell."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import nan

import numpy as np

from analysis.basics.grouping import Factor, combine, ranks, ratio
from analysis.basics.wording import counted, listed
from analysis.discards.options import Measure, TripRoles, conversion
from analysis.errors import InputError
from analysis.trips.trips import Trips
from analysis.trips.variable import level_key


@dataclass(frozen=True, eq=False)
class Matches:
    """The trips that are in both tables, and counts of those that could not be paired."""

    observer: Trips  # the pairs, row for row
    logbook: Trips
    observer_trips: int
    unmatched: int  # observer trips with no logbook trip, or a blank key
    one_to_many: int  # observer trips that match several logbook trips
    many_to_one: int  # logbook trips that match several observer trips
    ambiguous: int  # observer trips lost either way


@dataclass(frozen=True, eq=False)
class Comparison:
    """Differences are logbook minus observer, in the logbook's unit."""

    measure: Measure
    observer: np.ndarray  # for each pair; NaN where either is blank
    logbook: np.ndarray
    constant_years: tuple[str, ...]  # in which every logbook trip has the same value, though in others they differ
    t: float = nan
    p: float = nan
    lower: float = nan
    upper: float = nan

    @property
    def pairs(self) -> int:
        return int(np.isfinite(self.observer).sum())

    @property
    def difference(self) -> float:
        return float(np.nanmean(self.logbook - self.observer)) if self.pairs else nan

    @property
    def usable(self) -> bool:
        return self.p >= 0.05 and not self.constant_years

    @property
    def verdict(self) -> str:
        if self.constant_years:
            return (
                f"Every logbook trip of {listed(self.constant_years, 3)} reports the same value: "
                "the form may have changed"
            )
        if np.isnan(self.p):
            return "Too few matched trips to test"
        return (
            "No bias detected: may be used"
            if self.usable
            else f"Logbooks report {'more' if self.difference > 0 else 'less'}: do not use"
        )


def shared_levels(first: Trips, first_name: str, second: Trips, second_name: str) -> Factor:
    """One set of codes for a column of two tables, the first table's rows first."""
    known: dict[str, tuple[int, str]] = {}
    codes = []
    for factor in (first.factor(first_name), second.factor(second_name)):
        keys = list(map(level_key, factor.labels))
        alike = Counter(keys)  # "007" and "7" in one table are two levels
        keys = [key if alike[key] == 1 else label for key, label in zip(keys, factor.labels, strict=True)]
        places = [known.setdefault(key, (len(known), label))[0] for key, label in zip(keys, factor.labels, strict=True)]
        codes.append(factor.per_row(np.array(places, np.intp), -1))
    return Factor(np.concatenate(codes), tuple(label for _, label in known.values()))


def match_trips(observer: Trips, observed: TripRoles, logbook: Trips, reported: TripRoles) -> Matches:
    """On vessel, departure date and landing date. Only matches that are one to one are kept."""
    keys = [(getattr(observed, role), getattr(reported, role)) for role in ("vessel", "departure", "landing")]
    if not all(name for pair in keys for name in pair):
        raise InputError(
            "Matching needs the vessel, departure date and landing date of both the observer and the logbook trips."
        )
    (observed_vessel, reported_vessel), *dates = keys
    columns = [shared_levels(observer, observed_vessel, logbook, reported_vessel).codes]
    columns += [ranks(np.concatenate([observer.dates(mine), logbook.dates(theirs)])) for mine, theirs in dates]
    key, count = combine(columns, len(observer) + len(logbook))
    key[np.min(columns, axis=0) < 0] = count
    own, other = np.split(key, [len(observer)])
    seen, logged = (np.append(np.bincount(k, minlength=count + 1)[:count], 0) for k in (own, other))
    single = (seen == 1) & (logged == 1)
    observer_rows, logbook_rows = (np.flatnonzero(single[k])[np.argsort(k[single[k]])] for k in (own, other))
    unmatched = int((logged[own] == 0).sum())
    ambiguous = len(observer) - unmatched - len(observer_rows)
    one_to_many, many_to_one = int((logged[own] > 1).sum()), int((seen[other] > 1).sum())
    return Matches(
        observer.keep(observer_rows),
        logbook.keep(logbook_rows),
        len(observer),
        unmatched,
        one_to_many,
        many_to_one,
        ambiguous,
    )


def compare(matches: Matches, measure: Measure, logbook: Trips) -> Comparison:
    """A paired t-test. `logbook` is every logbook trip, in which a change of the form would show."""
    from statsmodels.stats.weightstats import DescrStatsW

    observed = matches.observer.numbers(measure.observer) * conversion(measure.observer_unit, measure.logbook_unit)
    reported = matches.logbook.numbers(measure.logbook)
    known = np.isfinite(observed + reported)
    untested = Comparison(
        measure,
        np.where(known, observed, nan),
        np.where(known, reported, nan),
        _constant_years(logbook, measure.logbook),
    )
    differences = np.where(np.isclose(reported, observed, rtol=1e-12, atol=0), 0, reported - observed)[known]
    if len(differences) < 2:
        return untested
    if not np.ptp(differences):  # no spread to test against: the two agree always, or never
        same = float(differences[0])
        return replace(untested, p=float(same == 0), lower=same, upper=same)
    sample = DescrStatsW(differences)
    t, p, _ = sample.ttest_mean(0)
    lower, upper = sample.tconfint_mean()
    return replace(untested, t=float(t), p=float(p), lower=float(lower), upper=float(upper))


def _constant_years(logbook: Trips, column: str) -> tuple[str, ...]:
    """Years with a single value, where the other years' variety makes that all but impossible by chance."""
    values, year = logbook.numbers(column), logbook.year
    known = np.isfinite(values) & (year.codes >= 0)
    year, values = year.take(known), values[known]
    low, high = np.full(len(year), np.inf), np.full(len(year), -np.inf)
    np.minimum.at(low, year.codes, values)
    np.maximum.at(high, year.codes, values)
    varied = values[(high > low)[year.codes]]
    if not len(varied):
        return ()
    usual = ratio(np.array([(varied == value).sum() for value in low]), np.array(len(varied)))
    return year.named((low == high) & (year.totals() >= 10) & (usual ** year.totals() < 1e-4))


def recommendation(matches: Matches, comparisons: Sequence[Comparison]) -> str:
    """Of the usable measures, the one whose bias is bounded most tightly, as a sentence."""
    if not len(matches.observer):
        return (
            "No observer trip matches exactly one logbook trip, so the measures cannot be tested. "
            "Check that both tables name vessels and dates in the same way."
        )
    usable = [comparison for comparison in comparisons if comparison.usable]
    if not usable:
        return "No measure is free of a detected bias or a change in the form. Any estimate inherits that bias."
    best = min(usable, key=lambda c: max(abs(c.lower), abs(c.upper)) / (abs(np.nanmean(c.observer)) or 1))
    weak = " With so few pairs the test is weak." if best.pairs < 30 else ""
    return (
        f"Recommended: {best.measure.name}. "
        f"Over {counted(best.pairs, 'matched trip')}, logbooks and observers differ by "
        f"{best.difference:.3g} on average (95% interval {best.lower:.3g} to {best.upper:.3g}; "
        f"p = {best.p:.2g}), so no bias was detected.{weak}"
    )
