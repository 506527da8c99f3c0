"""The menu bar and the toolbar, with the platform's shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QToolBar, QToolButton

from analysis import __version__
from gui import dialogs, theme
from gui.files import Files
from gui.settings import recent_projects, settings
from gui.welcome import EXAMPLES, KINDS, TEMPLATES
from gui.widgets.basics import literal, tip

if TYPE_CHECKING:
    from gui.document import Document

Key = QKeySequence.StandardKey
_MOST_LISTED = 25  # changes in the history, on either side of the present


class Menus(QObject):
    """What only the window can do is asked for by a signal."""

    close_asked = Signal()
    welcome_asked = Signal()
    workspace_asked = Signal()
    rename_asked = Signal()
    help_asked = Signal(str)  # a page of the manual; empty for that of the current stage
    stage_turned = Signal(int)
    exhibit_turned = Signal(int)

    def __init__(self, window: QMainWindow, files: Files) -> None:
        super().__init__(window)
        self._window, self._files = window, files
        self._need_project: list[QAction] = []
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._view(bar.addMenu("&View"))
        self._help(bar.addMenu("&Help"))
        window.addToolBar(self._toolbar())

    def _add(
        self, menu: QMenu, text: str, act: Callable[[], object], *keys: Key | str, project: bool = False
    ) -> QAction:
        action = QAction(text, menu)
        action.triggered.connect(lambda: act())
        standard = [
            binding
            for key in keys
            for binding in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
        ]
        action.setShortcuts(list({binding.toString(): binding for binding in standard}.values()))
        menu.addAction(action)
        if project:
            self._need_project.append(action)
        return action

    def _file(self, menu: QMenu) -> None:
        files, new = self._files, menu.addMenu("&New analysis")
        self.new_actions = [self._add(new, label, partial(files.new, kind)) for kind, label in KINDS.items()]
        new.addSeparator()
        self.new_actions += [
            self._add(new, label, partial(files.use_template, name)) for name, label in TEMPLATES.items()
        ]
        self.open = self._add(menu, "&Open…", files.choose, Key.Open)
        self._add(menu, "&Paste a table as a new index", files.paste)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("Open an &example")
        for name, (title, _) in EXAMPLES.items():
            self._add(examples, title, partial(files.open_example, name))
        menu.addSeparator()
        self.save = self._add(menu, "&Save project", files.save, Key.Save, project=True)
        self._add(menu, "Save project &as…", partial(files.save, True), Key.SaveAs, "Ctrl+Shift+S", project=True)
        self.save_recipe = self._add(menu, "Save the reci&pe alone…", files.save_recipe, project=True)
        self._add(menu, "Save the &data…", files.save_data, project=True)
        menu.addSeparator()
        self.close = self._add(
            menu, "&Close project", partial(files.when_saved, self.close_asked.emit), Key.Close, project=True
        )
        self._add(menu, "E&xit", self._window.close, Key.Quit, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_projects():
            self._add(self._recent, literal(str(path)), partial(self._files.open, [path]))
        if self._recent.isEmpty():
            self._recent.addAction("No saved projects yet").setEnabled(False)

    def _on_project(self, act: Callable[["Document"], object]) -> Callable[[], None]:
        """An action on whichever project is open when it is chosen."""

        def chosen() -> None:
            dialogs.finish_typing()
            if document := self._files.document:
                self.workspace_asked.emit()
                act(document)

        return chosen

    def _edit(self, menu: QMenu) -> None:
        on = self._on_project
        self.undo = self._add(menu, "&Undo", on(lambda document: document.undo()), Key.Undo)
        self.redo = self._add(menu, "&Redo", on(lambda document: document.redo()), Key.Redo, "Ctrl+Y")
        self.history = menu.addMenu("&History")
        self.history.aboutToShow.connect(self._list_history)
        menu.addSeparator()
        self.duplicate = self._add(
            menu, "&Duplicate the analysis", on(lambda document: document.duplicate()), "Ctrl+D", project=True
        )
        self.rename = self._add(menu, "Re&name the analysis", on(lambda _: self.rename_asked.emit()), project=True)
        self.remove = self._add(menu, "Re&move the analysis", on(lambda document: document.remove()))
        menu.addSeparator()
        self._add(menu, "&Stop what is running", self._files.jobs.stop, "Esc")

    def _list_history(self) -> None:
        """The newest change first. Those that have been undone stay, in italics, until a new one is made."""
        dialogs.finish_typing()
        self.history.clear()
        if (document := self._files.document) is None:
            return
        changes, now = document.changes, document.position
        places = range(max(now - _MOST_LISTED, 0), min(now + _MOST_LISTED + 1, len(changes)))
        for place in reversed(places):
            return_to = self._on_project(partial(_return_to, place))
            action = self._add(self.history, literal(_clipped(changes[place] or "As it was opened")), return_to)
            action.setCheckable(True)
            action.setChecked(place == now)
            font = action.font()
            font.setBold(place == now)
            font.setItalic(place > now)
            action.setFont(font)

    def _view(self, menu: QMenu) -> None:
        def turning(turned: Callable[[int], None], by: int) -> Callable[[], None]:
            return self._on_project(lambda _: turned(by))

        stage, exhibit = self.stage_turned.emit, self.exhibit_turned.emit
        self._add(menu, "&Welcome page", self.welcome_asked.emit)
        self._add(menu, "&Next stage", turning(stage, 1), "Alt+Right", "Ctrl+PgDown", project=True)
        self._add(menu, "&Previous stage", turning(stage, -1), "Alt+Left", "Ctrl+PgUp", project=True)
        self._add(menu, "Next &table or figure", turning(exhibit, 1), "Ctrl+]", project=True)
        self._add(menu, "Previous table or &figure", turning(exhibit, -1), "Ctrl+[", project=True)
        menu.addSeparator()
        appearance = menu.addMenu("&Appearance")
        group = QActionGroup(appearance)
        for name, label in theme.APPEARANCES.items():
            action = group.addAction(self._add(appearance, label, partial(_set_appearance, name)))
            action.setCheckable(True)
            action.setChecked(settings().value("appearance", "system") == name)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "Help on this &stage", partial(self.help_asked.emit, ""), Key.HelpContents, "F1")
        self._add(menu, "&Tutorial", partial(self.help_asked.emit, "tutorial.md"))
        self._add(menu, "&Methods", partial(self.help_asked.emit, "methods.md"))
        self._add(menu, "&About", self._about).setMenuRole(QAction.MenuRole.AboutRole)

    def _toolbar(self) -> QToolBar:
        bar = self.toolbar = QToolBar("Toolbar", movable=False, iconSize=QSize(16, 16))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        history = self.history.menuAction()
        history.setToolTip("Every change so far. Click one to go back to it.")
        buttons = {"Open": self.open, "Save": self.save, "Undo": self.undo, "Redo": self.redo, "History": history}
        for name, action in buttons.items():
            if action is self.undo:
                bar.addSeparator()
            theme.set_icon(action, name.lower())
            action.setIconText(name)  # the menu's text names the change, and would make the buttons move
            action.setIconVisibleInMenu(False)
            bar.addAction(action)
        if isinstance(button := bar.widgetForAction(history), QToolButton):
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return bar

    def _about(self) -> None:
        text = (
            f"CPUE Workbench {__version__}\n\nIt works offline, and sends nothing anywhere. It uses Qt under the LGPL."
        )
        box = QMessageBox(QMessageBox.Icon.NoIcon, "About", text, parent=self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    def refresh(self) -> None:
        """Enable what can be done with the project as it stands."""
        document = self._files.document
        for action in (*self._need_project, self.history.menuAction()):
            action.setEnabled(document is not None)
        self.remove.setEnabled(document is not None and len(document.analyses) > 1)
        for action, verb, what in (
            (self.undo, "Undo", document.undoable if document else ""),
            (self.redo, "Redo", document.redoable if document else ""),
        ):
            action.setEnabled(bool(what))
            action.setText(f"&{verb}: {literal(_clipped(what))}" if what else f"&{verb}")
            action.setToolTip(tip(f"{verb}: {what}" if what else verb))


def _return_to(place: int, document: "Document") -> None:
    document.return_to(place)


def _clipped(text: str) -> str:
    return text if len(text) <= 70 else f"{text[:69]}…"


def _set_appearance(name: str) -> None:
    settings().setValue("appearance", name)
    theme.apply()
