"""Making .venv from the pinned versions. A record of finished steps lets an interrupted set-up be taken up again."""

import hashlib
import importlib.util
import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import linux_libraries

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PINS = ROOT / "packaging" / "locks"
_BEGUN = "begun"


class SetupError(Exception):
    """The environment could not be made. The message says what to do."""

    pass


def program(name: str) -> Path:
    """The path of a program in .venv."""
    return VENV / "Scripts" / f"{name}.exe" if sys.platform == "win32" else VENV / "bin" / name


def prepare(groups: Sequence[str]) -> None:
    """Install these files of pins, and with "app" the checkout itself, unless that is done already."""
    record = _read_record()
    # A moved environment has its old path in every script.
    if record.get("folder") != str(VENV) or not _succeeds([program("python"), "-c", "import pip"], quiet=True):
        _create()
        record = {"folder": str(VENV)}
    for group in groups:
        pins = PINS / f"{group}.txt"
        _install(record, group, [pins], ["--only-binary", ":all:", "-r", pins])
    if "app" in groups:
        if not program("cpue-workbench").exists():
            record.pop("project", None)
        sources = [ROOT / "pyproject.toml", ROOT / "analysis" / "__init__.py"]  # the second holds the version
        _install(record, "project", sources, ["--no-build-isolation", "--editable", ROOT])


def _create() -> None:
    print(f"Making {VENV}. The first time takes a few minutes.", file=sys.stderr)
    if sys.platform == "linux" and importlib.util.find_spec("ensurepip") is None:  # Debian packages it apart
        linux_libraries.install(linux_libraries.apt_commands([f"python3.{sys.version_info.minor}-venv"]))
    python = getattr(sys, "_base_executable", sys.executable)  # not the one that is about to be cleared away
    if not _succeeds([python, "-m", "venv", "--clear", VENV]):
        raise SetupError(f"{VENV} could not be made. Close any program that runs from it, delete it, and try again.")


def _install(record: dict[str, str], step: str, sources: Sequence[Path], arguments: Sequence[str | Path]) -> None:
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    if record.get(step) == digest:
        return
    # pip takes a half-written package for a whole one.
    again = ["--force-reinstall"] if record.get(step) == _BEGUN else []
    _write_record(record | {step: _BEGUN})
    print(f"Installing: {step}", file=sys.stderr)
    pip: list[str | Path] = [program("python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not _succeeds([*pip, "--no-deps", *again, *arguments]):
        raise SetupError(
            "pip failed, for the reason above. It needs to reach PyPI or a mirror of it, and a Python and system "
            "that docs/building.md lists. Run the same command again to go on from here."
        )
    record[step] = digest
    _write_record(record)


def _succeeds(command: Sequence[str | Path], quiet: bool = False) -> bool:
    try:
        return subprocess.run(command, capture_output=quiet).returncode == 0
    except OSError:
        return False


def _read_record() -> dict[str, str]:
    try:
        return json.loads((VENV / "installed.json").read_bytes())
    except (OSError, ValueError):
        return {}


def _write_record(record: dict[str, str]) -> None:
    (VENV / "installed.json").write_text(json.dumps(record, indent=1), encoding="utf-8")
