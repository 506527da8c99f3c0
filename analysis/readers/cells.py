"""A column before its type is known: each distinct cell once, and a code for each row.

Deciding what a cell means is slow in Python, so it is done for the distinct cells, never for the rows.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from analysis.readers.declared import Declared
from analysis.readers.no_value import is_error, may_hold_errors
from analysis.system.progress import Monitor

# An entry's form. From 0 up it is a number typed in plain digits: the count of its decimals, plus COMMA if that
# was its mark. The text can be rebuilt from these, which saves a string for each of millions of numbers.
WORD, STORED, EMPTY, COMMA = -1, -2, -3, 64

_VISIBLE = bytes(range(32, 127))
_SPACES = re.compile(r"[\t-\r\x85\xa0\u2000-\u200a\u2028\u2029\u202f\u3000]+")
_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")


def spans(size: int, monitor: Monitor, step: int = 30_000) -> Iterator[slice]:
    """Pieces short enough that no call on one of them keeps the window waiting."""
    for start in range(0, size, step):
        monitor.check()
        yield slice(start, start + step)


def tidy(text: str) -> str:
    """Without the differences that cannot be seen on screen."""
    return unicodedata.normalize("NFC", _UNSEEN.sub("", _SPACES.sub(" ", text))).strip()


def hashes_of(words: Sequence[str]) -> np.ndarray:
    """Equal for words that differ only in case."""
    joined = "".join(words)
    folded = words if joined.casefold() == joined else map(str.casefold, words)
    return np.fromiter(map(hash, folded), np.int64, len(words))


@dataclass(eq=False)
class Cells:
    """`codes` has one item for each row. The other arrays have one for each entry; entries may repeat."""

    codes: np.ndarray
    forms: np.ndarray
    numbers: np.ndarray
    words: np.ndarray
    hashes: np.ndarray  # of each word without its case
    padded: np.ndarray  # whether the word had outer spaces
    failed: np.ndarray  # whether the word is a spreadsheet's error
    declared: Declared = field(default_factory=Declared)

    @classmethod
    def blank(cls, codes: np.ndarray, entries: int) -> Self:
        """With this many entries, all empty so far."""
        return cls(
            codes.astype(np.int32, copy=False),
            np.full(entries, EMPTY, np.int8),
            np.full(entries, np.nan),
            np.empty(entries, object),
            np.zeros(entries, np.int64),
            np.zeros(entries, bool),
            np.zeros(entries, bool),
        )

    def declare(self, **facts: object) -> Self:
        """Record what the file says of this column: any fields of Declared."""
        self.declared = replace(self.declared, **facts)  # type: ignore[arg-type]
        return self

    def set_words(self, entries: np.ndarray, raw: list[str]) -> None:
        """Make these entries words, tidied."""
        joined = "".join(raw)
        if not joined.isascii() or joined.encode().translate(None, _VISIBLE):
            words = list(map(tidy, raw))
        else:
            words = list(map(str.strip, raw)) if " " in joined else raw
        if words != raw:
            self.padded[entries] = [word != word.strip() for word in raw]
        if may_hold_errors(joined):
            self.failed[entries] = list(map(is_error, words))
        self.words[entries] = np.fromiter(words, object, len(words))
        self.hashes[entries] = hashes_of(words)
        self.forms[entries] = WORD if all(words) else [WORD if word else EMPTY for word in words]

    def rows(self, keep: np.ndarray | slice) -> Self:
        """Some of the rows, with the same entries."""
        return replace(self, codes=self.codes[keep])

    @cached_property
    def counts(self) -> np.ndarray:
        """How many rows hold each entry."""
        counts, step = np.zeros(len(self.forms), np.int64), max(1 << 17, len(self.forms))
        for start in range(0, len(self.codes), step):
            counts += np.bincount(self.codes[start : start + step], minlength=len(counts))
        return counts

    @property
    def is_number(self) -> np.ndarray:
        """For each entry, whether it is a number, typed or stored."""
        return (self.forms >= 0) | (self.forms == STORED)

    def used_numbers(self) -> np.ndarray:
        """The entries that are numbers, and that some row holds."""
        return np.flatnonzero(self.is_number & (self.counts > 0))

    def used_words(self) -> np.ndarray:
        """The entries that are words, and that some row holds."""
        return np.flatnonzero((self.forms == WORD) & (self.counts > 0))

    def matching(self, words: Collection[str]) -> list[int]:
        """The entries that are one of these words, which are given in folded form."""
        marked = np.zeros(1 << 16, bool)  # a quick sieve on the hashes' low bits
        marked[hashes_of(list(words)).astype(np.uint16)] = True
        near = np.flatnonzero(marked[self.hashes.astype(np.uint16)] & (self.forms == WORD))
        return [entry for entry in near.tolist() if self.words[entry].casefold() in words]

    def holding(self, entries: Sequence[int] | np.ndarray) -> np.ndarray:
        """The rows that hold any of these entries."""
        if not len(entries):
            return np.empty(0, np.intp)
        wanted = np.zeros(len(self.forms), bool)
        wanted[entries] = True
        return np.flatnonzero(wanted[self.codes])

    def text(self, entry: int) -> str:
        """An entry as the file has it."""
        form, value = int(self.forms[entry]), float(self.numbers[entry])
        if form in (WORD, EMPTY):
            return self.words[entry] if form == WORD else ""
        if form == STORED:
            return number_text(value)
        return f"{value:.{form % COMMA}f}".replace(".", "," if form >= COMMA else ".")


def cells_of_numbers(values: np.ndarray) -> Cells:
    """From numbers that a file stores as such. NaN is empty."""
    codes, numbers = pd.factorize(np.asarray(values, np.float64), use_na_sentinel=False)
    cells = Cells.blank(codes, len(numbers))
    finite, endless = np.isfinite(numbers), np.flatnonzero(np.isinf(numbers))
    cells.forms[finite], cells.numbers[finite] = STORED, numbers[finite]
    cells.set_words(endless, [str(value) for value in numbers[endless]])
    return cells


def cells_of_words(codes: np.ndarray, words: list[str], monitor: Monitor) -> Cells:
    """From the distinct words, and for each row the position of its word."""
    cells, entries = Cells.blank(codes, len(words)), np.arange(len(words))
    for span in spans(len(words), monitor):
        cells.set_words(entries[span], words[span])
    return cells


def cells_of_times(seconds: np.ndarray, monitor: Monitor) -> Cells:
    """Seconds since 1970, as ISO dates."""
    return _cells_of_seconds(seconds, time_text, monitor)


def cells_of_clocks(seconds: np.ndarray, monitor: Monitor) -> Cells:
    """Seconds since midnight, or a duration in seconds, as 05:30:00."""
    return _cells_of_seconds(seconds, clock_text, monitor)


def _cells_of_seconds(seconds: np.ndarray, spell: Callable[[float], str], monitor: Monitor) -> Cells:
    codes, values = pd.factorize(np.asarray(seconds, np.float64).round(), use_na_sentinel=False)
    words: list[str] = []
    for span in spans(len(values), monitor, 5_000):
        words += map(spell, values[span].tolist())
    return cells_of_words(codes, words, monitor)


def cells_of_values(values: Sequence[object], monitor: Monitor) -> Cells:
    """From Python objects of any mix of types, as a worksheet gives them."""
    numbers, codes = np.full(len(values), np.nan), np.empty(len(values), np.int32)
    known: dict[str, int] = {}
    for span in spans(len(values), monitor):
        chunk = values[span]
        if set(map(type, chunk)) <= {float, int}:
            numbers[span], codes[span] = chunk, -1
            continue
        numbers[span] = [value if type(value) in (float, int) else np.nan for value in chunk]
        codes[span] = [
            -1 if type(value) in (float, int) else known.setdefault(_value_text(value), len(known)) for value in chunk
        ]
    worded, stored = cells_of_words(codes, list(known), monitor), cells_of_numbers(numbers)
    return Cells(
        np.where(codes < 0, stored.codes + len(known), codes),
        np.concatenate([worded.forms, stored.forms]),
        np.concatenate([worded.numbers, stored.numbers]),
        np.concatenate([worded.words, stored.words]),
        np.concatenate([worded.hashes, stored.hashes]),
        np.concatenate([worded.padded, stored.padded]),
        np.concatenate([worded.failed, stored.failed]),
    )


def _value_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, timedelta):
        return clock_text(round(value.total_seconds()))
    if isinstance(value, datetime):
        return time_text(round((value - datetime(1970, 1, 1)).total_seconds()))
    if isinstance(value, time):
        return clock_text(round(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6))
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value)


def number_text(value: float) -> str:
    """A whole number in full, any other to 15 digits, and nothing for NaN."""
    if value.is_integer() and abs(value) < 1e21:
        return f"{value:.0f}"
    return "" if math.isnan(value) else f"{value:.15g}"


def time_text(seconds: float) -> str:
    """Seconds since 1970 as 2024-01-31 05:30:00, or as the date alone at midnight."""
    if not -5.99e10 < seconds < 2.5e11:  # the years 71 to 9892
        return "" if math.isnan(seconds) else f"{seconds:g} seconds"
    return (datetime(1970, 1, 1) + timedelta(seconds=seconds)).isoformat(" ").removesuffix(" 00:00:00")


def clock_text(seconds: float) -> str:
    """Seconds as 05:30:00. The hours may pass 24."""
    if not math.isfinite(seconds):
        return ""
    minutes, second = divmod(abs(int(seconds)), 60)
    sign = "-" if seconds < 0 else ""
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{second:02}"
