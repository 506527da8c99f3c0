"""Maps, polygons and the spatial model, by pointing and clicking."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from analysis.command import run_command
from analysis.drawing.maps import MapPanel
from analysis.examples import fleet
from analysis.pipeline import space
from analysis.project.file import load_project
from gui.widgets.polygon_dialog import PolygonDialog


def expected_index(shared, case):
    rule = json.loads((shared / "more-cases" / case / "expected.json").read_text(encoding="utf-8"))
    return np.array(rule["tables"]["index.csv"]["index"]["values"], float)


def test_from_the_trawl_survey_to_a_spatial_index_and_a_report_with_maps(robot, shared, tmp_path, monkeypatch):
    robot.open(shared / "data" / "pcod.rda")
    robot.window.document.edit("No guards", review={"guards": False})
    robot.go("Maps")
    assert isinstance(robot.show("Map of catch rate").panels[0], MapPanel)

    page = robot.go("Model")
    robot.click("Spatial model", settle=False)
    robot.type(page.space.fields.editors["knots"], "80")
    assert "bootstrap and robust limits do not apply" in robot.text()
    assert "vertices" in robot.show("Mesh").caption
    robot.click(page.space.sum_over.toggle)
    robot.answering(shared / "data" / "pcod_grid.csv").click("Load a grid")
    assert robot.recipe.space.grid.utm_zone == 9

    robot.go("Index")
    assert len(robot.show("Maps of density").panels) == 9
    robot.answering(tmp_path / "index.csv").click("Save index.csv")
    index = pd.read_csv(tmp_path / "index.csv")
    from_sdmtmb = expected_index(shared, "space-pcod-delta-lognormal")  # on the same grid, but a mesh of its own
    assert index["index"].to_numpy() == pytest.approx(from_sdmtmb, rel=0.1, nan_ok=True)
    assert (index["total"] > 0).sum() == 9

    robot.go("Report")
    robot.answering(tmp_path / "paper.docx").click("Save for Word")
    text = zipfile.ZipFile(tmp_path / "paper.docx").read("word/document.xml").decode()
    for words in ("Natural Earth", "The number of trips in each cell", "that the spatial model predicts", "Matérn"):
        assert words in text

    robot.answering(tmp_path / "recipe.toml").window.menus.save_recipe.trigger()
    robot.settle()
    robot.answering(tmp_path / "cod.cpue").window.menus.save.trigger()
    robot.settle()
    assert run_command(str(tmp_path / "recipe.toml"), tmp_path / "out") == 0
    assert (tmp_path / "out" / "index.csv").read_bytes() == (tmp_path / "index.csv").read_bytes()

    project = load_project(tmp_path / "cod.cpue")
    run = project.analyses[0].run()
    run.cache.hold(dict(project.results))
    monkeypatch.setattr(space, "fit_spatial", lambda *_: pytest.fail("the saved fit was not used"))
    assert run.index().index == pytest.approx(index["index"].to_numpy(), rel=1e-5, nan_ok=True)


@pytest.fixture
def logbook(robot, tmp_path):
    table = fleet.with_slips(fleet.fishery(trips_a_year=40).logbook)
    table.to_csv(tmp_path / "sets.csv", index=False)
    robot.open(tmp_path / "sets.csv")
    robot.window.document.edit("No guards", review={"guards": False})
    return table


def kept(robot):
    return robot.window.document.analysis.run().chain.end()


def test_doubtful_positions_are_shown_and_dropped_with_a_button(robot, logbook):
    robot.go("Maps")
    listed = robot.show("List of doubtful positions")
    assert {row[3] for row in listed.rows} >= {"With a coordinate of 0", "With the wrong sign", "On land"}
    robot.click("Drop them")
    assert len(kept(robot)) == len(logbook) - len(listed.rows)
    assert "doubtful on" not in robot.text()


def test_a_polygon_is_drawn_reshaped_and_typed(robot, logbook):
    def opened(button):
        robot.click(button)
        dialog = next(each for each in robot.window.findChildren(PolygonDialog) if each.isVisible())
        robot.until(lambda: dialog.view.has_picture)
        robot.settle()
        return dialog

    def at(x, y):
        return dialog.view.point_of(x, y).toPoint()

    robot.go("Maps")
    robot.click("Filter by polygon")
    dialog = opened("Draw")
    assert not dialog.ok.isEnabled()
    for corner in ((-79, 32), (-77, 32), (-77, 34), (-79, 34), (-80, 33)):
        QTest.mouseClick(dialog.view, Qt.MouseButton.LeftButton, pos=at(*corner))
    QTest.mouseClick(dialog.view, Qt.MouseButton.RightButton, pos=at(-80, 33))
    robot.click(dialog.ok)
    (ring,) = robot.recipe.steps[0].areas[0].polygon.rings
    assert ring == pytest.approx(np.array([[-79, 32], [-77, 32], [-77, 34], [-79, 34]]), abs=0.02)

    dialog = opened("Reshape")
    QTest.mousePress(dialog.view, Qt.MouseButton.LeftButton, pos=at(-77, 32))
    QTest.mouseMove(dialog.view, at(-76.5, 32.5))
    QTest.mouseRelease(dialog.view, Qt.MouseButton.LeftButton, pos=at(-76.5, 32.5))
    assert len(dialog.view.corners) == 4 and dialog.view.corners[1] == pytest.approx((-76.5, 32.5), abs=0.02)
    dialog.corners.selectAll()
    QTest.keyClicks(dialog.corners, "-81 31, -75 31, -75 33, -81 33")
    robot.click(dialog.ok)
    assert (
        len(kept(robot)) == (logbook["longitude"].between(-81, -75) & logbook["latitude"].between(31, 33, "left")).sum()
    )
    assert isinstance(robot.show("Map").panels[0], MapPanel)


def test_areas_are_loaded_from_a_file_and_named_by_any_attribute(robot, logbook, tmp_path):
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "number": south},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[-81, south], [-75, south], [-75, south + 2], [-81, south + 2]]],
            },
        }
        for name, south in (("South", 31), ("North", 33))
    ]
    (tmp_path / "areas.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    (tmp_path / "broken.geojson").write_text("{")
    robot.go("Maps")
    robot.click("Areas from polygons")
    robot.answering(tmp_path / "broken.geojson").click("Load")
    assert "broken.geojson is damaged" in robot.text()
    robot.answering(tmp_path / "areas.geojson").click("Load")
    assert kept(robot).factor("zone").labels == ("South", "North", "Elsewhere")
    naming = next(box for box in robot.page.with_boxes() if hasattr(box, "attribute"))
    robot.pick(naming.attribute, "number")
    assert kept(robot).factor("zone").labels == ("31", "33", "Elsewhere")


def test_without_positions_the_window_says_what_is_needed(robot, trips_csv):
    robot.open(trips_csv)
    robot.go("Maps")
    assert "Maps need a longitude and a latitude" in robot.text()
    assert not robot.go("Model").space.tick.isEnabled()


def test_ports_are_joined_from_a_table_and_mapped(robot, tmp_path):
    table = fleet.fishery(trips_a_year=40).logbook.drop(columns=["longitude", "latitude"])
    table.to_csv(tmp_path / "sets.csv", index=False)
    ports = pd.DataFrame([(name, *place) for name, place in fleet.PORTS.items()], columns=["port", "lon", "lat"])
    ports.to_csv(tmp_path / "ports.csv", index=False)
    robot.open(tmp_path / "sets.csv")
    robot.window.document.edit("No guards", review={"guards": False})
    robot.menu(robot.go("Factors").add, "Join a lookup table")
    robot.answering(tmp_path / "ports.csv").click("Open a table")
    page = robot.go("Maps")
    robot.pick(page.positions.editors["x"], "lon")
    robot.pick(page.positions.editors["y"], "lat")
    (cells,) = robot.show("Map of effort").panels[0].marks
    assert sorted(cells.value) == pytest.approx(sorted(table.groupby("port")["thousand_hooks"].sum()))
