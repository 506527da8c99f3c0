"""Proposal: what Build my index decided and why, beside the index and its runners-up."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from analysis.exhibits import catalog
from analysis.exhibits.entry import Entry
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe, Recipe
from analysis.recipe.decisions import Decision, Suggestion
from analysis.suggest import decisions
from analysis.suggest.runners_up import current_suggestion, runner_up_entries
from gui.results.making import Source
from gui.stages.page import Page
from gui.widgets.basics import button, clear, column, group, heading, label, row


def no_proposal(recipe: Recipe) -> bool:
    return not (isinstance(recipe, IndexRecipe) and recipe.suggestion)


class DecisionRow(QWidget):
    """A tick box beside wrapped text, which a tick box cannot hold by itself."""

    def __init__(self, decision: Decision) -> None:
        super().__init__()
        self.decision, self.tick = decision, QCheckBox()
        self.tick.setAccessibleName(decision.text)
        self.tick.setAccessibleDescription(decision.reason)
        kept_room = self.tick.sizePolicy()
        kept_room.setRetainSizeWhenHidden(True)
        self.tick.setSizePolicy(kept_room)
        self.text = label(decision.text)
        self.text.setBuddy(self.tick)
        words = column(self.text, label(decision.reason, "muted"), spacing=1)
        row(self.tick, (words, 1), into=self, spacing=6).setAlignment(self.tick, Qt.AlignmentFlag.AlignTop)

    def show_state(self, recipe: IndexRecipe) -> None:
        remark = not (self.decision.step or self.decision.term or self.decision.setting)
        self.tick.setVisible(not remark)
        self.tick.setEnabled(decisions.can_change(recipe, self.decision))
        self.tick.setChecked(decisions.holds(recipe, self.decision))


class ProposalPage(Page[IndexRecipe]):
    manual, topic = "build-my-index.md", "Read the decisions"
    choices_width = 420

    def build(self) -> None:
        self.rows: list[DecisionRow] = []
        self._shown: Suggestion | None = None
        self._decisions, self._runners_up = column(spacing=8), column(spacing=8)
        self._runners_up_title = heading("Runners-up")
        self._none = label()
        self._to_data = group(self._none, row(button("Go to Data", partial(self.go, "data")), None))
        self.lay_out(self._to_data, self._decisions, 6, self._runners_up_title, self._runners_up)

    @property
    def needs(self) -> str:
        return "index"

    def exhibits(self) -> Source[IndexRun]:
        return _entries

    def sync(self) -> None:
        recipe, suggestion = self.recipe, current_suggestion(self.recipe)
        if suggestion != self._shown:
            self._list(suggestion)
        self._to_data.setVisible(suggestion is None)
        self._runners_up_title.setVisible(bool(suggestion and suggestion.runners_up))
        if recipe.suggestion:
            self._none.setText(f"The proposal was for “{recipe.suggestion.target}”. Build it again for this target.")
        else:
            self._none.setText("Press Build my index, under Data, and its decisions will be listed here.")
        for each in self.rows:
            each.show_state(recipe)
        listed = [each.decision for each in self.rows]
        self.work(partial(_rows_changed, listed), self._show_counts, silent=True)

    def _list(self, suggestion: Suggestion | None) -> None:
        self._shown, self.rows = suggestion, []
        suggestion = suggestion or Suggestion()
        for layout, listed in ((self._decisions, suggestion.decisions), (self._runners_up, suggestion.runners_up)):
            clear(layout)
            for decision in listed:
                made = DecisionRow(decision)
                made.tick.clicked.connect(partial(self._switch, decision))
                layout.addWidget(made)
                self.rows.append(made)

    def _show_counts(self, counts: list[str]) -> None:
        for each, count in zip(self.rows, counts, strict=True):
            each.text.setText(f"{each.decision.text} ({count})" if count else each.decision.text)

    def _switch(self, decision: Decision) -> None:
        recipe = self.recipe
        if decisions.holds(recipe, decision):
            self.document.set_recipe(f"Undo: {decision.text}", decisions.undone(recipe, decision))
        else:
            self.document.set_recipe(decision.text, decisions.taken(recipe, decision))


def _rows_changed(listed: list[Decision], run: IndexRun) -> list[str]:
    return [decisions.rows_changed(run, decision) for decision in listed]


def _entries(run: IndexRun) -> list[Entry]:
    return [*runner_up_entries(run), *catalog.index_entries(run)]
