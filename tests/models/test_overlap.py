"""Years that no vessel or station links to the rest are warned of."""

import numpy as np
import pytest

from tests.logbooks import index_analysis, logbook


@pytest.mark.parametrize(("renamed_until", "apart"), [(2011, "links 2010 and 2011 to"), (2000, ""), (None, "")])
def test_stations_renamed_in_one_year_are_warned_of(renamed_until, apart):
    frame = logbook()
    prefix = frame.year if renamed_until is None else frame.year <= renamed_until  # None: new ones every year
    frame["station"] = prefix.astype(str) + "-" + (np.arange(len(frame)) % 20).astype(str)
    checks = index_analysis(frame, model={"rate_random": ["station"]}).run().checks()
    found = [check for check in checks if check.name == "Overlap"]
    assert [(check.outcome, apart in check.text) for check in found] == ([("warning", True)] if apart else [])
