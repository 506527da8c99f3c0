"""The report in the small subset of HTML that Qt's text browser lays out well. Colours are left to the theme."""

import textwrap
from collections.abc import Callable
from html import escape

from analysis.drawing import Chart, TableExhibit, cell_text
from analysis.report.document import Block, Bullets, Citation, Document, Equation, Heading, Listing, Paragraph
from analysis.report.writers import markup
from analysis.report.writers.layout import fit
from analysis.report.writers.looks import LOOKS, css, right_aligned
from analysis.report.writers.markup import lines
from analysis.report.writers.tidy import anchors, tidy, title_page


def preview_html(document: Document, image_source: Callable[[Chart], str]) -> str:
    """`image_source` is given each of the document's own charts, and names the picture, which is shown at its size."""
    sources = {block.key: image_source(block) for block in document.blocks if isinstance(block, Chart)}
    document = tidy(document)
    page = [
        f'<p align="center" style="color:#D93B30"><b>{escape(document.stamp)}</b></p>' if document.stamp else "",
        f'<h1 align="center">{escape(document.title)}</h1>',
        *(f'<p align="center">{lines(text)}</p>' for _, text in title_page(document)),
        "<hr>",
        *(_block(block, document, sources) for block in document.blocks),
    ]
    return "<html><body>" + "\n".join(page) + "</body></html>"


def _block(block: Block, document: Document, sources: dict[str, str]) -> str:
    match block:
        case Heading():
            return f"<h{block.level + 1}>{escape(block.text)}</h{block.level + 1}>"
        case Paragraph():
            return f"<p>{markup.spans(block, document)}</p>"
        case Bullets():
            return markup.bullets(block, document)
        case Equation():
            return f'<p align="center">{"<br>".join(map(lines, block.lines))}</p>'
        case Listing():
            return f'<pre style="white-space:pre-wrap">{escape(block.text)}</pre>'
        case Citation():
            return f'<p style="margin-left:24px;text-indent:-24px">{lines(block.text)}</p>'
        case TableExhibit():
            return _table(block, document)
        case Chart():
            return (
                f'<p style="margin-bottom:4px"><a name="{anchors(document)[block.key]}"></a>'
                f'<img src="{escape(sources[block.key])}" alt="{escape(block.alt)}"></p>'
                f'<p style="margin-top:0">{markup.caption(block.key, block.caption, document)}</p>'
            )


def _table(table: TableExhibit, document: Document) -> str:
    sides = ["right" if right else "left" for right in right_aligned(table)]

    def head(c: int, width: float) -> str:
        # Broken into lines here, because Qt would break a narrow column's heading inside a word.
        text = textwrap.fill(table.columns[c].heading, int(width / 5), break_long_words=False)
        return f'<th align="{sides[c]}" valign="bottom" style="white-space:nowrap">{lines(text)}</th>'

    def cell(r: int, c: int) -> str:
        value, flag = table.rows[r][c], table.flags.get((r, c))
        style = css(flag) + ("color:#000;" if LOOKS[flag].fill else "")  # a dark theme's text is pale
        style += "white-space:nowrap" if isinstance(value, int | float) else ""
        return f'<td align="{sides[c]}" style="{style}">{lines(cell_text(value, table.columns[c]))}</td>'

    pieces = []
    for number, part in enumerate(fit(table)):
        caption = (
            f"<b>{document.labels[table.key]}</b> (continued)"
            if number
            else f'<a name="{anchors(document)[table.key]}"></a>{markup.caption(table.key, table.caption, document)}'
        )
        heading = "".join(map(head, part.columns, part.widths))
        rows = "".join(f"<tr>{''.join(cell(r, c) for c in part.columns)}</tr>" for r in range(len(table.rows)))
        pieces.append(
            f'<p style="margin-top:16px;margin-bottom:4px">{caption}</p>'
            '<table border="1" cellspacing="0" cellpadding="3" style="border-collapse:collapse;border-color:#999">'
            f"<thead><tr>{heading}</tr></thead>{rows}</table>"
        )
    if table.note:
        pieces.append(f'<p style="margin-top:4px"><small>{lines(table.note)}</small></p>')
    return "".join(pieces)
