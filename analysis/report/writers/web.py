"""The report as one HTML file that needs nothing else and runs nothing."""

import base64
from collections.abc import Mapping
from html import escape

import resources
from analysis.drawing import Chart, TableExhibit, cell_text
from analysis.report.document import Block, Bullets, Citation, Document, Equation, Heading, Listing, Paragraph
from analysis.report.writers import markup
from analysis.report.writers.layout import SMALL, Part, figure_size, fit
from analysis.report.writers.looks import LOOKS, css, right_aligned
from analysis.report.writers.markup import lines
from analysis.report.writers.tidy import anchors, one_line, title_page
from analysis.system.progress import Monitor

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def build(document: Document, pictures: Mapping[str, bytes], monitor: Monitor) -> bytes:
    body, contents = [], []
    for place, block in enumerate(document.blocks):
        monitor.check()
        body.append(_block(block, place, document, pictures))
        if isinstance(block, Heading) and block.level == 1:
            contents.append(f'<li><a href="#section-{place}">{escape(block.text)}</a></li>')
    page = [
        "<!DOCTYPE html>",
        f'<html lang="{escape(document.language)}"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="author" content="{escape(one_line(document.authors))}">',
        f"<title>{escape(document.title)}</title>",
        f"<style>\n{_style(document.stamp)}</style></head><body>",
        f'<p class="stamp">{escape(document.stamp)}</p>' if document.stamp else "",
        f"<header><h1>{escape(document.title)}</h1>",
        *(f'<p class="{field}">{lines(text)}</p>' for field, text in title_page(document)),
        "</header>",
        f'<nav aria-label="Contents"><ul>{"".join(contents)}</ul></nav>' if contents else "",
        "<main>",
        *body,
        "</main></body></html>\n",
    ]
    return "\n".join(filter(None, page)).encode()


def _style(stamp: str) -> str:
    rules = [resources.path("report", "page.css").read_text("utf-8")]
    rules += [f".{flag} {{ {css(flag)} }}\n" for flag in LOOKS if flag]
    if stamp:  # every character by its number, so that none can end the string or the style sheet
        content = "".join(f"\\{ord(character):06x}" for character in stamp)
        rules.append(f'@page {{ @top-center {{ content: "{content}"; color: #B3261E; font-weight: bold; }} }}\n')
    return "".join(rules)


def _block(block: Block, place: int, document: Document, pictures: Mapping[str, bytes]) -> str:
    match block:
        case Heading():
            tag, look = f"h{block.level + 1}", ' class="new-page"' if block.new_page else ""
            return f'<{tag} id="section-{place}"{look}>{escape(block.text)}</{tag}>'
        case Paragraph():
            return f"<p>{markup.spans(block, document)}</p>"
        case Bullets():
            return markup.bullets(block, document)
        case Equation():
            return f'<p class="equation">{"<br>".join(map(lines, block.lines))}</p>'
        case Listing():
            return f"<pre>{escape(block.text)}</pre>"
        case Citation():
            return f'<p class="citation">{lines(block.text)}</p>'
        case TableExhibit():
            return _table(block, document)
        case Chart():
            png = pictures[block.key]
            width, height = (round(points * 1.6) for points in figure_size(png))
            return (
                f'<figure id="{anchors(document)[block.key]}"><img alt="{escape(block.alt)}" width="{width}" '
                f'height="{height}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
                f"<figcaption>{markup.caption(block.key, block.caption, document)}</figcaption></figure>"
            )


def _table(table: TableExhibit, document: Document) -> str:
    """Split as on paper, because a browser prints a wide table by cutting it off."""
    anchor, label = anchors(document)[table.key], document.labels[table.key]
    pieces = []
    for number, part in enumerate(fit(table)):
        caption = f"<b>{label}</b> (continued)" if number else markup.caption(table.key, table.caption, document)
        look = "part" + (" small" if part.font == SMALL else "") + (" whole" if part.whole else "")
        pieces.append(f'<div class="{look}"><table><caption>{caption}</caption>\n{_rows(table, part)}</table></div>')
    if table.note:
        pieces.append(f'<p class="note">{lines(table.note)}</p>')
    return f'<div class="table" id="{anchor}">{"".join(pieces)}</div>'


def _rows(table: TableExhibit, part: Part) -> str:
    right, columns = right_aligned(table), part.columns

    def element(tag: str, scope: str, text: str, *classes: str | None) -> str:
        names = " ".join(filter(None, classes))
        attributes = (f' scope="{scope}"' if scope else "") + (f' class="{names}"' if names else "")
        return f"<{tag}{attributes}>{lines(text)}</{tag}>"

    def cell(r: int, c: int) -> str:
        value = table.rows[r][c]
        text = cell_text(value, table.columns[c])
        kind = "number" if isinstance(value, int | float) else "long" if len(text) > 40 else ""
        tag, scope = ("td", "") if c else ("th", "row")
        return element(tag, scope, text, "right" if right[c] else "", kind, table.flags.get((r, c)))

    heading = "".join(
        element("th", "col", text, "right" if right[c] else "") for c, text in zip(columns, part.headings, strict=True)
    )
    if part.spans:
        upper = "".join(f'<th colspan="{span.columns}" class="span">{lines(span.text)}</th>' for span in part.spans)
        heading = f"{upper}</tr><tr>{heading}"
    body = "\n".join(f"<tr>{''.join(cell(r, c) for c in columns)}</tr>" for r in range(len(table.rows)))
    return f"<thead><tr>{heading}</tr></thead>\n<tbody>{body}</tbody>"
