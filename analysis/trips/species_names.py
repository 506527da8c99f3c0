"""How surely a column names each row's species, from its heading and from the names in it."""

import re
from functools import lru_cache

import numpy as np

from analysis.trips import contents
from analysis.trips.fish_names import SPECIES_CODES
from analysis.trips.headings import Heading, heading_of
from analysis.trips.profile import Profile

_MOST_SPECIES = 10_000  # as many as a catch table may hold
_NEVER = (
    *("target", "spoilt", "vessel", "area", "station", "note", "weight", "length", "rate", "summary"),
    *("gear", "gear_unit", "gear_units"),
)
# Fleets and surveys are often named after what they fish for.
_NAMED_AFTER_FISH = (
    "fishery",
    "pesqueria",
    "pecherie",
    "pescaria",
    "metier",
    "fleet",
    "survey",
    "project",
    "program",
    "tournament",
)
_SPECIES = ("species", "taxon", "especie", "especies", "espece", "especes")
_NAME = ("name", "nombre", "nome", "nom")
_KINDS_OF_NAME = ("local", "english", "com", "comm", "valid", "accepted", "popular", "comum", "commun", "fao")
_LEFT_OVER = ("other", "otra", "otras", "autre", "autres", "outra", "outras")  # those with no column of their own
GROUP_WORDS = ("group", "grp", "grupo", "groupe", "category", "complex")
_SHORT_LATIN = re.compile(r"[A-Z]\. ?[a-z]{4,}")  # “H. fulgens”; a surname would have a capital
_LATIN_WORD = re.compile(r"[a-z]{3,}(us|is|um|ae|ii|ops|odon|ys)")


def species_rank(column: Profile) -> float:
    """0 for not at all, up to 13. Names come before codes, and the names of known fishes need no heading."""
    heading = heading_of(column.name)
    if column.distinct > _MOST_SPECIES or not contents.is_label(column) or contents.is_flag(column):
        return 0
    if heading.words[:1] == ("cod",):  # short for código
        heading = heading_of(" ".join(("code", *heading.words[1:])))
    rank = _code_rank(heading, column) if column.kind == "number" else _name_rank(heading, column)
    return rank if column.distinct > 1 else rank / 4


def plainly_names_species(column: Profile) -> bool:
    """Whether the column leaves no doubt, however the rows fall into trips."""
    if column.kind == "number":  # a few small numbers under “species” may be how many there were
        return species_rank(column) >= 3 and (heading_of(column.name).says("id") or not contents.is_numbering(column))
    return species_rank(column) >= 7


def holds_species_names(column: Profile) -> bool:
    """Whether many of its commonest values are names or usual codes of species."""
    commonest = np.argsort(column.counts, kind="stable")[::-1][:100]
    known = [_is_species_name(column.levels[place]) for place in commonest]
    return bool(known) and bool(np.mean(known) > 0.3)


def is_latin_name(name: Heading) -> bool:
    """Whether it starts like “Gadus morhua” or “Anchoa spp”, and not like “maximum depth”."""
    words = name.without("count", "weight", "catch", "rate").words[:2]
    if len(words) < 2 or heading_of(words[0]).without("fish").meanings:
        return False
    if words[1] in ("sp", "spp"):
        return True
    return len(words[1]) > 3 and not heading_of(words[1]).meanings and any(map(_LATIN_WORD.fullmatch, words))


@lru_cache(maxsize=4096)
def _is_species_name(level: str) -> bool:
    if level.casefold() in SPECIES_CODES or _SHORT_LATIN.fullmatch(level):
        return True
    name = heading_of(level)
    if name.says("fish"):  # but not “Salmon River” or “shrimp trawl”
        return not heading_of(name.words[-1]).without("fish").says("area", "station", "trip", "gear_unit", "campaign")
    return is_latin_name(name)


def _name_rank(heading: Heading, column: Profile) -> float:
    if len(heading.words) == 2 and heading.has(*_NAME) and heading.has(*_KINDS_OF_NAME):
        rank = 7.0
    elif _is_about_something_else(heading):
        return 0
    else:
        rank = max(_taxon_rank(heading), 0 if contents.names_rows(column) else _everyday_rank(heading))
    if holds_species_names(column) and not heading.has(*_NAMED_AFTER_FISH):
        rank += 3
    return rank


def _code_rank(heading: Heading, column: Profile) -> float:
    """Numbers may also be a count of species, or the catch of one: “n species”, “Anchoa spp”, “sp3”."""
    numbered = column.zeros > 0 and any(map(str.isdigit, column.name))
    if numbered or _is_about_something_else(heading) or heading.says("catch"):
        return 0
    if heading.says("count") and heading.words[-1] not in ("no", "nr", "num"):
        return 0
    if heading.says("id"):
        return max(_taxon_rank(heading), 9 if _everyday_rank(heading) else 0) / 3
    return _taxon_rank(heading) / 3 if heading.says_only("taxon", "count", "other") else 0


def _is_about_something_else(heading: Heading) -> bool:
    local_name = heading.has("local") and heading.says_only("taxon", "area", "id")  # “local” is also a place
    return (heading.says(*_NEVER) and not local_name) or heading.has(*_LEFT_OVER)


def _taxon_rank(heading: Heading) -> float:
    if not heading.says("taxon") or heading.says("fish"):  # a common snook is one species
        return 0
    if heading.says("kind") and not heading.has("desc", "description"):
        return 4 if heading.has(*GROUP_WORDS) else 0
    rest = heading.without("taxon", "id", "count", "kind", "other", "animal", "catch")
    if rest.meanings:
        return 5
    if any(len(word) > 3 for word in rest.words):  # a shorter word is a prefix, or a list's name
        return 7 if heading.has(*_SPECIES) else 5
    if heading.has("genus") and not heading.has("species"):
        return 7
    return 9 if rest.words or heading.says("kind", "catch") else 10


def _everyday_rank(heading: Heading) -> float:
    """“Fish” and “type of fish” hold species, if they hold labels. “Fish id” tells one fish from another."""
    rest = heading.without("animal", "id", "kind", "other", "catch")
    in_a_list = heading.has("code") and not rest.meanings and len(rest.text) <= 4  # “IEP fish code”
    named = heading.says("animal") and (in_a_list or not rest.words)
    return 7 if named and not heading.has("id", "index", "tag", "condition", "status", "quality", "source") else 0
