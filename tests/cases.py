"""Running a shared case: a recipe whose results come from R, from a paper or from a simulation's truth."""

import csv
import json
import math
import re
import zipfile
from pathlib import Path

import pytest

import main

SHARED = Path(__file__).resolve().parents[2] / "shared"


def each_case(*patterns):
    """Parametrizes `case` over folders such as "more-cases/guard-*". With none, the `shared` fixture skips the test."""
    cases = sorted(path.parent for pattern in patterns for path in SHARED.glob(f"{pattern}/expected.json"))
    return pytest.mark.parametrize("case", cases or [None], ids=lambda case: case and case.name)


def _check(found, wanted, rule):
    if wanted is None or isinstance(wanted, bool | str | list):
        assert (found or None) == (wanted or None)
    elif rule.get("at_least"):
        assert float(found) >= wanted
    elif rule.get("at_most"):
        assert float(found) <= wanted
    else:
        assert math.isclose(float(found), wanted, rel_tol=rule.get("rel", 0), abs_tol=rule.get("abs", 1e-12))


def _text_of(report):
    if not zipfile.is_zipfile(report):
        return re.sub(r"base64,[\w+/=]+", "", report.read_text(encoding="utf-8", errors="replace"))
    with zipfile.ZipFile(report) as archive:
        return "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".xml"))


def assert_case_agrees(case, out, capsys):
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    status = main.main(["run", str(case / "recipe.toml"), "--out", str(out), *expected.get("args", [])])
    said = capsys.readouterr().err
    assert status == expected.get("exit", 0), said
    assert [word for word in expected.get("mentions", []) if word.lower() not in said.lower()] == []
    for report in out.glob("report.*"):
        text = _text_of(report)
        assert [word for word in expected.get("never", []) if word in text] == [], report.name
        if report.suffix == ".html":
            assert [word for word in expected.get("shows", []) if word not in text] == []
    for path, rule in expected.get("summary", {}).items():
        found = json.loads((out / "summary.json").read_bytes())
        for key in path.split("/"):
            found = found[int(key) if isinstance(found, list) else key]
        _check(found, rule["value"], rule)
    for name, columns in expected.get("tables", {}).items():
        rows = list(csv.DictReader((out / name).read_text(encoding="utf-8").splitlines()))
        for column, rule in columns.items():
            for row, wanted in zip(rows, rule["values"], strict=True):
                _check(row[column], wanted, rule)
