"""Stacks the files by heading, and gives each column one type across all of them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.basics.wording import listed
from analysis.readers import limits
from analysis.readers.date_column import to_seconds
from analysis.readers.layout import Body
from analysis.readers.number_column import marks_of, to_numbers
from analysis.readers.options import FileOptions
from analysis.readers.survey import Column, Part, survey
from analysis.readers.table import Table, folded
from analysis.readers.text_column import to_levels
from analysis.system import parallel
from analysis.system.progress import Monitor


def stack(bodies: list[Body], options: FileOptions, monitor: Monitor) -> Table:
    sizes = [len(body.lines) for body in bodies]
    columns = _gather(bodies)
    limits.check_shape("The stack of files", sum(sizes), len(columns))
    marks: dict[object, set[str]] = {body.grid: set() for body in bodies}
    missing: dict[object, set[str]] = {body.grid: set() for body in bodies}
    monitor.report("Finding the type of each column", 0.85)
    list(parallel.each(lambda column: survey(column, options, monitor), columns))
    for column in columns:
        for part in column.parts:
            missing[part.grid] |= part.missing
            if column.kind == "number":
                marks[part.grid] |= marks_of(part)

    def convert(column: Column) -> np.ndarray | pd.Categorical:
        if column.kind == "text":
            levels, dtype = to_levels(column, monitor)
            codes = _spread(column, levels, sum(sizes), -1, monitor)
            return pd.Categorical.from_codes(codes, dtype=dtype, validate=False)
        if column.kind == "date":
            days = [seconds.astype("datetime64[s]") for seconds in to_seconds(column, options.date_order)]
            return _spread(column, days, sum(sizes), np.datetime64("NaT"), monitor)
        numbers = [to_numbers(column, part, options.decimal, marks[part.grid]) for part in column.parts]
        return _spread(column, numbers, sum(sizes), np.nan, monitor)

    data: dict[str, object] = {}
    for column, values in zip(columns, parallel.each(convert, columns), strict=True):
        monitor.report("Converting the columns", 0.9 + 0.1 * len(data) / len(columns))
        data[column.name] = values
        column.parts.clear()

    detected = tuple(
        replace(
            body.grid.detected,
            decimal=None if body.grid.names else options.decimal or ("," if marks[body.grid] == {","} else "."),
            missing=tuple(sorted(missing[body.grid])),
        )
        for body in bodies
    )
    return Table(
        pd.DataFrame(data, copy=False),
        detected,
        np.repeat(np.arange(len(bodies), dtype=np.int32), sizes),
        np.concatenate([body.lines for body in bodies]),
        tuple(notice for body in bodies for notice in body.grid.notices),
        {column.name: tuple(column.notices) for column in columns if column.notices},
        {column.name: column.doubt for column in columns if column.doubt},
    )


def _gather(bodies: list[Body]) -> list[Column]:
    columns: dict[str, Column] = {}
    start = 0
    for body in bodies:
        for name, cells in body.columns.items():
            columns.setdefault(folded(name), Column(name, [])).parts.append(Part(body.grid, cells, body.lines, start))
        body.columns = {}  # so that each column's cells are freed as soon as it is converted
        start += len(body.lines)
    for column in columns.values():
        having = {part.grid for part in column.parts}
        if lacking := [body.grid.name for body in bodies if body.grid not in having]:
            column.notices.append(
                f"There is no column {column.name} in {listed(lacking)}, so it is blank in those rows. "
                "If it has another heading there, rename that one."
            )
    return list(columns.values())


def _spread(column: Column, values: list[np.ndarray], rows: int, blank: object, monitor: Monitor) -> np.ndarray:
    """From a value for each entry to a value for each row."""
    result = np.empty(rows, values[0].dtype)
    if sum(len(part.lines) for part in column.parts) < rows:
        result[:] = blank
    for part, found in zip(column.parts, values, strict=True):
        for start in range(0, len(part.lines), 1 << 18):
            monitor.check()
            codes = part.cells.codes[start : start + (1 << 18)]
            found.take(codes, out=result[part.start + start :][: len(codes)], mode="clip")
    return result
