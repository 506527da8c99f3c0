"""Tables on screen. Cells are made only as they come into view, so a million rows scroll as easily as ten."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QMimeData, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QHeaderView, QTableView

from analysis.drawing import Cell, Column, TableExhibit, cell_text
from analysis.drawing.pointing import has_trips
from analysis.drawing.tables import plain
from analysis.readers.table import kind_of
from analysis.report.writers.plain import table_html, table_tsv
from gui import theme
from gui.right_of_way import right_of_way
from gui.widgets.basics import tip

Order = np.ndarray | range  # of the rows on screen
Role = Qt.ItemDataRole
_RIGHT, _LEFT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignRight, Qt.AlignmentFlag.AlignLeft)
)
_ANSWERED = frozenset(
    map(int, (Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole, Role.BackgroundRole, Role.FontRole))
)
_LEAST_SCALE = 0.8  # of a table's width, to which smaller type can bring it
_LEAST_TEXT = 115  # pixels for a column of sentences
_MOST_UNSCROLLED = 45  # rows
MOST_COPIED = 20_000  # cells


@dataclass(frozen=True, eq=False)
class Records:
    """Rows of data."""

    frame: pd.DataFrame
    name_of: Callable[[int], str]  # says where a row is in its file


class _Model(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column], rows: int) -> None:
        super().__init__()
        self.columns = columns
        self.order: Order = range(rows)
        self.headings = [column.heading for column in columns]
        self.font = QApplication.font()

    def cell(self, row: int, place: int) -> Cell:
        raise NotImplementedError

    def look(self, row: int, place: int, role: int) -> object:
        return None

    def ordering(self, place: int, descending: bool) -> np.ndarray:
        raise NotImplementedError

    def rowCount(self, parent: QModelIndex | QPersistentModelIndex | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: QModelIndex | QPersistentModelIndex | None = None) -> int:
        return len(self.columns)

    def text(self, line: int, place: int) -> str:
        return cell_text(self.cell(self.order[line], place), self.columns[place])

    def tooltip(self, line: int, place: int) -> str:
        text = self.text(line, place)
        return text if len(text) > 30 else ""

    def data(self, index: QModelIndex | QPersistentModelIndex, role: int = Role.DisplayRole) -> object:
        if role not in _ANSWERED:
            return None
        if role == Role.DisplayRole:
            return self.text(index.row(), index.column())
        if role == Role.TextAlignmentRole:
            return _RIGHT if self.columns[index.column()].format else _LEFT
        if role == Role.ToolTipRole:
            return tip(self.tooltip(index.row(), index.column())) or None
        return self.look(self.order[index.row()], index.column(), role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Horizontal and role == Role.TextAlignmentRole:
            return _RIGHT if self.columns[section].format else _LEFT
        if role == Role.FontRole:  # a header under a style sheet does not follow its own font
            return self.font
        return self.headings[section] if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    def arrange(self, order: Order) -> None:
        self.beginResetModel()
        self.order = order
        self.endResetModel()


class _ExhibitModel(_Model):
    def __init__(self, table: TableExhibit) -> None:
        super().__init__(table.columns, len(table.rows))
        self.table = table

    def cell(self, row: int, place: int) -> Cell:
        return self.table.rows[row][place]

    def tooltip(self, line: int, place: int) -> str:
        behind = self.table.behind[place] if place < len(self.table.behind) else None
        if has_trips(behind, int(self.order[line])):
            return "Click to list the rows behind it"
        return super().tooltip(line, place)

    def look(self, row: int, place: int, role: int) -> object:
        flag = self.table.flags.get((row, place))
        if flag is None or role == Role.BackgroundRole:
            return theme.colour(flag) if flag and flag != "total" else None
        font = QFont()
        font.setBold(flag != "thin")
        font.setItalic(flag in ("thin", "empty"))
        return font

    def ordering(self, place: int, descending: bool) -> np.ndarray:
        cells = [row[place] for row in self.table.rows]
        numbers = sorted(
            ((cell, row) for row, cell in enumerate(cells) if isinstance(cell, int | float)), reverse=descending
        )
        texts = sorted(
            ((cell.casefold(), row) for row, cell in enumerate(cells) if isinstance(cell, str)), reverse=descending
        )
        return np.array(
            list(dict.fromkeys([*(row for _, row in numbers), *(row for _, row in texts), *range(len(cells))]))
        )


class _DataModel(_Model):
    def __init__(self, table: Records) -> None:
        frame = table.frame
        self.series = [frame[name] for name in frame.columns]
        kinds = list(map(kind_of, self.series))
        super().__init__(
            [Column(name, ".15g" if kind == "number" else "") for name, kind in zip(frame.columns, kinds, strict=True)],
            len(frame),
        )
        self.table, self._arrays = table, [series.array for series in self.series]

    def cell(self, row: int, place: int) -> Cell:
        value = self._arrays[place][row]
        return (
            None
            if value is pd.NaT
            else str(value).removesuffix(" 00:00:00")
            if isinstance(value, pd.Timestamp)
            else plain(value)
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical and role == Role.DisplayRole:
            return self.table.name_of(self.order[section])
        return super().headerData(section, orientation, role)

    def ordering(self, place: int, descending: bool) -> np.ndarray:
        series = self.series[place]
        if kind_of(series) == "text":
            series = series.cat.reorder_categories(sorted(series.cat.categories, key=str.casefold))
        return series.sort_values(ascending=not descending, kind="stable").index.to_numpy()


def _widths(model: _Model, font: QFont) -> list[float]:
    """What each column needs. A heading that is wider than its cells is broken in two."""
    measure, widths = QFontMetrics(font).horizontalAdvance, []
    lines = range(
        min(len(model.order), 150 if isinstance(model, _ExhibitModel) else 600 // max(len(model.columns), 20))
    )
    bold = 1.14 if isinstance(model, _ExhibitModel) and model.table.flags else 1.04
    for place, column in enumerate(model.columns):
        cells = max(map(measure, sorted((model.text(line, place) for line in lines), key=len)[-6:]), default=0) * bold
        words = column.heading.split(" ")
        halves = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words) + 1)]
        best = min(halves, key=lambda pair: max(map(measure, pair))) if measure(column.heading) > cells else halves[-1]
        model.headings[place] = "\n".join(filter(None, best))
        widths.append(max(cells + 2, 24, *map(measure, best)) + 18)
    return widths


class _RowNames(QHeaderView):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.setSectionsClickable(True)
        self.setHighlightSections(True)
        self.wanted = 0

    def fit(self, model: _Model | None) -> None:
        self.wanted = 0
        if isinstance(model, _DataModel) and len(model.order):
            rows = np.linspace(0, len(model.order) - 1, 20).astype(int).tolist()
            self.wanted = 22 + max(self.fontMetrics().horizontalAdvance(model.table.name_of(row)) for row in rows)

    def sizeHint(self) -> QSize:
        """Qt's own would put thousands of questions to the model."""
        return QSize(self.wanted, 0)


