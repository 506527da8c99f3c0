"""The last look at a finished document, before any file is written."""

import json

from analysis.basics.wording import listed
from analysis.drawing import Chart, TableExhibit
from analysis.errors import InputError, Remedy
from analysis.exhibits.release.text import texts_in
from analysis.report.document import Block, Citation, Document, Heading, Listing


class LeakError(InputError):
    """The report holds a value that identifies a vessel."""


def require_no_identities(document: Document) -> None:
    """Searches all that a reader could see, figures' text included, whoever wrote it and however it got there."""
    if not document.identities:
        return
    front = [document.title, document.affiliation, document.number, document.date, document.notice]
    places, section = [("the title", front)], "the text"
    for block in document.blocks:
        if isinstance(block, Heading):
            section = f"the section “{block.text}”"
        if not isinstance(block, Citation):
            where = document.labels[block.key] if isinstance(block, TableExhibit | Chart) else section
            places.append((where, _searched(block)))
    found: dict[str, str] = {}
    for where, texts in places:
        for secret in document.identities.found_in("\n|\n".join(texts)):
            found.setdefault(secret.spelling, f"“{secret.spelling}” (column “{secret.column}”) in {where}")
    if found:
        allowed = json.dumps(sorted({*found, *document.identities.allowed}))
        raise LeakError(
            f"The report was not saved, because it would identify a vessel: {listed(found.values(), 5)}. "
            "Leave that exhibit out, or tick the column that it comes from as identifying. If these are only ordinary "
            "words here, list them under “Words that identify nobody”.",
            Remedy("They identify nobody", "set", ("report.allow", allowed)),
        )


def _searched(block: Block) -> list[str]:
    texts = texts_in(block)
    if isinstance(block, TableExhibit):  # an id may stand as a number where a row is named
        texts += [f"{row[0]:.15g}" for row in block.rows if row and isinstance(row[0], int | float)]
    if isinstance(block, Listing):  # a seed or a number of replicates may be some vessel's id by chance
        return [line for line in block.text.split("\n") if not line.startswith(("seed =", "replicates ="))]
    return texts
