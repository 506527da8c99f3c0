"""The slow results of a format 1 project, filed under the keys that its migrated recipes now have.

A key is a hash of the choices that differ from their defaults. The defaults changed, so under its old key a result of
the papers' conventions would pass for one of the standard fleet.
"""

from collections.abc import Mapping, Sequence

from analysis.basics.choices import Choices
from analysis.models.spec import PAPER_CONVENTIONS
from analysis.pipeline.base import Chain
from analysis.pipeline.cache import key_of
from analysis.pipeline.index import IndexRun
from analysis.project.analysis import Analysis
from analysis.project.results import Json


def results_from_format_1(analyses: Sequence[Analysis], saved: Mapping[str, Json]) -> dict[str, Json]:
    """The index itself is not carried over: it follows at once from the fit, which is made on opening anyway."""
    found = {}
    for run in (analysis.run() for analysis in analyses):
        if not isinstance(run, IndexRun):
            continue
        for new, old in _old_keys(run).items():
            if old in saved:
                found[new] = _with_conventions(saved[old]) if new.startswith("selection") else saved[old]
    return found


def _with_conventions(selected: Json) -> Json:
    if not (isinstance(selected, dict) and isinstance(model := selected["model"], dict)):
        raise TypeError("a selection holds a model")
    return {**selected, "model": {**PAPER_CONVENTIONS, **model}}


def _old_text(choices: Choices, then_default: Mapping[str, object]) -> str:
    """The choices as format 1 hashed them: without what was then a default, or did not exist."""
    unsaid = {name for name, value in then_default.items() if getattr(choices, name) == value}
    return choices.model_dump_json(exclude_defaults=True, exclude=unsaid)


def _old_keys(run: IndexRun) -> dict[str, str]:
    """By the new ones."""
    recipe = run.recipe
    # Keys that format 1 lacked go back to their defaults, which a hash leaves out.
    data, catch = recipe.data.changed(value_labels=True), recipe.catch and recipe.catch.changed(value_labels=True)
    trips = Chain(run, data, recipe.columns.changed(time_step="auto"), recipe.steps, catch).keys[-1]

    def old(stage: str, *more: object) -> str:
        return key_of(stage, 1, trips, _old_text(recipe.model, PAPER_CONVENTIONS), recipe.selection, *more)

    keys = {run.key(stage): old(stage) for stage in ("selection", "validation", "retrospective")}
    keys[run.sensitivities_key()] = old("sensitivities", [step.enabled for step in recipe.steps])
    for unit in ("trip", "vessel"):
        keys[run.bootstrap_key(unit)] = old("bootstrap", _old_text(run.bootstrap_options(unit), {"cv": "papers"}))
    return keys
