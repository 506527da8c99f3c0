"""From a finished analysis to its report."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from analysis.exhibits.privacy import OPEN, STAMP
from analysis.exhibits.withholding import has_vessels
from analysis.pipeline import Run
from analysis.report.discards_paper import write_discards
from analysis.report.document import Document
from analysis.report.historical_paper import write_historical
from analysis.report.index_paper import write_index
from analysis.report.outline import Outline, shared_privacy

_PAPERS: dict[str, tuple[str, Callable[[Outline, Any, Sequence[Run]], None]]] = {
    "index": ("Standardized index of abundance", write_index),
    "discards": ("Commercial discards", write_discards),
    "historical": ("Historical recreational landings", write_historical),
}

_SHARED = {"abstract": "Abstract", "data": "Data and exclusions", "exploration": "Exploratory figures"}
_ENDING = {"literature": "Literature cited", "appendix": "Appendix"}
# Those that can be switched off, for each kind.
SECTIONS = {
    "index": _SHARED
    | {
        "model": "Model",
        "selection": "Choice of terms",
        "diagnostics": "Fit checks and residuals",
        "review": "Influence and sensitivity",
    }
    | _ENDING,
    "discards": _SHARED
    | {
        "selection": "The measure of effort",
        "model": "Method",
        "diagnostics": "Rates by year",
        "review": "Other analyses",
    }
    | _ENDING,
    "historical": _SHARED | {"model": "Method", "review": "Reference years and other analyses"} | _ENDING,
}


def compose(run: Run, others: Sequence[Run] = ()) -> Document:
    """`others` are the analyses that it is compared with."""
    run.notices()
    options, (untitled, write) = run.recipe.report, _PAPERS[run.recipe.kind]
    privacy = shared_privacy([run, *others]) if options.confidential else OPEN
    out = Outline(run, privacy)
    write(out, run, others)
    today = date.today()
    return Document(
        privacy.scrub_free(run.recipe.title) or untitled,
        out.blocks,
        options.authors,
        options.affiliation,
        options.number,
        options.date or f"{today.day} {today:%B %Y}",
        notice="The data in this report are simulated." * options.simulated,
        stamp=STAMP * (not options.confidential and any(map(has_vessels, (run, *others)))),
    )
