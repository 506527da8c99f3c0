"""A map as the numbers that it shows. `map_figure` adds the coastline, graticule, scale and key."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from analysis.drawing.behind import Behind
from analysis.drawing.charts import Hit, Layer, Panel, Pointer
from analysis.maps.coast import Box
from analysis.maps.projection import Units

_LEAST_SIDE = {"degrees": 0.05, "km": 5.0}


@dataclass(frozen=True)
class Shading:
    """Classes of colour. A value on a break belongs to the class above, and the two end classes are open."""

    title: str
    breaks: tuple[float, ...]
    kind: Literal["amount", "share", "signed", "error"] = "amount"
    zero_apart: bool = False  # cells of exactly 0 are left pale, with an entry of their own in the key

    @classmethod
    def of_amounts(cls, title: str, values: np.ndarray, kind: Literal["amount", "error"] = "amount") -> "Shading":
        """Round breaks that span most of the values, in ratios if they are as skewed as catches usually are."""
        positive = values[np.isfinite(values) & (values > 0)]
        zeros = bool((values == 0).any())
        if not len(positive):
            return cls(title, (1.0,), kind, zeros)
        low, high = np.percentile(positive, [4, 97])
        powers = 10.0 ** np.arange(math.floor(np.log10(low)) - 3, math.ceil(np.log10(high)) + 1)
        if high > 8 * low:
            ladders = [
                np.outer(powers, steps).ravel()
                for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 3, 5), (1, 2, 5), (1, 3), (1,))
            ]
        else:
            steps = np.outer(powers, (1, 2, 2.5, 5)).ravel()
            ladders = [step * (np.floor(low / step) + np.arange(12)) for step in steps[steps >= (high - low) / 9]]
        if (positive % 1 == 0).all():  # counts
            ladders = [ladder[ladder.round(6) % 1 == 0] for ladder in ladders]
        rungs = (ladder[(ladder > low * (1 + 1e-9)) & (ladder <= high)] for ladder in ladders)
        breaks = next((each for each in rungs if len(each) <= 7), powers[powers > low][:7])
        if not len(breaks):
            return cls(title, (float(f"{high:.1g}"),), kind, zeros)
        return cls(title, tuple(float(f"{value:.6g}") for value in breaks), kind, zeros)

    @classmethod
    def of_shares(cls, title: str, values: np.ndarray) -> "Shading":
        """With finer breaks at whichever end most of the values lie."""
        known = values[np.isfinite(values)]
        breaks: tuple[float, ...] = (0.1, 0.2, 0.4, 0.6, 0.8)
        if np.sum(known < 0.3) > 0.9 * len(known):
            breaks = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4)
        elif np.sum(known > 0.6) > 0.8 * len(known):
            breaks = (0.5, 0.7, 0.8, 0.9, 0.95)
        return cls(title, breaks, "share", bool((known == 0).any()))

    def text(self, value: float) -> str:
        """A value as the key writes it."""
        if self.kind == "share":
            return f"{100 * value:.3g}%"
        if abs(value) >= 1000:
            return f"{value:,.0f}"
        return np.format_float_positional(value, 3, fractional=False, trim="-").replace("-", "−")


@dataclass(frozen=True, eq=False)
class Cells(Layer):
    """Shaded patches. One whose value is NaN is not drawn."""

    values: ClassVar[tuple[str, ...]] = ("value",)

    corners: np.ndarray  # cells x 4 x 2, anticlockwise
    value: np.ndarray
    shading: Shading
    behind: Behind | None = None

    def hit(self, pointer: Pointer) -> Hit | None:
        sides = np.roll(self.corners, -1, axis=1) - self.corners
        to_pointer = np.array([pointer.x, pointer.y]) - self.corners
        on_the_left = sides[..., 0] * to_pointer[..., 1] >= sides[..., 1] * to_pointer[..., 0]
        under = np.flatnonzero(on_the_left.all(axis=1) & np.isfinite(self.value))
        if not len(under):
            return None
        cell = int(under[0])
        x, y = self.corners[cell].mean(axis=0)
        line = f"{self.shading.title}: {self.shading.text(self.value[cell])}"
        return Hit((line,), x, y, behind=self.behind, place=cell)


@dataclass(frozen=True, eq=False)
class Places(Layer):
    """Markers, as for ports, which may be named or joined in order."""

    values: ClassVar[tuple[str, ...]] = ("x", "y")

    x: np.ndarray
    y: np.ndarray
    label: str = ""
    series: int = 0
    size: float = 30.0  # area in square points
    names: Sequence[str] = ()
    joined: bool = False
    behind: Behind | None = None

    def hit(self, pointer: Pointer) -> Hit | None:
        distances = pointer.distances(self.x, self.y)
        if not len(distances) or distances.min() > 10:
            return None
        place = int(distances.argmin())
        x, y = float(self.x[place]), float(self.y[place])
        lines = [self.names[place] if self.names else "", self.label, f"{x:.6g}, {y:.6g}"]
        return Hit(tuple(filter(None, lines)), x, y, distances[place], self.behind, place)


@dataclass(frozen=True, eq=False)
class Triangles(Layer):
    """A mesh. It must hold no vertex that is a trip's position if it is to go into a report."""

    holds_data: ClassVar[bool] = False

    vertices: np.ndarray  # vertices x 2
    triangles: np.ndarray  # triangles x 3, numbering the vertices
    label: str = ""


@dataclass(frozen=True, eq=False)
class Outline(Layer):
    """A polygon of the user's, with its name written inside."""

    holds_data: ClassVar[bool] = False

    rings: Sequence[np.ndarray]
    name: str = ""
    label: str = ""
    series: int = 0


@dataclass(frozen=True)
class Extent:
    """The least that a map shows. It grows to fill the space that it is given."""

    box: Box
    units: Units

    @classmethod
    def around(cls, points: np.ndarray, units: Units) -> "Extent":
        """With a margin, and never a thin strip. `points` has x and y along its last axis."""
        box = Box.around(points[..., 0], points[..., 1])
        margin = 0.06 * max(box.east - box.west, box.north - box.south) + _LEAST_SIDE[units] / 2
        extent = cls(box.widened(margin, margin), units)
        return extent.filling(float(np.clip(extent.shape, 0.4, 1.6)))

    @property
    def stretch(self) -> float:
        """The length on paper of one unit northward, if one unit eastward has length 1."""
        if self.units == "km":
            return 1.0
        return 1 / max(math.cos(math.radians((self.box.south + self.box.north) / 2)), 0.15)

    @property
    def shape(self) -> float:
        """Height over width, on paper."""
        return self.stretch * (self.box.north - self.box.south) / (self.box.east - self.box.west)

    def filling(self, shape: float) -> "Extent":
        """Grown to the sides, or up and down, to that height over width."""
        box = self.box
        if shape < self.shape:
            return Extent(box.widened((box.east - box.west) * (self.shape / shape - 1) / 2, 0), self.units)
        return Extent(box.widened(0, (box.north - box.south) * (shape / self.shape - 1) / 2), self.units)


@dataclass(frozen=True, eq=False, kw_only=True)
class MapPanel(Panel):
    """All the panels of a chart of maps are of this kind, and share the first one's extent and shading."""

    extent: Extent
    x_label: str = ""
    y_label: str = ""


def best_columns(count: int, shape: float, width: float, height: float) -> int:
    """The number of columns in which so many maps of that height over width come out largest in the space."""

    def map_width(columns: int) -> float:
        title = 0.2 if count > 1 else 0.0  # inches
        return min(width / columns, (height / math.ceil(count / columns) - title) / shape)

    return max(range(1, count + 1), key=map_width)
