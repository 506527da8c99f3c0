"""Round-numbered cells in which to count positions for a map."""

from dataclasses import dataclass

import numpy as np

from analysis.basics.grouping import Factor, combine, first_rows
from analysis.maps.coast import Box
from analysis.maps.doubtful import rounding_step
from analysis.maps.projection import Units

_MINUTES = (0.25, 0.5, 1, 2, 3, 5, 6, 10, 15, 20, 30, 60, 120, 300, 600, 1200)
_KM = tuple(step * 10.0**power for power in range(-1, 7) for step in (1, 2, 3, 5))
_NARROW_FROM = 50  # degrees of latitude beyond which cells are twice as wide as high, as ICES rectangles are


@dataclass(frozen=True, eq=False)
class Occupied:
    """The cells that hold any position."""

    cell: Factor  # of each position; blank for one that was left out
    corners: np.ndarray  # cells x 4 x 2, anticlockwise


@dataclass(frozen=True)
class Squares:
    width: float
    height: float
    units: Units

    @property
    def words(self) -> str:
        """Such as “10′”, “1° by 30′” or “20 km”."""
        if self.units == "km":
            return f"{self.height:,.4g} km"
        sides = [f"{side:.4g}°" if side >= 1 else f"{side * 60:.4g}′" for side in (self.width, self.height)]
        return " by ".join(dict.fromkeys(sides))

    def occupied(self, x: np.ndarray, y: np.ndarray, used: np.ndarray) -> Occupied:
        """A position on a line belongs to the cell east or north of it."""
        column = np.floor(x[used] / self.width + 1e-6).astype(np.int64)
        row = np.floor(y[used] / self.height + 1e-6).astype(np.int64)
        found, count = combine([column - column.min(), row - row.min()], len(row))
        first = first_rows(found, count)
        south_west = np.column_stack([column[first], row[first]])
        corners = (south_west[:, None] + [[0, 0], [1, 0], [1, 1], [0, 1]]) * (self.width, self.height)
        codes = np.full(len(x), -1)
        codes[used] = found
        return Occupied(Factor(codes, ("",) * count), corners)


def round_squares(x: np.ndarray, y: np.ndarray, units: Units, most_across: float) -> list[Squares]:
    """The sizes that suit these positions, from `most_across` cells along the map's longer side to about four."""
    box = Box.around(x, y)
    if units == "km":
        sizes = [Squares(side, side, units) for side in _KM]
    else:
        step = rounding_step(x[:5000], y[:5000]) * 60  # positions that name squares must fill whole cells
        sides = [side / 60 for side in _MINUTES if not step or round(side / step, 6) % 1 == 0]
        wide = 2 if abs(box.south + box.north) / 2 > _NARROW_FROM and not step else 1
        sizes = [Squares(wide * side, side, units) for side in sides]

    def across(size: Squares) -> float:
        return max((box.east - box.west) / size.width, (box.north - box.south) / size.height)

    coarse_enough = [size for size in sizes if across(size) <= most_across] or sizes[-1:]
    return [size for size in coarse_enough if across(size) >= 4] or coarse_enough[:1]
