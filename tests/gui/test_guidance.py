"""The window says where a problem lies, and does not tick what has not been done."""

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics

from tests.logbooks import index_analysis, logbook


def states(robot):
    stages = robot.window.workspace.stages
    return dict(stages.item(line).toolTip().split(": ") for line in range(stages.count()))


def test_filters_are_not_ticked_while_the_data_lack_a_role(robot, tmp_path):
    logbook().filter(["year", "area"]).to_csv(tmp_path / "trips.csv", index=False)
    robot.open(tmp_path / "trips.csv")
    assert [states(robot)[stage] for stage in ("Data", "Filters")] == ["has a problem", "waiting for an earlier stage"]


def test_the_list_of_steps_shows_which_one_failed(robot):
    steps = [{"op": "keep_range", "column": name, "min": 0} for name in ("year", "no such column", "year")]
    robot.start(index_analysis(steps=steps))
    page = robot.go("Filters")
    assert "→" in page.count_text(0)
    assert [page.count_text(1), page.count_text(2)] == ["Needs mending", "Waits for an earlier problem"]
    robot.switch(page.list, 1)
    assert "→" in page.count_text(2)


def test_unticked_divisions_are_the_surveys_problem(robot):
    robot.menu(robot.window.welcome.start, "Historical")
    assert (states(robot)["Survey"], states(robot)["Landings"]) == ("has a problem", "waiting for an earlier stage")
    assert "Tick the census divisions" in robot.text()
    robot.tick(robot.page.divisions, "South Atlantic")
    assert states(robot)["Survey"] == "done"


def test_a_trend_in_discard_rates_is_mended_by_a_button(robot, tmp_path):
    years = np.repeat([2001, 2002], 20)
    trips = pd.DataFrame({"year": years, "days": 1, "discards": np.tile([0, 2], 20) + 10 * (years - 2001)})
    trips.to_csv(tmp_path / "observer.csv", index=False)
    trips.drop(columns="discards").to_csv(tmp_path / "logbook.csv", index=False)
    robot.menu(robot.window.welcome.start, "Commercial discards")
    robot.answering(tmp_path / "observer.csv").click("Open a file")
    robot.go("Logbook trips")
    robot.answering(tmp_path / "logbook.csv").click("Open a file")
    assert states(robot)["Effort measure"] == "optional"
    robot.go("Estimate")
    robot.click("A rate for each year")
    assert robot.window.document.analysis.run().columns()["discards"].tolist() == [20, 220]
    assert "differ by year" not in robot.text()


def test_the_next_stage_takes_the_focus_at_its_first_control(robot):
    robot.start(index_analysis())
    robot.go("Diagnostics").pane.card.chart.setFocus()
    robot.window.workspace.step(1)
    robot.settle()
    assert robot.page.uncertainty.editors["method"].hasFocus()


def test_a_heading_that_names_no_species_is_not_used_as_one(robot):
    robot.start(index_analysis())
    robot.go("Index")
    assert robot.exhibit.caption.startswith("The standardized index of the target species,")


def test_a_table_that_shrinks_to_fit_clips_no_heading(robot):
    robot.window.files.open_example("discards")
    robot.settle()
    view = robot.go("Effort measure").pane.card.table
    view.setFixedWidth(round(0.9 * view.horizontalHeader().length()) + 100)
    view._fit()
    header = view.horizontalHeader()
    assert view.font().pointSizeF() < robot.window.font().pointSizeF()
    for place, heading in enumerate(view.source.headings):
        font = view.model().headerData(place, Qt.Orientation.Horizontal, Qt.ItemDataRole.FontRole) or QFont()
        padding = 16
        assert QFontMetrics(font).size(0, heading).width() + padding <= header.sectionSize(place)
