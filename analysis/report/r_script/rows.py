"""The modelled rows as CSV, and the lines of R that read them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.basics.grouping import Factor
from analysis.models.sample import LOG_EFFORT, Sample
from analysis.models.spec import Model
from analysis.report.r_script.text import string, strings
from analysis.trips.variable import level_key

ROWS_FILE = "modelled_rows.csv"
CONFIDENTIAL = "CONFIDENTIAL: these files hold single trips, with nothing withheld. Do not publish them."


@dataclass(frozen=True, eq=False)
class Column:
    heading: str  # in the file
    name: str  # in the script
    values: Factor | np.ndarray


def columns_of(sample: Sample, model: Model, names: Mapping[str, str]) -> list[Column]:
    """Those of the terms, by their `names` in R, and then the script's own."""
    columns = [
        Column(
            heading, name, sample.factors[heading] if heading in sample.factors else sample.covariates[heading].values
        )
        for heading, name in names.items()
        if heading != LOG_EFFORT
    ]
    columns += [Column("catch", "catch", sample.catch), Column("effort", "effort", sample.effort)]
    if model.area:
        area, sizes = sample.factors[model.area], {level_key(k): size for k, size in model.area_weights.items()}
        by_level = np.array([sizes.get(level_key(label), 0) for label in area.labels])
        columns.append(Column("area_size", "area_size", by_level[area.codes]))
    if sample.vessel is not None:  # clusters need only to tell vessels apart, so they go by number
        numbers = tuple(str(place + 1) for place in range(len(sample.vessel)))
        columns.append(Column("vessel_id", "vessel_id", Factor(sample.vessel.codes, numbers)))
    return columns


def _inert(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a cell. Text that starts with one gets another, to stay apart."""
    if re.match(r"\s*[=+\-@']", text) and not re.fullmatch(r"-[0-9.]+", text):
        text = "'" + text
    return text.replace("\0", " ")


def _cell(text: str) -> str:
    return '"' + _inert(text).replace('"', '""') + '"'


def table_csv(columns: list[Column]) -> bytes:
    """With a first line that marks it confidential."""
    cells = []
    for column in columns:
        values = column.values
        if isinstance(values, Factor):
            values = values.per_row(np.array(list(map(_cell, values.labels)), object), '""')
        cells.append(map(str, values.tolist()))
    headings = ",".join(_cell(column.heading) for column in columns)
    lines = [_cell(CONFIDENTIAL), headings, *map(",".join, zip(*cells, strict=True)), ""]
    return "\n".join(lines).encode("utf-8-sig", "replace")


def read_table(table: str, file: str, columns: list[Column]) -> str:
    """The R that reads `table_csv` into `table`."""
    classes = ("factor" if isinstance(column.values, Factor) else "numeric" for column in columns)
    return f"""{table} <- read.csv("{file}", skip = 1, encoding = "UTF-8", na.strings = character(),
  col.names = {strings(column.name for column in columns)},
  colClasses = {strings(classes)})"""


def reading(sample: Sample, columns: list[Column]) -> str:
    """Makes `trips`, and `years`: the periods that have a positive trip, in order."""
    renamed = "".join(f"# {c.name} is the column {string(c.heading)}\n" for c in columns if c.name != c.heading)
    return f"""{renamed}{read_table("trips", ROWS_FILE, columns)}
trips$year <- factor(trips$year, {strings(map(_inert, sample.year.present().labels))})
trips$positive <- as.numeric(trips$catch > 0)
trips$log_effort <- log(trips$effort)
years <- levels(droplevels(trips$year[trips$catch > 0]))"""