class TableView(QTableView):
    """Sorts on a click, and copies for Word and Excel. `in_background` runs a sort that may be slow."""

    copied = Signal(str)  # what to tell the user

    def __init__(
        self,
        name: str,
        in_background: Callable[[Callable[[], Order], Callable[[Order], None]], None] | None = None,
        fitted: bool = False,
    ) -> None:
        """A table that is `fitted` is as tall as its rows, for a place on a page that scrolls."""
        super().__init__()
        self._fitted, self._fitted_to = fitted, 0
        self.stamp, self._in_background = "", in_background or (lambda work, done: done(work()))
        self.may_copy = True
        # Its holder may replace this, if the stamp has to be worked out when it is needed.
        self.with_stamp: Callable[[Callable[[str], object]], object] = lambda then: then(self.stamp)
        self.source: _Model | None = None
        self._sorted: tuple[int, bool] | None = None
        self._row_names = _RowNames()
        self.setVerticalHeader(self._row_names)
        self.setAccessibleName(name)
        self.setObjectName("figures")
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().sectionClicked.connect(self._sort)

    @right_of_way()
    def show_table(self, table: TableExhibit | Records | None) -> None:
        if table is getattr(self.source, "table", None):
            return
        model = None if table is None else _DataModel(table) if isinstance(table, Records) else _ExhibitModel(table)
        self._row_names.fit(model)
        self.setModel(None)  # or the last table's row heights would stay
        self.setModel(model)
        self.source, self._sorted = model, None
        self.verticalHeader().setVisible(isinstance(table, Records))
        self.horizontalHeader().setSortIndicatorShown(False)
        self._fit()

    def _fit(self) -> None:
        """Numbers get the room that they need, and long text wraps in the rest. A table a little too wide shrinks."""
        model, font = self.source, QApplication.font()
        if model is None:
            return
        self._fitted_to = self.width()
        scrolls = not self._fitted or len(model.order) > _MOST_UNSCROLLED
        room, widths = self.width() - (22 if scrolls else 4), _widths(model, font)
        crowded = isinstance(model, _ExhibitModel) and _LEAST_SCALE * sum(widths) > room  # even in small type
        long = [
            place
            for place, width in enumerate(widths)
            if width > 220 or (crowded and width > _LEAST_TEXT and not model.columns[place].format)
        ]
        needed = sum(_LEAST_TEXT if place in long else width for place, width in enumerate(widths))
        if isinstance(model, _ExhibitModel) and _LEAST_SCALE * needed < room < needed:
            font.setPointSizeF(font.pointSizeF() * max(room / needed - 0.04, 0.82))
            widths = _widths(model, font)
        model.font = font
        self.setFont(font)
        model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(widths) - 1)
        spare = room - sum(width for place, width in enumerate(widths) if place not in long)
        for place in long:
            widths[place] = min(widths[place], max(spare / len(long), _LEAST_TEXT))
        if long and len(model.order) <= 150:
            for place in long:  # Qt wraps the text here without the style sheet's padding
                self.setColumnWidth(place, round(widths[place]) - 10)
            for line in range(len(model.order)):
                self.setRowHeight(line, max(self.sizeHintForRow(line) + 4, self.verticalHeader().defaultSectionSize()))
        if self._fitted and widths and sum(widths) < room:
            widths = [width + (room - sum(widths)) / len(widths) for width in widths]
        for place, width in enumerate(widths):
            self.setColumnWidth(place, int(width))
        if self._fitted:
            too_wide = sum(map(int, widths)) > room + 2
            bar = self.horizontalScrollBar().sizeHint().height() if too_wide else 0
            rows = 22 * self.verticalHeader().defaultSectionSize() if scrolls else self.verticalHeader().length()
            policy = Qt.ScrollBarPolicy
            self.setVerticalScrollBarPolicy(policy.ScrollBarAlwaysOn if scrolls else policy.ScrollBarAlwaysOff)
            self.setHorizontalScrollBarPolicy(policy.ScrollBarAlwaysOn if too_wide else policy.ScrollBarAlwaysOff)
            self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + bar + 3)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if isinstance(self.source, _ExhibitModel) and self.width() != self._fitted_to:
            self._fit()

    def _sort(self, place: int) -> None:
        """Rising, then falling, then as it was."""
        model = self.source
        if model is None:
            return
        wanted = self._sorted = {(place, False): (place, True), (place, True): None}.get(
            self._sorted or (-1, False), (place, False)
        )
        self.horizontalHeader().setSortIndicatorShown(wanted is not None)
        self.horizontalHeader().setSortIndicator(
            place, Qt.SortOrder.DescendingOrder if wanted and wanted[1] else Qt.SortOrder.AscendingOrder
        )

        def arranged(order: Order) -> None:
            if model is self.source:
                model.arrange(order)
                self._fit()

        self._in_background(lambda: model.ordering(*wanted) if wanted else range(len(model.order)), arranged)

    def copy(self, whole: bool = False) -> None:
        """As a table for Word and Excel, with its headings."""
        model = self.source
        if model is None or not self.may_copy:
            return
        ranges = [] if whole else list(self.selectionModel().selection())  # type: ignore[call-overload]
        rows = sorted(
            {line for r in ranges for line in range(r.top(), min(r.bottom() + 1, r.top() + MOST_COPIED + 1))}
        ) or range(len(model.order))
        places = sorted({place for r in ranges for place in range(r.left(), r.right() + 1)}) or range(
            len(model.columns)
        )
        if len(rows) * len(places) > MOST_COPIED:
            self.copied.emit(f"That is more than {MOST_COPIED:,} cells, too many to copy. Select fewer.")
            return
        cells = tuple(tuple(model.cell(model.order[line], place) for place in places) for line in rows)
        base = model.table if isinstance(model, _ExhibitModel) else TableExhibit("", "", "", (), ())
        table = replace(base, columns=tuple(model.columns[p] for p in places), rows=cells, flags={}, behind=())
        self.with_stamp(partial(self._put_on_clipboard, table))

    def _put_on_clipboard(self, table: TableExhibit, stamp: str) -> None:
        content = QMimeData()
        content.setText(table_tsv(table, stamp))
        content.setHtml(table_html(table, stamp))
        QApplication.clipboard().setMimeData(content)
        self.copied.emit("Copied the table. It is marked confidential." if stamp else "Copied the table.")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.clicked.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)
