"""The shared cases: recipes whose results come from R or from the papers."""

import csv
import json
import math
from functools import reduce
from pathlib import Path

import pytest

import main

CASES = sorted(path.parent for path in (Path(__file__).resolve().parents[2] / "shared").glob("cases/*/expected.json"))


def check(found, wanted, rule):
    if wanted is None or isinstance(wanted, bool | str | list):
        assert (found or None) == (wanted or None)
    elif rule.get("at_least"):
        assert float(found) >= wanted
    else:
        assert math.isclose(float(found), wanted, rel_tol=rule.get("rel", 0), abs_tol=rule.get("abs", 1e-12))


@pytest.mark.parametrize("case", CASES or [None], ids=lambda case: case and case.name)
def test_a_case_agrees(shared, case, tmp_path, capsys):
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    assert main.main(["run", str(case / "recipe.toml"), "--out", str(tmp_path)]) == expected.get("exit", 0)
    said = capsys.readouterr().err.lower()
    assert [word for word in expected.get("mentions", []) if word.lower() not in said] == []
    for path, rule in expected.get("summary", {}).items():
        summary = json.loads((tmp_path / "summary.json").read_bytes())
        check(
            reduce(lambda part, key: part[int(key) if isinstance(part, list) else key], path.split("/"), summary),
            rule["value"],
            rule,
        )
    for name, columns in expected.get("tables", {}).items():
        rows = list(csv.DictReader((tmp_path / name).read_text(encoding="utf-8").splitlines()))
        for column, rule in columns.items():
            for row, wanted in zip(rows, rule["values"], strict=True):
                check(row[column], wanted, rule)


def test_the_deviance_table_is_the_papers(shared, tmp_path):
    assert main.main(["run", str(shared / "cases/paper-red-grouper-deviance/recipe.toml"), "--out", str(tmp_path)]) == 0
    rows = list(
        csv.DictReader((tmp_path / "tables/deviance-binomial.csv").read_text(encoding="utf-8-sig").splitlines())
    )
    assert [f"{float(row['Residual deviance']):.1f}" for row in rows] == ["55375.8", "53132.9", "50507.1"]
    assert [f"{float(row['Deviance per df cut']):.2%}" for row in rows[1:]] == ["3.99%", "4.94%"]
