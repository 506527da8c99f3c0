"""The styles of an agency's own Word template, laid over ours.

Where the template has a style of the same name as one that the report uses, it wins. The rest of ours stay, and take
its fonts through the styles on which they are based. Nothing else is taken: no text, header, picture or macro.
"""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from analysis.errors import InputError, Remedy

_MAIN = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
_W = f"{{{_MAIN}}}"
_LARGEST_PART = 20_000_000  # bytes, unpacked
_FIRST_LIST = 100_000  # the template's lists are renumbered from here, clear of ours
_OURS_ALWAYS = ("Header", "ListBullet", "ListNumber")  # the stamp must stay red, and the lists are numbered by us


@dataclass(frozen=True)
class Template:
    styles: bytes
    theme: bytes  # empty if it has none, as below
    numbering: bytes


@dataclass(frozen=True)
class Styled:
    styles: bytes
    list_kinds: str  # the template's abstractNum elements, such as that of numbered headings
    lists: str  # and its num elements


def read_template(path: Path) -> Template:
    try:
        with zipfile.ZipFile(path) as archive:
            names = ("word/styles.xml", "word/theme/theme1.xml", "word/numbering.xml")
            sizes = {item.filename: item.file_size for item in archive.infolist()}
            if not sizes.get(names[0], 0) > 0 or any(sizes.get(name, 0) > _LARGEST_PART for name in names):
                raise zipfile.BadZipFile
            parts = [archive.read(name) if name in sizes else b"" for name in names]
        if any(b"<!DOCTYPE" in part for part in parts):
            raise zipfile.BadZipFile
        roots = [ElementTree.fromstring(part) for part in parts if part]
        if roots[0].tag != f"{_W}styles":
            raise zipfile.BadZipFile
    except (OSError, zipfile.BadZipFile, ElementTree.ParseError, RuntimeError) as error:
        fault = "was not found" if isinstance(error, FileNotFoundError) else "is not a readable .docx or .dotx file"
        raise InputError(
            f"The Word template {path} {fault}. Choose another, or use the built-in styles.",
            Remedy("Use the built-in styles", "set", ("report.template", '""')),
        ) from error
    return Template(*parts)


def with_template(own_styles: bytes, template: Template) -> Styled:
    ElementTree.register_namespace("w", _MAIN)
    ours, theirs = ElementTree.fromstring(own_styles), _plain(template.styles)
    own_ids = {_name(style): _id(style) for style in ours.iter(f"{_W}style")}
    # A style's id depends on the language of Word, and its name does not.
    renamed = {_id(style): own_ids.get(_name(style), f"T{_id(style)}") for style in theirs.iter(f"{_W}style")}
    for style in list(theirs.iter(f"{_W}style")):
        style.set(f"{_W}styleId", renamed[_id(style)])
        if _id(style) in _OURS_ALWAYS:
            theirs.remove(style)
    numbering = _plain(template.numbering) if template.numbering else Element("none")
    for root in (theirs, numbering):
        _repoint(root, renamed)
    taken = {_id(style) for style in theirs.iter(f"{_W}style")}
    theirs.extend(style for style in ours.iter(f"{_W}style") if _id(style) not in taken)

    def text_of(tag: str) -> str:
        return "".join(ElementTree.tostring(each, "unicode") for each in numbering.findall(f"{_W}{tag}"))

    return Styled(ElementTree.tostring(theirs, "UTF-8", xml_declaration=True), text_of("abstractNum"), text_of("num"))


def _plain(part: bytes) -> Element:
    """Without the extensions of later versions of Word, and without picture bullets, whose pictures are not taken."""
    root = ElementTree.fromstring(part)
    for element in list(root.iter()):
        element[:] = [child for child in element if child.tag.startswith(_W) and child.tag != f"{_W}lvlPicBulletId"]
        element.attrib = {name: value for name, value in element.attrib.items() if name.startswith(_W)}
    return root


def _repoint(root: Element, renamed: dict[str, str]) -> None:
    """Makes references to styles and lists follow their new ids."""

    def shifted(number: str) -> str:
        return str(int(number) + _FIRST_LIST) if number.isdecimal() else number

    for element in root.iter():
        tag, value = element.tag.removeprefix(_W), element.get(f"{_W}val", "")
        if tag in ("basedOn", "next", "link", "pStyle", "styleLink", "numStyleLink"):
            element.set(f"{_W}val", renamed.get(value, value))
        elif tag == "abstractNumId" or (tag == "numId" and value != "0"):
            element.set(f"{_W}val", shifted(value))
        elif tag in ("abstractNum", "num"):
            element.set(f"{_W}{tag}Id", shifted(element.get(f"{_W}{tag}Id", "")))


def _id(style: Element) -> str:
    return style.get(f"{_W}styleId", "")


def _name(style: Element) -> str:
    name = style.find(f"{_W}name")
    return "" if name is None else name.get(f"{_W}val", "").casefold()
