"""Amounts and years that are written among words. All rows are invented."""

import math

import numpy as np
import pandas as pd
import pytest

from analysis.steps.expression import in_words
from analysis.suggest.build import build_index
from analysis.trips.worded import number_within, year_within
from tests.suggest.fisheries import opened, proposed, survey


@pytest.mark.parametrize(
    ("label", "number"),
    [
        ("16 Anglers", 16),
        ("7805.318m", 7805.318),
        ("2,5 kg", 2.5),
        ("1,250.5 lb", 1250.5),
        ("0.04 km2", 0.04),
        ("ca. 5", 5),
        (".5 h", 0.5),
        ("-3 m", -3),
    ],
)
def test_the_one_number_among_words(label, number):
    assert number_within(label) == number


@pytest.mark.parametrize("label", ["3 to 8", "3-8 fish", "1 h 30", "1,250 kg", "none", "1/2 day", "7:30"])
def test_no_number_is_picked_from_several_or_from_two_readings(label):
    assert math.isnan(number_within(label))


def test_the_year_among_words():
    assert [year_within(each) for each in ("3-5 June 2024", "2024年6月16日", "lundi 3 juin 1999")] == [2024, 2024, 1999]
    assert math.isnan(year_within("30 Dec 2023 to 2 Jan 2024")) and math.isnan(year_within("120245"))


def test_a_paper_says_it_in_words():
    assert in_words("number_within(party)", str) == "the number written in party"


def same_index(first, second):
    return np.allclose(first.index().index, second.index().index)


def test_an_effort_with_its_unit_gives_the_same_index():
    table = survey()
    worded = table.assign(hooks=[f"{each} Hooks" for each in table["hooks"]])
    run = proposed(worded, catch="sablefish")
    assert "Take the number from each “hooks”" in [each.text for each in run.recipe.suggestion.decisions]
    assert same_index(run, proposed(table, catch="sablefish"))
    assert [step.makes for step in build_index(run).steps].count("hooks") == 1


@pytest.mark.parametrize(
    "labels",
    [("30 min", "2 h", "45 min"), ("2", "3", "45 min", "30 min"), ("Net 1", "Net 2", "Net 3"), ("1", "2", "3", "4+")],
)
def test_mixed_units_numbered_gear_and_open_classes_are_no_effort(labels):
    table = survey().drop(columns="hooks").assign(effort=np.resize(labels, 900))
    assert opened(table).recipe.columns.effort is None


def test_the_year_is_taken_from_dates_that_cannot_be_read():
    table = survey()
    dates = [f"{day.day} al {day.day + 1} de junio de {day.year}" for day in table["date"]]
    run = proposed(table.drop(columns=["year", "date"]).assign(fecha=dates), catch="sablefish")
    assert same_index(run, proposed(table.drop(columns="date"), catch="sablefish"))


def long_with(spelling):
    table = survey().assign(set_id=np.arange(900) + 1000)
    long = table.melt(["set_id", "year", "hooks"], ["sablefish", "halibut"], "species", "number")
    long = long.sort_values("set_id", kind="stable")
    return table, long.assign(number=[spelling(place, each) for place, each in enumerate(long["number"])])


def test_a_long_tables_amount_may_carry_its_unit():
    table, long = long_with(lambda _, number: f"{number} fish")
    assert opened(long).chain.end().numbers("halibut").tolist() == table["halibut"].tolist()


def test_a_long_tables_amount_may_have_strays_and_they_are_told_of():
    table, long = long_with(lambda place, number: "lots" if place % 15 == 0 else number)
    run = opened(long)
    halibut = pd.Series(run.chain.end().numbers("halibut"))
    assert run.recipe.catch.value == "number" and halibut.isna().sum() == 60
    assert (halibut.dropna() == table["halibut"][halibut.notna()]).all()
    assert any("“lots”" in notice.text for notice in run.chain.end().notices_for(["halibut"]))


@pytest.mark.parametrize("pattern", ["%m%d%Y", "%d%m%Y"])
@pytest.mark.parametrize("as_number", [False, True])
def test_the_year_is_taken_from_the_end_of_digits_that_were_run_together(pattern, as_number):
    table = survey()
    dates = table["date"].dt.strftime(pattern)
    run = proposed(table.drop(columns="year").assign(date=dates.astype(int) if as_number else dates), catch="sablefish")
    assert run.chain.end().periods.labels == tuple(map(str, range(2011, 2017)))


def test_a_word_for_no_catch_does_not_hide_the_amount():
    table = survey().assign(set_id=np.arange(900) + 1000).drop(columns=["halibut", "rockfish", "hooks_broken"])
    caught = table.pop("sablefish").where(lambda number: number > 3, 0)
    table = table.assign(
        species=np.where(caught, "sablefish", "n/p"), catch=np.where(caught, caught.astype(str), "n/p")
    )
    assert opened(table).chain.end().numbers("sablefish").tolist() == caught.tolist()
