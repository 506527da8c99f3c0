"""Report: the working paper, inputs for an assessment model, and an R script for reviewers."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from analysis.errors import Notice, Remedy
from analysis.pipeline import IndexRun, Run
from analysis.project.analysis import compared_with
from analysis.recipe import Recipe
from analysis.report.compose import SECTIONS, compose
from analysis.report.document import Document
from analysis.report.writers import FORMATS, write_report
from analysis.system.progress import Monitor
from gui import dialogs
from gui.boxes.inputs import InputsBox
from gui.boxes.report_choices import ReportChoices
from gui.jobs import EXPORT
from gui.outputs import save_files
from gui.stages.page import Page
from gui.stages.preview import Preview
from gui.widgets.basics import Disclosure, button, label, row
from gui.widgets.checklist import Checklist
from gui.widgets.editors import Line
from gui.widgets.scroller import Outline


def _r_files(start_run: Callable[[Monitor], Run], monitor: Monitor) -> dict[str, bytes]:
    from analysis.report.r_script import script_files

    run = start_run(monitor)
    assert isinstance(run, IndexRun)
    return script_files(run)


class ReportPage(Page[Recipe]):
    manual, topic = "reports.md", "The report"
    choices_width = 350

    def build(self) -> None:
        self.preview = Preview(self.jobs)
        self.word = button(
            "Save for Word…", partial(self._save, "docx"), "The whole report, to edit and submit", primary=True
        )
        self.other = QPushButton("Save as")
        self.other.setMenu(QMenu(self.other))
        for key, format in FORMATS.items():
            self.other.menu().addAction(f"{format.label}…", partial(self._save, key))
        self.title = Line()
        self.title.edited.connect(self.document.rename)
        self.title.line.setAccessibleName("Title")
        self.front = self.form("report", ("authors", "affiliation", "number", "date", "simulated"))
        self.text = self.form("report", ("background", "discussion"))
        self.sections = Checklist("Sections", 10, bulk=False)
        self.sections.edited.connect(self._set_sections)
        self.title_page = Disclosure("Authors and title page", self.front)
        self.writing = Disclosure("Background and discussion", self.text)
        self.choosing = Disclosure("Sections", self.sections)
        self.contents = self.hold(ReportChoices(self.context, self.stage))
        self.inputs = self.hold(InputsBox(self.context, self.stage))
        self.r_script = button(
            "Save an R script for reviewers…",
            self._save_r,
            "The modelled rows, and a script that refits the model in R",
        )
        if self.recipe.kind != "index":
            self.r_script.hide()
        self.lay_out(
            row(self.word, self.other, None),
            row(label("Title", wrap=False), (self.title, 1)),
            self.title_page,
            self.writing,
            self.choosing,
            self.contents,
            4,
            self.inputs,
            4,
            row(self.r_script, None),
            results=self.preview,
        )

    @property
    def outline(self) -> Outline:
        return self.preview.outline

    @property
    def needs(self) -> str:
        return "what_if" if self.recipe.kind == "index" else self.stage.follows

    def sync(self) -> None:
        report, sections = self.recipe.report, SECTIONS[self.recipe.kind]
        self.title.show_value(self.recipe.title, {}, None)
        self.front.show_choices(report, hints={"date": "Today"})
        self.text.show_choices(report)
        self.sections.offer(sections, [key for key in sections if key not in report.omit])

    def _set_sections(self, ticked: list[str]) -> None:
        omit = [key for key in SECTIONS[self.recipe.kind] if key not in ticked]
        self.document.edit("Choose the sections", report=self.recipe.report.changed(omit=omit))

    def _composer(self) -> Callable[[Monitor], Document]:
        analysis, cache = self.document.analysis, self.document.cache
        others = compared_with(analysis, self.document.analyses)

        def work(monitor: Monitor) -> Document:
            return compose(analysis.run(cache, monitor), [other.run(cache, monitor) for other in others])

        return work

    def show_exhibits(self) -> None:
        """An out-of-date result cannot be exported."""
        state = self.runner.state(self.needs)
        for export in (self.word, self.other, self.r_script):
            export.setEnabled(state.ready)
        if state.ready:
            self.preview.load(self._composer())
        elif state.status == "stale" and self.preview.sections:
            self.preview.outdate()
        else:
            self.preview.say("The report will appear when the analysis has been worked out.")

    def own_notices(self) -> list[tuple[Notice, str]]:
        state = self.runner.state(self.needs)
        if self.runner.state(self.stage.follows).ready and state.status in ("failed", "stopped", "waiting"):
            text = f"Something asked for under What if is unfinished. {' '.join(each.text for each in state.notices)}"
            return [(Notice(text, (Remedy("Go to What if", "go", ("what_if",)),)), "attention")]
        return []

    def _save(self, key: str) -> None:
        dialogs.finish_typing()
        composer = self._composer()
        if path := dialogs.ask_save(
            self, "Save the report", self.recipe.title or "Report", {FORMATS[key].label: (key,)}
        ):
            saved = partial(self.tell, f"Saved the report as {path}.", saved=path)
            self.jobs.start(
                EXPORT, lambda monitor: write_report(composer(monitor), {key: path}, monitor), lambda _: saved()
            )

    def _save_r(self) -> None:
        if folder := dialogs.ask_folder(self, "Save the R script and its rows in"):
            more = "" if self.recipe.report.public else "They hold single trips, and are marked confidential."
            save = partial(save_files, self.window(), self.jobs, folder, more=more)
            self.jobs.start(EXPORT, partial(_r_files, self.start_run()), save)

    def forget(self) -> None:
        self.preview.say("")

    def release(self) -> None:
        super().release()
        self.preview.outdate()
