"""Report: the working paper, inputs for an assessment model, and an R script for reviewers."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QWidget

from analysis.basics.wording import listed
from analysis.errors import Notice
from analysis.exhibits.withholding import has_vessels, privacy_of
from analysis.pipeline import RUNS, IndexRun, Run
from analysis.project.analysis import compared_with
from analysis.recipe import Recipe
from analysis.report.compose import SECTIONS, compose
from analysis.report.document import Document
from analysis.report.exports import model_inputs
from analysis.report.handoff import MODELS, Handoff
from analysis.report.writers import FORMATS, write_report
from analysis.system.progress import Monitor
from gui import dialogs
from gui.jobs import EXPORT
from gui.outputs import save_files
from gui.stages.page import Page
from gui.stages.preview import Preview
from gui.widgets.basics import Combo, Disclosure, button, group, heading, row
from gui.widgets.checklist import Checklist
from gui.widgets.editors import Line, Spin
from gui.widgets.form import labelled
from gui.widgets.scroller import Outline


def _r_files(start_run: Callable[[Monitor], Run], monitor: Monitor) -> dict[str, bytes]:
    from analysis.report.r_script import r_files

    run = start_run(monitor)
    assert isinstance(run, IndexRun)
    return r_files(run.fit(), run.analytic(), run.recipe.uncertainty, run.recipe.title)


def _withheld_years(run: Run) -> list[str]:
    return sorted(privacy_of(run).years)


class ReportPage(Page[Recipe]):
    manual, topic = "reports.md", "The report"

    def build(self) -> None:
        self.preview = Preview(self.jobs)
        self._withheld: list[str] = []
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
        self.front = self.form("report", ("authors", "affiliation", "number", "date"))
        self.text, self.privacy = (
            self.form("report", ("background", "discussion")),
            self.form("report", ("confidential", "min_vessels", "simulated")),
        )
        self.sections = Checklist("Sections", 10, bulk=False)
        self.sections.edited.connect(self._set_sections)
        self.writing, self.choosing = (
            Disclosure("Background and discussion", self.text),
            Disclosure("Sections", self.sections),
        )
        self.r_script = button(
            "Save an R script for reviewers…",
            self._save_r,
            "The modelled rows, and a script that refits the model in R",
        )
        self.r_script.setVisible(self.recipe.kind == "index")
        paper = (
            row(self.word, self.other, None),
            labelled("Title", self.title),
            self.front,
            self.privacy,
            self.writing,
            self.choosing,
        )
        self.lay_out(
            *paper,
            4,
            heading("Assessment model input"),
            self._inputs(),
            4,
            row(self.r_script, None),
            results=self.preview,
        )

    def _inputs(self) -> QWidget:
        quantity = RUNS[self.recipe.kind].table_name
        self.model, self.fleet, self.month = (
            Combo[str]("Assessment model", lambda _: self.sync()),
            Spin(1, 999, True),
            Spin(1, 12.9, False),
        )
        self.model.offer([(key, model.label) for key, model in MODELS.items() if quantity in model.quantities], "ss3")
        self.month.setValue(7)
        self._fleet, self._month = labelled("Fleet number", self.fleet), labelled("Month", self.month)
        self.copy_input = button(
            "Copy", partial(self._hand_off, self._copy_input), "To paste into the model's data file"
        )
        self.save_input = button("Save…", partial(self._hand_off, self._save_input))
        return group(row((self.model, 1), self.copy_input, self.save_input), self._fleet, self._month)

    @property
    def outline(self) -> Outline:
        return self.preview.outline

    @property
    def needs(self) -> str:
        return "what_if" if self.recipe.kind == "index" else self.stage.follows

    def sync(self) -> None:
        report = self.recipe.report
        self.title.show_value(self.recipe.title, {}, None)
        self.front.show_choices(report, hints={"date": "Today"})
        self.text.show_choices(report)
        self.privacy.show_choices(
            report, hidden=() if has_vessels(self.document.analysis.run()) else ("confidential", "min_vessels")
        )
        self.sections.offer(
            SECTIONS[self.recipe.kind], [key for key in SECTIONS[self.recipe.kind] if key not in report.omit]
        )
        self._fleet.setVisible(self.model.value == "ss3")
        self._month.setVisible(self.model.value in ("ss3", "spict") and self.recipe.kind != "historical")

    def _set_sections(self, ticked: list[str]) -> None:
        omit = [key for key in SECTIONS[self.recipe.kind] if key not in ticked]
        self.document.edit("Choose the sections", report=self.recipe.report.changed(omit=omit))

    def _composer(self) -> Callable[[Monitor], Document]:
        analyses, cache = (
            [self.document.analysis, *compared_with(self.document.analysis, self.document.analyses)],
            self.document.cache,
        )

        def work(monitor: Monitor) -> Document:
            runs = [analysis.run(cache, monitor) for analysis in analyses]
            return compose(runs[0], runs[1:])

        return work

    def show_exhibits(self) -> None:
        """An out-of-date result cannot be exported."""
        state = self.runner.state(self.needs)
        for export in (self.word, self.other, self.copy_input, self.save_input, self.r_script):
            export.setEnabled(state.ready)
        self.drop_work()
        if state.ready:
            self.preview.load(self._composer())
            self.work(_withheld_years, self._note_withheld, silent=True)
        elif state.status == "stale" and self.preview.sections:
            self.preview.outdate()
        else:
            self.preview.say("The report will appear when the analysis has been worked out.")

    def _note_withheld(self, years: list[str]) -> None:
        self._withheld = years
        self.show_notices()

    def own_notices(self) -> list[tuple[Notice, str]]:
        report, state = self.recipe.report, self.runner.state(self.needs)
        if self.runner.state(self.stage.follows).ready and state.status in ("failed", "stopped"):
            return [
                (
                    Notice(
                        f"Something asked for under What if is unfinished. {' '.join(n.text for n in state.notices)}"
                    ),
                    "attention",
                )
            ]
        if not report.confidential and has_vessels(self.document.analysis.run()):
            return [(Notice("Nothing is withheld, so every page is marked confidential."), "attention")]
        text = (
            f"The report withholds {listed(self._withheld)}: "
            "too few vessels fished or caught it then, or a total would give those years away."
        )
        return [(Notice(text), "info")] if self._withheld else []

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

    def _hand_off(self, then: Callable[[Handoff], None]) -> None:
        start_run, choices = self.start_run(), (self.model.value, int(self.fleet.value()), self.month.value())
        self.jobs.start(EXPORT, lambda monitor: model_inputs(start_run(monitor), *choices), then)

    def _copy_input(self, made: Handoff) -> None:
        QApplication.clipboard().setText("\n".join(made.files.values()))
        self.tell(
            " ".join([f"Copied the input for {self.model.currentText()}.", *made.warnings]),
            "attention" if made.warnings else "",
        )

    def _save_input(self, made: Handoff) -> None:
        if folder := dialogs.ask_folder(self, f"Save {listed(made.files)} in"):
            files = {name: text.encode() for name, text in made.files.items()}
            save_files(self, self.jobs, folder, files, " ".join(made.warnings))

    def _save_r(self) -> None:
        if folder := dialogs.ask_folder(self, "Save the R script and its rows in"):
            more = "They hold single trips, and are marked confidential."
            self.jobs.start(
                EXPORT,
                partial(_r_files, self.start_run()),
                lambda files: save_files(self, self.jobs, folder, files, more),
            )

    def forget(self) -> None:
        super().forget()
        self._withheld = []
        self.preview.say("")

    def release(self) -> None:
        super().release()
        self.preview.outdate()
