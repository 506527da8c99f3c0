"""The maps that show what a step did."""

from functools import partial

import numpy as np

from analysis.errors import InputError
from analysis.exhibits import maps
from analysis.exhibits.doubtful_positions import doubt_entries
from analysis.exhibits.entry import Entry
from analysis.pipeline.base import Chain
from analysis.readers.table import folded
from analysis.steps.levels import MapValues
from analysis.steps.lookup import Join
from analysis.steps.polygons import KeepPolygon, PolygonFactor
from analysis.steps.positions import ConvertPositions, PlausiblePositions, can_be_mapped, has_positions, is_geographic


def looked_up(chain: Chain, column: str) -> bool:
    """Whether the positions were joined from a table of this column's levels, such as a table of ports."""
    for place, step in enumerate(chain.steps):
        if isinstance(step, Join) and step.enabled and list(map(folded, step.on)) == [folded(column)]:
            return has_positions(chain.outcome(place).trips) and not has_positions(chain.before(place))
    return False


def _regions(chain: Chain, place: int, step: MapValues) -> list[Entry]:
    if not (chain.roles.x and chain.roles.y) or folded(step.column) == folded(step.name):
        return []
    try:
        trips = chain.outcome(place).trips
        if not has_positions(trips):  # a later step may look them up
            trips = chain.end()
        if not (can_be_mapped(trips) and is_geographic(trips, step.column)):
            return []
        public = looked_up(chain, step.column)
    except InputError:  # that step's own page says what is wrong
        return []
    return [Entry("map", "Map", partial(maps.levels_map, trips, step.column, step.name, public))]


def step_map_entries(chain: Chain, place: int) -> list[Entry]:
    """For the steps that use positions, and those that group places."""
    step, before, outcome = chain.steps[place], chain.before(place), chain.outcome(place)
    if not step.enabled:
        return []
    if isinstance(step, MapValues):
        return _regions(chain, place, step)
    if isinstance(step, KeepPolygon):
        caption = f"The polygons of the filter, with the trips before it in each cell. Those {step.keep} were kept."
        return [Entry("map", "Map", partial(maps.polygons_map, before, step.areas, caption))]
    if isinstance(step, PolygonFactor):
        caption = f"The polygons that define “{step.name}”, with the number of trips in each cell."
        return [Entry("map", "Map", partial(maps.polygons_map, before, step.areas, caption))]
    if isinstance(step, ConvertPositions):
        return [Entry("converted", "Map", partial(maps.polygons_map, outcome.trips, (), "The converted positions."))]
    if isinstance(step, PlausiblePositions):
        return doubt_entries(before, np.asarray(outcome.detail))
    return []
