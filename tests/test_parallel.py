import threading

import pytest

from analysis.system import parallel


@pytest.mark.parametrize(("worth", "here"), [(1e9, 5), (-1, 1)])
def test_fits_go_to_threads_only_once_one_is_slow(monkeypatch, worth, here):
    monkeypatch.setenv("CPUE_THREADS", "2")
    monkeypatch.setattr(parallel, "_WORTH_A_THREAD", worth)
    items, threads = zip(*parallel.each_fit(lambda item: (item, threading.get_ident()), range(5)), strict=True)
    assert items == (0, 1, 2, 3, 4) and threads.count(threading.get_ident()) == here
