"""Finding the species of a table that has a column for each."""

import numpy as np

from analysis.trips import contents
from analysis.trips.headings import heading_of
from analysis.trips.looks import catch_rank, is_rate, own_look
from analysis.trips.profile import Profile, Profiles

_MEASURES = ("catch", "weight", "count", "discards", "rate", "per", "other", "presence", "gear_units", "fishing")
_NEVER = ("spoilt", "presence", "summary", "money")


def species_columns(columns: Profiles) -> tuple[str, ...]:
    """None if the table has one catch, however many ways it is measured. Species stand side by side."""
    run = _trimmed(max(_runs(list(columns.values())), key=lambda run: sum(map(_evidence, run))))
    if sum(map(_is_fish, run)) >= 2:  # another column may have split them
        run = [column for column in columns.values() if column in run or (_is_fish(column) and _fits(column))]
    amounts = [column for column in run if not is_rate(heading_of(column.name))]
    if len(amounts) >= 2:
        run = amounts
    if len({_subject(column) for column in run if column.filled}) < 2:
        return ()
    named = sum(_is_fish(column) or catch_rank(column) > 0 for column in run)
    plain = [column for column in columns.values() if catch_rank(column) > 7]
    if named < 2 and plain and not any(_are_parts_of(total, run) for total in plain):
        return ()  # beside a plain “catch”, they are scores or shares of something else
    return tuple(column.name for column in run if column.kind == "number")


def _are_parts_of(total: Profile, run: list[Profile]) -> bool:
    return bool(np.mean(np.nansum([column.sample for column in run], axis=0) > 1.01 * total.sample) < 0.02)


def _runs(columns: list[Profile]) -> list[list[Profile]]:
    runs: list[list[Profile]] = [[]]
    for column in columns:
        # Among species, a mostly empty column is one too, whatever its name happens to mean.
        among = len(runs[-1]) >= 3 and _is_sparse(column) and not heading_of(column.name).says(*_NEVER, "rate")
        if among or _fits(column) or (runs[-1] and not column.filled):
            runs[-1].append(column)
        elif runs[-1]:
            runs.append([])
    return runs


def _is_fish(column: Profile) -> bool:
    return heading_of(column.name).says("fish")


def _is_sparse(column: Profile) -> bool:
    return contents.is_amount(column) and contents.empty_share(column) > 0.5


def _subject(column: Profile) -> str:
    """What is left of the heading without the words for a measure: “cod_kg” and “cod_n” have one subject."""
    words = [word for word in heading_of(column.name).words if len(word) > 1 and not heading_of(word).says(*_MEASURES)]
    if not words:
        return column.name if not heading_of(column.name).words else ""  # a species' code may be a bare number
    return " ".join(words) + "".join(c for c in column.name if c.isdigit())


def _fits(column: Profile) -> bool:
    """Whether it could be one species' catch."""
    heading, look = heading_of(column.name), own_look(column)
    if column.species or not contents.is_amount(column) or not _subject(column) or heading.says(*_NEVER):
        return False
    if look == "catch":
        return not is_rate(heading) or _is_fish(column) or len(heading.words) == 2  # “cpue_yft”
    if heading.meanings - {"fish", "taxon", *_MEASURES} or look == "effort":
        return False
    return _is_fish(column) or _is_sparse(column) or (look in ("measurement", "code") and contents.is_skewed(column))


def _evidence(column: Profile) -> float:
    if _is_fish(column):
        return 2
    unrecorded_zeros = contents.empty_share(column) > 0.1 and contents.is_skewed(column)
    return 1 if own_look(column) == "catch" or unrecorded_zeros else 0.1


def _trimmed(run: list[Profile]) -> list[Profile]:
    """A measurement at either end of the run is no species."""
    sure = [
        place for place, column in enumerate(run) if _evidence(column) >= 1 or (len(run) >= 5 and _is_sparse(column))
    ]
    return run[sure[0] : sure[-1] + 1] if sure else []
