import errno
import json
import os
import random
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analysis.command import run_file
from analysis.errors import CancelledError, InputError, Remedy
from analysis.pipeline import Cache
from analysis.pipeline import index as pipeline
from analysis.project.analysis import gathered, open_recipe, save_recipe
from analysis.project.file import FORMAT, Project, load_project, save_project, with_results
from analysis.recipe.remedies import apply_remedy
from analysis.system.progress import Monitor
from tests.logbooks import VESSELS, index_analysis, logbook

RELEASED = Path(__file__).parents[1] / "fixtures" / "released"
EVERYTHING = {
    "selection": {"method": "forward_aic", "rate": ["trip_type"]},
    "uncertainty": {"method": "bootstrap", "replicates": 20},
    "review": {"sensitivities": True, "retrospective": True, "cross_validation": True, "bootstraps": True},
}


@pytest.fixture(scope="module")
def finished():
    analysis, cache = index_analysis(logbook(count=300), **EVERYTHING), Cache()
    analysis.run(cache).notices()
    return with_results([analysis], cache), analysis.run(cache)


@pytest.fixture
def saved(finished, tmp_path):
    save_project(finished[0], tmp_path / "work.cpue")
    return tmp_path / "work.cpue"


def forbid_slow_work(monkeypatch):
    for module, name in (
        (pipeline, "bootstrap"),
        (pipeline, "select_by_aic"),
        (pipeline.what_if, "sensitivities"),
        (pipeline.what_if, "retrospective"),
        (pipeline.families, "cross_validate"),
    ):
        monkeypatch.setattr(module, name, None)


def test_a_format_1_result_never_passes_for_one_of_the_standard_fleet():
    project, cache = load_project(RELEASED / "format-1.cpue"), Cache()
    cache.hold(project.results)
    old = project.analyses[0]
    assert old.recipe.model.averaging == old.run(cache).selected().model.averaging == "equal"
    recipe = apply_remedy(old.recipe, Remedy("", "standard_fleet"))
    recipe = recipe.changed(columns=recipe.columns.changed(time_step="auto"))
    assert not set(replace(old, recipe=recipe).run(cache).kept_keys()) & set(project.results)


def test_slow_results_come_back_exactly_and_are_not_worked_out_again(finished, saved, monkeypatch):
    forbid_slow_work(monkeypatch)
    project, cache = load_project(saved), Cache()
    cache.hold(project.results)
    run, before = project.analyses[0].run(cache), finished[1]
    assert run.summary()["warnings"] == before.summary()["warnings"] and project.versions["numpy"] == np.__version__
    assert np.array_equal(run.index().cv, before.index().cv) and run.retrospective().rho == before.retrospective().rho
    assert [s.label for s in run.sensitivities()] == [s.label for s in before.sensitivities()]


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_every_released_format_opens_whole(version, tmp_path, monkeypatch):
    forbid_slow_work(monkeypatch)
    project = load_project(RELEASED / f"format-{version}.cpue")
    assert [analysis.recipe.kind for analysis in project.analyses] == ["index", "discards", "historical"]
    assert project.analyses[0].recipe == open_recipe(RELEASED / f"format-{version}.toml", need_data=False).recipe
    run_file(RELEASED / f"format-{version}.cpue", tmp_path)
    for folder, (name, columns) in zip(
        sorted(tmp_path.iterdir()), json.loads((RELEASED / f"format-{version}.json").read_bytes()).items(), strict=True
    ):
        for column, values in columns.items():
            assert list(pd.read_csv(folder / f"{name}.csv")[column]) == pytest.approx(values, rel=1e-6, nan_ok=True)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        ((os, "fsync"), OSError(errno.ENOSPC, "No space left on device"), "the disk is full"),
        ((Path, "open"), PermissionError(errno.EACCES, "Permission denied"), "read-only"),
    ],
)
def test_a_failed_save_says_why_and_leaves_the_old_file_whole(saved, monkeypatch, call, error, words):
    before, newer = saved.read_bytes(), Project([index_analysis(title="Newer")])

    def fail(*_, **__):
        raise error

    with monkeypatch.context() as patch, pytest.raises(InputError, match=words):
        patch.setattr(*call, fail)
        save_project(newer, saved)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


