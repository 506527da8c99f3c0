"""Finding the species of a table that has a column for each."""

import re
from collections import Counter
from itertools import groupby

import numpy as np

from analysis.trips import contents
from analysis.trips.catches import catch_rank, holds_rate, is_rate
from analysis.trips.fish_names import SPECIES_CODES
from analysis.trips.headings import heading_of
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile, Profiles
from analysis.trips.species_names import is_latin_name, plainly_names_species

_MEASURES = (
    *("catch", "weight", "count", "discards", "rate", "per", "other", "presence", "gear_units", "fishing"),
    *("part", "sampled", "surface", "response", "trip", "time_unit"),
)
_NEVER = ("spoilt", "presence", "summary", "money")
_SIZE_CLASS = re.compile(r"(?i)(?:x|l|lt|len|t)?_?(\d+(?:\.\d+)?) ?(?:cm|mm)?")
_OF_ONE_FISH = (
    *("size", "length", "width", "cm", "mm", "sex"),
    *("taille", "talla", "tamanho", "sexe", "sexo", "destination"),
)


def species_columns(columns: Profiles) -> tuple[str, ...]:
    """None if the table has one catch, however many ways it is measured. Species stand side by side."""
    every = list(columns.values())
    named_catch = any(catch_rank(column) >= 7 for column in every)
    if named_catch:
        classes = _size_classes(every)
        every = [column for column in every if column.name not in classes]
    best, *others = sorted(_runs(every), key=lambda run: -sum(map(_evidence, run)))
    for run in (best, *(run for run in others if sum(map(_is_fish, run)) >= 2)):
        if species := _species_around(_trimmed(run), every):
            return species
    if named_catch or any(map(plainly_names_species, every)):
        return ()
    return _unnamed_and_always_caught(every)


def _size_classes(every: list[Profile]) -> set[str]:
    """Many headings that are numbers in even steps, as 8, 9, 10 are. Species' codes have gaps."""
    numbers = {column.name: found[1] for column in every if (found := _SIZE_CLASS.fullmatch(column.name))}
    steps = np.diff([float(number) for number in numbers.values()])
    even = len(steps) >= 7 and np.mean(steps == np.median(steps)) > 0.8
    return set(numbers) if even else set()


def _unnamed_and_always_caught(every: list[Profile]) -> tuple[str, ...]:
    """Pooled trips have no zeros. Their species are then three or more long tails in a row, under unknown names."""
    tails = groupby(every, lambda column: not heading_of(column.name).meanings and _is_long_tailed(column))
    run = max((list(columns) for is_tail, columns in tails if is_tail), key=len, default=[])
    subjects = {heading_of(column.name).text for column in run}
    return tuple(column.name for column in run) if len(subjects) >= 3 else ()


def _is_long_tailed(column: Profile) -> bool:
    positive = column.sample[column.sample > 0]
    return contents.is_amount(column) and len(positive) > 0 and bool(positive.max() > 8 * np.median(positive))


def _species_around(run: list[Profile], every: list[Profile]) -> tuple[str, ...]:
    for _ in range(2):  # the first kin may bring a way of naming that others share
        found = {column.name for column in run} | _kin(run, every)
        run = [column for column in every if column.name in found]
    run = [column for column in run if not _is_part_of_another(column, run)]
    run = [column for column in run if not _is_their_sum(column, run)]
    amounts = [column for column in run if not holds_rate(column)]
    if len(amounts) < len(run) and all(column.within(0, 1) and column.whole for column in amounts):
        amounts = [column for column in run if column not in amounts]  # rates say more than presence does
    if len(amounts) >= 2:
        run = amounts
    elif len(amounts) == 1 and len(run) == 2:
        return ()  # a catch rate, and something that is not measured as it is
    subjects = {_subject(column) for column in run if column.filled} - {"", "other"}
    if len(subjects) < 2:
        return ()
    if len(subjects) == 2 and not any(map(_is_fish, run)) and any(" " in subject for subject in subjects):
        return ()  # two unknown species would be codes, or single words
    fishes = {_subject(column) for column in run if _is_fish(column)}
    if len(fishes) == 1 and len(subjects) <= 4 and not _are_named_alike(run):
        return ()  # one species, and other things that are often zero
    if len(fishes) < 3 and any(plainly_names_species(column) for column in every if column.name not in found):
        return ()  # the rows are the species, and these are measures of them
    if sum(_is_fish(column) and column.distinct > 1 for column in run) < 2 and _are_something_else(run, every):
        return ()
    if _are_beside_the_whole_catch(run, every):
        return ()
    return tuple(column.name for column in run if column.kind == "number")


