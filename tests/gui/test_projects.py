"""Undo, saving, recovery, and next year's data."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from analysis.pipeline import index as pipeline
from analysis.project.file import load_project
from gui import autosave, tables
from gui.boxes import earlier
from tests.logbooks import index_analysis, logbook

pytestmark = pytest.mark.usefixtures("no_guards")


def test_every_choice_can_be_undone_and_redone(robot, trips_csv):
    robot.open(trips_csv)
    history = [robot.recipe]
    for act in (
        lambda: robot.pick(robot.page.roles.editors["vessel"], "None"),
        lambda: robot.menu(robot.go("Filters").add, "Trim"),
        lambda: robot.type(robot.page.editor.editors["percentile"], "95"),
        lambda: robot.pick(robot.go("Model").family, "Tweedie"),
        lambda: robot.term("depth"),
        lambda: robot.type(robot.go("Index").uncertainty.editors["z"], "2"),
    ):
        act()
        assert robot.recipe != history[-1]
        history.append(robot.recipe)
    assert robot.recipe.model.smooth == {"depth": "auto"} and "z for the limits" in robot.window.menus.undo.text()
    for recipe in history[-2::-1]:
        robot.window.menus.undo.trigger()
        assert robot.recipe == recipe
    robot.settle()
    assert robot.page.roles.editors["vessel"].combo.currentText() == "vessel"
    for recipe in history[1:]:
        robot.window.menus.redo.trigger()
        assert robot.recipe == recipe


def test_a_saved_project_reopens_without_rerunning_its_bootstrap(robot, tmp_path, monkeypatch):
    robot.start(
        index_analysis(uncertainty={"method": "bootstrap", "replicates": 30}, report={"discussion": "My own words."})
    )
    robot.go("Index")
    before = robot.show("Index table").rows
    robot.answering(tmp_path / "work.cpue").window.menus.save.trigger()
    robot.settle()
    assert not robot.window.isWindowModified()
    robot.window.close_project()
    monkeypatch.setattr(pipeline, "bootstrap", None)
    robot.click("work")
    assert robot.show("Index table").rows == before and robot.recipe.report.discussion == "My own words."


def test_closing_asks_about_unsaved_work(robot, tmp_path):
    robot.start(index_analysis())
    robot.window.document.rename("Changed")
    robot.unsaved = "cancel"
    robot.window.close()
    robot.settle()
    assert robot.window.isVisible() and robot.asked == 1
    robot.unsaved = "save"
    robot.answering(tmp_path / "no such folder" / "work.cpue").window.close()
    robot.settle()
    assert robot.window.isVisible() and "was not saved" in robot.text()
    robot.answering(tmp_path / "work.cpue").window.close()
    robot.until(lambda: not robot.window.isVisible())
    assert load_project(tmp_path / "work.cpue").analyses[0].recipe.title == "Changed"
    assert autosave.orphans() == []


_EDIT_UNTIL_KILLED = """
import time
from gui import app, autosave
from gui.window import MainWindow
from tests.logbooks import index_analysis
qt, window = app.application(), MainWindow()
window.add_analysis(index_analysis())
window.document.rename("Autosaved")
while not (window.autosave.folder / autosave.COPY).exists():
    qt.processEvents()
    time.sleep(0.01)
print("ready", flush=True)
while True:
    window.document.edit("Edit", report={"authors": str(time.time())})
    qt.processEvents()
