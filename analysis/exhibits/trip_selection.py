"""Figures for the choice of trips by vessel, by species composition and by bag limit."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.basics.grouping import Factor, ratio
from analysis.drawing import Bars, Chart, Line, Mark, Panel, Points, Rule, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.entry import Entry, chart, table, whole_rows
from analysis.exhibits.panels import binned, extremes, histogram, line
from analysis.exhibits.release.groups import Basis
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.steps.bag_limit import AtLimit
from analysis.steps.stephens_maccall import THRESHOLDS, Association
from analysis.steps.vessels import vessel_catches, vessel_success
from analysis.trips.trips import Trips

_MOST_SPECIES = 40


def vessel_entries(before: Trips, kept: np.ndarray, by_catch: bool) -> list[Entry]:
    return [
        Entry("ranking", "Vessels ranked", partial(_ranking, before, kept, by_catch)),
        Entry("fleet", "Kept vessels in the fleet", partial(_fleet_share, before, kept)),
        Entry("success", "Vessels' proportion positive", partial(_vessel_success, before, kept)),
        Entry("participation", "Kept vessels' years", partial(_participation, before.keep(kept))),
    ]


def _ranking(trips: Trips, kept: np.ndarray, by_catch: bool, view: View) -> Chart:
    vessels = view.summaries(trips, trips.vessel)
    size = vessel_catches(trips) if by_catch else trips.vessel.totals()
    fished = np.flatnonzero(trips.vessel.totals())
    order = fished[np.argsort(-size[fished], kind="stable")]
    size, chosen, rank = size[order], trips.vessel.totals(kept)[order] > 0, np.arange(len(order)) + 1
    basis, what = vessels.basis.at(order).also(Basis.for_all(view.protects(trips))), "Catch" if by_catch else "Trips"
    marks: list[Mark] = [
        Bars(rank, np.where(chosen, size, np.nan), "Kept", behind=basis),
        Bars(rank, np.where(chosen, np.nan, size), "Removed", GREY, behind=basis),
    ]
    panels = [Panel(marks, f"Vessels, ranked by {what.lower()}", what, whole_x=True, from_zero=True)]
    if by_catch:
        shares = Line(rank, np.cumsum(size) / size.sum(), markers=False, behind=basis)
        marks = [shares, Rule(x=chosen.sum() + 0.5, label="Cut-off")]
        panels.append(Panel(marks, "Vessels, ranked by catch", "Share of the catch", whole_x=True, from_zero=True))
    caption = stated(f"Vessels ranked by their {what.lower()}: {chosen.sum()} of {len(chosen)} were kept.")
    return chart(caption, f"Bars of each vessel's {what.lower()}, in falling order, the kept ones marked.", panels, 1)


def _vessel_success(trips: Trips, kept: np.ndarray, view: View) -> Chart:
    bins, vessel = binned(vessel_success(trips), 8 if view.protects(trips) else 15), trips.vessel
    chosen = vessel.totals(kept) > 0
    by_trip = view.summaries(trips, Factor(vessel.per_row(bins.factor.codes, -1), bins.factor.labels), catches=False)
    stays, goes = (view.within(by_trip, rows, catches=False, sums=False) for rows in (kept, ~kept))
    lower, upper = stays.gaps(bins.factor.totals(chosen)), goes.gaps(bins.factor.totals(~chosen))
    width = 0.92 * bins.width
    marks = [
        Bars(bins.middles, lower, "Kept", width=width, behind=stays.basis),
        Bars(bins.middles, upper, "Removed", GREY, np.nan_to_num(lower), width, behind=goes.basis),
    ]
    panel = Panel(marks, "Proportion of a vessel's trips that were positive", "Vessels", from_zero=True)
    alt = "A histogram of vessels by their proportion of positive trips, with kept and removed vessels marked."
    return chart("The proportion of positive trips among the vessels that were kept and removed.", alt, [panel])


def _vessel_years(trips: Trips, vessel: Factor, rows: np.ndarray) -> np.ndarray:
    met = np.zeros((len(vessel), len(trips.year)), bool)
    rows = rows & (vessel.codes >= 0) & (trips.year.codes >= 0)
    met[vessel.codes[rows], trips.year.codes[rows]] = True
    return met


def _participation(trips: Trips, view: View) -> Chart:
    years, vessel = view.periods(trips, sums=False), view.factor(trips, trips.roles.vessel or "")
    active, caught = (_vessel_years(trips, vessel, rows) for rows in (np.ones(len(trips), bool), trips.positive))
    order = np.argsort(active.argmax(axis=1), kind="stable")
    known = (vessel.codes >= 0) & (trips.year.codes >= 0)
    cells = Factor(np.where(known, vessel.codes * len(years) + trips.year.codes, -1), ("",) * active.size)
    basis = view.summaries(trips, cells).basis.also(Basis.for_all(view.protects(trips)))
    marks = []
    for label, met, series in (("Caught the target", caught, 0), ("Fished, and caught none", active & ~caught, 1)):
        row, column = np.nonzero(met[order])
        behind = basis.at(order[row] * len(years) + column)
        marks.append(Points(years.x[column], row, label, series, min(22, 900 / len(vessel)), behind))
    panel = replace(years.panel(marks, "", from_zero=False), y_levels=[vessel.labels[i] for i in order])
    alt = "A row of dots for each kept vessel, showing when it fished and when it caught the target."
    return chart(f"The {trips.periods.plural} in which each kept vessel fished.", alt, [panel], height=4.6)


def _fleet_share(trips: Trips, kept: np.ndarray, view: View) -> Chart:
    years = view.within(view.periods(trips, catches=False, sums=False), kept, catches=False, sums=False)
    fleet, core = (_vessel_years(trips, trips.vessel, rows) for rows in (np.ones(len(trips), bool), kept))
    of_core = core.sum(axis=0) / core.any(axis=1).sum()
    marks = [
        line(years, of_core, "Share of the kept vessels that fished"),
        line(years, ratio(core.sum(axis=0), fleet.sum(axis=0)), "Their share of the active fleet", 1),
    ]
    alt = f"Two lines over time. {extremes(years, of_core, 'The share of kept vessels that fished')}"
    caption = (
        f"The share of the kept vessels that fished in each {trips.periods.word}, and their share of all that did."
    )
    return chart(caption, alt, [years.panel(marks, "Proportion")])


def association_entries(before: Trips, kept: np.ndarray, found: Association) -> list[Entry]:
    return [
        Entry("threshold", "Threshold", partial(_threshold, before, found)),
        Entry("species", "Species coefficients", partial(_species_chart, before, found)),
        Entry("coefficients", "Species coefficients (table)", partial(_species_table, before, found)),
        Entry("share", "Share kept by year", partial(_share_kept, before, kept)),
    ]


def _threshold(trips: Trips, found: Association, view: View) -> Chart:
    rule = Rule(x=found.threshold, label=f"Threshold, {found.threshold:g}")
    mismatch = Line(THRESHOLDS, found.mismatch, markers=False, behind=view.whole(trips))
    panels = [
        Panel([mismatch, rule], "Threshold", "Mismatch in positive trips", from_zero=True),
        histogram(trips, found.probability, "Predicted probability of a catch", view, extra=[rule]),
    ]
    caption = (
        "The Stephens-MacCall threshold: the difference between the predicted and observed numbers of positive trips "
        "at each threshold, and the distribution of the trips' predicted probabilities."
    )
    alt = f"A V-shaped curve and a histogram of probabilities, with the threshold at {found.threshold:g}."
    return chart(caption, stated(alt), panels)


def _species_basis(trips: Trips, found: Association, view: View) -> Basis:
    """A species that few vessels caught tells of those vessels."""
    if not view.protects(trips):
        return Basis.for_all(np.zeros(len(found.species), bool))
    catching = (Factor(np.where(trips.numbers(name) > 0, 0, -1), ("",)) for name in found.species)
    return Basis.for_all([view.summaries(trips, rows, catches=False).hidden[0] for rows in catching])


def _species_chart(trips: Trips, found: Association, view: View) -> Chart:
    basis = _species_basis(trips, found, view)
    shown = np.flatnonzero(~found.separated & ~basis.hidden)
    shown = shown[np.argsort(-np.abs(found.coefficients[shown]))[:_MOST_SPECIES]]
    order = shown[np.argsort(-found.coefficients[shown])]
    names = [view.heading(found.species[i]) for i in order]
    bars = Bars(np.arange(len(order)), found.coefficients[order], horizontal=True, behind=basis.at(order))
    panel = Panel([bars, Rule(x=0)], "Coefficient (log odds of a catch)", "", y_levels=names)
    caption = f"The Stephens-MacCall coefficients: how the presence of each species goes with {view.target(trips)}."
    if len(order) < len(found.species):
        caption += stated(f" The {len(order)} strongest that could be estimated and shown are drawn.")
    alt = f"Horizontal bars for each species, from {names[0]}, the most associated, to {names[-1]}." if names else ""
    return chart(caption, alt, [panel], height=max(2.4, 0.9 + 0.155 * len(order)))


def _species_table(trips: Trips, found: Association, view: View) -> TableExhibit:
    basis = _species_basis(trips, found, view)
    order = np.argsort(np.where(basis.hidden, np.inf, -found.coefficients), kind="stable")
    rows = []
    for i in order:
        side = "Always with the target" if found.coefficients[i] > 0 else "Never with the target"
        cells = (None, None, side) if found.separated[i] else (found.coefficients[i], found.errors[i], "")
        rows.append([view.heading(found.species[i]), found.shares[i], *cells])
    columns = [("Species", ""), ("Share of trips", ".1%"), ("Coefficient", ".3f"), ("SE", ".3f"), ("Note", "")]
    caption = f"The Stephens-MacCall regression of the presence of {view.target(trips)} on that of other species."
    return table(caption, columns, rows, basis.at(order))


def _share_kept(trips: Trips, kept: np.ndarray, view: View) -> Chart:
    years = view.periods(trips, sums=False)
    basis = view.within(years, kept, sums=False).basis.also(view.within(years, ~kept, sums=False).basis)
    years = replace(years, basis=years.basis.also(basis))
    overall, positive = years.mean(1.0 * kept), years.mean(np.where(trips.positive, kept, np.nan))
    panel = years.panel([line(years, overall, "All trips"), line(years, positive, "Positive trips", 1)], "Share kept")
    return chart(
        f"The share of trips that the Stephens-MacCall method kept, by {trips.periods.word}.",
        f"Two lines over time. {extremes(years, overall, 'The share of all trips kept')}",
        [panel],
    )


def bag_limits(trips: Trips, at: AtLimit, view: View) -> TableExhibit:
    """The totals come first, since they matter more than any one year."""
    caught, limits = trips.positive, {"species": at.species, "aggregate": at.aggregate}
    totals = {name: view.total(trips.keep(reached)) for name, reached in limits.items()}
    everything, years = view.total(trips), view.periods(trips)
    hits, of_hits = np.append(years.positives(), caught.sum()), years.basis.then(everything)
    columns, values, bases = [(years.name, ".0f"), ("Positive trips", ",.0f")], [hits], [of_hits]
    for name, reached in limits.items():
        capped = view.within(years, reached)
        count, basis = np.append(capped.count(), reached.sum()), capped.basis.then(totals[name])
        columns += [(f"At the {name} limit", ",.0f"), ("Share", ".1%")]
        values += [count, ratio(count, hits)]
        bases += [basis, basis.also(of_hits)]
    caption = f"Positive trips that reached or passed a bag limit, by {trips.periods.word}."
    flags = whole_rows([len(years)], len(columns), "total")
    return table(caption, columns, zip([*years.cells, "All"], *values, strict=True), bases, flags)
