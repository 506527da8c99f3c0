import csv
import io
import re
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import docx
import openpyxl
import pypdf
import pytest
from lxml import etree, html

from analysis.drawing import WITHHELD, Chart, Column, Line, Panel, draw, table_from
from analysis.errors import CancelledError, InputError
from analysis.report.document import Bullets, Citation, Document, Equation, Heading, Listing, Paragraph, Ref
from analysis.report.writers import (
    FORMATS,
    excel,
    layout,
    pdf,
    preview_html,
    table_csv,
    table_html,
    table_tsv,
    write_report,
    write_workbook,
)
from analysis.system.progress import Monitor

AWKWARD = "=1+1 <b>x</b> #let x $a_b$ \"q\" 's' a\\b &amp; *b* // -- é"
EXOTIC = "μ₁ ŷ 漢字 🦈 \ue000 \x00\x1b \udc80 \uffff \ufeff a\x0bb"
PLACES = ("title", "authors", "stamp", "heading", "text", "item", "equation", "listing", "citation", "caption")
IN_TABLES = ("caption", "column", "cell", "note")


def said(place):
    return f"{AWKWARD} {place}"


TABLE = table_from(
    "a key/with <signs>",
    "Index: a/b [c]?",
    said("caption"),
    [("Year", "d"), (said("column"), ""), ("Trips", ",.0f"), ("Share", ".1%"), ("p", "p")],
    [(2001, said("cell"), 12345, 1 / 3, 1e-9), (2002, "#N/A", WITHHELD, float("nan"), 0.5)],
    {(0, 2): "thin"},
    said("note"),
)
CHART = Chart("index", "Index", "The index.", said("alt"), [Panel([Line([1, 2], [1, 2])], "Year", "Index")])
DOCUMENT = Document(
    said("title"),
    [
        Heading(said("heading")),
        Paragraph([said("text"), " See ", Ref(TABLE.key), " and ", Ref("index"), "."]),
        Heading("Details", 2),
        Bullets([Paragraph([said("item")])], numbered=True),
        Bullets([Paragraph([EXOTIC])]),
        Equation([said("equation")]),
        Listing(said("listing")),
        Citation(said("citation")),
        TABLE,
        CHART,
    ],
    authors=said("authors"),
    stamp=said("stamp"),
    language="en-GB",
)


def write(document, folder, formats=FORMATS, **options):
    targets = {key: folder / f"report.{key}" for key in formats}
    write_report(document, targets, **options)
    return targets


def squeezed(text):
    return "".join(text.split())


def pdf_text(path):
    return squeezed("".join(page.extract_text() for page in pypdf.PdfReader(path).pages))


def tags(node):
    node = node.get_object()
    if isinstance(node, list):
        for child in node:
            yield from tags(child)
    elif isinstance(node, dict):
        if "/S" in node:
            yield node
        if "/K" in node:
            yield from tags(node["/K"])


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write(DOCUMENT, tmp_path_factory.mktemp("report"))


def test_word_keeps_text_as_text(files):
    word = docx.Document(files["docx"])
    texts = [p.text for p in (*word.paragraphs, *word.sections[0].header.paragraphs)]
    texts += [cell.text for row in word.tables[0].rows for cell in row.cells]
    for place in {*PLACES, *IN_TABLES}:
        assert any(said(place) in text for text in texts), place
    assert word.element.xpath("//wp:docPr/@descr") == [said("alt")]
    properties = word.core_properties
    assert (properties.title, properties.author, properties.language) == (said("title"), said("authors"), "en-GB")


def test_word_has_styles_fields_and_repeating_headings(files):
    word = docx.Document(files["docx"])
    assert {"Title", "Heading 1", "Heading 2", "Caption", "List Number"} <= {p.style.name for p in word.paragraphs}
    used = word.element.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= {style.style_id for style in word.styles}
    codes = [code.split() for code in word.element.xpath("//w:instrText/text()")]
    assert [code[1] for code in codes if code[0] == "SEQ"] == ["Table", "Figure"]
    assert [code[1] for code in codes if code[0] == "REF"] == word.element.xpath("//w:bookmarkStart/@w:name")[::2]
    assert any(p.text.endswith("See Table 1 and Figure 1.") for p in word.paragraphs)
    assert len(word.element.xpath("//w:tblHeader")) == 1
    assert len(word.element.xpath("//w:cantSplit")) == 3
    assert word.styles["Table Caption"].paragraph_format.keep_with_next
    assert word.styles["Figure"].paragraph_format.keep_with_next


@pytest.mark.parametrize("key", ["docx", "xlsx"])
def test_every_office_part_is_well_formed(files, key):
    with zipfile.ZipFile(files[key]) as package:
        for name in package.namelist():
            if not name.endswith(".png"):
                etree.fromstring(package.read(name))


