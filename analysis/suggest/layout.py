"""Proposals for tables whose rows are not trips, but species, sizes or single fish."""

import numpy as np

from analysis.basics.wording import in_quotes
from analysis.steps.sets import SumSets
from analysis.steps.values import KeepRange
from analysis.suggest.answers import effort_is_by_species, layout_caveats
from analysis.suggest.draft import Draft
from analysis.trips.amounts import repeated_totals
from analysis.trips.groups import Groups
from analysis.trips.guess import mixed_species
from analysis.trips.looks import own_look
from analysis.trips.profile import usable_columns
from analysis.trips.trip_key import is_class_of_fish, trip_key


def remark_on_counted_fish(draft: Draft) -> None:
    if draft.recipe.catch and draft.recipe.catch.formula == "1" and not draft.recipe.catch.files:
        reason = "The catch is the number of rows. Trips that caught nothing have no row, so the index leaves them out."
        draft.remark("Each row is one fish", reason)


def remark_on_unsure_layout(draft: Draft) -> None:
    if found := layout_caveats(draft.run()):
        draft.remark("The rows are read as one for each trip and species", " ".join(found))


def propose_own_rows(draft: Draft) -> None:
    trips = draft.trips()
    if len(trips.roles.targets) != 1 or not effort_is_by_species(draft.run()):
        return
    name = trips.roles.targets[0]
    catch = trips.numbers(name)
    if (catch > 0).any() and (catch == 0).any():
        reason = "Each species has an effort of its own, so another species' row is no trip that missed the target."
        step = KeepRange(column=name, min=float(catch[catch > 0].min()))
        draft.add_step(step, "Keep only the target's own rows", reason, for_target=True)


def remark_on_mixed_species(draft: Draft) -> None:
    trips = draft.trips()
    species = mixed_species(usable_columns(trips, draft.monitor))
    if draft.recipe.catch or trips.other_species or not species:
        return
    if len(trips.factor(species).present()) > 1:
        reason = f"The rows are of several values of “{species}”. For one species, keep only its rows, under Filters."
        draft.remark("All species are taken together", reason)


def propose_whole_trips(draft: Draft) -> None:
    """A table of one species may have a row for each sex, size or fish in a haul. As trips, they would hide its total,
    or count it many times over.
    """
    if draft.recipe.catch:
        return
    trips = draft.trips()
    columns, targets = usable_columns(trips, draft.monitor), trips.roles.targets
    classes = [name for name, column in columns.items() if is_class_of_fish(column) and name not in targets]
    if not targets or any(trips.blank(name).any() for name in targets):
        return
    groups = Groups(columns)
    of_fish = _changing_within_runs(groups, targets[0])
    if not classes and not of_fish:
        return
    key = trip_key(groups, "", [*of_fish, *(name for name, column in columns.items() if own_look(column) == "catch")])
    if not key or any(trips.blank(name).any() for name in key) or groups.count(key) >= groups.rows / 1.5:
        return
    catches = dict.fromkeys(trips.variable(name).name for name in (*targets, *trips.roles.species))
    if groups.count([*key, *classes]) > 0.9 * groups.rows:
        totals = repeated_totals(groups, [name for name in catches if name in columns], key, "")
        reason = f"The rows of a trip differ in {in_quotes(classes, 3, 'or')}."
    elif of_fish and all(name in columns and not groups.differs_within(name, key) for name in catches):
        totals, reason = list(catches), f"Several rows have the same {in_quotes(key, 4)}."
    else:
        return
    parts = [name for name in catches if name not in totals]
    if totals:
        reason += f" Each repeats the trip's {in_quotes(totals, 3)}, which is taken once."
    draft.add_step(SumSets(trip=key, sum=tuple(parts), mean=tuple(totals)), "Make one row of each trip", reason)


def _changing_within_runs(groups: Groups, target: str) -> list[str]:
    """If most rows have the catch of the row before, the columns that change all the same. They tell of one fish."""
    column = groups.columns.get(target)
    if column is None or column.kind != "number" or column.distinct < 10:
        return []
    catch = np.asarray(column.values, float)
    telling = catch[1:] > 1  # zeros and ones repeat by chance
    repeated = telling & (catch[1:] == catch[:-1])
    if repeated.sum() < max(10, telling.sum() / 2):
        return []
    changing = [name for name in groups.columns if np.mean(np.diff(groups.codes(name))[repeated] != 0) > 0.5]
    # Trips that differ in their date or effort are trips, even in a file that is sorted by the catch.
    return [] if any(own_look(groups.columns[name]) in ("date", "effort", "vessel") for name in changing) else changing
