"""The working paper of an index. Every sentence is made from what was run, and from what may be released."""

from collections.abc import Callable, Sequence

from analysis.basics.wording import listed
from analysis.exhibits import catalog
from analysis.pipeline import IndexRun, Run
from analysis.report import (
    choices_section,
    data_section,
    findings,
    map_section,
    model_section,
    results_section,
    shared_sections,
    space_section,
)
from analysis.report.outline import Outline, by_key

Passage = Callable[[Outline, IndexRun], None]

# Each section's passages, in order. To add one, write its function and list it here.
DATA: tuple[Passage, ...] = (
    data_section.source,
    data_section.exclusions,
    data_section.variables,
    map_section.where_fished,
)
METHODS: tuple[Passage, ...] = (
    model_section.model,
    model_section.choice_of_terms,
    choices_section.proposal,
    space_section.fields,
    model_section.index_and_limits,
    space_section.index_and_limits,
    model_section.assessment_cvs,
    model_section.checks,
)
RESULTS: tuple[Passage, ...] = (
    results_section.the_index,
    space_section.results,
    results_section.the_model,
    results_section.the_fit,
    map_section.residuals_in_space,
    results_section.influence,
    results_section.sensitivities,
    choices_section.nearest_models,
)
DISCUSSION: tuple[Passage, ...] = (results_section.guards, results_section.limits)


def write_index(out: Outline, run: IndexRun, others: Sequence[Run]) -> None:
    exhibits = by_key(catalog.index_entries(run))
    shared_sections.abstract(out, exhibits["index"], *_abstract(out, run))
    _introduction(out, run)
    if out.wants("data"):
        _section(out, run, "Data", DATA)
    _section(out, run, "Methods", METHODS)
    _section(out, run, "Results", RESULTS)
    if others and out.wants("review"):
        out.heading("Other analyses", 2)
        shared_sections.comparison(out, others)
    out.heading("Discussion")
    out.own_text(run.recipe.report.discussion)
    for passage in DISCUSSION:
        passage(out, run)
    shared_sections.caveats(out)
    shared_sections.ending(out, others)


def _section(out: Outline, run: IndexRun, title: str, passages: Sequence[Passage]) -> None:
    out.heading(title)
    for passage in passages:
        passage(out, run)


def _abstract(out: Outline, run: IndexRun) -> list[str]:
    view, fit, trips = out.view, run.fit(), run.modelled()[0]
    index, shown = view.index(run.index()), view.shown(trips)
    share = "all" if shown.positive.all() else f"{min(shown.positive.mean(), 0.999):.1%}"
    source = view.about(view.total(shown), f" from {len(shown):,} trips, {share} of which caught it")
    if source and shown is not trips:
        source += f" (counting only the {trips.periods.plural} that can be shown)"
    columns = [name for name in fit.sample.columns(fit.model.terms) if name != fit.sample.year_name]
    model = findings.with_article(f"{model_section.family_name(fit)} model") + (
        " with spatial fields" if run.recipe.space else ""
    )
    allowed = f", allowing for {listed(map(view.name, columns), 30)}" if columns else ""
    return [
        findings.no_catch(index, view.target(trips)),
        f"We estimated an index of the relative abundance of {view.target(trips)} for {findings.span(index.periods)}"
        f"{source}.",
        f"Catch rates were standardized with {model}{allowed}.",
        findings.extremes(index),
        findings.trend(index),
        findings.precision(index),
        findings.withheld(index),
        results_section.guard_summary(out, run),
    ]


def _introduction(out: Outline, run: IndexRun) -> None:
    trips = run.modelled()[0]
    shared_sections.introduction(
        out,
        "Catch rates reflect where, when and how fishing took place as well as the abundance of the stock. "
        "Standardization estimates those other effects and removes them, so that what is left can serve a stock "
        f"assessment as an index of relative abundance{out.cite('maunder')}.",
        f"This paper gives such an index for {out.view.target(trips)}, with the choices behind it and the checks made "
        "of it.",
    )
