"""Light and dark colours, one accent, and icons drawn from SVG."""

from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QLabel, QToolButton, QWidget

import resources
from gui.settings import settings

Holder = QToolButton | QAction | QLabel  # of an icon

APPEARANCES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}
_COLOURS = {  # light, dark
    "window": ("#F5F6F8", "#26292D"),
    "base": ("#FFFFFF", "#1E2023"),
    "stripe": ("#F7F8FA", "#24272B"),
    "button": ("#FDFDFE", "#363A40"),
    "line": ("#CFD4DB", "#484D55"),
    "ink": ("#1F2328", "#E6E6E6"),
    "muted": ("#59626D", "#A6ADB7"),
    "faint": ("#969DA6", "#737A84"),
    "accent": ("#0B63A6", "#5DB2F0"),
    "before": ("#C2540A", "#F0883E"),
    "on_accent": ("#FFFFFF", "#10202C"),
    "chosen": ("#DCEBF7", "#213B50"),
    "done": ("#1A7F4B", "#56C88D"),
    "attention": ("#9A6200", "#F0B849"),
    "failed": ("#B3261E", "#F78F87"),
    "thin": ("#FFF3D6", "#453A1C"),
    "empty": ("#DFE2E6", "#41454B"),
    "alarm": ("#FCE8E6", "#4A2624"),
}
_SHEET = """
QPushButton[primary="true"] {{ background: {accent}; color: {on_accent}; border: 1px solid {accent}; border-radius: 3px;
    padding: 5px 14px; font-weight: 600; }}
QPushButton[primary="true"]:focus {{ border: 2px solid {ink}; padding: 4px 13px; }}
QPushButton[primary="true"]:disabled {{ background: {empty}; border-color: {empty}; color: {faint}; }}
QPushButton#card {{ background: {base}; border: 1px solid {line}; border-radius: 6px; }}
QPushButton#card:hover, QPushButton#card:focus {{ border: 2px solid {accent}; }}
QComboBox {{ combobox-popup: 0; }}
QComboBox QAbstractItemView::item {{ padding: 3px 2px; }}
QComboBox QAbstractItemView::item:selected {{ background: {accent}; color: {on_accent}; }}
QMenu {{ menu-scrollable: 1; }}
QLabel[tone="muted"] {{ color: {muted}; }}
QLabel[tone="failed"] {{ color: {failed}; }}
QFrame#attention {{ background: {thin}; border-radius: 4px; }}
QFrame#failed {{ background: {alarm}; border-radius: 4px; }}
QFrame#info {{ background: {chosen}; border-radius: 4px; }}
QFrame#toast {{ background: {base}; border: 1px solid {muted}; border-radius: 5px; }}
QToolBar {{ border: none; border-bottom: 1px solid {line}; padding: 0 4px; spacing: 2px; }}
QListWidget#stages {{ background: {window}; border: none; outline: none; }}
QListWidget#stages::item {{ padding: 4px 3px; border-radius: 4px; border: 1px solid transparent; }}
QListWidget#stages::item:selected {{ background: {chosen}; color: {ink}; }}
QListWidget#stages::item:selected:focus {{ border: 1px solid {accent}; }}
QListWidget#outline {{ background: {window}; border: none; outline: none; }}
QListWidget#outline::item {{ padding: 2px 2px; color: {muted}; border-left: 2px solid {line}; }}
QListWidget#outline::item:hover {{ color: {ink}; }}
QListWidget#outline::item:selected {{ background: {chosen}; color: {ink}; border-left: 2px solid {accent}; }}
QTextBrowser#sheet {{ border: none; }}
QListWidget::item {{ padding: 2px 0; }}
QListWidget::item:selected {{ background: {chosen}; color: {ink}; }}
QTableView#figures::item {{ padding: 0 5px; }}
QTableView#figures::item:selected {{ background: {accent}; color: {on_accent}; }}
QTableView#figures QHeaderView::section {{ background: {window}; border: none; border-bottom: 1px solid {line};
    padding: 3px 8px; }}
"""
# Fusion's outlines are a darker shade of the window, and vanish on a dark one.
_DARK_OUTLINES = """
QAbstractItemView::indicator:unchecked, QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {{
    width: 12px; height: 12px; background: {base}; border: 1px solid {muted}; border-radius: 2px; }}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QMenu, QAbstractItemView, QTextEdit, QPlainTextEdit {{ border: 1px solid {line}; }}
QLineEdit {{ border: 1px solid {line}; border-radius: 2px; padding: 2px; background: {base}; }}
QAbstractSpinBox QLineEdit {{ border: none; padding: 0; }}
QLineEdit:focus, QAbstractItemView:focus, QPlainTextEdit:focus {{ border-color: {accent}; }}
"""


