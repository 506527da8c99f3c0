"""Where a guess of the roles is unsure, the question that goes with it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.basics.wording import in_quotes
from analysis.trips import contents
from analysis.trips.efforts import counts_operations, effort_rank
from analysis.trips.guess import mixed_species, named_like
from analysis.trips.headings import heading_of
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile, Profiles
from analysis.trips.ranks import best_first
from analysis.trips.retyped import with_amounts_as_numbers
from analysis.trips.roles import Roles
from analysis.trips.scores import (
    NAMED_CATCH,
    catch_is_rate,
    catch_scores,
    effort_scores,
    is_usable_effort,
    total_catch,
)
from analysis.trips.single_fish import has_row_for_each_fish
from analysis.trips.vessels import vessel_by_its_size, vessel_rank
from analysis.trips.years import year_rank

_NO_NAME = ("na", "n per a", "none", "null", "nothing", "other")  # “n per a” is how N/A is taken apart
_CLOSE = 1.5  # a runner-up within this many points of the best is worth a question

_ONE_ROW_FOR_EACH_FISH = (
    "Each row seems to be one fish. To count them, add two steps under Filters: a formula that is just 1, and "
    "“Sum sets to trips”, which sums it. Trips that caught nothing will be missing."
)


@dataclass(frozen=True)
class Doubt:
    """A role that the columns leave open, as a question to the user."""

    role: Literal["year", "catch", "effort", "vessel"]
    question: str
    reason: str
    candidates: tuple[str, ...]  # the likeliest first


def doubts(columns: Profiles, roles: Roles) -> list[Doubt]:
    """What to ask about these roles. An effort that is not set is always asked about."""
    columns = with_amounts_as_numbers(columns)
    asked = (_year_doubt(columns, roles), _catch_doubt(columns, roles), _effort_doubt(columns, roles))
    return [doubt for doubt in (*asked, _vessel_doubt(columns, roles)) if doubt]


def _year_doubt(columns: Profiles, roles: Roles) -> Doubt | None:
    if roles.year:
        if roles.year in columns and 0 < year_rank(columns[roles.year]) < 2.6:
            reason = f"“{roles.year}” is the nearest thing to one."
            return Doubt("year", "Which column holds the year?", reason, tuple(named_like("year", columns)))
        return None
    labels = [name for name, column in columns.items() if contents.is_label(column) and 1 < column.distinct < 200]
    candidates = tuple(dict.fromkeys([*named_like("year", columns), *labels]))
    return Doubt("year", "Which column holds the year?", "None looks like a year or a date.", candidates)


def _catch_doubt(columns: Profiles, roles: Roles) -> Doubt | None:
    species = [name for name, column in columns.items() if column.species or name in roles.species]
    if species and not roles.targets:
        species.sort(key=lambda name: (_is_no_one_species(name), contents.empty_share(columns[name])))
        return Doubt("catch", "Which species?", "Those caught most often come first.", tuple(species))
    taken = (roles.year, roles.effort, roles.vessel, roles.x, roles.y)
    others = {name: column for name, column in columns.items() if name not in taken or name == roles.effort}
    scores = catch_scores(others)
    ranked = best_first(scores)
    if not roles.targets:
        amounts = [name for name, column in others.items() if _unexplained_amount(column)]
        reason = _ONE_ROW_FOR_EACH_FISH if has_row_for_each_fish(columns) else "None looks like one."
        return Doubt("catch", "Which column holds the catch?", reason, tuple(dict.fromkeys([*ranked, *amounts])))
    if species or not ranked or roles.targets != (ranked[0],):
        return None
    taxon = mixed_species(columns)
    if taxon:
        reason = f"The rows are of several values of “{taxon}”. For one species, keep only its rows, under Filters."
        return Doubt("catch", "Is this the catch of all species together?", reason, tuple(ranked))
    if scores[ranked[0]] < NAMED_CATCH or (len(ranked[0]) <= 2 and len(ranked) > 1):
        return Doubt("catch", "Is this the catch?", "No heading clearly names a catch.", tuple(ranked))
    close = _close_to_best(scores, columns)
    if len(close) > 1:
        return Doubt("catch", "Which column holds the catch?", f"{_quoted(close)} could each be.", tuple(ranked))
    return None


def _is_no_one_species(name: str) -> bool:
    heading = heading_of(name)
    nothing = heading.has("no", "sin", "sem") and heading.says_only("count", "other", "catch", "animal")  # “no fish”
    vague = heading.has("unknown", "unidentified") or heading.text in _NO_NAME
    return nothing or vague or heading.words[:1] == ("total",) or heading.says("spoilt")


def _effort_doubt(columns: Profiles, roles: Roles) -> Doubt | None:
    scores = effort_scores(columns, roles)
    ranked, question = best_first(scores), "Which column holds the effort?"
    rate = catch_is_rate(columns, roles)
    if roles.effort and roles.targets and rate:
        reason = f"“{roles.target_name}” looks like a catch rate already. If it is, choose no effort."
        return Doubt("effort", question, reason, tuple(ranked))
    if not roles.effort:
        if rate:
            catch = f"“{roles.target_name}”" if roles.targets else "Each species' catch"
            reason = f"{catch} looks like a catch rate already, which needs none."
        elif ranked and not is_usable_effort(columns[ranked[0]], total_catch(columns, roles)):
            reason = f"“{ranked[0]}” is blank or zero on most trips. Without an effort, each trip counts as one unit."
        elif ranked:
            reason = f"“{ranked[0]}” may be one. Without an effort, each trip counts as one unit."
        else:
            reason = "None looks like one. Without an effort, each trip counts as one unit."
        taken = {roles.year, roles.vessel, roles.x, roles.y, *roles.targets, *roles.species}
        amounts = [name for name, column in columns.items() if name not in taken and _unexplained_amount(column)]
        return Doubt("effort", question, reason, tuple(dict.fromkeys([*ranked, *amounts])))
    if not ranked or roles.effort != ranked[0]:
        return None
    if not effort_rank(columns[roles.effort]) and scores[roles.effort] < 4.5:
        reason = f"The catch rises in step with “{roles.effort}”, but its heading does not name an effort."
        return Doubt("effort", question, reason, tuple(ranked))
    close = _close_to_best(scores, columns)
    if len(close) > 1:
        return Doubt("effort", question, f"{_quoted(close)} could each be.", tuple(ranked))
    if counts_operations(heading_of(roles.effort)):
        reason = f"“{roles.effort}” counts sets or trips. It is the effort only if each row's catch is their sum."
        return Doubt("effort", question, reason, tuple(ranked))
    # One that never varies changes no index.
    if scores[roles.effort] < 5.5 and (columns[roles.effort].distinct > 1 or effort_rank(columns[roles.effort]) < 10):
        return Doubt("effort", question, f"“{roles.effort}” is the nearest thing to one.", tuple(ranked))
    return None


def _close_to_best(scores: dict[str, float], columns: Profiles) -> list[str]:
    """The best and its near rivals. A copy of the best is no rival."""
    best, *others = best_first(scores)
    rivals = [name for name in others if scores[name] > scores[best] - _CLOSE]
    return [best, *(name for name in rivals if not contents.is_copy(columns[name], columns[best]))]


def _unexplained_amount(column: Profile) -> bool:
    known = heading_of(column.name).says("depth", "measure", "summary", "catch")
    return not known and column.within(0, np.inf) and own_look(column) == "measurement"


def _vessel_doubt(columns: Profiles, roles: Roles) -> Doubt | None:
    question = "Which column names the vessel?"
    if roles.vessel:
        rank = vessel_rank(columns[roles.vessel]) if roles.vessel in columns else 10
        if 0 < rank < 6 or (not rank and roles.vessel == vessel_by_its_size(columns)):
            reason = f"“{roles.vessel}” is the nearest thing to one."
            return Doubt("vessel", question, reason, tuple(named_like("vessel", columns)) or (roles.vessel,))
        return None
    unknown = [
        name
        for name, column in columns.items()
        if name != roles.year and own_look(column) == "code" and column.distinct >= 5
        if not column.zeros and not heading_of(name).meanings
    ]
    people = [
        name
        for name, column in columns.items()
        if heading_of(name).says("person") and own_look(column) == "code" and column.distinct >= 3
    ]
    if candidates := (*named_like("vessel", columns), *people, *unknown):
        reason = f"{_quoted(candidates, 'or')} may. Without a vessel, a report cannot keep vessels confidential."
        return Doubt("vessel", question, reason, candidates)
    return None


def _quoted(names: Iterable[str], word: str = "and") -> str:
    return in_quotes(names, 4, word)
