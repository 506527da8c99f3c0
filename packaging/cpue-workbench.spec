# PyInstaller's spec for every system: two programs that share one folder. bundle.py runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

sys.path.insert(0, SPECPATH)

from analysis.system.versions import LIBRARIES
from environment import ROOT
from icon import write_icons
from product import COMMAND, VERSION, WINDOWED, WORK

# Named by some library, but never reached from this program.
UNUSED_MODULES = [
    *("PySide6.QtNetwork", "ssl", "_ssl", "sqlite3", "tkinter", "_tkinter", "curses", "readline"),
    *("pytest", "_pytest", "mypy", "pydantic.mypy", "setuptools", "pkg_resources", "rich", "pygments"),
    *("PIL._avif", "PIL.AvifImagePlugin", "PIL.ImageTk", "PIL.ImageQt", "matplotlib.pyplot", "pypdf", "xlwt"),
]
# Software OpenGL for Windows, Qt's translations, and matplotlib's samples and toolbar.
UNUSED_FILES = ("opengl32sw.dll", "/translations/", "mpl-data/sample_data/", "mpl-data/images/")


def own_files(folder, inside):
    return [
        (str(path), str(Path(inside, path.parent.relative_to(folder))))
        for path in folder.rglob("*")
        if path.is_file() and path.suffix not in (".py", ".pyc")
    ]


def used(entries):
    return [entry for entry in entries if not any(part in Path(entry[0]).as_posix() for part in UNUSED_FILES)]


def windows_version(name):
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")[:3]), 0)
    texts = {
        "FileDescription": WINDOWED,
        "FileVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
        "ProductName": WINDOWED,
        "ProductVersion": VERSION,
    }
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])  # US English, Unicode
    return info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])],
    )


def executable(name, console):
    return EXE(
        modules,
        found.scripts,
        [("X utf8", None, "OPTION")] if sys.platform == "linux" else [],  # accented paths, whatever the locale
        exclude_binaries=True,
        name=name,
        console=console,
        upx=False,  # virus scanners distrust packed programs
        icon=str(WORK / "app.ico") if sys.platform == "win32" else None,
        version=windows_version(name) if sys.platform == "win32" else None,
    )


write_icons(WORK)
found = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[
        *own_files(ROOT / "resources", "resources"),
        *own_files(ROOT / "docs", "resources/help"),
        *(entry for name in LIBRARIES for entry in copy_metadata(name)),  # reports state these versions
    ],
    # pyreadstat imports from compiled code, where PyInstaller cannot look.
    hiddenimports=[*collect_submodules("pyreadstat"), "narwhals.stable.v2"],
    hookspath=[str(Path(SPECPATH, "hooks"))],
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG", "PDF"]}},
    excludes=UNUSED_MODULES,
)
modules = PYZ(found.pure)
# Linux makes no difference between the two, so there bundle.py links one to the other.
windowed = [] if sys.platform == "linux" else [executable(WINDOWED, console=False)]
folder = COLLECT(
    *windowed,
    executable(COMMAND, console=True),
    used(found.binaries),
    used(found.datas),
    upx=False,
    name=COMMAND,
)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{WINDOWED}.app",
        icon=str(WORK / "app.icns"),
        bundle_identifier="org.cpue-workbench.app",
        version=VERSION,
        # With a console program in the folder, PyInstaller would make the application a background one.
        info_plist={"CFBundleExecutable": WINDOWED, "LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
