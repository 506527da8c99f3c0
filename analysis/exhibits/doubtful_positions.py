"""Doubtful positions, one by one. They are for the analyst's eyes, and no report lists them."""

from functools import partial

import numpy as np

from analysis.basics.names import capital
from analysis.drawing import Chart, TableExhibit
from analysis.drawing.charts import GREY
from analysis.drawing.maps import Extent, Places
from analysis.exhibits.entry import Entry, table
from analysis.exhibits.map_cells import hides_places, map_chart
from analysis.exhibits.release.view import View
from analysis.maps.doubtful import Doubt, on_globe
from analysis.steps.positions import can_be_mapped, coordinates, positions_of
from analysis.trips.trips import Trips

_MOST_LISTED = 500
# Each keeps its marker from map to map.
_SERIES = (Doubt.SIGN_LOST, Doubt.ON_LAND, Doubt.FAR, Doubt.ZERO, Doubt.SWAPPED, Doubt.MINUTES, Doubt.IMPOSSIBLE)


def doubt_entries(trips: Trips, doubts: np.ndarray | None = None) -> list[Entry]:
    """Empty if nothing is in doubt. `doubts` are those that a step acted on; otherwise they are found here."""
    if not can_be_mapped(trips):
        return []
    positions = positions_of(trips)
    doubts = positions.doubts if doubts is None else doubts
    doubtful = (doubts != Doubt.NONE) & (doubts != Doubt.BLANK)
    if not doubtful.any():
        return []
    x, y = positions.x, positions.y
    drawable = on_globe(*coordinates(trips)) if positions.units == "degrees" else np.isfinite(x + y)
    box = Extent.around(np.column_stack([x, y])[positions.plausible], positions.units).box
    near = drawable & box.widened(box.east - box.west, box.north - box.south).holds(x, y)
    found = []
    if (doubtful & near).any():
        build = partial(_map, trips, doubts, near, "in and round the fishing ground")
        found.append(Entry("doubtful-near", "Doubtful positions nearby", build))
    if (doubtful & drawable & ~near).any():
        build = partial(_map, trips, doubts, drawable, "wherever they lie")
        found.append(Entry("doubtful-far", "Doubtful positions far away", build))
    return [*found, Entry("doubtful-list", "List of doubtful positions", partial(_listing, trips, doubts, doubtful))]


def _map(trips: Trips, doubts: np.ndarray, drawn: np.ndarray, where: str, view: View) -> Chart | None:
    if hides_places(view):
        return None
    positions, basis, layers = positions_of(trips), view.single(trips), []
    for doubt in map(Doubt, np.unique(doubts[drawn])):
        own = np.flatnonzero((doubts == doubt) & drawn)
        label = f"{capital(doubt.words)} ({len(own):,})"
        look = (GREY, 6) if doubt == Doubt.NONE else (_SERIES.index(doubt), 42)
        layers.append(Places(positions.x[own], positions.y[own], label, *look, behind=basis.at(own)))
    return map_chart(
        f"Doubtful positions, {where}. This map is never put in a report.",
        "A map of the positions, with the doubtful ones marked by the reason for doubt.",
        [layers],
        positions.units,
        view,
    )


def _listing(trips: Trips, doubts: np.ndarray, doubtful: np.ndarray, view: View) -> TableExhibit | None:
    if hides_places(view):
        return None
    x, y = coordinates(trips)
    rows = np.flatnonzero(doubtful)[:_MOST_LISTED]
    columns = [("Where", ""), (view.heading(str(trips.roles.x)), ".8g"), (view.heading(str(trips.roles.y)), ".8g")]
    return table(
        "The trips whose positions are doubtful. This table is never put in a report.",
        [*columns, ("Doubt", "")],
        ([trips.locate(row), x[row], y[row], capital(Doubt(doubts[row]).words)] for row in rows),
        view.single(trips).at(rows),
        note=f"The first {len(rows):,} of {doubtful.sum():,}." if doubtful.sum() > len(rows) else "",
    )
