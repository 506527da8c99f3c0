"""The values that identify a vessel: what they are called instead, and how they are found in a text."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from analysis.basics.grouping import Factor, combine, first_rows
from analysis.basics.names import capital, tidy
from analysis.errors import InputError
from analysis.readers.table import folded
from analysis.trips.trips import Trips
from analysis.trips.variable import level_key

Words = tuple[str, ...]  # a value without its case, spaces and punctuation

_WORD = re.compile(r"\d+(?:[.,]\d+)+|[^\W_]+")
_PLACEHOLDERS = {"unknown", "unk", "none", "other", "others", "missing", "null", "n a", "nan", "no name", "not given"}
_PREFIXES = (("f", "v"), ("m", "v"), ("r", "v"), ("fv",), ("mv",), ("rv",), ("capt",), ("captain",))
_MOST_ORDINARY_LEVELS = 500


@dataclass(frozen=True)
class Secret:
    spelling: str
    column: str
    alias: str


@dataclass(frozen=True, eq=False)
class Identities:
    aliases: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by folded column, then by level_key
    secrets: Mapping[Words, Secret] = field(default_factory=dict)  # those that can be told from other words
    ordinary: frozenset[Words] = frozenset()  # such as the area Osprey Bank, beside the vessel Osprey
    allowed: tuple[str, ...] = ()  # those of them that the user listed

    def __bool__(self) -> bool:
        return bool(self.aliases)

    def identifies(self, column: str) -> bool:
        return folded(column) in self.aliases

    def label(self, column: str, level: str) -> str:
        if not self.identifies(column):
            return level
        known = self.aliases[folded(column)]
        return level if level in self._all_aliases else known.get(level_key(level), "withheld")

    def any_alias(self, level: str) -> str:
        """For a level of whichever identifying column has it."""
        return self._by_level.get(level_key(level), "withheld")

    @cached_property
    def _all_aliases(self) -> frozenset[str]:
        return frozenset(alias for levels in self.aliases.values() for alias in levels.values())

    def excepting(self, phrases: Iterable[str]) -> "Identities":
        """With more phrases that identify nobody."""
        return replace(self, ordinary=self.ordinary | {words_of(phrase) for phrase in phrases})

    def scrub(self, text: str) -> str:
        """For the program's own sentences, which name levels as wording.levels_of does."""
        if "“" not in text:
            return text
        for column in self.aliases:
            listing = rf"(?i)(?<!\w)({re.escape(column)} )(“[^”]*”(?:(?:, | and | or )“[^”]*”)*)"
            text = re.sub(listing, lambda found: found[1] + self._renamed(found[1], found[2]), text)
        return re.sub("“([^”]*)”", lambda found: f"“{self.scrub_free(found[1])}”", text)

    def _renamed(self, column: str, levels: str) -> str:
        return re.sub("“([^”]*)”", lambda found: f"“{self.label(column, found[1])}”", levels)

    def scrub_free(self, text: str) -> str:
        """For what the user wrote, where a vessel's name may stand anywhere, and in any case."""
        if not self:
            return text
        for start, end, secret in reversed(list(self._matches(text))):
            text = text[:start] + secret.alias + text[end:]
        return self._numbered.sub(lambda found: self._by_level.get(level_key(found[1]), found[0]), text)

    @cached_property
    def _numbered(self) -> re.Pattern[str]:
        """A short number is a name only after a word such as “vessel”."""
        nouns = {"vessel", "boat", *self.aliases, *(tidy(column) for column in self.aliases)}
        return re.compile(rf"(?i)\b(?:{'|'.join(map(re.escape, nouns))})\s+(?:no\.?\s*|#)?(\d+)\b(?![.,]\d)")

    @cached_property
    def _by_level(self) -> dict[str, str]:
        return {key: alias for levels in reversed(list(self.aliases.values())) for key, alias in levels.items()}

    def found_in(self, text: str) -> list[Secret]:
        """For the last gate. No name is ever put in lower case, so “degree of freedom” is not the boat Freedom."""
        found = []
        for start, end, secret in self._matches(text):
            written, spelling = (
                _WORD.findall(text[start:end]),
                _WORD.findall(secret.spelling)[-len(words_of(text[start:end])) :],
            )
            as_a_name = written == spelling or all(word[0].isupper() for word in written)
            if as_a_name or any(character.isdigit() for character in secret.spelling):
                found.append(secret)
        return found

    @cached_property
    def _longest(self) -> dict[str, int]:
        """By first word: the most words in a phrase that begins with it."""
        longest: dict[str, int] = {}
        for words in filter(None, (*self.secrets, *self.ordinary)):
            longest[words[0]] = max(len(words), longest.get(words[0], 0))
        return longest

    def _matches(self, text: str) -> Iterator[tuple[int, int, Secret]]:
        """Where each secret starts and ends. The longest phrase wins, be it a secret or an ordinary one."""
        found = list(_WORD.finditer(text)) if self.secrets else []
        words, place = [each[0].casefold() for each in found], 0
        while place < len(words):
            reach = min(self._longest.get(words[place], 0), len(words) - place)
            phrases = (tuple(words[place : place + length]) for length in range(reach, 0, -1))
            known = (each for each in phrases if each in self.ordinary or each in self.secrets)
            # A name does not run from one cell or label into the next.
            phrase = next(
                (p for p in known if "|" not in text[found[place].end() : found[place + len(p) - 1].start()]), ()
            )
            if phrase and phrase not in self.ordinary:
                yield found[place].start(), found[place + len(phrase) - 1].end(), self.secrets[phrase]
            place += len(phrase) or 1


