"""Borrowed discard rates, the CV of historical landings, and changed CVs for an assessment, by clicks."""

import numpy as np
import pandas as pd
import pytest
from PySide6.QtWidgets import QApplication

from analysis.examples import load_example
from analysis.project.analysis import Analysis
from tests.discards.simulation import fishery
from tests.support import run_of


def discards():
    observer, logbook, _ = fishery("trend", 1)
    observer = observer.query("year <= 2005 and not (year == 2003 and gear == 'handline')")
    logbook = logbook.query("year <= 2005").drop(columns="rate")
    columns = {"year": "year", "effort": "days"}
    run = run_of(
        "discards",
        {"o.csv": observer.drop(columns="rate"), "l.csv": pd.concat([logbook] * 40)},
        observer={"files": ["o.csv"], "columns": {**columns, "discards": "dead"}},
        logbook={"files": ["l.csv"], "columns": columns},
        estimate={"error": "mean_se"},
    )
    return Analysis(run.recipe, run.sources)


def test_a_borrowed_rate_is_traced_and_its_cv_reaches_the_assessment_with_a_floor(robot):
    robot.start(discards())
    robot.tick(robot.go("Estimate").estimate.editors["by"], "year", "gear")
    assert "“handline”, from the same gear in 2002 and 2004" in robot.text()
    assert "The same gear in 2002 and 2004" in [cell for row in robot.show("Rates by stratum").rows for cell in row]
    cvs = robot.window.document.analysis.run().discards().cv
    floor = round(float(np.median(cvs)), 3)

    inputs = robot.go("Report").inputs
    robot.pick(inputs.model, "BAM")
    robot.click(inputs.more.toggle)
    robot.type(inputs.cvs.editors["min_cv"], str(floor))
    assert f"raised to {floor}" in inputs.about.text()
    robot.click("Copy")
    copied = QApplication.clipboard().text().splitlines()[-1]
    assert [float(cv) for cv in copied.split()] == pytest.approx(np.maximum(cvs, floor))


def test_landings_say_where_their_cv_comes_from_until_one_is_typed(robot):
    example = load_example("historical")
    robot.start(Analysis(example.recipe, example.sources))
    page = robot.go([stage.key for stage in robot.window.workspace.listed].index("landings"))
    assert "variation of landings in 1981 to 1985" in robot.text()
    robot.type(page.estimate.editors["cv"], "0.4")
    assert "0.4, was given by the analyst" in robot.text()
