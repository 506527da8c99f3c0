"""Reads one column of an R data frame by its class. A class that is not known here is named in a notice."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd

from analysis.readers.cells import Cells, cells_of_clocks, cells_of_numbers, cells_of_times, cells_of_words, tidy
from analysis.readers.notes import quoted
from analysis.readers.r_parser import RObject, Type
from analysis.readers.sas_formats import cells_under_format
from analysis.system.progress import Monitor

_DAY = 86400
# These classes leave the meaning of the numbers alone, or qualify it by attributes that are read here.
_PLAIN = {
    *("numeric", "integer", "double", "AsIs", "matrix", "array", "table", "ts", "vctrs_vctr", "pillar_num"),
    *("pillar_vctr", "labelled", "haven_labelled", "haven_labelled_spss", "labelled_spss", "avector", "units"),
}
_PLAIN_IN_STATA = re.compile(r"%-?\d+[.,]\d+[efg]c?|%ty")
_PLAIN_IN_SPSS = re.compile(r"(?:F|N|E|COMMA|DOT|DOLLAR|PCT)[\d.]*")
_HOURS_IN = {"year": 365.25 * 24, "month": 365.25 * 2, "day": 24, "hour": 1, "minute": 1 / 60}  # as lubridate has them


def read_column(column: RObject, rows: int, monitor: Monitor) -> Cells | None:
    """None if it is not one value for each row."""
    classes = [*column.classes, *column.attribute(".S3Class").texts()]
    if "POSIXlt" in classes:
        cells = _broken_down_times(column, monitor)
        return cells if len(cells.codes) == rows else None
    if column.length != rows:
        return None
    if column.type == Type.CHARACTER and column.strings:
        cells = cells_of_words(column.strings.codes, column.strings.words, monitor).declare(text=True)
        return _with_codes(cells, column)
    if column.type == Type.LOGICAL:
        return cells_of_words(np.nan_to_num(column.numbers(), nan=2), ["FALSE", "TRUE", ""], monitor)
    if column.type not in (Type.INTEGER, Type.REAL):
        return None
    known = next((name for name in classes if name in _READERS), None)
    if known is None:
        return _numbers(column, monitor)
    cells = _READERS[known](column, monitor)
    if known == "integer64" and (built_on_it := classes[: classes.index(known)]) and built_on_it != ["AsIs"]:
        cells.declare(unknown=f"the R class {quoted(built_on_it)}")
    return cells


def _numbers(column: RObject, monitor: Monitor) -> Cells:
    """With what haven, Hmisc and the units package attach to them."""
    cells = cells_under_format(column.numbers(), _text(column, "format.sas"), monitor)
    stata, spss = _text(column, "format.stata"), _text(column, "format.spss")
    if strange := [name for name in column.classes if name not in _PLAIN]:
        cells.declare(unknown=f"the R class {quoted(strange)}")
    elif stata and not _PLAIN_IN_STATA.fullmatch(stata):
        cells.declare(unknown=f"the Stata format {stata}")
    elif spss and not _PLAIN_IN_SPSS.fullmatch(spss):
        cells.declare(unknown=f"the SPSS format {spss}")
    elif column.attribute("labels").length:  # they are what a format of the user's own in SAS means
        cells.declare(unknown="")
    return _with_codes(cells.declare(unit=_unit(column)), column)


def _text(column: RObject, attribute: str) -> str:
    return "".join(column.attribute(attribute).texts()[:1])


def _unit(column: RObject) -> str:
    """Either a word, or the units package's lists of what is multiplied and what is divided by."""
    parts = column.attribute("units").by_name()
    if not parts.keys() >= {"numerator", "denominator"}:
        return _text(column, "units")
    above, below = parts["numerator"].texts(), parts["denominator"].texts()
    return "/".join(["*".join(above) or "1", *below]) if above or below else ""


def _with_codes(cells: Cells, column: RObject) -> Cells:
    """Value labels and declared missing codes, as the packages haven and foreign attach them."""
    labels = column.attribute("labels")
    if not labels.length:
        labels = column.attribute("value.labels")
    names = labels.attribute("names").texts()
    span = column.attribute("na_range").numbers()
    return cells.declare(
        labels={code: name for code, name in zip(_codes(labels), names, strict=False) if name.strip()},
        blank_codes=tuple(_codes(column.attribute("na_values"))),
        blank_range=(span[0], span[1]) if len(span) == 2 else None,
    )


def _codes(vector: RObject) -> list[float | str]:
    return [*map(tidy, vector.texts()), *vector.numbers().tolist()]


def _factor(column: RObject, monitor: Monitor) -> Cells:
    words, codes = ["", *column.attribute("levels").texts()], np.nan_to_num(column.numbers())
    if ((codes < 0) | (codes >= len(words))).any():
        raise ValueError("a factor's code has no level")
    return cells_of_words(codes, words, monitor).declare(text=True)


def _long_integers(column: RObject, monitor: Monitor) -> Cells:
    """bit64 keeps a whole number in the bits of each double. The lowest stands for NA."""
    stored = np.asarray(column.stored)
    codes, whole = pd.factorize(stored.view(stored.dtype.str.replace("f", "i")).astype(np.int64))
    return cells_of_words(codes, ["" if value == -(2**63) else str(value) for value in whole.tolist()], monitor)


