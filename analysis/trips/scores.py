"""The columns that could be the catch or the effort, scored by their own look and by how they go with the others."""

import numpy as np

from analysis.trips import contents
from analysis.trips.catches import catch_rank, holds_rate, is_rate
from analysis.trips.efforts import WEAK, counts_operations, effort_rank, is_area_of_transect, numbers_operations
from analysis.trips.headings import heading_of
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile, Profiles
from analysis.trips.ranks import best_first, less_for_blanks
from analysis.trips.ratios import ratios
from analysis.trips.roles import Roles

NAMED_CATCH = 3.5  # a catch with a lower score is known only by its values
_SAY_NOTHING = {"northing", "other", "time_unit", "taxon", "count", "response", "part"}  # against being a catch
_ENOUGH = 3.6  # an effort with less evidence than this is offered, and not set


def catch_scores(columns: Profiles) -> dict[str, float]:
    scores = {}
    rates = [column for column in columns.values() if catch_rank(column) and is_rate(heading_of(column.name))]
    found = ratios(columns)
    for name, column in columns.items():
        look = own_look(column)
        score = catch_rank(column) if look == "catch" else 0
        if look == "constant" and column.high:
            score = catch_rank(column) / 4
        if not score and look in ("catch", "measurement") and is_unnamed_catch(column):
            behind_rate = any(contents.rank_correlation(column.sample, rate.sample) > 0.7 for rate in rates)
            score = 5 if behind_rate else 3 if look == "catch" else 2
        elif 0 < score <= 7 and _is_unrelated(column, rates):
            score = min(score, NAMED_CATCH)
        if any(name == ratio.catch for ratio in found):
            score = max(score, 6) + 1
        elif any(name == ratio.rate for ratio in found):
            score = min(score, 4)
        if column.filled < min(10, column.rows / 20):
            scores[name] = score / 4
        elif column.blanks and not column.zeros:  # its blanks may be the zeros
            scores[name] = score * (0.97 - 0.25 * column.blanks / column.rows)
        else:
            scores[name] = less_for_blanks(score, column)
    return scores


def is_unnamed_catch(column: Profile) -> bool:
    silent = heading_of(column.name).meanings <= _SAY_NOTHING
    return silent and contents.is_amount(column) and contents.is_skewed(column)


def _is_unrelated(column: Profile, rates: list[Profile]) -> bool:
    """The file's own catch rate tells what it is about. An animal that does not go with it is part of the habitat."""
    if not rates or is_rate(heading_of(column.name)):
        return False
    return all(contents.rank_correlation(column.sample, rate.sample) < 0.4 for rate in rates)


def catch_is_rate(columns: Profiles, roles: Roles) -> bool:
    """Whether the catch has been divided by an effort already. Before a species is picked, all of them must be."""
    catches = [columns[name] for name in roles.targets or roles.species if name in columns]
    catches = [column for column in catches if not column.species]
    rates = {ratio.rate for ratio in ratios(columns)} if catches else set()
    named = [holds_rate(column) or column.name in rates for column in catches]
    if any(named) and (roles.targets or all(named)):
        return True
    named_rates = [column for name, column in columns.items() if heading_of(name).says("rate") and column.distinct > 20]
    if len(catches) == 1 and any(contents.is_copy(catches[0], rate) for rate in named_rates):
        return True
    efforts = [column for column in columns.values() if effort_rank(column)]
    if not catches or not efforts:
        return False
    commonest = min(catches, key=contents.empty_share)
    if any(contents.is_count_over(commonest, effort) for effort in efforts):
        return True
    has_unit = heading_of(commonest.name).says("weight", "count", "catch")
    return not has_unit and contents.is_weight_over(commonest, max(efforts, key=effort_rank))


def total_catch(columns: Profiles, roles: Roles) -> np.ndarray | None:
    """None if no column holds it, as with a long catch table."""
    names = [name for name in roles.species or roles.targets if name in columns and not columns[name].species]
    return np.nansum([columns[name].sample for name in names], axis=0) if names else None


def effort_scores(columns: Profiles, roles: Roles) -> dict[str, float]:
    """The heading's rank, raised where the catch rises with the column and lowered where it is often zero."""
    scores = {}
    for name, evidence in _effort_evidence(columns, roles).items():
        column = columns[name]
        score = evidence * (1 - contents.zero_share(column))
        scores[name] = less_for_blanks(score if column.distinct > 1 else score / 2, column)
    return scores


def likeliest_effort(columns: Profiles, roles: Roles) -> str | None:
    """The best that has enough evidence, and a value on most trips."""
    evidence, catch = _effort_evidence(columns, roles), total_catch(columns, roles)
    for name in best_first(effort_scores(columns, roles)):
        if evidence[name] >= _ENOUGH and is_usable_effort(columns[name], catch):
            return name
    return None


