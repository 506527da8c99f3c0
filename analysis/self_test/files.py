"""The checks on reading and saving."""

import os
import stat
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import resources
from analysis.maps.polygon_files import read_polygon_file
from analysis.readers import read_table
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from analysis.self_test.require import require
from analysis.system.saving import make_folder, save_bytes


def samples() -> list[Path]:
    """The same simulated trips in each format."""
    return sorted(resources.path("samples").glob("trips.*"))


def find_resources() -> None:
    require(len(samples()) >= 8 and (resources.help_folder() / "tutorial.md").is_file(), "files are missing")


def _read(path: Path) -> pd.DataFrame:
    return read_table([Source(path.name, path.read_bytes())], FileOptions()).frame.rename(columns=str.lower)


def read_sample(path: Path) -> None:
    expected, numbers = pd.read_csv(resources.path("samples", "trips.csv")), ["year", "hours", "fish"]
    require(np.allclose(_read(path)[numbers], expected[numbers], equal_nan=True), "the numbers differ")


def read_local_times() -> None:
    """Windows has no list of time zones of its own, so the program must bring one."""
    found = _read(resources.path("samples", "local-time.rds"))["set"][0]
    require(found == pd.Timestamp("2024-07-01 22:30"), f"22:30 in New York was read as {found}")


def read_shapefile(folder: Path) -> None:
    import shapefile

    with shapefile.Writer(str(folder / "bank")) as shapes:
        shapes.field("name", "C", 20)
        shapes.poly([[(-80, 25), (-80, 26), (-79, 26), (-80, 25)]])
        shapes.record("Bank")
    [polygon] = read_polygon_file(folder / "bank.shp").polygons("degrees")
    require(polygon.name == "Bank", "the polygon lost its name")


def save_over(folder: Path) -> str | None:
    """A file whose access differs from its folder's must still have it after a save."""
    folder = folder / "Pêche, año 1"
    make_folder(folder)
    path = folder / "restricted.cpue"
    save_bytes(path, b"the first version")
    try:
        before = _restrict(path)
    except (OSError, subprocess.SubprocessError) as error:  # policy may forbid icacls
        save_bytes(path, b"second")
        require(path.read_bytes() == b"second", "the file was not replaced")
        return f"The file was replaced, but its access could not be checked: {error}"
    save_bytes(path, b"second")
    require(path.read_bytes() == b"second", "the file was not replaced")
    require(_access(path) == before, f"its access changed from {before} to {_access(path)}")
    require(list(folder.iterdir()) == [path], "a draft or an old copy was left beside it")
    return None


def _restrict(path: Path) -> str:
    """Give a file access of its own, and say what that is."""
    inherited = _access(path)
    if sys.platform == "win32":
        _icacls(path, "/inheritance:d")  # the same people, but no longer by way of the folder
    else:
        path.chmod(0o604)
    if _access(path) == inherited:
        raise OSError("this drive keeps no access for each file")
    return _access(path)


def _access(path: Path) -> str:
    return _icacls(path) if sys.platform == "win32" else stat.filemode(path.stat().st_mode)


def _icacls(path: Path, *arguments: str) -> str:
    """Windows' own program for access lists."""
    if sys.platform != "win32":
        raise NotImplementedError
    program = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32", "icacls.exe")
    finished = subprocess.run(
        [program, path, *arguments],
        stdin=subprocess.DEVNULL,  # a windowed program has none to pass on
        capture_output=True,
        check=True,
        timeout=30,
        creationflags=subprocess.CREATE_NO_WINDOW,
    )
    return " ".join(sorted(finished.stdout.decode("ascii", "replace").split()))
