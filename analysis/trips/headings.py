"""What a column's heading says, whatever its language, case and punctuation."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from analysis.trips.vocabulary import WORDS

_MEANINGS: dict[str, set[str]] = {}
for _meaning, _words in WORDS.items():
    for _word in _words.split():
        _MEANINGS.setdefault(_word, set()).add(_meaning)

# Short words that may be glued to another, as in “nhooks” and “hooknr”. Any other would be found by chance.
_SHORT_PARTS = {"n", "no", "nb", "nr", "id", "kg", "wt", "yr", "of", "km"}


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

    @property
    def text(self) -> str:
        return " ".join(self.words)


@lru_cache(maxsize=4096)
def heading_of(name: str) -> Heading:
    """“Nº_Anzóis” has the words no and anzois, which mean a count and units of gear."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    plain = re.sub(r"(?i)\bday[\W_]*of[\W_]*(the)?[\W_]*year", "doy", plain.replace("#", " no ").replace("%", " pct "))
    words: list[str] = []
    for piece in re.findall(r"[^\W\d_]+", re.sub(r"/\s*(?=\w{1,6}\b|angler|hook)", " per ", plain)):
        if _meanings_of(piece.lower()):
            words.append(piece.lower())
            continue
        for part in re.sub(r"(?<=[a-z])(?=[A-Z])", " ", piece).split():
            words += _taken_apart(part.lower()) or re.sub(r"(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", part).lower().split()
    return Heading(tuple(words), frozenset().union(*map(_meanings_of, words)))


def _meanings_of(word: str) -> set[str]:
    if word in _MEANINGS:
        return _MEANINGS[word]
    if word.endswith(("cpue", "lpue")) and (len(word) < 7 or word[:-4] not in _MEANINGS):  # as in “mcpue”
        return {"rate"}
    return {"fish"} if len(word) > 6 and word.endswith("fish") else set()


def _taken_apart(word: str, most: int = 3) -> list[str]:
    """The known words that were run together to make this one; none if it is not made wholly of them."""
    if _meanings_of(word):
        return [word]
    if most == 1:
        return []
    for cut in range(len(word) - 1, 0, -1):
        head, rest = word[:cut], _taken_apart(word[cut:], most - 1) if word[:cut] in _MEANINGS else []
        if rest and all(len(part) > 2 or part in _SHORT_PARTS for part in (head, *rest)):
            return [head, *rest]
    return []
