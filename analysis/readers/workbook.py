"""Excel workbooks, old and new. calamine reads the values, and a scan of our own finds what it overlooks."""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import TYPE_CHECKING

from analysis.errors import InputError
from analysis.readers import xls_scan, xlsx_scan
from analysis.readers.cells import cells_of_values
from analysis.readers.excel_formats import Overlooked, declare_formats
from analysis.readers.grid import Grid, named_sheet
from analysis.readers.heading import is_value
from analysis.readers.notes import quoted
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from analysis.readers.xlsx_package import Package
from analysis.system.progress import Monitor

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_LONGEST_DURATION = 59  # days. Beyond this, Excel's calendar has a 29 February 1900


@dataclass(frozen=True)
class _Book:
    opened: "CalamineWorkbook"
    counts_from_1904: bool  # as Excel for the Mac did until 2011
    sizes: dict[str, int]  # of each sheet, in any measure
    scan: Callable[[str], Overlooked]


def read_xlsx(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    """Fill the grid from a workbook of Excel 2007 or later."""
    from python_calamine import CalamineError

    package = Package(source)
    try:
        opened = _opened(source.content if package.has_usual_names else package.repacked())
    except CalamineError:  # it is stricter than Excel about the archive, which some programs write carelessly
        opened = _opened(package.repacked())
    book = _Book(
        opened,
        package.counts_from_1904,
        package.sizes,
        lambda sheet: xlsx_scan.scan_sheet(package, sheet, monitor),
    )
    _read(book, options, grid, monitor)


def read_xls(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    """Fill the grid from a workbook of Excel 2003 or earlier."""
    scanned = xls_scan.scan(source, monitor)
    book = _Book(_opened(source.content), scanned.counts_from_1904, scanned.sizes, scanned.overlooked.__getitem__)
    _read(book, options, grid, monitor)


def _opened(content: bytes) -> "CalamineWorkbook":
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _read(book: _Book, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    if book.counts_from_1904:
        grid.day_zero = date(1904, 1, 1)
    sheet, overlooked = _choose_sheet(book, options, grid, monitor)
    columns = _columns(sheet, overlooked, grid, monitor)
    while columns:
        cells = cells_of_values(_with_long_durations(columns.pop(0), grid), monitor)
        if formats := overlooked.formats.get(len(grid.columns)):
            declare_formats(cells, formats)
        grid.columns.append(cells)


def _choose_sheet(
    book: _Book, options: FileOptions, grid: Grid, monitor: Monitor
) -> tuple["CalamineSheet", Overlooked]:
    """The sheet that the user named, or else the first that is visible, holds a table, and is not tiny."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    sheets = [sheet for sheet in book.opened.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    grid.detected = replace(grid.detected, sheets=tuple(names))
    if not names:
        raise InputError(f"{grid.name} has no worksheet. Choose another file.")
    if options.sheet is not None:
        candidates = [named_sheet(grid.name, names, options.sheet, "sheet")]
    else:
        shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
        largest = max(shown, key=book.sizes.__getitem__)
        candidates = [name for name in shown if 10 * book.sizes[name] >= book.sizes[largest]] + [largest]
    for place, name in enumerate(candidates, 1):
        grid.detected = replace(grid.detected, sheet=name)
        monitor.report(f"Reading {grid.name}")
        overlooked = book.scan(name)  # first, since it also refuses a sheet that is too large to load
        sheet = book.opened.get_sheet_by_name(name)
        if place == len(candidates) or _holds_table(sheet):
            break
    if options.sheet is None and len(names) > 1:
        others = [other for other in names if other != name]
        text = f"{grid.name}: read the sheet “{name}”. To read {quoted(others, 'or')}, set sheet."
        grid.tell("sheet", text, f"“{name}”")
    return sheet, overlooked


def _holds_table(sheet: "CalamineSheet") -> bool:
    """As against a sheet of notes: several rows have a number or a date beside something else."""
    if sheet.height < 2 or sheet.width < 2:
        return False
    rows = [[str(cell) for cell in row if cell != ""] for row in islice(sheet.iter_rows(), 200)]
    records = sum(len(row) > 1 and any(map(is_value, row)) for row in rows)
    title_rows = 3 if sheet.width > 2 else 0
    return records >= max(1, sum(map(bool, rows)) / 2 - title_rows)


def _columns(sheet: "CalamineSheet", overlooked: Overlooked, grid: Grid, monitor: Monitor) -> list[list[object]]:
    """Every column from A and every row from 1, so that positions are those that the user sees."""
    faults = overlooked.faults
    height, width = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
    columns: list[list[object]] = [[] for _ in range(width)]
    if height:
        rows = islice(sheet.iter_rows(), grid.most_rows)
        while chunk := list(islice(rows, 1 + 20_000 // width)):
            monitor.report(f"Reading {grid.name}", 0.8 * len(columns[-1]) / height)
            chunk = [row if len(row) == width else ([""] * width + row)[-width:] for row in chunk]
            for column, values in zip(columns, zip(*chunk, strict=True), strict=True):
                column += values
    height = max([height, *(row + 1 for row, _ in faults)])
    height = min(height, grid.most_rows or height)
    columns += [[] for _ in range(width, max((column + 1 for _, column in faults), default=0))]
    for column in columns:
        column += [""] * (height - len(column))
    for (row, place), text in faults.items():
        if row < height:
            columns[place][row] = text
    _fill_merged(sheet, columns, grid)
    return columns


def _fill_merged(sheet: "CalamineSheet", columns: list[list[object]], grid: Grid) -> None:
    """A year merged down the side of its rows belongs to each of them."""
    filled = []
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and left < len(columns) and top < bottom < len(columns[left]) and columns[left][top] != "":
            columns[left][top : bottom + 1] = [columns[left][top]] * (bottom + 1 - top)
            filled.append(top + 1)
    if filled:
        grid.tell(
            "merged",
            f"{grid.name} has cells merged down several rows, the first at row {min(filled)}. Each of those rows "
            "was given the merged value. If it is a count for them all together, unmerge the cells.",
            f"row {min(filled)}",
        )


def _with_long_durations(values: list[object], grid: Grid) -> list[object]:
    """Under the format h:mm, 26 hours come as 2:00 on the calendar's first day. Among times, that is a duration."""
    if time not in set(map(type, values[:2000])):
        return values
    start = datetime(1904, 1, 1) if grid.day_zero.year == 1904 else datetime(1899, 12, 31)
    result = []
    for value in values:
        if isinstance(value, date):
            moment = value if isinstance(value, datetime) else datetime.combine(value, time())
            if timedelta(0) <= moment - start < timedelta(_LONGEST_DURATION):
                value = moment - start
        result.append(value)
    return result
