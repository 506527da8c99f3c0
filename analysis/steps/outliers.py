"""Trimming the upper tail of self-reported values."""

from typing import Literal

import numpy as np

from analysis.basics.choices import option
from analysis.basics.grouping import combine, group_quantiles
from analysis.basics.names import Names
from analysis.basics.wording import listed
from analysis.steps.base import Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips


def _ordinal(number: float) -> str:
    endings: dict[float, str] = {} if 11 <= number <= 13 else {1: "st", 2: "nd", 3: "rd"}
    return f"{number:g}{endings.get(number % 10, 'th')}"


class TrimUpper(Step):
    label = "Trim outliers"

    op: Literal["trim_upper"] = "trim_upper"
    column: str = option(..., "Column", "The catch, the anglers or another number.", "number_column")
    percentile: float = option(99.5, "Percentile", "Trips above it go. Ties with it, and blanks, stay.", gt=0, le=100)
    among: Literal["all", "positive"] = option(
        "all",
        "Taken over",
        "For a rare species, the percentile of all trips would cut off much of the catch.",
        labels={"all": "All trips", "positive": "Trips that caught the target"},
    )
    by: tuple[str, ...] = option((), "Separately by", "A cut-off for each region, say.", "columns")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        values = trips.numbers(self.column)
        group, count = combine((trips.factor(name).codes for name in self.by), len(trips))
        counted = np.where(trips.positive, values, np.nan) if self.among == "positive" else values
        cuts = group_quantiles(group, count, counted, [self.percentile])[:, 0]
        facts = {"cutoff": float(cuts[0])} if count == 1 and np.isfinite(cuts[0]) else {}
        return Outcome(trips.keep(~(values > cuts[group])), facts=facts)

    def describe(self, names: Names) -> str:
        among = "trips that caught the target" if self.among == "positive" else "all trips"
        by = f", within each {listed(map(names.of, self.by))}" if self.by else ""
        cut = f"the {_ordinal(self.percentile)} percentile of {among}"
        return f"Dropped trips with {names.of(self.column)} above {cut}{by}"
