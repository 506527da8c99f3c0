"""The few questions that must be asked in a box."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from gui.settings import settings

DATA = {"Data": ("csv", "tsv", "txt", "tab", "dat", "xlsx", "xlsm", "xls", "sas7bdat", "xpt", "rds", "rdata", "rda")}
PROJECT, RECIPE = {"CPUE Workbench project": ("cpue",)}, {"Recipe": ("toml",)}
Kinds = Mapping[str, Sequence[str]]


def _filter(label: str, suffixes: Sequence[str]) -> str:
    return f"{label} ({' '.join(f'*.{suffix}' for suffix in suffixes)})"


def exists(path: Path) -> bool:
    """pathlib's own test raises on Windows, for a share that is disconnected or denied."""
    return os.path.exists(path)  # noqa: PTH110


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112


def _folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(str(settings().value("folder", documents if is_folder(Path(documents)) else str(Path.home()))))


def file_name(title: str) -> str:
    """A title as a name that every platform accepts."""
    name = " ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", title).split()).strip(". ") or "Untitled"
    name = name if len(name) <= 80 else name[:68] + name[-12:]  # the end may be a suffix
    return f"_{name}" if re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name) else name


def finish_typing() -> None:
    """A field commits when it loses the focus, which a shortcut or a menu does not take."""
    if widget := QApplication.focusWidget():
        widget.clearFocus()
        widget.setFocus()


def ask_open(parent: QWidget, title: str, kinds: Kinds) -> list[Path]:
    """`kinds` gives the suffixes for each name of a kind of file. No paths means that the user cancelled."""
    filters = ";;".join([*(_filter(*kind) for kind in kinds.items()), "All files (*)"])
    paths = [Path(name) for name in QFileDialog.getOpenFileNames(parent, title, str(_folder()), filters)[0]]
    if paths:
        settings().setValue("folder", str(paths[0].parent))
    return paths


def ask_save(parent: QWidget, title: str, name: str, kinds: Kinds) -> Path | None:
    """The path always ends in a suffix of `kinds`, and the box has asked about replacing that very file."""
    suffixes = {_filter(label, each): each[0] for label, each in kinds.items()}
    dialog = QFileDialog(parent, title, str(_folder()), ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(suffixes.values())))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(f"{file_name(name)}.{dialog.defaultSuffix()}")
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    suffix = dialog.defaultSuffix()
    dialog.deleteLater()
    if path and path.suffix[1:].lower() not in suffixes.values():
        path = path.with_name(f"{path.name}.{suffix}")
        path = path if may_replace(parent, [path]) else None
    if path:
        settings().setValue("folder", str(path.parent))
    return path


def ask_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(_folder()))
    return Path(name) if name else None


def _ask(parent: QWidget, text: str, buttons: QMessageBox.StandardButton) -> int:
    box = QMessageBox(QMessageBox.Icon.Question, "CPUE Workbench", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    answer = box.exec()
    box.deleteLater()
    return answer


def may_replace(parent: QWidget, paths: Sequence[Path]) -> bool:
    """Asks only if one of the files is there already."""
    names, button = [path.name for path in paths if exists(path)], QMessageBox.StandardButton
    return not names or _ask(parent, f"Replace {', '.join(names)}?", button.Yes | button.No) == button.Yes


def may_remove(parent: QWidget, column: str, dependents: Sequence[str]) -> bool:
    """Whether to remove a column's step, and with it all that needs the column."""
    lines, button = "".join(f"\n  •  {each}" for each in dependents[:12]), QMessageBox.StandardButton
    text = f"These use {column}, and would go with it:\n{lines}\n\nRemove them all? Undo brings them back."
    return _ask(parent, text, button.Yes | button.Cancel) == button.Yes


def ask_unsaved(parent: QWidget, name: str) -> str:
    """save, discard or cancel."""
    button = QMessageBox.StandardButton
    answer = _ask(parent, f"Save the changes to {name}?", button.Save | button.Discard | button.Cancel)
    return "save" if answer == button.Save else "discard" if answer == button.Discard else "cancel"
