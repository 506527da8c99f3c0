"""Survey days x the divisions' share of anglers x the share kept x the recall adjustment x CPUE."""

from dataclasses import dataclass
from math import nan

import numpy as np

from analysis.basics.wording import listed
from analysis.errors import InputError, Notice
from analysis.historical.modern import ModernData, Series, over
from analysis.historical.options import Census
from analysis.historical.survey import SurveyFigures
from analysis.historical.uncertainty import CensusError, census_error
from analysis.readers.table import folded


@dataclass(frozen=True, eq=False)
class Landings:
    """Each step of the method for the survey years, and then the series."""

    survey_years: np.ndarray
    us_days: np.ndarray  # NaN, as the next three, where adjusted days were given
    angler_share: np.ndarray
    retained_share: float
    recall_adjustment: float
    adjusted_days: np.ndarray
    cpue: float
    error: CensusError
    year: np.ndarray
    landings: np.ndarray
    cv: np.ndarray  # NaN where there is none
    source: np.ndarray  # survey, interpolated, modern, missing
    notices: tuple[Notice, ...]

    def columns(self) -> dict[str, np.ndarray]:
        """Those of landings.csv."""
        return {"year": self.year, "landings": self.landings, "source": self.source, "cv": self.cv}


@dataclass(frozen=True, eq=False)
class SurveyDays:
    """Angling days in each survey year, and what takes them from the whole US to the stock's area."""

    years: np.ndarray
    us_days: np.ndarray
    angler_share: np.ndarray  # the chosen divisions' share of US anglers


def _needed(series: Series, span: tuple[int, int], what: str, purpose: str, zero_allowed: bool = False) -> np.ndarray:
    """The reference years' values, every one of which must be there."""
    if not series:
        raise InputError(f"Type the {purpose}, or open a table of modern {what} from which to derive it.")
    values = over(series, span)
    lacking = ~(values >= 0 if zero_allowed else values > 0)
    if lacking.any():
        raise InputError(
            f"There is no modern {what} for {listed(min(span) + np.flatnonzero(lacking))}, which the {purpose} needs. "
            "Choose other reference years."
        )
    return values


def mean_cpue(modern: ModernData, span: tuple[int, int]) -> float:
    """The mean of yearly landings per angler trip in the stock's area."""
    landings = _needed(modern.landings, span, "landings", "mean CPUE", zero_allowed=True)
    return float(np.mean(landings / _needed(modern.kept_effort, span, "effort", "mean CPUE")))


def survey_days(options: Census, figures: SurveyFigures) -> SurveyDays:
    """Refuses a survey table with gaps in the rows that are needed."""
    if not options.divisions:
        raise InputError("Tick the census divisions that border the stock.")
    known = {folded(name): anglers for name, anglers in figures.anglers.items()}
    rows = {"US saltwater days": figures.saltwater_days, "US anglers": figures.us_anglers}
    for key, name in {folded(name): name for name in options.divisions}.items():
        rows[f"anglers of {name}"] = known.get(key, {})
    for what, series in rows.items():
        if lacking := [year for year in figures.years if not series.get(year, 0) > 0]:
            raise InputError(
                f"The survey table lacks the {what} for {listed(lacking)}. Enter them, in thousands, or check the name."
            )
    days, everyone, *divisions = ([series[year] for year in figures.years] for series in rows.values())
    share = np.sum(divisions, axis=0) / everyone
    if (share > 1.001).any():
        raise InputError("The chosen divisions have more anglers than the whole US. The survey table is in thousands.")
    return SurveyDays(np.array(figures.years), 1000.0 * np.array(days), share)


def _retained_share(modern: ModernData, span: tuple[int, int]) -> float:
    kept, whole = (_needed(series, span, "effort", "share kept") for series in (modern.kept_effort, modern.effort))
    return float(np.mean(kept / whole))


