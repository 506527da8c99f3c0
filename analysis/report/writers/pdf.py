"""The report as tagged PDF/UA-1, set by typst. The text reaches the template as JSON, so none of it is ever markup."""

import base64
import functools
import json
import unicodedata
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import resources
from analysis.drawing import Chart, TableExhibit, cell_text
from analysis.report.document import Block, Bullets, Citation, Document, Equation, Heading, Listing, Paragraph, Ref
from analysis.report.writers.layout import LONG_WORD, figure_size, fit
from analysis.report.writers.looks import LOOKS, right_aligned
from analysis.report.writers.tidy import anchors, one_line, title_page
from analysis.system.progress import Monitor

if TYPE_CHECKING:
    import typst


def build(document: Document, pictures: Mapping[str, bytes], monitor: Monitor) -> bytes:
    blocks = []
    for block in document.blocks:
        monitor.check()
        blocks.append(_block(block, document, pictures))
    language, _, region = document.language.partition("-")
    report = {
        "title": document.title,
        "author": one_line(document.authors),
        "front": title_page(document),
        "stamp": document.stamp,
        "language": language,
        "region": region if len(region) == 2 else None,
        "looks": {flag or "plain": asdict(look) for flag, look in LOOKS.items()},
        "long-word": LONG_WORD,
        "blocks": blocks,
    }
    images = {anchors(document)[key]: _as_svg(png) for key, png in pictures.items()}
    # typst lets go of the GIL but cannot be interrupted. On Cancel it is left to finish, and its result is dropped.
    pool = ThreadPoolExecutor(1, "typst")
    job = pool.submit(_typeset, images, json.dumps(report, ensure_ascii=False))
    try:
        while not wait([job], timeout=0.05).done:
            monitor.check()
    finally:
        pool.shutdown(wait=job.done())
    return job.result()


def _as_svg(png: bytes) -> str:
    """Inputs to typst are strings. Passing a picture as one keeps confidential figures out of temporary folders."""
    width, height = figure_size(png)
    size = f'width="{width:.2f}" height="{height:.2f}"'
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{source}"/></svg>'


def _typeset(images: dict[str, str], report: str) -> bytes:
    import typst

    template = resources.path("report", "report.typ")

    def attempt(text: str) -> bytes:
        made = typst.compile(  # type: ignore[call-overload]  # its stubs allow no path beside bytes
            template.read_bytes(),
            root=str(template.parent),
            sys_inputs={**images, "report": text},
            font_paths=_fonts(),
            ignore_system_fonts=True,
            pdf_standards="ua-1",
        )
        return bytes(made)

    try:
        return attempt(report)
    except typst.TypstError:
        # PDF/UA refuses a character that no font can draw, and only a recent matplotlib has a font for them all.
        return attempt("".join(c if _surely_drawn(c) else f"[U+{ord(c):04X}]" for c in report))


def _surely_drawn(character: str) -> bool:
    """Latin, Greek, Cyrillic, punctuation, subscripts, arrows and mathematical signs."""
    code = ord(character)
    ranges = ((0, 0x34F), (0x384, 0x45F), (0x1E00, 0x1EF9), (0x2010, 0x2027), (0x2070, 0x209C), (0x2190, 0x22FF))
    return unicodedata.category(character) != "Cn" and any(low <= code <= high for low, high in ranges)


@functools.cache
def _fonts() -> "typst.Fonts":
    """Only fonts that ship with the program: pages are the same on every machine, and no font folder is scanned."""
    import matplotlib
    import typst

    return typst.Fonts(False, True, [str(Path(matplotlib.get_data_path(), "fonts", "ttf"))])


def _block(block: Block, document: Document, pictures: Mapping[str, bytes]) -> dict[str, object]:
    match block:
        case Heading():
            return {"kind": "heading", "text": block.text, "level": block.level, "new-page": block.new_page}
        case Paragraph():
            return {"kind": "paragraph", "spans": _spans(block, document)}
        case Bullets():
            return {"kind": "list", "numbered": block.numbered, "items": [_spans(i, document) for i in block.items]}
        case Equation():
            return {"kind": "equation", "text": "\n".join(block.lines)}
        case Listing():
            return {"kind": "listing", "text": block.text}
        case Citation():
            return {"kind": "citation", "text": block.text}
        case TableExhibit():
            return {"kind": "table", **_named(block, document), "note": block.note, "parts": _parts(block)}
        case Chart():
            width, _ = figure_size(pictures[block.key])
            return {"kind": "figure", **_named(block, document), "alt": block.alt, "width": width}


def _named(exhibit: TableExhibit | Chart, document: Document) -> dict[str, str]:
    return {"label": document.labels[exhibit.key], "anchor": anchors(document)[exhibit.key], "caption": exhibit.caption}


def _spans(paragraph: Paragraph, document: Document) -> list[object]:
    return [
        {"label": document.text_of(span), "anchor": anchors(document)[span.key]} if isinstance(span, Ref) else span
        for span in paragraph.spans
    ]


def _parts(table: TableExhibit) -> list[dict[str, object]]:
    right = right_aligned(table)
    return [
        {
            **asdict(part),
            "right": [right[c] for c in part.columns],
            "cells": [
                (cell_text(row[c], table.columns[c]), table.flags.get((r, c), "plain"))
                for r, row in enumerate(table.rows)
                for c in part.columns
            ],
        }
        for part in fit(table)
    ]
