"""Which column is probably which, from headings and contents. Where that is unsure, the guess comes with a question."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.basics.wording import listed
from analysis.trips import contents
from analysis.trips.headings import Heading, heading_of
from analysis.trips.looks import catch_rank, effort_rank, is_rate, numbers_operations, own_look, vessel_rank
from analysis.trips.profile import Profile, Profiles, as_numbers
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
    x, y, units = _positions(columns)
    others = {name: column for name, column in columns.items() if name not in (year, vessel, x, y)}
    listed_species = any(column.species for column in columns.values())  # by a long catch table
    species = () if listed_species else species_columns(others)
    several = listed_species or bool(species)
    catch = "" if several else next(iter(_ranked(_catch_scores(others))), "")
    roles = Roles(year=year, catch=catch, vessel=vessel or None, x=x, y=y, position_units=units, species=species)
    return roles.changed(effort=guess_effort(columns, roles))


def guess_effort(columns: Profiles, roles: Roles) -> str | None:
    """The effort that goes with the other roles. A catch that is a rate has been divided by it already."""
    columns = _with_stray_text_as_blanks(columns)
    efforts = _ranked(_effort_scores(columns, roles))
    if _catch_is_rate(columns, roles) or not efforts or not _usable_effort(columns[efforts[0]]):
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
    """A column's name, or "" if nothing fits. `role` is a key of `_RANKS`."""
    return next(iter(named_like(role, columns)), "")


def named_like(role: str, columns: Profiles) -> list[str]:
    """The columns that could have the role, the likeliest first."""
    rank = _RANKS[role]
    return _ranked({name: _complete(rank(column), column) for name, column in columns.items() if not column.species})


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


def _ranked(scores: Mapping[str, float]) -> list[str]:
    """The names with a score, the best first; of equals, the one further left in the file."""
    return sorted((name for name in scores if scores[name] > 0), key=lambda name: -scores[name])


def _complete(score: float, column: Profile) -> float:
    """Of two like columns, the one with fewer blanks is the better."""
    return score * (1 - 0.6 * column.blanks / max(column.rows, 1)) if column.filled else 0


def _year_rank(column: Profile) -> float:
    heading = heading_of(column.name)
    if column.kind == "date":
        return 3 + heading.says("start") + 2 * heading.says_only("date", "year")
    if heading.says("vessel", "day_of_year", "day") or {"built", "birth", "class"} & set(heading.words):
        return 0
    if not contents.holds_years(column):
        return 7 if heading.says_only("year") and column.distinct < 200 else 0  # 1, 2, 3, or labels
    if heading.says("year", "campaign"):
        return 10 if heading.says_only("year") else 9
    return 6 if own_look(column) == "year" else 0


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
            scores[name] = _complete(score, column)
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
        if name in taken or column.species or not contents.is_amount(column):
            continue
        rise = 0.0 if catch is None else contents.rank_correlation(column.sample, catch)
        rank = max(effort_rank(column), 8) + 3 if name in divisors else effort_rank(column)
        if rank:
            varied = column.distinct > 1
            score = (rank + 4 * float(np.clip(rise, -0.25, 0.4))) * (1 - contents.zero_share(column))
            scores[name] = _complete(score if varied else score / 2, column)
        elif catch is not None and not heading_of(name).meanings and own_look(column) in ("measurement", "code"):
            clear = (
                rise > max(0.1, 4 / np.sqrt(len(catch)))
                and rise < 0.97
                and column.zeros + column.blanks < 0.05 * column.rows
            )
            if clear and 0.6 < contents.elasticity(column.sample, catch) < 1.4:
                scores[name] = 2 + rise
    return scores


def _usable_effort(column: Profile) -> bool:
    """One that is missing on most trips would cost more than it gives."""
    return column.filled - column.zeros >= 0.5 * column.rows


def _positions(columns: Profiles) -> tuple[str | None, str | None, Literal["degrees", "km"]]:
    longitude = _ranked({name: _degrees_rank(column, "longitude", -360, 360) for name, column in columns.items()})
    latitude = _ranked({name: _degrees_rank(column, "latitude", -90, 90) for name, column in columns.items()})
    if not (longitude or latitude):
        short = {name.casefold(): name for name, column in columns.items() if column.within(-360, 360)}
        if "lo" in short and "la" in short:
            return short["lo"], short["la"], "degrees"
    if longitude and latitude and longitude[0] != latitude[0]:
        return longitude[0], latitude[0], "degrees"
    x, y = (_grid_axis(columns, meaning) for meaning in ("easting", "northing"))
    if not (x and y):
        return None, None, "degrees"
    # A grid in km often starts near 0 on both axes. A fishery in degrees hardly ever does.
    from_origin = all(
        axis.within(0, np.inf) and np.nanmin(axis.sample) < 0.1 * np.nanmax(axis.sample) for axis in (x, y)
    )
    if x.within(-180, 360) and y.within(-90, 90) and not from_origin:
        return x.name, y.name, "degrees"
    if x.within(-20_000, 20_000) and y.within(-20_000, 20_000):
        return x.name, y.name, "km"
    return None, None, "degrees"  # metres


