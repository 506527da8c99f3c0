"""Uses the window as a person does: by clicks and keys on what is on screen."""

import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

LEFT = Qt.MouseButton.LeftButton


class Robot:
    def __init__(self, window):
        self.window = window
        self.clicks = 0
        self.files = []  # what the next file boxes answer
        self.unsaved = "discard"
        self.asked = 0
        self.removals = []  # what the window said would go with each step
        self.agrees = True

    def may_remove(self, parent, column, dependents):
        self.removals.append(list(dependents))
        return self.agrees

    @property
    def page(self):
        return self.window.workspace.page

    @property
    def recipe(self):
        return self.window.document.recipe

    @property
    def exhibit(self):
        return self.page.pane.exhibit

    @property
    def card(self):
        return self.page.pane.card

    def until(self, condition, seconds=90):
        """The limit only turns a hang into a failure."""
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "the window never got there"
            QApplication.processEvents()
            time.sleep(0.005)

    def settle(self, seconds=600):
        for _ in range(3):
            QApplication.processEvents()
            self.until(lambda: not self.window.jobs.busy, seconds)

    def _press(self, widget, point=None, settle=True, modifier=Qt.KeyboardModifier.NoModifier):
        assert widget.isVisible() and widget.isEnabled()
        self.clicks += 1
        QTest.mouseClick(widget, LEFT, modifier, widget.rect().center() if point is None else point)
        if settle:
            self.settle()

    def button(self, text):
        QApplication.processEvents()
        found = [b for b in self.window.findChildren(QAbstractButton) if b.isVisible() and b.text().startswith(text)]
        assert found, f"no button says {text!r}"
        return found[0]

    def click(self, button, settle=True):
        button = self.button(button) if isinstance(button, str) else button
        self._press(button, QPoint(8, button.height() // 2), settle)

    def answering(self, *paths):
        """The file box takes a click too."""
        self.files.append(list(paths))
        self.clicks += 1
        return self

    def row(self, view, text, settle=True):
        """`text` is how the row begins, or its number."""
        items = [view.item(line) for line in range(view.count())]
        found = [items[text]] if isinstance(text, int) else [item for item in items if item.text().startswith(text)]
        assert found, f"none of {[item.text() for item in items]} begins with {text!r}"
        item = found[0]
        view.scrollToItem(item)
        self._press(view.viewport(), view.visualItemRect(item).center(), settle)

    def switch(self, view, line, settle=True):
        box = view.visualItemRect(view.item(line))
        self._press(view.viewport(), QPoint(box.left() + 9, box.center().y()), settle)

    def cell(self, grid, line, place, settle=True, modifier=Qt.KeyboardModifier.NoModifier):
        grid.scrollToItem(grid.item(line, place))
        self._press(grid.viewport(), grid.visualItemRect(grid.item(line, place)).center(), settle, modifier)

    def go(self, stage, settle=True):
        self.row(self.window.workspace.stages, stage, settle)
        return self.page

    def pick(self, combo, text, settle=True):
        combo = getattr(combo, "combo", combo)
        texts = [combo.itemText(i) for i in range(combo.count())]
        place = texts.index(text) if text in texts else next(i for i, each in enumerate(texts) if each.startswith(text))
        self._press(combo, QPoint(combo.width() - 8, combo.height() // 2), settle=False)
        combo.view().setCurrentIndex(combo.model().index(place, 0))
        self.clicks += 1
        QTest.keyClick(combo.view(), Qt.Key.Key_Return)
        QApplication.processEvents()
        if settle:
            self.settle()

    def tick(self, editor, *names):
        folder = getattr(editor, "folder", None)
        if folder and not folder.toggle.isChecked():
            self.click(folder.toggle)
        for name in names:
            self.row(getattr(editor, "checklist", editor).list, name)

    def menu(self, button, text):
        menu = button.menu()
        menu.popup(button.mapToGlobal(QPoint(0, 0)))
        self.clicks += 1
        action = next(action for action in menu.actions() if action.text().startswith(text) and action.isVisible())
        self._press(menu, menu.actionGeometry(action).center())

    def type(self, editor, text):
        field = getattr(editor, "line", None) or getattr(editor, "spin", editor)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def term(self, name, place=0):
        self.cell(self.page.grid, self.page.grid.names.index(name), place)

    def show(self, title):
        titles = list(self.page.outline.titles.values())
        self.row(self.page.outline, titles.index(title) if title in titles else title)
        return self.exhibit

    def open(self, *paths):
        self.answering(*paths).click(self.window.welcome.open)

    def start(self, analysis):
        self.window.add_analysis(analysis)
        self.settle()

    def text(self):
        return "\n".join(label.text() for label in self.window.findChildren(QLabel) if label.isVisible())
