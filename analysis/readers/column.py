"""One column of the stacked files, while its type is being found."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.basics.wording import levels_of
from analysis.errors import Notice, Remedy
from analysis.readers.cells import EMPTY, Cells
from analysis.readers.dates import Dated
from analysis.readers.grid import Grid
from analysis.readers.notes import Note, rows_named, shortened
from analysis.readers.numbers import Spelled
from analysis.readers.remedies import retyping
from analysis.readers.table import Kind

Entries = Sequence[int] | np.ndarray  # positions among a column's distinct cells


@dataclass(eq=False)
class Part:
    """One file's share of a column, with its words sorted by what they could be."""

    grid: Grid
    cells: Cells
    lines: np.ndarray
    start: int  # of its rows in the stacked table
    numbers: dict[int, Spelled] = field(default_factory=dict)
    dates: dict[int, Dated] = field(default_factory=dict)
    clocks: list[int] = field(default_factory=list)  # those of `numbers` that are written as 5:30
    identifiers: list[int] = field(default_factory=list)
    others: list[int] = field(default_factory=list)
    missing: set[str] = field(default_factory=set)  # the codes that were read as blanks

    def rows_of(self, entries: Entries) -> int:
        """How many rows hold these entries."""
        return int(self.cells.counts[entries].sum())

    def first_of(self, entries: Entries) -> int:
        """Whichever of these entries comes first in the file."""
        return int(self.cells.codes[self.cells.holding(entries)[0]])

    def blank(self, entries: Entries) -> None:
        """Make these entries empty, and remember them as codes for a blank."""
        self.missing.update(self.cells.text(entry) for entry in entries if self.cells.counts[entry])
        self.cells.forms[entries] = EMPTY


@dataclass(eq=False)
class Column:
    """The files' shares of one heading, and what has been found out about them."""

    name: str
    parts: list[Part]
    kind: Kind = "text"
    notes: list[Note] = field(default_factory=list)
    doubt: Notice | None = None  # why the column cannot be used until the user settles something

    def cite(self, part: Part, entries: Entries) -> str:
        """trips.csv, rows 4 and 9: hours “ca. 5” and “?”"""
        rows = part.cells.holding(entries)
        texts = dict.fromkeys(shortened(part.cells.text(entry)) for entry in part.cells.codes[rows[:5]])
        return f"{part.grid.name}, {rows_named(part.lines[rows])}: {levels_of(self.name, texts)}"

    def tell(self, text: str, *remedies: Remedy) -> None:
        """Note something about the column as a whole."""
        self.notes.append(Note(text, "", text, remedies=remedies))

    def tell_of_file(self, part: Part, remark: str, *remedies: Remedy) -> None:
        """Note something about the column in one file. The remark follows the column's name."""
        self.notes.append(Note(remark, part.grid.name, f"{part.grid.name}: {self.name} {remark}", remedies=remedies))

    def tell_of_cells(self, part: Part, entries: Entries, remark: str, *remedies: Remedy, topic: str = "") -> None:
        """Note something about some cells. A remark that differs from file to file needs a `topic` to be folded by."""
        text, rows = f"{self.cite(part, entries)} {remark}", rows_named(part.lines[part.cells.holding(entries)])
        self.notes.append(Note(topic or remark, part.grid.name, text, rows, remedies))

    def refuse(self, doubt: str, *remedies: Remedy) -> None:
        """Stop any analysis that uses this column. The first reason is the one that is told."""
        self.doubt = self.doubt or Notice(doubt, remedies)

    def retyping(self, label: str, kind: Kind | None) -> Remedy:
        """A button that sets this column's type."""
        return retyping(label, self.parts[0].grid.name, self.name, kind)
