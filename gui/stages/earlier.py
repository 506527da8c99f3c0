"""Earlier series to draw beside the result."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from analysis.pipeline.base import load_source
from analysis.project.update import series_from
from analysis.readers import read_table
from analysis.readers.options import FileOptions
from analysis.recipe.common import Earlier
from analysis.system.progress import Monitor
from analysis.trips.guess import guess
from analysis.trips.profile import profiles
from analysis.trips.trips import Trips
from gui import dialogs
from gui.stages.page import Page
from gui.widgets.basics import Combo, button, column, heading, icon_button, label, row
from gui.widgets.editors import Columns
from gui.widgets.form import Form, labelled


def _read(path: Path, monitor: Monitor) -> tuple[Trips, Columns]:
    rows = Trips.of(read_table([load_source(path)], FileOptions(), monitor))
    return rows, profiles(rows, monitor)


class SeriesDialog(QDialog):
    def __init__(self, parent: QWidget, name: str, columns: Columns) -> None:
        super().__init__(parent)
        self.setWindowTitle("An earlier series")
        year = guess("year", columns)
        numbers = [name for name, profile in columns.items() if profile.kind == "number" and name != year]
        likely = [each for each in numbers if any(word in each.lower() for word in ("index", "discard", "landing"))]
        self.year, self.values, self.name = Combo("Year"), Combo("Values"), QLineEdit(name)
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


class EarlierBox(QWidget):
    def __init__(self, page: Page, fields: tuple[str, ...]) -> None:
        super().__init__()
        self.page = page
        self.add = button("Add from a file…", self._choose, "A table with a year and a value in each row")
        self.series, self.form = Combo("Earlier series", lambda _: self.sync()), Form(self._edit, fields)
        self.remove = icon_button("remove", "Remove this series", lambda: self._edit(None, "Remove an earlier series"))
        column(row((heading("Earlier series"), 1), self.add), row((self.series, 1), self.remove), self.form, into=self)

    def sync(self) -> None:
        earlier = self.page.recipe.earlier
        place = min(self.series.value or 0, len(earlier) - 1)
        self.series.offer(enumerate(series.label for series in earlier), place if earlier else None)
        for widget in (self.series, self.remove, self.form):
            widget.setVisible(bool(earlier))
        if earlier:
            self.form.show_choices(earlier[place], hints={"splits": "Years, if any"})

    def _edit(self, series: Earlier | None, description: str) -> None:
        earlier = list(self.page.recipe.earlier)
        earlier[self.series.value : self.series.value + 1] = [series] if series else []
        self.page.pane.prefer("earlier" if earlier else "")
        self.page.document.edit(description, earlier=earlier)

    def _choose(self) -> None:
        for path in dialogs.ask_open(self, "Open an earlier series", dialogs.DATA)[:1]:
            self.page.jobs.start("open", partial(_read, path), partial(self._ask, path))

    def _ask(self, path: Path, read: tuple[Trips, Columns]) -> None:
        rows, columns = read
        dialog = SeriesDialog(self, path.stem, columns)
        accepted, chosen = (
            dialog.exec(),
            (dialog.year.value, dialog.values.value or "", dialog.name.text().strip() or path.stem),
        )
        dialog.deleteLater()
        if accepted:
            self.page.jobs.start("open", lambda _: series_from(rows, *chosen), self._added)

    def _added(self, found: tuple[Earlier, list[Any]]) -> None:
        self.page.pane.prefer("earlier")
        self.page.document.edit("Add an earlier series", earlier=(*self.page.recipe.earlier, found[0]))
        self.series.setCurrentIndex(self.series.count() - 1)
        self.sync()
        if found[1]:
            self.page.workspace.main.tell(" ".join(notice.text for notice in found[1]), "attention")
