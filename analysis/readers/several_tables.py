"""Finds further tables below the first, each under its own headings, as in ICES exchange files."""

from dataclasses import dataclass

import numpy as np

from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.readers.cells import EMPTY, WORD, Cells
from analysis.readers.grid import Grid
from analysis.readers.heading import is_value, is_word
from analysis.readers.no_value import NO_VALUE
from analysis.readers.notes import quoted, rows_named, shortened
from analysis.readers.remedies import setting
from analysis.readers.table import folded
from analysis.system.progress import Monitor

_MOST_EXAMINED = 3_000  # rows that could be headings
_MOST_BUTTONS = 4
_FEWEST_OF_TEXT = 5  # rows. Fewer are notes, and no table
_COMPARED = 8  # rows on each side of one that could be headings
_NEARBY = 50  # rows, among which a word that comes again is a level and no heading


@dataclass(eq=False)
class Block:
    """One of a file's tables. Where tables take turns, its headings come again, and it has several stretches."""

    names: list[str]  # the headings, folded
    stretches: list[range]  # each from a row of headings up to the next
    set_apart: bool = False  # by an empty row or a title

    @property
    def heading(self) -> int:
        """The row of its first headings, counted from 0."""
        return self.stretches[0].start

    @property
    def size(self) -> int:
        return sum(map(len, self.stretches))


def choose_table(grid: Grid, heading: int, wanted: int | None, monitor: Monitor) -> Block:
    """The table to read. `heading` is the row of the first headings, and `wanted` counts from 1."""
    blocks = _blocks(grid, heading, monitor)
    if wanted is None and len(blocks) > 1 and not _are_summaries(blocks):
        buttons = [
            setting(f"Read the table at row {block.heading + 1}", grid.name, "table_number", number)
            for number, block in enumerate(blocks[:_MOST_BUTTONS], 1)
        ]
        raise InputError(_refusal(grid, blocks), *buttons)
    if wanted is not None and wanted > len(blocks):
        raise InputError(
            f"{grid.name} has no table {wanted}: "
            + (f"its tables start at {_starts(blocks)}." if len(blocks) > 1 else "it holds only one.")
            + " Choose another (table_number)."
        )
    chosen = blocks[(wanted or 1) - 1]
    if others := [block for block in blocks if block is not chosen]:
        grid.tell(
            "several tables",
            f"{grid.name}: read the table under the headings in row {chosen.heading + 1}, and left out what is "
            f"under the other headings, in {_starts(others)}. You can choose another table (table_number).",
            _starts(others),
        )
    return chosen


def _starts(blocks: list[Block]) -> str:
    return rows_named([block.heading + 1 for block in blocks])


def _are_summaries(blocks: list[Block]) -> bool:
    """Whether all but the first are a few rows set apart, as totals under a spreadsheet's data are."""
    first, *later = blocks
    if any(not block.set_apart or _is_rearranged(block, first) for block in later):
        return False
    return sum(block.size for block in later) <= max(min(6, first.size / 2), first.size / 10)


def _is_rearranged(block: Block, first: Block) -> bool:
    """Whether it looks like more of the first table, with its columns moved."""
    shared = set(block.names) & set(first.names) - {""}
    return len(shared) >= 2 and len(shared) >= 0.75 * sum(map(bool, first.names))


def _refusal(grid: Grid, blocks: list[Block]) -> str:
    first, second = blocks[:2]
    choices = listed(
        (f"{number} ({_described(grid, block, blocks)})" for number, block in enumerate(blocks, 1)), word="or"
    )
    if _is_rearranged(second, first):
        return (
            f"{grid.name}, row {second.heading + 1}: the headings are repeated with other columns, or in another "
            "order. Save each part as a file of its own, and open them together. Or choose one part to read "
            f"(table_number): {choices}."
        )
    return (
        f"{grid.name}, row {second.heading + 1}: another table starts here, under headings of its own. "
        f"Choose which table to read (table_number): {choices}."
    )


def _described(grid: Grid, block: Block, blocks: list[Block]) -> str:
    """By its row, and by headings that no other table has."""
    common = {name for other in blocks if other is not block for name in other.names}
    own = [text for text in grid.row(block.heading) if text and folded(text) not in common]
    return f"row {block.heading + 1}, with {quoted(own[:3])}" if own else f"row {block.heading + 1}"


def _blocks(grid: Grid, heading: int, monitor: Monitor) -> list[Block]:
    first = Block([folded(text) for text in grid.row(heading)], [])
    blocks, starts, doubtful = [first], [(heading, first)], []
    candidates, certain = _candidates(grid, heading, monitor), _under_the_same_first_heading(grid, heading)
    for row in sorted({*candidates, *certain}):
        monitor.check()
        texts = grid.row(row)
        names = [folded(text) for text in texts]
        block = next((block for block in blocks if block.names == names), None)
        if block is None:
            is_units = row == starts[-1][0] + 1
            if is_units or not (row in certain or _could_be_headings(grid, row, texts)):
                continue
            block = Block(names, [], _is_set_apart(grid, row))
            if row not in certain and not _is_new_table(grid, row, block, candidates[row], blocks, heading):
                if candidates[row] > 1:
                    doubtful.append(row)
                continue
            blocks.append(block)
        starts.append((row, block))
    ends = [row for row, _ in starts[1:]] + [grid.height]
    for (start, block), end in zip(starts, ends, strict=True):
        block.stretches.append(range(start, end))
    if doubtful:
        shown = shortened(", ".join(filter(None, grid.row(doubtful[0]))))
        named = rows_named(np.array(doubtful) + 1)
        text = (
            f"{grid.name}, {named}: “{shown}” has words where the other rows have numbers, and was read as data. "
            "If it is the headings of another table, save each table as a file of its own."
        )
        grid.tell("words for numbers", text, named)
    return blocks


