"""Takes the workbook out of an xls file, which is a small file system of its own ([MS-CFB])."""

import struct
from collections.abc import Iterator

import numpy as np

from analysis.errors import InputError
from analysis.readers.table import Source

_LAST_SECTOR = 0xFFFFFFFA


def locked(source: Source) -> InputError:
    """The refusal of a workbook that has a password."""
    return InputError(f"{source.name} is protected by a password. Save a copy without one, and open that.")


def workbook_stream(source: Source) -> bytes:
    """Sizes that cannot be true raise ValueError: calamine would try to allocate them, and end the program."""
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
        raise locked(source)
    pool = whole(struct.unpack_from("<I", entries, 116)[0]) if minis else b""
    links = np.frombuffer(whole(mini_table) if minis else b"", "<u4")
    if not streams.keys() & {"workbook", "book"}:
        raise InputError(
            f"{source.name} is an Office file, but not a workbook. Copy its table into a spreadsheet, and save that."
        )
    first, length = streams.get("workbook") or streams["book"]
    if length > len(content):
        raise ValueError("a stream longer than the file")
    if length >= small:
        return whole(first)[:length]
    return b"".join(pool[number * 64 : number * 64 + 64] for number in _chain(links, first))[:length]


def _chain(table: np.ndarray, number: int) -> Iterator[int]:
    """The sectors of one stream. The table gives the next after each."""
    for _ in range(len(table) + 1):
        if number >= _LAST_SECTOR:
            return
        yield number
        number = int(table[number])
    raise ValueError("sectors in a circle")
