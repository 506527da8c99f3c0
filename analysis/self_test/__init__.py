"""`cpue-workbench self-test`: does this installation read, fit, draw and write, and what is the computer like?"""

import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from analysis.errors import InputError
from analysis.examples import NAMES
from analysis.self_test import files, results
from analysis.system.folders import user_folder
from analysis.system.machine import describe_machine
from analysis.system.saving import make_folder, save_text
from analysis.system.versions import library_versions

Check = Callable[[], str | None]  # raises if it fails, and may give lines to show under its name


def checks_in(folder: Path) -> dict[str, Check]:
    """Every check but the window's, by its name. They write only in `folder`."""
    checks: dict[str, Check] = {"Find the samples and the manual": files.find_resources}
    for path in files.samples():
        checks[f"Read {path.name}"] = partial(files.read_sample, path)
    checks["Read times in a time zone"] = files.read_local_times
    checks["Read a shapefile"] = partial(files.read_shapefile, folder)
    checks["Save over a file, and keep who may open it"] = partial(files.save_over, folder)
    checks["Draw PNG, SVG and PDF"] = results.draw_chart
    checks["Tell land from sea"] = results.find_land
    for name in results.MODELS:
        checks[f"Fit {name}"] = partial(results.fit_model, name)
    for name in NAMES:
        checks[f"Run the {name} example to every report format"] = partial(results.run_example, name, folder)
    return checks


def self_test(verdict: Path | None, more: Mapping[str, Check] | None = None) -> int:
    """Prints a line for each check, and writes them to a file too. The exit status is 0 if all passed."""
    lines = [", ".join(f"{name} {version}" for name, version in library_versions().items()), *describe_machine()]
    print("\n".join(lines), flush=True)
    failed = 0
    # On Windows a virus scanner may still hold a file when the folder is cleared away.
    with tempfile.TemporaryDirectory(prefix="cpue-self-test-", ignore_cleanup_errors=True) as folder:
        for name, check in {**checks_in(Path(folder)), **(more or {})}.items():
            began = time.perf_counter()
            try:
                details = (check() or "").splitlines()
                lines.append("\n        ".join([f"ok      {name} ({time.perf_counter() - began:.1f} s)", *details]))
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
    return 1 if failed else 0
