"""The maps that show what a step did."""

from functools import partial

import numpy as np

from analysis.exhibits import maps
from analysis.exhibits.doubtful_positions import doubt_entries
from analysis.exhibits.entry import Entry
from analysis.pipeline.base import Chain
from analysis.steps.levels import MapValues
from analysis.steps.polygons import KeepPolygon, PolygonFactor
from analysis.steps.positions import ConvertPositions, PlausiblePositions, can_be_mapped, is_geographic


def looked_up(chain: Chain) -> bool:
    """Whether the positions came from a step, such as a join with a table of ports, and not from the trips' file."""
    return not chain.start().has(chain.roles.x, chain.roles.y)


def step_map_entries(chain: Chain, place: int) -> list[Entry]:
    """For the steps that use positions, and those that group places."""
    step, before, outcome = chain.steps[place], chain.before(place), chain.outcome(place)
    if not step.enabled:
        return []
    if isinstance(step, MapValues):
        trips = outcome.trips if can_be_mapped(outcome.trips) else chain.end()  # a later step may look them up
        own_column = trips.find(step.column) != trips.find(step.name)
        if not (can_be_mapped(trips) and own_column and is_geographic(trips, step.column)):
            return []
        return [Entry("map", "Map", partial(maps.levels_map, trips, step.column, step.name, looked_up(chain)))]
    if isinstance(step, KeepPolygon):
        caption = f"The polygons of the filter, over the trips before it. Those {step.keep} were kept."
        return [Entry("map", "Map", partial(maps.polygons_map, before, step.areas, caption))]
    if isinstance(step, PolygonFactor):
        caption = f"The polygons that make “{step.name}”, over the trips."
        return [Entry("map", "Map", partial(maps.polygons_map, before, step.areas, caption))]
    if isinstance(step, ConvertPositions):
        return [Entry("converted", "Map", partial(maps.polygons_map, outcome.trips, (), "The converted positions."))]
    if isinstance(step, PlausiblePositions):
        return doubt_entries(before, np.asarray(outcome.detail))
    return []
