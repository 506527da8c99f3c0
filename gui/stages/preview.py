"""The whole report on one scrolling page. Its pieces are laid out as they come into view, so that none stalls."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import unescape

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QResizeEvent, QTextDocument
from PySide6.QtWidgets import QFrame, QStackedWidget, QTextBrowser, QWidget

from analysis.drawing import Chart
from analysis.report.document import Document
from analysis.report.writers import preview_html
from analysis.system.progress import Monitor
from gui.jobs import Jobs
from gui.widgets.basics import column, label
from gui.widgets.scroller import Outline, Scroller

_MARGIN = 14
_BREAKS = re.compile(r'(?=<h[23]>)|(?=<p[^>]*><a name="[^"]*"></a>)')  # before each heading, table and figure


@dataclass(frozen=True, eq=False)
class Piece:
    """A stretch of the report: some text, a table or a figure."""

    html: str
    section: str  # the title of the one that it is in
    charts: dict[str, Chart]  # by the name of their pictures


def _pieces(document: Document) -> dict[str, Piece]:
    """By keys that stay the same when another section changes."""
    charts = {f"figure{place}": block for place, block in enumerate(document.blocks) if isinstance(block, Chart)}
    names = {chart.key: name for name, chart in charts.items()}
    pieces: dict[str, Piece] = {}
    section, number = "Title page", 0
    for html in _BREAKS.split(preview_html(document, lambda chart: names[chart.key])):
        if heading := re.match("<h2>(.*?)</h2>", html):
            section, number = unescape(heading[1]), 0
        own = {name: chart for name, chart in charts.items() if f'src="{name}"' in html}
        pieces[f"{section}/{number}"] = Piece(html, section, own)
        number += 1
    return pieces


def _pictures(charts: dict[str, Chart], dpi: int, monitor: Monitor) -> dict[str, QImage]:
    from analysis.drawing.draw import render

    return {name: QImage.fromData(render(chart, dpi=dpi, monitor=monitor)) for name, chart in charts.items()}


class _Sheet(QWidget):
    """Holds a piece's place until it is first seen."""

    def __init__(self, height: int) -> None:
        super().__init__()
        self.piece: Piece | None = None
        self.browser: QTextBrowser | None = None
        self.setFixedHeight(height)

    def fill(self, piece: Piece, pictures: dict[str, QImage]) -> None:
        if self.browser is None:
            self.browser = QTextBrowser(openLinks=False)
            self.browser.setFrameShape(QFrame.Shape.NoFrame)
            self.browser.setObjectName("sheet")
            self.browser.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
            self.browser.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            self.browser.resize(self.size())
            column(self.browser, into=self)
        self.piece = piece
        for name, picture in pictures.items():
            picture.setDevicePixelRatio(self.devicePixelRatioF())
            self.browser.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
        self.browser.setHtml(piece.html)
        frame = self.browser.document().rootFrame()
        margins = frame.frameFormat()
        margins.setLeftMargin(_MARGIN)
        margins.setRightMargin(_MARGIN)
        margins.setTopMargin(8)
        frame.setFrameFormat(margins)
        self._fit()

    def _fit(self) -> None:
        if self.browser:
            self.browser.document().setTextWidth(self.width())
            size = self.browser.document().size()
            bar = self.browser.horizontalScrollBar().sizeHint().height() if size.width() > self.width() else 0
            self.setFixedHeight(round(size.height()) + bar + 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit()


class Preview(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs = jobs
        self.pieces: dict[str, Piece] = {}
        self._sheets: dict[str, _Sheet] = {}
        self._drawing = ""
        self.scroller, self.outline, self._message = (
            Scroller("Preview of the report", 0),
            Outline(),
            label(tone="muted"),
        )
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._message)
        self._stack.addWidget(self.scroller)
        column(self._stack, into=self)
        self.outline.chosen.connect(lambda section: self.scroller.go_to(f"{section}/0"))
        self.scroller.moved.connect(self._fill_what_is_in_view)

    @property
    def sections(self) -> list[str]:
        return list(dict.fromkeys(piece.section for piece in self.pieces.values()))

    def load(self, compose: Callable[[Monitor], Document]) -> None:
        self.outdate()
        self._message.setText("Writing the report…")
        self.jobs.start(
            "report", lambda monitor: _pieces(compose(monitor)), self._composed, lambda error: self.say(str(error))
        )

    def outdate(self) -> None:
        self.jobs.cancel("report")
        self.scroller.setEnabled(False)

    def say(self, text: str) -> None:
        """In place of the report."""
        self.outdate()
        self._show({})
        self._message.setText(text)

    def _composed(self, pieces: dict[str, Piece]) -> None:
        self.scroller.setEnabled(True)
        self._show(pieces)
        self.scroller.settle()

    def _show(self, pieces: dict[str, Piece]) -> None:
        self.pieces, self._drawing = pieces, ""
        self._sheets = {key: self._sheets.get(key) or _Sheet(_likely_height(piece)) for key, piece in pieces.items()}
        self._stack.setCurrentWidget(self.scroller if pieces else self._message)
        self.scroller.set_parts(list(pieces), self._sheets.__getitem__)
        self.outline.show_titles({section: section for section in self.sections}, "")

    def _fill_what_is_in_view(self) -> None:
        if self.scroller.anchor in self.pieces:
            self.outline.show_titles(self.outline.titles, self.pieces[self.scroller.anchor].section)
        wanted = [key for key in self.scroller.in_view() if self._sheets[key].piece is not self.pieces[key]]
        if wanted and self.scroller.isEnabled() and not (self._drawing == wanted[0] and self.jobs.running("report")):
            self._drawing = key = wanted[0]
            dpi = round(
                min((self.scroller.viewport().width() - 2 * _MARGIN - 10) / 6.5, 110) * self.devicePixelRatioF()
            )
            self.jobs.start(
                "report", partial(_pictures, self.pieces[key].charts, dpi), partial(self._fill, key), silent=True
            )

    def _fill(self, key: str, pictures: dict[str, QImage]) -> None:
        self._drawing = ""
        self._sheets[key].fill(self.pieces[key], pictures)
        self.scroller.settle()


def _likely_height(piece: Piece) -> int:
    """In pixels, so that the scroll bar is about right from the start."""
    return 60 + 340 * len(piece.charts) + 22 * piece.html.count("<tr>") + len(re.sub("<[^>]*>", "", piece.html)) // 8
