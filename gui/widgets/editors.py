"""Editors for single values. Each shows a value, and says when the user has changed it."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit, QPlainTextEdit, QWidget

from analysis.basics.choices import Level
from analysis.readers.table import folded
from analysis.trips.profile import Profile
from analysis.trips.variable import label_of
from gui.widgets.basics import Combo, label, literal, row

Columns = Mapping[str, Profile]
_FITS_BESIDE = "As in the working papers."  # a longer choice would be cut short beside its label
Typed = Level | tuple[Level, ...] | None  # what a line of text can stand for
Shown = TypeVar("Shown", contravariant=True)


class Editor(QWidget, Generic[Shown]):
    """Shows one field of a recipe. It emits the new value, or why what was typed cannot be one."""

    edited = Signal(object)
    refused = Signal(str)
    wide = False  # goes under its label, and not beside it

    def hold(self, control: QWidget, *more: QWidget | tuple[QWidget, int]) -> None:
        self.control = control
        row((control, 1), *more, into=self, spacing=4)
        self.setFocusProxy(control)

    def show_value(self, value: Shown, columns: Columns, source: Profile | None) -> None:
        """`source` is the column whose levels the value refers to."""
        raise NotImplementedError

    def hint(self, text: str) -> None:
        """What to show while no value is set."""


def profile_of(name: str | None, columns: Columns) -> Profile | None:
    """The column of that name, whatever its case and outer spaces."""
    return columns.get(name or "") or next(
        (p for each, p in columns.items() if folded(each) == folded(name or "")), None
    )


def parse_number(text: str) -> float:
    """With a point or a comma for decimals. “1,000” could be either, and is refused."""
    text = text.strip().replace("−", "-")
    whole, comma, rest = text.partition(",")
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or (comma and len(rest) == 3 and whole.strip("-0")):
        raise ValueError(f"“{text}” is not a number. Write it as 1500 or 2.5, with no thousands separator.")
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"“{text}” is not a date. Write it as 2016-06-19.") from None


class Tick(Editor[bool]):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.box = QCheckBox(literal(title))
        self.box.clicked.connect(lambda: self.edited.emit(self.box.isChecked()))
        self.hold(self.box)

    def show_value(self, value: bool, columns: Columns, source: Profile | None) -> None:
        self.box.setChecked(value)


class Choice(Editor[object]):
    """One of some values, each with its words."""

    def __init__(self, options: Sequence[tuple[object, str]] = ()) -> None:
        super().__init__()
        self.options, self.combo = options, Combo[object](picked=self.edited.emit)
        self.hold(self.combo)
        measure = self.fontMetrics().horizontalAdvance
        self.wide = any(measure(text) > measure(_FITS_BESIDE) for _, text in options)

    def show_value(self, value: object, columns: Columns, source: Profile | None) -> None:
        self.combo.offer(self.options, value)

    def hint(self, text: str) -> None:
        self.combo.setItemText(0, text)


class ColumnChoice(Choice):
    """A column of one kind, or of any if `kind` is empty."""

    def __init__(self, kind: str, optional: bool) -> None:
        super().__init__()
        self.kind, self.optional = kind, optional
        self.combo.setPlaceholderText("Choose a column")

    def show_value(self, value: object, columns: Columns, source: Profile | None) -> None:
        known = profile_of(str(value or ""), columns)
        value = known.name if known else value
        options: list[tuple[object, str]] = [
            (name, name) for name, p in columns.items() if self.kind in ("", p.kind) or name == value
        ]
        if value and not known:
            options.insert(0, (value, f"{value} (not in the data)" if columns else str(value)))
        if self.optional:
            options.insert(0, (None, "None"))
        self.combo.offer(options, value)


class Spin(QDoubleSpinBox):
    """Shows as many digits as the value has."""

    def __init__(self, low: float, high: float, whole: bool) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self.setDecimals(0 if whole else 9)
        self.setRange(low, high)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        if not whole:
            self.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
        self.setMinimumWidth(70)

    def textFromValue(self, value: float) -> str:
        return f"{value:.9f}".rstrip("0").rstrip(".")

    def valueFromText(self, text: str) -> float:
        try:
            return parse_number(text)
        except ValueError:
            return self.value()

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        try:
            fits = self.minimum() <= parse_number(text) <= self.maximum()
        except ValueError:
            fits = False
        return QValidator.State.Acceptable if fits else QValidator.State.Intermediate, text, position

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def show_value(self, value: float) -> None:
        if value != self.value():
            self.blockSignals(True)
            self.setValue(value)
            self.blockSignals(False)


class Number(Editor[float]):
    def __init__(self, low: float, high: float, whole: bool) -> None:
        super().__init__()
        self.spin = Spin(low, high, whole)
        self.spin.valueChanged.connect(lambda value: self.edited.emit(int(value) if whole else value))
        self.hold(self.spin)

    def show_value(self, value: float, columns: Columns, source: Profile | None) -> None:
        self.spin.show_value(value)


class Span(Editor[tuple[int, int]]):
    """A first and a last year."""

    def __init__(self) -> None:
        super().__init__()
        self.ends = Spin(1800, 2200, True), Spin(1800, 2200, True)
        for end, name in zip(self.ends, ("First year", "Last year"), strict=True):
            end.setAccessibleName(name)
            end.valueChanged.connect(lambda _: self.edited.emit([int(each.value()) for each in self.ends]))
        self.hold(self.ends[0], label("to"), (self.ends[1], 1))

    def show_value(self, value: tuple[int, int], columns: Columns, source: Profile | None) -> None:
        for end, year in zip(self.ends, value, strict=True):
            end.show_value(year)


class Line(Editor[Typed]):
    """Text that `parse` turns into the value, when the user leaves it or presses Enter."""

    def __init__(self, parse: Callable[[str], object] = str.strip, placeholder: str = "") -> None:
        super().__init__()
        self.parse, self._shown = parse, ""
        self._build()
        self.line.setPlaceholderText(placeholder)
        self.line.editingFinished.connect(self.commit)

    def _build(self) -> None:
        self.line = QLineEdit()
        self.hold(self.line)

    def hint(self, text: str) -> None:
        self.line.setPlaceholderText(text)

    def commit(self) -> None:
        self.line.setModified(False)
        if self.line.text() != self._shown:
            try:
                self.edited.emit(self.parse(self.line.text()))
            except ValueError as error:
                self.refused.emit(str(error))

    def show_value(self, value: Typed, columns: Columns, source: Profile | None) -> None:
        text = ", ".join(map(label_of, value)) if isinstance(value, tuple) else "" if value is None else label_of(value)
        if text != self._shown or not self.line.isModified():  # never under the user's fingers
            self._shown = text
            if text != self.line.text():
                self.line.setText(text)
                self.line.setCursorPosition(0)


def optional_number(text: str) -> float | None:
    return parse_number(text) if text.strip() else None


def words(text: str) -> list[str]:
    """Those between commas or semicolons."""
    return [word.strip() for word in text.replace(";", ",").split(",") if word.strip()]


def numbers(text: str) -> list[float]:
    """Those between commas, semicolons or spaces."""
    return [parse_number(word) for word in text.replace(";", " ").replace(",", " ").split()]


class Bound(Line):
    """A limit within a column, picked from its values or typed."""

    def __init__(self) -> None:
        self._kind = "number"
        super().__init__(self._parse, "No limit")

    def _parse(self, text: str) -> Typed:
        if not text.strip():
            return None
        if self._kind == "text":  # periods such as 2019/20
            return text.strip()
        return parse_date(text) if self._kind == "date" else parse_number(text)

    def _build(self) -> None:
        self.combo = Combo[str](picked=lambda _: self.commit())
        self.combo.setEditable(True)
        self.combo.setInsertPolicy(Combo.InsertPolicy.NoInsert)
        self.combo.setCompleter(None)  # type: ignore[arg-type]
        self.line = self.combo.lineEdit() or QLineEdit()
        self._levels: tuple[str, ...] | None = None
        self.hold(self.combo)

    def show_value(self, value: Typed, columns: Columns, source: Profile | None) -> None:
        self._kind = source.kind if source else "number"
        if (levels := source.levels if source else ()) != self._levels:
            self._levels = levels
            self.combo.offer([(level, level) for level in ("", *levels)], "")
        super().show_value(value, columns, source)


class _Text(QPlainTextEdit):
    left = Signal()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()


class Paragraphs(Editor[str]):
    """Commits during a pause too, so that a long text is autosaved while it is being written."""

    wide = True

    def __init__(self, lines: int) -> None:
        super().__init__()
        self.text, self._shown = _Text(tabChangesFocus=True), ""
        self.text.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)
        self._pause = QTimer(self, singleShot=True, interval=1500)
        self._pause.timeout.connect(self._commit)
        self.text.textChanged.connect(self._pause.start)
        self.text.left.connect(self._commit)
        self.hold(self.text)

    def _commit(self) -> None:
        self._pause.stop()
        if self.text.toPlainText() != self._shown:
            self._shown = self.text.toPlainText()
            self.edited.emit(self._shown)

    def show_value(self, value: str, columns: Columns, source: Profile | None) -> None:
        if value != self._shown:
            self._shown = value
            self.text.setPlainText(value)
            self._pause.stop()
