"""Cuts the table out of a grid: its headings, and the rows that are data. Every row left out is told."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.errors import InputError
from analysis.readers.cells import EMPTY, WORD, Cells, tidy
from analysis.readers.grid import Grid, quoted, rows_named, shortened
from analysis.readers.heading import SEARCHED, find_heading, is_units, is_value, value_columns
from analysis.readers.options import FileOptions
from analysis.readers.table import folded
from analysis.system.progress import Monitor

_TOTAL = re.compile(r"(?:(?:grand|sub|\d+)[- ]?)?(?:totals?|totale|totaux|sum|summe|suma|gesamt)(?: \d+)?:?", re.I)
_SUMMARY = re.compile(r"(?:total|sum|mean|average|count)\b.*", re.I)
_NOTE = re.compile(
    r"[*#†`~]|(?:notes?|sources?|generated|exported|printed|end of|page)\b|\(?\d+ (?:rows|records)", re.I
)


@dataclass(eq=False)
class Body:
    """The data of one file, by heading."""

    grid: Grid
    columns: dict[str, Cells]
    lines: np.ndarray
    column_notices: dict[str, list[str]] = field(default_factory=dict)


def place_heading(grid: Grid, options: FileOptions) -> int:
    rows = [grid.row(row) for row in range(min(grid.height, SEARCHED))]
    if options.header_row is not None:
        heading = options.header_row - 1
        if heading >= grid.height or not any(grid.row(heading)):
            raise InputError(f"{grid.name} has nothing in row {heading + 1}. Set header_row to the row of headings.")
    elif not any(map(any, rows)):
        late = any((cells.forms[cells.codes] != EMPTY).any() for cells in grid.columns)
        raise InputError(
            f"{grid.name} has nothing in its first {SEARCHED} rows. Set header_row to the row of headings."
            if late
            else f"{grid.name} is empty. Export it again, or choose another file or sheet."
        )
    elif (found := find_heading(rows)) is None:
        raise InputError(
            f"{grid.name} seems to have no headings: its table starts with numbers. Add a row of column names, "
            "or set header_row to the row that holds them. If the columns are split wrongly, set separator."
        )
    else:
        heading = found
    grid.detected = replace(grid.detected, header_row=heading + 1)
    return heading


def find_body(grid: Grid, options: FileOptions, monitor: Monitor) -> Body:
    keep = np.ones(grid.height, bool)
    names = grid.names
    if names is None:
        heading = place_heading(grid, options)
        names = grid.row(heading)
        _drop_others(grid, heading, names, keep, monitor)
        if grid.widths is not None and keep.any():
            names = _check_widths(grid, heading, names, keep)
    lines = np.arange(1, grid.height + 1, dtype=np.int32)[keep]
    if not len(lines):
        raise InputError(f"{grid.name} has headings but no rows of data. Export it again, or choose another file.")
    span = slice(lines[0] - 1, lines[-1]) if lines[-1] - lines[0] + 1 == len(lines) else keep
    body = Body(grid, {}, lines)
    _name_columns(body, [tidy(name) for name in names], [cells.rows(span) for cells in grid.columns], options)
    grid.columns = []
    return body


def _drop_others(grid: Grid, heading: int, names: list[str], keep: np.ndarray, monitor: Monitor) -> None:
    def drop(rows: np.ndarray | list[int], what: str, show: bool = True) -> None:
        rows = np.sort(np.asarray(rows, np.intp))
        if len(rows):
            keep[rows] = False
            text = shortened(", ".join(filter(None, grid.row(rows[0])))) if show else ""
            grid.notices.append(
                f"{grid.name}: left out {rows_named(rows + 1)}, {what}" + (f" (“{text}”)." if text else ".")
            )

    empty = _empty_rows(grid, monitor)
    drop(np.setdiff1d(np.arange(heading), empty), "above the headings")
    keep[: heading + 1] = False
    drop(empty[empty > heading], "with nothing in it" if (empty > heading).sum() == 1 else "all empty", show=False)
    drop(_repeated_headings(grid, names, keep), "where the headings are repeated", show=False)
    rows = np.arange(grid.height, dtype=np.int32)[keep]
    values = value_columns([grid.row(row) for row in rows[:20]])
    if len(rows) > 1 and is_units(grid.row(rows[0]), below := value_columns([grid.row(row) for row in rows[1:20]])):
        drop(rows[:1], "as part of the headings")
        rows, values = rows[1:], below
    notes, totals = _foot(grid, rows, values, sum(map(bool, names)))
    drop(notes, "as a note below the table")
    keep[totals] = False
    drop(totals + _subtotals(grid, keep, values), "as totals")


def _empty_rows(grid: Grid, monitor: Monitor) -> np.ndarray:
    rows = grid.columns[0].holding(np.flatnonzero(grid.columns[0].forms == EMPTY))
    for cells in grid.columns[1:]:
        monitor.check()
        rows = rows[cells.forms[cells.codes[rows]] == EMPTY]
    return rows


def _repeated_headings(grid: Grid, names: list[str], keep: np.ndarray) -> list[int]:
    """As in files pasted end to end. If the order changes there, the rows below would land in the wrong columns."""
    wanted = [folded(name) for name in names]
    named = [cells for cells, name in zip(grid.columns, names, strict=True) if name]
    rows = None
    for cells in sorted(named, key=lambda cells: len(cells.forms))[:4]:
        entries = cells.matching(set(wanted) - {""})
        if (cells.forms == WORD).any():
            rows = cells.holding(entries) if rows is None else rows[np.isin(cells.codes[rows], entries)]
    repeats = []
    for row in [] if rows is None else rows[keep[rows]].tolist():
        found = [folded(text) for text in grid.row(row)]
        if found == wanted:
            repeats.append(row)
        elif len(set(found) & set(wanted) - {""}) > max(2, len(named) / 2):
            raise InputError(
                f"{grid.name}, row {row + 1}: the headings are repeated with other columns, or in another order. "
                "Save each part as a file of its own, and open them together."
            )
    return repeats


def _foot(grid: Grid, rows: np.ndarray, values: set[int], width: int) -> tuple[list[int], list[int]]:
    """The notes and the totals that follow the last row of data."""
    notes: list[int] = []
    totals: list[int] = []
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
            totals.append(row)
        elif not texts[0] and _is_bare_total(grid, rows[:place], row, filled):
            totals.append(row)
        elif alone and _is_note(label, len(filled), bool(numbers), width, misplaced, row >= apart):
            notes.append(row)
        else:
            break
    return notes, totals


def _is_bare_total(grid: Grid, above: np.ndarray, row: int, filled: list[int]) -> bool:
    """With no label, it takes more: the only gap in the first column, and nothing but sums."""
    first = grid.columns[0]
    if len(above) < 3 or _sums(grid, above, row, filled) < len(filled):
        return False
    return bool((first.forms != EMPTY)[first.codes[above]].all())


def _is_note(label: str, filled: int, has_numbers: bool, width: int, misplaced: bool, apart: bool) -> bool:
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
            count += bool(np.count_nonzero(numbers > 0) > 1 and np.isclose(np.nansum(numbers), value, rtol=1e-6))
    return count


def _subtotals(grid: Grid, keep: np.ndarray, values: set[int]) -> list[int]:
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
            grid.notices.append(
                f"{grid.name}, {rows_named(rows + 1)}: “{cells.text(cells.codes[rows[0]])}” may mark totals, "
                "but was kept as data. If it does, drop it with a filter."
            )
    return list(found)


def _check_widths(grid: Grid, heading: int, names: list[str], keep: np.ndarray) -> list[str]:
    assert grid.widths is not None
    width, widths = int(grid.widths[heading]), grid.widths[keep]
    if (widths == width + 1).all() and grid.columns[width].rows(keep).counts[grid.columns[width].forms != EMPTY].any():
        first = grid.columns[0].rows(keep)
        rising = (np.diff(first.numbers[first.codes]) > 0).all() and first.numbers[first.codes[0]] < 1000
        if first.counts.max() == 1 and (grid.detected.separator != "," or rising):
            grid.notices.append(f"{grid.name} has one heading too few, so its first column was taken as R's row names.")
            return ["row name", *names[:-1]]
    for cells in grid.columns[width:]:
        rows = np.flatnonzero((cells.forms != EMPTY)[cells.codes] & keep)
        if not len(rows):
            continue
        cause = (
            f"{grid.name}, {rows_named(rows + 1)}: there are more values than the {width} headings, "
            "so some may be in the wrong column. Put quotes around any value that contains the separator, "
            "add the missing heading, or set separator."
        )
        if cells.is_number[cells.codes[rows]].any():
            raise InputError(cause)
        grid.notices.append(cause)
        break
    named = max(place for place, name in enumerate(names) if name) + 1
    if len(short := np.flatnonzero((grid.widths < named) & keep)):
        grid.notices.append(
            f"{grid.name}, {rows_named(short + 1)}: there are fewer values than headings. "
            "The last columns were left blank there; check that no value is missing earlier in the row."
        )
    return names


def _name_columns(body: Body, names: list[str], columns: list[Cells], options: FileOptions) -> None:
    renames = {folded(tidy(old)): new for old, new in options.rename.items()}
    given, taken, repeats = {folded(name) for name in names}, set(), []
    for place, (heading, cells) in enumerate(zip(names, columns, strict=True), 1):
        if not heading and not cells.counts[cells.forms != EMPTY].any():
            continue
        name = stem = heading or f"column {place}"
        copy = 1
        while folded(name) in taken or (name != heading and folded(name) in given):
            copy += 1
            name = f"{stem} ({copy})"
        taken.add(folded(name))
        repeats += [name] if heading and copy > 1 else []
        name = renames.get(folded(name), name)
        if renames and folded(name) in map(folded, body.columns):
            raise InputError(
                f"{body.grid.name} would have two columns named “{name}” after renaming. Change rename, "
                "or rename the other column too."
            )
        body.columns[name] = cells
    if repeats:
        body.grid.notices.append(f"{body.grid.name} repeats a heading, so the later ones are named {quoted(repeats)}.")
