"""Maps laid out in a figure, with their graticule, scale and key.

Degrees are drawn as a plain grid, stretched so that shapes are true at the middle latitude.
"""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke

from analysis.drawing.charts import Palette, Panel
from analysis.drawing.frames import Limits
from analysis.drawing.map_marks import GRATICULE, WORDS, Land, class_colours, draw_on_map, write, zero_colour
from analysis.drawing.maps import Cells, Extent, MapPanel, Places, Shading, best_columns
from analysis.maps.coast import Box
from analysis.maps.projection import KM_PER_DEGREE

_GAP = 0.07  # inches between maps
_DEGREE_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 90)


@dataclass(frozen=True)
class _Grid:
    """Where the maps go, in inches from the figure's bottom left."""

    columns: int
    left: float
    top: float
    width: float  # of one map
    height: float
    title: float  # the height of a title

    def box(self, place: int) -> tuple[float, float, float, float]:
        row, column = divmod(place, self.columns)
        bottom = self.top - (row + 1) * (self.height + self.title)
        return self.left + column * (self.width + _GAP), bottom, self.width, self.height


def draw_maps(
    figure: Figure, panels: Sequence[Panel], ceiling: float, palette: Palette, zoom: Mapping[int, Limits]
) -> list[Axes]:
    """Fills the figure up to `ceiling` inches. A zoom into one map zooms them all."""
    maps = [panel for panel in panels if isinstance(panel, MapPanel)]
    width, height = figure.get_size_inches()
    line = 1.25 * matplotlib.rcParams["font.size"] / 72
    extent = _extent(maps[0], zoom)
    shading = next((mark.shading for panel in maps for mark in panel.marks if isinstance(mark, Cells)), None)
    labels = list(dict.fromkeys(mark.label for panel in maps for mark in panel.marks if mark.label))
    across = int(np.clip(width / (0.5 * line * (7 + max(map(len, labels), default=0))), 1, max(len(labels), 1)))
    floor = (1.25 * math.ceil(len(labels) / across) + 0.3) * line if labels else 0.0
    key_height = 3.3 * line if shading else 0.0
    grid = _lay_out(maps, extent, width, floor + key_height, ceiling, line)
    extent = extent.filling(grid.height / grid.width)
    land = Land(extent.box, grid.width) if extent.units == "degrees" else None

    drawn: list[Axes] = []
    handles: dict[str, Artist] = {}
    for place, panel in enumerate(maps):
        left, bottom, wide, tall = grid.box(place)
        axes = figure.add_axes((left / width, bottom / height, wide / width, tall / height))
        axes.set(xlim=(extent.box.west, extent.box.east), ylim=(extent.box.south, extent.box.north))
        axes.spines[:].set(visible=True, linewidth=0.6, zorder=WORDS)
        axes.set_title(_plain(panel.title, int(wide / (0.5 * line))), y=1, pad=2.5)
        _graticule(axes, extent, grid, palette, place % grid.columns == 0, place + grid.columns >= len(maps))
        if land:
            land.draw(axes, palette)
        for mark in panel.marks:
            handle = draw_on_map(axes, mark, palette)
            if handle and mark.label:
                handles[_plain(mark.label, 60)] = handle
        drawn.append(axes)
    _scale_bar(drawn[0], maps[0], extent, grid, palette)
    below_maps = grid.box(len(maps) - 1)[1] - 1.6 * line
    if shading:
        _key(figure, shading, below_maps - key_height, line, palette)
    if handles:
        anchor = (0.5, (below_maps - key_height) / height)
        figure.legend(
            list(handles.values()),
            list(handles),
            loc="upper center",
            bbox_to_anchor=anchor,
            ncols=across,
            borderaxespad=0,
        )
    return drawn


def _extent(panel: MapPanel, zoom: Mapping[int, Limits]) -> Extent:
    """That of the closest zoom, or else the panel's own with any limits that the user set."""
    box = panel.extent.box
    if zoom:
        return Extent(Box(*min(zoom.values(), key=lambda limits: limits[1] - limits[0])), panel.extent.units)
    own, asked = (box.west, box.east, box.south, box.north), (*panel.x_limits, *panel.y_limits)
    box = Box(*(mine if theirs is None else theirs for mine, theirs in zip(own, asked, strict=True)))
    return Extent(box, panel.extent.units) if box.west < box.east and box.south < box.north else panel.extent


def _lay_out(maps: Sequence[MapPanel], extent: Extent, width: float, floor: float, top: float, line: float) -> _Grid:
    left, right, bottom = 3.7 * line, 0.15, floor + 1.7 * line  # room for the graticule's labels
    title = 1.35 * line if any(panel.title for panel in maps) else _GAP
    columns = best_columns(len(maps), extent.shape, width - left - right, top - bottom)
    rows = math.ceil(len(maps) / columns)
    wide = max((width - left - right + _GAP) / columns - _GAP, 0.1)
    tall = max((top - 0.03 - bottom) / rows - title, 0.1)
    # A map grows into spare room, but not so far that the data are lost in it.
    wide, tall = min(wide, 1.7 * tall / extent.shape), min(tall, 1.4 * wide * extent.shape)
    spare = width - left - right - columns * (wide + _GAP) + _GAP
    return _Grid(columns, left + spare / 2, top - 0.03, wide, tall, title)


def _plain(text: str, most: int) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= most else text[: max(most, 4) - 1] + "…"


def _round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 ... that is no less."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * step for step in (1, 2, 5, 10) if power * step >= least)


