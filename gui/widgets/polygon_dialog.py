"""Drawing a polygon on the map, with the mouse or by typing its corners."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from analysis.drawing import Chart
from analysis.maps.areas import Area
from analysis.maps.polygons import continuous
from analysis.maps.projection import wrap
from analysis.steps.positions import Positions
from gui import theme
from gui.jobs import Jobs
from gui.widgets.basics import button, column, label, row
from gui.widgets.chart_view import ChartView

Corner = tuple[float, float]
_REACH = 7  # pixels within which a click is on a corner
_MOST_SNAPS = 500
_HELP = (
    "Click each corner in turn. Drag a corner to move it, and right-click to take the last one back. "
    "Drag elsewhere to zoom in."
)


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What a polygon is drawn over."""

    chart: Chart
    positions: Positions


class PolygonView(ChartView):
    corners_changed = Signal()

    def __init__(self, jobs: Jobs, snaps: Sequence[Corner]) -> None:
        """A new corner near one of `snaps` lands on it, so that neighbouring areas leave no gap."""
        super().__init__(jobs)
        self.corners: list[Corner] = []
        self._snaps = snaps
        self._pressed_at = QPoint()
        self._dragged: int | None = None
        self.setToolTip("")

    def set_corners(self, corners: Sequence[Corner]) -> None:
        self.corners = list(corners)
        self.update()
        self.corners_changed.emit()

    def take_back(self) -> None:
        """Remove the last corner."""
        self.set_corners(self.corners[:-1])

    def _near(self, corners: Sequence[Corner], point: QPoint) -> int | None:
        for number, corner in enumerate(corners):
            offset = self.point_of(*corner) - QPointF(point)
            if math.hypot(offset.x(), offset.y()) <= _REACH:
                return number
        return None

    def _corner_at(self, point: QPoint) -> Corner | None:
        """With no more digits than a pixel can tell apart."""
        values = self.values_at(point)
        if values is None:
            return None
        if (snap := self._near(self._snaps, point)) is not None:
            return self._snaps[snap]
        west, east = self.frames[0].limits[:2]
        digits = math.ceil(-math.log10((east - west) / self.width()))
        return round(float(values[0]), digits), round(float(values[1]), digits)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        if event.button() == Qt.MouseButton.LeftButton and self.has_picture:
            self._dragged = self._near(self.corners, self._pressed_at)
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged is None:
            super().mouseMoveEvent(event)
        elif corner := self._corner_at(event.position().toPoint()):
            self.set_corners([*self.corners[: self._dragged], corner, *self.corners[self._dragged + 1 :]])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        point, dragged, self._dragged = event.position().toPoint(), self._dragged, None
        if event.button() == Qt.MouseButton.RightButton:
            self.take_back()
        elif dragged is None and self.has_picture:
            moved = (point - self._pressed_at).manhattanLength() > _REACH
            corner = None if moved else self._corner_at(point)
            super().mouseReleaseEvent(event)
            if corner:
                self.set_corners([*self.corners, corner])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)  # quick clicks are corners too

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self.take_back()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.has_picture:
            return
        points = [self.point_of(*corner) for corner in self.corners]
        ink = QColor(theme.colour("failed"))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(ink, 2))
            painter.setBrush(QColor(ink.red(), ink.green(), ink.blue(), 45))
            painter.drawPolygon(QPolygonF(points))
            painter.setBrush(self.palette().base())
            for point in points:
                painter.drawEllipse(point, 4, 4)


class PolygonDialog(QDialog):
    """`finished_with` is given the area if the user accepts it."""

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        backdrop: Backdrop,
        others: Sequence[Area],
        name: str,
        finished_with: Callable[[Area], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Draw a polygon")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._positions, self._finished_with = backdrop.positions, finished_with
        snaps = [corner for area in others for corner in self._corners_of(area)]
        self.view = PolygonView(jobs, snaps if len(snaps) <= _MOST_SNAPS else [])
        self.view.corners_changed.connect(self._drawn)
        self.name, self.corners, self.count = QLineEdit(name), QLineEdit(), label(wrap=False)
        self.name.setAccessibleName("Name")
        self.name.setMaximumWidth(170)
        self.corners.setAccessibleName("Corners")
        self.corners.setMaxLength(1_000_000)
        axes = "longitude latitude" if backdrop.positions.units == "degrees" else "x y"
        self.corners.setPlaceholderText(f"Or type them: {axes}, {axes}, …")
        self.corners.textEdited.connect(self._typed)

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.ok.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._finish)
        zoom_out = button("Zoom out", lambda: self.view.set_zoom({}))
        self.view.zoomed.connect(zoom_out.setEnabled)
        column(
            label(_HELP),
            (self.view, 1),
            row(label("Name", wrap=False), self.name, 8, label("Corners", wrap=False), (self.corners, 1)),
            row(button("Start again", lambda: self.view.set_corners([])), zoom_out, 8, (self.count, 1), buttons),
            into=self,
            margin=12,
        )
        self.resize(900, min(660, self.screen().availableGeometry().height() - 60))
        self.view.show_chart(backdrop.chart)
        self._count_inside()

    def start_from(self, area: Area) -> None:
        """For changing a polygon that has one ring."""
        self.view.set_corners(self._corners_of(area))

    def _corners_of(self, area: Area) -> list[Corner]:
        """In the map's own longitudes, which may pass 180."""
        rings = list(area.polygon.rings)
        if self._positions.units == "degrees":
            middle = float(np.median(self._positions.x[self._positions.plausible][:1000]))
            rings = [continuous(np.column_stack([wrap(ring[:, 0], middle), ring[:, 1]])) for ring in rings]
        return [(x, y) for x, y in np.concatenate(rings).tolist()]

    def _area(self) -> Area | None:
        try:
            return Area(name=self.name.text().strip() or "Area", outline=self.corners.text().strip())
        except ValidationError:
            return None

    def _drawn(self) -> None:
        self.corners.setText(", ".join(f"{x:.10g} {y:.10g}" for x, y in self.view.corners))
        self._count_inside()

    def _typed(self) -> None:
        area = self._area()
        self.view.corners = self._corners_of(area) if area else []
        self.view.update()
        self._count_inside()

    def _count_inside(self) -> None:
        area, positions = self._area(), self._positions
        self.ok.setEnabled(area is not None)
        if area is None:
            self.count.setText("A polygon needs three corners or more.")
            return
        every = 1 + len(positions.x) // 20_000  # a sample keeps dragging smooth
        inside = area.polygon.contains(positions.x[::every], positions.y[::every], positions.units)
        self.count.setText(f"It holds {inside.mean():.0%} of the positions.")

    def _finish(self, result: int) -> None:
        self.view.release()
        area = self._area()
        if result == QDialog.DialogCode.Accepted and area:
            self._finished_with(area)
