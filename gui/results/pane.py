"""All of a stage's tables and figures on one scrolling page. Each is made when it comes into view."""

from functools import partial
from typing import cast

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QMenu, QStackedWidget

from analysis.basics.wording import counted
from analysis.drawing import Behind, Chart, Exhibit, TableExhibit
from analysis.errors import InputError
from analysis.exhibits.catalog.everything import can_be_reported
from analysis.pipeline import Run
from analysis.recipe import Recipe
from analysis.recipe.common import FigureOptions
from gui.boxes.box import Box
from gui.results.card import Card
from gui.results.making import Made, RunKind, Source, make, records_behind, stamp_of, stamp_of_rows
from gui.results.popups import FigureDialog, TripsDialog
from gui.widgets.basics import column, label
from gui.widgets.scroller import Outline, Scroller
from gui.widgets.table_view import Records

LANE = "exhibit"  # of the one page that is in view


class ResultsPane(Box[Recipe]):
    def build(self) -> None:
        self.empty_text = ""
        self.in_the_report = True  # whether what it shows belongs to this analysis's report
        self.cards: dict[str, Card] = {}
        self.trips: TripsDialog | None = None
        self.figure: FigureDialog | None = None
        self._source: Source[Run] | None = None  # None while there is nothing that can be made
        self._provisional, self._listed = False, False
        self._making, self._waiting = "", ""
        self.scroller, self.outline, self.message = Scroller("Results", 16), Outline(), label(tone="muted")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(40)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)
        self._stack.addWidget(self.scroller)
        column(self._stack, into=self)
        self.outline.chosen.connect(self.start_at)
        self.scroller.moved.connect(self._fill_what_is_in_view)
        self._grey = QTimer(self, singleShot=True, interval=200)  # a quick answer should not flicker
        self._grey.timeout.connect(self._grey_out)

    @property
    def card(self) -> Card | None:
        """The one being read."""
        return self.cards.get(self.scroller.anchor)

    @property
    def exhibit(self) -> Exhibit | None:
        return self.card.exhibit if self.card else None

    def load(self, source: Source[RunKind], provisional: bool = False) -> None:
        """What is provisional can be seen, but cannot leave the program."""
        self.wait("Working…")
        self._source, self._provisional = cast(Source[Run], source), provisional
        self._make(self.scroller.anchor)

    def relist(self, source: Source[RunKind]) -> None:
        """There is more to list, and what has been made still holds."""
        if self._source:
            self._source = cast(Source[Run], source)
            self._make(self._making or self.scroller.anchor)

    def start_at(self, key: str) -> None:
        """Go to a table or figure, now or once it is listed. An empty key means the first of the next load."""
        self.scroller.go_to(key)

    def wait(self, text: str) -> None:
        """Everything is out of date until the next load."""
        self._source, self._listed, self._waiting = None, False, text
        self.jobs.cancel(LANE)
        for card in self.cards.values():
            card.outdate()
        if not self._grey.isActive():
            self._grey.start()

    def say(self, text: str) -> None:
        """In place of any results."""
        self.wait("")
        self._grey.stop()
        self._list({})
        self.message.setText(text or self.empty_text)

    def show_unfinished(self, table: TableExhibit) -> None:
        """The selection so far, in the place that it will have."""
        titles = {"selection": "Selection, step by step", **self.outline.titles}
        self._list(titles)
        self.cards["selection"].fill(Made(titles, "selection", table), None)
        self.cards["selection"].fresh = False

    def _make(self, key: str) -> None:
        start_run, source, self._making = self.start_run(), self._source, key
        if source is not None:
            self.jobs.start(
                LANE, lambda monitor: make(start_run(monitor), source, key), self._show, self._fail, patient=True
            )

    def _fail(self, error: InputError) -> None:
        self.say(str(error))

    def _show(self, made: Made) -> None:
        self._listed, self._making = True, ""
        self._list(made.titles)
        self.message.setText(self.empty_text)
        if (card := self.cards.get(made.key)) and not card.fresh:
            self.scroller.blockSignals(True)
            self.scroller.settle()  # a new card must know its width
            self.scroller.blockSignals(False)
            card.fill(
                made,
                partial(stamp_of, self.start_run(), self._source, made)
                if self._source and not self._provisional
                else None,
            )
        self.scroller.settle()

    def _list(self, titles: dict[str, str]) -> None:
        for key, card in self.cards.items():
            if key not in titles and card.chart:
                card.chart.release()
        self.cards = {key: self.cards.get(key) or self._new_card(key) for key in titles}
        for key, card in self.cards.items():
            card.title.setText(titles[key])
        self._stack.setCurrentWidget(self.scroller if titles else self.message)
        self.scroller.set_parts(list(titles), self.cards.__getitem__)
        self.outline.show_titles(titles, self.scroller.anchor)

    def _new_card(self, key: str) -> Card:
        card = Card(self.jobs)
        card.menu_asked.connect(partial(self._show_menu, key))
        card.trips_asked.connect(self._list_trips)
        return card

    def _fill_what_is_in_view(self) -> None:
        if self.scroller.anchor in self.cards:
            self.outline.show_titles(self.outline.titles, self.scroller.anchor)
        if not (self._listed and self._source and self.isVisible()):
            return
        in_view = [self.cards[key] for key in self.scroller.in_view()]
        for card in in_view:
            if card.fresh and card.chart:
                card.chart.redraw()  # in case the colours have changed
        wanted = [key for key in self.scroller.in_view() if not self.cards[key].fresh]
        if wanted and not (self._making == wanted[0] and self.jobs.running(LANE)):
            self._make(wanted[0])

    def _grey_out(self) -> None:
        self.message.setText(self.empty_text if self._listed else self._waiting)
        for card in self.cards.values():
            if not card.fresh:
                card.grey_out(self._waiting)

    def restyle(self) -> None:
        """The colours have changed."""
        self.scroller.settle()

    def forget(self) -> None:
        self.say("")
        self.start_at("")
        self._close_popups()

    def release(self) -> None:
        super().release()
        self.wait("")
        self._grey.stop()
        self._close_popups()
        for card in self.cards.values():
            if card.chart:
                card.chart.release()

    def _close_popups(self) -> None:
        for popup in (self.trips, self.figure):
            if popup:
                popup.close()
        self.figure = None

    def _show_menu(self, key: str, where: QPoint) -> None:
        if key not in self.cards:  # it went between the click and now
            return
        card, menu = self.cards[key], QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy", card.copy)
        menu.addAction("Save…", card.save)
        if isinstance(chart := card.exhibit, Chart):
            menu.addAction("Title, axis labels and limits…", partial(self._edit_figure, chart))
            if card.chart and card.chart.zoom:
                menu.addAction("Zoom out", card.unzoom)
        menu.addSeparator()
        report = self.recipe.report
        for text, wanted, already in (
            ("Put in the report", True, report.include),
            ("Leave out of the report", False, report.exclude),
        ):
            action = menu.addAction(text, partial(self._set_in_report, key, wanted))
            action.setCheckable(True)
            action.setChecked(key in already)
            action.setVisible(self.in_the_report and can_be_reported(key))
        for action in menu.actions():
            action.setEnabled(card.exportable)
        menu.popup(where)

    def _set_in_report(self, key: str, wanted: bool) -> None:
        title = self.outline.titles.get(key, key)
        words = f"Put “{title}” in the report" if wanted else f"Leave “{title}” out of the report"
        self.document.edit(words, report=self.recipe.report.with_exhibit(key, wanted))

    def _edit_figure(self, chart: Chart) -> None:
        self._close_popups()
        self.figure = FigureDialog(self, chart, self.recipe.report.figures.get(chart.key, FigureOptions()))
        self.figure.changed.connect(partial(self._set_figure, chart))
        self.figure.finished.connect(self._figure_closed)
        self.figure.show()

    def _figure_closed(self) -> None:
        self.figure = None

    def _set_figure(self, chart: Chart, options: FigureOptions) -> None:
        figures = {**self.recipe.report.figures, chart.key: options}
        report = self.recipe.report.changed(
            figures={key: each for key, each in figures.items() if each != FigureOptions()}
        )
        self.document.edit(f"Change the figure “{chart.title}”", report=report)

    def _list_trips(self, behind: Behind, place: int, what: str) -> None:
        def show(records: Records) -> None:
            names = self.recipe.names
            self.trips = self.trips or TripsDialog(self, self.jobs)
            stamp = stamp_of_rows(self.document.analysis.run())
            self.trips.show_records(
                f"{counted(len(records.frame), names.record, names.records)}. {what}", records, stamp
            )

        self.work(partial(records_behind, behind, place), show)
