"""Each paper's analysis, from a file to a result, by pointing and clicking."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt

from analysis.command import run_command
from analysis.examples import gillnet

pytestmark = pytest.mark.usefixtures("no_guards")


def replayed(robot, tmp_path, name):
    """The window's export, and that of the command line from the recipe that the window saved."""
    robot.answering(tmp_path / "window.csv").click(f"Save {name}.csv")
    robot.answering(tmp_path / "recipe.toml").window.menus.save_recipe.trigger()
    robot.settle()
    assert run_command(str(tmp_path / "recipe.toml"), tmp_path / "out") == 0
    assert (tmp_path / "window.csv").read_bytes() == (tmp_path / "out" / f"{name}.csv").read_bytes()
    return pd.read_csv(tmp_path / "window.csv")


def as_in_the_papers(robot):
    """The conventions under which R gave the expected values."""
    page = robot.go("Model")
    if not page.more.toggle.isChecked():
        robot.click(page.more.toggle)
    robot.pick(page.options.editors["averaging"], "Levels weighted equally")
    if page.options.editors["all_positive_years"].isVisible():
        robot.pick(page.options.editors["all_positive_years"], "Has proportion 1")
    page = robot.go("Index")
    robot.pick(page.uncertainty.editors["method"], "The fit")
    robot.pick(page.uncertainty.editors["cv"], "As in the working papers")


def from_r(shared, case, table, column):
    rule = json.loads((shared / "cases" / case / "expected.json").read_text(encoding="utf-8"))["tables"][table][column]
    return pytest.approx(np.array(rule["values"], float), rel=rule["rel"], nan_ok=True)


def test_a_zinb_index_from_the_setline_survey(robot, shared, tmp_path):
    robot.open(shared / "data" / "iphc_setline.csv")
    assert (robot.recipe.columns.year, robot.recipe.columns.effort) == ("year", "effective_skates")
    assert "Choose the target catch" in robot.text()
    robot.tick(robot.page.roles.editors["catch"], "yelloweye rockfish")
    robot.click("Next")
    page = robot.page
    robot.menu(page.add, "Keep chosen levels")
    robot.pick(page.editor.editors["column"], "usable")
    robot.tick(page.editor.editors["values"], "N")
    robot.menu(page.add, "Keep a range")
    robot.pick(page.editor.editors["min"], "1996")
    robot.menu(page.add, "Trim outliers")
    assert "5,014 → 5,005 trips" in page.list.item(2).text()
    robot.click("Next")
    page = robot.page
    robot.menu(page.add, "Bin a number")
    robot.pick(page.editor.editors["column"], "depth_m")
    robot.type(page.editor.editors["breaks"], "75, 150, 250")
    robot.menu(page.add, "Bin a number")
    robot.pick(page.editor.editors["column"], "latitude")
    robot.type(page.editor.editors["quantiles"], "3")
    robot.go("Model")
    robot.pick(robot.page.family, "Zero-inflated negative")
    robot.term("depth_m_bin")
    robot.term("latitude_bin", 1)
    as_in_the_papers(robot)
    index = replayed(robot, tmp_path, "index")
    assert index["index"].to_numpy() == from_r(shared, "count-yelloweye-zinb", "index.csv", "index")


def test_stephens_maccall_and_a_delta_model_on_the_party_boat_survey(robot, shared, tmp_path):
    robot.open(shared / "data" / "ccfrp_cells.csv")
    assert len(robot.recipe.columns.species) == 79
    robot.tick(robot.page.roles.editors["catch"], "Copper Rockfish")
    page = robot.go("Filters")
    robot.menu(page.add, "Stephens-MacCall")
    robot.type(page.editor.editors["min_share"], "0.05")
    assert "threshold at 0.46" in robot.exhibit.alt
    page = robot.go("Model")
    robot.pick(page.method, "Select forward, by deviance")
    for name in ("Area", "Site", "Month"):
        robot.term(name)
    assert [row[0] for row in robot.show("Deviance table, rate").rows] == ["Null", "year", "area", "site"]
    as_in_the_papers(robot)
    index = replayed(robot, tmp_path, "index")
    assert index["index"].to_numpy() == from_r(shared, "delta-copper-stephens-maccall", "index.csv", "index")


