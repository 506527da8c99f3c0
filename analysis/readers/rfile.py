"""R's rds and RData files: finds the data frames in them, and reads one."""

import bz2
import gzip
import io
import lzma
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.encoding import checked_encoding
from analysis.readers.grid import Grid, named_sheet
from analysis.readers.notes import quoted
from analysis.readers.options import FileOptions
from analysis.readers.r_columns import coordinates, read_column
from analysis.readers.r_parser import NULL, RObject, Type, parse
from analysis.readers.table import Source
from analysis.system.progress import Monitor

_PACKED: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda packed: gzip.GzipFile(fileobj=packed),
    b"\xfd7zXZ\0": lzma.LZMAFile,
    **{b"BZh%d1AY" % level: bz2.BZ2File for level in range(1, 10)},
}
_LINE_ENDS = (b"\n", b"\r\n")
_WORKSPACES = tuple(b"RD%c%d%b" % (form, version, end) for form in b"XAB" for version in (2, 3) for end in _LINE_ENDS)
_ASCII = tuple(end.join([b"A", version, r]) for end in _LINE_ENDS for version in (b"2", b"3") for r in (b"19", b"26"))
_BARE = (*_WORKSPACES, *_ASCII, b"X\n\0\0\0", b"B\n\2\0\0\0", b"B\n\3\0\0\0")
OPENINGS = (*_PACKED, *_BARE)
_DEEPEST = 20  # lists within lists


@dataclass(frozen=True, eq=False)
class _Frame:
    """A data frame, and where in the file it was found."""

    name: str
    table: RObject
    within_result: bool  # such as the copy of its data that a fitted model keeps
    points: RObject = NULL  # the matrix of positions that goes with sp's tables

    @property
    def size(self) -> int:
        return sum(column.length for column in self.table.items)


def read(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    """Fill the grid from the data frame that `options.sheet` names, or else from the largest."""
    content = _unpacked(source, monitor)
    monitor.report(f"Reading {source.name}")
    whole = parse(content, checked_encoding(options.encoding) if options.encoding else None, monitor)
    objects = whole.by_tag() if content.startswith(_WORKSPACES) else {"": whole}
    frames = {frame.name: frame for name, item in objects.items() for frame in _frames(name, item)}
    if not frames:
        raise InputError(
            f"{source.name} holds no data frame. In R, save the table with saveRDS(as.data.frame(x), ...)."
        )
    _fill(grid, _choose(frames, options, grid), monitor)


def _unpacked(source: Source, monitor: Monitor) -> bytes:
    opener = next((opener for opening, opener in _PACKED.items() if source.content.startswith(opening)), None)
    if not opener:
        return source.content
    result = io.BytesIO()
    with opener(io.BytesIO(source.content)) as stream:
        while block := stream.read(1 << 20):
            monitor.check()
            if not result.tell() and not block.startswith(_BARE):
                raise InputError(f"{source.name} is a compressed file, but not one of R's. Unpack it first.")
            result.write(block)
            limits.check_unpacked(source.name, result.tell())
    return result.getvalue()


def _frames(name: str, item: RObject, within_result: bool = False, depth: int = 0) -> Iterator[_Frame]:
    """A data frame, or those within a list or a spatial object."""
    classes = item.classes
    if item.type == Type.S4 and "data.frame" in item.attribute("data").classes:
        yield _Frame(name, item.attribute("data"), within_result, item.attribute("coords"))
    elif item.type == Type.LIST and ("data.frame" in classes or "data.frame" in item.attribute(".S3Class").texts()):
        yield _Frame(name, item, within_result)
    elif item.type == Type.LIST and depth < _DEEPEST:
        names = item.attribute("names").texts() or [""] * len(item.items)
        is_result = within_result or bool(set(classes) - {"list"})
        for place, (inner, element) in enumerate(zip(names, item.items, strict=True), 1):
            path = f"{name}${inner or place}" if name else inner or str(place)
            yield from _frames(path, element, is_result, depth + 1)


def _choose(frames: dict[str, _Frame], options: FileOptions, grid: Grid) -> _Frame:
    likely = [frame for frame in frames.values() if not frame.within_result] or list(frames.values())
    chosen = max(likely, key=lambda frame: frame.size)
    if not chosen.name:  # the file is that data frame
        return chosen
    grid.detected = replace(grid.detected, sheets=tuple(frames))
    if options.sheet is not None:
        chosen = frames[named_sheet(grid.name, list(frames), options.sheet, "data frame")]
    elif others := [frame.name for frame in likely if frame is not chosen]:
        text = f"{grid.name}: read the table “{chosen.name}”. To read {quoted(others, 'or')}, set sheet."
        grid.tell("sheet", text, f"“{chosen.name}”")
    grid.detected = replace(grid.detected, sheet=chosen.name)
    return chosen


def _row_count(table: RObject) -> int:
    """Row names that only count the rows are stored as NA and the count."""
    names = table.attribute("row.names")
    if names.type == Type.INTEGER and names.length == 2 and np.isnan(names.numbers()[0]):
        return abs(int(names.numbers()[1]))
    return names.length or max((column.length for column in table.items[:1]), default=0)


def _fill(grid: Grid, frame: _Frame, monitor: Monitor) -> None:
    table, rows = frame.table, _row_count(frame.table)
    limits.check_shape(grid.name, rows, len(table.items))
    grid.names, grid.day_zero = [], date(1970, 1, 1)
    columns = list(zip(table.attribute("names").texts(), table.items, strict=True))
    if frame.points is not NULL:
        columns.append(("coords", frame.points))
    skipped = []
    for name, column in columns:
        if (cells := read_column(column, rows, monitor)) is not None:
            grid.names.append(name)
            grid.columns.append(cells)
        elif position := coordinates(column, rows, is_matrix=column is frame.points):
            grid.names += [f"{name} x", f"{name} y"]
            grid.columns += position
        else:
            skipped.append(name)
    if skipped:
        grid.tell(
            f"left out {skipped}",
            f"{grid.name}: left out {quoted(skipped)}, since only plain vectors can be columns, not lists, matrices "
            "or shapes. To use one, make ordinary columns of it in R.",
        )
    texts = [part.strings for _, column in columns for part in (column, column.attribute("levels")) if part.strings]
    if any(strings.encoding_assumed for strings in texts):
        grid.tell_encoding_assumed()
