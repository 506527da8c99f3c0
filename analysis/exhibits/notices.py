"""The program's warnings, made fit for a reader: the analyst's own quote rows and small counts, and give advice."""

import re

from analysis.exhibits.release.text import numbers_in, sentences, stated
from analysis.exhibits.release.view import View

_ORDERS = (
    "add|bin|change|check|choose|compare|consider|convert|correct|draw|drop|estimate|filter|give|group|leave|look|make|"
    "merge|open|raise|remove|run|see|set the|simplify|sum|switch|tick|treat|try|untick|use"
)
_ADVICE = re.compile(rf"(?i)^(?:(?:to|if|unless) [^,]*, )?(?:{_ORDERS})\b(?! of\b)|\b(?:you|your)\b|may fit better")
_ROW = re.compile(r",? (?:first )?(?:in|at|on) (?:\S+ ){0,4}?(?:row|line) [\d,]*\d(?: of \S+\w)?")
_COUNT = re.compile(r"(?<![\w.“])\d[\d,]*(?=(?: \w+){0,2} (?:trips?|rows?|positions?)\b| with [a“n])")
_STATISTIC = re.compile(r"\d+\.\d+|\d+%")


def finding(text: str, view: View) -> str:
    """What a warning or a check found. A report leaves out its advice, which is for the analyst."""
    if not view.for_report:
        return text
    return " ".join(sentence for sentence in sentences(text) if not _ADVICE.search(sentence))


def released_warning(text: str, periods: set[str], view: View) -> str:
    """Without rows, counts and withheld periods, if values are withheld. `periods` are the labels of them all."""
    text = _ROW.sub("", finding(text, view))
    text = re.sub(r"^No (?=\w+ trips in)", "There were no ", re.sub("^Set aside", "We set aside", text))
    if not view.withholds:
        return stated(text)
    text = re.sub(r"\bsome((?: \w+){0,2} (?:trip|row|position))\b", r"some\1s", _COUNT.sub("some", text))
    for label in sorted(periods, key=len, reverse=True):
        printed = "a withheld period" if label in view.years else stated(label)
        text = re.sub(rf"(?<![\w.]){re.escape(label)}(?!\w|\.\d)", printed.replace("\\", "\\\\"), text)
    text = _STATISTIC.sub(lambda found: stated(found[0]), text)
    text = " ".join(sentence for sentence in sentences(text) if numbers_in(sentence) <= view.harmless)
    return text[:1].upper() + text[1:]
