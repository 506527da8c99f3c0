"""The one model of a report, from which every format is written. All text in it is plain text, never markup."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from analysis.drawing import Chart, TableExhibit
from analysis.errors import Notice

if TYPE_CHECKING:
    from analysis.exhibits.release.identities import Identities


@dataclass(frozen=True)
class Ref:
    """A cross-reference, written as “Table 3” or “Figure 2”."""

    key: str
    number_only: bool = False  # as in “Tables 3 and 4”


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1  # 1 or 2
    new_page: bool = False
    appendix: bool = False  # from here on, exhibits are numbered A1, A2 and so on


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


@dataclass(frozen=True)
class Withholding:
    """One line of the list that the user sees before saving."""

    what: str
    why: str


@dataclass(frozen=True, eq=False)
class Document:
    title: str
    blocks: Sequence[Block]
    authors: str = ""
    affiliation: str = ""
    number: str = ""
    date: str = ""
    notice: str = ""  # under the title, such as “The data are simulated.”
    stamp: str = ""  # on every page and worksheet, such as “CONFIDENTIAL”
    language: str = "en-US"
    template: str = ""  # the path of a Word file whose styles to take
    identities: "Identities | None" = None  # what must not be found in it
    # For the analyst, and not printed:
    withheld: Sequence[Withholding] = ()
    warnings: Sequence[Notice] = ()
    unvouched: Sequence[str] = ()  # what was left out for want of a basis

    @cached_property
    def labels(self) -> dict[str, str]:
        """“Table 1”, “Figure 1” and so on, by exhibit key, in order of appearance."""
        seen: Counter[str] = Counter()
        labels, letter = {}, ""
        for block in self.blocks:
            if isinstance(block, Heading) and block.appendix:
                letter = "A"
            elif isinstance(block, TableExhibit | Chart):
                series = f"{'Figure' if isinstance(block, Chart) else 'Table'} {letter}"
                seen[series] += 1
                labels[block.key] = f"{series}{seen[series]}"
        return labels

    def text_of(self, ref: Ref) -> str:
        label = self.labels[ref.key]
        return label.partition(" ")[2] if ref.number_only else label
