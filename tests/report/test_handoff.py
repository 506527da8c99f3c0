import csv
import io
from dataclasses import replace
from math import nan

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.recipe.inputs import Inputs
from analysis.report import handoff as layouts
from analysis.report.handoff import MODELS
from analysis.report.series import Series
from analysis.trips.periods import Periods

INDEX = Series("Headboat", "index", Periods.of_years(2001, 2003), [0.5, 1.0, 1.5], [0.1, 0.5, 1.0], ["ok"] * 3)
QUARTERS = replace(
    INDEX, periods=Periods(("2001-Q3", "2001-Q4", "2002-Q1"), np.array([2001.5, 2001.75, 2002]), "quarter", 4)
)
GAPPED = replace(INDEX, values=[0.5, 0.0, 1.5], cvs=[0.1, nan, 1.0], status=["ok", "no_positives", "ok"])
FISH = [1500, 250, 12_345_678]
LOG_ERRORS = [0.09975135, 0.47238073, 0.83255461]  # sqrt(log(1 + cv^2))


def handoff(series, model, **options):
    return layouts.handoff(series, model, Inputs(**options))


def numbers(result):
    (text,) = result.files.values()
    return [[float(word) for word in line.split()] for line in text.splitlines() if not line.startswith("#")]


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def test_stock_synthesis_index():
    result = handoff(INDEX, "ss3", fleet=3, month=6.5)
    expected = [[y, 6.5, 3, v, e] for y, v, e in zip(INDEX.periods.years, INDEX.values, LOG_ERRORS, strict=True)]
    np.testing.assert_allclose(numbers(result), [*expected, [-9999, 0, 0, 0, 0]], rtol=1e-7)
    assert not result.warnings


def test_stock_synthesis_discards_are_lognormal_thousands():
    result = handoff(replace(INDEX, quantity="discards", values=FISH), "ss3", fleet=2)
    assert [row[3] for row in numbers(result)] == [1.5, 0.25, 12345.678, 0]
    assert "2 3 -2" in result.files["ss3_discards.dat"]


def test_stock_synthesis_landings_have_a_season_and_a_declared_placeholder():
    result = handoff(replace(INDEX, quantity="landings", values=FISH, cvs=[nan] * 3), "ss3")
    assert numbers(result)[0] == pytest.approx([2001, 1, 1, 1.5, 0.05], rel=1e-3)
    assert "PLACEHOLDER" in result.warnings[0]
    assert "PLACEHOLDER" in result.files["ss3_landings.dat"]


def test_stock_synthesis_warns_that_missing_landings_count_as_none():
    series = replace(INDEX, quantity="landings", status=["withheld", "ok", "ok"])
    assert "without catch" in handoff(series, "ss3").warnings[-1]


def test_bam_takes_cvs_as_they_are():
    assert numbers(handoff(INDEX, "bam")) == [[2001], [2003], [0.5, 1, 1.5], [0.1, 0.5, 1]]
    assert numbers(handoff(replace(INDEX, quantity="discards", values=FISH), "bam"))[2] == [1.5, 0.25, 12345.678]


def test_bam_lists_the_years_only_if_there_are_gaps():
    result = handoff(GAPPED, "bam")
    assert numbers(result) == [[2], [2001, 2003], [0.5, 1.5], [0.1, 1]]
    assert ".tpl" in result.warnings[-1]
    assert numbers(handoff(replace(INDEX, status=["not_sampled", "ok", "ok"]), "bam"))[:2] == [[2002], [2003]]


def test_jabba_has_a_row_for_every_year():
    files = handoff(
        replace(GAPPED, periods=Periods(("2001", "2002", "2004"), np.array([2001, 2002, 2004]), per_year=0)), "jabba"
    ).files
    assert files["jabba_cpue.csv"] == '"Year","Headboat"\n2001,0.5\n2002,NA\n2003,NA\n2004,1.5\n'
    errors = [row[1] for row in rows(files["jabba_se.csv"])[1:]]
    assert errors[1:3] == ["NA", "NA"]
    assert [float(errors[0]), float(errors[3])] == pytest.approx(LOG_ERRORS[::2])


def test_spict_errors_average_one():
    heading, *table = rows(handoff(INDEX, "spict").files["spict_index.csv"])
    assert heading == ["timeI", "obsI", "stdevfacI"]
    expected = [[2001.5, 2002.5, 2003.5], INDEX.values, np.divide(LOG_ERRORS, np.mean(LOG_ERRORS))]
    np.testing.assert_allclose(np.array(table, float).T, expected, rtol=1e-7)


@pytest.mark.parametrize("model", MODELS)
def test_years_that_are_not_ok_are_left_out_with_a_warning(model):
    assert "lowest" in handoff(GAPPED, model).warnings[0]
    series = replace(INDEX, values=[0.5, 7.654321, 1.5], cvs=[0.1, 9.87, nan], status=["ok", "withheld", "ok"])
    result = handoff(series, model)
    assert not any(secret in text for text in result.files.values() for secret in ("7.65", "9.87"))
    assert result.warnings[0] == "Left out 2002: withheld as confidential."


