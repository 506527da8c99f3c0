"""From a row for each set to a row for each trip."""

from typing import Literal

import numpy as np

from analysis.basics.choices import option
from analysis.basics.grouping import combine, first_rows
from analysis.basics.names import Names
from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.steps.base import Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips


class SumSets(Step):
    label = "Sum sets to trips"
    selects = False

    op: Literal["sum_sets"] = "sum_sets"
    trip: tuple[str, ...] = option(..., "Trip key", "The column or columns that identify a trip.", "columns")
    sum: tuple[str, ...] = option((), "Sum", "Catches, and effort recorded for each set.", "number_columns")
    mean: tuple[str, ...] = option((), "Average", "Such as the length of the net.", "number_columns")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        if not self.trip:
            raise InputError("Tick the columns that identify a trip.")
        for name in self.trip:
            if (blank := trips.blank(name)).any():
                raise InputError(
                    f"Column “{name}” is blank in {trips.first(blank)}. Drop such sets first, or correct the file."
                )
        trip, count = combine((trips.factor(name).codes for name in self.trip), len(trips))
        first = first_rows(trip, count)
        merged = {trips.variable(name).name: name in self.mean for name in (*self.sum, *self.mean)}
        result = trips.keep(first)
        for name, averaged in merged.items():
            values = trips.numbers(name)
            total = np.bincount(trip, values) / (np.bincount(trip) if averaged else 1)  # blank if any set is
            total[trip[values < 0]] = values[values < 0]  # a code such as -999 must not vanish into a sum
            result = result.with_column(name, total)
        for name, variable in trips.variables.items():
            codes = variable.values.factorize()[0][trips.rows]
            differs = codes != codes[first][trip]
            if name not in merged and differs.any():
                result = result.doubting(
                    name,
                    f"Column “{name}” differs between the sets of one trip ({trips.first(differs)}). In "
                    f"“{self.label}”, sum it, average it, or add it to the trip key.",
                )
        return Outcome(result)

    def describe(self, names: Names) -> str:
        parts = [f"Combined the rows that had the same {listed(map(names.of, self.trip)) or 'key'} into one"]
        if self.sum:
            parts.append(f"summing {listed(map(names.of, self.sum))}")
        if self.mean:
            parts.append(f"{'and ' if self.sum else ''}averaging {listed(map(names.of, self.mean))}")
        return ", ".join(parts)
