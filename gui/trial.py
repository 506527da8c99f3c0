"""The self-test's trial of the real window: opens examples, visits every stage, and times the stalls."""

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from gui import faults
from gui.app import application, collect_garbage_on_a_timer
from gui.widgets.chart_view import ChartView
from gui.window import MainWindow

_LONGEST_WORK = 180  # seconds
_AT_REST = 0.15  # seconds with no job, since one job's end may start the next on a timer
_TARGET = 0.1  # seconds. A longer stall can be felt


def try_window(examples: tuple[str, ...] = ("cobia", "fleet")) -> str:
    """Raises if anything fails. A stall is no failure, since it depends on the computer: the longest are told."""
    app = application()
    faults.catch_all()
    collect_garbage_on_a_timer(app)
    window = MainWindow(remember=False)
    window.show()
    screen = window.screen()
    lines = [
        f"{app.platformName()}, {screen.size().width()} x {screen.size().height()} at {screen.devicePixelRatio():.0%}"
    ]
    try:
        lines.append(f"Longest stall in starting: {_longest_stall(window, window.start):.3f} s")
        for name in examples:
            lines.append(f"Longest stalls in {name}, in s: {_in_words(_try_example(window, name))}")
    finally:
        window.close_project()
        window.close()
        app.processEvents()
    return "\n".join(lines)


def _try_example(window: MainWindow, name: str) -> dict[str, float]:
    """The longest stall in opening and fitting an example, and in the first visit to each of its stages."""
    stalls = {"opening": _longest_stall(window, partial(window.files.open_example, name))}
    workspace = window.workspace
    if workspace is None:
        raise AssertionError(f"the {name} example did not open")
    if not any(view.has_picture for view in workspace.page.findChildren(ChartView)):
        raise AssertionError(f"the {name} example shows no figure")
    for stage in workspace.listed:
        stalls[stage.title] = _longest_stall(window, partial(workspace.go, stage.key))
    stalls["closing"] = _longest_stall(window, window.close_project)
    return stalls


def _in_words(stalls: dict[str, float]) -> str:
    text = ", ".join(f"{name} {seconds:.3f}" for name, seconds in stalls.items())
    over = sum(seconds > _TARGET for seconds in stalls.values())
    return f"{text} ({over or 'none'} over {_TARGET})"


def _longest_stall(window: MainWindow, action: Callable[[], object]) -> float:
    """Do something, and run the event loop until the window is at rest. Gives the longest gap between its ticks."""
    loop, timer = QEventLoop(), QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    began = last_tick = last_busy = time.perf_counter()
    longest = 0.0

    def tick() -> None:
        nonlocal last_tick, last_busy, longest
        now = time.perf_counter()
        longest, last_tick = max(longest, now - last_tick), now
        if window.jobs.busy:
            last_busy = now
        if now - last_busy > _AT_REST or now - began > _LONGEST_WORK:
            loop.quit()

    timer.timeout.connect(tick)
    action()
    last_busy = time.perf_counter()
    timer.start()
    loop.exec()
    timer.stop()
    if any(widget.objectName() == "fault" and widget.isVisible() for widget in QApplication.topLevelWidgets()):
        raise AssertionError(f"the window met an unexpected problem: see {faults.log_file()}")
    if window.jobs.busy:
        raise TimeoutError(f"the window was still working after {_LONGEST_WORK} s")
    return longest
