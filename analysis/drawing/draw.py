"""Charts to pictures. matplotlib is not thread-safe, so all drawing passes through here, under one lock."""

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
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from PIL import Image

from analysis.drawing.charts import LOG_FLOOR, Bars, Chart, Panel
from analysis.drawing.marks import DARK, LIGHT, draw_mark

PAGE_WIDTH = 6.5
Format = Literal["png", "svg", "pdf"]
Limits = tuple[float, float, float, float]  # x from, x to, y from, y to

_LOCK = threading.Lock()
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
    return chart.height or (3.1 if chart.columns == rows == 1 else min(max(0.3 + 1.8 * rows, 2.6), 7.4))


def render(chart: Chart, format: Format = "png", dpi: int = 180, stamp: str = "") -> bytes:
    """The chart at page size, as a file's bytes. `stamp` is printed above it."""
    stream = io.BytesIO()
    with _LOCK, matplotlib.rc_context(_style(dark=False, font=8.5)), warnings.catch_warnings(action="ignore"):
        figure, _ = _figure(chart, (PAGE_WIDTH, page_height(chart)), dpi, LIGHT, {}, stamp)
        if format != "png":
            figure.savefig(stream, format=format, metadata={"Date" if format == "svg" else "CreationDate": None})
            return stream.getvalue()
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image.save(stream, "png", compress_level=3, dpi=(dpi, dpi))
    return stream.getvalue()


def picture(chart: Chart, width: int, height: int, scale: float, dark: bool, zoom: Mapping[int, Limits]) -> Picture:
    """The chart for a screen area of that many logical pixels."""
    font = 9.5 if len(chart.panels) < 3 else 8.5
    with _LOCK, matplotlib.rc_context(_style(dark, font)), warnings.catch_warnings(action="ignore"):
        figure, panels = _figure(chart, (width / 96, height / 96), 96 * scale, DARK if dark else LIGHT, zoom)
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


def _figure(
    chart: Chart,
    size: tuple[float, float],
    dpi: float,
    colours: Sequence[str],
    zoom: Mapping[int, Limits],
    stamp: str = "",
) -> tuple[Figure, list[Axes]]:
    """Margins are worked out here, from the labels: matplotlib's own layout takes longer than all of the drawing."""
    (width, height), line = size, 1.25 * matplotlib.rcParams["font.size"] / 72
    figure = Figure(figsize=size, dpi=dpi)
    rows = max(1, math.ceil(len(chart.panels) / chart.columns))
    panels, margins, legend = [], [], {}
    for place, panel in enumerate(chart.panels):
        axes = figure.add_axes((0, 0, 1, 1))
        for mark in panel.marks:
            handle = draw_mark(axes, mark, colours)
            if mark.label and handle is not None:
                legend[_short(mark.label, int(width * 13))] = handle
        margins.append(_dress(axes, panel, width / chart.columns, (height - 0.3) / rows, line, zoom.get(place)))
        panels.append(axes)
    floor, ceiling = 0.0, height - 0.22 * bool(stamp)
    if legend:
        across = int(np.clip(width / (4 * line + max(map(_text_width, legend))), 1, len(legend)))
        figure.legend(list(legend.values()), list(legend), loc="lower center", ncols=across, borderaxespad=0.1)
        floor = (1.3 * math.ceil(len(legend) / across) + 0.5) * line
    if stamp:
        figure.text(0.5, 1 - 0.05 / height, stamp, color="#B3261E", fontsize=8, ha="center", va="top")
    cell_width, cell_height = width / chart.columns, (ceiling - floor) / rows
    for place, axes in enumerate(panels):
        row, column = divmod(place, chart.columns)
        left = max(margin[0] for margin in margins[column :: chart.columns])
        _, bottom, top = np.max(margins[row * chart.columns : (row + 1) * chart.columns], axis=0)
        box = column * cell_width + left, ceiling - (row + 1) * cell_height + bottom
        inner = max(cell_width - left - 0.2, 0.1), max(cell_height - bottom - top, 0.1)
        axes.set_position((box[0] / width, box[1] / height, inner[0] / width, inner[1] / height))
        axes.yaxis.set_label_coords((0.09 - left) / inner[0], 0.5)
        axes.xaxis.set_label_coords(0.5, (0.05 - bottom) / inner[1])
    return figure, panels


def _text_width(text: str) -> float:
    """In inches."""
    font = FontProperties(size=matplotlib.rcParams["font.size"])
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72 if text else 0.0


