"""Filters: a guide through the usual questions, and the list that it leaves."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from typing import Never

from PySide6.QtWidgets import QButtonGroup, QMenu, QRadioButton, QStackedWidget

from analysis.errors import InputError
from analysis.exhibits import catalog, steps
from analysis.exhibits.entry import Entry
from analysis.pipeline import IndexRun, Run
from analysis.pipeline.base import Chain
from analysis.recipe.drafts import Question, placed, questions
from analysis.steps import STEPS, Step
from gui.results.making import Source
from gui.stages.step_list import SplitBox, StepsPage
from gui.widgets.basics import button, clear, column, group, heading, label, literal, row, scrolling
from gui.widgets.form import Form


def _entries(table: str, place: int, run: Run) -> list[Entry]:
    chain, found = run.chains[table], []
    if place >= 0:
        found = steps.step_entries(chain, place, run.recipe.explore.by if isinstance(run, IndexRun) else None)
    with suppress(InputError):  # a later step's problem need not hide this one's figures
        chain.end()
        found += catalog.filter_entries(run, table)
    return found


def _foreseen(answer: Sequence[Step], run: IndexRun) -> list[Entry]:
    """What a filter that the guide offers would do, so that the question can be answered by looking."""
    tried = reduce(placed, (step for step in answer if step not in run.recipe.steps), run.recipe.steps)
    chain = Chain(run, run.recipe.data, run.recipe.columns, tried, run.recipe.catch)
    with suppress(InputError):
        entries = steps.step_entries(chain, tried.index(answer[-1]), run.recipe.explore.by)
        return [replace(entry, title=f"If it were applied: {entry.title}") for entry in entries]
    return _entries("data", -1, run)


class FiltersPage(StepsPage):
    topic = "Filters"
    nothing_yet = "No filters yet, so every row is used. Add one, or press Next."

    def build(self) -> None:
        self.index = self.stage.table == "data"
        self.guide = button(
            "Guide me", self._start_guide, "Go through the usual questions, one at a time", primary=True
        )
        self._modes = QStackedWidget()
        self._modes.addWidget(self.build_list("Add a filter", self.guide))
        self._questions: list[Question] = []
        self._at = 0
        self.question, self._why, self._effect = heading(""), label(tone="muted"), label()
        self._answers, self.answers, self.answer_form = column(spacing=3), QButtonGroup(self), Form(self.edit_selected)
        self.answers.idClicked.connect(self._answer)
        self.earlier = button("Previous", lambda: self._ask(self._at - 1))
        self.later = button("Next question", lambda: self._ask(self._at + 1), primary=True)
        self.finish = button(
            "Show the list", lambda: self._ask(len(self._questions)), "Leave the guide. Its filters stay."
        )
        asking = scrolling(self.question, self._why, self._answers, 4, self._effect, self.answer_form, None)
        self._modes.addWidget(group((asking, 1), row(self.finish, None, self.earlier, self.later)))
        self.split = self.hold(SplitBox(self.context, self.stage))
        self.guide.setVisible(self.index)
        self.split.setVisible(self.index)
        self.pane.empty_text = "Open the data first, or mend the step that has a problem."
        self.lay_out((self._modes, 1), self.split, scroll=False)

    def places(self) -> list[int]:
        """For an index, columns that are made after the last filter belong to Factors alone."""
        last = max((place for place, each in enumerate(self.steps) if each.purpose == "filter"), default=-1)
        return list(range(last + 1 if self.index else len(self.steps)))

    def fill_menu(self, menu: QMenu) -> None:
        kinds = [
            kind
            for kind in STEPS
            if kind.purpose == "filter" and (self.index or not (kind.needs_catch or kind.needs_positions))
        ]
        for selects in (True, False):  # those that only prepare the table come last
            menu.addSeparator()
            for kind in kinds:
                if kind.selects == selects:
                    self.offer(menu, kind)
        if not self.index:
            more = menu.addMenu("Make a column")
            for kind in STEPS:
                if kind.purpose == "column" and not (kind.needs_catch or kind.needs_positions):
                    self.offer(more, kind)

    def exhibits(self) -> Source[Never]:
        if self._modes.currentIndex() == 1 and self.selected < 0:
            return partial(_foreseen, next(iter(self._questions[self._at].answers.values())))
        return partial(_entries, self.stage.table, self.selected)

    def sync(self) -> None:
        guiding = self._modes.currentIndex() == 1
        if guiding:
            answer, self.selected = self._given()
            self.answers.button(answer).setChecked(True)
            self.answer_form.setVisible(self.selected >= 0)
            if self.selected >= 0:
                self.answer_form.show_choices(
                    self.steps[self.selected], self.step_columns, hints={"threshold": "Automatic"}
                )
        super().sync()
        self.guide.setEnabled(bool(self.columns))

    def _write_list(self, only: int | None = None) -> None:
        super()._write_list(only)
        self._effect.setText(self.count_text(self.selected) if 0 <= self.selected < len(self.steps) else "")

    def _start_guide(self) -> None:
        self._questions = questions(self.columns, self.roles)
        self._mine: dict[int, Step] = {}
        self._ask(0)
        self.later.setFocus()

    def _ask(self, number: int) -> None:
        self._at = number
        self._modes.setCurrentIndex(int(number < len(self._questions)))
        if number < len(self._questions):
            question = self._questions[number]
            self.question.setText(f"{number + 1} of {len(self._questions)}: {question.text}")
            self._why.setText(question.why)
            for old in self.answers.buttons():
                self.answers.removeButton(old)
            clear(self._answers)
            for place, text in enumerate(["No filter", *question.answers]):
                self.answers.addButton(choice := QRadioButton(literal(text)), place)
                self._answers.addWidget(choice)
            self.earlier.setEnabled(number > 0)
            self.later.setText("Next question" if number + 1 < len(self._questions) else "Finish")
        self.select(-1)

    def _given(self) -> tuple[int, int]:
        """The answer that the recipe holds for this question, counted from 1, and the place of its filter."""
        mine = self._mine.get(self._at)
        for answer, (*_, wanted) in enumerate(self._questions[self._at].answers.values(), 1):
            for place, step in enumerate(self.steps):
                taken = any(step == other for question, other in self._mine.items() if question != self._at)
                if step.op == wanted.op and (
                    step == mine or (not taken and getattr(step, "column", "") == getattr(wanted, "column", ""))
                ):
                    return answer, place
        return 0, -1

    def edit_selected(self, step: Step, description: str) -> None:
        if self._modes.currentIndex() == 1 and self.selected >= 0:  # the user may point the question at another column
            self._mine[self._at] = self.adjusted(step)
        super().edit_selected(step, description)

    def _answer(self, answer: int) -> None:
        question, (given, place) = self._questions[self._at], self._given()
        if answer == given:
            return
        others = [step for each, step in enumerate(self.steps) if each != place]
        if not answer:
            self.set_steps(f"Answer “{question.text}”", others)
            return
        *making, step = list(question.answers.values())[answer - 1]
        self._mine[self._at] = step
        self.add_steps(f"Answer “{question.text}”", [*(each for each in making if each not in others), step], others)

    def forget(self) -> None:
        super().forget()
        self._modes.setCurrentIndex(0)
