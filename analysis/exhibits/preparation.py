"""Figures for the steps that prepare a table: joins, filled blanks, formulas, years fished and targeting clusters."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from analysis.basics.grouping import Factor, ratio
from analysis.basics.names import capital
from analysis.basics.wording import counted, listed
from analysis.drawing import Bars, Chart, Line, Mark, Panel, Rule, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.entry import Entry, chart, table
from analysis.exhibits.panels import bars, histogram, line
from analysis.exhibits.release.groups import Groups
from analysis.exhibits.release.text import stated, verbatim
from analysis.exhibits.release.view import View
from analysis.steps import Step, clustering
from analysis.steps.base import Outcome
from analysis.steps.blanks import FillBlanks
from analysis.steps.expression.preview import cell_texts
from analysis.steps.formulas import KeepWhere
from analysis.steps.lookup import Matched
from analysis.steps.targeting import Clusters
from analysis.steps.vessels import MinVesselYears
from analysis.system.progress import UNWATCHED
from analysis.trips.trips import Trips

_FIRST_ROWS = 12
_MOST_COLUMNS = 8
_MOST_BARS = 24
_MOST_WITHHELD = 0.5  # of the trips: a figure that lacks more would mislead
_MOST_SPECIES = 10
_MOST_TRIED = 8  # clusters


def preparation_entries(step: Step, before: Trips, outcome: Outcome) -> list[Entry]:
    """Those that are special to a kind of step, the most telling first."""
    after, detail = outcome.trips, outcome.detail
    dated = before.has(before.roles.year)
    found = []
    if isinstance(detail, Clusters):
        found.append(Entry("composition", "What each cluster catches", partial(_composition, before, detail)))
        if dated:
            found.append(Entry("clusters", "Clusters by year", partial(_clusters_by_year, before, detail)))
        found.append(Entry("elbow", "How many clusters", partial(_elbow, before, detail)))
    elif isinstance(detail, Matched) and dated:
        found.append(Entry("matched", "Matched, by year", partial(_matched, before, detail.found)))
    elif isinstance(step, FillBlanks) and dated:
        found.append(
            Entry("filled", "Blanks filled, by year", partial(_filled, after, step.columns, np.asarray(detail)))
        )
        if (
            any(before.find(name) in map(before.find, before.roles.targets) for name in step.columns)
            and before.has_catch
        ):
            found.append(Entry("effect", "Effect on the catch rate", partial(_effect_of_filling, before, after)))
    elif isinstance(step, KeepWhere) and any(_can_be_drawn(before, name) for name in step.uses):
        kept = np.isin(before.rows, after.rows)
        found.append(Entry("condition", "Kept and removed", partial(_condition, before, step.uses, kept)))
    elif isinstance(step, MinVesselYears):
        found.append(Entry("fished", "Vessels by years fished", partial(_years_fished, before, step)))
    return found


def first_rows_entries(step: Step, before: Trips, outcome: Outcome) -> list[Entry]:
    """For the window alone: what a step made of the first rows, beside the columns that it used."""
    made = outcome.detail.added if isinstance(outcome.detail, Matched) else step.adds
    if not made or isinstance(outcome.detail, Clusters):
        return []
    return [Entry("first", "First results", partial(_first_rows, before, outcome.trips, step.uses, made))]


def _first_rows(before: Trips, after: Trips, used: tuple[str, ...], made: tuple[str, ...], view: View) -> TableExhibit:
    head = np.arange(min(len(after), _FIRST_ROWS))
    shown = [(before, name) for name in used[: _MOST_COLUMNS // 2]] + [(after, name) for name in made]
    shown = shown[:_MOST_COLUMNS]
    cells = [cell_texts(trips.variable(name).values.iloc[trips.rows[head]]) for trips, name in shown]
    columns = [(view.heading(name), "") for _, name in shown]
    rows = [[verbatim(text) for text in row] for row in zip(*cells, strict=True)]
    return table("The first trips, with what the step added.", columns, rows, view.single(after.keep(head)), labels=0)


def _two_kinds(trips: Trips, column: str, marked: np.ndarray, labels: tuple[str, str], view: View) -> list[Panel]:
    """Trips by the levels of a column: those that are `marked`, under the rest. No panel if most are withheld."""
    levels = view.by(trips, column, catches=False)
    lower, upper = (view.within(levels, rows, catches=False) for rows in (marked, ~marked))
    if max(lower.share_withheld, upper.share_withheld) > _MOST_WITHHELD:
        return []
    above = replace(bars(upper, upper.count(), labels[1], 1), base=np.nan_to_num(lower.count()))
    return [levels.panel([bars(lower, lower.count(), labels[0]), above], "Trips")]


def _can_be_drawn(trips: Trips, column: str) -> bool:
    variable = trips.variable(column)
    return variable.kind == "number" or (variable.kind == "text" and len(variable.factor) <= _MOST_BARS)


def _condition(trips: Trips, columns: tuple[str, ...], kept: np.ndarray, view: View) -> Chart | None:
    """A panel for each of the first columns of a condition."""
    hidden = [name for name in columns if view.withholds and view.identifies(name)]
    shown = [name for name in columns if _can_be_drawn(trips, name) and name not in hidden][:4]
    panels: list[Panel] = []
    for name in shown:
        if trips.variable(name).kind == "text":
            panels += _two_kinds(trips, name, kept, ("Kept", "Removed"), view)
        else:
            panels.append(histogram(trips, trips.numbers(name), view.heading(name), view, "", ~kept))
    caption = "Trips that the condition kept and removed, by the values that it tests."
    return chart(caption, "Stacked bars of the kept and the removed trips.", panels) if panels else None


def _matched(trips: Trips, found: np.ndarray, view: View) -> Chart | None:
    panels = _two_kinds(trips, trips.roles.year, found, ("Matched", "Not in the table"), view)
    caption = f"Trips that did and did not match a row of the lookup table, by {trips.periods.word}."
    return chart(caption, "Stacked bars of matched and unmatched trips over time.", panels) if panels else None


def _filled(trips: Trips, columns: Sequence[str], filled: np.ndarray, view: View) -> Chart | None:
    years = view.within(view.by(trips, trips.roles.year, catches=False), filled, catches=False)
    panels = [years.panel([bars(years, years.count())], "Trips")] if years.share_withheld <= _MOST_WITHHELD else []
    caption = (
        f"Trips with a blank in {listed(map(view.name, columns), word='or')} that was filled, by {trips.periods.word}."
    )
    return chart(caption, "Bars of the trips that had a blank, over time.", panels) if panels else None


def _effect_of_filling(before: Trips, after: Trips, view: View) -> Chart | None:
    every = view.periods(after)
    without = view.within(every, ~np.isnan(before.catch))
    if without.share_withheld > _MOST_WITHHELD:
        return None
    # A later step may be the one to make the effort.
    rate = ratio(after.catch, after.effort) if after.has(after.roles.effort) else after.catch
    marks = [line(every, every.mean(rate), "Blanks filled"), line(without, without.mean(rate), "Blanks left out", 1)]
    panel = every.panel(marks, "Mean CPUE" if after.has(after.roles.effort) else "Mean catch")
    caption = "The mean catch rate with the blank catches filled, and with those trips left out."
    return chart(caption, "Two lines over time.", [panel])


def _years_fished(trips: Trips, step: MinVesselYears, view: View) -> Chart:
    fished, active = step.years_fished(trips), trips.vessel.totals() > 0
    x = np.arange(fished.max() + 1)
    by_years = Factor(trips.vessel.per_row(fished, -1), tuple(map(str, x)))
    groups = view.summaries(trips, by_years, catches=False)
    vessels, kept = groups.gaps(np.bincount(fished[active], minlength=len(x))), x >= step.years
    marks: list[Mark] = [
        Bars(x, np.where(kept, vessels, np.nan), "Kept", behind=groups.basis),
        Bars(x, np.where(kept, np.nan, vessels), "Removed", GREY, behind=groups.basis),
    ]
    enough = counted(step.trips, "positive trip" if step.among == "positive" else "trip")
    panel = Panel(marks, f"Years with at least {enough}", "Vessels", whole_x=True, from_zero=True)
    alt = "Bars of the number of vessels by how many years they fished, the kept ones marked."
    return chart("Vessels by the number of years in which they fished.", alt, [panel])


def _cluster_groups(trips: Trips, found: Clusters, view: View) -> Groups:
    return view.groups(trips, Factor(found.of_trip.codes, tuple(map(verbatim, found.of_trip.labels))), "Cluster")


def _composition(trips: Trips, found: Clusters, view: View) -> Chart:
    """A panel for each cluster, with a bar for each of the main species."""
    groups = _cluster_groups(trips, found, view)
    shares = ratio(found.catches, found.catches.sum(axis=1, keepdims=True))
    # The target, and the species that matter most to some cluster.
    prominence = np.nan_to_num(shares[~groups.hidden]).max(axis=0, initial=0)
    main = np.sort(np.argsort(-prominence[1:], kind="stable")[: _MOST_SPECIES - 1] + 1)
    names = [capital(view.target(trips).removeprefix("the ")), *(capital(view.name(found.species[i])) for i in main)]
    shown = shares[:, [0, *main]]
    if shown.shape[1] < shares.shape[1]:
        names.append("Others")
        shown = np.column_stack([shown, np.maximum(1 - shown.sum(axis=1), 0)])
    places, panels = np.arange(len(names)), []
    for cluster in np.flatnonzero(~groups.hidden):
        basis = groups.basis.at(np.full(len(names), cluster))
        is_target = np.arange(len(names)) == 0
        marks: list[Mark] = [
            Bars(places, np.where(is_target, shown[cluster], np.nan), "Target", 1, horizontal=True, behind=basis),
            Bars(places, np.where(is_target, np.nan, shown[cluster]), "Other species", horizontal=True, behind=basis),
        ]
        title = f"{cluster + 1}: {groups.count()[cluster]:,.0f} trips"
        if found.kept:
            title += ", kept" if cluster + 1 in found.kept else ", removed"
        panels.append(Panel(marks, "Share of the catch", "", stated(title), y_levels=names, x_limits=(0, 1)))
    caption = "What each cluster of trips caught. They are numbered in falling order of their catch rate of the target."
    lines = -(-len(panels) // 2)
    alt = "A panel for each cluster, with bars of the species' shares of its catch."
    return chart(caption, alt, panels, min(len(panels), 2) or 1, min(8.0, lines * (1.0 + 0.14 * len(names)) + 0.4))


def _clusters_by_year(trips: Trips, found: Clusters, view: View) -> Chart:
    years, marks = view.periods(trips, catches=False), []
    for place, label in enumerate(found.of_trip.labels):
        own = view.within(years, found.of_trip.codes == place, catches=False)
        share = line(own, ratio(own.count(), years.count()), verbatim(label), place)
        marks.append(replace(share, behind=own.basis.also(years.basis)))
    caption = f"The share of trips in each cluster, by {trips.periods.word}. Each is named after its main species."
    return chart(caption, "A line for each cluster over time.", [years.panel(marks, "Share of trips")])


def _elbow(trips: Trips, found: Clusters, view: View) -> Chart:
    chosen, basis = found.asked, view.whole(trips)
    explained = clustering.explained(found.compositions, max(_MOST_TRIED, chosen), UNWATCHED)
    marks: list[Mark] = [Line(np.arange(len(explained)) + 1, explained, behind=basis), Rule(x=chosen, label="Chosen")]
    panel = Panel(marks, "Number of clusters", "Share of the variation explained", whole_x=True, from_zero=True)
    caption = (
        "The share of the variation in catch composition that k-means clusters explain, by their number. "
        "Beyond the bend, more clusters add little."
    )
    return chart(caption, "A rising line that flattens as clusters are added.", [panel])
