"""Figures for the choice of trips by vessel, by species composition and by bag limit."""

from functools import partial

import numpy as np

from analysis.basics.grouping import Factor, ratio
from analysis.drawing import Bars, Chart, Line, Mark, Panel, Points, Rule, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.entry import Entry, chart, table, veiled, withheld
from analysis.exhibits.panels import Axis, binned, extremes, histogram
from analysis.exhibits.privacy import Privacy
from analysis.steps.bag_limit import AtLimit
from analysis.steps.stephens_maccall import THRESHOLDS, Association
from analysis.steps.vessels import vessel_catches, vessel_success
from analysis.trips.trips import Trips


def vessel_entries(before: Trips, kept: np.ndarray, by_catch: bool) -> list[Entry]:
    entries = [
        Entry("fleet", "Kept vessels in the fleet", partial(_fleet_share, before, kept)),
        Entry("success", "Vessels' proportion positive", partial(_vessel_success, before, kept)),
        Entry("participation", "Kept vessels' years", partial(_participation, before.keep(kept))),
    ]
    ranking = Entry("ranking", "Vessels ranked", partial(_ranking, before, kept, by_catch))
    return [ranking, *entries]


def _ranking(trips: Trips, kept: np.ndarray, by_catch: bool, privacy: Privacy) -> Chart | None:
    if privacy.applies_to(trips):
        return None
    count = trips.vessel.totals()
    size = (vessel_catches(trips) if by_catch else count)[count > 0]
    order = np.argsort(-size, kind="stable")
    chosen, rank = (trips.vessel.totals(kept)[count > 0] > 0)[order], np.arange(len(size)) + 1
    what = "Catch" if by_catch else "Trips"
    bars = [Bars(rank, veiled(size[order], ~chosen), "Kept"), Bars(rank, veiled(size[order], chosen), "Removed", GREY)]
    panels = [Panel(bars, f"Vessels, ranked by {what.lower()}", what, whole_x=True, from_zero=True)]
    if by_catch:
        marks: list[Mark] = [
            Line(rank, np.cumsum(size[order]) / size.sum(), markers=False),
            Rule(x=chosen.sum() + 0.5, label="Cut-off"),
        ]
        panels.append(Panel(marks, "Vessels, ranked by catch", "Share of the catch", whole_x=True, from_zero=True))
    caption = f"Vessels ranked by their {what.lower()}: {chosen.sum()} of {len(chosen)} were kept."
    return chart(
        caption, f"Bars of each vessel's {what.lower()}, in falling order, with the kept ones marked.", panels, 1
    )


def _vessel_success(trips: Trips, kept: np.ndarray, privacy: Privacy) -> Chart:
    bins, edges = binned(vessel_success(trips), 15)
    chosen, middle = trips.vessel.totals(kept) > 0, (edges[1:] + edges[:-1]) / 2
    least = privacy.least if privacy.applies_to(trips) else 1
    lower, upper = (veiled(count, count < least) for count in (bins.totals(chosen), bins.totals(~chosen)))
    width = 0.92 * (edges[1] - edges[0])
    marks = [
        Bars(middle, lower, "Kept", width=width),
        Bars(middle, upper, "Removed", GREY, np.nan_to_num(lower), width),
    ]
    panel = Panel(marks, "Proportion of a vessel's trips that were positive", "Vessels", from_zero=True)
    alt = "A histogram of vessels by their proportion of positive trips, with kept and removed vessels marked."
    return chart("The proportion of positive trips among vessels.", alt, [panel])


def _vessel_years(trips: Trips, vessel: Factor, rows: np.ndarray) -> np.ndarray:
    met = np.zeros((len(vessel), len(trips.year)), bool)
    rows = rows & (vessel.codes >= 0) & (trips.year.codes >= 0)
    met[vessel.codes[rows], trips.year.codes[rows]] = True
    return met


def _participation(trips: Trips, privacy: Privacy) -> Chart | None:
    if privacy.applies_to(trips):
        return None
    vessel, years = privacy.levels(trips.roles.vessel or "", trips.vessel.present()), np.array(trips.year.labels, int)
    active, caught = (_vessel_years(trips, vessel, rows) for rows in (np.ones(len(trips), bool), trips.positive))
    order = np.argsort(active.argmax(axis=1), kind="stable")
    marks = []
    for label, met, series in (("Caught the target", caught, 0), ("Fished, and caught none", active & ~caught, 1)):
        row, column = np.nonzero(met[order])
        marks.append(Points(years[column], row, label, series, min(22, 900 / len(vessel))))
    panel = Panel(marks, "Year", "", y_levels=[vessel.labels[i] for i in order], whole_x=True)
    alt = (
        "A row of dots for each kept vessel, showing the years in which it fished and those in which "
        "it caught the target."
    )
    return chart("The years in which each kept vessel fished.", alt, [panel], height=4.6)


