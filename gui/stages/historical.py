"""The survey's figures, and the historical landings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QInputDialog

from analysis.exhibits import catalog
from analysis.historical.options import Survey
from analysis.historical.survey import survey_figures
from analysis.pipeline import HistoricalRun
from analysis.recipe import HistoricalRecipe
from gui.boxes.earlier import EarlierBox
from gui.results.making import Source
from gui.stages.page import Page
from gui.stages.result import ResultPage
from gui.widgets.basics import Combo, button, group, heading, label, row
from gui.widgets.checklist import Checklist
from gui.widgets.editors import optional_number
from gui.widgets.form import labelled
from gui.widgets.grids import Grid

_US = {"US saltwater days": "saltwater_days", "US anglers": "us_anglers"}
_CONSTANTS = ("retained_share", "recall_adjustment", "cpue")
_OWN_DAYS = "Adjusted days, if known"


class SurveyPage(Page[HistoricalRecipe]):
    """The FHWAR figures, in a grid in which they can be corrected."""

    topic = "Survey"
    choices_width = 290

    def build(self) -> None:
        self.divisions = Checklist("Census divisions", 12, bulk=False)
        self.divisions.edited.connect(
            lambda names: self.document.edit("Tick divisions", estimate=self.recipe.estimate.changed(divisions=names))
        )
        self.grid, self._source, self._problem = Grid([""], self._edited, 16), label(tone="muted"), label(tone="failed")
        self.grid.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.grid.setAccessibleName("Survey figures, in thousands")
        self._years: list[int] = []
        self.add_year = button("Add a survey year…", self._add_year)
        self.add_division = button("Add a region…", self._add_division, "A state, say, whose anglers you know")
        self.reset = button("Back to the built-in figures", lambda: self._reset())
        about = label("Anglers and days, in thousands. Double-click a cell to correct it or fill it in.")
        table = group(
            about, self.grid, self._problem, row(self.add_year, self.add_division, None, self.reset), self._source, None
        )
        self.lay_out(heading("Census divisions"), self.divisions, results=table)

    def show_exhibits(self) -> None:
        """The table that is edited is all there is to see."""

    def sync(self) -> None:
        figures, own = survey_figures(self.recipe.survey), self.recipe.estimate.adjusted_days
        self.divisions.offer(
            {name: name if values else f"{name} (enter its anglers)" for name, values in figures.anglers.items()},
            self.recipe.estimate.divisions,
        )
        self._years = sorted({*figures.years, *own, *self._years})
        series = {
            **{title: getattr(figures, key) for title, key in _US.items()},
            **figures.anglers,
            _OWN_DAYS: {y: v / 1000 for y, v in own.items()},
        }
        self.grid.setColumnCount(len(self._years) + 1)
        self.grid.setHorizontalHeaderLabels(["Thousands", *map(str, self._years)])
        self.grid.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.grid.fill(
            [
                [name, *(f"{values[y]:.12g}" if y in values else "" for y in self._years)]
                for name, values in series.items()
            ],
            fixed=1,
        )
        self._source.setText(f"Source: {figures.source}. Adjusted days, if given, stand in for all the other rows.")
        self.reset.setEnabled(self.recipe.survey != Survey() or bool(own))
        self._problem.hide()

    def _edited(self) -> None:
        """The recipe keeps only what differs from the built-in figures."""
        built_in = survey_figures(Survey())
        try:
            rows = {
                name: {
                    y: v for y, text in zip(self._years, cells, strict=True) if (v := optional_number(text)) is not None
                }
                for name, *cells in self.grid.texts()
            }
            own = {year: round(1000 * value, 6) for year, value in rows.pop(_OWN_DAYS).items()}
            edits: dict[str, dict[int, float]] = {
                key: _differing(rows.pop(title), getattr(built_in, key)) for title, key in _US.items()
            }
            anglers = {name: _differing(values, built_in.anglers.get(name, {})) for name, values in rows.items()}
            survey = Survey(
                anglers={name: values for name, values in anglers.items() if values or name not in built_in.anglers},
                **edits,
            )
            self.document.edit(
                "Edit the survey's figures", survey=survey, estimate=self.recipe.estimate.changed(adjusted_days=own)
            )
            self.sync()
        except ValueError as error:
            self._problem.setText(str(error) if type(error) is ValueError else "A figure cannot be negative.")
            self._problem.show()

    def _add_year(self) -> None:
        year, accepted = QInputDialog.getInt(self, "Add a survey year", "Year:", self._years[-1] + 5, 1800, 2200)
        if accepted:
            self._years.append(year)
            self.sync()

    def _add_division(self) -> None:
        name, accepted = QInputDialog.getText(self, "Add a region", "Name:")
        if accepted and name.strip() not in ("", _OWN_DAYS, *_US):
            self.document.edit(
                "Add a region",
                survey=self.recipe.survey.changed(anglers={name.strip(): {}, **self.recipe.survey.anglers}),
            )

    def _reset(self) -> None:
        self._years = []
        self.document.edit(
            "Restore the built-in figures", survey=Survey(), estimate=self.recipe.estimate.changed(adjusted_days={})
        )

    def forget(self) -> None:
        super().forget()
        self._years = []


def _differing(values: dict[int, float], built_in: dict[int, float]) -> dict[int, float]:
    return {year: value for year, value in values.items() if built_in.get(year) != value}


@dataclass(frozen=True)
class _Derived:
    hints: Mapping[str, str]  # for the fields that are left empty
    about_error: str = ""


def _derived(run: HistoricalRun) -> _Derived:
    result = run.landings()
    hints = {name: f"{getattr(result, name):.6g} (derived)" for name in _CONSTANTS}
    if math.isfinite(result.error.cv):
        hints["cv"] = f"{result.error.cv:.2f} (derived)"
    return _Derived(hints, result.error.sentence)


class LandingsPage(ResultPage[HistoricalRecipe]):
    topic = "Landings"
    choices_width = 370

    def build(self) -> None:
        self.estimate, self.earlier = self.form("estimate"), self.hold(EarlierBox(self.context, self.stage, ("label",)))
        self.days = Combo[bool]("Adjusted days", self._use_days)
        self._days_row, self._derived = labelled("Adjusted days", self.days), _Derived({})
        self._about_error = label(tone="muted")
        self.lay_out(
            self._days_row, self.estimate, self._about_error, row(self.export_button("landings"), None), 6, self.earlier
        )

    def exhibits(self) -> Source[HistoricalRun]:
        return catalog.landings_entries

    def _use_days(self, published: bool) -> None:
        options = self.recipe.estimate
        self.document.edit(
            "Change the adjusted days",
            estimate=options.changed(adjusted_days=options.published_days if published else {}),
        )

    def sync(self) -> None:
        options = self.recipe.estimate
        self._days_row.setVisible(bool(options.published_days or options.adjusted_days))
        given = "As published" if options.adjusted_days in ({}, options.published_days) else "As entered"
        self.days.offer([(False, "By the method"), (True, given)], bool(options.adjusted_days))
        hidden = ["retained_share", "recall_adjustment"] if options.adjusted_days else []
        if options.adjusted_days or (options.retained_share and options.recall_adjustment):
            hidden.append("effort_years")
        if not self.recipe.modern.files:
            hidden.append("modern_cv")
        hints = {**dict.fromkeys(_CONSTANTS, "Derive it"), "cv": "None", "modern_cv": "None", **self._derived.hints}
        self.estimate.show_choices(options, hidden=hidden, hints=hints)
        self._about_error.setText(self._derived.about_error)

    def show_exhibits(self) -> None:
        super().show_exhibits()
        self.drop_work()
        self._show_derived(_Derived({}))
        if self.runner.state(self.needs).ready:
            self.work(_derived, self._show_derived, silent=True)

    def _show_derived(self, derived: _Derived) -> None:
        self._derived = derived
        self.sync()
