"""The kinds of panel that many figures share. Each leaves out what rests on too few vessels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.basics.grouping import Factor, group_quantiles, ratio
from analysis.basics.wording import number
from analysis.drawing import Bars, Boxes, Line, Mark, Panel, Points, Rule, Tiles
from analysis.drawing.charts import GREY, LOG_FLOOR
from analysis.errors import InputError
from analysis.exhibits.entry import veiled
from analysis.exhibits.privacy import Privacy
from analysis.models.design import MOST_LEVELS
from analysis.trips.trips import Trips

BOXES = "Boxes span the quartiles, and whiskers the 5th to 95th percentiles."
_MOST_POINTS = 2000
_MOST_PANELS = 6


@dataclass(frozen=True, eq=False)
class Axis:
    """The levels of a column along x. Years keep their places on a number line."""

    name: str
    trips: Trips
    factor: Factor
    hidden: np.ndarray
    yearly: bool

    @classmethod
    def of(cls, trips: Trips, name: str, privacy: Privacy) -> "Axis":
        if trips.find(name) == trips.find(trips.roles.year):
            return cls.years(trips, privacy)
        factor = trips.factor(name).present()
        if len(factor) > MOST_LEVELS:
            raise InputError(f"“{name}” has {len(factor):,} levels, too many to show. Bin or group it first.")
        factor = privacy.levels(name, factor)
        return cls(name, trips, factor, privacy.hidden(trips, factor), False)

    @classmethod
    def years(cls, trips: Trips, privacy: Privacy) -> "Axis":
        return cls("Year", trips, trips.year, privacy.hidden_years(trips), True)

    @property
    def x(self) -> np.ndarray:
        return np.array(self.factor.labels, int) if self.yearly else np.arange(len(self.factor))

    def means(self, values: np.ndarray) -> np.ndarray:
        known = np.isfinite(values)
        return veiled(ratio(self.factor.totals(np.where(known, values, 0)), self.factor.totals(known)), self.hidden)

    def panel(self, marks: Sequence[Mark], y_label: str, **more: Any) -> Panel:
        return Panel(
            marks, self.name, y_label, x_levels=() if self.yearly else self.factor.labels, whole_x=self.yearly, **more
        )

    def boxes(
        self, values: np.ndarray, y_label: str, privacy: Privacy, zero: bool = False, mean: bool = False, **more: Any
    ) -> Panel:
        """NaN values are passed over."""
        codes = np.where(np.isfinite(values), self.factor.codes, -1)
        hidden = self.hidden | privacy.few(self.trips, codes, len(self.factor))
        quantiles = group_quantiles(codes, len(self.factor), values, (5, 25, 50, 75, 95))
        marks: list[Mark] = [Boxes(self.x, veiled(quantiles, hidden[:, None]))]
        marks += [Rule(y=0)] * zero + [Points(self.x, veiled(self.means(values), hidden), "Mean", 1, 14)] * mean
        return self.panel(marks, y_label, **more)

    def stacked(
        self, first: np.ndarray, labels: tuple[str, str], privacy: Privacy, y_label: str = "Trips", **more: Any
    ) -> Panel:
        """The trips for which `first` holds, under the rest."""
        hidden = self.hidden[:, None] | privacy.hidden_grid(
            self.trips, self.factor, Factor(first.astype(np.intp), labels)
        )
        lower, upper = veiled(self.factor.totals(first), hidden[:, 1]), veiled(self.factor.totals(~first), hidden[:, 0])
        marks = [Bars(self.x, lower, labels[0]), Bars(self.x, upper, labels[1], GREY, np.nan_to_num(lower))]
        return self.panel(marks, y_label, from_zero=True, **more)


def binned(values: np.ndarray, most: int = 30) -> tuple[Factor, np.ndarray]:
    """Bins and their edges. Whole numbers get whole bins."""
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0, 0)
    if (known == np.round(known)).all() or low == high:
        width = max(1, np.ceil((high - low + 1) / most))
        edges = low - 0.5 + width * np.arange((high - low) // width + 2)
    else:
        edges = np.linspace(low, high, most + 1)
    codes = np.where(np.isfinite(values), np.clip(np.searchsorted(edges, values, "right") - 1, 0, len(edges) - 2), -1)
    return Factor(codes, ("",) * (len(edges) - 1)), edges


def histogram(
    trips: Trips,
    values: np.ndarray,
    x_label: str,
    privacy: Privacy,
    removed: np.ndarray | None = None,
    extra: Sequence[Mark] = (),
    **more: Any,
) -> Panel:
    bins, edges = binned(values)
    middle, width = (edges[1:] + edges[:-1]) / 2, 0.92 * (edges[1] - edges[0])
    floor = LOG_FLOOR if more.get("log_y") else 0
    marks: list[Mark] = []
    below = np.zeros(len(bins))
    groups = [("", np.ones(len(trips), bool))] if removed is None else [("Kept", ~removed), ("Removed", removed)]
    for series, (label, rows) in enumerate(groups):
        counts = privacy.bar_heights(trips, Factor(np.where(rows, bins.codes, -1), bins.labels))
        counts[counts == 0] = np.nan
        base = np.maximum(below, floor)
        marks.append(Bars(middle, below + counts - base, label, series, base, width))
        below += np.nan_to_num(counts)
    return Panel([*marks, *extra], x_label, "Trips", from_zero=True, whole_x=edges[0] % 1 == 0.5, **more)


def scatter(
    trips: Trips,
    x: np.ndarray,
    y: np.ndarray,
    labels: tuple[str, str],
    privacy: Privacy,
    zero: bool = True,
    **more: Any,
) -> Panel:
    """Each trip, or their density if they are many or confidential, with the mean of y in twelve equal groups."""
    x = np.where(np.isfinite(y), x, np.nan)
    if len(x) <= _MOST_POINTS and not privacy.applies_to(trips):
        cloud: Mark = Points(x, y, size=7)
    else:
        (across, x_edges), (up, y_edges) = binned(x), binned(y, 30)
        cell = np.where(across.codes >= 0, across.codes * len(up) + up.codes, -1)
        counts = np.bincount(cell[cell >= 0], minlength=len(across) * len(up))
        counts = veiled(counts, privacy.few(trips, cell, len(counts)) | (counts == 0))
        cloud = Tiles(x_edges, y_edges, counts.reshape(len(across), len(up)))
    cuts = np.unique(np.nanquantile(x, np.arange(1, 12) / 12))
    groups = Factor(np.where(np.isfinite(x), np.searchsorted(cuts, x), -1), ("",) * (len(cuts) + 1)).present()
    axis = Axis("", trips, groups, privacy.few(trips, groups.codes, len(groups)), False)
    return Panel([cloud, *[Rule(y=0)] * zero, Line(axis.means(x), axis.means(y), "Mean", 1)], *labels, **more)


def facets(trips: Trips, by: str | None, privacy: Privacy) -> list[tuple[str, np.ndarray]]:
    """A title and the rows for each panel: one for each level of `by`, if it is there and has few."""
    if by and trips.has(by):
        factor = privacy.levels(by, trips.factor(by).present())
        if 1 < len(factor) <= _MOST_PANELS:
            return [(f"{by}: {label}", factor.codes == code) for code, label in enumerate(factor.labels)]
    return [("", np.ones(len(trips), bool))]


def extremes(x: Sequence[object] | np.ndarray, values: np.ndarray, what: str) -> str:
    """For alt text: where a series is lowest and highest."""
    if not np.isfinite(values).any():
        return ""
    low, high = int(np.nanargmin(values)), int(np.nanargmax(values))
    return f"{what} is lowest in {x[low]} ({number(values[low])}) and highest in {x[high]} ({number(values[high])})."
