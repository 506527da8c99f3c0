"""Tables as an Excel workbook: numbers at full precision, shown as the report shows them; text always as text."""

import io
import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from analysis.drawing import Column, TableExhibit, cell_text
from analysis.report.document import Document
from analysis.report.writers.looks import LOOKS, right_aligned
from analysis.report.writers.plain import looks_like_formula
from analysis.report.writers.tidy import one_line, title_page
from analysis.system.progress import Monitor

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

_WIDEST = 60  # characters; longer text wraps
_LINE = 15  # points
_RED = "B3261E"


def build(document: Document, pictures: Mapping[str, bytes], monitor: Monitor) -> bytes:
    return workbook(document, monitor, in_report=True)


def workbook(document: Document, monitor: Monitor, in_report: bool) -> bytes:
    """In a report, tables carry their numbers."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title = document.title
    book.properties.creator = one_line(document.authors) or None
    book.properties.language = document.language
    tables = [block for block in document.blocks if isinstance(block, TableExhibit)]
    contents = _sheet(book, "Contents", document.stamp) if in_report or len(tables) != 1 else None
    entries = []
    for table in tables:
        label = document.labels[table.key] if in_report else ""
        sheet = _sheet(book, f"{label} {table.title}", document.stamp)
        _fill(sheet, table, f"{label}. {table.caption}" if label else table.caption, document.stamp, monitor)
        entries.append((sheet.title, table.caption))
    if contents is not None:
        _list(contents, document, entries)
    monitor.check()
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def number_format(value: float, column: Column) -> str:
    """Read off the text that the report prints, which covers every Python format."""
    if column.format == "p":
        return '[<0.0001]"<0.0001";0.0000'
    if not column.format:
        return "0" if isinstance(value, int) else "General"
    text = cell_text(value, column)
    decimals = re.search(r"\.\d+", text)
    pattern = ("#,##0" if "," in column.format else "0") + ("." + "0" * (len(decimals[0]) - 1) if decimals else "")
    pattern += "%" if text.endswith("%") else "E+00" if "e" in text.lower() else ""
    return f"+{pattern};-{pattern}" if "+" in column.format else pattern


def _sheet(book: "Workbook", title: str, stamp: str) -> "Worksheet":
    """Excel limits a sheet's name to 31 characters, forbids some, and reserves “History”."""
    stem = one_line(re.sub(r"[\\/?*\[\]:'\U00010000-\U0010ffff]", " ", title)) or "Table"
    taken = {"history", *(name.lower() for name in book.sheetnames)}
    name, copy = stem if len(stem) <= 31 else stem[:30].rstrip() + "…", 1
    while name.lower() in taken:
        copy += 1
        name = f"{stem[:25].rstrip()} ({copy})"
    sheet = book.create_sheet(name)
    sheet.page_setup.paperSize = sheet.PAPERSIZE_LETTER
    sheet.oddFooter.center.text = "&A, page &P"
    if stamp:
        sheet.oddHeader.center.text = stamp[:100].replace("&", "&&")  # & starts a code
    return sheet


def _text(sheet: "Worksheet", row: int, column: int, text: str) -> "Cell":
    # Excel would decode _x0041_ as “A”.
    cell = sheet.cell(row, column, re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text))
    cell.data_type = "s"  # openpyxl takes “=1+1” for a formula and “#N/A” for an error
    if looks_like_formula(text):
        cell.quotePrefix = True  # still text after someone edits the cell
    return cell


def _banner(
    sheet: "Worksheet", row: int, text: str, widths: list[float], bold: bool = False, color: str = "000000"
) -> None:
    """Prose above or below a table, wrapped across as many columns as fill a small screen."""
    from openpyxl.styles import Alignment, Font

    spanned = [*widths, *[9.0] * 10]
    count = next(n for n in range(1, len(spanned) + 1) if sum(spanned[:n]) >= 70)
    cell = _text(sheet, row, 1, text)
    cell.font, cell.alignment = (
        Font(name="Calibri", size=11, bold=bold, color=color),
        Alignment(wrap_text=True, vertical="top"),
    )
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=count)
    lines = sum(max(1, math.ceil(1.1 * len(line) / sum(spanned[:count]))) for line in text.split("\n"))
    sheet.row_dimensions[row].height = min(409, _LINE * lines)  # merged cells do not grow by themselves


