"""The program's icon in the formats of Windows and macOS, from its SVG."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

import resources

_SIDE = 1024


def write_icons(folder: Path) -> None:
    canvas = QImage(_SIDE, _SIDE, QImage.Format.Format_RGBA8888)
    canvas.fill(Qt.GlobalColor.transparent)
    with QPainter(canvas) as painter:
        QSvgRenderer(resources.path("icons", "app.svg").read_bytes()).render(painter)
    picture = Image.frombytes("RGBA", (_SIDE, _SIDE), bytes(canvas.constBits()))
    picture.save(folder / "app.ico", sizes=[(side, side) for side in (16, 20, 24, 32, 40, 48, 64, 256)])
    picture.save(folder / "app.icns")
