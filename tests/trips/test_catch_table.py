"""Both layouts of a long catch table."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.basics.grouping import combine, group_quantiles
from analysis.errors import InputError
from tests.support import run_of

KEYS = {"trip": ["boat", "day"], "species": "species", "value": "n"}
TRIPS = "boat,day,year\na,1,2001\na,2,2001\nb,1,2002\nb,1,2002\n,3,2002\n"
CATCH = "boat,day,species,n\na,1,gag,2\nA,1,gag,3\na,1,scamp,1\nb,1,scamp,4\nb,2,gag,9\na,2,,\n"


def trips_of(data, long=None, keys=KEYS, **columns):
    tables = {"t.csv": data} | ({} if long is None else {"c.csv": long})
    recipe = {"data": {"files": ["t.csv"]}, "catch": {**keys, "files": list(tables)[1:]}, "columns": columns}
    return run_of("index", tables, **recipe).chain.start()


def said(trips):
    return " ".join(notice.text for notice in trips.notices)


def test_a_join_with_orphans_repeats_and_blank_keys():
    trips = trips_of(TRIPS, CATCH, catch=["gag", "scamp"])
    assert_allclose(trips.numbers("gag"), [5, 0, 0, 0, np.nan])
    assert_allclose(trips.catch, [6, 0, 4, 4, np.nan])
    for text in ("1 catch row with no trip", "c.csv, row 6", "more than once", "1 trip with a blank key"):
        assert text in said(trips)


def test_a_long_table_collapses_to_trips():
    long = (
        "boat,day,year,size,species,n\na,1,,5,gag,2\nb,1,2002,6,,\na,1,2001,7,gag,3\na,2,2001,8,gag,\n,2,2001,9,gag,1\n"
    )
    trips = trips_of(long)
    assert sorted(zip(trips.numbers("year"), np.nan_to_num(trips.numbers("gag"), nan=-1), strict=True)) == [
        (2001, -1),
        (2001, 5),
        (2002, 0),
    ]
    assert "1 row with a blank" in said(trips)
    with pytest.raises(InputError, match="“size” differs between the rows of one trip"):
        trips.numbers("size")


@pytest.mark.parametrize("joined", [True, False])
def test_both_layouts_equal_a_pivot(joined):
    random = np.random.default_rng(1)
    long = pd.DataFrame({name: random.integers(1, top, 900) for name, top in (("boat", 9), ("day", 30), ("n", 9))})
    long["species"] = random.choice(["gag", "scamp", "red grouper"], 900)
    wide = long.pivot_table("n", ["boat", "day"], "species", "sum", fill_value=0)
    trips = trips_of(wide.index.to_frame().sample(frac=1, random_state=1), long) if joined else trips_of(long)
    order = np.lexsort([trips.numbers("day"), trips.numbers("boat")])
    for name in wide:
        assert_allclose(trips.numbers(name)[order], wide[name])


@pytest.mark.parametrize("extra", ["", "X1,2001\n"])
def test_long_identifiers_stay_apart(extra):
    ids = [9007199254740992, 9007199254740993, 1234567890123456]
    data = "id,year\n" + "".join(f"{i},2001\n" for i in ids) + extra
    trips = trips_of(data, f"id,species,n\n{ids[1]},gag,1\n{ids[2]},gag,2\n", {**KEYS, "trip": ["id"]})
    assert trips.numbers("gag")[:3].tolist() == [0, 1, 2]


def test_a_code_does_not_vanish_into_a_sum_and_a_species_does_not_hide_a_column():
    trips = trips_of(TRIPS, "boat,day,species,n\na,1,gag,-9\na,1,gag,20\na,2,year,1\n")
    assert (trips.numbers("gag")[0], trips.numbers("year")[1], trips.numbers("year (catch)")[1]) == (-9, 2001, 1)


def test_no_match_at_all_is_an_error():
    with pytest.raises(InputError, match="Check the key"):
        trips_of(TRIPS, "boat,day,species,n\nz,1,gag,1\n")


def test_combinations_too_many_for_one_integer():
    columns = np.tile(np.random.default_rng(1).integers(-1, 10**6, (8, 50)), 2)
    codes, count = combine(columns, 100)
    assert count == 50
    assert_allclose(codes, np.unique(columns.T, axis=0, return_inverse=True)[1].ravel())


def test_group_quantiles_pass_over_blanks():
    found = group_quantiles(np.array([0, 0, 0, 2, -1]), 3, np.array([1, 3, np.nan, 7, 9]), [25])
    assert_allclose(found[:, 0], [1.5, np.nan, 7])
