"""The passages that the papers of all three kinds share."""

from collections.abc import Callable, Sequence

from analysis.basics.names import capital, tidy
from analysis.basics.wording import listed
from analysis.drawing import Chart, TableExhibit
from analysis.exhibits import catalog
from analysis.exhibits.anonymous import anonymous_recipe, file_name
from analysis.exhibits.comparison import comparison_entries
from analysis.exhibits.entry import Entry, table
from analysis.exhibits.release.groups import NO_DATA
from analysis.exhibits.release.text import stated, verbatim
from analysis.exhibits.release.view import View
from analysis.exhibits.step_words import step_in_words
from analysis.exhibits.withholding import unprotected_tables
from analysis.pipeline import IndexRun, Run
from analysis.recipe.text import dict_to_toml
from analysis.report.document import Listing
from analysis.report.outline import HERE, Detail, Outline, Piece, by_key
from analysis.report.warnings import report_warnings
from analysis.steps import Step
from analysis.suggest.runners_up import runner_up_entries
from analysis.system.versions import library_versions
from analysis.trips.trips import Trips

_OPENINGS = ("We", "We then", "Next, we")
_LONGEST_PARAGRAPH = 850  # characters


def abstract(out: Outline, figure: Entry, *sentences: str) -> None:
    """With the main figure under it, on the first page."""
    if out.wants("abstract"):
        out.heading("Abstract")
        simulated = "The data are simulated, and say nothing about any real stock."
        out.say(*sentences, simulated if out.run.recipe.report.simulated else "")
        out.show(figure)


def introduction(out: Outline, *purpose: str) -> None:
    out.heading("Introduction")
    out.own_text(out.run.recipe.report.background)
    out.say(*purpose)


def steps_in_prose(
    out: Outline,
    table_key: str,
    purpose: str,
    more: Callable[[int], Sequence[Piece]] = lambda place: (),
    instead: Callable[[int], str] = lambda place: "",
) -> None:
    """What each step of one purpose did, with the user's reason.

    Given a step's place, `more` adds its findings and figures, and `instead` may give a sentence to replace its own.
    """
    chain = out.run.chains[table_key]
    steps = chain.steps
    places = [place for place, step in enumerate(steps) if step.enabled and _purpose(step) == purpose]
    paragraph: list[Piece] = []
    for turn, place in enumerate(places):
        opening = _OPENINGS[turn % len(_OPENINGS)] if turn and purpose == "filter" else "We"
        if turn == len(places) - 1 and turn > 1 and purpose == "filter":
            opening = "Finally, we"
        reason = _reason(steps[place], out.view)
        if turn and _same_reason(steps[places[turn - 1]], steps[place]):
            opening, reason = "We likewise", ""
        sentence = instead(place) or f"{opening} {_what_it_did(steps[place], chain.before(place), out.view)}."
        pieces = [piece for piece in (sentence, reason, *more(place)) if piece]
        if paragraph and _length([*paragraph, *pieces]) > _LONGEST_PARAGRAPH:
            out.say(*paragraph)
            paragraph = []
        paragraph += pieces
    out.say(*paragraph)


def _length(pieces: Sequence[Piece]) -> int:
    return sum(len(piece) for piece in pieces if isinstance(piece, str))


def _purpose(step: Step) -> str:
    """“filter”, “column”, or “preparation” for a step that only readies the table, as a join does."""
    return "preparation" if step.purpose == "filter" and not step.selects else step.purpose


def _what_it_did(step: Step, trips: Trips, view: View) -> str:
    sentence = step_in_words(step, trips, view)
    if step.selects and sentence.startswith("Kept ") and not sentence.startswith("Kept all "):
        return f"kept only {sentence.removeprefix('Kept ')}"  # “we also kept” would read as adding trips
    return sentence[0].lower() + sentence[1:]


def _reason(step: Step, view: View) -> str:
    note = " ".join(step.note.split())
    if not note:
        return ""
    return view.own(capital(note) if note[-1] in ".?!" else f"{capital(note)}.")


def _same_reason(first: Step, second: Step) -> bool:
    """Whether two steps of one kind have notes that differ only in the columns that they name."""

    def bare(step: Step) -> str:
        note = step.note
        for column in step.uses:
            note = note.replace(tidy(column), "")
        return note

    return first.op == second.op and bool(second.note) and bare(first) == bare(second)


def has_steps(run: Run, table_key: str, purpose: str) -> bool:
    return any(step.enabled and _purpose(step) == purpose for step in run.chains[table_key].steps)


def comparison(out: Outline, others: Sequence[Run]) -> None:
    if others and out.wants("review"):
        exhibits = by_key(comparison_entries([out.run, *others]))
        titles = listed(f"“{out.view.own(other.recipe.title) or 'Untitled'}”" for other in others)
        out.say(
            f"The result is compared with that of {titles} in {HERE}.",
            exhibits["compared"],
            exhibits["compared-summary"],
            f"The choices in which the analyses differ are listed in {HERE}.",
            Detail(exhibits["compared-choices"]),
        )


