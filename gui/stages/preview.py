"""The report on screen, a section at a time: laying out all of it at once would hold up the window."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from analysis.drawing import Chart
from analysis.report.document import Document, Heading
from analysis.report.writers import preview_html
from analysis.system.progress import Monitor
from gui.jobs import Jobs
from gui.widgets.basics import Combo, column, icon_button, label, row

Section = tuple[str, str, dict[str, Chart]]  # title, HTML, and its charts by the name of their pictures


def _sections(document: Document) -> list[Section]:
    charts = {f"figure{place}": block for place, block in enumerate(document.blocks) if isinstance(block, Chart)}
    names = {chart.key: name for name, chart in charts.items()}
    front, first, *rest = [*re.split("(?=<h2>)", preview_html(document, lambda chart: names[chart.key])), ""]
    titles = [block.text for block in document.blocks if isinstance(block, Heading) and block.level == 1]
    parts = zip(titles, [front + first, *rest], strict=False)
    return [
        (title, text, {name: chart for name, chart in charts.items() if f'src="{name}"' in text})
        for title, text in parts
    ]


def _pictures(charts: dict[str, Chart], dpi: int, monitor: Monitor) -> dict[str, QImage]:
    from analysis.drawing.draw import render

    pictures: dict[str, QImage] = {}
    for name, chart in charts.items():
        monitor.report("Drawing the preview", len(pictures) / len(charts))
        pictures[name] = QImage.fromData(render(chart, dpi=dpi))
    return pictures


class Preview(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs = jobs
        self.sections: list[Section] = []
        self.section, self.browser = Combo[str]("Section", lambda _: self._draw(0)), QTextBrowser()
        self.browser.setAccessibleName("Preview of the report")
        self.browser.setOpenLinks(False)
        self.browser.document().setDocumentMargin(20)
        previous, following = (
            icon_button(name, f"{name.capitalize()} section", partial(self.turn, by))
            for name, by in (("previous", -1), ("next", 1))
        )
        column(row(label("Preview"), (self.section, 1), previous, following, spacing=4), (self.browser, 1), into=self)

    def load(self, compose: Callable[[Monitor], Document]) -> None:
        self.outdate()
        self.jobs.start(
            "report", lambda monitor: _sections(compose(monitor)), self._composed, lambda error: self.say(str(error))
        )

    def outdate(self) -> None:
        self.jobs.cancel("report")
        self.setEnabled(False)

    def say(self, text: str) -> None:
        self.outdate()
        self.sections = []
        self.section.offer([], None)
        self.browser.setPlainText(text)

    def turn(self, by: int) -> None:
        if self.sections and self.isEnabled():
            self.section.setCurrentIndex((self.section.currentIndex() + by) % len(self.sections))
            self._draw(0)

    def _composed(self, sections: list[Section]) -> None:
        self.sections, titles = sections, [title for title, _, _ in sections]
        self.section.offer(
            [(title, f"{title}  ({place} of {len(titles)})") for place, title in enumerate(titles, 1)],
            self.section.value if self.section.value in titles else titles[0],
        )
        self.setEnabled(True)
        self._draw(self.browser.verticalScrollBar().value())

    def _draw(self, scroll: int) -> None:
        (_, text, charts), scale = self.sections[self.section.currentIndex()], self.devicePixelRatioF()

        def drawn(pictures: dict[str, QImage]) -> None:
            for name, picture in pictures.items():
                picture.setDevicePixelRatio(scale)
                self.browser.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
            self.browser.setHtml(text)
            self.browser.verticalScrollBar().setValue(scroll)

        self.jobs.start("report", lambda monitor: _pictures(charts, round(92 * scale), monitor), drawn)
