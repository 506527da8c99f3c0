"""The first guess at a new table's roles, for each kind of recipe."""

from typing import Any

from analysis.recipe import DiscardsRecipe, IndexRecipe, Recipe
from analysis.trips.guess import Profiles, catch_like, guess, guess_roles, named_like
from analysis.trips.keys import guess_catch_table, looks_long


def is_fresh(recipe: Recipe, table: str) -> bool:
    """Whether no role has been chosen yet."""
    if isinstance(recipe, IndexRecipe):
        return (
            not (recipe.catch and recipe.catch.species)
            if table == "catch"
            else recipe.columns == type(recipe.columns)()
        )
    columns = getattr(recipe, table).columns
    return bool(columns == type(columns)())


def guessed(recipe: Recipe, table: str, columns: Profiles, trips: Profiles) -> dict[str, Any]:
    """Changes to the recipe; none once a role has been chosen. `trips` are the columns of an index's trip table."""
    if not is_fresh(recipe, table):
        return {}
    if isinstance(recipe, IndexRecipe):
        roles = guess_roles(columns)
        if table == "catch" and recipe.catch:
            keys = guess_catch_table(columns, trips)
            return {"catch": recipe.catch.changed(trip=keys.trip, species=keys.species, value=keys.value)}
        if looks_long(columns) and recipe.catch is None:
            return {"catch": guess_catch_table(columns), "columns": roles.changed(catch="", species=())}
        return {"columns": roles}
    options = getattr(recipe, table)
    found: dict[str, Any] = {
        role: guess(role, columns) for role in ("year", "effort", "vessel", "landed", "departure", "landing")
    }
    if isinstance(recipe, DiscardsRecipe):
        zeros = catch_like(columns)
        found["discards"] = named_like("discards", columns) or (zeros if len(zeros) == 1 else [])
    else:
        numbers = [name for name, profile in columns.items() if profile.kind == "number" and name != found["year"]]
        found |= {"landings": guess("catch", columns) or "".join(numbers[:1]), "area": guess("area", columns)}
        found["effort"] = found["effort"] or "".join(numbers[:1])
    fitting = {role: name for role, name in found.items() if name and role in type(options.columns).model_fields}
    return {table: options.changed(columns=options.columns.changed(**fitting))}
