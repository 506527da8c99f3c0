"""A finished table: headings, number formats and cells."""

import enum
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from analysis.drawing.behind import Behind


class Withheld(enum.Enum):
    """Stands in a cell in place of a confidential value."""

    WITHHELD = "*"


WITHHELD = Withheld.WITHHELD
Cell = str | int | float | Withheld | None
Flag = Literal["thin", "empty", "chosen", "total"]


@dataclass(frozen=True)
class Column:
    heading: str
    format: str = ""  # a Python format for numbers, such as ",.0f", ".3f", ".1%", ".4g"; "p" for a p-value; "" for text


@dataclass(frozen=True)
class TableExhibit:
    key: str  # names its file, and its cross-references
    title: str  # a few words, for a tab or a worksheet
    caption: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    flags: Mapping[tuple[int, int], Flag] = field(default_factory=dict)  # by (row, column)
    note: str = ""  # printed under the table
    behind: tuple[Behind | None, ...] = field(default=(), compare=False)  # for each column


def cell_text(cell: Cell, column: Column) -> str:
    """A cell as it is printed."""
    if cell is None:
        return ""
    if isinstance(cell, Withheld):
        return cell.value
    if isinstance(cell, str):
        return cell
    if column.format == "p":
        return "<0.0001" if cell < 1e-4 else f"{cell:.4f}"
    text = format(cell, column.format or ".15g")
    return text.lstrip("+-") if not text.strip("+-0.%") else text  # no “-0.00”


def plain(value: object) -> Cell:
    """A numpy value as a Python one, and anything that is not a finite number as a blank."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, str | int | float | Withheld) else str(value)


def table_from(
    key: str,
    title: str,
    caption: str,
    columns: Iterable[tuple[str, str]],
    rows: Iterable[Iterable[object]],
    flags: Mapping[tuple[int, int], Flag] | None = None,
    note: str = "",
) -> TableExhibit:
    """`columns` are pairs of heading and format."""
    cells = tuple(tuple(plain(value) for value in row) for row in rows)
    if any(cell is WITHHELD for row in cells for cell in row):
        note = f"{note} * Withheld as confidential.".strip()
    return TableExhibit(key, title, caption, tuple(Column(*c) for c in columns), cells, flags or {}, note)
