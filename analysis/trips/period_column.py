"""From the column that the user chose as the year to periods. It may hold numbers, dates or labels."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.readers.table import folded
from analysis.trips.calendars import (
    CALENDARS,
    Calendar,
    FishingYears,
    HalfYears,
    Months,
    Quarters,
    Seasons,
    Weeks,
    Years,
    month_number,
)
from analysis.trips.periods import Periods, decimal_year
from analysis.trips.variable import Variable

MOST_YEARS = 500
MOST_PERIODS = 1500
_MOST_DATES = 500
_TIME_STEPS = {"year": Years(), "quarter": Quarters(), "month": Months(), "week": Weeks()}
_LEAST_DAYS_APART = 7  # dates that lie closer are those of single trips, and not the names of periods


@dataclass(frozen=True, eq=False)
class Timeline:
    periods: Periods
    codes: np.ndarray  # the period of each row; -1 for a blank
    calendar: Calendar | None = None

    def places_of(self, label: str) -> range:
        """The periods that a limit of a range stands for: its own, or for 2020 those that start in that year.

        They may lie before the first period or after the last.
        """
        labels = [folded(each) for each in self.periods.labels]
        if folded(label) in labels:
            return range(labels.index(folded(label)), labels.index(folded(label)) + 1)
        if self.calendar and (number := self.calendar.number(label)) is not None:
            place = round((self.calendar.time(number) - self.periods.times[0]) * self.calendar.per_year)
            return range(place, place + 1)
        if self.periods.dated and (year := Years().number(label)):
            first, after = np.searchsorted(self.periods.years, [year, year + 1])
            return range(first, after)
        raise InputError(f"“{label}” is not a {self.periods.word} like {self.periods.labels[0]}. Pick another limit.")


def read_periods(variable: Variable, kept: Factor, locate: Callable[[int], str], time_step: str) -> Timeline:
    """`kept` is the column on the rows that are left, and `locate` names one of those rows.

    `time_step` says how to group dates. If it is "year", as in recipe format 1, every number is a year too.
    """
    column = _Column(variable, kept, locate)
    if variable.calendar:
        return column.by_calendar(variable.calendar)
    if variable.kind == "date":
        return column.dates(time_step)
    column.require_few(MOST_PERIODS)
    if np.isfinite(column.numbers).mean() >= 0.5:
        return column.whole_numbers() if time_step == "year" else column.any_numbers()
    calendar = _likeliest(CALENDARS, column.labels)
    return column.by_calendar(calendar) if calendar else column.in_order_of_labels()


def _likeliest(calendars: Sequence[Calendar], labels: Sequence[str], least_share: float = 0.5) -> Calendar | None:
    """The calendar that reads the most labels, if it reads enough of them."""
    read = [sum(calendar.number(label) is not None for label in labels) for calendar in calendars]
    if FishingYears() in calendars and read[calendars.index(FishingYears())] > max(least_share, 0.5) * len(labels):
        return FishingYears()  # and 2019/21 among them is a slip, not the 21st week
    return calendars[int(np.argmax(read))] if max(read) >= least_share * len(labels) else None


def _calendar_of_dates(variable: Variable) -> Calendar | None:
    """How a column of dates is best grouped. None if each date should stand alone, as a survey's do."""
    days = np.array(variable.factor.labels, "datetime64[D]")
    years = len(np.unique(Years().numbers_of(days)))
    if years == len(days):
        return Years()
    months = days.astype("datetime64[M]")
    same_day_of_month = len(np.unique(days - months)) == 1
    ends_of_months = ((days + 1).astype("datetime64[M]") != months).all()
    if same_day_of_month or ends_of_months:
        months_apart = int(np.gcd.reduce(np.diff(months.astype(int))))
        return {6: HalfYears(), 3: Quarters()}.get(months_apart, Months())
    shared = (~variable.blank).sum() >= 2 * len(days)
    spaced = shared and np.diff(days).astype(int).min() >= _LEAST_DAYS_APART
    return None if len(days) <= _MOST_DATES and (spaced or years == 1) else Years()


