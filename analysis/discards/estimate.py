"""Discards by year: each stratum's rate, times its logbook effort."""

from dataclasses import dataclass
from math import nan

import numpy as np
from scipy.special import fdtrc

from analysis.basics.grouping import ratio
from analysis.basics.wording import counted, listed
from analysis.discards.options import Estimate, ObserverRoles, TripRoles, conversion
from analysis.discards.strata import Stratum, error_of_total, lay_out, shared_periods, with_rates
from analysis.discards.wording import strata_notices
from analysis.errors import InputError, Notice, Remedy
from analysis.system.progress import Monitor
from analysis.trips.periods import Periods
from analysis.trips.trips import Trips


@dataclass(frozen=True, eq=False)
class Discards:
    """The estimate. Its yearly arrays have a value for each of the logbook's periods."""

    logbook: Trips  # the trips that were used
    observer: Trips | None
    by: tuple[str, ...]  # the strata's columns, without the year
    yearly: bool  # whether each year has its own rates
    strata: tuple[Stratum, ...]
    stratum_of_observer: np.ndarray
    stratum_of_logbook: np.ndarray
    effort: np.ndarray
    discards: np.ndarray
    se: np.ndarray
    observer_trips: np.ndarray
    status: np.ndarray  # ok; pooled, where some stratum borrows its rate; no_observers; not_sampled
    borrowed_share: np.ndarray  # of the year's effort, what lies in strata that borrow
    mortality: float | None
    notices: tuple[Notice, ...]

    @property
    def periods(self) -> Periods:
        return self.logbook.periods

    @property
    def year(self) -> np.ndarray:
        return self.periods.column

    @property
    def cv(self) -> np.ndarray:
        return ratio(self.se, self.discards)

    @property
    def rate(self) -> np.ndarray:
        without_effort = self.strata[0].rate if len(self.strata) == 1 else nan
        return np.where(self.effort == 0, without_effort, ratio(self.discards, self.effort))

    def columns(self) -> dict[str, np.ndarray]:
        """Those of discards.csv."""
        names = ("year", "effort", "rate", "discards", "se", "cv", "observer_trips", "status")
        columns = {name: getattr(self, name) for name in names}
        if self.mortality is not None:
            columns |= {"dead": self.discards * self.mortality, "dead_se": self.se * self.mortality}
        if self.by or self.yearly:
            columns["borrowed_share"] = self.borrowed_share
        return columns


def estimate_discards(
    observer: Trips | None,
    observed: ObserverRoles,
    logbook: Trips,
    reported: TripRoles,
    options: Estimate,
    monitor: Monitor,
) -> Discards:
    """Without `observer`, the rate is the known one in `options`."""
    year_names = {"year", observed.year.casefold(), reported.year.casefold()}
    by = tuple(dict.fromkeys(name for name in options.by if name.casefold() not in year_names))
    yearly = any(name.casefold() in year_names for name in options.by)
    logbook, notices = _usable(logbook, reported, by, observed=False)
    if observer is None:
        strata: tuple[Stratum, ...] = (_known_rate(options, logbook),)
        of_observer, of_logbook = np.zeros(0, np.intp), np.zeros(len(logbook), np.intp)
        observer_trips = np.full(len(logbook.year), nan)
    else:
        observer, set_aside = _usable(observer, observed, by, observed=True)
        effort = observer.effort * conversion(observed.unit, reported.unit)
        layout = lay_out(observer, effort, logbook, by, yearly)
        strata = with_rates(layout, observer.catch, effort, options, monitor)
        of_observer, of_logbook = layout.of_observer, layout.of_logbook
        observer_trips = _observer_trips_by_year(observer, logbook)
        notices += [*set_aside, *_too_little_seen(observer), *strata_notices(strata, by)]
        if not yearly:
            notices += _trend_in_rates(observer, observer.catch / effort)

    year = logbook.year
    cell = year.codes * len(strata) + of_logbook
    cells = np.bincount(cell, logbook.effort, len(year) * len(strata)).reshape(len(year), -1)  # years x strata
    totals = np.where(cells > 0, cells * [stratum.rate for stratum in strata], 0).sum(axis=1)
    errors = np.array([error_of_total(strata, efforts) for efforts in cells])
    borrowed = cells @ np.array([stratum.borrows for stratum in strata])
    unrated = cells @ np.array([stratum.source == "none" for stratum in strata])
    idle = year.totals() == 0
    if idle.any():
        notices.append(Notice(f"No logbook trips in {listed(year.named(idle), 40)}: discards are blank there."))
    if not yearly and (unwatched := ~idle & (observer_trips == 0)).any():
        years = listed(year.named(unwatched), 40)
        notices.append(Notice(f"No observer trips in {years}: the rate comes from other {logbook.periods.plural}."))
    return Discards(
        logbook=logbook,
        observer=observer,
        by=by,
        yearly=yearly,
        strata=strata,
        stratum_of_observer=of_observer,
        stratum_of_logbook=of_logbook,
        effort=np.where(idle, nan, cells.sum(axis=1)),
        discards=np.where(idle, nan, totals),
        se=np.where(idle, nan, errors),
        observer_trips=observer_trips,
        status=np.select([idle, unrated > 0, borrowed > 0], ["not_sampled", "no_observers", "pooled"], "ok"),
        borrowed_share=ratio(borrowed, cells.sum(axis=1)),
        mortality=options.mortality,
        notices=tuple(notices),
    )


