"""What a page lists."""

from collections.abc import Callable

from analysis.exhibits.entry import Entry

Source = Callable[..., list[Entry]]  # given the run, in a worker
