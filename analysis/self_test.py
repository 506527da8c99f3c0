"""`cpue-workbench self-test`: does this installation read, fit, draw and write?"""

import json
import platform
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import resources
from analysis.command import run_file
from analysis.drawing import Chart, Line, Panel, draw
from analysis.errors import InputError
from analysis.examples import NAMES, load_example
from analysis.pipeline.base import load_source
from analysis.project.analysis import Analysis
from analysis.project.file import Project, save_project
from analysis.readers import read_table
from analysis.readers.options import FileOptions
from analysis.report.writers import FORMATS
from analysis.system.folders import user_folder
from analysis.system.saving import make_folder, save_text
from analysis.system.versions import library_versions

_OPENINGS = {"docx": b"PK", "pdf": b"%PDF", "html": b"<!", "xlsx": b"PK"}


def _require(holds: object, what: str) -> None:
    if not holds:
        raise AssertionError(what)


def _reads(path: Path) -> None:
    expected = pd.read_csv(resources.path("samples", "trips.csv"))
    found = read_table([load_source(path)], FileOptions()).frame.rename(columns=str.lower)
    _require(
        np.allclose(found[["year", "hours", "fish"]], expected[["year", "hours", "fish"]], equal_nan=True),
        "the numbers differ",
    )


def _draws() -> None:
    chart = Chart("test", "Test", "Test", "Test", [Panel([Line([1, 2], [3, 4])], "x", "y")])
    _require(draw.render(chart, "png").startswith(b"\x89PNG"), "no PNG")
    _require(b"<svg" in draw.render(chart, "svg") and draw.render(chart, "pdf").startswith(b"%PDF"), "no SVG or PDF")


def _example(name: str, folder: Path) -> None:
    """Saved as a project, run from it, and compared with the simulation's truth or the paper's figure."""
    example, out = load_example(name), folder / name
    save_project(Project([Analysis(example.recipe, example.sources)]), folder / f"{name}.cpue")
    run_file(folder / f"{name}.cpue", out, tuple(FORMATS), ("ss3",), r_script=example.recipe.kind == "index")
    if name == "historical":
        _require(abs(pd.read_csv(out / "landings.csv")["landings"][0] - 3289) < 1, "1955 is not 3,289")
    else:
        column = "discards" if name == "discards" else "index"
        found, truth = pd.read_csv(out / f"{column}.csv"), np.array(list(example.recipe.earlier[0].values.values()))
        _require(np.corrcoef(found[column], truth)[0, 1] > 0.75, "the estimate does not follow the truth")
    _require(json.loads((out / "summary.json").read_bytes()).get("converged", True), "not converged")
    for format, opening in _OPENINGS.items():
        _require((out / f"report.{format}").read_bytes().startswith(opening), f"report.{format} is not one")
    with zipfile.ZipFile(out / "report.docx") as document:
        _require(any(member.endswith(".png") for member in document.namelist()), "the Word report has no figure")


def self_test(verdict: Path | None, more: Mapping[str, Callable[[], None]] | None = None) -> int:
    """Prints a line for each check, and writes them to a file too. The exit status is 0 if all passed."""
    lines = [", ".join(f"{name} {version}" for name, version in library_versions().items()), platform.platform()]
    failed = 0
    with tempfile.TemporaryDirectory(prefix="cpue-self-test-") as folder:
        checks: dict[str, Callable[[], object]] = {
            f"Read {path.name}": partial(_reads, path) for path in sorted(resources.path("samples").glob("trips.*"))
        }
        checks["Find the samples and the manual"] = partial(
            _require, len(checks) >= 8 and (resources.help_folder() / "tutorial.md").is_file(), "files are missing"
        )
        checks["Draw PNG, SVG and PDF"] = _draws
        checks |= {
            f"Run the {name} example to every report format": partial(_example, name, Path(folder)) for name in NAMES
        }
        for name, check in {**checks, **(more or {})}.items():
            began = time.monotonic()
            try:
                check()
                lines.append(f"ok      {name} ({time.monotonic() - began:.1f} s)")
            except Exception:
                failed += 1
                lines.append(f"FAILED  {name}\n{traceback.format_exc()}")
            print(lines[-1], flush=True)
    lines.append(f"FAILED: {failed} of the checks" if failed else "PASSED")
    verdict = verdict or user_folder() / "self-test.txt"
    try:
        make_folder(verdict.parent)
        save_text(verdict, "\n".join(lines) + "\n")
    except InputError as error:
        print(f"{lines[-1]}\nError: {error}", file=sys.stderr)
        return 2
    print(f"{lines[-1]}. The verdict is in {verdict}")
    return int(bool(failed))
