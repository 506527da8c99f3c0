"""Discards by year."""

from dataclasses import dataclass
from math import nan

import numpy as np
from scipy.special import fdtrc

from analysis.basics.grouping import combine, first_rows, ratio
from analysis.basics.wording import counted, levels_of, listed
from analysis.discards.matching import shared_levels
from analysis.discards.options import Estimate, ObserverRoles, TripRoles, conversion
from analysis.errors import InputError, Notice, Remedy
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips


@dataclass(frozen=True)
class Stratum:
    name: str
    trips: int  # observer trips; 0 where the pooled rate stands in, or none does
    rate: float
    sd: float  # between trips
    error: float  # of the kind asked for


@dataclass(frozen=True, eq=False)
class Discards:
    year: np.ndarray
    effort: np.ndarray
    discards: np.ndarray
    se: np.ndarray
    observer_trips: np.ndarray
    status: np.ndarray  # ok; pooled, where some stratum borrows the pooled rate; no_observers; not_sampled
    mortality: float | None
    strata: tuple[Stratum, ...]
    logbook: Trips  # the trips that were used
    observer: Trips | None
    stratum_of_observer: np.ndarray
    notices: tuple[Notice, ...]

    @property
    def cv(self) -> np.ndarray:
        return ratio(self.se, self.discards)

    @property
    def rate(self) -> np.ndarray:
        return np.where(
            self.effort == 0, self.strata[0].rate if len(self.strata) == 1 else nan, ratio(self.discards, self.effort)
        )

    def columns(self) -> dict[str, np.ndarray]:
        """Those of discards.csv."""
        names = ("year", "effort", "rate", "discards", "se", "cv", "observer_trips", "status")
        dead = (
            {}
            if self.mortality is None
            else {"dead": self.discards * self.mortality, "dead_se": self.se * self.mortality}
        )
        return {name: getattr(self, name) for name in names} | dead


def _complete(trips: Trips, roles: TripRoles, by: list[str], observed: bool) -> tuple[Trips, list[Notice]]:
    what = "observer trip" if observed else "logbook trip"
    if not roles.effort or (observed and not trips.roles.targets):
        raise InputError(f"Choose the effort{' and the discards' if observed else ''} of the {what}s.")
    for name in (roles.effort, *(trips.roles.targets if observed else ())):
        for row in np.flatnonzero(trips.numbers(name) < 0)[:1]:
            raise InputError(
                f"Column “{name}” is negative in {trips.locate(row)}. If that is a code for “unknown”, filter it out."
            )
    needed = dict.fromkeys([roles.year, roles.effort, *by, *(trips.roles.targets if observed else ())])
    reasons = {f"a blank in “{name}”": trips.blank(name) for name in needed}
    if observed:
        reasons[f"“{roles.effort}” of zero"] = trips.effort == 0
    gone = np.any(list(reasons.values()), axis=0)
    causes = listed(f"{rows.sum():,} with {reason}" for reason, rows in reasons.items() if rows.any())
    if gone.all():
        raise InputError(f"No {what} of {trips.source} can be used: {causes}.")
    low = "" if observed else " Their effort is not counted, so discards are too low by their share."
    notices = [Notice(f"Set aside {counted(gone.sum(), what)}: {causes}.{low}")] if gone.any() else []
    if not observed and (idle := (~gone & (trips.effort == 0)).sum()):
        notices.append(
            Notice(
                f"“{roles.effort}” is zero on {counted(idle, what)}, which add no discards. "
                "If zero means “unknown”, the estimate is too low."
            )
        )
    return trips.keep(~gone), notices


