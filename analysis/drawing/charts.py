"""A chart as the numbers that it shows. NaN leaves a gap. `series` picks colour, dash, marker and hatch together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from analysis.drawing.behind import Behind

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

LOG_FLOOR = 0.5  # where bars of counts begin on a log axis
GREY = -1  # the series for context that should recede


@dataclass(frozen=True, eq=False)
class Line:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    series: int = 0
    markers: bool = True
    behind: Behind | None = None


@dataclass(frozen=True, eq=False)
class Band:
    """A shaded stretch between two limits, behind the line of the same series."""

    x: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    label: str = ""
    series: int = 0
    behind: Behind | None = None


@dataclass(frozen=True, eq=False)
class ErrorBars:
    """A vertical line between two limits at each x."""

    x: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    label: str = ""
    series: int = 0
    behind: Behind | None = None


@dataclass(frozen=True, eq=False)
class Bars:
    """Each runs from `base` for `height`. If `horizontal`, `x` is its place on the vertical axis."""

    x: ArrayLike
    height: ArrayLike
    label: str = ""
    series: int = 0
    base: ArrayLike = 0.0
    width: float = 0.8
    horizontal: bool = False
    behind: Behind | None = None


@dataclass(frozen=True, eq=False)
class Points:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    series: int = 0
    size: ArrayLike = 22.0  # area in square points
    behind: Behind | None = None
    counts: ArrayLike | None = None  # of bubbles: what each size stands for, to tell the pointer


@dataclass(frozen=True, eq=False)
class Boxes:
    """`quantiles` has a row for each x: the 5th, 25th, 50th, 75th and 95th percentiles. No single trip is drawn."""

    x: ArrayLike
    quantiles: ArrayLike
    label: str = ""
    series: int = 0
    behind: Behind | None = None


@dataclass(frozen=True, eq=False)
class Tiles:
    """Counts on a grid, in place of a scatter too dense to draw. `counts[i, j]` is for x bin i and y bin j."""

    x_edges: ArrayLike
    y_edges: ArrayLike
    counts: ArrayLike
    label: str = "Trips (deeper where there are more)"
    behind: Behind | None = None


@dataclass(frozen=True)
class Rule:
    """A reference line across the panel, at an x or at a y."""

    x: float | None = None
    y: float | None = None
    label: str = ""


@dataclass(frozen=True)
class Palette:
    """The colours of the light or the dark look."""

    series: tuple[str, ...]
    ink: str
    paper: str
    grid: str
    dark: bool


@dataclass(frozen=True)
class Pointer:
    """Where the pointer is, in a panel's own units, and how many pixels one unit spans."""

    x: float
    y: float
    x_pixels: float
    y_pixels: float  # on a log axis, those of a power of ten
    log_y: bool = False

    def distances(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        """In pixels, to each point. A gap is infinitely far."""
        x, y = np.asarray(x, float), np.asarray(y, float)
        with np.errstate(all="ignore"):
            up = np.log10(y / self.y) if self.log_y else y - self.y
            found = np.hypot((x - self.x) * self.x_pixels, up * self.y_pixels)
        return np.where(np.isfinite(found), found, np.inf)


@dataclass(frozen=True, eq=False)
class Hit:
    """What the pointer is on."""

    lines: tuple[str, ...]  # of its tooltip; the first names it
    x: float
    y: float
    distance: float = 12  # pixels; the nearest hit answers, and an area counts as 12 away
    behind: Behind | None = None
    place: int = -1  # its point in `behind`


class Layer:
    """A mark that draws itself and answers the pointer, such as a coastline. Subclass it as a frozen dataclass."""

    label: str = ""

    def draw(self, axes: "Axes", palette: Palette) -> "Artist | None":
        """Gives what stands for it in the legend. Import matplotlib in here, so that it loads late."""
        raise NotImplementedError

    def hit(self, pointer: Pointer) -> Hit | None:
        return None


Mark = Line | Band | ErrorBars | Bars | Points | Boxes | Tiles | Rule | Layer
AxisLimits = tuple[float | None, float | None]  # None leaves that end to the data


@dataclass(frozen=True, eq=False)
class Panel:
    """One pair of axes."""

    marks: Sequence[Mark]
    x_label: str
    y_label: str
    title: str = ""
    x_levels: Sequence[str] = ()  # names for x = 0, 1, 2 ...
    y_levels: Sequence[str] = ()
    whole_x: bool = False  # years and counts
    from_zero: bool = False
    log_y: bool = False
    x_limits: AxisLimits = (None, None)
    y_limits: AxisLimits = (None, None)
    x_names: Sequence[tuple[float, str]] = ()  # names for places on a number line, such as (2020.5, "2020-Q3")


@dataclass(frozen=True, eq=False)
class Chart:
    """A figure: its panels, in rows of `columns`, and its words."""

    key: str  # names its file, and its cross-references
    title: str  # a few words, for a tab
    caption: str
    alt: str  # what the figure shows, for someone who cannot see it
    panels: Sequence[Panel]
    columns: int = 1
    height: float = 0.0  # inches on a page 6.5 wide; 0 lets the number of panels decide
    heading: str = ""  # a title of the user's own, drawn above it
