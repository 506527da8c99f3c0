"""Gathering the licences of everything in a bundle that others wrote."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from environment import ROOT

_LICENCE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_QT = ("pyside6", "shiboken6")  # their wheels carry no licence text


def write_licences(folder: Path, needed: Iterable[str], libraries: Iterable[Path]) -> None:
    """`needed` are the program's own requirements, and `libraries` the shared ones that were taken from the system."""
    shutil.copytree(ROOT / "packaging" / "licences", folder)
    lines = ["This program contains the following. Their terms are in this folder.", ""]
    shutil.copyfile(_python_licence(), folder / "Python.txt")
    lines.append(f"Python {platform.python_version()}: PSF-2.0")
    for package in _with_dependencies(needed):
        lines.append(f"{package.name} {package.version}: {_copy_terms(package, folder / package.name)}")
    shutil.copyfile(ROOT / "resources" / "coast" / "LICENSE", folder / "world-atlas.txt")
    lines.append("Natural Earth's coastline, and the fonts of the reports: see Fonts-and-data.txt")
    for name in _debian_packages(libraries):
        (folder / "system").mkdir(exist_ok=True)
        shutil.copyfile(Path("/usr/share/doc", name, "copyright"), folder / "system" / f"{name}.txt")
        lines.append(f"{name}: see system/{name}.txt")
    if (folder / "system").is_dir():  # Debian's notices refer to these for the full texts
        shutil.copytree("/usr/share/common-licenses", folder / "system" / "common-licenses")
    (folder / "README.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _with_dependencies(requirements: Iterable[str]) -> list[metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    waiting = list(requirements)
    while waiting:
        needed = Requirement(waiting.pop())
        if needed.marker is None or needed.marker.evaluate({"extra": ""}):
            package = metadata.distribution(needed.name)
            if package.name not in found:
                found[package.name] = package
                waiting += package.requires or ()
    return sorted(found.values(), key=lambda package: package.name.lower())


def _copy_terms(package: metadata.Distribution, folder: Path) -> str:
    """Gives the licence's name, where the package states one."""
    if package.name.lower().startswith(_QT):
        return "LGPL-3.0-only, see Qt.txt"
    files = [file for file in package.files or () if file.parts[0].endswith(".dist-info")]
    texts = [file for file in files if _LICENCE.search("/".join(file.parts[1:]))]
    texts += [file for file in package.files or () if file.match("fonts/ttf/LICENSE*")]  # matplotlib's
    if not texts:
        raise SystemExit(f"{package.name} has no licence file, so it cannot be passed on in a bundle.")
    for file in texts:
        # Flat, as deep folders would pass Windows' limit on the length of a path.
        name = "-".join(part for part in file.parts[1:] if part != "licenses") if file in files else file.name
        folder.mkdir(exist_ok=True)
        shutil.copyfile(file.locate(), folder / name[-80:])
    bills = [file.read_text(encoding="utf-8") for file in files if file.match("sboms/*.json")]
    if parts := [line for bill in bills for line in _components(bill)]:
        (folder / "compiled-in.txt").write_text("\n".join(parts) + "\n", encoding="utf-8")
    stated = package.metadata.get_all("License-Expression")
    return stated[0] if stated else f"see {package.name}/"


def _components(bill: str) -> list[str]:
    """The libraries compiled into a wheel, from its CycloneDX bill of materials."""
    lines = []
    for part in json.loads(bill).get("components", ()):
        terms = [each.get("expression") or each.get("license", {}).get("id") for each in part.get("licenses", ())]
        if not any(terms) or part.get("scope") == "excluded":
            continue
        lines.append(f"{part['name']} {part.get('version', '')}: {', '.join(filter(None, terms))}")
        if authors := part.get("copyright") or part.get("author"):
            lines.append(f"    {authors}")
        lines += [f"    {link['url']}" for link in part.get("externalReferences", ()) if link.get("type") == "vcs"]
    return lines


def _python_licence() -> Path:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).is_file():
            return path
    raise SystemExit("This Python has no LICENSE.txt. Build the bundle with one that has.")


def _debian_packages(libraries: Iterable[Path]) -> list[str]:
    patterns = [f"*/{path.name}" for path in libraries]
    if not patterns:
        return []
    if not shutil.which("dpkg-query"):
        print("Warning: the system libraries' licences are gathered only on Debian and Ubuntu.", file=sys.stderr)
        return []
    owners = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True).stdout
    names = {line.partition(":")[0] for line in owners.splitlines() if "-linux-gnu/" in line}
    return sorted(name for name in names if Path("/usr/share/doc", name, "copyright").is_file())
