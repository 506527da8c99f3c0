"""Each step on a table small enough to work out by hand."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.errors import InputError
from analysis.steps import STEPS
from tests.support import from_r, index_run, reference_trips

TABLE = """year,date,vessel,kind,anglers,catch,effort,gag
2001,2001-01-31,b,half,2,0,1,1
2001,2001-06-01,b,full,4,4,1,0
2001,2001-06-30,a,half,6,4,1,9
2002,2002-07-01,c,None,8,0,1,0
2002,2002-12-31,c,,10,2,1,
2002,,c,half,,0,1,
2002,2002-03-01,,full,100,,1,0
"""
LIMITS = [{"start": "2002-01-01", "species": 0.2}, {"start": "2001-06-15", "species": 1, "aggregate": 2}]
BAG = {"op": "bag_limit", "anglers": "anglers", "limits": LIMITS, "aggregate": ["gag"], "action": "drop"}
FILTERS = [
    ({"op": "keep_values", "column": "kind", "values": ["Half ", "None"]}, [0, 2, 3, 5]),
    ({"op": "keep_values", "column": "anglers", "values": [2, 4.0, "6"]}, [0, 1, 2]),
    ({"op": "drop_values", "column": "kind", "values": ["half"]}, [1, 3, 4, 6]),
    ({"op": "keep_range", "column": "anglers", "min": 4, "max": 8}, [1, 2, 3]),
    ({"op": "keep_range", "column": "anglers"}, [0, 1, 2, 3, 4, 6]),
    ({"op": "keep_range", "column": "date", "max": "2001-06-30"}, [0, 1, 2]),
    ({"op": "drop_missing", "columns": ["kind", "date"]}, [0, 1, 2, 3, 6]),
    ({"op": "drop_duplicates", "columns": ["year", "vessel"]}, [0, 2, 3, 6]),
    ({"op": "drop_duplicates"}, [0, 1, 2, 3, 4, 5, 6]),
    ({"op": "drop_periods", "column": "date", "periods": [["2001-06-01", "2001-06-30"]]}, [0, 3, 4, 5, 6]),
    ({"op": "trim_upper", "column": "anglers", "percentile": 80}, [0, 1, 2, 3, 4, 5]),
    ({"op": "trim_upper", "column": "anglers", "percentile": 79}, [0, 1, 2, 3, 5]),
    ({"op": "trim_upper", "column": "anglers", "percentile": 50, "among": "positive"}, [0, 1, 2, 5]),
    ({"op": "trim_upper", "column": "anglers", "percentile": 50, "by": ["year"]}, [0, 1, 3, 4, 5]),
    ({"op": "min_vessel_trips", "trips": 2}, [0, 1, 3, 4, 5]),
    ({"op": "min_vessel_years", "years": 1, "trips": 2}, [0, 1, 3, 4, 5]),
    ({"op": "min_vessel_years", "years": 1, "trips": 1, "among": "positive"}, [0, 1, 2, 3, 4, 5]),
    ({"op": "keep_where", "condition": 'kind != "HALF" or anglers < 4'}, [0, 1, 3, 6]),
    ({"op": "keep_where", "condition": "anglers > 6", "blanks": "keep"}, [3, 4, 5, 6]),
    ({"op": "keep_where", "condition": 'kind not in ("half", "full")'}, [3, 4]),
    ({"op": "core_vessels", "share": 0.4}, [2]),  # a and b tie
    ({"op": "core_vessels", "share": 0.8}, [0, 1, 2]),
    ({"op": "core_vessels", "share": 0.81}, [0, 1, 2, 3, 4, 5]),
    ({"op": "vessel_positive_share", "min": 0.5}, [0, 1, 2]),
    ({"op": "guild", "species": ["gag"]}, [0, 1, 2, 4]),
    ({**BAG, "column": "date"}, [0, 1, 3, 5, 6]),
    ({**BAG, "column": "year"}, [0, 3, 5, 6]),
]
N = np.nan
HOURS = {"op": "effort_hours", "column": "kind", "hours": {"half": 5, "full": 10}, "anglers": "anglers"}
NUMBERS = [
    ({"op": "formula", "expression": "`anglers` / catch + 1"}, [N, 2, 2.5, N, 6, N, N]),
    ({"op": "formula", "expression": "2"}, [2] * 7),
    ({"op": "group_stat", "column": "kind", "by": ["vessel"], "stat": "distinct"}, [2, 2, 1, 2, 2, 2, N]),
    ({"op": "date_part", "column": "date", "part": "week_of_year"}, [5, 22, 26, 27, 1, N, 9]),
    ({"op": "date_part", "column": "date", "part": "day_of_week"}, [3, 5, 6, 1, 2, N, 5]),
    (HOURS, [10, 40, 30, N, N, N, 1000]),
    *(
        ({"op": "group_stat", "column": "anglers", "by": ["vessel"], "stat": stat}, [b, b, a, c, c, c, N])
        for stat, (b, a, c) in {"max": (4, 6, 10), "mean": (3, 6, 9), "sum": (6, 6, 18), "count": (2, 1, 2)}.items()
    ),
    ({"op": "date_part", "column": "date", "part": "year"}, [2001, 2001, 2001, 2002, 2002, N, 2002]),
    ({"op": "date_part", "column": "date", "part": "month"}, [1, 6, 6, 7, 12, N, 3]),
    ({"op": "date_part", "column": "date", "part": "quarter"}, [1, 2, 2, 3, 4, N, 1]),
    ({"op": "date_part", "column": "date", "part": "day_of_year"}, [31, 152, 181, 182, 365, N, 60]),
]
BIN = {"op": "bin", "column": "anglers"}
LEVELS = [
    ({"op": "map_values", "column": "kind", "map": {"half": "x", "None": "x"}}, "x-xx-x-"),
    ({"op": "map_values", "column": "vessel", "map": {"a": "b"}, "others": "keep"}, "bbbccc-"),
    ({"op": "map_values", "column": "year", "map": {"2001.0": 1, "2002": 2}}, "1112222"),
    ({**BIN, "breaks": [8, 4], "labels": list("smL")}, "ssmmL-L"),
    ({**BIN, "quantiles": 2, "labels": list("sL")}, "sssLL-L"),
    ({**BIN, "widths": 2, "labels": list("sL")}, "sssss-L"),
    ({**BIN, "breaks": [8, 4], "labels": list("smL"), "on_cut": "upper"}, "smmLL-L"),
    ({**BIN, "width": 50, "labels": list("sL")}, "sssss-L"),
    ({"op": "by_condition", "cases": [{"condition": "anglers < 5", "value": '"s"'}], "otherwise": "vessel"}, "ssacc--"),
]


def outcome(step, table=TABLE, **columns):
    run = index_run(table, columns=columns, steps=[step])
    assert run.recipe.steps[0].sentence()
    return run.chain.outcome(0)


@pytest.mark.parametrize(("step", "rows"), FILTERS)
def test_filters(step, rows):
    assert outcome(step).trips.rows.tolist() == rows
    assert len(outcome({**step, "enabled": False}).trips) == 7


@pytest.mark.parametrize(("step", "values"), NUMBERS)
def test_new_numbers(step, values):
    assert_allclose(outcome({**step, "name": "new"}).trips.numbers("new"), values)


@pytest.mark.parametrize(("step", "levels"), LEVELS)
def test_new_levels(step, levels):
    factor = outcome({**step, "name": "new"}).trips.factor("new")
    assert "".join((*factor.labels, "-")[code] for code in factor.codes) == levels


def test_every_step_is_tested():
    tests = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parents[1].rglob("test_*.py"))
    own = [step for step in STEPS if not (step.needs_positions or step.__module__.endswith("cluster"))]
    assert [step for step in own if f'"{step.model_fields["op"].default}"' not in tests] == []


def test_days_since_the_first_trip_of_the_year():
    first = {"op": "group_stat", "name": "opening", "column": "date", "by": ["year"], "stat": "min"}
    run = index_run(TABLE, steps=[first, {"op": "formula", "name": "day", "expression": "date - opening"}])
    assert_allclose(run.chain.end().numbers("day"), [0, 121, 150, 122, 305, N, 0])


def test_years_can_count_positive_trips_alone():
    table = {"year": [1, 2, 1, 2], "vessel": list("aabb"), "catch": [1, 0, 1, 1]}
    assert outcome({"op": "min_vessel_years", "years": 2, "among": "positive"}, table).trips.rows.tolist() == [2, 3]


def test_make_date_leaves_impossible_days_blank():
    table = {"y": [2000, 2001, 2001, 2001], "m": [2, 2, 13, None], "d": [29, 29, 1, 1]}
    found = outcome({"op": "make_date", "name": "new", "year": "y", "month": "m", "day": "d"}, table)
    assert found.trips.dates("new").astype(str).tolist() == ["2000-02-29", "NaT", "NaT", "NaT"]
    assert "2 trips with no such day" in found.notices[0].text


def test_sum_sets_keeps_blanks_and_codes_and_refuses_columns_that_vary():
    table = {"trip": list("aabbcc"), "fish": [1, 2, 3, None, 5, -9], "net": [1, 3, 5, 5, 7, 9], "set": range(6)}
    trips = outcome({"op": "sum_sets", "trip": ["trip"], "sum": ["fish"], "mean": ["net"]}, table).trips
    assert_allclose([trips.numbers("fish"), trips.numbers("net")], [[3, N, -9], [2, 5, 8]])
    with pytest.raises(InputError, match="differs between the sets"):
        trips.numbers("set")


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"op": "keep_values", "column": "knd", "values": ["half"]}, "Did you mean “kind”"),
        ({"op": "keep_values", "column": "kind", "values": ["other"]}, "leaves no trips"),
        ({"op": "keep_range", "column": "kind", "min": 1}, "must hold numbers"),
        ({"op": "keep_range", "column": "date", "min": 1}, "must be dates"),
        ({"op": "drop_periods", "column": "date", "periods": [["2002-01-01", "2001-01-01"]]}, "ends before"),
        ({**BIN, "name": "new"}, "exactly one"),
        ({**BIN, "name": "new", "breaks": [3], "labels": ["one"]}, "2 bins"),
        ({"op": "stephens_maccall"}, "needs the other species"),
    ],
)
def test_steps_that_cannot_work_say_why(step, message):
    with pytest.raises(InputError, match=message):
        outcome(step)


@pytest.mark.parametrize("keep", ["threshold", "target_only", "positives"])
@pytest.mark.parametrize(("name", "more"), [("plain", []), ("separated", ["always", "never"])])
def test_stephens_maccall_equals_rs_glm(name, more, keep):
    species, expected = [f"sp{k}" for k in range(1, 6)] + more, from_r()["stephens_maccall"][name]
    found = outcome({"op": "stephens_maccall", "keep": keep}, reference_trips(), species=species)
    assert_allclose(found.detail.coefficients[:5], expected["coefficients"], atol=1e-5)
    assert_allclose(found.detail.errors[:5], expected["errors"], rtol=1e-4)
    assert (found.facts["threshold"], len(found.trips)) == (expected["threshold"], expected["kept"][keep])
    warnings = " ".join(notice.text for notice in found.notices)
    assert ("always and never always or never came" in warnings) == bool(more)
    assert ("selects on the response" in warnings) == (keep == "positives")


def test_stephens_maccall_with_species_left_out_and_a_chosen_threshold():
    step = {"op": "stephens_maccall", "keep": "threshold", "exclude": ["sp2"], "min_share": 0.1, "threshold": 0.8}
    trips = reference_trips().assign(marker=lambda t: 1 * ((t.catch > 5) | (t.index % 100 == 0)))
    found = outcome(step, trips, species=["marker", "sp2", "never"])
    assert found.detail.species == ("marker",)
    assert len(found.trips) == trips.marker.sum()
    assert "of the positive trips" in found.notices[-1].text
