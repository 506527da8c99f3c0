"""A model's terms as a user sees them: each is in a part, to be tried there, or out, and is treated in one way."""

from collections.abc import Iterable

from analysis.models.families import family_of
from analysis.models.spec import PARTS, Model, PartName, Selection
from analysis.readers.table import folded
from analysis.recipe.index import IndexRecipe
from analysis.trips.profile import Profiles

_MANY_VALUES = 25  # a number with more is a measurement, and not a code
_CURVES = {"auto": "Smooth", "cyclic": "Cyclic smooth", "line": "Straight line"}
_SPLINES = (3, 4, 5, 6)


def _has(terms: Iterable[str], name: str) -> bool:
    return folded(name) in map(folded, terms)


def _less(terms: Iterable[str], name: str) -> list[str]:
    return [term for term in terms if folded(term) != folded(name)]


def _candidates(recipe: IndexRecipe, part: PartName) -> tuple[str, ...]:
    return recipe.selection.candidates(part) if recipe.selection else ()


def offered(recipe: IndexRecipe, columns: Profiles, more: Iterable[str]) -> list[str]:
    """The year, the columns that could be terms (the likeliest first), and the interactions."""
    roles, made = recipe.columns, {step.makes for step in recipe.steps}
    used = [*recipe.model.terms, *(term for part in PARTS for term in _candidates(recipe, part)), *more]
    barred = {folded(name or "") for name in (roles.effort, *roles.targets, *roles.species)}
    names = [name for name, p in columns.items() if p.distinct > 1 and p.kind != "date" and folded(name) not in barred]
    names.sort(
        key=lambda name: (
            columns[name].distinct > _MANY_VALUES or name == roles.vessel,
            columns[name].kind != "text",
            name not in made,
        )
    )
    repeated = [f"{roles.year}:{roles.vessel}"] if roles.vessel else []
    # Sorted, and not in the recipe's order, so that ticking a term never moves a row from under the pointer.
    every = [roles.year or "year", *names, *repeated, *sorted(used, key=lambda term: (":" in term, term))]
    spelling = {folded(name): name for name in reversed(every)}
    return [spelling[key] for key in dict.fromkeys(map(folded, every))]


def state(recipe: IndexRecipe, part: PartName, name: str) -> str:
    """in, try, or empty."""
    if _has(recipe.model.terms_of(part), name):
        return "in"
    return "try" if _has(_candidates(recipe, part), name) else ""


def _is_number(name: str, columns: Profiles) -> bool:
    return name in columns and columns[name].kind == "number"


def _treatment_name(treated: str) -> str:
    return _CURVES.get(treated, f"Spline, {treated} df")


def treatments(recipe: IndexRecipe, name: str, columns: Profiles) -> dict[str, str]:
    """The ways in which a term can enter the model, with what to call each."""
    options, now = {"factor": "Factor" if name in columns else "Fixed"}, treatment(recipe, name)
    if _is_number(name, columns):
        options |= {treated: _treatment_name(treated) for treated in (*_CURVES, *map(str, _SPLINES))}
    options["random"] = "Random"
    if now and now not in options:
        options[now] = _treatment_name(now)
    return options


def usual_treatment(recipe: IndexRecipe, name: str, columns: Profiles) -> str:
    """How a term starts: in the way that is likeliest to be right, and to fit."""
    members = name.split(":")
    if _has(members, recipe.columns.vessel or ""):
        return "random"
    if len(members) > 1:
        factors = all(
            (treatment(recipe, each) or usual_treatment(recipe, each, columns)) in ("factor", "random")
            for each in _less(members, recipe.columns.year)
        )
        # Fixed, a year × area needs every area to have been fished in every year.
        return "random" if factors and _has(members, recipe.columns.year) else "factor"
    return "auto" if _is_number(name, columns) and columns[name].distinct > _MANY_VALUES else "factor"


def treatment(recipe: IndexRecipe, name: str) -> str:
    """factor, random, line, auto, cyclic or a spline's df; empty for a term that is in no part."""
    model = recipe.model
    if not any(state(recipe, part, name) for part in PARTS):
        return ""
    if _has((*model.rate_random, *model.binomial_random), name):
        return "random"
    curve = next((curve for each, curve in model.smooth.items() if folded(each) == folded(name)), None)
    if curve:
        return str(curve)
    return "line" if _has(model.continuous, name) else "factor"


