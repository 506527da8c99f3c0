"""The recipe of historical recreational landings."""

from typing import Literal

from analysis.historical.options import Census, EffortRoles, LandingsRoles, Survey
from analysis.recipe.common import BaseRecipe, FilteredFile


class Modern(FilteredFile):
    columns: LandingsRoles = LandingsRoles()


class ModernEffort(FilteredFile):
    columns: EffortRoles = EffortRoles()


class HistoricalRecipe(BaseRecipe):
    kind: Literal["historical"] = "historical"
    estimate: Census = Census()
    survey: Survey = Survey()
    modern: Modern = Modern()
    effort: ModernEffort = ModernEffort()
