"""Fits tables to a Letter page, for Word and PDF alike. Lengths are in points."""

import math
import re
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from analysis.drawing import TableExhibit, cell_text
from analysis.report.writers.looks import LOOKS

TEXT_WIDTH = 468.0
PADDING, TIGHT = 4.0, 2.0  # on each side of a cell
NORMAL, SMALL, TINY = 9.5, 8.0, 7.0  # font sizes
LONG_WORD = 24  # from this many characters a word, such as a checksum, may break anywhere
_TALLEST_WHOLE = 105.0  # a taller table may run over pages: kept whole, it could leave a quarter of one empty
_TALLEST_FIGURE = 540.0
_WIDEST_FONT = 1.27  # Verdana or DejaVu Serif, against Times
_NARROWEST_PROSE = 9.0  # ems

# Advances in ems that neither Times nor Libertinus Serif exceeds by much. Anything else counts as a wide character.
_EMS = {
    character: ems
    for characters, ems in {
        " .,": 0.25,
        "ijl:;'|!’": 0.29,
        "ft()[]-/I": 0.34,
        "rsJ": 0.39,
        "acez": 0.46,
        "0123456789bdgkopqvxy*_$#?–": 0.51,
        "hnu": 0.54,
        "<>=+−×±FLPS": 0.6,
        "BCERTYZ": 0.67,
        "ADGHKNOQUVXw": 0.75,
        "m%&": 0.84,
    }.items()
    for character in characters
}


@dataclass(frozen=True)
class Span:
    """A heading over several columns. Its text is empty over those that have none."""

    text: str
    columns: int


@dataclass(frozen=True)
class Part:
    """Some columns of a table, side by side on the page."""

    columns: tuple[int, ...]
    widths: tuple[float, ...]
    font: float
    whole: bool  # short enough to be kept on one page
    padding: float
    headings: tuple[str, ...]
    spans: tuple[Span, ...]  # an upper row of headings, if there is one


@dataclass(frozen=True)
class _Needs:
    """What a column asks for, in ems."""

    least: float  # no number or ordinary word is broken
    body: float  # no cell wraps
    heading: float
    cells: Sequence[float]

    def steps(self, font: float, padding: float) -> tuple[float, ...]:
        wishes = (self.least, max(self.least, self.body), max(self.least, self.body, self.heading))
        return tuple(ems * font + 2 * padding + 1 for ems in wishes)


def fit(table: TableExhibit, any_font: bool = False) -> list[Part]:
    """One part if the table fits, in small type if need be; otherwise several, each repeating the first column.

    With `any_font`, as in Word, there is room for a much wider font than ours, so that no number breaks.
    """
    groups, headings = _grouped(table)
    needs = [_needs(table, place, words) for place, words in enumerate(headings)]
    if not needs:
        return []
    sizes, spare = [(NORMAL, PADDING), (NORMAL, TIGHT), (SMALL, PADDING), (SMALL, TIGHT)], 1.0
    if any_font:
        sizes, spare = [*sizes, (TINY, TIGHT)], _WIDEST_FONT
    fitting = (
        (font, padding)
        for font, padding in sizes
        if sum(need.steps(spare * font, padding)[0] for need in needs) <= TEXT_WIDTH
    )
    font, padding = next(fitting, (SMALL, PADDING))
    parts = []
    for columns in _split([need.steps(spare * font, padding)[0] for need in needs]):
        chosen = [needs[place] for place in columns]
        widths = _share([need.steps(spare * font, padding) for need in chosen])
        spans = tuple(Span(text, len(list(run))) for text, run in groupby(groups[place] for place in columns))
        whole = _height(chosen, widths, font, padding) <= _TALLEST_WHOLE
        own = tuple(headings[place] for place in columns)
        parts.append(Part(columns, widths, font, whole, padding, own, spans if any(s.text for s in spans) else ()))
    return parts


