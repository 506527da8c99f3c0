"""Any ordered period as the time step."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.errors import InputError
from analysis.recipe.text import from_dict
from tests.support import index_run, run_of, warnings_of


def trips_of(years, steps=(), **roles):
    table = {"when": years, "catch": np.arange(len(years)) + 1}
    return index_run(table, columns={"year": "when", **roles}, steps=steps).chain.end()


@pytest.mark.parametrize(
    ("years", "word", "labels", "times"),
    [
        ([2003, 2001], "year", "2001|2002|2003", [2001, 2002, 2003]),
        (["2000/01", "1998/99"], "fishing year", "1998/99|1999/00|2000/01", [1998, 1999, 2000]),
        (["00/01", "98/99"], "fishing year", "98/99|1999/00|00/01", [1998, 1999, 2000]),
        (["2020-2021", "2019-2020"], "fishing year", "2019-2020|2020-2021", [2019, 2020]),
        (["2006/07", "2005/06"], "fishing year", "2005/06|2006/07", [2005, 2006]),
        (["2011-12", "2010-11"], "fishing year", "2010-11|2011-12", [2010, 2011]),
        ([202021, 201920], "fishing year", "201920|202021", [2019, 2020]),
        (["Q1 2020", "Q3 2019"], "quarter", "Q3 2019|2019-Q4|Q1 2020", [2019.5, 2019.75, 2020]),
        ([20201, 20194], "quarter", "20194|20201", [2019.75, 2020]),
        ([2020.125, 2019.875], "quarter", "2019.875|2020.125", [2019.75, 2020]),
        ([202001, 201911], "month", "201911|2019-12|202001", [2019 + 10 / 12, 2019 + 11 / 12, 2020]),
        (["2020M1", "2019M12"], "month", "2019M12|2020M1", [2019 + 11 / 12, 2020]),
        (["2021-W01", "2020-W53"], "week", "2020-W53|2021-W01", [2020 + (11 + 27 / 31) / 12, 2021 + 3 / 31 / 12]),
        (["Fall 2019", "Summer 2019"], "season", "Summer 2019|Fall 2019", [2019.5, 2019.75]),
        (["Spring 2020", "Fall 2019"], "season", "Fall 2019|Spring 2020", [2019.75, 2020.25]),
        ([2019.1, 2019.09], "month", "2019-09|2019-10", [2019 + 8 / 12, 2019.75]),
        (["Apr", "Mar"], "period", "Mar|Apr", [1, 2]),
        ([7, 5], "period", "5|6|7", [5, 6, 7]),
        ([9902, 9801], "period", "9801|9902", [1, 2]),
        (["Cruise 10", "Cruise 9"], "period", "Cruise 9|Cruise 10", [1, 2]),
        (["2020-07-01", "2020-01-01"], "half-year", "2020-H1|2020-H2", [2020, 2020.5]),
        (["2021-06-03", "2020-06-14"], "year", "2020|2021", [2020, 2021]),
        (["2020-09-16", "2020-06-01"], "date", "2020-06-01|2020-09-16", [2020 + 5 / 12, 2020 + 8.5 / 12]),
    ],
)
def test_periods_are_ordered_with_their_gaps(years, word, labels, times):
    trips = trips_of(years)
    assert (trips.periods.word, "|".join(trips.periods.labels)) == (word, labels)
    assert_allclose(trips.periods.times, times)
    assert trips.year.codes.tolist() == [len(times) - 1, 0]


DAYS = pd.Series(pd.date_range("2018-12-25", "2021-01-10", freq="2D"))


@pytest.mark.parametrize(
    ("part", "time_step", "expected"),
    [
        ("year", "auto", DAYS.dt.strftime("%Y")),
        ("year_quarter", "quarter", DAYS.dt.to_period("Q").dt.strftime("%Y-Q%q")),
        ("year_month", "month", DAYS.dt.strftime("%Y-%m")),
        ("week", "week", DAYS.dt.strftime("%G-W%V")),
    ],
)
def test_dates_are_grouped_as_pandas_groups_them(part, time_step, expected):
    step = {"op": "date_part", "name": "when", "column": "when", "part": part}
    for trips in (trips_of(DAYS, [step]), trips_of(DAYS, time_step=time_step)):
        assert [trips.year.labels[code] for code in trips.year.codes] == expected.tolist()
        assert (np.diff(trips.periods.times) > 0).all()


def test_a_fishing_year_knows_its_first_month():
    step = {"op": "date_part", "name": "when", "column": "when", "part": "fishing_year", "start_month": 10}
    trips = trips_of(["2019-09-30", "2019-10-01"], [step])
    assert trips.periods.labels == ("2018/19", "2019/20")
    assert (trips.periods.years.tolist(), trips.periods.months.tolist()) == ([2018, 2019], [10, 10])
    trips = trips_of(["2019-02-20", "2019-02-21", "2020-01-25"], [{**step, "start_month": 2, "start_day": 21}])
    assert (trips.year.codes.tolist(), trips.periods.months.tolist()) == ([0, 1, 1], [2, 2])


def test_format_1_keeps_calendar_years():
    roles = from_dict({"format": 1, "columns": {"year": "when"}}, "old").columns
    trips = trips_of(["2019-01-01", "2019-07-01", "2020-01-01"], time_step=roles.time_step)
    assert trips.periods.labels == ("2019", "2020")


@pytest.mark.parametrize(
    "years",
    [
        [2019] * 9 + [2019.5],
        [2019] * 9 + [20190],
        ["2018/19", "2019/20", "2019/21"],
        ["2019-Q1", "2019-Q2", "2919-Q3"],
    ],
)
def test_a_slip_is_not_taken_for_a_period(years):
    with pytest.raises(InputError, match=f"“{years[-1]}” in trips.csv, row {len(years) + 1}"):
        _ = trips_of(years).year


def test_months_after_a_point_must_be_read_as_text():
    table = "year,catch\n2019.1,1\n2019.2,1\n2019.10,1\n2019.11,1\n"
    with pytest.raises(InputError, match="type to text"):
        _ = index_run(table).chain.end().year
    data = {"files": ["t.csv"], "types": {"year": "text"}}
    trips = run_of("index", {"t.csv": table}, data=data, columns={"year": "year"}).chain.end()
    assert trips.year.codes.tolist() == [0, 1, 9, 10]


def test_an_assumed_order_is_told():
    table = {"year": ["before", "after"] * 3, "catch": range(1, 7)}
    assert "this order, evenly spaced: after and before" in warnings_of(index_run(table, {"family": "poisson"}))


@pytest.mark.parametrize(
    ("limits", "kept"),
    [
        ({"min": "2019-Q4", "max": "2020-Q1"}, [1, 2]),
        ({"min": 2020}, [2, 3]),
        ({"max": 2019}, [0, 1]),
        ({"min": "2001-Q1", "max": "2030-Q1"}, [0, 1, 2, 3]),
    ],
)
def test_a_range_of_periods(limits, kept):
    step = {"op": "keep_range", "column": "when", **limits}
    assert trips_of(["2019-Q3", "2019-Q4", "2020-Q1", "2020-Q4"], [step]).rows.tolist() == kept


def test_years_fished_are_years_in_a_quarterly_index():
    table = {"year": ["2019-Q1", "2019-Q2", "2019-Q4", "2020-Q1"], "vessel": list("aabb"), "catch": [1] * 4}
    run = index_run(table, steps=[{"op": "min_vessel_years", "years": 2}])
    assert run.chain.end().rows.tolist() == [2, 3]


def test_a_kept_series_finds_its_periods_again():
    months = trips_of(["2019M2", "2019M3"]).periods
    assert list(months.aligned(months.series(np.array([1.0, 2.0])))) == months.times.tolist()
    step = {"op": "date_part", "name": "when", "column": "when", "part": "fishing_year", "start_month": 10}
    seasons = trips_of(["2019-10-01", "2020-10-01"], [step]).periods
    assert seasons.aligned({2018: 1.0, 2019: 2.0}) == {2018.75: 1.0, 2019.75: 2.0}
