"""The self-test's own workings. CI runs the whole of it in the bundle."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from analysis import self_test
from analysis.self_test import files, results
from analysis.system import machine, saving, windows


def test_the_checks_on_files_pass(tmp_path):
    for name, check in self_test.checks_in(tmp_path).items():
        if not name.startswith(("Fit", "Run")):
            assert check() is None, name


@pytest.mark.parametrize("name", results.MODELS)
def test_each_model_finds_the_truth(name):
    results.fit_model(name)


def test_a_model_that_ignores_depth_does_not(monkeypatch):
    monkeypatch.setitem(results.MODELS, "nominal", {"model": {"family": "negbin"}})
    with pytest.raises(AssertionError, match="the index"):
        results.fit_model("nominal")


def test_a_save_that_loses_the_access_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "put_in_place", Path.replace)
    with pytest.raises(AssertionError, match="access changed"):
        files.save_over(tmp_path)


def test_the_verdict_has_every_check_and_its_details(tmp_path, monkeypatch):
    monkeypatch.setattr(self_test, "checks_in", lambda folder: {"Broken": lambda: 1 / 0})
    assert self_test.self_test(tmp_path / "verdict.txt", {"Timed": lambda: "stall 0.02"}) == 1
    verdict = (tmp_path / "verdict.txt").read_text(encoding="utf-8")
    assert "FAILED  Broken" in verdict and "ZeroDivisionError" in verdict and "        stall 0.02\n" in verdict
    assert verdict.endswith("FAILED: 1 of the checks\n")


@pytest.mark.parametrize(("mode", "words"), [(1, "Access is on"), (2, "not blocking"), (None, "not set")])
def test_windows_settings_are_told(monkeypatch, mode, words):
    monkeypatch.setattr(machine, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(windows, "machine_setting", lambda key, name: mode if "Defender" in key else 0)
    assert words in machine.describe_machine()[-1]
    assert "Long paths are off" in machine.describe_machine()[-1]


def test_the_window_is_tried_with_a_switch_interval_that_windows_can_keep():
    """In a process of its own, since the trial takes over garbage collection."""
    script = "import sys; from gui.trial import try_window; print(try_window(('historical',)), sys.getswitchinterval())"
    root = Path(__file__).parents[2]
    finished = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True, timeout=300)
    assert "Longest stalls in historical" in finished.stdout, finished.stderr
    assert float(finished.stdout.split()[-1]) >= 0.001


@pytest.mark.skipif(sys.platform == "win32", reason="there a working folder goes only with its drive")
def test_reports_are_written_after_the_working_folder_has_gone(tmp_path, monkeypatch):
    (tmp_path / "gone").mkdir()
    monkeypatch.chdir(tmp_path / "gone")
    (tmp_path / "gone").rmdir()
    results.run_example("historical", tmp_path)
