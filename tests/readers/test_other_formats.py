import gzip
import io
import random
import zipfile
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from analysis.errors import InputError
from analysis.readers import SUFFIXES, limits, peek
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from tests.readers.reading import contents, read, told, values

SAMPLES = Path(__file__).resolve().parents[2] / "resources" / "samples"
FIXTURES = Path(__file__).resolve().parents[1] / "fixtures" / "readers"
KINDS = ["csv", "tsv", "xlsx", "xls", "sas7bdat", "xpt", "rds", "RData"]


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(sheet)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def with_sheet_xml(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return saved.getvalue()


@pytest.mark.parametrize("kind", KINDS)
def test_every_sample_holds_the_same_table_whatever_its_name(kind):
    table = read((SAMPLES / f"trips.{kind}").read_bytes())
    assert contents(table) == pd.read_csv(SAMPLES / "trips.csv").to_dict("list")
    assert not table.notices
    assert not table.column_notices
    assert f".{kind.lower()}" in SUFFIXES


def test_excel_cells():
    rows = [
        ["day", "id", "x", "ok"],
        [date(2024, 1, 2), "007", 1.234, True],
        [datetime(2024, 3, 4, 5, 6), 8, "2,5", False],
    ]
    assert contents(read(workbook(trips=rows))) == {
        "day": ["2024-01-02", "2024-03-04 05:06:00"],
        "id": ["007", "8"],
        "x": [1.234, 2.5],
        "ok": ["TRUE", "FALSE"],
    }


def test_errors_and_unsaved_formulas_are_blank_and_told():
    content = workbook(trips=[[], [None, "n", "x"], [None, 1, "#DIV/0!"], [None, 2, "=B4*2"], [None, 3, 0]])
    table = read(content)
    assert values(table) == [None, None, 0]
    assert "row 3: x “#DIV/0!”" in told(table)
    assert "row 4: x has a formula with no saved value" in told(table)
    saved = with_sheet_xml(content, lambda xml: xml.replace(b"<v></v>", b"<v>4</v>").replace(b"<v/>", b"<v>4</v>"))
    assert values(read(saved)) == [None, 4, 0]
    assert values(read(with_sheet_xml(saved, lambda xml: xml.replace(b"<v>4</v>", b"<v>0</v>")))) == [None, None, 0]
    old = read((FIXTURES / "errors.xls").read_bytes())
    assert values(old, "fish") == [3, None, 0]
    assert "row 3: fish “#DIV/0!”" in told(old, "fish")


def test_choosing_a_sheet():
    content = workbook(notes=[["Read me"], ["Counts are of fish"]], a=[["n", "x"], [1, 2]], b=[["n", "x"], [1, 3]])
    table = read(content)
    assert (values(table), table.detected[0].sheet) == ([2], "a")
    assert "“b”" in table.notices[0]
    assert values(read(content, sheet="B")) == values(read(content, sheet=3)) == [3]
    with pytest.raises(InputError, match="no sheet “c”"):
        read(content, sheet="c")
    assert peek(Source("a.xlsx", content), FileOptions(sheet="c")).detected.sheets == ("notes", "a", "b")


def test_merged_cells_fill_their_rows():
    table = read(workbook(lambda sheet: sheet.merge_cells("A2:A3"), a=[["x", "n"], [2020, 1], [None, 2], [2021, 4]]))
    assert values(table) == [2020, 2020, 2021]
    assert "merged" in table.notices[0]


def test_dates_that_excel_half_converted_are_told():
    assert "swapped" in told(read(workbook(a=[["n", "x"], [1, date(2024, 2, 1)], [2, "13/01/2024"]])))


def test_a_far_cell_is_refused_before_the_sheet_is_loaded():
    with pytest.raises(InputError, match="stray cells"):
        read(workbook(lambda sheet: sheet.cell(1_000_000, 4_000, 1), a=[["x"], [1]]))


@pytest.mark.parametrize("kind", ["xlsx", "rds"])
def test_the_unpacked_size_is_limited(kind, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks"):
        read((SAMPLES / f"trips.{kind}").read_bytes())


def test_sas_dates_and_blanks(tmp_path):
    frame = pd.DataFrame({"day": [23407.0, None], "at": [86400.0 + 60, 0], "shore": ["None", "."], "rep": ["1", "2"]})
    pyreadstat.write_xport(frame, tmp_path / "a.xpt", variable_format={"day": "MMDDYY10.", "at": "DATETIME20."})
    assert contents(read((tmp_path / "a.xpt").read_bytes())) == {
        "day": ["2024-02-01", None],
        "at": ["1960-01-02 00:01:00", "1960-01-01"],
        "shore": ["None", None],
        "rep": ["1", "2"],
    }


def test_r_objects():
    content = (FIXTURES / "objects.RData").read_bytes()
    table = read(content)
    assert contents(table) == {
        "count": [1, 2, 3],
        "weight": [1.5, None, 0],
        "ocean": ["NA", None, "São"],
        "code": ["11", "12", "13"],
        "gear": ["pot", None, "line"],
        "kept": ["TRUE", "FALSE", None],
        "day": ["2024-01-02", None, "1969-12-31"],
        "set": ["2024-07-01 22:30:00", None, "2024-01-01 05:00:00"],
        "id": ["1511220180119001", "1511220180119002", None],
    }
    assert table.detected[0].sheets == ("small", "kinds")
    assert "nested" in " ".join(table.notices)
    assert values(read(content, sheet="small")) == [5, 6]
    with pytest.raises(InputError, match="no data frame"):
        read((FIXTURES / "vector.rds").read_bytes())


def damaged(content, draw):
    content = bytearray(content)
    for _ in range(draw.randint(1, 4)):
        place = draw.randrange(len(content))
        content[place : place + 1] = draw.choice([draw.randbytes(1)] * 6 + [b"", b'"', b"\n", b",;\t", b"\0"])
    return bytes(content[: draw.choice([None] * 5 + [place])])


@pytest.mark.filterwarnings("ignore:Tag not implemented")
@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_is_read_or_refused(kind):
    draw, whole = random.Random(kind), (SAMPLES / f"trips.{kind}").read_bytes()
    for _ in range(40):
        if kind == "xlsx":
            content = with_sheet_xml(whole, lambda xml: damaged(xml, draw))
        else:
            content = damaged(gzip.decompress(whole) if kind in ("rds", "RData") else whole, draw)
        try:
            table = read(content)
        except InputError:
            continue
        assert len(table.frame) == len(table.line_of_row)


def test_real_files(shared):
    medits, sport, query, seatrout, pcod = (
        read((shared / "data" / name).read_bytes())
        for name in (
            "medits.csv",
            "PugetSound_SportLanding.xlsx",
            "mrip_query_export.csv",
            "seatrout.sas7bdat",
            "pcod.rda",
        )
    )
    assert medits.frame.equals(pd.read_csv(shared / "data/medits.csv", sep=";", decimal=",").dropna(how="all"))
    assert (sport.frame.shape, sport.frame["catch"][0], sport.detected[0].header_row) == ((4426, 6), 570, 2)
    assert (values(query, "PSE")[0], values(query, "PSE (2)")[0], len(query.frame)) == (99, None, 548)
    assert "None" in values(seatrout, "Shore")
    assert "." not in values(seatrout, "Shore")
    assert values(seatrout, "date")[0] == "1997-01-13"
    assert pcod.frame.shape == (2143, 12)