def _dress(
    axes: Axes, panel: Panel, width: float, height: float, line: float, zoom: Limits | None
) -> tuple[float, float, float]:
    """Labels and ticks for a panel in a cell of that size. Gives the margins that they need: left, bottom and top."""
    letter = 0.45 * line
    x_label = textwrap.wrap(_short(panel.x_label, 90), max(12, int((width - 0.5) / letter)))
    y_label = textwrap.wrap(_short(panel.y_label, 70), max(12, int((height - 3 * line) / letter)))
    axes.set_xlabel("\n".join(x_label), va="bottom")
    axes.set_ylabel("\n".join(y_label), va="top")
    axes.set_title(_short(panel.title, max(8, int((width - 0.6) / (1.12 * letter)))), y=1, pad=5)
    axes.grid(axis="x" if panel.y_levels else "y")
    if panel.log_y:
        axes.set_yscale("log", nonpositive="clip")
        axes.yaxis.set_minor_locator(NullLocator())
        if any(isinstance(mark, Bars) for mark in panel.marks):
            axes.set_ylim(bottom=LOG_FLOOR)
    elif panel.from_zero:
        axes.set_ylim(bottom=0)
    if panel.y_levels:
        places = _spaced(len(panel.y_levels), int((height - 3 * line) / (0.85 * line)))
        axes.set_yticks(places, [_short(panel.y_levels[i], 30) for i in places])
        axes.set_ylim(len(panel.y_levels) - 0.4, -0.6)
    if zoom:
        axes.set(xlim=zoom[:2], ylim=zoom[2:])
    left = _y_ticks(axes, panel, height) + len(y_label) * line + 0.26
    bottom = _x_ticks(axes, panel, width - left - 0.2, line, zoom) + len(x_label) * line + 0.2
    return left, bottom, 1.7 * line if panel.title else 0.7 * line


def _y_ticks(axes: Axes, panel: Panel, height: float) -> float:
    """Gives the width of the widest label."""
    if panel.y_levels:
        return max(_text_width(label.get_text()) for label in axes.get_yticklabels())
    low, high = sorted(axes.get_ylim())
    if panel.log_y:
        powers = np.arange(math.ceil(np.log10(low)), np.log10(high))
        places = 10 ** powers[_spaced(len(powers), 6)] if len(powers) > 1 else np.array([low, high]).round(1)
    else:
        places = np.asarray(MaxNLocator(int(np.clip(height * 2, 3, 7)), steps=[1, 2, 5, 10]).tick_values(low, high))
    places = places[(places >= low - 1e-9 * (high - low)) & (places <= high)]
    labels = [f"{place:,.0f}" if high >= 10_000 and place % 1 == 0 else _tick(place) for place in places]
    axes.set_yticks(places, labels)
    return _text_width(max(labels, key=len, default=""))


def _x_ticks(axes: Axes, panel: Panel, width: float, line: float, zoom: Limits | None) -> float:
    """Gives the height of the labels."""
    if not panel.x_levels:
        digits = len(_tick(float(f"{max(map(abs, axes.get_xlim())):.2g}")))
        count = int(np.clip(width / (max(digits, 3) * 0.55 * line + 0.22), 2, 9))
        axes.xaxis.set_major_locator(MaxNLocator(count, integer=panel.whole_x, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(FuncFormatter(_tick))
        return line
    places = _spaced(len(panel.x_levels), min(_MOST_TICKS, int(width / (1.25 * line))))
    labels = [_short(panel.x_levels[i], 18) for i in places]
    room = width / len(labels) - 0.05
    wrapped = [
        textwrap.wrap(label, max(1, int(room / (0.45 * line))), break_long_words=False) or [""] for label in labels
    ]
    crowded = max(map(len, wrapped)) > 3 or max(_text_width(part) for parts in wrapped for part in parts) > room
    widest = _text_width(max(labels, key=len))
    labels = labels if crowded else ["\n".join(parts) for parts in wrapped]
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axes.set_xticks(places, labels, **slant)
    axes.set_xlim(*(zoom[:2] if zoom else (-0.6, len(panel.x_levels) - 0.4)))
    return 0.65 * widest + 0.7 * line if crowded else line * max(map(len, wrapped))


def _spaced(count: int, most: int) -> list[int]:
    return list(range(0, count, math.ceil(count / max(most, 1))))


def _tick(value: float, _: object = None) -> str:
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value + 0.0:.6g}" if abs(value) > 1e-14 else "0"


def _short(text: str, most: int) -> str:
    text = "".join(letter if letter.isprintable() else "\ufffd" for letter in " ".join(text.split()))
    return text if len(text) <= most else text[: most - 1] + "…"
