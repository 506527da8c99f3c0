"""Finding the species of a table that has a column for each."""

import re
from collections import Counter

import numpy as np

from analysis.trips import contents
from analysis.trips.catches import catch_rank, is_rate
from analysis.trips.headings import heading_of
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile, Profiles
from analysis.trips.ranks import RANKS

_MEASURES = (
    *("catch", "weight", "count", "discards", "rate", "per", "other", "presence", "gear_units", "fishing"),
    *("part", "sampled", "surface", "response", "trip", "time_unit"),
)
_NEVER = ("spoilt", "presence", "summary", "money")


def species_columns(columns: Profiles) -> tuple[str, ...]:
    """None if the table has one catch, however many ways it is measured. Species stand side by side."""
    every = list(columns.values())
    run = _trimmed(max(_runs(every), key=lambda run: sum(map(_evidence, run))))
    found = {column.name for column in run} | _kin(run, every)
    run = [column for column in every if column.name in found]
    amounts = [column for column in run if not is_rate(heading_of(column.name))]
    if len(amounts) >= 2:
        run = amounts
    subjects = {_subject(column) for column in run if column.filled} - {"", "other"}
    if len(subjects) < 2:
        return ()
    if len(subjects) == 2 and not any(map(_is_fish, run)) and any(" " in subject for subject in subjects):
        return ()  # two unknown species would be codes, or single words
    if sum(map(_is_fish, run)) < 2 and _are_something_else(run, every):
        return ()
    return tuple(column.name for column in run if column.kind == "number")


def _are_something_else(run: list[Profile], every: list[Profile]) -> bool:
    """Beside a column that names the species, or a plain catch that they are no parts of, they are not species."""
    if any(column.kind == "text" and column.distinct > 1 and RANKS["species"](column) >= 10 for column in every):
        return True
    # A bare “weight” or “number” may be of something else, if the run's own headings name catches.
    least = 9 if sum(catch_rank(column) > 0 for column in run) >= 2 else 7
    plain = [column for column in every if catch_rank(column) > least and column not in run]
    return bool(plain) and not any(_are_parts_of(total, run) for total in plain)


def _are_parts_of(total: Profile, run: list[Profile]) -> bool:
    parts = np.nan_to_num([column.sample for column in run])
    within = np.mean(parts.max(axis=0) > 1.01 * total.sample) < 0.02
    much_of_it = parts.sum() > 0.1 * np.nansum(total.sample)
    return bool(within and much_of_it) and contents.rank_correlation(parts.sum(axis=0), total.sample) > 0.3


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


def _kin(run: list[Profile], every: list[Profile]) -> set[str]:
    """Species that another column has parted from the run: those named like its members, or like known fishes."""
    shared = Counter(pattern for column in run for pattern in _patterns(column))
    usual = {pattern for pattern, count in shared.items() if count >= max(2, len(run) / 4)}
    has_fish = any(map(_is_fish, run))
    kin = set()
    for column in every:
        heading = heading_of(column.name)
        if column.species or not contents.is_amount(column) or heading.says(*_NEVER) or heading.words[:1] == ("total",):
            continue
        alike = usual & _patterns(column) and own_look(column) not in ("effort", "id")
        if (alike and (column.zeros or _fits(column))) or (has_fish and _is_fish(column) and _fits(column)):
            kin.add(column.name)
    return kin


def _patterns(column: Profile) -> set[str]:
    """“so_total” is like others that start with “so” or end with “total”, and “sp3” like “sp4”."""
    parts = [part.casefold() for part in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", column.name)]
    return {f"{' '.join(parts[:-1])} …", f"… {parts[-1]}"} if len(parts) > 1 else set()


def _is_fish(column: Profile) -> bool:
    return heading_of(column.name).says("fish")


def _is_sparse(column: Profile) -> bool:
    return contents.is_amount(column) and contents.empty_share(column) > 0.5


def _subject(column: Profile) -> str:
    """What is left of the heading without the words for a measure: “cod_kg” and “cod_n” have one subject."""
    heading = heading_of(column.name)
    if heading.says_only("fish"):
        return heading.text
    words = [word for word in heading.without(*_MEASURES, "taxon").words if len(word) > 1]
    if not words:  # a species' code may be a bare number, or “sp3”
        return "" if heading.without("taxon").meanings else column.name
    return " ".join(words) + "".join(c for c in column.name if c.isdigit())


def _fits(column: Profile) -> bool:
    """Whether it could be one species' catch."""
    heading, look = heading_of(column.name), own_look(column)
    if column.species or not contents.is_amount(column) or not _subject(column) or heading.says(*_NEVER):
        return False
    if heading_of(heading.words[-1] if heading.words else "").says_only("fish") and look != "effort":
        return True  # whatever comes before it: “barred sand bass”
    if look == "catch":
        return not is_rate(heading) or _is_fish(column) or len(heading.words) == 2  # “cpue_yft”
    if heading.meanings - {"fish", "taxon", *_MEASURES} or look == "effort":
        return False
    return _is_fish(column) or _is_sparse(column) or (look in ("measurement", "code") and contents.is_skewed(column))


def _evidence(column: Profile) -> float:
    """A column with blanks and no zeros is as likely a measure of the water, unless most are blank or it is whole."""
    if _is_fish(column):
        return 2
    blanks_are_zeros = contents.empty_share(column) > (0.1 if column.whole else 0.4) and contents.is_skewed(column)
    return 1 if own_look(column) == "catch" or blanks_are_zeros else 0.1


def _trimmed(run: list[Profile]) -> list[Profile]:
    """A measurement at either end of the run is no species. But the commonest species may be caught on every trip."""
    sure = [place for place, column in enumerate(run) if _evidence(column) >= 1]
    if len(sure) >= 2:
        sure = [place for place, column in enumerate(run) if place in sure or _is_like_a_catch(column, len(run))]
    return run[sure[0] : sure[-1] + 1] if sure else []


def _is_like_a_catch(column: Profile, run_length: int) -> bool:
    if run_length >= 5 and _is_sparse(column):
        return True
    positive = column.sample[column.sample > 0]
    long_tailed = len(positive) > 0 and positive.max() > 8 * np.median(positive)
    return bool(long_tailed) and (column.whole or column.zeros > 0)
