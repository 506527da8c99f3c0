"""Excel workbooks, old and new."""

import io
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import Any

from analysis.errors import InputError
from analysis.readers import xls_scan, xlsx_scan
from analysis.readers.cells import cells_of_values
from analysis.readers.grid import Grid, named_sheet, quoted
from analysis.readers.heading import is_value
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from analysis.system.progress import Monitor

Faults = dict[tuple[int, int], str]  # by row and column, the cells that calamine would show as merely empty


def read_xlsx(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    package = xlsx_scan.Package(source)
    _read(source, options, grid, monitor, package.sizes, lambda sheet: package.faults(sheet, monitor))


def read_xls(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    sizes, faults = xls_scan.scan(source, monitor)
    _read(source, options, grid, monitor, sizes, faults.__getitem__)


def _read(
    source: Source,
    options: FileOptions,
    grid: Grid,
    monitor: Monitor,
    sizes: dict[str, int],
    find_faults: Callable[[str], Faults],
) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    grid.detected = replace(grid.detected, sheets=tuple(names))
    if not names:
        raise InputError(f"{source.name} has no worksheet. Choose another file.")
    if options.sheet is not None:
        candidates = [named_sheet(source.name, names, options.sheet, "sheet")]
    else:
        shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
        largest = max(shown, key=sizes.__getitem__)
        candidates = [name for name in shown if 10 * sizes[name] >= sizes[largest]] + [largest]
    for place, name in enumerate(candidates, 1):
        grid.detected = replace(grid.detected, sheet=name)
        monitor.report(f"Reading {source.name}")
        faults = find_faults(name)  # first, since it also refuses a sheet that is too large to load
        sheet = book.get_sheet_by_name(name)
        if place == len(candidates) or _holds_table(sheet):
            break
    if options.sheet is None and len(names) > 1:
        others = [other for other in names if other != name]
        grid.notices.append(f"{source.name}: read the sheet “{name}”. To read {quoted(others, 'or')}, set sheet.")
    columns = _columns(sheet, faults, grid, monitor)
    while columns:
        grid.columns.append(cells_of_values(columns.pop(0), monitor))


def _holds_table(sheet: Any) -> bool:
    """As against a sheet of notes: several rows have a number or a date beside something else."""
    if sheet.height < 2 or sheet.width < 2:
        return False
    rows = [[str(cell) for cell in row if cell != ""] for row in islice(sheet.iter_rows(), 200)]
    records = sum(len(row) > 1 and any(map(is_value, row)) for row in rows)
    return records >= max(1, sum(map(bool, rows)) / 2 - (sheet.width > 2) * 3)


def _columns(sheet: Any, faults: Faults, grid: Grid, monitor: Monitor) -> list[list[Any]]:
    """Every column from A and every row from 1, so that positions are those that the user sees."""
    height, width = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
    columns: list[list[Any]] = [[] for _ in range(width)]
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


def _fill_merged(sheet: Any, columns: list[list[Any]], grid: Grid) -> None:
    """A year merged down the side of its rows belongs to each of them."""
    filled = []
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and left < len(columns) and top < bottom < len(columns[left]) and columns[left][top] != "":
            columns[left][top : bottom + 1] = [columns[left][top]] * (bottom + 1 - top)
            filled.append(top + 1)
    if filled:
        grid.notices.append(
            f"{grid.name} has cells merged down several rows, the first at row {min(filled)}. Each of those rows "
            "was given the merged value. If it is a count for them all together, unmerge the cells."
        )
