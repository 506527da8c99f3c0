"""A seeded random walk over the real window's controls.

Nothing may go wrong inside the program, and whenever the window rests, the result in view must be that of the `run`
command on the saved recipe. The tests take a short walk. For a long one:

    python -m tests.gui.walk --actions 5000 --seed 1

A seed fixes the choices but not the workers' timing, so a fault is printed with the actions that led to it.
"""

import argparse
import contextlib
import io
import os
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from dataclasses import replace
from pathlib import Path

if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QDialog,
    QHeaderView,
    QInputDialog,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QTabBar,
    QToolButton,
    QWidget,
)
from shiboken6 import isValid

from analysis.command import run_command
from analysis.errors import Remedy
from analysis.examples import gillnet
from analysis.project.analysis import save_recipe
from analysis.steps import STEPS
from gui import app, dialogs, faults
from gui.widgets.chart_view import ChartView
from gui.window import MainWindow
from tests.gui.robot import LEFT, Robot
from tests.logbooks import logbook

TYPED = (
    "",
    "0",
    "1",
    "2",
    "5",
    "0.5",
    "-3",
    "40",
    "2012",
    "1,5",
    "new name",
    "area",
    "hours * 2",
    "<b>&",
    "2012-03-01",
)
_OPS = [op for kind in STEPS if "_" in (op := kind.model_fields["op"].default)]
JARGON = re.compile(rf"\b({'|'.join(_OPS)})\b|\b(columns|model|selection|uncertainty|space|estimate)\.[a-z]")
CONTROLS = (QAbstractButton, QComboBox, QLineEdit, QPlainTextEdit, QAbstractItemView, QTabBar, ChartView)


def write_files(folder):
    """Two small logbooks, of which one has dates and positions, and the two tables of a discard estimate."""
    generator = np.random.default_rng(1)
    first = logbook(count=400, years=range(2010, 2015))
    first["snapper"], first["grunt"] = generator.poisson(0.6, (2, len(first)))
    first.to_csv(folder / "trips.csv", index=False)
    second = logbook(seed=4, count=300, years=range(2011, 2015)).drop(columns="year").rename(columns={"fish": "kept"})
    second["lat"], second["lon"] = generator.uniform((32, -79), (33, -78), (len(second), 2)).round(3).T
    second.to_csv(folder / "dated.csv", index=False)
    sets, trips = gillnet.fishery()
    sets.to_csv(folder / "sets.csv", index=False)
    trips.sample(600, random_state=1).to_csv(folder / "logbook.csv", index=False)


