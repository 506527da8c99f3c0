"""Ways to divide time evenly. Each numbers its periods consecutively, and reads and writes their labels."""

import re
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from analysis.trips.periods import decimal_year

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_YEAR = r"(?P<year>[12]\d{3})"
_GAP = r"[\s_./:,-]*"
_SEASONS = {"winter": 1, "spring": 2, "summer": 3, "autumn": 4, "fall": 4}


def month_number(name: str) -> int | None:
    """From an English name, or at least its first three letters."""
    name = name.casefold()
    matches = [place + 1 for place, month in enumerate(MONTHS) if month.casefold().startswith(name)]
    return matches[0] if len(name) >= 3 and matches else None


def moonlight(moments: np.ndarray) -> np.ndarray:
    """The share of the moon's disc that is lit, from its mean motion and the three largest corrections to it.

    A date with no time of day is taken at noon. Times are taken as Greenwich's: a day is worth up to 0.12.
    """
    days = (moments - np.datetime64("2000-01-01T12:00")) / np.timedelta64(1, "D")
    if not (moments > moments.astype("datetime64[D]")).any():
        days = days + 0.5
    elongation = np.radians(297.8502 + 12.19074912 * days)
    moon_anomaly, sun_anomaly = np.radians(134.9634 + 13.06499295 * days), np.radians(357.5291 + 0.98560028 * days)
    correction = (
        6.289 * np.sin(moon_anomaly) - 2.1 * np.sin(sun_anomaly) + 1.274 * np.sin(2 * elongation - moon_anomaly)
    )
    return (1 - np.cos(elongation + np.radians(correction))) / 2


def _year_and_part(label: str, part: str) -> tuple[int, str] | None:
    """A year, and what matches `part` before or after it."""
    found = re.fullmatch(_YEAR + _GAP + part, label, re.I) or re.fullmatch(part + _GAP + _YEAR, label, re.I)
    return (int(found["year"]), found["part"]) if found else None


@dataclass(frozen=True)
class Calendar:
    """A period's number is the year times `per_year`, plus the periods of that year that came before."""

    word: ClassVar[str]
    per_year: ClassVar[int]

    def number(self, label: str) -> int | None:
        """None if the label is not of this kind."""
        raise NotImplementedError

    def label(self, number: int) -> str:
        raise NotImplementedError

    def time(self, number: int) -> float:
        return number / self.per_year

    def numbers_of(self, days: np.ndarray) -> np.ndarray:
        """The period of each day. None may be blank."""
        months = days.astype("datetime64[M]").astype(int) + 1970 * 12
        return months // (12 // self.per_year)

    def _numbered(self, label: str, part: str) -> int | None:
        found = _year_and_part(label, part)
        if found is None or not 1 <= int(found[1]) <= self.per_year:
            return None
        return found[0] * self.per_year + int(found[1]) - 1


class Years(Calendar):
    word, per_year = "year", 1

    def number(self, label: str) -> int | None:
        found = re.fullmatch(rf"(?:fy|y|yr|year)?{_GAP}{_YEAR}", label, re.I)
        return int(found["year"]) if found else None

    def label(self, number: int) -> str:
        return str(number)


@dataclass(frozen=True)
class FishingYears(Calendar):
    """Numbered by the year in which they start."""

    word, per_year = "fishing year", 1
    start_month: int = 1
    start_day: int = 1

    def number(self, label: str) -> int | None:
        if found := re.fullmatch(rf"(?:fy|season)?\s*{_YEAR}\s*[/_–-]?\s*(?P<next>\d\d|\d{{4}})", label, re.I):
            year = int(found["year"])
            return year if str(year + 1).endswith(found["next"]) else None
        found = re.fullmatch(r"(\d\d)[/–-](\d\d)", label)
        if found and (int(found[1]) + 1) % 100 == int(found[2]):
            return int(found[1]) + (1900 if int(found[1]) >= 50 else 2000)
        return None

    def label(self, number: int) -> str:
        return f"{number}/{(number + 1) % 100:02}"

    def time(self, number: int) -> float:
        return number + (self.start_month - 1 + (self.start_day - 1) / 31) / 12

    def numbers_of(self, days: np.ndarray) -> np.ndarray:
        early = (days - days.astype("datetime64[M]")).astype(int) < self.start_day - 1
        return (Months().numbers_of(days) - early - (self.start_month - 1)) // 12


class HalfYears(Calendar):
    word, per_year = "half-year", 2

    def number(self, label: str) -> int | None:
        return self._numbered(label, rf"(?:h|s|sem){_GAP}(?P<part>\d)")

    def label(self, number: int) -> str:
        return f"{number // 2}-H{number % 2 + 1}"


class Quarters(Calendar):
    word, per_year = "quarter", 4

    def number(self, label: str) -> int | None:
        return self._numbered(label, rf"(?:q|qtr|quarter|t)?{_GAP}(?P<part>\d)")

    def label(self, number: int) -> str:
        return f"{number // 4}-Q{number % 4 + 1}"


class Seasons(Calendar):
    """Northern seasons, taken as the four quarters."""

    word, per_year = "season", 4

    def number(self, label: str) -> int | None:
        found = _year_and_part(label, f"(?P<part>{'|'.join(_SEASONS)})")
        return found[0] * 4 + _SEASONS[found[1].casefold()] - 1 if found else None

    def label(self, number: int) -> str:
        return f"{list(_SEASONS)[number % 4].title()} {number // 4}"


class Months(Calendar):
    word, per_year = "month", 12

    def number(self, label: str) -> int | None:
        found = _year_and_part(label, "(?P<part>[a-z]{3,9})")
        if found and (month := month_number(found[1])):
            return found[0] * 12 + month - 1
        return self._numbered(label, r"m?(?P<part>\d\d?)")

    def label(self, number: int) -> str:
        return f"{number // 12}-{number % 12 + 1:02}"


class Weeks(Calendar):
    """ISO weeks, Monday to Sunday, counted from the first Monday of year 1."""

    word, per_year = "week", 52

    def number(self, label: str) -> int | None:
        found = _year_and_part(label, rf"(?:w|wk|week)?{_GAP}(?P<part>\d\d?)")
        try:
            return date.fromisocalendar(found[0], int(found[1]), 1).toordinal() // 7 if found else None
        except ValueError:  # the year has no such week
            return None

    def label(self, number: int) -> str:
        week = self._monday(number).isocalendar()
        return f"{week.year}-W{week.week:02}"

    def time(self, number: int) -> float:
        return decimal_year(self._monday(number))

    def numbers_of(self, days: np.ndarray) -> np.ndarray:
        return (days.astype("datetime64[D]").astype(int) + date(1970, 1, 1).toordinal() - 1) // 7

    def _monday(self, number: int) -> date:
        return date.fromordinal(number * 7 + 1)


# Where labels fit several equally well, the first wins: 2011-12 is a fishing year unless 2011-11 stands beside it.
CALENDARS = (Years(), FishingYears(), HalfYears(), Quarters(), Seasons(), Months(), Weeks())
