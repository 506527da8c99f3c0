"""Whatever refers to a column follows it: when it is renamed, when its role passes to another, and when it goes.

References are found by the fields' pickers, so a new step or key follows without being listed here.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar, cast

from analysis.basics.choices import Choices, hint
from analysis.basics.wording import listed
from analysis.models.spec import PARTS, Model, Selection
from analysis.readers.options import FileOptions
from analysis.readers.table import folded
from analysis.recipe import DiscardsRecipe, IndexRecipe, Recipe
from analysis.recipe.common import FilteredFile
from analysis.recipe.drafts import in_working_order
from analysis.steps import Step, expression
from analysis.trips.profile import Profile

Part = TypeVar("Part", bound=Choices)
Swaps = Mapping[str, str]  # a column's new name by its old one, folded; an empty new name means that it has gone

_HOLD_VALUES = ("levels", "bound", "groups", "level_numbers", "numbers", "periods", "rows", "level")
# Each role that others follow, with its name in a sentence.
_CATCHES = {"catch": "target", "discards": "discards", "landed": "landed catch", "landings": "landings"}
_ROLES = {**_CATCHES, "year": "year", "effort": "effort", "vessel": "vessel"}


def tables_with_steps(recipe: Recipe) -> list[str]:
    """Their keys in the recipe."""
    if isinstance(recipe, IndexRecipe):
        return ["data"]
    return [key for key, table in recipe.tables.items() if isinstance(table, FilteredFile)]


def steps_of(recipe: Recipe, table: str) -> tuple[Step, ...]:
    """An index keeps its steps at the top of the recipe, and the other kinds within each table."""
    return tuple(recipe.steps if isinstance(recipe, IndexRecipe) else getattr(recipe, table).steps)


def with_steps(recipe: Recipe, table: str, steps: Sequence[Step]) -> Recipe:
    """The recipe with other steps in one of its tables."""
    changes = (
        {"steps": steps} if isinstance(recipe, IndexRecipe) else {table: recipe.tables[table].changed(steps=steps)}
    )
    return recipe.changed(**changes)


def _names_columns(pick: str) -> bool:
    return pick.endswith(("column", "columns")) or pick == "species"


def _swapped_term(term: str, swaps: Swaps) -> str:
    """Empty if one of its columns has gone."""
    names = [swaps.get(folded(name), name) for name in ([term] if folded(term) in swaps else term.split(":"))]
    return ":".join(dict.fromkeys(names)) if all(names) else ""


def _swapped(part: Part, swaps: Swaps, passed_over: Collection[str] = ()) -> Part:
    """A copy in which every field but those `passed_over` names the new columns."""
    kind, changes = type(part), dict[str, object]()
    for key, value in part:
        pick = hint(kind, key)["pick"]
        if not value or key in passed_over:
            continue
        if isinstance(value, Choices):
            changes[key] = _swapped(value, swaps)
        elif isinstance(value, tuple) and isinstance(value[0], Choices):
            changes[key] = tuple(_swapped(item, swaps) for item in value)
        elif _names_columns(pick) and isinstance(value, str):
            blank = "" if kind.model_fields[key].is_required() else kind.model_fields[key].default
            changes[key] = swaps.get(folded(value), value) or blank
        elif (
            _names_columns(pick)
            or key == "identifying"
            or (isinstance(part, Model | Selection) and pick == "hidden" and isinstance(value, tuple))
        ):
            changes[key] = tuple(dict.fromkeys(filter(None, (_swapped_term(name, swaps) for name in value))))
        elif isinstance(part, Model) and pick == "hidden" and isinstance(value, dict):
            changes[key] = {new: item for name, item in value.items() if (new := _swapped_term(name, swaps))}
    swapped = part.model_copy(update=changes)
    return cast(Part, _with_formulas_swapped(swapped, swaps)) if isinstance(swapped, Step) else swapped


def _with_formulas_swapped(step: Step, swaps: Swaps) -> Step:
    for old, new in swaps.items():
        if new:
            step = step.with_formulas(partial(expression.renamed, old=old, new=new))
    return step


def _swapped_outside_steps(recipe: Recipe, table: str, swaps: Swaps) -> Recipe:
    """In the roles, the model and all else that is worked out after a table's steps."""
    others = [key for key, value in recipe if isinstance(value, FileOptions)]
    changed = _swapped(recipe, swaps, ("steps", "matching", *others))
    if table in others and isinstance(options := recipe.tables[table], FilteredFile):
        changed = changed.model_copy(update={table: _swapped(options, swaps, ("steps",))})
    if isinstance(recipe, DiscardsRecipe):  # a measure names a column of each table
        other = "logbook" if table == "observer" else "observer"
        measures = tuple(_swapped(measure, swaps, (other,)) for measure in recipe.matching.measures)
        kept = tuple(measure for measure in measures if getattr(measure, table))
        changed = changed.model_copy(update={"matching": recipe.matching.changed(measures=kept)})
    return changed


