"""A document's blocks as the body of a Word file. The styles are in resources/report/word-styles.xml."""

from collections.abc import Mapping
from html import escape
from string import ascii_uppercase, digits

from analysis.drawing import Chart, TableExhibit, cell_text
from analysis.report.document import Block, Bullets, Citation, Document, Equation, Heading, Listing, Paragraph, Ref
from analysis.report.writers.layout import NORMAL, SMALL, TINY, Part, figure_size, fit
from analysis.report.writers.looks import LOOKS, Look, right_aligned
from analysis.report.writers.tidy import anchors, title_page
from analysis.report.writers.word_xml import KEEP_WITH_NEXT, NEW_PAGE, field, paragraph, run
from analysis.system.progress import Monitor

_FRONT = {"authors": "Author", "affiliation": "Affiliation", "number": "Subtitle", "date": "Date", "notice": "Notice"}
_TABLE_STYLES = {NORMAL: "TableText", SMALL: "TableTextSmall", TINY: "TableTextTiny"}
_STRONG = '<w:rStyle w:val="Strong"/>'
_GAP = '<w:spacing w:before="240"/>'  # a table has no space of its own under it
_RULE = '<w:tcBorders><w:bottom w:val="single" w:sz="4" w:space="0" w:color="auto"/></w:tcBorders>'
_NUMBER_ONLY = 100_000_000  # from the bookmark around “Table 3” to that around its “3”
_TWIPS, _EMUS = 20, 12_700  # in a point


def body(document: Document, pictures: Mapping[str, bytes], monitor: Monitor) -> str:
    pieces = [paragraph("Title", run(document.title))]
    pieces += [paragraph(_FRONT[name], run(text)) for name, text in title_page(document)]
    for place, block in enumerate(document.blocks):
        monitor.check()
        pieces.append(_block(block, place, document, pictures))
    return "".join(pieces)


def list_number(place: int) -> int:
    return place + 3


def _block(block: Block, place: int, document: Document, pictures: Mapping[str, bytes]) -> str:
    before = document.blocks[place - 1] if place else None
    gap = _GAP if isinstance(before, TableExhibit) and not before.note else ""
    match block:
        case Heading():
            return paragraph(f"Heading{block.level}", run(block.text), NEW_PAGE if block.new_page else "")
        case Paragraph():
            following = document.blocks[place + 1] if place + 1 < len(document.blocks) else None
            options = KEEP_WITH_NEXT if isinstance(following, Equation | Bullets | Listing) else ""
            return paragraph("BodyText", _spans(block, document), options + gap)
        case Bullets():
            style, number = ("ListNumber", list_number(place)) if block.numbered else ("ListBullet", 1)
            options = f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{number}"/></w:numPr>'
            return _series(style, [_spans(item, document) for item in block.items], options, gap)
        case Equation():
            return paragraph("Equation", run("\n".join(block.lines)), gap)
        case Listing():
            return _series("Listing", [run(line) for line in block.text.split("\n")], "", gap)
        case Citation():
            return paragraph("Bibliography", run(block.text), gap)
        case TableExhibit():
            return _table(block, document)
        case Chart():
            picture = _picture(block, anchors(document)[block.key], place + 1, pictures[block.key])
            return paragraph("Figure", picture) + paragraph("Caption", _caption(block, document))


def _series(style: str, contents: list[str], options: str, gap: str) -> str:
    return "".join(paragraph(style, text, options if n else options + gap) for n, text in enumerate(contents))


def _bookmark(key: str, document: Document) -> int:
    return 100_000_001 + list(document.labels).index(key)


def _reference(ref: Ref, document: Document, look: str = "") -> str:
    # CHARFORMAT stops an updated reference from taking the caption's bold.
    mark = _bookmark(ref.key, document) + (_NUMBER_ONLY if ref.number_only else 0)
    return field(f"REF _Ref{mark} \\h \\* CHARFORMAT", document.text_of(ref), look)


def _spans(block: Paragraph, document: Document) -> str:
    return "".join(_reference(span, document) if isinstance(span, Ref) else run(span) for span in block.spans)


def _caption(exhibit: TableExhibit | Chart, document: Document) -> str:
    noun, _, counted = document.labels[exhibit.key].partition(" ")
    letter, number = counted.rstrip(digits), counted.lstrip(ascii_uppercase)  # the appendix counts A1, A2
    mark = _bookmark(exhibit.key, document)
    counter = run(letter, _STRONG) + field(f"SEQ {noun}{letter} \\* ARABIC", number, _STRONG)
    label = _marked(mark, run(f"{noun} ", _STRONG) + _marked(mark + _NUMBER_ONLY, counter))
    return f"{label}{run('.', _STRONG)}{run(f' {exhibit.caption}')}"


