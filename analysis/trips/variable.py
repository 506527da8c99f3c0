"""One column, seen as numbers, dates or levels."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.basics.choices import Level
from analysis.basics.grouping import Factor
from analysis.readers.table import Kind, folded, kind_of
from analysis.trips.calendars import Calendar

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_MOST_SORTED = 20_000  # beyond this the levels are identifiers, and their order is of no interest


def label_of(value: Level) -> str:
    """A value as it is printed: 5.0 is 5."""
    if isinstance(value, float):
        return f"{value + 0.0:.15g}" if abs(value) < 1e15 else f"{value:.17g}"
    return value.isoformat() if isinstance(value, date) else str(value).strip()


def level_key(value: Level) -> str:
    """Equal for values that a person would call the same: 5, 5.0, "5" and "05"; "North" and "north "."""
    text = folded(label_of(value))
    if not _NUMBER.fullmatch(text):
        return text
    return (text.lstrip("0") or "0") if text.isdigit() else label_of(float(text))


def number_in(label: str) -> float:
    """NaN if the label is not a plain number."""
    return float(label) if _NUMBER.fullmatch(label) else np.nan


def natural_order(label: str) -> list[tuple[float, str]]:
    """A key for sorting, by which “area 9” comes before “area 10”."""
    if _NUMBER.fullmatch(label):
        return [(float(label), label)]
    parts = re.findall(r"[0-9]+|[^0-9]+", label.casefold())
    return [(float(part), "") if part[0] in "0123456789" else (np.inf, part) for part in parts]


class Variable:
    """Full-length and never changed, so that every step's result can share it and what it has worked out."""

    def __init__(
        self,
        name: str,
        values: pd.Series,
        notices: Sequence[str] = (),
        doubt: str = "",
        calendar: Calendar | None = None,
        from_file: bool = True,
    ) -> None:
        self.name = name
        self._values = values
        self.notices = tuple(notices)
        self.doubt = doubt  # why it cannot be used, if so
        self.calendar = calendar  # of its labels, if a step made them from dates
        self.from_file = from_file  # or else a step made it

    @property
    def values(self) -> pd.Series:
        return self._values

    @property
    def kind(self) -> Kind:
        return kind_of(self.values)

    @cached_property
    def factor(self) -> Factor:
        """Its levels, in their natural order."""
        if self.kind == "date":  # times within one day are one level
            codes, days = pd.factorize(self.values.to_numpy().astype("datetime64[D]"), sort=True)
            return Factor(codes, tuple(np.asarray(days, "datetime64[D]").astype(str).tolist()))
        if self.kind == "number":
            codes, distinct = pd.factorize(self.values, sort=True)
            labels = [label_of(level) for level in distinct.tolist()]
            merged, names = pd.factorize(np.array(labels, object))  # numbers that print alike are one level
            return Factor(np.append(merged, -1)[codes], tuple(names))
        column = self.values.cat
        codes, labels = column.codes.to_numpy(), column.categories.tolist()
        if column.ordered or len(labels) > _MOST_SORTED:
            return Factor(codes.astype(np.intp), tuple(labels))
        order = sorted(range(len(labels)), key=lambda i: natural_order(labels[i]))
        return Factor(np.append(np.argsort(order), -1).astype(np.intp)[codes], tuple(labels[i] for i in order))

    @cached_property
    def level_numbers(self) -> np.ndarray:
        """Each level as a number; NaN where it is not one."""
        return np.array([number_in(label) for label in self.factor.labels], float)

    @cached_property
    def blank(self) -> np.ndarray:
        return self.values.isna().to_numpy()

    def positions(self, values: Iterable[Level]) -> list[list[int]]:
        """The levels that each value stands for. An exact spelling wins, so that "007" need not mean "7" as well."""
        exact, alike = self._lookup
        return [
            [exact[folded(value)]]
            if isinstance(value, str) and folded(value) in exact
            else alike.get(level_key(value), [])
            for value in values
        ]

    @cached_property
    def _lookup(self) -> tuple[dict[str, int], dict[str, list[int]]]:
        alike: dict[str, list[int]] = {}
        for place, label in enumerate(self.factor.labels):
            alike.setdefault(level_key(label), []).append(place)
        return {folded(label): place for place, label in enumerate(self.factor.labels)}, alike


@dataclass(frozen=True, eq=False)
class CatchRows:
    """A long catch table, row by row."""

    trip: np.ndarray
    species: np.ndarray
    catch: np.ndarray
    unknown: np.ndarray  # the trips whose catch cannot be looked up
    trips: int


class SpeciesVariable(Variable):
    """A species of a long catch table. It is summed when asked for: hundreds of columns would not fit in memory."""

    def __init__(self, name: str, rows: CatchRows, code: int, notices: Sequence[str]) -> None:
        super().__init__(name, pd.Series(dtype=float), notices)
        self._rows, self._code = rows, code

    @property
    def kind(self) -> Kind:
        return "number"

    @cached_property
    def _own(self) -> tuple[np.ndarray, np.ndarray]:
        own = np.flatnonzero(self._rows.species == self._code)
        return self._rows.trip[own], self._rows.catch[own]

    @property
    def values(self) -> pd.Series:
        trips, catches = self._own
        total = np.bincount(trips, catches, minlength=self._rows.trips).astype(float, copy=False)
        total[trips[catches < 0]] = catches[catches < 0]  # a code such as -999 must not vanish into a sum
        total[self._rows.unknown] = np.nan
        return pd.Series(total, copy=False)
