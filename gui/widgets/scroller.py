"""A long page of parts that are filled in as they come into view, and the outline that goes with it."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QListWidgetItem, QScrollArea, QWidget

from gui.widgets.basics import WrappingList, column, tip

_KEY = Qt.ItemDataRole.UserRole


class Scroller(QScrollArea):
    """Parts change their height as they are filled. What the user is reading stays where it is all the while."""

    moved = Signal()  # other parts may have come into view

    def __init__(self, name: str, spacing: int) -> None:
        super().__init__(widgetResizable=True)
        self.parts: dict[str, QWidget] = {}
        self.anchor, self._offset = "", 0  # the part being read, and how far down it the top of the view lies
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or its coming would redraw everything
        self._body = QWidget()
        self._column = column(None, into=self._body, spacing=spacing)
        self._column.setContentsMargins(0, 0, 6, 0)
        self.setWidget(self._body)
        self.verticalScrollBar().setSingleStep(30)
        self.verticalScrollBar().actionTriggered.connect(self._scrolled)
        self._body.installEventFilter(self)
        self._later = QTimer(self, singleShot=True, interval=0)
        self._later.timeout.connect(self.settle)

    def set_parts(self, keys: Sequence[str], make: Callable[[str], QWidget]) -> None:
        """Parts that are there already are kept as they are."""
        if list(keys) != list(self.parts):
            old, self.parts = self.parts, {key: self.parts.get(key) or make(key) for key in keys}
            for key, part in old.items():
                self._column.removeWidget(part)
                if key not in self.parts:
                    part.hide()
                    part.deleteLater()
            self._column.setEnabled(False)  # or all would be laid out again as each is shown
            for place, part in enumerate(self.parts.values()):
                self._column.insertWidget(place, part)
                part.show()
            self._column.setEnabled(True)
        if self.parts and self.anchor not in self.parts:
            self.go_to(next(iter(self.parts)))

    def go_to(self, key: str) -> None:
        """The part need not be there yet."""
        self.anchor, self._offset = key, 0
        self._later.start()

    def in_view(self) -> list[str]:
        """The parts on screen or about to be, from the top; but the one being read comes first."""
        top = self.verticalScrollBar().value()
        bottom = top + self.viewport().height() + 60
        seen = [key for key, part in self.parts.items() if part.geometry().bottom() >= top and part.y() <= bottom]
        return list(dict.fromkeys([self.anchor, *seen])) if self.anchor in self.parts else seen

    def settle(self) -> None:
        """Lay the parts out now, and keep the one being read in its place."""
        self._later.stop()
        width = self.viewport().width()
        wanted = (
            self._column.totalHeightForWidth(width)
            if self._column.hasHeightForWidth()
            else self._column.sizeHint().height()
        )
        self._body.resize(width, max(wanted, self.viewport().height()))
        self._column.activate()
        if self.anchor in self.parts:
            self.verticalScrollBar().setValue(self.parts[self.anchor].y() + self._offset)
        self.moved.emit()

    def _scrolled(self) -> None:
        top = self.verticalScrollBar().sliderPosition()
        for key, part in self.parts.items():
            if part.geometry().bottom() > top + min(80, part.height() // 2):
                self.anchor, self._offset = key, top - part.y()
                break
        self._later.start()

    def focusNextPrevChild(self, forward: bool) -> bool:
        before, moved = self.verticalScrollBar().value(), super().focusNextPrevChild(forward)
        if self.verticalScrollBar().value() != before:
            self._scrolled()
        return moved

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest, QEvent.Type.Show) and hasattr(
            self, "_later"
        ):
            self._later.start()
        return super().eventFilter(watched, event)


class Outline(WrappingList):
    """The titles on a long page. A click goes to one, and the one being read is marked."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__("Outline of the results")
        self.titles: dict[str, str] = {}
        self.setObjectName("outline")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.currentItemChanged.connect(self._choose)
        self.itemClicked.connect(self._choose)

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item is not None:
            self.chosen.emit(item.data(_KEY))

    def show_titles(self, titles: Mapping[str, str], current: str) -> None:
        self.blockSignals(True)
        if list(titles.items()) != list(self.titles.items()):
            self.titles = dict(titles)
            self.clear()
            for key, title in titles.items():
                item = QListWidgetItem(title, self)
                item.setData(_KEY, key)
                item.setToolTip(tip(title))
            self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if titles else Qt.FocusPolicy.NoFocus)
        self.setCurrentRow(list(titles).index(current) if current in titles else -1)
        self.blockSignals(False)

    def turn(self, by: int) -> None:
        if self.count():
            self.setCurrentRow((self.currentRow() + by) % self.count())
