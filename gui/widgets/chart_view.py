"""A chart on screen. It is drawn to a picture in the background, so matplotlib never holds up the window."""

from itertools import count

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QRubberBand, QToolTip, QWidget

from analysis.drawing import Chart, Hit
from analysis.drawing.frames import Frame, Limits, Picture
from analysis.drawing.pointing import has_trips, hit_in
from analysis.system.progress import Monitor
from gui import theme
from gui.jobs import Jobs
from gui.widgets.basics import lines_tip

_LEAST_DRAG = 6  # pixels
_numbers = count()


class ChartView(QWidget):
    """Shows values under the pointer, and zooms on a drag."""

    zoomed = Signal(bool)
    copy_asked = Signal()
    picked = Signal(object)  # the Hit that was clicked, if there are trips behind it

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs, self._lane = jobs, f"draw-{next(_numbers)}"
        self.chart: Chart | None = None
        self.zoom: dict[int, Limits] = {}
        self.frames: tuple[Frame, ...] = ()
        self.hit: Hit | None = None  # under the pointer
        self._ring = QPointF()
        self._image, self._origin = QImage(), QPoint()
        self._asked: tuple[object, ...] = ()  # what the picture shows, or soon will
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self)
        self._band.hide()
        self._settle = QTimer(self, singleShot=True, interval=80)
        self._settle.timeout.connect(self.redraw)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(240, 160)
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)
        lane = self._lane
        self.destroyed.connect(lambda: jobs.cancel(lane))

    @property
    def has_picture(self) -> bool:
        return bool(self.frames)

    def show_chart(self, chart: Chart) -> None:
        """The last picture of the same figure stays until the new one is ready."""
        if self.chart is None or chart.key != self.chart.key:
            self._image = QImage()
        self.chart, self.frames, self.hit = chart, (), None
        self._asked = ()
        self.setAccessibleName(chart.title)
        self.setAccessibleDescription(chart.alt)
        self.set_zoom({})

    def _share(self, point: QPoint) -> tuple[float, float]:
        """A point of the widget as fractions of the picture."""
        size = self._image.deviceIndependentSize()
        return point.x() / size.width(), point.y() / size.height()

    def _panel_at(self, point: QPoint) -> int | None:
        return next((place for place, frame in enumerate(self.frames) if frame.holds(*self._share(point))), None)

    def values_at(self, point: QPoint) -> tuple[float, float] | None:
        """The x and y under a point of the widget, if it lies in a panel."""
        panel = self._panel_at(point)
        return None if panel is None else self.frames[panel].values_at(*self._share(point))

    def point_of(self, x: float, y: float, panel: int = 0) -> QPointF:
        """Where values are drawn. It needs `has_picture`."""
        size, (across, down) = self._image.deviceIndependentSize(), self.frames[panel].place_of(x, y)
        return QPointF(across * size.width(), down * size.height())

    def set_zoom(self, zoom: dict[int, Limits]) -> None:
        self.zoom = zoom
        self.zoomed.emit(bool(zoom))
        self.redraw()

    def redraw(self) -> None:
        """If its size, zoom or colours have changed."""
        self._settle.stop()
        chart, width, height, zoom = self.chart, self.width(), self.height(), dict(self.zoom)
        scale, dark = self.devicePixelRatioF(), theme.is_dark()
        if chart is None or self._asked == (width, height, scale, dark, zoom):
            return
        self._asked = (width, height, scale, dark, zoom)

        def work(monitor: Monitor) -> Picture:
            from analysis.drawing.draw import picture

            monitor.check()
            return picture(chart, width, height, scale, dark, zoom, monitor)

        self.jobs.start(self._lane, work, self._drawn, silent=True)

    def release(self) -> None:
        """It is no longer in view."""
        self._settle.stop()
        if self.jobs.running(self._lane):
            self._asked = ()
            self.jobs.cancel(self._lane)

    def _drawn(self, picture: Picture) -> None:
        self._image = QImage(picture.rgba, picture.width, picture.height, QImage.Format.Format_RGBA8888).copy()
        self._image.setDevicePixelRatio(self.devicePixelRatioF())
        self.frames, self.hit = picture.frames, None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.setOpacity(1 if self.isEnabled() else 0.3)
            painter.drawImage(0, 0, self._image)
            painter.setOpacity(1)
            painter.setPen(theme.colour("accent" if self.hasFocus() else "line"))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if self.hit:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(theme.colour("ink"), 1.5))
                painter.drawEllipse(self._ring, 5, 5)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._settle.start()

    def _point_at(self, point: QPoint) -> None:
        panel, size = self._panel_at(point), self._image.deviceIndependentSize()
        self.hit = None
        if panel is not None and self.chart and panel < len(self.chart.panels):
            pointer = self.frames[panel].pointer(*self._share(point), size.width(), size.height())
            self.hit = hit_in(self.chart.panels[panel], pointer)
            if self.hit:
                self._ring = self.point_of(self.hit.x, self.hit.y, panel)
        clickable = self.hit is not None and has_trips(self.hit.behind, self.hit.place)
        self.setCursor(Qt.CursorShape.PointingHandCursor if clickable else Qt.CursorShape.CrossCursor)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._origin = event.position().toPoint()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._band.setGeometry(QRect(self._origin, point).normalized())
            self._band.show()
            return
        self._point_at(point)
        QToolTip.showText(event.globalPosition().toPoint(), lines_tip(self.hit.lines) if self.hit else "", self)

    def leaveEvent(self, event: QEvent) -> None:
        self.hit = None
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._band.hide()
        if event.button() != Qt.MouseButton.LeftButton:
            return
        box = QRect(self._origin, event.position().toPoint()).normalized()
        if max(box.width(), box.height()) <= _LEAST_DRAG:
            self._point_at(self._origin)
            if self.hit and has_trips(self.hit.behind, self.hit.place):
                self.picked.emit(self.hit)
        elif min(box.width(), box.height()) > _LEAST_DRAG and (panel := self._panel_at(box.center())) is not None:
            frame = self.frames[panel]
            (left, top), (right, bottom) = self._share(box.topLeft()), self._share(box.bottomRight())
            across = (np.array([left, right]) - frame.left) / (frame.right - frame.left)
            up = (frame.bottom - np.array([bottom, top])) / (frame.bottom - frame.top)
            self.set_zoom({**self.zoom, panel: _within(frame, across.clip(0, 1), up.clip(0, 1))})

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


def _within(frame: Frame, across: np.ndarray, up: np.ndarray) -> Limits:
    """The limits of a part of a panel, given as shares of its width and height."""
    x0, x1, y0, y1 = frame.limits
    x, y = x0 + across * (x1 - x0), y0 * (y1 / y0) ** up if frame.log_y else y0 + up * (y1 - y0)
    if np.ptp(x) <= 1e-9 * abs(x1) or np.ptp(y) <= 1e-9 * abs(y1):  # as far in as numbers can go
        return frame.limits
    return float(x[0]), float(x[1]), float(y[0]), float(y[1])
