"""rdata's parser, with a short cut for long character vectors.

rdata makes several Python objects for each string. For a million rows that is slow, cannot be cancelled, and makes
the garbage collector stall the window.
"""

import struct
from typing import Any

from rdata.parser import DEFAULT_ALTREP_MAP, RObject, parse_data
from rdata.parser._parser import parse_r_object_info
from rdata.parser._xdr import ParserXDR

from analysis.system.progress import Monitor

_STRINGS, _STRING, _LONG = 16, 9, 100
_LATIN1 = 1 << 14
_TWO_INTEGERS = struct.Struct(">ii")


def parse(content: bytes, workspace: bool, monitor: Monitor) -> Any:
    """The file's tree. A long character vector holds bytes, str or None, where a short one holds nodes."""
    start = 5 * workspace
    if content[start : start + 2] != b"X\n":
        return parse_data(content, extension=".rda" if workspace else ".rds").object
    parser = _Parser(content, monitor)
    parser.file.seek(start + 2)
    tree = parser.parse_all().object
    parser.check_complete()
    return tree


class _Parser(ParserXDR):
    def __init__(self, content: Any, monitor: Monitor) -> None:
        super().__init__(content, expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP)
        self._content, self._monitor = content, monitor

    def parse_R_object(
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
    ) -> RObject:
        self._monitor.check()
        place = self.file.tell()
        if info_int is None and place + 8 <= len(self._content):
            flags, length = _TWO_INTEGERS.unpack_from(self._content, place)
            if flags & 0xFF == _STRINGS and length >= _LONG:
                info, strings = parse_r_object_info(flags), self._strings(place + 8, length)
                attributes = self.parse_R_object(reference_list, bytecode_rep_list) if info.attributes else None
                return RObject(info=info, value=strings, attributes=attributes)
        return super().parse_R_object(reference_list, bytecode_rep_list, info_int)

    def _strings(self, place: int, length: int) -> list[bytes | str | None]:
        strings: list[bytes | str | None] = []
        known: dict[bytes, bytes] = {}  # so that a repeated string is held once
        for row in range(length):
            if row % 20_000 == 0:
                self._monitor.check()
            flags, size = _TWO_INTEGERS.unpack_from(self._content, place)
            if flags & 0xFF != _STRING:
                raise ValueError("a character vector holds something else")
            text = self._content[place + 8 : place + 8 + max(size, 0)]
            place += 8 + len(text)
            if flags & _LATIN1:
                strings.append(text.decode("cp1252", "replace"))
            else:
                strings.append(known.setdefault(text, text) if size >= 0 else None)
        self.file.seek(place)
        return strings
