"""Short ways to read a table in a test, and to look at it."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd

from analysis.readers import read_table
from analysis.readers.options import FileOptions
from analysis.readers.table import Source

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures" / "readers"


def read(*contents, **options):
    """Each content is a file's text or bytes. They are named a.csv, b.csv and so on, whatever they hold."""
    sources = [
        Source(f"{'abcdefghijk'[place]}.csv", content.encode() if isinstance(content, str) else content)
        for place, content in enumerate(contents)
    ]
    return read_table(sources, FileOptions(**options))


def column(*cells, **options):
    """A table whose column x has these cells."""
    return read("n;x\n" + "".join(f"{row};{cell}\n" for row, cell in enumerate(cells)), **options)


def values(table, name="x"):
    """None for a blank, and ISO text for a date."""
    return [
        None if pd.isna(value) else str(value).removesuffix(" 00:00:00") if isinstance(value, pd.Timestamp) else value
        for value in table.frame[name]
    ]


def contents(table):
    return {name: values(table, name) for name in table.frame}


def told(table, name="x"):
    return " ".join(table.column_notices.get(name, ()))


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
