"""Blanks, lookup tables, and the warnings that keep a preparation honest."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.basics.names import Names
from analysis.errors import InputError
from analysis.pipeline import start_run
from analysis.project.lookups import guessed, sides_of
from analysis.recipe.drafts import draft, placed
from analysis.recipe.files import files_in, with_files_renamed
from analysis.recipe.remedies import apply_remedy
from analysis.steps import STEPS
from analysis.steps.levels import Bin
from analysis.system.progress import UNWATCHED
from analysis.trips.profile import profiles
from tests.cases import assert_case_agrees, each_case
from tests.support import fishery, index_run, run_of, source

N = np.nan
NETS = {"year": [2020] * 3 + [2021] * 3, "catch": [None, None, 3, 2, 4, None], "area": ["a", None, "b"] * 2}
TRIPS = "year,boat,catch,size\n2020,a,1,9\n2020,B,2,9\n2021,a,0,9\n2021,c,3,9\n2021,,1,9\n"
CASES = ("blank-is-zero", "conditions", "fishing-year", "lookup", "quarters", "season-labels", "soak-time")


@each_case(*(f"more-cases/prepare-{name}" for name in CASES))
def test_shared_cases(shared, case, tmp_path, capsys):
    assert_case_agrees(case, tmp_path, capsys)


def after(run, remedy):
    return start_run(apply_remedy(run.recipe, remedy), run.sources)


def test_blanks_with_no_zeros_raise_a_question_that_either_answer_settles():
    run = index_run(NETS, {"family": "poisson"})
    (question,) = run.complete("data")
    assert "blank on 3 of 6 trips, and never zero" in question.text
    zeros, unknown = (after(run, remedy) for remedy in question.remedies)
    assert_allclose(zeros.index().index, [2 / 3, 4 / 3], rtol=1e-5)
    assert_allclose(unknown.index().index, [1, 1], rtol=1e-5)
    assert zeros.complete("data") == unknown.complete("data") == []
    assert index_run({**NETS, "catch": [None, 0, 3, 2, 4, None]}).complete("data") == []


def test_the_question_reaches_the_columns_that_a_catch_is_made_of():
    steps = [{"op": "formula", "name": "total", "expression": "catch * 2"}]
    run = index_run(NETS, columns={"catch": "total"}, steps=steps)
    assert after(run, run.complete("data")[0].remedies[0]).chain.end().catch.tolist() == [0, 0, 6, 4, 8, 0]


@pytest.mark.parametrize(("value", "levels"), [("unknown", ("a", "b", "unknown")), ("B", ("a", "b"))])
def test_blank_text_becomes_a_level(value, levels):
    area = (
        index_run(NETS, steps=[{"op": "fill_blanks", "columns": ["area"], "value": value}]).chain.end().factor("area")
    )
    assert area.labels == levels
    assert area.labels[area.codes[1]] == value.lower()


def joined(table, trips=TRIPS, **keys):
    step = {"op": "join", "files": ["boats.csv"], "on": ["boat"], **keys}
    columns = {"year": "year", "catch": "catch"}
    return run_of(
        "index", {"t.csv": trips, "boats.csv": table}, data={"files": ["t.csv"]}, columns=columns, steps=[step]
    )


def test_a_join_keeps_every_trip_and_overwrites_nothing():
    outcome = joined("boat,size,port,built\nA,12,x,2001-05-01\nb,15,,\n,99,z,\n").chain.outcome(0)
    assert_allclose(outcome.trips.numbers("size (boats)"), [12, 15, 12, N, N])
    assert outcome.trips.numbers("size").tolist() == [9] * 5
    assert outcome.trips.blank("port").tolist() == outcome.trips.blank("built").tolist() == [0, 1, 0, 1, 1]
    said = " ".join(notice.text for notice in outcome.notices)
    for text in ("2 trips matched no row of boats.csv", "lacks boat “c”", "t.csv, row 5", "blank key", "size (boats)"):
        assert text in said


def test_a_join_on_two_columns_of_other_names_equals_a_merge():
    random = np.random.default_rng(1)
    trips = pd.DataFrame({"year": random.integers(2001, 2005, 200), "boat": random.integers(1, 9, 200), "catch": 1})
    table = trips[["year", "boat"]].drop_duplicates().sample(20, random_state=1).assign(sst=random.random(20), other=1)
    written = table.assign(boat=table.boat.map("{:03}".format)).rename(columns={"year": "yr", "boat": "id"})
    found = joined(written, trips, on=["year", "boat"], table_on=["yr", "id"], add=["sst"]).chain.end()
    assert_allclose(found.numbers("sst"), trips.merge(table, how="left").sst)
    assert not found.has("other")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("boat,crew\na,1\nb,2\nA,3\n", "repeated in boats.csv.*row 2 and in boats.csv, row 4"),
        ("boat,crew\nx,1\ny,2\n", "No trip matches.*boat “a”.*boat “x”"),
        ("vessel,crew\na,1\nb,2\n", "boats.csv has no column “boat”"),
    ],
)
def test_a_join_that_cannot_work_says_why(table, message):
    with pytest.raises(InputError, match=rf"Step 1 \(Join a lookup table\): .*{message}"):
        joined(table).chain.end()


def test_a_lookup_file_counts_by_its_contents_and_travels_with_the_recipe():
    run = joined("boat,crew\na,1\nb,2\n")
    other = start_run(run.recipe, {**run.sources, "boats.csv": source("boats.csv", "boat,crew\na,5\nb,2\n")}, run.cache)
    assert [each.chain.end().numbers("crew")[0] for each in (run, other)] == [1, 5]
    assert files_in(with_files_renamed(run.recipe, "data/{}".format)) == ("data/t.csv", "data/boats.csv")


@pytest.mark.parametrize("files", [[], ["long.csv"]])
def test_a_formula_on_a_long_table_comes_before_the_sum(files):
    long = "id,year,species,n,factor\n1,2001,gag,2,1\n1,2001,gag,3,10\n2,2001,gag,1,\n3,2001,cod,1,2\n"
    tables = {"long.csv": long, "t.csv": "id,year\n1,2001\n2,2001\n3,2001\n"}
    catch = {"files": files, "trip": ["id"], "species": "species", "formula": "n * factor"}
    trips = run_of("index", tables, data={"files": ["t.csv" if files else "long.csv"]}, catch=catch).chain.start()
    assert_allclose([trips.numbers("gag"), trips.numbers("cod")], [[32, N, 0], [0, 0, 2]])
    assert "blank on 1 row, first long.csv, row 4" in trips.notices[0].text


def test_a_short_key_is_lengthened_and_not_dropped():
    tables = {"t.csv": "day,set,year\n1,1,2001\n1,2,2001\n", "c.csv": "day,set,species,n\n1,1,gag,2\n1,2,gag,3\n"}
    catch = {"files": ["c.csv"], "trip": ["day"], "species": "species", "value": "n"}
    run = run_of("index", tables, data={"files": ["t.csv"]}, catch=catch)
    (remedy,) = run.chain.start().notices[0].remedies
    assert after(run, remedy).chain.start().numbers("gag").tolist() == [2, 3]


def test_dropping_repeats_warns_when_they_are_not_alike():
    table = {"year": [2001] * 4, "day": [1, 1, 1, 2], "set": [1, 1, 2, 1], "catch": [1] * 4}
    short, whole = (
        index_run(table, steps=[{"op": "drop_duplicates", "columns": key}]).chain.step_notices()
        for key in (["day"], ["day", "set"])
    )
    assert "removed 2 of 4 trips, but 1 of them differ" in short[0].text
    assert "“set”" in short[0].text
    assert whole == []


def test_a_filter_that_empties_a_year_warns_until_it_has_a_reason():
    table = {"year": [2001, 2002, 2003], "depth": [5, None, 7], "catch": [1] * 3}
    step = {"op": "keep_range", "column": "depth", "min": 1}
    assert "left no trips in 2002" in index_run(table, steps=[step]).chain.step_notices()[0].text
    assert index_run(table, steps=[{**step, "note": "No depths that year."}]).chain.step_notices() == []


def test_a_later_columns_problem_is_not_the_filters():
    steps = [{"op": "drop_missing", "columns": ["year"]}, {"op": "formula", "name": "x", "expression": "gone"}]
    chain = index_run(NETS, steps=steps).chain
    assert chain.step_notices("filter") == []
    with pytest.raises(InputError, match=r"Step 2 \(Formula\)"):
        chain.step_notices("column")


def test_bins_of_a_width_start_at_its_multiples():
    step = {"op": "bin", "name": "bin", "column": "x", "width": 0.1, "on_cut": "upper"}
    bins = index_run({"x": [-0.05, 0, 0.3, 0.29]}, steps=[step]).chain.end().factor("bin")
    assert [bins.labels[code] for code in bins.codes] == ["< 0", "0 to 0.1", "≥ 0.3", "0.2 to 0.3"]


NEED_CHOICES = {"join", "guild", "bag_limit", "sum_sets", "make_date", "drop_from_period"}


@pytest.mark.parametrize("kind", STEPS, ids=lambda kind: kind.__name__)
def test_a_first_guess_works_at_once_and_speaks_the_users_words(kind):
    random = np.random.default_rng(1)
    table = fishery(trips=600).assign(gag=random.poisson(2, 600), cod=random.poisson(1, 600))
    table["date"] = pd.to_datetime(table.year.astype(str)) + pd.to_timedelta(random.integers(360, size=600), "D")
    run = index_run(table, columns={"species": ["gag", "cod"]})
    trips = run.chain.start()
    step = draft(kind, profiles(trips, UNWATCHED), trips.roles)
    if not (step.op in NEED_CHOICES or step.needs_positions):
        assert len(step.apply(trips, UNWATCHED).trips)
    sentence = step.sentence(Names(dict.fromkeys((*table, step.makes), "THEIRS"), record="haul"))
    assert "trip" not in sentence
    assert "area" not in sentence
    assert "THEIRS" in sentence or not step.makes


def test_a_first_bin_is_of_a_measurement():
    trips = index_run(fishery()).chain.start()
    assert draft(Bin, profiles(trips, UNWATCHED), trips.roles).column == "depth"


def test_what_prepares_the_table_goes_before_the_filters():
    steps = [{"op": "drop_missing", "columns": ["area"]}, {"op": "fill_blanks", "columns": ["catch"]}]
    dropping, filling = index_run(NETS, steps=steps).recipe.steps
    assert placed([dropping], filling) == placed([filling], dropping) == (filling, dropping)


def test_blank_discards_raise_the_question_too():
    tables = {"o.csv": "year,released,days\n2001,,1\n2001,4,1\n", "l.csv": "year,days\n2001,10\n"}
    observer = {"files": ["o.csv"], "columns": {"year": "year", "discards": "released", "effort": "days"}}
    logbook = {"files": ["l.csv"], "columns": {"year": "year", "effort": "days"}}
    run = run_of("discards", tables, observer=observer, logbook=logbook)
    question = next(notice for notice in run.notices() if "never zero" in notice.text)
    assert after(run, question.remedies[0]).columns()["discards"].tolist() == [20]


@pytest.mark.parametrize(
    ("headings", "on"),
    [("year,area", ("year", "area")), ("yr,area", ("area", "year")), ("yr,zone", ("year", "area"))],
)
def test_a_joins_key_is_guessed_from_headings_and_then_from_values(headings, on):
    rows = [f"{year},{area},{year / 7}" for year in range(2001, 2006) for area in ("east", "north", "south")]
    run = joined("\n".join([f"{headings},sst", *rows]), fishery(), on=[])
    step = run.recipe.steps[0]
    step = guessed(step, sides_of(run, "data", 0, step))
    assert (step.on, step.add) == (on, ("sst",))
