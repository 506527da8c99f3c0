"""One table or figure on the results page, with its title, its caption and what can be done with it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QImage, QResizeEvent
from PySide6.QtWidgets import QApplication, QToolButton, QWidget
from shiboken6 import isValid

from analysis.drawing import Behind, Chart, Exhibit, Hit, TableExhibit, cell_text
from analysis.drawing.frames import page_height
from analysis.drawing.maps import MapPanel
from analysis.drawing.pointing import has_trips
from analysis.system.progress import Monitor
from gui import dialogs
from gui.jobs import EXPORT, Jobs
from gui.news import News
from gui.results.making import Made, rendered, write
from gui.widgets.basics import column, heading, icon_button, label, row, text_button
from gui.widgets.chart_view import ChartView
from gui.widgets.table_view import TableView

_PICTURES = {"PNG picture": ("png",), "SVG drawing": ("svg",), "PDF drawing": ("pdf",)}
_TABLES = {"CSV table": ("csv",), "Excel workbook": ("xlsx",)}
_USUAL_HEIGHT = 310  # pixels, of a figure of one panel
_TALLEST_MAP = 540


class Card(QWidget):
    """Until it is filled it is a title over an empty space, which costs next to nothing."""

    menu_asked = Signal(QPoint)  # on the screen
    trips_asked = Signal(object, int, str)  # a Behind, the place in it, and what to call the trips

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs, self.made = jobs, Made({})
        self.fresh = False  # whether it follows from the recipe as it stands
        self.exportable = False
        self._find_stamp: Callable[[Monitor], str] | None = None
        self.chart: ChartView | None = None
        self.table: TableView | None = None
        self.title, self.caption = heading("", 1.0), label(tone="muted")
        self.caption.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.caption.setMinimumHeight(_USUAL_HEIGHT)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.buttons: dict[str, QToolButton] = {}
        self._top = row((self.title, 1), spacing=0)
        self._column = column(self._top, self.caption, into=self, spacing=3)

    @property
    def exhibit(self) -> Exhibit | None:
        return self.made.exhibit

    def _add_buttons(self) -> None:
        self.buttons = {
            "unzoom": text_button("Zoom out", self.unzoom),
            "copy": text_button("Copy", self.copy, "To paste into Word or Excel"),
            "save": text_button("Save…", self.save, "A figure as PNG, SVG or PDF; a table as CSV or Excel"),
            "more": icon_button("more", "More, as on a right-click", self._drop_menu),
        }
        for made in self.buttons.values():
            made.setAutoRaise(True)
            self._top.addWidget(made)

    def _add_view(self, view: QWidget) -> None:
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(lambda point: self.menu_asked.emit(view.mapToGlobal(point)))
        self._column.insertWidget(1, view)

    def _drop_menu(self) -> None:
        more = self.buttons["more"]
        self.menu_asked.emit(more.mapToGlobal(more.rect().bottomLeft()))

    def fill(self, made: Made, find_stamp: Callable[[Monitor], str] | None) -> None:
        """Without a way to find whether it is confidential, it cannot leave the program."""
        self._find_stamp = find_stamp
        self.made, self.fresh, exhibit = made, True, made.exhibit
        if not self.buttons:
            self._add_buttons()
        self.buttons["unzoom"].hide()
        self.allow_export(find_stamp is not None and exhibit is not None)
        self.caption.setMinimumHeight(0)
        note = exhibit.note if isinstance(exhibit, TableExhibit) else ""
        self.caption.setText(f"{exhibit.caption} {note}".strip() if exhibit else made.problem)
        if isinstance(exhibit, Chart):
            self._show_chart(exhibit)
        elif exhibit:
            self._show_table(exhibit)
        for view, wanted in ((self.chart, isinstance(exhibit, Chart)), (self.table, isinstance(exhibit, TableExhibit))):
            if view:
                view.setVisible(wanted)
                view.setEnabled(True)

    def _show_chart(self, chart: Chart) -> None:
        if self.chart is None:
            self.chart = ChartView(self.jobs)
            self.chart.zoomed.connect(self.buttons["unzoom"].setVisible)
            self.chart.copy_asked.connect(self.copy)
            self.chart.picked.connect(self._point_clicked)
            self._add_view(self.chart)
        self._size_chart()
        self.chart.show_chart(chart)

    def _size_chart(self) -> None:
        """As on the report's page, and before it is drawn, so that it is drawn once."""
        if self.chart and isinstance(chart := self.exhibit, Chart):
            height = max(round(page_height(chart) / 6.5 * min(self.width(), 760) * 1.1), _USUAL_HEIGHT)
            if isinstance(chart.panels[0], MapPanel):
                height = min(height, _TALLEST_MAP)
            self.chart.setFixedHeight(height)
            self.chart.resize(self.width(), height)

    def _show_table(self, table: TableExhibit) -> None:
        if self.table is None:
            self.table = TableView("Table", fitted=True)
            self.table.with_stamp = self._with_stamp
            self.table.copied.connect(lambda text: self.jobs.told.emit(News(text)))
            self.table.clicked.connect(self._cell_clicked)
            self._add_view(self.table)
        self.table.resize(self.width(), self.table.height())
        self.table.setAccessibleName(table.title)
        self.table.may_copy = self.exportable
        self.table.show_table(table)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._size_chart()

    def allow_export(self, allowed: bool) -> None:
        self.exportable = allowed
        if self.table:
            self.table.may_copy = allowed
        for name, made in self.buttons.items():
            made.setEnabled(allowed or name == "unzoom")

    def outdate(self) -> None:
        self.fresh = False
        self.allow_export(False)

    def grey_out(self, waiting: str) -> None:
        """`waiting` is shown if there is nothing yet to grey."""
        for view in (self.chart, self.table):
            if view:
                view.setEnabled(False)
        if self.exhibit is None:
            self.caption.setText(waiting)

    def unzoom(self) -> None:
        if self.chart:
            self.chart.set_zoom({})

    def _point_clicked(self, hit: Hit) -> None:
        if self.fresh:
            self.trips_asked.emit(hit.behind, hit.place, ", ".join(hit.lines[:2]))

    def _cell_clicked(self, index: QModelIndex) -> None:
        table, plain_click = self.exhibit, QApplication.keyboardModifiers() == Qt.KeyboardModifier.NoModifier
        if not (self.fresh and plain_click and isinstance(table, TableExhibit) and self.table and self.table.source):
            return
        line, place = int(self.table.source.order[index.row()]), index.column()
        behind: Behind | None = table.behind[place] if place < len(table.behind) else None
        if has_trips(behind, line):
            first = f"{table.columns[0].heading}: {cell_text(table.rows[line][0], table.columns[0])}"
            self.trips_asked.emit(behind, line, f"{first}, {table.columns[place].heading}" if place else first)

    def _with_stamp(self, then: Callable[[str], object]) -> None:
        if self.exportable and self._find_stamp:
            self.jobs.start(EXPORT, self._find_stamp, lambda stamp: then(stamp) if isValid(self) else None)

    def copy(self) -> None:
        if isinstance(chart := self.exhibit, Chart):
            self._with_stamp(partial(_copy_chart, self.jobs, chart))
        elif self.table:
            self.table.copy(whole=True)

    def save(self) -> None:
        if exhibit := self.exhibit:
            self._with_stamp(partial(_save, self.window(), self.jobs, exhibit))


def _copy_chart(jobs: Jobs, chart: Chart, stamp: str) -> None:
    def copied(picture: bytes) -> None:
        QApplication.clipboard().setImage(QImage.fromData(picture))
        jobs.told.emit(News("Copied the figure. It is marked confidential." if stamp else "Copied the figure."))

    jobs.start(EXPORT, lambda _: rendered(chart, "png", stamp), copied)


def _save(parent: QWidget, jobs: Jobs, exhibit: Exhibit, stamp: str) -> None:
    name = f"CONFIDENTIAL {exhibit.title}" if stamp else exhibit.title
    kinds = _PICTURES if isinstance(exhibit, Chart) else _TABLES
    if path := dialogs.ask_save(parent, f"Save “{exhibit.title}”", name, kinds):
        marked = " It is marked confidential: the report has a version that may be shared." if stamp else ""
        news = News(f"Saved {path.name}.{marked}", saved=path)
        jobs.start(EXPORT, lambda _: write(exhibit, path, stamp), lambda _: jobs.told.emit(news))
