"""Each kind of mark, drawn on matplotlib's axes."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgba

from analysis.drawing.charts import GREY, Band, Bars, Boxes, ErrorBars, Layer, Line, Mark, Palette, Points, Rule, Tiles

# Okabe and Ito's colours; dashes, markers and hatches tell series apart in grey too.
LIGHT = Palette(
    ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    "#1F2328",
    "#FFFFFF",
    "#E4E6E9",
    False,
)
DARK = Palette(
    ("#56B4E9", "#F0883E", "#2FC79B", "#E19BC4", "#F0E442", "#8C9EFF", "#FFFFFF"), "#E6E6E6", "#1E2023", "#3A3D42", True
)
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^DvPX*"
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx")


def draw_mark(axes: Axes, mark: Mark, palette: Palette) -> Artist | None:
    """Gives what stands for it in the legend."""
    if isinstance(mark, Layer):
        return mark.draw(axes, palette)
    if isinstance(mark, Rule):
        dash = "--" if mark.label else "-"
        if mark.x is not None:
            return axes.axvline(mark.x, color=palette.ink, linewidth=0.9, linestyle=dash)
        return axes.axhline(mark.y or 0, alpha=0.6, color=palette.ink, linewidth=0.9, linestyle=dash)
    if isinstance(mark, Tiles):
        return _tiles(axes, mark, palette.series[0])
    series = max(mark.series, 0)
    colour = "#A5ABB3" if mark.series == GREY else palette.series[series % len(palette.series)]
    x, marker = np.asarray(mark.x, float), _MARKERS[series % len(_MARKERS)]
    match mark:
        case Line():
            y, dash = np.asarray(mark.y, float), _DASHES[series % len(_DASHES)]
            if not mark.markers:
                if (alone := _alone(y)).any():
                    axes.plot(x[alone], y[alone], color=colour, linestyle="", marker=marker, markersize=3.5)
                marker = ""
            return axes.plot(x, y, color=colour, linestyle=dash, marker=marker, markersize=3.5, linewidth=1.5)[0]
        case Band():
            lower, upper = np.asarray(mark.lower, float), np.asarray(mark.upper, float)
            if (alone := _alone(lower)).any():
                axes.vlines(x[alone], lower[alone], upper[alone], color=colour, alpha=0.25, linewidth=6)
            return axes.fill_between(x, lower, upper, color=colour, alpha=0.2, linewidth=0)
        case ErrorBars():
            return axes.vlines(
                x, np.asarray(mark.lower, float), np.asarray(mark.upper, float), color=colour, lw=1.2, alpha=0.55
            )
        case Points():
            return axes.scatter(x, mark.y, s=mark.size, color=colour, marker=marker, linewidths=0, zorder=3)
        case Bars():
            base = np.broadcast_to(np.asarray(mark.base, float), x.shape)
            bars = _rectangles(axes, x, mark.width, base, base + np.asarray(mark.height, float), mark.horizontal)
            bars.set(facecolor=colour, edgecolor=palette.paper, linewidth=0, hatch=_HATCHES[series % len(_HATCHES)])
            return bars
        case Boxes():
            low, first, median, third, high = np.asarray(mark.quantiles, float).reshape(-1, 5).T
            axes.vlines(x, low, high, color=colour, linewidth=1, zorder=1)
            axes.hlines(median, x - 0.32, x + 0.32, color=palette.ink, linewidth=1.3, zorder=3)
            boxes = _rectangles(axes, x, 0.64, first, third, False)
            boxes.set(facecolor=(colour, 0.45), edgecolor=colour, linewidth=0.8, zorder=2)
            return boxes


def _alone(values: np.ndarray) -> np.ndarray:
    """The values with a gap on both sides. A line or a band needs neighbours, and would not show them."""
    known = np.pad(np.isfinite(values), 1)
    return known[1:-1] & ~known[:-2] & ~known[2:]


def _rectangles(
    axes: Axes, x: np.ndarray, width: float, low: np.ndarray, high: np.ndarray, horizontal: bool
) -> PolyCollection:
    """One collection draws many times faster than a patch for each bar."""
    left, right = x - width / 2, x + width / 2
    corners = np.array([[left, low], [left, high], [right, high], [right, low]]).transpose(2, 0, 1)
    corners = corners[np.isfinite(corners).all(axis=(1, 2))]
    shapes = PolyCollection(list(corners[:, :, ::-1] if horizontal else corners))
    axes.add_collection(shapes)
    axes.autoscale_view()
    return shapes


def _tiles(axes: Axes, mark: Tiles, colour: str) -> Artist | None:
    counts = np.ma.masked_less(np.nan_to_num(np.asarray(mark.counts, float)), 1).T
    if not counts.count():
        return None
    shades = LinearSegmentedColormap.from_list("", [to_rgba(colour, 0.18), to_rgba(colour)])
    axes.pcolormesh(mark.x_edges, mark.y_edges, counts, cmap=shades, norm=LogNorm(1, max(counts.max(), 10)))
    return PolyCollection([], facecolor=to_rgba(colour, 0.6))
