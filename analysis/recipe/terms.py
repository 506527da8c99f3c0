"""A model's terms as a user sees them: each is in a part, to be tried there, or out, and is treated in one way."""

from collections.abc import Iterable

from analysis.models.families import family_of
from analysis.models.spec import PARTS, Model, PartName, Selection
from analysis.readers.table import folded
from analysis.recipe.index import IndexRecipe
from analysis.trips.guess import Profiles

_MANY_VALUES = 25  # a number with more is a measurement, and not a code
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
    repeated = [f"{roles.year}:{roles.vessel}"] * bool(roles.vessel and family_of(recipe.model).takes_random)
    every = [roles.year or "year", *names, *repeated, *sorted(used, key=lambda term: (":" in term, term))]
    spelling = {folded(name): name for name in reversed(every)}
    return [spelling[key] for key in dict.fromkeys(map(folded, every))]


def state(recipe: IndexRecipe, part: PartName, name: str) -> str:
    """in, try, or empty."""
    if _has((*recipe.model.fixed(part), *recipe.model.random(part)), name):
        return "in"
    return "try" * _has(_candidates(recipe, part), name)


def treatments(recipe: IndexRecipe, name: str, columns: Profiles) -> dict[str, str]:
    now, options = treatment(recipe, name), {"factor": "Factor" if name in columns else "Fixed"}
    if name in columns and columns[name].kind == "number":
        options |= {"line": "Straight line", **{str(df): f"Spline, {df} df" for df in _SPLINES}}
    if family_of(recipe.model).takes_random or now == "random":
        options["random"] = "Random"
    return (
        options
        if now in ("", *options)
        else {**options, now: "Straight line" if now == "line" else f"Spline, {now} df"}
    )


def usual_treatment(recipe: IndexRecipe, name: str, columns: Profiles) -> str:
    vessel = _has(name.split(":"), recipe.columns.vessel or "")
    if vessel:
        return "random" if family_of(recipe.model).takes_random else "factor"
    return (
        "line"
        if name in columns and columns[name].kind == "number" and columns[name].distinct > _MANY_VALUES
        else "factor"
    )


def treatment(recipe: IndexRecipe, name: str) -> str:
    """factor, line, a spline's df, or random; empty for a term that is in no part."""
    model = recipe.model
    if not any(state(recipe, part, name) for part in PARTS):
        return ""
    if _has((*model.rate_random, *model.binomial_random), name):
        return "random"
    df = next((df for each, df in model.smooth.items() if folded(each) == folded(name)), None)
    return str(df) if df else "line" if _has(model.continuous, name) else "factor"


def with_state(recipe: IndexRecipe, part: PartName, name: str, wanted: str, treated: str) -> IndexRecipe:
    model, selection, random = recipe.model, recipe.selection, treated == "random"
    model = model.changed(
        **{part: _less(model.fixed(part), name) + [name] * (wanted == "in" and not random)},
        **{f"{part}_random": _less(model.random(part), name) + [name] * bool(wanted and random)},
    )
    if selection:
        selection = selection.changed(
            **{part: _less(selection.candidates(part), name) + [name] * (wanted == "try" and not random)}
        )
    recipe = recipe.changed(model=model, selection=selection)
    used = any(
        _has(term.split(":"), name) or _has([term], name)
        for term in (*model.terms, *(t for p in PARTS for t in _candidates(recipe, p)))
    )
    smooth = {each: df for each, df in model.smooth.items() if folded(each) != folded(name)}
    model = model.changed(
        continuous=_less(model.continuous, name) + [name] * (used and treated == "line"),
        smooth=smooth | ({name: int(treated)} if used and treated.isdigit() else {}),
    )
    return recipe.changed(
        model=model if model.area in weightable(recipe) else model.changed(area=None, area_weights={})
    )


def with_treatment(recipe: IndexRecipe, name: str, treated: str) -> IndexRecipe:
    for part, now in [(part, state(recipe, part, name)) for part in PARTS]:
        recipe = with_state(recipe, part, name, now, treated)
    return recipe


def weightable(recipe: IndexRecipe) -> list[str]:
    """The columns that have a fixed interaction with the year."""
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
