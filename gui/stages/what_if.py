"""What if: the standard sensitivities, and this analysis beside others."""

from functools import partial

from analysis.exhibits import catalog
from analysis.exhibits.comparison import comparison_entries
from analysis.exhibits.entry import Entry
from analysis.pipeline import IndexRun, Run
from analysis.project.analysis import Analysis, compared_with
from analysis.recipe import IndexRecipe, Recipe
from analysis.recipe.index import Review
from gui.results.making import Source
from gui.stages.page import Page
from gui.widgets.basics import button, group, heading, label, row
from gui.widgets.checklist import Checklist
from gui.widgets.form import Form

_EXHIBITS = {
    "sensitivities": "sensitivities",
    "retrospective": "retrospective",
    "cross_validation": "cross-validation",
    "bootstraps": "cvs",
}


def _entries(others: list[Analysis], run: Run) -> list[Entry]:
    compared = comparison_entries([*(other.run(run.cache, run.monitor) for other in others), run]) if others else []
    return [*compared, *(catalog.what_if_entries(run) if isinstance(run, IndexRun) else ())]


class WhatIfPage(Page[Recipe]):
    topic = "What if"
    choices_width = 340

    def build(self) -> None:
        self.index = self.recipe.kind == "index"
        about = "Each filter off, each term dropped, each other family, and each of the largest vessels left out"
        self.run = button(
            "Run the standard sensitivities",
            lambda: self._ask(self._review.changed(sensitivities=True), "Run the sensitivities"),
            about,
            primary=True,
        )
        self.review = Form(self._ask)
        self.duplicate = button(
            "Duplicate this analysis",
            self.document.duplicate,
            "Change anything in the copy, and see the two side by side here",
        )
        self.others = Checklist("Analyses to compare with")
        self.others.edited.connect(self._compare)
        standard = group(
            row(self.run, None),
            self.review,
            label("Whatever is ticked is kept up to date, and goes in the report.", "muted"),
            10,
        )
        standard.setVisible(self.index)
        self._ticking = group(label("Compare with:"), self.others)
        self.pane.empty_text = (
            "Run the standard sensitivities, or duplicate the analysis and change the copy."
            if self.index
            else "Duplicate the analysis, and change the copy."
        )
        self.lay_out(
            standard,
            heading("Side by side"),
            label("Make a copy, change anything in it, and come back here.", "muted"),
            row(self.duplicate, None),
            self._ticking,
        )

    @property
    def needs(self) -> str:
        return self.stage.follows or self.stage.key

    @property
    def _review(self) -> Review:
        return self.recipe.review if isinstance(self.recipe, IndexRecipe) else Review()

    def _ask(self, review: Review, description: str) -> None:
        new = [name for name in _EXHIBITS if getattr(review, name) and not getattr(self._review, name)]
        self.pane.start_at(_EXHIBITS[new[0]] if new else "")
        self.document.edit(description, review=review)

    def _compare(self, titles: list[str]) -> None:
        self.pane.start_at("")
        self.document.edit("Change what is compared", compare=titles)

    def sync(self) -> None:
        if self.index:
            self.review.show_choices(self._review, hidden=[] if self._review.sensitivities else ["sensitivities"])
            self.run.setVisible(not self._review.sensitivities)
        titles = [
            a.recipe.title
            for a in self.document.analyses
            if a is not self.document.analysis and a.recipe.kind == self.recipe.kind
        ]
        self.others.offer({title: title for title in titles}, self.recipe.compare)
        self._ticking.setVisible(bool(titles))

    def exhibits(self) -> Source[IndexRun]:
        return partial(_entries, compared_with(self.document.analysis, self.document.analyses))
