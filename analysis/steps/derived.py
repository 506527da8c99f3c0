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
