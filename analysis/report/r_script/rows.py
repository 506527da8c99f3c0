"""The modelled rows as CSV, and the lines of R that read them."""

import re
from collections.abc import Mapping

import numpy as np

from analysis.models.fit import Fit
from analysis.report.r_script.text import string, strings
from analysis.trips.variable import level_key

ROWS_FILE = "modelled_rows.csv"
CONFIDENTIAL = "CONFIDENTIAL: these files hold single trips, with nothing withheld. Do not publish them."


def _cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a cell. Text that starts with one gets another, to stay apart."""
    if re.match(r"\s*[=+\-@']", text) and not re.fullmatch(r"-[0-9.]+", text):
        text = "'" + text
    return '"' + text.replace("\0", " ").replace('"', '""') + '"'


def rows_csv(fit: Fit) -> bytes:
    sample, model = fit.sample, fit.model
    columns: list[tuple[str, np.ndarray]] = []
    for name in sample.columns(model.terms):
        if name in sample.factors:
            factor = sample.factors[name]
            columns.append((name, np.array(list(map(_cell, factor.labels)), object)[factor.codes]))
        else:
            columns.append((name, sample.covariates[name].values))
    columns += [("catch", sample.catch), ("effort", sample.effort)]
    if model.area:
        area, sizes = sample.factors[model.area], {level_key(k): size for k, size in model.area_weights.items()}
        columns.append(("area_size", np.array([sizes.get(level_key(k), 0) for k in area.labels])[area.codes]))
    rows = zip(*(map(str, values.tolist()) for _, values in columns), strict=True)
    lines = [_cell(CONFIDENTIAL), ",".join(_cell(name) for name, _ in columns), *map(",".join, rows), ""]
    return "\n".join(lines).encode("utf-8-sig", "replace")


def reading(fit: Fit, names: Mapping[str, str]) -> str:
    own = ["catch", "effort", *(["area_size"] if fit.model.area else [])]
    classes = ["factor" if column in fit.sample.factors else "numeric" for column in names] + ["numeric"] * len(own)
    renamed = "".join(f"# {name} is the column {string(column)}\n" for column, name in names.items() if name != column)
    return f"""{renamed}trips <- read.csv("{ROWS_FILE}", skip = 1, encoding = "UTF-8", na.strings = character(),
  col.names = {strings([*names.values(), *own])},
  colClasses = {strings(classes)})
trips$year <- factor(trips$year, sort(as.numeric(levels(trips$year))))
trips$positive <- as.numeric(trips$catch > 0)
years <- levels(droplevels(trips$year[trips$catch > 0]))"""
