"""On the Report stage: what will be withheld, which tables and figures go in, and the agency's Word template."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QListWidget, QListWidgetItem

from analysis.basics.names import capital
from analysis.basics.wording import counted
from analysis.drawing import Chart, TableExhibit
from analysis.errors import InputError, Notice
from analysis.exhibits import catalog
from analysis.exhibits.withholding import has_vessels, open_view
from analysis.pipeline import Run
from analysis.project.analysis import Analysis, compared_with
from analysis.recipe import Recipe
from analysis.report.compose import compose
from analysis.report.document import Withholding
from analysis.report.last_gate import require_no_identities
from analysis.report.writers.word_template import read_template
from gui import dialogs
from gui.boxes.box import Box
from gui.widgets.basics import Disclosure, button, column, group, heading, icon_button, label, row, tip
from gui.widgets.checklist import Checklist
from gui.widgets.notices import Notices

_RULE = ("confidential", "min_vessels", "dominance", "allow")


@dataclass(frozen=True)
class _Contents:
    """What the report would hold if it were saved now."""

    titles: dict[str, str]  # of every exhibit that could go in, by key
    labels: dict[str, str]  # “Table 3”, for those that are in
    withheld: Sequence[Withholding]
    warnings: Sequence[Notice]


def _contents(compared: Sequence[Analysis], run: Run) -> _Contents:
    others = [analysis.run(run.cache, run.monitor) for analysis in compared]
    document, view = compose(run, others), open_view(run)
    warnings = list(document.warnings)
    try:
        require_no_identities(document)
    except InputError as error:
        warnings.insert(0, Notice(str(error), error.remedies))
    titles = {entry.key: view.worded(catalog.full_title(entry)) for entry in catalog.all_entries(run, others)}
    cited = (block for block in document.blocks if isinstance(block, Chart | TableExhibit))
    titles |= {block.key: block.title for block in cited if block.key not in titles}
    # One that only a passage makes must stay in the list after it is left out.
    titles |= {key: capital(key.replace("-", " ")) for key in run.recipe.report.exclude if key not in titles}
    return _Contents(titles, document.labels, document.withheld, warnings)


class ReportChoices(Box[Recipe]):
    def build(self) -> None:
        self._contents: _Contents | None = None
        self._asked_for: Recipe | None = None
        self.warnings = Notices()
        self.warnings.chosen.connect(self.remedy_chosen)
        self.public, self.rule = self.form("report", ("public",)), self.form("report", _RULE)
        self.withheld_list = QListWidget()
        self.withheld_list.setWordWrap(True)
        self.withheld_list.setAlternatingRowColors(True)
        self.withheld_list.setAccessibleName("What is withheld, and why")
        self.withheld_list.setFixedHeight(9 * self.fontMetrics().height())
        self.withheld = Disclosure("What is withheld", self.withheld_list)
        self.withheld.toggle.setChecked(True)  # it is to be read before saving
        self._rules = Disclosure("The rule", self.rule)
        self._confidentiality = group(
            heading("Confidentiality"), self.warnings, self.public, self.withheld, self._rules
        )
        self.checklist = Checklist("Tables and figures in the report", lines=12, bulk=False)
        self.checklist.edited.connect(self._choose)
        self.exhibits = Disclosure("Tables and figures", self.checklist)
        self.template = button("Word template…", self._choose_template, "A .docx or .dotx whose styles to take")
        self.template_name = label(tone="muted")
        self.no_template = icon_button("remove", "Use the built-in styles", partial(self._set_template, ""))
        template = row(self.template, (self.template_name, 1), self.no_template)
        column(self.exhibits, template, 4, self._confidentiality, into=self)

    def sync(self) -> None:
        report, has_trips = self.recipe.report, self.recipe.kind != "historical"
        self._confidentiality.setVisible(has_trips)
        self.public.show_choices(report)
        self.rule.show_choices(report, hints={"dominance": "No limit", "allow": "None"})
        self._rules.setVisible(has_vessels(self.document.analysis.run()))
        self.template_name.setText(Path(report.template).name or "Built-in styles")
        self.no_template.setVisible(bool(report.template))
        self._ask()

    def stage_changed(self, stage: str) -> None:
        self._ask()

    def _ask(self) -> None:
        needs = "what_if" if self.recipe.kind == "index" else self.stage.follows
        ready = self.runner.state(needs).ready
        self.checklist.setEnabled(ready and self._contents is not None)
        if not ready:
            self._asked_for = None
            self.drop_work()
            self._show_withheld(None)
        elif self._asked_for is not self.recipe:
            self._asked_for = self.recipe
            others = compared_with(self.document.analysis, self.document.analyses)
            self.work(partial(_contents, others), self._show, lambda _: self._show_withheld(None), silent=True)

    def _show(self, contents: _Contents) -> None:
        self._contents = contents
        texts = {
            key: f"{title}  ({contents.labels[key]})" if key in contents.labels else title
            for key, title in contents.titles.items()
        }
        report = self.recipe.report
        for key in report.include:
            if key in texts and key not in contents.labels:
                texts[key] += "  (nothing can be shown)"
        self.checklist.offer(texts, [*contents.labels, *report.include])
        self.checklist.setEnabled(True)
        self.exhibits.set_title(f"Tables and figures: {len(set(texts) & set(contents.labels))} of {len(texts)}")
        self._show_withheld(contents)

    def _show_withheld(self, contents: _Contents | None) -> None:
        lines = contents.withheld if contents else ()
        self.warnings.set_notices([(notice, "attention") for notice in (contents.warnings if contents else ())])
        self.withheld.setVisible(bool(lines))
        self.withheld.set_title(f"What is withheld, and why: {counted(len(lines), 'item')}")
        self.withheld_list.clear()
        for line in lines:
            item = QListWidgetItem(f"{line.what}. {line.why}.", self.withheld_list)
            item.setToolTip(tip(item.text()))

    def _choose(self, ticked: list[str]) -> None:
        if self._contents is None:
            return
        report = self.recipe.report
        before = {*self._contents.labels, *report.include} - set(report.exclude)
        for key in self._contents.titles:
            if (key in ticked) != (key in before):
                report = report.with_exhibit(key, key in ticked)
        self.document.edit("Choose the report's tables and figures", report=report)

    def _choose_template(self) -> None:
        if paths := dialogs.ask_open(self, "Take the styles of", {"Word template": ("dotx", "docx")}):
            self.jobs.start("open", lambda _: read_template(paths[0]), lambda _: self._set_template(str(paths[0])))

    def _set_template(self, path: str) -> None:
        self.document.edit("Choose the Word template", report=self.recipe.report.changed(template=path))

    def forget(self) -> None:
        self._contents = self._asked_for = None
        self.checklist.offer({}, [])
        self._show_withheld(None)

    def release(self) -> None:
        super().release()
        self._asked_for = None
