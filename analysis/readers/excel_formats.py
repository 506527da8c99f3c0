"""What a cell's number format says about its number. Most say nothing: they only set decimals or a currency."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from analysis.readers.cells import Cells
from analysis.readers.notes import quoted
from analysis.readers.units import known_unit, unit_name

_LOCAL_DATE = "a date in an Asian calendar's form"
_LOCAL_DATES = {*range(27, 37), *range(50, 59), *range(71, 82)}  # built in, and not known to calamine as dates
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')  # text, a letter, padding; a colour, currency or condition
_DATE_CODES = re.compile(r"[dmyhs]", re.IGNORECASE)
_PLAIN = re.compile(r"(?:General|Standard|G/\w+|[Ee][-+]|[\W\d@])*", re.IGNORECASE)
_SPLIT_DIGITS = re.compile(r'[0#](?:"[^"]*\S[^"]*"|\\\S|:)+[0#]')  # 00\:00 shows 530 as 05:30
_CURRENCIES = {"kr", "zł", "kč", "r", "chf", "eur", "usd", "nok", "dkk", "sek", "isk"}


@dataclass
class Overlooked:
    """What calamine does not tell of a worksheet. Rows and columns count from 0."""

    faults: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column: cells that it shows as empty
    formats: dict[int, dict[str, int]] = field(default_factory=dict)  # by column: telling formats, and their first rows

    def add_format(self, row: int, column: int, code: str) -> None:
        self.formats.setdefault(column, {}).setdefault(code, row)


def telling_format(number: int, codes: Mapping[int, str]) -> str | None:
    """The format with this number, if it bears on what a cell means. `codes` are the workbook's own formats."""
    if number not in codes:
        return _LOCAL_DATE if number in _LOCAL_DATES else None
    code = codes[number].split(";")[0]
    bare = _LITERAL.sub("", code)
    if _PLAIN.fullmatch(bare):
        is_elapsed_time = re.search(r"\[[hms]+\]", code, re.IGNORECASE)
        return code if not is_elapsed_time and (_words_in(code) or _SPLIT_DIGITS.search(code)) else None
    if _DATE_CODES.search(re.sub("General|Standard", "", bare, flags=re.IGNORECASE)):
        return None  # calamine gives a date or a time
    return code


def _words_in(code: str) -> str:
    """The kg of 0.0" kg"."""
    words = "".join(text or letter for text, letter in _LITERAL.findall(code)).strip(" .")
    return words if any(map(str.isalpha, words)) and words.casefold() not in _CURRENCIES else ""


def declare_formats(cells: Cells, formats: dict[str, int]) -> None:
    """Record what a column's telling formats mean. `formats` gives the first row that has each."""
    if list(formats) == [_LOCAL_DATE]:
        cells.declare(counts_days=True)
        return
    meanings: dict[str, int] = {}
    for code, row in formats.items():
        meanings.setdefault(code if _SPLIT_DIGITS.search(code) else unit_name(_words_in(code)) or code, row)
    first = next(iter(meanings))
    if len(meanings) > 1:
        shown = ", ".join(f"as “{meaning}” in row {row + 1}" for meaning, row in list(meanings.items())[:4])
        cells.declare(
            remark=f"is shown {shown}, by the cells' formats. The numbers were read as they are stored, and not "
            "converted. If their units differ, convert them to one in the workbook."
        )
    elif known_unit(first):
        cells.declare(unit=first, unit_in_sight=True)
    else:
        cells.declare(unknown=f"the Excel format {quoted(list(formats)[:1])}")
