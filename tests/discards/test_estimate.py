"""Discard estimators on figures small enough to work out by hand, and on a simulation with a known total."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.errors import InputError
from tests.support import run_of, warnings_of
from tests.validation.llsim import compare_with_truth

OBSERVER = pd.DataFrame(
    {"year": [2001, 2001, 2002, 2002], "area": list("nnss"), "days": [1, 2, 1, 4], "dead": [1, 6, 2, 24]}
)
LOGBOOK = pd.DataFrame({"year": [2001, 2001, 2002, 2002, 2002], "area": list("nsnew"), "days": [10, 20, 5, 3, 2]})
SD = np.sqrt(14 / 3)  # of the rates 1, 3, 2 and 6


def run(observer=OBSERVER, logbook=LOGBOOK, units=("", ""), discards="dead", **estimate):
    columns = {"year": "year", "effort": "days"}
    return run_of(
        "discards",
        {"o.csv": observer, "l.csv": logbook},
        observer={"files": ["o.csv"], "columns": {**columns, "discards": discards, "unit": units[0]}},
        logbook={"files": ["l.csv"], "columns": {**columns, "unit": units[1]}},
        estimate=estimate,
    )


@pytest.mark.parametrize(
    ("options", "rate", "error"),
    [
        ({}, 3, SD),
        ({"error": "mean_se"}, 3, SD / 2),
        ({"method": "ratio_of_sums"}, 33 / 8, np.sqrt((3.125**2 + 2.25**2 + 2.125**2 + 7.5**2) / 3 / 4) / 2),
    ],
)
def test_pooled_estimators(options, rate, error):
    found = run(**options).discards()
    assert_allclose([found.effort, found.discards, found.se], np.outer([1, rate, error], [30, 10]))


def test_the_bootstrap_error_is_that_of_a_mean_whatever_the_order():
    found = run(error="bootstrap", replicates=4000).discards()
    assert found.se[1] == pytest.approx(10 * SD / 2 * np.sqrt(3 / 4), rel=0.04)
    assert_allclose(found.se, run(OBSERVER[::-1], error="bootstrap", replicates=4000).discards().se)


def test_strata_add_and_those_that_borrow_one_rate_add_their_errors():
    found = run(by=["area"], error="mean_se")
    assert_allclose(found.discards().discards, [10 * 2 + 20 * 4, 5 * 2 + 5 * 3])
    # The rates of north and south, 2 and 4, differ no more than sampling explains. North lends half of the rate.
    own, borrowed = 5 * 1, (3 + 2) * SD / 2
    shared = 2 * own * borrowed * np.sqrt(1 / 2)
    assert_allclose(found.discards().se, [np.hypot(10 * 1, 20 * 2), np.sqrt(own**2 + borrowed**2 + shared)])
    assert list(found.discards().status) == ["ok", "pooled"]
    assert "area “e”" in warnings_of(found)


def test_a_flagged_stratum_leaves_its_year_blank_and_never_zero():
    found = run(by=["area"], unobserved="flag").discards()
    assert_allclose(found.discards, [100, np.nan])
    assert list(found.status) == ["ok", "no_observers"]


def test_a_rate_for_each_year_with_a_gap_and_an_unobserved_year():
    found = run(logbook=pd.concat([LOGBOOK, LOGBOOK[:1].assign(year=2004)]), by=["year"]).discards()
    assert_allclose(found.discards, [60, 40, np.nan, 30])
    assert list(found.status) == ["ok", "ok", "not_sampled", "pooled"]


def test_units_dispositions_and_mortality():
    observer = OBSERVER.assign(days=OBSERVER.days * 24, alive=OBSERVER.dead)
    columns = run(observer, units=("hours", "days"), discards=["dead", "alive"], mortality=0.25).columns()
    assert_allclose([columns["discards"], columns["dead"]], [[180, 60], [45, 15]])


def test_zero_or_missing_effort():
    odd = pd.DataFrame({"year": 2001, "days": [0, None], "dead": 50})
    found = run(pd.concat([OBSERVER, odd]), pd.concat([LOGBOOK, odd]))
    assert_allclose(found.discards().discards, [90, 30])
    for text in ("Set aside 2 observer trips", "Set aside 1 logbook trip", "is zero on 1 logbook trip"):
        assert text in warnings_of(found)
    with pytest.raises(InputError, match="No observer trip"):
        run(odd).discards()
    with pytest.raises(InputError, match="negative"):
        run(OBSERVER.assign(days=-9)).discards()


@pytest.mark.parametrize("options", [{}, {"error": "bootstrap"}, {"method": "ratio_of_sums"}, {"by": ["area"]}])
def test_a_single_observer_trip_gives_a_rate_and_no_error(options):
    found = run(OBSERVER[1:2], **options)
    assert_allclose([found.discards().discards, found.discards().se], [[90, 30], [np.nan] * 2])
    assert "single observer trip" in warnings_of(found)


def test_no_discards_seen_is_a_lower_bound():
    assert "lower bound" in warnings_of(run(OBSERVER.assign(dead=0)))


def test_a_pooled_rate_warns_when_years_differ():
    observer = pd.concat([OBSERVER] * 10)
    assert "differ by year" in warnings_of(run(observer))
    assert "differ by year" not in warnings_of(run(observer, by=["year"]))
    assert "differ by year" not in warnings_of(run())


def test_the_ratio_by_year_follows_the_true_totals_and_the_pooled_rate_does_not(shared):
    yearly = compare_with_truth(shared, method="ratio_of_sums", by=["year"])
    assert abs(yearly["mean error"]) < 0.1
    assert yearly["coverage"] > 0.8
    assert compare_with_truth(shared, method="mean_rate")["largest ratio"] > 3
