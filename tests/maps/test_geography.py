import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import shapefile
from matplotlib.path import Path as Outline

from analysis.errors import InputError
from analysis.maps.coast import on_land
from analysis.maps.doubtful import Doubt, find_doubts
from analysis.maps.national_grids import grid_of
from analysis.maps.polygon_files import read_polygon_file
from analysis.maps.polygons import Polygon, inside_rings, which_polygon
from analysis.maps.projection import EARTH_RADIUS, Projection, wrap


def box(west, east, south, north):
    return np.array([[west, south], [east, south], [east, north], [west, north]], float)


def test_projection_agrees_with_snyders_worked_example():
    # Map Projections: A Working Manual, page 332, on a sphere of radius 3.
    x, y = Projection(-100, 40).to_km(np.array([100.0]), np.array([-20.0]))
    assert np.array([x[0], y[0]]) * 3 / EARTH_RADIUS == pytest.approx([-4.2339303, 4.0257775], abs=1e-6)


@pytest.mark.parametrize("centre", [(-77, 33), (180, -44), (0, 0), (20, 78)])
def test_projection_is_centred_and_inverts(centre):
    random = np.random.default_rng(1)
    longitude, latitude = wrap(centre[0] + random.uniform(-4, 4, 200)), centre[1] + random.uniform(-3, 3, 200)
    projection = Projection.about(longitude, latitude)
    x, y = projection.to_km(longitude, latitude)
    assert np.hypot(x, y).max() < 600
    back = projection.to_degrees(x, y)
    assert wrap(back[0]) == pytest.approx(longitude) and back[1] == pytest.approx(latitude)


def test_point_in_polygon_agrees_with_matplotlib():
    random = np.random.default_rng(2)
    for _ in range(20):
        angle = np.sort(random.uniform(0, 2 * np.pi, 30))
        ring = random.uniform(0.2, 1, (30, 1)) * np.column_stack([np.cos(angle), np.sin(angle)])
        points = random.uniform(-1, 1, (500, 2))
        assert np.array_equal(inside_rings([ring], *points.T), Outline(ring).contains_points(points))


def test_holes_shared_edges_blanks_and_the_date_line():
    areas = [Polygon("a", (box(170, -170, 0, 10), box(178, 182, 4, 6))), Polygon("b", (box(-170, -160, 0, 10),))]
    x, y = np.array([175, -175, 185, -179, -170, 0, np.nan]), np.full(7, 5.0)
    assert which_polygon(areas, x, y, "degrees").tolist() == [0, 0, 0, -1, 1, -1, -1]
    assert Polygon("band", (box(-180, 180, 0, 10),)).contains(x, y, "degrees").tolist() == [True] * 6 + [False]


def test_land_and_sea():
    places = {
        "Raleigh": (-78.6, 35.8, True),
        "off Hatteras": (-75.0, 35.0, False),
        "Chukotka": (-175.0, 66.5, True),
        "Chukotka from 0 to 360": (185.0, 66.5, True),
        "Chatham Rise": (180.0, -43.5, False),
        "Caspian": (51.0, 42.0, False),
        "Antarctica": (40.0, -80.0, True),
    }
    longitude, latitude, ashore = map(np.array, zip(*places.values(), strict=True))
    assert on_land(longitude, latitude, 5).tolist() == ashore.tolist()
    for east, north, expected in places.values():
        assert on_land(np.array([east]), np.array([north]))[0] == expected


def test_each_kind_of_doubt_is_named():
    random = np.random.default_rng(3)
    mistakes = [
        (0, 0, Doubt.ZERO),
        (-77.0, 0, Doubt.ZERO),
        (77.0, 33.0, Doubt.SIGN_LOST),
        (33.0, -77.0, Doubt.SWAPPED),
        (-7715.5, 3310.2, Doubt.MINUTES),
        (-999, -999, Doubt.IMPOSSIBLE),
        (-78.6, 35.0, Doubt.ON_LAND),
        (-47.0, 33.0, Doubt.FAR),
        (np.nan, 33.0, Doubt.BLANK),
    ]
    x, y, expected = map(np.array, zip(*mistakes, strict=True))
    doubts = find_doubts(np.r_[x, random.uniform(-77.8, -76, 500)], np.r_[y, random.uniform(32, 33.7, 500)], "degrees")
    assert doubts[: len(x)].tolist() == expected.tolist()
    assert not doubts[len(x) :].any()


