"""The time steps of an index: their labels, and where each lies in the calendar."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

_SLACK = 1e-6  # of a year: sums of twelfths fall a hair short of the month that they mean
_DAY = 1 / 372  # of a year of twelve long months


@dataclass(frozen=True, eq=False)
class Periods:
    """Every period from the first to the last, sampled or not, in order."""

    labels: tuple[str, ...]  # as index.csv shows them: 2019, 2019/20, 2020-Q3, 2020-07, 2020-W05
    times: np.ndarray  # when each starts, in decimal years: the third quarter of 2020 is 2020.5
    word: str = "year"  # or fishing year, half-year, season, quarter, month, week, date, period
    per_year: int = 1  # how many make a year; 0 if they are unevenly spaced
    dated: bool = True  # if not, the labels name no year, and `times` only count the periods
    notice: str = ""  # what was assumed in reading the column, if the user should know

    @classmethod
    def of_years(cls, first: int, last: int) -> "Periods":
        return cls(tuple(map(str, range(first, last + 1))), np.arange(first, last + 1, dtype=float))

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def plural(self) -> str:
        return self.word + "s"

    @property
    def whole_numbers(self) -> bool:
        """Whether each label is just its time, as with calendar years. Other labels must be shown as text."""
        return all(label == f"{time:g}" and time % 1 == 0 for label, time in zip(self.labels, self.times, strict=True))

    @property
    def column(self) -> np.ndarray:
        """For the first column of a table: integers for calendar years, and otherwise the labels."""
        return self.years if self.whole_numbers else np.array(self.labels, object)

    @property
    def years(self) -> np.ndarray:
        """The calendar year in which each starts."""
        return np.floor(self.times + _SLACK).astype(int)

    @property
    def months(self) -> np.ndarray:
        """The month in which each starts, from 1 to 12."""
        return np.floor((self.times + _SLACK) * 12).astype(int) % 12 + 1

    @property
    def spacing(self) -> float:
        """The least time between two periods, in years: the room for a bar on an axis."""
        if self.per_year:
            return 1 / self.per_year
        return float(np.diff(self.times).min()) if len(self) > 1 else 1.0

    def aligned(self, series: Mapping[float, float]) -> dict[float, float]:
        """Another series by time, with its times made equal to these where they mean the same period.

        A file's 2019/20, which names no month, is the same fishing year as one that starts in October 2019.
        """
        times = np.array(list(series), float)
        if self.per_year == 1 and len(np.unique(np.floor(times + _SLACK))) == len(times):
            times = np.floor(times + _SLACK) + self.times[0] - self.years[0]
        nearest = self.times[np.abs(times[:, None] - self.times).argmin(axis=1)]
        times = np.where(np.abs(times - nearest) < _DAY / 2, nearest, times)
        return dict(zip(times.tolist(), series.values(), strict=True))

    def series(self, values: np.ndarray) -> dict[float, float]:
        """A value for each period as a recipe keeps it: by time, and without the blanks."""
        times = [int(time) if time % 1 == 0 else round(time, 5) for time in self.times.tolist()]
        return {time: value for time, value in zip(times, values.tolist(), strict=True) if np.isfinite(value)}

    def label_at(self, time: float) -> str:
        """The label of the period whose start is nearest."""
        return self.labels[int(np.abs(self.times - time).argmin())]


def decimal_year(day: date) -> float:
    """Each month is a twelfth of a year, so that the month can be told from the result."""
    first = day.replace(day=1)
    days_in_month = ((first + timedelta(days=31)).replace(day=1) - first).days if day.month < 12 else 31
    return day.year + (day.month - 1 + (day.day - 1) / days_in_month) / 12
