"""What lies under the pointer in a chart. It works from the chart's numbers, and needs nothing drawn."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.drawing.behind import Behind
from analysis.drawing.charts import (
    Band,
    Bars,
    Boxes,
    ErrorBars,
    Hit,
    Layer,
    Line,
    Mark,
    Panel,
    Pointer,
    Points,
    Tiles,
)

_REACH = 12  # pixels within which a point answers
_ON_AREA = _REACH  # how far a bar counts as being, so that a point drawn over it answers first


def hit_in(panel: Panel, pointer: Pointer) -> Hit | None:
    """The nearest thing that the panel shows. Of two that are as near, the one drawn later."""
    hits = [hit for mark in reversed(panel.marks) if (hit := _hit(panel, mark, pointer))]
    return min(hits, key=lambda hit: hit.distance, default=None)


def has_trips(behind: Behind | None, place: int) -> bool:
    """Whether a point or cell stands for trips of its own. A coefficient rests on them all, and lists none."""
    if behind is None or np.ndim(behind.groups) != 1 or not len(behind.rows):
        return False
    return 0 <= place < len(behind.groups) and bool(behind.groups[place] >= 0)


def _hit(panel: Panel, mark: Mark, pointer: Pointer) -> Hit | None:
    match mark:
        case Layer():
            return mark.hit(pointer)
        case Line() | Points():
            return _point(panel, mark, pointer)
        case Bars():
            return _bar(panel, mark, pointer)
        case Boxes():
            return _box(panel, mark, pointer)
        case Tiles():
            return _tile(panel, mark, pointer)
    return None


def _floats(values: ArrayLike) -> np.ndarray:
    return np.atleast_1d(np.asarray(values, float))


def _first(chosen: np.ndarray) -> int | None:
    return int(chosen.argmax()) if chosen.any() else None


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}"


def _x_text(panel: Panel, x: float) -> str:
    if panel.x_names:
        return _named(panel.x_label, min(panel.x_names, key=lambda named: abs(named[0] - x))[1])
    if panel.x_levels and 0 <= round(x) < len(panel.x_levels):
        return _named(panel.x_label, panel.x_levels[round(x)])
    return _named(panel.x_label, f"{x:.6g}" if panel.whole_x or abs(x) < 1000 else _number(x))


def _y_text(panel: Panel, y: float, series: str = "") -> str:
    if panel.y_levels and 0 <= round(y) < len(panel.y_levels):
        return _named(panel.y_label, panel.y_levels[round(y)])
    return _named(series or panel.y_label, _number(y))


def _named(name: str, value: str) -> str:
    return f"{name}: {value}" if name else value


def _point(panel: Panel, mark: Line | Points, pointer: Pointer) -> Hit | None:
    x, y = _floats(mark.x), _floats(mark.y)
    distances = pointer.distances(x, y)
    radius = np.sqrt(_floats(mark.size)) * 2 / 3 if isinstance(mark, Points) else 0  # square points to pixels
    within = distances <= np.maximum(radius, _REACH)
    if not within.any():
        return None
    place = int(np.where(within, distances, np.inf).argmin())
    lines = [_x_text(panel, x[place]), _y_text(panel, y[place], mark.label)]
    if isinstance(mark, Points) and mark.counts is not None:
        lines += _counts_at(panel, x[place], y[place])
    lines += _limits_at(panel, mark.series, x[place])
    return Hit(tuple(lines), x[place], y[place], min(distances[place], _REACH - 1), mark.behind, place)


def _counts_at(panel: Panel, x: float, y: float) -> list[str]:
    """What each of the bubbles at one place stands for."""
    found = []
    for mark in panel.marks:
        if isinstance(mark, Points) and mark.counts is not None:
            place = _first((_floats(mark.x) == x) & (_floats(mark.y) == y))
            if place is not None:
                found.append(f"{mark.label}: {_number(_floats(mark.counts)[place])}")
    return found


def _limits_at(panel: Panel, series: int, x: float) -> list[str]:
    """Those of the bands and error bars that go with a series."""
    found = []
    for mark in panel.marks:
        if isinstance(mark, Band | ErrorBars) and mark.series == series:
            lower, upper = _floats(mark.lower), _floats(mark.upper)
            place = _first((_floats(mark.x) == x) & np.isfinite(lower))
            if place is not None:
                found.append(f"{mark.label or 'Limits'}: {_number(lower[place])} to {_number(upper[place])}")
    return found


def _bar(panel: Panel, mark: Bars, pointer: Pointer) -> Hit | None:
    middle, height = _floats(mark.x), _floats(mark.height)
    base = np.broadcast_to(_floats(mark.base), middle.shape)
    across, along = (pointer.y, pointer.x) if mark.horizontal else (pointer.x, pointer.y)
    low, high = np.minimum(base, base + height), np.maximum(base, base + height)
    beside = np.abs(middle - across) <= mark.width / 2
    place, distance = _first(beside & (low <= along) & (along <= high)), _ON_AREA
    if place is None and not mark.horizontal:  # a bar too short to point at
        place, distance = _first(beside & (pointer.distances(across, base + height) <= 4)), _ON_AREA + 1
    if place is None:
        return None
    end = base[place] + height[place]
    value = _number(np.ceil(height[place]) if panel.log_y else height[place])  # counts stand on a floor of a half
    if mark.horizontal:
        lines = _y_text(panel, middle[place]), _named(mark.label or panel.x_label, value)
        return Hit(lines, end, middle[place], distance, mark.behind, place)
    lines = _x_text(panel, middle[place]), _named(mark.label or panel.y_label, value)
    return Hit(lines, middle[place], end, distance, mark.behind, place)


def _box(panel: Panel, mark: Boxes, pointer: Pointer) -> Hit | None:
    x = _floats(mark.x)
    low, first, median, third, high = _floats(mark.quantiles).reshape(-1, 5).T
    near = ((low <= pointer.y) & (pointer.y <= high)) | (pointer.distances(pointer.x, median) <= 4)
    place = _first((np.abs(x - pointer.x) <= 0.4) & near)
    if place is None:
        return None
    lines = (
        _x_text(panel, x[place]),
        f"Median: {_number(median[place])}",
        f"Quartiles: {_number(first[place])} to {_number(third[place])}",
        f"5th to 95th percentiles: {_number(low[place])} to {_number(high[place])}",
    )
    return Hit(lines, x[place], median[place], _ON_AREA, mark.behind, place)


def _tile(panel: Panel, mark: Tiles, pointer: Pointer) -> Hit | None:
    x_edges, y_edges, counts = _floats(mark.x_edges), _floats(mark.y_edges), _floats(mark.counts)
    i, j = int(np.searchsorted(x_edges, pointer.x)) - 1, int(np.searchsorted(y_edges, pointer.y)) - 1
    if not (0 <= i < counts.shape[0] and 0 <= j < counts.shape[1] and counts[i, j] > 0):
        return None
    lines = (
        _named(panel.x_label, f"{_number(x_edges[i])} to {_number(x_edges[i + 1])}"),
        _named(panel.y_label, f"{_number(y_edges[j])} to {_number(y_edges[j + 1])}"),
        f"Count: {counts[i, j]:,.0f}",
    )
    x, y = x_edges[i : i + 2].mean(), y_edges[j : j + 2].mean()
    return Hit(lines, x, y, _ON_AREA, mark.behind, i * counts.shape[1] + j)
