"""No late result, hang or crash, whatever the user does while work is running."""

import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from analysis.drawing.draw import picture
from analysis.errors import CancelledError
from analysis.exhibits import catalog
from analysis.exhibits.withholding import open_view
from analysis.pipeline import index as pipeline
from analysis.system.progress import Monitor
from gui import faults
from gui.jobs import Jobs
from gui.right_of_way import right_of_way
from tests.logbooks import index_analysis, logbook

pytestmark = pytest.mark.usefixtures("no_guards")

ENDLESS = {"method": "bootstrap", "replicates": 100_000}
FILTER = [{"op": "keep_values", "column": "trip_type", "values": ["full day"]}]


@pytest.fixture
def held_fit(monkeypatch):
    """The first fit waits to be let go and, like a compiled call, then finishes whether or not it is still wanted."""
    started, release, real = threading.Event(), threading.Event(), pipeline.fit_model

    def fit(sample, model, monitor):
        if started.is_set():
            return real(sample, model, monitor)
        started.set()
        release.wait(60)
        return real(sample, model, type(monitor)())

    monkeypatch.setattr(pipeline, "fit_model", fit)
    yield started, release
    release.set()


def test_a_bootstrap_shows_its_progress_and_can_be_cancelled(robot):
    robot.window.add_analysis(index_analysis(uncertainty=ENDLESS), finished=True)
    robot.until(lambda: "converged" in robot.window.status.full and robot.exhibit is not None)
    assert "left" in robot.window.status.full and "bootstrap" not in robot.exhibit.caption
    robot.click(robot.window.cancel)
    assert "out of date" in robot.text()
    assert not robot.card.exportable and not robot.page.export.isEnabled()
    assert not robot.go("Report").word.isEnabled() and not robot.window.jobs.busy
    robot.type(robot.go("Index").uncertainty.editors["replicates"], "40")
    assert "40 of 40 replicates converged" in robot.text() and robot.card.exportable


def test_a_filter_changed_during_a_fit_gives_only_the_new_result(robot, held_fit):
    started, release = held_fit
    robot.window.add_analysis(index_analysis(steps=FILTER))
    robot.until(started.is_set)
    page = robot.go("Filters", settle=False)
    robot.switch(page.list, 0, settle=False)
    robot.until(lambda: not robot.recipe.steps[0].enabled and robot.window.workspace.runner.state("index").ready)
    robot.window.workspace.go("index", "index-table")
    release.set()
    robot.settle()
    assert sum(row[1] for row in robot.exhibit.rows) == len(logbook())


def test_an_out_of_date_result_is_greyed_and_cannot_leave(robot, held_fit):
    started, release = held_fit
    started.set()
    robot.window.add_analysis(index_analysis(), finished=True)
    robot.settle()
    robot.show("Index table")
    started.clear()
    robot.window.document.edit("Filter", steps=FILTER)
    assert not robot.card.buttons["save"].isEnabled() and not robot.page.export.isEnabled()
    robot.until(lambda: not robot.card.table.isEnabled())
    QApplication.clipboard().setText("untouched")
    robot.card.table.copy()
    assert QApplication.clipboard().text() == "untouched"
    release.set()
    robot.settle()
    assert robot.card.exportable


def test_closing_during_a_bootstrap_ends_every_thread(robot):
    robot.window.add_analysis(index_analysis(uncertainty=ENDLESS), finished=True)
    robot.until(lambda: "Bootstrap" in robot.window.status.full)
    robot.window.close()
    robot.until(lambda: not robot.window.isVisible())
    assert not [thread for thread in threading.enumerate() if thread.name.startswith(("job", "fit"))]


def test_closing_during_a_fit_lets_no_result_land(robot, held_fit):
    started, release = held_fit
    robot.window.add_analysis(index_analysis(), finished=True)
    robot.until(started.is_set)
    runner = robot.window.workspace.runner
    states = runner.states
    threading.Timer(0.2, release.set).start()
    robot.window.close()
    robot.until(
        lambda: not robot.window.isVisible() and not any(isinstance(t, threading.Timer) for t in threading.enumerate())
    )
    assert not states["model"].ready and robot.window.document is None


