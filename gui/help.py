"""The manual, from the same Markdown as docs/."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextTable, QTextTableFormat
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

import resources
from gui import theme
from gui.widgets.basics import column, row

# Any other page follows these.
FIRST = (
    "tutorial",
    "window",
    "build-my-index",
    "preparing",
    "choosing-a-model",
    "methods",
    "maps",
    "discards-and-landings",
    "formats",
    "recipe",
    "reports",
    "assessment-inputs",
    "paper-conventions",
    "validation",
    "performance",
    "it-staff",
    "architecture",
)


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> QImage | None:
        image = QImage(str(resources.help_folder() / QUrl(name).path()))
        if image.isNull():
            return None
        scale = self.devicePixelRatioF()
        image = image.scaledToWidth(
            min(image.width(), round((self.width() - 70) * scale)), Qt.TransformationMode.SmoothTransformation
        )
        image.setDevicePixelRatio(scale)
        return image


class Help(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("CPUE Workbench help")
        self.resize(parent.size() * 0.85)
        found = {path.stem: path for path in sorted(resources.help_folder().glob("*.md"))}
        order = [name for name in dict.fromkeys((*FIRST, *found)) if name in found]
        self._texts = {found[name].name: found[name].read_text(encoding="utf-8") for name in order}
        self.pages, self.browser, self.search = (
            QListWidget(),
            _Browser(),
            QLineEdit(placeholderText="Find on this page"),
        )
        self.pages.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.pages.setFixedWidth(220)
        self.pages.setWordWrap(True)
        self.pages.setSpacing(2)
        self.pages.currentRowChanged.connect(self._load)
        self.browser.setOpenLinks(False)  # nothing is fetched, and no other program is started
        self.browser.anchorClicked.connect(lambda url: self.show_page(url.fileName() or self.page, url.fragment()))
        self.search.returnPressed.connect(self._find)
        for widget, name in ((self.pages, "Pages"), (self.browser, "Help text"), (self.search, "Find on this page")):
            widget.setAccessibleName(name)
        row(column(self.pages, self.search), (self.browser, 1), into=self, margin=10)
        self.search.setFixedWidth(220)

    @property
    def page(self) -> str:
        return list(self._texts)[self.pages.currentRow()]

    def _load(self) -> None:
        self.browser.setMarkdown(self._texts[self.page])
        document: QTextDocument = self.browser.document()
        document.setDocumentMargin(16)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look: QTextTableFormat = frame.format()
                look.setCellPadding(4)
                look.setBorderCollapse(True)
                look.setBorder(0)
                look.setTopMargin(6)
                look.setBottomMargin(10)
                frame.setFormat(look)
                for cell in (
                    frame.cellAt(line, place) for line in range(frame.rows()) for place in range(frame.columns())
                ):
                    rule = cell.format().toTableCellFormat()
                    rule.setBottomBorder(1)
                    rule.setBottomBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
                    rule.setBottomBorderBrush(theme.colour("line"))
                    cell.setFormat(rule)

    def _find(self) -> None:
        if not self.browser.find(self.search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())

    def show_page(self, name: str, topic: str = "") -> None:
        self.show()
        self.raise_()
        self.activateWindow()
        if name not in self._texts:
            return
        self.pages.setCurrentRow(list(self._texts).index(name))
        self.browser.setFocus()
        block, wanted = self.browser.document().begin(), topic.lower().replace("-", " ")
        while block.isValid() and not (
            block.blockFormat().headingLevel() and block.text().lower().replace("-", " ") == wanted
        ):
            block = block.next()
        self.browser.setTextCursor(QTextCursor(block if block.isValid() else self.browser.document().begin()))
        top = self.browser.document().documentLayout().blockBoundingRect(block).top() if block.isValid() else 0
        self.browser.verticalScrollBar().setValue(round(top))
