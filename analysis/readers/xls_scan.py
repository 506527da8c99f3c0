"""Finds in an xls file what calamine does not tell, by walking its records ([MS-XLS])."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from analysis.readers.excel_formats import Overlooked, telling_format
from analysis.readers.table import Source
from analysis.readers.xls_container import locked, workbook_stream
from analysis.system.progress import Monitor

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class _Record(IntEnum):
    FORMULA = 0x06
    END = 0x0A
    DATE_1904 = 0x22
    PASSWORD = 0x2F
    SHEET = 0x85
    SEVERAL_NUMBERS = 0xBD
    RICH_TEXT = 0xD6
    STYLE = 0xE0
    STRINGS = 0xFC
    SHARED_TEXT = 0xFD
    SIZE = 0x200
    NUMBER = 0x203
    TEXT = 0x204
    BOOL_OR_ERROR = 0x205
    SHORT_NUMBER = 0x27E
    FORMAT = 0x41E
    BEGIN = 0x809


_NUMBERS = {_Record.FORMULA, _Record.NUMBER, _Record.SHORT_NUMBER, _Record.SEVERAL_NUMBERS}
_CELLS = {*_NUMBERS, _Record.BOOL_OR_ERROR, _Record.TEXT, _Record.RICH_TEXT, _Record.SHARED_TEXT}


@dataclass
class Scanned:
    """What was found in a workbook. Sheets go by their names."""

    counts_from_1904: bool = False
    sizes: dict[str, int] = field(default_factory=dict)  # in cells
    overlooked: dict[str, Overlooked] = field(default_factory=dict)


def scan(source: Source, monitor: Monitor) -> Scanned:
    """Sizes that cannot be true raise ValueError: calamine would try to allocate them, and end the program."""
    stream, scanned = workbook_stream(source), Scanned()
    modern = stream[4:6] == b"\x00\x06"  # Excel 97 and later
    starts: dict[str, int] = {}
    codes: dict[int, str] = {}
    style_formats: list[int] = []
    for kind, data in _records(stream, 0, monitor):
        if kind == _Record.PASSWORD:
            raise locked(source)
        if kind == _Record.STRINGS and struct.unpack_from("<I", data, 4)[0] > len(stream):
            raise ValueError("more strings than bytes")
        if kind == _Record.DATE_1904:
            scanned.counts_from_1904 = data[0] == 1
        elif kind == _Record.SHEET:
            starts[_text(data[7:], data[6], modern)] = struct.unpack_from("<I", data)[0]
        elif kind == _Record.FORMAT:
            number, length = struct.unpack_from("<HH" if modern else "<HB", data)
            codes[number] = _text(data[4:] if modern else data[3:], length, modern)
        elif kind == _Record.STYLE:
            style_formats.append(struct.unpack_from("<H", data, 2)[0])
    styles = {style: code for style, number in enumerate(style_formats) if (code := telling_format(number, codes))}
    for name, start in starts.items():
        scanned.sizes[name], scanned.overlooked[name] = 0, Overlooked()
        for kind, data in _records(stream, start, monitor):
            if kind == _Record.SIZE:
                _check_size(data)
            elif kind in _CELLS:
                scanned.sizes[name] += 1
                _look_at_cell(kind, data, styles, scanned.overlooked[name])
    return scanned


def _text(data: bytes, length: int, modern: bool) -> str:
    """Modern text opens with a byte that says whether its letters take two bytes each."""
    if not modern:
        return data[:length].decode("latin-1")
    if data[0] & 1:
        return data[1 : 1 + 2 * length].decode("utf-16-le")
    return data[1 : 1 + length].decode("latin-1")


def _check_size(data: bytes) -> None:
    top, bottom, left, right = struct.unpack_from("<IIHH" if len(data) == 14 else "<4H", data)
    inside_out = bottom and right and (top > bottom or left > right)
    if max(top, bottom) > 65536 or max(left, right) > 256 or inside_out:
        raise ValueError("a sheet of impossible size")


def _look_at_cell(kind: int, data: bytes, styles: dict[int, str], found: Overlooked) -> None:
    row, column, style = struct.unpack_from("<3H", data)
    if column > 255:
        raise ValueError("a cell beyond the last column")
    if kind == _Record.BOOL_OR_ERROR and data[7]:
        found.faults[row, column] = _ERRORS.get(data[6], "#ERROR!")
    elif kind == _Record.FORMULA and data[12:14] == b"\xff\xff":  # its result is no number
        if data[6] == 2:
            found.faults[row, column] = _ERRORS.get(data[8], "#ERROR!")
    elif kind in _NUMBERS and styles:
        in_a_row = [style]
        if kind == _Record.SEVERAL_NUMBERS:
            in_a_row = [each for (each,) in struct.iter_unpack("<H4x", data[4:-2])]
        for place, each in enumerate(in_a_row, column):
            if each in styles:
                found.add_format(row, place, styles[each])


def _records(stream: bytes, place: int, monitor: Monitor) -> Iterator[tuple[int, bytes]]:
    """The kind and the data of each record, up to the end of the part that starts at `place`."""
    depth = 0
    while True:
        monitor.check()
        kind, size = struct.unpack_from("<HH", stream, place)
        yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size
        if kind == _Record.BEGIN:  # a chart nests within its sheet
            depth += 1
        elif kind == _Record.END:
            depth -= 1
        if depth <= 0:
            return
