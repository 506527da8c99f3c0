"""The editable list of steps, which the Filters and Factors pages share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QDropEvent, QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu, QPushButton, QSplitter

from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.pipeline import Run
from analysis.pipeline.base import positives
from analysis.readers.table import folded
from analysis.recipe import IndexRecipe, Recipe, references
from analysis.recipe.drafts import adjusted, draft, in_working_order, placed
from analysis.steps import Step
from analysis.system.progress import Monitor
from analysis.trips.profile import Profile, profiles
from analysis.trips.roles import Roles
from gui import dialogs, theme
from gui.boxes.box import Box, StepBox
from gui.stages.page import Page
from gui.stages.step_boxes import STEP_BOXES
from gui.widgets.basics import (
    Item,
    WrappingList,
    column,
    group,
    heading,
    icon_button,
    label,
    literal,
    row,
    scrolling,
    tip,
)
from gui.widgets.editors import Columns
from gui.widgets.form import Form


@dataclass(frozen=True)
class Counts:
    """What reaches the step at `place`."""

    place: int
    trips: int
    positives: int | None


def count_steps(run: Run, table: str) -> None:
    """Reports what each step leaves as soon as it is known, so that a slow step does not hold back the rest."""
    chain = run.chains[table]
    for place in range(len(chain.steps) + 1):
        trips = chain.before(place)
        run.monitor.report("", partial=Counts(place, len(trips), positives(trips)))


def _columns_reaching(table: str, place: int, run: Run) -> dict[str, Profile]:
    """A step's own columns, with each level counted among the rows that the steps before it leave."""
    chain, found = run.chains[table], {}
    trips = chain.before(place)
    used = {name: trips.variables[name] for name in filter(None, map(trips.find, chain.steps[place].uses))}
    for name, profile in profiles(replace(trips, variables=used), run.monitor).items():
        if profile.levels and not used[name].doubt:
            factor = trips.factor(name)
            counts = dict(zip(factor.labels, factor.totals().tolist(), strict=True))
            found[name] = replace(profile, counts=tuple(counts.get(level, 0) for level in profile.levels))
    return found


