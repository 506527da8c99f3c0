"""The trips themselves, before any model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from analysis.basics.grouping import Factor, group_quantiles, ratio
from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.drawing import Bars, Boxes, Chart, Panel, Points, TableExhibit
from analysis.drawing.tables import Flag
from analysis.exhibits.entry import chart, joined, table, whole_rows
from analysis.exhibits.panels import BOXES, bars, boxes, extremes, facets, histogram, positive_and_zero, splits
from analysis.exhibits.release.groups import Basis, Groups
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.trips.trips import Trips

THIN = 5  # positive trips
Quantity = Literal["trips", "positives", "proportion"]
QUANTITIES: dict[Quantity, str] = {"trips": "Trips", "positives": "Positive trips", "proportion": "Proportion positive"}


def cpue(trips: Trips) -> np.ndarray:
    """Catch per trip while the effort column is yet to be made."""
    effort = trips.effort if trips.has(trips.roles.effort) else np.ones(len(trips))
    return ratio(np.where(trips.catch >= 0, trips.catch, np.nan), np.where(effort > 0, effort, 0))


def cpue_name(trips: Trips) -> str:
    return "CPUE" if trips.has(trips.roles.effort) else "Catch per trip"


def catch_label(trips: Trips, view: View) -> str:
    """For an axis: “Catch (kg)”."""
    units = {view.names.unit(name) for name in trips.roles.targets}
    return f"Catch ({stated(unit)})" if len(units) == 1 and (unit := units.pop()) else "Catch"


def _quantity(groups: Groups, quantity: Quantity) -> np.ndarray:
    if quantity == "proportion":
        return ratio(groups.positives(), groups.count())
    return groups.count() if quantity == "trips" else groups.positives()


def year_by_factors(trips: Trips, names: Sequence[str], quantity: Quantity, view: View) -> TableExhibit:
    """A column for each level of each factor, and a last one for the period as a whole."""
    years, digits = view.periods(trips), ".2f" if quantity == "proportion" else ",.0f"
    columns, values, bases = [(years.name, ".0f")], [], []
    flags: dict[tuple[int, int], Flag] = {}
    for name in names:
        grid = view.grid(years, name)
        cells, hits = _quantity(grid.cells, quantity).reshape(grid.shape), grid.cells.positives().reshape(grid.shape)
        for place, label in enumerate(grid.columns.labels):
            for row in np.flatnonzero(hits[:, place] < THIN).tolist():
                flags[row, len(columns)] = "thin" if hits[row, place] else "empty"
            columns.append((f"{view.heading(name)}: {label}" if len(names) > 1 else label, digits))
            values.append(np.append(cells[:, place], _quantity(grid.columns, quantity)[place]))
            bases.append(grid.column(place).then(grid.columns.basis.at(place)))
    everything = view.groups(trips, Factor(np.where(years.factor.per_row(years.hidden, True), -1, 0), ("",)))
    values.append(np.append(_quantity(years, quantity), _quantity(everything, quantity)))
    bases.append(years.basis.then(everything.basis))
    note = joined(
        "Bold italic on grey: no positive trip." if "empty" in flags.values() else "",
        stated(f"Italic on amber: fewer than {THIN} positive trips.") if "thin" in flags.values() else "",
        f"The last row leaves out the withheld {trips.periods.plural}." if years.hidden.any() else "",
    )
    flags |= whole_rows([len(years)], len(columns) + 1, "total")
    caption = f"{QUANTITIES[quantity]} by {trips.periods.word}, at each level of {listed(map(view.name, names))}."
    return table(
        caption, [*columns, ("All", digits)], zip([*years.cells, "All"], *values, strict=True), bases, flags, note
    )


def bubbles(trips: Trips, name: str, view: View) -> Chart:
    """Trips and positive trips by period and level, as circles whose area is the count."""
    grid = view.grid(view.periods(trips), name)
    counts, hits = np.nan_to_num(grid.cells.count()), np.nan_to_num(grid.cells.positives())
    largest = min(260, (330 / max(grid.shape[0], 1.6 * grid.shape[1])) ** 2)
    marks = []
    for label, values, series in (("Trips", counts, -1), ("Positive trips", hits, 0)):
        drawn = np.flatnonzero((values > 0) | grid.cells.hidden)
        period, level = np.divmod(drawn, grid.shape[1])
        sizes = largest * values[drawn] / max(counts.max(), 1)
        marks.append(
            Points(grid.rows.x[period], level, label, series, sizes, grid.cells.basis.at(drawn), values[drawn])
        )
    panel = grid.rows.panel(marks, view.heading(name), from_zero=False)
    panel = Panel(
        marks, panel.x_label, panel.y_label, y_levels=grid.columns.labels, whole_x=panel.whole_x, x_names=panel.x_names
    )
    what = f"{trips.periods.word} and {view.name(name)}"
    caption = stated(
        f"Trips by {what}. A circle's area is its number of trips, and the largest is {counts.max():,.0f}."
    )
    return chart(caption, f"A circle for each {what}, with the positive trips as a circle inside it.", [panel])


def raw_and_kept(raw: Trips, kept: Trips, by: str | None, view: View) -> TableExhibit:
    """By period, before and after the filters. `raw` includes `kept`."""
    before = view.periods(raw)
    after = view.within(before, np.isin(raw.rows, kept.rows))
    columns, values, bases = [(before.name, ".0f")], [], []
    for stage, years in (("Raw", before), ("Kept", after)):
        block: list[tuple[str, str, np.ndarray, Basis]] = [("Trips", ",.0f", years.count(), years.basis)]
        if by and splits(raw, by):
            grid = view.grid(years, by)
            hits = grid.cells.positives().reshape(grid.shape)
            block += [
                (label, ",.0f", hits[:, place], grid.column(place)) for place, label in enumerate(grid.columns.labels)
            ]
        block += [
            ("Positive", ",.0f", years.positives(), years.basis),
            ("% positive", ".1%", ratio(years.positives(), years.count()), years.basis),
            (catch_label(raw, view), ",.0f", years.total(np.where(raw.positive, raw.catch, 0)), years.basis),
        ]
        for heading, digits, cells, basis in block:
            columns.append((f"{stage}: {heading}", digits))
            values.append(cells)
            bases.append(basis)
    split = f" The column of each {view.name(by)} gives its positive trips." if by and splits(raw, by) else ""
    caption = (
        f"Trips, positive trips and catch of {view.target(raw)} by {raw.periods.word}, in the raw data and as kept for "
        f"the model.{split}"
    )
    return table(caption, columns, zip(before.cells, *values, strict=True), bases)


def _positive_or_not(trips: Trips, view: View) -> str:
    if trips.positive.all():
        return "The number of trips"
    return f"Trips that caught {view.target(trips)} (positive) and that did not (zero),"


def trips_by_year(trips: Trips, view: View) -> Chart:
    years, word = view.periods(trips), trips.periods.word
    alt = (
        f"Stacked bars of positive and zero trips for each {word}. "
        f"{extremes(years, years.count(), 'The number of trips')}"
    )
    caption = f"{_positive_or_not(trips, view)} by {word}."
    return chart(caption, alt, [positive_and_zero(years)])


def trips_by_factor(trips: Trips, names: list[str], view: View) -> Chart:
    panels = [positive_and_zero(view.by(view.shown(trips), name)) for name in names]
    factors = listed(map(view.name, names))
    caption = f"{_positive_or_not(trips, view)} by {factors}. {view.skipping(trips)}"
    return chart(caption, f"Stacked bars of positive and zero trips for each level of {factors}.", panels)


def catch_distribution(trips: Trips, view: View) -> Chart:
    shown, label = view.shown(trips), catch_label(trips, view)
    catch = np.where(shown.catch >= 0, shown.catch, np.nan)
    panels = [
        histogram(shown, catch, label, view, "All trips"),
        histogram(shown, np.where(shown.positive, catch, np.nan), label, view, "Positive trips"),
    ]
    if trips.positive.all():
        panels = [replace(panels[0], title="")]
    caption = f"The distribution of the catch of {view.target(trips)} on a trip. {view.skipping(trips)}"
    return chart(caption, "Histograms of the catch on a trip.", panels)


def rate_panels(trips: Trips, name: str, view: View) -> list[Panel]:
    """The mean catch rate of each level, and its spread on positive trips."""
    groups, rate, what = view.by(trips, name), cpue(trips), cpue_name(trips)
    return [
        groups.panel([bars(groups, groups.mean(rate))], f"{what}, mean", "All trips"),
        boxes(groups, np.where(trips.positive, rate, np.nan), what, view, "Positive trips"),
    ]


def cpue_by(trips: Trips, name: str, view: View) -> Chart:
    yearly = trips.find(name) == trips.find(trips.roles.year)
    shown = trips if yearly else view.shown(trips)
    groups, what = view.by(shown, name), cpue_name(trips)
    by = trips.periods.word if yearly else view.name(name)
    alt = (
        f"Bars of the mean and box plots of the catch rate by {by}. "
        f"{extremes(groups, groups.mean(cpue(shown)), 'The mean')}"
    )
    caption = joined(f"{what} of {view.target(trips)} by {by}.", BOXES, "" if yearly else view.skipping(trips))
    return chart(caption, alt, rate_panels(shown, name, view), 1 if len(groups) > 8 else 2)


def positives_by(trips: Trips, name: str, by: str | None, view: View) -> Chart:
    levels, what = view.by(view.shown(trips), name), view.name(name)
    if by and by != name and splits(levels.trips, by):
        grid = view.grid(levels, by)
        hits, panels = grid.cells.positives().reshape(grid.shape), []
        for place, label in enumerate(grid.columns.labels):
            marks = [Bars(levels.x, hits[:, place], behind=grid.column(place))]
            panels.append(levels.panel(marks, "Positive trips", f"{view.heading(by)}: {label}"))
        what += f" and {view.name(by)}"
    else:
        panels = [levels.panel([bars(levels, levels.positives())], "Positive trips")]
    caption = f"Positive trips by {what}. {view.skipping(trips)}"
    return chart(caption, f"Bars of the number of positive trips by {what}.", panels, min(len(panels), 3))


def yearly_means_by(trips: Trips, name: str, by: str | None, view: View) -> Chart:
    """Each box is over the years' means, which shows whether a seasonal pattern holds from year to year."""
    levels, rate, year, panels = view.by(trips, name, sums=False), cpue(trips), trips.year, []
    size, parts = len(levels) * len(year), facets(trips, by if by != name else None, view)
    for facet in parts:
        known = facet.rows & np.isfinite(rate) & (levels.factor.codes >= 0) & (year.codes >= 0)
        codes = np.where(known, levels.factor.codes * len(year) + year.codes, -1)
        means = view.summaries(trips, Factor(codes, ("",) * size)).mean(rate)
        quantiles = group_quantiles(np.arange(size) // len(year), len(levels), means, (5, 25, 50, 75, 95))
        marks = [Boxes(levels.x, quantiles, behind=view.within(levels, known, sums=False).basis)]
        panels.append(levels.panel(marks, f"{cpue_name(trips)}, mean", facet.title))
    split = f" and {view.name(by)}" if by and len(parts) > 1 else ""
    periods = trips.periods
    caption = joined(
        f"{cpue_name(trips)} of {view.target(trips)} by {view.name(name)}{split}.",
        f"Each box summarizes the means of single {periods.plural}.",
        BOXES,
        "Means that rest on too few vessels are not counted." if view.protects(trips) else "",
    )
    alt = f"Box plots of the {periods.plural}' mean catch rates for each {view.name(name)}."
    return chart(caption, alt, panels, min(len(panels), 3))


def distribution(trips: Trips, name: str, view: View) -> Chart:
    panel = histogram(trips, trips.numbers(name), view.heading(name), view)
    return chart(f"The distribution of {view.name(name)}.", f"{capital(view.name(name))}, as a histogram.", [panel])
