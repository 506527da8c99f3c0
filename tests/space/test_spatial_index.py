"""The spatial index on small simulated surveys whose truth is known."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit

from analysis.errors import CancelledError, InputError
from analysis.maps.projection import Projection
from analysis.pipeline import space
from analysis.project.results import KEPT, decode, encode
from analysis.recipe.text import from_toml, to_toml
from analysis.space.mesh import covers, make_mesh
from analysis.system.progress import Monitor
from tests.support import model_of, run_of

YEAR_EFFECTS = np.array([0.4, 0.0, -0.2, -0.5])
GRID = pd.DataFrame([(x, y) for x in range(5, 100, 10) for y in range(5, 60, 10)], columns=["X", "Y"])


def habitat(x, y):
    return np.cos(x / 18) + 0.6 * np.cos(y / 12)


def survey(trips=800, seed=1):
    """Later years fish further west, where there are more fish."""
    random = np.random.default_rng(seed)
    year, gear = np.arange(trips) % 4, random.integers(2, size=trips)
    x, y = 100 * random.random(trips) ** (1 + year / 3), random.uniform(0, 60, trips)
    depth, hour = random.uniform(10, 90, trips).round(), random.uniform(0, 24, trips).round(1)
    eta = 1 + YEAR_EFFECTS[year] + habitat(x, y) + 0.5 * gear
    present = random.random(trips) < expit(eta - 0.5 + (depth - 50) / 25)
    rows = {"year": 2001 + year, "X": x, "Y": y, "gear": np.array(["hook", "net"])[gear], "depth": depth, "hour": hour}
    return pd.DataFrame(rows).assign(
        catch=random.poisson(np.exp(eta) * random.gamma(8, 1 / 8, trips)),
        weight=present * random.lognormal(eta, 0.4),
        vessel=random.integers(8, size=trips),
    )


def spatial_run(trips=None, model=None, grid=None, columns=None, **options):
    tables = {"trips.csv": survey() if trips is None else trips}
    options = {"knots": 25, **options}
    if grid is not None:
        tables["grid.csv"], options["grid"] = grid, {"files": ["grid.csv"], **options.pop("of_grid", {})}
    roles = {"year": "year", "catch": "catch", "x": "X", "y": "Y", "position_units": "km", **(columns or {})}
    model = model or {"family": "negbin", "rate": ["gear"]}
    return run_of("index", tables, data={"files": ["trips.csv"]}, columns=roles, model=model, space=options)


def said(run):
    return " ".join(notice.text for notice in space.spatial(run).notices)


@pytest.mark.parametrize("by_year", ["independent", "ar1", "none"])
def test_totals_areas_and_centre_are_near_the_truth(by_year):
    run = spatial_run(
        grid=GRID.assign(side=np.where(GRID.X < 50, "west", "east")), of_grid={"by": "side"}, by_year=by_year
    )
    result = space.spatial(run)
    cells = 100 * np.exp(1 + habitat(GRID.X, GRID.Y)) * (1 + np.exp(0.5)) / 2
    truth = cells.sum() * np.exp(YEAR_EFFECTS)
    assert (np.abs(np.log(result.total / truth)) < 3 * result.total_se_log).all()
    assert (result.total_se_log < 0.08).all()
    assert_allclose(run.index().index, truth / truth.mean(), rtol=0.1)
    assert abs(run.estimate().index[-1] / (truth / truth.mean())[-1] - 1) > 0.1  # without fields, the drift shows
    assert_allclose(result.zone_total.sum(axis=1), result.total)
    east = result.zone_total[:, result.layout.grid.zones.index("east")]
    assert_allclose(east / result.total, cells[GRID.X > 50].sum() / cells.sum(), atol=0.04)
    assert_allclose(result.centre, np.tile(np.average(GRID, axis=0, weights=cells), (4, 1)), atol=2.5)
    assert np.corrcoef(np.log(result.density[0]), habitat(GRID.X, GRID.Y))[0, 1] > 0.95
    assert abs(np.std(result.residuals) - 1) < 0.1


def test_terms_that_the_grid_lacks_are_averaged_over_the_trips():
    """Putting every gear and depth of the trips in the grid, each with its share of the area, gives the same."""
    trips = survey().assign(depth=lambda rows: rows.depth // 8 * 8)
    model, columns = model_of("delta_lognormal", ["gear", "depth"], continuous=["depth"]), {"catch": "weight"}
    averaged = space.spatial(spatial_run(trips, model, GRID, columns))
    shares = trips.groupby(["gear", "depth"]).size().div(len(trips) / 100).rename("size").reset_index()
    spelled_out = space.spatial(
        spatial_run(trips, model, GRID.merge(shares, "cross"), columns, of_grid={"area": "size"})
    )
    assert (averaged.averaged, spelled_out.from_grid) == (("gear", "depth"), ("gear", "depth"))
    assert_allclose(averaged.total, spelled_out.total, rtol=1e-4)
    assert_allclose(averaged.log_covariance, spelled_out.log_covariance, atol=1e-6)


def test_smooths_and_random_terms_stand_beside_the_fields():
    trips = survey().assign(catch=lambda rows: rows.catch * np.where(np.abs(rows.hour - 12) > 6, 3, 1))
    model = model_of("negbin", ["gear", "hour"], ["vessel", "year:gear"], smooth={"hour": "cyclic"})
    noon, night = (
        space.spatial(spatial_run(trips, model, GRID.assign(hour=hour), {"vessel": "vessel"})) for hour in (12, 0)
    )
    assert_allclose(night.total / noon.total, 3, rtol=0.15)
    assert noon.parts[0].smooth_df[0].value > 3
    assert {each.name for each in noon.parts[0].variances} == {"vessel", "year:gear"}


def test_the_date_line_and_stray_positions_change_nothing():
    in_km = survey()
    longitude, latitude = Projection(180, -40).to_degrees(in_km.X - 50, in_km.Y - 30)
    in_degrees = in_km.assign(X=(longitude + 180) % 360 - 180, Y=latitude)
    strays = in_degrees.head(3).assign(X=[0, np.nan, 179.9], Y=[0, -40, 40])
    run = spatial_run(pd.concat([strays, in_degrees]), columns={"position_units": "degrees"})
    assert_allclose(run.index().index, spatial_run(in_km).index().index, rtol=0.03)
    assert np.abs(space.layout(run).mesh.vertices).max() < 130
    assert "leaves out 3 trips" in said(run)
    assert run.index().trips.sum() == len(in_km)


def test_a_polygon_is_filled_with_cells():
    result = space.spatial(spatial_run(region=[{"outline": "0 0, 50 0, 50 60, 0 60"}], cell_area=25))
    assert result.layout.grid.area.sum() == pytest.approx(3000)
    assert result.centre[:, 0].max() < 50


def test_fixed_stations_get_a_cell_each():
    stations = survey().assign(X=lambda rows: rows.X // 6 * 6 + 3, Y=lambda rows: rows.Y // 6 * 6 + 3)
    assert space.layout(spatial_run(stations)).grid.area[0] == 36


def test_years_without_trips_or_catch_and_a_catch_without_pattern():
    trips = survey().assign(year=lambda rows: rows.year.replace(2004, 2006))
    trips["catch"] = np.random.default_rng(3).binomial(6, 0.5, len(trips)) * (trips.year != 2002)
    run = spatial_run(trips, {"family": "poisson"}, by_year="ar1")
    result, means = space.spatial(run), trips.groupby("year").catch.mean().reindex(range(2001, 2007))
    assert (result.parts[0].spatial_sd.value, result.parts[0].yearly_sd.value) == (0, 0)
    assert_allclose(result.total / result.layout.grid.area.sum(), means, rtol=1e-3)
    assert [check.outcome for check in space.checks(run)] == ["passed", "passed", "note", "passed"]
    json.dumps(space.summary(run), allow_nan=False)


def test_a_project_saves_it_and_a_recipe_replays_it():
    run = spatial_run(grid=GRID, by_year="iid")
    for stage, result in (("space", space.spatial(run)), ("mesh", space.second_mesh(run))):
        saved = json.loads(json.dumps(encode(result), allow_nan=False))
        assert encode(decode(KEPT[stage], saved)) == saved
    assert from_toml(to_toml(run.recipe).encode(), "recipe.toml") == run.recipe
    assert 0 < space.second_mesh(run).largest < 0.05
    assert space.second_mesh(run).vertices > len(space.layout(run).mesh.vertices)


def test_progress_rises_and_cancel_stops():
    run, heard = spatial_run(), []

    def listen(text, fraction, partial):
        if "spatial" in text:
            heard.append(fraction)
        if len(heard) == 4:
            run.monitor.cancel()

    run.monitor = Monitor(listen)
    with pytest.raises(CancelledError):
        space.spatial(run)
    assert len(heard) == 4 and heard == sorted(heard) and heard[-1] > 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model": {"family": "zinb"}}, "cannot have spatial fields"),
        ({"trips": survey(2000).assign(year=np.arange(2000) % 50 + 1960), "knots": 900}, "the limit is 489"),
        ({"trips": survey().assign(X=lambda rows: rows.X // 40, Y=1)}, "3 usable positions"),
        ({"grid": GRID + 5000}, "km from any trip"),
        ({"grid": GRID.assign(gear="trap")}, "“trap”, which no modelled trip has"),
        ({"grid": GRID.assign(X=GRID.X.where(GRID.index != 4))}, "“X” is blank in"),
        ({"grid": GRID.rename(columns={"X": "east"})}, "no column “X”"),
        ({"region": [{"outline": "0 0, 90 0, 90 60"}], "cell_area": 1e-6}, "Use larger cells"),
    ],
)
def test_refusals_say_why(changes, words):
    with pytest.raises(InputError, match=words):
        space.spatial(spatial_run(**changes))


def grounds(kind, random):
    along = random.random(400)
    if kind == "river":
        return np.column_stack([300 * along, 150 * along])
    if kind == "curved coast":
        return (200 + random.normal(0, 5, (400, 1))) * np.column_stack([np.cos(3 * along), np.sin(3 * along)])
    if kind == "reserves":
        return random.uniform(0, 400, (4, 2))[random.integers(4, size=400)] + random.normal(0, 1, (400, 2))
    return random.integers(0, 5, (400, 2)) * 550.0  # five-degree squares


@pytest.mark.parametrize("kind", ["river", "curved coast", "reserves", "squares"])
@pytest.mark.parametrize("knots", [10, 60, 200])
def test_a_mesh_covers_the_grounds_and_marks_no_trip(kind, knots):
    random = np.random.default_rng(knots)
    points = grounds(kind, random) + 5000
    cells = points + random.normal(0, 15, points.shape)
    mesh = make_mesh(points, cells, knots)
    assert covers(mesh, np.vstack([points, cells])).all()
    assert len(mesh.vertices) < 3 * knots + 60
    assert not set(map(tuple, mesh.vertices)) & set(map(tuple, points))
    assert_allclose(make_mesh(points[::-1], cells[::-1], knots).vertices, mesh.vertices)