def _is_set_apart(grid: Grid, row: int) -> bool:
    return sum(map(bool, grid.row(row - 1))) <= 1


def _under_the_same_first_heading(grid: Grid, heading: int) -> set[int]:
    """Headings may be numbers, as in “year, 10, 20, 30” for lengths. Such a row is known by its first cell."""
    cells, names = grid.columns[0], grid.row(heading)
    if not is_word(names[0]):
        return set()
    rows = cells.holding(cells.matching({folded(names[0])}))
    rows = rows[(rows > heading) & (rows < grid.height - 1)]
    if len(rows) > max(1, grid.height / 10):  # a level, such as the type of a record
        return set()
    found = set()
    for row in rows[:_MOST_EXAMINED].tolist():
        texts = grid.row(row)
        filled = list(filter(None, texts))
        replaces_a_number = any(map(_is_word_under_value, texts, grid.row(row - 1)))
        if len(set(filled)) == len(filled) > 1 and (replaces_a_number or _is_set_apart(grid, row)):
            found.add(row)
    return found


def _is_word_under_value(text: str, above: str) -> bool:
    return is_word(text) and is_value(above)


def _candidates(grid: Grid, heading: int, monitor: Monitor) -> dict[int, int]:
    """The rows without a number that could be headings, each with its count of words that stand over numbers."""
    below = min(heading + 2, grid.height - 1)
    # Starting with a column of numbers rules out nearly every row at once.
    columns = sorted(grid.columns, key=lambda cells: not cells.is_number[cells.codes[below]])
    rows = np.flatnonzero((~columns[0].is_number).take(columns[0].codes))
    rows = rows[(rows > heading) & (rows < grid.height - 1)]
    for cells in columns[1:]:
        if not len(rows):
            return {}
        monitor.check()
        rows = rows[~cells.is_number[cells.codes[rows]]]
    counts = np.zeros(len(rows), int)
    for cells in grid.columns:
        monitor.check()
        counts += _is_word_over_number(cells, rows)
    likeliest = np.sort(np.argsort(-counts, kind="stable")[:_MOST_EXAMINED])
    found = {int(rows[place]): int(counts[place]) for place in likeliest if counts[place]}
    if columns[0].is_number[columns[0].codes[below]]:
        found = dict.fromkeys(_over_text(grid, rows), 0) | found
    return found


def _over_text(grid: Grid, numberless: np.ndarray) -> list[int]:
    """Where an empty row is followed by many rows without a number, as a list of codes under the data is."""
    is_empty = np.all([cells.forms[cells.codes[numberless]] == EMPTY for cells in grid.columns], axis=0)
    worded = numberless[~is_empty]
    starts = np.intersect1d(numberless[is_empty] + 1, worded)[:_MOST_EXAMINED]
    ends = worded.take(np.searchsorted(worded, starts) + _FEWEST_OF_TEXT, mode="clip") if len(starts) else starts
    return starts[ends - starts == _FEWEST_OF_TEXT].tolist()


def _is_word_over_number(cells: Cells, rows: np.ndarray) -> np.ndarray:
    """Two rows are looked at, since a row of units or a blank may come between."""
    is_number, is_worded = cells.is_number, (cells.forms == WORD) & ~cells.failed
    is_worded[cells.matching(NO_VALUE)] = False
    following = is_number[cells.codes[rows + 1]] | is_number[cells.codes.take(rows + 2, mode="clip")]
    return np.asarray(is_worded[cells.codes[rows]] & following)


def _could_be_headings(grid: Grid, row: int, texts: list[str]) -> bool:
    """Different words, none of which is a level in the rows of data about it."""
    words = [text for text in texts if is_word(text)]
    if len(set(words)) < max(2, 0.6 * sum(map(bool, texts))) or any(map(is_value, texts)):
        return False
    near = slice(max(0, row - _NEARBY), row + _NEARBY)
    is_data = np.any([cells.is_number[cells.codes[near]] for cells in grid.columns], axis=0)
    recurring = 0
    for cells in grid.columns:
        code = cells.codes[row]
        if cells.forms[code] != EMPTY and (is_data & (cells.codes[near] == code)).any():
            recurring += 1
    return recurring == 0 or len(words) >= 4 * recurring + 1  # ICES repeats a record's type in its headings


def _is_new_table(grid: Grid, row: int, block: Block, over_numbers: int, earlier: list[Block], heading: int) -> bool:
    """A row such as “T17, lost, torn” is data. So it takes some further sign."""
    filled_below = sum(map(bool, grid.row(row + 1)))
    if sum(map(bool, block.names)) < 0.6 * filled_below:  # a note, or the name of a group of rows
        return False
    shares_a_heading = any(set(block.names) & set(other.names) - {""} for other in earlier)
    if shares_a_heading or over_numbers >= min(3, max(2, filled_below)):
        return True
    other_width = grid.widths is not None and grid.widths[row] == grid.widths[row + 1] != grid.widths[heading]
    return block.set_apart or other_width or _columns_change(grid, row, heading)


def _columns_change(grid: Grid, row: int, heading: int) -> bool:
    """Whether some column holds only numbers or dates on one side of a row, and only words on the other."""
    above = [grid.row(each) for each in range(max(heading + 1, row - _COMPARED), row)]
    below = [grid.row(each) for each in range(row + 1, min(row + 1 + _COMPARED, grid.height))]
    if min(len(above), len(below)) < 2:
        return False
    for before, after in zip(zip(*above, strict=True), zip(*below, strict=True), strict=True):
        for values, words in ((before, after), (after, before)):
            if all(map(is_value, values)) and all(map(is_word, words)):
                return True
    return False
