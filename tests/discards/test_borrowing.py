"""A stratum without observer trips borrows from the narrowest set that has enough."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.discards.wording import source_of
from analysis.errors import InputError
from tests.cases import assert_case_agrees, each_case
from tests.discards.simulation import ESTIMATORS, estimate, fishery, study


def observed(rates, trips=4):
    """Trips of one day, half of them 1 under their stratum's rate and half 1 over. Keys are (year, gear, area)."""
    rows = [(*key, 1, rate + (-1) ** trip) for key, rate in rates.items() for trip in range(trips)]
    return pd.DataFrame(rows, columns=["year", "gear", "area", "days", "dead"])


def logged(*keys):
    return pd.DataFrame([(*key, 100) for key in keys], columns=["year", "gear", "area", "days"])


def borrower(found):
    (stratum,) = [stratum for stratum in found.strata if stratum.borrows]
    return stratum, source_of(stratum, found.strata, found.by)


LINES = {(year, "line", "n"): rate for year, rate in {2001: 30, 2002: 2, 2004: 6, 2005: 30}.items()}
NETS = {(year, "net", "n"): 500 for year in range(2001, 2006)}


@each_case("more-cases/standard-discards-*")
def test_shared_cases(shared, case, tmp_path, capsys):
    assert_case_agrees(case, tmp_path, capsys)


@pytest.mark.parametrize("options", ESTIMATORS.values(), ids=ESTIMATORS)
def test_the_nearest_years_lend_and_other_gears_do_not(options):
    found = estimate(observed(LINES | NETS), logged((2003, "line", "n")), **options)
    assert_allclose(found.discards, [400])
    assert borrower(found)[1] == "the same gear and area in 2002 and 2004"
    assert found.borrowed_share[0] == 1


def test_more_years_lend_when_the_nearest_have_too_few_trips():
    found = estimate(observed(LINES | NETS), logged((2003, "line", "n")), borrow_trips=9)
    assert_allclose(found.discards, [1700])
    assert borrower(found)[0].source == "all_years"


def test_the_error_has_the_spread_between_the_donors():
    rates = {(2002, "line", "n"): 2, (2004, "line", "n"): 6}
    found = estimate(observed(rates), logged((2003, "line", "n")), error="mean_se")
    sampling = np.var([1, 3, 1, 3, 5, 7, 5, 7], ddof=1) / 8
    between = np.var([2, 6], ddof=1) - (4 / 3) / 4
    assert_allclose(found.se, [100 * np.sqrt(sampling + between * (1 + 1 / 2))])


def test_a_series_never_observed_borrows_across_the_column_that_matters_least():
    rates = {(2001, "line", "n"): 3, (2001, "net", "n"): 500, (2001, "net", "s"): 400}
    for by in (["year", "gear", "area"], ["area", "gear"]):
        found = estimate(observed(rates), logged((2001, "line", "s")), by=by, error="mean_se")
        stratum, words = borrower(found)
        assert (stratum.rate, stratum.source, stratum.spread_assumed) == (3, "other_strata", False)
        assert words.startswith("the same gear, area “n”")
        assert stratum.spread == pytest.approx(3 * np.std([500, 400], ddof=1) / 450 * 2**0.5, rel=1e-3)
        assert "never saw" in found.notices[0].text


def test_a_spread_that_nothing_shows_is_said_to_be_assumed():
    found = estimate(observed({(2001, "net", "n"): 50}), logged((2001, "line", "n")), error="mean_se")
    assert found.cv[0] == pytest.approx(1, abs=0.001)
    assert "assumed" in found.notices[-1].text


def test_donors_that_saw_nothing_do_not_give_a_certain_zero():
    observer = observed(LINES, trips=6)
    observer.loc[observer.year.isin([2002, 2004]), "dead"] = 0
    assert estimate(observer, logged((2003, "line", "n")), error="mean_se").se[0] == pytest.approx(1500)


def test_a_single_trip_takes_the_sd_of_its_own_gear():
    observer = pd.concat([observed({(2002, "line", "n"): 2} | NETS), observed({(2003, "line", "n"): 2}, trips=1)])
    found = estimate(observer, logged((2003, "line", "n")), error="mean_se")
    assert_allclose([found.discards, found.se], [[300], [100 * np.std([1, 3, 1, 3, 3], ddof=1)]])


def test_coverage_is_counted_by_stratum():
    found = estimate(observed(LINES), logged(*[(2002, "line", "n")] * 8))
    (stratum,) = [stratum for stratum in found.strata if stratum.year == "2002"]
    assert (stratum.levels, stratum.trip_coverage, stratum.effort_coverage) == (("line", "n"), 4 / 8, 4 / 800)


def test_quarters_are_matched_by_their_time():
    quarters = {2001: "2019-Q3", 2002: "2019-Q4", 2003: "2020-Q1", 2004: "2020-Q2", 2005: "2020-Q3"}
    observer, logbook = observed(LINES), logged((2003, "line", "n"), (2004, "line", "n"))
    found = estimate(observer.replace({"year": quarters}), logbook.replace({"year": quarters}))
    assert list(found.year) == ["2020-Q1", "2020-Q2"]
    assert_allclose([found.discards, found.observer_trips], [[400, 600], [0, 4]])
    with pytest.raises(InputError, match="same time step"):
        estimate(observer, logbook.replace({"year": quarters}))


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_rows_and_columns_and_the_unit_of_effort_do_not_matter(seed):
    observer, logbook, _ = fishery("area never observed", seed)
    found = estimate(observer, logbook, method="ratio_of_sums")
    observer, logbook = (table.assign(days=24 * table.days)[::-1] for table in (observer, logbook))
    again = estimate(observer, logbook, method="ratio_of_sums", by=["area", "year", "gear"])
    assert_allclose([again.discards, again.se], [found.discards, found.se])


def test_estimates_are_near_the_truth_and_their_limits_hold_it():
    found = study("good and bad years", 12, method="ratio_of_sums")
    assert abs(found["bias"]) < 0.05
    assert found["coverage"] > 0.9
    assert found["stated over real error"] < 1.5
