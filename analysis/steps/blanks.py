"""Blanks that stand for a value, as when an empty net was written down as nothing."""

from datetime import date
from typing import Literal

import numpy as np

from analysis.basics.choices import Level, option
from analysis.basics.grouping import Factor
from analysis.basics.names import Names
from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.steps.base import Outcome, Step
from analysis.steps.expression.values import date_seconds
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips
from analysis.trips.variable import label_of, number_in


class FillBlanks(Step):
    label = "Fill blanks (a blank catch is a zero)"
    selects = False

    op: Literal["fill_blanks"] = "fill_blanks"
    columns: tuple[str, ...] = option(..., "Columns", "Every blank in these gets the value.", "columns")
    value: Level = option(0, "Value", "A number, or a level such as “unknown” for a column of text.", "level")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        if not self.columns:
            raise InputError("Tick the columns whose blanks are to be filled.")
        if not label_of(self.value):
            raise InputError("Give the value that the blanks stand for.")
        filled = np.zeros(len(trips), bool)
        for name in self.columns:
            monitor.check()
            blank = trips.blank(name)
            if blank.any():
                filled |= blank
                trips = trips.with_column(name, self._filled(trips, name, blank), trips.variable(name).calendar)
        return Outcome(trips, facts={"filled": int(filled.sum())}, detail=filled)

    def _filled(self, trips: Trips, name: str, blank: np.ndarray) -> np.ndarray | Factor:
        variable, label = trips.variable(name), label_of(self.value)
        if variable.kind == "date":
            if np.isnan(date_seconds(label)):
                raise InputError(f"Column “{name}” holds dates, so its blanks need a date such as 2016-06-19.")
            return np.where(blank, np.datetime64(int(date_seconds(label)), "s"), trips.moments(name))
        if variable.kind == "number" and not np.isnan(number_in(label)):
            return np.where(blank, number_in(label), trips.numbers(name))
        # Numbers may be codes, as of areas, to which a word can be added as one more level.
        factor, (same,) = trips.factor(name), variable.positions([label])
        if same:
            return Factor(np.where(blank, same[0], factor.codes), factor.labels)
        return Factor(np.where(blank, len(factor), factor.codes), (*factor.labels, label))

    def describe(self, names: Names) -> str:
        columns = listed(map(names.of, self.columns), word="or") or "no column"
        label = label_of(self.value)
        if number_in(label) == 0:
            return f"Counted a blank in {columns} as zero"
        is_word = np.isnan(number_in(label)) and not isinstance(self.value, date)
        return f"Filled blanks in {columns} with {f'“{label}”' if is_word else label}"
