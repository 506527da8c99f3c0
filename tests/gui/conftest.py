import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from analysis.pipeline import IndexRun
from gui import app, dialogs, faults
from gui.window import MainWindow
from tests.gui.robot import Robot
from tests.logbooks import logbook


@pytest.fixture
def robot(qtbot, monkeypatch):
    """A window at 1366x768. The test fails if a job crashes, or if a thread outlives the window."""
    app.application()
    gc.disable()  # as in the application, where it must not run in a worker
    before, crashes = set(threading.enumerate()), []
    window = MainWindow(remember=False)
    robot = Robot(window)
    robot.report = faults.report

    def unsaved(*_):
        robot.asked += 1
        return robot.unsaved

    monkeypatch.setattr(faults, "report", crashes.append)
    monkeypatch.setattr(dialogs, "ask_open", lambda *_: robot.files.pop(0))
    monkeypatch.setattr(dialogs, "ask_save", lambda *_: robot.files.pop(0)[0])
    monkeypatch.setattr(dialogs, "ask_folder", lambda *_: robot.files.pop(0)[0])
    monkeypatch.setattr(dialogs, "ask_unsaved", unsaved)
    monkeypatch.setattr(dialogs, "may_remove", robot.may_remove)
    window.resize(1366, 730)
    window.show()
    window.activateWindow()
    window.welcome.refresh()
    yield robot
    robot.unsaved = "discard"
    window.close()
    robot.until(lambda: not window.isVisible())
    QApplication.clipboard().clear()  # without a display, Qt would free its contents after Python has gone
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    gc.collect()
    if crashes:
        raise crashes[0]
    assert set(threading.enumerate()) <= before


@pytest.fixture
def no_guards(monkeypatch):
    """They refit the model many times after every click, and most tests are not about them."""
    monkeypatch.setattr(IndexRun, "guards", lambda run: ())
    monkeypatch.setattr(IndexRun, "spatial_offer", lambda run: [])


@pytest.fixture
def trips_csv(tmp_path):
    logbook().to_csv(tmp_path / "trips.csv", index=False)
    return tmp_path / "trips.csv"
