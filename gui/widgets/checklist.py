"""Lists to tick: columns, species and levels."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QListWidget, QListWidgetItem, QWidget

from analysis.basics.choices import Level
from analysis.basics.wording import listed
from analysis.trips.profile import Profile
from analysis.trips.variable import label_of, level_key
from gui.widgets.basics import Disclosure, button, column, group, label, row
from gui.widgets.editors import Columns, Editor, Shown, profile_of

_NAME = Qt.ItemDataRole.UserRole
_LONG = 10


class _List(QListWidget):
    """A click anywhere on a row ticks it."""

    toggled = Signal(object)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The row is found before Qt scrolls a half-hidden one into view."""
        item = self.itemAt(event.position().toPoint())
        self.setAutoScroll(False)
        super().mousePressEvent(event)
        self.setAutoScroll(True)
        if event.button() == Qt.MouseButton.LeftButton and item:
            self.toggled.emit(item)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self.toggled.emit(self.currentItem())
        else:
            super().keyPressEvent(event)


class Checklist(QWidget):
    """A list of names to tick, with a search box if it is long."""

    edited = Signal(object)  # the names that are ticked, in the list's order

    def __init__(self, name: str = "", lines: int = 7, bulk: bool = True) -> None:
        super().__init__()
        self._lines, self._bulk = lines, bulk
        self._texts: dict[str, str] = {}
        self.list, self.search = _List(), QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.list.setAccessibleName(name)
        self.list.setUniformItemSizes(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.toggled.connect(lambda item: self._tick([item], item.checkState() != Qt.CheckState.Checked))
        self.search.setAccessibleName(f"Search {name}")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(lambda: self._tick(self._visible()[:1], True))
        self.all = button("All", lambda: self._tick(self._visible(), True), "Tick everything that the search shows")
        self.none = button(
            "None", lambda: self._tick(self._visible(), False), "Untick everything that the search shows"
        )
        for small in (self.all, self.none):
            small.setFixedWidth(self.fontMetrics().horizontalAdvance("None") + 22)
        column(row((self.search, 100), None, self.all, self.none, spacing=4), self.list, into=self, spacing=3)
        self.setFocusProxy(self.list)

    def _items(self) -> list[QListWidgetItem]:
        return [self.list.item(place) for place in range(self.list.count())]

    def _visible(self) -> list[QListWidgetItem]:
        return [item for item in self._items() if not item.isHidden()]

    def _filter(self) -> None:
        for item in self._items():
            item.setHidden(self.search.text().casefold() not in item.data(_NAME).casefold())

    def _tick(self, items: Iterable[QListWidgetItem], ticked: bool) -> None:
        for item in items:
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.edited.emit(self.ticked())

    def ticked(self) -> list[str]:
        return [item.data(_NAME) for item in self._items() if item.checkState() == Qt.CheckState.Checked]

    def set_ticks(self, names: Iterable[str]) -> None:
        wanted = set(names)
        for item in self._items():
            item.setCheckState(Qt.CheckState.Checked if item.data(_NAME) in wanted else Qt.CheckState.Unchecked)

    def offer(self, texts: Mapping[str, str], ticked: Iterable[str]) -> None:
        """`texts` has what to show for each name."""
        ticked, fresh = set(ticked), list(texts) != list(self._texts)
        if fresh:
            self.list.clear()
            for name in texts:
                item = QListWidgetItem(self.list)
                item.setData(_NAME, name)
                item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
            self.search.setVisible(len(texts) > _LONG)
            self.search.clear()
            for small in (self.all, self.none):
                small.setVisible(self._bulk and len(texts) > 5)
        if fresh or texts != self._texts:  # new counts alone must not move the list under the pointer
            self._texts = dict(texts)
            for item, text in zip(self._items(), texts.values(), strict=True):
                item.setText(text)
        self.set_ticks(ticked)
        if fresh:
            self.list.setFixedHeight(max(self.list.sizeHintForRow(0), 18) * min(max(len(texts), 1), self._lines) + 6)
            if first := next((item for item in self._items() if item.data(_NAME) in ticked), None):
                self.list.scrollToItem(first, QListWidget.ScrollHint.PositionAtCenter)


class Ticks(Editor[Shown]):
    """A list that is seldom needed stays folded, behind a line that says what is ticked."""

    wide = True

    def __init__(self, title: str, folded: bool, lines: int = 7, bulk: bool = True) -> None:
        super().__init__()
        self.title, self.checklist, self.note = title, Checklist(title, lines, bulk), label(tone="muted")
        self.checklist.edited.connect(self._emit)
        body = group(self.checklist, self.note)
        self.folder = Disclosure(title, body) if folded else None
        self.hold(self.folder or body)
        self.control = self.checklist.list
        self.setFocusProxy(self.folder.toggle if self.folder else self.control)

    def _emit(self, names: list[str]) -> None:
        self.edited.emit(names)

    def offer(self, texts: Mapping[str, str], ticked: Sequence[str], note: str = "") -> None:
        self.checklist.offer(texts, ticked)
        self.note.setText(
            note or (f"Ticked: {listed(ticked, 4)}" if ticked and len(texts) > 7 and not self.folder else "")
        )
        self.note.setVisible(bool(self.note.text()))
        if self.folder:
            named = listed(ticked) or "none"
            self.folder.set_title(f"{self.title}: {named if len(named) < 26 else f'{len(ticked)} ticked'}")


class ColumnTicks(Ticks[str | Sequence[str]]):
    """With `one_as_text`, a single name is given by itself and not in a list."""

    def __init__(self, title: str, pick: str, folded: bool, one_as_text: bool) -> None:
        super().__init__(title, folded, 6, bulk=not one_as_text)
        self.pick, self._one_as_text = pick, one_as_text

    def _emit(self, names: list[str]) -> None:
        self.edited.emit((names or [""])[0] if self._one_as_text and len(names) < 2 else names)

    def show_value(self, value: str | Sequence[str], columns: Columns, source: Profile | None) -> None:
        ticked = [
            p.name if (p := profile_of(name, columns)) else name
            for name in ([value] if isinstance(value, str) else value)
            if name
        ]
        offered = [p for p in columns.values() if (not p.species if self.pick == "columns" else p.kind == "number")]
        if self.pick == "species":  # the likeliest first
            offered = [p for p in offered if p.species] or sorted(offered, key=lambda p: p.zeros < 0.1 * p.rows)
        texts = {p.name: p.name for p in offered}
        self.offer(
            {
                name: name if name in columns or not columns else f"{name} (not in the data)"
                for name in ticked
                if name not in texts
            }
            | texts,
            ticked,
        )


class Target(ColumnTicks):
    """A click replaces the target. Several are summed only when that has been asked for, and the sum is spelled out."""

    def __init__(self, title: str) -> None:
        super().__init__(title, "species", folded=False, one_as_text=True)
        self._chosen: list[str] = []
        self.several = QCheckBox("Sum several species or columns")
        self.several.clicked.connect(self._switch)
        if layout := self.checklist.layout():
            layout.addWidget(self.several)

    def _switch(self) -> None:
        if not self.several.isChecked() and len(self._chosen) > 1:
            self.edited.emit(self._chosen[0])

    def _emit(self, names: list[str]) -> None:
        if not self.several.isChecked():
            names = [name for name in names if name not in self._chosen]
        self.checklist.set_ticks(self._chosen)  # until the recipe says otherwise
        if names:  # there is always a target, so that what refers to it can follow it to the next
            super()._emit(names)

    def show_value(self, value: str | Sequence[str], columns: Columns, source: Profile | None) -> None:
        super().show_value(value, columns, source)
        self._chosen = self.checklist.ticked()
        if len(self._chosen) > 1:
            self.several.setChecked(True)
            self.note.setText(f"The target is the sum {' + '.join(self._chosen)}.")
        else:
            self.note.setText(f"The target is {self._chosen[0]}." if self._chosen else "Click the target.")
        self.note.show()


class LevelTicks(Ticks[Sequence[Level]]):
    """The levels of a column, each with its number of rows."""

    def show_value(self, value: Sequence[Level], columns: Columns, source: Profile | None) -> None:
        levels = dict(zip(source.levels, source.counts, strict=True)) if source else {}
        by_key = {level_key(level): level for level in levels}
        ticked = [str(each) if each in levels else by_key.get(level_key(each), label_of(each)) for each in value]
        texts = {level: f"{level}  ({count:,})" for level, count in levels.items()}
        many = (
            f"It has {source.distinct:,} different values, too many to tick. Use a range, or bins."
            if source and source.distinct and not levels
            else ""
        )
        self.offer(
            texts
            | {level: f"{level}  (not in the data)" if source else level for level in ticked if level not in texts},
            ticked,
            many,
        )
