"""Data: the files, a preview, each column's type, and the roles."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QStackedWidget, QTabWidget

from analysis.basics.wording import listed
from analysis.drawing import TableExhibit, table_from
from analysis.errors import Notice, Remedy
from analysis.exhibits import catalog
from analysis.exhibits.entry import Entry
from analysis.pipeline import IndexRun
from analysis.readers import Peek
from analysis.readers.table import Table
from analysis.recipe import DiscardsRecipe, IndexRecipe
from analysis.recipe.drafts import draft, placed
from analysis.steps.derived import EffortHours
from analysis.trips.guess import guess_roles
from analysis.trips.keys import guess_catch_table
from analysis.trips.profile import Profile
from analysis.trips.roles import CatchTable
from analysis.trips.variable import label_of
from gui.boxes.box import RecipeKind
from gui.boxes.build import BuildBox
from gui.boxes.file_box import FileBox
from gui.results.making import Source, stamp_of_rows
from gui.stages.page import Page
from gui.tables import Contents
from gui.widgets.basics import Combo, Item, button, group, heading, label, row
from gui.widgets.editors import Line, profile_of, words
from gui.widgets.form import Form, labelled
from gui.widgets.table_view import Order, Records, TableView

_KINDS = {"number": "Number", "text": "Text", "date": "Date"}
_LAYOUTS = {
    "trips": "A row for each trip",
    "long": "A row for each trip and species",
    "joined": "Trips, and a separate catch table",
}


def _range(profile: Profile) -> str:
    if profile.low is None or profile.high is None:
        return listed(profile.levels, 4)
    return " to ".join(f"{end:.7g}" if isinstance(end, float) else label_of(end) for end in (profile.low, profile.high))


class DataPage(Page[RecipeKind]):
    """Of an observer, logbook, landings or effort table."""

    topic = "Data"

    def build(self) -> None:
        self.files = self.hold(FileBox(self.context, self.stage, self.stage.table, f"the {self.stage.title.lower()}"))
        self.preview, self.columns = TableView("Preview of the data", self._sort_later), TableView("Columns")
        self._empty = label("Open a file, or drop one here.", "muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._described: tuple[object, ...] = ()
        self.column = Combo[str]("Column", lambda _: self._show_type())
        self.kind = Combo[str | None]("Type of the column", self._retype)
        self.blanks = Line(words, "Such as -999")
        self.blanks.line.setAccessibleName("Blank codes of the column")
        self.blanks.setToolTip("Values that mean “not recorded” in this column alone, separated by commas")
        self.blanks.edited.connect(self._set_blanks)
        self.columns.clicked.connect(self._column_clicked)
        self.tabs, self._results = QTabWidget(), QStackedWidget()
        self.tabs.addTab(self.preview, "Rows")
        self.tabs.addTab(
            group(
                row(label("Read"), (self.column, 2), label("as"), (self.kind, 1), margin=4),
                row(label("Its blank codes", wrap=False), (self.blanks, 1), margin=4),
                (self.columns, 1),
            ),
            "Columns",
        )
        self._results.addWidget(self._empty)
        self._results.addWidget(self.tabs)
        for view in (self.preview, self.columns):
            view.copied.connect(self.tell)
        self.lay_out(self.files, *self.role_widgets(), results=self._results)

    def role_widgets(self) -> list[Item]:
        key = self.stage.table
        order = (
            "year",
            "discards",
            "landings",
            "effort",
            "unit",
            "area",
            "removed",
            "landed",
            "cv",
            "cv_unit",
            "vessel",
            "departure",
            "landing",
        )
        self.roles = Form(
            lambda roles, text: self.document.edit(text, **{key: self.recipe.tables[key].changed(columns=roles)}), order
        )
        self._role_box = group(heading("Roles"), self.roles)
        return [self._role_box]

    def show_roles(self) -> None:
        roles = dict(self.recipe.tables[self.stage.table])["columns"]
        self.roles.show_choices(roles, self.tables[self.stage.table].columns)

    @property
    def shown_table(self) -> str:
        return self.stage.table

    def sync(self) -> None:
        self._role_box.setVisible(bool(self.tables[self.stage.table].raw))
        self.show_roles()
        contents = self.tables[self.shown_table]
        self._results.setCurrentWidget(self.tabs if contents.table or contents.peek else self._empty)
        self._empty.setText(
            "Reading…"
            if self.jobs.running("tables") and self.recipe.tables[self.shown_table].files
            else "Open a file, or drop one here."
        )
        self.preview.stamp = stamp_of_rows(self.document.analysis.run())
        if self._described != (contents.table, contents.peek):
            self._described = (contents.table, contents.peek)
            self.preview.show_table(None)
            self.columns.show_table(None)
            # As a job, the rows arrive once the roles are on screen. Together they would stall the window.
            self.jobs.start(f"rows-{id(self)}", lambda _: _described(contents), self._show_rows, silent=True)
        self.column.offer(
            [(name, name) for name in contents.raw],
            self.column.value if self.column.value in contents.raw else next(iter(contents.raw), None),
        )
        self._show_type()

    def _show_rows(self, tables: tuple[TableExhibit | Records | None, TableExhibit]) -> None:
        self.preview.show_table(tables[0])
        self.columns.show_table(tables[1])

    def _sort_later(self, work: Callable[[], Order], done: Callable[[Order], None]) -> None:
        self.jobs.start("sort", lambda _: work(), done)

    def _column_clicked(self, index: QModelIndex) -> None:
        self.column.setCurrentText(index.siblingAtColumn(0).data())
        self._show_type()

    def _show_type(self) -> None:
        profile = self.tables[self.shown_table].raw.get(self.column.value)
        chosen = self.recipe.tables[self.shown_table].types.get(self.column.value)
        self.kind.offer(
            [(None, "Detect" if chosen or not profile else f"{_KINDS[profile.kind]} (detected)"), *_KINDS.items()],
            chosen,
        )
        self.blanks.show_value(self.recipe.tables[self.shown_table].missing_in.get(self.column.value), {}, None)

    def _set_blanks(self, codes: list[str]) -> None:
        options, name = self.recipe.tables[self.shown_table], self.column.value
        if name:
            missing = {key: value for key, value in {**options.missing_in, name: codes}.items() if value}
            self.document.edit(
                f"Change the blank codes of {name}", **{self.shown_table: options.changed(missing_in=missing)}
            )

    def _retype(self, kind: str | None) -> None:
        options, name = self.recipe.tables[self.shown_table], self.column.value
        if name:
            types = {key: value for key, value in {**options.types, name: kind}.items() if value}
            self.document.edit(f"Change the type of {name}", **{self.shown_table: options.changed(types=types)})

    def show_exhibits(self) -> None:
        """The rows themselves are on show."""

    def own_notices(self) -> list[tuple[Notice, str]]:
        recipe = self.document.recipe
        if (
            self.stage.table == "observer"
            and isinstance(recipe, DiscardsRecipe)
            and not recipe.observer.files
            and recipe.estimate.rate is None
        ):
            return [
                (
                    Notice(
                        "If the discard rate is known already, it can be typed instead.",
                        (Remedy("Go to Estimate", "go", ("estimate",)),),
                    ),
                    "info",
                )
            ]
        return []

    def take_files(self, paths: Sequence[Path]) -> bool:
        self.tables.put_files(self.shown_table, paths)
        return True

    def release(self) -> None:
        super().release()
        self.jobs.cancel("sort")


def _described(contents: Contents) -> tuple[TableExhibit | Records | None, TableExhibit]:
    """A table's rows, and a line for each of its columns."""
    lines = [[p.name, _KINDS[p.kind], p.blanks, p.distinct, _range(p)] for p in contents.raw.values()]
    headings = [("Column", ""), ("Type", ""), ("Blanks", ",.0f"), ("Distinct", ",.0f"), ("Range or levels", "")]
    rows = _raw_rows(contents.peek) if contents.peek else _records(contents.table)
    return rows, table_from("columns", "Columns", "", headings, lines)


