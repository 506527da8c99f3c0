"""Tables in which each row is one fish, and the columns that measure it."""

import numpy as np

from analysis.trips import contents
from analysis.trips.catches import catch_rank
from analysis.trips.fish_columns import is_fish_length
from analysis.trips.headings import heading_of
from analysis.trips.profile import Profile, Profiles
from analysis.trips.ranks import best_first
from analysis.trips.scores import catch_scores, is_unnamed_catch
from analysis.trips.species_names import plainly_names_species

_BEYOND_THE_MEASURED = ("unmeasured", "plus", "extra", "additional")


def has_row_for_each_fish(columns: Profiles) -> bool:
    """Whether the fish were named or measured one by one, and no column counts them or weighs most of them."""
    if plus_count(columns):
        return False
    single, measured = weights_of_one_fish(columns), bool(fish_lengths(columns))
    named = any(column.kind == "text" and plainly_names_species(column) for column in columns.values())
    for column in columns.values():
        weighs_some = heading_of(column.name).says("weight") and column.blanks > 0.2 * column.rows
        if _is_tally(column):
            return False
        least = 0 if column.distinct > 1 else 7  # one that never varies must be plainly named
        if measured and (contents.is_flag(column) or column.blanks > 0.8 * column.rows) and not _is_named_count(column):
            continue
        if column.species or (catch_rank(column) > least and not weighs_some and column.name not in single):
            return False
    return measured or (named and not best_first(catch_scores(columns)))


def plus_count(columns: Profiles) -> str:
    """The column of fish that were caught beyond those that were measured, if none holds the whole count; or ""."""
    found = ""
    for name, column in columns.items():
        heading = heading_of(name)
        rest = heading.without("count", "animal", "other")
        if rest.text in _BEYOND_THE_MEASURED and column.whole and contents.is_amount(column) and column.high:
            found = found or name
        elif _is_named_count(column) and catch_rank(column) and column.distinct > 1:
            return ""
    return found if fish_lengths(columns) else ""


def _is_named_count(column: Profile) -> bool:
    plain = heading_of(column.name).says_only("count", "catch", "animal", "other")
    return plain and column.whole and not contents.is_flag(column)


def weights_of_one_fish(columns: Profiles) -> list[str]:
    """The weights that follow a length."""
    weights = [column for name, column in columns.items() if heading_of(name).says("weight") and catch_rank(column)]
    lengths = fish_lengths(columns)
    least = 0.55 if any(heading_of(name).text in ("sex", "sexo", "sexe") for name in columns) else 0.75
    return [
        weight.name
        for weight in weights
        if contents.zero_share(weight) < 0.005  # a row with no weight may stand for an empty net
        if any(contents.rank_correlation(weight.sample, length.sample) > least for length in lengths)
    ]


def fish_lengths(columns: Profiles) -> list[Profile]:
    lengths = (column for column in columns.values() if is_fish_length(column))
    return [column for column in lengths if column.distinct > 10]


def _is_tally(column: Profile) -> bool:
    """Whether, under any heading, it could count the fish of a row: most often one, and now and then many."""
    positive = column.sample[column.sample > 0]
    if not column.whole or column.blanks > 0.2 * column.rows or not is_unnamed_catch(column):
        return False
    several = column.sample[1:] > 1
    if several.any() and np.mean((column.sample[1:] == column.sample[:-1])[several]) > 0.4:
        return False  # it numbers the pages or the interviews
    values, counts = np.unique(positive, return_counts=True)
    return bool(values[counts.argmax()] == 1 and values[-1] > 20 and contents.zero_share(column) < 0.3)
