"""What is noticed in reading. Like notes on several files are folded, so that eleven files give one notice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.basics.wording import counted, listed
from analysis.errors import Notice, Remedy


@dataclass(frozen=True)
class Note:
    """One thing noticed in one file."""

    topic: str  # equal for notes that say the same of different files
    file: str
    text: str  # the whole notice, as it reads alone
    detail: str = ""  # what is particular to this file, such as its rows
    remedies: tuple[Remedy, ...] = ()


def fold(notes: Iterable[Note]) -> list[Notice]:
    """A notice for each topic: the first note in full, and then where else it holds."""
    by_topic: dict[str, list[Note]] = {}
    for note in notes:
        by_topic.setdefault(note.topic, []).append(note)
    notices = []
    for first, *others in by_topic.values():
        places = [f"{note.file} ({note.detail})" if note.detail else note.file for note in others]
        text = first.text
        if len(places) > 1:
            text += f" Likewise in {counted(len(places), 'more file')}: {listed(places)}."
        elif places:
            text += f" Likewise in {places[0]}."
        notices.append(Notice(text, first.remedies))
    return notices


def quoted(words: Sequence[str], word: str = "and", most: int = 12) -> str:
    """“a”, “b” and “c”."""
    return listed([f"“{shortened(text)}”" for text in words], most, word)


def shortened(text: str) -> str:
    """At most 60 characters of a cell."""
    return text if len(text) <= 60 else text[:57] + "…"


def rows_named(lines: Sequence[int] | np.ndarray) -> str:
    """row 4, or rows 4, 9 and 12."""
    if len(lines) == 1:
        return f"row {lines[0]}"
    if len(lines) <= 5:
        return f"rows {listed(lines)}"
    return f"rows {', '.join(map(str, lines[:5]))} and {len(lines) - 5:,} more"
