"""Looks over one column, in every file that has it, and decides its type."""

import re
from dataclasses import dataclass, field

import numpy as np

from analysis.basics.wording import levels_of
from analysis.readers.cells import EMPTY, STORED, Cells, tidy
from analysis.readers.dates import Dated, counted_dates, spelled_date
from analysis.readers.grid import Grid, rows_named, shortened
from analysis.readers.numbers import Spelled, is_identifier, spelled_number
from analysis.readers.options import FileOptions
from analysis.readers.table import Kind, folded
from analysis.system.progress import Monitor

UNSAVED = "#NO SAVED VALUE"  # stands in for a formula whose result is not in the file
ERRORS = {"#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#spill!", "#calc!", "#error!"}
NOT_AVAILABLE = {"na", "n/a", "n.a.", "nan", "null", "<na>", "\\n"}  # blanks among numbers, levels among words
_DASHES = {"-", "--", "---", "–", "—", "?", "*", "inf", "-inf", "infinity", "-infinity"}  # say nothing about the type
NO_VALUE = {".", UNSAVED.casefold()} | ERRORS | NOT_AVAILABLE | _DASHES

_CODE = re.compile(r"\d+[-./ ]?[A-Za-z]{1,2}\d*|[A-Za-z]{1,3}-?\d+|\d+\+|\d+-\d+")
_DATE_HEADING = re.compile(r"(?<![a-z])(?:date|fecha|datum)(?![a-z])|[a-z]{3}date$", re.IGNORECASE)
_ENOUGH = 300  # this many different words or ids settle that a column is text


@dataclass(eq=False)
class Part:
    """One file's share of a column, with its words sorted by what they could be."""

    grid: Grid
    cells: Cells
    lines: np.ndarray
    start: int  # of its rows in the stacked table
    numbers: dict[int, Spelled] = field(default_factory=dict)
    dates: dict[int, Dated] = field(default_factory=dict)
    identifiers: list[int] = field(default_factory=list)
    others: list[int] = field(default_factory=list)
    missing: set[str] = field(default_factory=set)

    def rows_of(self, entries: list[int] | np.ndarray) -> int:
        return int(self.cells.counts[entries].sum())

    def blank(self, entries: list[int] | np.ndarray) -> None:
        self.missing.update(self.cells.text(entry) for entry in entries if self.cells.counts[entry])
        self.cells.forms[entries] = EMPTY


@dataclass(eq=False)
class Column:
    name: str
    parts: list[Part]
    kind: Kind = "text"
    notices: list[str] = field(default_factory=list)
    doubt: str = ""

    def cite(self, part: Part, entries: list[int] | np.ndarray) -> str:
        """trips.csv, rows 4 and 9: hours “ca. 5” and “?”"""
        rows = part.cells.holding(entries)
        texts = dict.fromkeys(shortened(part.cells.text(entry)) for entry in part.cells.codes[rows[:5]])
        return f"{part.grid.name}, {rows_named(part.lines[rows])}: {levels_of(self.name, texts)}"


def survey(column: Column, options: FileOptions, monitor: Monitor) -> None:
    chosen = next((kind for name, kind in options.types.items() if folded(tidy(name)) == folded(column.name)), None)
    for part in column.parts:
        _blank_codes(column, part, options)
        if chosen != "text":
            _sort_words(part, chosen is not None, monitor)
    column.kind = chosen or _decide(column)
    coded = any(part.identifiers for part in column.parts) and not any(part.others for part in column.parts)
    if column.kind != "text" or coded:
        for part in column.parts:
            part.blank(part.cells.matching(NOT_AVAILABLE))


def _blank_codes(column: Column, part: Part, options: FileOptions) -> None:
    cells = part.cells
    part.blank(cells.matching({".", *(folded(tidy(code)) for code in options.missing)}))
    if codes := [number for code in options.missing if (number := spelled_number(tidy(code) or "."))]:
        values = [code.comma if np.isnan(code.point) else code.point for code in codes]
        part.blank(np.flatnonzero(np.isin(cells.numbers, values) & cells.is_number))
    if part.rows_of(errors := cells.matching(ERRORS)):
        column.notices.append(
            f"{column.cite(part, errors)} is a spreadsheet error, and was read as blank. Mend the cell to use that row."
        )
    if part.rows_of(unsaved := cells.matching({UNSAVED.casefold()})):
        column.notices.append(
            f"{part.grid.name}, {rows_named(part.lines[cells.holding(unsaved)])}: {column.name} has a formula with no "
            "saved value, which was read as blank. Open the workbook in a spreadsheet and save it again."
        )
    cells.forms[errors + unsaved] = EMPTY


