"""Cuts the table out of a grid: its headings, and the rows that are data. Every row left out is told."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.errors import InputError
from analysis.readers.cells import EMPTY, WORD, Cells, tidy
from analysis.readers.grid import Grid
from analysis.readers.heading import SEARCHED, find_heading, is_units, value_columns
from analysis.readers.notes import quoted, rows_named, shortened
from analysis.readers.options import FileOptions
from analysis.readers.several_tables import choose_table
from analysis.readers.table import folded
from analysis.readers.totals import find_foot, find_subtotals
from analysis.readers.units import known_unit
from analysis.system.progress import Monitor

_SET_HEADER_ROW = "Say which row holds the headings (header_row)."


@dataclass(eq=False)
class Body:
    """The data of one file, by heading."""

    grid: Grid
    columns: dict[str, Cells]
    lines: np.ndarray  # the number of each row in the file


def find_body(grid: Grid, options: FileOptions, monitor: Monitor) -> Body:
    """The grid's cells pass to the body."""
    if grid.names is None:
        heading, keep = _find_rows(grid, options, monitor)
        names = grid.row(heading)
        if grid.widths is not None and keep.any():
            names = _check_widths(grid, heading, names, keep)
    else:
        names, keep = grid.names, np.ones(grid.height, bool)
    lines = np.arange(1, grid.height + 1, dtype=np.int32)[keep]
    if not len(lines):
        raise InputError(f"{grid.name} has headings but no rows of data. Export it again, or choose another file.")
    span = slice(lines[0] - 1, lines[-1]) if lines[-1] - lines[0] + 1 == len(lines) else keep
    body = Body(grid, {}, lines)
    _name_columns(body, [tidy(name) for name in names], [cells.rows(span) for cells in grid.columns], options)
    grid.columns = []
    return body


def _first_heading(grid: Grid, options: FileOptions) -> int:
    rows = [grid.row(row) for row in range(min(grid.height, SEARCHED))]
    if options.header_row is not None:
        heading = options.header_row - 1
        if heading >= grid.height or not any(grid.row(heading)):
            raise InputError(f"{grid.name} has nothing in row {heading + 1}. {_SET_HEADER_ROW}")
    elif not any(map(any, rows)):
        late = any((cells.forms[cells.codes] != EMPTY).any() for cells in grid.columns)
        raise InputError(
            f"{grid.name} has nothing in its first {SEARCHED} rows. {_SET_HEADER_ROW}"
            if late
            else f"{grid.name} is empty. Export it again, or choose another file or sheet."
        )
    elif (found := find_heading(rows)) is None:
        raise InputError(
            f"{grid.name} seems to have no headings: its table starts with numbers. Add a row of column names, "
            "or say which row holds them (header_row). If the columns are split wrongly, set the separator."
        )
    else:
        heading = found
    grid.detected = replace(grid.detected, header_row=heading + 1)
    return heading


def _find_rows(grid: Grid, options: FileOptions, monitor: Monitor) -> tuple[int, np.ndarray]:
    """The row of headings, and whether each row is data."""
    first = _first_heading(grid, options)
    table = choose_table(grid, first, options.table_number, monitor)
    names = grid.row(table.heading)
    keep = np.zeros(grid.height, bool)
    for stretch in table.stretches:
        keep[stretch.start : stretch.stop] = True
    keep[table.heading] = False

    empty = _empty_rows(grid, monitor)
    _drop(grid, keep, np.setdiff1d(np.arange(first), empty), "above the headings")
    _drop(grid, keep, empty[keep[empty]], "with no values", show=False)
    _drop(grid, keep, _repeated_headings(grid, names, keep), "where the headings are repeated", show=False)
    rows = np.arange(grid.height, dtype=np.int32)[keep]
    values = value_columns([grid.row(row) for row in rows[:20]])
    if len(rows) > 1 and is_units(grid.row(rows[0]), below := value_columns([grid.row(row) for row in rows[1:20]])):
        _declare_units(grid, rows[0])
        _drop(grid, keep, rows[:1], "as part of the headings")
        rows, values = rows[1:], below
    foot = find_foot(grid, rows, values, sum(map(bool, names)))
    _drop(grid, keep, foot.notes, "as a note below the table")
    keep[foot.totals] = False
    _drop(grid, keep, foot.totals + find_subtotals(grid, keep, values), "as totals")
    return table.heading, keep


