"""From a finished analysis to its report."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from analysis.basics.wording import counted, listed
from analysis.errors import Notice, Remedy
from analysis.exhibits.privacy import STAMP
from analysis.exhibits.release.gate import Tally
from analysis.exhibits.release.text import unmarked
from analysis.exhibits.release.view import View
from analysis.exhibits.withholding import has_vessels, report_view, unprotected_tables
from analysis.pipeline import DiscardsRun, HistoricalRun, IndexRun, Run
from analysis.report.discards_paper import write_discards
from analysis.report.document import Document, Withholding
from analysis.report.historical_paper import write_historical
from analysis.report.index_paper import write_index
from analysis.report.literature import LITERATURE
from analysis.report.outline import Outline

_SHARED = {"abstract": "Abstract", "data": "Data and exclusions", "exploration": "Exploratory figures"}
_ENDING = {"literature": "Literature cited", "appendix": "Appendix"}
# Those that can be switched off, for each kind.
SECTIONS = {
    "index": {
        **_SHARED,
        "model": "Model",
        "selection": "Choice of terms",
        "diagnostics": "Fit checks and residuals",
        "review": "Influence and sensitivity",
        **_ENDING,
    },
    "discards": {
        **_SHARED,
        "selection": "The measure of effort",
        "model": "Method",
        "diagnostics": "Rates by year",
        "review": "Other analyses",
        **_ENDING,
    },
    "historical": {**_SHARED, "model": "Method", "review": "Reference years and other analyses", **_ENDING},
}
_UNNAMED = "the target species"
_PUBLIC = Remedy("These data are public", "set", ("report.public", "true"))
# Our own capitalized words, which some vessel may have as its name.
_OUR_NAMES = (
    "Stephens-MacCall",
    "Mohn's rho",
    "Goodman's estimator",
    "Pearson residuals",
    "Pearson residual",
    "Pearson and",
    "Pearson χ²",
)


def compose(run: Run, others: Sequence[Run] = ()) -> Document:
    """`others` are the analyses that it is compared with."""
    run.notices()
    options, view = run.recipe.report, report_view(run, others)
    out = Outline(run, view)
    if isinstance(run, IndexRun):
        write_index(out, run, others)
        untitled = f"A standardized index of abundance for {view.target(run.modelled()[0])}"
    elif isinstance(run, DiscardsRun):
        write_discards(out, run, others)
        untitled = f"Commercial discards of {view.species}" if view.species else "Commercial discards"
    else:
        assert isinstance(run, HistoricalRun)
        write_historical(out, run, others)
        untitled = "Historical recreational landings" + (f" of {view.species}" if view.species else "")
    today = date.today()
    marked = not options.confidential and any(map(has_vessels, (run, *others)))
    cited = [form for short, _ in LITERATURE.values() for form in (short, f"{short[:-4]}({short[-4:]})")]
    document = Document(
        view.identities.scrub_free(run.recipe.title) or unmarked(untitled.removesuffix(f" for {_UNNAMED}")),
        out.blocks,
        options.authors,
        options.affiliation,
        options.number,
        options.date or f"{today.day} {today:%B %Y}",
        notice="The data in this report are simulated." if options.simulated else "",
        stamp=STAMP if marked else "",
        template=options.template,
        identities=view.identities.excepting([*cited, *_OUR_NAMES]),
    )
    return replace(document, withheld=_withheld(out, document), warnings=_warnings(out), unvouched=view.unvouched)


def _withheld(out: Outline, document: Document) -> list[Withholding]:
    view, found = out.view, []
    if view.years:
        found.append(
            Withholding(
                f"The result for {listed((label for label in _labels(out.run) if label in view.years), 60)}",
                f"Those values {_failing(view)}",
            )
        )
    if view.identities:
        columns = listed(view.names.of(column) for column in view.identities.aliases)
        found.append(Withholding(f"The values of {columns}", "They identify vessels, and are replaced by letters"))
    for key, each in out.placed.items():
        title = view.worded(each.entry.title)
        if each.exhibit is None and each.tally.withheld:
            found.append(Withholding(f"{title}: all of it", _why(each.tally, out)))
        elif each.tally.withheld:
            share = f"{each.tally.withheld:,} of {counted(each.tally.withheld + each.tally.shown, 'value')}"
            found.append(Withholding(f"{document.labels[key]}, {title}: {share}", _why(each.tally, out)))
    return found


def _labels(run: Run) -> list[str]:
    return [str(label) for label in run.columns()["year"]]


def _why(tally: Tally, out: Outline) -> str:
    failing, secondary = _failing(out.view), "would give such values away by subtraction"
    if tally.failing and tally.secondary:
        return f"Of these, {tally.failing:,} {failing}, and {tally.secondary:,} {secondary}"
    return f"They {failing}" if tally.failing else "They would give withheld values away by subtraction"


def _failing(view: View) -> str:
    few = f"rest on fewer than {view.rule.least} vessels"
    return few if view.rule.dominance is None else f"{few} or too much on one"


def _warnings(out: Outline) -> list[Notice]:
    run, view, found = out.run, out.view, []
    if run.recipe.report.confidential:
        for key in unprotected_tables(run):
            table = "The data have" if key == "data" else f"The {key} table has"
            text = (
                f"{table} no vessel column, so the report cannot withhold values that rest on few vessels, and says "
                "that they are unprotected. Choose the vessel column, or say that the data are public."
            )
            found.append(Notice(text, (_PUBLIC,)))
    if isinstance(run, IndexRun) and view.target(run.modelled()[0]) == _UNNAMED:
        text = f"The report calls the species “{_UNNAMED}”. Give its name under Data, Names and units."
        found.append(Notice(text, (Remedy("Go to Data", "go", ("data",)),)))
    labels = _labels(run)
    hidden = sum(label in view.years for label in labels)
    if 2 * hidden > len(labels):
        text = (
            f"Most of the result is withheld from the report: {hidden:,} of its {counted(len(labels), 'value')} "
            f"{_failing(view)}. If these are a survey's data, say that they are public."
        )
        found.append(Notice(text, (_PUBLIC,)))
    return found
