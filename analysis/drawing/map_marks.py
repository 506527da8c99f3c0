"""What goes on a map, drawn on matplotlib's axes: land, shaded cells, places, outlines and a mesh."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from analysis.drawing.charts import GREY, Mark, Palette
from analysis.drawing.maps import Cells, Outline, Places, Shading, Triangles
from analysis.maps.coast import Box, land_in
from analysis.maps.polygons import inside_rings

# From the back to the front. The shore is drawn over the cells, and the land under them, so neither hides the other.
LAND, GRATICULE, CELLS, SHORE, LINES, WORDS, MARKERS = range(1, 8)

_MARKERS = "os^DvPX*"
_MOST_MARKERS = 5000
_MOST_NAMES = 40


def class_colours(shading: Shading, palette: Palette) -> np.ndarray:
    """Classes x RGBA. Amounts stand out more from the page as they grow, in grey as well as in colour."""
    count = len(shading.breaks) + 1
    if shading.kind == "signed":
        blues = np.linspace(0.05, 0.33, count // 2)
        if palette.dark:  # the extremes must stand out most, and here that means the palest
            blues = np.linspace(0.36, 0.06, count // 2)
        signed = matplotlib.colormaps["RdBu_r"](np.r_[blues, 0.5, 1 - blues[::-1]])
        signed[count // 2] = to_rgba("#45494F" if palette.dark else "#E0E2E6")  # white would pass for unfished sea
        return signed
    colours = matplotlib.colormaps["magma" if shading.kind == "error" else "viridis"]
    return colours(np.linspace(0.2, 0.97, count) if palette.dark else np.linspace(0.97, 0.08, count))


def zero_colour(palette: Palette) -> str:
    """For cells in which there was fishing and no catch."""
    return "#5A5F68" if palette.dark else "#C9CFD8"


def closed_path(rings: Sequence[np.ndarray] | np.ndarray) -> Path:
    """One path for many rings draws far faster than one for each."""
    if isinstance(rings, np.ndarray):
        return Path.make_compound_path_from_polys(rings)
    return Path.make_compound_path(*(Path(np.vstack([ring, ring[:1]]), closed=True) for ring in rings))


class Land:
    """The land within a box of degrees, made ready once for all the panels of a chart."""

    def __init__(self, box: Box, inches: float) -> None:
        grain = (box.east - box.west) / inches / 150  # detail finer than this cannot be seen
        rings = [_thinned(ring, grain) for ring in land_in(box.widened(10 * grain, 10 * grain))]
        rings = [ring for ring in rings if len(ring) >= 2]
        self.line = 0.5 if inches > 2.5 else 0.25  # points; a fjord coast must not blot out a small map
        self.fill = closed_path(rings) if rings else None
        self.shore = _without_seams(self.fill) if self.fill else None

    def draw(self, axes: Axes, palette: Palette) -> None:
        if self.fill is None or self.shore is None:
            return
        earth, shore = ("#3B3A36", "#9A978C") if palette.dark else ("#EDE9DF", "#6F6B60")
        axes.add_artist(PathPatch(self.fill, facecolor=earth, linewidth=0, zorder=LAND))
        axes.add_artist(PathPatch(self.shore, fill=False, edgecolor=shore, linewidth=self.line, zorder=SHORE))


def _thinned(ring: np.ndarray, grain: float) -> np.ndarray:
    """Keeps one corner in each small square that the ring passes through, and at least two of an islet."""
    squares = np.floor(ring / grain)
    moved = (squares != np.roll(squares, 1, axis=0)).any(axis=1) | _on_date_line(ring[:, 0])
    return ring[moved] if moved.sum() >= 3 else ring[:: max(1, len(ring) // 3)]


def _on_date_line(longitude: np.ndarray) -> np.ndarray:
    return np.abs(longitude % 360 - 180) < 0.005


def _without_seams(outline: Path) -> Path:
    """Land is cut along the date line, and that cut is no shore."""
    corners, codes = np.asarray(outline.vertices), np.array(outline.codes)
    codes[codes == Path.CLOSEPOLY] = Path.LINETO
    on_line = _on_date_line(corners[:, 0])
    codes[on_line & np.roll(on_line, 1)] = Path.MOVETO
    return Path(corners, codes)


def draw_on_map(axes: Axes, mark: Mark, palette: Palette) -> Artist | None:
    """Gives what stands for it in the legend."""
    match mark:
        case Cells():
            _cells(axes, mark, palette)
        case Places():
            return _places(axes, mark, palette)
        case Outline():
            return _outline(axes, mark, palette)
        case Triangles():
            return _mesh(axes, mark, palette)
    return None


def write(axes: Axes, x: float, y: float, text: str, palette: Palette) -> None:
    """Words with a halo, which can be read over any cell."""
    halo = withStroke(linewidth=2.2, foreground=palette.paper)
    axes.text(x, y, text, ha="center", va="center", size="small", path_effects=[halo], zorder=WORDS, clip_on=True)


def _colour(series: int, palette: Palette) -> str:
    return "#8C929B" if series == GREY else palette.series[series % len(palette.series)]


def _cells(axes: Axes, mark: Cells, palette: Palette) -> None:
    colours = [*map(tuple, class_colours(mark.shading, palette)), zero_colour(palette)]
    classes = np.digitize(mark.value, mark.shading.breaks)
    if mark.shading.zero_apart:
        classes[mark.value == 0] = len(colours) - 1
    classes[~np.isfinite(mark.value)] = -1
    used = np.unique(classes[classes >= 0])
    shapes = PathCollection(
        [closed_path(mark.corners[classes == each]) for each in used],
        facecolors=[colours[each] for each in used],
        edgecolors="face",
        linewidths=0.25,  # closes the hairline between cells of different classes
        zorder=CELLS,
    )
    axes.add_collection(shapes, autolim=False)


def _places(axes: Axes, mark: Places, palette: Palette) -> Artist | None:
    known = np.flatnonzero(np.isfinite(mark.x + mark.y))
    if not len(known):
        return None
    known = known[:: 1 + len(known) // _MOST_MARKERS]
    colour, marker = _colour(mark.series, palette), _MARKERS[max(mark.series, 0) % len(_MARKERS)]
    (drawn,) = axes.plot(
        mark.x[known],
        mark.y[known],
        color=colour,
        marker=marker,
        markersize=mark.size**0.5,
        markeredgecolor=palette.paper,
        markeredgewidth=0.5 if mark.size > 12 else 0,
        linestyle="-" if mark.joined else "",
        linewidth=1,
        zorder=MARKERS,
    )
    if mark.names and len(known) <= _MOST_NAMES:
        _name_places(axes, [(mark.x[i], mark.y[i], mark.names[i]) for i in known.tolist() if mark.names[i]], palette)
    return drawn


def _name_places(axes: Axes, places: Sequence[tuple[float, float, str]], palette: Palette) -> None:
    """Each name goes beside its marker, where there is room. One that would cover another is left to the tooltip."""
    line = matplotlib.rcParams["font.size"] * 0.9 * axes.figure.dpi / 72  # pixels

    def frame(middle: np.ndarray, name: str) -> Bbox:
        half = np.array([0.29 * line * len(name), line / 2])
        return Bbox([middle - half, middle + half])

    taken = [frame(axes.transData.transform(text.get_position()), text.get_text()) for text in axes.texts]
    centre = sum(x for x, _, _ in places) / max(len(places), 1)
    for x, y, name in places:
        name, marker = name[:30], axes.transData.transform((x, y))
        beside = 0.29 * line * len(name) + 0.7 * line
        outward = 1 if x >= centre else -1  # so that no name lies over its neighbour
        for across, up in ((1, 0), (-1, 0), (1, -1), (-1, 1), (1, 1), (-1, -1)):
            middle = marker + np.array([outward * across * beside, up * line])
            wanted = frame(middle, name)
            if not wanted.count_overlaps(taken) and axes.bbox.count_contains(wanted.corners()) == 4:
                east, north = axes.transData.inverted().transform(middle)
                write(axes, east, north, name, palette)
                taken.append(wanted)
                break


def _outline(axes: Axes, mark: Outline, palette: Palette) -> Artist:
    colour = _colour(mark.series, palette)
    halo = withStroke(linewidth=2.8, foreground=palette.paper, alpha=0.8)
    path = closed_path(list(mark.rings))
    axes.add_artist(PathPatch(path, fill=False, edgecolor=colour, linewidth=1.4, path_effects=[halo], zorder=LINES))
    if mark.name:
        # The name goes on the inner point, of a lattice over what is in view, that is nearest their middle.
        corners = np.concatenate(mark.rings)
        low = np.maximum(corners.min(axis=0), (axes.get_xlim()[0], axes.get_ylim()[0]))
        high = np.minimum(corners.max(axis=0), (axes.get_xlim()[1], axes.get_ylim()[1]))
        x, y = (each.ravel() for each in np.meshgrid(*np.linspace(low, high, 17)[1:-1].T))
        inside = inside_rings(mark.rings, x, y)
        if inside.any() and (low < high).all():
            x, y = x[inside], y[inside]
            middle = np.argmin(np.hypot(x - x.mean(), y - y.mean()))
            write(axes, x[middle], y[middle], mark.name[:30], palette)
    return Patch(fill=False, edgecolor=colour, linewidth=1.4)


def _mesh(axes: Axes, mark: Triangles, palette: Palette) -> Artist:
    ends = np.unique(np.sort(mark.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)
    edges = LineCollection(list(mark.vertices[ends]), colors=palette.ink, linewidths=0.45, alpha=0.75, zorder=LINES)
    axes.add_collection(edges, autolim=False)
    return Line2D([], [], color=palette.ink, linewidth=0.6)
