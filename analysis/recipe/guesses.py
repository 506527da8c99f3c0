"""The first guess at a new table's roles, for each kind of recipe."""

from analysis.basics.choices import Choices
from analysis.recipe import DiscardsRecipe, IndexRecipe, Recipe
from analysis.trips.guess import catch_like, guess, guess_roles, named_like
from analysis.trips.keys import guess_catch_table
from analysis.trips.profile import Profiles


def is_fresh(recipe: Recipe, table: str) -> bool:
    """Whether no role has been chosen yet."""
    if not isinstance(recipe, IndexRecipe):
        columns = getattr(recipe, table).columns
        return bool(columns == type(columns)())
    if table == "catch":
        return not (recipe.catch and recipe.catch.species)
    return recipe.columns == type(recipe.columns)()


def guessed(recipe: Recipe, table: str, columns: Profiles, trips: Profiles) -> dict[str, Choices]:
    """Changes to the recipe; none once a role has been chosen. `trips` are the columns of an index's trip table."""
    if not is_fresh(recipe, table):
        return {}
    if isinstance(recipe, IndexRecipe):
        return _for_index(recipe, table, columns, trips)
    found: dict[str, str | list[str]] = {
        role: guess(role, columns) for role in ("year", "effort", "vessel", "landed", "departure", "landing")
    }
    if isinstance(recipe, DiscardsRecipe):
        zeros = catch_like(columns)
        found["discards"] = named_like("discards", columns) or (zeros if len(zeros) == 1 else [])
    else:
        numbers = (name for name, column in columns.items() if column.kind == "number" and name != found["year"])
        first_number = next(numbers, "")
        found["landings"] = guess("catch", columns) or first_number
        found["effort"] = found["effort"] or first_number
        found["area"] = guess("area", columns)
    options = getattr(recipe, table)
    fitting = {role: name for role, name in found.items() if name and role in type(options.columns).model_fields}
    return {table: options.changed(columns=options.columns.changed(**fitting))}


def _for_index(recipe: IndexRecipe, table: str, columns: Profiles, trips: Profiles) -> dict[str, Choices]:
    if table == "catch" and recipe.catch:
        keys = guess_catch_table(columns, trips)
        catch = recipe.catch.changed(trip=keys.trip, species=keys.species, value=keys.value, formula=keys.formula)
        return {"catch": catch}
    roles = guess_roles(columns)
    return {"columns": roles.changed(catch="", species=()) if recipe.catch else roles}
