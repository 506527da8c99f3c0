"""Finds in an xlsx worksheet what calamine does not tell: error cells, unsaved formulas and telling formats."""

import re
from collections.abc import Iterator

from analysis.readers import limits
from analysis.readers.excel_formats import Overlooked
from analysis.readers.no_value import UNSAVED, is_error
from analysis.readers.xlsx_package import Package
from analysis.system.progress import Monitor

_SUSPECT = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_CELL = re.compile(rb"<(?:\w+:)?(?:(row)\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.DOTALL)
_PLACE = re.compile(rb"""\br=["']([A-Z]*)(\d+)["']""")
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,})\d+"[^>/]*>')
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>]*)?>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")


def scan_sheet(package: Package, sheet: str, monitor: Monitor) -> Overlooked:
    """Also refuses a sheet that is too large to load."""
    scan = _Scan(package.telling_styles())
    height, width = 0, 26
    for text in _whole_rows(package, sheet, monitor):
        width = max([width, *(_column(letters) + 1 for letters in set(_FAR_COLUMN.findall(text)))])
        final = max(text.rfind(b"</c>"), text.rfind(b":c>"), 0)
        last_cell = _PLACE.search(text, max(0, text.rfind(b' r="', 0, final)), final)
        if last_cell:
            height = max(height, int(last_cell[2]))
        limits.check_sheet(package.name, height, width)
        if scan.may_concern(text) or not last_cell:  # cells without positions must be counted all along
            scan.look_through(text)
    faults = scan.found.faults
    if package.uncalculated and not scan.has_results:  # some programs save 0 for every formula, for Excel to work out
        faults.update(dict.fromkeys(scan.zero_results, UNSAVED))
    if faults:
        limits.check_sheet(package.name, max(row for row, _ in faults) + 1, max(column for _, column in faults) + 1)
    return scan.found


def _whole_rows(package: Package, sheet: str, monitor: Monitor) -> Iterator[bytes]:
    """The sheet's XML, in pieces that end with a row."""
    rest = b""
    with package.open_sheet(sheet) as stream:
        while block := stream.read(1 << 19):
            monitor.check()
            text = rest + block
            end = max(text.rfind(b"</row>"), text.rfind(b":row>") - 1)
            cut = end + 6 if end >= 0 else max(0, len(text) - limits.MAX_ROW_BYTES)
            yield text[:cut]
            rest = text[cut:]


class _Scan:
    """Goes through the cells one by one, which is slow, and so is kept for the pieces that need it."""

    def __init__(self, styles: dict[int, str]) -> None:
        self.found = Overlooked()
        self.zero_results: list[tuple[int, int]] = []  # the formulas whose saved value is 0
        self.has_results = False  # whether any formula has another
        self._styles = styles
        self._row = -1

    def may_concern(self, text: bytes) -> bool:
        signs = [b"<f", b":f", b'"e"', b"'e'"]
        signs += [b"s=%c%d%c" % (quote, style, quote) for style in self._styles for quote in b"\"'"]
        return any(sign in text for sign in signs)

    def look_through(self, text: bytes) -> None:
        """A row or a cell that states no position comes next after the last."""
        column = -1
        for found in _CELL.finditer(text):
            tag, attributes, content = found[1], found[2] or found[3] or b"", found[4]
            place = _PLACE.search(attributes)
            if tag == b"row":
                self._row = int(place[2]) - 1 if place else self._row + 1
                column = -1
                continue
            if place:
                self._row, column = int(place[2]) - 1, _column(place[1])
            else:
                column += 1
            if content and self._styles:
                self._look_at_style(column, attributes)
            if content and _SUSPECT.search(found[0]):
                self._look_at_result((self._row, column), attributes, content)

    def _look_at_style(self, column: int, attributes: bytes) -> None:
        style = _STYLE.search(attributes)
        if style and int(style[1]) in self._styles and _type_of(attributes) == b"n":
            self.found.add_format(self._row, column, self._styles[int(style[1])])

    def _look_at_result(self, place: tuple[int, int], attributes: bytes, content: bytes) -> None:
        kind, value = _type_of(attributes), _VALUE.search(content)
        if kind == b"e":
            error = value[1].decode("utf-8", "replace") if value else ""
            self.found.faults[place] = error if is_error(error) else "#ERROR!"
        elif not _FORMULA.search(content):
            return
        elif not value:
            gave_empty_text = kind == b"str" and b"v" in content[-6:]
            if not gave_empty_text:
                self.found.faults[place] = UNSAVED
        elif value[1] == b"0":
            self.zero_results.append(place)
        else:
            self.has_results = True


def _type_of(attributes: bytes) -> bytes:
    """A cell that states no type holds a number."""
    found = _TYPE.search(attributes)
    return found[1] if found else b"n"


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - 64
    return number - 1
