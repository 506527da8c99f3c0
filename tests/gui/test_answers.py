"""The index in view, the results page, and figures that answer the pointer."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from analysis.drawing import Bars, Boxes, Chart, Line, Panel, Pointer, Tiles
from analysis.drawing.draw import picture
from analysis.drawing.pointing import hit_in
from analysis.pipeline.answer import Answer, shift_in_words
from analysis.report.compose import compose
from tests.gui.robot import LEFT
from tests.logbooks import index_analysis, logbook

QUIET = {"guards": False}
BOTH = [{"op": "keep_values", "column": "trip_type", "values": ["full day", "half day"]}]


def choose_from_menu(robot, text):
    menu = QApplication.activePopupWidget()
    action = next(action for action in menu.actions() if action.text().startswith(text))
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    robot.settle()


def test_the_index_in_view_says_what_a_filter_did_and_keeps_the_earlier_one(robot):
    robot.start(index_analysis(steps=BOTH, review=QUIET))
    glance, page = robot.window.workspace.glance, robot.go("Filters")
    robot.row(page.list, 0)
    robot.tick(page.editor.editors["values"], "half day")
    frame = logbook()
    before, after = (index_analysis(rows).run().index().index for rows in (frame, frame[frame.trip_type == "full day"]))
    change = after / before - 1
    most = np.abs(change).argmax()
    verb = "raised" if change[most] > 0 else "lowered"
    assert glance.sentence.text() == f"Dropping half-day trips {verb} {2010 + most} by {abs(change[most]):.0%}."
    for stage in ("Data", "Model"):
        robot.go(stage)
        now, behind = glance.chart.traces
        assert glance.isVisible() and now.values == pytest.approx(after) and behind.values == pytest.approx(before)
    robot.click(glance.keep)
    assert robot.recipe.compare == ("Before dropping half-day trips",) and not glance.keep.isEnabled()
    assert robot.recipe.steps[0].values == ("full day",)
    robot.go("What if")
    lines = [mark.y for mark in robot.show("Analyses overlaid").panels[0].marks if isinstance(mark, Line)]
    assert lines == [pytest.approx(before), pytest.approx(after)]


def test_the_index_in_view_does_not_wait_for_a_selection(robot):
    robot.start(
        index_analysis(steps=BOTH, selection={"method": "forward_aic", "rate": ["trip_type", "month"]}, review=QUIET)
    )
    runner, seen = robot.window.workspace.runner, []
    runner.answered.connect(lambda: seen.append((runner.trail.latest.final, runner.state("model").ready)))
    robot.window.document.edit("Filter", steps=[{"op": "keep_range", "column": "anglers", "min": 10}])
    robot.settle()
    assert seen == [(False, False), (True, False)]


def test_a_failed_analysis_shows_its_last_index_as_out_of_date(robot):
    robot.start(index_analysis(review=QUIET))
    robot.window.document.edit("Break", model={"family": "negbin", "rate": ["no such column"]})
    robot.settle()
    glance, states = robot.window.workspace.glance, robot.window.workspace.runner.states
    assert glance.answer is None and glance.chart.faded and glance.status.text() == "out of date"
    assert [states[stage].status for stage in ("model", "diagnostics", "index")] == ["failed", "waiting", "waiting"]


@pytest.mark.parametrize(
    ("name", "labels", "values", "effect"),
    [
        ("index", "abc", [1, 2, 3], "moved no year by as much as 1%"),
        ("index", "bc", [0.8, 1.2], "removed a"),  # rescaling alone is no change
        ("discards", "abc", [1.1, 2.2, 3.3], "raised every year by 10%"),
        ("discards", "abcd", [1, 1, 3, 4], "lowered b by 50% and added d"),
    ],
)
def test_a_shift_in_words(name, labels, values, effect):
    before = Answer(name, tuple("abc"), np.array([1.0, 2, 3]))
    assert shift_in_words(before, Answer(name, tuple(labels), np.array(values, float)), "It") == f"It {effect}."


def test_a_guard_shows_its_shift_and_its_button_makes_the_change(robot):
    frame = logbook(count=2500)
    rich = np.random.default_rng(1).random(len(frame)) < (frame.year - 2009) / 8
    frame["gear"], frame["fish"] = np.where(rich, "new", "old"), frame.fish * np.where(rich, 3, 1)
    robot.start(index_analysis(frame))
    page = robot.go("Index")
    foreseen = page.guards.overlays[0].traces[1].values
    assert "gear" in robot.text() and "caution" in robot.window.workspace.glance.cautions.text()
    robot.click(robot.window.workspace.runner.cautions.guards[0].remedy.label[:12])
    assert "gear" in robot.recipe.model.rate
    assert robot.window.workspace.glance.answer.values == pytest.approx(foreseen, rel=0.01)


def test_results_are_one_page_made_as_they_come_into_view(robot):
    robot.start(index_analysis(review=QUIET))
    pane = robot.go("Index").pane
    first, *_, last = pane.cards.values()
    assert list(pane.outline.titles) == list(pane.cards) and first.chart.has_picture and last.exhibit is None
    robot.row(pane.outline, len(pane.cards) - 1)
    assert last.fresh and not last.visibleRegion().isEmpty()
    robot.show("Index table")
    assert robot.card.table.horizontalHeader().length() > 0.95 * robot.card.width()
    robot.window.document.edit("Filter", steps=[{"op": "keep_range", "column": "year", "min": 2012}])
    robot.settle()
    assert len(robot.exhibit.rows) == 5 and robot.card.mapTo(pane, QPoint(0, 0)).y() == 0


def test_a_point_shows_its_values_and_lists_its_trips(robot):
    robot.start(index_analysis(review=QUIET))
    pane, frame = robot.go("Index").pane, logbook()
    view, index = robot.card.chart, robot.window.document.analysis.run().index()
    point = view.point_of(2013, index.index[3]).toPoint()
    QTest.mouseMove(view, point)
    assert view.hit.lines[0] == "Year: 2013" and view.hit.lines[1].endswith(f"{index.index[3]:.4g}")
    QTest.mouseClick(view, LEFT, pos=point)
    robot.settle()
    assert list(pane.trips.table.source.table.frame.trip) == list(frame.trip[frame.year == 2013])
    pane.trips.table.copy(whole=True)
    assert "CONFIDENTIAL" in QApplication.clipboard().text()


def test_a_cell_and_a_bubble_list_their_trips(robot):
    robot.start(index_analysis(steps=[{"op": "keep_range", "column": "anglers", "min": 20}], review=QUIET))
    page, frame = robot.go("Factors"), logbook().query("anglers >= 20")
    robot.pick(page.examined, "area")
    robot.row(page.outline, list(page.outline.titles).index("trips-by-area"))
    table = robot.card.table
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(1, 2)).center())
    robot.settle()
    wanted = list(frame.query("year == 2011 and area == 'south'").trip)
    assert list(page.pane.trips.table.source.table.frame.trip) == wanted
    page.pane.trips.table.show_table(None)
    robot.row(page.outline, list(page.outline.titles).index("bubbles-by-area"))
    QTest.mouseClick(robot.card.chart, LEFT, pos=robot.card.chart.point_of(2011, 1).toPoint())
    robot.settle()
    assert set(page.pane.trips.table.source.table.frame.trip) <= set(wanted)
    assert f"Trips: {len(wanted)}" in robot.card.chart.hit.lines


def test_a_figure_that_rests_on_every_trip_lists_none(robot):
    robot.start(index_analysis(review=QUIET))
    pane = robot.go("Model").pane
    robot.show("Fit checks")
    table = robot.card.table
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 1)).center())
    robot.settle()
    assert pane.trips is None


def test_the_report_keeps_a_figures_title_labels_and_limits(robot):
    robot.start(index_analysis(review=QUIET))
    pane = robot.go("Index").pane
    robot.card.chart.customContextMenuRequested.emit(QPoint(50, 50))
    choose_from_menu(robot, "Title")
    for key, text in (("title", "Our index"), ("y_label", "Abundance"), ("y_max", "4")):
        robot.type(pane.figure.fields.editors[key], text)
    assert robot.card.chart.frames[0].limits[2:] == (0, 4)
    chart = next(b for b in compose(robot.window.document.analysis.run()).blocks if getattr(b, "key", "") == "index")
    assert (chart.heading, chart.panels[0].y_label, chart.panels[0].y_limits[1]) == ("Our index", "Abundance", 4)


def test_bars_boxes_and_tiles_answer_the_pointer():
    def lines(mark, x, y, **more):
        hit = hit_in(Panel([mark], "Area", "Trips", **more), Pointer(x, y, 100, 100))
        return hit and (hit.place, *hit.lines[:2])

    levels = {"x_levels": ["north", "south"]}
    assert lines(Bars([0, 1], [3, 5], base=[0, 1]), 1.2, 5.5, **levels) == (1, "Area: south", "Trips: 5")
    assert lines(Bars([0, 1], [3, np.nan]), 1, 1, **levels) is None
    assert lines(Boxes([0], [[1, 2, 3, 4, 5]]), 0.1, 4.5, **levels) == (0, "Area: north", "Median: 3")
    assert lines(Tiles([0, 1, 2], [0, 1, 2, 3], np.ones((2, 3))), 1.5, 0.5) == (3, "Area: 1 to 2", "Trips: 0 to 1")


def test_one_year_gets_an_axis_of_its_own_size():
    chart = Chart("", "", "", "", [Panel([Line([2003], [1.0])], "Year", "Index", whole_x=True)])
    assert picture(chart, 400, 300, 1, False, {}).frames[0].limits[:2] == (2002, 2004)


def test_the_history_goes_back_and_forth(robot):
    robot.start(index_analysis(review=QUIET))
    for year in (2011, 2012, 2013):
        robot.window.document.edit(f"From {year}", steps=[{"op": "keep_range", "column": "year", "min": year}])
    for year in (2011, 2013):
        robot.window.menus.history.popup(QPoint(0, 0))
        choose_from_menu(robot, f"From {year}")
        assert robot.window.workspace.glance.answer.labels[0] == str(year)
    robot.click("Undo")
    assert robot.recipe.steps[0].min == 2012


def test_an_export_offers_its_file_and_folder_and_moves_nothing(robot, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    robot.start(index_analysis(review=QUIET))
    export = robot.go("Index").export
    place = export.mapTo(robot.window, QPoint(0, 0))
    for button in ("Open it", "Open its folder"):
        robot.answering(tmp_path / "index.csv").click(export)
        assert export.mapTo(robot.window, QPoint(0, 0)) == place
        robot.click(button)
    assert opened == [(tmp_path / "index.csv").as_posix(), tmp_path.as_posix()]


def test_the_preview_scrolls_through_the_whole_paper(robot):
    robot.start(index_analysis(review=QUIET))
    preview = robot.go("Report").preview
    QTest.keyClick(preview.scroller.verticalScrollBar(), Qt.Key.Key_End)
    robot.settle()
    assert preview.outline.currentItem().text() == preview.sections[-1]
    robot.row(preview.outline, "Methods")
    assert preview.scroller.parts["Methods/0"].browser.toPlainText().strip().startswith("Methods")
