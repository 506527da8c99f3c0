"""One analysis, run for each of many species."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from analysis.drawing import Band, Chart, Mark, Panel, Rule, TableExhibit, table_from
from analysis.errors import InputError
from analysis.exhibits.entry import Entry, chart
from analysis.exhibits.panels import line
from analysis.exhibits.release.groups import NO_DATA
from analysis.exhibits.release.view import View
from analysis.exhibits.withholding import open_view, privacy_of
from analysis.index.series import Index
from analysis.pipeline import Cache, IndexRun
from analysis.pipeline.cache import key_of
from analysis.readers.table import folded
from analysis.recipe import IndexRecipe
from analysis.recipe.references import roles_followed
from analysis.suggest.decisions import steps_for_any_target
from analysis.suggest.draft import Draft
from analysis.suggest.rows import propose_for_catch
from analysis.trips.contents import empty_share
from analysis.trips.profile import Profiles, profiles

_PANELS_IN_A_FIGURE = 12


@dataclass(frozen=True, eq=False)
class Species:
    """What is kept of one species' run. The fit itself is let go, since a hundred would not fit in memory."""

    name: str
    index: Index | None = None
    panel: Panel | None = None
    released: Panel | None = None  # the same, without what a report would withhold
    warnings: tuple[str, ...] = ()
    failure: str = ""


def species_on_offer(columns: Profiles, recipe: IndexRecipe) -> dict[str, float]:
    """Each species' share of positive trips, the commonest first. Those that are ticked already are always there."""
    roles = recipe.columns
    named = set(map(folded, (*roles.species, *roles.targets, *recipe.targets)))
    shares = {
        name: 1 - empty_share(column) for name, column in columns.items() if column.species or folded(name) in named
    }
    absent = [name for name in recipe.targets if name not in shares]
    return dict(sorted(shares.items(), key=lambda pair: -pair[1])) | dict.fromkeys(absent, 0.0)


def for_target(run: IndexRun, name: str) -> IndexRun:
    """The same analysis of another species. Steps that named the old target name the new one.

    What Build my index decided about the old catch's blanks and codes is decided again for the new.
    """
    recipe, cache = run.recipe, Cache(run.cache)
    if [folded(target) for target in recipe.columns.targets] == [folded(name)]:
        return IndexRun(recipe.changed(targets=(), compare=()), run.sources, cache, run.monitor.quiet())
    general = recipe.changed(steps=steps_for_any_target(recipe))
    moved = general.changed(columns=recipe.columns.changed(catch=name))
    followed = roles_followed(general, moved, lambda _: profiles(run.chain.start(), run.monitor)).recipe
    assert isinstance(followed, IndexRecipe)
    changed = followed.changed(
        title=f"Index of {name}",
        report=recipe.report.changed(species="", discussion=""),
        targets=(),
        earlier=(),
        compare=(),
        suggestion=None,
    )
    draft = Draft(changed, run.sources, cache, run.monitor.quiet())
    if recipe.suggestion:
        propose_for_catch(draft)
    return draft.run()


def each_species(run: IndexRun, also: Callable[[str, IndexRun], object] | None = None) -> list[Species]:
    """One that fails does not stop the others. `also` is given each that succeeds, to write its files."""
    names, results = run.recipe.targets, []
    shared = run.key("fit"), run.recipe.changed(targets=())
    for place, name in enumerate(names):
        run.monitor.report(f"Species {place + 1} of {len(names)}: {name}", place / len(names))
        try:
            own = for_target(run, name)
            result = run.cached(key_of("species", name, *shared), partial(_result, name, own))
            if also:
                also(name, own)
        except InputError as error:
            result = Species(name, failure=str(error))
        results.append(result)
    return results


def _result(name: str, run: IndexRun) -> Species:
    warnings = tuple(notice.text for notice in run.notices())
    return Species(name, run.index(), _panel(run, open_view(run)), _panel(run, privacy_of(run)), warnings)


def species_entries(run: IndexRun) -> list[Entry]:
    """For the window. The tables withhold nothing, so they are for the analyst alone."""
    results = each_species(run)

    def figure(page: int, view: View) -> Chart | None:
        charts = species_charts(results, released=view.withholds)
        return charts[page] if page < len(charts) else None

    def unreleased(table: TableExhibit, view: View) -> TableExhibit:
        return replace(table, behind=(NO_DATA, *[view.single(run.chain.start())] * (len(table.columns) - 1)))

    figures = [Entry(c.key, c.title, partial(figure, page)) for page, c in enumerate(species_charts(results, False))]
    tables = [table for table in (summary_table(results), warnings_table(results)) if table.rows]
    return [*figures, *(Entry(table.key, table.title, partial(unreleased, table)) for table in tables)]


def _panel(run: IndexRun, view: View) -> Panel | None:
    def build(view: View) -> Chart:
        trips, index = run.modelled()[0], view.index(run.index())
        years = view.series(trips.periods, trips)
        band = Band(years.x, index.lower, index.upper, behind=years.basis)
        marks: list[Mark] = [line(years, index.index), band, Rule(y=1)]
        return chart("", "", [years.panel(marks, "Relative index")])

    made = Entry("species", "", build).make(view)
    title = view.names.heading(run.recipe.columns.target_name)
    return replace(made.panels[0], title=title) if isinstance(made, Chart) else None


def species_charts(results: Sequence[Species], released: bool) -> list[Chart]:
    """A panel for each species, a dozen to a figure."""
    panels = list(filter(None, (each.released if released else each.panel for each in results)))
    pages = [panels[start : start + _PANELS_IN_A_FIGURE] for start in range(0, len(panels), _PANELS_IN_A_FIGURE)]
    caption = "The standardized index of each species, with its limits. Each is scaled to a mean of 1."
    charts = []
    for number, page in enumerate(pages, 1):
        figure = chart(caption, "A small panel for each species, with its index and a band of limits.", page)
        key, title = ("indices", "Indices") if number == 1 else (f"indices-{number}", f"Indices, continued ({number})")
        charts.append(replace(figure, key=key, title=title))
    return charts


def summary_table(results: Sequence[Species]) -> TableExhibit:
    rows: list[list[object]] = []
    for each in results:
        index = each.index
        if index is None:
            rows.append([each.name, "Failed", None, None, None, None])
            continue
        trips, positives = np.nansum(index.trips), np.nansum(index.positives)
        cv = np.nanmean(index.cv) if np.isfinite(index.cv).any() else None
        rows.append([each.name, "Fitted", trips, positives / trips, cv, len(each.warnings)])
    columns = [
        ("Species", ""),
        ("Result", ""),
        ("Trips", ",.0f"),
        ("Positive", ".1%"),
        ("Mean CV", ".2f"),
        ("Warnings", ".0f"),
    ]
    return table_from("species", "Species side by side", "The same analysis for each species.", columns, rows)


def warnings_table(results: Sequence[Species]) -> TableExhibit:
    rows = [[each.name, "Failed", each.failure] for each in results if each.failure]
    rows += [[each.name, "Warning", text] for each in results for text in each.warnings]
    columns = [("Species", ""), ("Kind", ""), ("What was found", "")]
    return table_from("warnings", "Warnings", "Each species' failures and warnings.", columns, rows)


def indices_table(results: Sequence[Species]) -> TableExhibit:
    """All the indices, one under another, with the columns of index.csv."""
    tables = {each.name: each.index.columns() for each in results if each.index}
    headings = next(iter(tables.values()), {})
    rows = [[name, *row] for name, table in tables.items() for row in zip(*table.values(), strict=True)]
    return table_from("indices", "All the indices", "", [("species", ""), *((key, "") for key in headings)], rows)