def test_word_opens_no_template_of_python_docx(tmp_path, monkeypatch):
    """The path to them does not exist in a frozen program."""
    opened, real = [], open
    for name in ("builtins.open", "io.open"):
        monkeypatch.setattr(name, lambda file, *more, **options: opened.append(file) or real(file, *more, **options))
    write(Document("T", [TABLE], stamp="S"), tmp_path, ["docx"])
    assert opened
    assert not [file for file in opened if "templates" in str(file)]


def test_pdf_keeps_text_as_text(files):
    text = pdf_text(files["pdf"])
    for place in {*PLACES, *IN_TABLES}:
        assert squeezed(said(place)) in text, place
    assert "SeeTable1andFigure1." in text


def test_pdf_is_tagged(files):
    reader = pypdf.PdfReader(files["pdf"])
    root = reader.trailer["/Root"]
    assert (reader.metadata.title, root["/Lang"]) == (said("title"), "en-GB")
    assert b"<pdfuaid:part>1<" in root["/Metadata"].get_data()
    assert reader.outline[0].title == said("heading")
    found = list(tags(root["/StructTreeRoot"]))
    assert {"/H1", "/H2", "/P", "/L", "/Table", "/TH", "/Caption", "/Link"} <= {tag["/S"] for tag in found}
    assert [tag["/Alt"] for tag in found if tag["/S"] == "/Figure"] == [said("alt")]


def test_pdf_spells_out_characters_that_no_font_has(tmp_path, monkeypatch):
    import typst

    monkeypatch.setattr(pdf, "_fonts", lambda: typst.Fonts(False, True, []))
    path = write(Document("T", [Paragraph(["é μ 漢"])]), tmp_path, ["pdf"])["pdf"]
    assert "éμ[U+6F22]" in pdf_text(path)


def test_pdf_repeats_headings_and_breaks_long_words(tmp_path):
    table = table_from("t", "T", "C", [("Vessel", ""), ("Trips", "d")], [("v", n) for n in range(120)], note="End")
    checksum = "ab12" * 60
    blocks = [table, Paragraph([checksum]), Listing(checksum), replace(table, key="u", rows=((checksum, 1),))]
    reader = pypdf.PdfReader(write(Document("T", blocks), tmp_path, ["pdf"])["pdf"])
    assert all("VesselTrips" in squeezed(page.extract_text()) for page in reader.pages[1:4])
    lines = [squeezed(line) for page in reader.pages for line in page.extract_text().splitlines()]
    assert max(map(len, lines)) < 130
    assert "".join(lines).count("ab12") >= 177  # a row's number may come between two of its lines


def test_html_is_self_contained_and_keeps_text_as_text(files):
    page = html.parse(files["html"]).getroot()
    for place in {*PLACES, *IN_TABLES}:
        assert said(place) in page.body.text_content(), place
    assert (page.get("lang"), page.findtext("head/title")) == ("en-GB", said("title"))
    assert page.xpath("//img/@alt") == [said("alt")]
    assert not page.xpath("//script | //link | //b[.='x'] | //th[not(@scope)]")
    assert all(source.startswith("data:") for source in page.xpath("//@src"))
    assert {link[1:] for link in page.xpath("//@href")} <= set(page.xpath("//@id"))
    assert page.xpath("//td[contains(@class, 'thin')]/text()") == ["12,345"]


def test_preview_keeps_text_as_text():
    page = html.fromstring(preview_html(DOCUMENT, lambda chart: f'chart:"{chart is CHART}"'))
    for place in {*PLACES, *IN_TABLES}:
        assert squeezed(said(place)) in squeezed(page.text_content()), place
    assert page.xpath("//img/@src") == ['chart:"True"']


def test_excel_has_numbers_as_numbers_and_no_formula(files):
    book = openpyxl.load_workbook(files["xlsx"])
    assert book.sheetnames == ["Contents", "Table 1 Index a b c"]
    assert (book.properties.title, book.properties.language) == (said("title"), "en-GB")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    for place in ("title", "authors", *IN_TABLES):
        assert any(said(place) in str(cell.value) for cell in cells), place
    assert all(sheet["A1"].value == said("stamp") for sheet in book)
    first, second = book.worksheets[1].iter_rows(min_row=5, max_row=6, max_col=5)
    assert [cell.value for cell in first] == [2001, said("cell"), 12345, pytest.approx(1 / 3, abs=1e-15), 1e-9]
    assert [cell.number_format for cell in first[:4]] == ["0", "General", "#,##0", "0.0%"]
    assert [cell.value for cell in second] == [2002, "#N/A", "*", None, 0.5]


@pytest.mark.parametrize(
    ("value", "format", "expected"),
    [(1.23456, ".4g", "0.000"), (1.2e-9, ".4g", "0.0E+00"), (2.0, "+.1f", "+0.0;-0.0"), (1.5, "", "General")],
)
def test_excel_number_formats(value, format, expected):
    assert excel.number_format(value, Column("", format)) == expected


