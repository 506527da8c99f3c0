"""Preparing data by clicks: a condition, a lookup table, a formula, and an index by quarter."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from analysis.project.analysis import Analysis, open_recipe, save_recipe
from analysis.project.file import load_project, save_project
from analysis.recipe import IndexRecipe
from tests.support import source

BOATS = pd.DataFrame({"Name": list("ABCDE"), "crew": [2, 3, 4, 5, 6], "port": list("xxyyy")})


def logbook():
    random = np.random.default_rng(1)
    size = 600
    return pd.DataFrame(
        {
            "date": pd.Timestamp("2020-01-01") + pd.to_timedelta(random.integers(730, size=size), "D"),
            "boat": random.choice(list("ABCDEF"), size),
            "gear": random.choice(["Handline", "Rod and reel", "Spear"], size),
            "line count": random.integers(1, 8, size),
            "catch": random.poisson(5, size),
        }
    )


@pytest.fixture
def opened(robot):
    def start(table):
        recipe = {"data": {"files": ["trips.csv"]}, "columns": {"year": "date", "catch": "catch", "vessel": "boat"}}
        recipe = IndexRecipe.model_validate({**recipe, "model": {"family": "poisson"}, "review": {"guards": False}})
        robot.start(Analysis(recipe, {"trips.csv": source("trips.csv", table)}))
        return table

    return start


def index_of(analysis):
    return analysis.run().index()


def test_a_condition_a_join_and_a_quarterly_index(robot, opened, tmp_path):
    trips = opened(logbook())
    BOATS.to_csv(tmp_path / "boats.csv", index=False)

    page = robot.go("Filters")
    robot.menu(page.add, "Keep trips by a condition")
    condition = page.editor.editors["condition"]
    robot.pick(condition.rows[0].column, "gear")
    robot.tick(condition.rows[0].levels, "Spear")
    robot.click(condition.add)
    robot.pick(condition.rows[1].column, "line count")
    robot.pick(condition.rows[1].test, "is at most")
    robot.pick(condition.rows[1].value, "5")
    assert robot.recipe.steps[0].condition == 'gear in ("Handline", "Rod and reel") and `line count` <= 5'

    robot.menu(page.add, "Join a lookup table")
    box = page.step_boxes["join"]
    robot.answering(tmp_path / "boats.csv").click(box.open)
    assert (box.keys[0].own.value, box.keys[0].theirs.value) == ("boat", "Name")
    assert "lacks boat “F”" in robot.text()
    robot.tick(box.wanted, "port")
    assert robot.recipe.steps[0].add == ("crew",)

    page = robot.go("Data")
    robot.pick(page.roles.editors["effort"], "crew")
    robot.pick(page.roles.editors["time_step"], "Quarter")

    kept = trips[(trips.gear != "Spear") & (trips["line count"] <= 5)].merge(BOATS, left_on="boat", right_on="Name")
    sums = kept.groupby(kept.date.dt.to_period("Q"))[["catch", "crew"]].sum()
    rates = sums.catch / sums.crew
    index = index_of(robot.window.document.analysis)
    assert index.periods.labels == tuple(rates.index.strftime("%Y-Q%q"))
    assert_allclose(index.index, rates / rates.mean(), rtol=1e-5)

    # The lookup table travels in a project, and a recipe saved elsewhere still finds it.
    (tmp_path / "elsewhere").mkdir()
    trips.to_csv(tmp_path / "elsewhere" / "trips.csv", index=False)
    save_recipe(robot.window.document.analysis, tmp_path / "elsewhere" / "index.toml")
    assert_allclose(index_of(open_recipe(tmp_path / "elsewhere" / "index.toml")).index, index.index)
    save_project(robot.window.document.project(), tmp_path / "index.cpue")
    (tmp_path / "boats.csv").unlink()
    assert_allclose(index_of(load_project(tmp_path / "index.cpue").analyses[0]).index, index.index)


def test_a_formula_completes_names_and_shows_its_first_results(robot, opened):
    trips = opened(logbook())
    page = robot.go("Factors")
    robot.menu(page.add, "Formula")
    editor = page.editor.editors["expression"]
    editor.line.setFocus()
    editor.line.selectAll()
    for typed in ("cou", ' * (gear == "ha'):
        QTest.keyClicks(editor.line, typed)
        assert editor.line.popup.isVisible()
        QTest.keyClick(editor.line.popup, Qt.Key.Key_Return)
    assert "closing bracket" in editor.results.text()
    QTest.keyClicks(editor.line, ")")
    first = trips.iloc[0]
    answer = first["line count"] * (first.gear == "Handline")
    expected = f"line count: {first['line count']}, gear: {first.gear}  →  {answer}"
    assert editor.results.text().splitlines()[0] == expected
    QTest.keyClick(editor.line, Qt.Key.Key_Return)
    robot.settle()
    assert robot.recipe.steps[0].expression == '`line count` * (gear == "Handline")'


def test_a_column_by_conditions_needs_no_quotes(robot, opened):
    trips = opened(logbook())
    page = robot.go("Factors")
    robot.menu(page.add, "Column by conditions")
    cases = page.editor.editors["cases"]
    robot.type(cases.rows[0].condition.rows[0].value, "5")
    robot.type(cases.rows[0].value, "6-7 lines")
    robot.click(cases.add)
    robot.type(cases.rows[1].condition.rows[0].value, "2")
    robot.type(cases.rows[1].value, "some")
    robot.pick(page.editor.editors["otherwise"], "gear")
    made = robot.window.document.analysis.run().chain.end().factor("class")
    expected = np.select([trips["line count"] > 5, trips["line count"] > 2], ["6-7 lines", "some"], trips.gear)
    assert [made.labels[code] for code in made.codes] == expected.tolist()


def test_one_click_makes_blank_catches_zero(robot, opened):
    opened(logbook().assign(catch=lambda trips: trips.catch.where(trips.catch > 3)))
    robot.go("Data")
    robot.click("Yes: count blanks as zero")
    assert index_of(robot.window.document.analysis).trips.sum() == 600
    assert "never zero" not in robot.text()