def _drop(grid: Grid, keep: np.ndarray, rows: np.ndarray | list[int], why: str, show: bool = True) -> None:
    """Leave rows out, and say so. `show` quotes the first of them."""
    if not len(rows):
        return
    rows = np.sort(np.asarray(rows, np.intp))
    keep[rows] = False
    named = rows_named(rows + 1)
    text = f"{grid.name}: left out {named}, {why}"
    if show:
        text += f" (“{shortened(', '.join(filter(None, grid.row(rows[0]))))}”)"
    grid.tell(why, f"{text}.", named)


def _declare_units(grid: Grid, row: int) -> None:
    """So that one file's (min) is not stacked under another's (h) as it stands."""
    for cells, text in zip(grid.columns, grid.row(row), strict=True):
        if known_unit(text):
            cells.declare(unit=text, unit_in_sight=True)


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
    if rows is None:
        return []
    repeats = []
    for row in rows[keep[rows]].tolist():
        found = [folded(text) for text in grid.row(row)]
        if found == wanted:
            repeats.append(row)
        elif len(set(found) & set(wanted) - {""}) > max(2, len(named) / 2):
            raise InputError(
                f"{grid.name}, row {row + 1}: the headings are repeated with other columns, or in another order. "
                "Save each part as a file of its own, and open them together."
            )
    return repeats


def _check_widths(grid: Grid, heading: int, names: list[str], keep: np.ndarray) -> list[str]:
    """Tell of rows with too many or too few fields. Gives the headings, moved along if R's row names come first."""
    assert grid.widths is not None
    width, widths = int(grid.widths[heading]), grid.widths[keep]
    if (widths == width + 1).all() and grid.columns[width].rows(keep).counts[grid.columns[width].forms != EMPTY].any():
        first = grid.columns[0].rows(keep)
        rising = (np.diff(first.numbers[first.codes]) > 0).all() and first.numbers[first.codes[0]] < 1000
        if first.counts.max() == 1 and (grid.detected.separator != "," or rising):
            text = f"{grid.name} has one heading too few, so its first column was taken as R's row names."
            grid.tell("row names", text)
            return ["row name", *names[:-1]]
    for cells in grid.columns[width:]:
        rows = np.flatnonzero((cells.forms != EMPTY)[cells.codes] & keep)
        if not len(rows):
            continue
        cause = (
            f"there are more values than the {width} headings, so some may be in the wrong column. "
            "Put quotes around any value that contains the separator, add the missing heading, or set separator."
        )
        if cells.is_number[cells.codes[rows]].any():
            raise InputError(f"{grid.name}, {rows_named(rows + 1)}: {cause}")
        grid.tell_of_rows(rows, cause)
        break
    named = max(place for place, name in enumerate(names) if name) + 1
    if len(short := np.flatnonzero((grid.widths < named) & keep)):
        grid.tell_of_rows(
            short,
            "there are fewer values than headings. "
            "The last columns were left blank there; check that no value is missing earlier in the row.",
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
        if heading and copy > 1:
            repeats.append(name)
        name = renames.get(folded(name), name)
        if renames and folded(name) in map(folded, body.columns):
            raise InputError(
                f"{body.grid.name} would have two columns named “{name}” after renaming. Change rename, "
                "or rename the other column too."
            )
        body.columns[name] = cells
    if repeats:
        remark = f"repeats a heading, so the later ones are named {quoted(repeats)}."
        body.grid.tell(remark, f"{body.grid.name} {remark}")
