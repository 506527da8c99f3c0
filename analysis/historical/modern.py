"""The modern tables of landings and effort, summed by year."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan

import numpy as np

from analysis.basics.grouping import ratio
from analysis.basics.wording import listed
from analysis.errors import InputError, Notice, Remedy
from analysis.historical.options import EffortRoles, LandingsRoles
from analysis.trips.trips import Trips

Series = Mapping[int, float]


@dataclass(frozen=True)
class ModernData:
    """Totals by year; empty where there is no table."""

    landings: Series
    effort: Series  # over the whole of the divisions
    kept_effort: Series  # in the stock's area
    notices: tuple[Notice, ...] = ()
    landings_cv: Series = field(default_factory=dict)


def modern_data(landings: Trips | None, caught: LandingsRoles, effort: Trips | None, fished: EffortRoles) -> ModernData:
    """Either table may be absent."""
    notices: list[Notice] = []
    totals: Series = {}
    cvs: Series = {}
    if landings is not None:
        totals, notices = yearly_totals(landings, caught.landings)
        cvs = _landings_cv(landings, caught) if caught.cv else {}
    if effort is None:
        return ModernData(totals, {}, {}, tuple(notices), cvs)
    trips = kept = _amounts(effort, fished.effort)
    if fished.removed:
        outside, absent = effort.among(fished.area or "", fished.removed)
        if absent:
            raise InputError(
                f"No row of {effort.source} has the area {listed(absent, word='or')}. "
                "Check the areas outside the stock."
            )
        kept = np.where(outside, 0, trips)
    notices += _blanks(effort, fished.effort)
    return ModernData(totals, _by_year(effort, trips), _by_year(effort, kept), tuple(notices), cvs)


def yearly_totals(rows: Trips, column: str) -> tuple[dict[int, float], list[Notice]]:
    """A column's sum in each year that has rows, and what blanks did to it."""
    return _by_year(rows, _amounts(rows, column)), _blanks(rows, column)


def _amounts(rows: Trips, column: str) -> np.ndarray:
    values = rows.numbers(column)
    if (values < 0).any():
        place = rows.locate(int((values < 0).argmax()))
        raise InputError(f"Column “{column}” is negative in {place}. Correct the file, or filter that row out.")
    return values


def _by_year(rows: Trips, values: np.ndarray) -> dict[int, float]:
    """A year with a blank among its rows has no total: the sum of the rest would pass for one."""
    if not rows.periods.whole_numbers:
        raise InputError(
            f"Calendar years are needed here, but column “{rows.roles.year}” of {rows.source} has "
            f"“{rows.periods.labels[0]}”. Choose a column of years or of dates."
        )
    present = rows.year.totals() > 0
    return dict(zip(rows.periods.years[present].tolist(), rows.year.totals(values)[present].tolist(), strict=True))


def _landings_cv(rows: Trips, roles: LandingsRoles) -> dict[int, float]:
    """The rows of a year are independent estimates, so their variances add."""
    assert roles.cv
    landings, cvs = rows.numbers(roles.landings), _amounts(rows, roles.cv)
    if roles.cv_unit == "percent":
        cvs = cvs / 100
    elif (cvs > 3).sum() > np.isfinite(cvs).sum() / 2:
        raise InputError(
            f"Most values of “{roles.cv}” are over 3, which is too large for a CV. They look like percentages (PSE).",
            Remedy("Read them as percentages", "set", ("modern.columns.cv_unit", '"percent"')),
        )
    variances = _by_year(rows, np.where(landings == 0, 0, landings * cvs) ** 2)
    totals = _by_year(rows, landings)
    cv = ratio(np.sqrt(list(variances.values())), np.array(list(totals.values())))
    return dict(zip(totals, cv.tolist(), strict=True))


def _blanks(rows: Trips, column: str) -> list[Notice]:
    year, notices = rows.year, []
    if undated := (year.codes < 0).sum():
        notices.append(Notice(f"The year is blank on {undated:,} rows of {rows.source}, which were left out."))
    if incomplete := year.named(np.isnan(year.totals(rows.numbers(column)))):
        notices.append(
            Notice(
                f"“{column}” of {rows.source} has blanks in {listed(incomplete)}, so those years have "
                "no total. To sum the rest, add a filter that drops blanks."
            )
        )
    return notices


def over(series: Series, span: tuple[int, int]) -> np.ndarray:
    """The value of each year from the first to the last; NaN where there is none."""
    return np.array([series.get(year, nan) for year in range(min(span), max(span) + 1)])
