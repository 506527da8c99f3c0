"""Names, confidentiality and the report's contents, by clicks."""

import docx
import pandas as pd

from gui.boxes.naming import IdentifyingBox, NamingBox
from gui.boxes.report_choices import ReportChoices
from tests.logbooks import VESSELS, index_analysis, logbook


def start(robot):
    """One vessel alone fished in the last year, and a second column follows the vessel."""
    frame = pd.concat([logbook(), logbook(5, 60, [2017]).assign(vessel="Sea Wolf")])
    frame["doc"] = frame.vessel.map({name: f"NC{7100 + place}" for place, name in enumerate(VESSELS)})
    robot.start(index_analysis(frame, review={"guards": False}))


def listed(view):
    return [view.item(place).text() for place in range(view.count())]


def test_names_set_in_data_are_used_in_the_window(robot):
    start(robot)
    box = robot.go("Data").findChild(NamingBox)
    robot.click("Names and units")
    robot.type(box.words.editors["record"], "set")
    line = [texts[0] for texts in box.grid.texts()].index("area")
    box.grid.item(line, 1).setText("sector")
    robot.settle()
    assert (robot.recipe.labels, robot.recipe.units, robot.recipe.report.record) == ({"area": "sector"}, {}, "set")
    robot.go("Factors")
    robot.show("Sets by factor")
    assert (robot.exhibit.panels[0].x_label, robot.exhibit.panels[0].y_label) == ("Sector", "Sets")


def test_identifying_columns_are_guessed_and_can_be_changed(robot):
    start(robot)
    box = robot.go("Data").findChild(IdentifyingBox)
    assert box.checklist.ticked() == ["doc"] and "“vessel” and “doc”, as guessed" in robot.text()
    robot.click("Identifying columns")
    robot.row(box.checklist.list, "trip_type")
    assert robot.recipe.columns.identifying == ("doc", "trip_type")
    robot.click("Guess again")
    assert robot.recipe.columns.identifying is None and box.checklist.ticked() == ["doc"]


def test_what_is_withheld_is_listed_until_the_data_are_said_to_be_public(robot):
    start(robot)
    box = robot.go("Report").findChild(ReportChoices)
    assert listed(box.withheld_list)[0] == "The result for 2017. Those values rest on fewer than 3 vessels."
    robot.click("These data are public")
    assert robot.recipe.report.public and not listed(box.withheld_list)


def test_exhibits_and_a_template_reach_the_word_file(robot, tmp_path):
    agency = docx.Document()
    agency.styles["Normal"].font.name = "Arial"
    agency.save(tmp_path / "agency.docx")
    start(robot)
    box = robot.go("Report").findChild(ReportChoices)
    robot.click("Tables and figures")
    robot.row(box.checklist.list, "Bubbles")
    robot.row(box.checklist.list, "Why not the nominal")
    robot.answering(tmp_path / "agency.docx").click("Word template")
    robot.answering(tmp_path / "paper.docx").click("Save for Word")
    paper = docx.Document(tmp_path / "paper.docx")
    text = " ".join(paragraph.text for paragraph in paper.paragraphs)
    assert "A circle's area" in text and "as each term joins" not in text
    assert paper.styles["Normal"].font.name == "Arial"
