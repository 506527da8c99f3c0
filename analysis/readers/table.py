"""What every reader gives back."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from analysis.errors import Remedy

Kind = Literal["number", "text", "date"]


@dataclass(frozen=True, eq=False)
class Source:
    """A data file's name and bytes. A project keeps these, so that it never depends on the file staying put."""

    name: str
    content: bytes = field(repr=False)

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Detected:
    """How one file was read. None where a setting does not apply to its format."""

    file: str
    format: str
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None  # counted from 1, as a spreadsheet does
    missing: tuple[str, ...] = ()  # the codes that were met and read as blanks
    sheet: str | None = None  # or R object
    sheets: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Table:
    """Columns are float64 (number), Categorical of str (text) or datetime64 (date), under a RangeIndex.

    `notices` are about the whole table. `column_notices` matter only to an analysis that uses that column.
    `doubts` holds, for a column that can be read in two ways, the message with which any use of it is refused.
    `remedies` has the buttons for any of these messages, by its text.
    """

    frame: pd.DataFrame
    detected: tuple[Detected, ...]
    file_of_row: np.ndarray  # positions in `detected`
    line_of_row: np.ndarray  # the row in that file, as an editor or a spreadsheet numbers it
    notices: tuple[str, ...] = ()
    column_notices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    doubts: Mapping[str, str] = field(default_factory=dict)
    remedies: Mapping[str, tuple[Remedy, ...]] = field(default_factory=dict)

    def locate(self, row: int) -> str:
        """trips.csv, row 12"""
        return f"{self.detected[self.file_of_row[row]].file}, row {self.line_of_row[row]}"

    @property
    def name(self) -> str:
        """trips.csv, or trips.csv (and 2 more)."""
        more = len(self.detected) - 1
        return self.detected[0].file + (f" (and {more} more)" if more else "")


def kind_of(column: pd.Series) -> Kind:
    """Which of the three types a table's column has."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return "text"
    return "date" if column.dtype.kind == "M" else "number"


def folded(text: str) -> str:
    """The form in which headings and levels are compared: case and outer spaces do not count."""
    return text.strip().casefold()
