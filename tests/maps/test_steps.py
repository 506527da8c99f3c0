import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.maps.areas import Area
from analysis.recipe.remedies import apply_remedy
from analysis.recipe.text import from_toml, to_toml
from analysis.steps.positions import position_notices, positions_of
from tests.support import index_run

SOUTH = {"name": "South", "outline": "-78 32, -76 32, -76 33, -78 33"}
NORTH = {"name": "North", "outline": "POLYGON ((-78 33, -76 33, -76 34, -78 34, -78 33))"}


def logbook(count=400):
    """Off Cape Fear."""
    random = np.random.default_rng(1)
    x, y = random.uniform(-77.8, -76.2, count).round(4), random.uniform(32.2, 33.7, count).round(4)
    return pd.DataFrame({"year": 2001 + np.arange(count) % 4, "catch": random.poisson(3, count), "x": x, "y": y})


def run_on(table, *steps, units="degrees"):
    return index_run(table, {"family": "poisson"}, {"x": "x", "y": "y", "position_units": units}, steps=steps)


def after_pressing(run, label):
    (notice,) = position_notices(run.chain.end(), run.recipe.steps)
    remedy = next(remedy for remedy in notice.remedies if remedy.label.startswith(label))
    return type(run)(apply_remedy(run.recipe, remedy), run.sources)


def test_polygons_filter_and_make_a_factor():
    table = logbook()
    table.loc[0, "y"] = np.nan
    south = (table["y"] < 33).sum()
    assert len(run_on(table, {"op": "keep_polygon", "areas": [SOUTH]}).chain.end()) == south
    outside = run_on(table, {"op": "keep_polygon", "areas": [SOUTH], "keep": "outside"})
    assert len(outside.chain.end()) == len(table) - south
    assert "kept 1 trip with no position" in outside.chain.step_notices()[0].text

    for areas, labels in (([SOUTH, NORTH], ("South", "North")), ([SOUTH], ("South", "Elsewhere"))):
        run = run_on(table, {"op": "polygon_factor", "name": "zone", "areas": areas})
        zone = run.chain.end().factor("zone")
        assert zone.labels == labels
        assert zone.codes.tolist() == [-1, *(table["y"][1:] >= 33).astype(int)]
        assert from_toml(to_toml(run.recipe).encode(), "recipe.toml") == run.recipe


@pytest.mark.parametrize("outline", ["", "1 2, 3 4", "1 2, 3 4, 5", "1 2, 3 4, a b", "1 2, 3 4, nan 5"])
def test_an_outline_that_encloses_nothing_is_refused(outline):
    with pytest.raises(InputError, match="three or more corners"):
        run_on(logbook(), {"op": "keep_polygon", "areas": [{"outline": outline}]})


def test_an_area_keeps_its_holes():
    area = Area(outline="0 0, 4 0, 4 4, 0 4; 1 1, 3 1, 3 3, 1 3")
    assert Area.of(area.polygon) == area
    assert area.polygon.contains(np.array([0.5, 2]), np.array([2.0, 2]), "km").tolist() == [True, False]


def test_doubtful_positions_are_counted_and_one_button_drops_them():
    table = logbook()
    table.loc[:4, ["x", "y"]] = [[0, 0], [77, 33], [-78.6, 35.2], [-40, 33], [np.nan, 33]]
    run = run_on(table)
    assert "1 with a coordinate of 0, 1 with the wrong sign, 1 on land and 1 far" in run.complete("filters")[0].text
    mended = after_pressing(run, "Drop them")
    assert mended.chain.end().rows.tolist() == list(range(4, len(table)))
    assert not mended.complete("filters")

    lenient = run_on(table, {"op": "plausible_positions", "on_land": False, "blank": True})
    assert lenient.chain.end().rows.tolist() == [2, *range(5, len(table))]


def in_minutes(degrees, one_degree):
    size = degrees.abs()
    return np.sign(degrees) * one_degree * (size // 1 + size % 1 * 0.6)


@pytest.mark.parametrize("one_degree", [0, 1, 100])
@pytest.mark.parametrize("sign", [1, -1])
def test_columns_in_minutes_or_without_their_minus_are_noticed_and_converted(one_degree, sign):
    true = logbook()
    table = true.assign(x=sign * true["x"])
    if one_degree:
        table[["x", "y"]] = in_minutes(table[["x", "y"]], one_degree)
    run = run_on(table)
    if one_degree or sign < 0:
        run = after_pressing(run, "Convert them")
    found = positions_of(run.chain.end())
    assert found.x == pytest.approx(true["x"]) and found.y == pytest.approx(true["y"])
    assert not position_notices(run.chain.end())


def test_swapped_columns_metres_and_text_are_each_explained():
    table = logbook()
    assert "wrong way round" in position_notices(run_on(table.assign(x=table["y"], y=table["x"])).chain.end())[0].text
    in_metres = run_on(table.assign(x=5e5 + 1e5 * (table["x"] + 77), y=1.1e5 * table["y"]))
    in_km = after_pressing(after_pressing(in_metres, "They are on a grid"), "Convert them")
    assert positions_of(in_km.chain.end()).y == pytest.approx(110 * table["y"])
    worded = run_on(table.assign(x="offshore"))
    assert "There are no maps" in " ".join(notice.text for notice in worded.notices())


def test_the_surveys_utm_columns_give_its_own_longitudes_and_latitudes(shared):
    from analysis.pipeline.base import load_source
    from analysis.readers import read_table
    from analysis.readers.options import FileOptions

    survey = read_table([load_source(shared / "data" / "pcod.rda")], FileOptions()).frame
    table = pd.DataFrame({"year": survey["year"], "catch": survey["present"], "x": survey["X"], "y": survey["Y"]})
    found = positions_of(
        run_on(table, {"op": "convert_positions", "written": "utm", "zone": 9}, units="km").chain.end()
    )
    assert found.units == "degrees" and found.plausible.all()
    assert found.x == pytest.approx(survey["lon"], abs=1e-4) and found.y == pytest.approx(survey["lat"], abs=1e-4)
