"""Users' words as R names and R strings, so that none of them can become code."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable

_TAKEN = {
    *("if", "else", "repeat", "while", "function", "for", "in", "next", "break"),
    *("year", "catch", "effort", "area_size", "positive", "y", "n", "w", "z"),  # the script's own columns
    *("log_effort", "vessel_id", "cluster", "step", "cpue", "cell_area", "area_of_row", "steps", "est", "est1", "est2"),
}


def string(text: str) -> str:
    """An R string in ASCII, which reads alike in every locale."""

    def escaped(char: str) -> str:
        if " " <= char <= "~":
            return "\\" + char if char in '"\\' else char
        return " " if char == "\0" or "\ud800" <= char <= "\udfff" else f"\\U{{{ord(char):x}}}"

    return f'"{"".join(map(escaped, text))}"'


def strings(texts: Iterable[str]) -> str:
    """An R vector, with a new line after every ten."""
    quoted = list(map(string, texts))
    return "c(" + ",\n  ".join(", ".join(quoted[start : start + 10]) for start in range(0, len(quoted), 10)) + ")"


def numbers(values: Iterable[float], exact: bool = False) -> str:
    """An R vector, to ten digits or to all."""
    words = ", ".join(
        (repr(float(value)) if exact else f"{value:.10g}") if math.isfinite(value) else "NA" for value in values
    )
    return "c(" + "\n  ".join(textwrap.wrap(words, 96, break_on_hyphens=False)) + ")"


def plain_names(columns: Iterable[str]) -> dict[str, str]:
    """A distinct name for each column that needs no quoting in a formula."""
    names: dict[str, str] = {}
    for column in columns:
        letters = unicodedata.normalize("NFKD", column).encode("ascii", "ignore").decode().lower()
        stem = re.sub(r"[^a-z0-9]+", "_", letters)[:30].strip("_")
        if not stem[:1].isalpha():
            stem = f"x{stem}"
        name, count = stem, 1
        while name in _TAKEN or name in names.values():
            count += 1
            name = f"{stem}_{count}"
        names[column] = name
    return names
