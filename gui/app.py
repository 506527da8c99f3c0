"""Starting the application, and keeping it alive through anything unexpected."""

import gc
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from analysis import __version__
from gui import faults, theme
from gui.window import MainWindow


def application() -> QApplication:
    """The one QApplication, made if need be, with our look."""
    app = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(app, QApplication)
    app.setApplicationName("CPUE Workbench")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("cpue-workbench")
    theme.follow_settings(app)
    # How long the window's thread waits for the GIL while a worker runs. Windows counts this wait in whole
    # milliseconds, so anything less would be no wait at all, and waiting threads would spin.
    sys.setswitchinterval(0.001)
    return app


def collect_garbage_on_a_timer(app: QApplication) -> QTimer:
    """Left to itself, the collector may run in a worker and destroy widgets there."""

    modules = [0]

    def collect() -> None:
        counts = gc.get_count()
        if len(sys.modules) > modules[0] + 20:  # libraries are no garbage, and searching them would stall the window
            modules[0] = len(sys.modules)
            gc.freeze()
        elif counts[0] > gc.get_threshold()[0]:
            gc.collect(2 if counts[2] > 1 else 1 if counts[1] else 0)

    gc.disable()
    timer = QTimer(app, interval=80)
    timer.timeout.connect(collect)
    timer.start()
    return timer


def open_window(file: Path | None = None) -> int:
    """Run the program until its window closes, and give the exit status."""
    app = application()
    faults.catch_all()
    collect_garbage_on_a_timer(app)
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, lambda: window.start(file))
    return app.exec()
