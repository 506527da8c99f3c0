"""Tables with a row for each measured fish. All rows are invented."""

import numpy as np
import pandas as pd
import pytest

from analysis.suggest.answers import layout_caveats
from tests.suggest.fisheries import opened

HAULS = 60


def measured():
    """Twelve fish of each haul are measured: eight perch, and four roach."""
    random = np.random.default_rng(2)
    haul = np.repeat(np.arange(HAULS), 12)
    species = np.tile(["perch"] * 8 + ["roach"] * 4, HAULS)
    lengths = random.integers(60, 300, len(haul))
    return pd.DataFrame({"year": 2015 + haul // 10, "haul_id": haul + 100, "species": species, "length": lengths})


def perch(table):
    return opened(table).chain.end().numbers("perch").tolist()


@pytest.mark.parametrize("heading", ["unmeasured", "plus_count", "count"])
def test_the_fish_that_were_only_counted_are_added_to_those_that_were_measured(heading):
    table, rest = measured(), 1 + np.arange(HAULS) ** 2 % 41
    counted = table[::12].assign(length=np.nan, **{heading: rest})
    both = pd.concat([table, counted]).sort_values("haul_id", kind="stable")
    assert perch(both) == (8 + rest).tolist()
    assert any("counted as one fish" in text for text in layout_caveats(opened(both)))


@pytest.mark.parametrize("own_row", [False, True])
def test_a_total_that_is_written_once_is_not_added_to(own_row):
    table, totals = measured(), 8 + np.arange(HAULS) ** 2 % 41 * (np.arange(HAULS) % 3)
    table.loc[::12, "count"], table.loc[8::12, "count"] = totals, 4
    if own_row:
        table = pd.concat([table.dropna().assign(length=np.nan), table.assign(count=np.nan)]).sort_index(kind="stable")
    assert perch(table) == totals.tolist()
    assert any("include the measured fish" in text for text in layout_caveats(opened(table)))


def test_a_plus_count_that_every_row_repeats_is_pointed_out():
    table = measured().assign(plus_count=np.repeat(np.arange(HAULS) ** 2 % 41, 12))
    assert any("cannot be summed" in text for text in layout_caveats(opened(table)))


def test_a_plus_count_may_share_the_row_of_a_measured_fish():
    table, rest = measured(), np.arange(HAULS) ** 2 % 41
    table["plus_count"] = 0
    table.loc[::12, "plus_count"] = rest
    assert perch(table) == (8 + rest).tolist()


def test_a_fishs_number_on_its_card_is_no_count():
    cards = np.random.default_rng(1).permuted(np.tile(np.arange(1, 13), (HAULS, 1)), axis=1)
    assert perch(measured().assign(fish_number=cards.ravel())) == [8] * HAULS


def test_a_page_number_is_no_count():
    pages = np.repeat(
        np.where(np.arange(HAULS) % 2, 1, 2 + np.arange(HAULS) ** 2 % 7 + np.arange(HAULS) // 55 * 30), 12
    )
    assert perch(measured().assign(pg=pages)) == [8] * HAULS


def test_a_flag_about_the_fish_is_no_count():
    assert perch(measured().assign(age_specimen_collected=np.resize([0, 0, 0, 1, 0], 12 * HAULS))) == [8] * HAULS


def test_a_convention_named_after_a_fish_is_not_the_species():
    table = measured().assign(
        species="spiny dogfish", maturity_convention=np.repeat(["DOGFISH", "NOT USED"], 6 * HAULS)
    )
    assert opened(table).recipe.catch.species == "species"


def with_empty_hauls():
    """Every third haul has one row, with a length of zero."""
    table = measured().assign(species="perch")
    empty = table["haul_id"] % 3 == 0
    return table.assign(length=table["length"].where(~empty, 0))[~(empty & table["haul_id"].duplicated())]


def test_the_row_of_an_empty_haul_is_no_fish():
    table = with_empty_hauls()
    assert perch(table) == [12 * (haul % 3 > 0) for haul in range(100, 100 + HAULS)]
    assert any("length of zero" in text for text in layout_caveats(opened(table)))


def test_a_fish_that_was_not_measured_is_still_a_fish():
    table = measured()
    table.loc[::12, "length"] = 0
    assert perch(table) == [8] * HAULS


def test_a_subsample_is_raised_by_its_factor():
    table = measured().assign(sampling_factor=np.repeat(np.resize([1, 2.5, 4], HAULS), 12))
    assert perch(table) == np.resize([8, 20, 32], HAULS).tolist()
    assert layout_caveats(opened(table)) == ["Each row is one fish of a subsample, and is raised by “sampling_factor”."]
