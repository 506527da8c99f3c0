"""The advice on limits follows the model, the fleet and the kind of interval."""

import numpy as np
import pytest

from analysis.index.advice import interval_advice
from analysis.index.options import Uncertainty
from tests.support import fishery, index_run, model_of
from tests.validation.study import simulate

BY_VESSEL = {"method": "bootstrap", "unit": "vessel"}
STEADY, TURNOVER = (simulate(np.random.default_rng(1), name, "negbin")[0] for name in ("Steady", "Turnover"))


@pytest.mark.parametrize(
    ("trips", "model", "options", "words", "actions"),
    [
        (STEADY, model_of("poisson"), {}, "overdispersed", ["family"]),
        (STEADY, model_of("poisson"), {"method": "bootstrap"}, "as independent", ["by_vessel"]),
        (STEADY, model_of("negbin"), {}, "as independent", ["by_vessel"]),
        (STEADY.drop(columns="vessel"), model_of("negbin"), {}, "needs a vessel column", []),
        (TURNOVER, model_of("negbin"), {}, "fleet changed", ["by_vessel"]),
        (TURNOVER, model_of("negbin", ["vessel"]), BY_VESSEL, "a little narrow", []),
        (STEADY, model_of("delta_lognormal", [], ["year:vessel"]), {}, "93 to 97%", []),
        (fishery().query("vessel < 'v04'"), model_of("zinb"), BY_VESSEL, "only 4 vessels", []),
        (fishery(years=1).query("vessel < 'v04'"), model_of("zinb"), {}, "as independent", []),
    ],
)
def test_advice(trips, model, options, words, actions):
    advice = interval_advice(index_run(trips, model).fit(), Uncertainty(**options))
    assert words in advice.text
    assert [remedy.action for remedy in advice.remedies] == actions
