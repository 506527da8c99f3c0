"""Work in background threads. A new job in a lane supersedes the old, whose result can then never land."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Literal, TypeVar, cast

from PySide6.QtCore import QObject, Qt, Signal

from analysis.errors import CancelledError, InputError
from analysis.system.progress import Monitor
from gui import faults
from gui.right_of_way import GivingWay, right_of_way

Result = TypeVar("Result")
Ending = Literal["progress", "done", "cancelled", "failed", "crashed"]

EXPORT = "export"  # the one lane whose jobs do not supersede each other: every file that was asked for is written
_PATIENCE = 0.25  # seconds


@dataclass(frozen=True)
class Progress:
    """What a job last said of itself."""

    text: str = ""
    fraction: float | None = None
    shown: object = None  # what there is to show so far


@dataclass(eq=False)
class _Job:
    """Held by the window's thread until the worker ends, so that nothing it refers to is freed in the worker."""

    lane: str
    work: Callable[[Monitor], object]
    done: Callable[[object], object]
    failed: Callable[[InputError], object] | None
    partial: Callable[[object], object] | None
    monitor: Monitor
    thread: threading.Thread
    began: float
    silent: bool
    progress: Progress


class Jobs(QObject):
    """Starts workers, and hands what they find to the window's thread."""

    changed = Signal()  # in what is running, or how far it is
    stopped = Signal(object)  # the lanes that the user stopped
    refused = Signal(str)  # an InputError that the job's owner has no place for
    told = Signal(object)  # News from a job that outlives what started it, as an export may
    _posted = Signal(int, str, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: dict[int, _Job] = {}
        self._numbers = count()
        self._closed = False
        self._answered = threading.Event()
        self._answered.set()
        self._posted.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        lane: str,
        work: Callable[[Monitor], Result],
        done: Callable[[Result], object] = lambda _: None,
        failed: Callable[[InputError], object] | None = None,
        partial: Callable[[object], object] | None = None,
        silent: bool = False,
        patient: bool = False,
    ) -> None:
        """`work` runs in a thread and must not touch a widget; the rest are called in the window's thread.

        A silent job is housekeeping: it shows no progress, and Cancel leaves it alone. A patient one lets
        `answer_first` hold it back for a moment.
        """
        if self._closed:
            return
        if lane != EXPORT:
            self.cancel(lane)
        number, last = next(self._numbers), [0.0]

        def listen(text: str, fraction: float | None, shown: object) -> None:
            if shown is not None or time.perf_counter() - last[0] > 0.08:
                last[0] = time.perf_counter()
                self._posted.emit(number, "progress", Progress(text, fraction, shown))

        thread = threading.Thread(target=self._run, args=(number, patient), name=f"job-{lane}", daemon=True)
        self._jobs[number] = _Job(
            lane,
            work,
            cast(Callable[[object], object], done),
            failed,
            partial,
            GivingWay(listen),
            thread,
            time.perf_counter(),
            silent,
            Progress(),
        )
        thread.start()
        self.changed.emit()

    def answer_first(self, awaited: bool) -> None:
        """While the main result is awaited, patient jobs do not start: they would take turns with it at the GIL."""
        if awaited:
            self._answered.clear()
        else:
            self._answered.set()

    def _run(self, number: int, patient: bool) -> None:
        outcome: tuple[Ending, object]
        try:
            if patient:
                self._answered.wait(_PATIENCE)
            self._jobs[number].monitor.check()
            outcome = "done", self._jobs[number].work(self._jobs[number].monitor)
        except CancelledError:
            outcome = "cancelled", None
        except InputError as error:
            outcome = "failed", error
        except MemoryError:
            outcome = (
                "failed",
                InputError("There is not enough memory. Close other programs, or use fewer rows or levels."),
            )
        except Exception as error:
            outcome = "crashed", error
        self._posted.emit(number, *outcome)

    def _receive(self, number: int, kind: Ending, payload: object) -> None:
        job = self._jobs.get(number)
        if job is None:
            return
        if kind != "progress":
            job.thread.join()
            del self._jobs[number]
        if not job.monitor.cancelled:
            self._deliver(job, kind, payload)
        self.changed.emit()

    def _deliver(self, job: _Job, kind: Ending, payload: object) -> None:
        if kind == "done":
            with right_of_way():
                job.done(payload)
        elif isinstance(payload, Progress):
            job.progress = payload
            if payload.shown is not None and job.partial:
                with right_of_way():
                    job.partial(payload.shown)
        elif kind == "crashed" and isinstance(payload, Exception):
            faults.report(payload)
            if job.failed:
                job.failed(
                    InputError("An unexpected problem stopped this. Undo the last change, or try other choices.")
                )
        elif isinstance(payload, InputError) and job.failed:
            job.failed(payload)
        elif kind == "failed":
            self.refused.emit(str(payload))

    def cancel(self, *lanes: str) -> None:
        for job in self._jobs.values():
            if job.lane in lanes:
                job.monitor.cancel()

    def cancel_all_but(self, *lanes: str) -> None:
        self.cancel(*{job.lane for job in self._jobs.values()} - set(lanes))

    def stop(self) -> None:
        """The user's Cancel."""
        lanes = {job.lane for job in self._jobs.values() if not (job.silent or job.monitor.cancelled)}
        if lanes:
            self.cancel(*lanes)
            self.stopped.emit(lanes)
            self.changed.emit()

    def running(self, lane: str) -> bool:
        return any(job.lane == lane and not job.monitor.cancelled for job in self._jobs.values())

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def progress(self) -> Progress | None:
        """What to show: the newest job that has something to say and has taken long enough to notice."""
        shown = [
            j
            for j in self._jobs.values()
            if not (j.silent or j.monitor.cancelled) and time.perf_counter() - j.began > 0.15
        ]
        job = max(shown, key=lambda job: (bool(job.progress.text), job.lane != "report", job.began), default=None)
        return Progress(job.progress.text or "Working", job.progress.fraction) if job else None

    def close(self) -> None:
        self._closed = True
        for job in self._jobs.values():
            job.monitor.cancel()
        for job in self._jobs.values():
            job.thread.join(20)
        self._jobs = {number: job for number, job in self._jobs.items() if job.thread.is_alive()}
