"""Finds the error cells of an xls file, which calamine shows as empty, by walking its records ([MS-CFB], [MS-XLS])."""

import struct
from collections.abc import Iterator

import numpy as np

from analysis.errors import InputError
from analysis.readers.table import Source
from analysis.system.progress import Monitor

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_FORMULA, _END, _PASSWORD, _SHEET, _STRINGS, _SIZE, _BOOL_OR_ERROR, _BEGIN = (
    6,
    10,
    0x2F,
    0x85,
    0xFC,
    0x200,
    0x205,
    0x809,
)
_CELLS = {_FORMULA, _BOOL_OR_ERROR, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_LAST_SECTOR = 0xFFFFFFFA


def scan(source: Source, monitor: Monitor) -> tuple[dict[str, int], dict[str, dict[tuple[int, int], str]]]:
    """Each sheet's number of cells, and its error cells by row and column.

    Sizes that cannot be true raise ValueError: calamine would try to allocate them, and end the program.
    """
    stream = _workbook_stream(source)
    starts, modern = {}, stream[4:6] == b"\x00\x06"
    for kind, data in _records(stream, 0, monitor):
        if kind == _PASSWORD:
            raise _locked(source)
        if kind == _STRINGS and struct.unpack_from("<I", data, 4)[0] > len(stream):
            raise ValueError("more strings than bytes")
        if kind == _SHEET:
            wide = modern and data[7] & 1
            name = data[7 + modern :][: data[6] * (2 if wide else 1)].decode("utf-16-le" if wide else "latin-1")
            starts[name] = struct.unpack_from("<I", data)[0]
    sizes = dict.fromkeys(starts, 0)
    faults: dict[str, dict[tuple[int, int], str]] = {name: {} for name in starts}
    for name, start in starts.items():
        for kind, data in _records(stream, start, monitor):
            if kind == _SIZE:
                top, bottom, left, right = struct.unpack_from("<IIHH" if len(data) == 14 else "<4H", data)
                if (
                    max(top, bottom) > 65536
                    or max(left, right) > 256
                    or (bottom and right and (top > bottom or left > right))
                ):
                    raise ValueError("a sheet of impossible size")
            elif kind in _CELLS:
                sizes[name] += 1
                row, column = struct.unpack_from("<HH", data)
                if column > 255:
                    raise ValueError("a cell beyond the last column")
                if kind == _BOOL_OR_ERROR and data[7]:
                    faults[name][row, column] = _ERRORS.get(data[6], "#ERROR!")
                elif kind == _FORMULA and data[12:14] == b"\xff\xff" and data[6] == 2:
                    faults[name][row, column] = _ERRORS.get(data[8], "#ERROR!")
    return sizes, faults


def _locked(source: Source) -> InputError:
    return InputError(f"{source.name} is protected by a password. Save a copy without one, and open that.")


def _records(stream: bytes, place: int, monitor: Monitor) -> Iterator[tuple[int, bytes]]:
    depth = 0
    while True:
        monitor.check()
        kind, size = struct.unpack_from("<HH", stream, place)
        yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size
        depth += (kind == _BEGIN) - (kind == _END)  # a chart nests within its sheet
        if depth <= 0:
            return


def _workbook_stream(source: Source) -> bytes:
    content = source.content
    shift, _, directories, tables, directory, _, small, mini_table, minis, more, extra = struct.unpack_from(
        "<HH6x9I", content, 30
    )
    size = 1 << shift
    if shift not in (9, 12) or max(directories, tables, minis, extra) * size > len(content):
        raise ValueError("an impossible header")

    def sector(number: int) -> bytes:
        if (number + 1) * size >= len(content):
            raise ValueError("a sector beyond the end")
        return content[(number + 1) * size : (number + 2) * size]

    listed = list(struct.unpack_from("<109I", content, 76))
    for _ in range(extra):
        *numbers, more = struct.unpack(f"<{size // 4}I", sector(more))
        listed += numbers
    if more < _LAST_SECTOR:
        raise ValueError("an unfinished list of sectors")
    table = np.frombuffer(b"".join(sector(number) for number in listed if number < _LAST_SECTOR), "<u4")

    def whole(first: int) -> bytes:
        return b"".join(map(sector, _chain(table, first)))

    entries, streams = whole(directory), {}
    for start in range(0, len(entries), 128):
        name = entries[start : start + 64].decode("utf-16-le", "replace").split("\0")[0].lower()
        streams[name] = struct.unpack_from("<II", entries, start + 116)
    if "encryptedpackage" in streams:
        raise _locked(source)
    pool = whole(struct.unpack_from("<I", entries, 116)[0]) if minis else b""
    links = np.frombuffer(whole(mini_table) if minis else b"", "<u4")
    first, length = streams.get("workbook") or streams["book"]
    if length > len(content):
        raise ValueError("a stream longer than the file")
    if length >= small:
        return whole(first)[:length]
    return b"".join(pool[number * 64 : number * 64 + 64] for number in _chain(links, first))[:length]


def _chain(table: np.ndarray, number: int) -> Iterator[int]:
    for _ in range(len(table) + 1):
        if number >= _LAST_SECTOR:
            return
        yield number
        number = int(table[number])
    raise ValueError("sectors in a circle")
