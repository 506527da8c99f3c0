"""The formats that can be read. A file is known by its first bytes, since names often lie."""

from collections.abc import Callable
from dataclasses import dataclass

from analysis.readers import delimited, rfile, sas, workbook
from analysis.readers.grid import Grid
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from analysis.system.progress import Monitor


@dataclass(frozen=True)
class Format:
    """A kind of file, the bytes that such files start with, and the function that fills a Grid from one."""

    name: str
    suffixes: tuple[str, ...]
    openings: tuple[bytes, ...]
    read: Callable[[Source, FileOptions, Grid, Monitor], None]


FORMATS = (
    Format("Excel workbook", (".xlsx", ".xlsm"), (b"PK\x03\x04",), workbook.read_xlsx),
    Format("Excel 97-2003 workbook", (".xls",), (b"\xd0\xcf\x11\xe0",), workbook.read_xls),
    Format("SAS data set", (".sas7bdat",), (bytes(12) + b"\xc2\xea\x81\x60",), sas.read_data_set),
    Format("SAS transport file", (".xpt",), (b"HEADER RECORD*******LIB", b"**COMPRESSED**"), sas.read_transport),
    Format("R data", (".rds", ".rdata", ".rda"), rfile.OPENINGS, rfile.read),
    Format("Text", (".csv", ".tsv", ".txt", ".tab", ".dat"), (b"",), delimited.read),  # last: it takes anything
)


def format_of(source: Source) -> Format:
    """By its content, whatever its name."""
    return next(known for known in FORMATS if source.content.startswith(known.openings))
