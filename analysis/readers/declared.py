"""What a file says about a column, apart from its values: a class in R, a format in SAS or Excel, a row of units."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

DatePart = Literal["year", "quarter", "month", "day of the month", "day of the year", "day of the week"]


@dataclass(frozen=True)
class Declared:
    """A format's reader records these, and `meanings` acts on them once the files are stacked."""

    text: bool = False  # even digits are text
    unit: str = ""
    unit_in_sight: bool = False  # the unit shows in the file's own cells, so only a clash is worth a notice
    labels: Mapping[float | str, str] = field(default_factory=dict)  # the name of each code
    blank_codes: tuple[float | str, ...] = ()
    blank_range: tuple[float, float] | None = None
    counts_days: bool = False  # the numbers are dates, as days from the file's day zero
    date_part: DatePart | None = None  # the numbers are days since 1970, of which the file shows only this
    unknown: str = ""  # a class or format whose meaning is not known, such as: the R class “roman”
    remark: str = ""  # anything else to tell, as the rest of a sentence that starts with the column's name
