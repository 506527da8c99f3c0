"""Charts to pictures. matplotlib is not thread-safe, so this is the only module that touches it, under one lock."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter
from PIL import Image

from analysis.exhibits.charts import GREY, Band, Bars, Boxes, Chart, ErrorBars, Line, Mark, Panel, Points, Rule, Tiles

PAGE_WIDTH = 6.5
Format = Literal["png", "svg", "pdf"]
Limits = tuple[float, float, float, float]  # x from, x to, y from, y to

_LOCK = threading.Lock()
# Okabe and Ito's colours; dashes, markers and hatches tell series apart in grey too.
_LIGHT = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DARK = ("#56B4E9", "#F0883E", "#2FC79B", "#E19BC4", "#F0E442", "#8C9EFF", "#FFFFFF")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^DvPX*"
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx")
_MOST_TICKS = 40


@dataclass(frozen=True)
class Frame:
    """Where a panel lies in a picture (fractions, from the top left) and what it spans, for zooming."""

    left: float
    top: float
    right: float
    bottom: float
    limits: Limits
    log_y: bool


@dataclass(frozen=True)
class Picture:
    rgba: bytes
    width: int
    height: int
    frames: tuple[Frame, ...]


def page_height(chart: Chart) -> float:
    rows = math.ceil(len(chart.panels) / chart.columns)
    return chart.height or (3.4 if rows == 1 and chart.columns == 1 else min(0.6 + 2.2 * rows, 7.6))


def render(chart: Chart, format: Format = "png", dpi: int = 200, stamp: str = "") -> bytes:
    """The chart at page size, as a file's bytes. `stamp` is printed above it."""
    stream = io.BytesIO()
    with _LOCK, matplotlib.rc_context(_style(dark=False, font=8.5)), warnings.catch_warnings(action="ignore"):
        figure, _ = _figure(chart, PAGE_WIDTH, page_height(chart), dpi, dark=False)
        if stamp:
            figure.suptitle(stamp, color="#B3261E", fontsize=8)
        if format != "png":
            figure.savefig(stream, format=format, metadata={"Date" if format == "svg" else "CreationDate": None})
            return stream.getvalue()
        canvas = FigureCanvasAgg(figure)
        canvas.draw()  # savefig would lay the figure out twice
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image.save(stream, "png", compress_level=3, dpi=(dpi, dpi))
    return stream.getvalue()


def picture(chart: Chart, width: int, height: int, scale: float, dark: bool, zoom: Mapping[int, Limits]) -> Picture:
    """The chart for a screen area of that many logical pixels."""
    font = 9.5 if len(chart.panels) < 3 else 8.5
    with _LOCK, matplotlib.rc_context(_style(dark, font)), warnings.catch_warnings(action="ignore"):
        figure, panels = _figure(chart, width / 96, height / 96, 96 * scale, dark)
        for place, (x0, x1, y0, y1) in zoom.items():
            panels[place].set(xlim=(x0, x1), ylim=(y0, y1))
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        pixels = np.asarray(canvas.buffer_rgba())
        return Picture(pixels.tobytes(), pixels.shape[1], pixels.shape[0], tuple(_frame(axes) for axes in panels))


def _frame(axes: Axes) -> Frame:
    box = axes.get_position()
    limits = (*axes.get_xlim(), *axes.get_ylim())
    return Frame(box.x0, 1 - box.y1, box.x1, 1 - box.y0, limits, axes.get_yscale() == "log")


def _style(dark: bool, font: float) -> Any:
    ink, paper, grid = ("#E6E6E6", "#1E2023", "#3A3D42") if dark else ("#1F2328", "#FFFFFF", "#E4E6E9")
    inked = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    return {
        **dict.fromkeys(inked, ink),
        **dict.fromkeys(("figure.facecolor", "axes.facecolor", "savefig.facecolor"), paper),
        "text.parse_math": False,  # a level called $a_b$ stays as typed
        "text.usetex": False,
        "font.family": "DejaVu Sans",
        "font.size": font,
        "axes.titlesize": font,
        "axes.titleweight": "bold",
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": grid,
        "legend.frameon": False,
        "hatch.linewidth": 0.5,
        "svg.hashsalt": "cpue",
    }


