"""The maps of each stage. Each list is empty if the trips have no positions."""

from functools import partial

import numpy as np

from analysis.drawing import Exhibit
from analysis.exhibits import maps
from analysis.exhibits.catalog.trips import factor_names
from analysis.exhibits.entry import Entry
from analysis.exhibits.release.view import View
from analysis.exhibits.step_maps import looked_up, step_map_entries
from analysis.pipeline import IndexRun
from analysis.pipeline import space as spatial_run
from analysis.steps.levels import MapValues
from analysis.steps.polygons import KeepPolygon, PolygonFactor
from analysis.steps.positions import can_be_mapped, is_geographic

_MOST_LEVEL_MAPS = 3


def map_entries(run: IndexRun) -> list[Entry]:
    """Of the trips that the filters left."""
    trips, side = run.chain.end(), run.recipe.explore.map_cell
    if not can_be_mapped(trips):
        return []
    found = []
    for by_period in (False, True):
        for quantity, words in maps.QUANTITIES.items():
            key, title = f"map-{quantity}", f"Map of {words}"
            if by_period:
                key, title = f"{key}-by-period", f"Maps of {words}, by {trips.periods.word}"
            found.append(Entry(key, title, partial(maps.by_cell, trips, quantity, by_period, side)))
    return found


def _of_step(run: IndexRun, place: int, title: str) -> list[Entry]:
    """Under the keys that the step's own exhibits have."""
    return [Entry(f"step{place + 1}-{each.key}", title, each.build) for each in step_map_entries(run.chain, place)]


def boundary_entries(run: IndexRun) -> list[Entry]:
    """The polygons by which trips were kept or dropped."""
    places = [place for place, step in enumerate(run.recipe.steps) if isinstance(step, KeepPolygon) and step.areas]
    return [entry for place in places for entry in _of_step(run, place, "Map of the polygon filter")]


def region_entries(run: IndexRun) -> list[Entry]:
    """The areas that steps made, from ports or from polygons, and the model's factors that are places."""
    trips, found = run.chain.end(), []
    if not can_be_mapped(trips):
        return []
    drawn = set()
    for place, step in enumerate(run.recipe.steps):
        if step.enabled and isinstance(step, MapValues | PolygonFactor):
            found += _of_step(run, place, f"Map of {step.name}")
            drawn.add(trips.find(step.name))
    places = [name for name in factor_names(run) if name not in drawn and is_geographic(trips, name)]
    for name in places[:_MOST_LEVEL_MAPS]:
        build = partial(maps.levels_map, trips, name, None, looked_up(run.chain, name))
        found.append(Entry(f"map-levels-{name}", f"Map of {name}", build))
    return found


def residual_map_entries(run: IndexRun) -> list[Entry]:
    """Those of the spatial model if there is one."""
    trips = run.modelled()[0]
    if not can_be_mapped(trips):
        return []

    def build(by_period: bool, view: View) -> Exhibit | None:
        residuals, clustering = np.full(len(trips), np.nan), None
        if run.recipe.space:
            result = spatial_run.spatial(run)
            residuals[result.layout.used] = result.residuals
        else:
            residuals[run.fit().fitted.rows], clustering = run.residuals().quantile, run.clustering()
        return maps.residuals_by_cell(trips, residuals, clustering, by_period, run.recipe.explore.map_cell, view)

    whose = "Spatial model's residuals" if run.recipe.space else "Residuals"
    return [
        Entry("map-residuals", f"{whose} on the map", partial(build, False)),
        Entry("map-residuals-by-period", f"{whose} on the map, by {trips.periods.word}", partial(build, True)),
    ]
