"""What a part of a formula comes to on every row, and how one kind of value is read as another."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal

import numpy as np
import pandas as pd

from analysis.basics.grouping import Factor
from analysis.errors import InputError
from analysis.readers.table import folded
from analysis.trips.trips import Trips
from analysis.trips.variable import Variable, label_of, number_in

DAY = 86_400.0  # seconds
_EPOCH = datetime(1970, 1, 1)
_CLOCK = re.compile(r"(\d{1,3})[:h](\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?", re.IGNORECASE | re.ASCII)
_TRUTHS = {"true": 1.0, "t": 1.0, "yes": 1.0, "y": 1.0, "1": 1.0, "false": 0.0, "f": 0.0, "no": 0.0, "n": 0.0, "0": 0.0}

Kind = Literal["number", "truth", "date", "time", "text", "blank"]
KIND_WORDS: dict[Kind, str] = {
    "number": "a number",
    "truth": "a condition",
    "date": "a date",
    "time": "a time of day",
    "text": "text",
    "blank": "a blank",
}


@dataclass(frozen=True, eq=False)
class Value:
    """`data` has an entry for each row, or one for all of them, with NaN for a blank.

    A truth is 1 or 0, a date is seconds since 1970, a time is seconds since midnight, and text is a place in `labels`.
    """

    kind: Kind
    data: np.ndarray
    labels: tuple[str, ...] = ()
    column: str = ""  # if it is a column just as it stands
    typed: bool = False  # if it was written in the formula

    @classmethod
    def of_factor(cls, factor: Factor, column: str = "") -> "Value":
        return cls("text", np.where(factor.codes < 0, np.nan, factor.codes), factor.labels, column)

    @classmethod
    def of_texts(cls, codes: np.ndarray, texts: Sequence[str]) -> "Value":
        """`texts` may repeat, in any case, or be empty for a blank."""
        places: dict[str, int] = {}
        labels: list[str] = []
        for text in texts:
            if text.strip() and places.setdefault(folded(text), len(labels)) == len(labels):
                labels.append(text.strip())
        merged = np.array([places.get(folded(text), -1) for text in texts], np.intp)
        return cls.of_factor(Factor(np.append(merged, -1)[codes], tuple(labels)))

    @property
    def blank(self) -> np.ndarray:
        return np.isnan(self.data)

    @property
    def codes(self) -> np.ndarray:
        """Of text: -1 for a blank."""
        return np.nan_to_num(self.data, nan=-1).astype(np.intp)

    @property
    def is_written_date(self) -> bool:
        return self.typed and self.kind == "text" and spells_date(self.labels[0])

    @property
    def called(self) -> str:
        """For a message."""
        if self.column:
            return f"column “{self.column}”"
        if self.typed:
            return f"“{self.labels[0]}”" if self.kind == "text" else label_of(float(self.data[0]))
        return KIND_WORDS[self.kind]

    def by_label(self, read: Callable[[str], float]) -> np.ndarray:
        """Of text: each row's label as a number."""
        return np.array([*map(read, self.labels), np.nan], float)[self.codes]

    def moments(self) -> np.ndarray:
        """Of dates: as numpy's own type."""
        seconds = np.round(np.nan_to_num(self.data)).astype(np.int64).astype("datetime64[s]")
        return np.where(self.blank, np.datetime64("NaT", "s"), seconds)


def clock_seconds(label: str) -> float:
    """Of 06:30, 6:30 pm or 06:30:15; NaN for anything else."""
    found = _CLOCK.fullmatch(label.strip())
    if not found or int(found[2]) > 59:
        return np.nan
    hours = int(found[1])
    if found[4]:
        hours = hours % 12 + (12 if found[4].lower() == "pm" else 0)
    return hours * 3600 + int(found[2]) * 60 + float(found[3] or 0)


def date_seconds(label: str) -> float:
    """Of 2020-06-30 or 2020-06-30 14:00; NaN for anything else, since 01/02/2020 has two meanings."""
    try:
        return (datetime.fromisoformat(label.strip()).replace(tzinfo=None) - _EPOCH).total_seconds()
    except ValueError:
        return np.nan


def spells_date(text: str) -> bool:
    """20200630 does not count: it may be meant as a number."""
    return "-" in text and not np.isnan(date_seconds(text))


