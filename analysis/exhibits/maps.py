"""Maps of the trips: effort, catch rate and residuals by cell, regions, polygons and doubtful positions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from analysis.basics.grouping import Factor, group_quantiles, ratio
from analysis.basics.names import capital
from analysis.drawing import Chart
from analysis.drawing.charts import GREY, Layer
from analysis.drawing.maps import Extent, MapPanel, Places, Shading
from analysis.errors import InputError, Remedy
from analysis.exhibits.entry import joined
from analysis.exhibits.map_cells import cell_groups, extent_of, guarded, map_chart, middle_of, outlines
from analysis.exhibits.release.groups import NO_DATA
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import OPEN, View
from analysis.maps.areas import Area
from analysis.review.clustering import Clustering
from analysis.steps.positions import positions_of
from analysis.trips.trips import Trips

Quantity = Literal["effort", "rate", "positive"]
QUANTITIES: dict[Quantity, str] = {"effort": "effort", "rate": "catch rate", "positive": "proportion positive"}


def rate_words(view: View, trips: Trips) -> str:
    """For a map's key."""
    effort = trips.roles.effort
    if not effort:
        return "catch per trip"
    named = "" if view.names.of(effort).casefold() == "effort" else f", with effort as {view.name(effort)}"
    return f"catch per unit of effort{named}"


def by_cell(trips: Trips, quantity: Quantity, by_period: bool, side: float | None, view: View) -> Chart | None:
    """`side` is the user's size for the cells."""
    used = trips.effort > 0
    if quantity != "effort":
        used = used & (trips.catch >= 0)
    cells = cell_groups(view, trips, used, quantity != "effort", by_period, side)
    if cells is None or (by_period and len(cells.spans) < 2):
        return None
    groups, effort = cells.groups, trips.roles.effort
    if quantity == "effort":
        values = np.where(groups.count() > 0, groups.total(trips.effort), np.nan)
        shading = Shading.of_amounts(f"{view.heading(effort)} in the cell" if effort else "Trips in the cell", values)
        subject = "Fishing effort" if effort else "The number of trips"
    elif quantity == "rate":
        values = ratio(groups.total(trips.catch), groups.total(trips.effort))
        shading = Shading.of_amounts(capital(rate_words(view, trips)), values)
        subject = f"The catch rate of {view.target(trips)}"
    else:
        values = ratio(groups.positives(), groups.count())
        shading = Shading.of_shares("Trips with a catch", values)
        subject = f"The share of trips that caught {view.target(trips)}"
    when = cells.when
    return map_chart(
        joined(f"{subject} in each cell, {when}.", cells.sentence(view)),
        f"{'Maps' if by_period else 'A map'} of cells shaded by {QUANTITIES[quantity]}, {when}.",
        [[layer] for layer in cells.layers(values, shading)],
        trips.roles.position_units,
        view,
        cells.spans,
    )


def residuals_by_cell(
    trips: Trips, residuals: np.ndarray, found: Clustering | None, by_period: bool, side: float | None, view: View
) -> Chart | None:
    """`residuals` has a quantile residual for each trip, and NaN for one that was not fitted."""
    cells = cell_groups(view, trips, np.isfinite(residuals), True, by_period, side)
    if cells is None or (by_period and len(cells.spans) < 2):
        return None
    z = ratio(cells.groups.total(residuals), np.sqrt(cells.groups.count()))
    shading = Shading(
        "Mean residual, in standard errors (red: more was caught than expected)", (-3, -2, -1, 1, 2, 3), "signed"
    )
    when = f", {cells.when}" if by_period else ""
    caption = joined(
        f"The mean quantile residual in each cell{when}.",
        stated("If the model is right, about one cell in twenty lies beyond ±2, and the colours form no patches."),
        cells.sentence(view),
    )
    if found and not by_period:
        verdict = "so they cluster" if found.clear else "which shows little or no clustering"
        sentence = f"The residuals of neighbouring trips have a correlation of {found.correlation:.2f}, {verdict}."
        caption = joined(caption, view.about(view.whole(trips), sentence))
    return map_chart(
        caption,
        f"Map cells shaded red where catches were above the model's expectation, and blue where below{when}.",
        [[layer] for layer in cells.layers(z, shading)],
        trips.roles.position_units,
        view,
        cells.spans,
    )


