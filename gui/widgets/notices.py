"""Problems and warnings, in place, with their remedies as buttons."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QSizePolicy, QWidget

from analysis.basics.wording import counted
from analysis.errors import Notice, Remedy
from gui import dialogs, theme
from gui.news import News
from gui.widgets.basics import Flow, ShrinkingButton, button, clear, column, icon_button, label, row

_MOST_ROWS = 40
_PARTICULARS = re.compile(r"“[^”]*”|\([^)]*\)|\S*[\d_]\S*|\S+\.[A-Za-z]{2,8}\b")  # names, numbers and files


class NoticeRow(QFrame):
    """One notice. In a `narrow` place, or with a `figure`, its buttons go underneath."""

    chosen = Signal(object)  # a Remedy
    dismissed = Signal()

    def __init__(
        self, notice: Notice, level: str, narrow: bool = False, dismissible: bool = False, figure: QWidget | None = None
    ) -> None:
        super().__init__()
        self.setObjectName(level)
        sign, text = QLabel(), label(notice.text)
        theme.set_icon(sign, level)
        sign.setAccessibleName({"failed": "Problem", "attention": "Warning"}.get(level, "Note"))
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons = [ShrinkingButton(remedy.label, partial(self.chosen.emit, remedy)) for remedy in notice.remedies]
        if figure:
            layout = row(column(row(sign, (text, 1)), figure, Flow(*self.buttons), spacing=4), into=self, margin=6)
        elif not self.buttons or (not narrow and sum(len(remedy.label) for remedy in notice.remedies) <= 18):
            layout = row(sign, (text, 1), *self.buttons, into=self, margin=6)
        else:
            layout = row(sign, (column(text, Flow(*self.buttons), spacing=4), 1), into=self, margin=6)
        if dismissible:
            self.dismiss = icon_button("dismiss", "Dismiss", self.dismissed.emit)
            self.dismiss.setAutoRaise(True)
            layout.addWidget(self.dismiss, 0, Qt.AlignmentFlag.AlignTop)


def _gist(text: str) -> str:
    """What is left of a message without its particulars, by which like messages are known."""
    return " ".join(_PARTICULARS.sub("", text.partition(": ")[2] if _names_a_file_first(text) else text).split())


def _names_a_file_first(text: str) -> bool:
    return bool(re.match(r"[^:]{1,120}\.\w{2,8}: ", text))


class Notices(QScrollArea):
    """As tall as its notices, up to a limit. Like warnings fold into one, and any warning can be put away."""

    chosen = Signal(object)

    def __init__(self, most: int = 170) -> None:
        super().__init__(widgetResizable=True)
        self._most = most
        self.shown: Sequence[tuple[Notice, str]] = ()
        self._dismissed: set[str] = set()
        self._unfolded: set[str] = set()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Warnings")
        self.setWidget(QWidget())
        self._rows = column(into=self.widget(), spacing=4)
        self.hide()

    def set_notices(self, notices: Sequence[tuple[Notice, str]]) -> None:
        """Each comes with its level: info, attention or failed."""
        if list(notices) != list(self.shown):
            self.shown = notices
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that a long list can be scrolled, and read aloud
            self.setAccessibleDescription(" ".join(notice.text for notice, _ in notices))
            self._write()

    def forget(self) -> None:
        """What was put away in one analysis is news in another."""
        self._dismissed, self._unfolded = set(), set()
        self._write()

    def _write(self) -> None:
        clear(self._rows)
        alike: dict[str, list[tuple[Notice, str]]] = {}
        for notice, level in self.shown:
            if notice.text not in self._dismissed or level == "failed":
                alike.setdefault(_gist(notice.text), []).append((notice, level))
        for gist, members in list(alike.items())[:_MOST_ROWS]:
            self._add_alike(gist, members)
        if away := len(self.shown) - sum(map(len, alike.values())):
            self._rows.addLayout(row(None, again := button(f"Show {counted(away, 'dismissed warning')}", self.forget)))
            again.setFlat(True)
            again.show()
        self.setVisible(bool(self.shown))
        self.updateGeometry()

    def _add_alike(self, gist: str, members: list[tuple[Notice, str]]) -> None:
        first, level = members[0]
        if len(members) > 2 and gist not in self._unfolded:
            unfold = Remedy(f"Show {len(members) - 1} more like it", "unfold", (gist,))
            self._add(Notice(first.text, (*first.remedies, unfold)), level, [notice.text for notice, _ in members])
            return
        for place, (notice, level) in enumerate(members[:_MOST_ROWS]):
            fold = [Remedy("Fold these", "unfold", (gist,))] if place == 0 and len(members) > 2 else []
            self._add(Notice(notice.text, (*notice.remedies, *fold)), level, [notice.text])

    def _add(self, notice: Notice, level: str, stands_for: list[str]) -> None:
        lasting = level == "failed" or any(remedy.action == "resume" for remedy in notice.remedies)
        made = NoticeRow(notice, level, dismissible=not lasting)
        made.chosen.connect(self._choose)
        made.dismissed.connect(partial(self._dismiss, stands_for))
        self._rows.addWidget(made)
        made.show()

    def _choose(self, remedy: Remedy) -> None:
        if remedy.action == "unfold":
            self._unfolded ^= set(remedy.subject)
            self._write()
        else:
            self.chosen.emit(remedy)

    def _dismiss(self, texts: list[str]) -> None:
        self._dismissed.update(texts)
        self._write()

    def sizeHint(self) -> QSize:
        height = self._rows.totalHeightForWidth(self.width()) if self._rows.hasHeightForWidth() else 0
        return QSize(100, min(height or self._rows.sizeHint().height(), self._most))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()


class Toast(QFrame):
    """News that floats over the foot of the window until it is dismissed, so that no control has to move for it."""

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over, self.news = over, News("")
        self.setObjectName("toast")
        self._holder = column(into=self, margin=1)
        over.installEventFilter(self)
        self.hide()

    def show_news(self, news: News) -> None:
        self.news, remedies = news, list[Remedy]()
        if news.saved and dialogs.is_folder(news.saved):
            remedies = [Remedy("Open the folder", "open", (str(news.saved),))]
        elif news.saved:
            remedies = [
                Remedy("Open it", "open", (str(news.saved),)),
                Remedy("Open its folder", "open", (str(news.saved.parent),)),
            ]
        clear(self._holder)
        made = NoticeRow(Notice(news.text, tuple(remedies)), news.level or "info", dismissible=True)
        made.dismissed.connect(self.hide)
        made.chosen.connect(lambda remedy: self._open(Path(remedy.subject[0])))
        self._holder.addWidget(made)
        made.show()
        self.setAccessibleName(news.text)
        self._place()
        self.show()
        self.raise_()

    def _open(self, path: Path) -> None:
        if dialogs.exists(path) and QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            self.hide()
        else:
            self.show_news(
                News(f"{path} could not be opened. It has moved, or no program is set to open it.", "attention")
            )

    def _place(self) -> None:
        width = min(480, self._over.width() - 24)
        height = min(self._holder.totalHeightForWidth(width), self._over.height() - 24)
        self.setGeometry(self._over.width() - width - 10, self._over.height() - height - 8, width, height)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self.isVisible():
            self._place()
        return False
