"""Survey days x the divisions' share of anglers x the share kept x the recall adjustment x CPUE."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import nan

import numpy as np

from analysis.basics.wording import listed
from analysis.errors import InputError, Notice
from analysis.historical.options import Census, EffortRoles
from analysis.historical.survey import SurveyFigures
from analysis.readers.table import folded
from analysis.trips.trips import Trips

Series = Mapping[int, float]


@dataclass(frozen=True)
class ModernData:
    landings: Series
    effort: Series  # over the whole of the divisions
    kept_effort: Series  # in the stock's area
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class Landings:
    survey_years: np.ndarray
    us_days: np.ndarray  # NaN, as the next three, where adjusted days were given
    angler_share: np.ndarray
    retained_share: float
    recall_adjustment: float
    adjusted_days: np.ndarray
    cpue: float
    year: np.ndarray
    landings: np.ndarray
    source: np.ndarray  # survey, interpolated, modern, missing
    notices: tuple[Notice, ...]

    def columns(self) -> dict[str, np.ndarray]:
        """Those of landings.csv."""
        return {"year": self.year, "landings": self.landings, "source": self.source}


def yearly_totals(rows: Trips, column: str, counted: np.ndarray | None = None) -> tuple[dict[int, float], list[Notice]]:
    """A year with a blank among its rows has no total: the sum of the rest would pass for one."""
    values, year = rows.numbers(column), rows.year
    for row in np.flatnonzero(values < 0)[:1]:
        raise InputError(
            f"Column “{column}” is negative in {rows.locate(row)}. Correct the file, or filter that row out."
        )
    totals = year.totals(values if counted is None else np.where(counted, values, 0))
    texts = [f"The year is blank on {(year.codes < 0).sum():,} rows of {rows.source}, which were left out."] * bool(
        (year.codes < 0).any()
    )
    if np.isnan(totals).any():
        texts.append(
            f"“{column}” of {rows.source} has blanks in {listed(year.named(np.isnan(totals)))}, so those years have "
            "no total. To sum the rest, add a filter that drops blanks."
        )
    return {int(y): float(total) for y, total, n in zip(year.labels, totals, year.totals(), strict=True) if n}, list(
        map(Notice, texts)
    )


def modern_data(landings: Trips | None, column: str, effort: Trips | None, roles: EffortRoles) -> ModernData:
    caught, notices = yearly_totals(landings, column) if landings else ({}, [])
    if effort is None:
        return ModernData(caught, {}, {}, tuple(notices))
    total, more = yearly_totals(effort, roles.effort)
    outside, absent = (
        effort.among(roles.area or "", roles.removed) if roles.removed else (np.zeros(len(effort), bool), [])
    )
    if absent:
        raise InputError(
            f"No row of {effort.source} has the area {listed(absent, word='or')}. Check the areas outside the stock."
        )
    return ModernData(caught, total, yearly_totals(effort, roles.effort, ~outside)[0], (*notices, *more))


def _over(series: Series, span: tuple[int, int], what: str, purpose: str, zero_allowed: bool = False) -> np.ndarray:
    if not series:
        raise InputError(f"Type the {purpose}, or open a table of modern {what} from which to derive it.")
    years = range(min(span), max(span) + 1)
    values = np.array([series.get(year, nan) for year in years])
    lacking = ~(values >= 0 if zero_allowed else values > 0)
    if lacking.any():
        raise InputError(
            f"There is no modern {what} for {listed(np.array(years)[lacking])}, which the {purpose} needs. "
            "Choose other reference years."
        )
    return values


def mean_cpue(modern: ModernData, span: tuple[int, int]) -> float:
    return float(
        np.mean(
            _over(modern.landings, span, "landings", "mean CPUE", True)
            / _over(modern.kept_effort, span, "effort", "mean CPUE")
        )
    )


def regional_share(options: Census, figures: SurveyFigures) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The survey years, US saltwater days, and the chosen divisions' share of US anglers."""
    if not options.divisions:
        raise InputError("Tick the census divisions that border the stock (estimate.divisions).")
    known = {folded(name): anglers for name, anglers in figures.anglers.items()}
    rows = {"US saltwater days": figures.saltwater_days, "US anglers": figures.us_anglers}
    rows |= {
        f"anglers of {name}": known.get(folded(name), {}) for name in {folded(n): n for n in options.divisions}.values()
    }
    for what, series in rows.items():
        if lacking := [year for year in figures.years if not series.get(year, 0) > 0]:
            raise InputError(
                f"The survey table lacks the {what} for {listed(lacking)}. Enter them, in thousands, or check the name."
            )
    days, everyone, *divisions = ([series[year] for year in figures.years] for series in rows.values())
    share = np.sum(divisions, axis=0) / everyone
    if (share > 1.001).any():
        raise InputError("The chosen divisions have more anglers than the whole US. The survey table is in thousands.")
    return np.array(figures.years), 1000.0 * np.array(days), share


