"""Typing a formula: names are completed, and its first results show as it is typed."""

import re

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QMenu, QToolButton, QWidget

from analysis.basics.choices import Level
from analysis.steps.expression import columns_in, quoted, quoted_text
from analysis.steps.expression.functions import FUNCTIONS
from analysis.steps.expression.preview import first_results
from analysis.trips.profile import Profile
from gui import theme
from gui.widgets.basics import column, label, literal, row, tip
from gui.widgets.editors import Columns, Line, profile_of

_INSERTED = Qt.ItemDataRole.UserRole
_MOST_OFFERED = 40
# What is finished, and then the name or the text that is being typed.
_BEING_TYPED = re.compile(r'(?:`[^`]*`|"[^"]*"|[^`"])*?(?P<begun>`[^`]*|"[^"]*|(?<![\w.])[^\W\d][\w.]*)')
_OPERATORS = {
    "+   plus": " + ", "-   minus": " - ", "*   times": " * ", "/   divided by": " / ", "^   to the power": " ^ ",
    "==   is": " == ", "!=   is not": " != ", "<   is under": " < ", "<=   is at most": " <= ", ">   is over": " > ",
    ">=   is at least": " >= ", "and": " and ", "or": " or ", "not": " not ",
}  # fmt: skip


class FormulaLine(QLineEdit):
    """Offers the columns and functions that fit the word being typed; within quotes, the last column's levels."""

    def __init__(self) -> None:
        super().__init__()
        self.columns: Columns = {}
        self._offers = QStandardItemModel(self)
        self.completion = QCompleter(self._offers, self)
        self.popup = QListView()
        self.completion.setPopup(self.popup)
        self.completion.setWidget(self)
        theme.dress(self.popup)  # it has no parent to take our look from
        self.completion.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.completion.activated[QModelIndex].connect(self._complete)  # type: ignore[index]
        self.textEdited.connect(self._offer)

    def _begun(self) -> str:
        found = _BEING_TYPED.fullmatch(self.text()[: self.cursorPosition()])
        return found["begun"] if found else ""

    def _completions(self, begun: str) -> dict[str, str]:
        """What to show, and what it inserts. Names that start as typed come first."""
        wanted = begun.lstrip('`"').casefold()
        if begun.startswith('"'):
            source = self._last_column(self.text()[: self.cursorPosition() - len(begun)])
            offers = {level: quoted_text(level) for level in (source.levels if source else ())}
        else:
            offers = {name: quoted(name) for name in self.columns}
        found = sorted((n for n in offers if wanted in n.casefold()), key=lambda n: not n.casefold().startswith(wanted))
        completions = {name: offers[name] for name in found[:_MOST_OFFERED]}
        if begun[0] not in '`"':
            for name, function in FUNCTIONS.items():
                if name.startswith(wanted):
                    completions[f"{name}( )   {function.tip}"] = f"{name}("
        return completions

    def _last_column(self, text: str) -> Profile | None:
        for word in reversed(re.findall(r"`[^`]+`|[^\W\d][\w.]*", re.sub(r'"[^"]*"', "", text))):
            if source := profile_of(next(iter(columns_in(word)), ""), self.columns):
                return source
        return None

    def _offer(self) -> None:
        begun, popup = self._begun(), self.popup
        completions = self._completions(begun) if begun else {}
        # A finished word needs no list, and Enter must then finish the formula.
        if not completions or begun in completions.values() or begun in ("and", "or", "not", "in"):
            popup.hide()
            return
        self._offers.clear()
        for text, inserted in completions.items():
            item = QStandardItem(text)
            item.setData(inserted, _INSERTED)
            self._offers.appendRow(item)
        self.completion.complete()
        popup.setCurrentIndex(self.completion.completionModel().index(0, 0))

    def _complete(self, index: QModelIndex) -> None:
        inserted, length = index.data(_INSERTED), len(self._begun())
        self.cursorBackward(True, length)
        self.insert(inserted)
        self.popup.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        choosing = (Qt.Key.Key_Enter, Qt.Key.Key_Return, Qt.Key.Key_Tab, Qt.Key.Key_Escape)
        if self.popup.isVisible() and event.key() in choosing:
            event.ignore()  # the list takes it
        else:
            super().keyPressEvent(event)


class FormulaEditor(Line):
    wide = True
    line: FormulaLine

    def _build(self) -> None:
        self.line, self.insert, self.results = FormulaLine(), QToolButton(), label(tone="muted")
        self.results.setAccessibleName("First results")
        self.line.textChanged.connect(self._preview)
        menu = QMenu(self.insert)
        menu.aboutToShow.connect(self._fill_menu)
        menu.triggered.connect(lambda action: self._put(action.data()))
        self.insert.setText("Insert ")
        self.insert.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.insert.setMenu(menu)
        body = QWidget()
        column(row((self.line, 1), self.insert, spacing=4), self.results, into=body, spacing=3)
        self.hold(body)
        self.control = self.line
        self.setFocusProxy(self.line)
        self._columns, self._signs, self._functions = (menu.addMenu(t) for t in ("Column", "Operator", "Function"))
        for text, inserted in _OPERATORS.items():
            self._signs.addAction(text).setData(inserted)
        self._functions.setToolTipsVisible(True)
        for name, function in FUNCTIONS.items():
            action = self._functions.addAction(function.example)
            action.setData(f"{name}(")
            action.setToolTip(tip(function.tip))

    def _fill_menu(self) -> None:
        self._columns.clear()
        for name in self.line.columns:
            self._columns.addAction(literal(name)).setData(quoted(name))

    def _put(self, text: str) -> None:
        self.line.insert(text)
        self.line.popup.hide()
        self.line.setFocus()
        self.line.setModified(True)

    def _preview(self) -> None:
        text = first_results(self.line.text(), self.line.columns)
        self.results.setText(text)
        self.results.setVisible(bool(text))

    def show_value(self, value: Level | tuple[Level, ...] | None, columns: Columns, source: Profile | None) -> None:
        self.line.columns = columns
        super().show_value(value, columns, source)
        self._preview()
