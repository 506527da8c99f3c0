"""Turns a surveyed column into numbers."""

import numpy as np

from analysis.readers.cells import EMPTY
from analysis.readers.column import Column, Part
from analysis.readers.numbers import both_readings, marks_shown
from analysis.readers.remedies import setting


def marks_of(part: Part) -> set[str]:
    """The decimal marks that some value in this file's column must have."""
    if not part.numbers and not (part.cells.forms > 0).any():
        return set()
    return marks_shown(*both_readings(part.cells, part.numbers))


def to_numbers(column: Column, part: Part, chosen: str | None, file_marks: set[str]) -> np.ndarray:
    """The value of each entry. `file_marks` are the decimal marks that the file's number columns are seen to use."""
    point, comma = both_readings(part.cells, part.numbers)
    if chosen:
        values = point if chosen == "." else comma
    else:
        own = marks_shown(point, comma)
        marks = own or file_marks
        first, second = (comma, point) if marks == {","} else (point, comma)
        values = np.where(np.isnan(first), second, first)
        if len(marks) != 1:
            _doubt(column, part, point, comma, marks)
        if "," in own and "." in file_marks:
            commas = np.flatnonzero(np.isnan(point) & ~np.isnan(comma))
            column.tell_of_cells(
                part,
                commas,
                "was read with a decimal comma, though the file also has decimal points. "
                "If that is wrong, set decimal, or set the column's type to text.",
            )
    _tell_of_spellings(column, part, values)
    tell_strays(
        column, part, values, f"is not a number with the decimal mark “{chosen}”" if chosen else "is not a number"
    )
    return values


def _tell_of_spellings(column: Column, part: Part, values: np.ndarray) -> None:
    if odd := [entry for entry, number in part.numbers.items() if number.odd and not np.isnan(values[entry])]:
        remark = f"was read as a plain number, the first as {values[part.first_of(odd)]:g}."
        column.tell_of_cells(part, odd, remark, topic="plain number")
    if part.clocks:
        remark = f"was read as hours and minutes, the first as {values[part.first_of(part.clocks)]:g} hours."
        column.tell_of_cells(part, part.clocks, remark, topic="clock")
    if rounded := [entry for entry in part.numbers if values[entry] >= 1e11 and "E+" in part.cells.words[entry]]:
        column.tell_of_cells(
            part,
            rounded,
            "looks like a long number that a spreadsheet has rounded. If it is an id, export the column again as text.",
        )


def _doubt(column: Column, part: Part, point: np.ndarray, comma: np.ndarray, marks: set[str]) -> None:
    unsure = np.abs(point - comma) > 0
    if not marks and part.grid.detected.separator in (",", " "):
        unsure &= np.abs(point) > np.abs(comma)  # between commas, 1.234 has a decimal point; "1,234" could be either
    if unsure.any():
        entry = part.first_of(np.flatnonzero(unsure))
        column.refuse(
            f"{column.cite(part, [entry])} is {point[entry]:.10g} if the decimal mark is a point, and "
            f"{comma[entry]:.10g} if it is a comma. Set decimal to say which.",
            setting(f"It is {point[entry]:.10g}", part.grid.name, "decimal", "."),
            setting(f"It is {comma[entry]:.10g}", part.grid.name, "decimal", ","),
        )


def tell_strays(column: Column, part: Part, values: np.ndarray, fault: str) -> None:
    """Tell of the entries that hold something, and yet have no value."""
    strays = np.flatnonzero(np.isnan(values) & (part.cells.forms != EMPTY) & (part.cells.counts > 0))
    if len(strays):
        column.tell_of_cells(
            part,
            strays,
            f"{fault}, and was read as blank. Mend it in the file, add it to this column's blank codes (missing_in), "
            "or set the column's type to text (types).",
            column.retyping("Read the column as text", "text"),
        )
