"""SAS data sets and transport files."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.cells import Cells, cells_of_numbers, cells_of_times, cells_of_values, spans
from analysis.readers.encoding import checked_encoding
from analysis.readers.grid import Grid
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from analysis.system.progress import Monitor

_DAYS = re.compile(
    r"DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|WEEKDAT[EX]|WORDDAT[EX]|JULIAN|NLDATE"
    r"|(?:[BE]|IS)8601DA"
)
_SECONDS = re.compile(r"DATETIME|DATEAMPM|DTDATE|MDYAMPM|NLDATM|(?:[BE]|IS)8601D[TNZ]")
_CLOCK = re.compile(r"TIME|TIMEAMPM|TOD|HHMM|(?:[BE]|IS)8601TM")
_DAY_ZERO = date(1960, 1, 1)
_TO_1970 = (date(1970, 1, 1) - _DAY_ZERO).days * 86400
_CELLS_AT_ONCE = 1_000_000


class _Stream(io.BytesIO):
    """pyreadstat holds the GIL, but each call to this Python method lets the window's thread have a turn."""

    monitor: Monitor

    def read(self, size: int | None = -1) -> bytes:
        return b"" if self.monitor.cancelled else super().read(size)


def read_data_set(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    import pyreadstat

    _read(pyreadstat.read_sas7bdat, source, options, grid, monitor)


def read_transport(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    import pyreadstat

    content = source.content
    if content.startswith(b"**COMPRESSED**"):
        raise InputError(
            f"{source.name} was made by PROC CPORT, which only SAS reads. Export it with the XPORT engine."
        )
    if len(content) % 80:
        raise InputError(f"{source.name} has been cut short. Copy or export it again.")
    pieces = spans(len(content), monitor, 80 * 50_000)
    if sum(content[span].count(b"HEADER RECORD*******MEMB") for span in pieces) > 1:
        raise InputError(f"{source.name} holds several data sets. Export the one that is needed to a file of its own.")
    _read(pyreadstat.read_xport, source, options, grid, monitor)


def _read(reader: Callable[..., Any], source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    from pyreadstat import ReadstatError

    def call(encoding: str | None, **more: Any) -> Any:
        stream = _Stream(source.content)
        stream.monitor = monitor
        try:
            return reader(stream, encoding=encoding, output_format="dict", disable_datetime_conversion=True, **more)
        finally:
            monitor.check()

    def load(encoding: str | None) -> tuple[Any, dict[str, list[Any]]]:
        about = call(encoding, metadataonly=True)[1]
        limits.check_shape(source.name, about.number_rows or 0, len(about.column_names))
        values: dict[str, list[Any]] = {name: [] for name in about.column_names}
        step, rows = grid.most_rows or max(1, _CELLS_AT_ONCE // len(values)), 0
        while True:
            monitor.report(f"Reading {source.name}", 0.8 * rows / about.number_rows if about.number_rows else None)
            chunk = call(encoding, row_offset=rows, row_limit=step)[0]
            for name, column in values.items():
                column.extend(chunk[name])
            rows, before = len(values[about.column_names[0]]), rows
            limits.check_shape(source.name, rows, len(values))
            if rows - before < step or rows == about.number_rows or grid.most_rows:
                return about, values

    encoding = checked_encoding(options.encoding) if options.encoding else None
    try:
        about, values = load(encoding)
    except (UnicodeError, ReadstatError):
        if encoding:
            raise
        about, values = load(encoding := "cp1252")
        grid.notices.append(
            f"{source.name} was read as Western European (cp1252). If letters look wrong, set encoding."
        )
    grid.detected = replace(grid.detected, encoding=encoding or (about.file_encoding or "utf-8").lower())
    grid.names, grid.day_zero = list(values), _DAY_ZERO
    for name in grid.names:
        text = about.readstat_variable_types[name] == "string"
        grid.columns.append(_cells(values.pop(name), text, about.original_variable_types.get(name) or "", monitor))


def _cells(values: list[Any], text: bool, shown_as: str, monitor: Monitor) -> Cells:
    if text:
        return replace(cells_of_values(values, monitor), declared_text=True)
    numbers = np.empty(len(values))
    for span in spans(len(values), monitor):
        numbers[span] = np.array(values[span], np.float64)
    style = shown_as.upper().rstrip("0123456789.")
    if _DAYS.fullmatch(style):
        return cells_of_times(numbers.clip(-1e9, 1e9) * 86400 - _TO_1970, monitor)
    if _SECONDS.fullmatch(style):
        return cells_of_times(numbers - _TO_1970, monitor)
    return cells_of_times(numbers, monitor, clock=True) if _CLOCK.fullmatch(style) else cells_of_numbers(numbers)
