"""Data files in, one Table out.

A format's reader fills a Grid with raw cells, `layout` cuts the table out of it, and `stack` joins and types the files.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.errors import CancelledError, InputError
from analysis.readers import limits
from analysis.readers.foreign import refuse_foreign
from analysis.readers.formats import FORMATS, format_of
from analysis.readers.grid import Grid
from analysis.readers.layout import find_body
from analysis.readers.options import FileOptions
from analysis.readers.stack import stack
from analysis.readers.table import Detected, Source, Table
from analysis.system.progress import UNWATCHED, Monitor

SUFFIXES = tuple(suffix for known in FORMATS for suffix in known.suffixes)  # in lower case

_SHOWN_ROWS = 50
_PEEKED_ROWS = 2_000


@dataclass(frozen=True)
class Peek:
    """The top of a file as it stands, titles and headings included, and what could be detected from there."""

    detected: Detected
    rows: list[list[str]]
    problem: str = ""  # why reading stopped, if it did


def read_table(sources: Sequence[Source], options: FileOptions, monitor: Monitor = UNWATCHED) -> Table:
    """Read the files and stack them by heading. Whatever is wrong with them is an InputError."""
    if not sources:
        raise InputError("No data file has been chosen. Open one, or name it under files.")
    for source in sources:
        limits.check_bytes(source.name, len(source.content))
    bodies = []
    try:
        for place, source in enumerate(sources):
            monitor.report(f"Reading {source.name}", 0.8 * place / len(sources))
            grid = Grid(Detected(source.name, format_of(source).name))
            _fill(grid, source, options, monitor if len(sources) == 1 else monitor.quiet())
            if twin := next((other for other in sources[:place] if other.content == source.content), None):
                text = f"{source.name} is the same as {twin.name}, so its rows count twice. Remove one."
                grid.tell("twin", text, f"the same as {twin.name}")
            bodies.append(find_body(grid, options, monitor))
            limits.check_shape("The stack of files", sum(len(body.lines) for body in bodies), 1)
        return stack(bodies, options, monitor)
    except MemoryError:
        raise InputError(
            f"There is not enough memory to read {sources[0].name}. Close other programs, or export fewer columns."
        ) from None


def peek(source: Source, options: FileOptions, monitor: Monitor = UNWATCHED) -> Peek:
    """As much as can be told about a file, even one that `read_table` refuses."""
    grid = Grid(Detected(source.name, format_of(source).name), _PEEKED_ROWS + (options.header_row or 0))
    rows: list[list[str]] = []
    try:
        limits.check_bytes(source.name, len(source.content))
        _fill(grid, source, options, monitor)
        if grid.names:
            rows.append(grid.names)
        rows += [grid.row(row) for row in range(min(grid.height, _SHOWN_ROWS))]
        grid.columns = [cells.rows(slice(grid.most_rows)) for cells in grid.columns]
        grid.widths = None if grid.widths is None else grid.widths[: grid.most_rows]
        return Peek(stack([find_body(grid, options, monitor)], options, monitor).detected[0], rows)
    except InputError as error:
        if not rows and options.encoding:  # show something, so that a better encoding can be picked
            rows = peek(source, options.changed(encoding=None), monitor).rows
        return Peek(grid.detected, rows, str(error))


def _fill(grid: Grid, source: Source, options: FileOptions, monitor: Monitor) -> None:
    refuse_foreign(source)
    try:
        format_of(source).read(source, options, grid, monitor)
    except (InputError, CancelledError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise InputError(f"{source.name} is damaged, or too large for this computer's memory.") from None
    except BaseException as error:  # libraries fail on damaged files in any way, and a Rust panic is no Exception
        raise InputError(
            f"{source.name} cannot be read ({grid.detected.format}): it is damaged, or of an unsupported kind. "
            "Open it in the program that made it, and save it again or export it as CSV."
        ) from error
