"""The grid in which terms are ticked for each part of the model."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from analysis.models.families import family_of
from analysis.models.spec import PARTS, Model
from analysis.recipe import terms
from analysis.recipe.index import IndexRecipe
from gui import theme
from gui.widgets.basics import Combo, tip
from gui.widgets.editors import Columns

_STATES = {"": Qt.CheckState.Unchecked, "try": Qt.CheckState.PartiallyChecked, "in": Qt.CheckState.Checked}


class TermGrid(QTableWidget):
    def __init__(self, edit: Callable[[str, IndexRecipe], object]) -> None:
        super().__init__(0, 4)
        self._edit = edit
        self.names: list[str] = []
        self.recipe = IndexRecipe()
        self._columns: Columns = {}
        self.treatments: dict[str, str] = {}  # of terms that are not ticked, which the recipe knows nothing of
        self.leading: set[str] | None = None  # the terms in use when the page was opened, which are listed first
        self.setAccessibleName("Terms")
        self.setHorizontalHeaderLabels(["Term", "Rate", "Binomial", "Treated as"])
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)  # over the boxes
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.cellClicked.connect(self._toggle)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Taking the focus must not scroll: a click gives it, and would then land on another row."""
        self.setAutoScroll(False)
        if self.currentRow() < 1:
            self.setCurrentCell(max(self.rowAt(0), 1), 0)
        super().focusInEvent(event)
        self.setAutoScroll(True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setAutoScroll(False)  # nor must a click on a row that is half hidden
        super().mousePressEvent(event)
        self.setAutoScroll(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        combo = self.cellWidget(self.currentRow(), self.currentColumn())
        if event.key() != Qt.Key.Key_Space:
            super().keyPressEvent(event)
        elif isinstance(combo, Combo):
            combo.showPopup()
        else:
            self._toggle(self.currentRow(), self.currentColumn())

    def _treatment(self, name: str) -> str:
        usual = terms.usual_treatment(self.recipe, name, self._columns)
        remembered = self.treatments.get(name, usual)
        return terms.treatment(self.recipe, name) or (
            remembered if remembered in terms.treatments(self.recipe, name, self._columns) else usual
        )

    def _toggle(self, line: int, place: int) -> None:
        """A click on the name ticks every part at once."""
        if line < 1 or place > 2:
            return
        name, recipe = self.names[line], self.recipe
        parts = [PARTS[place - 1]] if place else family_of(recipe.model).parts
        treatment = self.treatments[name] = self._treatment(name)
        order = ["", "try", "in"] if recipe.selection and treatment != "random" else ["", "in"]
        state = order[(order.index(terms.state(recipe, parts[0], name)) + 1) % len(order)]
        for part in parts:
            recipe = terms.with_state(recipe, part, name, state, treatment)
        self._edit(f"{'Tick' if state else 'Untick'} {name}", recipe)

    def _treat(self, name: str, treatment: str) -> None:
        self.treatments[name] = treatment
        self._edit(f"Change how {name} is treated", terms.with_treatment(self.recipe, name, treatment))

    def show_terms(self, recipe: IndexRecipe, columns: Columns, chosen: Model | None) -> None:
        """`chosen` is the model that selection arrived at, once it is known."""
        self.recipe, self._columns, family = recipe, columns, family_of(recipe.model)
        year, *others = terms.offered(recipe, columns, self.treatments)
        if self.leading is None and columns:
            self.leading = {name for name in others if any(terms.state(recipe, part, name) for part in PARTS)}
        names = [year, *sorted(others, key=lambda name: name not in (self.leading or ()))]
        if names != self.names:
            self._rebuild(names)
        measure = self.fontMetrics().horizontalAdvance
        self.setColumnWidth(3, measure("Cyclic smooth") + 30)
        for place, part in enumerate(PARTS, 1):
            self.setColumnWidth(place, measure("always") + 32 if recipe.selection else measure(part.title()) + 14)
            self.setColumnHidden(place, part not in family.parts)
            if heading := self.horizontalHeaderItem(place):
                heading.setToolTip(
                    "How many are caught" if part == "rate" else f"The chance of {family.binomial_meaning}"
                )
            for line, name in enumerate(names):
                state, item = terms.state(recipe, part, name) if line else "in", self.item(line, place)
                assert item
                outcome = "try" if chosen is None else "kept" if name in chosen.fixed(part) else "out"
                always = "always" if state == "in" and recipe.selection else ""
                item.setText(outcome if state == "try" else always)
                item.setCheckState(_STATES[state])
                kept = state == "try" and outcome == "kept"
                item.setData(Qt.ItemDataRole.BackgroundRole, theme.colour("chosen") if kept else None)
                item.setData(
                    Qt.ItemDataRole.AccessibleTextRole,
                    f"{name}, {part} part, {item.text() or ('in' if state else 'not in')}",
                )
        for line, name in enumerate(names):
            if item := self.item(line, 0):
                item.setText(self.called(name))
            if isinstance(combo := self.cellWidget(line, 3), Combo):
                combo.offer(terms.treatments(recipe, name, columns).items(), self._treatment(name))

    def called(self, term: str) -> str:
        """By its columns' display names. A year that is taken from a date is the year, whatever its heading."""
        year, names = self.recipe.columns.year, self.recipe.names
        dated = year in self._columns and self._columns[year].kind == "date"
        step = self.recipe.columns.time_step
        period = step if dated and step not in ("auto", "date") else "year"
        return " × ".join(
            (names.given(name) or period) if name == year and dated else names.of(name) for name in term.split(":")
        )

    def _rebuild(self, names: list[str]) -> None:
        scrolled, current = (
            self.verticalScrollBar().value(),
            self.names[self.currentRow()] if self.currentRow() > 0 else "",
        )
        place_in_row, self.names = self.currentColumn(), names
        self.setRowCount(0)
        self.setRowCount(len(names))
        for line, name in enumerate(names):
            for place in range(4):
                item = QTableWidgetItem(" Factor" if place == 3 and not line else "")
                item.setFlags(
                    Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable if line else Qt.ItemFlag.NoItemFlags
                )
                if place == 0:
                    item.setToolTip(
                        tip(f"{name}: click to tick it in every part" if line else "The year is always a factor")
                    )
                self.setItem(line, place, item)
            if line:
                combo = Combo[str](f"Treat {name} as", partial(self._treat, name))
                combo.setFrame(False)
                combo.setFocusPolicy(
                    Qt.FocusPolicy.NoFocus
                )  # reached by the arrows and Space, so that Tab leaves the grid
                self.setCellWidget(line, 3, combo)
        if current in names:
            self.setCurrentCell(names.index(current), place_in_row)
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
