"""New numbers from other columns."""

from typing import Literal

import numpy as np
import pandas as pd

from analysis.basics.choices import option
from analysis.basics.grouping import combine
from analysis.basics.names import Names, capital
from analysis.basics.wording import listed
from analysis.steps.base import ColumnStep, Outcome
from analysis.steps.levels import unmapped
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips

_STATS = {
    "max": "largest value",
    "min": "smallest value",
    "mean": "mean",
    "median": "median",
    "sum": "sum",
    "count": "count",
    "distinct": "number of different values",
}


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

    def describe(self, names: Names) -> str:
        hours = listed(f"{value:g} for “{level}”" for level, value in self.hours.items())
        times = f"{names.of(self.anglers)} times " if self.anglers else ""
        return f"Computed {names.of(self.name)} as {times}the hours of the {names.of(self.column)} ({hours})"


class GroupStat(ColumnStep):
    label = "Summary by group (a vessel's largest party)"

    op: Literal["group_stat"] = "group_stat"
    column: str = option(..., "Of column", "The column to summarize. Blanks are passed over.", "column")
    by: tuple[str, ...] = option(..., "Within each", "Such as the vessel.", "columns")
    stat: Literal["max", "min", "mean", "median", "sum", "count", "distinct"] = option(
        "max",
        "Summary",
        "Every trip gets the value of its group.",
        labels={stat: capital(words) for stat, words in _STATS.items()},
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        group, _ = combine((trips.factor(name).codes for name in self.by), len(trips))
        dated = self.stat in ("min", "max") and trips.variable(self.column).kind == "date"
        if self.stat in ("count", "distinct"):
            values = np.where(trips.blank(self.column), np.nan, trips.factor(self.column).codes)
        elif dated:
            values = trips.moments(self.column)
        else:
            values = trips.numbers(self.column)
        grouped = pd.Series(values).groupby(group)
        if self.stat == "sum":
            summary = grouped.sum(min_count=1)  # blank, and not zero, if every value is
        else:
            summary = grouped.agg("nunique" if self.stat == "distinct" else self.stat)
        result = summary.to_numpy("datetime64[s]" if dated else float)[group]
        for name in self.by:
            result[trips.blank(name)] = "NaT" if dated else np.nan  # trips with no vessel are not one vessel
        return Outcome(trips.with_column(self.name, result))

    def describe(self, names: Names) -> str:
        within = f"for each {listed(map(names.of, self.by))}" if self.by else "over all trips"
        return f"Computed {names.of(self.name)} as the {_STATS[self.stat]} of {names.of(self.column)} {within}"
