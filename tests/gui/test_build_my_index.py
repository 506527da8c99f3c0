"""From a file to an index, a template and many species, by clicks."""

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from analysis.examples import gillnet
from analysis.recipe.text import to_toml
from analysis.suggest.opening import first_recipe
from gui.boxes.template import TemplateDialog
from tests.suggest.fisheries import survey
from tests.suggest.test_sheets import sets_and_catches, workbook


@pytest.fixture
def survey_csv(tmp_path):
    survey().to_csv(tmp_path / "survey.csv", index=False)
    return tmp_path / "survey.csv"


def test_a_long_file_name_is_shown_whole(robot, tmp_path):
    path = tmp_path / f"{'sablefish_longline_survey_' * 4}final.csv"
    survey().to_csv(path, index=False)
    robot.open(path)
    names = robot.page.files.names
    drawn = names.fontMetrics().boundingRect(names.rect(), Qt.TextFlag.TextWordWrap, names.text())
    assert drawn.width() <= names.width() and drawn.height() <= names.height()


def built(robot, target=""):
    """Gives the clicks that it took."""
    robot.window.document.edit("Save time", review={"guards": False})
    robot.settle()
    before = robot.clicks
    if target:
        robot.pick(robot.page.builder.questions["catch"].answer, target)
    robot.click("Build my index")
    assert robot.page.stage.key == "proposal", robot.text()
    return robot.clicks - before


def index_of(robot):
    return robot.window.document.analysis.run(robot.window.document.cache).index()


def row_for(robot, words):
    return next(row for row in robot.page.rows if words in row.decision.text)


@pytest.mark.parametrize(
    ("files", "target", "year", "catch", "effort"),
    [
        # In some years, all species but halibut were counted on only a fifth of the hooks.
        ("iphc_setline.csv", "redbanded rockfish", "year", "redbanded rockfish", "hooks_observed"),
        ("iphc_setline.csv", "pacific halibut", "year", "pacific halibut", "effective_skates"),
        ("ccfrp_cells.csv", "Lingcod", "Year", "Lingcod", "Total.Angler.Hours"),
        ("seatrout.sas7bdat", "", "year", "number", "effort"),
        ("pcod.rda", "", "year", "density", None),
        ("medits.csv", "", "ANO", "KG", "DURACION"),
        ("llsim_observer.csv", "BUM", "Year", "BUM", "hooks"),
        ("mrip_catch.csv mrip_trips.csv", "SHEEPSHEAD", "MONTH", "SHEEPSHEAD", "HRSF"),
    ],
)
def test_a_public_file_gives_an_index_in_three_clicks(robot, shared, files, target, year, catch, effort):
    robot.open(*(shared / "data" / name for name in files.split()))
    assert built(robot, target) <= 3
    roles, index = robot.recipe.columns, index_of(robot)
    assert (roles.year, roles.catch, roles.effort) == (year, catch, effort)
    assert np.corrcoef(index.index[index.ok], index.nominal[index.ok])[0, 1] > 0.5
    assert np.median(index.cv[index.ok]) < 0.6


def test_each_decision_can_be_undone_and_taken_again(robot, survey_csv):
    robot.open(survey_csv)
    assert "Which species?" in robot.text() and not robot.button("Build my index").isEnabled()
    built(robot, "sablefish")
    proposed, first = robot.recipe, index_of(robot).index
    assert "(4 rows dropped)" in robot.text()
    assert len(robot.show("The index and its runners-up").panels[0].marks) > 2

    robot.click(row_for(robot, "“depth”").tick)
    assert "depth" not in robot.recipe.model.terms and np.abs(index_of(robot).index / first - 1).max() > 0.05
    robot.click(row_for(robot, "“depth”").tick)
    assert index_of(robot).index == pytest.approx(first, rel=1e-3)

    robot.click(
        robot.page.rows[[row.decision for row in robot.page.rows].index(proposed.suggestion.runners_up[0])].tick
    )
    assert robot.recipe.model.family != proposed.model.family and not row_for(robot, "family").tick.isChecked()

    robot.go("Data")
    robot.pick(robot.page.builder.questions["catch"].answer, "halibut")
    robot.go("Proposal")
    assert "The proposal was for “sablefish”" in robot.text()


def test_an_effort_that_is_not_set_is_asked_about(robot, tmp_path):
    survey().drop(columns=["hooks", "hooks_broken", "halibut", "rockfish"]).to_csv(tmp_path / "bare.csv", index=False)
    robot.open(tmp_path / "bare.csv")
    assert robot.recipe.columns.effort is None and "Which column holds the effort?" in robot.text()


