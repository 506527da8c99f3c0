"""The figures of the steps that prepare a table show the numbers that the steps made."""

import numpy as np
from numpy.testing import assert_allclose

from analysis.exhibits.release.view import OPEN
from analysis.exhibits.steps import step_entries
from tests.steps.test_preparing import NETS, joined
from tests.steps.test_targeting import FACTOR, RATES, fleet, run_with
from tests.support import index_run


def exhibits(run):
    return {entry.key.removeprefix("step1-"): entry.make(OPEN) for entry in step_entries(run.chain, 0, None)}


def test_what_each_cluster_catches_is_what_each_aim_catches():
    shown = exhibits(run_with(fleet(trips=1500), {**FACTOR, "unit": "vessel_month"}))
    for panel, rates in zip(shown["composition"].panels[1:], RATES[1:], strict=True):
        heights = dict(zip(panel.y_levels, np.nansum([mark.height for mark in panel.marks], axis=0), strict=True))
        found = [heights[name] for name in ("Albacore", "Swordfish", "Marlin", "Shark")]
        assert_allclose(found, rates[1:] / rates.sum(), atol=0.03)
    gains = np.diff(shown["elbow"].panels[0].marks[0].y)
    assert gains[1] > 10 * gains[2]  # the bend is at the true three


def test_filling_blanks_shows_what_it_does_to_the_catch_rate():
    shown = exhibits(index_run(NETS, steps=[{"op": "fill_blanks", "columns": ["catch"]}]))
    assert_allclose([mark.height for mark in shown["filled"].panels[0].marks], [[2, 1]])
    assert_allclose([mark.y for mark in shown["effect"].panels[0].marks], [[1, 2], [3, 3]])


def test_a_join_shows_its_first_rows_and_its_misses():
    shown = exhibits(joined("boat,crew\na,1\nb,2\n"))
    assert [list(row) for row in shown["first"].rows][2:4] == [["a", "1"], ["c", "blank"]]
    assert_allclose([mark.height for mark in shown["matched"].panels[0].marks], [[2, 1], [0, 2]])


def test_a_condition_shows_each_of_its_columns():
    shown = exhibits(index_run(NETS, steps=[{"op": "keep_where", "condition": 'area == "a" or year > 2020'}]))
    by_area, _ = shown["condition"].panels
    assert_allclose([mark.height for mark in by_area.marks], [[2, 1], [0, 1]])
