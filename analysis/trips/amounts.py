"""Which column of a long table holds the catch of each row's species."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.grouping import combine, first_rows
from analysis.trips import contents
from analysis.trips.groups import Groups
from analysis.trips.profile import Profile
from analysis.trips.ranks import best_first

_MOST_COMPARED = 50_000  # rows


def best_amount(groups: Groups, scores: dict[str, float], key: Sequence[str], species: str) -> str:
    """The likeliest of the catches that can be summed over the rows; or else just the likeliest."""
    ranked = best_first(scores)
    if len(ranked) < 2 or not key or not species:
        return next(iter(ranked), "")
    totals = repeated_totals(groups, ranked, key, species)
    return next((name for name in ranked if name not in totals and _could_stand_in(groups.columns[name])), ranked[0])


def _could_stand_in(column: Profile) -> bool:
    """A flag, or a column that is nearly all blank, would lose more than a repeated total adds."""
    return column.filled > column.rows / 20 and not contents.is_flag(column)


def repeated_totals(groups: Groups, names: Sequence[str], key: Sequence[str], species: str) -> list[str]:
    """Those that are a trip's total written beside each species, or a species' total written beside each length."""
    trips = groups.of_rows(key)
    rows = np.flatnonzero(trips % (1 + groups.rows // _MOST_COMPARED) == 0)  # whole trips, however the file is sorted
    trips = trips[rows]
    groupings = [trips]
    if species:
        groupings.append(combine([trips, groups.codes(species)[rows]], len(rows))[0])
    found = []
    for name in names:
        column = groups.columns[name]
        if column.values is not None and column.distinct > 2 and contents.is_amount(column):
            amounts = column.values.iloc[rows].to_numpy(float)
            if any(_repeats_within(grouping, amounts) for grouping in groupings):
                found.append(name)
    return found


def _repeats_within(group: np.ndarray, amounts: np.ndarray) -> bool:
    telling = (amounts > 0) & (amounts != 1)  # zeros and ones repeat by chance
    group, amounts = group[telling], amounts[telling]
    first = first_rows(group, int(group.max(initial=0)) + 1)[group]
    later = first != np.arange(len(group))
    if later.sum() < max(10, 0.2 * len(group)):
        return False
    return bool(np.mean(amounts[later] == amounts[first[later]]) > 0.7)