def test_a_year_without_a_cv_gets_the_largest():
    result = handoff(replace(INDEX, cvs=[0.0, 0.5, nan]), "bam")
    assert numbers(result)[-1] == [0.5] * 3
    assert "2001, 2003" in result.warnings[0]


def test_errors_are_omitted_where_the_model_can_do_without():
    series = replace(INDEX, cvs=[nan] * 3)
    assert list(handoff(series, "jabba").files) == ["jabba_cpue.csv", "jabba_notes.txt"]
    assert rows(handoff(series, "spict").files["spict_index.csv"])[0] == ["timeI", "obsI"]


@pytest.mark.parametrize(
    ("options", "cvs", "words"),
    [
        ({"min_cv": 0.3}, [0.3, 0.5, 1], "raised to 0.3"),
        ({"added_cv": 0.2}, np.sqrt([0.05, 0.29, 1.04]), "added CV of 0.2"),
        ({"mean_cv": 0.16}, [0.03, 0.15, 0.3], "mean of 0.16"),
        ({"mean_cv": 0.16, "min_cv": 0.1}, [0.1, 0.15, 0.3], "mean of 0.16, then raised to 0.1"),
    ],
)
def test_cvs_are_changed_as_asked_and_the_files_say_so(options, cvs, words):
    series = replace(INDEX, about_cvs="The CVs are robust.")
    assert numbers(handoff(series, "bam", **options))[-1] == pytest.approx(cvs)
    assert [row[4] for row in numbers(handoff(series, "ss3", **options))[:3]] == pytest.approx(
        np.sqrt(np.log1p(np.square(cvs)))
    )
    for model in MODELS:
        text = "".join(handoff(series, model, **options).files.values()).replace("\n# ", " ")
        assert "The CVs are robust." in text
        assert words in text


def test_a_mean_cv_takes_the_place_of_the_placeholder():
    result = handoff(replace(INDEX, cvs=[nan] * 3), "bam", mean_cv=0.3)
    assert (numbers(result)[-1], result.warnings) == ([0.3] * 3, ())


def test_quarters_are_placed_at_their_middles():
    assert [row[:2] for row in numbers(handoff(QUARTERS, "ss3"))[:3]] == [[2001, 8.5], [2001, 11.5], [2002, 2.5]]
    assert [row[0] for row in rows(handoff(QUARTERS, "spict").files["spict_index.csv"])[1:]] == [
        "2001.625",
        "2001.875",
        "2002.125",
    ]


def test_yearly_models_get_an_index_for_each_quarter():
    result = handoff(QUARTERS, "jabba")
    heading, *table = rows(result.files["jabba_cpue.csv"])
    assert heading[1:] == [f"Headboat, quarter from {month}" for month in ("January", "July", "October")]
    assert table == [["2001", "NA", "0.5", "1"], ["2002", "1.5", "NA", "NA"]]
    assert "index of its own" in result.warnings[0]
    assert numbers(handoff(QUARTERS, "bam"))[:4] == [[2002], [2002], [1.5], [1]]


def test_a_fishing_year_is_numbered_by_its_start():
    periods = Periods(("2001/02", "2002/03", "2003/04"), np.array([2001.5, 2002.5, 2003.5]), "fishing year")
    series = replace(INDEX, periods=periods)
    for model in ("ss3", "bam"):
        assert numbers(handoff(series, model)) == numbers(handoff(INDEX, model))
        assert "2001/02 is 2001" in handoff(series, model).warnings[0]
    assert rows(handoff(series, "spict").files["spict_index.csv"])[1][0] == "2002"


def test_a_name_stays_harmless_text():
    series = replace(INDEX, name='=1+1, "Señor\'s" #2\n1999 7 1 9 9\r-9999\u2028\x00\x1a' + " 5" * 200)
    for model in ("ss3", "bam"):
        assert numbers(handoff(series, model)) == numbers(handoff(INDEX, model))
    heading, *table = rows(handoff(series, "jabba").files["jabba_cpue.csv"])
    assert heading[1].startswith("'=1+1, \"Señor's\" #2 1999")
    assert (len(heading), len(table)) == (2, 3)
    assert handoff(series, "spict").files["spict_index.csv"] == handoff(INDEX, "spict").files["spict_index.csv"]


@pytest.mark.parametrize(
    ("series", "model", "message"),
    [
        (replace(INDEX, quantity="discards"), "jabba", "Stock Synthesis or BAM"),
        (replace(INDEX, status=["withheld"] * 3), "ss3", "2001 to 2003"),
        (replace(QUARTERS, quantity="discards"), "bam", "one value a year"),
        (replace(INDEX, periods=Periods(("a", "b", "c"), np.arange(3.0), dated=False)), "ss3", "name none"),
    ],
)
def test_what_cannot_be_written_is_explained(series, model, message):
    with pytest.raises(InputError, match=message):
        handoff(series, model)
