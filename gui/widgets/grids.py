"""Editors for small tables: a value for each level, and rows of dates and numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from PySide6.QtCore import QAbstractItemModel, QDate, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDateEdit,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from analysis.basics.choices import Choices, Level
from analysis.trips.profile import Profile
from analysis.trips.variable import label_of, level_key
from gui.widgets.basics import Combo, button, column, row
from gui.widgets.editors import Columns, Editor, optional_number, parse_date


class Grid(QTableWidget):
    """A table of text to edit, as tall as its rows up to `lines`."""

    def __init__(self, headings: Sequence[str], edited: Callable[[], object], lines: int = 7) -> None:
        super().__init__(0, len(headings))
        self._lines = lines
        self.setHorizontalHeaderLabels(list(headings))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setTabKeyNavigation(False)
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            trigger.DoubleClicked | trigger.SelectedClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed
        )
        self.itemChanged.connect(lambda _: edited())

    def texts(self) -> list[list[str]]:
        cells = ([self.item(line, place) for place in range(self.columnCount())] for line in range(self.rowCount()))
        return [[cell.text().strip() if cell else "" for cell in line] for line in cells]

    def fill(self, rows: Sequence[Sequence[str]], fixed: int = 0) -> None:
        """The first `fixed` columns cannot be edited."""
        self.blockSignals(True)
        self.setRowCount(len(rows))
        for line, texts in enumerate(rows):
            for place, text in enumerate(texts):
                if (item := self.item(line, place)) is None:
                    self.setItem(line, place, item := QTableWidgetItem())
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable if place < fixed else item.flags())
                if item.text() != text:
                    item.setText(text)
        self.blockSignals(False)
        lines = min(max(len(rows), 1), self._lines)
        self.setFixedHeight(
            self.horizontalHeader().sizeHint().height() + lines * self.verticalHeader().defaultSectionSize() + 4
        )


class LevelValues(Editor[Mapping[str, Level]]):
    """A number for each level."""

    wide = True

    def __init__(self, title: str) -> None:
        super().__init__()
        self.control = self.grid = Grid(["Level", title], self._commit)
        self.box = column(self.grid, into=self, spacing=4)
        self.setFocusProxy(self.grid)

    def parse(self, text: str) -> Level | None:
        return optional_number(text)

    def _commit(self) -> None:
        try:
            self.edited.emit({level: self.parse(text) for level, text in self.grid.texts() if text})
        except ValueError as error:
            self.refused.emit(str(error))

    def show_value(self, value: Mapping[str, Level], columns: Columns, source: Profile | None) -> None:
        levels, given = source.levels if source else (), {level_key(level): item for level, item in value.items()}
        known = set(map(level_key, levels))
        rows = [
            (level, value.get(level, given.get(level_key(level), "")))
            for level in (*levels, *(n for n in value if level_key(n) not in known))
        ]
        self.grid.fill([(level, label_of(item)) for level, item in rows], fixed=1)


class Groups(LevelValues):
    """A group for each level. Several levels can be selected and put in one."""

    def __init__(self) -> None:
        super().__init__("Group")
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.name = Combo[str]("Name of the group")
        self.name.setEditable(True)
        self.name.setInsertPolicy(Combo.InsertPolicy.NoInsert)
        if line := self.name.lineEdit():
            line.setPlaceholderText("Name (optional)")
        self.put = button(
            "Group the selected", self._group, "Select levels with Shift or Ctrl, then put them in one group"
        )
        self.box.addLayout(row((self.name, 1), self.put, spacing=4))

    def parse(self, text: str) -> Level | None:
        return text

    def _group(self) -> None:
        rows, chosen = self.grid.texts(), sorted({index.row() for index in self.grid.selectedIndexes()})
        if not chosen:
            self.refused.emit("Select the levels first: drag over them, or click with Shift or Ctrl.")
            return
        levels = [rows[place][0] for place in chosen]
        name = self.name.currentText().strip() or (
            " + ".join(levels) if len(levels) < 3 else f"{levels[0]} to {levels[-1]}"
        )
        self.name.setCurrentText("")
        self.edited.emit({level: name if level in levels else text for level, text in rows if text or level in levels})

    def show_value(self, value: Mapping[str, Level], columns: Columns, source: Profile | None) -> None:
        super().show_value(value, columns, source)
        typed = self.name.currentText()
        self.name.offer(
            [
                (name, name)
                for name in dict.fromkeys(label_of(group) for level, group in value.items() if group != level)
            ],
            None,
        )
        self.name.setCurrentText(typed)


class _Calendar(QStyledItemDelegate):
    def createEditor(
        self, parent: QWidget, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QWidget:
        editor = QDateEdit(parent)
        editor.setCalendarPopup(True)
        editor.setDisplayFormat("yyyy-MM-dd")
        return editor

    def setEditorData(self, editor: QWidget, index: QModelIndex | QPersistentModelIndex) -> None:
        if isinstance(editor, QDateEdit):
            editor.setDate(QDate.fromString(index.data(), "yyyy-MM-dd"))

    def setModelData(
        self, editor: QWidget, model: QAbstractItemModel, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        if isinstance(editor, QDateEdit):
            model.setData(index, editor.date().toString("yyyy-MM-dd"))


@dataclass(frozen=True)
class RowField:
    title: str
    dated: bool


class Rows(Editor[Sequence[Choices | Sequence[date]]]):
    """Rows of dates and numbers. If `named`, each row is given with its fields' keys."""

    wide = True

    def __init__(self, fields: Mapping[str, RowField], named: bool) -> None:
        super().__init__()
        self._fields, self._named, self._year = fields, named, date.today().year
        self.control = self.grid = Grid(
            [field.title for field in fields.values()], lambda: self._commit(self.grid.texts()), 5
        )
        self._dated = [field.dated for field in fields.values()]
        for place, dated in enumerate(self._dated):
            if dated:
                self.grid.setItemDelegateForColumn(place, _Calendar(self.grid))
        self.add, self.remove = button("Add a row", self._add), button("Remove the row", self._remove)
        column(self.grid, row(self.add, self.remove, None), into=self, spacing=4)
        self.setFocusProxy(self.grid)

    def _add(self) -> None:
        """A year after the last row, as a closure usually is."""
        rows = self.grid.texts()
        last = rows[-1] if rows else [f"{self._year - 1}-01-01" if dated else "" for dated in self._dated]
        later = [
            f"{int(text[:4]) + 1}{text[4:].replace('02-29', '02-28')}" if dated else text
            for text, dated in zip(last, self._dated, strict=True)
        ]
        self._commit([*rows, later])
        self.grid.setCurrentCell(len(rows), 0)

    def _remove(self) -> None:
        rows = self.grid.texts()
        self._commit([line for place, line in enumerate(rows) if place != self.grid.currentRow() % max(len(rows), 1)])

    def _commit(self, rows: list[list[str]]) -> None:
        try:
            parsed = [
                [parse_date(t) if dated else optional_number(t) for t, dated in zip(line, self._dated, strict=True)]
                for line in rows
            ]
        except ValueError as error:
            self.refused.emit(str(error))
            return
        self.edited.emit([dict(zip(self._fields, line, strict=True)) for line in parsed] if self._named else parsed)

    def show_value(self, value: Sequence[Choices | Sequence[date]], columns: Columns, source: Profile | None) -> None:
        low = source.low if source else None
        self._year = low.year if isinstance(low, date) else int(low) if low and 1800 < low < 2200 else self._year
        rows = [dict(line).values() if isinstance(line, Choices) else line for line in value]
        self.grid.fill([["" if cell is None else label_of(cell) for cell in line] for line in rows])
        self.remove.setEnabled(bool(rows))