def historical_landings(options: Census, figures: SurveyFigures, modern: ModernData) -> Landings:
    notices = list(modern.notices)
    if options.adjusted_days:
        surveys = np.array(sorted(options.adjusted_days))
        adjusted = np.array([options.adjusted_days[year] for year in surveys])
        days, share, kept, recall = nan * adjusted, nan * adjusted, nan, nan
    else:
        surveys, days, share = regional_share(options, figures)
        span = options.effort_years
        kept = options.retained_share or float(
            np.mean(
                _over(modern.kept_effort, span, "effort", "share kept")
                / _over(modern.effort, span, "effort", "share kept")
            )
        )
        # Like is compared with like: the stock's area, in the survey nearest to the reference years.
        nearest = np.abs(surveys - np.mean(span)).argmin()
        recall = options.recall_adjustment or float(
            _over(modern.kept_effort, span, "effort", "recall adjustment").mean() / (days * share * kept)[nearest]
        )
        if not options.recall_adjustment and not min(span) <= surveys[nearest] <= max(span):
            notices.append(
                Notice(
                    f"The recall adjustment compares the {surveys[nearest]} survey with effort in other years, "
                    f"{min(span)} to {max(span)}."
                )
            )
        adjusted = days * share * kept * recall
    cpue = mean_cpue(modern, options.cpue_years) if options.cpue is None else options.cpue
    if not surveys[0] <= options.last_year <= surveys[-1]:
        raise InputError(
            f"The last year must lie between the first and last surveys, {surveys[0]} and {surveys[-1]}: "
            "nothing is extrapolated."
        )
    years = np.arange(surveys[0], max([options.last_year, *modern.landings]) + 1)
    early, recent = years <= options.last_year, np.array([modern.landings.get(year, nan) for year in years])
    landings = np.where(early, np.interp(years, surveys, adjusted * cpue), recent)
    source = np.select(
        [early & np.isin(years, surveys), early, np.isfinite(recent)], ["survey", "interpolated", "modern"], "missing"
    )
    if overlap := [year for year in modern.landings if year <= options.last_year]:
        notices.append(
            Notice(
                f"The modern landings of {listed(overlap)} are not in the series: "
                f"the estimate runs to {options.last_year}."
            )
        )
    if "missing" in source:
        notices.append(
            Notice(f"There are no modern landings for {listed(years[source == 'missing'])}: the series is blank there.")
        )
    return Landings(surveys, days, share, kept, recall, adjusted, cpue, years, landings, source, tuple(notices))


def other_reference_years(options: Census, modern: ModernData) -> dict[tuple[int, int], float]:
    """The CPUE of each run of as many years, over that of the chosen years. Missing effort is taken as level."""
    level = ModernData(modern.landings, {}, modern.kept_effort or dict.fromkeys(modern.landings, 1.0))
    chosen, found = (min(options.cpue_years), max(options.cpue_years)), {}
    for first in sorted(modern.landings):
        span = (first, first + chosen[1] - chosen[0])
        if all(
            level.kept_effort.get(y, 0) > 0 and level.landings.get(y, nan) >= 0 for y in range(span[0], span[1] + 1)
        ):
            found[span] = mean_cpue(level, span)
    return {span: cpue / found[chosen] for span, cpue in found.items()} if found.get(chosen) else {}
