"""What every stage's page has: choices on the left, and their consequence on the right."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Never

from PySide6.QtWidgets import QSplitter, QWidget

from analysis.errors import Notice, Remedy
from analysis.recipe import Recipe
from gui.boxes.box import Box, RecipeKind, StageInfo, StepBox
from gui.context import Context
from gui.results.making import Source
from gui.results.pane import ResultsPane
from gui.runner import StageState
from gui.widgets.basics import Item, column, group, heading, label, scrolling
from gui.widgets.notices import Notices
from gui.widgets.scroller import Outline


def _never(recipe: Recipe) -> bool:
    return False


@dataclass(frozen=True, kw_only=True)
class Stage(StageInfo):
    """A stage as the sidebar lists it, with the class of its page."""

    page: Callable[[Context, "Stage", Sequence["Stage"]], "Page[Recipe]"]
    boxes: tuple[Callable[[Context, StageInfo], Box[Recipe]], ...] = ()  # they go under the page's own choices
    result: bool = False  # where a finished analysis opens
    optional: Callable[[Recipe], bool] = _never  # Back and Next pass over it
    unused: Callable[[Recipe], bool] = _never  # earns no tick, though Next still stops there


class Page(Box[RecipeKind]):
    """Override `build`, `sync` and `exhibits`. One page serves every analysis of its kind."""

    manual, topic = "window.md", ""  # its page and heading in the manual
    choices_width = 370

    def __init__(self, context: Context, stage: Stage, stages: Sequence[Stage]) -> None:
        """`stages` are all those of its kind of analysis."""
        self._titles, self._extras = {each.key: each.title for each in stages}, stage.boxes
        self.notices, self.pane = Notices(), ResultsPane(context, stage)
        self._interrupted = False
        super().__init__(context, stage)
        self.notices.chosen.connect(self.remedy_chosen)
        self.hold(self.pane)

    @property
    def outline(self) -> Outline:
        """Of the right-hand side. The workspace gives it a place."""
        return self.pane.outline

    def exhibits(self) -> Source[Never]:
        """What the right-hand side lists. It runs in a worker, so it must not refer to the page."""
        raise NotImplementedError

    @property
    def needs(self) -> str:
        """The stage that must be done before the exhibits can be made; empty if they can be tried at once."""
        return self.stage.key

    def lay_out(self, *choices: Item, results: QWidget | None = None, scroll: bool = True) -> None:
        """Call this from `build`. Without `scroll`, the choices must fit or scroll by themselves."""
        extras = [self.hold(make(self.context, self.stage)) for make in self._extras]
        body: list[Item] = [(scrolling(*choices, *extras, None), 1)] if scroll else [*choices, *extras]
        left = group(heading(self.stage.title, 1.3), label(self.stage.about, "muted"), *body)
        right = QWidget()
        column((results or self.pane, 1), self.notices, into=right)  # underneath, where they push nothing aside
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        for side, stretch in ((left, 0), (right, 1)):
            splitter.addWidget(side)
            splitter.setStretchFactor(splitter.count() - 1, stretch)
        width = round(self.choices_width * max(1, self.fontMetrics().averageCharWidth() / 7))
        left.setMinimumWidth(width - 60)
        splitter.setSizes([width, 1])
        column(splitter, into=self)

    def interrupt(self) -> None:
        """The user stopped the making of what this page shows."""
        self._interrupted = True
        self.pane.wait("Stopped.")
        self.show_notices()

    def sync_all(self) -> None:
        """This page and its boxes. A step's box is brought up to date by its page, which knows the step."""
        for box in self.with_boxes():
            if not isinstance(box, StepBox):
                box.sync()

    def refresh(self) -> None:
        self._interrupted = False
        self.sync_all()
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
            self.pane.load(self.exhibits())
        elif state.status in ("stale", "stopped"):
            self.pane.wait("Stopped." if state.status == "stopped" else "Working…")
        else:
            self.pane.say("Results will appear here once the problem below is mended.")

    def show_notices(self) -> None:
        state = self.runner.state(self.stage.follows or self.stage.key)
        shown: list[tuple[Notice, str]] = []
        if state.status == "waiting" or (self.stage.follows and state.status == "failed"):
            blocker = state.blocker or self.stage.follows
            go = Remedy(f"Go to {self._titles[blocker]}", "go", (blocker,))
            shown = [(Notice(state.notices[0].text, (go,)), "attention")]
        elif state.status == "stopped" or self._interrupted:
            resume = Remedy("Run it again", "resume")
            shown = [(Notice("The work was stopped, so this is out of date.", (resume,)), "attention")]
        elif not self.stage.follows:
            reword = self.recipe.names.reword
            shown = [(Notice(reword(notice.text), notice.remedies), state.status) for notice in state.notices]
        self.notices.set_notices([*shown, *self.own_notices()])

    def own_notices(self) -> list[tuple[Notice, str]]:
        """Each with its level, to show besides those of the stage."""
        return []

    def prefer(self, subject: str) -> None:
        """Open at the table or figure with this key."""
        self.pane.start_at(subject)

    def take_files(self, paths: Sequence[Path]) -> bool:
        """Whether this page used the files that were dropped on it."""
        return False
