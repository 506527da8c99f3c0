"""Matching a recipe's columns to those of a new file."""

from analysis.pipeline import Cache
from analysis.project.analysis import Analysis
from analysis.project.update import finish_update, series_from
from analysis.recipe.text import from_toml, to_toml
from analysis.system.progress import UNWATCHED
from analysis.trips.guess import new_headings
from tests.support import fishery, index_run, model_of, source


def test_renamed_columns_are_found():
    renamed = {"vessel": "BoatID", "hours": "Hours.Fished", "anglers": "Angler", "date": "trip.date", "year": "YR"}
    assert new_headings(renamed, sorted(renamed.values())) == renamed


def test_a_heading_that_only_shares_letters_is_not_offered():
    found = new_headings(["vessel", "date", "anglers", "trip_type"], ["dover sole", "latitude", "sand sole", "trip_id"])
    assert set(found.values()) == {""}


def test_one_heading_is_offered_for_one_column():
    assert new_headings(["area", "region"], ["zone"]) == {"area": "zone", "region": ""}


def test_a_quarterly_index_is_kept_under_its_update_and_through_its_recipe():
    trips = fishery().assign(year=lambda table: "2020-Q" + (table.year % 4 + 1).astype(str))
    run = index_run(trips, model_of("poisson"))
    old = Analysis(run.recipe, run.sources)
    new = old.with_files("data", [(source("next.csv", trips[:400]), None)])
    recipe = finish_update(old, new, "data", Cache(), UNWATCHED)[0].recipe
    assert recipe.earlier[0].values == dict(zip([2020, 2020.25, 2020.5, 2020.75], run.index().index, strict=True))
    assert from_toml(to_toml(recipe).encode(), "recipe.toml") == recipe


def test_an_earlier_series_may_have_any_time_step_and_says_what_it_left_out():
    table = {"year": ["2019/20", "2020/21", "2021/22"], "catch": [1.2, None, 0.8]}
    series, notices = series_from(index_run(table).chain.start(), "year", "catch", "Published")
    assert list(series.values.values()) == [1.2, 0.8] and "Left out 1 row" in notices[-1].text
