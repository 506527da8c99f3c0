"""Taking, undoing and recognizing the decisions of a suggested recipe."""

import json
from collections.abc import Sequence

from pydantic_core import to_jsonable_python

from analysis.basics.choices import Choices
from analysis.basics.wording import counted
from analysis.errors import InputError, Remedy
from analysis.models.families import family_of
from analysis.models.spec import TERM_KEYS, Model
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe
from analysis.recipe.decisions import Decision
from analysis.recipe.remedies import apply_remedy, with_family, without_term
from analysis.steps import Step

FAMILY = "model.family"


def can_change(recipe: IndexRecipe, decision: Decision) -> bool:
    """Not a remark, nor a decision whose step has since been deleted."""
    return bool(decision.term or decision.setting) or _place(recipe, decision) is not None


def holds(recipe: IndexRecipe, decision: Decision) -> bool:
    """Whether the recipe still does what was decided. The user may have changed that on any page."""
    if decision.step:
        place = _place(recipe, decision)
        return place is not None and recipe.steps[place].enabled
    if decision.term:
        return any(decision.term in getattr(recipe.model, key) for key in _keys_of(decision))
    if decision.setting == "space":  # a finer mesh is a spatial model still
        return (recipe.space is None) == (decision.chosen == "null")
    return not decision.setting or setting_of(recipe, decision.setting) == decision.chosen


def taken(recipe: IndexRecipe, decision: Decision) -> IndexRecipe:
    if decision.step:
        return _switched(recipe, decision, True)
    if decision.term:
        return _with_term(recipe, decision)
    return _with_setting(recipe, decision.setting, decision.chosen) if decision.setting else recipe


def undone(recipe: IndexRecipe, decision: Decision) -> IndexRecipe:
    if decision.step:
        return _switched(recipe, decision, False)
    if decision.term:
        return _without_term(recipe, decision.term)
    return _with_setting(recipe, decision.setting, decision.otherwise) if decision.setting else recipe


def setting_of(recipe: IndexRecipe, key: str) -> str:
    """The value of a key such as model.family, as JSON."""
    value: object = recipe
    for name in key.split("."):
        value = getattr(value, name, None)
    return as_json(value)


def as_json(value: object) -> str:
    """A table of choices is written without its defaults, as in a recipe."""
    plain = value.model_dump(exclude_defaults=True) if isinstance(value, Choices) else value
    return json.dumps(to_jsonable_python(plain), ensure_ascii=False)


def rows_changed(run: IndexRun, decision: Decision) -> str:
    """Such as “12 trips dropped”; "" for a decision that drops none. It is counted afresh, so it is never stale."""
    place = _place(run.recipe, decision)
    if place is None:
        return ""
    try:
        dropped = len(run.chain.before(place)) - len(run.chain.outcome(place).trips)
    except InputError:
        return ""
    return f"{counted(dropped, 'row')} dropped" if dropped else ""


def without_suggestion(recipe: IndexRecipe) -> IndexRecipe:
    """The user's own steps and roles, with a blank model: where a new suggestion starts from."""
    decisions = recipe.suggestion.decisions if recipe.suggestion else ()
    for decision in reversed(decisions):
        if decision.setting and holds(recipe, decision):
            recipe = undone(recipe, decision)
    offered = recipe.suggestion.runners_up if recipe.suggestion else ()
    untaken = [decision for decision in offered if not holds(recipe, decision)]
    places = {_place(recipe, decision) for decision in (*decisions, *untaken)}
    own = [step for place, step in enumerate(recipe.steps) if place not in places]
    needed = {*(name for step in own for name in step.uses), recipe.columns.year, recipe.columns.effort}
    steps = [step for place, step in enumerate(recipe.steps) if place not in places or step.makes in needed - {""}]
    return recipe.changed(steps=steps, model=Model(), selection=None, space=None, suggestion=None)


def steps_for_any_target(recipe: IndexRecipe) -> list[Step]:
    """Without those that were proposed because of what one species' catch is like."""
    decisions = recipe.suggestion.decisions if recipe.suggestion else ()
    places = {_place(recipe, decision) for decision in decisions if decision.for_target}
    return [step for place, step in enumerate(recipe.steps) if place not in places]


def _place(recipe: IndexRecipe, decision: Decision) -> int | None:
    steps = enumerate(recipe.steps)
    return next((place for place, step in steps if (step.op, step.note) == (decision.step, decision.reason)), None)


def _keys_of(decision: Decision) -> tuple[str, ...]:
    """Either part will do, as a change of family moves terms between them; but fixed is not random."""
    random = any(key.endswith("_random") for key in decision.lists)
    return tuple(key for key in TERM_KEYS if key.endswith("_random") == random)


def _switched(recipe: IndexRecipe, decision: Decision, enabled: bool) -> IndexRecipe:
    place, steps = _place(recipe, decision), list(recipe.steps)
    if place is None:
        return recipe
    step = steps[place] = steps[place].changed(enabled=enabled)
    recipe = recipe.changed(steps=steps)
    if enabled:
        return _with_maker(recipe, step.uses)
    if step.makes and step.makes not in step.uses:  # its column is gone
        if recipe.columns.effort == step.makes:
            recipe = recipe.changed(columns=recipe.columns.changed(effort=None))
        recipe = recipe.changed(steps=[_off_if_using(each, step.makes, recipe) for each in recipe.steps])
        return _without_term(recipe, step.makes)
    return recipe


def _off_if_using(step: Step, column: str, recipe: IndexRecipe) -> Step:
    return step.changed(enabled=False) if column in step.uses and _was_proposed(step, recipe) else step


def _was_proposed(step: Step, recipe: IndexRecipe) -> bool:
    decisions = recipe.suggestion.decisions if recipe.suggestion else ()
    return any((each.step, each.reason) == (step.op, step.note) for each in decisions)


def _with_maker(recipe: IndexRecipe, columns: Sequence[object]) -> IndexRecipe:
    """With the proposed steps that make these columns switched on again."""
    steps = [
        step.changed(enabled=True) if step.makes and step.makes in columns and _was_proposed(step, recipe) else step
        for step in recipe.steps
    ]
    return recipe.changed(steps=steps)


def _with_term(recipe: IndexRecipe, decision: Decision) -> IndexRecipe:
    model, term = recipe.model, decision.term
    for key in TERM_KEYS:
        model = model.without(key, term)
    parts = family_of(model).parts
    keys: list[str] = [key for key in decision.lists if key.removesuffix("_random") in parts]
    for key in keys or [parts[0] + ("_random" if decision.lists[0].endswith("_random") else "")]:
        model = model.adding(key, term)
    if decision.shape == "line":
        model = model.changed(continuous=tuple(dict.fromkeys((*model.continuous, term))))
    elif decision.shape:
        model = model.changed(smooth={**model.smooth, term: decision.shape})
    return _with_maker(recipe.changed(model=model), term.split(":"))


def _without_term(recipe: IndexRecipe, term: str) -> IndexRecipe:
    model = without_term(recipe.model, term)
    smooth = {name: shape for name, shape in model.smooth.items() if name != term}
    continuous = [name for name in model.continuous if name != term]
    return recipe.changed(model=model.changed(smooth=smooth, continuous=continuous))


def _with_setting(recipe: IndexRecipe, key: str, value: str) -> IndexRecipe:
    if key == FAMILY:
        return with_family(recipe, json.loads(value))
    return _with_maker(apply_remedy(recipe, Remedy("", "set", (key, value))), [json.loads(value)])