@dataclass(eq=False)
class Rows:
    """The rows that a formula is worked out on. It reads values as the kind wanted, and keeps what it notices."""

    trips: Trips
    undefined: np.ndarray  # the rows on which some part had no value, such as log(0)
    remarks: list[str] = field(default_factory=list)

    def column(self, name: str) -> Value:
        variable = self.trips.variable(name)
        if variable.kind == "text":
            return Value.of_factor(self.trips.factor(name), variable.name)
        if variable.kind == "number":
            return Value("number", self.trips.numbers(name), column=variable.name)
        moments = self.trips.moments(name)
        return Value("date", np.where(np.isnat(moments), np.nan, moments.astype(np.int64)), column=variable.name)

    def defined(self, result: np.ndarray, *operands: np.ndarray) -> np.ndarray:
        """Blank where an operand is, though blank ^ 0 is 1 in floating point; and where the result is infinite."""
        known = np.ones(1, bool)
        for operand in operands:
            known = known & ~np.isnan(operand)
        self.undefined |= known & ~np.isfinite(result)
        return np.where(known & np.isfinite(result), result, np.nan)

    def settled(self, value: Value) -> Value:
        """Text that holds times of day, as those times."""
        sample = value.labels[:: 1 + len(value.labels) // 50]
        times = sum(not np.isnan(clock_seconds(label)) for label in sample)
        return self.time(value) if 2 * times > len(sample) else value

    def number(self, value: Value) -> np.ndarray:
        """A truth is 1 or 0, and a time of day is a fraction of a day."""
        value = self.settled(value)
        if value.kind == "time":
            return value.data / DAY
        if value.kind == "date":
            raise InputError(
                f"The formula uses {value.called} as a number, but it is a date. Subtract another date from it, "
                'take its year() or month(), or compare it with a date in quotes, such as "2020-06-30".'
            )
        if value.kind != "text":
            return value.data
        if value.column:
            return self.trips.numbers(value.column)
        return self._read(value, number_in, "a number")

    def truth(self, value: Value) -> np.ndarray:
        if value.kind == "text":
            wanted = "true or false. Compare it with something, as in depth > 50"
            return self._read(value, lambda label: _TRUTHS.get(folded(label), np.nan), wanted)
        if value.kind in ("date", "time") or not (value.blank | (value.data == 0) | (value.data == 1)).all():
            raise InputError(
                f"The formula has {value.called} where it needs a condition, such as depth > 50. "
                "Each side of “and” and “or” must be a whole condition."
            )
        return value.data

    def date(self, value: Value) -> Value:
        if value.kind in ("date", "blank"):
            return replace(value, kind="date")
        if value.kind == "number" and value.column:
            self.trips.moments(value.column)  # which raises, with advice that suits the column
        if value.kind != "text":
            raise InputError(
                f'The formula has {value.called} where it needs a date. Write a date in quotes, as in "2020-06-30".'
            )
        return Value("date", self._read(value, date_seconds, 'a date such as "2020-06-30"'), typed=value.typed)

    def time(self, value: Value) -> Value:
        """The time of day, of a date or of text."""
        if value.kind == "text":
            return Value("time", self._read(value, clock_seconds, 'a time of day such as "06:30"'), column=value.column)
        if value.kind in ("number", "truth"):
            raise InputError(
                f'The formula has {value.called} where it needs a time of day. Write a time in quotes, as in "06:30". '
                "For a column in which 630 means 06:30, use clock()."
            )
        return Value("time", value.data % DAY if value.kind == "date" else value.data, column=value.column)

    def text(self, value: Value) -> Value:
        """Numbers and dates as they would be printed."""
        if value.kind == "text":
            return value
        values = value.moments() if value.kind == "date" else self.number(value)
        return replace(Value.of_factor(Variable("", pd.Series(values)).factor, value.column), typed=value.typed)

    def _read(self, value: Value, read: Callable[[str], float], wanted: str) -> np.ndarray:
        data = value.by_label(read)
        unread = np.isnan(data) & ~value.blank
        if not unread.any():
            return data
        row = int(unread.argmax())
        label = value.labels[value.codes[row]]
        if value.column:
            raise InputError(f"Column “{value.column}” has “{label}” in {self.trips.locate(row)}, and not {wanted}.")
        raise InputError(f"The formula has “{label}” where it needs {wanted}.")
