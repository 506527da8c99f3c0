"""The changes to a recipe that a problem's buttons make."""

import json
from collections.abc import Callable
from typing import TypeVar, cast

from analysis.basics.choices import Choices
from analysis.errors import Remedy
from analysis.models.families import family_of, for_family
from analysis.models.spec import PARTS, STANDARD_CONVENTIONS, TERM_KEYS, Model
from analysis.readers.table import folded
from analysis.recipe.common import BaseRecipe
from analysis.recipe.discards import DiscardsRecipe
from analysis.recipe.index import IndexRecipe
from analysis.recipe.reading import read_with
from analysis.steps import Step
from analysis.steps.levels import MapValues
from analysis.steps.values import DropDuplicates, DropMissing, KeepRange

Kind = TypeVar("Kind", bound=BaseRecipe)


def _involves(term: str, name: str) -> bool:
    return set(map(folded, name.split(":"))) <= set(map(folded, term.split(":")))


def without_term(model: Model, name: str) -> Model:
    """Also without the interactions that it is in."""
    terms = {key: tuple(term for term in getattr(model, key) if not _involves(term, name)) for key in TERM_KEYS}
    weighted = any(_involves(term, model.area or "") and ":" in term for term in (*terms["rate"], *terms["binomial"]))
    return model.model_copy(update=terms if weighted else {**terms, "area": None, "area_weights": {}})


def with_term(model: Model, term: str, treatment: str) -> Model:
    """As a "factor", a "random" term or a "smooth", in each part but that of the excess zeros."""
    family = family_of(model)
    for part in ("rate",) if family.zero_inflated else family.parts:
        model = model.adding(f"{part}_random" if treatment == "random" else part, term)
    continuous = tuple(name for name in model.continuous if name != term)
    smooth = {name: curve for name, curve in model.smooth.items() if name != term}
    return model.changed(continuous=continuous, smooth=smooth | ({term: "auto"} if treatment == "smooth" else {}))


def _add_term(recipe: IndexRecipe, term: str, treatment: str) -> IndexRecipe:
    return recipe.changed(model=with_term(recipe.model, term, treatment))


def _basis_size(recipe: IndexRecipe, column: str, knots: str) -> IndexRecipe:
    return recipe.changed(model=recipe.model.changed(basis_size=recipe.model.basis_size | {column: int(knots)}))


def _standard_fleet(recipe: IndexRecipe) -> IndexRecipe:
    method = "bootstrap" if recipe.uncertainty.method == "bootstrap" else "robust"
    uncertainty = recipe.uncertainty.changed(method=method, cv="centred")
    return recipe.changed(model=recipe.model.changed(**STANDARD_CONVENTIONS), uncertainty=uncertainty)


def with_family(recipe: IndexRecipe, name: str) -> IndexRecipe:
    """The terms and the way of selecting them follow as far as the family allows."""
    model, selection = for_family(recipe.model, name), recipe.selection
    if selection:
        counts, both = not family_of(model).delta, selection.rate or selection.binomial
        same_kind = family_of(model).delta == family_of(recipe.model).delta
        method = selection.method if same_kind else "forward_aic" if counts else "forward_deviance"
        old = family_of(recipe.model).parts
        candidates: dict[str, object] = {
            part: selection.candidates(part) if part in old else both for part in family_of(model).parts
        }
        selection = selection.changed(**{"method": method, "rate": (), "binomial": (), **candidates})
    return recipe.changed(model=model, selection=selection)


def _drop_term(recipe: IndexRecipe, name: str) -> IndexRecipe:
    selection = recipe.selection and recipe.selection.changed(
        **{part: [term for term in recipe.selection.candidates(part) if not _involves(term, name)] for part in PARTS}
    )
    return recipe.changed(model=without_term(recipe.model, name), selection=selection)


def _make_random(recipe: IndexRecipe, name: str) -> IndexRecipe:
    model = recipe.model
    for part in PARTS:
        for term in model.fixed(part):
            if _involves(term, name) and _involves(name, term):
                model = model.without(part, term).adding(f"{part}_random", term)
    return recipe.changed(model=model.changed(area=None, area_weights={}))


def _appending(recipe: IndexRecipe, step: Step) -> IndexRecipe:
    return recipe.changed(steps=(*recipe.steps, step))


def _merge(recipe: IndexRecipe, column: str, level: str, into: str) -> IndexRecipe:
    merged = f"{into} + {level}"
    return _appending(recipe, MapValues(name=column, column=column, map={into: merged, level: merged}, others="keep"))


def _by_year(recipe: DiscardsRecipe) -> DiscardsRecipe:
    return recipe.changed(estimate=recipe.estimate.changed(by=(recipe.observer.columns.year, *recipe.estimate.by)))


def _add_step(recipe: IndexRecipe, step: str, place: str = "last") -> IndexRecipe:
    """`step` is the step's keys as JSON; `place` is "first" or "last"."""
    keys = json.loads(step)
    return recipe.changed(steps=(keys, *recipe.steps) if place == "first" else (*recipe.steps, keys))


def _set(choices: Choices, key: str, value: str) -> Choices:
    """`key` is a recipe key such as columns.effort, and `value` is JSON."""
    name, _, rest = key.partition(".")
    return choices.changed(**{name: _set(getattr(choices, name), rest, value) if rest else json.loads(value)})


# The window answers "go" itself, and asks for the last argument of "merge".
ACTIONS: dict[str, Callable[..., Choices]] = {
    "set": _set,
    "add_step": _add_step,
    "read_with": read_with,
    "add_term": _add_term,
    "basis_size": _basis_size,
    "standard_fleet": _standard_fleet,
    "family": with_family,
    "drop_term": _drop_term,
    "make_random": _make_random,
    "merge": _merge,
    "by_year": _by_year,
    "drop_negative": lambda recipe, column: _appending(recipe, KeepRange(column=column, min=0)),
    "drop_missing": lambda recipe, *columns: _appending(recipe, DropMissing(columns=columns)),
    "drop_duplicates": lambda recipe, *columns: recipe.changed(steps=(DropDuplicates(columns=columns), *recipe.steps)),
}


def apply_remedy(recipe: Kind, remedy: Remedy) -> Kind:
    """The recipe as a problem's button leaves it."""
    return cast(Kind, ACTIONS[remedy.action](recipe, *remedy.subject))
