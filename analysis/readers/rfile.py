"""R's rds and RData files. Only the parsed tree is walked, so nothing in a file is ever constructed or run."""

import bz2
import gzip
import io
import lzma
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.cells import Cells, cells_of_numbers, cells_of_times, cells_of_values, cells_of_words, spans
from analysis.readers.encoding import checked_encoding
from analysis.readers.grid import Grid, named_sheet, quoted
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from analysis.system.progress import Monitor

_PACKED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
_WORKSPACES = tuple(b"RD%c%d\n" % (kind, version) for kind in b"XAB" for version in (2, 3))
_BARE = (*_WORKSPACES, b"X\n\0\0\0", b"B\n\2\0\0\0", b"B\n\3\0\0\0", b"A\n2\n19", b"A\n2\n26", b"A\n3\n19", b"A\n3\n26")
OPENINGS = (*_PACKED, *_BARE)
_LATIN1 = 4  # a flag on a string


def read(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    from analysis.readers.r_parser import parse  # late, since rdata is slow to import

    content = _unpacked(source, monitor)
    workspace = content.startswith(_WORKSPACES)
    monitor.report(f"Reading {source.name}")
    tree = parse(content, workspace, monitor)
    walker = _Walker(grid, checked_encoding(options.encoding) if options.encoding else None, monitor)
    objects = dict(walker.pairs(tree)) if workspace else {"": tree}
    tables = dict(table for name, node in objects.items() for table in walker.tables(name, node))
    if not tables:
        raise InputError(
            f"{source.name} holds no data frame. In R, save the table with saveRDS(as.data.frame(x), ...)."
        )
    name = max(tables, key=lambda name: sum(map(_length, _real(tables[name]).value)))
    if name:
        grid.detected = replace(grid.detected, sheets=tuple(tables))
        if options.sheet is not None:
            name = named_sheet(source.name, list(tables), options.sheet, "data frame")
        elif others := [other for other in tables if other != name]:
            grid.notices.append(f"{source.name}: read the table “{name}”. To read {quoted(others, 'or')}, set sheet.")
        grid.detected = replace(grid.detected, sheet=name)
    walker.fill(_real(tables[name]))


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


def _real(node: Any) -> Any:
    return node.referenced_object or node


def _type(node: Any) -> str:
    return str(_real(node).info.type.name)


def _length(node: Any) -> int:
    return len(_real(node).value) if _type(node) in ("LGL", "INT", "REAL", "STR", "VEC") else 0


class _Walker:
    def __init__(self, grid: Grid, encoding: str | None, monitor: Monitor) -> None:
        self.grid, self.encoding, self.monitor = grid, encoding, monitor
        self.assumed = False

    def text(self, item: Any) -> str:
        """A string node, or an item of a long character vector."""
        if item is None or isinstance(item, str):
            return item or ""
        if not isinstance(item, bytes):
            node = _real(item)
            if node.value is None or node.info.gp & _LATIN1:
                return str((node.value or b"").decode("cp1252", "replace"))
            item = node.value
        try:
            return str(item.decode(self.encoding or "utf-8"))
        except UnicodeError:
            self.assumed = True
            return str(item.decode("cp1252", "replace"))

    def texts(self, node: Any) -> list[str]:
        items = _real(node).value if node is not None and _type(node) == "STR" else []
        return [self.text(item) for span in spans(len(items), self.monitor) for item in items[span]]

    def pairs(self, node: Any) -> Iterator[tuple[str, Any]]:
        while node is not None and _type(node) == "LIST":
            yield self.text(_real(node.tag).value), node.value[0]
            node = node.value[1]

    def attributes(self, node: Any) -> dict[str, Any]:
        return dict(self.pairs(_real(node).attributes))

    def tables(self, name: str, node: Any) -> Iterator[tuple[str, Any]]:
        """A data frame, or those within a list."""
        if _type(node) != "VEC":
            return
        about = self.attributes(node)
        if "data.frame" in self.texts(about.get("class")):
            yield name, node
            return
        names = self.texts(about.get("names"))
        for place, item in enumerate(_real(node).value):
            inner = names[place] if names and names[place] else str(place + 1)
            yield from self.tables(f"{name}${inner}" if name else inner, item)

    def fill(self, frame: Any) -> None:
        grid, about = self.grid, self.attributes(frame)
        grid.names, grid.day_zero = [], date(1970, 1, 1)
        places = _real(about["row.names"]).value
        compact = _type(about["row.names"]) == "INT" and len(places) == 2 and np.ma.is_masked(places[0])
        rows = abs(int(places[1])) if compact else len(places)
        limits.check_shape(grid.name, rows, len(frame.value))
        skipped = []
        for name, node in zip(self.texts(about.get("names")), frame.value, strict=True):
            if _type(node) in ("LGL", "INT", "REAL", "STR") and _length(node) == rows:
                grid.names.append(name)
                grid.columns.append(self.cells(_real(node)))
            else:
                skipped.append(name)
        if skipped:
            grid.notices.append(f"{grid.name}: left out {quoted(skipped)}, since a list or matrix is not one column.")
        if self.assumed:
            grid.notices.append(
                f"{grid.name} was read as Western European (cp1252). If letters look wrong, set encoding."
            )

    def cells(self, node: Any) -> Cells:
        monitor, about = self.monitor, self.attributes(node)
        classes = self.texts(about.get("class"))
        if _type(node) == "STR":
            return replace(cells_of_values(self.texts(node), monitor), declared_text=True)
        if "integer64" in classes:  # the bits of each double are a whole number, and the lowest is NA
            codes, whole = pd.factorize(np.ma.getdata(node.value).view(np.int64))
            return cells_of_words(codes, ["" if value == -(2**63) else str(value) for value in whole.tolist()], monitor)
        # R's NA is a signalling NaN, which would make arithmetic warn.
        with np.errstate(invalid="ignore"):
            numbers = np.ma.filled(np.ma.asarray(node.value).astype(np.float64), np.nan)
            numbers = np.where(np.isnan(numbers), np.nan, numbers)
        if _type(node) == "LGL":
            return cells_of_words(np.nan_to_num(numbers, nan=2), ["FALSE", "TRUE", ""], monitor)
        if "factor" in classes:
            words, codes = ["", *self.texts(about["levels"])], np.nan_to_num(numbers)
            if ((codes < 0) | (codes >= len(words))).any():
                raise ValueError("a factor's code has no level")
            return replace(cells_of_words(codes, words, monitor), declared_text=True)
        if "Date" in classes:
            return cells_of_times(np.floor(numbers.clip(-1e9, 1e9)) * 86400, monitor)
        if "POSIXct" in classes:
            return cells_of_times(self.local(numbers, "".join(self.texts(about.get("tzone"))[:1])), monitor)
        return cells_of_times(numbers, monitor, clock=True) if "hms" in classes else cells_of_numbers(numbers)

    def local(self, seconds: np.ndarray, zone: str) -> np.ndarray:
        """The time on the clock in the column's own zone, so that an evening trip keeps its date."""
        if zone in ("UTC", "GMT"):
            return seconds
        try:
            if not re.fullmatch(r"[A-Z][\w+/-]*", zone):
                raise ValueError("no time zone")
            moments = pd.DatetimeIndex(np.round(seconds).clip(-9e9, 9e9).astype("datetime64[s]"), tz="UTC")
            clock = moments.tz_convert(zone).tz_localize(None).to_numpy()
        except (KeyError, ValueError):
            self.grid.notices.append(
                f"{self.grid.name} has times with no known time zone. They were read as UTC, which can move a trip "
                "to the next day. To keep local dates, convert them with format() in R."
            )
            return seconds
        return np.where(np.isnan(seconds), np.nan, clock.astype("datetime64[s]").astype(np.int64))
