"""The result, in view on every stage, with the one before the last change behind it."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from analysis.basics.wording import counted
from analysis.pipeline import RUNS
from analysis.pipeline.answer import Answer, shift_in_words
from analysis.project.analysis import compared_with
from analysis.recipe.changes import change_in_words
from gui import theme
from gui.context import Context
from gui.news import News
from gui.runner import Trail, answering_stage
from gui.widgets.basics import button, column, heading, label, row, text_button, tip
from gui.widgets.sparkline import Sparkline, Trace

_LINES = 4  # of the sentence. They are always kept free, so that nothing under them moves.


class Glance(QWidget):
    told = Signal(object)  # News
    result_asked = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.document, self.runner = context.document, context.runner
        self.title, self.status, self.chart = heading("", 1.0), label(tone="muted", wrap=False), Sparkline(132)
        self.cautions = text_button(
            "", self.result_asked.emit, "Changes that a reviewer would try, and that move the index"
        )
        self.cautions.setFixedHeight(self.fontMetrics().height() + 4)
        theme.set_icon(self.cautions, "attention")
        self.cautions.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.title.setMinimumHeight(self.cautions.height())
        self.sentence = label()
        self.sentence.setFixedHeight(_LINES * self.fontMetrics().lineSpacing() + 2)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.keep = button(
            "Keep the earlier one", self._keep, "As an analysis of its own, compared with this one under What if"
        )
        self.chart.setCursor(Qt.CursorShape.PointingHandCursor)
        self.chart.clicked.connect(self.result_asked)
        column(
            row((self.title, 1), self.status, self.cautions), self.chart, self.sentence, self.keep, into=self, spacing=4
        )
        self._patience = QTimer(self, singleShot=True, interval=400)  # a quick answer should not flicker
        self._patience.timeout.connect(self.refresh)
        self.runner.answered.connect(self.refresh)
        self.runner.changed.connect(self._stage_changed)
        self.document.changed.connect(self.refresh)

    def _stage_changed(self, stage: str) -> None:
        if not stage:
            self._patience.start()
        self.refresh()

    @property
    def answer(self) -> Answer | None:
        """What is shown, if it follows from the recipe as it stands."""
        latest = self.runner.trail.latest
        return latest.answer if latest and self.runner.up_to_date else None

    def refresh(self) -> None:
        trail, kind = self.runner.trail, self.document.recipe.kind
        name, state = RUNS[kind].table_name, self.runner.state(answering_stage(self.document.recipe))
        stuck = state.status in ("failed", "waiting", "stopped")
        final = bool(trail.latest and trail.latest.final and self.runner.up_to_date)
        self.title.setText(f"The {name}")
        self.status.setText(self._status(stuck, final))
        self.cautions.setText(counted(len(self.runner.cautions or ()), "caution"))
        self.cautions.setVisible(bool(self.runner.cautions) and not self.status.text())
        if trail.latest:
            faded = stuck or not (self.runner.up_to_date or self._patience.isActive())
            self.chart.show_traces(trail.latest.answer.labels, self._traces(trail, trail.latest.answer), faded)
        else:
            self.chart.show_traces((), ())
        if stuck and trail.latest:
            text = (
                f"This is the last {name} that could be worked out."
                if name == "index"
                else "These are the last that could be worked out."
            )
        elif trail.latest and trail.before:
            text = shift_in_words(trail.before.answer, trail.latest.answer, self._cause(trail))
        elif trail.latest:
            text = "Change a filter or a choice, and what it does will show here."
        else:
            text = f"The {name} will show here, on every stage."
        self.sentence.setText(text)
        self.sentence.setToolTip(tip(text))
        self.chart.setAccessibleName(f"The {name}. {text}")
        self.keep.setEnabled(final and trail.before is not None and not self._kept(trail))

    def _status(self, stuck: bool, final: bool) -> str:
        if stuck:
            return "out of date" if self.runner.trail.latest else ""
        return "" if final or self._patience.isActive() else "updating…"

    def _traces(self, trail: Trail, answer: Answer) -> list[Trace]:
        traces = [Trace("Now", answer.values, lower=answer.lower, upper=answer.upper)]
        if trail.before and not self._kept(trail):
            traces.append(Trace("Before", trail.before.answer.on(answer), "before", Qt.PenStyle.DashLine))
        for other in compared_with(self.document.analysis, self.document.analyses):
            version = self.runner.trails.get(other.identity, Trail()).latest
            if version and not change_in_words(version.analysis.recipe, other.recipe):
                traces.append(Trace(other.recipe.title, version.answer.on(answer), "done", Qt.PenStyle.DotLine))
        return traces

    def _cause(self, trail: Trail) -> str:
        assert trail.before and trail.latest
        return change_in_words(trail.before.analysis.recipe, trail.latest.analysis.recipe) or "The new data"

    def _kept(self, trail: Trail) -> bool:
        """Whether the earlier one is among the analyses that this one is compared with."""
        before, others = trail.before, compared_with(self.document.analysis, self.document.analyses)
        return before is not None and any(
            other.sources == before.analysis.sources and not change_in_words(other.recipe, before.analysis.recipe)
            for other in others
        )

    def _keep(self) -> None:
        cause = self._cause(self.runner.trail)
        self.runner.keep_earlier(f"Before {cause[0].lower()}{cause[1:]}")
        title = self.document.analyses[-1].recipe.title
        self.told.emit(News(f"Kept as “{title}”. What if and the report show the two side by side."))