def is_usable_effort(column: Profile, catch: np.ndarray | None) -> bool:
    """One that is missing on most trips would cost more than it gives."""
    fished = np.ones(len(column.sample), bool)
    if catch is not None and (catch > 0).any():  # a table may have a row for each day, fished or not
        fished = (catch > 0) | (column.sample != 0)
    return bool((column.sample[fished] > 0).mean() >= 0.5)


def _effort_evidence(columns: Profiles, roles: Roles) -> dict[str, float]:
    taken = {roles.year, roles.vessel, roles.x, roles.y, *roles.targets, *roles.species}
    catch, found = total_catch(columns, roles), {}
    divisors = {ratio.effort for ratio in ratios(columns) if ratio.catch in (roles.targets or roles.species)}
    for name, column in columns.items():
        if name in taken or column.species or not contents.is_amount(column) or heading_of(name).says("rate"):
            continue
        rank = 4.5 if is_area_of_transect(column, columns) else effort_rank(column)
        if name in divisors:
            found[name] = max(rank, 8) + 3 + _rise(column, catch)
        elif rank and counts_operations(heading_of(name)) and not _sums_operations(column, catch, columns):
            found[name] = WEAK
        elif rank and catch is not None and _is_contradicted(column, rank, catch, columns):
            found[name] = min(rank, WEAK)
        elif rank:
            found[name] = rank + _rise(column, catch)
        elif catch is not None and _is_unnamed_effort(column, catch):
            found[name] = _ENOUGH + _rise(column, catch) / 4
    return found


def _rise(column: Profile, catch: np.ndarray | None) -> float:
    """Points for a catch that rises with the column, and against one that falls, beyond what chance would give."""
    if catch is None:
        return 0
    correlation = contents.rank_correlation(column.sample, catch)
    beyond_chance = max(abs(correlation) - 1 / np.sqrt(len(catch)), 0)
    return float(np.clip(4 * np.sign(correlation) * beyond_chance, -0.5, 1.6))


def _is_contradicted(column: Profile, rank: float, catch: np.ndarray, columns: Profiles) -> bool:
    """Under a vague heading, no effort is often zero where fish were caught, nor a volume that restates some catch."""
    if _numbers_gear(column, catch):
        return True
    if rank > 5:
        return False
    if np.mean((column.sample == 0) & (catch > 0)) > 0.05:
        return True
    if not heading_of(column.name).says("volume", "surface"):
        return False
    catches = [each.sample for each in columns.values() if catch_rank(each) > 7]
    return any(contents.rank_correlation(column.sample, each) > 0.9 for each in (catch, *catches))


def _numbers_gear(column: Profile, catch: np.ndarray) -> bool:
    """“Trap number” may be how many there were. If it varies widely and the catch does not follow, it is which one."""
    heading = heading_of(column.name)
    if not (heading.says("gear_unit") and heading.words[-1] in ("no", "nr", "num", "number")):
        return False
    low, high = np.nanquantile(column.sample, [0.1, 0.9])
    return bool(high > 5 * low) and contents.elasticity(column.sample, catch) < 0.5


def _sums_operations(column: Profile, catch: np.ndarray | None, columns: Profiles) -> bool:
    """Whether a row's catch is that of all the sets that it counts, and not that of one among them."""
    if catch is None or column.distinct < 2:
        return True
    if contents.elasticity(column.sample, catch) > 0.5:
        return True
    counted = {word.removesuffix("s") for word in heading_of(column.name).words}
    numbered = (heading_of(name) for name in columns if name != column.name)
    if any(numbers_operations(each) and counted.intersection(each.without("count").words) for each in numbered):
        return False
    return contents.rank_correlation(column.sample, catch) > 0


def _is_unnamed_effort(column: Profile, catch: np.ndarray) -> bool:
    """Under a heading that says nothing: always above zero, and with a catch that is in proportion to it."""
    heading = heading_of(column.name)
    counts_something = heading.says("count") and heading.unknown_words and column.distinct > 2
    if heading.meanings - {"other", "count", "time_unit"}:
        return False
    if own_look(column) != "measurement" and not counts_something:
        return False
    if column.zeros + column.blanks > 0.02 * column.rows:
        return False
    rise = contents.rank_correlation(column.sample, catch)
    clear = max(0.12, 4 / np.sqrt(len(catch))) < rise < 0.8  # one that follows it more closely is its value
    return clear and 0.6 < contents.elasticity(column.sample, catch) < 1.4