def _rate(name: str, discards: np.ndarray, effort: np.ndarray, options: Estimate, monitor: Monitor) -> Stratum:
    count, by_sums = len(discards), options.method == "ratio_of_sums"
    order = np.lexsort((discards, effort))  # so that the order of the file cannot matter to a bootstrap
    discards, effort = discards[order], effort[order]

    def rate_of(rows: np.ndarray | slice) -> float:
        return float(discards[rows].sum() / effort[rows].sum() if by_sums else np.mean(discards[rows] / effort[rows]))

    rate = rate_of(slice(None))
    if count < 2:
        return Stratum(name, count, rate, nan, nan)
    sd = float(np.std((discards - rate * effort) / effort.mean() if by_sums else discards / effort, ddof=1))
    if options.error != "bootstrap":
        return Stratum(name, count, rate, sd, _from_spread(sd, count, options))
    random, replicates = np.random.default_rng([options.seed, count]), []
    for _ in range(options.replicates):
        monitor.check()
        replicates.append(rate_of(random.integers(count, size=count)))
    return Stratum(name, count, rate, sd, float(np.std(replicates, ddof=1)))


def _from_spread(sd: float, count: int, options: Estimate) -> float:
    return sd if (options.method, options.error) == ("mean_rate", "trip_sd") else sd / count**0.5


def estimate_discards(
    observer: Trips | None,
    observed: ObserverRoles,
    logbook: Trips,
    reported: TripRoles,
    options: Estimate,
    monitor: Monitor,
) -> Discards:
    yearly = [
        name for name in options.by if name.casefold() in {"year", observed.year.casefold(), reported.year.casefold()}
    ]
    by = [name for name in options.by if name not in yearly]
    logbook, notices = _complete(logbook, reported, by, observed=False)
    if observer is None:
        strata, seen, stratum = [_known_rate(options)], np.zeros(0, int), np.zeros(len(logbook), int)
        pooled = strata[0]
    else:
        observer, more = _complete(observer, observed, by, observed=True)
        names, seen, stratum = _strata(observer, logbook, by, bool(yearly))
        catch, effort = observer.catch, observer.effort * conversion(observed.unit, reported.unit)
        pooled = _rate("All trips", catch, effort, options, monitor)
        strata = (
            [
                _rate(name, catch[seen == i], effort[seen == i], options, monitor)
                if i in seen
                else Stratum(name, 0, nan, nan, nan)
                for i, name in enumerate(names)
            ]
            if options.by
            else [pooled]
        )
        notices += more + _borrow(strata, pooled, np.unique(stratum), options)
        notices += [] if yearly else _trend_in_rates(observer, catch / effort)
    year, borrowed = logbook.year, np.array([not s.trips and observer is not None for s in strata])
    cells = np.bincount(year.codes * len(strata) + stratum, logbook.effort, len(year) * len(strata)).reshape(
        len(year), -1
    )
    totals, errors = (np.where(cells > 0, cells * [getattr(s, key) for s in strata], 0) for key in ("rate", "error"))
    # Strata that share the pooled rate share its error too, so theirs add before squaring.
    se = np.sqrt((errors[:, ~borrowed] ** 2).sum(axis=1) + errors[:, borrowed].sum(axis=1) ** 2)
    years, idle = np.array(year.labels, int), year.totals() == 0
    watched = np.array([(_years(observer) == y).sum() for y in years]) if observer else np.full(len(years), nan)
    lacking = "pooled" if options.unobserved == "pool" else "no_observers"
    status = np.select([idle, (cells[:, borrowed] > 0).any(axis=1)], ["not_sampled", lacking], "ok")
    if idle.any():
        notices.append(Notice(f"No logbook trips in {listed(years[idle], 40)}: discards are blank there."))
    if not yearly and (unwatched := ~idle & (watched == 0)).any():
        notices.append(Notice(f"No observer trips in {listed(years[unwatched], 40)}: the rate comes from other years."))
    effort, total, se = (np.where(idle, nan, values) for values in (cells.sum(axis=1), totals.sum(axis=1), se))
    return Discards(
        years,
        effort,
        total,
        se,
        watched,
        status,
        options.mortality,
        tuple(strata),
        logbook,
        observer,
        seen,
        tuple(notices),
    )