def _usable(trips: Trips, roles: TripRoles, by: tuple[str, ...], observed: bool) -> tuple[Trips, list[Notice]]:
    """The trips that have everything that the estimate needs, and what became of the rest."""
    what = "observer trip" if observed else "logbook trip"
    if not roles.effort or (observed and not trips.roles.targets):
        raise InputError(f"Choose the effort{' and the discards' if observed else ''} of the {what}s.")
    numbers = [roles.effort, *trips.roles.targets] if observed else [roles.effort]
    for name in numbers:
        negative = trips.numbers(name) < 0
        if negative.any():
            raise InputError(
                f"Column “{name}” is negative in {trips.locate(int(negative.argmax()))}. "
                "If that is a code for “unknown”, filter it out."
            )
    reasons = {f"a blank in “{name}”": trips.blank(name) for name in (roles.year, *numbers, *by)}
    if observed:
        reasons[f"“{roles.effort}” of zero"] = trips.effort == 0
    gone = np.any(list(reasons.values()), axis=0)
    causes = listed(f"{rows.sum():,} with {reason}" for reason, rows in reasons.items() if rows.any())
    if gone.all():
        raise InputError(f"No {what} of {trips.source} can be used: {causes}.")
    notices = []
    if gone.any():
        low = "" if observed else " Their effort is not counted, so discards are too low by their share."
        notices.append(Notice(f"Set aside {counted(gone.sum(), what)}: {causes}.{low}"))
    if not observed and (idle := (~gone & (trips.effort == 0)).sum()):
        notices.append(
            Notice(
                f"“{roles.effort}” is zero on {counted(idle, what)}, which add no discards. "
                "If zero means “unknown”, the estimate is too low."
            )
        )
    return trips.keep(~gone), notices


def _known_rate(options: Estimate, logbook: Trips) -> Stratum:
    if options.rate is None:
        raise InputError("Open the observer trips, or type a known rate.")
    if options.by or not options.gives_spread_of_trips:
        raise InputError(
            "A known rate allows only the pooled mean rate with the spread between trips. "
            "The rest needs observer trips."
        )
    sd = nan if options.rate_sd is None else options.rate_sd
    return Stratum(
        "Known rate",
        logbook_trips=len(logbook),
        logbook_effort=float(logbook.effort.sum()),
        rate=options.rate,
        sd=sd,
        error=sd,
        source="known",
        donors=(0,),
        donor_shares=(1.0,),
    )


def _observer_trips_by_year(observer: Trips, logbook: Trips) -> np.ndarray:
    """For each of the logbook's periods."""
    periods = shared_periods(observer, logbook)
    return np.bincount(periods.of_observer[observer.year.codes], minlength=len(periods.labels))[periods.of_logbook]


def _too_little_seen(observer: Trips) -> list[Notice]:
    if len(observer) == 1:
        return [Notice("There is a single observer trip: its rate is used, and no error can be given.")]
    if not observer.positive.any():
        return [
            Notice("No observer trip had discards. The estimate of zero is a lower bound, and its error is unknown.")
        ]
    return []


def _trend_in_rates(observer: Trips, rates: np.ndarray) -> list[Notice]:
    """A one-way analysis of variance of trips' rates between years."""
    year = observer.year.present()
    means = year.totals(rates) / year.totals()
    within = ((rates - means[year.codes]) ** 2).sum()
    between = year.totals() @ (means - rates.mean()) ** 2
    if not 1 < len(year) < len(rates) or between <= 1e-12 * (rates**2).sum():
        return []
    df_between, df_within = len(year) - 1, len(rates) - len(year)
    p = fdtrc(df_between, df_within, between / df_between / max(within / df_within, 1e-12 * between))
    if p >= 0.01:
        return []
    word, significance = observer.periods.word, "< 0.0001" if p < 1e-4 else f"= {p:.2g}"
    text = (
        f"The observed discard rates differ by {word} (analysis of variance, p {significance}). A rate pooled over "
        f"{observer.periods.plural} makes discards follow effort alone, and hides that. "
        f"Estimate a rate for each {word}."
    )
    return [Notice(text, (Remedy(f"A rate for each {word}", "by_year"),))]
