"""Earlier series to draw beside the result."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from analysis.errors import Notice
from analysis.pipeline.base import load_source
from analysis.project.update import series_from
from analysis.readers import read_table
from analysis.readers.options import FileOptions
from analysis.recipe import Recipe
from analysis.recipe.common import Earlier
from analysis.system.progress import Monitor
from analysis.trips.guess import guess
from analysis.trips.profile import profiles
from analysis.trips.trips import Trips
from gui import dialogs
from gui.boxes.box import Box, StageInfo
from gui.context import Context
from gui.widgets.basics import Combo, button, column, heading, icon_button, label, row
from gui.widgets.editors import Columns
from gui.widgets.form import Form, labelled


def _read(path: Path, monitor: Monitor) -> tuple[Trips, Columns]:
    rows = Trips.of(read_table([load_source(path)], FileOptions(), monitor))
    return rows, profiles(rows, monitor)


class SeriesDialog(QDialog):
    """Asks which columns of a file hold the years and the values."""

    def __init__(self, parent: QWidget, name: str, columns: Columns) -> None:
        super().__init__(parent)
        self.setWindowTitle("An earlier series")
        year = guess("year", columns)
        numbers = [name for name, profile in columns.items() if profile.kind == "number" and name != year]
        likely = [each for each in numbers if any(word in each.lower() for word in ("index", "discard", "landing"))]
        self.year, self.values, self.name = Combo[str]("Year"), Combo[str]("Values"), QLineEdit(name)
        self.year.offer([(each, each) for each in columns], year or next(iter(columns)))
        self.values.offer([(each, each) for each in numbers], next(iter(likely or numbers), None))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        fields = (
            labelled(title, field)
            for title, field in (("Year", self.year), ("Values", self.values), ("Name", self.name))
        )
        column(label("Which columns hold the series?"), *fields, buttons, into=self, margin=14)
        self.setMinimumWidth(400)


class EarlierBox(Box[Recipe]):
    def __init__(self, context: Context, stage: StageInfo, fields: tuple[str, ...]) -> None:
        self._fields = fields
        super().__init__(context, stage)

    def build(self) -> None:
        self.add = button("Add from a file…", self._choose, "A table with a year and a value in each row")
        self.series, self.fields = Combo[int]("Earlier series", lambda _: self.sync()), Form(self._edit, self._fields)
        self.remove = icon_button("remove", "Remove this series", lambda: self._edit(None, "Remove an earlier series"))
        column(
            row((heading("Earlier series"), 1), self.add), row((self.series, 1), self.remove), self.fields, into=self
        )

    def sync(self) -> None:
        earlier = self.recipe.earlier
        place = min(self.series.value or 0, len(earlier) - 1)
        self.series.offer(enumerate(series.label for series in earlier), place if earlier else None)
        for widget in (self.series, self.remove, self.fields):
            widget.setVisible(bool(earlier))
        if earlier:
            self.fields.show_choices(earlier[place], hints={"splits": "Years, if any"})

    def _edit(self, series: Earlier | None, description: str) -> None:
        earlier = list(self.recipe.earlier)
        earlier[self.series.value : self.series.value + 1] = [series] if series else []
        self.document.edit(description, earlier=earlier)
        if earlier:
            self.go(self.stage.key, "earlier")

    def _choose(self) -> None:
        if paths := dialogs.ask_open(self, "Open an earlier series", dialogs.DATA):
            self.jobs.start("open", partial(_read, paths[0]), partial(self._ask, paths[0]))

    def _ask(self, path: Path, read: tuple[Trips, Columns]) -> None:
        rows, columns = read
        dialog = SeriesDialog(self, path.stem, columns)
        accepted, chosen = (
            dialog.exec(),
            (dialog.year.value, dialog.values.value or "", dialog.name.text().strip() or path.stem),
        )
        dialog.deleteLater()
        if accepted:
            self.jobs.start("open", lambda _: series_from(rows, *chosen), self._added)

    def _added(self, found: tuple[Earlier, list[Notice]]) -> None:
        series, notices = found
        self.document.edit("Add an earlier series", earlier=(*self.recipe.earlier, series))
        self.series.setCurrentIndex(self.series.count() - 1)
        self.go(self.stage.key, "earlier")
        if notices:
            self.tell(" ".join(notice.text for notice in notices), "attention")
