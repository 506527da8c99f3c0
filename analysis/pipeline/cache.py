"""Results by the hash of everything that they came from, so that none can be stale."""

import hashlib
import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Mapping
from typing import TypeVar, cast

from analysis.basics.choices import Choices
from analysis.errors import InputError
from analysis.system.progress import Monitor

Result = TypeVar("Result")

_MOST = {
    "read": 8,
    "join": 4,
    "step": 80,
    "sample": 8,
    "fit": 12,
    "errors": 8,
    "space": 4,
    "layout": 8,
    "species": 400,
}  # of each stage; these can be large
_MOST_OTHERS = 40


def key_of(stage: str, *inputs: object) -> str:
    """Choices count by what differs from their defaults, so a later release's new option leaves old keys valid."""
    parts = [item.model_dump_json(exclude_defaults=True) if isinstance(item, Choices) else item for item in inputs]
    return f"{stage}-{hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]}"


class Cache:
    """Safe to share between threads. Of two that want the same result, one works and the other waits."""

    def __init__(self, parent: "Cache | None" = None) -> None:
        self._parent = parent  # read, never written: side runs must not push the main results out
        self._results: defaultdict[str, OrderedDict[str, object]] = defaultdict(OrderedDict)
        self._working: dict[str, threading.Event] = {}
        self._lock = threading.Lock()
        self._held: dict[str, object] = {}

    def peek(self, key: str) -> object:
        """The result or the InputError that it ended in; None if it has not been worked out."""
        with self._lock:
            if key in self._held:
                return self._held[key]
            shelf = self._results[key.partition("-")[0]]
            if key in shelf:
                shelf.move_to_end(key)
                return shelf[key]
        return self._parent.peek(key) if self._parent else None

    def put(self, key: str, result: object) -> None:
        stage = key.partition("-")[0]
        with self._lock:
            self._results[stage][key] = result
            if len(self._results[stage]) > _MOST.get(stage, _MOST_OTHERS):
                self._results[stage].popitem(last=False)

    def hold(self, results: Mapping[str, object]) -> None:
        """Results of a saved project: they are never pushed out."""
        with self._lock:
            self._held.update(results)

    def get(self, key: str, work: Callable[[], Result], monitor: Monitor) -> Result:
        while (result := self.peek(key)) is None:
            mine = threading.Event()
            with self._lock:
                finished = self._working.setdefault(key, mine)
            if finished is not mine:
                finished.wait(0.02)
                monitor.check()
                continue
            try:
                if self.peek(key) is None:
                    self.put(key, work())
            except InputError as error:
                self.put(key, error.with_traceback(None))
            finally:
                with self._lock:
                    del self._working[key]
                mine.set()
        if isinstance(result, InputError):
            raise type(result)(str(result), *result.remedies)
        return cast(Result, result)  # a key names its stage, and so the type of its result
