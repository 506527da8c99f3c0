"""Workers stand aside while the window's thread is at work.

Each call into Qt gives up the GIL. With a worker running, the window would queue for it again thousands of times in
one repaint.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QTimer

from analysis.system.progress import Monitor

_LONGEST_HOLD = 0.25  # seconds, should the window be waiting for a worker, or have a dialog open


class _Road:
    def __init__(self) -> None:
        self.clear = threading.Event()
        self.clear.set()
        self.closed_at = 0.0
        self.claims = 0

    def claim(self) -> None:
        self.closed_at = time.perf_counter()
        self.claims += 1
        self.clear.clear()

    def release(self) -> None:
        self.claims -= 1
        if not self.claims:
            self.clear.set()

    def wait(self) -> None:
        if not self.clear.is_set():
            self.clear.wait(max(0.0, self.closed_at + _LONGEST_HOLD - time.perf_counter()))


_road = _Road()


@contextmanager
def right_of_way() -> Iterator[None]:
    """Workers pause at their next check, until this work and the laying out that it causes are done."""
    _road.claim()
    try:
        yield
    finally:
        QTimer.singleShot(0, _road.release)


class GivingWay(Monitor):
    """A worker's monitor, whose checks are where it pauses."""

    def check(self) -> None:
        _road.wait()
        super().check()
