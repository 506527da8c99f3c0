"""What a reviewer would try, where it moves the index: each with its shift, a small overlay and a button."""

from PySide6.QtCore import Qt

from analysis.errors import Notice
from analysis.pipeline.answer import Answer
from analysis.recipe import IndexRecipe
from analysis.review.guards import Guard
from gui.boxes.box import Box
from gui.runner import Cautions
from gui.widgets.basics import clear, column, heading, label
from gui.widgets.notices import NoticeRow
from gui.widgets.sparkline import Sparkline, Trace


class GuardsBox(Box[IndexRecipe]):
    def build(self) -> None:
        self.status, self._found = label(tone="muted"), column(spacing=6)
        self.overlays: list[Sparkline] = []
        self._shown: Cautions | None = None
        column(heading("What would move it"), self.status, self._found, into=self)

    def stage_changed(self, stage: str) -> None:
        self.sync()

    def sync(self) -> None:
        cautions = self.runner.cautions
        self.status.setText(self._status())
        self.status.setVisible(not cautions)
        if cautions is self._shown:
            return
        self._shown, self.overlays = cautions, []
        clear(self._found)
        if cautions:
            for guard in cautions.guards:
                self._add(guard.notice(), self._overlay(guard, cautions.base))
            for offer in cautions.offers:
                self._add(offer, None)

    def _status(self) -> str:
        if not self.recipe.review.guards:
            return "These checks are switched off, under What if."
        if self.runner.cautions is not None:
            return "Nothing that was tried moved the index by more than 10%, and by more than noise."
        if self.jobs.running("guards") or self.jobs.running("analysis"):
            return "Trying what a reviewer would…"
        return "These checks have not been made."

    def _overlay(self, guard: Guard, base: Answer) -> Sparkline:
        overlay = Sparkline(92)
        overlay.setAccessibleName(f"The index, and dashed: {guard.label}")
        changed = Trace(guard.label, guard.values, "before", Qt.PenStyle.DashLine)
        overlay.show_traces(base.labels, [Trace("As it is", base.values), changed])
        self.overlays.append(overlay)
        return overlay

    def _add(self, notice: Notice, overlay: Sparkline | None) -> None:
        worded = Notice(self.recipe.names.reword(notice.text), notice.remedies)
        card = NoticeRow(worded, "attention", narrow=True, figure=overlay)
        card.chosen.connect(self.remedy_chosen)
        self._found.addWidget(card)
