"""Reading a role's column as what it is, where the file left that unclear."""

import numpy as np

from analysis.errors import InputError
from analysis.readers.table import Kind
from analysis.recipe.drafts import fresh_name
from analysis.steps.expression import quoted
from analysis.steps.formulas import Formula
from analysis.suggest.draft import Draft
from analysis.trips.profile import Profiles, as_numbers, profiles
from analysis.trips.retyped import as_hours, without_unit
from analysis.trips.years import holds_unread_dates, holds_worded_dates


def propose_types(draft: Draft) -> None:
    """After this, the catch and the effort are numbers, and the year can be read, if anything can make them so."""
    columns = profiles(draft.run().read(draft.recipe.data)[1], draft.monitor)
    _amounts(draft, columns)
    year = columns.get(draft.recipe.columns.year)
    if year and holds_unread_dates(year):
        reason = "It holds dates. A cell that is not one is read as a blank."
        _set_type(draft, year.name, "date", f"Read “{year.name}” as dates", reason)
    elif year and holds_worded_dates(year):
        _year_of_worded_dates(draft, year.name, columns)
    if year:
        _year_of_unsettled_dates(draft, year.name, columns)


def _amounts(draft: Draft, columns: Profiles) -> None:
    roles = draft.recipe.columns
    for name in (*roles.targets, roles.effort):
        if not name or name not in columns or columns[name].kind != "text":
            continue
        numbers = as_numbers(columns[name])
        if numbers and numbers.blanks > columns[name].blanks:
            reason = "Some of its cells are not numbers. They are read as blanks."
            _set_type(draft, name, "number", f"Read “{name}” as numbers", reason)
        elif as_hours(columns[name]):
            _set_type(draft, name, "number", f"Read “{name}” as hours", "It is a duration, written as 7:22.")
        elif without_unit(columns[name]) and not any(step.makes == name for step in draft.recipe.steps):
            step = Formula(name=name, expression=f"number_within({quoted(name)})")
            draft.add_step(step, f"Take the number from each “{name}”", "Each is written with the same unit.")


def _year_of_worded_dates(draft: Draft, name: str, columns: Profiles) -> None:
    made = fresh_name("year", columns)
    step = Formula(name=made, expression=f"year_within({quoted(name)})")
    draft.add_step(step, f"“{made}” from “{name}”", "Its dates cannot be read whole, but each has a year.")
    draft.set("columns.year", made, f"“{made}” as the year", "It is the part of the dates that can be read.")


def _year_of_unsettled_dates(draft: Draft, name: str, columns: Profiles) -> None:
    """Whether 01/02/2024 is in January or February, it is in 2024. Within one year, the user must say which."""
    dates = draft.run().read(draft.recipe.data)[1].variables[name]
    if dates.kind != "date" or not dates.doubt:
        return
    years = dates.values.dt.year.dropna().unique()
    if len(years) < 2:
        return
    reason = "Its day and month cannot be told apart, but its year can. For a seasonal term, set the date order."
    made = fresh_name("year", columns)
    last_two = f"number(right({quoted(name)}, 2))"
    for expression in (f"number(right({quoted(name)}, 4))", f"{last_two} + if({last_two} < 50, 2000, 1900)"):
        trial = draft.copy()
        _set_type(trial, name, "text", f"Read “{name}” as text", reason)
        trial.add_step(Formula(name=made, expression=expression), f"“{made}” from “{name}”", "Each date ends with it.")
        trial.set("columns.year", made, f"“{made}” as the year", "It is the same in either order of day and month.")
        if _gives_years(trial, made, years):
            draft.recipe, draft.decisions = trial.recipe, trial.decisions
            return


def _gives_years(draft: Draft, name: str, years: np.ndarray) -> bool:
    try:
        made = draft.trips().numbers(name)
    except InputError:
        return False
    return set(made[np.isfinite(made)]) == set(years)


def _set_type(draft: Draft, name: str, kind: Kind, text: str, reason: str) -> None:
    draft.set("data.types", {**draft.recipe.data.types, name: kind}, text, reason)