def test_a_cancelled_save_leaves_the_old_file_whole(saved):
    before, monitor = saved.read_bytes(), Monitor(lambda *_: monitor.cancel())
    with pytest.raises(CancelledError):
        save_project(Project([index_analysis(title="Newer")]), saved, monitor)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


_STALL_WHILE_SAVING = """
import sys, time
from pathlib import Path
from analysis.system.progress import Monitor
from analysis.project.file import Project, save_project
from tests.logbooks import index_analysis, logbook
def stall(text, fraction, _):
    if fraction:
        print("halfway", flush=True)
        time.sleep(120)
save_project(Project([index_analysis(logbook(count=30_000))]), Path(sys.argv[1]), Monitor(stall))
"""


def test_a_kill_during_a_save_leaves_the_old_file_whole(saved):
    before = saved.read_bytes()
    with subprocess.Popen(
        [sys.executable, "-c", _STALL_WHILE_SAVING, saved], stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]
    ) as other:
        try:
            assert other.stdout.readline().strip() == b"halfway"
        finally:
            other.kill()
    assert saved.read_bytes() == before and len(list(saved.parent.iterdir())) == 2
    save_project(load_project(saved), saved)
    assert list(saved.parent.iterdir()) == [saved], "the half-written copy of the data is cleared away"


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["project.json"] = json.dumps(change(json.loads(members["project.json"])))
    with zipfile.ZipFile(path.with_name("changed.cpue"), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path.with_name("changed.cpue")


def test_a_newer_format_is_named(saved):
    with pytest.raises(InputError, match=r"changed\.cpue was saved by a newer"):
        load_project(rewritten(saved, lambda manifest: {"format": FORMAT + 1}))


def test_damaged_bytes_give_the_same_project_or_a_plain_message(finished, saved):
    pick, whole, refused = random.Random(1), saved.read_bytes(), 0
    for _ in range(400):
        damaged = bytearray(whole[: pick.choice([len(whole)] * 4 + [pick.randrange(1, len(whole))])])
        for _ in range(pick.randint(1, 3)):
            damaged[-1 - int(pick.random() ** 3 * len(damaged))] = pick.randrange(256)
        saved.write_bytes(damaged)
        try:
            project = load_project(saved)
        except InputError:
            refused += 1
            continue
        assert project.analyses[0].recipe == finished[1].recipe and set(project.results) == set(finished[0].results)
        assert project.analyses[0].sources["trips.csv"].content == finished[1].sources["trips.csv"].content
    assert refused > 200


def test_a_mangled_manifest_never_raises_anything_else(saved):
    pick, refused = random.Random(2), 0

    def mangled(part):
        if not isinstance(part, dict | list) or not part or pick.random() < 0.2:
            return pick.choice([None, -1, 0, 1.5, "", "../x", [], {}, [[]], {"a": 1}, True, -(10**30)])
        key = pick.choice(list(part) if isinstance(part, dict) else range(len(part)))
        part[key] = mangled(part[key])
        return part

    for _ in range(300):
        try:
            load_project(rewritten(saved, mangled))
        except InputError:
            refused += 1
    assert refused > 200


def test_a_recipe_alone_holds_no_rows_and_finds_its_data(tmp_path):
    for folder in ("data", "methods"):
        (tmp_path / folder).mkdir()
    logbook().to_csv(tmp_path / "data" / "trips.csv", index=False)
    analysis = index_analysis(earlier=[{"values": {2010: 1.2345}}]).with_files(
        "data", gathered([tmp_path / "data" / "trips.csv"])
    )
    assert save_recipe(analysis, tmp_path / "methods" / "shared.toml") == []
    text = (tmp_path / "methods" / "shared.toml").read_text(encoding="utf-8")
    assert '"../data/trips.csv"' in text and not any(secret in text for secret in (*VESSELS, "1.2345"))
    shutil.rmtree(tmp_path / "data")
    assert open_recipe(tmp_path / "methods" / "shared.toml", need_data=False).recipe.model == analysis.recipe.model


def test_files_of_one_name_from_two_folders_are_both_stacked(tmp_path):
    paths = []
    for year in (2010, 2011):
        (tmp_path / str(year)).mkdir()
        paths.append(tmp_path / str(year) / "trips.csv")
        logbook(count=100, years=[year]).to_csv(paths[-1], index=False)
    assert list(index_analysis().with_files("data", gathered(paths)).run().index().trips) == [100, 100]
