"""How long work says where it is, and learns that it should stop."""

import threading
from collections.abc import Callable

from analysis.errors import CancelledError

Listener = Callable[[str, float | None, object], None]


class Monitor:
    """Passed to anything slow. `check` is cheap: call it at least every 0.1 s of work."""

    def __init__(self, listener: Listener | None = None, stop: threading.Event | None = None) -> None:
        self._listener = listener
        self._stop = stop or threading.Event()

    def cancel(self) -> None:
        self._stop.set()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def check(self) -> None:
        """Raise CancelledError if the work should stop."""
        if self._stop.is_set():
            raise CancelledError

    def report(self, text: str, fraction: float | None = None, partial: object = None) -> None:
        """Say what is being done, how much of it is done, and what there is to show so far."""
        self.check()
        if self._listener:
            self._listener(text, fraction, partial)

    def quiet(self) -> "Monitor":
        """For inner work, which stops with this one but has nothing to say."""
        return type(self)(stop=self._stop)


UNWATCHED = Monitor()