def _sort_words(part: Part, every: bool, monitor: Monitor) -> None:
    for place, entry in enumerate(map(int, part.cells.used_words())):
        word = part.cells.words[entry]
        if place % 2000 == 0:
            monitor.check()
        if word.casefold() in NO_VALUE:
            continue
        if not every and is_identifier(word):
            part.identifiers.append(entry)
        elif number := spelled_number(word):
            part.numbers[entry] = number
        elif day := spelled_date(word):
            part.dates[entry] = day
        else:
            part.others.append(entry)
        if not every and len(part.others) + len(part.identifiers) > _ENOUGH + len(part.dates) / 20:
            return


def _decide(column: Column) -> Kind:
    parts = column.parts
    numbers = sum(part.rows_of(part.cells.is_number) + part.rows_of(list(part.numbers)) for part in parts)
    dates = sum(part.rows_of(list(part.dates)) for part in parts)
    others = sum(part.rows_of(part.others) for part in parts)
    if any(len(part.others) + len(part.identifiers) > _ENOUGH + len(part.dates) / 20 for part in parts):
        return "text"
    if _few(others + numbers + sum(part.rows_of(part.identifiers) for part in parts), dates):
        return "date"
    if _has_long_ids(column) or any(part.identifiers for part in parts):
        return "text"
    if all(part.cells.declared_text for part in parts):
        return "text"
    if not others and numbers and _holds_counted_dates(column):
        return "date"
    if not numbers + dates + others:
        if any(part.rows_of(part.cells.matching(NOT_AVAILABLE)) for part in parts):
            column.notices.append(f"{column.name} holds only NA, read as blank. If that is a level, set it to text.")
        return "number"
    if _few(others + dates, numbers) and not _holds_codes(column, numbers):
        return "number"
    if max(numbers, dates) > others and (part := next((part for part in parts if part.others), None)):
        noun = "number" if numbers > dates else "date"
        column.notices.append(
            f"{column.cite(part, part.others)} made this column text, though most of it is {noun}s. "
            f"To read those cells as blanks, set its type to {noun}."
        )
    return "text"


def _few(strays: int, rows: int) -> bool:
    return strays < rows and strays <= max(2, 0.05 * (strays + rows))


def _holds_codes(column: Column, numbers: int) -> bool:
    """10, 11, 12A: whole numbers, with a code that is too common to be a slip of the hand."""
    codes = sum(
        part.rows_of([entry for entry in part.others if _CODE.fullmatch(part.cells.words[entry])])
        for part in column.parts
    )
    if codes < 2 and 4 * codes <= numbers:
        return False
    return not any((part.cells.numbers[part.cells.is_number] % 1).any() for part in column.parts)


def _has_long_ids(column: Column) -> bool:
    """Whole numbers of 16 digits or more, stored as numbers by Excel, SAS or R."""
    found = False
    for part in column.parts:
        values = np.abs(part.cells.numbers[(part.cells.forms == STORED) & (part.cells.counts > 0)])
        if len(values) and 1e15 <= values.max() < 1e21 and not (values % 1).any():
            found = True
            if values.max() > 2**53 or part.grid.detected.format.startswith("Excel"):
                column.notices.append(
                    f"{part.grid.name} stores {column.name} as numbers of more than 15 digits, so the last digits may "
                    "be lost, and different ids may have become one. Export the column as text."
                )
    return found


def _holds_counted_dates(column: Column) -> bool:
    """Under a heading such as “date”: 20240131, or Excel's day numbers from 1980 on, which SAS and R do not reach."""
    if not _DATE_HEADING.search(column.name):
        return False
    for part in column.parts:
        values = part.cells.numbers[part.cells.is_number & (part.cells.counts > 0)]
        serial = (values >= 29221) & (values < 55000) & (part.grid.names is None)
        if part.numbers or not (serial | (values > 17e6)).all():
            return False
        if np.isnan(counted_dates(values, part.grid.day_zero)).any():
            return False
    return True
