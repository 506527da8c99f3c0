"""Formats that cannot be read. They are named, so that none is taken for text and the user knows what to do."""

import struct
from dataclasses import dataclass

from analysis.errors import InputError
from analysis.readers.table import Source

_SAVE_AS = "Open it in Excel or LibreOffice, and save it as xlsx or CSV."
_HAVEN = "Save it as CSV there, or in R read it with haven and use saveRDS, which keeps its labels."
_SAVE_RDS = "Read it in R, and save the table with saveRDS or write.csv."


@dataclass(frozen=True)
class _Foreign:
    name: str
    openings: tuple[bytes, ...]
    remedy: str


_FOREIGN = (
    _Foreign(
        "an Access database", (b"\0\1\0\0Standard Jet", b"\0\1\0\0Standard ACE"), "Export the table as xlsx or CSV."
    ),
    _Foreign("an SQLite database or a GeoPackage", (b"SQLite format 3\0",), "Export the table as CSV."),
    _Foreign("an SPSS file", (b"$FL2@(#)", b"$FL3@(#)"), _HAVEN),
    _Foreign("a Stata file", (b"<stata_dta>", *(bytes([v, o, 1, 0]) for v in range(108, 116) for o in (1, 2))), _HAVEN),
    _Foreign("a SAS format catalog", (bytes(12) + b"\xc2\xea\x81\x63",), "Open the data set (.sas7bdat) instead."),
    _Foreign("a Parquet or Arrow file", (b"PAR1\x15", b"ARROW1\0\0", b"FEA1\0"), _SAVE_RDS),
    _Foreign("a NetCDF or HDF5 file", (b"CDF\1", b"CDF\2", b"CDF\5", b"\x89HDF"), _SAVE_RDS),
    _Foreign("a MATLAB file", (b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"), "Save the table with writetable, as CSV."),
    _Foreign("the shapes of a shapefile", (b"\0\0\x27\x0a\0\0\0\0",), "Export its attribute table as CSV."),
    _Foreign("a worksheet from Excel 4 or earlier", (b"\x09\0\4\0", b"\x09\2\6\0", b"\x09\4\6\0"), _SAVE_AS),
    _Foreign("compressed with zstd", (b"\x28\xb5\x2f\xfd",), 'Unpack it, or in R save it with compress = "gzip".'),
    _Foreign("a 7-Zip or RAR archive", (b"7z\xbc\xaf\x27\x1c", b"Rar!\x1a\x07"), "Unpack it first."),
)


def refuse_foreign(source: Source) -> None:
    """Raise an InputError that names the file's format, if it is one of these."""
    if source.name.startswith("~$") and len(source.content) < 1000:
        raise InputError(f"{source.name} is only Excel's note that a workbook is open. Choose the one without “~$”.")
    if _is_dbase(source.content):
        raise InputError(
            f"{source.name} is a dBase or FoxPro table (dbf), which cannot be read here. {_SAVE_AS} "
            "If it belongs to a shapefile, export the attribute table from your GIS as CSV."
        )
    for foreign in _FOREIGN:
        if source.content.startswith(foreign.openings):
            raise InputError(f"{source.name} is {foreign.name}, which cannot be read here. {foreign.remedy}")


def _is_dbase(content: bytes) -> bool:
    """It has no signature, and its first byte varies by program. But a date and the sizes of its parts follow."""
    if len(content) < 65:
        return False
    month, day, header_size, row_size = struct.unpack_from("<2xBB4xHH", content)
    if month > 12 or day > 31 or row_size < 2 or not 65 <= header_size <= len(content):
        return False
    for first_field, type_at in ((32, 11), (68, 32)):  # dBase III to 5 and FoxPro; dBase 7
        field = content[first_field : first_field + type_at + 1]
        if len(field) > type_at and field[0] > 32 and 0 in field[:type_at] and field[-1] in b"CNFDLMIBYTOV@+":
            return True
    return False