def is_dark() -> bool:
    return QApplication.palette().window().color().lightness() < 128


def colour(name: str) -> QColor:
    """By its name in the table above, for the look that is in use."""
    return QColor(_COLOURS[name][is_dark()])


def follow_settings(app: QApplication) -> None:
    """Take the chosen look now, and again whenever the system's changes."""
    app.setStyle("Fusion")  # the one style that obeys a palette on every platform
    app.setWindowIcon(QIcon(_drawn("app", "", 128)))
    apply()
    app.styleHints().colorSchemeChanged.connect(apply)


def apply() -> None:
    """Give every window the light or the dark look, as the settings say."""
    app, chosen = QApplication.instance(), settings().value("appearance", "system")
    assert isinstance(app, QApplication)
    dark = chosen == "dark" or (chosen != "light" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    named = {name: pair[dark] for name, pair in _COLOURS.items()}
    palette, role = QPalette(QColor(named["button"]), QColor(named["window"])), QPalette.ColorRole
    inked = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    roles = {
        "base": (role.Base, role.ToolTipBase),
        "stripe": (role.AlternateBase,),
        "ink": inked,
        "muted": (role.PlaceholderText,),
    }
    for name, targets in {
        **roles,
        "accent": (role.Highlight, role.Link, role.Accent),
        "on_accent": (role.HighlightedText,),
    }.items():
        for target in targets:
            palette.setColor(target, QColor(named[name]))
    for target in inked:
        palette.setColor(QPalette.ColorGroup.Disabled, target, QColor(named["faint"]))
    palette.setColor(QPalette.ColorGroup.Disabled, role.Light, QColor(named["button"]))  # no etching behind the text
    app.setPalette(palette)
    for window in app.topLevelWidgets():
        holders: list[Holder] = [*window.findChildren(QToolButton), *window.findChildren(QAction)]
        holders += window.findChildren(QLabel)
        for holder in holders:
            if name := holder.property("drawing"):
                set_icon(holder, name)
        if window.styleSheet():
            dress(window)


def dress(window: QWidget) -> None:
    """Give a window, and all that it holds or opens, our style sheet.

    Were it the application's, a page being built would be styled afresh each time that its parts were put in a larger
    part, which takes five times as long as making them.
    """
    sheet = _SHEET + _DARK_OUTLINES if is_dark() else _SHEET
    window.setStyleSheet(sheet.format(**{name: colour(name).name() for name in _COLOURS}))


def icon(name: str) -> QIcon:
    """A status has its own colour. The rest are grey."""
    return QIcon(_drawn(name, colour(name if name in _COLOURS else "muted").name(), 48))


def set_icon(holder: Holder, name: str) -> None:
    """It is drawn again when the colours change."""
    holder.setProperty("drawing", name)
    if isinstance(holder, QLabel):
        holder.setPixmap(icon(name).pixmap(16, 16))
    else:
        holder.setIcon(icon(name))


@cache
def _drawn(name: str, ink: str, size: int) -> QPixmap:
    svg = resources.path("icons", f"{name}.svg").read_bytes().replace(b"currentColor", ink.encode())
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(svg)).render(painter)
    return pixmap
