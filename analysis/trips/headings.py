"""What a column's heading says, whatever its language, case and punctuation."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from analysis.trips.vocabulary import ENDINGS, STEMS, WORDS

_MEANINGS: dict[str, set[str]] = {}
for _meaning, _words in WORDS.items():
    for _word in _words.split():
        _MEANINGS.setdefault(_word, set()).add(_meaning)

# A long word may have been cut short, as in “profundid”. The start of a fish's name is too often a word of its own.
_CUT_SHORT = {
    word[:size]: meanings
    for word, meanings in sorted(_MEANINGS.items(), key=lambda pair: -len(pair[0]))  # so that the shortest has it
    if len(word) >= 8 and "fish" not in meanings
    for size in range(6, len(word))
}

# Short words that may be glued to another, as in “nhooks” and “hooknr”. Any other would be found by chance.
_SHORT_PARTS = {"n", "no", "nb", "nr", "id", "kg", "wt", "yr", "of", "km", "hr", "at", "cd"}

# What would not survive being split at its digits and punctuation.
_PHRASES = (
    (r"day[\W_]*of[\W_]*(the)?[\W_]*year", " doy "),
    (r"day[\W_]*of[\W_]*(the)?[\W_]*week", " weekday "),
    (r"young[\W_]*of[\W_]*(the)?[\W_]*year", " yoy "),
    (r"(?<![a-z])h+[:._]mm([:._]ss)?", " "),
    (r"(?<![a-z])ab[\W_]?km\^?2?", " swept sqkm "),  # área barrida
    (r"race[\W_]*code", " species code "),  # of the surveys of Alaska
    (r"unidade?[\W_]+produc?tiva|nombre[\W_]+activo|conjunto[\W_]+(de[\W_]+)?identificacao", " vessel "),
    (r"since[\W_]*(last[\W_]*)?(haul|set|check|lift|pull)(ed)?$", " soak "),
    (r"^length[\W_]*freq(uency)?$", " no at length "),
    (r"^hl(?=noatlngt)", " "),  # of the surveys of ICES
    (r"^c_bat$", " vessel "),  # of the French tuna logbooks
    (r"^tp_nav", " time nav"),
    (r"(radio[\W_]*)?call[\W_]*sign", " callsign "),
    (r"^f/v$|^v[\W_]?name$", " vessel "),
    (r"^reg[\W_]*(no|nr|num|number)(?![a-z])", " registration no "),
    (r"fathom[\W_]*(hours|hrs|minutes)", " net hours "),  # the length of a gillnet, by its soak
    (r"(?<![a-z])net[\W_]*fathoms", " net length "),
    (r"longitud(?=[\W_]+(del?[\W_]+)?(la[\W_]+)?(red|transecto|palangre))", " largo "),
    (r"^t[\W_]+(?=arrastre|efectivo|pesca|reposo|buceo)", " tiempo "),
    (r"(?<![a-z])deploy(?=[\W_]*(hrs|hours|mins|minutes|days|dur))", " soak "),
    (r"tonnage(?=[\W_]*(debarq|captur|land|caught))|^volumen?(?=[\W_]+t(on)?\W*$)", " tonnes "),
    (r"time[\W_]*of[\W_]*day", " clock "),
    (r"(?<![a-z])a[\W_]{1,2}o(?![a-z])", " ano "),  # año, with its ñ lost
    (r"(km|nmi?|(?<![a-z])m|(?<![a-z])ft)\^?2(?!\d)|(km|nm)[\W_]?sq|sq(uare)?[\W_]?(km|nm|m(?![a-z]))", " sqkm "),
    (r"(?<![a-z])m\^?3(?!\d)", " cubicm "),
    (r"^l[\W_]?[cm]m$", " length "),
    (r"^x(?=\d\d)", " "),  # R puts it before a heading that is a number
    (r"(?<![a-z])(horas|hs|no|n|num)[\W_]?arr$", r"\1 arrastos"),
    (r"(?<![a-z])e/p(?![a-z])", " embarcacion "),
    (r"[€$£¥]", " price "),
    (r"#", " no "),
    (r"%", " pct "),
    (r"/\s*(?=\w{1,6}\b|\s*sqkm|\s*cubicm|angler|hook)", " per "),
)


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...]
    meanings: frozenset[str]  # keys of the vocabulary

    def says(self, *meanings: str) -> bool:
        """Whether some word has one of the meanings."""
        return not self.meanings.isdisjoint(meanings)

    def says_only(self, *meanings: str) -> bool:
        """Whether every word has one of the meanings."""
        return bool(self.words) and all(_meanings_of(word).intersection(meanings) for word in self.words)

    def has(self, *words: str) -> bool:
        """Whether one of these very words is in it."""
        return any(word in self.words for word in words)

    def without(self, *meanings: str) -> "Heading":
        """The heading less its words that have one of the meanings."""
        return _of_words([word for word in self.words if _meanings_of(word).isdisjoint(meanings)])

    def parted_at_per(self) -> tuple["Heading", "Heading"]:
        """What is divided, and what by. The second has no words if nothing is divided."""
        place = next((place for place, word in enumerate(self.words) if "per" in _meanings_of(word)), len(self.words))
        return _of_words(list(self.words[:place])), _of_words(list(self.words[place + 1 :]))

    @property
    def unknown_words(self) -> tuple[str, ...]:
        return tuple(word for word in self.words if not _meanings_of(word))

    @property
    def text(self) -> str:
        return " ".join(self.words)


@lru_cache(maxsize=4096)
def heading_of(name: str) -> Heading:
    """“Nº_Anzóis” has the words no and anzois, which mean a count and units of gear."""
    with suppress(UnicodeError):  # UTF-8 that was once read as Windows' own encoding: “AÃ±o”
        name = name.encode("cp1252").decode("utf-8")
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    plain = _without_its_translation(_without_its_table(plain.replace("ø", "o").replace("Ø", "O")))
    for phrase, word in _PHRASES:
        plain = re.sub(phrase, word, plain, flags=re.IGNORECASE)
    words = [word for piece in re.findall(r"[^\W\d_]+", plain) for word in _words_in(piece)]
    return _of_words([word for place, word in enumerate(words) if not _parts_two_languages(words, place)])


def _without_its_table(name: str) -> str:
    """A database may put the table's name first, as in “fiche_enquete.capture_kg”."""
    found = re.fullmatch(r"([a-z]+(?:_[a-z]+)+)[.$](\w*[a-z]\w*)", name)
    return found[2] if found and not any(map(_meanings_of, found[1].split("_"))) else name


