"""Spreading independent pieces of work over the cores. Threads do it, as numpy lets go of the GIL."""

import os
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")
_WORTH_A_THREAD = 0.08  # seconds


def cores() -> int:
    """CPUE_THREADS overrides the count. Beyond eight, threads mostly wait for each other."""
    chosen = os.environ.get("CPUE_THREADS", "")
    return max(1, int(chosen)) if chosen.isdecimal() else min(os.cpu_count() or 1, 8)


def each(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """The results in the order of the items, whatever the number of threads."""
    # Freeing one large block teaches glibc to keep blocks of that size, in place of returning each to the system.
    np.empty(30 << 20, np.uint8)
    if cores() == 1 or len(items) < 2:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(min(cores(), len(items)), thread_name_prefix="fit")
    try:
        yield from pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)


def each_fit(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """As `each`, but in this thread until one proves slow. Quick fits are mostly Python, which threads only delay."""
    for place, item in enumerate(items, 1):
        began = time.perf_counter()
        result = work(item)
        slow = time.perf_counter() - began > _WORTH_A_THREAD
        yield result
        if slow:
            yield from each(work, items[place:])
            return


def ahead(items: Iterator[Item]) -> Generator[Item, None, None]:
    """The same items, each made in another thread while the one before is being used."""
    with ThreadPoolExecutor(1, thread_name_prefix="fit") as pool:
        coming = pool.submit(list, islice(items, 1))
        while item := coming.result():
            coming = pool.submit(list, islice(items, 1))
            yield item[0]
