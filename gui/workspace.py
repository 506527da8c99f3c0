"""An open project: its analyses and their stages on the left, and the current stage's page."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QInputDialog,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QStackedWidget,
    QToolButton,
    QWidget,
)

from analysis.errors import Remedy
from analysis.project.update import PREVIOUS
from analysis.recipe import Recipe
from analysis.recipe.remedies import apply_remedy
from gui import dialogs, theme
from gui.context import Context
from gui.document import Document
from gui.glance import Glance
from gui.jobs import Jobs
from gui.news import News
from gui.right_of_way import right_of_way
from gui.runner import Runner
from gui.stages.listing import STAGES
from gui.stages.page import Page, Stage
from gui.tables import Tables
from gui.widgets.basics import WrappingList, button, column, group, label, literal, row, tip
from gui.widgets.editors import profile_of
from gui.widgets.focus import in_reading_order

_STATES = {  # icon, and words for a tooltip and a screen reader
    "done": ("done", "done"),
    "attention": ("attention", "needs attention"),
    "failed": ("failed", "has a problem"),
    "waiting": ("idle", "waiting for an earlier stage"),
    "stale": ("stale", "out of date"),
    "stopped": ("stale", "stopped, and out of date"),
    "optional": ("idle", "optional"),
}


class Workspace(QWidget):
    told = Signal(object)  # News

    def __init__(self, document: Document, jobs: Jobs, actions: Sequence[QAction], new: Sequence[QAction]) -> None:
        """`actions` work on the current analysis, and `new` start another. They stay the menu bar's."""
        super().__init__()
        self.document, self.jobs = document, jobs
        self.runner, self.tables = Runner(document, self.jobs), Tables(document, self.jobs, self)
        self._context = Context(document, jobs, self.runner, self.tables)
        self.glance, self._outlines = Glance(self._context), QStackedWidget()
        self._pages: dict[tuple[str, str], Page[Recipe]] = {}
        self._stack, self._identity = QStackedWidget(), document.analysis.identity
        self.back = button("Back", lambda: self.step(-1), "The stage before (Alt+Left)")
        self.next = button("Next", lambda: self.step(1), "The next stage (Alt+Right)", primary=True)
        self._right = group(self.glance, 6, (self._outlines, 1))
        self._right.setFixedWidth(max(200, 2 * self.fontMetrics().horizontalAdvance("Keep the earlier")))
        row(self._sidebar(actions, new), (self._stack, 1), self._right, into=self, margin=8, spacing=12)
        self.glance.told.connect(self.told)
        self.glance.result_asked.connect(self._show_result)
        document.followed.connect(lambda text: self.told.emit(News(text, "info")))
        document.changed.connect(self._follow)
        document.revisited.connect(self.go)
        self.runner.changed.connect(self._stage_changed)
        self.runner.partial.connect(lambda shown: self.page.show_partial(shown))
        self.tables.changed.connect(lambda: self.page.sync_all())
        self.tables.updated.connect(self._updated)
        self.jobs.stopped.connect(self._stopped)
        self.tables.follow()
        self.runner.follow()

    def _sidebar(self, actions: Sequence[QAction], new: Sequence[QAction]) -> QWidget:
        self.analyses, self.stages, self.more = WrappingList("Analyses"), QListWidget(), QToolButton()
        self.analyses.currentRowChanged.connect(self._choose_analysis)
        self.analyses.itemDoubleClicked.connect(lambda _: self.rename())
        self.analyses.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.analyses.addActions(actions)
        menu = QMenu(self.more)
        menu.addActions(actions)
        menu.addMenu("New analysis").addActions(new)
        self.more.setMenu(menu)
        theme.set_icon(self.more, "add")
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setToolTip("Duplicate, rename or remove this analysis, or add another")
        self.more.setAccessibleName("Analysis menu")
        self.stages.setObjectName("stages")
        self.stages.setAccessibleName("Stages")
        self.stages.setIconSize(QSize(18, 18))
        self.stages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.stages.currentRowChanged.connect(lambda place: self.go(self.listed[place].key))
        side = QWidget()
        side.setFixedWidth(max(160, self.fontMetrics().horizontalAdvance("Observer filters") + 56))
        column(
            (self.stages, 100),
            row(label("Analyses", "muted"), None, self.more),
            (self.analyses, 1),
            4,
            row(self.back, self.next),
            into=side,
            spacing=4,
        )
        return side

    def _choose_analysis(self, place: int) -> None:
        identity = self.document.analyses[place].identity
        dialogs.finish_typing()
        self.document.select(identity)

    @property
    def listed(self) -> tuple[Stage, ...]:
        return STAGES[self.document.recipe.kind]

    @property
    def stage(self) -> Stage:
        return next((stage for stage in self.listed if stage.key == self.document.stage), self.listed[0])

    @property
    def page(self) -> Page[Recipe]:
        """Made when it is first needed."""
        key = (self.document.recipe.kind, self.stage.key)
        if key not in self._pages:
            self._pages[key] = self.stage.page(self._context, self.stage, self.listed)
            self._pages[key].told.connect(self.told)
            self._pages[key].remedy_chosen.connect(self.remedy)
            self._stack.addWidget(self._pages[key])
            self._outlines.addWidget(self._pages[key].outline)
        return self._pages[key]

    def begin(self, finished: bool) -> None:
        """A finished analysis opens at its result, unless its data are missing."""
        analysis = self.document.analysis
        whole = all(name in analysis.sources for name in analysis.recipe.files) and analysis.recipe.files
        self.go(next(stage.key for stage in self.listed if stage.result or not (finished and whole)))
        self.stages.setFocus()

    def go(self, key: str, exhibit: str = "") -> None:
        dialogs.finish_typing()
        self.document.stage = key
        if exhibit:
            self.page.prefer(exhibit)
        self._follow()

    def _show_result(self) -> None:
        self.go(next(stage.key for stage in self.listed if stage.result))

    def step(self, by: int) -> None:
        if target := self._neighbour(by):
            within = self.page.isAncestorOf(self.focusWidget() or self)
            self.go(target.key)
            if within:  # once the new page has been laid out
                QTimer.singleShot(0, self, lambda: next(in_reading_order(self.page), self.stages).setFocus())

    def turn(self, by: int) -> None:
        self.page.outline.turn(by)

    def _neighbour(self, by: int) -> Stage | None:
        """Back and Next pass over stages that the ordinary path does not need."""
        place = self.listed.index(self.stage)
        others = self.listed[place + 1 :] if by > 0 else self.listed[:place][::-1]
        return next((stage for stage in others if not stage.optional(self.document.recipe)), None)

    @right_of_way()
    def _follow(self) -> None:
        if self.document.analysis.identity != self._identity:
            self._identity = self.document.analysis.identity
            for page in self._pages.values():
                page.notices.forget()
                for box in page.with_boxes():
                    box.forget()
        old = self._stack.currentWidget()
        self.document.stage = self.stage.key
        if isinstance(old, Page) and old is not self.page:
            for box in old.with_boxes():
                box.release()
        self._stack.setCurrentWidget(self.page)
        self._outlines.setCurrentWidget(self.page.outline)
        self._list_analyses()
        self._list_stages()
        self.page.refresh()

    def _list_analyses(self) -> None:
        titles = [analysis.recipe.title or "Untitled" for analysis in self.document.analyses]
        self.analyses.blockSignals(True)
        if titles != [self.analyses.item(place).text() for place in range(self.analyses.count())]:
            self.analyses.clear()
            for title in titles:
                QListWidgetItem(title, self.analyses).setToolTip(tip(title))
        self.analyses.setCurrentRow(self.document.analyses.index(self.document.analysis))
        self.analyses.blockSignals(False)

    def _list_stages(self, restyled: bool = False) -> None:
        self.stages.blockSignals(True)
        if [stage.title for stage in self.listed] != [
            self.stages.item(place).text() for place in range(self.stages.count())
        ]:
            self.stages.clear()
            self.stages.addItems([stage.title for stage in self.listed])
        for place, stage in enumerate(self.listed):
            icon, words = _STATES[self._status(stage)]
            item = self.stages.item(place)
            if item.toolTip() == f"{stage.title}: {words}" and not restyled:
                continue
            item.setIcon(theme.icon(icon))
            item.setToolTip(f"{stage.title}: {words}")
            item.setData(Qt.ItemDataRole.AccessibleTextRole, item.toolTip())
        self.stages.setMaximumHeight(len(self.listed) * self.stages.sizeHintForRow(0) + 12)
        self.stages.setCurrentRow(self.listed.index(self.stage))
        self.stages.blockSignals(False)
        self.back.setEnabled(self._neighbour(-1) is not None)
        self.next.setEnabled(self._neighbour(1) is not None)

    def _status(self, stage: Stage) -> str:
        status, recipe = self.runner.state(stage.follows or stage.key).status, self.document.recipe
        if stage.follows:  # the problem is shown on the stage that has it
            status = "done" if status == "attention" else "waiting" if status == "failed" else status
        if status != "done":
            return status
        if self._after_a_problem(stage):
            return "waiting"
        if stage.result and self.runner.cautions:
            return "attention"
        unused = (
            stage.optional(recipe) or stage.unused(recipe) or (stage.table and not recipe.tables[stage.table].files)
        )
        return "optional" if unused else status

    def _after_a_problem(self, stage: Stage) -> bool:
        """No stage may look sound while one that it rests on has failed. Nothing rests on the diagnostics."""
        earlier = [each.key for each in self.listed[: self.listed.index(stage)] if each.key != "diagnostics"]
        if self.document.recipe.kind != "index":  # its tables stand side by side
            earlier = [stage.table]
        return any(self.runner.state(key).status == "failed" for key in earlier)

    def _stage_changed(self, stage: str) -> None:
        if self._stack.count() and self._identity == self.document.analysis.identity:
            self._list_stages()
            for box in self.page.with_boxes():
                box.stage_changed(stage)

    def _stopped(self, lanes: set[str]) -> None:
        if lanes & {"exhibit", "report", "tables"}:
            self.page.interrupt()

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Down the left, through the page, and then to Back and Next."""
        order = sorted(in_reading_order(self), key=lambda widget: widget in (self.back, self.next))
        for first, second in pairwise(order):
            QWidget.setTabOrder(first, second)
        return super().focusNextPrevChild(forward)

    def _updated(self, changes: list[str]) -> None:
        compared = any(series.label == PREVIOUS for series in self.document.recipe.earlier)
        sentences = ["The analysis now uses the new data.", *changes]
        if changes:
            sentences.append("Check the filters and groups that list these levels.")
        elif compared:
            sentences.append("No level came or went.")
        if compared:
            self.go(next(stage.key for stage in self.listed if stage.result), "earlier")
        self.told.emit(News(" ".join(sentences), "attention" if changes else "info"))

    def rename(self) -> None:
        title, accepted = QInputDialog.getText(self, "Rename the analysis", "Title:", text=self.document.recipe.title)
        if accepted and title.strip():
            self.document.rename(title.strip())

    def remedy(self, remedy: Remedy) -> None:
        if remedy.action == "go":
            key, *exhibit = remedy.subject
            self.go(key if any(stage.key == key for stage in self.listed) else self.listed[0].key, *exhibit)
        elif remedy.action == "resume":
            self.runner.restart()
            self.tables.follow()
            self.page.refresh()
        elif remedy.action == "merge" and len(remedy.subject) == 2:
            self._offer_merges(remedy)
        else:
            self.document.set_recipe(remedy.label, apply_remedy(self.document.recipe, remedy))

    def _offer_merges(self, remedy: Remedy) -> None:
        name, level = remedy.subject
        profile, menu = profile_of(name, self.tables["data"].columns), QMenu(self)
        for other in (each for each in (profile.levels if profile else ()) if each != level):
            chosen = Remedy(f"Merge {level} into {other}", "merge", (name, level, other))
            menu.addAction(literal(chosen.label), partial(self.remedy, chosen))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        origin = self.focusWidget() or self
        menu.popup(origin.mapToGlobal(origin.rect().bottomLeft()))

    def restyle(self) -> None:
        self._list_stages(restyled=True)
        self.page.pane.restyle()
        self.page.sync_all()

    def release(self) -> None:
        self.document.blockSignals(True)
        self.runner.blockSignals(True)
        self.jobs.stopped.disconnect(self._stopped)
        for page in self._pages.values():
            for box in page.with_boxes():
                box.release()