def levels_map(trips: Trips, column: str, grouped_as: str | None, looked_up: bool, view: View) -> Chart | None:
    """Each level of `column`, such as an inlet, where its trips are, marked by its level of `grouped_as`.

    Positions that were `looked_up` for each level are those of public places, and tell nothing of any trip.
    """
    positions, levels = positions_of(trips), view.factor(trips, column)
    levels = Factor(np.where(positions.plausible, levels.codes, -1), levels.labels)
    x, y = (group_quantiles(levels.codes, len(levels), each, (0, 50, 100)) for each in (positions.x, positions.y))
    fixed = np.array_equal(x[:, 0], x[:, 2], equal_nan=True) and np.array_equal(y[:, 0], y[:, 2], equal_nan=True)
    groups = guarded(view, trips, levels, catches=False)
    public = looked_up and fixed and not view.identifies(column)
    if public:
        basis, x, y = NO_DATA, x[:, 1], y[:, 1]
    else:
        basis, x, y = groups.basis, groups.mean(positions.x), groups.mean(positions.y)
    regions = view.factor(trips, grouped_as) if grouped_as else Factor(np.zeros(len(trips), np.intp), ("",))
    region = np.full(len(levels), -1)
    region[levels.codes[levels.codes >= 0]] = regions.codes[levels.codes >= 0]
    layers = []
    for code, name in [*enumerate(regions.labels), (GREY, "In no group")]:
        own = np.flatnonzero((region == code) & (levels.totals() > 0))
        if len(own):
            names = [levels.labels[level] for level in own]
            layers.append(Places(x[own], y[own], name, code, 46, names, behind=basis.at(own)))
    where = "Each" if public else "The mean position of the trips of each"
    grouping = f", marked by {view.name(grouped_as)}" if grouped_as else ""
    return map_chart(
        f"{where} {view.name(column)}{grouping}.",
        f"A map with a marker for each {view.name(column)}{grouping}.",
        [layers],
        positions.units,
        view,
    )


def polygons_map(trips: Trips, areas: Sequence[Area], caption: str, view: View) -> Chart | None:
    """The user's polygons, over the number of trips in each cell."""
    cells = cell_groups(view, trips, np.ones(len(trips), bool), catches=False)
    if cells is None:
        return None
    counts, positions = cells.groups.count(), positions_of(trips)
    layers: list[Layer] = [*cells.layers(counts, Shading.of_amounts("Trips in the cell", counts))]
    extent = extent_of(layers, positions.units)
    if extent is None:
        return None
    drawn = outlines(view, areas, positions.units, middle_of(positions))
    box = extent.box
    if drawn:  # the frame takes in the polygons, but not so far that the trips are lost in it
        reach = box.widened((box.east - box.west) / 2, (box.north - box.south) / 2)
        corners = np.concatenate([ring for outline in drawn for ring in outline.rings])
        corners = np.clip(corners, (reach.west, reach.south), (reach.east, reach.north))
        extent = Extent.around(np.vstack([corners, cells.corners[np.isfinite(counts)].reshape(-1, 2)]), positions.units)
    alt = "A map of polygons, over cells shaded by their number of trips."
    return map_chart(
        joined(caption, cells.sentence(view)), alt, [[*layers, *drawn]], positions.units, view, extent=extent
    )


def drawing_map(trips: Trips, areas: Sequence[Area]) -> Chart:
    """For the analyst to draw on, with room to go round all the trips."""
    found = polygons_map(trips, areas, "", OPEN)
    if found is None:
        raise InputError("No trip has a plausible position to draw over.", Remedy("Check them", "go", ("data",)))
    (panel,) = found.panels
    assert isinstance(panel, MapPanel)
    box = panel.extent.box
    wider = Extent(box.widened(0.08 * (box.east - box.west), 0.08 * (box.north - box.south)), panel.extent.units)
    return replace(found, title="Map", panels=[replace(panel, extent=wider)])
