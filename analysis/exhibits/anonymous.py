"""A recipe's choices as a reader may see them: without the vessels' names, and with columns under display names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import TypeVar

from analysis.basics.choices import hint
from analysis.basics.names import Names
from analysis.exhibits.release.text import stated, verbatim, with_text
from analysis.exhibits.release.view import View
from analysis.pipeline import IndexRun, Run
from analysis.recipe.files import with_files_renamed
from analysis.recipe.text import to_dict
from analysis.steps import Step
from analysis.steps.expression import with_levels_hidden
from analysis.trips.variable import label_of

Value = TypeVar("Value")

_WITHHELD = "withheld"
_LONGEST_OUTLINE = 1000  # characters: a polygon from a shapefile can have 100,000 corners
_OUR_WORDS = ("op", "kind", "family", "method")  # keys whose values are never the user's


def anonymous_keys(view: View, column: str, mapping: Mapping[str, Value]) -> dict[str, Value]:
    renamed = {view.identities.label(column, key): value for key, value in mapping.items()}
    return dict(sorted(renamed.items())) if view.identifies(column) else renamed


def anonymous_formula(text: str, view: View) -> str:
    return with_levels_hidden(text, view.identifies, view.identities.label)


def anonymous_step(step: Step, view: View) -> Step:
    """For its sentence and its lines in the recipe. It is no longer valid to run."""
    if not view.identities:
        return step
    step = step.with_formulas(lambda text: anonymous_formula(text, view))
    changes = {name: _anonymous_field(step, name, value, view) for name, value in step if name not in _OUR_WORDS}
    return step.model_copy(update=changes)


def _anonymous_field(step: Step, name: str, value: object, view: View) -> object:
    identities, pick = view.identities, hint(type(step), name)["pick"]
    column = getattr(step, "column", "")
    if value is None or pick.endswith(("column", "columns")) or name == "name":
        return value
    if name == "vessel" and isinstance(value, str):  # as in the step that drops one vessel's year
        return value and identities.any_alias(value)
    if (name == "catch" and view.withholds) or (name == "value" and any(map(view.identifies, step.uses))):
        return _WITHHELD
    if isinstance(value, dict):
        levels = anonymous_keys(view, column, value) if view.identifies(column) else value
        return {with_text(key, identities.scrub_free): _made(step, item, view) for key, item in levels.items()}
    if view.identifies(column):
        if name == "values" and isinstance(value, tuple):
            return tuple(sorted(identities.label(column, label_of(level)) for level in value))
        if name == "breaks" and isinstance(value, tuple):
            return (_WITHHELD,) * len(value)
        if name in ("min", "max"):
            return _WITHHELD
    return with_text(value, identities.scrub_free)


def _made(step: Step, level: object, view: View) -> object:
    """A level of the column that the step makes."""
    if not isinstance(level, str):
        return level
    if view.identifies(step.makes):
        return view.identities.label(step.makes, level)
    return view.identities.scrub_free(level)


def file_name(name: str, view: View) -> str:
    """Without its folders, which tell of the analyst's computer."""
    return view.identities.scrub_free(PurePath(name.replace("\\", "/")).name)


def anonymous_recipe(run: Run, view: View) -> dict[str, object]:
    """The recipe as a table for TOML, without the report's own options."""
    recipe = run.recipe
    changes: dict[str, object] = {"report": type(recipe.report)(), "compare": ()}
    if view.years:  # an earlier series may hold the periods that are withheld
        changes["earlier"] = ()
    for key, chain in run.chains.items():
        steps = tuple(anonymous_step(step, view) for step in chain.steps)
        changes |= {"steps": steps} if key == "data" else {key: recipe.tables[key].model_copy(update={"steps": steps})}
    if isinstance(run, IndexRun):
        changes |= {"suggestion": None, "targets": ()}  # its reasons quote the data, and have a table of their own
        model, catch = run.recipe.model, run.recipe.catch
        weights = anonymous_keys(view, model.area or "", model.area_weights)
        changes["model"] = model.model_copy(update={"area_weights": weights})
        if catch:
            changes["catch"] = catch.model_copy(update={"formula": anonymous_formula(catch.formula, view)})
    changed = with_files_renamed(recipe.model_copy(update=changes), lambda name: file_name(name, view))
    return _scrubbed(to_dict(changed), view)


def _scrubbed(choices: Mapping[str, object], view: View) -> dict[str, object]:
    """A name may stand in any text of a recipe, such as its title or a sheet."""

    def clean(key: str, value: object) -> object:
        if key == "missing_in" and isinstance(value, dict):  # a vessel column's blank codes may be short ids
            return {name: [view.identities.label(name, code) for code in codes] for name, codes in value.items()}
        if key == "outline" and isinstance(value, str) and len(value) > _LONGEST_OUTLINE:
            return "(too long to print)"
        if isinstance(value, dict):
            return _scrubbed(value, view)
        if isinstance(value, list):
            return [clean(key, item) for item in value]
        return view.identities.scrub_free(value) if isinstance(value, str) and key not in _OUR_WORDS else value

    return {key: clean(key, value) for key, value in choices.items()}


@dataclass(frozen=True, eq=False)
class _Verbatim(Names):
    """Display names that nothing will reword."""

    def of(self, column: str) -> str:
        return verbatim(super().of(column))


def step_sentence(step: Step, view: View) -> str:
    """What the step did, for a reader. It has no full stop."""
    sentence = anonymous_step(step, view).describe(_Verbatim(**vars(view.names)))
    return stated(re.sub(r"“(\d+(?:\.\d+)?)”", r"\1", sentence))  # months and the like need no quotes
