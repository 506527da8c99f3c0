"""The result as the input of an assessment model."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication

from analysis.basics.wording import listed
from analysis.pipeline import RUNS, Run
from analysis.recipe import Recipe
from analysis.report.exports import model_inputs
from analysis.report.handoff import MODELS, Handoff
from gui import dialogs
from gui.boxes.box import Box
from gui.jobs import EXPORT
from gui.outputs import save_files
from gui.widgets.basics import Combo, Disclosure, button, column, heading, label, row

_CVS = ("added_cv", "mean_cv", "min_cv")


def _about_cvs(model: str, run: Run) -> str:
    return model_inputs(run, model).about_cvs


class InputsBox(Box[Recipe]):
    def build(self) -> None:
        quantity = RUNS[self.recipe.kind].table_name
        self.model = Combo[str]("Assessment model", lambda _: self.sync())
        self.model.offer([(key, model.label) for key, model in MODELS.items() if quantity in model.quantities], "ss3")
        self.place, self.cvs = self.form("inputs", ("fleet", "month")), self.form("inputs", _CVS)
        self.copy = button("Copy", partial(self._hand_off, self._copy), "To paste into the model's data file")
        self.save = button("Save…", partial(self._hand_off, self._save))
        self.about, self.more = label(tone="muted"), Disclosure("Change the CVs", self.cvs)
        top = row((self.model, 1), self.copy, self.save)
        column(heading("Assessment model input"), top, self.place, self.more, self.about, into=self)

    def sync(self) -> None:
        model, hidden = self.model.value, []
        if model != "ss3":
            hidden.append("fleet")
        if model not in ("ss3", "spict") or self.recipe.kind == "historical":
            hidden.append("month")
        self.place.show_choices(self.recipe.inputs, hidden=hidden)
        self.cvs.show_choices(self.recipe.inputs, hints=dict.fromkeys(_CVS, "None"))
        self.stage_changed("")

    def stage_changed(self, stage: str) -> None:
        """An out-of-date result cannot be exported."""
        if stage not in ("", self.stage.follows):
            return
        ready = self.runner.state(self.stage.follows).ready
        self.copy.setEnabled(ready)
        self.save.setEnabled(ready)
        if ready:
            self.work(
                partial(_about_cvs, self.model.value),
                self.about.setText,
                lambda error: self.about.setText(str(error)),
                silent=True,
            )
        else:
            self.drop_work()
            self.about.setText("")

    def _hand_off(self, then: Callable[[Handoff], None]) -> None:
        dialogs.finish_typing()
        start_run, model = self.start_run(), self.model.value
        self.jobs.start(EXPORT, lambda monitor: model_inputs(start_run(monitor), model), self.while_open(then))

    def _copy(self, made: Handoff) -> None:
        QApplication.clipboard().setText(
            "\n".join(text for name, text in made.files.items() if not name.endswith("_notes.txt"))
        )
        news = " ".join([f"Copied the input for {self.model.currentText()}.", *made.warnings])
        self.tell(news, "attention" if made.warnings else "")

    def _save(self, made: Handoff) -> None:
        if folder := dialogs.ask_folder(self, f"Save {listed(made.files)} in"):
            files = {name: text.encode() for name, text in made.files.items()}
            save_files(self, self.jobs, folder, files, " ".join(made.warnings))