def _dates(column: RObject, monitor: Monitor) -> Cells:
    return cells_of_times(np.floor(column.numbers().clip(-1e9, 1e9)) * _DAY, monitor)


def _moments(column: RObject, monitor: Monitor) -> Cells:
    """The time on the clock in the column's own zone, so that an evening trip keeps its date."""
    seconds, zone = column.numbers(), _text(column, "tzone")
    if zone in ("UTC", "GMT"):
        return cells_of_times(seconds, monitor)
    try:
        if not re.fullmatch(r"[A-Z][\w+/-]*", zone):
            raise ValueError("no time zone")
        moments = pd.DatetimeIndex(np.round(seconds).clip(-9e9, 9e9).astype("datetime64[s]"), tz="UTC")
        clock = moments.tz_convert(zone).tz_localize(None).to_numpy().astype("datetime64[s]")
    except (KeyError, ValueError, OSError):
        return cells_of_times(seconds, monitor).declare(
            remark="has times with no known time zone. They were read as UTC, which can move a trip to the next day. "
            "To keep local dates, convert them with format() in R."
        )
    return cells_of_times(np.where(np.isnan(seconds), np.nan, clock.astype(np.int64)), monitor)


def _broken_down_times(column: RObject, monitor: Monitor) -> Cells:
    """POSIXlt, which strptime gives: a list of the seconds, minutes, hours, days, months and years since 1900."""
    second, minute, hour, day, month, year = (item.numbers() for item in column.items[:6])
    start = _month_starts(12 * (year + 1900) + month)
    return cells_of_times(start + (day - 1) * _DAY + hour * 3600 + minute * 60 + second, monitor)


def _month_starts(months: np.ndarray) -> np.ndarray:
    """Seconds since 1970 for counts of months since the year 0."""
    known = np.isfinite(months)
    since_1970 = np.where(known, months - 12 * 1970, 0).clip(-1e6, 1e6).astype(np.int64).astype("datetime64[M]")
    return np.where(known, since_1970.astype("datetime64[s]").astype(np.int64), np.nan)


def _fractional_years(column: RObject, monitor: Monitor) -> Cells:
    """zoo's months and quarters: 2001.25 is April 2001."""
    cells = cells_of_times(_month_starts(np.round(12 * column.numbers().clip(-1e6, 1e6))), monitor)
    return cells.declare(remark="holds months or quarters, each of which was read as the date of its first day.")


def _chron_dates(column: RObject, monitor: Monitor) -> Cells:
    origin = column.attribute("origin")
    parts = dict(zip(origin.attribute("names").texts(), origin.numbers().astype(int).tolist(), strict=False))
    zero = date(parts.get("year", 1970), parts.get("month", 1), parts.get("day", 1))
    return cells_of_times((column.numbers().clip(-1e9, 1e9) + (zero - date(1970, 1, 1)).days) * _DAY, monitor)


def _chron_times(column: RObject, monitor: Monitor) -> Cells:
    return cells_of_clocks(column.numbers().clip(-1e9, 1e9) * _DAY, monitor)


def _clocks(column: RObject, monitor: Monitor) -> Cells:
    return cells_of_clocks(column.numbers(), monitor)


def _differences(column: RObject, monitor: Monitor) -> Cells:
    cells, unit = cells_of_numbers(column.numbers()), _text(column, "units")
    return cells.declare(unit=unit) if unit else cells.declare(unknown="the R class “difftime” without a unit")


def _seconds(column: RObject, monitor: Monitor) -> Cells:
    return cells_of_numbers(column.numbers()).declare(unit="seconds")


def _periods(column: RObject, monitor: Monitor) -> Cells:
    """lubridate keeps the seconds as the vector itself, and each larger unit as an attribute."""
    hours = column.numbers() / 3600
    for unit, size in _HOURS_IN.items():
        hours = hours + size * column.attribute(unit).numbers()
    cells = cells_of_numbers(hours).declare(unit="hours")
    if any(np.nan_to_num(column.attribute(unit).numbers()).any() for unit in ("year", "month")):
        cells.declare(remark="has months or years, which were taken as 30.4375 and 365.25 days.")
    return cells


_READERS: dict[str, Callable[[RObject, Monitor], Cells]] = {
    "factor": _factor,
    "integer64": _long_integers,
    "Date": _dates,
    "POSIXct": _moments,
    "yearmon": _fractional_years,
    "yearqtr": _fractional_years,
    "yearmonth": _dates,  # tsibble
    "yearquarter": _dates,
    "yearweek": _dates,
    "dates": _chron_dates,
    "times": _chron_times,
    "hms": _clocks,
    "ITime": _clocks,  # data.table
    "difftime": _differences,
    "Duration": _seconds,  # lubridate
    "Interval": _seconds,
    "Period": _periods,
}


def coordinates(column: RObject, rows: int, is_matrix: bool) -> list[Cells]:
    """The x and y of sf's points, or of sp's matrix of them. Anything else gives nothing."""
    if is_matrix and column.length >= 2 * rows and column.attribute("dim").numbers()[:1].tolist() == [rows]:
        x, y = column.numbers().reshape(-1, rows)[:2]
    elif "sfc_POINT" in column.classes and column.length == rows > 0:
        x, y = np.array([point.numbers()[:2] for point in column.items]).T
    else:
        return []
    return [cells_of_numbers(x), cells_of_numbers(y)]
