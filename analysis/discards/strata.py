"""The strata of a discard estimate: which trips of each table fall in each, and what rate each gets."""

from dataclasses import dataclass, replace
from math import nan

import numpy as np

from analysis.basics.grouping import combine, first_rows
from analysis.basics.wording import levels_of, listed
from analysis.discards.borrowing import Lender, Source
from analysis.discards.matching import shared_levels
from analysis.discards.options import Estimate
from analysis.discards.rates import Rate, rate_of
from analysis.errors import InputError
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips

MOST_STRATA = 5000


@dataclass(frozen=True)
class Stratum:
    """A year, or a level of each column, or both, with its discard rate and where that came from."""

    name: str
    year: str = ""  # empty if years are pooled
    levels: tuple[str, ...] = ()  # of each of `Discards.by`
    trips: int = 0  # observer trips of its own
    observed_effort: float = 0  # in the logbook's unit
    logbook_trips: int = 0
    logbook_effort: float = 0
    rate: float = nan
    sd: float = nan  # between trips
    error: float = nan  # of the kind asked for, with the spread in it
    spread: float = 0  # the part of the error that comes of borrowing
    source: Source = "none"
    donors: tuple[int, ...] = ()  # the strata whose observer trips give the rate: itself, if it has any
    donor_shares: tuple[float, ...] = ()
    donor_trips: int = 0
    sd_donors: tuple[int, ...] = ()  # those that give the SD, if it has a single trip
    shared_columns: tuple[str, ...] = ()  # in which the donors have its own level
    spread_assumed: bool = False  # nothing in the data shows the spread, so it is as large as the rate

    @property
    def borrows(self) -> bool:
        return self.source in ("nearest_years", "all_years", "other_strata")

    @property
    def trip_coverage(self) -> float:
        """Observer trips as a share of logbook trips."""
        return self.trips / self.logbook_trips if self.logbook_trips else nan

    @property
    def effort_coverage(self) -> float:
        return self.observed_effort / self.logbook_effort if self.logbook_effort else nan


@dataclass(frozen=True, eq=False)
class SharedPeriods:
    """The periods of both tables, on one line of time."""

    labels: tuple[str, ...]
    steps: np.ndarray  # how many periods each lies after the first
    of_observer: np.ndarray  # the place of each of that table's periods
    of_logbook: np.ndarray


def shared_periods(observer: Trips, logbook: Trips) -> SharedPeriods:
    """Refuses tables that count time in different ways."""
    seen, logged = observer.periods, logbook.periods
    if seen.word != logged.word or not (seen.dated and logged.dated):
        raise InputError(
            f"The observer trips go by {seen.word} (“{seen.labels[0]}”) and the logbook trips by {logged.word} "
            f"(“{logged.labels[0]}”). Give both the same time step, with labels that name the year."
        )
    times, first, places = np.unique(np.r_[logged.times, seen.times].round(6), return_index=True, return_inverse=True)
    labels = (*logged.labels, *seen.labels)
    steps = np.r_[0, np.cumsum(np.maximum(np.round(np.diff(times) / logged.spacing), 1))].astype(int)
    return SharedPeriods(tuple(labels[i] for i in first), steps, places[len(logged) :], places[: len(logged)])


@dataclass(frozen=True, eq=False)
class Layout:
    """The strata before they have rates."""

    by: tuple[str, ...]  # the columns, without the year
    strata: tuple[Stratum, ...]
    period: np.ndarray  # of each stratum, in steps
    levels: np.ndarray  # strata x columns, as codes
    of_observer: np.ndarray  # the stratum of each trip
    of_logbook: np.ndarray


