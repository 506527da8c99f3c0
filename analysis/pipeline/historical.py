"""Historical landings: read any modern tables, then apply the census method."""

from functools import cached_property

import numpy as np

from analysis.errors import Notice
from analysis.historical.landings import Landings, historical_landings, survey_days
from analysis.historical.modern import ModernData, modern_data
from analysis.historical.survey import survey_figures
from analysis.pipeline.base import Chain, Run
from analysis.recipe.historical import HistoricalRecipe
from analysis.trips.roles import Roles


class HistoricalRun(Run):
    """A recipe of historical landings on its modern tables, if it has any."""

    stages = ("survey", "modern", "modern_filters", "effort", "effort_filters", "landings")
    table_name = "landings"
    recipe: HistoricalRecipe

    @cached_property
    def chains(self) -> dict[str, Chain]:
        modern, effort = self.recipe.modern, self.recipe.effort
        return {
            "modern": Chain(self, modern, Roles(year=modern.columns.year, time_step="year"), modern.steps),
            "effort": Chain(self, effort, Roles(year=effort.columns.year, time_step="year"), effort.steps),
        }

    def modern(self) -> ModernData:
        """The modern tables after their steps, summed by year."""
        landings, effort = (chain.end() if chain.options.files else None for chain in self.chains.values())
        return modern_data(landings, self.recipe.modern.columns, effort, self.recipe.effort.columns)

    def landings(self) -> Landings:
        return historical_landings(self.recipe.estimate, survey_figures(self.recipe.survey), self.modern())

    def complete(self, stage: str) -> list[Notice]:
        name = stage.removesuffix("_filters")
        if stage == "survey" and not self.recipe.estimate.adjusted_days:
            survey_days(self.recipe.estimate, survey_figures(self.recipe.survey))
        if name in self.chains and self.chains[name].options.files:
            chain, needed = self.chains[name], ("year", "effort" if name == "effort" else "landings")
            read = chain.read_notices(getattr(self.recipe, name).columns, needed)
            return read if name == stage else chain.step_notices()
        return list(self.landings().notices) if stage == "landings" else []

    def columns(self) -> dict[str, np.ndarray]:
        return self.landings().columns()

    def summary(self) -> dict[str, object]:
        warnings, result = self.notices(), self.landings()
        constants = {name: getattr(result, name) for name in ("retained_share", "recall_adjustment", "cpue")}
        days = dict(zip(map(str, result.survey_years), result.adjusted_days.tolist(), strict=True))
        seconds = {name: self.seconds[name] for name in ("read", "steps")}
        return {
            **constants,
            "adjusted_days": days,
            "cv": result.error.cv,
            "cv_parts": {name: getattr(result.error, name) for name in constants},
            "warnings": [notice.text for notice in warnings],
            "seconds": seconds,
        }
