"""What a format's reader gives: every cell of one file, with nothing yet dropped or typed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from analysis.errors import InputError
from analysis.readers.cells import Cells
from analysis.readers.notes import Note, quoted, rows_named
from analysis.readers.table import Detected, folded


@dataclass(eq=False)
class Grid:
    """Filled in as reading goes on, so that what was learnt before a refusal can still be shown."""

    detected: Detected
    most_rows: int | None = None  # a reader may stop after this many
    columns: list[Cells] = field(default_factory=list)
    names: list[str] | None = None  # where the format keeps its headings apart from its rows
    widths: np.ndarray | None = None  # in a text file, the number of fields in each row
    notes: list[Note] = field(default_factory=list)
    day_zero: date = date(1899, 12, 30)  # from which this file counts dates

    @property
    def name(self) -> str:
        return self.detected.file

    @property
    def height(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    def row(self, row: int) -> list[str]:
        """The text of each cell in a row, counted from 0."""
        return [cells.text(cells.codes[row]) for cells in self.columns]

    def tell(self, topic: str, text: str, detail: str = "") -> None:
        """Note something about the whole file."""
        self.notes.append(Note(topic, self.name, text, detail))

    def tell_of_rows(self, rows: np.ndarray, remark: str) -> None:
        """Note something about these rows, counted from 0."""
        named = rows_named(rows + 1)
        self.tell(remark, f"{self.name}, {named}: {remark}", named)

    def tell_encoding_assumed(self) -> None:
        self.tell(
            "encoding", f"{self.name} was read as Western European (cp1252). If letters look wrong, set encoding."
        )


def named_sheet(file: str, names: Sequence[str], wanted: str | int, noun: str) -> str:
    """The sheet or object with this name, or else at this position, counted from 1."""
    for name in sorted(names, key=lambda name: name != wanted):
        if folded(name) == folded(str(wanted)):
            return name
    if isinstance(wanted, int) and 1 <= wanted <= len(names):
        return names[wanted - 1]
    raise InputError(f"{file} has no {noun} “{wanted}”. Set sheet to {quoted(names, 'or')}.")