def _degrees_rank(column: Profile, meaning: str, low: float, high: float) -> float:
    heading = heading_of(column.name)
    if column.kind != "number" or column.distinct < 2 or not heading.says(meaning):
        return 0
    known = column.sample[np.isfinite(column.sample)]
    if (
        not len(known)
        or np.mean((known >= low) & (known <= high)) < 0.9
        or heading.says("fish", "duration", "gear_unit")
    ):
        return 0
    if "min" in heading.words or "minutes" in heading.words:
        return 0
    plain = heading.says_only(meaning, "start", "end", "trip", "other")
    return _complete(4 + 3 * plain + 2 * (not column.whole) - heading.says("end"), column)


def _grid_axis(columns: Profiles, meaning: str) -> Profile | None:
    for name, column in columns.items():
        heading = heading_of(name)
        short = heading.says(meaning) and len(heading.words) <= 2
        if short and column.kind == "number" and column.distinct > 4 and not contents.counts_up(column):
            return column
    return None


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
    ranked = _ranked(scores)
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
    ranked, question = _ranked(scores), "Which column holds the effort?"
    rate = _catch_is_rate(columns, roles)
    if roles.effort and rate:
        reason = f"“{roles.target_name}” looks like a catch rate already. If it is, choose no effort."
        return Doubt("effort", question, reason, tuple(ranked))
    if not roles.effort:
        if rate:
            reason = f"“{roles.target_name}” looks like a catch rate already, which needs none."
        elif ranked and not _usable_effort(columns[ranked[0]]):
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
        if name != roles.year and own_look(column) == "code" and column.distinct >= 8
        if not column.zeros and not heading_of(name).meanings
    ]
    if candidates := (*named_like("vessel", columns), *unknown):
        reason = f"{_quoted(candidates, 'or')} may. Without a vessel, a report cannot keep vessels confidential."
        return Doubt("vessel", question, reason, candidates)
    return None


def _quoted(names: Iterable[str], word: str = "and") -> str:
    return listed((f"“{name}”" for name in names), 4, word)


def _named(
    kinds: tuple[str, ...], meaning: str, *beside: str, never: tuple[str, ...] = ()
) -> Callable[[Profile], float]:
    """A rank for a role that the heading settles: higher where it says nothing else, but for the words `beside`."""

    def rank(column: Profile) -> float:
        heading = heading_of(column.name)
        if column.kind not in kinds or not heading.says(meaning) or heading.says(*never):
            return 0
        return 10 if heading.says_only(meaning, *beside) else 5

    return rank


def _date_rank(column: Profile) -> float:
    heading = heading_of(column.name)
    return 5 + 4 * heading.says_only("date") + 2 * heading.says("start") if column.kind == "date" else 0


def _month_rank(column: Profile) -> float:
    months = column.within(1, 12) or (column.kind == "text" and column.distinct <= 12)
    return _named(("number", "text"), "month", never=("measure", "length"))(column) if months else 0


def _area_rank(column: Profile) -> float:
    return _named(("number", "text"), "area", "id")(column) if own_look(column) == "area" else 0


def _trip_type_rank(column: Profile) -> float:
    heading = heading_of(column.name)
    if column.kind == "date" or column.distinct > 30:
        return 0
    if heading.text.removeprefix("trip ") in ("type", "duration", "length"):
        return 10
    return 5 if "mode" in heading.words or (heading.says("kind") and heading.says("trip")) else 0


def _gear_rank(column: Profile) -> float:
    named = {"gear", "metier", "arte", "engin", "petrecho"} & set(heading_of(column.name).words)
    return 10 if named and own_look(column) == "code" else 0


def _trip_rank(column: Profile) -> float:
    heading = heading_of(column.name)
    if not contents.is_label(column):
        return 0
    if numbers_operations(heading):
        return 10
    if heading.says("trip") and heading.says("id"):
        return 6
    return 5 if heading.says("id") and heading.says_only("id", "count") and "name" not in heading.words else 0


def _species_rank(column: Profile) -> float:
    rank = _named(("text", "number"), "taxon", "id", never=("target", "count", "kind", "weight", "catch"))(column)
    if column.kind == "text":
        named = np.mean([heading_of(level).says("fish") for level in column.levels[:200]]) if column.levels else 0
        if named > 0.3 and not heading_of(column.name).says("target", "spoilt", "vessel", "area", "station", "kind"):
            return rank + 3
        return rank
    return rank / 3 if column.whole else 0


def _worded(kind: str, *words: str) -> Callable[[Profile], float]:
    """A rank for a role whose heading has a word that starts with one of these."""
    return lambda column: float(column.kind == kind and any(w.startswith(words) for w in heading_of(column.name).words))


_RANKS: dict[str, Callable[[Profile], float]] = {
    "year": _year_rank,
    "month": _month_rank,
    "date": _date_rank,
    "vessel": vessel_rank,
    "effort": effort_rank,
    "anglers": _named(("number",), "people", "count", "other", never=("duration", "time", "days", "id", "operations")),
    "catch": catch_rank,
    "species": _species_rank,
    "trip": _trip_rank,
    "area": _area_rank,
    "trip_type": _trip_type_rank,
    "gear": _gear_rank,
    "discards": _worded("number", "discard", "releas", "bait", "bycatch", "descart", "rejet", "rejei"),
    "landed": _worded("number", "kept", "landed", "landings", "retained", "lb", "desembar", "debarq"),
    "departure": _named(("date",), "start", "date"),
    "landing": _worded("date", "land", "end", "return", "unload", "arriv", "arrib", "llegada", "retour", "chegada"),
}
