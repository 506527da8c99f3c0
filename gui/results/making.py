"""The workers' side of the results page: making an exhibit, listing its trips, and writing it to a file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from analysis.drawing import Behind, Chart, Exhibit
from analysis.errors import InputError
from analysis.exhibits.entry import Entry
from analysis.exhibits.privacy import STAMP
from analysis.exhibits.withholding import has_vessels, open_view, privacy_of, unprotected_tables
from analysis.pipeline import Run
from analysis.report.exports import stamp_for
from analysis.report.writers import table_csv, write_workbook
from analysis.system.progress import Monitor
from analysis.system.saving import save_bytes
from analysis.trips.variable import SpeciesVariable
from gui.widgets.table_view import Records

RunKind = TypeVar("RunKind", bound=Run)
Source = Callable[[RunKind], list[Entry]]  # what a page lists; it runs in a worker


@dataclass(frozen=True, eq=False)
class Made:
    """One of a page's exhibits, with the titles of them all."""

    titles: dict[str, str]  # by key
    key: str = ""
    exhibit: Exhibit | None = None
    problem: str = ""


def make(run: Run, source: Source[Run], wanted: str) -> Made:
    """The first, if there is none with that key."""
    entries = {entry.key: entry for entry in source(run)}
    view = open_view(run)
    titles = {key: view.worded(entry.title) for key, entry in entries.items()}
    if not entries:
        return Made(titles)
    entry = entries.get(wanted) or next(iter(entries.values()))
    try:
        exhibit = entry.make(view)
        if exhibit is None:
            return Made(titles, entry.key, problem="There is nothing to show here.")
        return Made(titles, entry.key, exhibit)
    except InputError as error:
        return Made(titles, entry.key, problem=str(error))


def stamp_of(start_run: Callable[[Monitor], Run], source: Source[Run], made: Made, monitor: Monitor) -> str:
    """The mark that a copy must bear, if it holds anything that a report would withhold."""
    run = start_run(monitor)
    entry = next(entry for entry in source(run) if entry.key == made.key)
    return stamp_for(entry, made.exhibit, privacy_of(run)) if made.exhibit else ""


def stamp_of_rows(run: Run) -> str:
    """The mark for a copy of single trips."""
    return STAMP if has_vessels(run) or unprotected_tables(run) else ""


def records_behind(behind: Behind, place: int, run: Run) -> Records:
    """The trips of one point, bar or cell, as they are after the last step that keeps them all."""
    rows, chain = behind.rows_of(place), run.chains[behind.table]
    trips = chain.start()
    with suppress(InputError):
        for step in range(len(chain.steps)):
            later = chain.before(step + 1)
            if not np.isin(rows, later.rows).all():
                break
            trips = later
    roles = [trips.find(name or "") for name in (trips.roles.year, *trips.roles.targets, trips.roles.effort)]
    others = [name for name, each in trips.variables.items() if not isinstance(each, SpeciesVariable)]
    names = dict.fromkeys(name for name in (*roles, *others) if name)
    columns = {name: trips.variables[name].values.take(rows).reset_index(drop=True) for name in names}
    files = {trips.place(int(row)).rpartition(", ")[0] for row in (rows.min(), rows.max())} if len(rows) else set()
    one_file = f"{files.pop()}, " if len(files) == 1 else ""  # then its name would only take up room
    return Records(pd.DataFrame(columns), lambda line: trips.place(int(rows[line])).removeprefix(one_file))


def rendered(chart: Chart, format: str, stamp: str) -> bytes:
    """At print quality."""
    from analysis.drawing.draw import render

    return render(chart, "svg" if format == "svg" else "pdf" if format == "pdf" else "png", 300, stamp)


def write(exhibit: Exhibit, path: Path, stamp: str) -> None:
    """In the format that the path's suffix names."""
    format = path.suffix[1:].lower()
    if isinstance(exhibit, Chart):
        save_bytes(path, rendered(exhibit, format, stamp))
    elif format == "xlsx":
        write_workbook([exhibit], path, stamp)
    else:
        save_bytes(path, table_csv(exhibit, stamp))
