"""Measurements of the real window. It needs a display."""

import json
import sys
import time
from itertools import pairwise
from pathlib import Path


def launch(bare):
    """Ends as soon as the window has been painted; the caller times the whole process."""
    import os

    from PySide6.QtCore import QEvent, QObject, QTimer
    from PySide6.QtWidgets import QApplication, QMainWindow

    class Watch(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                QTimer.singleShot(0, lambda: os._exit(0))
            return False

    app, watch = QApplication([]), Watch()
    show = QMainWindow.show
    QMainWindow.show = lambda window: (window.installEventFilter(watch), show(window))
    if bare == "bare":
        window = QMainWindow()
        window.show()
        app.exec()
    import main

    main.main([])


def responsiveness(folder):
    import main

    main.prepare_process()
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    from gui import app, dialogs
    from gui.window import MainWindow

    app.collect_garbage_on_a_timer(app.application())
    dialogs.ask_unsaved = lambda *_: "discard"
    dialogs.ask_save = lambda *_: Path(folder) / "report.docx"
    window, ticks, found = MainWindow(remember=False), [], {"stalls": {}}
    window.resize(1366, 730)
    window.show()
    window.start()

    def wait(done=lambda: not window.jobs.busy, act=lambda: None):
        """Runs the event loop, and gives the time taken and its longest pause."""
        loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        ticks[:] = [time.perf_counter()]
        timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), done() and loop.quit()))
        timer.start()
        act()
        loop.exec()
        timer.stop()
        return ticks[-1] - ticks[0], max(b - a for a, b in pairwise(ticks))

    def stall(name, act):
        found["stalls"][name] = wait(act=act)[1]

    def visit(stage):
        longest = wait(act=lambda: window.workspace.go(stage))[1]
        found["stalls"]["changing stage"] = max(longest, found["stalls"].get("changing stage", 0))
        return window.workspace.page

    wait()
    wait(act=lambda: window.files.open_example("grouper"))
    for stage in window.workspace.listed[:-1]:
        visit(stage.key)
    page, edits = visit("filters"), []
    wait(act=lambda: page.select(1))
    for line in range(1, 5):
        values = page.editor.editors["values"].checklist.list
        edits.append(wait(lambda: 2 in page.counts, lambda: values.toggled.emit(values.item(line)))[0])  # noqa: B023
        wait()
    found["filter"] = max(edits)
    wait(act=lambda: window.files.new("index"))
    stall("import", lambda: window.workspace.tables.put_files("data", [Path(folder) / "long.csv"]))
    wait(act=lambda: window.files.open_example("cobia"))
    document = window.document
    wait(act=lambda: document.edit("Analytic", uncertainty={}))
    page, runner, follows = visit("filters"), window.workspace.runner, []
    wait(act=lambda: page.select(9))  # the trip types
    for line in (0, 0, 1, 1):
        values = page.editor.editors["values"].checklist.list
        follows.append(wait(lambda: runner.up_to_date, lambda: values.toggled.emit(values.item(line)))[0])  # noqa: B023
        wait()
    found["index_in_view"] = max(follows)
    visit("model")
    stall("fit", lambda: document.edit("Fit", selection=document.recipe.selection.changed(min_delta_aic=3)))
    visit("index")
    stall("bootstrap", lambda: document.edit("Bootstrap", uncertainty={"method": "bootstrap"}))
    stall("sensitivities", visit("what_if").run.click)
    stall("export", visit("report").word.click)
    visit("index")
    wait(
        lambda: "converged" in window.status.full,
        lambda: document.edit("Long", uncertainty={"method": "bootstrap", "replicates": 50_000}),
    )
    found["cancel"] = wait(act=window.cancel.click)[0]
    window.close()
    wait(lambda: not window.isVisible())
    print(json.dumps(found))


if __name__ == "__main__":
    globals()[sys.argv[1]](sys.argv[2])
