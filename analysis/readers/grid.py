"""What a format's reader gives: every cell of one file, with nothing yet dropped or typed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.readers.cells import Cells
from analysis.readers.table import Detected, folded


@dataclass(eq=False)
class Grid:
    """Filled in as reading goes on, so that what was learnt before a refusal can still be shown."""

    detected: Detected
    most_rows: int | None = None  # a reader may stop after this many
    columns: list[Cells] = field(default_factory=list)
    names: list[str] | None = None  # where the format keeps its headings apart from its rows
    widths: np.ndarray | None = None  # in a text file, the number of fields in each row
    notices: list[str] = field(default_factory=list)
    day_zero: date = date(1899, 12, 30)  # from which this format counts dates

    @property
    def name(self) -> str:
        return self.detected.file

    @property
    def height(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    def row(self, row: int) -> list[str]:
        return [cells.text(cells.codes[row]) for cells in self.columns]


def named_sheet(file: str, names: Sequence[str], wanted: str | int, noun: str) -> str:
    """The sheet or object with this name, or else at this position, counted from 1."""
    for name in sorted(names, key=lambda name: name != wanted):
        if folded(name) == folded(str(wanted)):
            return name
    if isinstance(wanted, int) and 1 <= wanted <= len(names):
        return names[wanted - 1]
    raise InputError(f"{file} has no {noun} “{wanted}”. Set sheet to {quoted(names, 'or')}.")


def quoted(words: Sequence[str], word: str = "and", most: int = 12) -> str:
    return listed([f"“{shortened(text)}”" for text in words], most, word)


def shortened(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "…"


def rows_named(lines: Sequence[int] | np.ndarray) -> str:
    """row 4, or rows 4, 9 and 12."""
    more = f" and {len(lines) - 5:,} more" if len(lines) > 5 else ""
    return ("row " if len(lines) == 1 else "rows ") + (", ".join(map(str, lines[:5])) + more if more else listed(lines))
