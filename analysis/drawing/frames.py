"""A drawn chart and where its panels lie. The window can use these without loading matplotlib."""

import math
from dataclasses import dataclass

from analysis.drawing.charts import Chart, Pointer

Limits = tuple[float, float, float, float]  # x from, x to, y from, y to


@dataclass(frozen=True)
class Frame:
    """Where a panel lies in a picture, and what it spans. Places are fractions of the picture, from its top left."""

    left: float
    top: float
    right: float
    bottom: float
    limits: Limits
    log_y: bool

    def holds(self, across: float, down: float) -> bool:
        return self.left <= across <= self.right and self.top <= down <= self.bottom

    def values_at(self, across: float, down: float) -> tuple[float, float]:
        """The x and y of a place in the picture."""
        x0, x1, y0, y1 = self.limits
        along, up = (across - self.left) / (self.right - self.left), (self.bottom - down) / (self.bottom - self.top)
        return x0 + along * (x1 - x0), y0 * (y1 / y0) ** up if self.log_y else y0 + up * (y1 - y0)

    def place_of(self, x: float, y: float) -> tuple[float, float]:
        """The reverse of `values_at`."""
        x0, x1, y0, y1 = self.limits
        up = math.log(max(y, y0) / y0) / math.log(y1 / y0) if self.log_y else (y - y0) / (y1 - y0)
        return self.left + (x - x0) / (x1 - x0) * (self.right - self.left), self.bottom - up * (self.bottom - self.top)

    def pointer(self, across: float, down: float, width: float, height: float) -> Pointer:
        """For a place in a picture of that many pixels."""
        x0, x1, y0, y1 = self.limits
        x_pixels = (self.right - self.left) * width / (x1 - x0)
        y_pixels = (self.bottom - self.top) * height / (math.log10(y1 / y0) if self.log_y else y1 - y0)
        return Pointer(*self.values_at(across, down), abs(x_pixels), abs(y_pixels), self.log_y)


@dataclass(frozen=True)
class Picture:
    """A chart as pixels, with a frame for each panel."""

    rgba: bytes
    width: int
    height: int
    frames: tuple[Frame, ...]


def page_height(chart: Chart) -> float:
    """In inches, on a page 6.5 wide."""
    rows = math.ceil(len(chart.panels) / chart.columns)
    return chart.height or (3.1 if chart.columns == rows == 1 else min(max(0.3 + 1.8 * rows, 2.6), 7.4))