def words_of(text: str) -> Words:
    return tuple(word.casefold() for word in _WORD.findall(text))


@dataclass(frozen=True, eq=False)
class NamedTable:
    trips: Trips
    columns: Sequence[str]  # the identifying ones


def identities_of(tables: Sequence[NamedTable]) -> Identities:
    """A vessel has one alias in all the tables, and its name, permit and captain take the same."""
    vessels = {level_key(label) for table in tables if (fleet := _vessels(table.trips)) for label in fleet.labels}
    # The order depends on the data, so that it cannot be worked out from the names.
    salt = hashlib.sha256(b"".join(_levels(t.trips, name).codes.tobytes() for t in tables for name in t.columns))
    noun = "Boat" if any(re.fullmatch("vessel [a-z]{1,3}", key) for key in vessels) else "Vessel"
    fleet_aliases = _lettered(noun, vessels, salt.digest())
    aliases: dict[str, dict[str, str]] = {}
    secrets: dict[Words, Secret] = {}
    for table in tables:
        for column in table.columns:
            factor, known = _levels(table.trips, column), aliases.setdefault(folded(column), {})
            owners = _owners(factor, _vessels(table.trips))
            unowned = _lettered(f"Unnamed {tidy(column)}", map(level_key, factor.labels), salt.digest())
            taken = set(known.values())
            for label, owner in zip(factor.labels, owners, strict=True):
                key = level_key(label)
                alias = fleet_aliases[level_key(owner)] if owner else unowned[key]
                if key not in known:
                    known[key] = _distinct(alias, taken)
                for words in _searchable(label):
                    secrets.setdefault(words, Secret(label, column, alias))
    ordinary = {words for table in tables for words in _ordinary(table, secrets)}
    ordinary |= {words_of(alias) for levels in aliases.values() for alias in levels.values()} - set(secrets)
    return Identities(aliases, secrets, frozenset(ordinary))


def _levels(trips: Trips, column: str) -> Factor:
    """Even of a column that is in doubt, since its values are as secret as ever."""
    return trips.variables[column].factor.take(trips.rows)


def _vessels(trips: Trips) -> Factor | None:
    column = trips.find(trips.roles.vessel or "")
    return _levels(trips, column) if trips.roles.vessel and column else None


def _owners(factor: Factor, vessel: Factor | None) -> list[str]:
    """The vessel with which each level has most trips; empty where it has none."""
    owners = [""] * len(factor)
    if vessel is None:
        return owners
    pair, pairs = combine([factor.codes, vessel.codes], len(factor.codes))
    for row in first_rows(pair, pairs)[np.argsort(np.bincount(pair), kind="stable")].tolist():
        if factor.codes[row] >= 0 and vessel.codes[row] >= 0:
            owners[factor.codes[row]] = vessel.labels[vessel.codes[row]]
    return owners


def _lettered(noun: str, keys: Iterable[str], salt: bytes) -> dict[str, str]:
    """Letters, since a number might be some real vessel's."""
    shuffled = sorted(set(keys), key=lambda key: hashlib.sha256(salt + key.encode(errors="replace")).digest())
    width = next(width for width in range(1, 9) if 26**width >= len(shuffled))

    def letters(place: int) -> str:
        return "".join(chr(65 + place // 26**power % 26) for power in reversed(range(width)))

    return {key: f"{capital(noun)} {letters(place)}" for place, key in enumerate(shuffled)}


def _distinct(alias: str, taken: set[str]) -> str:
    """A vessel's second permit is “Vessel A (ii)”."""
    name, number = alias, 1
    while name in taken:
        number += 1
        name = f"{alias} ({'i' * number if number < 4 else f'{number}th'})"
    taken.add(name)
    return name


def _searchable(label: str) -> list[Words]:
    """With and without a prefix such as F/V. Short or round numbers, and years, cannot be told from other numbers."""
    words = words_of(label)
    forms = [words, *(words[len(prefix) :] for prefix in _PREFIXES if words[: len(prefix)] == prefix)]

    def distinctive(form: Words) -> bool:
        text = "".join(form)
        if " ".join(form) in _PLACEHOLDERS or re.fullmatch(r"\d+[.,][\d.,]+", text):
            return False
        if text.isdecimal():
            return len(text) >= 4 and not (len(text) == 4 and 1900 <= int(text) <= 2100) and not text.endswith("000")
        return len(text) >= 3 or (len(text) == 2 and not text.isalpha())

    return list(filter(distinctive, forms))


def _ordinary(table: NamedTable, secrets: Mapping[Words, Secret]) -> Iterator[Words]:
    """Headings, and levels that several vessels share, which may be printed even if some vessel is called so too."""
    trips, vessel = table.trips, _vessels(table.trips)
    for name, variable in trips.variables.items():
        yield words_of(name)
        if name in table.columns or variable.kind != "text":
            continue
        if len(variable.values.cat.categories) > _MOST_ORDINARY_LEVELS:
            continue
        try:
            factor = trips.factor(name).present()
        except InputError:
            continue
        shared = np.ones(len(factor), bool)
        if vessel is not None:
            first = first_rows(*combine([factor.codes, vessel.codes], len(trips)))
            shared = factor.take(first).totals() >= 3
        levels = [words_of(label) for label in factor.labels]
        if (
            sum(words in secrets for words in levels) <= len(levels) / 2
        ):  # or else it names vessels, as a partner's does
            yield from (words for words, common in zip(levels, shared, strict=True) if common or words not in secrets)