class _List(WrappingList):
    moved = Signal(int, int)
    deleted = Signal()

    def dropEvent(self, event: QDropEvent) -> None:
        """The recipe is changed, and the list follows it."""
        target = self.indexAt(event.position().toPoint()).row()
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self.moved.emit(self.currentRow(), target if target >= 0 else self.count() - 1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        by = {int(Qt.Key.Key_Up): -1, int(Qt.Key.Key_Down): 1}.get(event.key())
        if by and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.moved.emit(self.currentRow(), self.currentRow() + by)
        elif event.key() == Qt.Key.Key_Delete:
            self.deleted.emit()
        else:
            super().keyPressEvent(event)


class StepsPage(Page[Recipe]):
    """A list of steps with their counts, over the form of the one that is selected."""

    choices_width = 385
    nothing_yet = ""

    def places(self) -> list[int]:
        """Those of the steps that this page lists."""
        raise NotImplementedError

    def fill_menu(self, menu: QMenu) -> None:
        raise NotImplementedError

    def build_list(self, add: str, *first: Item) -> QSplitter:
        self.selected = -1  # a place among all of the steps
        self.counts: dict[int, Counts] = {}
        self._stuck = False  # a step failed, so the counts after it will not come
        self._counted: list[str] = []
        self._reaching: dict[str, Profile] = {}  # the selected step's own columns
        self._reaching_for: object = None
        self.list, self.add = _List("Steps"), QPushButton(add)
        self.list.setAlternatingRowColors(True)
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.list.currentRowChanged.connect(lambda line: self.select(self.places()[line] if line >= 0 else -1))
        self.list.itemChanged.connect(self._switched)
        self.list.moved.connect(self._move, Qt.ConnectionType.QueuedConnection)
        self.list.deleted.connect(self._remove)
        menu = QMenu(self.add)
        menu.aboutToShow.connect(menu.clear)
        menu.aboutToShow.connect(lambda: self.fill_menu(menu))
        self.add.setMenu(menu)
        self.up = icon_button(
            "up", "Move up (Alt+Up)", lambda: self._move(self.list.currentRow(), self.list.currentRow() - 1)
        )
        self.down = icon_button(
            "down", "Move down (Alt+Down)", lambda: self._move(self.list.currentRow(), self.list.currentRow() + 1)
        )
        self.remove = icon_button("remove", "Remove the step (Delete)", self._remove)
        self.title, self.editor, self._hint = heading("", 1.0), Form(self.edit_selected), label(tone="muted")
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(
            group(row(*first, self.add, None, self.up, self.down, self.remove, spacing=4), (self.list, 1))
        )
        self.step_boxes: dict[str, StepBox[Step]] = {}  # by the step's op; made when first needed
        self._step_boxes = column()
        splitter.addWidget(scrolling(self.title, self._hint, self._step_boxes, self.editor, None))
        splitter.setSizes([260, 300])
        return splitter

    @property
    def steps(self) -> tuple[Step, ...]:
        return references.steps_of(self.recipe, self.stage.table)

    @property
    def columns(self) -> Columns:
        return self.tables[self.stage.table].columns

    @property
    def roles(self) -> Roles:
        return self.document.analysis.run().chains[self.stage.table].roles

    @property
    def needs(self) -> str:
        return ""

    def set_steps(
        self, description: str, steps: Sequence[Step], chosen: Step | None = None, recipe: Recipe | None = None
    ) -> None:
        """`chosen` is selected afterwards. `recipe` is the one to put the steps in, if not the current one."""
        self.selected = next(
            (place for place, step in enumerate(steps) if step is chosen), min(self.selected, len(steps) - 1)
        )
        self.document.set_recipe(description, references.with_steps(recipe or self.recipe, self.stage.table, steps))

    def add_steps(self, description: str, new: Sequence[Step], old: Sequence[Step] | None = None) -> None:
        steps, recipe = self.steps if old is None else old, self.recipe
        if new[-1].op == "effort_hours" and isinstance(recipe, IndexRecipe):
            recipe = recipe.changed(columns=recipe.columns.changed(effort=new[-1].makes))
        for step in new:
            steps = placed(steps, step, self.roles)
        self.pane.start_at("")
        self.set_steps(description, steps, new[-1], recipe)

    def offer(self, menu: QMenu, kind: type[Step]) -> None:
        menu.addAction(
            literal(kind.label), lambda: self.add_steps(f"Add “{kind.label}”", [draft(kind, self.columns, self.roles)])
        )

    def adjusted(self, step: Step) -> Step:
        return adjusted(self.steps[self.selected], step, self.columns)

    def edit_selected(self, step: Step, description: str) -> None:
        """If its column gets a new name, whatever used the column follows."""
        steps, place, table = list(self.steps), self.selected, self.stage.table
        if not 0 <= place < len(steps) or steps[place].op != step.op:
            return
        old = steps[place]
        steps[place] = step = self.adjusted(step)
        recipe = references.with_steps(self.recipe, table, steps)
        if old.makes and step.makes != old.makes:
            if problem := self._problem_with_name(step):
                self.editor.refuse("name", problem)
                return
            recipe = references.with_column_renamed(recipe, table, place, old.makes)
            description = f"Rename {old.makes} to {step.makes}" if step == old.changed(name=step.makes) else description
        steps = list(references.steps_of(recipe, table))
        self.set_steps(description, in_working_order(steps, self.roles), steps[place], recipe)

    def _problem_with_name(self, step: Step) -> str:
        name, before = folded(step.makes), folded(self.steps[self.selected].makes)
        taken = {folded(each) for each in (*self.columns, *(made for other in self.steps for made in other.adds))}
        if not name:
            return "The new column needs a name."
        if ":" in name:
            return "A name cannot hold a colon, which marks an interaction."
        if name != before and name in taken and name not in map(folded, step.uses):
            return f"There is already a column called “{step.makes}”. Choose another name."
        return ""

    def _switched(self, item: QListWidgetItem) -> None:
        place, enabled = self.places()[self.list.row(item)], item.checkState() == Qt.CheckState.Checked
        steps = list(self.steps)
        if steps[place].enabled == enabled:
            return
        dependents = () if enabled else self._removal(place).dependents
        steps[place] = steps[place].changed(enabled=enabled)
        self.set_steps(f"Switch step {place + 1} {'on' if enabled else 'off'}", steps, steps[place])
        if dependents:
            made = listed(steps[place].adds, 3)
            self.tell(f"While step {place + 1} is off, nothing makes {made} for {listed(dependents)}.", "attention")

    def _move(self, line: int, to: int) -> None:
        places, steps = self.places(), list(self.steps)
        if line != to and min(line, to) >= 0 and max(line, to) < len(places):
            steps.insert(places[to], step := steps.pop(places[line]))
            self.set_steps("Move a step", steps, step)

    def _removal(self, place: int) -> references.Removal:
        table, in_file = self.stage.table, list(self.tables[self.stage.table].raw)
        in_file += [name for name, profile in self.columns.items() if profile.species]
        return references.without_step(self.recipe, table, place, in_file)

    def _remove(self) -> None:
        """It says first what depends on the step."""
        place = self.selected
        if place not in self.places():
            return
        step, removal = self.steps[place], self._removal(place)
        if removal.dependents and not dialogs.may_remove(self, listed(step.adds, 3), removal.dependents):
            return
        self.selected = min(place, len(references.steps_of(removal.recipe, self.stage.table)) - 1)
        self.document.set_recipe(f"Remove step {place + 1}: {step.title}", removal.recipe)

    def select(self, place: int) -> None:
        self.selected = place
        self.pane.start_at("")
        self.sync()
        self.show_exhibits()

    def prefer(self, subject: str) -> None:
        """The subject may also be a step, such as “step 3”."""
        if subject.startswith("step "):
            self.selected = int(subject.removeprefix("step ")) - 1
        else:
            super().prefer(subject)

    def sync(self) -> None:
        places, steps = self.places(), self.steps
        if self.selected not in places:
            self.selected = -1
        self._count()
        self._write_list()
        chosen = self.selected >= 0
        for widget in (self.title, self.editor):
            widget.setVisible(chosen)
        self._hint.setVisible(not chosen)
        self._hint.setText("Select a step to change it." if places else self.nothing_yet)
        self.add.setEnabled(bool(self.columns))
        self.list.setFocusPolicy(Qt.FocusPolicy.StrongFocus if places else Qt.FocusPolicy.NoFocus)
        self.up.setEnabled(chosen and self.selected != places[0])
        self.down.setEnabled(chosen and self.selected != places[-1])
        self.remove.setEnabled(chosen)
        if chosen:
            self.title.setText(f"Step {self.selected + 1}: {steps[self.selected].title}")
            self._count_levels()
            self.editor.show_choices(steps[self.selected], self.step_columns, hints={"threshold": "Automatic"})
        self._show_step_box(steps[self.selected] if chosen else None)

    def _show_step_box(self, step: Step | None) -> None:
        if step and step.op in STEP_BOXES and step.op not in self.step_boxes:
            box = self.step_boxes[step.op] = self.hold(STEP_BOXES[step.op](self.context, self.stage))
            box.step_changed.connect(self.edit_selected)
            self._step_boxes.addWidget(box)
        for op, box in self.step_boxes.items():
            box.setVisible(step is not None and step.op == op)
            if step and step.op == op:
                box.show_step(step, self.selected)

    @property
    def step_columns(self) -> Columns:
        """The columns as the selected step meets them."""
        return {**self.columns, **self._reaching}

    def _count_levels(self) -> None:
        wanted = (self._counted[self.selected], self.steps[self.selected].uses)
        if wanted != self._reaching_for:
            self._reaching_for = wanted
            job = partial(_columns_reaching, self.stage.table, self.selected)
            self.work(job, self._levels_counted, lambda _: self._levels_counted({}), silent=True, lane="levels")

    def _levels_counted(self, columns: dict[str, Profile]) -> None:
        self._reaching = columns
        self.sync()

    def _count(self) -> None:
        start_run, table = self.start_run(), self.stage.table
        keys = start_run(Monitor()).chains[table].keys
        if keys != self._counted:
            same = next(
                (i for i, pair in enumerate(zip(keys, self._counted, strict=False)) if pair[0] != pair[1]),
                len(self._counted),
            )
            self.counts, self._counted = {place: each for place, each in self.counts.items() if place < same}, keys
            self._stuck = False
            self.jobs.start(
                f"counts-{self.stage.key}",
                lambda monitor: count_steps(start_run(monitor), table),
                failed=self._count_failed,
                partial=self._counted_one,
                silent=True,
            )

    def _counted_one(self, found: object) -> None:
        if isinstance(found, Counts):
            self.counts[found.place] = found
            self._write_list(only=found.place - 1)

    def _count_failed(self, error: InputError) -> None:
        """The stage's own notice says why."""
        self._stuck, failed = True, max(self.counts, default=-1)
        if self.selected < 0 and failed in self.places():
            self.select(failed)
        self._write_list()

    def count_text(self, place: int) -> str:
        if not self.steps[place].enabled:
            return "Switched off"
        if place not in self.counts or place + 1 not in self.counts:
            waiting = "Needs mending" if place in self.counts else "Waits for an earlier problem"
            return waiting if self._stuck else "…"
        before, after = self.counts[place], self.counts[place + 1]
        text = f"{before.trips:,} → {after.trips:,} {self.recipe.names.records}"
        if before.positives is None or after.positives is None:
            return text
        return f"{text},  {before.positives:,} → {after.positives:,} positive"

    def _write_list(self, only: int | None = None) -> None:
        """`only` is the place of the one step whose line has changed."""
        places, steps, names = self.places(), self.steps, self.recipe.names
        self.list.blockSignals(True)
        while self.list.count() > len(places):
            self.list.takeItem(self.list.count() - 1)
        for line, place in enumerate(places):
            if only not in (None, place):
                continue
            item, step = self.list.item(line) or QListWidgetItem(self.list), steps[place]
            text = f"{place + 1}. {step.sentence(names)}"
            if step.selects or (self._stuck and place + 1 not in self.counts):
                text += f"\n{self.count_text(place)}"
            if item.text() != text:
                item.setText(text)
                item.setToolTip(tip(step.sentence(names)))
            item.setCheckState(Qt.CheckState.Checked if step.enabled else Qt.CheckState.Unchecked)
            item.setData(Qt.ItemDataRole.ForegroundRole, None if step.enabled else theme.colour("faint"))
        self.list.setCurrentRow(places.index(self.selected) if self.selected in places else -1)
        self.list.blockSignals(False)

    def forget(self) -> None:
        super().forget()
        self.selected, self.counts, self._counted = -1, {}, []
        self._reaching, self._reaching_for = {}, None

    def release(self) -> None:
        super().release()
        self.jobs.cancel(f"counts-{self.stage.key}")
        self._counted, self.counts, self._reaching_for = [], {}, None


class SplitBox(Box[Recipe]):
    """The choice of a column by which exploratory figures get panels."""

    def build(self) -> None:
        self.choice = self.form("explore")
        column(self.choice, into=self)

    def sync(self) -> None:
        if isinstance(recipe := self.recipe, IndexRecipe):
            columns, species = self.tables["data"].columns, recipe.columns.species
            few = {name: each for name, each in columns.items() if 1 < each.distinct <= 6 and name not in species}
            self.choice.show_choices(recipe.explore, few)
