"""What each step did. A step that is not known here gets the plot of trips kept and removed by year."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from analysis.basics.wording import listed
from analysis.drawing import WITHHELD, Bars, Chart, Rule, TableExhibit
from analysis.exhibits import exploration, trip_selection
from analysis.exhibits.anonymous import anonymous_step
from analysis.exhibits.entry import Entry, chart, table, withheld
from analysis.exhibits.panels import Axis, facets, histogram
from analysis.exhibits.privacy import Privacy
from analysis.pipeline.base import Chain, positives
from analysis.steps import Step, levels, outliers, values, vessels
from analysis.steps.bag_limit import AtLimit
from analysis.steps.base import Outcome
from analysis.steps.stephens_maccall import Association
from analysis.trips.trips import Trips

_VESSEL_STEPS = (vessels.CoreVessels, vessels.MinVesselTrips, vessels.VesselPositiveShare)


def kept_rows(before: Trips, after: Trips) -> np.ndarray:
    kept = np.zeros(before.length, bool)
    kept[after.rows] = True
    return kept[before.rows]


def step_entries(chain: Chain, place: int, by: str | None) -> list[Entry]:
    """The most telling first. `by` splits some figures into panels."""
    step, before, outcome = chain.steps[place], chain.before(place), chain.outcome(place)
    kept = kept_rows(before, outcome.trips)
    found = []
    if step.enabled:
        found = (
            _column_entries(step, outcome, by)
            if step.purpose == "column"
            else _filter_entries(step, before, outcome, kept, by)
        )
    if step.purpose == "filter" and step.op != "sum_sets" and before.has(before.roles.year):
        found.append(Entry("years", "Kept and removed, by year", partial(_kept_by, before, before.roles.year, kept)))
    return [Entry(f"step{place + 1}-{entry.key}", entry.title, entry.build) for entry in found]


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
        return [Entry("rates", "Catch rate by year", partial(_rates_with_limits, before, column, step))] * explorable
    if isinstance(step, values.KeepRange) and (variable.kind == "date" or len(variable.factor) > 24):
        return [Entry("range", "Kept and removed", partial(_values_kept, before, column, kept, by, False))] * (
            variable.kind != "date"
        )
    more = [
        Entry("positives", "Positive trips by level", partial(exploration.positives_by, before, column, by)),
        Entry("means", "Yearly means by level", partial(exploration.yearly_means_by, before, column, by)),
    ]
    return [Entry("levels", "Kept and removed", partial(_kept_by, before, column, kept)), *more * explorable]


def _column_entries(step: Step, outcome: Outcome, by: str | None) -> list[Entry]:
    trips, name = outcome.trips, step.makes
    kind = trips.variable(name).kind
    if kind != "text":
        return [Entry("values", "Distribution", partial(exploration.distribution, trips, name))] * (kind == "number")
    found = []
    if isinstance(step, levels.Bin) and trips.find(step.column) != trips.find(name):
        found.append(
            Entry("bins", f"Bins of {step.column}", partial(_bins, trips, step.column, np.asarray(outcome.detail), by))
        )
    if isinstance(step, levels.MapValues) and trips.find(step.column) != trips.find(name):
        found.append(Entry("groups", "Groups", partial(_groups, trips, step.column, name)))
    return found + [Entry("rates", "Catch rate by level", partial(exploration.cpue_by, trips, name))] * trips.has_catch


def _rates_with_limits(before: Trips, column: str, step: Step, privacy: Privacy) -> Chart:
    ends = ((getattr(step, "min", None), -0.5), (getattr(step, "max", None), 0.5))
    rules = [
        Rule(x=year + side, label="Limit of the years kept") for year, side in ends if isinstance(year, int | float)
    ]
    rates = exploration.cpue_by(before, column, privacy)
    return replace(rates, panels=[replace(panel, marks=[*panel.marks, *rules]) for panel in rates.panels])


def _kept_by(before: Trips, column: str, kept: np.ndarray, privacy: Privacy) -> Chart:
    panels = [Axis.of(before, column, privacy).stacked(kept, ("Kept", "Removed"), privacy, title="All trips")]
    if before.has_catch and before.positive.any():
        axis = Axis.of(before.keep(before.positive), column, privacy)
        panels.append(axis.stacked(kept[before.positive], ("Kept", "Removed"), privacy, title="Positive trips"))
    return chart(
        f"Trips kept and removed, by {column}.",
        f"Stacked bars of the trips that the step kept and removed, by {column}.",
        panels,
        1,
    )


def _values_kept(before: Trips, column: str, kept: np.ndarray, by: str | None, log_y: bool, privacy: Privacy) -> Chart:
    numbers = before.numbers(column)
    panels = [
        histogram(before, np.where(rows, numbers, np.nan), column, privacy, ~kept, title=title, log_y=log_y)
        for title, rows in facets(before, by, privacy)
    ]
    caption = f"The distribution of {column}, with the trips that were removed{', on a log scale' * log_y}."
    return chart(
        caption, f"Histograms of {column}, in which the removed trips are marked apart.", panels, min(len(panels), 3)
    )


def _bins(trips: Trips, column: str, cuts: np.ndarray, by: str | None, privacy: Privacy) -> Chart | None:
    numbers, rules = trips.numbers(column), [Rule(x=float(cut), label="Cut point") for cut in cuts]
    panels = [
        histogram(trips, np.where(rows, numbers, np.nan), column, privacy, extra=rules, title=title)
        for title, rows in facets(trips, by, privacy)
    ]
    shown = sum(np.nansum(mark.height) for panel in panels for mark in panel.marks if isinstance(mark, Bars))
    if privacy.applies_to(trips) and shown < 0.8 * np.isfinite(numbers).sum():
        return None  # as for a vessel's size: the few bars that may be shown would mislead
    alt = f"Histograms of {column}, with lines where it is cut into bins."
    return chart(f"The distribution of {column}, and where it is cut.", alt, panels, min(len(panels), 3))


def _groups(trips: Trips, column: str, name: str, privacy: Privacy) -> TableExhibit:
    """No counts in a confidential report: the groups' totals, given elsewhere, would give single levels away."""
    old, new = privacy.levels(column, trips.factor(column).present()), trips.factor(name)
    counted = trips.has_catch and not privacy.applies_to(trips)
    rows = []
    for code, label in [*enumerate(new.labels), (-1, "(in no group)")]:
        inside = new.codes == code
        if inside.any():
            counts = [inside.sum(), (inside & trips.positive).sum()] if counted else []
            rows.append([label, listed(old.take(inside).present().labels, 60), *counts])
    columns = [(name, ""), (column, ""), *[("Trips", ",.0f"), ("Positive trips", ",.0f")] * counted]
    return table(f"How the levels of {column} are grouped into {name}.", columns, rows)