def _lines_between(low: float, high: float, most: float, extent: Extent) -> np.ndarray:
    least = (high - low) / max(most, 2.5)
    step = (
        next((each for each in _DEGREE_STEPS if each >= least), 90) if extent.units == "degrees" else _round_step(least)
    )
    return step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)


def degrees_text(value: float, hemispheres: str) -> str:
    """Such as 77.5°W, given "EW". The date line and 0 have no letter."""
    value = round((value + 180) % 360 - 180, 6)
    letter = "" if abs(value) in (0, 180) else hemispheres[1 if value < 0 else 0]
    return f"{abs(value):g}°{letter}"


def _graticule(axes: Axes, extent: Extent, grid: _Grid, palette: Palette, at_left: bool, at_bottom: bool) -> None:
    box = extent.box
    meridians = _lines_between(box.west, box.east, min(grid.width / 0.5, 8), extent)
    parallels = _lines_between(box.south, box.north, min(grid.height / 0.42, 7), extent)
    if extent.units == "degrees":
        parallels = parallels[np.abs(parallels) <= 90]
    lines = [[(x, box.south), (x, box.north)] for x in meridians] + [[(box.west, y), (box.east, y)] for y in parallels]
    axes.add_collection(
        LineCollection(lines, colors=palette.ink, alpha=0.16, linewidths=0.5, zorder=GRATICULE), autolim=False
    )

    def label(value: float, hemispheres: str) -> str:
        return degrees_text(value, hemispheres) if extent.units == "degrees" else f"{value + 0.0:.8g}"

    # Plain texts draw much faster than matplotlib's ticks, which counts with a map for every year.
    axes.xaxis.set_visible(False)
    axes.yaxis.set_visible(False)
    if at_bottom:
        clear = 0.17 / grid.width * (box.east - box.west)  # of the next map's labels
        for x in meridians[(meridians > box.west + clear) & (meridians < box.east - clear)]:
            where = axes.get_xaxis_transform()
            axes.text(x, -0.04 / grid.height, label(x, "EW"), transform=where, ha="center", va="top", size="small")
    if at_left:
        for y in parallels:
            where = axes.get_yaxis_transform()
            axes.text(-0.04 / grid.width, y, label(y, "NS"), transform=where, ha="right", va="center", size="small")


def _scale_bar(axes: Axes, panel: MapPanel, extent: Extent, grid: _Grid, palette: Palette) -> None:
    """In the corner that has the least in it."""
    box = extent.box
    wide, tall = box.east - box.west, box.north - box.south
    km_per_unit = KM_PER_DEGREE / extent.stretch if extent.units == "degrees" else 1.0
    km = _round_step(wide * km_per_unit / (9 if grid.width > 3 else 6))
    length, text = km / km_per_unit, f"{km:,g} km"
    if extent.units == "degrees" and tall > 15 and grid.width > 3:
        text += f" at {degrees_text(round((box.south + box.north) / 2), 'NS')}"
    inch_across, inch_up = wide / grid.width, tall / grid.height
    reach = max(length, 0.07 * len(text) * inch_across) / 2 + 0.08 * inch_across
    corners = [
        (x, y)
        for y in (box.south + 0.08 * inch_up, box.north - 0.22 * inch_up)
        for x in (box.east - reach, box.west + reach)
    ]
    shown = _shown_points(panel)
    x, y = min(corners, key=lambda corner: (np.abs(shown - corner) < (reach, 0.3 * inch_up)).all(axis=1).sum())
    halo = withStroke(linewidth=3.5, foreground=palette.paper)
    ends = [x - length / 2, x + length / 2]
    axes.plot(ends, [y, y], color=palette.ink, linewidth=1.6, solid_capstyle="butt", path_effects=[halo], zorder=WORDS)
    write(axes, x, y + 0.09 * inch_up, text, palette)


def _shown_points(panel: MapPanel) -> np.ndarray:
    points = [np.zeros((0, 2))]
    for mark in panel.marks:
        if isinstance(mark, Cells):
            points.append(mark.corners[np.isfinite(mark.value)].mean(axis=1))
        elif isinstance(mark, Places):
            points.append(np.column_stack([mark.x, mark.y]))
    return np.concatenate(points)


def _key(figure: Figure, shading: Shading, bottom: float, line: float, palette: Palette) -> None:
    """A row of the classes' colours, with the breaks written where two meet."""
    width = figure.get_size_inches()[0]
    inches = figure.dpi_scale_trans
    colours, labels = class_colours(shading, palette), [shading.text(value) for value in shading.breaks]
    places = len(colours) + (1.3 if shading.zero_apart else 0)
    step = min(max(0.45, 0.48 * line * (max(map(len, labels)) + 1)), (width - 0.3) / places)
    left, level = (width - places * step) / 2, bottom + 1.25 * line

    def swatch(start: float, colour: str | tuple[float, float, float, float]) -> None:
        figure.add_artist(Rectangle((start, level), step, 0.7 * line, transform=inches, facecolor=colour, linewidth=0))

    def label(x: float, text: str) -> None:
        figure.text(x, level - 0.03, text, transform=inches, ha="center", va="top", size="small")

    if shading.zero_apart:
        swatch(left, zero_colour(palette))
        label(left + step / 2, "0")
        left += 1.3 * step
    for place, colour in enumerate(colours):
        swatch(left + place * step, tuple(colour))
    for place, text in enumerate(labels, start=1):
        label(left + place * step, text)
    title = textwrap.shorten(_plain(shading.title, 200), max(12, int(width / (0.45 * line))), placeholder="…")
    figure.text(width / 2, level + 0.95 * line, title, transform=inches, ha="center", va="baseline")
