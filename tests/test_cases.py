"""The shared cases of the papers' methods."""

import csv

import main
from tests.cases import assert_case_agrees, each_case


@each_case("cases/*")
def test_a_case_agrees(shared, case, tmp_path, capsys):
    assert_case_agrees(case, tmp_path, capsys)


def test_the_deviance_table_is_the_papers(shared, tmp_path):
    assert main.main(["run", str(shared / "cases/paper-red-grouper-deviance/recipe.toml"), "--out", str(tmp_path)]) == 0
    rows = list(
        csv.DictReader((tmp_path / "tables/deviance-binomial.csv").read_text(encoding="utf-8-sig").splitlines())
    )
    assert [f"{float(row['Residual deviance']):.1f}" for row in rows] == ["55375.8", "53132.9", "50507.1"]
    assert [f"{float(row['Deviance per df cut']):.2%}" for row in rows[1:]] == ["3.99%", "4.94%"]