def _figure(chart: Chart, width: float, height: float, dpi: float, dark: bool) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width, height), dpi=dpi, layout="constrained")
    grid = figure.add_gridspec(max(1, math.ceil(len(chart.panels) / chart.columns)), chart.columns)
    panels, legend = [], {}
    for place, panel in enumerate(chart.panels):
        axes = figure.add_subplot(grid[place // chart.columns, place % chart.columns])
        for mark in panel.marks:
            handle = _draw(axes, mark, _DARK if dark else _LIGHT)
            if mark.label and handle is not None:
                legend[_short(mark.label, 44)] = handle
        _dress(axes, panel, width / chart.columns, height / grid.nrows)
        panels.append(axes)
    if legend:
        across = max(1, int(width / (0.55 + 0.078 * max(map(len, legend)))))
        figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=min(across, len(legend)))
    return figure, panels


def _draw(axes: Axes, mark: Mark, colours: Sequence[str]) -> Any:
    ink, paper = matplotlib.rcParams["text.color"], matplotlib.rcParams["axes.facecolor"]
    if isinstance(mark, Rule):
        look: dict[str, Any] = {"color": ink, "linewidth": 0.9, "linestyle": "--" if mark.label else "-"}
        return axes.axvline(mark.x, **look) if mark.x is not None else axes.axhline(mark.y or 0, alpha=0.6, **look)
    if isinstance(mark, Tiles):
        return _tiles(axes, mark, colours[0], ink)
    series = max(mark.series, 0)
    colour = "#A5ABB3" if mark.series == GREY else colours[series % len(colours)]
    x = np.asarray(mark.x, float)
    match mark:
        case Line():
            marker = _MARKERS[series % len(_MARKERS)] if mark.markers else ""
            dash = _DASHES[series % len(_DASHES)]
            return axes.plot(x, mark.y, color=colour, linestyle=dash, marker=marker, markersize=3.5, linewidth=1.5)[0]
        case Band():
            lower, upper = np.asarray(mark.lower, float), np.asarray(mark.upper, float)
            known = np.pad(np.isfinite(lower), 1)
            alone = known[1:-1] & ~known[:-2] & ~known[2:]  # a band needs neighbours; a lone year gets a bar
            axes.vlines(x[alone], lower[alone], upper[alone], color=colour, alpha=0.25, linewidth=6)
            return axes.fill_between(x, lower, upper, color=colour, alpha=0.2, linewidth=0)
        case ErrorBars():
            return axes.vlines(x, np.asarray(mark.lower, float), np.asarray(mark.upper, float), color=colour, lw=1.2)
        case Points():
            marker = _MARKERS[series % len(_MARKERS)]
            return axes.scatter(x, mark.y, s=mark.size, color=colour, marker=marker, linewidths=0, zorder=3)
        case Bars():
            base = np.broadcast_to(np.asarray(mark.base, float), x.shape)
            look = {"facecolor": colour, "edgecolor": paper, "linewidth": 0, "hatch": _HATCHES[series % len(_HATCHES)]}
            return _rectangles(axes, x, mark.width, base, base + np.asarray(mark.height, float), mark.horizontal, look)
        case Boxes():
            low, first, median, third, high = np.asarray(mark.quantiles, float).reshape(-1, 5).T
            axes.vlines(x, low, high, color=colour, linewidth=1, zorder=1)
            axes.hlines(median, x - 0.32, x + 0.32, color=ink, linewidth=1.3, zorder=3)
            look = {"facecolor": (colour, 0.45), "edgecolor": colour, "linewidth": 0.8, "zorder": 2}
            return _rectangles(axes, x, 0.64, first, third, False, look)


def _rectangles(
    axes: Axes, x: np.ndarray, width: float, low: np.ndarray, high: np.ndarray, horizontal: bool, look: dict[str, Any]
) -> PolyCollection:
    """One collection draws many times faster than a patch for each bar."""
    left, right = x - width / 2, x + width / 2
    corners = np.array([[left, low], [left, high], [right, high], [right, low]]).transpose(2, 0, 1)
    corners = corners[np.isfinite(corners).all(axis=(1, 2))]
    shapes = PolyCollection(list(corners[:, :, ::-1] if horizontal else corners), **look)
    axes.add_collection(shapes)
    axes.autoscale_view()
    return shapes


def _tiles(axes: Axes, mark: Tiles, colour: str, ink: str) -> None:
    counts = np.ma.masked_less(np.nan_to_num(np.asarray(mark.counts, float)), 1).T
    if counts.count():
        shades = LinearSegmentedColormap.from_list("", [to_rgba(colour, 0.35), to_rgba(colour), to_rgba(ink)])
        mesh = axes.pcolormesh(mark.x_edges, mark.y_edges, counts, cmap=shades, norm=LogNorm(1, max(counts.max(), 10)))
        bar = axes.figure.colorbar(mesh, ax=axes, label=mark.label, format=FuncFormatter(_tick), aspect=30, pad=0.02)
        bar.minorticks_off()


def _dress(axes: Axes, panel: Panel, width: float, height: float) -> None:
    axes.set_xlabel(textwrap.fill(_short(panel.x_label, 90), int(width * 12)))
    axes.set_ylabel(textwrap.fill(_short(panel.y_label, 70), max(14, int(height * 9))))
    axes.set_title(_short(panel.title, int(width * 11)))
    axes.grid(axis="x" if panel.y_levels else "y")
    if panel.log_y:
        axes.set_yscale("log", nonpositive="clip")
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif panel.from_zero:
        axes.set_ylim(bottom=0)
    if panel.y_levels:
        places = _spaced(len(panel.y_levels), int(height * 6.5))
        axes.set_yticks(places, [_short(panel.y_levels[i], 30) for i in places])
        axes.set_ylim(len(panel.y_levels) - 0.4, -0.6)
    else:
        axes.yaxis.set_major_formatter(FuncFormatter(_tick))
    if panel.x_levels:
        places = _spaced(len(panel.x_levels), min(_MOST_TICKS, int(width * 4.5)))
        labels = [_short(panel.x_levels[i], 20) for i in places]
        crowded = (max(map(len, labels)) + 1) * len(labels) > (width - 0.7) * 13
        slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
        axes.set_xticks(places, labels, **slant)
        axes.set_xlim(-0.6, len(panel.x_levels) - 0.4)
    else:
        steps = [1, 2, 5, 10]
        axes.xaxis.set_major_locator(MaxNLocator(max(3, int(width * 1.4)), integer=panel.whole_x, steps=steps))
        axes.xaxis.set_major_formatter(FuncFormatter(_tick))


def _spaced(count: int, most: int) -> list[int]:
    return list(range(0, count, math.ceil(count / max(most, 1))))


def _tick(value: float, _: object = None) -> str:
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value + 0.0:.6g}" if abs(value) > 1e-14 else "0"


def _short(text: str, most: int) -> str:
    text = "".join(letter if letter.isprintable() else "\ufffd" for letter in " ".join(text.split()))
    return text if len(text) <= most else text[: most - 1] + "…"
