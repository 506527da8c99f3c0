"""What the maps show, and what a report's maps must not."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from analysis.drawing import Chart
from analysis.drawing.charts import Pointer
from analysis.drawing.draw import picture
from analysis.drawing.map_figure import degrees_text, draw_maps
from analysis.drawing.maps import Cells, Places, Shading, Triangles
from analysis.drawing.marks import LIGHT
from analysis.examples import fleet
from analysis.exhibits.catalog.maps import map_entries, region_entries, residual_map_entries
from analysis.exhibits.catalog.space import space_index_entries, space_model_entries
from analysis.exhibits.doubtful_positions import doubt_entries
from analysis.exhibits.withholding import open_view, report_view
from analysis.maps.polygons import inside_rings
from analysis.maps.projection import wrap
from analysis.pipeline import space
from tests.support import index_run, run_of

LONE = (-75.213, 32.117)  # one vessel's own ground, apart from the fleet's
PLACED = {"x": "x", "y": "y"}


def logbook(count=1500, centre=(-77.0, 33.0), pattern=0.8, seed=1):
    random = np.random.default_rng(seed)
    east, north = random.uniform(-0.8, 0.8, count), random.uniform(-0.6, 0.6, count)
    effort = random.choice([1.0, 2.0], count)
    return pd.DataFrame(
        {
            "year": 2001 + np.arange(count) % 4,
            "vessel": random.integers(100, 112, count),
            "effort": effort,
            "catch": random.poisson(effort * np.exp(pattern * np.sin(4 * east))),
            "x": wrap(centre[0] + east).round(4),
            "y": (centre[1] + north).round(4),
        }
    )


def made(entries, view):
    return {entry.key: entry.make(view) for entry in entries}


def marks(chart, kind):
    return [mark for panel in chart.panels for mark in panel.marks if isinstance(mark, kind)]


def drawn_cells(chart):
    return [corners for cells in marks(chart, Cells) for corners in cells.corners[np.isfinite(cells.value)]]


def test_a_cells_values_are_those_of_its_trips():
    table = logbook()
    run = index_run(table, {"family": "poisson"}, PLACED, explore={"map_cell": 0.5})
    charts = made(map_entries(run), open_view(run))
    own = table[table["x"].between(-77, -76.5, "left") & table["y"].between(33, 33.5, "left")]
    late = own[own["year"] == 2004]
    expected = {
        "map-effort": own["effort"].sum(),
        "map-rate": own["catch"].sum() / own["effort"].sum(),
        "map-positive": (own["catch"] > 0).mean(),
        "map-rate-by-period": late["catch"].sum() / late["effort"].sum(),
    }
    for key, value in expected.items():
        cells = marks(charts[key], Cells)[-1]
        hit = cells.hit(Pointer(-76.7, 33.2, 100, 100))
        assert cells.value[hit.place] == pytest.approx(value)
        assert set(hit.behind.rows_of(hit.place)) == set((late if "period" in key else own).index)


@cache
def run_with_a_lone_vessel():
    table = logbook()
    table.loc[:7, ["x", "y", "vessel", "catch"]] = [*LONE, 100, 2]
    table.loc[8, ["x", "y"]] = 0
    areas = [
        {"name": "Far", "outline": "-76 31, -74 31, -74 35, -76 35"},
        {"name": "Near", "outline": "-79 31, -76 31, -76 35, -79 35"},
    ]
    return index_run(table, {"family": "poisson"}, PLACED, space={"knots": 30, "by_year": "none", "areas": areas})


def test_no_map_in_a_report_shows_a_lone_vessels_ground():
    run = run_with_a_lone_vessel()
    entries = [*map_entries(run), *residual_map_entries(run), *space_model_entries(run), *space_index_entries(run)]

    def showing_it(view):
        charts = {key: each for key, each in made(entries, view).items() if isinstance(each, Chart)}
        spot = np.array(LONE[:1]), np.array(LONE[1:])
        return {
            key for key, each in charts.items() if any(inside_rings([cell], *spot)[0] for cell in drawn_cells(each))
        }

    assert {"map-effort", "map-rate-by-period", "map-residuals", "space-density"} <= showing_it(open_view(run))
    view = report_view(run)
    assert not showing_it(view)
    assert not view.unvouched
    assert map_entries(run)[0].make(view).panels[0].extent.box.east < LONE[0] - 0.5


def test_a_reports_mesh_is_blurred_and_a_lone_vessels_area_has_no_total():
    run = run_with_a_lone_vessel()
    entries = [*space_model_entries(run), *space_index_entries(run)]
    own, released = made(entries, open_view(run)), made(entries, report_view(run))
    exact, blurred = (marks(each["space-mesh"], Triangles)[0].vertices for each in (own, released))
    assert 0.002 < np.median(np.abs(exact - blurred).max(axis=1)) < 0.05

    totals = pd.DataFrame(own["space-area-table"].rows).groupby(1)[2].sum()
    assert totals.to_numpy() == pytest.approx(space.spatial(run).total)
    assert released["space-area-table"] is None  # the other area's total would give it away


@pytest.mark.parametrize("report", [{}, {"confidential": False}, {"public": True}])
def test_without_a_vessel_column_a_report_still_shows_no_single_trip(report):
    table = logbook().drop(columns="vessel")
    table.loc[0, ["x", "y"]], table.loc[1, ["x", "y"]] = LONE, (-78.6, 35.2)
    run = index_run(table, {"family": "poisson"}, PLACED, report=report)
    view, doubts = report_view(run), doubt_entries(run.chain.end())
    assert all(made(doubts, open_view(run)).values()) and doubts
    assert not any(made(doubts, view).values())
    for cell in drawn_cells(map_entries(run)[0].make(view)):
        assert inside_rings([cell - 1e-9], table["x"].to_numpy(), table["y"].to_numpy()).sum() >= 3


def test_ports_that_were_looked_up_are_mapped_by_region_whoever_uses_them():
    ports = pd.DataFrame([(name, *place) for name, place in fleet.PORTS.items()], columns=["port", "lon", "lat"])
    table = logbook().drop(columns=["x", "y"])
    table["port"] = ports["port"][table["vessel"] % 7].to_numpy()  # one or two vessels to a port
    regions = {name: "South" if place < 4 else "North" for place, name in enumerate(fleet.PORTS)}
    run = run_of(
        "index",
        {"trips.csv": table, "ports.csv": ports},
        data={"files": ["trips.csv"]},
        columns={"year": "year", "catch": "catch", "vessel": "vessel", "x": "lon", "y": "lat"},
        model={"family": "poisson"},
        steps=[
            {"op": "join", "files": ["ports.csv"], "on": ["port"]},
            {"op": "map_values", "name": "region", "column": "port", "map": regions},
        ],
    )
    view = report_view(run)
    (entry,) = region_entries(run)
    found = {
        name: (layer.label, x, y)
        for layer in marks(entry.make(view), Places)
        for name, x, y in zip(layer.names, layer.x, layer.y, strict=True)
    }
    assert found == {name: (regions[name], *place) for name, place in fleet.PORTS.items()}


@pytest.mark.parametrize(("centre", "has_land"), [((-77.6, 33.4), True), ((180, -16), True), ((-130, -45), False)])
@pytest.mark.parametrize("dark", [False, True])
def test_maps_draw_on_a_coast_across_the_date_line_and_in_open_ocean(centre, has_land, dark):
    run = index_run(logbook(600, centre), {"family": "poisson"}, PLACED)
    chart = map_entries(run)[1].make(open_view(run))
    drawn = picture(chart, 500, 400, 1, dark, {})
    west, east, _, _ = drawn.frames[0].limits
    assert east - west < 5
    pixels = np.frombuffer(drawn.rgba, np.uint8).reshape(-1, 4)[:, :3]
    land = (pixels == ((0x3B, 0x3A, 0x36) if dark else (0xED, 0xE9, 0xDF))).all(axis=1)
    assert (land.sum() > 200) == has_land


def test_the_scale_bar_is_as_long_as_it_says_and_shapes_are_true():
    run = index_run(logbook(600, (-175, 58)), {"family": "poisson"}, PLACED)
    figure = Figure(figsize=(6, 5))
    (axes,) = draw_maps(figure, map_entries(run)[0].make(open_view(run)).panels, 5, LIGHT, {})
    km = next(float(text.get_text().split()[0]) for text in axes.texts if text.get_text().endswith(" km"))
    km_per_degree_east = 111.2 * np.cos(np.radians(58))
    assert np.ptp(axes.lines[0].get_xdata()) * km_per_degree_east == pytest.approx(km, rel=0.01)
    across, up = np.diff(axes.transData.transform([(-175, 58), (-174, 59)]), axis=0)[0]
    assert across / up == pytest.approx(km_per_degree_east / 111.2, rel=0.01)


def test_longitudes_are_labelled_across_the_date_line():
    assert [degrees_text(np.float64(x), "EW") for x in (179.5, 180, 181, -77, 0)] == [
        "179.5°E",
        "180°",
        "179°W",
        "77°W",
        "0°",
    ]


def test_any_values_get_a_few_rising_breaks():
    random = np.random.default_rng(1)
    awkward = [np.zeros(3), np.ones(5), np.array([np.nan]), np.array([1e-9, 1e9]), np.array([1, 1 + 1e-12])]
    for values in (*awkward, *(random.lognormal(random.normal(0, 8), random.uniform(0, 3), 50) for _ in range(200))):
        breaks = Shading.of_amounts("", values).breaks
        assert 1 <= len(breaks) <= 7 and (np.diff(breaks) > 0).all()


@pytest.mark.parametrize("seed", range(10, 14))
def test_the_spatial_model_is_offered_when_residuals_cluster_and_not_otherwise(seed):
    def offers(pattern):
        run = index_run(logbook(pattern=pattern, seed=seed), {"family": "poisson"}, PLACED)
        return [remedy.label for notice in run.notices() for remedy in notice.remedies if "spatial" in remedy.label]

    assert offers(0.8) == ["Fit the spatial model"]
    assert not offers(0)
