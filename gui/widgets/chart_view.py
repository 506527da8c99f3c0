"""A chart on screen. It is drawn to a picture in the background, so matplotlib never holds up the window."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QRubberBand, QWidget

from analysis.drawing import Chart
from analysis.system.progress import Monitor
from gui import theme
from gui.jobs import Jobs

if TYPE_CHECKING:
    from analysis.drawing.frames import Frame, Limits, Picture


class ChartView(QWidget):
    zoomed = Signal(bool)
    copy_asked = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs = jobs
        self.chart: Chart | None = None
        self.zoom: dict[int, Limits] = {}
        self.frames: tuple[Frame, ...] = ()
        self._image, self._origin = QImage(), QPoint()
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self)
        self._settle = QTimer(self, singleShot=True, interval=80)
        self._settle.timeout.connect(self.redraw)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(240, 160)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setToolTip("Drag to zoom in, and double-click to zoom out. With the keyboard: +, - and the arrows.")

    @property
    def has_picture(self) -> bool:
        return bool(self.frames)

    def show_chart(self, chart: Chart) -> None:
        if self.chart is None or chart.key != self.chart.key:
            self._image = QImage()
        self.chart, self.frames = chart, ()
        self.setAccessibleName(chart.title)
        self.setAccessibleDescription(chart.alt)
        self.set_zoom({})

    def values_at(self, point: QPoint) -> tuple[float, float] | None:
        """The x and y under a point of the widget, if it lies in a panel."""
        size = self._image.deviceIndependentSize()
        if not self.frames:
            return None
        across, down = point.x() / size.width(), point.y() / size.height()
        return next((frame.values_at(across, down) for frame in self.frames if frame.holds(across, down)), None)

    def point_of(self, x: float, y: float, panel: int = 0) -> QPointF:
        """Where values are drawn. It needs `has_picture`."""
        size, (across, down) = self._image.deviceIndependentSize(), self.frames[panel].place_of(x, y)
        return QPointF(across * size.width(), down * size.height())

    def set_zoom(self, zoom: "dict[int, Limits]") -> None:
        self.zoom = zoom
        self.zoomed.emit(bool(zoom))
        self.redraw()

    def redraw(self) -> None:
        self._settle.stop()
        if self.chart is None:
            return
        chart, size, scale, dark, zoom = (
            self.chart,
            self.size(),
            self.devicePixelRatioF(),
            theme.is_dark(),
            dict(self.zoom),
        )
        width, height = size.width(), size.height()
        if chart.columns == len(chart.panels) > 1:  # a row of panels would be stretched too tall
            height = min(height, round(width * 0.8))
        elif chart.columns == 1 and len(chart.panels) > 2:
            chart = replace(chart, columns=2)

        def work(monitor: Monitor) -> "Picture":
            from analysis.drawing.draw import picture

            monitor.check()
            return picture(chart, width, height, scale, dark, zoom)

        self.jobs.start(f"draw-{id(self)}", work, self._drawn, silent=True)

    def release(self) -> None:
        self._settle.stop()
        self.jobs.cancel(f"draw-{id(self)}")

    def _drawn(self, picture: "Picture") -> None:
        self._image = QImage(picture.rgba, picture.width, picture.height, QImage.Format.Format_RGBA8888).copy()
        self._image.setDevicePixelRatio(self.devicePixelRatioF())
        self.frames = picture.frames
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.setOpacity(1 if self.isEnabled() else 0.3)
            painter.drawImage(0, 0, self._image)
            painter.setOpacity(1)
            painter.setPen(theme.colour("accent" if self.hasFocus() else "line"))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._settle.start()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._origin = event.position().toPoint()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._band.setGeometry(QRect(self._origin, event.position().toPoint()).normalized())
        self._band.show()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._band.hide()
        box, size = QRect(self._origin, event.position().toPoint()).normalized(), self._image.deviceIndependentSize()
        for place, frame in enumerate(self.frames if min(box.width(), box.height()) > 6 else ()):
            across = (np.array([box.left(), box.right()]) / size.width() - frame.left) / (frame.right - frame.left)
            up = (frame.bottom - np.array([box.bottom(), box.top()]) / size.height()) / (frame.bottom - frame.top)
            if 0 < across.mean() < 1 and 0 < up.mean() < 1:
                self.set_zoom({**self.zoom, place: _within(frame, across.clip(0, 1), up.clip(0, 1))})

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.set_zoom({})

    def keyPressEvent(self, event: QKeyEvent) -> None:
        whole, key = np.array([0.0, 1.0]), Qt.Key
        closer = (whole * 0.6 + 0.2,) * 2
        moves = {key.Key_Plus: closer, key.Key_Equal: closer}
        if self.zoom:
            moves |= {key.Key_Left: (whole - 0.2, whole), key.Key_Right: (whole + 0.2, whole)}
            moves |= {key.Key_Down: (whole, whole - 0.2), key.Key_Up: (whole, whole + 0.2)}
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_asked.emit()
        elif event.key() in (key.Key_Minus, key.Key_0):
            self.set_zoom({})
        elif move := next((move for pressed, move in moves.items() if pressed == event.key()), None):
            self.set_zoom({place: _within(frame, *move) for place, frame in enumerate(self.frames)})
        else:
            super().keyPressEvent(event)


def _within(frame: "Frame", across: np.ndarray, up: np.ndarray) -> "Limits":
    """The limits of a part of a panel, given as shares of its width and height."""
    x0, x1, y0, y1 = frame.limits
    x, y = x0 + across * (x1 - x0), y0 * (y1 / y0) ** up if frame.log_y else y0 + up * (y1 - y0)
    return (
        (float(x[0]), float(x[1]), float(y[0]), float(y[1]))
        if np.ptp(x) > 1e-9 * abs(x1) and np.ptp(y) > 1e-9 * abs(y1)
        else frame.limits
    )