def _known_rate(options: Estimate) -> Stratum:
    if options.rate is None:
        raise InputError("Open the observer trips, or type a known rate (estimate.rate).")
    if options.by or (options.method, options.error) != ("mean_rate", "trip_sd"):
        raise InputError(
            "A known rate allows only the pooled mean rate with the spread between trips. "
            "The rest needs observer trips."
        )
    sd = nan if options.rate_sd is None else options.rate_sd
    return Stratum("Known rate", 0, options.rate, sd, sd)


def _years(trips: Trips) -> np.ndarray:
    return trips.year.codes + int(trips.year.labels[0])


def _strata(observer: Trips, logbook: Trips, by: list[str], yearly: bool) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The strata's names, and the stratum of each observer and each logbook trip."""
    columns = {name: shared_levels(observer, name, logbook, name) for name in by}
    years = np.concatenate([_years(observer), _years(logbook)])
    keys = [*([years - years.min()] if yearly else []), *(codes for codes, _ in columns.values())]
    stratum, count = combine(keys, len(years))
    if count > 5000:
        raise InputError(f"{listed(by)} make {count:,} strata. Choose fewer or coarser columns.")
    names = [
        ", ".join(
            [
                *([str(years[row])] if yearly else []),
                *(levels_of(n, [labels[codes[row]]]) for n, (codes, labels) in columns.items()),
            ]
        )
        for row in first_rows(stratum, count)
    ]
    return names, stratum[: len(observer)], stratum[len(observer) :]


def _borrow(strata: list[Stratum], pooled: Stratum, fished: np.ndarray, options: Estimate) -> list[Notice]:
    """Fill in, from the pooled rate, what thin strata cannot give."""
    if pooled.trips == 1:
        texts = ["There is a single observer trip: its rate is used, and no error can be given."]
    else:
        texts = ["No observer trip had discards. The estimate of zero is a lower bound, and its error is unknown."] * (
            pooled.rate == 0
        )
    empty, single = ([i for i in fished if strata[i].trips == count] for count in (0, 1))
    if empty:
        outcome = "the pooled rate stands in" if options.unobserved == "pool" else "those years are left blank"
        texts.append(
            f"There is effort but no observer trip in {listed(f'[{strata[i].name}]' for i in empty)}: {outcome}."
        )
    if single and pooled.trips > 1:
        texts.append(
            f"There is a single observer trip in {listed(f'[{strata[i].name}]' for i in single)}: "
            "the pooled SD gives the error."
        )
    for i in empty if options.unobserved == "pool" else ():
        strata[i] = Stratum(strata[i].name, 0, pooled.rate, pooled.sd, pooled.error)
    for i in single:
        strata[i] = Stratum(strata[i].name, 1, strata[i].rate, pooled.sd, pooled.sd)
    return [Notice(text) for text in texts]


def _trend_in_rates(observer: Trips, rates: np.ndarray) -> list[Notice]:
    """A one-way analysis of variance of trips' rates between years."""
    year = observer.year.present()
    means = year.totals(rates) / year.totals()
    within, between = ((rates - means[year.codes]) ** 2).sum(), year.totals() @ (means - rates.mean()) ** 2
    if not 1 < len(year) < len(rates) or between <= 1e-12 * (rates**2).sum():
        return []
    p = fdtrc(
        len(year) - 1,
        len(rates) - len(year),
        between / (len(year) - 1) / max(within / (len(rates) - len(year)), 1e-12 * between),
    )
    text = (
        "The observed discard rates differ by year (analysis of variance, p "
        f"{'< 0.0001' if p < 1e-4 else f'= {p:.2g}'}). A rate pooled "
        "over years makes discards follow effort alone, and hides that. Estimate a rate for each year."
    )
    return [Notice(text, (Remedy("A rate for each year", "by_year"),))] if p < 0.01 else []