def lay_out(observer: Trips, effort: np.ndarray, logbook: Trips, by: tuple[str, ...], yearly: bool) -> Layout:
    """A stratum for each combination that either table has. `effort` is the observers', in the logbook's unit."""
    periods, rows = shared_periods(observer, logbook), len(observer) + len(logbook)
    period = np.zeros(rows, np.intp)
    if yearly:
        period = np.r_[periods.of_observer[observer.year.codes], periods.of_logbook[logbook.year.codes]]
    columns = [shared_levels(observer, name, logbook, name) for name in by]
    stratum, count = combine([period, *(column.codes for column in columns)], rows)
    if count > MOST_STRATA:
        raise InputError(f"{listed(by) or 'The periods'} make {count:,} strata. Choose fewer or coarser columns.")
    seen, logged = np.split(stratum, [len(observer)])
    trips, logbook_trips = np.bincount(seen, minlength=count), np.bincount(logged, minlength=count)
    observed_effort, logbook_effort = np.bincount(seen, effort, count), np.bincount(logged, logbook.effort, count)
    first, strata = first_rows(stratum, count), []
    for place, row in enumerate(first):
        year = periods.labels[period[row]] if yearly else ""
        levels = tuple(column.labels[column.codes[row]] for column in columns)
        words = [year, *(levels_of(name, [level]) for name, level in zip(by, levels, strict=True))]
        strata.append(
            Stratum(
                name=", ".join(filter(None, words)) or "All trips",
                year=year,
                levels=levels,
                trips=int(trips[place]),
                observed_effort=float(observed_effort[place]),
                logbook_trips=int(logbook_trips[place]),
                logbook_effort=float(logbook_effort[place]),
            )
        )
    codes = np.array([column.codes[first] for column in columns], np.intp).reshape(len(by), count).T
    return Layout(by, tuple(strata), periods.steps[period[first]], codes, seen, logged)


def with_rates(
    layout: Layout, discards: np.ndarray, effort: np.ndarray, options: Estimate, monitor: Monitor
) -> tuple[Stratum, ...]:
    """Each stratum with the rate of its own observer trips or, if it has none, with a borrowed one."""
    weights = effort if options.method == "ratio_of_sums" else np.ones(len(effort))
    lender = Lender(layout.period, layout.levels, layout.of_observer, discards / effort, weights, options.borrow_trips)
    known: dict[tuple[int, ...], Rate] = {}

    def pooled(strata: tuple[int, ...]) -> Rate:
        if strata not in known:
            rows = np.isin(layout.of_observer, strata)
            known[strata] = rate_of(discards[rows], effort[rows], options, monitor)
        return known[strata]

    def resting_on(stratum: Stratum, donors: tuple[int, ...]) -> Stratum:
        rate = pooled(donors)
        shares = tuple(lender.shares(donors).tolist())
        stratum = replace(stratum, rate=rate.value, donors=donors, donor_shares=shares, donor_trips=rate.trips)
        if rate.trips > 1:
            return replace(stratum, sd=rate.sd, error=rate.error)
        pool = lender.pool_for_sd(donors[0])
        return replace(stratum, sd=pooled(pool).sd, error=pooled(pool).sd, sd_donors=pool)

    def rated(place: int, stratum: Stratum) -> Stratum:
        monitor.check()
        if stratum.trips:
            return replace(resting_on(stratum, (place,)), source="own")
        if options.unobserved == "flag":
            return stratum
        loan = lender.loan(place)
        stratum = resting_on(stratum, loan.donors)
        return replace(
            stratum,
            source=loan.source,
            error=float(np.hypot(stratum.error, loan.spread)),
            spread=loan.spread,
            spread_assumed=loan.spread_assumed,
            shared_columns=tuple(layout.by[column] for column in loan.shared_columns),
        )

    return tuple(rated(place, stratum) for place, stratum in enumerate(layout.strata))


def error_of_total(strata: tuple[Stratum, ...], effort: np.ndarray) -> float:
    """Of the discards of some strata, given the effort of each.

    Strata with their own trips add their variances. Those that rest on the same trips add their errors, and
    those that share some donors lie between: each stratum's error is laid on its donors by the root of their shares.
    The spreads of borrowed rates add as errors, since a good year, or a trend, is one for every stratum.
    """
    sampling, spread = np.zeros(len(strata)), 0.0
    for place in np.flatnonzero(effort > 0):
        stratum = strata[place]
        if not stratum.donors:
            return nan
        error = np.sqrt(np.maximum(stratum.error**2 - stratum.spread**2, 0))
        sampling[list(stratum.donors)] += effort[place] * error * np.sqrt(stratum.donor_shares)
        spread += effort[place] * stratum.spread
    return float(np.sqrt(sampling @ sampling + spread**2))
