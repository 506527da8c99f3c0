"""Stacks the files by heading, and gives each column one type across all of them."""

from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd

from analysis.basics.wording import listed
from analysis.readers import limits
from analysis.readers.cells import EMPTY, tidy
from analysis.readers.column import Column, Part
from analysis.readers.date_column import to_seconds
from analysis.readers.grid import Grid
from analysis.readers.layout import Body
from analysis.readers.meanings import in_one_unit
from analysis.readers.notes import fold, quoted
from analysis.readers.number_column import marks_of, to_numbers
from analysis.readers.options import FileOptions
from analysis.readers.survey import chosen_type, survey
from analysis.readers.table import Detected, Table, folded
from analysis.readers.text_column import to_levels
from analysis.system import parallel
from analysis.system.progress import Monitor

_ROWS_AT_ONCE = 1 << 18


def stack(bodies: list[Body], options: FileOptions, monitor: Monitor) -> Table:
    """One table from the files' bodies, which are emptied as it is made."""
    sizes = [len(body.lines) for body in bodies]
    columns = _gather(bodies)
    limits.check_shape("The stack of files", sum(sizes), len(columns))
    monitor.report("Finding the type of each column", 0.85)
    list(parallel.each(lambda column: survey(column, options, monitor), columns))

    marks: dict[Grid, set[str]] = {body.grid: set() for body in bodies}
    missing: dict[Grid, set[str]] = {body.grid: set() for body in bodies}
    for column in columns:
        for part in column.parts:
            missing[part.grid] |= part.missing
            if column.kind == "number":
                marks[part.grid] |= marks_of(part)

    data: dict[str, np.ndarray | pd.Categorical] = {}
    converted = parallel.each(lambda column: _convert(column, sum(sizes), marks, options, monitor), columns)
    for column, values in zip(columns, converted, strict=True):
        monitor.report("Converting the columns", 0.9 + 0.1 * len(data) / len(columns))
        data[column.name] = values
        column.parts.clear()

    notices = {column.name: fold(column.notes) for column in columns if column.notes}
    doubts = {column.name: column.doubt for column in columns if column.doubt}
    of_files = [notice.text for notice in fold(note for body in bodies for note in body.grid.notes)]
    return Table(
        pd.DataFrame(data, copy=False),
        tuple(_detected(body.grid, marks[body.grid], missing[body.grid], options) for body in bodies),
        np.repeat(np.arange(len(bodies), dtype=np.int32), sizes),
        np.concatenate([body.lines for body in bodies]),
        (*of_files, *_unused_codes(columns, options)),
        {name: tuple(notice.text for notice in own) for name, own in notices.items()},
        {name: doubt.text for name, doubt in doubts.items()},
        {notice.text: notice.remedies for notice in chain(*notices.values(), doubts.values()) if notice.remedies},
    )


def _gather(bodies: list[Body]) -> list[Column]:
    columns: dict[str, Column] = {}
    start = 0
    for body in bodies:
        for name, cells in body.columns.items():
            columns.setdefault(folded(name), Column(name, [])).parts.append(Part(body.grid, cells, body.lines, start))
        body.columns = {}  # so that each column's cells are freed as soon as it is converted
        start += len(body.lines)
    _tell_lacking(list(columns.values()), bodies)
    return list(columns.values())


def _tell_lacking(columns: list[Column], bodies: list[Body]) -> None:
    """Columns that the same files lack share one notice, so that forty species do not give forty."""
    by_files: dict[tuple[str, ...], list[Column]] = {}
    for column in columns:
        having = {part.grid for part in column.parts}
        if lacking := tuple(body.grid.name for body in bodies if body.grid not in having):
            by_files.setdefault(lacking, []).append(column)
    for files, group in by_files.items():
        names = listed((column.name for column in group), 60, "or")
        outcome = "it is" if len(group) == 1 else "these are"
        for column in group:
            column.tell(
                f"There is no column {names} in {listed(files)}, so {outcome} blank in those rows. "
                "If a column has another heading there, rename that one."
            )


def _unused_codes(columns: list[Column], options: FileOptions) -> list[str]:
    """A slip in a column's name would leave its -999s among the data."""
    headings = {folded(column.name) for column in columns}
    absent = [name for name in options.missing_in if folded(tidy(name)) not in headings]
    if not absent:
        return []
    return [f"Blank codes (missing_in) are set for {quoted(absent)}, but there is no such column. Check the spelling."]


def _convert(
    column: Column, rows: int, marks: dict[Grid, set[str]], options: FileOptions, monitor: Monitor
) -> np.ndarray | pd.Categorical:
    if column.kind == "text":
        levels, dtype = to_levels(column, monitor)
        return pd.Categorical.from_codes(_spread(column, levels, rows, -1, monitor), dtype=dtype, validate=False)
    chosen = chosen_type(column, options)
    if column.kind == "date":
        values = to_seconds(column, options.date_order)
    else:
        values = [to_numbers(column, part, options.decimal, marks[part.grid]) for part in column.parts]
        values = in_one_unit(column, values, chosen)
    if chosen:
        _refuse_if_nothing_fits(column, values)
    if column.kind == "date":
        days = [seconds.astype("datetime64[s]") for seconds in values]
        return _spread(column, days, rows, np.datetime64("NaT"), monitor)
    return _spread(column, values, rows, np.nan, monitor)


def _refuse_if_nothing_fits(column: Column, values: list[np.ndarray]) -> None:
    """A type that would make a whole column blank is a mistake, as number is for dates or for seasons."""
    if any(part.rows_of(~np.isnan(found)) for part, found in zip(column.parts, values, strict=True)):
        return
    for part in column.parts:
        entries = np.flatnonzero((part.cells.forms != EMPTY) & (part.cells.counts > 0))
        if len(entries):
            column.refuse(
                f"{column.cite(part, [part.first_of(entries)])} is not a {column.kind}, nor is any other value, so "
                f"with its type set to {column.kind} the whole column is blank. Set its type back to Detect, "
                "or remove it from types in the recipe.",
                column.retyping("Detect its type", None),
            )


def _spread(column: Column, values: list[np.ndarray], rows: int, blank: object, monitor: Monitor) -> np.ndarray:
    """From a value for each entry to a value for each row."""
    result = np.empty(rows, values[0].dtype)
    if sum(len(part.lines) for part in column.parts) < rows:
        result[:] = blank
    for part, found in zip(column.parts, values, strict=True):
        for start in range(0, len(part.lines), _ROWS_AT_ONCE):
            monitor.check()
            codes = part.cells.codes[start : start + _ROWS_AT_ONCE]
            found.take(codes, out=result[part.start + start :][: len(codes)], mode="clip")
    return result


def _detected(grid: Grid, marks: set[str], missing: set[str], options: FileOptions) -> Detected:
    decimal = None
    if not grid.names:  # SAS and R store numbers without a mark
        decimal = options.decimal or ("," if marks == {","} else ".")
    return replace(grid.detected, decimal=decimal, missing=tuple(sorted(missing)))
