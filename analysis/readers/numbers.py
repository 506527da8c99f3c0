"""Numbers as people type them, under each of the two decimal marks."""

import math
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from analysis.readers.cells import COMMA, Cells

_PATTERNS = tuple(
    re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<group>[{group} '’])(?:\d{{3}}(?P=group))*\d{{3}})"
        rf"(?:[{mark}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
)
_IDENTIFIER = re.compile(r"0\d+|(?P<long>\d{16,}|\d{1,3}(?:[,. ]\d{3}){5,})(?:[.,]00?)?", re.ASCII)
_RECTANGLE = re.compile(r"\d\dE\d")  # an ICES rectangle such as 37E5 is not 3,700,000
_UNIT = re.compile(r"^[$€£] ?| ?[%$€£]$")
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True, slots=True)
class Spelled:
    """A word's value if the decimal mark is a point, and if it is a comma; NaN where it cannot be."""

    point: float
    comma: float
    odd: bool  # written in a way that the user should hear about


def is_identifier(word: str) -> bool:
    """Digits that a number would not keep."""
    return bool(_IDENTIFIER.fullmatch(word))


def bare_identifier(word: str) -> str:
    """A long id without the dress of a number, such as 1511220180119001.0, so that it matches in another table."""
    found = _IDENTIFIER.fullmatch(word)
    return re.sub(r"\D", "", found["long"]) if found and found["long"] else word


def spelled_number(word: str) -> Spelled | None:
    """The readings of a word such as 1,234.5 or (3); None if it is no number."""
    if len(word) > 80 or not _DIGIT.search(word) or _RECTANGLE.fullmatch(word):
        return None
    if not word.isascii():
        if any(unicodedata.category(letter) == "No" for letter in word):  # 5² and 1½ would turn into other digits
            return None
        word = unicodedata.normalize("NFKC", word).replace("−", "-").replace("–", "-")
    sign, odd = 1, False
    if word[0] in "+-":
        sign, word = -1 if word[0] == "-" else 1, word[1:]
    elif word[0] + word[-1] == "()":
        sign, word, odd = -1, word[1:-1], True
    elif word[-1] == "-":
        sign, word, odd = -1, word[:-1], True
    bare = _UNIT.sub("", word)
    point, comma = (sign * _value(pattern, bare) for pattern in _PATTERNS)
    return None if math.isnan(point) and math.isnan(comma) else Spelled(point, comma, odd or bare != word)


def _value(pattern: re.Pattern[str], word: str) -> float:
    found = pattern.fullmatch(word)
    if not found or not (found["whole"] or found["part"]):
        return math.nan
    whole = found["whole"].replace(found["group"] or " ", "")
    value = float(f"{whole}.{found['part'] or 0}{found['power'] or ''}")
    return value if math.isfinite(value) else math.nan


def both_readings(cells: Cells, spelled: dict[int, Spelled]) -> tuple[np.ndarray, np.ndarray]:
    """The value of every entry that is in use, with a decimal point and with a decimal comma."""
    own = np.where(cells.is_number & (cells.counts > 0), cells.numbers, np.nan)
    point, comma = own, own.copy()
    marked = np.flatnonzero(cells.forms > 0)
    forms, values = cells.forms[marked], own[marked]
    grouped = (forms % COMMA == 3) & (np.abs(values) >= 1) & (np.abs(values) < 1000)
    other = np.where(grouped, np.round(values * 1000), np.nan)
    point[marked], comma[marked] = np.where(forms < COMMA, values, other), np.where(forms < COMMA, other, values)
    for entry, number in spelled.items():
        point[entry], comma[entry] = number.point, number.comma
    return point, comma


def marks_shown(point: np.ndarray, comma: np.ndarray) -> set[str]:
    """The decimal marks that some value must have."""
    no_point, no_comma = np.isnan(point), np.isnan(comma)
    return {mark for mark, only in ((".", no_comma & ~no_point), (",", no_point & ~no_comma)) if only.any()}