class Walk:
    def __init__(self, window, folder, seed, patch):
        self.window, self.robot, self.folder, self.random = window, Robot(window), folder, random.Random(seed)
        self.log, self.faults, self.compared = [], [], 0
        self._replayed = {}
        write_files(folder)
        patch.setattr(faults, "report", self.fault)
        patch.setattr(sys, "excepthook", lambda _, error, __: self.fault(error))
        patch.setattr(QDesktopServices, "openUrl", lambda url: True)
        patch.setattr(dialogs, "ask_open", self._ask_open)
        patch.setattr(dialogs, "ask_save", self._ask_save)
        patch.setattr(dialogs, "ask_folder", lambda *_: Path(tempfile.mkdtemp(dir=folder)))
        patch.setattr(dialogs, "ask_unsaved", lambda *_: self.random.choice(["save", "discard", "discard", "cancel"]))
        patch.setattr(dialogs, "may_remove", lambda *_: self.random.random() < 0.8)
        patch.setattr(dialogs, "may_replace", lambda *_: True)
        patch.setattr(QInputDialog, "getText", lambda *_, **__: (self.random.choice(TYPED), True))
        patch.setattr(QInputDialog, "getInt", lambda *_: (self.random.randrange(1950, 2000), True))
        patch.setattr(QDialog, "exec", lambda dialog: self._use_dialog(dialog))

    def fault(self, error):
        self.faults.append(("".join(traceback.format_exception(error)), self.log[-12:]))

    def _ask_open(self, parent, title, kinds):
        names = ["trips.csv"] * 4 + ["dated.csv"] * 2
        if "observer" in title or "logbook" in title:
            names = ["sets.csv" if "observer" in title else "logbook.csv"]
        elif title == "Open":
            names += [path.name for path in self.folder.glob("saved.*") if path.suffix in (".cpue", ".toml")] * 3
        return [self.folder / self.random.choice(names)] if self.random.random() < 0.95 else []

    def _ask_save(self, parent, title, name, kinds):
        return self.folder / f"saved.{self.random.choice([each[0] for each in kinds.values()])}"

    def _use_dialog(self, dialog):
        dialog.show()
        for _ in range(self.random.randrange(4)):
            QApplication.processEvents()
            if isValid(dialog) and dialog.isVisible():
                self._use_a_control(dialog)
        if not isValid(dialog):
            return 0
        dialog.done(int(self.random.random() < 0.7))
        return dialog.result()

    def _choose_from(self, menu):
        menu.aboutToShow.emit()
        actions = [each for each in menu.actions() if each.isEnabled() and each.isVisible() and not each.isSeparator()]
        if actions:
            action = self.random.choice(actions)
            self.log.append(f"  choose {action.text()!r}")
            inner = [each for each in menu.findChildren(QMenu) if each.title() == action.text()]
            if inner:
                self._choose_from(inner[0])
            else:
                action.trigger()

    def _use_a_control(self, within):
        controls = [
            widget
            for widget in within.findChildren(QWidget)
            if isinstance(widget, CONTROLS)
            and widget.isVisible()
            and widget.isEnabled()
            and not isinstance(widget, QHeaderView)
            and not (isinstance(widget, QToolButton) and isinstance(widget.parent(), QLineEdit | QTabBar))
        ]
        # Lists and grids hold many choices each.
        weights = [4 if isinstance(widget, QAbstractItemView) else 1 for widget in controls]
        if controls:
            self._use(self.random.choices(controls, weights)[0])

    def _use(self, widget):
        pick = self.random
        name = widget.accessibleName() or (widget.text() if isinstance(widget, QAbstractButton) else "")
        self.log.append(f"{type(widget).__name__} {name[:50]!r}")
        if isinstance(widget, QPushButton | QToolButton) and widget.menu():
            self._choose_from(widget.menu())
        elif isinstance(widget, QAbstractButton):
            QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))
        elif isinstance(widget, QComboBox):
            if widget.count():
                widget.setCurrentIndex(place := pick.randrange(widget.count()))
                self.log[-1] += f" = {widget.currentText()!r}"
                widget.activated.emit(place)
        elif isinstance(widget, QLineEdit | QPlainTextEdit):
            widget.setFocus()
            widget.selectAll()
            self.log[-1] += f" = {(text := pick.choice(TYPED))!r}"
            QTest.keyClick(widget, Qt.Key.Key_Delete)
            QTest.keyClicks(widget, text)
            if pick.random() < 0.8:  # or else it is left for whatever takes the focus next
                QTest.keyClick(widget, Qt.Key.Key_Return)
        elif isinstance(widget, QTabBar):
            widget.setCurrentIndex(pick.randrange(widget.count()))
        elif isinstance(widget, ChartView):
            self._use_chart(widget)
        else:
            self._use_list(widget)

    def _use_chart(self, view):
        start, end = (QPoint(self.random.randrange(view.width()), self.random.randrange(view.height())) for _ in "ab")
        how = self.random.choice(["click", "click", "drag", "menu"])
        self.log[-1] += f" {how}"
        QTest.mouseMove(view, start)
        if how == "menu":
            view.customContextMenuRequested.emit(start)
        else:
            QTest.mousePress(view, LEFT, pos=start)
            QTest.mouseRelease(view, LEFT, pos=end if how == "drag" else start)

    def _use_list(self, view):
        model = view.model()
        if model is None or not model.rowCount():
            return
        columns = 1 if not hasattr(view, "horizontalHeader") else view.horizontalHeader().count()
        index = model.index(self.random.randrange(model.rowCount()), self.random.randrange(max(columns, 1)))
        view.scrollTo(index)
        box = view.visualRect(index)
        point = QPoint(box.left() + 9, box.center().y()) if self.random.random() < 0.3 else box.center()
        self.log[-1] += f" at {str(index.data())[:40]!r}"
        if not point.isNull():
            QTest.mouseClick(view.viewport(), LEFT, pos=point)

    def _popups(self):
        """A menu that is open is chosen from. A small window is used, or closed."""
        for widget in QApplication.topLevelWidgets():
            if isValid(widget) and widget.isVisible() and widget is not self.window:
                if isinstance(widget, QMenu):
                    self._choose_from(widget)
                elif self.random.random() < 0.6:
                    self._use_a_control(widget)
                    return True
                if isValid(widget):
                    widget.close()
        return False

    def act(self):
        window, menus, pick = self.window, self.window.menus, self.random
        if self._popups():
            return
        if window.workspace is None or not window.workspace.isVisible():
            kinds = {"open": 6, "new": 1, "example": 1}
        else:
            kinds = {"edit": 60, "stage": 12, "undo": 6, "redo": 2, "history": 1, "duplicate": 1, "remove": 2}
            kinds |= {"switch": 2, "cancel": 2, "save": 1, "open": 1, "new": 0.3, "close": 1.2, "welcome": 0.3}
            kinds |= {"glance": 2, "outline": 4, "toast": 0.5}
        kind = pick.choices(list(kinds), list(kinds.values()))[0]
        workspace = window.workspace
        self.log.append(f"{kind} on {workspace.stage.key if workspace else 'welcome'}")
        match kind:
            case "edit":
                self._use_a_control(workspace.page)
            case "stage":
                self._use_list(workspace.stages)
            case "switch":
                self._use_list(workspace.analyses)
            case "outline":
                self._use_list(workspace.page.outline)
            case "glance":
                self._use_a_control(workspace.glance)
            case "toast":
                self._use_a_control(window.toast)
            case "history":
                self._choose_from(menus.history)
            case "cancel":
                window.jobs.stop()
            case "welcome":
                window.show_welcome()
            case "new":
                pick.choice(menus.new_actions).trigger()
            case "example":
                window.welcome.cards[pick.choice(["discards", "historical"])].click()
            case "save":
                pick.choice([menus.save, menus.save_recipe]).trigger()
            case _:
                getattr(menus, kind).trigger()
        if kind in ("open", "example", "new") and window.workspace is None:
            self.robot.until(lambda: not window.jobs.running("open"), 600)

    def _run(self, analysis):
        """The main table of `run`, on the recipe as saved beside its data. Its message, if it refuses."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        for name, source in analysis.sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(source.content)
        save_recipe(replace(analysis, origins={}), folder / "recipe.toml")
        key = (
            (folder / "recipe.toml").read_text(encoding="utf-8"),
            *(each.checksum for each in analysis.sources.values()),
        )
        if key not in self._replayed:
            with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(said := io.StringIO()):
                refused = run_command(str(folder / "recipe.toml"), folder / "out")
            table = folder / "out" / f"{analysis.run().table_name}.csv"
            self._replayed[key] = said.getvalue() if refused else pd.read_csv(table, dtype={"year": str})
        return self._replayed[key]

    def _shorten_the_work(self):
        """Slow work is started and cancelled all along the walk, but not waited for."""
        document = self.window.document
        if document and document.recipe.kind == "index":
            recipe = document.recipe
            quick = {"review": {"guards": False}, "targets": recipe.targets[:2]}
            if recipe.uncertainty.replicates > 10 and (recipe.uncertainty.method == "bootstrap"):
                quick["uncertainty"] = recipe.uncertainty.changed(replicates=10)
            if recipe.space:
                quick["space"] = recipe.space.changed(knots=min(recipe.space.knots, 15))
            document.edit("Shorten the work", **quick)

    def _find_a_way_out(self):
        """Most random choices are refused, and a walk that never got back to a result would test little."""
        document = self.window.document
        latest, recipe = self.window.workspace.runner.trail.latest, document.recipe
        self.log.append("back to a result")
        if latest:
            document.put("As it was", latest.analysis)
        elif recipe.kind == "index" and recipe.data.files and not recipe.columns.targets:
            document.edit(
                "Target", columns=recipe.columns.changed(catch="fish" if "trips" in recipe.files[0] else "kept")
            )
        else:
            self.window.files.open([self.folder / "trips.csv"])

    def rest(self):
        """Let the work finish, and compare what is in view with the command's result."""
        dialogs.finish_typing()
        self._shorten_the_work()
        self.robot.settle(900)
        self._shorten_the_work()
        self.robot.settle(900)
        workspace = self.window.workspace
        if workspace is None:
            return
        statuses = {state.status for state in workspace.runner.states.values()}
        assert "stale" not in statuses, "the window rests, and a stage has not been worked out"
        if "stopped" in statuses:
            workspace.remedy(Remedy("Run it again", "resume"))
            self.rest()
            return
        for notice in (notice for state in workspace.runner.states.values() for notice in state.notices):
            assert not JARGON.search(notice.text), notice.text
        shown, table = workspace.glance.answer, self._run(self.window.document.analysis)
        if isinstance(table, str):
            assert "failed" in statuses, f"the window finds no problem, and run says: {table}"
            self._find_a_way_out()
            return
        assert shown is not None, f"run gives a result, and the window none: {workspace.runner.states}"
        assert list(shown.labels) == list(table["year"])
        np.testing.assert_allclose(workspace.glance.chart.traces[0].values, table[shown.name], rtol=1e-6)
        self.compared += 1

    def take(self, actions):
        for _ in range(actions):
            try:
                self.act()
                deadline = time.perf_counter() + self.random.choice([0, 0, 0.02, 0.1])
                self.robot.until(lambda end=deadline: time.perf_counter() > end or not self.window.jobs.busy)
                QApplication.processEvents()
                QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
                if self.random.random() < 0.05:
                    self.rest()
            except Exception as error:
                self.fault(error)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--actions", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("CPUE_HOME", str(Path(folder) / "home"))
        app.collect_garbage_on_a_timer(app.application())
        window = MainWindow(remember=False)
        window.resize(1366, 730)
        window.show()
        walk, seen = Walk(window, Path(folder), options.seed, patch), Counter()
        for done in range(0, options.actions, 50):
            walk.take(min(50, options.actions - done))
            for fault, actions in walk.faults[seen.total() :]:
                seen[fault] += 1
                if seen[fault] == 1:
                    print(fault, "after:", *actions, "", sep="\n", flush=True)
            total = min(done + 50, options.actions)
            print(f"{total} actions, {walk.compared} results compared, {seen.total()} faults", flush=True)
        window.jobs.close()
    return 1 if seen else 0


if __name__ == "__main__":
    sys.exit(main())
