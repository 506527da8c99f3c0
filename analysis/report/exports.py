"""What leaves the program outside a report: the main table, the summary, and inputs for assessment models."""

import csv
import io
import json
import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analysis.basics.wording import listed
from analysis.drawing import Exhibit, TableExhibit
from analysis.exhibits.entry import Entry
from analysis.exhibits.privacy import STAMP
from analysis.exhibits.release.gate import Tally, has_values, value_fields
from analysis.exhibits.release.text import texts_in
from analysis.exhibits.release.view import View
from analysis.exhibits.withholding import privacy_of
from analysis.pipeline import Run
from analysis.report.assessment import series_of
from analysis.report.handoff import Handoff, handoff


def columns_csv(columns: Mapping[str, np.ndarray], confidential: bool) -> bytes:
    """Full precision, and blank where there is no value. If confidential, a last column says so on every row."""
    if confidential:
        columns = {**columns, "marking": np.full(len(columns["year"]), "CONFIDENTIAL")}
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*(map(_finite, values.tolist()) for values in columns.values()), strict=True))
    return stream.getvalue().encode()


def summary_json(summary: Mapping[str, object]) -> bytes:
    return json.dumps(_finite(summary), indent=2, allow_nan=False).encode() + b"\n"


def _finite(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def stamp_for(entry: Entry, full: Exhibit, view: View) -> str:
    """The mark for an export, if it holds anything that a report would withhold. `view` is the report's."""
    if not view.withholds and not view.identities:
        return ""
    tally = Tally()
    released = entry.make(view, tally)
    if released is None or tally.withheld or view.unvouched or _size(released) != _size(full):
        return STAMP
    if view.identities.found_in("\n|\n".join(texts_in(full))):
        return STAMP
    return STAMP if _values(released) != _values(full) else ""


def _size(exhibit: Exhibit) -> int:
    return len(exhibit.rows if isinstance(exhibit, TableExhibit) else exhibit.panels)


def _values(exhibit: Exhibit) -> list[object]:
    """The numbers that it shows. They differ where a tail is pooled, or a withheld period left out."""
    if isinstance(exhibit, TableExhibit):
        return [cell for row in exhibit.rows for cell in row if not isinstance(cell, str | None)]
    marks = [mark for panel in exhibit.panels for mark in panel.marks if has_values(mark)]
    return [np.asarray(getattr(mark, name), float).tobytes() for mark in marks for name in value_fields(mark)]


def model_inputs(run: Run, model: str) -> Handoff:
    """In full, since an assessment needs every year; marked if a report would withhold any."""
    view, options = privacy_of(run), run.recipe.inputs
    series = series_of(run, view.identities.scrub_free(run.recipe.title) or run.table_name)
    if not view.years:
        return handoff(series, model, options)
    result = handoff(replace(series, name=f"CONFIDENTIAL {series.name}"), model, options)
    warning = f"These inputs are confidential: a report would withhold {listed(sorted(view.years))}."
    files = {f"CONFIDENTIAL_{file}": text for file, text in result.files.items()}
    return replace(result, files=files, warnings=(*result.warnings, warning))
