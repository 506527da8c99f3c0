"""What a reviewer would try, where it moves the index: each with its shift, a small overlay and a button."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from analysis.errors import Notice
from analysis.recipe import IndexRecipe
from analysis.review.guards import Guard
from gui.boxes.box import Box
from gui.widgets.basics import clear, column, heading, label
from gui.widgets.notices import NoticeRow
from gui.widgets.sparkline import Sparkline, Trace


class GuardsBox(Box[IndexRecipe]):
    def build(self) -> None:
        self.status, self._found = label(tone="muted"), column(spacing=6)
        self.overlays: list[Sparkline] = []
        self._shown: tuple[Guard, ...] | None = None
        column(heading("What would move it"), self.status, self._found, into=self)

    def stage_changed(self, stage: str) -> None:
        self.sync()

    def sync(self) -> None:
        guards = self.runner.guards
        self.status.setText(self._status())
        self.status.setVisible(not guards)
        if guards is not self._shown:
            self._shown, self.overlays = guards, []
            clear(self._found)
            for guard in guards or ():
                self._found.addWidget(self._card(guard))

    def _status(self) -> str:
        if not self.recipe.review.guards:
            return "These checks are switched off, under What if."
        if self.runner.guards is not None:
            return "Nothing that was tried moved the index by more than 10%, and by more than noise."
        if self.jobs.running("guards") or self.jobs.running("analysis"):
            return "Trying what a reviewer would…"
        return "These checks have not been made."

    def _card(self, guard: Guard) -> QWidget:
        overlay = Sparkline(92)
        overlay.setAccessibleName(f"The index, and dashed: {guard.label}")
        if latest := self.runner.trail.latest:
            changed = Trace(guard.label, guard.values, "before", Qt.PenStyle.DashLine)
            overlay.show_traces(latest.answer.labels, [Trace("As it is", latest.answer.values), changed])
        self.overlays.append(overlay)
        notice = Notice(self.recipe.names.reword(guard.notice().text), (guard.remedy,))
        card = NoticeRow(notice, "attention", narrow=True, figure=overlay)
        card.chosen.connect(self.remedy_chosen)
        return card