def exclusions(chain: Chain, last: Trips | None, privacy: Privacy) -> TableExhibit:
    """`last` is what is left after incomplete trips are set aside."""
    places = [place for place, step in enumerate(chain.steps) if step.enabled and step.purpose == "filter"]
    states = [chain.start(), *(chain.outcome(place).trips for place in places), *([] if last is None else [last])]
    texts = [
        "Rows read",
        *(f"{place + 1}. {anonymous_step(chain.steps[place], privacy).sentence()}" for place in places),
    ]
    texts += ["Set aside incomplete trips"] * (last is not None)
    hidden, rows = _hidden_counts(states, privacy), []
    hits = [positives(trips) for trips in states]
    unseen = hidden if None in hits else _hidden_counts([trips.keep(trips.positive) for trips in states], privacy)
    for row, (text, trips) in enumerate(zip(texts, states, strict=True)):
        removed = None if not row else WITHHELD if hidden[row] or hidden[row - 1] else len(states[row - 1]) - len(trips)
        caught = hits[row]
        success = withheld([caught, None if caught is None else caught / len(trips)], hidden[row] or unseen[row])
        rows.append([text, removed, *withheld([len(trips)], hidden[row]), *success])
    columns = [
        ("Step", ""),
        ("Removed", ",.0f"),
        ("Trips left", ",.0f"),
        ("Positive trips", ",.0f"),
        ("Share positive", ".1%"),
    ]
    return table("The filters in order, with the trips that each one left.", columns, rows)


def raw_and_kept(chain: Chain, last: Trips | None, by: str | None, privacy: Privacy) -> TableExhibit:
    total_hidden = WITHHELD in exclusions(chain, last, privacy).rows[0]
    return exploration.raw_and_kept(chain.start(), last or chain.end(), by, total_hidden, privacy)


def _hidden_counts(states: Sequence[Trips], privacy: Privacy) -> list[bool]:
    """Working back from the end, a count is withheld if its difference from the next one shown rests on few vessels."""
    if not all(trips.has(trips.roles.vessel) for trips in states):
        return [False] * len(states)
    hidden, shown = [privacy.too_few(states[-1])], states[-1]
    for _, trips in pairwise(reversed(states)):
        hidden.append(privacy.too_few(trips) or privacy.too_few(trips.keep(~kept_rows(trips, shown))))
        shown = shown if hidden[-1] else trips
    return hidden[::-1]
