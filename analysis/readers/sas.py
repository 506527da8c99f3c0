"""SAS data sets and transport files."""

import io
from dataclasses import dataclass, replace

import numpy as np

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.cells import Cells, cells_of_values, spans
from analysis.readers.encoding import checked_encoding
from analysis.readers.grid import Grid
from analysis.readers.options import FileOptions
from analysis.readers.sas_formats import DAY_ZERO, cells_under_format
from analysis.readers.table import Source
from analysis.system.progress import Monitor

_CELLS_AT_ONCE = 1_000_000


@dataclass(eq=False)
class _Variable:
    """One of SAS's columns."""

    is_text: bool
    format: str
    values: list[float | str | None]


class _Stream(io.BytesIO):
    """pyreadstat holds the GIL, but each call to this Python method lets the window's thread have a turn."""

    def __init__(self, content: bytes, monitor: Monitor) -> None:
        super().__init__(content)
        self._monitor = monitor

    def read(self, size: int | None = -1) -> bytes:
        return b"" if self._monitor.cancelled else super().read(size)


def read_transport(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    """Fill the grid from an xpt file."""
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
    read_data_set(source, options, grid, monitor)


def read_data_set(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    """Fill the grid from a sas7bdat file, or from an xpt file that has been checked."""
    from pyreadstat import ReadstatError

    chosen = checked_encoding(options.encoding) if options.encoding else None
    try:
        variables = _load(source, chosen, grid, monitor)
    except (UnicodeError, ReadstatError):
        if chosen:
            raise
        variables = _load(source, "cp1252", grid, monitor)
        grid.tell_encoding_assumed()
    grid.names, grid.day_zero = list(variables), DAY_ZERO
    for name in grid.names:
        grid.columns.append(_cells(variables.pop(name), monitor))


def _load(source: Source, encoding: str | None, grid: Grid, monitor: Monitor) -> dict[str, _Variable]:
    """Some rows at a time, so that progress shows and the limits are met before memory runs out."""
    import pyreadstat

    reader = pyreadstat.read_xport if source.content.startswith(b"HEADER") else pyreadstat.read_sas7bdat
    variables: dict[str, _Variable] = {}
    rows = 0
    try:
        about = reader(_Stream(source.content, monitor), encoding=encoding, output_format="dict", metadataonly=True)[1]
        grid.detected = replace(grid.detected, encoding=encoding or (about.file_encoding or "utf-8").lower())
        limits.check_shape(source.name, about.number_rows or 0, len(about.column_names))
        for name in about.column_names:
            is_text = about.readstat_variable_types[name] == "string"
            variables[name] = _Variable(is_text, about.original_variable_types.get(name) or "", [])
        step = grid.most_rows or max(1, _CELLS_AT_ONCE // len(variables))
        while True:
            monitor.report(f"Reading {source.name}", 0.8 * rows / about.number_rows if about.number_rows else None)
            chunk = reader(
                _Stream(source.content, monitor),
                encoding=encoding,
                output_format="dict",
                disable_datetime_conversion=True,
                row_offset=rows,
                row_limit=step,
            )[0]
            for name, variable in variables.items():
                variable.values.extend(chunk[name])
            added = len(chunk[about.column_names[0]])
            rows += added
            limits.check_shape(source.name, rows, len(variables))
            if added < step or rows == about.number_rows or grid.most_rows:
                return variables
    finally:
        monitor.check()  # a cancelled stream looks like a file that was cut short


def _cells(variable: _Variable, monitor: Monitor) -> Cells:
    if variable.is_text:
        return cells_of_values(variable.values, monitor).declare(text=True)
    numbers = np.empty(len(variable.values))
    for span in spans(len(numbers), monitor):
        numbers[span] = np.array(variable.values[span], np.float64)
    return cells_under_format(numbers, variable.format, monitor)