def test_a_mixed_model_by_pseudo_likelihood(robot, shared, tmp_path):
    robot.open(shared / "data" / "ccfrp_cells.csv")
    robot.tick(robot.page.roles.editors["catch"], "Olive Rockfish")
    robot.pick(robot.page.roles.editors["vessel"], "Grid.Cell.ID")
    page = robot.go("Model")
    for name in ("Area", "Site"):
        robot.term(name)
    robot.term("Year:Grid.Cell.ID", 1)
    robot.click(page.more.toggle)
    robot.pick(page.crossed[1], "area")
    robot.click(page.cross)
    assert "Year:Area" in robot.recipe.model.rate_random and robot.window.workspace.runner.state("model").ready
    robot.term("Year:Area", 2)
    robot.pick(page.options.editors["binomial_fit"], "Pseudo")
    as_in_the_papers(robot)
    robot.go("Model")
    assert robot.show("Variance components").rows[-1][3] == pytest.approx(2.153119, rel=0.01)
    robot.go("Index")
    assert replayed(robot, tmp_path, "index")["cv"].to_numpy() == from_r(
        shared, "delta-olive-pseudo-likelihood", "index.csv", "cv"
    )


def test_a_trip_table_with_a_catch_table(robot, shared):
    robot.open(shared / "data" / "mrip_trips.csv")
    robot.answering(shared / "data" / "mrip_catch.csv").pick(robot.page.layout_choice, "Trips, and a separate")
    assert (robot.recipe.catch.trip, robot.recipe.catch.species, robot.recipe.catch.value) == (
        ("ID_CODE",),
        "COMMON",
        "TOT_CAT",
    )
    targets = robot.page.roles.editors["catch"].checklist
    robot.type(targets.search, "gray snap")
    assert robot.recipe.columns.catch == "GRAY SNAPPER"


def test_the_guide_leaves_an_editable_list(robot, trips_csv):
    frame = pd.read_csv(trips_csv)
    robot.open(trips_csv)
    page = robot.go("Filters")
    robot.click(page.guide)
    assert robot.exhibit.title == "If it were applied: Catch rate by year" and not robot.recipe.steps
    robot.click("Keep a range of years")
    robot.pick(page.answer_form.editors["min"], "2011")
    robot.click(page.later)
    robot.click(page.later)
    robot.click("Keep some trip types")
    robot.tick(page.answer_form.editors["values"], "half day")
    while "small parties" not in page.question.text():
        robot.click(page.later)
    robot.click("Keep larger parties")
    while "could have caught" not in page.question.text():
        robot.click(page.later)
    robot.click("Core vessels, by proportion")
    robot.click("Core vessels, by share")
    robot.click("No filter")
    robot.click(page.later)
    robot.click("Drop closed seasons")
    robot.click(page.answer_form.editors["periods"].add)
    robot.click("Finish")
    assert [step.op for step in robot.recipe.steps] == ["keep_range", "keep_values", "keep_range", "drop_periods"]
    left = ((frame.year >= 2011) & (frame.trip_type == "full day") & (frame.anglers >= 7)).sum()
    assert f"→ {left:,} trips" in page.list.item(2).text()
    robot.switch(page.list, 1)
    assert f"→ {((frame.year >= 2011) & (frame.anglers >= 7)).sum():,} trips" in page.list.item(2).text()
    robot.row(page.list, "3.")
    robot.click(page.up)
    assert [step.uses[0] for step in robot.recipe.steps] == ["year", "anglers", "trip_type", "date"]


def test_the_usual_factors_and_effort_need_no_typing(robot, trips_csv):
    frame = pd.read_csv(trips_csv)
    robot.open(trips_csv)
    robot.pick(robot.page.roles.editors["effort"], "None")
    robot.click("Effort from hours")
    page = robot.page
    for ready in ("Seasons", "Vessel size", "Percent full", "Party size", "Group levels"):
        robot.menu(page.add, ready)
    groups = page.editor.editors["map"]
    robot.cell(groups.grid, 0, 0)
    robot.cell(groups.grid, 2, 0, modifier=Qt.KeyboardModifier.ControlModifier)
    robot.click(groups.put)
    trips = robot.window.document.analysis.run().chain.end()
    assert list(trips.effort) == list(frame.hours * frame.anglers)
    assert trips.factor("area_group").labels == ("north + west", "south")
    assert trips.factor("season").totals()[0] == frame.month.isin([12, 1, 2]).sum()
    largest = frame.groupby("vessel").anglers.transform("max")
    assert trips.factor("crowding").totals()[1] == (frame.anglers / largest > 0.5).sum()
    assert robot.show("Positive trips by year").rows[-1][2] == ((frame.area == "south") & (frame.fish > 0)).sum()


