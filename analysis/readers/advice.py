"""What to tell a user whose column has the wrong type. A change of type is advised only where it would help."""

from collections.abc import Callable

import pandas as pd

from analysis.readers.dates import may_count_days, spelled_date, spelled_hours
from analysis.readers.numbers import spelled_number
from analysis.readers.table import kind_of

_SAMPLED_ROWS = 2_000


def advice_for_numbers(values: pd.Series, from_file: bool = True) -> str:
    """The remedy for a column that must hold numbers and does not. A column that a step made has no type to set."""
    if kind_of(values) == "date":
        if values.max() < pd.Timestamp(1905, 1, 1):  # a spreadsheet shows the number 5 as 5 January 1900
            return "It seems to hold numbers that are formatted as dates. In Excel, set its cells' format to General."
        return "It holds dates. Choose another column, or add a step that takes the year, month or day from the date."
    if not from_file:
        return "Choose another column, or change the step that makes this one."
    words = _sample(values).astype(str).tolist()
    if _mostly(words, spelled_hours):
        return "To read hours and minutes as hours, so that 5:30 is 5.5, set the column's type to number."
    if _mostly(words, spelled_number):
        return "Correct the file, or set the column's type to number, which makes such cells blank."
    return "Most of its values are not numbers. Choose another column, or correct the file."


def advice_for_dates(values: pd.Series, from_file: bool = True) -> str:
    """The remedy for a column that must hold dates and does not."""
    if from_file and kind_of(values) == "number":
        if may_count_days(_sample(values).to_numpy(float)):
            return "If its numbers are day numbers, or dates such as 20240131, set the column's type to date."
    elif from_file and _mostly(_sample(values).astype(str).tolist(), spelled_date):
        return "Correct the file, or set the column's type to date, which makes the cells that are not dates blank."
    return "Choose another column, or make a date from the year, month and day."


def _sample(values: pd.Series) -> pd.Series:
    """Values from all along the column, without the blanks."""
    filled = values.dropna()
    return filled.iloc[:: 1 + len(filled) // _SAMPLED_ROWS].astype(object)


def _mostly(words: list[str], reading: Callable[[str], object]) -> bool:
    return 2 * sum(reading(word) is not None for word in words) > len(words)
