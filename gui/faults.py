"""An unexpected exception is logged and told in plain words. The work in the window is untouched."""

import contextlib
import sys
import traceback
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from analysis import __version__
from analysis.system.folders import user_folder

_MOST_BYTES = 1_000_000


def log_file() -> Path:
    return user_folder() / "errors.log"


def report(error: BaseException) -> None:
    """Log it, and tell the user that their work is safe."""
    with contextlib.suppress(OSError):
        log_file().parent.mkdir(parents=True, exist_ok=True)
        if log_file().exists() and log_file().stat().st_size > _MOST_BYTES:
            log_file().replace(log_file().with_suffix(".old.log"))
        with log_file().open("a", encoding="utf-8", errors="replace") as log:
            log.write(
                f"{datetime.now():%Y-%m-%d %H:%M:%S} CPUE Workbench "
                f"{__version__}\n{''.join(traceback.format_exception(error))}\n"
            )
    if any(widget.objectName() == "fault" and widget.isVisible() for widget in QApplication.topLevelWidgets()):
        return  # one box is enough for a fault that repeats
    text = (
        "Something went wrong inside CPUE Workbench. Your work is still here: "
        "you can save it, undo the last change, or go on."
        f"\n\nThe details are in {log_file()}. They may quote your data, so read them before you pass them on."
    )
    parent = QApplication.activeWindow() or next((w for w in QApplication.topLevelWidgets() if w.isVisible()), None)
    box = QMessageBox(QMessageBox.Icon.Warning, "Unexpected problem", text, parent=parent)
    box.setObjectName("fault")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def catch_all() -> None:
    """From now on, report any exception that reaches the event loop."""
    sys.excepthook = lambda _, error, __: report(error)