def test_a_tidy_file_reaches_an_index_in_twelve_clicks_with_nothing_typed(robot, trips_csv):
    robot.open(trips_csv)
    for _ in range(3):
        robot.click("Next")
    robot.term("area")
    for _ in range(2):
        robot.click("Next")
    assert robot.exhibit.key == "index" and robot.recipe.model.rate == ("area",)
    assert robot.clicks == 8


def test_an_example_reaches_a_saved_report_in_five_clicks(robot, tmp_path):
    robot.click(robot.window.welcome.cards["discards"])
    robot.click("Next")
    robot.answering(tmp_path / "paper.docx").click("Save for Word")
    assert (
        "The data in this report are simulated."
        in zipfile.ZipFile(tmp_path / "paper.docx").read("word/document.xml").decode()
    )
    assert robot.clicks == 4


def test_discards(robot, tmp_path):
    sets, logbook = gillnet.fishery()
    sets.to_csv(tmp_path / "sets.csv", index=False)
    logbook.to_csv(tmp_path / "logbook.csv", index=False)
    robot.menu(robot.window.welcome.start, "Commercial discards")
    robot.answering(tmp_path / "sets.csv").click("Open a file")
    assert len(robot.recipe.observer.columns.discards) == 4
    robot.click("Next")
    robot.menu(robot.page.add, "Sum sets")
    robot.click("Next")
    robot.answering(tmp_path / "logbook.csv").click("Open a file")
    robot.click("Next")
    robot.menu(robot.page.add, "Keep chosen levels")
    robot.tick(robot.page.editor.editors["values"], "Florida")
    robot.click("Next")
    page = robot.page
    robot.click(page.add)
    robot.click(page.add)
    for form, side, column, unit in (
        (page.observer, "observer", "net_feet", "Feet"),
        (page.logbook, "logbook", "net_yards", "Yards"),
    ):
        robot.pick(form.editors[side], column)
        robot.pick(form.editors[f"{side}_unit"], unit)
    assert "Recommended: days" in robot.text()
    assert "Logbooks report more" in str(robot.show("Paired t-tests").rows[1])
    robot.click("Next")
    robot.pick(robot.page.estimate.editors["method"], "Ratio of sums")
    robot.type(robot.page.estimate.editors["mortality"], "0,5")
    found = replayed(robot, tmp_path, "discards")
    rate = sets.filter(regex="released|bait").sum().sum() / sets.groupby("trip_id").days.first().sum()
    expected = rate * logbook[logbook.area != "Florida"].groupby("year").days.sum().to_numpy()
    assert found.discards.to_numpy() == pytest.approx(expected) and found.dead.to_numpy() == pytest.approx(expected / 2)


def test_historical_landings_with_derived_constants(robot, tmp_path):
    years = range(1981, 1990)
    pd.DataFrame({"year": years, "number": 600}).to_csv(tmp_path / "landings.csv", index=False)
    effort = [(year, state, trips) for year in years for state, trips in (("FL", 9e6), ("NC", 3e6))]
    pd.DataFrame(effort, columns=["year", "state", "angler_trips"]).to_csv(tmp_path / "effort.csv", index=False)
    robot.menu(robot.window.welcome.start, "Historical")
    robot.tick(robot.page.divisions, "South Atlantic")
    robot.page.grid.item(0, 1).setText("60000")
    assert robot.recipe.survey.saltwater_days == {1955: 60000}
    robot.click("Next")
    robot.answering(tmp_path / "landings.csv").click("Open a file")
    robot.click("Next")
    robot.answering(tmp_path / "effort.csv").click("Open a file")
    robot.tick(robot.page.roles.editors["removed"], "FL")
    robot.click("Next")
    assert robot.page.estimate.editors["retained_share"].line.placeholderText() == "0.25 (derived)"
    landings = replayed(robot, tmp_path, "landings").set_index("year").landings
    assert landings[1955] == pytest.approx(600 * (60000 * 2805 / 20813) / (171055 * 8056 / 45345))
    assert landings[1989] == 600


def test_the_historical_example_offers_the_method_and_the_published_days(robot):
    robot.click(robot.window.welcome.cards["historical"])
    assert round(robot.show("Landings table").rows[0][1]) == 3289
    robot.pick(robot.page.days, "As published")
    assert round(robot.exhibit.rows[0][1]) == 2609
