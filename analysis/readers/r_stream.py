"""The numbers and strings of an R file, in each of the three ways that R writes them: XDR, binary and ASCII."""

import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.readers.cells import number_text, spans
from analysis.readers.encoding import checked_encoding
from analysis.system.progress import Monitor

_STRING = 9  # the type in the low byte of a string's flags
_LATIN1, _UTF8 = 1 << 14, 1 << 15
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|.)")
_ESCAPED = {b"n": b"\n", b"t": b"\t", b"v": b"\v", b"b": b"\b", b"r": b"\r", b"f": b"\f", b"a": b"\a"}


@dataclass(frozen=True, eq=False)
class Strings:
    """A character vector: each distinct string once, and a code for each place. NA is the empty string."""

    codes: np.ndarray
    words: list[str]
    encoding_assumed: bool = False

    @classmethod
    def of_numbers(cls, numbers: np.ndarray, monitor: Monitor) -> Self:
        """What as.character would make of them, but without exponents for whole numbers."""
        codes, distinct = pd.factorize(numbers, use_na_sentinel=False)
        words: list[str] = []
        for span in spans(len(distinct), monitor, 10_000):
            words += [number_text(value) for value in distinct[span].tolist()]
        return cls(codes, words)


class Stream(ABC):
    """Reads forward through a file. Running off its end raises an error, as any other damage does."""

    def __init__(self, content: bytes, place: int, encoding: str | None, monitor: Monitor) -> None:
        self._content, self._place, self._monitor = content, place, monitor
        self._encoding = encoding  # of the strings that do not state their own

    @abstractmethod
    def integers(self, count: int) -> np.ndarray: ...

    @abstractmethod
    def integer(self) -> int: ...

    @abstractmethod
    def reals(self, count: int) -> np.ndarray: ...

    @abstractmethod
    def skip_raw(self, count: int) -> None: ...

    @abstractmethod
    def string_bytes(self) -> bytes:
        """A length, and that many bytes. NA has the length -1."""

    def read_header(self) -> None:
        version, _, _ = self.integers(3)
        if version == 3:  # names the encoding of the computer that wrote it
            native = self.string_bytes().decode("ascii")
            self._encoding = self._encoding or _usable(native)
        elif version != 2:
            raise ValueError("an unknown version")

    def length(self) -> int:
        """The length that opens a vector."""
        length = self.integer()
        if length < 0:
            raise ValueError("a vector of more than two thousand million items")
        return length

    def strings(self, count: int) -> Strings:
        """The next `count` strings."""
        codes: list[int] = []
        known: dict[bytes, int] = {}
        words: list[str] = []
        assumed = False
        for span in spans(count, self._monitor, 20_000):
            for flags, text in self._flagged_strings(min(span.stop, count) - span.start):
                code = known.get(text)
                if code is None:
                    if flags & 0xFF != _STRING:
                        raise ValueError("a character vector holds something else")
                    code = known[text] = len(words)
                    try:
                        words.append(self._decoded(text, flags))
                    except UnicodeError:
                        words.append(text.decode("cp1252", "replace"))
                        assumed = True
                codes.append(code)
        return Strings(np.array(codes, np.int32), words, assumed)

    def _flagged_strings(self, count: int) -> Iterator[tuple[int, bytes]]:
        for _ in range(count):
            yield self.integer(), self.string_bytes()

    def _decoded(self, text: bytes, flags: int) -> str:
        if flags & _LATIN1:
            return text.decode("cp1252", "replace")
        return text.decode("utf-8" if flags & _UTF8 else self._encoding or "utf-8")


def _usable(encoding: str) -> str | None:
    try:
        name = checked_encoding(encoding)
    except InputError:
        return None
    return {"ascii": None, "iso8859-1": "cp1252"}.get(name, name)


class _Binary(Stream):
    def __init__(self, content: bytes, place: int, encoding: str | None, monitor: Monitor, byte_order: str) -> None:
        super().__init__(content, place, encoding, monitor)
        self._order = byte_order
        self._one, self._two = struct.Struct(byte_order + "i"), struct.Struct(byte_order + "ii")

    def _array(self, kind: str, count: int) -> np.ndarray:
        values = np.frombuffer(self._content, self._order + kind, count, self._place)
        self._place += values.nbytes
        return values

    def integers(self, count: int) -> np.ndarray:
        return self._array("i4", count)

    def integer(self) -> int:
        self._place += 4
        return int(self._one.unpack_from(self._content, self._place - 4)[0])

    def reals(self, count: int) -> np.ndarray:
        return self._array("f8", count)

    def skip_raw(self, count: int) -> None:
        self._array("u1", count)

    def string_bytes(self) -> bytes:
        return self._array("u1", max(self.integer(), 0)).tobytes()

    def _flagged_strings(self, count: int) -> Iterator[tuple[int, bytes]]:
        """Most of the time that a large table takes is spent here."""
        content, place, unpack = self._content, self._place, self._two.unpack_from
        for _ in range(count):
            flags, size = unpack(content, place)
            start = place + 8
            place = start + size if size > 0 else start
            yield flags, content[start:place]
        if place > len(content):
            raise ValueError("a string runs past the end")
        self._place = place


class _Ascii(Stream):
    """One value on each line."""

    def _line(self) -> bytes:
        start = self._place
        self._place = self._content.index(b"\n", start) + 1
        return self._content[start : self._place].rstrip(b"\r\n")

    def _lines(self, count: int) -> Iterator[bytes]:
        for place in range(count):
            if place % 20_000 == 0:
                self._monitor.check()
            yield self._line()

    def integers(self, count: int) -> np.ndarray:
        return np.array([-(2**31) if line == b"NA" else int(line) for line in self._lines(count)], np.int32)

    def integer(self) -> int:
        return int(self._line())

    def reals(self, count: int) -> np.ndarray:
        return np.array([_ascii_real(line) for line in self._lines(count)], np.float64)

    def skip_raw(self, count: int) -> None:
        for _ in self._lines(count):
            pass

    def string_bytes(self) -> bytes:
        return _ESCAPE.sub(_unescaped, self._line()) if self.integer() >= 0 else b""


def _ascii_real(line: bytes) -> float:
    if line == b"NA":
        return np.nan
    return float.fromhex(line.decode()) if b"x" in line else float(line)


def _unescaped(found: re.Match[bytes]) -> bytes:
    code = found[1]
    return bytes([int(code, 8)]) if code.isdigit() else _ESCAPED.get(code, code)


def open_stream(content: bytes, encoding: str | None, monitor: Monitor) -> Stream:
    """A stream that stands at the file's first item."""
    start = content.index(b"\n") + 1 if content.startswith(b"RD") else 0  # a workspace has a line more
    form, start = content[start : start + 1], content.index(b"\n", start) + 1
    stream: Stream
    if form == b"A":
        stream = _Ascii(content, start, encoding, monitor)
    else:
        stream = _Binary(content, start, encoding, monitor, ">" if form == b"X" else "<")
    stream.read_header()
    return stream