def _grouped(table: TableExhibit) -> tuple[list[str], list[str]]:
    """Neighbours headed “Area: north” and “Area: south” share an upper heading. Gives each column's upper and own."""
    groups, headings = [], []
    for group, run in groupby((column.heading for column in table.columns), lambda text: text.partition(": ")[0]):
        texts = list(run)
        shared = len(texts) > 1 and all(": " in text for text in texts)
        groups += [group if shared else ""] * len(texts)
        headings += [text.partition(": ")[2] if shared else text for text in texts]
    return groups, headings


def figure_size(png: bytes) -> tuple[float, float]:
    """As wide as the text, unless that would leave no room on the page for the caption."""
    width, height = struct.unpack(">II", png[16:24])
    scale = min(TEXT_WIDTH / width, _TALLEST_FIGURE / height)
    return width * scale, height * scale


def _ems(text: str, bold: bool) -> float:
    plain = sum(_EMS.get(c, 0.66 if c.islower() else 1.05) for c in text)
    return plain * (1.1 if bold else 1.0)


def _widest_word(text: str, bold: bool) -> float:
    # Not str.split: a no-break space holds its neighbours together.
    words = re.split(r"[ \n\t]|(?<=[a-z]-)(?=[A-Za-z])", text)
    return max(_ems(word, bold) if len(word) < LONG_WORD else min(_ems(word, bold), 14.0) for word in words)


def _needs(table: TableExhibit, place: int, words: str) -> _Needs:
    """`words` are those of the column's own heading."""
    column = table.columns[place]
    least, body, cells = _widest_word(words, True), 0.0, []
    for number, row in enumerate(table.rows):
        text, bold = cell_text(row[place], column), LOOKS[table.flags.get((number, place))].bold
        lines = [_ems(line, bold) for line in text.split("\n")]
        least, body = max(least, _widest_word(text, bold)), max(body, *lines)
        cells.append(max(lines) * len(lines))
    heading = _ems(words, True)
    # Prose, and a heading of many words, would be hard to read one word to a line.
    least = max(least, min(body, _NARROWEST_PROSE), min(heading / 4, _NARROWEST_PROSE))
    return _Needs(least, body, heading, cells)


def _split(least: Sequence[float]) -> list[tuple[int, ...]]:
    """The fewest parts that fit, made as even as they can be, so that the last is not one stray column."""

    def pack(room: float) -> list[tuple[int, ...]]:
        parts = [[0]]
        for place in range(1, len(least)):
            if len(parts[-1]) > 1 and sum(least[i] for i in parts[-1]) + least[place] > room:
                parts.append([0])
            parts[-1].append(place)
        return [tuple(part) for part in parts]

    room, fewest = TEXT_WIDTH, len(pack(TEXT_WIDTH))
    while fewest > 1 and room > 100 and len(pack(room - 6)) == fewest:
        room -= 6
    return pack(room)


def _share(steps: Sequence[tuple[float, ...]]) -> tuple[float, ...]:
    """Spare width goes first to cells that would wrap, then to headings that would, then to air."""
    widths = [step[0] for step in steps]
    for level in (1, 2):
        # The smallest wants are met in full; the large ones share what is left.
        order = sorted((step[level] - widths[i], i) for i, step in enumerate(steps))
        for served, (want, i) in enumerate(order):
            widths[i] += max(0.0, min(want, (TEXT_WIDTH - sum(widths)) / (len(order) - served)))
    spare = TEXT_WIDTH - sum(widths)
    if spare < 0:  # two columns of very long words
        return tuple(width * TEXT_WIDTH / sum(widths) for width in widths)
    air = spare / len(widths) if spare < 36 * len(widths) else 24.0
    return tuple(width + air for width in widths)


def _height(needs: Sequence[_Needs], widths: Sequence[float], font: float, padding: float) -> float:
    """An estimate on the tall side."""
    rooms = [(width - 2 * padding) / font for width in widths]
    height = 0.0
    for row in zip(*([need.heading, *need.cells] for need in needs), strict=True):
        lines = max(1 if ems <= room else math.ceil(1.15 * ems / room) for ems, room in zip(row, rooms, strict=True))
        height += lines * font * 1.16 + 3
    return height