def _without_its_translation(name: str) -> str:
    """Canada's open data have “Year__Année”."""
    first, _, second = name.partition("__")
    return first if second and heading_of(first).meanings & heading_of(second).meanings else name


def _parts_two_languages(words: list[str], place: int) -> bool:
    """The stroke of “hours/heures” divides nothing."""
    if words[place] != "per" or not 0 < place < len(words) - 1:
        return False
    before, after = _meanings_of(words[place - 1]), _meanings_of(words[place + 1])
    return bool(before & after & {"duration", "days", "year", "date", "effort", "vessel", "taxon", "catch"})


def _of_words(words: list[str]) -> Heading:
    return Heading(tuple(words), frozenset().union(*map(_meanings_of, words)))


def _words_in(piece: str) -> list[str]:
    """A run of letters is parted at its capitals, and then wherever known words meet."""
    if piece.lower() in _MEANINGS and not re.search(r"[a-z]{4}[A-Z]$", piece):  # “SeineD” is not “seined”
        return [piece.lower()]
    words = []
    for part in re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=Fish)", " ", piece).split():
        prefixed = re.fullmatch(r"([A-Z]{2,})([a-z]{3,})", part)  # as in “FOduration”, but not in “SSTMean”
        if prefixed and prefixed[2] in _MEANINGS and not _taken_apart(part.lower()):
            words += [prefixed[1].lower(), prefixed[2]]
            continue
        known = _taken_apart(part.lower()) or _around_stem(part.lower())
        words += known or re.sub(r"(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", part).lower().split()
    return words


def _meanings_of(word: str) -> set[str]:
    if word in _MEANINGS:
        return _MEANINGS[word]
    if word.endswith("pue") and len(word) < 7:  # as in “mcpue”
        return {"rate"}
    plural_of_fish = word.endswith("s") and len(word) > 4 and "fish" in _MEANINGS.get(word[:-1], ())
    if plural_of_fish or (len(word) > 6 and word.endswith(("fish", "fishes", "idae"))):
        return {"fish"}
    return _CUT_SHORT.get(word, set())


def _taken_apart(word: str, most: int = 4) -> list[str]:
    """The known words that were run together to make this one; none if it is not made wholly of them."""
    counts_fish = word.endswith("fish") and "count" in _MEANINGS.get(word[:-4], ())  # “numfish” is no species
    if _meanings_of(word) and not counts_fish:
        return [word]
    if most == 1:
        return []
    for cut in range(len(word) - 1, 0, -1):
        head, rest = word[:cut], _taken_apart(word[cut:], most - 1) if word[:cut] in _MEANINGS else []
        if rest and all(len(part) > 2 or part in _SHORT_PARTS for part in (head, *rest)):
            return [head, *rest]
    return []


def _around_stem(word: str) -> list[str]:
    """The word parted around a stem that is hardly met by chance; none if it has no such stem."""
    for stem in STEMS.split():
        before, found, after = word.partition(stem)
        if found and not after.startswith(("ling", "ment")):  # a yearling, a catchment
            return [*_loosely(before), stem, *_loosely(after)]
    ending = next((ending for ending in ENDINGS.split() if word.endswith(ending)), "")
    return [*_loosely(word.removesuffix(ending)), ending] if ending else []


def _loosely(rest: str) -> list[str]:
    if rest in ("", "s"):
        return []
    return _taken_apart(rest) or _around_stem(rest) or [rest]
