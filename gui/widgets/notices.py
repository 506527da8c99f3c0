"""Problems and warnings, in place, with their remedies as buttons."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QSizePolicy, QWidget

from analysis.errors import Notice, Remedy
from gui import theme
from gui.widgets.basics import button, clear, column, label, row


class NoticeRow(QFrame):
    chosen = Signal(object)  # a Remedy

    def __init__(self, notice: Notice, level: str, narrow: bool = False) -> None:
        super().__init__()
        self.setObjectName(level)
        sign, text = QLabel(), label(notice.text)
        sign.setPixmap(theme.icon(level).pixmap(16, 16))
        sign.setAccessibleName({"failed": "Problem", "attention": "Warning"}.get(level, "Note"))
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons = [
            button(_short(remedy.label), partial(self.chosen.emit, remedy), remedy.label) for remedy in notice.remedies
        ]
        if sum(len(remedy.label) for remedy in notice.remedies) <= (0 if narrow else 34):
            row(sign, (text, 1), *self.buttons, into=self, margin=6)
        else:
            row(sign, (column(text, row(*self.buttons, None), spacing=4), 1), into=self, margin=6)


def _short(text: str) -> str:
    return text if len(text) <= 44 else f"{text[:21]}…{text[-22:]}"


class Notices(QScrollArea):
    """As tall as its notices, up to a limit."""

    chosen = Signal(object)

    def __init__(self, most: int = 140) -> None:
        super().__init__(widgetResizable=True)
        self._most = most
        self.shown: Sequence[tuple[Notice, str]] = ()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Warnings")
        self.setWidget(QWidget())
        self._rows = column(into=self.widget(), spacing=4)
        self.hide()

    def set_notices(self, notices: Sequence[tuple[Notice, str]]) -> None:
        if list(notices) == list(self.shown):
            return
        self.shown = notices
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that a long list can be scrolled, and read aloud
        self.setAccessibleDescription(" ".join(notice.text for notice, _ in notices))
        clear(self._rows)
        for notice, level in notices[:40]:
            made = NoticeRow(notice, level)
            made.chosen.connect(self.chosen)
            self._rows.addWidget(made)
            made.show()
        self.setVisible(bool(notices))
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(100, min(self._rows.totalHeightForWidth(self.width()), self._most))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()


class Banner(Notices):
    """One notice across the top of the window, until it is dismissed."""

    def __init__(self) -> None:
        super().__init__()
        self._rows.setContentsMargins(8, 6, 8, 0)
        self.chosen.connect(lambda _: self.set_notices(()))

    def show_notice(self, notice: Notice | None, level: str) -> None:
        self.set_notices([(Notice(notice.text, (Remedy("Dismiss", "dismiss"),)), level)] if notice else ())
