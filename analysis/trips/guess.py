"""Which column is probably which, from headings and contents. Where that is unsure, the guess comes with a question."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.basics.wording import listed
from analysis.trips import contents
from analysis.trips.headings import Heading, heading_of
from analysis.trips.looks import catch_rank, effort_rank, is_rate, own_look, vessel_rank
from analysis.trips.position_columns import guess_positions
from analysis.trips.profile import Profile, Profiles, as_numbers
from analysis.trips.ranks import RANKS, best_first, less_for_blanks
from analysis.trips.ratios import ratios
from analysis.trips.roles import Roles
from analysis.trips.species_columns import species_columns

_CLOSE = 1.5  # a runner-up within this many points of the best is worth a question


@dataclass(frozen=True)
class Doubt:
    """A role that the columns leave open, as a question to the user."""

    role: Literal["year", "catch", "effort", "vessel"]
    question: str
    reason: str
    candidates: tuple[str, ...]  # the likeliest first


def guess_roles(columns: Profiles) -> Roles:
    """With several species, the target is left for the user to pick."""
    columns = _with_stray_text_as_blanks(columns)
    year, vessel = guess("year", columns), guess("vessel", columns)
    x, y, units = guess_positions(columns)
    others = {name: column for name, column in columns.items() if name not in (year, vessel, x, y)}
    listed_species = any(column.species for column in columns.values())  # by a long catch table
    species = () if listed_species else species_columns(others)
    several = listed_species or bool(species)
    catch = "" if several else next(iter(best_first(_catch_scores(others))), "")
    roles = Roles(year=year, catch=catch, vessel=vessel or None, x=x, y=y, position_units=units, species=species)
    return roles.changed(effort=guess_effort(columns, roles))


def guess_effort(columns: Profiles, roles: Roles) -> str | None:
    """The effort that goes with the other roles. A catch that is a rate has been divided by it already."""
    columns = _with_stray_text_as_blanks(columns)
    efforts = best_first(_effort_scores(columns, roles))
    if (
        _catch_is_rate(columns, roles)
        or not efforts
        or not _usable_effort(columns[efforts[0]], _total_catch(columns, roles))
    ):
        return None
    return efforts[0]


def _catch_is_rate(columns: Profiles, roles: Roles) -> bool:
    named = any(is_rate(heading_of(name)) for name in roles.targets if name in columns and not columns[name].species)
    return named or any(ratio.rate in roles.targets for ratio in ratios(columns))


def doubts(columns: Profiles, roles: Roles) -> list[Doubt]:
    """What to ask about these roles. An effort that is not set is always asked about."""
    columns = _with_stray_text_as_blanks(columns)
    asked = (_year_doubt(columns, roles), _catch_doubt(columns, roles), _effort_doubt(columns, roles))
    return [doubt for doubt in (*asked, _vessel_doubt(columns, roles)) if doubt]


def guess(role: str, columns: Profiles) -> str:
    """A column's name, or "" if nothing fits. `role` is a key of `RANKS`."""
    return next(iter(named_like(role, columns)), "")


def named_like(role: str, columns: Profiles) -> list[str]:
    """The columns that could have the role, the likeliest first."""
    rank = RANKS[role]
    return best_first(
        {name: less_for_blanks(rank(column), column) for name, column in columns.items() if not column.species}
    )


def catch_like(columns: Profiles) -> list[str]:
    """Columns that are never negative and often zero."""
    return [name for name, column in columns.items() if column.low == 0 and contents.zero_share(column) >= 0.1]


def new_headings(names: Iterable[str], headings: Iterable[str]) -> dict[str, str]:
    """What each column is probably called now; "" where nothing is near, since a wrong guess is easily accepted."""
    spare, found = {heading_of(heading).text or heading: heading for heading in headings}, {}
    for name in names:
        old = heading_of(name)
        near = difflib.get_close_matches(old.text or name, spare, 1, 0.8)
        near += [other for other in spare if _synonyms(old, heading_of(other))]
        near += [other for other in spare if f" {old.text} " in f" {other} "]
        found[name] = spare.pop(near[0]) if near else ""
    return found


def _with_stray_text_as_blanks(columns: Profiles) -> Profiles:
    """A cell such as “?” makes a column text. It is the catch or the effort all the same, if its heading says so."""
    read = {name: as_numbers(column) for name, column in columns.items() if column.kind == "text"}
    amounts = {name: column for name, column in read.items() if column and (effort_rank(column) or catch_rank(column))}
    return {**columns, **amounts}


