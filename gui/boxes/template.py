"""Starting from a paper's method: the user's files, then the facts of their own stock."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from analysis.basics.choices import Choices
from analysis.pipeline import Cache
from analysis.project.analysis import Analysis, gathered
from analysis.recipe import DiscardsRecipe, IndexRecipe, Recipe
from analysis.suggest.facts import Facts, first_facts
from analysis.suggest.templates import TEMPLATES, Template, starting_discards, starting_index
from analysis.system.progress import Monitor
from analysis.trips.profile import Profiles, profiles
from gui import dialogs
from gui.jobs import Jobs
from gui.widgets.basics import Item, column, heading, label, row, scrolling
from gui.widgets.form import Form

_TABLES = {"data": "trips", "observer": "observer trips", "logbook": "logbook trips"}
_ROLES = ("year", "catch", "discards", "effort", "landed", "vessel")
_NEEDED = {"data": ("year", "catch"), "observer": ("year", "discards", "effort"), "logbook": ("year", "effort")}


@dataclass(frozen=True, eq=False)
class Start:
    """The files, read, with their roles guessed."""

    analysis: Analysis
    columns: Mapping[str, Profiles]  # by table
    cache: Cache


def use_template(name: str, parent: QWidget, jobs: Jobs, done: Callable[[Analysis, Sequence[str]], object]) -> None:
    """`done` is given the new analysis, and a sentence for each part of the method that its data cannot support."""
    template, paths = TEMPLATES[name], {}
    for table in template.asks:
        paths[table] = dialogs.ask_open(parent, f"Open the {_TABLES[table]}", dialogs.DATA)
        if not paths[table]:
            return

    def ask(start: Start) -> None:
        dialog = TemplateDialog(parent, template, start)
        accepted, analysis, facts = dialog.exec(), replace(start.analysis, recipe=dialog.recipe), dialog.facts
        dialog.deleteLater()
        if accepted:
            jobs.start(
                "open",
                lambda monitor: template.apply(analysis.run(start.cache, monitor), facts),
                lambda applied: done(replace(analysis, recipe=applied.recipe), applied.left_out),
            )

    jobs.start("open", partial(_start, paths), ask)


def _start(paths: Mapping[str, Sequence[Path]], monitor: Monitor) -> Start:
    monitor.report("Reading the files")
    cache, analysis = Cache(), Analysis(IndexRecipe() if "data" in paths else DiscardsRecipe())
    for table, files in paths.items():
        analysis = analysis.with_files(table, gathered(files))
    if "data" in paths:
        recipe: Recipe = starting_index(analysis.sources, cache, monitor).changed(
            title=f"Index from {paths['data'][0].stem}"
        )
    else:
        recipe = starting_discards(analysis.run(cache, monitor)).changed(title="Commercial discards")
    analysis = replace(analysis, recipe=recipe)
    chains = analysis.run(cache, monitor).chains
    return Start(analysis, {table: profiles(chains[table].end(), monitor) for table in paths}, cache)


class TemplateDialog(QDialog):
    def __init__(self, parent: QWidget, template: Template, start: Start) -> None:
        super().__init__(parent)
        self.setWindowTitle(template.title)
        self.recipe, self._columns = start.analysis.recipe, start.columns
        self.facts = {table: first_facts(self._columns[table], self._role(table, "year")) for table in template.asks}
        self.role_forms = {table: Form(partial(self._set_roles, table), _ROLES) for table in template.asks}
        self.fact_forms = {table: Form(partial(self._set_facts, table), asks) for table, asks in template.asks.items()}
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.lacking = label(tone="attention")
        about = label(
            "The template brings the paper's method, and nothing about its stock. Say what applies to yours. "
            "Whatever you leave as it is drops no trips, and all of it can be changed later."
        )
        sides = row(*((side, 1) for side in self._sides()), spacing=16)
        column(about, (sides, 1), row((self.lacking, 1), self.buttons), into=self, margin=14, spacing=10)
        self.resize(900, 600)
        self._show()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter finishes a field, and must not close the dialog while questions are unanswered."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _sides(self) -> list[QWidget]:
        def titled(title: str, *forms: Form) -> QWidget:
            items: list[Item] = [heading(title), *forms, None]
            return scrolling(*items)

        if "data" in self.facts:
            return [titled("Your columns", self.role_forms["data"]), titled("Your stock", self.fact_forms["data"])]
        return [titled(_TABLES[t].capitalize(), self.role_forms[t], self.fact_forms[t]) for t in self.facts]

    def _roles(self, table: str) -> Choices:
        roles: Choices = dict(self.recipe if table == "data" else self.recipe.tables[table])["columns"]
        return roles

    def _role(self, table: str, role: str) -> str:
        return str(getattr(self._roles(table), role) or "")

    def _set_roles(self, table: str, roles: Choices, _: str) -> None:
        year = self._role(table, "year")
        if table == "data":
            self.recipe = self.recipe.changed(columns=roles)
        else:
            self.recipe = self.recipe.changed(**{table: self.recipe.tables[table].changed(columns=roles)})
        if self._role(table, "year") != year:
            fresh = first_facts(self._columns[table], self._role(table, "year"))
            self.facts[table] = self.facts[table].changed(year=fresh.year, first=None, last=None)
        self._show()

    def _set_facts(self, table: str, facts: Facts, _: str) -> None:
        self.facts[table] = facts
        self._show()

    def _show(self) -> None:
        lacking = []
        for table, columns in self._columns.items():
            roles = self._roles(table)
            self.role_forms[table].show_choices(roles, columns)
            hidden = ["hours"] if self._role(table, "effort") else []
            self.fact_forms[table].show_choices(self.facts[table], columns, hidden)
            titles = (
                str(type(roles).model_fields[r].title).lower() for r in _NEEDED[table] if not self._role(table, r)
            )
            lacking += [f"the {title} of the {_TABLES[table]}" for title in titles]
        self.lacking.setText(f"Choose {lacking[0]}." if lacking else "")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not lacking)
