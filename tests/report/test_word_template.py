"""A Word report can take its styles from an agency's template."""

import docx
import pytest
from docx.shared import Pt, RGBColor

from analysis.errors import InputError
from analysis.report.document import Document, Heading, Paragraph
from analysis.report.writers import write_report


def written(template, tmp_path):
    blocks = [Heading("Results"), Paragraph(["Some text."])]
    write_report(Document("Title", blocks, template=str(template), stamp="CONFIDENTIAL"), {"docx": tmp_path / "r.docx"})
    return docx.Document(tmp_path / "r.docx")


def test_its_styles_win_and_nothing_else_is_taken(tmp_path):
    agency = docx.Document()
    agency.add_paragraph("The agency's own words")
    agency.styles["Normal"].font.name = "Arial"
    agency.styles["Heading 1"].font.size = Pt(19)
    agency.styles["Heading 1"].element.styleId = "berschrift1"  # as a German Word saves it
    agency.save(tmp_path / "agency.docx")
    report = written(tmp_path / "agency.docx", tmp_path)
    assert [paragraph.text for paragraph in report.paragraphs] == ["Title", "Results", "Some text."]
    assert report.paragraphs[1].style.font.size == Pt(19)
    assert report.styles["Table Text"].base_style.font.name == "Arial"
    assert report.sections[0].header.paragraphs[0].style.font.color.rgb == RGBColor.from_string("B3261E")


@pytest.mark.parametrize(("content", "words"), [(None, "was not found"), (b"Not a zip", "is not a readable")])
def test_a_bad_template_is_named(content, words, tmp_path):
    if content:
        (tmp_path / "agency.dotx").write_bytes(content)
    with pytest.raises(InputError, match=f"agency.dotx {words}"):
        written(tmp_path / "agency.dotx", tmp_path)
    assert not (tmp_path / "r.docx").exists()