def test_cancel_leaves_the_recipe_as_it_was(robot, survey_csv):
    robot.open(survey_csv)
    robot.pick(robot.page.builder.questions["catch"].answer, "sablefish")
    before = robot.recipe
    robot.click("Build my index", settle=False)
    robot.window.jobs.stop()
    robot.settle()
    assert robot.recipe == before and robot.page.stage.key == "data"
    assert robot.button("Build my index").isEnabled()


def test_many_species_get_a_panel_their_warnings_and_a_report_each(robot, survey_csv, tmp_path):
    robot.open(survey_csv)
    built(robot, "sablefish")
    page = robot.go("Many species")
    robot.tick(page.species, "sablefish", "halibut", "rockfish")
    assert [panel.title for panel in robot.show("Indices").panels] == ["Sablefish", "Halibut"]
    assert ("rockfish", "Failed") in [tuple(row[:2]) for row in robot.show("Warnings").rows]
    robot.window.document.edit("Save time", report={"omit": ["exploration", "diagnostics", "review", "appendix"]})
    robot.pick(page.format, "Excel")
    robot.answering(tmp_path / "all").click("Save all")
    saved = {path.name for path in (tmp_path / "all").iterdir()}
    assert saved == {
        "01-sablefish.xlsx",
        "02-halibut.xlsx",
        "indices.png",
        "indices.csv",
        "species.csv",
        "warnings.csv",
    }
    assert set(pd.read_csv(tmp_path / "all" / "indices.csv")["species"]) == {"sablefish", "halibut"}


def with_template(robot, name, fill_in):
    """The dialog is modal, so it is filled in from a timer."""
    failures, timer = [], QTimer(interval=10)

    def answer():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, TemplateDialog):
            timer.stop()
            try:
                fill_in(dialog)
                robot.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok), settle=False)
            except Exception as error:
                failures.append(error)
                dialog.reject()

    timer.timeout.connect(answer)
    timer.start()
    robot.window.files.use_template(name)
    robot.until(lambda: not timer.isActive())
    robot.settle()
    if failures:
        raise failures[0]


def test_a_template_asks_for_the_stock_and_keeps_the_users_names(robot, survey_csv):
    def fill_in(dialog):
        assert not dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled()
        robot.tick(dialog.role_forms["data"].editors["catch"], "sablefish")
        robot.type(dialog.fact_forms["data"].editors["first"], "2012")

    robot.answering(survey_csv)
    with_template(robot, "cobia", fill_in)
    text = to_toml(robot.recipe)
    assert (robot.recipe.columns.catch, robot.recipe.columns.effort) == ("sablefish", "hooks")
    assert "min = 2012" in text and not any(word in text for word in ("cobia", "note", "anglers", "rename", "periods"))
    assert "it needs the anglers" in robot.text()


def test_the_discards_template_opens_both_tables(robot, tmp_path):
    other_gear = next(gear for gear in gillnet.fishery()[1]["gear"] if gear != "gillnet")
    for name, table in zip(("observer.csv", "logbook.csv"), gillnet.fishery(), strict=True):
        table.to_csv(tmp_path / name, index=False)
        robot.answering(tmp_path / name)
    with_template(
        robot, "discards", lambda dialog: robot.tick(dialog.fact_forms["logbook"].editors["gears"], other_gear)
    )
    assert [step.op for step in robot.recipe.logbook.steps] == ["keep_values", "keep_range"]
    assert (robot.window.document.analysis.run().columns()["discards"] > 0).all()


def test_a_workbook_of_sets_and_catches_opens_as_suggest_would_open_it(robot, tmp_path):
    _, sets, catches = sets_and_catches()
    worded = sets.assign(hooks=[f"{each} hooks" for each in sets["hooks"]])
    (tmp_path / "survey.xlsx").write_bytes(workbook(Sets=worded, Catch=catches))
    robot.open(tmp_path / "survey.xlsx")
    analysis = robot.window.document.analysis
    assert analysis.recipe == first_recipe(analysis.sources).changed(title=analysis.recipe.title)
    assert (analysis.recipe.catch.sheet, analysis.recipe.columns.effort) == ("Catch", "hooks")
    built(robot, "sablefish")
    assert index_of(robot).ok.all()


def test_a_long_table_of_rates_gets_no_effort_in_the_window(robot, tmp_path):
    table = survey().assign(set_id=np.arange(900) + 1000).query("hooks > 0")
    long = table.melt(["set_id", "year", "hooks"], ["sablefish", "halibut"], "species", "number")
    long.assign(cpue=long.pop("number") / 7).to_csv(tmp_path / "rates.csv", index=False)
    robot.open(tmp_path / "rates.csv")
    recipe = robot.window.document.recipe
    assert (recipe.catch.value, recipe.columns.effort) == ("cpue", None)