def _synonyms(first: Heading, second: Heading) -> bool:
    meanings = ("year", "month", "date", "vessel", "effort", "people", "catch", "taxon", "area")
    return any(
        all(heading.says(meaning) and heading.says_only(meaning, "id", "count") for heading in (first, second))
        for meaning in meanings
    )


def _catch_scores(columns: Profiles) -> dict[str, float]:
    scores = {}
    rates = [column for column in columns.values() if catch_rank(column) and is_rate(heading_of(column.name))]
    found = ratios(columns)
    for name, column in columns.items():
        look = own_look(column)
        score = catch_rank(column) if look == "catch" or (look == "constant" and column.high) else 0
        unnamed = (
            heading_of(name).meanings <= {"northing", "other"}
            and contents.is_amount(column)
            and contents.is_skewed(column)
        )
        if not score and unnamed and look in ("catch", "measurement"):
            behind_rate = any(contents.rank_correlation(column.sample, rate.sample) > 0.7 for rate in rates)
            score = 5 if behind_rate else 3 if look == "catch" else 2
        if any(name == ratio.catch for ratio in found):
            score = max(score, 6) + 1
        elif any(name == ratio.rate for ratio in found):
            score = min(score, 4)
        if column.blanks and not column.zeros:  # its blanks may be the zeros
            scores[name] = score * 0.97
        else:
            scores[name] = less_for_blanks(score, column)
    return scores


def _total_catch(columns: Profiles, roles: Roles) -> np.ndarray | None:
    names = [name for name in roles.species or roles.targets if name in columns]
    return np.nansum([columns[name].sample for name in names], axis=0) if names else None


def _effort_scores(columns: Profiles, roles: Roles) -> dict[str, float]:
    """The heading's rank, raised where the catch rises with the column and lowered where it is often zero."""
    taken = {roles.year, roles.vessel, roles.x, roles.y, *roles.targets, *roles.species}
    catch, scores = _total_catch(columns, roles), {}
    catches = roles.targets or roles.species
    divisors = {ratio.effort for ratio in ratios(columns) if ratio.catch in catches}
    for name, column in columns.items():
        if name in taken or column.species or not contents.is_amount(column) or heading_of(name).says("rate"):
            continue
        rise = 0.0 if catch is None else contents.rank_correlation(column.sample, catch)
        rank = max(effort_rank(column), 8) + 3 if name in divisors else effort_rank(column)
        if rank:
            varied = column.distinct > 1
            score = (rank + 4 * float(np.clip(rise, -0.25, 0.4))) * (1 - contents.zero_share(column))
            scores[name] = less_for_blanks(score if varied else score / 2, column)
        elif catch is not None and not heading_of(name).meanings and own_look(column) in ("measurement", "code"):
            clear = (
                rise > max(0.1, 4 / np.sqrt(len(catch)))
                and rise < 0.97
                and column.zeros + column.blanks < 0.05 * column.rows
            )
            if clear and 0.6 < contents.elasticity(column.sample, catch) < 1.4:
                scores[name] = 2 + rise
    return scores


def _usable_effort(column: Profile, catch: np.ndarray | None) -> bool:
    """One that is missing on most trips would cost more than it gives."""
    fished = np.ones(len(column.sample), bool)
    if catch is not None and (catch > 0).any():  # a table may have a row for each day, fished or not
        fished = (catch > 0) | (column.sample != 0)
    return bool((column.sample[fished] > 0).mean() >= 0.5)


def _year_doubt(columns: Profiles, roles: Roles) -> Doubt | None:
    if roles.year:
        return None
    labels = [name for name, column in columns.items() if contents.is_label(column) and 1 < column.distinct < 200]
    candidates = tuple(dict.fromkeys([*named_like("year", columns), *labels]))
    return Doubt("year", "Which column holds the year?", "None looks like a year or a date.", candidates)


