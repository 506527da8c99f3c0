"""Which column is probably which, from headings and contents. The user confirms every guess."""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import dropwhile

from analysis.trips.profile import Profile
from analysis.trips.roles import CatchTable, Roles

Profiles = Mapping[str, Profile]

# For each role: the kinds of column that it takes, and patterns for its heading, the likeliest first.
_HEADINGS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "year": (("number", "text"), (r"^(year|yr|yy|a[nñ]o|ann[eé]e)$", r"\b(year|yr)\b")),
    "month": (("number", "text"), (r"^(month|mon|mo|mm)$", r"\bmonth\b")),
    "date": (("date",), (r"^date$", r"")),
    "vessel": (("number", "text"), (r"^(vessel|boat|ves|ship|hull)( ?(id|name|no|number|code))?$", r"^permit")),
    "effort": (
        ("number",),
        (
            r"effort|angler ?(hours|hrs|trips)|effective",
            r"^(hours|hrs|hrsf|hooks|days)( fished)?$",
            r"\b(hours|duration|duracion)\b",
        ),
    ),
    "anglers": (("number",), (r"^(n |num |no )?(anglers?|passengers|party|cntrbtrs)$",)),
    "catch": (
        ("number",),
        (
            r"^(tot(al)? ?)?(catch|cat|number|count|fish|caught|landings|landed)$",
            r"^(n|no|num)$",
            r"\b(catch|harvest|kg|lb|weight|density|biomass)\b",
        ),
    ),
    "species": (("text",), (r"^(species|common|taxon)( name)?$", r"\b(species|sp code|common name)\b")),
    "trip": (("number", "text"), (r"^(trip|set|haul|id code|interview)( ?(id|key|no|number))?$", r"^id$")),
    "area": (("number", "text"), (r"^(area|region|zone|state|st|inlet|port|sector)$", r"\b(area|region|zone)\b")),
    "trip_type": (("number", "text"), (r"^(trip )?(type|duration|length)$", r"\bmode\b")),
    "discards": (("number",), (r"discard|releas|\bbait\b|bycatch",)),
    "landed": (("number",), (r"\b(kept|landed|landings|retained|lbs?)\b",)),
    "departure": (("date",), (r"depart|start|sail|begin",)),
    "landing": (("date",), (r"land|end|return|unload",)),
}


def _spaced(heading: str) -> str:
    return " ".join(re.split(r"[\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())).strip()


def new_headings(names: Iterable[str], headings: Iterable[str]) -> dict[str, str]:
    """What each column is probably called now; "" where nothing is near, since a wrong guess is easily accepted."""
    spare, found = {_spaced(heading): heading for heading in headings}, {}
    for name in names:
        words = _spaced(name)
        roles = [patterns[0] for _, patterns in _HEADINGS.values() if re.search(patterns[0], words)]
        near = difflib.get_close_matches(words, spare, 1, 0.8)
        near += [other for other in spare if any(re.search(pattern, other) for pattern in roles)]
        near += [other for other in spare if f" {words} " in f" {other} "]
        found[name] = spare.pop(near[0]) if near else ""
    return found


def named_like(role: str, columns: Profiles) -> list[str]:
    kinds, patterns = _HEADINGS[role]
    words = {name: _spaced(name) for name in columns}
    found = (
        name
        for pattern in patterns
        for name, p in columns.items()
        if p.kind in kinds and not p.species and re.search(pattern, words[name])
    )
    return list(dict.fromkeys(found))


def guess(role: str, columns: Profiles) -> str:
    """A column's name, or "" if nothing fits."""
    found = named_like(role, columns)
    if role == "year":
        found += _where(
            columns,
            lambda p: (
                p.whole and isinstance(p.low, float) and isinstance(p.high, float) and 1900 <= p.low < p.high <= 2100
            ),
        )
        found += named_like("date", columns)
    return found[0] if found else ""


def _where(columns: Profiles, test: Callable[[Profile], bool]) -> list[str]:
    return [name for name, profile in columns.items() if test(profile)]


def catch_like(columns: Profiles) -> list[str]:
    """Columns that are never negative and often zero."""
    return _where(columns, lambda p: p.kind == "number" and p.low == 0 and p.zeros >= 0.1 * (p.rows - p.blanks))


def guess_roles(columns: Profiles) -> Roles:
    """With many species the target is left for the user to pick."""
    year, effort, vessel = (guess(role, columns) for role in ("year", "effort", "vessel"))
    others = {name: profile for name, profile in columns.items() if name not in (year, effort, vessel)}
    catches = [name for name in catch_like(others) if not re.search("days|hours|hrs", name.lower())]
    if any(profile.species for profile in columns.values()):
        return Roles(year=year, effort=effort or None, vessel=vessel or None)
    species = _longest_run(list(others), catches, others)
    named = named_like("catch", others)
    catch = named[0] if named and len(species) < 5 else catches[0] if len(catches) == 1 else ""
    return Roles(
        year=year,
        catch=catch,
        effort=effort or None,
        vessel=vessel or None,
        species=species if len(species) >= 5 else (),
    )


def _longest_run(names: list[str], catches: list[str], columns: Profiles) -> tuple[str, ...]:
    """Species columns stand together; a common one among them may seldom be zero."""
    runs: list[list[str]] = [[]]
    for name in names:
        if name in catches or (runs[-1] and columns[name].kind == "number" and columns[name].low in (0, None)):
            runs[-1].append(name)
        elif runs[-1]:
            runs.append([])
    longest = max(runs, key=len)
    # A measurement beside them, such as baits_returned, is usually named in another style.
    plain = sum("_" not in name for name in longest) > 0.9 * len(longest)
    return tuple(dropwhile(lambda name: plain and "_" in name, longest))


def guess_catch_table(columns: Profiles, trips: Profiles | None = None) -> CatchTable:
    """`trips` is the other table, if there is one."""
    shared = {
        name: profile
        for name, profile in columns.items()
        if trips is None or name.casefold() in map(str.casefold, trips)
    }
    key = guess("trip", shared) or (max(shared, key=lambda name: shared[name].distinct, default="") if trips else "")
    value = guess("catch", {name: profile for name, profile in columns.items() if name != key})
    return CatchTable(trip=(key,) if key else (), species=guess("species", columns), value=value)


def looks_long(columns: Profiles) -> bool:
    """Whether each row seems to be one species of one trip."""
    keys = guess_catch_table(columns)
    return (
        bool(keys.trip and keys.species and keys.value)
        and columns[keys.trip[0]].distinct < columns[keys.trip[0]].rows
        and columns[keys.species].distinct > 1
    )
