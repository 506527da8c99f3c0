"""Charts to pictures. matplotlib is not thread-safe, so all drawing passes through here, under one lock."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from PIL import Image

from analysis.drawing.charts import LOG_FLOOR, AxisLimits, Bars, Chart, Palette, Panel
from analysis.drawing.frames import Frame, Limits, Picture, page_height
from analysis.drawing.map_figure import draw_maps
from analysis.drawing.maps import MapPanel
from analysis.drawing.marks import DARK, LIGHT, draw_mark
from analysis.system.progress import UNWATCHED, Monitor

PAGE_WIDTH = 6.5
Format = Literal["png", "svg", "pdf"]

_LOCK = threading.Lock()
_MOST_TICKS = 40


@dataclass(frozen=True)
class _Margins:
    """The inches that a panel's labels need."""

    left: float
    bottom: float
    top: float


def render(
    chart: Chart, format: Format = "png", dpi: int = 180, stamp: str = "", monitor: Monitor = UNWATCHED
) -> bytes:
    """The chart at page size, as a file's bytes. `stamp` is printed above it."""
    stream = io.BytesIO()
    with _styled(LIGHT, font=8.5):
        figure, _ = _figure(chart, (PAGE_WIDTH, page_height(chart)), dpi, LIGHT, {}, stamp, monitor)
        if format != "png":
            figure.savefig(stream, format=format, metadata={"Date" if format == "svg" else "CreationDate": None})
            return stream.getvalue()
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image.save(stream, "png", compress_level=3, dpi=(dpi, dpi))
    return stream.getvalue()


def picture(
    chart: Chart,
    width: int,
    height: int,
    scale: float,
    dark: bool,
    zoom: Mapping[int, Limits],
    monitor: Monitor = UNWATCHED,
) -> Picture:
    """The chart for a screen area of that many logical pixels."""
    palette = DARK if dark else LIGHT
    with _styled(palette, font=9 if len(chart.panels) < 3 else 8):
        monitor.check()  # it may have waited long for the lock
        figure, panels = _figure(chart, (width / 96, height / 96), 96 * scale, palette, zoom, monitor=monitor)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        pixels = np.asarray(canvas.buffer_rgba())
        return Picture(pixels.tobytes(), pixels.shape[1], pixels.shape[0], tuple(_frame(axes) for axes in panels))


def _frame(axes: Axes) -> Frame:
    box = axes.get_position()
    limits = (*axes.get_xlim(), *axes.get_ylim())
    return Frame(box.x0, 1 - box.y1, box.x1, 1 - box.y0, limits, axes.get_yscale() == "log")


@contextmanager
def _styled(palette: Palette, font: float) -> Iterator[None]:
    """Holds the lock, with matplotlib set to our look."""
    inked = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    style = {
        **dict.fromkeys(inked, palette.ink),
        **dict.fromkeys(("figure.facecolor", "axes.facecolor", "savefig.facecolor"), palette.paper),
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
        "grid.color": palette.grid,
        "legend.frameon": False,
        "hatch.linewidth": 0.5,
        "svg.hashsalt": "cpue",
    }
    with _LOCK, matplotlib.rc_context(style), warnings.catch_warnings(action="ignore"):  # type: ignore[arg-type]
        yield


def _figure(
    chart: Chart,
    size: tuple[float, float],
    dpi: float,
    palette: Palette,
    zoom: Mapping[int, Limits],
    stamp: str = "",
    monitor: Monitor = UNWATCHED,
) -> tuple[Figure, list[Axes]]:
    """Margins are worked out here, from the labels: matplotlib's own layout takes longer than all of the drawing."""
    (width, height), line = size, 1.25 * matplotlib.rcParams["font.size"] / 72
    figure = Figure(figsize=size, dpi=dpi)
    figure.stale_callback = lambda *_: monitor.check()  # called at each change to any part, even while it is drawn
    ceiling = height
    if stamp:
        figure.text(0.5, 1 - 0.05 / height, stamp, color="#B3261E", fontsize=8, ha="center", va="top")
        ceiling -= 0.22
    if chart.heading:
        lines = textwrap.wrap(_short(chart.heading, 200), max(12, int((width - 0.3) / (0.6 * line))))
        top = (ceiling - 0.08) / height
        figure.text(0.5, top, "\n".join(lines), size="large", weight="bold", ha="center", va="top")
        ceiling -= 1.2 * line * len(lines) + 0.08
    if maps := [panel for panel in chart.panels if isinstance(panel, MapPanel)]:
        return figure, draw_maps(figure, maps, ceiling, palette, zoom)
    rows = max(1, math.ceil(len(chart.panels) / chart.columns))
    panels, margins, legend = [], [], {}
    for place, panel in enumerate(chart.panels):
        axes = figure.add_axes((0, 0, 1, 1))
        for mark in panel.marks:
            handle = draw_mark(axes, mark, palette)
            if mark.label and handle is not None:
                legend[_short(mark.label, int(width * 13))] = handle
        margins.append(_dress(axes, panel, width / chart.columns, (height - 0.3) / rows, line, zoom.get(place)))
        panels.append(axes)
    floor = 0.0
    if legend:
        across = int(np.clip(width / (4 * line + max(map(_text_width, legend))), 1, len(legend)))
        if sum(3.9 * line + _text_width(text) for text in legend) < width:
            across = len(legend)
        figure.legend(list(legend.values()), list(legend), loc="lower center", ncols=across, borderaxespad=0.1)
        floor = (1.3 * math.ceil(len(legend) / across) + 0.5) * line
    cell_width, cell_height = width / chart.columns, (ceiling - floor) / rows
    for place, axes in enumerate(panels):
        row, column = divmod(place, chart.columns)
        in_row = margins[row * chart.columns : (row + 1) * chart.columns]
        left = max(margin.left for margin in margins[column :: chart.columns])
        bottom, top = max(margin.bottom for margin in in_row), max(margin.top for margin in in_row)
        x, y = column * cell_width + left, ceiling - (row + 1) * cell_height + bottom
        wide, tall = max(cell_width - left - 0.2, 0.1), max(cell_height - bottom - top, 0.1)
        axes.set_position((x / width, y / height, wide / width, tall / height))
        axes.yaxis.set_label_coords((0.09 - left) / wide, 0.5)
        axes.xaxis.set_label_coords(0.5, (0.05 - margins[place].bottom) / tall)
    return figure, panels


