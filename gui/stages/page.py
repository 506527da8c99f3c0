"""What every stage's page has: choices on the left, and their consequence on the right."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QSplitter, QWidget

from analysis.errors import Notice, Remedy
from analysis.pipeline import Run
from analysis.system.progress import Monitor
from gui.runner import StageState
from gui.widgets.basics import Item, column, group, heading, label, scrolling
from gui.widgets.form import Form
from gui.widgets.notices import Notices
from gui.widgets.pane import ExhibitPane, Source

if TYPE_CHECKING:
    from gui.workspace import Workspace


@dataclass(frozen=True)
class Stage:
    key: str  # the run's name for it
    title: str
    page: Callable[["Workspace", "Stage"], "Page"]
    about: str
    table: str = ""  # the recipe's table that it works on
    result: bool = False  # where a finished analysis opens
    follows: str = ""  # for a stage with nothing of its own to work out: the one whose state it shows
    optional: Callable[[Any], bool] = lambda recipe: False
    unused: Callable[[Any], bool] = lambda recipe: False  # earns no tick, though Next still stops there


class Page(QWidget):
    manual, topic = "window.md", ""  # its page and heading in the manual
    choices_width = 400

    def __init__(self, workspace: "Workspace", stage: Stage) -> None:
        super().__init__()
        self.workspace, self.stage = workspace, stage
        self.document, self.jobs, self.runner = workspace.document, workspace.jobs, workspace.runner
        self.notices, self.pane = Notices(), ExhibitPane(self.jobs)
        self.notices.chosen.connect(workspace.remedy)
        self.pane.told.connect(workspace.main.tell)
        self._interrupted = False
        self.build()

    def build(self) -> None:
        """Make the widgets, and call `lay_out`."""
        raise NotImplementedError

    def sync(self) -> None:
        """Make the widgets show the recipe."""

    def exhibits(self) -> Source:
        """What the right-hand side lists. It runs in a worker, so it must not refer to the page."""
        raise NotImplementedError

    @property
    def needs(self) -> str:
        """The stage that must be done before the exhibits can be made; empty if they can be tried at once."""
        return self.stage.key

    def lay_out(self, *choices: Item, results: QWidget | None = None, scroll: bool = True) -> None:
        left = group(
            heading(self.stage.title, 1.3),
            label(self.stage.about, "muted"),
            *([(scrolling(*choices), 1)] if scroll else choices),
        )
        right = QWidget()
        column(self.notices, (results or self.pane, 1), into=right)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        for side, stretch in ((left, 0), (right, 1)):
            splitter.addWidget(side)
            splitter.setStretchFactor(splitter.count() - 1, stretch)
        width = round(self.choices_width * max(1, self.fontMetrics().averageCharWidth() / 7))
        left.setMinimumWidth(width - 60)
        splitter.setSizes([width, 1])
        column(splitter, into=self)

    @property
    def recipe(self) -> Any:
        return self.document.recipe

    def form(self, key: str, fields: Sequence[str] = ()) -> Form:
        """A form for the part of the recipe under `key`."""
        return Form(lambda choices, description: self.document.edit(description, **{key: choices}), fields)

    def start_run(self) -> Callable[[Monitor], Run]:
        return partial(self.document.analysis.run, self.document.cache)

    def interrupt(self) -> None:
        """The user stopped the making of what this page shows."""
        self._interrupted = True
        self.pane.outdate("Stopped.")
        self.show_notices()

    def refresh(self) -> None:
        self._interrupted = False
        self.sync()
        self.show_notices()
        self.show_exhibits()

    def stage_changed(self, stage: str) -> None:
        self.show_notices()
        if self.needs and stage in ("", self.needs):
            self.show_exhibits()

    def show_partial(self, shown: object) -> None:
        """Something from work that is still going on."""

    def show_exhibits(self) -> None:
        state = self.runner.state(self.needs) if self.needs else StageState("done")
        if state.ready:
            self.pane.load(self.start_run(), self.exhibits())
        elif state.status in ("stale", "stopped"):
            self.pane.wait("Stopped." if state.status == "stopped" else "Working…")
        else:
            self.pane.say("Results will appear here once the problem above is mended.")

    def show_notices(self) -> None:
        state = self.runner.state(self.stage.follows or self.stage.key)
        shown = [(notice, state.status) for notice in state.notices] if not self.stage.follows else []
        if state.status == "waiting" or (self.stage.follows and state.status == "failed"):
            blocker = next(
                stage for stage in self.workspace.listed if stage.key == (state.blocker or self.stage.follows)
            )
            shown = [
                (Notice(state.notices[0].text, (Remedy(f"Go to {blocker.title}", "go", (blocker.key,)),)), "attention")
            ]
        elif state.status == "stopped" or self._interrupted:
            shown = [
                (
                    Notice("The work was stopped, so this is out of date.", (Remedy("Run it again", "resume"),)),
                    "attention",
                )
            ]
        self.notices.set_notices([*shown, *self.own_notices()])

    def own_notices(self) -> list[tuple[Notice, str]]:
        return []

    def take_files(self, paths: Sequence[Path]) -> bool:
        """Whether this page used the files that were dropped on it."""
        return False

    def forget(self) -> None:
        """Another analysis has been chosen: nothing of this one may stay in view."""
        self.pane.prefer("")
        self.pane.say("")

    def release(self) -> None:
        """The page is no longer in view."""
        self.pane.release()
        self.jobs.cancel("page")