def _catch_doubt(columns: Profiles, roles: Roles) -> Doubt | None:
    species = [name for name, column in columns.items() if column.species or name in roles.species]
    if species and not roles.targets:
        species.sort(key=lambda name: contents.empty_share(columns[name]))
        return Doubt("catch", "Which species?", "Those caught most often come first.", tuple(species))
    taken = (roles.year, roles.effort, roles.vessel, roles.x, roles.y)
    others = {name: column for name, column in columns.items() if name not in taken or name == roles.effort}
    scores = _catch_scores(others)
    ranked = best_first(scores)
    if not roles.targets:
        amounts = [name for name, column in others.items() if _unexplained_amount(column)]
        return Doubt(
            "catch", "Which column holds the catch?", "None looks like one.", tuple(dict.fromkeys([*ranked, *amounts]))
        )
    if species or not ranked or roles.targets != (ranked[0],):
        return None
    if scores[ranked[0]] < 3.5 or (len(ranked[0]) <= 2 and len(ranked) > 1):
        return Doubt("catch", "Is this the catch?", "No heading clearly names a catch.", tuple(ranked))
    close = [name for name in ranked if scores[name] > scores[ranked[0]] - _CLOSE]
    if len(close) > 1:
        return Doubt("catch", "Which column holds the catch?", f"{_quoted(close)} could each be.", tuple(ranked))
    return None


def _effort_doubt(columns: Profiles, roles: Roles) -> Doubt | None:
    scores = _effort_scores(columns, roles)
    ranked, question = best_first(scores), "Which column holds the effort?"
    rate = _catch_is_rate(columns, roles)
    if roles.effort and rate:
        reason = f"“{roles.target_name}” looks like a catch rate already. If it is, choose no effort."
        return Doubt("effort", question, reason, tuple(ranked))
    if not roles.effort:
        if rate:
            reason = f"“{roles.target_name}” looks like a catch rate already, which needs none."
        elif ranked and not _usable_effort(columns[ranked[0]], _total_catch(columns, roles)):
            reason = f"“{ranked[0]}” is blank or zero on most trips. Without an effort, each trip counts as one unit."
        elif ranked:
            reason = f"“{ranked[0]}” looks like one. Without an effort, each trip counts as one unit."
        else:
            reason = "None looks like one. Without an effort, each trip counts as one unit."
        taken = {roles.year, roles.vessel, roles.x, roles.y, *roles.targets, *roles.species}
        amounts = [name for name, column in columns.items() if name not in taken and _unexplained_amount(column)]
        return Doubt("effort", question, reason, tuple(dict.fromkeys([*ranked, *amounts])))
    if not ranked or roles.effort != ranked[0]:
        return None
    if not effort_rank(columns[roles.effort]) and scores[roles.effort] < 4:
        reason = f"The catch rises in step with “{roles.effort}”, but its heading does not name an effort."
        return Doubt("effort", question, reason, tuple(ranked))
    close = [name for name in ranked if scores[name] > scores[ranked[0]] - _CLOSE]
    if len(close) > 1:
        return Doubt("effort", question, f"{_quoted(close)} could each be.", tuple(ranked))
    heading = heading_of(roles.effort)
    if heading.says("operations") and not heading.says("effort", "duration", "days"):
        reason = f"“{roles.effort}” counts sets or trips. It is the effort only if each row's catch is their sum."
        return Doubt("effort", question, reason, tuple(ranked))
    if scores[roles.effort] < 4.5:
        return Doubt("effort", question, f"“{roles.effort}” is the nearest thing to one.", tuple(ranked))
    return None


def _unexplained_amount(column: Profile) -> bool:
    known = heading_of(column.name).says("depth", "measure", "summary", "catch")
    return not known and column.within(0, np.inf) and own_look(column) == "measurement"


def _vessel_doubt(columns: Profiles, roles: Roles) -> Doubt | None:
    question = "Which column names the vessel?"
    if roles.vessel:
        if roles.vessel in columns and 0 < vessel_rank(columns[roles.vessel]) < 6:
            reason = f"“{roles.vessel}” is the nearest thing to one."
            return Doubt("vessel", question, reason, tuple(named_like("vessel", columns)))
        return None
    unknown = [
        name
        for name, column in columns.items()
        if name != roles.year and own_look(column) == "code" and column.distinct >= 5
        if not column.zeros and not heading_of(name).meanings
    ]
    if candidates := (*named_like("vessel", columns), *unknown):
        reason = f"{_quoted(candidates, 'or')} may. Without a vessel, a report cannot keep vessels confidential."
        return Doubt("vessel", question, reason, candidates)
    return None


def _quoted(names: Iterable[str], word: str = "and") -> str:
    return listed((f"“{name}”" for name in names), 4, word)