"""


def test_work_is_recovered_after_a_kill(robot):
    root = Path(__file__).parents[2]
    with subprocess.Popen(
        [sys.executable, "-c", _EDIT_UNTIL_KILLED], stdout=subprocess.PIPE, cwd=root, env=os.environ
    ) as other:
        try:
            assert other.stdout.readline().strip() == b"ready"
            assert autosave.orphans() == []  # its program is still running
        finally:
            other.kill()
    robot.window.welcome.refresh()
    robot.click("Recover it")
    assert robot.recipe.title == "Autosaved" and robot.window.isWindowModified()
    assert robot.exhibit.key == "index"


def test_a_damaged_project_gets_a_plain_message(robot, tmp_path):
    (tmp_path / "broken.cpue").write_bytes(b"PK not really")
    robot.open(tmp_path / "broken.cpue")
    assert "broken.cpue is damaged" in robot.text()


def test_next_years_data_are_swapped_in(robot, tmp_path, monkeypatch):
    new = (
        logbook(years=range(2010, 2018))
        .rename(columns={"hours": "hrs_fished", "fish": " FISH"})
        .replace({"area": {"west": "east"}})
    )
    new.to_csv(tmp_path / "2017.csv", index=False)
    robot.start(index_analysis())
    old = robot.window.document.analysis.run().index()
    monkeypatch.setattr(
        tables.RemapDialog, "exec", lambda dialog: dialog.combos["hours"].setCurrentText("hrs_fished") or 1
    )
    robot.answering(tmp_path / "2017.csv").menu(robot.page.files.more, "Replace")
    assert robot.recipe.data.rename == {"hrs_fished": "hours"}
    assert all(news in robot.text() for news in ("New: year “2017”", "New: area “east”", "Gone: area “west”"))
    assert robot.text().count("New: ") == 2 and robot.text().count("Gone: ") == 1  # and none of the catches
    assert robot.exhibit.key == "earlier"
    assert list(robot.recipe.earlier[0].values.values()) == pytest.approx(old.index)


def test_a_file_can_be_dropped_pasted_and_stacked(robot, trips_csv, tmp_path):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(trips_csv))])
    robot.window.dropEvent(
        QDropEvent(
            QPointF(9, 9), Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        )
    )
    robot.settle()
    logbook(count=300, years=[2017]).to_excel(tmp_path / "2017.xlsx", index=False)
    robot.answering(tmp_path / "2017.xlsx").menu(robot.page.files.more, "Stack")
    assert robot.go("Data").preview.model().rowCount() == 1500
    QApplication.clipboard().setText("Year\tCatch\n2001\t1,5\n2002\t0\n")
    robot.window.files.paste()
    robot.settle()
    assert robot.page.preview.model().text(0, 1) == "1.5" and len(robot.window.document.analyses) == 2


def test_what_was_detected_can_be_changed(robot, tmp_path):
    (tmp_path / "odd.csv").write_bytes("Title\nyear;zone;fish\n2001;Açor;1,5\n2002;7;0\n2002;8;-999\n".encode("cp1252"))
    robot.open(tmp_path / "odd.csv")
    page = robot.page
    assert "semicolon, decimal comma, header in row 2" in page.files.settings.toggle.text()
    robot.click(page.files.settings.toggle)
    robot.type(page.files.fields.editors["missing"], "-999")
    robot.pick(page.files.pickers["encoding"], "Cyrillic")
    page.tabs.setCurrentIndex(1)
    robot.pick(page.column, "zone")
    robot.pick(page.kind, "Text")
    assert [page.preview.model().text(*cell) for cell in ((0, 1), (2, 2))] == ["Aзor", ""]


def test_an_earlier_index_is_imported_and_split(robot, tmp_path, monkeypatch):
    (tmp_path / "old.csv").write_text("Year,CV,Index\n2010,0.2,1\n2011,0.2,3\n2012,0.2,10\n2013,0.2,30\n")
    monkeypatch.setattr(earlier.SeriesDialog, "exec", lambda dialog: 1)
    robot.start(index_analysis())
    robot.answering(tmp_path / "old.csv").click(robot.go("Index").earlier.add)
    robot.type(robot.page.earlier.fields.editors["splits"], "2012")
    first, second = (list(mark.y[:2]) for mark in robot.exhibit.panels[0].marks if mark.label == "old")
    assert first == second == [0.5, 1.5]


def test_a_copy_is_compared_with_its_original(robot):
    robot.start(index_analysis())
    robot.click(robot.go("What if").duplicate)
    robot.go("Model")
    robot.term("area")
    robot.go("What if")
    assert ("year and area", "year") in [row[1:] for row in robot.show("What differs").rows]
    base, other = (each.run().fit().aic for each in robot.window.document.analyses)
    assert robot.show("Analyses side by side").rows[1][-1] == pytest.approx(other - base)
    robot.click(robot.page.run)
    assert "Family: Tweedie" in [row[0] for row in robot.exhibit.rows]
    robot.go("Report")
    assert "Other analyses" in "".join(piece.html for piece in robot.page.preview.pieces.values())
