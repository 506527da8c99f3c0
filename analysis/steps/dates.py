"""Parts of a date, and a date from its parts."""

from typing import Literal

import numpy as np
import pandas as pd

from analysis.basics.choices import option
from analysis.basics.grouping import Factor
from analysis.basics.names import Names
from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice
from analysis.steps.base import ColumnStep, Outcome
from analysis.system.progress import Monitor
from analysis.trips.calendars import MONTHS, Calendar, FishingYears, Months, Quarters, Weeks, month_number, moonlight
from analysis.trips.trips import Trips

Part = Literal[
    "year", "fishing_year", "year_quarter", "year_month", "week",
    "quarter", "month", "week_of_year", "day_of_year", "day_of_week", "hour", "moon",
]  # fmt: skip
PART_LABELS = {
    "year": "Year (2020)",
    "fishing_year": "Fishing year (2019/20)",
    "year_quarter": "Year and quarter (2020-Q3)",
    "year_month": "Year and month (2020-07)",
    "week": "Year and week (2020-W28)",
    "quarter": "Quarter (1 to 4)",
    "month": "Month (1 to 12)",
    "week_of_year": "Week of the year (1 to 53)",
    "day_of_year": "Day of the year (1 to 366)",
    "day_of_week": "Day of the week (Monday is 1)",
    "hour": "Time of day (0 to 24)",
    "moon": "Moonlight (0 is new, 1 is full)",
}


class DatePart(ColumnStep):
    label = "Part of a date (quarter, fishing year, hour, moon)"

    op: Literal["date_part"] = "date_part"
    column: str = option(..., "Date", "A column of dates.", "date_column")
    part: Part = option(
        ...,
        "Part",
        "The first five can be the time step of an index. The rest are for factors and curves.",
        labels=PART_LABELS,
    )
    start_month: int = option(
        1, "First month", "Of the fishing year: 10 for 1 October.", when={"part": ("fishing_year",)}, ge=1, le=12
    )
    start_day: int = option(1, "First day", "Of that month.", when={"part": ("fishing_year",)}, ge=1, le=31)

    @property
    def calendar(self) -> Calendar | None:
        """For the parts whose values are labels."""
        if self.part == "fishing_year" and (self.start_month, self.start_day) != (1, 1):
            return FishingYears(self.start_month, self.start_day)
        return {"year_quarter": Quarters(), "year_month": Months(), "week": Weeks()}.get(self.part)

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        days = trips.dates(self.column)
        if self.calendar:
            return Outcome(trips.with_column(self.name, _periods_of(days, self.calendar), self.calendar))
        if self.part == "hour":
            return Outcome(trips.with_column(self.name, self._hours(trips)))
        if self.part == "moon":
            return Outcome(trips.with_column(self.name, moonlight(trips.moments(self.column))))
        dates = pd.DatetimeIndex(days)
        if self.part == "week_of_year":
            values = dates.isocalendar().week.to_numpy(float, na_value=np.nan)
        elif self.part == "day_of_week":
            values = dates.day_of_week.to_numpy(float) + 1
        else:
            values = getattr(dates, "year" if self.part == "fishing_year" else self.part).to_numpy(float)
        return Outcome(trips.with_column(self.name, values))

    def _hours(self, trips: Trips) -> np.ndarray:
        hours = (trips.moments(self.column) - trips.dates(self.column)) / np.timedelta64(1, "h")
        if not (hours > 0).any():
            raise InputError(f"Column “{self.column}” holds days, with no time of day. Choose another column.")
        return hours

    def describe(self, names: Names) -> str:
        part = PART_LABELS[self.part].split(" (")[0].lower()
        start = f", starting on {self.start_day} {MONTHS[self.start_month - 1]}" if self.part == "fishing_year" else ""
        return f"Took {names.of(self.name)} as the {part} of {names.of(self.column)}{start}"


def _periods_of(days: np.ndarray, calendar: Calendar) -> Factor:
    known = ~np.isnat(days)
    codes = np.full(len(days), -1)
    codes[known], numbers = pd.factorize(calendar.numbers_of(days[known]), sort=True)
    return Factor(codes, tuple(map(calendar.label, numbers.tolist())))


def _month_numbers(trips: Trips, name: str) -> np.ndarray:
    months = trips.factor(name).present()
    numbers = [month_number(label) for label in months.labels]
    return trips.numbers(name) if None in numbers else months.per_row(np.array(numbers, float), np.nan)


class MakeDate(ColumnStep):
    label = "Date from year, month and day"

    op: Literal["make_date"] = "make_date"
    year: str = option(..., "Year", "With four digits.", "column")
    month: str = option(..., "Month", "From 1 to 12, or its name.", "column")
    day: str | None = option(None, "Day", "Without it, the 15th.", "column")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        day = trips.numbers(self.day) if self.day else np.full(len(trips), 15.0)
        parts = np.array([trips.numbers(self.year), _month_numbers(trips, self.month), day])
        sound = ((parts == np.round(parts)) & (parts >= [[1000], [1], [1]]) & (parts <= [[9999], [12], [31]])).all(
            axis=0
        )
        years, months, days = np.where(sound, parts, 1).astype(int)
        month = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
        dates = month.astype("datetime64[D]") + (days - 1).astype("timedelta64[D]")
        sound &= dates.astype("datetime64[M]") == month
        impossible = ~sound & np.isfinite(parts).all(axis=0)
        notices = []
        if impossible.any():
            count = counted(impossible.sum(), "trip")
            notices.append(
                Notice(f"“{self.name}” is blank on {count} with no such day, first {trips.first(impossible)}.")
            )
        dates[~sound] = np.datetime64("NaT", "D")
        return Outcome(trips.with_column(self.name, dates.astype("datetime64[s]")), tuple(notices))

    def describe(self, names: Names) -> str:
        return f"Made {names.of(self.name)} from {listed(map(names.of, self.uses))}"