def _are_beside_the_whole_catch(run: list[Profile], every: list[Profile]) -> bool:
    """A few animals that have nothing to do with the “total catch” were seen, or name the tackle."""
    totals = [column for column in every if catch_rank(column) == 10 and column.blanks < column.rows / 10]
    others = [column.sample for column in run if column not in totals]
    if not totals or not 0 < len(others) <= 5:
        return False
    return all(contents.rank_correlation(np.nansum(others, axis=0), total.sample) < 0.1 for total in totals)


def _is_part_of_another(column: Profile, run: list[Profile]) -> bool:
    """As “cod female” is of “cod kept”. The reader numbers a repeated heading, and the first is the likeliest."""
    repeated = re.fullmatch(r"(.+) \(\d\)", column.name)
    if repeated and any(other.name == repeated[1] for other in run):
        return True
    heading = heading_of(column.name)
    if not heading.says("part") and not heading.has("taken", "sampled", "collected"):
        return False
    namesakes = [other for other in run if other is not column and _subject(other) == _subject(column)]
    if heading.says("part"):
        return any(not heading_of(other.name).says("part") for other in namesakes)
    return any(heading_of(other.name).has("total", "tot") and _are_parts_of(other, [column], 0) for other in namesakes)


def _is_their_sum(column: Profile, run: list[Profile]) -> bool:
    """As another species, a total would tell Stephens-MacCall where the target was caught."""
    if len(run) < 3 or not heading_of(column.name).has("total", "tot", "sum", "all"):
        return False
    others = [other.sample for other in run if other is not column]
    caught = column.sample > 0
    return bool(caught.any() and np.isclose(np.nansum(others, axis=0), column.sample, 0.01)[caught].mean() > 0.9)


def _are_named_alike(run: list[Profile]) -> bool:
    """Whether some column that is no known fish is measured as the fish is, and is filled often enough to tell."""
    measures = {_measure(column) for column in run if _is_fish(column)}
    return any(_measure(column) in measures and column.distinct > 3 for column in run if not _is_fish(column))


def _measure(column: Profile) -> frozenset[str]:
    return heading_of(column.name).meanings & {"catch", "weight", "count", "rate"}


def _are_something_else(run: list[Profile], every: list[Profile]) -> bool:
    """Beside a plain catch that they are no parts of, they are not species."""
    # A bare “weight” or “number” may be of something else, if the run's own headings name catches.
    least = 9 if sum(catch_rank(column) > 0 for column in run) >= 2 else 7
    plain = [column for column in every if catch_rank(column) > least and column not in run]
    return bool(plain) and not any(_are_parts_of(total, run) for total in plain)


def _are_parts_of(total: Profile, run: list[Profile], least_share: float = 0.1) -> bool:
    parts = np.nan_to_num([column.sample for column in run])
    within = np.mean(parts.max(axis=0) > 1.01 * total.sample) < 0.02
    much_of_it = parts.sum() > least_share * np.nansum(total.sample)
    return bool(within and much_of_it) and contents.rank_correlation(parts.sum(axis=0), total.sample) > 0.3


def _runs(columns: list[Profile]) -> list[list[Profile]]:
    fits = [_fits(column) for column in columns]
    runs: list[list[Profile]] = [[]]
    for place, column in enumerate(columns):
        # Among species, a column that is like them is one too, whatever its name happens to mean.
        after = len(runs[-1]) >= 3 and _is_sparse(column)
        between = bool(runs[-1]) and sum(fits[place + 1 : place + 5]) >= 3 and _has_values_of_a_catch(column)
        within = len(runs[-1]) >= 10 and sum(fits[place + 1 : place + 11]) >= 8 and contents.is_amount(column)
        among = (after or between or (within and column.zeros > 0)) and not heading_of(column.name).says(
            *_NEVER, "rate", "effort"
        )
        if among or fits[place] or (runs[-1] and not column.filled):
            runs[-1].append(column)
        elif runs[-1]:
            runs.append([])
    return runs


