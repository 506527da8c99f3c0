"""Workbooks whose first sheet is not the whole story. All rows are invented."""

import io

import numpy as np
import pandas as pd
import pytest

from analysis.pipeline import IndexRun
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from analysis.suggest.opening import first_recipe, of_one_table
from tests.suggest.fisheries import survey


def workbook(**sheets):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False)
    return content.getvalue()


def opened_book(**sheets):
    sources = {"survey.xlsx": Source("survey.xlsx", workbook(**sheets))}
    return IndexRun(first_recipe(sources), sources)


def sets_and_catches():
    table = survey()[::3].assign(set_id=np.arange(300) + 1000)
    sets = table[["set_id", "year", "vessel", "depth", "hooks"]]
    catches = table.melt("set_id", ["sablefish", "halibut"], "species", "number").query("number > 0")
    return table, sets, catches


def weather():
    return pd.DataFrame({"year": np.repeat(np.arange(2011, 2017), 50), "wind": np.linspace(2, 30, 300)})


def test_a_sheet_that_can_give_an_index_is_taken_in_place_of_one_that_cannot():
    run = opened_book(Weather=weather(), Sets=survey()[::3])
    assert run.recipe.data.sheet == "Sets" and run.recipe.columns.effort == "hooks"


def test_the_first_sheet_stays_if_it_can_give_one():
    assert opened_book(Early=survey()[::3], Late=survey()).recipe.data.sheet is None


@pytest.mark.parametrize("order", [("Sets", "Catch"), ("Catch", "Sets")])
def test_a_sheet_of_sets_is_joined_to_a_sheet_of_catches_and_keeps_its_zeros(order):
    table, sets, catches = sets_and_catches()
    run = opened_book(**{name: {"Sets": sets, "Catch": catches}[name] for name in order})
    assert (run.recipe.data.sheet, run.recipe.catch.sheet, run.recipe.catch.trip) == ("Sets", "Catch", ("set_id",))
    assert run.chain.end().numbers("sablefish").tolist() == table["sablefish"].tolist()


def test_a_sheet_that_the_user_chose_is_kept():
    run = opened_book(Weather=weather(), Sets=survey()[::3])
    assert of_one_table(run, FileOptions(files=("survey.xlsx",), sheet="Weather")).data.sheet == "Weather"


def test_a_list_of_vessels_is_no_catch_table():
    _, sets, _ = sets_and_catches()
    fleet = pd.DataFrame({"set_id": sets["set_id"], "skipper": sets["vessel"] + " Jr", "height": sets["depth"] / 40})
    assert opened_book(Sets=sets, Crew=fleet).recipe.catch is None