def _marked(mark: int, content: str) -> str:
    return f'<w:bookmarkStart w:id="{mark}" w:name="_Ref{mark}"/>{content}<w:bookmarkEnd w:id="{mark}"/>'


def _picture(chart: Chart, name: str, number: int, png: bytes) -> str:
    width, height = (round(points * _EMUS) for points in figure_size(png))
    size, names = f'cx="{width}" cy="{height}"', f'id="{number}" name="{name}" descr="{escape(chart.alt)}"'
    return (
        f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/><wp:docPr {names}/>'
        '<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
        '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
        f"<pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>"
        f'<pic:blipFill><a:blip r:embed="{name}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>'
        "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )


def _table(table: TableExhibit, document: Document) -> str:
    pieces, parts = [], fit(table, any_font=True)
    for part in parts:
        continued = _reference(Ref(table.key), document, _STRONG) + run(" (continued)")
        pieces.append(paragraph("TableCaption", _caption(table, document) if part is parts[0] else continued))
        pieces.append(_grid(table, part, noted=bool(table.note) and part is parts[-1]))
    if table.note:
        pieces.append(paragraph("TableNote", run(table.note)))
    return "".join(pieces)


def _grid(table: TableExhibit, part: Part, noted: bool) -> str:
    widths = [int(width * _TWIPS) for width in part.widths]
    style, right = _TABLE_STYLES[part.font], right_aligned(table)

    def row(cells: list[tuple[str, Look]], keep: bool, heading: bool = False) -> str:
        content = []
        for c, width, (text, look) in zip(part.columns, widths, cells, strict=True):
            fill = f'<w:shd w:val="clear" w:color="auto" w:fill="{look.fill}"/>' if look.fill else ""
            options = (KEEP_WITH_NEXT if keep else "") + ('<w:jc w:val="right"/>' if right[c] else "")
            words = run(text, ("<w:b/>" if look.bold else "") + ("<w:i/>" if look.italic else ""))
            rule, bottom = (_RULE, '<w:vAlign w:val="bottom"/>') if heading else ("", "")
            content.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{rule}{fill}{bottom}</w:tcPr>'
                f"{paragraph(style, words, options)}</w:tc>"
            )
        # Word cuts off a row that may not split and is taller than the page.
        together = (
            "<w:cantSplit/>" if all(_fits_page(t, w) for (t, _), w in zip(cells, part.widths, strict=True)) else ""
        )
        return f"<w:tr><w:trPr>{together}{'<w:tblHeader/>' if heading else ''}</w:trPr>{''.join(content)}</w:tr>"

    rows = [row([(text, Look(bold=True)) for text in part.headings], keep=bool(table.rows), heading=True)]
    if part.spans:
        rows.insert(0, _spanning_row(part, widths, style))
    last, margin = len(table.rows) - 1, f'w:w="{int(part.padding * _TWIPS)}" w:type="dxa"'
    for r, values in enumerate(table.rows):
        cells = [(cell_text(values[c], table.columns[c]), LOOKS[table.flags.get((r, c))]) for c in part.columns]
        # A long table may break anywhere but within its first four or last three rows.
        rows.append(row(cells, keep=noted if r == last else part.whole or r < 3 or r >= last - 2))
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar><w:left {margin}/><w:right {margin}/></w:tblCellMar>'
        '<w:tblLook w:val="0680" w:firstRow="0" w:lastRow="0" w:firstColumn="1" '
        f'w:lastColumn="0" w:noHBand="1" w:noVBand="1"/><w:tblCaption w:val="{escape(table.title[:250])}"/></w:tblPr>'
        "<w:tblGrid>"
        + "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        + f"</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _spanning_row(part: Part, widths: list[int], style: str) -> str:
    cells, first = [], 0
    for span in part.spans:
        width, first = sum(widths[first : first + span.columns]), first + span.columns
        words = paragraph(style, run(span.text, "<w:b/>"), f'{KEEP_WITH_NEXT}<w:jc w:val="center"/>')
        cells.append(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/><w:gridSpan w:val="{span.columns}"/>'
            f"{_RULE if span.text else ''}</w:tcPr>{words}</w:tc>"
        )
    return f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(cells)}</w:tr>"


def _fits_page(text: str, width: float) -> bool:
    return text.count("\n") + 6 * len(text) / width < 40  # lines, at 6 points for a character
