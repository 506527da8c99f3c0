"""The menu bar, with the platform's shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from analysis import __version__
from gui import dialogs, theme
from gui.settings import recent_projects, settings
from gui.welcome import EXAMPLES, KINDS, TEMPLATES
from gui.widgets.basics import literal

if TYPE_CHECKING:
    from gui.window import MainWindow

Key = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        self._need_project: list[QAction] = []
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._view(bar.addMenu("&View"))
        self._help(bar.addMenu("&Help"))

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
        self._need_project += [action] * project
        return action

    def _file(self, menu: QMenu) -> None:
        files = self.window.files
        self.new = menu.addMenu("&New analysis")
        for kind, label in KINDS.items():
            self._add(self.new, label, partial(files.new, kind))
        self.new.addSeparator()
        for name, label in TEMPLATES.items():
            self._add(self.new, label, partial(files.use_template, name))
        self._add(menu, "&Open…", files.choose, Key.Open)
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
        self._add(menu, "&Close project", lambda: files.when_saved(self.window.close_project), Key.Close, project=True)
        self._add(menu, "E&xit", self.window.close, Key.Quit, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_projects():
            self._add(self._recent, literal(str(path)), partial(self.window.files.open, [path]))
        if self._recent.isEmpty():
            self._recent.addAction("No saved projects yet").setEnabled(False)

    def _on(self, owner: str, method: str, *arguments: object) -> Callable[[], None]:
        """An action on the document or the workspace, whichever is open when it is chosen."""

        def act() -> None:
            dialogs.finish_typing()
            if target := getattr(self.window, owner):
                self.window.show_workspace()
                getattr(target, method)(*arguments)

        return act

    def _edit(self, menu: QMenu) -> None:
        self.undo = self._add(menu, "&Undo", self._on("document", "undo"), Key.Undo)
        self.redo = self._add(menu, "&Redo", self._on("document", "redo"), Key.Redo, "Ctrl+Y")
        menu.addSeparator()
        self.analysis_actions = [
            self._add(menu, "&Duplicate the analysis", self._on("document", "duplicate"), "Ctrl+D", project=True),
            self._add(menu, "Re&name the analysis", self._on("workspace", "rename"), project=True),
            self._add(menu, "Re&move the analysis", self._on("document", "remove")),
        ]
        menu.addSeparator()
        self._add(menu, "&Stop what is running", self.window.jobs.stop, "Esc")

    def _view(self, menu: QMenu) -> None:
        self._add(menu, "&Welcome page", self.window.show_welcome)
        self._add(menu, "&Next stage", self._on("workspace", "step", 1), "Alt+Right", "Ctrl+PgDown", project=True)
        self._add(menu, "&Previous stage", self._on("workspace", "step", -1), "Alt+Left", "Ctrl+PgUp", project=True)
        self._add(menu, "Next &table or figure", self._on("workspace", "turn", 1), "Ctrl+]", project=True)
        self._add(menu, "Previous table or &figure", self._on("workspace", "turn", -1), "Ctrl+[", project=True)
        menu.addSeparator()
        appearance = menu.addMenu("&Appearance")
        group = QActionGroup(appearance)
        for name, label in theme.APPEARANCES.items():
            action = group.addAction(self._add(appearance, label, partial(_set_appearance, name)))
            action.setCheckable(True)
            action.setChecked(settings().value("appearance", "system") == name)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "Help on this &stage", self.window.show_help, Key.HelpContents, "F1")
        self._add(menu, "&Tutorial", partial(self.window.show_help, "tutorial.md"))
        self._add(menu, "&Methods", partial(self.window.show_help, "methods.md"))
        self._add(menu, "&About", self._about).setMenuRole(QAction.MenuRole.AboutRole)

    def _about(self) -> None:
        text = (
            f"CPUE Workbench {__version__}\n\nIt works offline, and sends nothing anywhere. It uses Qt under the LGPL."
        )
        box = QMessageBox(QMessageBox.Icon.NoIcon, "About", text, parent=self.window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    def refresh(self) -> None:
        document = self.window.document
        for action in self._need_project:
            action.setEnabled(document is not None)
        self.analysis_actions[-1].setEnabled(document is not None and len(document.analyses) > 1)
        for action, verb, what in (
            (self.undo, "&Undo", document and document.undoable),
            (self.redo, "&Redo", document and document.redoable),
        ):
            action.setEnabled(bool(what))
            action.setText(f"{verb}: {literal(what)}" if what else verb)


def _set_appearance(name: str) -> None:
    settings().setValue("appearance", name)
    theme.apply()
