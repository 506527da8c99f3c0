"""Diagnostics, and the index itself."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QListWidget

from analysis.errors import Notice
from analysis.exhibits import catalog
from analysis.exhibits.entry import Entry
from analysis.exhibits.privacy import OPEN
from analysis.exhibits.review import influence_sentence
from analysis.index.advice import interval_advice
from analysis.models.families import family_of
from analysis.system.progress import Monitor
from gui.stages.earlier import EarlierBox
from gui.stages.page import Page
from gui.stages.result import ResultPage
from gui.widgets.basics import button, clear, column, heading, label, row
from gui.widgets.notices import NoticeRow
from gui.widgets.pane import Source


class DiagnosticsPage(Page):
    topic = "Diagnostics"
    choices_width = 350

    def build(self) -> None:
        self.figures, self._checks = QListWidget(), column(spacing=4)
        self.figures.setAccessibleName("Figures")
        self.figures.currentRowChanged.connect(lambda line: self.pane.choose(self.pane.shown.titles[line][0]))
        self.pane.listed.connect(self._list)
        self.lay_out(self.figures, heading("Fit checks"), self._checks, None)

    def exhibits(self) -> Source:
        return catalog.diagnostic_entries  # type: ignore[return-value]

    def _list(self) -> None:
        self.figures.blockSignals(True)
        self.figures.clear()
        self.figures.addItems([title for _, title in self.pane.shown.titles])
        self.figures.setCurrentRow(self.pane.picker.currentIndex())
        self.figures.setFixedHeight(max(self.figures.sizeHintForRow(0), 18) * max(self.figures.count(), 1) + 6)
        self.figures.blockSignals(False)

    def show_exhibits(self) -> None:
        super().show_exhibits()
        self.jobs.cancel("page")
        clear(self._checks)
        if self.runner.state(self.needs).ready:
            self.jobs.start("page", partial(_checks, self.start_run()), self._show_checks, silent=True)

    def _show_checks(self, checks: Any) -> None:
        for check in sorted(checks, key=lambda check: check.outcome != "warning"):
            level = {"passed": "done", "note": "info", "warning": "attention"}[check.outcome]
            made = NoticeRow(Notice(f"{check.name}. {check.text}", check.remedies), level, narrow=True)
            made.chosen.connect(self.workspace.remedy)
            self._checks.addWidget(made)


def _checks(start_run: Any, monitor: Monitor) -> Any:
    run = start_run(monitor)
    return [*run.checks(), run.residuals().check()]


def _entries(unfinished: bool, run: Any) -> list[Entry]:
    return [*catalog.index_entries(run, unfinished), *catalog.influence_entries(run)]


def _words(start_run: Any, finished: bool, monitor: Monitor) -> tuple[str, Notice, str]:
    """How the bootstrap went, which limits to believe, and why the index is not the nominal."""
    run, converged = start_run(monitor), ""
    if run.bootstraps and finished:
        good, count = len(run.replicates().good), len(run.replicates().values)
        converged = f"{good:,} of {count:,} replicates converged ({good / count:.1%})."
    return (
        converged,
        interval_advice(run.fit(), run.recipe.uncertainty),
        influence_sentence(run.fit(), run.influences(), OPEN),
    )


class IndexPage(ResultPage):
    topic = "Index"
    choices_width = 370

    def build(self) -> None:
        self.uncertainty, self.earlier = self.form("uncertainty"), EarlierBox(self, ("label", "splits"))
        self.converged, self._advice, self._why = label(), column(), label(tone="muted")
        self.steps = button(
            "Show the step plot", lambda: self.pane.choose("step-plot"), "The index as each term joins the model"
        )
        why = heading("Why not the nominal?")
        self.lay_out(
            self.uncertainty,
            self.converged,
            self._advice,
            row(self.export_button("index"), None),
            6,
            why,
            self._why,
            row(self.steps, None),
            6,
            self.earlier,
            None,
        )

    def sync(self) -> None:
        family = family_of(self.recipe.model)
        self.uncertainty.show_choices(
            self.recipe.uncertainty, hidden=["variance"] * bool(family.mean_factors or len(family.parts) == 1)
        )
        self.earlier.sync()

    def exhibits(self) -> Source:
        return partial(_entries, not self.runner.state("index").ready)

    def stage_changed(self, stage: str) -> None:
        super().stage_changed(stage)
        if stage == "model":
            self.show_exhibits()

    def _waiting_for_bootstrap(self) -> bool:
        return (
            self.recipe.uncertainty.method == "bootstrap"
            and self.runner.state("model").ready
            and not self.runner.state("index").ready
        )

    def own_notices(self) -> list[tuple[Notice, str]]:
        running = self._waiting_for_bootstrap() and self.runner.state("index").status == "stale"
        return [(Notice("The bootstrap is running. Until it ends, these are the analytic limits."), "info")] * running

    def show_exhibits(self) -> None:
        finished = self.runner.state("index").ready
        self.jobs.cancel("page")
        self.converged.hide()
        self.steps.setEnabled(finished or self._waiting_for_bootstrap())
        if self._waiting_for_bootstrap():
            self.pane.load(self.start_run(), self.exhibits(), provisional=True)
        else:
            super().show_exhibits()
        if self.steps.isEnabled():
            self.jobs.start(
                "page", partial(_words, self.start_run(), finished), self._show_words, lambda _: None, silent=True
            )
        else:
            self._why.setText("")

    def _show_words(self, words: tuple[str, Notice, str]) -> None:
        self.converged.setText(words[0])
        self.converged.setVisible(bool(words[0]))
        self._why.setText(words[2])
        clear(self._advice)
        advice = NoticeRow(words[1], "info", narrow=True)
        advice.chosen.connect(self.workspace.remedy)
        self._advice.addWidget(advice)
