"""The questions that a table leaves open, and the user's answers to them."""

from collections.abc import Mapping

from analysis.errors import InputError
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe
from analysis.steps.values import KeepValues
from analysis.trips.guess import Doubt, doubts, guess, guess_effort
from analysis.trips.profile import usable_columns


def open_questions(run: IndexRun) -> list[Doubt]:
    return doubts(usable_columns(run.chain.end(), run.monitor), run.recipe.columns)


def answered(run: IndexRun, answers: Mapping[str, str]) -> IndexRecipe:
    """`answers` names a column for some of year, catch, effort and vessel; an empty name means none.

    Names match whatever their case. The effort is guessed again for a new catch, unless it is answered too.
    """
    recipe, trips = run.recipe, run.chain.end()
    columns, given = usable_columns(trips, run.monitor), dict(answers)
    target, species = given.get("catch", ""), guess("species", columns)
    if target and not trips.find(target) and species and not trips.among(species, [target])[1]:
        # Each row is of one species, and the table has no key by which the other rows could count as zeros.
        recipe = recipe.changed(steps=(*recipe.steps, KeepValues(column=species, values=(target,))))
        del given["catch"]
    for role, name in given.items():
        if not name and role in ("year", "catch"):
            raise InputError(f"An index needs a {role}. Name its column.")
    roles = recipe.columns.changed(
        **{role: trips.variable(name).name if name else None for role, name in given.items()}
    )
    if "catch" in given and "effort" not in given:
        roles = roles.changed(effort=guess_effort(columns, roles))
    return recipe.changed(columns=roles)