def earlier_series(out: Outline, entry: Entry | None) -> list[Piece]:
    names = listed(f"“{out.view.own(earlier.label)}”" for earlier in out.run.recipe.earlier)
    return [f"{HERE} compares the result with {names}.", entry]


def caveats(out: Outline) -> None:
    texts = report_warnings(out.run, out.view)
    if len(texts) > 2:
        out.say("The following points bear on how far the result can be trusted.")
        out.bullets(texts)
    else:
        out.say(*texts)


def ending(out: Outline, others: Sequence[Run]) -> None:
    """Everything after the discussion."""
    _included(out, others)
    checksums = Detail(_checksums(out.run)) if out.run.recipe.files else None
    if out.wants("appendix"):
        program, *libraries = (f"{name} {version}" for name, version in library_versions().items())
        out.heading("Reproducibility")
        out.say(
            verbatim(f"The analysis was run in {program}, with {listed(libraries)}."),
            "The appendix gives its recipe, from which it can be repeated.",
            f"The data {'file is' if len(out.run.recipe.files) == 1 else 'files are'} identified in {HERE}.",
            checksums,
        )
    _confidentiality(out)
    if out.wants("literature"):
        out.literature()
    out.heading("Tables")
    out.add(*out.exhibits("back", TableExhibit))
    figures = out.exhibits("back", Chart)
    out.heading("Figures", new_page=len(figures) + len(out.exhibits("appendix", Chart)) > 1)
    out.add(*figures)
    if out.wants("appendix"):
        _appendix(out)


def _included(out: Outline, others: Sequence[Run]) -> None:
    """The exhibits that the user has put in, and that no passage cites."""
    keys = [key for key in out.run.recipe.report.include if key not in out.placed]
    if keys:
        entries = by_key(catalog.all_entries(out.run, others))
        if isinstance(out.run, IndexRun):
            entries |= by_key(runner_up_entries(out.run))
        out.say(f"Further results are given in {HERE}.", *(entries.get(key) for key in keys))


def _confidentiality(out: Outline) -> None:
    view, run = out.view, out.run
    if run.recipe.report.public or not run.recipe.report.confidential:
        return
    bare = unprotected_tables(run)
    tables = "the data" if bare == ["data"] else f"the {listed(bare)} data"
    left_out = any(each.exhibit is None and each.tally.withheld for each in out.placed.values())
    gaps = any(each.exhibit is not None and each.tally.withheld for each in out.placed.values())
    protected = [key for key, chain in run.chains.items() if chain.options.files and key not in bare]
    subject = f"A value from the {listed(protected)} data" if bare and protected else "A value"
    histograms = any(isinstance(each.exhibit, Chart) and "istogram" in each.exhibit.alt for each in out.placed.values())
    out.heading("Confidentiality")
    out.say(
        stated(f"{subject} is withheld if {view.rule.reason()}.") if view.withholds else "",
        "So is any value from which a withheld one could be found by subtraction." if view.withholds else "",
        "Tables mark withheld values with an asterisk, and figures leave them out." if gaps else "",
        "Tables and figures of which nothing could be shown are omitted." if left_out else "",
        "Nothing in this report had to be withheld." if view.withholds and not (gaps or left_out) else "",
        "In a histogram, extreme values from too few vessels are counted in the end bar."
        if view.withholds and histograms
        else "",
        "No vessel is named." if view.identities and not bare else "",
        f"Vessels were not identified in {tables}, so values from those data are unprotected: they have not been "
        "screened for confidentiality, and some may rest on a single vessel."
        if bare
        else "",
    )


def _checksums(run: Run) -> Entry:
    def build(view: View) -> TableExhibit:
        sources = {verbatim(file_name(name, view)): run.source(name) for name in run.recipe.files}
        rows = [[name, len(source.content), source.checksum] for name, source in sources.items()]
        columns = [("File", ""), ("Bytes", ",.0f"), ("SHA-256", "")]
        caption = "The data file and its checksum." if len(rows) == 1 else "The data files and their checksums."
        return table(caption, columns, rows, NO_DATA)

    return Entry("checksums", "Data files", build)


def _appendix(out: Outline) -> None:
    view = out.view
    out.heading("Appendix", appendix=True)
    out.add(*out.exhibits("appendix", Chart), *out.exhibits("appendix", TableExhibit))
    recipe = anonymous_recipe(out.run, view)
    whole = anonymous_recipe(out.run, View())
    out.heading("Recipe", 2)
    out.say(
        "Saved as a .toml file beside the data, this text repeats the analysis.",
        "Polygons that are too long to print must first be put back." if "(too long to print)" in str(recipe) else "",
        "Confidential names and values have been taken out of it, and must first be put back."
        if recipe != whole
        else "",
    )
    out.add(Listing(dict_to_toml(recipe).strip()))
