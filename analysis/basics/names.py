"""What a reader sees in place of a column's heading, and the word for one row of the data."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

# Abbreviations that keep their capitals when a heading is tidied.
_CAPITALS = frozenset(
    {
        "cpue",
        "id",
        "sst",
        "ssh",
        "utm",
        "mrip",
        "iphc",
        "nafo",
        "ices",
        "gsa",
        "fao",
        "hbf",
        "gps",
        "pbs",
        "mpa",
        "sav",
        "eez",
        "fad",
        "noaa",
        "dfo",
    }
)
_ABBREVIATIONS = {
    "yr": "year",
    "lat": "latitude",
    "lon": "longitude",
    "hrs": "hours",
    "temp": "temperature",
    "pct": "percent",
    "wt": "weight",
    "wgt": "weight",
    "dist": "distance",
}
# The report is in English, so a heading that is one of these words alone is translated.
_ENGLISH = {
    "year": "año ano anio année annee",
    "month": "mes mês mois",
    "quarter": "trimestre",
    "depth": "profundidad profundidade profondeur",
    "duration": "duración duracion duração duracao durée duree",
    "stratum": "estrato strate",
    "zone": "zona",
    "port": "puerto porto",
    "gear": "arte engin",
    "vessel": "barco buque embarcación embarcacion embarcação navio navire bateau",
    "hooks": "anzuelos anzóis anzois hameçons hamecons",
    "hours": "horas heures",
    "days": "días dias jours",
    "effort": "esfuerzo esforço esforco",
    "temperature": "temperatura température",
    "salinity": "salinidad salinidade salinité salinite",
}
_TRANSLATED = {word: english for english, words in _ENGLISH.items() for word in words.split()}
_UNITS = {"m": "m", "km": "km", "fm": "fm", "ft": "ft", "kg": "kg", "lb": "lb", "lbs": "lb", "km2": "km²", "ppt": "ppt"}


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[^\W\d])\.(?=\w)|_", " ", heading)
    return spaced.split()


def _unit_of(words: list[str]) -> str:
    """The unit that ends a heading. “min” is one only after a time, as depth_min is the least depth."""
    if len(words) < 2:
        return ""
    if words[-1].lower() == "min" and words[-2].lower() in ("time", "duration", "soak"):
        return "min"
    return _UNITS.get(words[-1].lower(), "")


def tidy(heading: str) -> str:
    """A heading as words in a sentence: ANGLER_HOURS, AnglerHours and angler.hours all give “angler hours”."""
    words = _words(heading)
    if _unit_of(words):
        words.pop()
    if len(words) == 1 and words[0].lower() in _TRANSLATED:
        return _TRANSLATED[words[0].lower()]
    # A heading with spaces and both cases was written for people, and its inner capitals are meant: "Pacific cod".
    written = " " in heading.strip() and not heading.isupper() and not heading.istitle()
    tidied = []
    for word in words:
        if word.lower() in _CAPITALS:
            tidied.append(word.upper())
        elif written:
            tidied.append(word)
        else:
            tidied.append(_ABBREVIATIONS.get(word.lower(), word.lower()))
    return " ".join(tidied) or heading


def capital(text: str) -> str:
    """With a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def plural(noun: str) -> str:
    if re.search(r"(s|x|z|ch|sh)$", noun):
        return f"{noun}es"
    if re.search(r"[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    return f"{noun}s"


def _look_up(by_column: Mapping[str, str], column: str) -> str:
    wanted = column.strip().casefold()
    return next((text.strip() for name, text in by_column.items() if name.strip().casefold() == wanted), "")


@dataclass(frozen=True, eq=False)
class Names:
    labels: Mapping[str, str] = field(default_factory=dict)  # display names that the user gave, by column
    units: Mapping[str, str] = field(default_factory=dict)
    record: str = "trip"
    time_steps: Mapping[str, str] = field(default_factory=dict)  # “year” or “quarter”, by the column that gives it
    as_written: bool = False  # headings and terms are left as the data and the recipe have them

    @property
    def records(self) -> str:
        return plural(self.record)

    def given(self, column: str) -> str:
        """The user's own name for a column; empty if there is none."""
        return _look_up(self.labels, column)

    def of(self, column: str) -> str:
        """For the middle of a sentence: “angler hours”."""
        return column if self.as_written else self.given(column) or tidy(column)

    def unit(self, column: str) -> str:
        """The user's, or else the one that ends the heading, as in depth_m."""
        return _look_up(self.units, column) or _unit_of(_words(column))

    def heading(self, column: str) -> str:
        """For an axis or a table: “Depth (m)”."""
        if self.as_written:
            return column
        name, unit = capital(self.of(column)), self.unit(column)
        return f"{name} ({unit})" if unit and unit.casefold() != name.casefold() else name

    def term(self, term: str) -> str:
        """A model's term: year:trip_type gives “year × trip type”."""
        if self.as_written:
            return term
        columns = [term] if self.given(term) else term.split(":")
        return " × ".join(_look_up(self.time_steps, column) or self.of(column) for column in columns)

    def reword(self, text: str, columns: Iterable[str] = ()) -> str:
        """One of the program's own sentences, with the word for a row in place of “trip”.

        Levels, which stand in curly quotes, and the display names of `columns` are the user's words, and stay.
        """
        if self.record == "trip" or "rip" not in text:
            return text
        names = {self.of(column) for column in (*columns, *self.labels)}
        kept = [re.escape(name) for name in names if "trip" in name.lower() and name.lower() not in ("trip", "trips")]
        pattern = "|".join(["“[^”]*”", *sorted(kept, key=len, reverse=True), r"\b(?:(a) )?(trips?)\b"])
        return re.sub(pattern, self._row_word, text, flags=re.IGNORECASE)

    def _row_word(self, found: re.Match[str]) -> str:
        article, word = found[1], found[2]
        if not word:
            return found[0]
        noun = self.records if word.lower() == "trips" else self.record
        if word[0].isupper():
            noun = capital(noun)
        if not article:
            return noun
        return f"{article}n {noun}" if noun[0].lower() in "aeiou" else f"{article} {noun}"
