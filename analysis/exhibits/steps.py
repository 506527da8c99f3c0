"""What each step did. A step that is not known here gets the plot of trips kept and removed by year."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.drawing import Chart, Exhibit, Panel, Rule, TableExhibit
from analysis.drawing.charts import GREY
from analysis.errors import InputError
from analysis.exhibits import exploration, trip_selection
from analysis.exhibits.entry import Entry, chart, joined, table
from analysis.exhibits.model import without_idle_columns
from analysis.exhibits.panels import BOXES, bars, facets, has_bars, histogram, with_one_x_axis
from analysis.exhibits.preparation import first_rows_entries, preparation_entries
from analysis.exhibits.release.groups import Basis, Groups
from analysis.exhibits.release.text import sentences
from analysis.exhibits.release.view import View
from analysis.exhibits.step_maps import step_map_entries
from analysis.exhibits.step_words import step_in_words
from analysis.pipeline.base import Chain, positives
from analysis.steps import Step, levels, outliers, values, vessels
from analysis.steps.bag_limit import AtLimit
from analysis.steps.base import Outcome
from analysis.steps.sets import SumSets
from analysis.steps.stephens_maccall import Association
from analysis.trips.trips import Trips

_VESSEL_STEPS = (vessels.CoreVessels, vessels.MinVesselTrips, vessels.MinVesselYears, vessels.VesselPositiveShare)
_MOST_BARS = 24
_CAUGHT = {"observer trips": "With discards", "logbook trips": "With landings"}


def kept_rows(before: Trips, after: Trips) -> np.ndarray:
    kept = np.zeros(before.length, bool)
    kept[after.rows] = True
    return kept[before.rows]


def step_entries(chain: Chain, place: int, by: str | None) -> list[Entry]:
    """The most telling first. `by` splits some figures into panels."""
    step, before, outcome = chain.steps[place], chain.before(place), chain.outcome(place)
    kept = kept_rows(before, outcome.trips)
    found = []
    if step.enabled and step.purpose == "column":
        found = _column_entries(step, outcome, by)
    elif step.enabled:
        found = _filter_entries(step, before, outcome, kept, by)
    if step.enabled:
        found = [*preparation_entries(step, before, outcome), *found, *first_rows_entries(step, before, outcome)]
    if step.selects and before.has(before.roles.year):
        found.append(Entry("years", "Kept and removed, by year", partial(_kept_by, before, before.roles.year, kept)))
    found = [*step_map_entries(chain, place), *found]
    table_key = next((key for key, each in chain.run.chains.items() if each is chain), "data")
    prefix = f"step{place + 1}" if table_key == "data" else f"{table_key}.step{place + 1}"
    return [replace(entry, key=f"{prefix}-{entry.key}") for entry in found]


def _filter_entries(step: Step, before: Trips, outcome: Outcome, kept: np.ndarray, by: str | None) -> list[Entry]:
    explorable = before.has_catch and before.has(before.roles.year)
    if isinstance(outcome.detail, Association):
        return trip_selection.association_entries(before, kept, outcome.detail)
    if isinstance(outcome.detail, AtLimit):
        return [Entry("limits", "Trips at a limit", partial(trip_selection.bag_limits, before, outcome.detail))]
    if isinstance(step, _VESSEL_STEPS) and explorable:
        return trip_selection.vessel_entries(before, kept, isinstance(step, vessels.CoreVessels))
    if isinstance(step, outliers.TrimUpper):
        split = step.by[0] if len(step.by) == 1 else by
        return [Entry("outliers", "Outliers", partial(_values_kept, before, step.column, kept, split, True))]
    if not isinstance(step, values.KeepValues | values.DropValues | values.KeepRange):
        return []
    column, variable = step.column, before.variable(step.column)
    if before.find(column) == before.find(before.roles.year):
        rates = Entry("rates", "Catch rate by year", partial(_rates_with_limits, before, column, step))
        return [rates] if explorable else []
    if isinstance(step, values.KeepRange) and variable.kind == "date":
        return []
    if isinstance(step, values.KeepRange) and len(variable.factor) > _MOST_BARS:
        return [Entry("range", "Kept and removed", partial(_values_kept, before, column, kept, by, False))]
    found = [Entry("levels", "Kept and removed", partial(_kept_by, before, column, kept))]
    if explorable:
        for key, title, build in (
            ("positives", "Positive trips by level", exploration.positives_by),
            ("means", "Yearly means by level", exploration.yearly_means_by),
        ):
            found.append(Entry(key, title, partial(_before_filter, partial(build, before, column, by), column)))
    return found


def qualified(build: Callable[[View], Exhibit | None], words: str, view: View) -> Exhibit | None:
    """The exhibit, with `words` added to the first sentence of its caption to say which trips it shows."""
    made = build(view)
    if made is None:
        return None
    first, *rest = sentences(made.caption)
    return replace(made, caption=joined(f"{first.removesuffix('.')}, {words}.", *rest))


def _before_filter(build: Callable[[View], Chart], column: str, view: View) -> Exhibit | None:
    return qualified(build, f"before the filter on {view.name(column)}", view)


def _column_entries(step: Step, outcome: Outcome, by: str | None) -> list[Entry]:
    trips, name = outcome.trips, step.makes
    if not trips.has(name):  # a step that adds several columns
        return []
    kind = trips.variable(name).kind
    if kind == "number":
        return [Entry("values", "Distribution", partial(exploration.distribution, trips, name))]
    if kind != "text":
        return []
    found = []
    if isinstance(step, levels.Bin) and trips.find(step.column) != trips.find(name):
        cuts = np.asarray(outcome.detail)
        found.append(Entry("bins", f"Bins of {step.column}", partial(_bins, trips, step, cuts, by)))
    if isinstance(step, levels.MapValues) and trips.find(step.column) != trips.find(name):
        found.append(Entry("groups", "Groups", partial(_groups, trips, step.column, name)))
    if trips.has_catch:
        found.append(Entry("rates", "Catch rate by level", partial(exploration.cpue_by, trips, name)))
    return found


def _rates_with_limits(before: Trips, column: str, step: Step, view: View) -> Exhibit | None:
    ends = [(getattr(step, "min", None), -0.5), (getattr(step, "max", None), 0.5)]
    if not before.periods.whole_numbers:
        ends = []
    rules = [
        Rule(x=year + side, label="Limit of the years kept") for year, side in ends if isinstance(year, int | float)
    ]
    rates = exploration.cpue_by(before, column, view)
    marked = replace(rates, panels=[replace(panel, marks=[*panel.marks, *rules]) for panel in rates.panels])
    return _before_filter(lambda _: marked, column, view)


def _kept_by(before: Trips, column: str, kept: np.ndarray, view: View) -> Chart:
    whole = view.by(before, column)
    stays, goes = view.within(whole, kept), view.within(whole, ~kept)

    panels = [_stacked(stays, goes, stays.count(), goes.count(), "All trips")]
    if before.has_catch and before.positive.any():
        panels.append(_stacked(stays, goes, stays.positives(), goes.positives(), "Positive trips"))
    by = before.periods.word if whole.spacing else view.name(column)
    alt = f"Stacked bars of the trips that the step kept and removed, by {by}."
    return chart(f"Trips kept and removed by the filter, by {by}.", alt, panels, 1)


def _stacked(stays: Groups, goes: Groups, kept: np.ndarray, removed: np.ndarray, title: str) -> Panel:
    above = replace(bars(goes, removed, "Removed", GREY), base=np.nan_to_num(kept))
    return stays.panel([bars(stays, kept, "Kept"), above], "Trips", title)


def _values_kept(before: Trips, column: str, kept: np.ndarray, by: str | None, log_y: bool, view: View) -> Chart:
    numbers, name = before.numbers(column), view.name(column)
    label = view.heading(column)
    if column in before.roles.targets:
        name, label = f"the catch of {view.target(before)}", exploration.catch_label(before, view)
    panels = [
        histogram(before, np.where(facet.rows, numbers, np.nan), label, view, facet.title, ~kept, log_y=log_y)
        for facet in facets(before, by, view)
    ]
    caption = f"The distribution of {name}, showing the trips that were removed."
    if log_y:
        caption += " The counts are on a log scale."
    return chart(caption, f"Histograms of {name}, with the removed trips marked apart.", panels, min(len(panels), 3))


def _bins(trips: Trips, step: levels.Bin, cuts: np.ndarray, by: str | None, view: View) -> Chart:
    """The values and their cut points, and then the catch rate in each bin."""
    numbers, rules = trips.numbers(step.column), [Rule(x=float(cut), label="Cut point") for cut in cuts]
    source, made, label = view.name(step.column), view.name(step.name), view.heading(step.column)
    drawn = [
        histogram(trips, np.where(facet.rows, numbers, np.nan), label, view, facet.title, extra=rules)
        for facet in facets(trips, by, view)
    ]
    if not all(map(has_bars, drawn)):  # as for a vessel's size, of which each region has too few
        drawn = list(filter(has_bars, [histogram(trips, numbers, label, view, extra=rules)]))
    drawn = with_one_x_axis(drawn)
    split = f" by {view.name(by)}" if by and len(drawn) > 1 else ""
    subjects = (
        [
            f"the distribution of {source}{split}, with the "
            f"{'cut that defines' if len(cuts) == 1 else 'cuts that define'} {made}"
        ]
        if drawn
        else []
    )
    if trips.has_catch:
        drawn += exploration.rate_panels(view.shown(trips), step.name, view)
        subjects.append(f"the catch rate at each level of {made}")
    caption = joined(
        f"{capital(', and '.join(subjects))}.",
        joined(BOXES, view.skipping(trips, "The catch rate")) if trips.has_catch else "",
    )
    return chart(caption, f"Histograms of {source} with its cut points, and any catch rates by {made}.", drawn)


def _groups(trips: Trips, column: str, name: str, view: View) -> TableExhibit:
    old, new = view.factor(trips, column), view.by(trips, name)
    columns = [(view.heading(name), ""), (view.heading(column), "")]
    cells: list[list[object] | np.ndarray] = [
        list(new.labels),
        [listed(old.take(new.factor.codes == code).present().labels, 60) for code in range(len(new))],
    ]
    if trips.has_catch:
        columns += [("Trips", ",.0f"), ("Positive trips", ",.0f")]
        cells += [new.count(), new.positives()]
    outside = old.take(new.factor.codes < 0).present().labels
    note = f"In no group: {listed(outside, 60)}." if outside else ""
    caption = f"How the levels of {view.name(column)} are grouped into {view.name(name)}."
    return table(caption, columns, zip(*cells, strict=True), new.basis, note=note, labels=2)


def filter_places(chain: Chain) -> list[int]:
    """The steps that choose trips, and any other that changes the number of rows, as the summing of sets does."""
    return [
        place
        for place, step in enumerate(chain.steps)
        if step.enabled and (step.selects or len(chain.outcome(place).trips) != len(chain.before(place)))
    ]


def exclusions(chain: Chain, last: Trips | None, what: str, view: View) -> TableExhibit:
    """`last` is what is left after incomplete trips are set aside."""
    places = filter_places(chain)
    states = [chain.start(), *(chain.outcome(place).trips for place in places)]
    texts = ["As read", *(step_in_words(chain.steps[place], chain.before(place), view) for place in places)]
    if last is not None and len(last) < len(states[-1]):
        states.append(last)
        texts.append("Dropped incomplete trips, which lacked a value that the analysis needs")
    # Summing sets into trips leaves fewer rows, but removes nothing.
    summing = [False, *(isinstance(chain.steps[place], SumSets) for place in places), False]
    rows: list[list[object]] = []
    for row, (text, trips) in enumerate(zip(texts, states, strict=True)):
        caught = positives(trips)
        removed = len(states[row - 1]) - len(trips) if row and not summing[row] else None
        rows.append([text, removed, len(trips), caught, None if caught is None else caught / len(trips)])
    counted = _each([view.total(trips, catches=False) for trips in states])
    caught_too = _each([view.total(trips) for trips in states]).also(counted)
    differences = counted.also(counted.at(np.maximum(np.arange(len(states)) - 1, 0)))
    differences = Basis.for_all(np.append(False, differences.hidden[1:]), np.append(False, differences.failing[1:]))
    columns = [
        ("Step", ""),
        ("Removed", ",.0f"),
        ("Rows left" if what == "rows" or any(summing) else "Trips left", ",.0f"),
        (_CAUGHT.get(what, "Positive trips"), ",.0f"),
        ("Share" if what in _CAUGHT else "Share positive", ".1%"),
    ]
    caption = f"The filters in the order in which they were applied, with the {what} that each one left."
    return without_idle_columns(table(caption, columns, rows, [differences, counted, caught_too, caught_too]), view)


def _each(bases: list[Basis]) -> Basis:
    return Basis.for_all([basis.hidden for basis in bases], [basis.failing for basis in bases])


def raw_and_kept(chain: Chain, last: Trips | None, by: str | None, view: View) -> TableExhibit:
    raw = chain.start()
    if by and not raw.has(by):  # a region that a step makes from the port, say
        for step in chain.steps:
            if step.enabled and isinstance(step, levels.MapValues) and step.name == by:
                with suppress(InputError):
                    raw = step.apply(raw, chain.run.monitor).trips
    return exploration.raw_and_kept(raw, last or chain.end(), by, view)
