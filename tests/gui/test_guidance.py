"""The window says where a problem lies, and does not tick what has not been done."""

import gc

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from analysis.errors import Notice
from gui.widgets import table_view
from gui.widgets.notices import NoticeRow
from tests.logbooks import index_analysis, logbook

pytestmark = pytest.mark.usefixtures("no_guards")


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
    view = robot.go("Estimate").pane.cards["discards-table"].table
    view.setFixedWidth(round(0.9 * sum(table_view._widths(view.source, robot.window.font()))))
    view._fit()
    header = view.horizontalHeader()
    assert view.font().pointSizeF() < robot.window.font().pointSizeF()
    for place, heading in enumerate(view.source.headings):
        font = view.model().headerData(place, Qt.Orientation.Horizontal, Qt.ItemDataRole.FontRole) or QFont()
        padding = 16
        assert QFontMetrics(font).size(0, heading).width() + padding <= header.sectionSize(place)


def test_a_project_opens_after_another_was_closed(robot):
    for _ in range(2):
        robot.start(index_analysis())
        robot.window.menus.close.trigger()
        robot.settle()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
    robot.window.menus.new_actions[0].trigger()
    robot.settle()
    assert robot.recipe.title == "Index of abundance"


def test_a_click_in_a_long_list_of_terms_ticks_the_term_that_was_under_it(robot):
    frame, random = logbook(count=400), np.random.default_rng(1)
    frame = frame.assign(**{f"flag {number:02}": random.choice(["a", "b"], len(frame)) for number in range(40)})
    robot.start(index_analysis(frame))
    grid = robot.go("Model").grid
    grid.verticalScrollBar().setValue(500)
    for height in (40, grid.viewport().height() - 3):  # the second is a row that is half hidden
        name = grid.names[grid.rowAt(height)]
        QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(20, height))
        robot.settle()
        assert robot.recipe.model.rate[-1] == name and grid.verticalScrollBar().value() == 500


def test_a_failing_column_step_is_the_problem_of_factors(robot):
    steps = [{"op": "keep_range", "column": "year"}, {"op": "bin", "name": "size", "column": "gone", "quantiles": 2}]
    robot.start(index_analysis(steps=steps))
    robot.go("Model")
    assert [states(robot)[stage] for stage in ("Filters", "Factors")] == ["done", "has a problem"]
    robot.click("Go to Factors")
    assert robot.page.selected == 1


def test_level_counts_allow_for_earlier_filters(robot):
    steps = [{"op": "keep_range", "column": "year", "min": 2015}, {"op": "drop_values", "column": "area", "values": []}]
    robot.start(index_analysis(steps=steps))
    page = robot.go("Filters")
    robot.row(page.list, 1)
    count = len(logbook().query("year >= 2015 and area == 'north'"))
    assert page.editor.editors["values"].checklist.list.item(0).text() == f"north  ({count})"


def test_like_warnings_fold_and_can_be_dismissed(robot, tmp_path):
    paths = []
    for year in range(2005, 2016):
        paths.append(tmp_path / f"trips {year}.csv")
        table = logbook(year, 60, [year]).to_csv(index=False)
        paths[-1].write_text(f"{table}Total,,,,,,,,,,99\n", encoding="utf-8")
    robot.open(*paths)
    notices = robot.page.notices

    def rows():
        return [row for row in notices.findChildren(NoticeRow) if row.isVisible()]

    assert len(rows()) == 1
    notices.set_notices(
        [(Notice(f"“trips {year}.csv”: row {year % 7} is a total."), "attention") for year in range(11)]
    )
    robot.click("Show 10 more like it")
    assert len(rows()) == 11
    robot.click("Fold these")
    robot.click(rows()[0].dismiss)
    assert not rows() and robot.button("Show 11 dismissed warnings")


def test_a_year_taken_from_a_date_is_called_the_year(robot):
    frame = logbook().drop(columns="year").rename(columns={"date": "WEEK END DATE"})
    roles = {"year": "WEEK END DATE", "time_step": "year", "catch": "fish", "vessel": "vessel"}
    robot.start(index_analysis(frame, columns=roles, model={"family": "negbin"}))
    grid = robot.go("Model").grid
    names = [grid.item(line, 0).text() for line in range(grid.rowCount())]
    assert (names[0], names[-1]) == ("year", "year × vessel") and robot.exhibit.panels[0].x_label == "Year"


def test_the_window_fits_a_laptop_at_125_percent(robot):
    robot.start(index_analysis())
    for stage in robot.window.workspace.listed:
        robot.window.workspace.go(stage.key)
    least = robot.window.minimumSizeHint()
    assert least.width() <= 1093 and least.height() <= 540
