"""The parts of an xlsx file. They may have any names: links lead from one to the next (ECMA-376, part 2)."""

import io
import posixpath
import zipfile
from dataclasses import dataclass
from typing import IO
from xml.etree import ElementTree

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.excel_formats import telling_format
from analysis.readers.table import Source

_BOOK, _BOOK_LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_USUAL_NAMES = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}  # by the kind of link
_TRUE = ("1", "true")


@dataclass(frozen=True)
class _Link:
    kind: str  # such as worksheet
    part: str
    element: ElementTree.Element


class Package:
    """Opens the file, and reads what the workbook says of itself."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self._zip = zipfile.ZipFile(io.BytesIO(source.content))
        limits.check_unpacked(source.name, sum(member.file_size for member in self._zip.infolist()))
        self._members = {_plain(member.filename): member for member in self._zip.infolist()}
        self._main = self._main_part()
        self._links = self._links_from(self._main)
        book = self._tree(self._main)
        self.counts_from_1904 = any(node.get("date1904") in _TRUE for node in book.iterfind("{*}workbookPr"))
        self.uncalculated = any(node.get("fullCalcOnLoad") in _TRUE for node in book.iterfind("{*}calcPr"))
        self._sheets: dict[str, zipfile.ZipInfo] = {}
        for sheet in book.iterfind(".//{*}sheet"):
            link = self._links.get(next((value for key, value in sheet.items() if key.endswith("}id")), ""))
            if link:
                self._sheets[sheet.get("name", "")] = self._members[link.part]
        self.sizes = {name: member.file_size for name, member in self._sheets.items()}

    def open_sheet(self, name: str) -> IO[bytes]:
        return self._zip.open(self._sheets[name])

    def telling_styles(self) -> dict[int, str]:
        """The cell styles whose number format bears on the meaning, by their number."""
        part = next((link.part for link in self._links.values() if link.kind == "styles"), _USUAL_NAMES["styles"])
        if part not in self._members:
            return {}
        tree = self._tree(part)
        codes = {int(node.get("numFmtId", 0)): node.get("formatCode", "") for node in tree.iterfind("{*}numFmts/*")}
        formats = [telling_format(int(node.get("numFmtId", 0)), codes) for node in tree.iterfind("{*}cellXfs/{*}xf")]
        return {style: code for style, code in enumerate(formats) if code}

    @property
    def has_usual_names(self) -> bool:
        """Whether each part is where Excel would put it. calamine does not follow every link."""
        return self._main == _BOOK and all(_is_usual(link) for link in self._links.values())

    def repacked(self) -> bytes:
        """The same workbook in a new archive, under the usual names."""
        links = ElementTree.Element("Relationships")
        with zipfile.ZipFile(repacked := io.BytesIO(), "w") as new:
            for place, link in enumerate(self._links.values()):
                name = _USUAL_NAMES.get(link.kind, f"xl/{link.kind}s/part{place}.xml")
                new.writestr(name, self._zip.read(self._members[link.part]))
                attributes = {**link.element.attrib, "Target": name.removeprefix("xl/")}
                ElementTree.SubElement(links, "Relationship", attributes)
            new.writestr(_BOOK, self._zip.read(self._members[self._main]))
            new.writestr(_BOOK_LINKS, ElementTree.tostring(links))
            new.writestr("_rels/.rels", self._root_links())
        return repacked.getvalue()

    def _root_links(self) -> bytes:
        kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
        links = ElementTree.Element("Relationships")
        ElementTree.SubElement(links, "Relationship", Id="book", Type=kind, Target=_BOOK)
        return ElementTree.tostring(links)

    def _main_part(self) -> str:
        main = next((link.part for link in self._links_from("").values() if link.kind == "officeDocument"), _BOOK)
        if main.endswith(".bin"):
            what, remedy = "a binary workbook (xlsb)", "Open it in Excel, and save it as xlsx or CSV."
        elif "content.xml" in self._members:
            what, remedy = "an OpenDocument file (ods)", "Open it in LibreOffice, and save it as xlsx or CSV."
        elif main not in self._members:
            what, remedy = "a zip archive", "Unpack it, and open the file that is in it."
        elif not self._tree(main).tag.endswith("workbook"):
            what, remedy = "a Word document or the like", "Copy its table into a spreadsheet, and save that."
        else:
            return main
        raise InputError(f"{self.name} is {what}, which cannot be read here. {remedy}")

    def _links_from(self, part: str) -> dict[str, _Link]:
        """Those that lead to a part of this file, by their id. The file's own links come from the part ""."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self._members:
            return {}
        links = {}
        for element in self._tree(listing):
            target = _plain(posixpath.join(folder, element.get("Target", "").replace("\\", "/")))
            if target in self._members:
                links[element.get("Id", "")] = _Link(element.get("Type", "").rpartition("/")[2], target, element)
        return links

    def _tree(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._zip.read(self._members[part]))


def _plain(name: str) -> str:
    """A part's name in the one form in which names are compared."""
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


def _is_usual(link: _Link) -> bool:
    if link.kind in _USUAL_NAMES:
        return link.part == _USUAL_NAMES[link.kind].lower()
    if link.kind == "worksheet":
        return link.part.startswith("xl/worksheets/") and "." not in posixpath.dirname(link.element.get("Target", ""))
    return True
