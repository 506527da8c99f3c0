"""Matching observer and logbook trips, and the paired t-test."""

import pandas as pd
import pytest

from analysis.discards.matching import recommendation
from tests.support import from_r, run_of, warnings_of


def table(vessels, net=1.0, year=2001):
    return pd.DataFrame({"vessel": list(vessels), "year": year, "out": "2001-05-01", "back": "2001-05-02", "net": net})


def run(observer, logbook, **units):
    columns = {"year": "year", "effort": "net", "vessel": "vessel", "departure": "out", "landing": "back"}
    return run_of(
        "discards",
        {"o.csv": observer.assign(dead=1), "l.csv": logbook},
        observer={"files": ["o.csv"], "columns": {**columns, "discards": "dead"}},
        logbook={"files": ["l.csv"], "columns": columns},
        matching={"measures": [{"name": "Net", "observer": "net", "logbook": "net", **units}]},
    )


def test_the_paired_t_test_equals_rs():
    expected = from_r()["t_test"]
    observer, logbook = table(range(25), expected["feet"]), table(range(25), expected["yards"])[::-1]
    (found,) = run(observer, logbook, observer_unit="feet", logbook_unit="yards").comparisons()
    assert [found.t, found.p, found.lower, found.upper] == pytest.approx(
        [expected["t"], expected["p"], *expected["limits"]], rel=1e-7
    )
    assert found.usable == (expected["p"] >= 0.05)


def test_duplicates_are_dropped_and_counted_in_both_directions():
    observer = table(["a", "b", "c", "c", "c", "d", "d", "e", None, "g", "h"], range(11))
    logbook = table(["H", "a", "b", "b", "c", "d", "d", "f", None, "g"], range(10))
    logbook.loc[9, "back"] = "2001-05-03"
    found = run(observer, logbook).matches()
    assert (found.observer.rows.tolist(), found.logbook.rows.tolist()) == ([0, 10], [1, 0])
    assert (found.unmatched, found.ambiguous, found.one_to_many, found.many_to_one) == (3, 6, 3, 3)


def test_no_matches():
    found = run(table("ab"), table("cd"))
    assert "No observer trip matches" in warnings_of(found)
    assert found.summary()["matching"]["matched"] == 0


@pytest.mark.parametrize(
    ("vessels", "net", "verdict"), [("a", 1, "Too few"), ("abc", 1, "No bias"), ("abc", 2, "report more")]
)
def test_differences_with_no_spread(vessels, net, verdict):
    found = run(table(vessels), table(vessels, net))
    assert verdict in found.comparisons()[0].verdict
    assert ("Recommended" in recommendation(found.matches(), found.comparisons())) == (verdict == "No bias")


def test_a_change_in_the_form_rules_a_measure_out():
    recent = table(range(30), range(1, 31), 2002)
    (found,) = run(recent, pd.concat([table(range(30, 60)), recent])).comparisons()
    assert (found.p, found.constant_years, found.usable) == (1, ("2001",), False)