def _records(table: Table | None) -> Records | None:
    return None if table is None else Records(table.frame, lambda row: str(table.line_of_row[row]))


def _raw_rows(peek: Peek) -> TableExhibit:
    """A file that could not be read, as it stands, so that the user can see which setting to change."""
    width = min(max(map(len, peek.rows), default=0), 60)
    rows = [[number, *(cells + [""] * width)[:width]] for number, cells in enumerate(peek.rows, 1)]
    return table_from("peek", "", "", [("Row", ".0f"), *((str(place + 1), "") for place in range(width))], rows)


class IndexDataPage(DataPage[IndexRecipe]):
    """Of an index, which may also have a catch table."""

    def role_widgets(self) -> list[Item]:
        self.layout_choice = Combo[str]("Layout", self._set_layout)
        self.catch_files, self.catch_keys = (
            self.hold(FileBox(self.context, self.stage, "catch", "the catch table")),
            self.form("catch", ("species", "value", "formula", "trip")),
        )
        self.roles = self.form("columns")
        self.hours = button(
            "Effort from hours by trip type…", self._hours, "Hours for each kind of trip, times its anglers"
        )
        self.which = Combo[str]("Table on show", lambda _: self.sync())
        self.tabs.setCornerWidget(self.which)
        self.which.setMinimumContentsLength(12)
        self.tabs.addTab(self.pane, "Figures")
        self.tabs.currentChanged.connect(lambda _: self.show_exhibits())
        layout = labelled("Layout", self.layout_choice)
        self._role_box = group(
            layout, self.catch_files, self.catch_keys, heading("Roles"), self.roles, row(self.hours, None)
        )
        self.builder = self.hold(BuildBox(self.context, self.stage))
        return [self.builder, self._role_box]

    @property
    def shown_table(self) -> str:
        return "catch" if self.which.value == "catch" and self.recipe.catch and self.recipe.catch.files else "data"

    def show_roles(self) -> None:
        catch, tables = self.recipe.catch, self.tables
        layout = "trips" if catch is None else "joined" if catch.files else "long"
        self.layout_choice.offer(_LAYOUTS.items(), layout)
        self.which.offer([("data", "Trips"), ("catch", "Catch table")], self.shown_table)
        for widget in (self.which, self.catch_files):
            widget.setVisible(layout == "joined")
        self.catch_keys.setVisible(catch is not None)
        if catch:
            self.catch_keys.show_choices(catch, tables["catch" if catch.files else "data"].raw)
        roles, columns = self.recipe.columns, tables["data"].columns
        hidden, year = ["species"] if catch else [], profile_of(roles.year, columns)
        if roles.time_step == "auto" and not (year and year.kind == "date"):
            hidden.append("time_step")
        if not (roles.x or roles.y):
            hidden.append("position_units")
        self.roles.show_choices(roles, columns, hidden)
        self.hours.setVisible(not self.recipe.columns.effort)

    def _set_layout(self, layout: str) -> None:
        raw, roles = self.tables["data"].raw, self.recipe.columns.changed(catch="", species=())
        if layout == "joined":
            self.sync()  # it shows as chosen once there is a file
            self.catch_files.choose(start=self.recipe.changed(catch=CatchTable(), columns=roles))
        elif layout == "long":
            self.document.edit("Change the layout", catch=guess_catch_table(raw), columns=roles)
        elif self.recipe.catch:
            self.document.edit("Change the layout", catch=None, columns=guess_roles(raw))

    def _hours(self) -> None:
        step = draft(EffortHours, self.tables["data"].columns, self.recipe.columns)
        self.document.edit(
            "Add effort from hours",
            steps=placed(self.recipe.steps, step, self.recipe.columns.changed(effort=step.makes)),
            columns=self.recipe.columns.changed(effort=step.makes),
        )
        self.go("factors", f"step {self.recipe.steps.index(step) + 1}")

    def exhibits(self) -> Source[IndexRun]:
        return _first_look

    def show_exhibits(self) -> None:
        if self.tabs.currentWidget() is self.pane:
            Page.show_exhibits(self)
        else:
            self.pane.say("")


def _first_look(run: IndexRun) -> list[Entry]:
    return catalog.data_entries(run.chain.start())
