"""The largest input that is accepted. Each limit is far above real use, and is checked early."""

from analysis.errors import InputError

MAX_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 2_000_000_000  # of an Excel or R file, once decompressed
MAX_ROWS = 25_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 300_000_000
MAX_SHEET_CELLS = 60_000_000  # a worksheet is held whole while it is read, empty cells too
MAX_ROW_BYTES = 4_000_000

_REMEDY = "Export only the years and columns that the analysis needs."


def check_bytes(name: str, size: int) -> None:
    """Takes a size, so that a file can be refused before it is loaded."""
    if size > MAX_BYTES:
        raise InputError(f"{name} has {size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB. {_REMEDY}")


def check_unpacked(name: str, size: int) -> None:
    """Called as a compressed file is unpacked, with its size so far."""
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:,.0f} MB. {_REMEDY}")


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    for size, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells (rows times columns)"),
    ):
        if size > limit:
            raise InputError(f"{name} has more than the limit of {limit:,} {noun}. {_REMEDY}")


def check_sheet(name: str, rows: int, columns: int) -> None:
    """Refuse a worksheet whose last cell is too far from A1."""
    if rows * columns > MAX_SHEET_CELLS or columns > MAX_COLUMNS:
        raise InputError(
            f"The sheet in {name} reaches row {rows:,} and column {columns:,}. The limits are {MAX_SHEET_CELLS:,} "
            f"cells and {MAX_COLUMNS:,} columns. Delete any stray cells far from the table, or save the sheet as CSV."
        )