def with_column_renamed(recipe: Recipe, table: str, place: int, old: str) -> Recipe:
    """The step at `place` used to make `old`. Whatever took that column from it now takes its new one."""
    steps = list(steps_of(recipe, table))
    new = steps[place].makes
    swaps = {folded(old): new}
    for later in range(place + 1, len(steps)):
        step = steps[later]
        steps[later] = _swapped(step, swaps)
        if folded(step.makes) == folded(old) and folded(old) in map(folded, step.uses):
            steps[later] = steps[later].changed(name=new)  # it changes the column in place, as a merge of levels does
        elif folded(step.makes) == folded(old):
            return with_steps(recipe, table, steps)
    named = {
        key: {new if folded(name) == folded(old) else name: text for name, text in getattr(recipe, key).items()}
        for key in ("labels", "units")
    }
    return with_steps(_swapped_outside_steps(recipe, table, swaps).model_copy(update=named), table, steps)


@dataclass(frozen=True)
class Removal:
    """What it takes to remove a step."""

    recipe: Recipe  # without the step, and without all that needs it
    dependents: tuple[str, ...]  # those other things, in words


def without_step(recipe: Recipe, table: str, place: int, in_file: Collection[str]) -> Removal:
    """`in_file` are the columns that the table has before any step."""
    steps, kept, dependents = steps_of(recipe, table), list[Step](), list[str]()
    there, gone = set(map(folded, in_file)), dict[str, str]()
    for number, step in enumerate(steps):
        made = {folded(name) for name in step.adds}
        if number == place or any(folded(name) in gone for name in step.uses):
            gone |= dict.fromkeys(made - there, "")
            if number != place:
                dependents.append(f"step {number + 1} ({step.title})")
        else:
            kept.append(step)
            if step.enabled:
                there |= made
                gone = {name: "" for name in gone if name not in made}
    left = _swapped_outside_steps(recipe, table, gone)
    if isinstance(left, IndexRecipe) and not left.model.area:
        left = left.changed(model=left.model.changed(area_weights={}))
    dependents += dict.fromkeys(_differences(recipe, left))
    return Removal(with_steps(left, table, kept), tuple(dependents))


def _differences(old: Choices, new: Choices) -> Iterator[str]:
    """What has been lost or changed, in the words of the window."""
    for (key, before), (_, after) in zip(old, new, strict=True):
        if before == after or key == "area_weights":
            continue
        if isinstance(before, Choices):
            yield from _differences(before, after)
        elif isinstance(old, Model | Selection) and hint(type(old), key)["pick"] == "hidden":
            yield from (f"the term {term.replace(':', ' × ')}" for term in before if term not in after)
        else:
            yield f"“{type(old).model_fields[key].title}”"


@dataclass(frozen=True)
class Followed:
    """A recipe in which references have followed their roles."""

    recipe: Recipe
    news: str = ""  # what else changed, and what could not


def roles_followed(old: Recipe, new: Recipe, columns: Callable[[str], Mapping[str, Profile]]) -> Followed:
    """`new`, with what named a role's old column naming its new one. `columns` gives those of a table."""
    if type(old) is not type(new):
        return Followed(new)
    sentences = []
    for table in tables_with_steps(new):
        before, after = (
            dict(each.columns if isinstance(each, IndexRecipe) else getattr(each, table).columns) for each in (old, new)
        )
        for role in _ROLES:
            had, has = _as_names(before.get(role)), _as_names(after.get(role))
            lost = [name for name in had if folded(name) not in map(folded, has)]
            heir = next((name for name in has if name not in had), has[0] if has else "")
            if lost and heir:
                followed = _role_followed(new, table, role, lost, heir, columns(table))
                new = followed.recipe
                sentences.append(followed.news)
            elif role == "catch" and had and heir not in had and heir:
                sentences.append(_on_one_target_alone(steps_of(new, table), had))
    return Followed(new, " ".join(filter(None, sentences)))


def _as_names(role: object) -> tuple[str, ...]:
    return role if isinstance(role, tuple) else (role,) if isinstance(role, str) and role else ()


