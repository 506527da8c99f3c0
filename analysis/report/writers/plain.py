"""One table as CSV, or as text and HTML for the clipboard."""

import csv
import io
import re
from html import escape

from analysis.drawing import Cell, Column, TableExhibit, Withheld, cell_text
from analysis.report.writers.looks import css, right_aligned
from analysis.report.writers.tidy import one_line, tidy_table

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_HARMLESS = re.compile(r"[+-]?\d*\.?\d*")  # a level such as -5, or a lone dash


def looks_like_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _HARMLESS.fullmatch(text)


def inert(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would otherwise run it."""
    return f"'{text}" if looks_like_formula(text) else text


def table_csv(table: TableExhibit, stamp: str = "") -> bytes:
    """Full precision. A stamp is a last column, so that the file stays a plain table and every row carries it."""
    heading, *rows = _fields(table)
    if stamp:
        heading, rows = [*heading, "Marking"], [[*row, inert(one_line(stamp))] for row in rows]
    stream = io.StringIO()
    csv.writer(stream).writerows([heading, *rows])
    return stream.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def table_tsv(table: TableExhibit, stamp: str = "") -> str:
    """Full precision, a line for each row. A stamp is the first line."""
    rows = [[inert(stamp)], *_fields(table)] if stamp else _fields(table)
    stream = io.StringIO()
    csv.writer(stream, delimiter="\t", lineterminator="\n").writerows([one_line(f) for f in row] for row in rows)
    return stream.getvalue()


def table_html(table: TableExhibit, stamp: str = "") -> str:
    """Numbers as the table shows them. The x: attributes give Excel their full precision, and keep text as text."""
    table = tidy_table(table)
    sides = [f"text-align:{'right' if right else 'left'};" for right in right_aligned(table)]
    across = f' colspan="{len(table.columns)}"'
    heading = "".join(_text("th", c.heading, side) for c, side in zip(table.columns, sides, strict=True))
    rows = [_text("td", one_line(stamp), "font-weight:bold;color:#B3261E;", across)] if stamp else []
    rows.append(heading)
    for r, row in enumerate(table.rows):
        rows.append(
            "".join(
                _cell(cell, table.columns[c], sides[c] + css(table.flags.get((r, c)))) for c, cell in enumerate(row)
            )
        )
    if table.note:
        rows.append(_text("td", table.note, "", across))
    return (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head><body>'
        '<table border="1" cellspacing="0" cellpadding="3" style="border-collapse:collapse">'
        + "".join(f"<tr>{row}</tr>" for row in rows)
        + "</table></body></html>"
    )


def _fields(table: TableExhibit) -> list[list[str]]:
    table = tidy_table(table)
    return [[inert(c.heading) for c in table.columns], *([_field(cell) for cell in row] for row in table.rows)]


def _field(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, Withheld):
        return cell.value
    return inert(cell) if isinstance(cell, str) else repr(cell)


def _cell(cell: Cell, column: Column, style: str) -> str:
    text = cell_text(cell, column)
    if isinstance(cell, int | float):
        return f'<td x:num="{cell!r}" style="{style}">{escape(text)}</td>'
    return _text("td", text, style)


def _text(tag: str, text: str, style: str, more: str = "") -> str:
    # sdnum is LibreOffice's way of saying “text”.
    marks = f' x:str sdnum="1033;0;@" style="{style}mso-number-format:\'\\@\'"'
    return f"<{tag}{more}{marks}>{escape(one_line(text))}</{tag}>"
