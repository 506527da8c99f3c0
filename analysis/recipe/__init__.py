"""Frozen, validated descriptions of an analysis."""

from analysis.recipe.discards import DiscardsRecipe
from analysis.recipe.historical import HistoricalRecipe
from analysis.recipe.index import IndexRecipe

Recipe = IndexRecipe | DiscardsRecipe | HistoricalRecipe
KINDS: dict[str, type[Recipe]] = {"index": IndexRecipe, "discards": DiscardsRecipe, "historical": HistoricalRecipe}
