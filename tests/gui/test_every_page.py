"""Checks that every stage of every kind must pass, and the parts that they share."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QWidget,
)

from analysis.basics.choices import hint
from analysis.examples import load_example
from analysis.project.analysis import Analysis
from analysis.recipe import KINDS
from analysis.steps import STEPS
from gui import theme
from gui.settings import settings
from gui.stages.listing import STAGES
from tests.logbooks import index_analysis, logbook

pytestmark = pytest.mark.usefixtures("no_guards")

CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit)


def check_page(robot):
    assert robot.window.size().toTuple() == (1366, 730), "something has made the window larger than a laptop's screen"
    for widget in robot.page.findChildren(QWidget):
        if not widget.isVisible():
            continue
        if isinstance(widget, QLabel) and widget.text():
            assert widget.textFormat() == Qt.TextFormat.PlainText
        if isinstance(widget, QScrollArea):
            assert not widget.horizontalScrollBar().isVisible(), f"the choices of {robot.page.stage.title} are too wide"
        inner = (
            isinstance(widget.parent(), CONTROLS)
            or isinstance(widget, QHeaderView)
            or not widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        )
        if isinstance(widget, CONTROLS) and not inner:
            assert widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()), (
                f"{widget} has no name"
            )


def analysis_of(kind):
    if kind == "index":
        return index_analysis(steps=[{"op": "core_vessels"}])
    example = load_example(kind)
    return Analysis(example.recipe, example.sources)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("blank", [False, True], ids=["finished", "blank"])
def test_every_stage_fits_names_its_controls_and_has_help(robot, kind, blank):
    robot.start(Analysis(KINDS[kind]()) if blank else analysis_of(kind))
    for stage in STAGES[kind]:
        robot.window.workspace.go(stage.key)
        robot.settle()
        check_page(robot)
        robot.window.show_help()
        assert robot.window.help.page == robot.page.manual
        assert robot.page.topic in ("", robot.window.help.browser.textCursor().block().text())
        robot.window.help.hide()
    assert robot.page.word.isEnabled() != blank


def test_every_step_can_be_added_and_has_a_form(robot):
    robot.start(index_analysis())
    for kind in STEPS:
        page = robot.go("Filters" if kind.purpose == "filter" else "Factors")
        robot.menu(page.add, kind.label)
        assert isinstance(robot.recipe.steps[0], kind)
        assert set(page.editor.editors) == {key for key in kind.model_fields if hint(kind, key)["pick"] != "hidden"}
        check_page(robot)
        robot.click(page.remove)


def test_users_text_stays_text(robot):
    nasty = "<b>x</b> & $a_b$"
    frame = logbook().rename(columns={"area": nasty}).replace({nasty: {"west": "<img src=x>"}})
    frame.loc[frame[nasty] == "<img src=x>", "fish"] = 0
    robot.start(index_analysis(frame, title=nasty, model={"family": "negbin", "rate": [nasty]}))
    robot.go("Model")
    assert f"{nasty} “<img src=x>”" in robot.text() and "&&" in robot.button("Merge").text()
    check_page(robot)


def test_a_problem_is_mended_by_its_button(robot):
    frame = logbook(count=3000)
    frame.loc[frame.area == "west", "fish"] = 0
    robot.start(index_analysis(frame))
    robot.go("Model")
    robot.click("Merge area west")
    menu = QApplication.activePopupWidget()
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.actions()[0]).center())
    robot.settle()
    assert robot.window.document.analysis.run().sample().factors["area"].labels == ("north + west", "south")
    robot.term("trip")
    assert "levels, and the limit is 1,000" in robot.text()
    robot.click("Leave trip out")
    assert robot.window.workspace.runner.state("model").ready


def test_a_refused_value_is_explained_beside_its_field(robot):
    robot.start(index_analysis(steps=[{"op": "bin", "name": "deep", "column": "depth", "quantiles": 2}]))
    page = robot.go("Factors")
    robot.row(page.list, "1.")
    for text, words in (("many", "is not a number"), ("1", "greater than or equal to 2")):
        robot.type(page.editor.editors["quantiles"], text)
        assert words in robot.text() and robot.recipe.steps[0].quantiles == 2


def test_tables_sort_copy_and_save(robot, tmp_path):
    robot.start(index_analysis())
    robot.go("Index")
    rows, card = robot.show("Index table").rows, robot.card
    header = card.table.horizontalHeader()
    for _ in range(2):
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(header.sectionPosition(1) + 15, 8))
    robot.click(card.buttons["copy"])
    lines = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert [int(line[1]) for line in lines[1:]] == sorted((row[1] for row in rows), reverse=True)
    assert "<table" in QApplication.clipboard().mimeData().html()
    robot.answering(tmp_path / "index.xlsx").click(card.buttons["save"])
    assert zipfile.is_zipfile(tmp_path / "index.xlsx")
    robot.answering(tmp_path / "index.csv").click(card.buttons["save"])
    assert list(pd.read_csv(tmp_path / "index.csv")["Index"]) == pytest.approx([row[5] for row in rows], rel=1e-14)


def test_figures_zoom_copy_and_save(robot, tmp_path):
    robot.start(index_analysis())
    robot.go("Index")
    card = robot.card
    robot.until(lambda: card.chart.has_picture and not robot.window.jobs.busy)
    whole = card.chart.frames[0].limits
    QTest.mousePress(card.chart, Qt.MouseButton.LeftButton, pos=QPoint(200, 100))
    QTest.mouseRelease(card.chart, Qt.MouseButton.LeftButton, pos=QPoint(400, 300))
    robot.settle()
    assert whole[0] < card.chart.frames[0].limits[0] < card.chart.frames[0].limits[1] < whole[1]
    robot.click(card.buttons["unzoom"])
    assert card.chart.frames[0].limits == whole
    robot.click(card.buttons["copy"])
    assert QApplication.clipboard().image().width() == 1950
    for suffix, opening in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")):
        robot.answering(tmp_path / f"index.{suffix}").click(card.buttons["save"])
        assert (tmp_path / f"index.{suffix}").read_bytes().startswith(opening)


def test_an_export_that_names_vessels_is_marked(robot, tmp_path):
    robot.start(index_analysis())
    page = robot.go("Factors")
    robot.pick(page.examined, "vessel")
    robot.show("Positive trips by year × vessel")
    robot.answering(tmp_path / "vessels.csv").click(robot.card.buttons["save"])
    assert pd.read_csv(tmp_path / "vessels.csv")["Marking"].str.startswith("CONFIDENTIAL").all()
    robot.pick(page.examined, "area")
    robot.show("Positive trips by year × area")
    robot.answering(tmp_path / "areas.csv").click(robot.card.buttons["save"])
    assert "Marking" not in pd.read_csv(tmp_path / "areas.csv")


def test_the_report_page_hands_off_and_previews(robot, tmp_path):
    robot.start(index_analysis())
    page, index = robot.go("Report"), robot.window.document.analysis.run().index()
    robot.type(page.inputs.place.editors["fleet"], "3")
    robot.click(page.inputs.copy)
    first = next(line.split() for line in QApplication.clipboard().text().splitlines() if line.startswith("2010"))
    assert list(map(float, first[:5])) == pytest.approx(
        [2010, 7, 3, index.index[0], np.sqrt(np.log1p(index.cv[0] ** 2))], rel=1e-4
    )
    robot.answering(tmp_path).click(page.r_script)
    assert "glmmTMB" in (tmp_path / "refit.R").read_text(encoding="utf-8") or "glm.nb" in (
        tmp_path / "refit.R"
    ).read_text(encoding="utf-8")
    robot.click(page.choosing.toggle)
    robot.tick(page.sections, "Abstract")
    assert "Abstract" not in page.preview.sections and "Results" in page.preview.sections


def test_a_million_rows_are_previewed_without_being_copied(robot, tmp_path):
    (tmp_path / "big.csv").write_bytes(b"year,fish\n" + b"2001,0\n2002,3\n" * 499_999 + b"2003,0\n2003,7\n")
    robot.open(tmp_path / "big.csv")
    view = robot.page.preview
    view.scrollToBottom()
    last = view.indexAt(QPoint(5, view.viewport().height() - 25)).row()
    assert view.model().rowCount() == 1_000_000 and last > 999_990 and view.model().text(999_999, 1) == "7"


def test_dark_mode_reaches_the_figures(robot):
    robot.start(index_analysis())
    chart = robot.go("Index").pane.card.chart
    try:
        settings().setValue("appearance", "dark")
        theme.apply()
        robot.until(lambda: chart.grab().toImage().pixelColor(30, 3).lightness() < 60)
        assert theme.is_dark()
        box = robot.go("Report").contents.public.editors["public"].control.grab().toImage()
        assert max(box.pixelColor(x, box.height() // 2).lightness() for x in range(15)) > 120  # unticked, but visible
    finally:
        settings().setValue("appearance", "light")
        theme.apply()


def test_the_keyboard_alone_reaches_an_index(robot, trips_csv):
    def press(key, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(QApplication.focusWidget(), key, modifier)
        robot.settle()

    def tab_to(widget):
        for _ in range(40):
            if widget.hasFocus():
                return
            press(Qt.Key.Key_Tab)
        raise AssertionError(f"Tab never reaches {widget}")

    robot.settle()
    robot.files.append([trips_csv])
    press(Qt.Key.Key_Return)
    while robot.page.stage.key != "model":
        press(Qt.Key.Key_Down)
    tab_to(robot.page.family)
    press(Qt.Key.Key_Down)
    press(Qt.Key.Key_Tab)
    assert robot.page.method.hasFocus(), "Tab follows the layout"
    tab_to(robot.page.grid)
    press(Qt.Key.Key_Space)
    tab_to(robot.card.buttons["save"])
    tab_to(robot.window.workspace.next)
    for _ in range(2):
        press(Qt.Key.Key_Space)
    assert (robot.recipe.model.family, robot.recipe.model.rate, robot.exhibit.key) == (
        "delta_gamma",
        ("area",),
        "index",
    )


def test_the_terms_in_use_are_listed_first_but_never_move_under_the_pointer(robot):
    robot.start(index_analysis(model={"rate": ["depth"], "continuous": ["depth"]}))
    grid = robot.go("Model").grid
    before = list(grid.names)
    assert before[:2] == ["year", "depth"]
    robot.term("trip_type")
    assert grid.names == before and grid.item(before.index("trip_type"), 0).text() == "trip type"
    robot.go("Index")
    assert set(robot.go("Model").grid.names[:3]) == {"year", "depth", "trip_type"}


def test_what_was_left_out_of_the_report_follows_its_step(robot):
    steps = [{"op": "keep_range", "column": "anglers", "min": 2}, {"op": "trim_upper", "column": "fish"}]
    robot.start(index_analysis(steps=steps, report={"exclude": ["step2-outliers"]}))
    robot.window.document.edit("Remove the first", steps=robot.recipe.steps[1:])
    robot.settle()
    assert robot.recipe.report.exclude == ("step1-outliers",)
