"""Finds the rows that are no records: totals within a table, and totals and notes below it."""

import re
from dataclasses import dataclass, field

import numpy as np

from analysis.readers.cells import EMPTY, WORD
from analysis.readers.grid import Grid
from analysis.readers.heading import is_value

_TOTAL = re.compile(r"(?:(?:grand|sub|\d+)[- ]?)?(?:totals?|totale|totaux|sum|summe|suma|gesamt)(?: \d+)?:?", re.I)
_SUMMARY = re.compile(r"(?:total|sum|mean|average|count)\b.*", re.I)
_NOTE = re.compile(
    r"[*#†`~]|(?:notes?|sources?|generated|exported|printed|end of|page)\b|\(?\d+ (?:rows|records)", re.I
)


@dataclass
class Foot:
    """The rows that follow the last row of data."""

    notes: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)


def find_foot(grid: Grid, rows: np.ndarray, values: set[int], width: int) -> Foot:
    """Works up from the last of `rows`. `values` are the columns of numbers and dates, `width` counts the headings."""
    foot = Foot()
    gaps = np.flatnonzero(np.diff(rows[-30:]) > 1)
    apart = rows[-30:][gaps[-1] + 1] if len(gaps) else grid.height
    for place in range(len(rows) - 1, max(0, len(rows) - 30), -1):
        row = int(rows[place])
        texts = grid.row(row)
        filled = [column for column, text in enumerate(texts) if text]
        label, cells = texts[filled[0]], grid.columns[filled[0]]
        alone = not is_value(label) and np.count_nonzero(cells.codes == cells.codes[row]) <= 2
        numbers = [column for column in filled[1:] if is_value(texts[column])]
        misplaced = filled[0] in values
        if alone and numbers and (_TOTAL.fullmatch(label) or (misplaced and _SUMMARY.fullmatch(label))):
            bare = len(numbers) == len(filled) - 1 and len(filled) < width
            if not (misplaced or bare or _sums(grid, rows[:place], row, numbers)):
                break
            foot.totals.append(row)
        elif not texts[0] and _is_bare_total(grid, rows[:place], row, filled):
            foot.totals.append(row)
        elif alone and _is_note(label, len(filled), bool(numbers), width, misplaced, row >= apart):
            foot.notes.append(row)
        else:
            break
    return foot


def _is_bare_total(grid: Grid, above: np.ndarray, row: int, filled: list[int]) -> bool:
    """With no label, it takes more: the only gap in the first column, and nothing but sums."""
    first = grid.columns[0]
    if len(above) < 3 or _sums(grid, above, row, filled) < len(filled):
        return False
    return bool((first.forms != EMPTY)[first.codes[above]].all())


def _is_note(label: str, filled: int, has_numbers: bool, width: int, misplaced: bool, apart: bool) -> bool:
    """`misplaced`: its first cell is a word in a column of numbers. `apart`: an empty row comes before it."""
    marked = bool(_NOTE.match(label)) or label.endswith(":")
    if filled == 1:
        return (marked and not label.startswith("#")) or (width > 1 and (misplaced or apart or len(label.split()) > 4))
    sentence = misplaced and not has_numbers and (apart or len(label.split()) > 2)
    return filled < width and filled <= 3 and (sentence or (marked and (misplaced or apart)))


def _sums(grid: Grid, above: np.ndarray, row: int, columns: list[int]) -> int:
    """How many of these cells are the sum of several different cells above them."""
    count = 0
    for cells in (grid.columns[column] for column in columns):
        value = cells.numbers[cells.codes[row]]
        if value > 0:
            numbers = cells.numbers[cells.codes[above]]
            if np.count_nonzero(numbers > 0) > 1 and np.isclose(np.nansum(numbers), value, rtol=1e-6):
                count += 1
    return count


def find_subtotals(grid: Grid, keep: np.ndarray, values: set[int]) -> list[int]:
    """“Total” in place of a year or a date is no record. Among names it may be one, so there it stays."""
    found: set[int] = set()
    for column, cells in enumerate(grid.columns[:3]):
        words = np.flatnonzero(cells.forms == WORD)
        if len(words) > 20_000:
            continue
        rows = cells.holding([entry for entry in words.tolist() if _TOTAL.fullmatch(cells.words[entry])])
        rows = rows[keep[rows]]
        if column in values:
            found.update(rows.tolist())
        elif len(rows):
            word = cells.text(cells.codes[rows[0]])
            grid.tell_of_rows(
                rows, f"“{word}” may mark totals, but was kept as data. If it does, drop it with a filter."
            )
    return list(found)
