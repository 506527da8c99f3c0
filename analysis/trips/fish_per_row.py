"""How many fish a row stands for, in a table that has a row for each measured fish."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.wording import in_backticks
from analysis.trips.groups import Groups
from analysis.trips.headings import heading_of
from analysis.trips.profile import Profile, Profiles
from analysis.trips.roles import CatchTable
from analysis.trips.single_fish import fish_lengths, plus_count


def table_of_single_fish(columns: Profiles, key: Sequence[str], species: str) -> CatchTable:
    """Each row counts as one fish; or as its sampling factor; or as none, if its length is zero for an empty haul."""
    table = CatchTable(trip=tuple(key), species=species)
    for name, column in columns.items():
        heading = heading_of(name)
        named = heading.says("raising") and heading.has("sampling", "subsample", "subsampling", "raising", "subfactor")
        if named and column.distinct > 1 and ((column.sample == 0) | (column.sample >= 1)).all():
            return table.changed(value=name)
    lengths = fish_lengths(columns)
    if len(lengths) == 1 and _stands_for_no_fish(lengths[0], columns, key):
        return table.changed(formula=f"if(if_blank({in_backticks(lengths[0].name)}, 1) > 0, 1, 0)")
    return table.changed(formula="1")


def _stands_for_no_fish(length: Profile, columns: Profiles, key: Sequence[str]) -> bool:
    """A length of zero may also be a fish that was not measured. That one would seldom be alone in its haul."""
    if not length.zeros or not key or not set(key) <= columns.keys():
        return False
    haul = Groups(columns).of_rows(key)
    return bool(np.mean(np.bincount(haul)[haul[np.asarray(length.values, float) == 0]] == 1) > 0.95)


def formula_for_count(groups: Groups, key: Sequence[str], species: str, name: str) -> str:
    """What gives each row's fish, where the column `name` alone does not; or ""."""
    count, lengths = groups.columns.get(name), fish_lengths(groups.columns)
    if count is None or not lengths or not count.whole or heading_of(name).says("weight", "rate"):
        return ""
    length = max(lengths, key=lambda column: column.filled)
    one_fish = f"if(is_blank({in_backticks(length.name)}), 0, 1)"
    if name == plus_count(groups.columns):
        return f"if_blank({in_backticks(name)}, 0) + {one_fish}"
    uncounted = np.isnan(count.sample)
    if not key or not species or uncounted.mean() < 0.2 or np.isfinite(length.sample[uncounted]).mean() < 0.9:
        return ""
    if _holds_the_measured(groups, [*key, species], name, length.name):
        return f"if_blank({in_backticks(name)}, 0)"
    return f"if_blank({in_backticks(name)}, {one_fish})"


def formula_in_words(name: str, formula: str) -> str:
    """What a formula from `formula_for_count` assumes."""
    if "is_blank" in formula.replace(in_backticks(name), ""):
        return f"A row with a length is counted as one fish, which “{name}” seems to leave out."
    return f"“{name}” is written once for each trip and species, and is taken to include the measured fish."


def _holds_the_measured(groups: Groups, key: Sequence[str], count: str, length: str) -> bool:
    """Whether the count is the species' total: it is then never less than the number that were measured."""
    lot = groups.of_rows(key)
    counted = np.bincount(lot, np.nan_to_num(np.asarray(groups.columns[count].values, float)))
    measured = np.bincount(lot, groups.codes(length) >= 0)
    return bool(np.mean((counted >= measured)[measured > 0]) > 0.9)