def _recall_adjustment(
    days: SurveyDays, kept: float, modern: ModernData, span: tuple[int, int]
) -> tuple[float, list[Notice]]:
    """Like is compared with like: the stock's area, in the survey nearest to the reference years."""
    nearest = np.abs(days.years - np.mean(span)).argmin()
    surveyed = days.us_days[nearest] * days.angler_share[nearest] * kept
    adjustment = float(_needed(modern.kept_effort, span, "effort", "recall adjustment").mean() / surveyed)
    if min(span) <= days.years[nearest] <= max(span):
        return adjustment, []
    text = (
        f"The recall adjustment compares the {days.years[nearest]} survey with effort in other years, "
        f"{min(span)} to {max(span)}."
    )
    return adjustment, [Notice(text)]


def historical_landings(options: Census, figures: SurveyFigures, modern: ModernData) -> Landings:
    """The census method up to the last year, and the modern landings after it."""
    notices = list(modern.notices)
    if options.adjusted_days:
        surveys = np.array(sorted(options.adjusted_days))
        adjusted = np.array([options.adjusted_days[year] for year in surveys])
        days, kept, recall = SurveyDays(surveys, nan * adjusted, nan * adjusted), nan, nan
    else:
        days = survey_days(options, figures)
        kept = options.retained_share or _retained_share(modern, options.effort_years)
        if options.recall_adjustment:
            recall = options.recall_adjustment
        else:
            recall, remarks = _recall_adjustment(days, kept, modern, options.effort_years)
            notices += remarks
        adjusted = days.us_days * days.angler_share * kept * recall
    cpue = mean_cpue(modern, options.cpue_years) if options.cpue is None else options.cpue
    if not days.years[0] <= options.last_year <= days.years[-1]:
        raise InputError(
            f"The last year must lie between the first and last surveys, {days.years[0]} and {days.years[-1]}: "
            "nothing is extrapolated."
        )
    span = (int(days.years[0]), max([options.last_year, *modern.landings]))
    years = np.arange(span[0], span[1] + 1)
    early, recent = years <= options.last_year, over(modern.landings, span)
    source = np.select(
        [early & np.isin(years, days.years), early, np.isfinite(recent)],
        ["survey", "interpolated", "modern"],
        "missing",
    )
    error = census_error(options, modern)
    recent_cv = over(modern.landings_cv, span)
    if options.modern_cv:
        recent_cv[np.isnan(recent_cv) & np.isfinite(recent)] = options.modern_cv
    return Landings(
        survey_years=days.years,
        us_days=days.us_days,
        angler_share=days.angler_share,
        retained_share=kept,
        recall_adjustment=recall,
        adjusted_days=adjusted,
        cpue=cpue,
        error=error,
        year=years,
        landings=np.where(early, np.interp(years, days.years, adjusted * cpue), recent),
        cv=np.where(early, error.cv, recent_cv),
        source=source,
        notices=(*notices, *_seams(options, modern, years[source == "missing"])),
    )


def _seams(options: Census, modern: ModernData, missing: np.ndarray) -> list[Notice]:
    """Where the estimate and the modern landings overlap, or leave a gap."""
    notices = []
    if overlap := [year for year in modern.landings if year <= options.last_year]:
        notices.append(
            Notice(
                f"The modern landings of {listed(overlap)} are not in the series: "
                f"the estimate runs to {options.last_year}."
            )
        )
    if len(missing):
        notices.append(Notice(f"There are no modern landings for {listed(missing)}: the series is blank there."))
    return notices


def other_reference_years(options: Census, modern: ModernData) -> dict[tuple[int, int], float]:
    """The CPUE of each run of as many years, over that of the chosen years. Missing effort is taken as level."""
    level = ModernData(modern.landings, {}, modern.kept_effort or dict.fromkeys(modern.landings, 1.0))
    start, end = sorted(options.cpue_years)
    found = {}
    for first in sorted(modern.landings):
        span = (first, first + end - start)
        if (over(level.kept_effort, span) > 0).all() and (over(level.landings, span) >= 0).all():
            found[span] = mean_cpue(level, span)
    chosen = found.get((start, end))
    return {span: cpue / chosen for span, cpue in found.items()} if chosen else {}
