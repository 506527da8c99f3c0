"""Which of an analysis's warnings a report prints."""

from dataclasses import replace

from analysis.exhibits.catalog.index import all_checks
from analysis.exhibits.notices import released_warning
from analysis.exhibits.release.view import View
from analysis.models.checks import Check
from analysis.pipeline import DiscardsRun, IndexRun, Run
from analysis.readers.table import folded
from analysis.trips.variable import level_key

# The results say these in their own words.
_SAID_ELSEWHERE = (
    "No trips in ",
    "No positive trips in ",
    "No logbook trips in ",
    "Set aside ",
    "Only one ",
    "Every trip is positive",
    "The position is doubtful on ",
)


def failed_checks(run: IndexRun) -> list[Check]:
    return [check for check in all_checks(run) if check.outcome == "warning"]


def report_warnings(run: Run, view: View) -> list[str]:
    """Notes on reading the files are for the analyst, and quote single rows."""
    reading: set[str] = set()
    for chain in run.chains.values():
        if chain.options.files:
            start = chain.start()
            reading |= {notice.text for notice in (*start.notices, *start.notices_for(start.variables))}
    if isinstance(run, IndexRun):  # the results have their own words for these
        reading |= {check.text for check in failed_checks(run)}
    texts = dict.fromkeys(notice.text for stage in run.stages for notice in run.complete(stage))
    skipped = _SAID_ELSEWHERE if isinstance(run, IndexRun) else ("No logbook trips in ",)
    texts_to_print = [text for text in texts if text not in reading and not text.startswith(skipped)]
    unnamed, periods = _with_thin_levels(run, view).identities, _period_labels(run)
    return list(
        dict.fromkeys(filter(None, (released_warning(unnamed.scrub(t), periods, view) for t in texts_to_print)))
    )


def _period_labels(run: Run) -> set[str]:
    labels = {str(label) for label in run.columns()["year"]}
    if isinstance(run, DiscardsRun) and (observer := run.discards().observer):
        labels |= set(observer.year.labels)
    return labels


def _with_thin_levels(run: Run, view: View) -> View:
    """To say that a level caught nothing gives its catch away, so a level of few vessels goes unnamed."""
    if not (isinstance(run, IndexRun) and view.withholds):
        return view
    trips, aliases = run.modelled()[0], dict(view.identities.aliases)
    for name, factor in run.sample().factors.items():
        thin = factor.named(view.summaries(trips, factor).hidden)
        if thin and not view.identifies(name):
            levels = {level_key(label): label for label in trips.variable(name).factor.labels}
            aliases[folded(name)] = {key: label for key, label in levels.items() if label not in thin}
    return replace(view, identities=replace(view.identities, aliases=aliases))
