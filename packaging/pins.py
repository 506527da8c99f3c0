"""Check or update the pinned versions in packaging/locks."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from environment import PINS, ROOT

GROUPS = ("app", "test", "tools")
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = {"Windows": "x86_64-pc-windows-msvc", "macOS": "aarch64-apple-darwin", "Linux": "x86_64-manylinux_2_34"}
OLDEST_MACOS = "14.0"
_HEADING = "# Written by `python packaging/bootstrap.py pins update` from pyproject.toml.\n"


def _pinned(text: str) -> list[str]:
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def _current() -> list[str]:
    return sorted({line for path in PINS.glob("*.txt") for line in _pinned(path.read_text(encoding="utf-8"))})


def _resolve(groups: Sequence[str], options: Sequence[str], preferred: Sequence[str]) -> list[str]:
    """uv keeps the versions that it finds in its output file, where they still fit."""
    sources = [word for group in groups for word in ("--group", group)]
    if "app" in groups:
        sources.append("pyproject.toml")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "pins.txt")
        out.write_text("\n".join(preferred), encoding="utf-8")
        command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate"]
        subprocess.run(
            [*command, "--only-binary", ":all:", *sources, *options, "--output-file", str(out)],
            cwd=ROOT,
            env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS},
            check=True,
        )
        return _pinned(out.read_text(encoding="utf-8"))


def update(upgrade: Sequence[str]) -> None:
    """The groups are resolved together first, as they share one environment."""
    everywhere = ["--universal", "--python-version", PYTHONS[0]]
    newer = ["--upgrade"] if "all" in upgrade else [f"--upgrade-package={name}" for name in upgrade]
    together = _resolve(GROUPS, [*everywhere, *newer], _current())
    for group in GROUPS:
        text = _HEADING + "\n".join(_resolve([group], everywhere, together)) + "\n"
        (PINS / f"{group}.txt").write_text(text, encoding="utf-8", newline="\n")


def check() -> bool:
    """Resolve from wheels alone for each target. Any version that is not a pin means that a pin would not do."""
    current, sound = _current(), True
    versions = {line.split()[0] for line in current}
    for system, target in SYSTEMS.items():
        for python in PYTHONS:
            needed = _resolve(GROUPS, ["--python-platform", target, "--python-version", python], current)
            other = sorted(set(needed) - versions)
            verdict = f"needs {', '.join(other)}, not pinned" if other else f"all {len(needed)} pins have a wheel"
            print(f"{system}, Python {python}: {verdict}", flush=True)
            sound &= not other
    return sound


def main() -> int:
    parser = argparse.ArgumentParser(prog="bootstrap.py pins", description=__doc__)
    parser.add_argument("action", choices=("check", "update"))
    parser.add_argument("names", nargs="*", help="packages to move to their newest version, or 'all'")
    options = parser.parse_args()
    try:
        if options.action == "update":
            update(options.names)
        return int(not check())
    except subprocess.CalledProcessError:
        return 1  # uv has said why


if __name__ == "__main__":
    sys.exit(main())
