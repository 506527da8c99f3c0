"""A box is handed the document, the jobs and the results, and emits signals. It knows nothing of what holds it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar, cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from analysis.basics.choices import Choices
from analysis.errors import InputError, Remedy
from analysis.pipeline import Run
from analysis.recipe import Recipe
from analysis.steps import Step
from analysis.system.progress import Monitor
from gui.context import Context
from gui.news import News
from gui.widgets.form import Form

RecipeKind = TypeVar("RecipeKind", bound=Recipe, covariant=True)
StepKind = TypeVar("StepKind", bound=Step, covariant=True)
RunKind = TypeVar("RunKind", bound=Run)
Result = TypeVar("Result")
Held = TypeVar("Held", bound="Box[Recipe]")


@dataclass(frozen=True)
class StageInfo:
    """The stage that a box is on."""

    key: str  # the run's name for it
    title: str
    about: str
    table: str = ""  # the recipe's table that it works on
    follows: str = ""  # for a stage with nothing of its own to work out: the one whose state it shows


class Box(QWidget, Generic[RecipeKind]):
    """Override `build` and `sync`. A page is a box too, and passes every call on to the boxes that it holds."""

    told = Signal(object)  # News
    remedy_chosen = Signal(object)  # a Remedy

    def __init__(self, context: Context, stage: StageInfo) -> None:
        super().__init__()
        self.context, self.stage = context, stage
        self.document, self.jobs = context.document, context.jobs
        self.runner, self.tables = context.runner, context.tables
        self.boxes: list[Box[Recipe]] = []
        self._lanes: set[str] = set()
        self.build()

    def build(self) -> None:
        """Make the widgets."""
        raise NotImplementedError

    def sync(self) -> None:
        """Make the widgets show the recipe. Called after every edit, and when the columns become known."""

    def stage_changed(self, stage: str) -> None:
        """A stage has been worked out, or has failed. An empty name means all of them."""

    def forget(self) -> None:
        """Another analysis has been chosen: nothing of this one may stay in view."""

    def release(self) -> None:
        """The page is no longer in view."""
        self.jobs.cancel(*self._lanes)

    def hold(self, box: Held) -> Held:
        """Pass on the signals of a box that lies within this one, and keep it up to date."""
        self.boxes.append(box)
        box.told.connect(self.told)
        box.remedy_chosen.connect(self.remedy_chosen)
        return box

    def with_boxes(self) -> list["Box[Recipe]"]:
        """This box, and all that lie within it."""
        return [self, *(inner for box in self.boxes for inner in box.with_boxes())]

    @property
    def recipe(self) -> RecipeKind:
        return cast(RecipeKind, self.document.recipe)

    def form(self, key: str, fields: Sequence[str] = ()) -> Form:
        """A form for the part of the recipe under `key`."""

        def edited(choices: Choices, description: str) -> None:
            self.document.edit(description, **{key: choices})

        return Form(edited, fields)

    def start_run(self) -> Callable[[Monitor], Run]:
        """Gives a worker the analysis as it stands now."""
        return partial(self.document.analysis.run, self.document.cache)

    def work(
        self,
        job: Callable[[RunKind], Result],
        done: Callable[[Result], object],
        failed: Callable[[InputError], object] | None = None,
        silent: bool = False,
        lane: str = "",
    ) -> None:
        """Run `job` in a worker, where it must not touch a widget. It supersedes this box's last job in that lane."""
        start_run, lane = self.start_run(), f"box-{id(self)}-{lane}"
        self._lanes.add(lane)
        self.jobs.start(lane, lambda monitor: job(cast(RunKind, start_run(monitor))), done, failed, silent=silent)

    def while_open(self, done: Callable[[Result], object]) -> Callable[[Result], object]:
        """For an export, which goes on when its project is closed: `done` is then passed over."""
        return lambda result: done(result) if isValid(self) else None

    def drop_work(self, lane: str = "") -> None:
        """What `work` began is no longer wanted."""
        self.jobs.cancel(f"box-{id(self)}-{lane}")

    def tell(self, text: str, level: str = "", saved: Path | None = None) -> None:
        self.jobs.told.emit(News(text, level, saved))  # an export may end after its page has gone

    def go(self, stage: str, exhibit: str = "") -> None:
        """Ask for another stage, and perhaps for one of its tables or figures."""
        self.remedy_chosen.emit(Remedy("", "go", (stage, exhibit)))


class StepBox(Box[Recipe], Generic[StepKind]):
    """More controls for one kind of step. `sync` is called only while such a step is selected."""

    step_changed = Signal(object, str)  # the step, and a description for Undo
    step: StepKind
    place: int  # among its table's steps

    def show_step(self, step: Step, place: int) -> None:
        self.step, self.place = cast(StepKind, step), place
        self.sync()

    def change(self, step: Step, description: str) -> None:
        self.step_changed.emit(step, description)
