"""A small chart of a few series, painted by Qt itself so that it never waits for a worker."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QToolTip, QWidget

from analysis.basics.wording import number
from gui import theme
from gui.widgets.basics import lines_tip


@dataclass(frozen=True, eq=False)
class Trace:
    """One series, perhaps with limits."""

    name: str
    values: np.ndarray  # one for each label; NaN leaves a gap
    colour: str = "accent"  # the theme's name for it
    dash: Qt.PenStyle = Qt.PenStyle.SolidLine
    lower: np.ndarray | None = None
    upper: np.ndarray | None = None


def _runs(known: np.ndarray) -> list[np.ndarray]:
    """The places of each unbroken stretch."""
    places = np.flatnonzero(known)
    return np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(places) else []


def _short(value: float) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


class Sparkline(QWidget):
    clicked = Signal()

    def __init__(self, height: int) -> None:
        super().__init__()
        self.labels: Sequence[str] = ()
        self.traces: Sequence[Trace] = ()  # the first is drawn on top
        self.faded = False
        self._pointed: int | None = None
        self.setFixedHeight(height)
        self.setMinimumWidth(120)
        self.setMouseTracking(True)

    def show_traces(self, labels: Sequence[str], traces: Sequence[Trace], faded: bool = False) -> None:
        self.labels, self.traces, self.faded, self._pointed = labels, traces, faded, None
        self.update()

    def _top(self) -> float:
        """The value at the top. Limits are left to run off it, or the chart would jump when they arrive."""
        values = np.concatenate([trace.values for trace in self.traces])
        return 1.18 * float(values[np.isfinite(values)].max(initial=0)) or 1.0

    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(28, 5, -8, -self.fontMetrics().height() - 1)

    def _x(self) -> np.ndarray:
        area, count = self._area(), len(self.labels)
        return np.linspace(area.left() + 3, area.right(), count) if count > 1 else np.array([area.center().x()])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.setPen(theme.colour("line"))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if self.labels and self.traces:
                painter.setOpacity(0.35 if self.faded else 1)
                self._paint_axes(painter)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setClipRect(self._area().adjusted(-4, -3, 4, 4))
                for trace in reversed(self.traces):
                    self._paint_trace(painter, trace)

    def _paint_axes(self, painter: QPainter) -> None:
        area, top, font, side = self._area(), self._top(), self.font(), Qt.AlignmentFlag
        font.setPointSizeF(0.85 * font.pointSizeF())
        painter.setFont(font)
        power = 10 ** np.floor(np.log10(top / 3.5))
        step = next(size * power for size in (1, 2, 5, 10) if top / (size * power) <= 3.5)
        for value in np.arange(0, 0.96 * top, step):
            y = area.bottom() - value / top * area.height()
            painter.setPen(theme.colour("empty"))
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
            painter.setPen(theme.colour("muted"))
            painter.drawText(QRectF(0, y - 8, area.left() - 2, 16), side.AlignRight | side.AlignVCenter, _short(value))
        foot = QRectF(area.left() + 3, area.bottom() + 1, area.width() + 1, self.height() - area.bottom() - 1)
        painter.drawText(foot, side.AlignLeft if len(self.labels) > 1 else side.AlignHCenter, self.labels[0])
        if len(self.labels) > 1:
            painter.drawText(foot, side.AlignRight, self.labels[-1])
        if self._pointed is not None:
            x = self._x()[self._pointed]
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))

    def _paint_trace(self, painter: QPainter, trace: Trace) -> None:
        area, top, x, colour = self._area(), self._top(), self._x(), theme.colour(trace.colour)

        def points(values: np.ndarray, places: np.ndarray) -> list[QPointF]:
            y = area.bottom() - np.clip(values[places] / top, -1, 2) * area.height()
            return list(map(QPointF, x[places].tolist(), y.tolist()))

        if trace.lower is not None and trace.upper is not None:
            pale = theme.colour(trace.colour)
            pale.setAlphaF(0.15)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(pale)
            for run in _runs(np.isfinite(trace.lower) & np.isfinite(trace.upper)):
                painter.drawPolygon(QPolygonF([*points(trace.lower, run), *points(trace.upper, run[::-1])]))
        painter.setBrush(colour)
        for run in _runs(np.isfinite(trace.values)):
            painter.setPen(QPen(colour, 1.8 if trace is self.traces[0] else 1.4, trace.dash))
            if len(run) > 1:
                painter.drawPolyline(points(trace.values, run))
            else:
                painter.drawEllipse(points(trace.values, run)[0], 1.5, 1.5)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.labels and self.traces:
            self._pointed = place = int(np.abs(self._x() - event.position().x()).argmin())
            values = [
                f"{each.name}: {number(each.values[place])}" for each in self.traces if np.isfinite(each.values[place])
            ]
            QToolTip.showText(event.globalPosition().toPoint(), lines_tip([self.labels[place], *values]), self)
            self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._pointed = None
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit()
