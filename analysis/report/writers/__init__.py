"""A document as Word, PDF, HTML and Excel files. To add a format, add a module with `build` and a line to FORMATS."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from analysis.drawing import Chart, TableExhibit
from analysis.report.document import Document
from analysis.report.last_gate import require_no_identities
from analysis.report.writers import excel, pdf, web, word
from analysis.report.writers.paging import with_full_pages
from analysis.report.writers.plain import table_csv, table_html, table_tsv
from analysis.report.writers.preview import preview_html
from analysis.report.writers.tidy import tidy
from analysis.system.progress import UNWATCHED, Monitor
from analysis.system.saving import save_bytes

__all__ = ["FORMATS", "preview_html", "table_csv", "table_html", "table_tsv", "write_report", "write_workbook"]


class Builder(Protocol):
    def __call__(self, document: Document, pictures: Mapping[str, bytes], monitor: Monitor) -> bytes:
        """The file's bytes, from a tidied document and a PNG for each chart's key. Libraries are imported inside."""


@dataclass(frozen=True)
class Format:
    label: str
    build: Builder
    has_figures: bool = True


FORMATS: Mapping[str, Format] = {
    "docx": Format("Word document", word.build),
    "pdf": Format("PDF document", pdf.build),
    "html": Format("Web page", web.build),
    "xlsx": Format("Excel workbook", excel.build, has_figures=False),
}


def write_report(document: Document, targets: Mapping[str, Path], monitor: Monitor = UNWATCHED) -> None:
    """`targets` maps keys of FORMATS to files. Nothing is saved until all are built, so Cancel changes no file."""
    document = tidy(document)
    require_no_identities(document)
    formats = [(FORMATS[key], path) for key, path in targets.items()]
    illustrated = any(format.has_figures for format, _ in formats)
    if illustrated:
        document = with_full_pages(document)
    charts = [block for block in document.blocks if illustrated and isinstance(block, Chart)]
    steps = len(charts) + len(formats)
    pictures = {}
    for done, chart in enumerate(charts):
        monitor.report(f"Drawing figure {done + 1} of {len(charts)}", done / steps)
        pictures[chart.key] = _picture(chart, document.stamp)
    files = []
    for done, (format, path) in enumerate(formats, len(charts)):
        monitor.report(f"Writing {path.name}", done / steps)
        files.append((path, format.build(document, pictures, monitor)))
    monitor.report("Saving", 1.0)
    for path, content in files:
        save_bytes(path, content)


def write_workbook(tables: Sequence[TableExhibit], path: Path, stamp: str = "") -> None:
    """Tables outside a report: a sheet for each, and a contents sheet if there are several."""
    document = tidy(Document(tables[0].title if len(tables) == 1 else "Tables", tables, stamp=stamp))
    save_bytes(path, excel.workbook(document, UNWATCHED, in_report=False))


def _picture(chart: Chart, stamp: str) -> bytes:
    from analysis.drawing import draw

    return draw.render(chart, stamp=stamp)