class _Column:
    """The levels that the kept rows hold. Each public method is one way to read them."""

    def __init__(self, variable: Variable, kept: Factor, locate: Callable[[int], str]) -> None:
        self.variable, self.name, self.locate = variable, variable.name, locate
        self.factor = kept.present()
        self.labels = self.factor.labels
        self.numbers = variable.level_numbers[kept.totals() > 0]

    def whole_numbers(self) -> Timeline:
        self._refuse(np.isnan(self.numbers), "is not a year, as the other values are")
        self._refuse(self.numbers != np.round(self.numbers), "does not fit as a year: years are whole numbers")
        return self._years(self.numbers)

    def any_numbers(self) -> Timeline:
        self._refuse(np.isnan(self.numbers), "is not a number, as the other values are")
        whole = self.numbers == np.round(self.numbers)
        # Codes such as 201920, 20194, 2019.4 and 201912
        if coded := _likeliest((FishingYears(), Quarters()), self.labels, least_share=1):
            return self.by_calendar(coded)
        if _likeliest((Months(),), self.labels, least_share=1):
            if whole.all():
                return self.by_calendar(Months())
            if any(len(label) == len("2019.12") for label in self.labels):
                return self._months_after_a_point()
        # A fraction here and there among whole years is a slip, and not a time step.
        if self.factor.totals()[~whole].sum() >= 0.2 * self.factor.totals().sum():
            return self._decimal_years()
        if self._like_years().any() or (self.numbers.max() < 1000 and re.search(r"(?i)year|yr|yy", self.name)):
            return self.whole_numbers()
        return self._numbered_periods()

    def _numbered_periods(self) -> Timeline:
        """Whole numbers that are not years: a count, as of weeks, or codes, as of cruises."""
        if ((self.numbers > 19_000_000) & (self.numbers < 21_000_000)).all():
            example = self.labels[0]
            raise InputError(f"Column “{self.name}” seems to hold dates such as {example}. Set its type to date.")
        are_codes = np.ptp(self.numbers) > 2 * len(self.labels) or self.numbers.max() > 1e6
        if are_codes:
            return self._as_they_are(dated=False)
        timeline = self.whole_numbers()
        return replace(timeline, periods=replace(timeline.periods, word="period", dated=False))

    def by_calendar(self, calendar: Calendar) -> Timeline:
        read = [calendar.number(label) for label in self.labels]
        self._refuse(np.array([number is None for number in read]), f"is not a {calendar.word}, as the others are")
        timeline = self._evenly(calendar, np.array(read), own_labels=True)
        if isinstance(calendar, Seasons):
            return self._usual_seasons(timeline)
        highest = max(number % calendar.per_year for number in read if number is not None) + 1
        if (
            1 < calendar.per_year <= 12
            and highest <= calendar.per_year // 2
            and not re.search(r"[^\W\d]", self.labels[0])
        ):
            notice = (
                f"The labels in “{self.name}”, such as {self.labels[0]}, were taken as {calendar.word}s, but none is "
                f"in the second half of a year. If they are halves or waves, make a date from the year and month."
            )
            return replace(timeline, periods=replace(timeline.periods, notice=notice))
        return timeline

    def _usual_seasons(self, timeline: Timeline) -> Timeline:
        """A survey in spring and autumn has not missed its summers."""
        periods = timeline.periods
        kept = np.isin(periods.months, periods.months[timeline.codes[timeline.codes >= 0]])
        labels = tuple(label for label, keep in zip(periods.labels, kept, strict=True) if keep)
        notice = f"The seasons in “{self.name}” were taken to run winter, spring, summer, autumn within each year."
        usual = Periods(labels, periods.times[kept], periods.word, periods.per_year if kept.all() else 0, notice=notice)
        return Timeline(usual, np.append(np.cumsum(kept) - 1, -1)[timeline.codes])

    def dates(self, time_step: str) -> Timeline:
        days = np.array(self.labels, "datetime64[D]")
        calendar = _TIME_STEPS.get(time_step)
        if time_step == "auto":
            # The choice rests on the whole file, so that a filter does not change what a period is.
            calendar = _calendar_of_dates(self.variable)
        if isinstance(calendar, Years):
            return self._years(calendar.numbers_of(days))
        if calendar:
            return self._evenly(calendar, calendar.numbers_of(days), own_labels=False)
        self.require_few(_MOST_DATES)
        times = np.array([decimal_year(day) for day in days.tolist()])
        notice = f"Each date in “{self.name}” is a period of its own. To group the dates, choose a time step."
        periods = Periods(self.labels, times, "date", 0, notice=notice if time_step == "auto" else "")
        return Timeline(periods, self.factor.codes)

    def in_order_of_labels(self) -> Timeline:
        """Labels of no known kind, such as the names of cruises. A year within each label comes first."""
        self.require_few(_MOST_DATES)
        years = [re.search(r"(?<!\d)(19|20)\d\d(?!\d)", label) for label in self.labels]
        order = np.arange(len(self.labels))
        months = [month_number(label) for label in self.labels]
        if all(months):
            order = np.argsort(np.array(months), kind="stable")
        elif all(years) and not self.variable.values.cat.ordered:
            order = np.argsort([int(year[0]) for year in years if year], kind="stable")
        labels = tuple(self.labels[place] for place in order)
        notice = (
            f"“{self.name}” does not hold years, dates or a known kind of period, so its labels were put in this "
            f"order, evenly spaced: {listed(labels, 8)}. If that is wrong, recode them as years or dates."
        )
        periods = Periods(labels, np.arange(1.0, len(labels) + 1), "period", 0, dated=False, notice=notice)
        return Timeline(periods, self.factor.per_row(np.argsort(order), -1))

    def _years(self, years: np.ndarray) -> Timeline:
        if np.ptp(years) >= MOST_YEARS:
            usual = np.median(years[self.factor.codes[self.factor.codes >= 0]])
            reason = f"does not fit as a year: years span less than {MOST_YEARS}"
            self._refuse(np.abs(years - usual) >= MOST_YEARS / 2, reason)
        first, last = int(years.min()), int(years.max())
        return Timeline(Periods.of_years(first, last), self.factor.per_row(years.astype(np.intp) - first, -1))

    def _decimal_years(self) -> Timeline:
        """Such as 2019.125, 2019.375 and so on, for the middle of each quarter."""
        first = self.numbers.min()
        for calendar in (Years(), HalfYears(), Quarters(), Months()):
            steps = (self.numbers - first) * calendar.per_year
            if first >= 1000 and np.abs(steps - np.round(steps)).max() < 0.01 * calendar.per_year:
                start = int(first * calendar.per_year + 0.06)  # 2019.08 is February
                return self._evenly(calendar, start + np.round(steps).astype(int), own_labels=True)
        return self._as_they_are(dated=bool(self._like_years().all()))

    def _months_after_a_point(self) -> Timeline:
        """Such as 2019.01 to 2019.12. Read as a number, 2019.10 has become 2019.1."""
        if self.variable.kind == "text":
            return self.by_calendar(Months())
        months = np.round(self.numbers % 1 * 100).astype(int)
        if months.max() > 12:
            raise InputError(
                f"Column “{self.name}” seems to hold a year and a month, but as numbers 2019.1 and 2019.10 are the "
                "same. Set its type to text."
            )
        return self._evenly(Months(), self.numbers.astype(int) * 12 + months - 1, own_labels=False)

    def _like_years(self) -> np.ndarray:
        return (self.numbers >= 1500) & (self.numbers <= 2500)

    def _as_they_are(self, dated: bool) -> Timeline:
        """Each number is a period, and there are none between them."""
        self.require_few(_MOST_DATES)
        order = np.argsort(self.numbers)
        times = self.numbers[order] if dated else np.arange(1.0, len(order) + 1)
        periods = Periods(tuple(self.labels[i] for i in order), times, "period", 0, dated)
        return Timeline(periods, self.factor.per_row(np.argsort(order), -1))

    def _evenly(self, calendar: Calendar, numbers: np.ndarray, own_labels: bool) -> Timeline:
        """`numbers` are those of the levels. With `own_labels` the calendar names only the periods that have none."""
        first, last = int(numbers.min()), int(numbers.max())
        if last - first >= MOST_PERIODS:
            reason = f"lies too far from the rest: an index has at most {MOST_PERIODS:,} {calendar.word}s"
            distance = np.abs(numbers - np.median(numbers))
            self._refuse(distance == distance.max(), reason)
        own = dict(zip(numbers.tolist(), self.labels, strict=True)) if own_labels else {}
        every = range(first, last + 1)
        labels = tuple(own.get(number) or calendar.label(number) for number in every)
        periods = Periods(labels, np.array([calendar.time(n) for n in every]), calendar.word, calendar.per_year)
        return Timeline(periods, self.factor.per_row((numbers - first).astype(np.intp), -1), calendar)

    def require_few(self, most: int) -> None:
        if (count := len(self.labels)) > most:
            raise InputError(
                f"Column “{self.name}” has {count:,} different values, too many for the periods of an index. "
                "Choose another column as the year."
            )

    def _refuse(self, odd_levels: np.ndarray, reason: str) -> None:
        if odd_levels.any():
            row = int(self.factor.per_row(odd_levels, False).argmax())
            raise InputError(
                f"Column “{self.name}” has “{self.labels[self.factor.codes[row]]}” in {self.locate(row)}, which "
                f"{reason}. Correct the file, or drop those rows with a filter."
            )
