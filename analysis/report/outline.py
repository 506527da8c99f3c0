"""A report as it is being written. Its text comes first, and the tables and figures that it cites follow."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from analysis.drawing import Chart, Exhibit, TableExhibit
from analysis.exhibits.entry import Entry
from analysis.exhibits.release.gate import Tally
from analysis.exhibits.release.text import stated, verbatim
from analysis.exhibits.release.view import View
from analysis.pipeline import Run
from analysis.report.document import Block, Bullets, Citation, Equation, Heading, Paragraph, Ref
from analysis.report.literature import LITERATURE

HERE = "\ufffc"  # in a sentence, where its exhibits are named. If none of them is shown, the sentence goes too.
_SHORT_PARAGRAPH, _LONG_PARAGRAPH = 140, 1000  # characters


@dataclass(frozen=True)
class Detail:
    """An exhibit that belongs in the appendix."""

    entry: Entry | None


Piece = str | Entry | Detail | None


@dataclass(frozen=True, eq=False)
class Placed:
    """An exhibit that the text has asked for."""

    entry: Entry
    exhibit: Exhibit | None  # None if nothing of it can be shown
    tally: Tally
    place: str  # "text", "back" or "appendix"


@dataclass
class _Sentence:
    text: str
    keys: list[str] = field(default_factory=list)


def by_key(entries: Iterable[Entry]) -> dict[str, Entry]:
    return {entry.key: entry for entry in entries}


class Outline:
    """Every sentence and exhibit that is given to it passes through the view."""

    def __init__(self, run: Run, view: View) -> None:
        self.run, self.view = run, view
        self.blocks: list[Block] = []
        self.placed: dict[str, Placed] = {}
        self._headings: list[Heading] = []
        self._cited: set[str] = set()
        self._ours: Paragraph | None = None  # the last paragraph that is not the user's

    def wants(self, section: str) -> bool:
        return section not in self.run.recipe.report.omit

    def heading(self, text: str, level: int = 1, new_page: bool = False, appendix: bool = False) -> None:
        """It is printed only if something follows it."""
        heading = Heading(self.view.worded(text), level, new_page, appendix)
        self._headings = [*(earlier for earlier in self._headings if earlier.level < level), heading]

    def add(self, *blocks: Block) -> None:
        """For blocks that have passed through the view already."""
        if blocks:
            self.blocks += [*self._headings, *blocks]
            self._headings = []

    def say(self, *pieces: Piece) -> None:
        """A paragraph. An exhibit is cited in the sentence before it: at HERE, or else in brackets at its end."""
        paragraph = self._paragraph(pieces)
        if paragraph is None:
            return
        before = self.blocks[-1] if self.blocks and not self._headings else None
        if isinstance(before, Paragraph) and before is self._ours and _better_joined(before, paragraph):
            self.blocks.pop()
            paragraph = Paragraph(_merged([*before.spans, " ", *paragraph.spans]))
        self.add(paragraph)
        self._ours = paragraph

    def bullets(self, texts: Sequence[str]) -> None:
        if items := [paragraph for text in texts if (paragraph := self._paragraph([text]))]:
            self.add(Bullets(items))

    def equation(self, lines: Sequence[str]) -> None:
        self.add(Equation([self.view.worded(line) for line in lines]))

    def show(self, entry: Entry) -> None:
        """An exhibit that stands here in the text, and not at the back."""
        if entry.key not in self.placed and self._place(entry, "text") and (exhibit := self.placed[entry.key].exhibit):
            self.add(exhibit)

    def cite(self, *keys: str) -> str:
        """“ (Lo et al. 1992)”, with its leading space; and the work is listed in the literature."""
        self._cited.update(keys)
        return verbatim(f" ({'; '.join(LITERATURE[key][0] for key in keys)})") if keys else ""

    def cite_by_name(self, key: str) -> str:
        """“Lo et al. (1992)”."""
        authors, _, year = self.cite(key).strip(" ()").rpartition(" ")
        return f"{authors} ({year})"

    def own_text(self, text: str) -> None:
        """What the user wrote, in paragraphs."""
        for part in re.split(r"\n\s*\n", text):
            if paragraph := self._paragraph([self.view.own(" ".join(part.split()))]):
                self.add(paragraph)

    def literature(self) -> None:
        self.heading("Literature cited")
        self.add(*map(Citation, sorted(LITERATURE[key][1] for key in self._cited)))

    def exhibits(self, place: str, kind: type[TableExhibit] | type[Chart]) -> list[Exhibit]:
        """In the order in which they were first cited."""
        return [each.exhibit for each in self.placed.values() if each.place == place and isinstance(each.exhibit, kind)]

    def _place(self, entry: Entry, place: str) -> bool:
        """Makes the exhibit, once. Whether it is shown."""
        report = self.run.recipe.report
        if entry.key in report.exclude:
            return False
        if place == "appendix" and not self.wants("appendix"):
            if entry.key not in report.include:
                return entry.key in self.placed and self.placed[entry.key].exhibit is not None
            place = "back"
        if entry.key not in self.placed:
            self.run.monitor.report(f"Report: {entry.title}")
            tally = Tally()
            self.placed[entry.key] = Placed(entry, entry.make(self.view, tally), tally, place)
        return self.placed[entry.key].exhibit is not None

    def _paragraph(self, pieces: Iterable[Piece]) -> Paragraph | None:
        sentences: list[_Sentence] = []
        for piece in pieces:
            entry = piece.entry if isinstance(piece, Detail) else piece
            if isinstance(entry, str):
                sentences.append(_Sentence(self.view.worded(self.view.vouched(entry))))
            elif entry and sentences[-1].text and self._place(entry, "appendix" if piece is not entry else "back"):
                sentences[-1].keys.append(entry.key)
        spans: list[str | Ref] = []
        for sentence in sentences:
            if sentence.text and (sentence.keys or HERE not in sentence.text):
                spans += [" ", *self._spans(sentence)]
        return Paragraph(_merged(spans[1:])) if spans else None

    def _spans(self, sentence: _Sentence) -> list[str | Ref]:
        if not sentence.keys:
            return [sentence.text]
        before, here, after = sentence.text.partition(HERE)
        refs = self._references(sentence.keys, " and " if here else "; ")
        if here:
            return [before, *refs, after]
        if re.search(r" \([^()]*\d[^()]*\)\.$", before):  # it ends in brackets already, around a citation or figures
            return [f"{before[:-2]}; ", *refs, ")."]
        return [f"{before[:-1]} (", *refs, f"){before[-1]}"]

    def _references(self, keys: Sequence[str], between: str) -> list[str | Ref]:
        """“Table 2 and Figures 1, 4 to 6 and A1”."""
        kinds: list[list[str | Ref]] = []
        for noun, kind in (("Tables ", TableExhibit), ("Figures ", Chart)):
            runs = [run for appendix in (False, True) for run in self._runs(keys, kind, appendix)]
            if len(runs) == 1 and len(runs[0]) == 1:
                kinds.append([Ref(runs[0][0])])
            elif runs:
                items: list[list[str | Ref]] = [
                    [Ref(run[0], True), " to ", Ref(run[-1], True)] if run[1:] else [Ref(run[0], True)] for run in runs
                ]
                kinds.append([noun, *_listed(items, " and ")])
        return _listed(kinds, between)

    def _runs(self, keys: Sequence[str], kind: type, appendix: bool) -> list[list[str]]:
        """Those of the keys that are numbered in one series: three or more in a row together, and the rest singly."""
        numbered = [
            key
            for key, each in self.placed.items()
            if isinstance(each.exhibit, kind) and (each.place == "appendix") == appendix
        ]
        runs = [list(run) for wanted, run in groupby(numbered, keys.__contains__) if wanted]
        return [part for run in runs for part in ([run] if len(run) > 2 else [[key] for key in run])]


def _listed(items: Sequence[Sequence[str | Ref]], last: str) -> list[str | Ref]:
    spans = list(items[0])
    for item in items[1:]:
        spans += [last if item is items[-1] else ", ", *item]
    return spans


def _better_joined(first: Paragraph, second: Paragraph) -> bool:
    """Passages are written apart, and a single short sentence should not stand as a paragraph."""
    lengths = [sum(len(span) if isinstance(span, str) else 8 for span in each.spans) for each in (first, second)]
    return min(lengths) < _SHORT_PARAGRAPH and sum(lengths) < _LONG_PARAGRAPH


def _merged(spans: Sequence[str | Ref]) -> list[str | Ref]:
    merged: list[str | Ref] = []
    for span in spans:
        if isinstance(span, str) and merged and isinstance(merged[-1], str):
            merged[-1] += span
        else:
            merged.append(span)
    return merged


def in_words(number: int, noun: str) -> str:
    """“three filters”, “12 filters”. Vouches for the number, so it is for counts of choices and of periods."""
    small = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
    count = small[number] if number < len(small) else stated(f"{number:,}")
    return f"{count} {noun if number == 1 else noun + 's'}"