def _holding(terms: Iterable[str], name: str, wanted: bool) -> list[str]:
    return [*_less(terms, name), name] if wanted else _less(terms, name)


def with_state(recipe: IndexRecipe, part: PartName, name: str, wanted: str, treated: str) -> IndexRecipe:
    """`wanted` is as `state` gives it, and `treated` as `treatment` does."""
    model, selection, random = recipe.model, recipe.selection, treated == "random"
    model = model.changed(
        **{part: _holding(model.fixed(part), name, wanted == "in" and not random)},
        **{f"{part}_random": _holding(model.random(part), name, bool(wanted) and random)},
    )
    if selection:
        selection = selection.changed(
            **{part: _holding(selection.candidates(part), name, wanted == "try" and not random)}
        )
    recipe = recipe.changed(model=model, selection=selection)
    every = (*model.terms, *(term for each in PARTS for term in _candidates(recipe, each)))
    used = any(_has([term, *term.split(":")], name) for term in every)
    smooth: dict[str, object] = {each: curve for each, curve in model.smooth.items() if folded(each) != folded(name)}
    if used and (treated.isdigit() or treated in ("auto", "cyclic")):
        smooth[name] = int(treated) if treated.isdigit() else treated
    model = model.changed(
        continuous=_holding(model.continuous, name, used and treated == "line"),
        smooth=smooth,
        basis_size={each: size for each, size in model.basis_size.items() if smooth.get(each) in ("auto", "cyclic")},
        period={each: length for each, length in model.period.items() if smooth.get(each) == "cyclic"},
    )
    recipe = recipe.changed(model=model)
    if model.area in weightable(recipe):
        return recipe
    return recipe.changed(model=model.changed(area=None, area_weights={}))


def with_interaction(recipe: IndexRecipe, first: str, second: str, columns: Profiles) -> tuple[IndexRecipe, str]:
    """In the family's first part, with the main effects that it needs. Also gives the term's name."""
    year, part = recipe.columns.year, family_of(recipe.model).parts[0]
    name = ":".join(sorted((first, second), key=lambda each: each != year))
    treated = usual_treatment(recipe, name, columns)
    for main in _less(_less((first, second), year), recipe.columns.vessel or ""):
        recipe = with_state(recipe, part, main, "in", treatment(recipe, main) or usual_treatment(recipe, main, columns))
    return with_state(recipe, part, name, "in", treated), name


def with_treatment(recipe: IndexRecipe, name: str, treated: str) -> IndexRecipe:
    """The term stays in the parts that it is in."""
    for part, now in [(part, state(recipe, part, name)) for part in PARTS]:
        recipe = with_state(recipe, part, name, now, treated)
    return recipe


def weightable(recipe: IndexRecipe) -> list[str]:
    """The columns whose levels can be weighted by area."""
    model = recipe.model
    if model.averaging == "standard":
        names = [name for term in model.terms for name in _less(term.split(":"), recipe.columns.year)]
        return [name for name in dict.fromkeys(names) if not _has((*model.continuous, *model.smooth), name)]
    pairs = [term.split(":") for term in (*recipe.model.rate, *recipe.model.binomial) if term.count(":") == 1]
    return list(
        dict.fromkeys(
            name for pair in pairs if _has(pair, recipe.columns.year) for name in _less(pair, recipe.columns.year)
        )
    )


def with_selection(recipe: IndexRecipe, method: str | None, chosen: Model | None) -> IndexRecipe:
    """On: the ticked terms become candidates. Off: the chosen ones stay, or all if none is known yet."""
    model, selection, year = recipe.model, recipe.selection, recipe.columns.year
    if selection and method:
        return recipe.changed(selection=selection.changed(method=method))
    if method:
        candidates: dict[str, object] = {
            part: [t for t in _less(model.fixed(part), year) if ":" not in t] for part in PARTS
        }
        stated: dict[str, object] = {part: [term for term in model.fixed(part) if ":" in term] for part in PARTS}
        return recipe.changed(
            model=model.changed(**stated), selection=Selection.model_validate({"method": method, **candidates})
        )
    everything: dict[str, object] = {part: (*model.fixed(part), *_candidates(recipe, part)) for part in PARTS}
    return recipe.changed(model=chosen or model.changed(**everything), selection=None)
