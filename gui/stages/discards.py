"""The effort measure, and the discard estimate."""

from PySide6.QtWidgets import QListWidget

from analysis.discards.matching import recommendation
from analysis.discards.options import Measure
from analysis.exhibits import catalog
from analysis.exhibits.entry import Entry
from analysis.pipeline import DiscardsRun
from analysis.recipe import DiscardsRecipe
from gui.boxes.earlier import EarlierBox
from gui.results.making import Source
from gui.stages.page import Page
from gui.stages.result import ResultPage
from gui.widgets.basics import button, group, icon_button, label, row
from gui.widgets.form import Form


def _entries(run: DiscardsRun) -> list[Entry]:
    return catalog.matching_entries(run) if run.recipe.matching.measures else []


def _recommended(run: DiscardsRun) -> str:
    return recommendation(run.matches(), run.comparisons())


class MatchingPage(Page[DiscardsRecipe]):
    """Compares each measure of effort between observers and logbooks, on the trips that both recorded."""

    topic = "Effort measure"
    choices_width = 345

    def build(self) -> None:
        self.measures = QListWidget()
        self.measures.setAccessibleName("Measures of effort")
        self.measures.setFixedHeight(4 * (self.fontMetrics().height() + 4) + 6)
        self.measures.currentRowChanged.connect(self._select)
        self.add = button(
            "Add a measure to test", self._add, "Trips are matched on vessel, departure date and landing date"
        )
        self.remove = icon_button("remove", "Remove this measure", lambda: self._edit(None, "Remove a measure"))
        self.name = Form(self._edit, ("name",))
        self.observer, self.logbook = (
            Form(self._edit, ("observer", "observer_unit", "observer_definition")),
            Form(self._edit, ("logbook", "logbook_unit", "logbook_definition")),
        )
        self.use = button("Use this measure for the estimate", self._use)
        self._editor = group(self.measures, self.name, self.observer, self.logbook, row(self.use, None))
        self.options, self.verdict = self.form("matching"), label()
        self.pane.empty_text = (
            "This stage is optional. Add a measure to see whether logbooks report it as observers do."
        )
        self.lay_out(row(self.add, None, self.remove), self._editor, self.options, 6, self.verdict)

    def exhibits(self) -> Source[DiscardsRun]:
        return _entries

    def sync(self) -> None:
        measures, tables = self.recipe.matching.measures, self.tables
        place = min(max(self.measures.currentRow(), 0), len(measures) - 1)
        self.measures.blockSignals(True)
        self.measures.clear()
        self.measures.addItems(
            [f"{measure.name}  (in use)" if self._in_use(measure) else measure.name for measure in measures]
        )
        self.measures.setCurrentRow(place)
        self.measures.blockSignals(False)
        self.options.show_choices(self.recipe.matching)
        for widget in (self._editor, self.remove, self.options):
            widget.setVisible(bool(measures))
        if measures:
            self.name.show_choices(measures[place])
            self.observer.show_choices(measures[place], tables["observer"].columns)
            self.logbook.show_choices(measures[place], tables["logbook"].columns)
            self.use.setEnabled(not self._in_use(measures[place]))

    def _in_use(self, measure: Measure) -> bool:
        observed, reported = self.recipe.observer.columns, self.recipe.logbook.columns
        mine = measure.observer, measure.observer_unit, measure.logbook, measure.logbook_unit
        return mine == (observed.effort, observed.unit, reported.effort, reported.unit)

    def show_exhibits(self) -> None:
        super().show_exhibits()
        self.drop_work()
        self.verdict.setText("")
        if self.runner.state(self.needs).ready and self.recipe.matching.measures:
            self.work(_recommended, self.verdict.setText, silent=True)

    def _select(self, place: int) -> None:
        self.sync()
        self.pane.start_at(f"measure{place + 1}")

    def _set(self, description: str, measures: list[Measure]) -> None:
        self.document.edit(description, matching=self.recipe.matching.changed(measures=measures))

    def _edit(self, measure: Measure | None, description: str) -> None:
        measures, place = list(self.recipe.matching.measures), self.measures.currentRow()
        if measure and measure.logbook != measures[place].logbook == measures[place].name:
            measure = measure.changed(name=measure.logbook)  # a name that was never typed follows its column
        measures[place : place + 1] = [measure] if measure else []
        self._set(description, measures)

    def _add(self) -> None:
        observed, reported = self.recipe.observer.columns, self.recipe.logbook.columns
        new = Measure(
            name=reported.effort,
            observer=observed.effort,
            observer_unit=observed.unit,
            logbook=reported.effort,
            logbook_unit=reported.unit,
        )
        self._set("Add a measure", [*self.recipe.matching.measures, new])
        self.measures.blockSignals(True)
        self.measures.setCurrentRow(self.measures.count() - 1)
        self.sync()

    def _use(self) -> None:
        measure, changes = self.recipe.matching.measures[self.measures.currentRow()], {}
        for key in ("observer", "logbook"):
            table = getattr(self.recipe, key)
            changes[key] = table.changed(
                columns=table.columns.changed(effort=getattr(measure, key), unit=getattr(measure, f"{key}_unit"))
            )
        self.document.edit(f"Use {measure.name} as effort", **changes)


class EstimatePage(ResultPage[DiscardsRecipe]):
    topic = "Estimate"
    choices_width = 370

    def build(self) -> None:
        self.estimate, self._meaning, self.earlier = (
            self.form("estimate"),
            label(tone="muted"),
            self.hold(EarlierBox(self.context, self.stage, ("label",))),
        )
        self.lay_out(self.estimate, self._meaning, row(self.export_button("discards"), None), 6, self.earlier)

    def exhibits(self) -> Source[DiscardsRun]:
        return catalog.estimate_entries

    def sync(self) -> None:
        options, tables, year = self.recipe.estimate, self.tables, self.recipe.logbook.columns.year
        seen = {name.casefold() for name in tables["observer"].columns}
        shared = {
            name: p
            for name, p in tables["logbook"].columns.items()
            if name == year or (name.casefold() in seen and 1 < p.distinct <= 100)
        }
        observed = bool(self.recipe.observer.files) and options.rate is None
        hidden = ["rate", "rate_sd"] if observed else []
        if not options.by:
            hidden += ["unobserved", "borrow_trips"]
        self.estimate.show_choices(options, shared, hidden, {"mortality": "From 0 to 1, if wanted"})
        self._meaning.setText(catalog.error_sentence(options))
