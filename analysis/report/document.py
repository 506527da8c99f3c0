"""The one model of a report, from which every format is written. All text in it is plain text, never markup."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from analysis.drawing import Chart, TableExhibit


@dataclass(frozen=True)
class Ref:
    """A cross-reference, written as “Table 3” or “Figure 2”."""

    key: str


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1  # 1 or 2
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    spans: Sequence[str | Ref]


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Paragraph]
    numbered: bool = False


@dataclass(frozen=True)
class Equation:
    """One or more lines of Unicode text, set apart and centred."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Listing:
    """Text in a fixed-width font, with its line breaks kept."""

    text: str


@dataclass(frozen=True)
class Citation:
    """An entry in the literature, with a hanging indent."""

    text: str


Block = Heading | Paragraph | Bullets | Equation | Listing | Citation | TableExhibit | Chart


@dataclass(frozen=True, eq=False)
class Document:
    title: str
    blocks: Sequence[Block]
    authors: str = ""
    affiliation: str = ""
    number: str = ""
    date: str = ""
    notice: str = ""  # on the title page, such as “The data are simulated.”
    stamp: str = ""  # on every page and worksheet, such as “CONFIDENTIAL”
    language: str = "en-US"

    @cached_property
    def labels(self) -> dict[str, str]:
        """“Table 1”, “Figure 1” and so on, by exhibit key, in order of appearance."""
        seen: Counter[str] = Counter()
        labels = {}
        for block in self.blocks:
            if isinstance(block, TableExhibit | Chart):
                noun = "Figure" if isinstance(block, Chart) else "Table"
                seen[noun] += 1
                labels[block.key] = f"{noun} {seen[noun]}"
        return labels
