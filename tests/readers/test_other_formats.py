import gzip
import io
import random
import struct
import zipfile
from pathlib import Path

import docx
import pandas as pd
import pyreadstat
import pytest

from analysis.errors import InputError
from analysis.readers import SUFFIXES, limits
from tests.cases import assert_case_agrees, each_case
from tests.readers.reading import contents, read, values, with_sheet_xml

SAMPLES = Path(__file__).resolve().parents[2] / "resources" / "samples"
KINDS = ["csv", "tsv", "xlsx", "xls", "sas7bdat", "xpt", "rds", "RData"]


@pytest.mark.parametrize("kind", KINDS)
def test_every_sample_holds_the_same_table_whatever_its_name(kind):
    table = read((SAMPLES / f"trips.{kind}").read_bytes())
    assert contents(table) == pd.read_csv(SAMPLES / "trips.csv").to_dict("list")
    assert not table.notices
    assert not table.column_notices
    assert f".{kind.lower()}" in SUFFIXES


@pytest.mark.parametrize("kind", ["xlsx", "rds"])
def test_the_unpacked_size_is_limited(kind, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks"):
        read((SAMPLES / f"trips.{kind}").read_bytes())


def damaged(content, draw):
    content = bytearray(content)
    for _ in range(draw.randint(1, 4)):
        place = draw.randrange(len(content))
        content[place : place + 1] = draw.choice([draw.randbytes(1)] * 6 + [b"", b'"', b"\n", b",;\t", b"\0"])
    return bytes(content[: draw.choice([None] * 5 + [place])])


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


@each_case(
    *(f"more-cases/prepare-{name}" for name in ("dbf", "r-*", "sas-*", "spanish-*", "two-tables", "workbook-1904"))
)
def test_a_shared_case_agrees(shared, case, tmp_path, capsys):
    assert_case_agrees(case, tmp_path, capsys)


def dbase(version, rows=400):
    """Mostly letters, digits and spaces, and so easily taken for text."""
    fields = [(b"YEAR", b"N", 4), (b"PORT", b"C", 60)]
    if version == 4:  # dBase 7
        described = bytes(36) + b"".join(struct.pack("32scB14x", *field) for field in fields)
    else:
        described = b"".join(struct.pack("11sc4xB15x", *field) for field in fields)
    head = struct.pack("<4BIHH20x", version, 124, 12, 31, rows, 33 + len(described), 65)
    return head + described + b"\r" + (b" 2020" + b"North".ljust(60)) * rows + b"\x1a"


@pytest.mark.parametrize("version", [0x03, 0x04, 0x30, 0x31, 0x83, 0x8B, 0xF5])
def test_a_dbase_table_is_named(version):
    with pytest.raises(InputError, match=r"dBase.*CSV"):
        read(dbase(version))


def archive(**parts):
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return saved.getvalue()


def test_other_formats_are_named(tmp_path):
    frame = pd.DataFrame({"year": [2020.0], "port": ["North"]})
    pyreadstat.write_sav(frame, tmp_path / "a.sav")
    pyreadstat.write_dta(frame, tmp_path / "new.dta")
    pyreadstat.write_dta(frame, tmp_path / "old.dta", version=8)
    docx.Document().save(tmp_path / "a.docx")
    for content, name in [
        ((tmp_path / "a.sav").read_bytes(), "SPSS"),
        ((tmp_path / "new.dta").read_bytes(), "Stata"),
        ((tmp_path / "old.dta").read_bytes(), "Stata"),
        ((tmp_path / "a.docx").read_bytes(), "Word"),
        (archive(**{"content.xml": ""}), "OpenDocument"),
        (archive(trips="year\n2020\n"), "zip archive"),
        (b"\0\1\0\0Standard ACE DB\0" + b"x" * 9000, "Access"),
    ]:
        with pytest.raises(InputError, match=name):
            read(content)
