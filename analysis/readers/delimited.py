"""CSV, TSV and other text with a separator between the columns."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from analysis.errors import InputError
from analysis.readers import limits
from analysis.readers.encoding import BLOCK, find_encoding, utf8_blocks
from analysis.readers.fields import Fields, split
from analysis.readers.grid import Grid
from analysis.readers.options import FileOptions
from analysis.readers.packing import LONGEST, Packer
from analysis.readers.table import Source
from analysis.system import parallel
from analysis.system.progress import Monitor

_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_CONTROLS = re.compile(rb"[\x01-\x08\x0e-\x19]")
_LONE_NUMBER = re.compile(rb"(?<![\w.])\d+(?!\w)")


@dataclass(frozen=True, eq=False)
class _Piece:
    """Some whole rows of the file."""

    block: bytes
    fields: Fields
    columns: list[tuple[np.ndarray, np.ndarray]]  # where each column's fields start, and their sizes


class _Score(NamedTuple):
    """How well a mark does as the separator. Scores compare field by field."""

    in_most_rows: bool
    headings_are_words: bool
    even_rows: int
    rarity: int  # within a value


def read(source: Source, options: FileOptions, grid: Grid, monitor: Monitor) -> None:
    """Fill the grid. One thread finds the fields of the next block while this one packs those of the last."""
    encoding = find_encoding(source, options.encoding, monitor)
    grid.detected = replace(grid.detected, encoding=encoding.name)
    if encoding.note:
        grid.notes.append(encoding.note)
    blocks = utf8_blocks(source, encoding)
    first = next(blocks, b"")
    _refuse_other_content(source.name, first[:4096])
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*(?=\n)', first, re.IGNORECASE):
        first = first[declared.end() :]  # leaves an empty row, so that the others keep their numbers
    separator = _chosen(options.separator) or (declared[1].decode() if declared else _find_separator(first[: 1 << 16]))
    grid.detected = replace(grid.detected, separator=separator)

    packers: list[Packer] = []
    widths, swallowing, rows = [np.empty(0, np.int16)], [], 0
    with closing(parallel.ahead(_rows(source.name, chain([first], blocks), ord(separator)))) as pieces:
        for place, piece in enumerate(pieces):
            monitor.report(f"Reading {source.name}", min(0.8, 0.8 * place * BLOCK / len(source.content)))
            packers += [Packer(rows) for _ in range(len(packers), len(piece.columns))]
            for packer, (starts, sizes) in zip(packers, piece.columns, strict=True):
                packer.add(piece.block, starts, sizes)
            swallowing += (piece.fields.swallowing + rows).tolist()
            widths.append(piece.fields.widths.astype(np.int16))
            rows += len(piece.fields.widths)
            if grid.most_rows and rows >= grid.most_rows:
                break
    if swallowing and separator != " ":
        grid.tell_of_rows(
            np.array(swallowing),
            "a quoted value runs over several lines that look like rows of their own. "
            "If they are, remove the stray quotation marks from the file.",
        )
    grid.widths = np.concatenate(widths)
    grid.columns += parallel.each(lambda packer: packer.cells(monitor), packers)


def _rows(name: str, blocks: Iterator[bytes], separator: int) -> Iterator[_Piece]:
    """Each block's whole rows as the packers take them, in as many columns as the widest row so far."""
    rest, block = b"", next(blocks, None)
    rows = width = 0
    while block is not None:
        text, block = rest + block, next(blocks, None)
        if block is None and text and not text.endswith(b"\n"):
            text += b"\n"
        fields = split(text, separator, last=block is None)
        rest = text[fields.size :]
        if len(rest) > limits.MAX_ROW_BYTES:
            raise InputError(
                f"{name} has a row of more than {limits.MAX_ROW_BYTES / 1e6:.0f} MB, so it does not look like a table. "
                "Save it as CSV, with one record on each line."
            )
        if fields.size:
            rows, width = rows + len(fields.widths), max(width, int(fields.widths.max()))
            limits.check_shape(name, rows, width)
            yield _Piece(text + bytes(LONGEST), fields, list(_columns(fields, width)))


def _columns(fields: Fields, count: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Where each column's fields start, and their sizes. A row that is too short has empty ones."""
    sizes = fields.ends - fields.starts
    if (fields.widths == count).all():
        for column in range(count):
            yield fields.starts[column::count].copy(), sizes[column::count].copy()
        return
    firsts = np.cumsum(fields.widths) - fields.widths
    for column in range(count):
        places = np.minimum(firsts + column, len(sizes) - 1)
        yield fields.starts[places], np.where(fields.widths > column, sizes[places], 0)


def _chosen(separator: str | None) -> str:
    mark = _NAMED.get((separator or "").lower(), separator or "")
    if len(mark) > 1 or not mark.isascii() or mark in ('"', "\n", "\r"):
        raise InputError(f"“{separator}” cannot separate columns. Set separator to one character, such as ; or to tab.")
    return mark


def _find_separator(sample: bytes) -> str:
    """The mark that splits most rows evenly. The headings count most: they have no decimal commas to mislead."""
    sample = sample[: sample.rfind(b"\n") + 1] if len(sample) == 1 << 16 and b"\n" in sample else sample + b"\n"
    lines = [line.strip(b" ") for line in re.sub(rb'(?<![^,;\t| \n])"(?:[^"]++|"")*+"', b"x", sample).split(b"\n")]
    lines = [line for line in lines if line][:300]
    scores: dict[str, _Score] = {}
    for rarity, mark in enumerate(",|;\t"):
        counts = [line.count(mark.encode()) for line in lines]
        if common := Counter(count for count in counts if count).most_common(1):
            usual, even = common[0]
            heading = next(line for line, count in zip(lines, counts, strict=True) if count >= usual)
            widespread = sum(map(bool, counts)) >= 0.5 * len(lines)
            scores[mark] = _Score(widespread, not _LONE_NUMBER.search(heading), even, rarity)
    best = max(scores, key=scores.__getitem__, default=",")
    score = scores.get(best)
    if score and score.in_most_rows and (best.encode() in lines[0] or score.headings_are_words or best != ","):
        return best
    return " " if _is_spaced(lines) else best


def _is_spaced(lines: list[bytes]) -> bool:
    """Whether spaces split nearly all rows evenly, with numbers among the pieces. R leaves out the first heading."""
    if len(lines) < 2:
        return False
    [(width, even_rows)] = Counter(len(line.split()) for line in lines).most_common(1)
    if width < 2 or even_rows < max(2, 0.9 * len(lines) - 1):
        return False
    headings = len(lines[0].split())
    return headings > 1 and headings in (width, width - 1) and bool(_LONE_NUMBER.search(b" ".join(lines)))


def _refuse_other_content(name: str, head: bytes) -> None:
    if len(_CONTROLS.findall(head)) > 2 + len(head) / 100 or head.startswith((b"%PDF", b"{\\rtf")):
        raise InputError(f"{name} is not text, nor an Excel, SAS or R file. Export the table as CSV, and open that.")
    if re.match(rb'\s*(<(!doctype|html|table|\?xml|meta|head|style|div)|\[?\s*\{\s*")', head, re.IGNORECASE):
        raise InputError(
            f"{name} holds a web page, XML or JSON, whatever its name says. "
            "Open it in a spreadsheet, and save it as xlsx or CSV."
        )
