"""A chart as the numbers that it shows. NaN leaves a gap. `series` picks colour, dash, marker and hatch together."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

LOG_FLOOR = 0.5  # where bars of counts begin on a log axis
GREY = -1  # the series for context that should recede


@dataclass(frozen=True, eq=False)
class Line:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    series: int = 0
    markers: bool = True


@dataclass(frozen=True, eq=False)
class Band:
    x: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    label: str = ""
    series: int = 0


@dataclass(frozen=True, eq=False)
class ErrorBars:
    x: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    label: str = ""
    series: int = 0


@dataclass(frozen=True, eq=False)
class Bars:
    x: ArrayLike
    height: ArrayLike
    label: str = ""
    series: int = 0
    base: ArrayLike = 0.0
    width: float = 0.8
    horizontal: bool = False


@dataclass(frozen=True, eq=False)
class Points:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    series: int = 0
    size: ArrayLike = 22.0  # area in square points


@dataclass(frozen=True, eq=False)
class Boxes:
    """`quantiles` has a row for each x: the 5th, 25th, 50th, 75th and 95th percentiles. No single trip is drawn."""

    x: ArrayLike
    quantiles: ArrayLike
    label: str = ""
    series: int = 0


@dataclass(frozen=True, eq=False)
class Tiles:
    """Counts on a grid, in place of a scatter too dense to draw. `counts[i, j]` is for x bin i and y bin j."""

    x_edges: ArrayLike
    y_edges: ArrayLike
    counts: ArrayLike
    label: str = "Trips (deeper where there are more)"


@dataclass(frozen=True)
class Rule:
    x: float | None = None
    y: float | None = None
    label: str = ""


Mark = Line | Band | ErrorBars | Bars | Points | Boxes | Tiles | Rule


@dataclass(frozen=True, eq=False)
class Panel:
    marks: Sequence[Mark]
    x_label: str
    y_label: str
    title: str = ""
    x_levels: Sequence[str] = ()  # names for x = 0, 1, 2 ...
    y_levels: Sequence[str] = ()
    whole_x: bool = False  # years and counts
    from_zero: bool = False
    log_y: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    key: str  # names its file, and its cross-references
    title: str  # a few words, for a tab
    caption: str
    alt: str  # what the figure shows, for someone who cannot see it
    panels: Sequence[Panel]
    columns: int = 1
    height: float = 0.0  # inches on a page 6.5 wide; 0 lets the number of panels decide