def _on_one_target_alone(steps: Sequence[Step], targets: Sequence[str]) -> str:
    numbers = [place + 1 for place, step in enumerate(steps) if getattr(step, "column", None) in targets]
    if not numbers:
        return ""
    return f"The target is now a sum, but {_steps_in_words(numbers)} still on {listed(targets)} alone."


def _steps_in_words(numbers: Sequence[int]) -> str:
    return f"step {numbers[0]} works" if len(numbers) == 1 else f"steps {listed(numbers)} work"


def _role_followed(
    recipe: Recipe, table: str, role: str, lost: Sequence[str], heir: str, columns: Mapping[str, Profile]
) -> Followed:
    swaps, steps = {folded(name): heir for name in lost}, list(steps_of(recipe, table))
    sources = _sources_of(heir, steps)
    moved, stayed = list[Step](), list[Step]()
    for place, step in enumerate(steps):
        lists = [
            key for key in type(step).model_fields if hint(type(step), key)["pick"] in ("species", "number_columns")
        ]
        changed = _swapped(step, swaps, lists)  # a list of species, or of columns to sum, is not about the role
        if changed == step or place in sources:
            continue
        if _may_follow(step, role, columns.get(lost[0]), columns.get(heir)):
            steps[place] = changed
            moved.append(changed)
        elif step.purpose == "filter":
            stayed.append(step)
    ordered = (
        in_working_order(steps, recipe.columns if isinstance(recipe, IndexRecipe) else None) if moved else tuple(steps)
    )
    before, recipe = recipe, with_steps(recipe, table, ordered)
    if role in ("year", "vessel"):
        recipe = _terms_followed(recipe, swaps)

    def numbers(chosen: list[Step]) -> list[int]:
        return [place + 1 for place, step in enumerate(ordered) if any(step is each for each in chosen)]

    sentences = []
    if moved:
        sentences.append(f"{_steps_in_words(numbers(moved)).capitalize()} on {heir} now, as the {_ROLES[role]}.")
    if isinstance(recipe, IndexRecipe) and isinstance(before, IndexRecipe):
        new_terms = [term for term in recipe.model.terms if term not in before.model.terms]
        if told := [term.replace(":", " × ") for term in new_terms if role == "vessel" or ":" in term]:
            sentences.append(f"The model now has {listed(told)}.")
    if stayed:
        sentences.append(f"{_steps_in_words(numbers(stayed)).capitalize()} on {listed(lost)} still, by its own values.")
    return Followed(recipe, " ".join(sentences))


def _terms_followed(recipe: Recipe, swaps: Swaps) -> Recipe:
    if isinstance(recipe, DiscardsRecipe):
        return recipe.changed(estimate=_swapped(recipe.estimate, swaps))
    if not isinstance(recipe, IndexRecipe):
        return recipe
    # The new year or vessel may have been a line or a curve until now. In its role it is a factor.
    heirs = dict.fromkeys(map(folded, swaps.values()), "")
    model = _swapped(recipe.model, swaps)
    model = _swapped(model, heirs, [key for key in Model.model_fields if key not in ("continuous", "smooth")])
    for part in PARTS:  # no term may end up both fixed and random
        for term in model.random(part):
            model = model.without(f"{part}_random" if term == recipe.columns.year else part, term)
    return recipe.changed(model=model, selection=recipe.selection and _swapped(recipe.selection, swaps))


def _sources_of(name: str, steps: Sequence[Step]) -> set[int]:
    """The places of the steps from which a column comes. They cannot be made to use it."""
    needed, places = {folded(name)}, set()
    for place, step in reversed(list(enumerate(steps))):
        if needed & set(map(folded, step.adds)):
            places.add(place)
            needed |= set(map(folded, step.uses))
    return places


def _may_follow(step: Step, role: str, old: Profile | None, new: Profile | None) -> bool:
    """Limits and levels that were picked from one column mean nothing in another, unless it holds the same thing."""
    if role == "effort" and step.purpose != "filter":
        return False  # party size is still made from the anglers, once they are no longer the effort
    if role in _CATCHES:
        return True
    if step.with_formulas(lambda _: "") != step:  # a condition holds values too
        return role == "year" and old is not None and new is not None and new.kind == old.kind
    holds_values = any(
        value is not None and hint(type(step), key)["pick"] in _HOLD_VALUES and value != () for key, value in step
    )
    if not (holds_values and old and folded(getattr(step, "column", "")) == folded(old.name)):
        return old is not None or not holds_values
    return role == "year" and new is not None and new.kind == old.kind
