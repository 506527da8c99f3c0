"""What the user chose for a step's figure stays with that step."""

from analysis.recipe.step_exhibits import with_exhibits_followed
from analysis.report.compose import compose
from tests.logbooks import index_analysis

STEPS = [
    {"op": "keep_range", "column": "anglers", "min": 2},
    {"op": "trim_upper", "column": "fish"},
    {"op": "keep_range", "column": "depth", "max": 80},
]
REPORT = {"include": ["step3-rates", "index"], "exclude": ["step1-rates"], "figures": {"step2-outliers": {}}}


def keys_after(change):
    old = index_analysis(steps=STEPS, report=REPORT).recipe
    report = with_exhibits_followed(old, old.changed(steps=change(old.steps))).report
    return list(report.include), list(report.exclude), list(report.figures)


def test_choices_follow_a_step_that_moves():
    assert keys_after(lambda steps: steps[::-1]) == (["step1-rates", "index"], ["step3-rates"], ["step2-outliers"])


def test_choices_go_with_a_step_that_is_deleted():
    assert keys_after(lambda steps: steps[1:]) == (["step2-rates", "index"], [], ["step1-outliers"])


def test_choices_stay_with_a_step_that_is_edited():
    kept = keys_after(lambda steps: (steps[0].changed(min=3), *steps[1:]))
    assert kept == (REPORT["include"], REPORT["exclude"], list(REPORT["figures"]))


def test_a_figure_of_a_column_that_is_no_term_can_be_put_in_the_report():
    analysis = index_analysis(report={"include": ["bubbles-by-trip_type"]}, review={"guards": False})
    assert "trip_type" not in analysis.run().model_columns()
    assert "bubbles-by-trip_type" in compose(analysis.run()).labels
