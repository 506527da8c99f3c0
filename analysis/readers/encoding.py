"""Finds a text file's encoding, and gives its content as blocks of UTF-8 with one kind of line end."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass

from analysis.errors import InputError
from analysis.readers.cells import spans, tidy
from analysis.readers.notes import Note
from analysis.readers.table import Source
from analysis.system.progress import Monitor

BLOCK = 1 << 21  # smaller blocks have the two reading threads queue for the GIL; larger ones miss the cache
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_AS_WINDOWS = "cpue-cp1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS, _as_windows)


@dataclass(frozen=True)
class Encoding:
    """How a text file's bytes are to be read."""

    name: str
    errors: str = "strict"  # the handler for bytes that do not fit it
    note: Note | None = None  # if it had to be assumed


def find_encoding(source: Source, chosen: str | None, monitor: Monitor) -> Encoding:
    """The one that the user chose, or that the file shows; failing both, Western European."""
    content = source.content
    if chosen:
        return Encoding(checked_encoding(chosen))
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return Encoding(encoding)
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20:
        return Encoding("utf-16-le" if odd > even else "utf-16-be")
    place = _first_fault(content, monitor)
    if place is None:
        return Encoding("utf-8")
    near = content[max(0, place - 200_000) : place + 200_000].decode("utf-8", "replace")
    faults = near.count("\ufffd")
    mixed = content.startswith(codecs.BOM_UTF8) or len(re.findall(r"[^\x00-\x7f]", near)) >= 2 * faults
    before = re.split(rb'[,;\t|"\r\n]', content[max(0, place - 20) : place])[-1]
    after = re.split(rb'[,;\t|"\r\n]', content[place : place + 20])[0]
    example = tidy((before + after).decode("utf-8" if mixed else "cp1252", _AS_WINDOWS))
    what = "is UTF-8 but for some letters, which were" if mixed else "does not state its encoding, and was"
    notice = (
        f"{source.name} {what} read as Western European (cp1252), giving “{example}”. "
        "If that looks wrong, set encoding."
    )
    return Encoding("utf-8" if mixed else "cp1252", _AS_WINDOWS, Note(what, source.name, notice))


def checked_encoding(name: str) -> str:
    """Python's name for an encoding that the user gave."""
    try:
        b"    ".decode(name, "ignore")  # refuses codecs that are not for text, such as zip
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(f"“{name}” is not a known encoding. Set encoding to utf-8, utf-16 or cp1252, say.") from None


def _first_fault(content: bytes, monitor: Monitor) -> int | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    for span in spans(len(content), monitor, BLOCK):
        block, held = content[span], len(decoder.getstate()[0])
        try:
            if held or not block.isascii():
                decoder.decode(block, final=span.stop >= len(content))
        except UnicodeDecodeError as error:
            return span.start + error.start - held
    return None


def utf8_blocks(source: Source, encoding: Encoding) -> Iterator[bytes]:
    """The content, a block at a time, as UTF-8 with \\n at the ends of the lines."""
    decoder = codecs.getincrementaldecoder(encoding.name)(encoding.errors)
    held, lines = b"", 1
    for start in range(0, len(source.content), BLOCK):
        block, last = source.content[start : start + BLOCK], start + BLOCK >= len(source.content)
        if not (encoding.name in ("utf-8", "cp1252") and block.isascii() and not decoder.getstate()[0]):
            try:
                block = decoder.decode(block, last).encode("utf-8", "replace")
            except UnicodeError as error:
                lines += source.content.count(b"\n", 0, start + getattr(error, "start", 0))
                raise InputError(
                    f"{source.name} cannot be read as {encoding.name} near row {lines}. Set encoding to another."
                ) from None
        block = held + (block if start else block.removeprefix(codecs.BOM_UTF8))
        held = b""
        if last:
            block = block.removesuffix(b"\x1a")  # the end-of-file mark of DOS programs
        elif block.endswith(b"\r"):  # its \n may open the next block
            block, held = block[:-1], b"\r"
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield block
