"""Numbers and years that are written among words, as in “16 anglers” and “3 de junio de 2024”."""

import math
import re

from analysis.readers.numbers import spelled_number

_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)*|(?<![^\W\d])\.\d+", re.ASCII)
_RUN_TOGETHER = re.compile(r"[0-3]?\d[0-3]\d((?:19|20)\d\d)", re.ASCII)
YEAR_WITHIN = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)", re.ASCII)


def number_within(label: str) -> float:
    """NaN if it has no number, or several, as “3 to 8” has; or if its comma may be a decimal mark or not: “1,250 kg”.

    The 2 of a unit such as “m2” is not a number.
    """
    found = _NUMBER.findall(_without_powers(label))
    number = spelled_number(found[0]) if len(found) == 1 else None
    if number is None:
        return math.nan
    if math.isnan(number.point):
        return number.comma
    return number.point if "," not in found[0] or math.isnan(number.comma) else math.nan


def unit_within(label: str) -> str:
    """What stands beside the number, in the singular: “angler” for “16 Anglers”, and “” for a bare number."""
    words = _NUMBER.sub("", label, count=1).strip(" .").casefold()
    return words.removesuffix("s") if len(words) > 2 else words


def year_within(label: str) -> float:
    """NaN if it has no year of four digits, or two different ones. 06042010 ends with its year."""
    if run_together := _RUN_TOGETHER.fullmatch(label):
        return float(run_together[1])
    years = set(YEAR_WITHIN.findall(label))
    return float(years.pop()) if len(years) == 1 else math.nan


def _without_powers(label: str) -> str:
    return re.sub(r"(?i)(?<=m)\^?[23]\b", "", label)