def _fleet_share(trips: Trips, kept: np.ndarray, privacy: Privacy) -> Chart:
    axis = Axis.years(trips, privacy)
    fleet, core = (_vessel_years(trips, trips.vessel, rows) for rows in (np.ones(len(trips), bool), kept))
    hidden = axis.hidden | privacy.few(trips, np.where(kept, trips.year.codes, -1), len(axis.x))
    of_fleet = veiled(ratio(core.sum(axis=0), fleet.sum(axis=0)), hidden)
    of_core = veiled(core.sum(axis=0) / core.any(axis=1).sum(), hidden)
    marks = [
        Line(axis.x, of_core, "Share of the kept vessels that fished"),
        Line(axis.x, of_fleet, "Their share of the active fleet", 1),
    ]
    alt = f"Two lines by year. {extremes(axis.x, of_core, 'The share of kept vessels that fished')}"
    return chart(
        "The kept vessels' part in the fishery, by year.", alt, [axis.panel(marks, "Proportion", from_zero=True)]
    )


def association_entries(before: Trips, kept: np.ndarray, found: Association) -> list[Entry]:
    return [
        Entry("threshold", "Threshold", partial(_threshold, before, found)),
        Entry("species", "Species coefficients", partial(_species_chart, before, found)),
        Entry("coefficients", "Species coefficients (table)", partial(_species_table, before, found)),
        Entry("share", "Share kept by year", partial(_share_kept, before, kept)),
    ]


def _threshold(trips: Trips, found: Association, privacy: Privacy) -> Chart:
    rule = Rule(x=found.threshold, label=f"Threshold, {found.threshold:g}")
    panels = [
        Panel(
            [Line(THRESHOLDS, found.mismatch, markers=False), rule],
            "Threshold",
            "Mismatch in positive trips",
            from_zero=True,
        ),
        histogram(trips, found.probability, "Predicted probability of the target", privacy, extra=[rule]),
    ]
    caption = (
        "Stephens-MacCall: how far the predicted number of positive trips is from the observed at each threshold, and "
        "the trips' probabilities."
    )
    return chart(
        caption,
        f"A V-shaped curve and a histogram of probabilities, with the threshold at {found.threshold:g}.",
        panels,
    )


def _rare(trips: Trips, found: Association, privacy: Privacy) -> np.ndarray:
    return np.array(
        [privacy.applies_to(trips) and privacy.too_few(trips.keep(trips.numbers(s) > 0)) for s in found.species]
    )


def _species_chart(trips: Trips, found: Association, privacy: Privacy) -> Chart:
    shown = np.flatnonzero(~found.separated & ~_rare(trips, found, privacy))
    shown = shown[np.argsort(-np.abs(found.coefficients[shown]))[:40]]
    order = shown[np.argsort(-found.coefficients[shown])]
    names, coefficients = [found.species[i] for i in order], found.coefficients[order]
    marks: list[Mark] = [Bars(np.arange(len(order)), coefficients, horizontal=True), Rule(x=0)]
    panel = Panel(marks, "Coefficient (log odds of the target)", "", y_levels=names)
    which = f" The {len(order)} strongest finite ones are shown." * (len(order) < len(found.species))
    alt = f"Horizontal bars for each species, from {names[0]}, the most associated, to {names[-1]}." if names else ""
    return chart(
        f"Stephens-MacCall: how each species goes with the target.{which}",
        alt,
        [panel],
        height=max(2.4, 0.9 + 0.155 * len(order)),
    )


def _species_table(trips: Trips, found: Association, privacy: Privacy) -> TableExhibit:
    hidden, rows = _rare(trips, found, privacy), []
    for i in np.argsort(-found.coefficients):
        side = "Always with the target" if found.coefficients[i] > 0 else "Never with the target"
        cells = (None, None, side) if found.separated[i] else (found.coefficients[i], found.errors[i], "")
        rows.append([found.species[i], *withheld([found.shares[i], *cells], hidden[i])])
    columns = [("Species", ""), ("Share of trips", ".1%"), ("Coefficient", ".3f"), ("SE", ".3f"), ("Note", "")]
    return table("Stephens-MacCall: the regression of the target's presence on that of other species.", columns, rows)


def _share_kept(trips: Trips, kept: np.ndarray, privacy: Privacy) -> Chart:
    axis = Axis.years(trips, privacy)
    overall, positive = axis.means(1.0 * kept), axis.means(np.where(trips.positive, kept, np.nan))
    panel = axis.panel(
        [Line(axis.x, overall, "All trips"), Line(axis.x, positive, "Positive trips", 1)], "Share kept", from_zero=True
    )
    return chart(
        "The share of trips kept by Stephens-MacCall, by year.",
        f"Two lines by year. {extremes(axis.x, overall, 'The share of all trips kept')}",
        [panel],
    )


def bag_limits(trips: Trips, at: AtLimit, privacy: Privacy) -> TableExhibit:
    axis = Axis.years(trips, privacy)
    year, rows = axis.factor, []
    hits = year.totals(trips.positive)
    blocks = [
        (
            year.totals(reached),
            axis.hidden | privacy.hidden(trips, Factor(np.where(reached, year.codes, -1), year.labels)),
        )
        for reached in (at.species, at.aggregate)
    ]
    for i, label in enumerate(axis.x):
        cells = [cell for count, hidden in blocks for cell in withheld([count[i], ratio(count, hits)[i]], hidden[i])]
        rows.append([label, *withheld([hits[i]], axis.hidden[i]), *cells])
    columns = [
        ("Year", ".0f"),
        ("Positive trips", ",.0f"),
        ("At the species limit", ",.0f"),
        ("Share", ".1%"),
        ("At the aggregate limit", ",.0f"),
        ("Share", ".1%"),
    ]
    return table("Positive trips that reached or passed a bag limit, by year.", columns, rows)
