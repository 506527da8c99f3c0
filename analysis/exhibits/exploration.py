"""The trips themselves, before any model."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from analysis.basics.grouping import Factor, group_quantiles, ratio
from analysis.basics.wording import listed
from analysis.drawing import WITHHELD, Bars, Boxes, Chart, Panel, TableExhibit
from analysis.exhibits.entry import chart, table, veiled, whole_rows, withheld
from analysis.exhibits.panels import BOXES, Axis, extremes, facets, histogram
from analysis.exhibits.privacy import Privacy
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


def cells(trips: Trips, name: str, privacy: Privacy) -> tuple[Axis, Axis, np.ndarray, np.ndarray, np.ndarray]:
    """Years, levels, and for each cell its trips, its positive trips and whether it is withheld."""
    years, levels = Axis.years(trips, privacy), Axis.of(trips, name, privacy)
    known = (years.factor.codes >= 0) & (levels.factor.codes >= 0)
    cell, shape = (
        (years.factor.codes * len(levels.factor) + levels.factor.codes)[known],
        (len(years.factor), len(levels.factor)),
    )
    count, hits = (np.bincount(cell, w, shape[0] * shape[1]).reshape(shape) for w in (None, trips.positive[known]))
    return years, levels, count, hits, privacy.hidden_grid(trips, years.factor, levels.factor) | years.hidden[:, None]


def year_by_factors(trips: Trips, names: Sequence[str], quantity: Quantity, privacy: Privacy) -> TableExhibit | None:
    """A column for each level of each factor, and a last one for the year as a whole."""
    years, levels, counts, positives, hiddens = zip(*(cells(trips, name, privacy) for name in names), strict=True)
    year = years[0]
    count = np.column_stack([*counts, year.factor.totals()])
    hits = np.column_stack([*positives, year.factor.totals(trips.positive)])
    hidden = np.column_stack([*hiddens, year.hidden])
    if (hidden | (count == 0))[:, :-1].all():
        return None
    count, hits = (np.vstack([values, (values * ~hidden).sum(axis=0)]) for values in (count, hits))
    hidden = np.vstack([hidden, hidden.any(axis=0) & (count[-1] == 0)])
    values = {"trips": count, "positives": hits, "proportion": ratio(hits, count)}[quantity]
    rows = [
        [label, *(WITHHELD if gap else value for value, gap in zip(values[row], hidden[row], strict=True))]
        for row, label in enumerate([*year.x, "All"])
    ]
    flags = whole_rows([len(rows) - 1], len(rows[0]), "total")
    thin = np.argwhere(((hits < THIN) & ~hidden)[:-1, :-1]).tolist()
    flags |= {(row, column + 1): "thin" if hits[row, column] else "empty" for row, column in thin}
    note = f"Bold italic on grey: no positive trip. Italic on amber: fewer than {THIN}." * bool(thin)
    note += " The last row leaves out withheld cells." * bool(hidden.any())
    headings = [f"{axis.name}: " * (len(names) > 1) + label for axis in levels for label in axis.factor.labels]
    digits = ".2f" if quantity == "proportion" else ",.0f"
    columns = [("Year", ".0f"), *((heading, digits) for heading in (*headings, "All"))]
    return table(f"{QUANTITIES[quantity]} by year and {listed(names)}.", columns, rows, flags, note.strip())


def raw_and_kept(raw: Trips, kept: Trips, by: str | None, total_hidden: bool, privacy: Privacy) -> TableExhibit:
    """By year, before and after the filters. `raw` includes `kept`. The years must not add to a withheld total."""
    year, inside = raw.year, np.isin(raw.rows, kept.rows)
    few = privacy.few_catching(
        raw, np.where(inside, -1, year.codes), len(year)
    )  # the difference between the two would show these
    after_hidden = privacy.hidden(raw, Factor(np.where(inside, year.codes, -1), year.labels)) | privacy.among_years(
        year.labels
    )
    few |= privacy.hidden_years(raw)
    for _ in range(2 - few.sum() if total_hidden or few.any() else 0):
        few[np.where(few | (year.totals() == 0), np.inf, year.totals()).argmin()] = True
    columns, blocks = [("Year", ".0f")], []
    for name, rows, hidden in (
        ("Raw", np.ones(len(raw), bool), few),
        ("Kept", inside, after_hidden),
    ):
        count, hits = year.totals(rows), year.totals(rows & raw.positive)
        catch = year.totals(np.where(rows & raw.positive, raw.catch, 0))
        columns += [
            (f"{name} trips", ",.0f"),
            (f"{name} positive", ",.0f"),
            (f"{name} % positive", ".1%"),
            (f"{name} catch", ",.0f"),
        ]
        blocks.append(
            [withheld(row, h) for *row, h in zip(count, hits, ratio(hits, count), catch, hidden, strict=True)]
        )
    if by and len(facets(kept, by, privacy)) > 1:
        years, levels, _, hits, hidden = cells(kept, by, privacy)
        split = {
            str(y): [WITHHELD if h else v for v, h in zip(hits[i], hidden[i], strict=True)]
            for i, y in enumerate(years.x)
        }
        columns += [(f"Kept positive, {label}", ",.0f") for label in levels.factor.labels]
        blocks.append([split.get(label, [0] * len(levels.factor)) for label in year.labels])
    lines = [[int(label), *(cell for block in blocks for cell in block[i])] for i, label in enumerate(year.labels)]
    return table(
        f"Trips, positive trips and catch of {raw.roles.target_in_words} by year, before and after the filters.",
        columns,
        lines,
    )


def trips_by_year(trips: Trips, privacy: Privacy) -> Chart:
    axis = Axis.years(trips, privacy)
    count, hits = (veiled(axis.factor.totals(rows), axis.hidden) for rows in (None, trips.positive))
    panel = axis.panel([Bars(axis.x, count, "Zero", -1), Bars(axis.x, hits, "Positive")], "Trips", from_zero=True)
    alt = f"Stacked bars of positive and zero trips for each year. {extremes(axis.x, count, 'The number of trips')}"
    return chart(f"Trips with and without {trips.roles.target_in_words}, by year.", alt, [panel])


def trips_by_factor(trips: Trips, names: list[str], privacy: Privacy) -> Chart:
    panels = []
    for name in names:
        _, axis, count, hits, hidden = cells(trips, name, privacy)
        count, hits = (veiled((a * ~hidden).sum(axis=0), (hidden | (count == 0)).all(axis=0)) for a in (count, hits))
        panels.append(
            axis.panel([Bars(axis.x, count, "Zero", -1), Bars(axis.x, hits, "Positive")], "Trips", from_zero=True)
        )
    alt = f"Stacked bars of positive and zero trips for each level of {listed(names)}."
    return chart(f"Trips with and without {trips.roles.target_in_words}, by {listed(names)}.", alt, panels)


def catch_distribution(trips: Trips, privacy: Privacy) -> Chart:
    name, catch = trips.roles.target_name, np.where(trips.catch >= 0, trips.catch, np.nan)
    panels = [
        histogram(trips, catch, f"Catch of {name}", privacy, title="All trips"),
        histogram(trips, np.where(trips.positive, catch, np.nan), f"Catch of {name}", privacy, title="Positive trips"),
    ]
    alt = f"Two histograms of the catch on a trip. {trips.positive.mean():.0%} of the trips caught any."
    return chart(f"The distribution of the catch of {name} on all trips, and on positive trips.", alt, panels)


def cpue_by(trips: Trips, name: str, privacy: Privacy) -> Chart:
    axis, rate, what = Axis.of(trips, name, privacy), cpue(trips), cpue_name(trips)
    means = axis.means(rate)
    panels = [
        axis.panel([Bars(axis.x, means)], f"{what}, mean", title="All trips", from_zero=True),
        axis.boxes(np.where(trips.positive, rate, np.nan), what, privacy, title="Positive trips", from_zero=True),
    ]
    alt = f"Bars of the mean and box plots of {what} by {name}. {extremes(axis.factor.labels, means, 'The mean')}"
    return chart(
        f"{what} of {trips.roles.target_in_words} by {name}. {BOXES}", alt, panels, 1 if len(axis.x) > 8 else 2
    )


def positives_by(trips: Trips, name: str, by: str | None, privacy: Privacy) -> Chart:
    whole, panels = Axis.of(trips, name, privacy), []
    groups = facets(trips, by if by != name else None, privacy)
    panel_of = Factor(np.select([rows for _, rows in groups], range(len(groups)), -1), ("",) * len(groups))
    hidden = (
        privacy.hidden_grid(trips, whole.factor, panel_of).T
        | privacy.hidden_grid(trips, panel_of, whole.factor)
        | whole.hidden
    )
    for (title, rows), gaps in zip(groups, hidden, strict=True):
        hits = veiled(whole.factor.totals(rows & trips.positive), gaps)
        panels.append(whole.panel([Bars(whole.x, hits)], "Positive trips", title=title, from_zero=True))
    split = f" and {by}" if len(groups) > 1 else ""
    return chart(
        f"Positive trips by {name}{split}.",
        f"Bars of the number of positive trips by {name}{split}.",
        panels,
        min(len(panels), 3),
    )


def yearly_means_by(trips: Trips, name: str, by: str | None, privacy: Privacy) -> Chart:
    """Each box is over the years' means, which shows whether a seasonal pattern holds from year to year."""
    axis, rate, year, panels = Axis.of(trips, name, privacy), cpue(trips), trips.year, []
    size = len(axis.factor) * len(year)
    groups = facets(trips, by if by != name else None, privacy)
    for title, rows in groups:
        known = rows & np.isfinite(rate) & (axis.factor.codes >= 0) & (year.codes >= 0)
        cell = np.where(known, axis.factor.codes * len(year) + year.codes, -1)
        means = ratio(np.bincount(cell[known], rate[known], size), np.bincount(cell[known], minlength=size))
        means = veiled(means, privacy.few_catching(trips, cell, size))
        quantiles = group_quantiles(np.arange(size) // len(year), len(axis.factor), means, (5, 25, 50, 75, 95))
        panels.append(axis.panel([Boxes(axis.x, quantiles)], f"{cpue_name(trips)}, mean", title=title, from_zero=True))
    caption = f"{cpue_name(trips)}: the yearly means for each {name}{f', by {by}' * (len(groups) > 1)}. {BOXES}"
    return chart(caption, f"Box plots of yearly mean catch rates for each {name}.", panels, min(len(panels), 3))


def distribution(trips: Trips, name: str, privacy: Privacy) -> Chart:
    values = trips.numbers(name)
    panel: Panel = histogram(trips, values, name, privacy)
    return chart(f"The distribution of {name}.", f"A histogram of {name} over the trips.", [panel])
