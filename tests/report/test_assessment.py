"""From a run to an assessment's files: which CV they say they hold, and the recipe's changes to it."""

import numpy as np
import pytest

from analysis.report.assessment import inputs_sentences
from analysis.report.exports import model_inputs
from tests.discards.test_estimate import OBSERVER
from tests.discards.test_estimate import run as discards_run
from tests.historical.test_landings import derived
from tests.support import fishery, index_run, model_of, paper_run


def cvs_for_bam(run):
    (text,) = model_inputs(run, "bam").files.values()
    return np.array(text.splitlines()[-1].split(), float)


@pytest.mark.parametrize(
    ("make_run", "model", "uncertainty", "words"),
    [
        (index_run, model_of("negbin"), {}, ["leaving out each vessel's year", "geometric mean"]),
        (index_run, model_of("negbin", random=["year:vessel"]), {}, ["good and bad years as a random term"]),
        (
            index_run,
            model_of("negbin"),
            {"method": "bootstrap", "replicates": 20},
            ["20 bootstrap replicates of trips"],
        ),
        (paper_run, model_of("delta_lognormal"), {}, ["analytic", "Lo et al."]),
        (paper_run, model_of("negbin"), {}, ["analytic", "plain mean"]),
    ],
)
def test_an_index_says_which_cv_it_holds(make_run, model, uncertainty, words):
    run = make_run(fishery(), model, uncertainty=uncertainty)
    assert [word for word in words if word not in model_inputs(run, "ss3").about_cvs] == []
    assert cvs_for_bam(run) == pytest.approx(run.index().cv)


def test_the_recipes_changes_reach_the_files_and_the_report_but_not_the_index():
    plain, changed = (index_run(fishery(), model_of("negbin"), inputs=keys) for keys in ({}, {"added_cv": 0.2}))
    assert changed.index().cv == pytest.approx(plain.index().cv)
    assert cvs_for_bam(changed) == pytest.approx(np.hypot(plain.index().cv, 0.2))
    assert inputs_sentences(plain) == []
    assert "added CV of 0.2" in inputs_sentences(changed)[0]


def test_quarters_reach_stock_synthesis_as_months():
    trips = fishery(years=4).replace({"year": {2001: "2001-Q3", 2002: "2001-Q4", 2003: "2002-Q1", 2004: "2002-Q3"}})
    text = model_inputs(index_run(trips, model_of("negbin")), "ss3").files["ss3_index.dat"]
    rows = [line.split()[:2] for line in text.splitlines() if line[:1] == "2"]
    assert rows == [["2001", "8.5"], ["2001", "11.5"], ["2002", "2.5"], ["2002", "8.5"]]


def test_historical_landings_need_no_placeholder():
    run = derived(modern_cv=0.1)
    assert cvs_for_bam(run) == pytest.approx(run.landings().cv)
    assert model_inputs(run, "bam").warnings == ()


def test_the_spread_between_trips_is_not_passed_off_as_an_error():
    assert "far wider" in model_inputs(discards_run(), "ss3").warnings[0]
    assert model_inputs(discards_run(error="mean_se"), "ss3").warnings == ()


def test_weights_are_not_called_fish():
    run = discards_run(OBSERVER.rename(columns={"dead": "dead_kg"}), discards="dead_kg", error="mean_se")
    made = model_inputs(run, "ss3")
    assert "discards in thousands of kg" in made.files["ss3_discards.dat"]
    assert "1 1 -2" in made.files["ss3_discards.dat"]
    assert "not of fish" in made.warnings[0]
