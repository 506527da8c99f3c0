"""Build the program's folder, its archive and, on Windows, its installer, all in dist/."""

import argparse
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from environment import ROOT
from product import COMMAND, DIST, VERSION, WINDOWED, WORK
from third_party import write_licences

HERE = ROOT / "packaging"
_SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
RELEASE = f"{COMMAND}-{VERSION}-{_SYSTEM}-{platform.machine().lower()}"
LARGEST = 200_000_000  # bytes, of the archive or the installer
# A program that signs the one file that it is given. The certificate and its secrets stay outside the repository.
SIGNER = os.environ.get("CPUE_SIGN", "")


def freeze(folder: Path) -> None:
    """Run PyInstaller, and move what it makes to `folder`."""
    frozen = WORK / "frozen"
    places = ["--workpath", str(WORK), "--distpath", str(frozen)]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places]
    # Run from packaging/, where that folder's name cannot be taken for PyPI's `packaging`.
    subprocess.run([*command, f"{COMMAND}.spec"], cwd=HERE, check=True)
    if sys.platform == "darwin":
        folder.mkdir()
        (frozen / f"{WINDOWED}.app").rename(folder / f"{WINDOWED}.app")
    else:
        (frozen / COMMAND).rename(folder)
    if sys.platform == "linux":
        (folder / WINDOWED).symlink_to(COMMAND)


def add_papers(folder: Path) -> None:
    """The licences, the page for IT staff and, on Linux, the menu entry."""
    libraries = [path for path in folder.glob("_internal/lib*.so*") if not path.is_symlink()]
    # PyInstaller's launcher is part of both programs.
    write_licences(folder / "licences", [*(metadata.requires(COMMAND) or ()), "pyinstaller"], libraries)
    shutil.copyfile(ROOT / "docs" / "it-staff.md", folder / "README.txt")
    if sys.platform == "linux":
        shutil.copytree(HERE / "linux", folder / "desktop")
        shutil.copyfile(ROOT / "resources" / "icons" / "app.svg", folder / "desktop" / f"{COMMAND}.svg")


def sign(folder: Path) -> None:
    """The programs in the folder, with the user's own signer."""
    for path in [*folder.glob("*.exe"), *folder.glob("*.app")]:
        subprocess.run([SIGNER, path], check=True)


def write_checksums(folder: Path, files: Iterable[Path]) -> None:
    """In the form that `sha256sum --check` reads."""
    lines = []
    for path in sorted(files):
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        lines.append(f"{digest}  {path.relative_to(folder).as_posix()}\n")
    (folder / "SHA256SUMS.txt").write_text("".join(lines), encoding="utf-8", newline="\n")


def archive(folder: Path) -> Path:
    """The folder as a zip file on Windows, and as a tar.gz elsewhere."""
    if sys.platform == "win32":
        return Path(shutil.make_archive(str(DIST / RELEASE), "zip", folder.parent, folder.name))
    path = DIST / f"{RELEASE}.tar.gz"  # tar keeps links and permissions
    with tarfile.open(path, "w:gz", compresslevel=6) as packed:
        packed.add(folder, folder.name, filter=_unowned)
    return path


def _unowned(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def installer(folder: Path) -> list[Path]:
    """The Windows installer, or nothing if Inno Setup is not there to make it."""
    bases = [Path(os.environ.get("PROGRAMFILES(X86)", "")), Path(os.environ.get("LOCALAPPDATA", ""), "Programs")]
    usual = os.pathsep.join(str(base / "Inno Setup 6") for base in bases)
    compiler = shutil.which("ISCC") or shutil.which("ISCC", path=usual)
    if not compiler:
        print("Inno Setup 6 was not found, so there is no installer. The archive runs without one.")
        return []
    options = [f"/DVersion={VERSION}", f"/DFolder={folder}", f"/DIcon={WORK / 'app.ico'}"]
    if SIGNER:
        options += ["/DSigned", f"/Ssigner=$q{SIGNER}$q $f"]  # $q is Inno Setup's quotation mark
    script = HERE / "windows" / "installer.iss"
    subprocess.run([compiler, "/Q", f"/O{DIST}", f"/F{RELEASE}-setup", *options, script], check=True)
    return [DIST / f"{RELEASE}-setup.exe"]


def main() -> None:
    argparse.ArgumentParser(prog="bootstrap.py bundle", description=__doc__).parse_args()
    for path in (WORK, DIST):
        shutil.rmtree(path, ignore_errors=True)
        path.mkdir()
    folder = DIST / COMMAND
    print("Freezing the program. This takes a few minutes.", flush=True)
    freeze(folder)
    add_papers(folder)
    if SIGNER:
        sign(folder)
    files = [path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()]
    write_checksums(folder, files)
    made = [archive(folder)]
    if sys.platform == "win32":
        made += installer(folder)
    write_checksums(DIST, made)
    for path, contents in [(folder, files), *((path, [path]) for path in made)]:
        print(f"{sum(file.stat().st_size for file in contents) / 1e6:4.0f} MB  {path.relative_to(ROOT)}")
    if heavy := [path.name for path in made if path.stat().st_size > LARGEST]:
        raise SystemExit(
            f"Over the limit of {LARGEST / 1e6:.0f} MB: {', '.join(heavy)}. See what the spec can leave out."
        )


if __name__ == "__main__":
    main()