def _has_values_of_a_catch(column: Profile) -> bool:
    often_zero = contents.is_amount(column) and contents.zero_share(column) > 0.1
    return often_zero and contents.is_skewed(column) and own_look(column) != "effort"


def _kin(run: list[Profile], every: list[Profile]) -> set[str]:
    """Species that another column has parted from the run: those named like its members, fishes or catches."""
    shared = Counter(pattern for column in run for pattern in _patterns(column))
    usual = {pattern for pattern, count in shared.items() if count >= max(2, len(run) / 4)}
    has_fish = any(map(_is_fish, run))
    kin = set()
    for column in every:
        heading = heading_of(column.name)
        if column.species or not contents.is_amount(column) or heading.says(*_NEVER) or heading.words[:1] == ("total",):
            continue
        alike = usual & _patterns(column) and own_look(column) not in ("effort", "id")
        named = (has_fish and _is_fish(column)) or (len(run) >= 3 and heading.says("catch") and column.zeros > 0)
        if (alike and (column.zeros or _fits(column))) or (named and _fits(column)):
            kin.add(column.name)
    return kin


def _patterns(column: Profile) -> set[str]:
    """“so_total” is like others that start with “so” or end with “total”, and “sp3” like “sp4”."""
    parts = [part.casefold() for part in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", column.name)]
    return {f"{' '.join(parts[:-1])} …", f"… {parts[-1]}"} if len(parts) > 1 else set()


def _is_fish(column: Profile) -> bool:
    heading = heading_of(column.name)
    in_two_words = heading.words[1:] == ("fish",) and heading.words[0] in heading.unknown_words  # “parrot fish”
    coded = column.name.isupper() and column.name.casefold() in SPECIES_CODES and column.zeros > 0
    return heading.says("fish") or in_two_words or coded or is_latin_name(heading)


def _is_sparse(column: Profile) -> bool:
    return contents.is_amount(column) and contents.empty_share(column) > 0.5


def _subject(column: Profile) -> str:
    """What is left of the heading without the words for a measure: “cod_kg” and “cod_n” have one subject."""
    heading = heading_of(column.name)
    if heading.parted_at_per()[0].says("fish"):
        heading = heading.parted_at_per()[0]
    if heading.says_only("fish"):
        return heading.text
    words = [word for word in heading.without(*_MEASURES, "taxon").words if len(word) > 1]
    if not words and len(heading.words) > 1 and heading_of(heading.words[0]).says("surface"):
        words = [heading.words[0]]  # no unit comes first: “HA kept” is of halibut, and not of hectares
    digits = "".join(c for c in column.name if c.isdigit())
    if words:
        return " ".join(words) + digits
    if not heading.without("taxon").meanings:  # a species' code may be a bare number
        return column.name
    # So may it be in “sp3_kg” and “n_21740”. In “catch1” and “n_2019” it is a pass or a year.
    return digits if heading.says("taxon") or re.search(r"(?<!\d)(?!(19|20)\d\d(?!\d))\d{4}", column.name) else ""


def _fits(column: Profile) -> bool:
    """Whether it could be one species' catch."""
    heading, look = heading_of(column.name), own_look(column)
    if column.species or not contents.is_amount(column) or not _subject(column) or heading.says(*_NEVER):
        return False
    if heading.says_only("month", "specimen"):  # “5mm” and “age 1” are classes of one species
        return False
    if heading.words and heading.words[-1] in _OF_ONE_FISH:  # “crab size”
        return False
    if heading_of(heading.words[-1] if heading.words else "").says_only("fish") and look != "effort":
        return True  # whatever comes before it: “barred sand bass”
    if _is_fish(column) and not heading.says("fish") and column.zeros and look != "effort":
        return True
    if look == "catch":
        plain = len(heading.words) <= 2 or not heading.without("taxon", *_MEASURES).meanings  # “cpue_yft”
        return not is_rate(heading) or _is_fish(column) or plain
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
    return _is_long_tailed(column) and (column.whole or contents.zero_share(column) > 0.02)
