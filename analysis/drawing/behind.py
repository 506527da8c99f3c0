"""The trips that the points of a mark, or the cells of a table's column, stand for."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Behind:
    """Many marks and columns share one `rows` and `codes`, so nothing is copied until a point is asked for."""

    table: str  # the key of the table in the recipe, such as "data" or "observer"
    rows: np.ndarray  # original row numbers, as in Trips.rows
    codes: np.ndarray  # the group of each of those rows; -1 for none
    groups: np.ndarray  # the group of each point (for tiles, flattened; for a table, of each row); -1 for none

    def rows_of(self, point: int) -> np.ndarray:
        """The original row numbers of the trips behind one point, bar, box, tile or cell."""
        if not 0 <= point < len(self.groups) or self.groups[point] < 0:
            return self.rows[:0]
        return self.rows[self.codes == self.groups[point]]
