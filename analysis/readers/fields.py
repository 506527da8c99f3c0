"""Finds the fields in a block of delimited text, with array operations and no loop over rows.

pandas' parser would lose what is needed here: leading zeros, long ids, and the width of each row.
"""

import re
from dataclasses import dataclass

import numpy as np

_QUOTE, _NEWLINE, _SPACE = b'"\n '
_LOOK_AHEAD = 1 << 16  # a quoted field that opens this near a block's end may close in the next


@dataclass(frozen=True)
class Fields:
    """Where each field of a block starts and ends, row after row."""

    starts: np.ndarray
    ends: np.ndarray
    widths: np.ndarray  # fields in each row
    size: int  # the bytes taken up by these rows; the rest belong to the next block
    swallowing: np.ndarray  # rows in which a quoted field seems to contain whole rows


def split(block: bytes, separator: int, last: bool) -> Fields:
    """The complete rows of a block that begins at the start of a row. The `last` block must end in a newline."""
    data = np.frombuffer(block, np.uint8)
    ends = np.flatnonzero((data == separator) | (data == _NEWLINE))
    quotes, hidden, reach = b'"' in block, ends[:0], len(block)
    if quotes:
        toggles = np.zeros(len(data), bool)
        toggles[_quote_marks(block, data, separator, last)] = True
        inside = np.logical_xor.accumulate(toggles)[ends]
        ends, hidden = ends[~inside], ends[inside]
        reach -= 0 if last else _LOOK_AHEAD
    row_ends = np.flatnonzero(data.take(ends) == _NEWLINE)
    row_ends = row_ends[: np.searchsorted(row_ends, np.searchsorted(ends, reach))]
    if not len(row_ends):
        return Fields(row_ends, row_ends, row_ends, 0, row_ends)
    ends = ends[: row_ends[-1] + 1]
    size, starts = int(ends[-1]) + 1, np.empty_like(ends)
    starts[0] = 0
    np.add(ends[:-1], 1, out=starts[1:])
    if separator == _SPACE:
        starts, ends, row_ends = _without_runs(starts, ends, row_ends)
    widths = np.diff(row_ends, prepend=-1)
    swallowing = _swallowing(data, hidden[hidden < size], ends, row_ends, int(np.median(widths)) if len(hidden) else 0)
    if quotes:
        starts, ends = _unquoted(data, starts, ends)
    return Fields(starts, ends, widths, size, swallowing)


def _quote_marks(block: bytes, data: np.ndarray, separator: int, last: bool) -> np.ndarray:
    """The quotes that open or close a field. One that stands for inches, as in 5" mesh, does neither."""
    marks = np.flatnonzero(data == _QUOTE)
    edge = np.zeros(256, bool)
    edge[[separator, _NEWLINE, _QUOTE]] = True
    opening, closing = marks[::2], marks[1::2]
    paired = len(marks) % 2 == 0 or (not last and marks[-1] > len(block) - _LOOK_AHEAD)
    if paired and edge[data[opening[opening > 0] - 1]].all() and edge[data.take(closing + 1, mode="clip")].all():
        return marks
    stop, pad = re.escape(bytes([separator])), b"" if separator == _SPACE else b" *+"
    pattern = rb'(?<![^%b\n])%b("(?:[^"]++|"")*+")%b(?=[%b\n])' % (stop, pad, pad, stop)
    return np.array([(found.start(1), found.end(1) - 1) for found in re.finditer(pattern, block)], np.intp).ravel()


def _without_runs(starts: np.ndarray, ends: np.ndarray, row_ends: np.ndarray) -> tuple[np.ndarray, ...]:
    """Where spaces separate, several count as one."""
    keep = ends > starts
    keep[row_ends] |= np.diff(np.cumsum(keep)[row_ends], prepend=0) == 0  # an empty row keeps one field
    return starts[keep], ends[keep], np.cumsum(keep)[row_ends] - 1


def _swallowing(data: np.ndarray, hidden: np.ndarray, ends: np.ndarray, row_ends: np.ndarray, width: int) -> np.ndarray:
    breaks = hidden[data[hidden] == _NEWLINE]
    if not len(breaks) or width < 2:
        return breaks[:0]
    fields, lines = np.unique(np.searchsorted(ends, breaks), return_counts=True)
    held = np.bincount(np.searchsorted(ends, hidden))[fields]
    return np.searchsorted(row_ends, fields[held >= lines * width])


def _unquoted(data: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    first, final = starts.copy(), ends - 1
    for places, step in ((first, 1), (final, -1)):
        moving = np.flatnonzero(data[places] == _SPACE)
        for _ in range(256):
            moving = moving[(data[places[moving]] == _SPACE) & (first[moving] < final[moving])]
            if not len(moving):
                break
            places[moving] += step
    quoted = (data[first] == _QUOTE) & (data[final] == _QUOTE) & (final > first)
    return np.where(quoted, first + 1, starts), np.where(quoted, final, ends)
