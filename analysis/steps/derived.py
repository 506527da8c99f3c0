"""New numbers and dates from other columns."""

from typing import Literal

import numpy as np
import pandas as pd

from analysis.basics.choices import option
from analysis.basics.grouping import combine
from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice
from analysis.steps import expression
from analysis.steps.base import ColumnStep, Outcome
from analysis.steps.levels import unmapped
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips


class Formula(ColumnStep):
    label = "Formula"

    op: Literal["formula"] = "formula"
    expression: str = option(
        ...,
        "Formula",
        "Columns, numbers, + - * / ^, log, exp and sqrt. Put a name with spaces in `backticks`.",
        "formula",
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        program = expression.parse(self.expression)
        inputs = {name: trips.numbers(name) for name in expression.columns(program)}
        values = np.broadcast_to(expression.evaluate(program, inputs), len(trips))
        undefined = ~np.isfinite(values)
        for column in inputs.values():
            undefined &= ~np.isnan(column)
        notices = tuple(
            Notice(
                f"“{self.name}” is blank on {counted(undefined.sum(), 'trip')} where its formula has "
                "no value, such as a "
                f"division by zero or the log of zero, first in {trips.locate(row)}."
            )
            for row in np.flatnonzero(undefined)[:1]
        )
        return Outcome(trips.with_column(self.name, np.where(np.isfinite(values), values, np.nan)), notices)

    @property
    def uses(self) -> tuple[str, ...]:
        try:
            return expression.columns(expression.parse(self.expression))
        except InputError:
            return ()

    def sentence(self) -> str:
        return f"Computed {self.name} as {self.expression}"


class EffortHours(ColumnStep):
    label = "Effort from hours by trip type"

    op: Literal["effort_hours"] = "effort_hours"
    column: str = option(..., "Trip type", "The column that tells how long a trip was.", "column")
    hours: dict[str, float] = option(..., "Hours fished", "The hours assumed for each trip type.", "level_numbers")
    anglers: str | None = option(None, "Times anglers", "Hours times this column gives angler-hours.", "number_column")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        kind = trips.factor(self.column)
        hours = np.full(len(kind), np.nan)
        for places, value in zip(trips.variable(self.column).positions(self.hours), self.hours.values(), strict=True):
            hours[places] = value
        effort = kind.per_row(hours, np.nan) * (trips.numbers(self.anglers) if self.anglers else 1)
        return Outcome(trips.with_column(self.name, effort), unmapped(self.name, self.column, kind, np.isnan(hours)))

    def sentence(self) -> str:
        hours = listed(f"{value:g} for {level}" for level, value in self.hours.items())
        return f"Computed {self.name} as hours by {self.column} ({hours})" + (
            f" times {self.anglers}" if self.anglers else ""
        )


class GroupStat(ColumnStep):
    label = "Summary by group (a vessel's largest party)"

    op: Literal["group_stat"] = "group_stat"
    column: str = option(..., "Of column", "The number to summarize. Blanks are passed over.", "number_column")
    by: tuple[str, ...] = option(..., "Within each", "Such as the vessel.", "columns")
    stat: Literal["max", "mean", "sum", "count"] = option(
        "max",
        "Summary",
        "Every trip gets the value of its group.",
        labels={"max": "Largest", "mean": "Mean", "sum": "Sum", "count": "Count"},
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        group, _ = combine((trips.factor(name).codes for name in self.by), len(trips))
        values = np.where(trips.blank(self.column), np.nan, 1.0) if self.stat == "count" else trips.numbers(self.column)
        grouped = pd.Series(values).groupby(group)
        summary = grouped.sum(min_count=1) if self.stat == "sum" else grouped.agg(self.stat)
        result = summary.to_numpy(float)[group]
        for name in self.by:
            result[trips.blank(name)] = np.nan  # trips with no vessel are not one vessel
        return Outcome(trips.with_column(self.name, result))

    def sentence(self) -> str:
        stat = "largest value" if self.stat == "max" else self.stat
        return f"Computed {self.name} as the {stat} of {self.column} for each {listed(self.by) or 'table'}"


class DatePart(ColumnStep):
    label = "Part of a date (year, month)"

    op: Literal["date_part"] = "date_part"
    column: str = option(..., "Date", "A column of dates.", "date_column")
    part: Literal["year", "month", "quarter", "day_of_year"] = option(..., "Part", "The part to take.")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        part = getattr(pd.DatetimeIndex(trips.dates(self.column)), self.part)
        return Outcome(trips.with_column(self.name, part.to_numpy(float)))

    def sentence(self) -> str:
        return f"Took {self.name} as the {self.part.replace('_', ' ')} of {self.column}"


class MakeDate(ColumnStep):
    label = "Date from year, month and day"

    op: Literal["make_date"] = "make_date"
    year: str = option(..., "Year", "With four digits.", "column")
    month: str = option(..., "Month", "From 1 to 12.", "column")
    day: str | None = option(None, "Day", "Without it, the 15th.", "column")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        day = trips.numbers(self.day) if self.day else np.full(len(trips), 15.0)
        parts = np.array([trips.numbers(self.year), trips.numbers(self.month), day])
        sound = ((parts == np.round(parts)) & (parts >= [[1000], [1], [1]]) & (parts <= [[9999], [12], [31]])).all(
            axis=0
        )
        years, months, days = np.where(sound, parts, 1).astype(int)
        month = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
        dates = month.astype("datetime64[D]") + (days - 1).astype("timedelta64[D]")
        sound &= dates.astype("datetime64[M]") == month
        impossible = ~sound & np.isfinite(parts).all(axis=0)
        notices = tuple(
            Notice(
                f"“{self.name}” is blank on {counted(impossible.sum(), 'trip')} with no such day, first "
                f"{trips.locate(row)}."
            )
            for row in np.flatnonzero(impossible)[:1]
        )
        dates[~sound] = np.datetime64("NaT", "D")
        return Outcome(trips.with_column(self.name, dates.astype("datetime64[s]")), notices)

    def sentence(self) -> str:
        return f"Made {self.name} from {listed(self.uses)}"
