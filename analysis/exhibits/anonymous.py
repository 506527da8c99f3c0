"""A recipe's choices as a reader may see them: without the vessels' names, and with columns under display names."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import TypeVar

from analysis.basics.choices import hint
from analysis.exhibits.release.text import stated, with_text
from analysis.exhibits.release.view import View
from analysis.pipeline import IndexRun, Run
from analysis.recipe.text import to_dict
from analysis.steps import Step
from analysis.trips.variable import label_of

Value = TypeVar("Value")

_FORMULAS = ("expression", "condition")


def anonymous_keys(view: View, column: str, mapping: Mapping[str, Value]) -> dict[str, Value]:
    renamed = {view.identities.label(column, key): value for key, value in mapping.items()}
    return dict(sorted(renamed.items())) if view.identifies(column) else renamed


def anonymous_step(step: Step, view: View) -> Step:
    """For its sentence and its lines in the recipe. It is no longer valid to run."""
    if not view.identities:
        return step
    scrub = view.identities.scrub_free
    column = getattr(step, "column", "")
    naming = isinstance(column, str) and view.identifies(column)
    changes: dict[str, object] = {}
    for name, value in step:
        if name in _FORMULAS and isinstance(value, str) and any(map(view.identifies, step.uses)):
            changes[name] = _without_literals(value)
        elif naming and name == "values":
            changes[name] = tuple(sorted(view.identities.label(column, label_of(level)) for level in value))
        elif naming and isinstance(value, dict):
            changes[name] = {key: _made(view, step, item) for key, item in anonymous_keys(view, column, value).items()}
        elif naming and name in ("min", "max") and value is not None:
            changes[name] = "withheld"
        elif naming and name == "breaks":
            changes[name] = ("withheld",) * len(value)
        elif isinstance(value, dict):
            changes[name] = {with_text(key, scrub): _made(view, step, item) for key, item in value.items()}
        elif name != "op":
            changes[name] = with_text(value, scrub)
    return step.model_copy(update=changes)


def _made(view: View, step: Step, level: object) -> object:
    """A level of the column that the step makes."""
    if not isinstance(level, str):
        return level
    return (
        view.identities.label(step.makes, level) if view.identifies(step.makes) else view.identities.scrub_free(level)
    )


def _without_literals(formula: str) -> str:
    """Even part of a name, or a range of permit numbers, would point to a vessel."""
    literal = r"""(`[^`]*`)|"[^"]*"|'[^']*'|(?<![\w.])\d+(?:\.\d+)?"""
    return re.sub(literal, lambda found: found[1] or '"withheld"', formula)


def file_name(name: str, view: View) -> str:
    """Without its folders, which tell of the analyst's computer."""
    return view.identities.scrub_free(PurePath(name.replace("\\", "/")).name)


def anonymous_recipe(run: Run, view: View) -> dict[str, object]:
    """The recipe as a table for TOML, without the report's own options."""
    recipe = run.recipe
    changes: dict[str, object] = {"report": type(recipe.report)(), "compare": ()}
    if view.withholds:  # an earlier series may hold the periods that are withheld
        changes["earlier"] = ()
    for key, chain in run.chains.items():
        steps = tuple(anonymous_step(step, view) for step in chain.steps)
        changes |= {"steps": steps} if key == "data" else {key: recipe.tables[key].model_copy(update={"steps": steps})}
    if isinstance(run, IndexRun) and (model := run.recipe.model).area_weights:
        weights = anonymous_keys(view, model.area or "", model.area_weights)
        changes["model"] = model.model_copy(update={"area_weights": weights})
    return _scrubbed(to_dict(recipe.model_copy(update=changes)), view)


def _scrubbed(choices: Mapping[str, object], view: View) -> dict[str, object]:
    def clean(key: str, value: object) -> object:
        if key == "missing_in" and isinstance(value, dict):  # a vessel column's blank codes may be short ids
            return {name: [view.identities.label(name, code) for code in codes] for name, codes in value.items()}
        if isinstance(value, dict):
            return _scrubbed(value, view)
        if isinstance(value, list):
            return [clean(key, item) for item in value]
        if not isinstance(value, str) or key in ("op", "kind", "family", "method"):
            return value
        return file_name(value, view) if key == "files" else view.identities.scrub_free(value)

    return {key: clean(key, value) for key, value in choices.items()}


def step_sentence(step: Step, view: View) -> str:
    """What the step did, for a reader. It has no full stop."""
    step = anonymous_step(step, view)
    changes: dict[str, object] = {}
    for name, value in step:
        pick = hint(type(step), name)["pick"]
        if value and (pick.endswith(("column", "columns")) or pick == "species" or name == "name"):
            changes[name] = with_text(value, view.name)
    sentence = step.model_copy(update=changes).sentence()
    for name in _FORMULAS:
        if isinstance(formula := getattr(step, name, None), str) and formula:
            sentence = sentence.replace(formula, _readable(formula, step, view))
    return stated(sentence)


def _readable(formula: str, step: Step, view: View) -> str:
    used = {name.casefold() for name in step.uses}

    def word(found: re.Match[str]) -> str:
        name = found[0].strip("`")
        return view.name(name) if name.casefold() in used else found[0]

    signs = {" * ": " × ", " >= ": " ≥ ", " <= ": " ≤ ", " != ": " ≠ ", " == ": " = "}
    formula = re.sub(r"""`[^`]*`|"[^"]*"|[^\W\d][\w.]*""", word, formula)
    for sign, printed in signs.items():
        formula = formula.replace(sign, printed)
    return formula
