"""Marks on text that is on its way into an exhibit or a report.

Where values are withheld, a sentence with a number that nobody has vouched for is left out. To vouch for a number is
to put an invisible letter after it, which survives any joining of strings, and is taken off last of all.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import fields, is_dataclass, replace
from typing import TypeVar

_MARK = "\u115f"  # a filler that counts as a letter, so that a marked word is no longer that whole word
_NUMBER = re.compile(r"(?<!\w)\d+(?:[.,]\d+)*(?!\w)")
_QUOTED = re.compile("“[^”]*”")
_SENTENCE_END = re.compile(r"(?<=[.?!]) +(?=[A-Z“])")
_NOT_FOR_READERS = frozenset({"key", "format", "behind", "flags"})

Item = TypeVar("Item")


def stated(text: str) -> str:
    """Vouches that the numbers in a text give nothing away: they are choices, constants or released values."""
    return re.sub(r"\d+(?!\w)", rf"\g<0>{_MARK}", text)


def verbatim(text: str) -> str:
    """For the user's own words, such as a level: they are vouched for, and nothing in them is reworded."""
    return re.sub(r"\w+", rf"\g<0>{_MARK}", unmarked(text))


def unmarked(text: str) -> str:
    return text.replace(_MARK, "")


def numbers_in(text: str) -> set[str]:
    """Those that are not vouched for. Levels, which stand in curly quotes, are names even if they are digits."""
    return {number.replace(",", "") for number in _NUMBER.findall(_QUOTED.sub("", text))}


def sentences(text: str) -> list[str]:
    return _SENTENCE_END.split(text)


def unvouched(text: str, harmless: Collection[str]) -> list[str]:
    """The sentences of a text that may not be shown."""
    return [sentence for sentence in sentences(text) if not numbers_in(sentence).issubset(harmless)]


def with_text(item: Item, change: Callable[[str], str]) -> Item:
    """A copy of any nest of dataclasses, lists and tuples, with `change` made to every text that a reader sees."""
    changed: object = item
    if isinstance(item, str):
        changed = change(item)
    elif isinstance(item, list | tuple) and type(item) in (list, tuple):
        changed = type(item)(with_text(each, change) for each in item)
    elif is_dataclass(item) and not isinstance(item, type):
        names = [field.name for field in fields(item) if field.name not in _NOT_FOR_READERS]
        changed = replace(item, **{name: with_text(getattr(item, name), change) for name in names})
    return changed  # type: ignore[return-value]


def texts_in(item: object) -> list[str]:
    """Every text that a reader sees in it, figures' labels included."""
    found: list[str] = []

    def note(text: str) -> str:
        found.append(text)
        return text

    with_text(item, note)
    return found
