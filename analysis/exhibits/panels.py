"""The kinds of panel that many figures share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.wording import number
from analysis.drawing import Bars, Boxes, Line, Mark, Panel, Points, Rule, Tiles
from analysis.drawing.charts import GREY, LOG_FLOOR
from analysis.exhibits.release.groups import Axis, Basis, Groups
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.trips.trips import Trips

BOXES = "Boxes span the quartiles, and whiskers the 5th to 95th percentiles."
_MOST_POINTS = 2000
_MOST_PANELS = 6
MOST_WITHHELD = 0.2  # of a histogram's trips: with more gone, the bars that are left would mislead


def bars(axis: Axis, heights: np.ndarray, label: str = "", series: int = 0) -> Bars:
    return Bars(axis.x, heights, label, series, width=axis.bar_width, behind=axis.basis)


def line(axis: Axis, values: np.ndarray, label: str = "", series: int = 0, markers: bool = True) -> Line:
    return Line(axis.x, values, label, series, markers, axis.basis)


def boxes(
    groups: Groups, values: np.ndarray, y_label: str, view: View, title: str = "", about_zero: bool = False
) -> Panel:
    """Of a value for each trip. NaN is passed over. `about_zero` is for residuals."""
    known = view.within(groups, np.isfinite(values), catches=False, sums=False)
    basis = known.basis.also(groups.basis)
    marks: list[Mark] = [Boxes(groups.x, known.quantiles(values), behind=basis)]
    if about_zero:
        marks.append(Rule(y=0))
    return groups.panel(marks, y_label, title, from_zero=not about_zero)


def with_means(panel: Panel, groups: Groups, values: np.ndarray) -> Panel:
    """A panel of boxes, with a point for the mean of each."""
    means = Points(groups.x, groups.mean(values), "Mean", 1, 14, getattr(panel.marks[0], "behind", None))
    return replace(panel, marks=[*panel.marks, means])


def positive_and_zero(groups: Groups) -> Panel:
    if groups.trips.positive.all():
        return groups.panel([bars(groups, groups.count())], "Trips")
    marks = [bars(groups, groups.count(), "Zero", GREY), bars(groups, groups.positives(), "Positive")]
    return groups.panel(marks, "Trips")


@dataclass(frozen=True, eq=False)
class Bins:
    factor: Factor
    edges: np.ndarray

    @property
    def middles(self) -> np.ndarray:
        return (self.edges[1:] + self.edges[:-1]) / 2

    @property
    def width(self) -> float:
        return float(self.edges[1] - self.edges[0])

    @property
    def whole(self) -> bool:
        return bool(self.edges[0] % 1 == 0.5)


def binned(values: np.ndarray, most: int = 30) -> Bins:
    """Whole numbers get whole bins."""
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0, 0)
    if (known == np.round(known)).all() or low == high:
        width = max(1, np.ceil((high - low + 1) / most))
        edges = low - 0.5 + width * np.arange((high - low) // width + 2)
    else:
        edges = np.linspace(low, high, most + 1)
    codes = np.where(np.isfinite(values), np.clip(np.searchsorted(edges, values, "right") - 1, 0, len(edges) - 2), -1)
    return Bins(Factor(codes, ("",) * (len(edges) - 1)), edges)


def with_tails_pooled(trips: Trips, values: np.ndarray, view: View) -> np.ndarray:
    """Values beyond what enough vessels reach are moved in, so that no axis ends at one vessel's record."""
    if not view.protects(trips):
        return values
    vessel, least = view.fleet(trips, catches=False).vessel, max(view.rule.least, 1)
    known, count = np.isfinite(values) & (vessel >= 0), vessel.max(initial=0) + 1
    lowest, highest = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(lowest, vessel[known], values[known])
    np.maximum.at(highest, vessel[known], values[known])
    if np.isfinite(lowest).sum() < least:
        return values
    return np.clip(values, *sorted((np.sort(lowest)[least - 1], np.sort(highest)[-least])))


