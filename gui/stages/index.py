"""Diagnostics, and the index itself."""

from dataclasses import dataclass
from functools import partial

from analysis.errors import Notice
from analysis.exhibits import catalog
from analysis.exhibits.catalog.maps import residual_map_entries
from analysis.exhibits.catalog.space import space_index_entries
from analysis.exhibits.entry import Entry
from analysis.exhibits.review import influence_sentence
from analysis.exhibits.space import difference_sentence
from analysis.exhibits.withholding import open_view
from analysis.index.advice import interval_advice
from analysis.models.checks import Check
from analysis.models.families import family_of
from analysis.pipeline import IndexRun, space
from analysis.recipe import IndexRecipe
from gui.boxes.earlier import EarlierBox
from gui.boxes.guards import GuardsBox
from gui.boxes.space import NOT_APPLIED
from gui.results.making import Source
from gui.stages.page import Page
from gui.stages.result import ResultPage
from gui.widgets.basics import button, clear, column, heading, label, row
from gui.widgets.notices import NoticeRow


class DiagnosticsPage(Page[IndexRecipe]):
    topic = "Diagnostics"
    choices_width = 350

    def build(self) -> None:
        self._checks = column(spacing=4)
        self.lay_out(heading("Fit checks"), self._checks)

    def exhibits(self) -> Source[IndexRun]:
        return _diagnostics

    def show_exhibits(self) -> None:
        super().show_exhibits()
        self.drop_work()
        clear(self._checks)
        if self.runner.state(self.needs).ready:
            self.work(_checks, self._show_checks, lambda _: None, silent=True)

    def _show_checks(self, checks: list[Check]) -> None:
        for check in sorted(checks, key=lambda check: check.outcome != "warning"):
            level = {"passed": "done", "note": "info", "warning": "attention"}[check.outcome]
            made = NoticeRow(
                Notice(self.recipe.names.reword(f"{check.name}. {check.text}"), check.remedies), level, narrow=True
            )
            made.chosen.connect(self.remedy_chosen)
            self._checks.addWidget(made)


def _checks(run: IndexRun) -> list[Check]:
    spatial = space.checks(run) if run.recipe.space else ()
    return [*spatial, *run.checks(), run.distribution_check()]


def _diagnostics(run: IndexRun) -> list[Entry]:
    plots, maps = catalog.diagnostic_entries(run), residual_map_entries(run)
    return [*maps, *plots] if run.recipe.space else [*plots, *maps]


def _entries(unfinished: bool, guarded: bool, run: IndexRun) -> list[Entry]:
    guards = catalog.guard_entries(run) if guarded else []
    return [
        *catalog.index_entries(run, unfinished),
        *space_index_entries(run),
        *catalog.influence_entries(run),
        *guards,
    ]


@dataclass(frozen=True)
class _Commentary:
    converged: str  # how the bootstrap went
    advice: Notice  # which limits to believe
    influence: str  # why the index is not the nominal


def _commentary(finished: bool, run: IndexRun) -> _Commentary:
    converged = ""
    if run.bootstraps and finished:
        good, count = len(run.replicates().good), len(run.replicates().values)
        converged = f"{good:,} of {count:,} replicates converged ({good / count:.1%})."
    view = open_view(run)
    why = influence_sentence(run.fit(), run.influences(), view)
    if run.recipe.space and finished:
        why = f"{difference_sentence(run.index(), run.estimate(), run.modelled()[0], view)} {why}"
    advice = Notice(f"This is a spatial model. {NOT_APPLIED}")
    if not run.recipe.space:
        advice = interval_advice(run.fit(), run.recipe.uncertainty)
    return _Commentary(
        converged,
        Notice(run.recipe.names.reword(advice.text), advice.remedies),
        view.worded(why),
    )


class IndexPage(ResultPage[IndexRecipe]):
    topic = "Index"
    choices_width = 340

    def build(self) -> None:
        self.uncertainty, self.earlier = (
            self.form("uncertainty"),
            self.hold(EarlierBox(self.context, self.stage, ("label", "splits"))),
        )
        self.converged, self._advice, self._why = label(), column(), label(tone="muted")
        self.steps = button(
            "Show the step plot", lambda: self.pane.start_at("step-plot"), "The index as each term joins the model"
        )
        self.guards = self.hold(GuardsBox(self.context, self.stage))
        why = heading("Why not the nominal?")
        self.lay_out(
            self.uncertainty,
            self.converged,
            self._advice,
            row(self.export_button("index"), None),
            6,
            self.guards,
            6,
            why,
            self._why,
            row(self.steps, None),
            6,
            self.earlier,
        )

    def sync(self) -> None:
        family = family_of(self.recipe.model)
        one_part = not family.delta or len(family.parts) == 1
        hidden = ["variance"] if one_part else []
        if self.recipe.space:
            hidden = ["method", "replicates", "unit", "seed", "variance"]
        self.uncertainty.show_choices(self.recipe.uncertainty, hidden=hidden)

    def exhibits(self) -> Source[IndexRun]:
        return partial(_entries, not self.runner.state("index").ready, bool(self.runner.cautions))

    def stage_changed(self, stage: str) -> None:
        super().stage_changed(stage)
        if stage == "model":
            self.show_exhibits()
        elif stage == "guards" and self.runner.cautions and self.runner.state("index").ready:
            self.pane.relist(self.exhibits())

    def _waiting_for_bootstrap(self) -> bool:
        return (
            self.recipe.uncertainty.method == "bootstrap"
            and not self.recipe.space
            and self.runner.state("model").ready
            and not self.runner.state("index").ready
        )

    def own_notices(self) -> list[tuple[Notice, str]]:
        if self._waiting_for_bootstrap() and self.runner.state("index").status == "stale":
            return [
                (Notice("The bootstrap is running. Until it ends, these limits are worked out without it."), "info")
            ]
        return []

    def show_exhibits(self) -> None:
        finished = self.runner.state("index").ready
        self.drop_work()
        self.converged.hide()
        self.steps.setEnabled(finished or self._waiting_for_bootstrap())
        if self._waiting_for_bootstrap():
            self.pane.load(self.exhibits(), provisional=True)
        else:
            super().show_exhibits()
        if self.steps.isEnabled():
            self.work(partial(_commentary, finished), self._comment, lambda _: None, silent=True)
        else:
            self._why.setText("")

    def _comment(self, commentary: _Commentary) -> None:
        self.converged.setText(commentary.converged)
        self.converged.setVisible(bool(commentary.converged))
        self._why.setText(commentary.influence)
        clear(self._advice)
        advice = NoticeRow(commentary.advice, "info", narrow=True)
        advice.chosen.connect(self.remedy_chosen)
        self._advice.addWidget(advice)
