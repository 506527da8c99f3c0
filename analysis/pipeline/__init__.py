"""Recipes carried out. The window, the command line and the report all get their numbers from here."""

from analysis.pipeline.base import Run, Sources
from analysis.pipeline.cache import Cache
from analysis.pipeline.discards import DiscardsRun
from analysis.pipeline.historical import HistoricalRun
from analysis.pipeline.index import IndexRun
from analysis.recipe import Recipe
from analysis.system.progress import UNWATCHED, Monitor

RUNS: dict[str, type[Run]] = {"index": IndexRun, "discards": DiscardsRun, "historical": HistoricalRun}


def start_run(recipe: Recipe, sources: Sources, cache: Cache | None = None, monitor: Monitor = UNWATCHED) -> Run:
    """The run for a recipe of any kind. Nothing is worked out until it is asked for."""
    return RUNS[recipe.kind](recipe, sources, cache, monitor)
