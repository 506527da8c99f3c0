"""The order in which Tab moves. Qt's own is that of creation, which forms that are rebuilt would scramble."""

from collections.abc import Iterator
from functools import cmp_to_key

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QTabWidget, QWidget


def in_reading_order(widget: QWidget) -> Iterator[QWidget]:
    """The controls within a widget that can take the focus now, from top to bottom and from left to right."""
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not isinstance(widget, QTabWidget):
        yield widget
        if not isinstance(widget, QScrollArea):
            return
    inner = [
        child
        for child in widget.children()
        if isinstance(child, QWidget) and child.isVisible() and not child.isWindow()
    ]
    for child in sorted(inner, key=cmp_to_key(_compare)):
        if child.isEnabled():
            yield from in_reading_order(child)


def _compare(first: QWidget, second: QWidget) -> int:
    a, b = first.geometry(), second.geometry()
    stacked = min(a.bottom(), b.bottom()) - max(a.top(), b.top()) < 4
    return a.top() - b.top() if stacked else a.left() - b.left()