def test_a_new_title_or_note_does_not_restart_the_work(robot):
    robot.window.add_analysis(index_analysis(steps=FILTER, uncertainty=ENDLESS))
    robot.until(lambda: robot.window.workspace.runner.state("model").ready)
    states = robot.window.workspace.runner.states
    robot.window.document.rename("Another title")
    robot.window.document.edit("Note", steps=[FILTER[0] | {"note": "A reason."}])
    assert robot.window.workspace.runner.states is states


def test_selection_is_shown_as_it_runs(robot, monkeypatch):
    robot.start(index_analysis())
    page, seen = robot.go("Model"), []
    monkeypatch.setattr(page.pane, "show_unfinished", lambda table: seen.append(len(table.rows)))
    robot.window.document.edit(
        "Select", model={"family": "negbin"}, selection={"method": "forward_aic", "rate": ["area", "trip_type"]}
    )
    robot.settle()
    assert seen[:2] == [1, 3] and len(robot.show("Selection").rows) >= seen[-1]


def test_an_unexpected_exception_is_logged_and_the_work_survives(robot, monkeypatch):
    robot.start(index_analysis())
    with monkeypatch.context() as patch:
        patch.setattr(faults, "report", robot.report)
        patch.setattr(pipeline, "fit_model", lambda *_: 1 / 0)
        robot.window.document.edit("Filter", steps=FILTER)
        robot.settle()
    box = next(widget for widget in QApplication.topLevelWidgets() if isinstance(widget, QMessageBox))
    assert "Your work is still here" in box.text() and "Traceback" not in box.text()
    assert "ZeroDivisionError" in faults.log_file().read_text(encoding="utf-8")
    box.close()
    robot.window.menus.undo.trigger()
    robot.settle()
    assert robot.window.workspace.runner.state("index").ready


def test_one_export_does_not_cancel_another(robot, tmp_path):
    robot.start(index_analysis())
    page = robot.go("Report")
    robot.answering(tmp_path / "paper.docx").click(page.word, settle=False)
    robot.click(page.inputs.copy)
    assert (tmp_path / "paper.docx").exists() and "-9999" in QApplication.clipboard().text()


def test_workers_give_way_until_the_window_has_caught_up(qtbot, monkeypatch):
    monkeypatch.setattr("gui.right_of_way._LONGEST_HOLD", 600)
    passed, jobs = threading.Event(), Jobs()
    with right_of_way():
        with right_of_way():
            jobs.start("fit", lambda monitor: passed.set())
        assert not passed.wait(0.05)
    assert not passed.wait(0.05)  # the laying out is still to come
    qtbot.waitUntil(lambda: passed.is_set() and not jobs.busy)


def test_a_window_that_waits_for_a_worker_does_not_hold_it_for_ever(qtbot):
    passed, jobs = threading.Event(), Jobs()
    with right_of_way():
        jobs.start("fit", lambda monitor: passed.set())
        assert passed.wait(60)
    qtbot.waitUntil(lambda: not jobs.busy)


def test_a_drawing_can_be_stopped_part_of_the_way():
    class StopsLate(Monitor):
        checks = 0

        def check(self):
            self.checks += 1
            if self.checks == 20:
                raise CancelledError

    run = index_analysis().run()
    chart = catalog.index_entries(run, True)[0].make(open_view(run))
    with pytest.raises(CancelledError):
        picture(chart, 600, 400, 1, False, {}, StopsLate())
    assert picture(chart, 600, 400, 1, False, {}).width == 600


def test_a_project_can_be_closed_while_it_is_being_saved(robot, tmp_path):
    robot.start(index_analysis())
    robot.answering(tmp_path / "work.cpue")
    followed = []
    robot.window.files.save(then=lambda: followed.append(True))
    robot.window.close_project()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    robot.settle()
    assert (tmp_path / "work.cpue").exists() and not followed and robot.window.document is None
