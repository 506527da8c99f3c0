"""How surely a column gives the year of the fishing."""

from datetime import date

import numpy as np

from analysis.readers.dates import end_in_years, spelled_date
from analysis.trips import contents
from analysis.trips.calendars import CALENDARS
from analysis.trips.headings import heading_of
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile
from analysis.trips.worded import YEAR_WITHIN, year_within

_MOST_READ = 200  # labels
_SPREADSHEET_DAYS = (27_395, 54_789)  # 1975 to 2050


def year_rank(column: Profile) -> float:
    """0 for not at all, up to 10. A column of years comes before a date, and that before a label with a year in it."""
    heading = heading_of(column.name)
    rank = _of_dates(column) if column.kind == "date" else _of_others(column)
    of_another_thing = heading.says("other_year") or heading.says("vessel")
    return min(rank, 1) if of_another_thing else rank


def holds_unread_dates(column: Profile) -> bool:
    """Whether it holds dates that were read as something else: 20190131, 43496, or text with many other cells."""
    if _counts_spreadsheet_days(column):
        return True
    if column.kind == "number":
        return column.whole and column.within(19_000_101, 21_001_231) and _are_months(column.sample // 100 % 100)
    labels = _labels(column)
    return bool(labels) and sum(spelled_date(label) is not None for label in labels) > 0.7 * len(labels)


def holds_worded_dates(column: Profile) -> bool:
    """Such as “3-5 June 2024”, under a heading that means a date. Labels of months or quarters are read as periods."""
    if not heading_of(column.name).says("date") or contents.holds_years(column):
        return False
    labels = _labels(column)
    if column.whole and column.within(1_011_900, 31_122_100):
        labels = [f"{number:.0f}" for number in np.unique(column.sample[np.isfinite(column.sample)])]
    if not labels or _read_as_periods(labels) > len(labels) / 2:
        return False
    return bool(np.isfinite([year_within(label) for label in labels]).mean() > 0.9)


def _counts_spreadsheet_days(column: Profile) -> bool:
    """Dates that lost their format on the way out of a spreadsheet. SAS counts from 1960, so its are smaller."""
    named = heading_of(column.name).says("date")
    return named and column.within(*_SPREADSHEET_DAYS) and not end_in_years(column.sample)


def _of_dates(column: Profile) -> float:
    heading = heading_of(column.name)
    if (
        not isinstance(column.high, date) or 1899 <= column.high.year <= 1904
    ):  # a spreadsheet's day for a time without one
        return 0
    rank = 3 + heading.says("date") / 2 + heading.says("start", "trip", "fishing") - heading.says("end") / 2
    return rank + 2 * heading.says_only("date", "year")


def _of_others(column: Profile) -> float:
    heading = heading_of(column.name)
    if heading.says("day_of_year", "day") and not heading.says("year"):
        return 0
    if contents.holds_years(column):
        if heading.says("year"):
            return (10 if heading.says_only("year") else 9) - (column.distinct == 1) / 2
        if any(c.isalpha() for level in column.levels[:1] for c in level):
            return 3.2  # “Cruise 2019”
        if heading.says("campaign"):
            return 8.5
        if column.kind == "text" and heading.says("month"):
            return 2.8  # 2025-07 is then a month, and not a fishing year
        return 6 if own_look(column) == "year" or heading.says_only("date") else 0
    if heading.says_only("year") and column.distinct < 200 and not heading.has("an", "ar"):
        return 7 if contents.is_label(column) else 2.5  # 1, 2, 3, or labels
    timely = heading.says("year", "campaign", "date", "time", "month", "season")
    if _counts_spreadsheet_days(column):
        return 2.5
    if holds_unread_dates(column):
        return 2.9 if timely else 2
    if holds_worded_dates(column):
        return 2.85
    if _holds_periods(column):
        return 2.8 if timely else 2 * (column.kind == "text")
    if heading.says("year") and contents.is_label(column) and 1 < column.distinct < 100:
        return 2.5 if heading.says_only("year", "fishing", "campaign", "id", "count", "other", "catch", "trip") else 0
    return 0


def _holds_periods(column: Profile) -> bool:
    """Such as 2019-Q3, “Spring 2019”, 201907 and 2019.125."""
    if column.kind == "number":
        return column.within(1900, 2100) or (column.within(190_001, 210_012) and _are_months(column.sample % 100))
    labels = _labels(column)
    if not labels or column.distinct > max(column.filled / 3, 60):
        return False
    with_a_year = sum(bool(YEAR_WITHIN.search(label)) for label in labels)
    return max(_read_as_periods(labels), with_a_year) > 0.9 * len(labels)


def _read_as_periods(labels: list[str]) -> int:
    """How many of them the best calendar reads."""
    return max(sum(calendar.number(label) is not None for label in labels) for calendar in CALENDARS)


def _labels(column: Profile) -> list[str]:
    if column.kind != "text" or column.values is None:
        return []
    labels = column.values.cat.categories
    return [str(label) for label in labels[:: len(labels) // _MOST_READ + 1]]


def _are_months(numbers: np.ndarray) -> bool:
    known = numbers[np.isfinite(numbers)]
    return bool(((known >= 1) & (known <= 12)).all())