def _set_widths(sheet: "Worksheet", widths: list[float]) -> None:
    from openpyxl.utils import get_column_letter

    for place, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    if sum(widths) > 85:
        sheet.page_setup.orientation = "landscape"
    if sum(widths) < 170:  # wider ones would shrink past reading, and run over pages instead
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0


def _width(table: TableExhibit, place: int) -> float:
    column = table.columns[place]
    cells = [len(cell_text(row[place], column)) for row in table.rows]
    return 3 + min(_WIDEST, max(6, len(column.heading) // 2, *map(len, column.heading.split()), *cells))


def _fill(sheet: "Worksheet", table: TableExhibit, caption: str, stamp: str, monitor: Monitor) -> None:
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    widths = [_width(table, place) for place in range(len(table.columns))]
    _set_widths(sheet, widths)
    if stamp:
        _banner(sheet, 1, stamp, widths, bold=True, color=_RED)
    top = 4 if stamp else 3  # a blank row sets the table apart, for sorting and filtering
    _banner(sheet, top - 2, caption, widths, bold=True)
    sides = ["right" if right else "left" for right in right_aligned(table)]
    for c, column in enumerate(table.columns):
        cell = _text(sheet, top, c + 1, column.heading)
        cell.font = Font(name="Calibri", size=11, bold=True)
        cell.alignment = Alignment(horizontal=sides[c], vertical="bottom", wrap_text=True)
        cell.border = Border(top=Side("thin"), bottom=Side("thin"))
    aligned = [Alignment(horizontal=side, vertical="top", wrap_text=True) for side in sides]
    for r, row in enumerate(table.rows):
        monitor.check()
        for c, (value, column) in enumerate(zip(row, table.columns, strict=True)):
            # Excel keeps 15 digits, so a longer whole number, such as a trip's id, is written as text.
            if isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**15):
                cell = sheet.cell(top + 1 + r, c + 1, value)
                cell.number_format = number_format(value, column)
            elif value is None:
                cell = sheet.cell(top + 1 + r, c + 1)
            else:
                cell = _text(sheet, top + 1 + r, c + 1, cell_text(value, column))
            cell.alignment = aligned[c]
            if flag := table.flags.get((r, c)):
                look = LOOKS[flag]
                cell.font = Font(name="Calibri", size=11, bold=look.bold, italic=look.italic)
                cell.fill = PatternFill("solid", fgColor=look.fill) if look.fill else PatternFill()
    if table.note:
        _banner(sheet, top + len(table.rows) + 2, table.note, widths)
    sheet.freeze_panes = f"A{top + 1}"
    sheet.print_title_rows = f"{top}:{top}"


def _list(sheet: "Worksheet", document: Document, entries: list[tuple[str, str]]) -> None:
    from openpyxl.styles import Alignment, Font
    from openpyxl.worksheet.hyperlink import Hyperlink

    widths = [34.0, 90.0]
    _set_widths(sheet, widths)
    lines = [document.stamp, document.title, *(text for _, text in title_page(document))]
    lines = [line for line in lines if line]
    for row, text in enumerate(lines, 1):
        colour = _RED if text == document.stamp else "000000"
        _banner(sheet, row, text, widths, bold=text in (document.stamp, document.title), color=colour)
    top = len(lines) + 2
    for column, heading in enumerate(("Sheet", "Contents"), 1):
        _text(sheet, top, column, heading).font = Font(name="Calibri", size=11, bold=True)
    for row, (name, caption) in enumerate(entries, top + 1):
        link, description = _text(sheet, row, 1, name), _text(sheet, row, 2, caption)
        link.hyperlink = Hyperlink(ref=link.coordinate, location=f"'{name}'!A1")
        link.font = Font(name="Calibri", size=11, color="0563C1", underline="single")
        link.alignment = description.alignment = Alignment(wrap_text=True, vertical="top")