def test_a_second_ground_the_date_line_a_lake_and_a_local_grid_raise_no_doubt():
    random = np.random.default_rng(4)
    x, y = random.normal(0, 0.2, 500), random.normal(0, 0.1, 500)
    assert not find_doubts(x + np.repeat([-76, -87], [450, 50]), y + np.repeat([33, 28], [450, 50]), "degrees").any()
    assert not find_doubts(wrap(180 + 8 * x), y - 43.5, "degrees").any()
    assert not find_doubts(x - 87, y + 47.5, "degrees").any()
    assert not find_doubts(np.round(x * 20), np.round(y * 20), "km").any()


def test_small_ports_along_a_coast_and_grounds_either_side_of_the_equator_raise_no_doubt():
    sizes = [800, *[10] * 20]
    assert not find_doubts(np.repeat(np.arange(21) * 150.0, sizes), np.full(1000, 4000.0), "km").any()
    random = np.random.default_rng(5)
    x, y = random.normal(-120, 0.2, 500), random.normal(3, 0.1, 500)
    assert not find_doubts(x, y * np.repeat([1, -1], [400, 100]), "degrees").any()


def test_a_sign_lost_by_a_fifth_of_the_fleet_is_found_even_at_sea():
    random = np.random.default_rng(6)
    x, y = random.normal(-150, 0.5, 500), random.normal(25, 0.5, 500)
    doubts = find_doubts(x * np.repeat([1, -1], [400, 100]), y, "degrees")
    assert not doubts[:400].any() and (doubts[400:] == Doubt.SIGN_LOST).all()


def test_geojson_shapefile_and_zip_give_the_same_areas(tmp_path):
    rings = {"Baía": box(-78, -77, 32, 33), "North": box(-78, -77, 33, 34)}
    features = []
    with shapefile.Writer(str(tmp_path / "areas")) as writer:
        writer.field("ID", "N")
        writer.field("NAME", "C")
        for number, (name, ring) in enumerate(rings.items()):
            closed = [*ring.tolist(), ring[0].tolist()]
            writer.poly([closed[::-1]])
            writer.record(number, name)
            geometry = {"type": "Polygon", "coordinates": [closed]}
            features.append({"type": "Feature", "properties": {"ID": number, "NAME": name}, "geometry": geometry})
    (tmp_path / "areas.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    with zipfile.ZipFile(tmp_path / "areas.zip", "w") as archive:
        for suffix in ("shp", "dbf"):
            archive.write(tmp_path / f"areas.{suffix}", f"folder/areas.{suffix}")
    for name in ("areas.shp", "areas.geojson", "areas.zip"):
        found = read_polygon_file(tmp_path / name)
        areas = found.polygons("degrees")
        assert [area.name for area in areas] == list(rings)
        assert which_polygon(areas, np.full(3, -77.5), np.array([32.5, 33.5, 35]), "degrees").tolist() == [0, 1, -1]
        assert [area.name for area in found.polygons("degrees", "ID")] == ["0", "1"]


@pytest.mark.parametrize("name", ["a.geojson", "a.shp", "a.zip"])
@pytest.mark.parametrize("content", [b"", b"[1]", b"\x00" * 300, b'{"type": "Point", "coordinates": [1, 2]}'])
def test_a_bad_polygon_file_is_named(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=name):
        read_polygon_file(tmp_path / name)


GRIDS = json.loads(Path(__file__).with_name("grids.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", GRIDS, ids=lambda case: case["prj"].split('"')[1])
def test_national_grids_agree_with_proj_to_a_metre(case):
    longitude, latitude = grid_of(case["prj"]).to_degrees(np.array([case["x"]]), np.array([case["y"]]))
    assert [wrap(longitude)[0], latitude[0]] == pytest.approx(case["degrees"], abs=1e-5)


def test_a_projected_shapefile_serves_for_degrees_and_for_km(tmp_path):
    case = GRIDS[0]
    ring = box(case["x"] - 500, case["x"] + 500, case["y"] - 500, case["y"] + 500).tolist()[::-1]
    with shapefile.Writer(str(tmp_path / "utm")) as writer:
        writer.field("NAME", "C")
        writer.poly([[*ring, ring[0]]])
        writer.record("Reef")
    with pytest.raises(InputError, match="projected grid"):
        read_polygon_file(tmp_path / "utm.shp").polygons("degrees")
    (tmp_path / "utm.prj").write_text(case["prj"])
    found, (east, north) = read_polygon_file(tmp_path / "utm.shp"), case["degrees"]
    near_and_far = np.array([east, east + 0.01]), np.full(2, north)
    assert found.polygons("degrees")[0].contains(*near_and_far, "degrees").tolist() == [True, False]
    near_and_far = case["x"] / 1000 + np.array([0, 0.6]), np.full(2, case["y"] / 1000)
    assert found.polygons("km")[0].contains(*near_and_far, "km").tolist() == [True, False]
