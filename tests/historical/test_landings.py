"""The FHWAR method, against the cobia paper and figures worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.errors import InputError
from analysis.historical.landings import other_reference_years
from tests.support import run_of, warnings_of

ATLANTIC = {"divisions": ["New England", "Middle Atlantic", "South Atlantic"]}
TYPED = {**ATLANTIC, "retained_share": 0.3244072, "recall_adjustment": 3.3254874, "cpue": 0.000163565}
YEARS = np.arange(1981, 1988)
LANDINGS = pd.DataFrame({"year": YEARS, "fish": [10, 20, 30, 40, 100, 60, 70]})
KEPT = [100, 100, 100, 100, 200, 300, 100]
EFFORT = pd.DataFrame({"year": [*YEARS, *YEARS], "state": ["GA"] * 7 + ["FL"] * 7, "trips": KEPT + [300] * 7})


def derived(landings=LANDINGS, effort=EFFORT, removed=("FL",), more=None, **estimate):
    return run_of(
        "historical",
        {"l.csv": landings, "e.csv": effort},
        estimate={**ATLANTIC, **estimate},
        modern={"files": ["l.csv"], "columns": {"year": "year", "landings": "fish", **(more or {})}},
        effort={
            "files": ["e.csv"],
            "columns": {"year": "year", "effort": "trips", "area": "state", "removed": removed},
        },
    )


def test_regional_days_are_those_of_the_papers_table_3():
    found = run_of("historical", {}, estimate=TYPED).landings()
    paper = [6_046_942, 7_712_294, 10_201_818, 12_305_878, 17_679_316, 16_783_303, 18_099_435]
    assert_allclose(found.us_days * found.angler_share * found.retained_share, paper, rtol=1e-6)
    assert found.adjusted_days[-1] == pytest.approx(60_189_443, rel=1e-6)


def test_published_days_give_the_papers_table_4():
    days = {1955: 15_951_624, 1960: 23_293_761}
    found = run_of(
        "historical", {}, estimate={"adjusted_days": days, "cpue": 0.000163565, "last_year": 1960}
    ).landings()
    # The table is rounded to a fish, and the six digits of the CPUE leave another hundredth.
    assert_allclose(found.landings, [2609, 2849, 3090, 3330, 3570, 3810], rtol=0, atol=0.51)
    assert list(found.source) == ["survey", *["interpolated"] * 4, "survey"]


def test_constants_derived_from_modern_tables():
    found = derived().landings()
    assert found.retained_share == pytest.approx((1 / 4 + 2 / 5 + 1 / 2) / 3)
    assert found.cpue == pytest.approx(0.3)
    assert found.adjusted_days[-1] == pytest.approx(200)  # the 1985 survey is tied to the mean effort of 1984 to 1986
    assert found.landings[0] == pytest.approx(0.3 * 200 * 6_046_942 / 18_099_435, rel=1e-6)
    assert_allclose(found.landings[found.source == "modern"], LANDINGS.fish)


def spread(values):
    return np.std(values, ddof=1) / np.mean(values)


def test_the_cv_comes_from_the_years_behind_the_constants():
    cpue = spread([0.1, 0.2, 0.3, 0.4, 0.5]) * np.sqrt(1 + 1 / 5)
    recall, share = spread([100, 200, 300]) / np.sqrt(3), spread([1 / 4, 2 / 5, 1 / 2]) * np.sqrt(1 + 1 / 3)
    for options, other in (({}, recall), ({"recall_adjustment": 3}, share), ({"adjusted_days": {1955: 9, 1980: 9}}, 0)):
        found = derived(**options).landings()
        assert_allclose(found.cv[:26], np.sqrt((1 + cpue**2) * (1 + other**2) - 1))
        assert np.isnan(found.cv[26:]).all()
        assert "catch rate in 1981 to 1985" in found.error.sentence


def test_without_effort_the_cv_follows_landings_and_without_either_there_is_none():
    modern = {"files": ["l.csv"], "columns": {"year": "year", "landings": "fish"}}
    found = run_of("historical", {"l.csv": LANDINGS}, estimate=TYPED, modern=modern).landings()
    assert found.cv[0] == pytest.approx(spread([10, 20, 30, 40, 100]) * np.sqrt(1.2))
    assert "no modern effort" in found.error.sentence
    assert np.isnan(run_of("historical", {}, estimate=TYPED).landings().cv).all()
    assert np.isnan(derived(cpue_years=(1983, 1983)).landings().cv).all()
    assert (run_of("historical", {}, estimate={**TYPED, "cv": 0.4}).landings().cv == 0.4).all()


def test_modern_years_take_their_own_errors():
    landings = pd.concat([LANDINGS.assign(pse=[30, 30, 30, 30, 30, None, 30]), LANDINGS[:1].assign(pse=40)])
    found = derived(landings, more={"cv": "pse", "cv_unit": "percent"}, modern_cv=0.1).landings()
    assert_allclose(found.cv[26:], [0.25, 0.3, 0.3, 0.3, 0.3, 0.1, 0.3])
    with pytest.raises(InputError, match="percentages"):
        derived(landings, more={"cv": "pse"}).landings()


def test_other_reference_years():
    run = derived()
    expected = {(1981, 1985): 1, (1982, 1986): 1.6 / 1.5, (1983, 1987): 2.1 / 1.5}
    assert other_reference_years(run.recipe.estimate, run.modern()) == pytest.approx(expected)


def test_gaps_and_overlaps_in_the_modern_series():
    run = derived(LANDINGS[LANDINGS.year != 1986], last_year=1982)
    assert list(run.landings().source[-6:]) == ["interpolated", "modern", "modern", "modern", "missing", "modern"]
    assert "1981 and 1982 are not in the series" in warnings_of(run)
    assert "no modern landings for 1986" in warnings_of(run)


def test_a_division_of_ones_own():
    anglers = {"Lakes": dict.fromkeys(range(1955, 1990, 5), 50)}
    survey = {"anglers": anglers, "us_anglers": {1955: 200}, "saltwater_days": {1955: 8}}
    estimate = {"divisions": ["lakes"], "retained_share": 0.5, "recall_adjustment": 3, "cpue": 0.1}
    assert run_of("historical", {}, estimate=estimate, survey=survey).landings().landings[0] == pytest.approx(300)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"divisions": []}, "Tick the census divisions"),
        ({"divisions": ["Atlantis"]}, "lacks the anglers of Atlantis"),
        ({"last_year": 1990}, "nothing is extrapolated"),
        ({"cpue_years": (1980, 1984)}, "no modern landings for 1980"),
        ({"removed": ["TX"]}, "has the area TX"),
        ({"removed": ["FL", "GA"]}, "no modern effort"),
        ({"landings": LANDINGS.assign(fish=-1)}, "negative"),
        ({"landings": LANDINGS.assign(year=[f"{year}-Q1" for year in YEARS])}, "Calendar years"),
    ],
)
def test_what_cannot_be_derived_is_named(options, message):
    with pytest.raises(InputError, match=message):
        derived(**options).landings()
