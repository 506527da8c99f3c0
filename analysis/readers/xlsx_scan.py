"""Finds in an xlsx file what calamine does not tell: error cells, formulas with no saved value, and sizes."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.survey import ERRORS, UNSAVED
from analysis.readers.table import Source
from analysis.system.progress import Monitor

_SUSPECT = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_CELL = re.compile(rb"<(?:\w+:)?(?:(row)\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.DOTALL)
_PLACE = re.compile(rb"""\br=["']([A-Z]*)(\d+)["']""")
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,})\d+"[^>/]*>')
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>]*)?>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")


class Package:
    def __init__(self, source: Source) -> None:
        self._name = source.name
        self._zip = zipfile.ZipFile(io.BytesIO(source.content))
        limits.check_unpacked(source.name, sum(member.file_size for member in self._zip.infolist()))
        members = {member.filename.replace("\\", "/").lower(): member for member in self._zip.infolist()}
        if "xl/workbook.xml" not in members:
            raise InputError(
                f"{source.name} is a zip archive or a kind of document that cannot be read here. "
                "Unpack it, or save the table as xlsx or CSV."
            )
        links = ElementTree.fromstring(self._zip.read(members["xl/_rels/workbook.xml.rels"]))
        targets = {link.get("Id"): link.get("Target", "").lower().lstrip("/").removeprefix("xl/") for link in links}
        book = ElementTree.fromstring(self._zip.read(members["xl/workbook.xml"]))
        self._uncalculated = any(node.get("fullCalcOnLoad") in ("1", "true") for node in book.iterfind("{*}calcPr"))
        self._sheets = {}
        for sheet in book.iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if member := members.get("xl/" + targets.get(link, "")):
                self._sheets[sheet.get("name", "")] = member
        self.sizes = {name: member.file_size for name, member in self._sheets.items()}

    def faults(self, sheet: str, monitor: Monitor) -> dict[tuple[int, int], str]:
        faults: dict[tuple[int, int], str] = {}
        results: dict[bool, list[tuple[int, int]]] = {True: [], False: []}
        row, height, width = -1, 0, 26
        for text in self._whole_rows(sheet, monitor):
            width = max([width, *(_column(letters) + 1 for letters in set(_FAR_COLUMN.findall(text)))])
            final = max(text.rfind(b"</c>"), text.rfind(b":c>"))
            if place := _PLACE.search(text, max(0, text.rfind(b' r="', 0, max(final, 0))), max(final, 0)):
                height = max(height, int(place[2]))
            limits.check_sheet(self._name, height, width)
            if b"<f" in text or b":f" in text or b'"e"' in text or b"'e'" in text or not place:
                row = _scan(text, row, faults, results)
        if self._uncalculated and not results[False]:  # some programs save 0 for every formula, for Excel to work out
            faults.update(dict.fromkeys(results[True], UNSAVED))
        if faults:
            limits.check_sheet(self._name, *(max(place[axis] for place in faults) + 1 for axis in (0, 1)))
        return faults

    def _whole_rows(self, sheet: str, monitor: Monitor) -> Iterator[bytes]:
        rest = b""
        with self._zip.open(self._sheets[sheet]) as stream:
            while block := stream.read(1 << 19):
                monitor.check()
                text = rest + block
                end = max(text.rfind(b"</row>"), text.rfind(b":row>") - 1)
                cut = end + 6 if end >= 0 else max(0, len(text) - limits.MAX_ROW_BYTES)
                yield text[:cut]
                rest = text[cut:]


def _scan(text: bytes, row: int, faults: dict[tuple[int, int], str], results: dict[bool, list[tuple[int, int]]]) -> int:
    """Add the faults in these rows, and return the last row. Positions may be left out, and then count on.

    `results` collects the formulas that have a value, by whether it is zero.
    """
    column = -1
    for found in _CELL.finditer(text):
        tag, attributes, content = found[1], found[2] or found[3] or b"", found[4]
        place = _PLACE.search(attributes)
        if tag == b"row":
            row, column = int(place[2]) - 1 if place else row + 1, -1
            continue
        row, column = (int(place[2]) - 1, _column(place[1])) if place else (row, column + 1)
        if content and _SUSPECT.search(found[0]):
            kind, value = _TYPE.search(attributes), _VALUE.search(content)
            if kind and kind[1] == b"e":
                error = value[1].decode("ascii", "replace") if value else ""
                faults[row, column] = error if error.casefold() in ERRORS else "#ERROR!"
            elif not value and _FORMULA.search(content) and not (kind and kind[1] == b"str" and b"v" in content[-6:]):
                faults[row, column] = UNSAVED  # but a formula that gave an empty text has its value
            elif value and _FORMULA.search(content):
                results[value[1] == b"0"].append((row, column))
    return row


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - 64
    return number - 1
