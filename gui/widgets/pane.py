"""The right-hand side of a stage: one of its tables or figures, to look at, copy or save."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from analysis.drawing import Chart, Exhibit, TableExhibit
from analysis.errors import InputError
from analysis.exhibits.entry import Entry
from analysis.exhibits.privacy import OPEN
from analysis.exhibits.withholding import privacy_of
from analysis.pipeline import Run
from analysis.report.exports import stamp_for
from analysis.report.writers import table_csv, write_workbook
from analysis.system.progress import Monitor
from analysis.system.saving import save_bytes
from gui import dialogs
from gui.jobs import EXPORT, Jobs
from gui.news import News
from gui.widgets.basics import Combo, button, column, icon_button, label, row
from gui.widgets.chart_view import ChartView
from gui.widgets.table_view import TableView

Source = Callable[..., list[Entry]]  # given the run, in a worker
_PICTURES = {"PNG picture": ("png",), "SVG drawing": ("svg",), "PDF drawing": ("pdf",)}
_TABLES = {"CSV table": ("csv",), "Excel workbook": ("xlsx",)}


@dataclass(frozen=True, eq=False)
class _Shown:
    titles: list[tuple[str, str]]
    key: str
    exhibit: Exhibit | None
    stamp: str = ""
    problem: str = ""


def _make(run: Run, source: Source, wanted: str, place: int) -> _Shown:
    entries = source(run)
    titles = [(entry.key, entry.title) for entry in entries]
    if not entries:
        return _Shown(titles, "", None)
    entry = next((entry for entry in entries if entry.key == wanted), entries[min(place, len(entries) - 1)])
    try:
        exhibit = entry.make(OPEN)
        return _Shown(
            titles,
            entry.key,
            exhibit,
            stamp_for(entry, exhibit, privacy_of(run)) if exhibit else "",
            "There is nothing to show here.",
        )
    except InputError as error:
        return _Shown(titles, entry.key, None, problem=str(error))


class ExhibitPane(QWidget):
    told = Signal(object)
    listed = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs, self.empty_text = jobs, ""
        self.shown = _Shown([], "", None)
        self._wanted, self._provisional = "", False
        self._request: tuple[Callable[[Monitor], Run], Source] | None = None
        self.picker = Combo[str]("Table or figure", self.choose)
        self.previous = icon_button("previous", "Previous table or figure (Ctrl+[)", lambda: self.turn(-1))
        self.next = icon_button("next", "Next table or figure (Ctrl+])", lambda: self.turn(1))
        self.chart, self.table, self.message, self.caption = (
            ChartView(jobs),
            TableView("Table"),
            label(tone="muted"),
            label(tone="muted"),
        )
        self.unzoom = button("Zoom out", lambda: self.chart.set_zoom({}))
        self.copy = button("Copy", self._copy, "To paste into Word or Excel")
        self.save = button("Save…", self._save, "A figure as PNG, SVG or PDF; a table as CSV or Excel")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(40)
        self._stack = QStackedWidget()
        for view in (self.message, self.chart, self.table):
            self._stack.addWidget(view)
        column(
            row((self.picker, 1), self.previous, self.next, 8, self.unzoom, self.copy, self.save, spacing=4),
            (self._stack, 1),
            self.caption,
            into=self,
        )
        self.unzoom.hide()
        self.chart.zoomed.connect(self.unzoom.setVisible)
        self.chart.copy_asked.connect(self._copy)
        self.table.copied.connect(lambda text: self.told.emit(News(text)))
        self._grey = QTimer(self, singleShot=True, interval=200)  # a quick answer should not flicker
        self._grey.timeout.connect(self._grey_out)
        self._waiting = ""
        self._allow_export(False)

    @property
    def current(self) -> bool:
        """Whether what is shown follows from the recipe as it stands, and so may leave the program."""
        return self.save.isEnabled()

    def load(self, start_run: Callable[[Monitor], Run], source: Source, provisional: bool = False) -> None:
        self._request, self._provisional = (start_run, source), provisional
        wanted, place = self._wanted, max(self.picker.currentIndex(), 0) if self._wanted else 0
        self.outdate()
        self.jobs.start(
            "exhibit",
            lambda monitor: _make(start_run(monitor), source, wanted, place),
            self._show,
            lambda e: self.say(str(e)),
        )

    def prefer(self, key: str) -> None:
        """For the next load. An empty key means the first."""
        self._wanted = key

    def choose(self, key: str) -> None:
        self._wanted = key
        if self._request:
            self.load(*self._request, self._provisional)

    def turn(self, by: int) -> None:
        if self.picker.isEnabled() and self.shown.titles:
            self.picker.setCurrentIndex((self.picker.currentIndex() + by) % len(self.shown.titles))
            self.choose(self.picker.value)

    def outdate(self, text: str = "Working…") -> None:
        self._waiting = text
        self.jobs.cancel("exhibit")
        self._allow_export(False)
        if not self._grey.isActive():
            self._grey.start()

    def wait(self, text: str) -> None:
        """Until its stage has been worked out again."""
        self._request = None
        self.outdate(text)

    def release(self) -> None:
        self.jobs.cancel("exhibit")
        self._grey.stop()
        self.chart.release()

    def say(self, text: str) -> None:
        self._request = None
        self._show(_Shown([], "", None, problem=text))

    def show_unfinished(self, table: TableExhibit) -> None:
        self._provisional = True
        self._show(_Shown([("", "Selection, so far")], "", table))

    def _grey_out(self) -> None:
        self._stack.setEnabled(False)
        self.message.setText(self._waiting)
        self.caption.setText("Out of date." * (self.shown.exhibit is not None))

    def _allow_export(self, allowed: bool) -> None:
        self.table.may_copy = allowed
        for export in (self.copy, self.save):
            export.setEnabled(allowed)

    def _show(self, shown: _Shown) -> None:
        self._grey.stop()
        self.shown, exhibit, count = shown, shown.exhibit, len(shown.titles)
        self.picker.offer(
            [
                (key, title + f"  ({place} of {count})" * (count > 1))
                for place, (key, title) in enumerate(shown.titles, 1)
            ],
            shown.key,
        )
        for control in (self.picker, self.previous, self.next):
            control.setEnabled(count > 1)
        self._stack.setEnabled(True)
        self._allow_export(exhibit is not None and not self._provisional)
        self.message.setText(shown.problem or self.empty_text)
        self.caption.setText(f"{exhibit.caption} {getattr(exhibit, 'note', '')}".strip() if exhibit else "")
        self._stack.setCurrentWidget(
            self.message if exhibit is None else self.chart if isinstance(exhibit, Chart) else self.table
        )
        self.unzoom.hide()
        if layout := self.layout():
            layout.activate()  # so that the figure is drawn once, at its final size
        if isinstance(exhibit, Chart):
            self.chart.show_chart(exhibit)
        elif exhibit:
            self.table.stamp = shown.stamp
            self.table.show_table(exhibit)
            if self._provisional:
                self.table.scrollToBottom()
        self.listed.emit()

    def _copy(self) -> None:
        chart, stamp = self.shown.exhibit, self.shown.stamp
        if not self.current:
            return
        if not isinstance(chart, Chart):
            self.table.copy(whole=True)
            return

        def copied(picture: bytes) -> None:
            QApplication.clipboard().setImage(QImage.fromData(picture))
            self.told.emit(News("Copied the figure."))

        self.jobs.start(EXPORT, lambda _: _rendered(chart, "png", stamp), copied)

    def _save(self) -> None:
        exhibit, stamp = self.shown.exhibit, self.shown.stamp
        if exhibit is None or not self.current:
            return
        name = "CONFIDENTIAL " * bool(stamp) + exhibit.title
        if path := dialogs.ask_save(
            self, f"Save “{exhibit.title}”", name, _PICTURES if isinstance(exhibit, Chart) else _TABLES
        ):
            news = (
                f"Saved {path.name}."
                + " It is marked confidential: the report has a version that may be shared." * bool(stamp)
            )
            self.jobs.start(
                EXPORT, lambda _: _write(exhibit, path, stamp), lambda _: self.told.emit(News(news, saved=path))
            )


def _rendered(chart: Chart, format: str, stamp: str) -> bytes:
    from analysis.drawing.draw import render

    return render(chart, "svg" if format == "svg" else "pdf" if format == "pdf" else "png", 300, stamp)


def _write(exhibit: Exhibit, path: Path, stamp: str) -> None:
    format = path.suffix[1:].lower()
    if isinstance(exhibit, Chart):
        save_bytes(path, _rendered(exhibit, format, stamp))
    elif format == "xlsx":
        write_workbook([exhibit], path, stamp)
    else:
        save_bytes(path, table_csv(exhibit, stamp))
