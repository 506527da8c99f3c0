"""Changes carry through: whatever refers to a role or a column follows it."""

import numpy as np
import pytest

from analysis.examples import load_example
from analysis.project.analysis import Analysis
from analysis.recipe import references
from analysis.system.progress import UNWATCHED
from analysis.trips.profile import profiles
from tests.logbooks import index_analysis, logbook

pytestmark = pytest.mark.usefixtures("no_guards")

BINNED = [
    {"op": "formula", "name": "load", "expression": "anglers * hours"},
    {"op": "formula", "name": "log load", "expression": "log(load)"},
    {"op": "bin", "name": "size", "column": "load", "quantiles": 2},
]
MODEL = {
    "family": "negbin",
    "rate": ["area", "size", "log load"],
    "rate_random": ["year:size"],
    "smooth": {"log load": 3},
}


def two_species():
    frame = logbook()
    frame["snapper"] = np.random.default_rng(1).poisson(2, len(frame))
    frame["fishing_year"] = frame.year - (frame.month < 7)
    frame["permit"] = frame.vessel.str[:4]
    return frame


def with_roles(analysis, **roles):
    columns = profiles(analysis.run().chain.end(), UNWATCHED)
    new = analysis.recipe.changed(columns=analysis.recipe.columns.changed(**roles))
    return references.roles_followed(analysis.recipe, new, lambda table: columns)


def test_a_click_replaces_the_target_and_its_filter_follows(robot):
    robot.start(index_analysis(two_species(), steps=[{"op": "trim_upper", "column": "fish"}]))
    target = robot.page.roles.editors["catch"]
    robot.tick(target, "snapper")
    assert (robot.recipe.columns.catch, robot.recipe.steps[0].column) == ("snapper", "snapper")
    assert "Step 1 works on snapper now, as the target." in robot.text()
    robot.tick(target, "snapper")
    assert robot.recipe.columns.catch == "snapper" and target.checklist.ticked() == ["snapper"]
    robot.click(target.several)
    robot.tick(target, "fish")
    assert set(robot.recipe.columns.targets) == {"fish", "snapper"}
    assert "The target is the sum" in robot.text() and "still on snapper alone" in robot.text()
    robot.tick(target, "snapper")
    assert (robot.recipe.columns.catch, robot.recipe.steps[0].column) == ("fish", "fish")


def test_terms_and_filters_follow_the_year():
    model = {"family": "negbin", "rate": ["year", "area"], "rate_random": ["year:vessel"]}
    steps = [{"op": "keep_range", "column": "year", "min": 2011}]
    analysis = index_analysis(two_species(), model=model, steps=steps)
    recipe = with_roles(analysis, year="fishing_year").recipe
    assert recipe.model.terms == ("fishing_year", "area", "fishing_year:vessel")
    assert (recipe.steps[0].column, recipe.steps[0].min) == ("fishing_year", 2011)
    dated = with_roles(analysis, year="date")  # 2011 is no limit for a date
    assert dated.recipe.model.rate_random == ("date:vessel",) and dated.recipe.steps == analysis.recipe.steps
    assert "Step 1 works on year still" in dated.news


def test_groups_follow_the_vessel_and_lists_of_its_names_do_not():
    steps = [
        {"op": "drop_values", "column": "vessel", "values": ["Sea Wolf"]},
        {"op": "group_stat", "name": "largest", "column": "anglers", "by": ["vessel"]},
    ]
    analysis = index_analysis(two_species(), steps=steps, model={"family": "negbin", "rate_random": ["year:vessel"]})
    recipe = with_roles(analysis, vessel="permit").recipe
    assert (recipe.steps[0].column, recipe.steps[1].by) == ("vessel", ("permit",))
    assert recipe.model.rate_random == ("year:permit",)


def test_what_makes_the_new_effort_is_not_made_to_use_it():
    steps = [
        {"op": "trim_upper", "column": "hours"},
        {"op": "keep_range", "column": "hours", "min": 6},
        {"op": "formula", "name": "load", "expression": "anglers * hours"},
    ]
    recipe = with_roles(index_analysis(steps=steps), effort="load").recipe
    assert [step.uses for step in recipe.steps] == [("anglers", "hours"), ("load",), ("hours",)]


def test_a_renamed_column_leaves_the_index_as_it_was(robot):
    robot.start(index_analysis(steps=BINNED, model=MODEL, labels={"load": "Angler-hours"}))
    before, page = robot.window.workspace.glance.answer.values, robot.go("Factors")
    for line, name in enumerate(("angler hours", "logged", "class")):
        robot.row(page.list, line)
        robot.type(page.editor.editors["name"], name)
    recipe = robot.recipe
    assert (recipe.steps[1].expression, recipe.steps[2].column) == ("log(`angler hours`)", "angler hours")
    assert recipe.model.terms == ("area", "class", "logged", "year:class") and recipe.model.smooth == {"logged": 3}
    assert recipe.labels == {"angler hours": "Angler-hours"}
    assert robot.window.workspace.glance.answer.values == pytest.approx(before, rel=1e-6)
    robot.type(page.editor.editors["name"], "AREA")
    assert "already a column called" in robot.text() and robot.recipe == recipe


def test_a_deletion_says_first_what_depends_on_it(robot):
    robot.start(index_analysis(steps=BINNED, model=MODEL, explore={"by": "size"}))
    page, robot.agrees = robot.go("Factors"), False
    robot.row(page.list, 0)
    robot.click(page.remove)
    assert len(robot.recipe.steps) == 3
    assert robot.removals == [
        [
            "step 2 (Formula)",
            "step 3 (Bin a number)",
            "“Split figures by”",
            "the term size",
            "the term log load",
            "the term year × size",
        ]
    ]
    robot.agrees = True
    robot.click(page.remove)
    assert (robot.recipe.steps, robot.recipe.model.terms, robot.recipe.explore.by) == ((), ("area",), None)
    assert robot.window.workspace.runner.state("index").ready


def test_nothing_depends_on_a_step_that_only_changes_a_column_of_the_file():
    merge = {"op": "map_values", "name": "area", "column": "area", "map": {"west": "north"}, "others": "keep"}
    recipe = index_analysis(steps=[merge]).recipe
    removal = references.without_step(recipe, "data", 0, logbook().columns)
    assert not removal.dependents and removal.recipe.model == recipe.model


def test_a_column_of_one_discards_table_is_renamed_in_that_table_alone():
    example = load_example("discards")
    recipe, effort = example.recipe, example.recipe.logbook.columns.effort
    made = {"op": "formula", "name": "net days", "expression": f"{effort} * 1"}
    recipe = references.with_steps(recipe, "logbook", [made, *recipe.logbook.steps])
    renamed = references.with_column_renamed(recipe, "logbook", 0, effort)
    assert renamed.logbook.columns.effort == "net days" and renamed.observer == recipe.observer
    assert "net days" in [measure.logbook for measure in renamed.matching.measures]
    found, expected = (
        Analysis(each, example.sources).run().columns()["discards"] for each in (renamed, example.recipe)
    )
    assert found == pytest.approx(expected)
