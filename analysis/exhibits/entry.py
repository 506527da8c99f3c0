"""An exhibit that can be made on demand, in full or with confidential values withheld."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.drawing import WITHHELD, Chart, Exhibit, Panel, Rule, TableExhibit, table_from
from analysis.drawing.tables import Flag
from analysis.exhibits.privacy import Privacy


@dataclass(frozen=True)
class Entry:
    key: str
    title: str
    build: Callable[[Privacy], Exhibit | None]

    def make(self, privacy: Privacy) -> Exhibit | None:
        """None if nothing is left to show."""
        exhibit = self.build(privacy)
        if exhibit is None or not (
            exhibit.rows if isinstance(exhibit, TableExhibit) else any(map(_has_data, exhibit.panels))
        ):
            return None
        return replace(exhibit, key=self.key, title=self.title)


def _has_data(panel: Panel) -> bool:
    names = ("y", "height", "quantiles", "counts", "lower")
    arrays = (
        getattr(mark, name)
        for mark in panel.marks
        if not isinstance(mark, Rule)
        for name in names
        if hasattr(mark, name)
    )
    return any(np.isfinite(np.asarray(array, float)).any() for array in arrays)


def chart(caption: str, alt: str, panels: Sequence[Panel], columns: int = 0, height: float = 0) -> Chart:
    return Chart(
        "", "", caption, alt, panels, columns or (1 if len(panels) == 1 else 2 if len(panels) in (2, 4) else 3), height
    )


def table(
    caption: str,
    columns: Iterable[tuple[str, str]],
    rows: Iterable[Iterable[Any]],
    flags: Mapping[tuple[int, int], Flag] | None = None,
    note: str = "",
) -> TableExhibit:
    return table_from("", "", caption, columns, rows, flags, note)


def veiled(values: Any, hidden: np.ndarray) -> np.ndarray:
    """For a chart: a gap where a value is withheld."""
    return np.where(hidden, np.nan, values)


def withheld(values: Iterable[Any], hidden: Any) -> list[Any]:
    """For a table: the cells of a row, or the mark that they are withheld."""
    return [WITHHELD if hidden else value for value in values]


def whole_rows(rows: Iterable[int], width: int, flag: Flag) -> dict[tuple[int, int], Flag]:
    return {(row, column): flag for row in rows for column in range(width)}
