"""Small helpers for sentences."""

from collections.abc import Iterable, Sequence
from itertools import groupby


def listed(items: Iterable[object], most: int = 12, word: str = "and") -> str:
    """a, b and c; a long list is cut short, and says by how much."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most:,} more"
    return f"{', '.join(words[:-1])} {word} {words[-1]}" if len(words) > 1 else "".join(words)


def in_quotes(names: Iterable[object], most: int = 12, word: str = "and") -> str:
    """“depth” and “month”. For a column's levels, use `levels_of`."""
    return listed((f"“{name}”" for name in names), most, word)


def counted(number: float, noun: str, plural: str = "") -> str:
    return f"{number:,.0f} {noun if number == 1 else plural or noun + 's'}"


def in_runs(labels: Sequence[str], chosen: Iterable[object]) -> list[str]:
    """The labels for which `chosen` is true, with three or more in a row as “2003 to 2006”."""
    runs = []
    for wanted, pairs in groupby(zip(labels, chosen, strict=True), key=lambda pair: bool(pair[1])):
        run = [label for label, _ in pairs]
        if wanted:
            runs += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return runs


def levels_of(column: str, labels: Iterable[object], most: int = 12, word: str = "and") -> str:
    """area “north” and “south”. Name levels only this way: it is how a report finds the vessels to anonymize."""
    return f"{column} {in_quotes(labels, most, word)}"


def number(value: float) -> str:
    """A number as a person would write it, with no exponent in the everyday range."""
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.4g}"


def in_backticks(name: str) -> str:
    """Any heading can stand in a formula so."""
    return f"`{name.replace('`', '``')}`"