def test_workbook_of_loose_tables(tmp_path):
    path = tmp_path / "tables.xlsx"
    titles = ["History", "Contents", "x" * 50, "X" * 50, "'"]
    write_workbook([replace(TABLE, key=str(n), title=title) for n, title in enumerate(titles)], path)
    names = openpyxl.load_workbook(path).sheetnames
    assert len({name.lower() for name in names} - {"history"}) == 6
    assert max(map(len, names)) <= 31
    write_workbook([TABLE], path, stamp="CONFIDENTIAL")
    (sheet,) = openpyxl.load_workbook(path)
    assert sheet["A1"].value == sheet.oddHeader.center.text == "CONFIDENTIAL"


def test_csv_has_full_precision_and_no_formula():
    content = table_csv(TABLE, stamp="CONFIDENTIAL")
    assert content.startswith(b"\xef\xbb\xbf")
    heading, first, second = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    assert heading == ["Year", f"'{said('column')}", "Trips", "Share", "p", "Marking"]
    assert first == ["2001", f"'{said('cell')}", "12345", repr(1 / 3), "1e-09", "CONFIDENTIAL"]
    assert second[:5] == ["2002", "#N/A", "*", "", "0.5"]


def test_clipboard_text_has_a_line_for_each_row():
    cells = [("a\tb\nc", -1.5), ("@x", 2), (" -1+1", 3), ("-5", 4)]
    table = table_from("t", "T", "C", [("Level", ""), ("Value", ".1f")], cells)
    assert table_tsv(table, "S") == "S\nLevel\tValue\na b c\t-1.5\n'@x\t2\n' -1+1\t3\n-5\t4\n"


def test_clipboard_html_marks_text_as_text():
    source = table_html(TABLE, stamp="CONFIDENTIAL")
    cells = {cell.text: cell for cell in html.fromstring(source).xpath("//td")}
    assert "x:str" in cells[said("cell")].attrib
    assert cells["33.3%"].get("x:num") == repr(1 / 3)
    assert "CONFIDENTIAL" in cells


@pytest.mark.parametrize("count", [1, 2, 10, 17, 30])
@pytest.mark.parametrize("heading", ["n", "Proportion of positive trips north of Cape Hatteras", "W" * 60])
def test_tables_fit_the_page_and_numbers_have_room(count, heading):
    table = table_from("t", "T", "C", [(heading, ",.1f")] * count, [[-1234567.8] * count])
    parts = layout.fit(table)
    assert [c for part in parts for c in part.columns[1:]] == list(range(1, count))
    for part in parts:
        assert part.columns[0] == 0
        assert sum(part.widths) <= layout.TEXT_WIDTH + 1e-6
        assert min(part.widths) - 2 * part.padding >= 5.083 * part.font  # “-1,234,567.8” in Times


def test_empty_and_odd_documents_are_written(tmp_path):
    bare = table_from("t", "", "", [("", ""), (EXOTIC, "d")], [])
    tall = table_from("u", "", "", [("a", "")], [["word " * 3000]], note=EXOTIC)
    blocks = [Heading("", 2), Paragraph([]), Bullets([]), Bullets([Paragraph([""])]), Equation([]), Listing("")]
    write(Document("", [*blocks, bare, tall, replace(CHART, alt="", caption="")], EXOTIC, stamp=EXOTIC), tmp_path)
    write(Document("T" * 400, []), tmp_path)


def test_charts_are_drawn_once_and_no_temporary_file_is_left(tmp_path, monkeypatch):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    stamps, real, fractions = [], draw.render, []
    monkeypatch.setattr(draw, "render", lambda chart, stamp: stamps.append(stamp) or real(chart, dpi=30))
    write(DOCUMENT, tmp_path, monitor=Monitor(lambda text, fraction, partial: fractions.append(fraction)))
    assert stamps == [DOCUMENT.stamp]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert not list(scratch.iterdir())


def test_cancel_changes_no_file(tmp_path):
    old = tmp_path / "report.docx"
    old.write_text("old")
    monitor = Monitor(lambda text, *_: monitor.cancel() if "xlsx" in text else None)
    with pytest.raises(CancelledError):
        write(Document("T", [TABLE]), tmp_path, ["docx", "xlsx"], monitor=monitor)
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text(encoding="utf-8") == "old"


def test_a_missing_folder_is_explained(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        write(Document("T", []), tmp_path / "absent", ["html"])


def test_a_loose_reference_or_a_shared_key_is_a_programming_error(tmp_path):
    with pytest.raises(KeyError, match="absent"):
        write(Document("T", [Paragraph([Ref("absent")])]), tmp_path, ["xlsx"])
    with pytest.raises(ValueError, match=re.escape(TABLE.key)):
        write(Document("T", [TABLE, TABLE]), tmp_path)


def test_libraries_are_imported_late():
    heavy = "{'docx', 'typst', 'openpyxl', 'matplotlib', 'pandas'}"
    code = f"import sys, analysis.report.writers; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], check=True)