def histogram(
    trips: Trips,
    values: np.ndarray,
    x_label: str,
    view: View,
    title: str = "",
    removed: np.ndarray | None = None,
    extra: Sequence[Mark] = (),
    log_y: bool = False,
) -> Panel:
    """With `removed`, those trips are stacked on the rest. A histogram that is much withheld has no bars at all."""
    parts = {"": np.ones(len(trips), bool)} if removed is None else {"Kept": ~removed, "Removed": removed}
    pooled = np.full(len(trips), np.nan)
    for rows in parts.values():
        pooled[rows] = with_tails_pooled(trips, np.where(rows, values, np.nan), view)[rows]
    for most in (30, 12, 6):  # wider bars hold more vessels
        bins = binned(pooled, most)
        whole = view.summaries(trips, bins.factor, catches=False)
        if whole.share_withheld <= MOST_WITHHELD:
            break
    moved = (np.abs(pooled - values) > bins.width / 2).sum() / max(np.isfinite(values).sum(), 1)
    misleading = Basis.for_all(max(whole.share_withheld, moved) > MOST_WITHHELD)
    marks: list[Mark] = []
    below = np.zeros(len(whole))
    for series, (label, rows) in enumerate(parts.items()):
        part = view.within(whole, rows, catches=False, sums=False)
        counts = np.where(part.count() > 0, part.count(), np.nan)
        base = np.maximum(below, LOG_FLOOR if log_y else 0)
        basis = part.basis.also(misleading)
        marks.append(Bars(bins.middles, below + counts - base, label, series, base, 0.92 * bins.width, behind=basis))
        below += np.nan_to_num(counts)
    if misleading.hidden:
        extra = ()
    return Panel([*marks, *extra], x_label, "Trips", title, whole_x=bins.whole, from_zero=True, log_y=log_y)


def scatter(
    trips: Trips, x: np.ndarray, y: np.ndarray, labels: tuple[str, str], view: View, zero: bool = True
) -> Panel:
    """Each trip, or their density if they are many or confidential, with the mean of y in twelve equal groups."""
    x = np.where(np.isfinite(y), x, np.nan)
    marks: list[Mark] = []
    if len(x) <= _MOST_POINTS and not view.protects(trips):
        marks.append(Points(x, y, size=7, behind=view.single(trips)))
    else:
        across, up = (binned(with_tails_pooled(trips, values, view)) for values in (x, y))
        shape = len(across.factor), len(up.factor)
        codes = np.where(across.factor.codes >= 0, across.factor.codes * shape[1] + up.factor.codes, -1)
        tiles = view.summaries(trips, Factor(codes, ("",) * (shape[0] * shape[1])), catches=False)
        counts = np.where(tiles.count() > 0, tiles.count(), np.nan)
        marks.append(Tiles(across.edges, up.edges, counts.reshape(shape), behind=tiles.basis))
    if zero:
        marks.append(Rule(y=0))
    cuts = np.unique(np.nanquantile(x, np.arange(1, 12) / 12))
    twelfths = Factor(np.where(np.isfinite(x), np.searchsorted(cuts, x), -1), ("",) * (len(cuts) + 1)).present()
    groups = view.summaries(trips, twelfths, catches=False)
    marks.append(Line(groups.mean(x), groups.mean(y), "Mean", 1, behind=groups.basis))
    return Panel(marks, *labels)


def has_bars(panel: Panel) -> bool:
    """Whether a histogram will be shown."""
    bases = [mark.behind for mark in panel.marks if isinstance(mark, Bars)]
    return any(isinstance(basis, Basis) and not basis.hidden.all() for basis in bases)


def with_one_x_axis(panels: Sequence[Panel]) -> list[Panel]:
    """Histograms that are to be compared."""
    drawn = [mark for panel in filter(has_bars, panels) for mark in panel.marks if isinstance(mark, Bars)]
    if len(panels) < 2 or not drawn:
        return list(panels)
    low = min(float(np.min(mark.x)) - mark.width for mark in drawn)
    high = max(float(np.max(mark.x)) + mark.width for mark in drawn)
    return [replace(panel, x_limits=(low, high)) for panel in panels]


@dataclass(frozen=True, eq=False)
class Facet:
    title: str
    rows: np.ndarray


def splits(trips: Trips, by: str | None) -> bool:
    """Whether figures get a panel for each level of `by`: it must be there, and have few."""
    return bool(by) and trips.has(by) and 1 < len(trips.factor(by or "").present()) <= _MOST_PANELS


def facets(trips: Trips, by: str | None, view: View) -> list[Facet]:
    if by is None or not splits(trips, by):
        return [Facet("", np.ones(len(trips), bool))]
    factor = view.factor(trips, by)
    return [Facet(f"{view.heading(by)}: {label}", factor.codes == code) for code, label in enumerate(factor.labels)]


def extremes(axis: Axis, values: np.ndarray, what: str) -> str:
    """For alt text: where the values that are shown are lowest and highest."""
    shown = axis.gaps(values)
    if np.isfinite(shown).sum() < 2:
        return ""
    low, high = int(np.nanargmin(shown)), int(np.nanargmax(shown))
    among = "Of the values shown, " + what[0].lower() + what[1:] if axis.hidden.any() else what
    return stated(
        f"{among} is lowest in {axis.labels[low]} ({number(shown[low])}) "
        f"and highest in {axis.labels[high]} ({number(shown[high])})."
    )
