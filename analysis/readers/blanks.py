"""Makes blank the cells that hold a code for “not recorded”, or a spreadsheet's error."""

from collections.abc import Sequence

import numpy as np

from analysis.readers.cells import EMPTY, tidy
from analysis.readers.column import Column, Part
from analysis.readers.no_value import UNSAVED
from analysis.readers.notes import Note, rows_named
from analysis.readers.numbers import spelled_number
from analysis.readers.options import FileOptions
from analysis.readers.table import folded


def blank_codes(column: Column, part: Part, options: FileOptions) -> None:
    """Apply the user's codes: those for this column, and those for all."""
    for name, codes in options.missing_in.items():
        if folded(tidy(name)) == folded(column.name):
            part.blank(_entries_of(part, codes))
    entries = _entries_of(part, (".", *options.missing))
    _tell_if_ordinary(column, part, entries)
    part.blank(entries)


def _entries_of(part: Part, codes: Sequence[str]) -> list[int]:
    """The code -999 is also -999.0, however a file writes it."""
    cells = part.cells
    entries = cells.matching({folded(tidy(code)) for code in codes})
    numbers = [number for code in codes if (number := spelled_number(tidy(code) or "."))]
    if numbers:
        values = [number.comma if np.isnan(number.point) else number.point for number in numbers]
        entries += np.flatnonzero(np.isin(cells.numbers, values) & cells.is_number).tolist()
    return entries


def _tell_if_ordinary(column: Column, part: Part, entries: list[int]) -> None:
    """A true code stands apart from its column, as -999 does. 99 among the trips 1 to 500 is probably a trip."""
    cells = part.cells
    coded = [entry for entry in entries if cells.forms[entry] != EMPTY and cells.counts[entry]]
    coded = [entry for entry in coded if not np.isnan(cells.numbers[entry])]
    if not coded:
        return
    others = cells.numbers[np.setdiff1d(cells.used_numbers(), coded)]
    if not len(others):
        return
    ordinary = []
    for entry in coded:
        code = cells.numbers[entry]
        next_in_line = code > 0 and np.abs(others - code).min() <= 1
        if next_in_line or others.min() < code < others.max():
            ordinary.append(entry)
    if ordinary:
        column.tell_of_cells(
            part,
            ordinary,
            "was read as blank, since it is a blank code for all columns (missing), but it lies among this column's "
            "other values. Set the code only for the columns in which it means “not recorded” (missing_in).",
        )


def blank_errors(column: Column, part: Part) -> None:
    """Error cells, and formulas whose result was never saved."""
    cells = part.cells
    errors = np.flatnonzero(cells.failed & (cells.forms != EMPTY)) if cells.failed.any() else np.empty(0, np.intp)
    if part.rows_of(errors):
        column.tell_of_cells(
            part, errors, "is a spreadsheet error, and was read as blank. Mend the cell to use that row."
        )
    unsaved = cells.matching({UNSAVED.casefold()})
    if part.rows_of(unsaved):
        rows = rows_named(part.lines[cells.holding(unsaved)])
        text = (
            f"{part.grid.name}, {rows}: {column.name} has a formula with no saved value, which was read as blank. "
            "Open the workbook in a spreadsheet and save it again."
        )
        column.notes.append(Note("unsaved", part.grid.name, text, rows))
    cells.forms[errors] = EMPTY
    cells.forms[unsaved] = EMPTY
