"""New factors: levels grouped, and numbers binned."""

from itertools import pairwise
from typing import Literal

import numpy as np

from analysis.basics.choices import Level, option
from analysis.basics.grouping import Factor
from analysis.basics.names import Names
from analysis.basics.wording import counted, levels_of, listed, number
from analysis.errors import InputError, Notice
from analysis.steps.base import ColumnStep, Outcome
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips
from analysis.trips.variable import label_of, level_key

_WAYS_TO_CUT = ("breaks", "width", "quantiles", "widths")
_MOST_BINS = 1000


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

    def describe(self, names: Names) -> str:
        return f"Grouped the levels of {names.of(self.column)} into {names.of(self.name)}"


def unmapped(name: str, column: str, old: Factor, lacking: np.ndarray) -> tuple[Notice, ...]:
    """The warning that the new column `name` is blank on the levels of `column` that are `lacking`."""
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
    breaks: tuple[float, ...] = option((), "Cut points", "Where one bin ends and the next begins.", "numbers")
    width: float | None = option(None, "Or bin width", "Such as 10, for cuts at 10, 20, 30 and so on.", gt=0)
    quantiles: int | None = option(
        None, "Or number of bins, of equal counts", "This many bins, each with about as many trips.", ge=2, le=100
    )
    widths: int | None = option(
        None, "Or number of bins, equally wide", "The range of the values, in this many parts.", ge=2, le=100
    )
    on_cut: Literal["lower", "upper"] = option(
        "lower",
        "A value on a cut",
        "With a cut at 20, whether 20 goes with 19 or with 21.",
        labels={"lower": "Goes to the lower bin", "upper": "Goes to the upper bin"},
    )
    labels: tuple[str, ...] = option((), "Names", "From lowest to highest, such as: small, large.", "words")

    def changed(self, **changes: object) -> "Bin":
        # The ways to cut exclude each other, so choosing one clears the rest.
        if any(changes.get(way) for way in _WAYS_TO_CUT):
            changes = {**dict.fromkeys(_WAYS_TO_CUT), "breaks": (), **changes}
        return super().changed(**changes)

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        values = trips.numbers(self.column)
        cuts = self._cuts(values[np.isfinite(values)])
        if self.labels and not len(self.labels) == len(set(self.labels)) == len(cuts) + 1:
            raise InputError(f"“{self.name}” has {len(cuts) + 1} bins, so it needs that many different names, or none.")
        distinct, places = np.unique(cuts, return_index=True)
        labels = [self.labels[i] for i in [*places, len(cuts)]] if self.labels else self._interval_names(distinct)
        codes = np.searchsorted(distinct, values, side="left" if self.on_cut == "lower" else "right")
        new = Factor(np.where(np.isnan(values), -1, codes), tuple(labels))
        filled, notices = len(new.present()), []
        if filled <= len(cuts) and not self.width:
            notices.append(Notice(f"“{self.name}” has trips in only {filled} of the {len(cuts) + 1} bins asked for."))
        return Outcome(trips.with_column(self.name, new), tuple(notices), detail=distinct)

    def _cuts(self, values: np.ndarray) -> np.ndarray:
        if sum(bool(getattr(self, way)) for way in _WAYS_TO_CUT) != 1:
            raise InputError(f"Give “{self.name}” exactly one of: cut points, a bin width, or a number of bins.")
        if self.breaks:
            return np.sort(self.breaks)
        if not len(values):
            raise InputError(f"Column “{self.column}” is blank on every trip that is left, so it cannot be binned.")
        if self.quantiles:
            return np.quantile(values, np.arange(1, self.quantiles) / self.quantiles)
        if self.width:
            return self._multiples(self.width, values.min(), values.max())
        return np.linspace(values.min(), values.max(), (self.widths or 1) + 1)[1:-1]

    def _multiples(self, width: float, low: float, high: float) -> np.ndarray:
        """The multiples of the width that have values on both sides."""
        span = f"Column “{self.column}” runs from {number(low)} to {number(high)}"
        if (high - low) / width > _MOST_BINS:
            raise InputError(f"{span}, which is over {_MOST_BINS:,} bins of width {width:g}. Widen them, or filter it.")
        steps = np.arange(np.floor(low / width) - 1, np.ceil(high / width) + 2)
        cuts = np.array([float(f"{step * width:.14g}") for step in steps]) + 0.0  # 3 * 0.1 is not quite 0.3
        cuts = cuts[(low <= cuts) & (cuts < high)] if self.on_cut == "lower" else cuts[(low < cuts) & (cuts <= high)]
        if not len(cuts):
            raise InputError(f"{span}, which lies within one bin of width {width:g}. Choose a smaller width.")
        return cuts

    def _interval_names(self, cuts: np.ndarray) -> list[str]:
        for digits in (4, 8, 17):
            ends = [np.format_float_positional(cut, digits, fractional=False, trim="-") for cut in cuts]
            if len(set(ends)) == len(ends):
                break
        under, over = ("≤", ">") if self.on_cut == "lower" else ("<", "≥")
        return [f"{under} {ends[0]}", *(f"{low} to {high}" for low, high in pairwise(ends)), f"{over} {ends[-1]}"]

    def describe(self, names: Names) -> str:
        name, column = names.of(self.name), names.of(self.column)
        upper = ", a value on a cut going to the upper bin" if self.on_cut == "upper" else ""
        if self.breaks:
            return f"Made {name} by cutting {column} at {listed(map(label_of, self.breaks))}{upper}"
        if self.width:
            how = f"bins of width {self.width:g} {names.unit(self.column)}".strip()
        else:
            how = f"{self.quantiles} bins of equal counts" if self.quantiles else f"{self.widths} bins of equal width"
        return f"Made {name} from {column}, in {how}{upper}"
