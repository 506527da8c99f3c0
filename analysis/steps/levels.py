"""New factors: levels grouped, and numbers binned."""

from itertools import pairwise
from typing import Literal

import numpy as np

from analysis.basics.choices import Level, option
from analysis.basics.grouping import Factor
from analysis.basics.wording import counted, levels_of, listed
from analysis.errors import InputError, Notice
from analysis.steps.base import ColumnStep, Outcome
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips
from analysis.trips.variable import label_of, level_key


class MapValues(ColumnStep):
    label = "Group levels (months to seasons, inlets to regions)"

    op: Literal["map_values"] = "map_values"
    column: str = option(..., "From column", "The column whose levels are grouped.", "column")
    map: dict[str, Level] = option(..., "Groups", "Select levels, then put them in a group.", "groups")
    others: Literal["blank", "keep"] = option(
        "blank",
        "Other levels",
        "What becomes of a level that is in no group.",
        labels={"blank": "Become blank", "keep": "Stay as they are"},
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        old = trips.factor(self.column)
        renamed: list[str] = list(old.labels) if self.others == "keep" else [""] * len(old)
        for places, group in zip(trips.variable(self.column).positions(self.map), self.map.values(), strict=True):
            for place in places:
                renamed[place] = label_of(group)
        groups: dict[str, tuple[int, str]] = {}
        codes = np.array([groups.setdefault(level_key(g), (len(groups), g))[0] if g else -1 for g in renamed], np.intp)
        new = Factor(old.per_row(codes, -1), tuple(label for _, label in groups.values()))
        return Outcome(trips.with_column(self.name, new), unmapped(self.name, self.column, old, codes < 0))

    def sentence(self) -> str:
        return f"Grouped the levels of {self.column} into {self.name}"


def unmapped(name: str, column: str, old: Factor, lacking: np.ndarray) -> tuple[Notice, ...]:
    trips = old.totals() * lacking
    text = (
        f"“{name}” is blank on {counted(trips.sum(), 'trip')}: "
        f"it has no value for {levels_of(column, old.named(trips > 0))}."
    )
    return (Notice(text),) if trips.any() else ()


class Bin(ColumnStep):
    label = "Bin a number (depth, party size)"

    op: Literal["bin"] = "bin"
    column: str = option(..., "From column", "The number to bin.", "number_column")
    breaks: tuple[float, ...] = option((), "Cut points", "A value on a cut goes to the lower bin.", "numbers")
    quantiles: int | None = option(None, "Or equal counts", "This many bins of about as many trips.", ge=2, le=100)
    widths: int | None = option(None, "Or equal widths", "This many equally wide bins.", ge=2, le=100)
    labels: tuple[str, ...] = option((), "Names", "From lowest to highest, such as: small, large.", "words")

    def changed(self, **changes: object) -> "Bin":
        # The three ways exclude each other, so choosing one clears the rest.
        if any(changes.get(way) for way in ("breaks", "quantiles", "widths")):
            changes = {"breaks": (), "quantiles": None, "widths": None, **changes}
        return super().changed(**changes)

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        values = trips.numbers(self.column)
        cuts = self._cuts(values[np.isfinite(values)])
        if self.labels and not len(self.labels) == len(set(self.labels)) == len(cuts) + 1:
            raise InputError(f"“{self.name}” has {len(cuts) + 1} bins, so it needs that many different names, or none.")
        distinct, places = np.unique(cuts, return_index=True)
        labels = [self.labels[i] for i in [*places, len(cuts)]] if self.labels else _interval_names(distinct)
        new = Factor(np.where(np.isnan(values), -1, np.searchsorted(distinct, values, side="left")), tuple(labels))
        filled = len(new.present())
        text = f"“{self.name}” has trips in only {filled} of the {len(cuts) + 1} bins asked for."
        notices = (Notice(text),) if filled <= len(cuts) else ()
        return Outcome(trips.with_column(self.name, new), notices, detail=distinct)

    def _cuts(self, values: np.ndarray) -> np.ndarray:
        if sum(map(bool, (self.breaks, self.quantiles, self.widths))) != 1:
            raise InputError(f"Give “{self.name}” exactly one of: cut points (breaks), quantiles or widths.")
        if self.breaks:
            return np.sort(self.breaks)
        if not len(values):
            raise InputError(f"Column “{self.column}” is blank on every trip that is left, so it cannot be binned.")
        if self.quantiles:
            return np.quantile(values, np.arange(1, self.quantiles) / self.quantiles)
        return np.linspace(values.min(), values.max(), (self.widths or 1) + 1)[1:-1]

    def sentence(self) -> str:
        if self.breaks:
            return f"Made {self.name} by cutting {self.column} at {listed(map(label_of, self.breaks))}"
        how = f"{self.quantiles} bins of equal counts" if self.quantiles else f"{self.widths} bins of equal width"
        return f"Made {self.name} from {self.column}, in {how}"


def _interval_names(cuts: np.ndarray) -> list[str]:
    for digits in (4, 8, 17):
        ends = [np.format_float_positional(cut, digits, fractional=False, trim="-") for cut in cuts]
        if len(set(ends)) == len(ends):
            break
    return [f"≤ {ends[0]}", *(f"{low} to {high}" for low, high in pairwise(ends)), f"> {ends[-1]}"]
