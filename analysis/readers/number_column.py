"""Turns a surveyed column into numbers."""

import numpy as np

from analysis.readers.cells import EMPTY
from analysis.readers.numbers import both_readings, marks_shown
from analysis.readers.survey import Column, Part


def marks_of(part: Part) -> set[str]:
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
            column.notices.append(
                f"{column.cite(part, commas)} was read with a decimal comma, though the file also has decimal points. "
                "If that is wrong, set decimal, or set the column's type to text."
            )
    if odd := [entry for entry, number in part.numbers.items() if number.odd and not np.isnan(values[entry])]:
        example = values[part.cells.codes[part.cells.holding(odd)[0]]]
        column.notices.append(f"{column.cite(part, odd)} was read as a plain number, the first as {example:g}.")
    if rounded := [entry for entry in part.numbers if values[entry] >= 1e11 and "E+" in part.cells.words[entry]]:
        column.notices.append(
            f"{column.cite(part, rounded)} looks like a long number that a spreadsheet has rounded. "
            "If it is an id, export the column again as text."
        )
    tell_strays(column, part, values, "is not a number" + (f" with the decimal mark “{chosen}”" if chosen else ""))
    return values


def _doubt(column: Column, part: Part, point: np.ndarray, comma: np.ndarray, marks: set[str]) -> None:
    unsure = np.abs(point - comma) > 0
    if not marks and part.grid.detected.separator in (",", " "):
        unsure &= np.abs(point) > np.abs(comma)  # between commas, 1.234 has a decimal point; "1,234" could be either
    if unsure.any() and not column.doubt:
        entry = part.cells.codes[part.cells.holding(np.flatnonzero(unsure))[0]]
        column.doubt = (
            f"{column.cite(part, [entry])} is {point[entry]:.10g} if the decimal mark is a point, and "
            f"{comma[entry]:.10g} if it is a comma. Set decimal to say which."
        )


def tell_strays(column: Column, part: Part, values: np.ndarray, fault: str) -> None:
    strays = np.flatnonzero(np.isnan(values) & (part.cells.forms != EMPTY) & (part.cells.counts > 0))
    if len(strays):
        column.notices.append(
            f"{column.cite(part, strays)} {fault}, and was read as blank. Mend it in the file, add it to the "
            "blank codes (missing), or set the column's type to text (types)."
        )
