"""What a SAS format says that a column's numbers are. SAS stores dates as days since 1960, and times as seconds."""

import re
from datetime import date

import numpy as np

from analysis.readers.cells import Cells, cells_of_clocks, cells_of_numbers, cells_of_times
from analysis.readers.dates import look_like_years
from analysis.readers.declared import DatePart
from analysis.system.progress import Monitor

DAY_ZERO = date(1960, 1, 1)
_DAY = 86400
_DAYS_TO_1970 = (date(1970, 1, 1) - DAY_ZERO).days

_PLAIN = re.compile(
    r"|BEST[DX]?|[DEFZ]|(?:COMMA|DOLLAR|EURO)X?|NUMX|NEGPAREN|PERCENTN?|FRACT|PVALUE|ROMAN|WORD[FS]|YEN"
    r"|NL(?:NUMI?|BEST|PCT[INP]?|PVALUE|MN[YIL]\w*)"
)
_DATES = re.compile(
    r"DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|YYQZ|MONYY|YYMON|WEEKDAT[EX]|WORDDAT[EX]|(?:PD)?JUL(?:IAN|[GI])"
    r"|(?:YY)?WEEK[UVW]|NLDATE\w*|(?:[BE]|IS|ND)8601DA|[A-Z]{3}DF(?:DD|DE|MY|WDX|WKX)|MINGUO|NENGO|HE?B?DATE"
)
_MOMENTS = re.compile(
    r"DATETIME|DATEAMPM|DT(?:DATE|MONYY|WKDATX|YYQC|WEEKV)|MDYAMPM|NLDATM\w*|(?:[BE]|IS|ND)8601(?:D[TNXZ]|LX)"
    r"|[A-Z]{3}DFDT"
)
_CLOCKS = re.compile(r"TIME|TIMEAMPM|HHMM|MMSS|NLTIM(?:E|AP)|(?:[BE]|IS|ND)8601(?:T[MXZ]|LZ)")
_PARTS_OF_DATES: dict[str, DatePart] = {
    "YEAR": "year",
    "NLDATEYR": "year",
    "QTR": "quarter",
    "QTRR": "quarter",
    "MONTH": "month",
    "MONNAME": "month",
    "NLDATEMN": "month",
    "EURDFMN": "month",
    "DAY": "day of the month",
    "JULDAY": "day of the year",
    "WEEKDAY": "day of the week",
    "DOWNAME": "day of the week",
    "NLDATEWN": "day of the week",
    "EURDFDN": "day of the week",
    "EURDFDWN": "day of the week",
}
_PARTS_OF_MOMENTS: dict[str, DatePart] = {
    "DTYEAR": "year",
    "NLDATMYR": "year",
    "NLDATMMN": "month",
    "NLDATMWN": "day of the week",
}
_HIGHEST = {"quarter": 4, "month": 12, "day of the month": 31, "day of the year": 366, "day of the week": 7}


def cells_under_format(numbers: np.ndarray, shown_as: str, monitor: Monitor) -> Cells:
    """`shown_as` is a format such as MMDDYY10., or empty if the column has none."""
    style = shown_as.upper().rstrip("0123456789.")
    if _PLAIN.fullmatch(style):
        return cells_of_numbers(numbers)
    if style in _PARTS_OF_DATES:
        return _part_of_date(numbers, 1, _PARTS_OF_DATES[style], style)
    if style in _PARTS_OF_MOMENTS:
        return _part_of_date(numbers, _DAY, _PARTS_OF_MOMENTS[style], style)
    if _DATES.fullmatch(style):
        return cells_of_times((numbers.clip(-1e9, 1e9) - _DAYS_TO_1970) * _DAY, monitor)
    if _MOMENTS.fullmatch(style):
        return cells_of_times(numbers - _DAYS_TO_1970 * _DAY, monitor)
    if _CLOCKS.fullmatch(style):
        return cells_of_clocks(numbers, monitor)
    if style == "TOD":  # the time of day, of a time or of a date with one
        return cells_of_clocks(numbers.clip(-1e15, 1e15) % _DAY, monitor)
    if style == "HOUR":
        return cells_of_numbers(numbers / 3600).declare(unit="hours")
    return cells_of_numbers(numbers).declare(unknown=f"the SAS format {style}.")


def _part_of_date(numbers: np.ndarray, per_day: int, part: DatePart, style: str) -> Cells:
    known = numbers[np.isfinite(numbers)]
    if part == "year":
        is_that_already = look_like_years(known)
    else:
        is_that_already = bool(len(known) and ((known >= 1) & (known <= _HIGHEST[part]) & (known % 1 == 0)).all())
    if is_that_already:  # the format was a slip: under it, SAS shows the year 2001 as 1965
        return cells_of_numbers(numbers).declare(
            remark=f"has the SAS format {style}., which is for dates, but each value already fits as a {part}. "
            "The values were read as they are stored, not as SAS shows them."
        )
    return cells_of_numbers(numbers / per_day - _DAYS_TO_1970).declare(date_part=part)
