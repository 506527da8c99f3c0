"""Replaces PyInstaller's hook, to leave out plugins before they draw in GTK, Qt Quick and Qt Network."""

from pathlib import Path

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

# The starts of plugins' file names, less any "lib".
_WANTED = (
    *("qwindows", "qcocoa", "qxcb.", "qwayland", "qoffscreen"),
    *("qsvg", "qjpeg", "qico"),
    *("composeplatform", "ibusplatform", "qxdgdesktopportal", "xdg-shell", "adwaita", "bradient"),
)

hiddenimports, _found, datas = add_qt6_dependencies(__file__)
binaries = [
    (source, folder)
    for source, folder in _found
    if "plugins" not in Path(folder).parts or Path(source).name.removeprefix("lib").startswith(_WANTED)
]