def _text_width(text: str) -> float:
    """In inches."""
    font = FontProperties(size=matplotlib.rcParams["font.size"])
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72 if text else 0.0


def _dress(axes: Axes, panel: Panel, width: float, height: float, line: float, zoom: Limits | None) -> _Margins:
    """Labels and ticks for a panel in a cell of that size."""
    letter = 0.45 * line
    x_label = textwrap.wrap(_short(panel.x_label, 90), max(12, int((width - 0.5) / letter)))
    y_label = textwrap.wrap(_short(panel.y_label, 70), max(12, int((height - 3 * line) / letter)))
    axes.set_xlabel("\n".join(x_label), va="bottom")
    axes.set_ylabel("\n".join(y_label), va="top")
    axes.set_title(_short(panel.title, max(8, int((width - 0.6) / (1.12 * letter)))), y=1, pad=5)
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
    if panel.x_levels:
        axes.set_xlim(-0.6, len(panel.x_levels) - 0.4)
    elif panel.whole_x or len(panel.x_names) == 1:
        _keep_near_the_data(axes)
    axes.set_xlim(_limited(axes.get_xlim(), panel.x_limits))
    axes.set_ylim(_limited(axes.get_ylim(), panel.y_limits, positive=panel.log_y))
    if zoom:
        axes.set(xlim=zoom[:2], ylim=zoom[2:])
    top = 1.7 * line if panel.title else 0.7 * line
    axes.grid(axis="x" if panel.y_levels else "y")
    left = _y_ticks(axes, panel, height) + len(y_label) * line + 0.26
    bottom = _x_ticks(axes, panel, width - left - 0.2, line) + len(x_label) * line + 0.2
    return _Margins(left, bottom, top)


def _keep_near_the_data(axes: Axes) -> None:
    """matplotlib widens a single x by a share of its size, which for one year is two centuries."""
    low, high = axes.dataLim.intervalx
    if np.isfinite([low, high]).all() and high - low < 1:
        axes.set_xlim((low + high) / 2 - 1, (low + high) / 2 + 1)


def _limited(now: tuple[float, float], wanted: AxisLimits, positive: bool = False) -> tuple[float, float]:
    """An axis's ends, with those that were asked for. Ends that would cross, or leave a log axis, are passed over."""
    low = now[0] if wanted[0] is None or (positive and wanted[0] <= 0) else wanted[0]
    high = now[1] if wanted[1] is None else wanted[1]
    return (low, high) if low < high else now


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
    grouped = high >= 10_000 or high - low >= 1000  # an axis of years takes no comma
    labels = [f"{place:,.0f}" if grouped and place % 1 == 0 else _tick(place) for place in places]
    axes.set_yticks(places, labels)
    return _text_width(max(labels, key=len, default=""))


def _x_ticks(axes: Axes, panel: Panel, width: float, line: float) -> float:
    """Gives the height of the labels."""
    limits = axes.get_xlim()
    named = [each for each in panel.x_names or enumerate(panel.x_levels) if limits[0] <= each[0] <= limits[1]]
    if not named:
        digits = len(_tick(float(f"{max(map(abs, axes.get_xlim())):.2g}")))
        count = int(np.clip(width / (max(digits, 3) * 0.55 * line + 0.22), 2, 9))
        axes.xaxis.set_major_locator(MaxNLocator(count, integer=panel.whole_x, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(FuncFormatter(_tick))
        return line
    # Every level is named if it can be. Of periods, which follow in order, only as many as fit side by side.
    each = _text_width(named[0][1]) + 0.25 if panel.x_names else 1.25 * line
    most = max(min(_MOST_TICKS, int(width / each)), 1)
    step = math.ceil(len(named) / most)
    if panel.x_names and step > 2:  # so that quarters and months are named at the same point of each year
        step = 4 if step <= 4 else 12 * math.ceil(step / 12)
    named = named[::step]
    places, labels = [place for place, _ in named], [_short(name, 18) for _, name in named]
    room = width / len(labels) - 0.05
    wrapped = [
        textwrap.wrap(label, max(1, int(room / (0.45 * line))), break_long_words=False) or [""] for label in labels
    ]
    crowded = max(map(len, wrapped)) > 3 or max(_text_width(part) for parts in wrapped for part in parts) > room
    widest = _text_width(max(labels, key=len))
    if crowded:
        axes.set_xticks(places, labels, rotation=40, ha="right", rotation_mode="anchor")
    else:
        axes.set_xticks(places, ["\n".join(parts) for parts in wrapped])
    return 0.65 * widest + 0.7 * line if crowded else line * max(map(len, wrapped))


def _spaced(count: int, most: int) -> list[int]:
    return list(range(0, count, math.ceil(count / max(most, 1))))


def _tick(value: float, _: object = None) -> str:
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value + 0.0:.6g}" if abs(value) > 1e-14 else "0"


def _short(text: str, most: int) -> str:
    text = "".join(letter if letter.isprintable() else "\ufffd" for letter in " ".join(text.split()))
    return text if len(text) <= most else text[: most - 1] + "…"
