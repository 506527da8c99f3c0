"""The advice on limits follows the model, the fleet and the kind of interval."""

import numpy as np
import pytest

from analysis.index import advice
from analysis.index.options import Uncertainty
from tests.support import fishery, index_run, model_of, paper_run
from tests.validation.fisheries import SCENARIOS, simulate

BY_VESSEL = {"method": "bootstrap", "unit": "vessel"}
STEADY = simulate(np.random.default_rng(1), SCENARIOS["Steady"], "negbin")[0]


@pytest.mark.parametrize(
    ("trips", "model", "options", "words", "actions"),
    [
        (STEADY, model_of("poisson"), {"method": "analytic"}, "too narrow, because", ["set", "family"]),
        (STEADY, model_of("poisson"), {"method": "bootstrap"}, "as independent", ["set"]),
        (STEADY, model_of("negbin"), {"method": "analytic"}, "as independent", ["set"]),
        (STEADY, model_of("negbin"), {}, "allow for vessels' good and bad years, and", []),
        (STEADY.drop(columns="vessel"), model_of("negbin"), {}, "no vessel column", []),
        (STEADY.query("year > 2001 or vessel < 'v03'"), model_of("negbin"), {}, "fewer than 5 vessels", []),
        (STEADY, model_of("negbin", ["vessel"]), BY_VESSEL, "whole vessels", []),
        (STEADY, model_of("delta_lognormal", [], ["year:vessel"]), {}, "each vessel's year", []),
        (fishery().query("vessel < 'v04'"), model_of("zinb"), BY_VESSEL, "only 4 vessels", ["set"]),
        (fishery(years=1).query("vessel < 'v04'"), model_of("zinb"), {}, "no year has 5 vessels", []),
    ],
)
def test_advice(trips, model, options, words, actions):
    found = advice.interval_advice(index_run(trips, model).fit(), Uncertainty(**options))
    assert words in found.text
    assert [remedy.action for remedy in found.remedies] == actions


def test_coverage_is_quoted_only_for_what_was_studied(monkeypatch):
    monkeypatch.setattr(advice, "_study", lambda: {"negbin": {"factors": [91, 97]}})

    def quoted(run, **options):
        return "%" in advice.interval_advice(run.fit(), Uncertainty(**options)).text

    studied = index_run(STEADY, model_of("negbin", ["area"]))
    assert "91 to 97%" in advice.studied_coverage(studied.fit(), Uncertainty()) and quoted(studied)
    assert not quoted(studied, method="analytic") and not quoted(studied, method="bootstrap")
    assert not quoted(index_run(STEADY, model_of("zinb", ["area"])))
    assert not quoted(paper_run(STEADY, model_of("negbin", ["area"])))
    assert not quoted(index_run(STEADY, model_of("negbin", ["depth"], continuous=["depth"])))
    assert not quoted(index_run(STEADY.drop(columns="vessel"), model_of("negbin", ["area"])))
