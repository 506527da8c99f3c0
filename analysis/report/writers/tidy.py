"""Makes a document fit for every writer: no character that XML or PDF forbids, and nothing empty that must be named."""

import re
from dataclasses import replace

from analysis.drawing import Chart, Column, TableExhibit
from analysis.drawing.tables import plain
from analysis.report.document import Block, Bullets, Citation, Document, Equation, Heading, Listing, Paragraph, Ref

_BREAKS = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")
# Controls, lone surrogates (from undecodable file names) and Unicode's non-characters.
_PLANE_ENDS = "".join(chr(plane << 16 | end) for plane in range(17) for end in (0xFFFE, 0xFFFF))
_FORBIDDEN = re.compile(f"[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef{_PLANE_ENDS}]")


def clean(text: str) -> str:
    """Every kind of line break as a newline, and a visible mark for each character that a file cannot hold."""
    return _FORBIDDEN.sub("\ufffd", _BREAKS.sub("\n", text)).replace("\ufeff", "")


def one_line(text: str) -> str:
    return re.sub("[ \t\n]+", " ", clean(text)).strip()


def tidy_table(table: TableExhibit) -> TableExhibit:
    return replace(
        table,
        title=one_line(table.title),
        caption=one_line(table.caption) or one_line(table.title),
        columns=tuple(Column(one_line(column.heading), column.format) for column in table.columns),
        rows=tuple(tuple(clean(c) if isinstance(c, str) else plain(c) for c in row) for row in table.rows),
        note=clean(table.note),
    )


def tidy(document: Document) -> Document:
    keys = [block.key for block in document.blocks if isinstance(block, TableExhibit | Chart)]
    if len(keys) != len(set(keys)):
        raise ValueError(f"Exhibits share a key: {sorted({key for key in keys if keys.count(key) > 1})}")
    blocks: list[Block] = []
    deepest = 1  # PDF/UA lets no heading skip a level
    for block in document.blocks:
        if isinstance(block, Heading):
            blocks.append(replace(block, text=one_line(block.text) or "Untitled", level=min(block.level, deepest)))
            deepest = 2
        elif not (isinstance(block, Bullets) and not block.items):
            blocks.append(_block(block, document))
    return replace(
        document,
        title=one_line(document.title) or "Untitled report",
        blocks=blocks,
        authors=clean(document.authors).strip(),
        affiliation=clean(document.affiliation).strip(),
        number=one_line(document.number),
        date=one_line(document.date),
        notice=clean(document.notice).strip(),
        stamp=one_line(document.stamp),
    )


def title_page(document: Document) -> list[tuple[str, str]]:
    """What stands under the title, as pairs of field and text."""
    fields = ("authors", "affiliation", "number", "date", "notice")
    return [(field, getattr(document, field)) for field in fields if getattr(document, field)]


def anchors(document: Document) -> dict[str, str]:
    """A name for each exhibit's key that is safe as a bookmark, label or id: “table-3”."""
    return {key: label.lower().replace(" ", "-") for key, label in document.labels.items()}


def _block(block: Block, document: Document) -> Block:
    match block:
        case Paragraph():
            return _paragraph(block, document)
        case Bullets():
            return Bullets([_paragraph(item, document) for item in block.items], block.numbered)
        case Equation():
            return Equation([clean(line) for line in block.lines])
        case Listing():
            return Listing(clean(block.text).expandtabs(4).strip("\n"))
        case Citation():
            return Citation(one_line(block.text))
        case TableExhibit():
            return tidy_table(block)
        case Chart():
            caption = one_line(block.caption) or one_line(block.title)
            return replace(block, caption=caption, alt=one_line(block.alt) or caption or "Chart")
    return block


def _paragraph(paragraph: Paragraph, document: Document) -> Paragraph:
    for span in paragraph.spans:
        if isinstance(span, Ref) and span.key not in document.labels:
            raise KeyError(f"The text refers to {span.key!r}, which is not in the document")
    return Paragraph([span if isinstance(span, Ref) else clean(span) for span in paragraph.spans])
