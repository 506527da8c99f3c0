"""What leaves the program outside a report: the main table, the summary, and inputs for assessment models."""

import csv
import io
import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from analysis.drawing import Exhibit, TableExhibit
from analysis.exhibits.entry import Entry
from analysis.exhibits.privacy import STAMP, Privacy
from analysis.exhibits.withholding import privacy_of
from analysis.pipeline import DiscardsRun, Run
from analysis.report.handoff import Handoff, Series, handoff


def columns_csv(columns: Mapping[str, np.ndarray], confidential: bool) -> bytes:
    """Full precision, and blank where there is no value. If confidential, a last column says so on every row."""
    columns = {**columns, **({"marking": np.full(len(columns["year"]), "CONFIDENTIAL")} if confidential else {})}
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*(_finite(values.tolist()) for values in columns.values()), strict=True))
    return stream.getvalue().encode()


def summary_json(summary: Mapping[str, Any]) -> bytes:
    return json.dumps(_finite(summary), indent=2, allow_nan=False).encode() + b"\n"


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def stamp_for(entry: Entry, full: Exhibit, privacy: Privacy) -> str:
    """The mark for an export, if it holds anything that a report would withhold."""
    return STAMP if privacy.least and _content(entry.make(privacy)) != _content(full) else ""


def _content(exhibit: Exhibit | None) -> object:
    if exhibit is None or isinstance(exhibit, TableExhibit):
        return exhibit and (exhibit.columns, exhibit.rows)
    marks = [value for panel in exhibit.panels for mark in panel.marks for value in vars(mark).values()]
    return [np.asarray(value).tobytes() if value is not None else None for value in marks], [
        (p.x_levels, p.y_levels) for p in exhibit.panels
    ]


def model_inputs(run: Run, model: str, fleet: int = 1, month: float = 7) -> Handoff:
    """In full, since an assessment needs every year; marked if a report would withhold any."""
    columns, name = run.columns(), run.table_name
    privacy = privacy_of(run)
    values, texts = columns[name], []
    if isinstance(run, DiscardsRun) and run.recipe.estimate.mortality is not None:
        texts.append("These are all discards, live and dead: the assessment model applies the release mortality.")
    status = columns.get("status", np.where(np.isfinite(values), "ok", "not_sampled"))
    status = np.where(status == "pooled", "ok", status)
    cvs = columns.get("cv", np.full(len(values), np.nan))
    title = privacy.scrub_free(run.recipe.title) or name
    series = Series(title, name, columns["year"].tolist(), values.tolist(), cvs.tolist(), status.tolist())  # type: ignore[arg-type]
    if not privacy.years:
        result = handoff(series, model, fleet, month)
        return replace(result, warnings=(*result.warnings, *texts))
    result = handoff(replace(series, name=f"CONFIDENTIAL {title}"), model, fleet, month)
    texts.append(f"These inputs are confidential: some years rest on fewer than {privacy.least} vessels.")
    return Handoff({f"CONFIDENTIAL_{file}": text for file, text in result.files.items()}, (*result.warnings, *texts))
