"""A step's own sentence, which knows only its choices, in the words that an author would use of these data."""

import re

from analysis.basics.wording import in_runs, listed
from analysis.exhibits.anonymous import step_sentence
from analysis.exhibits.release.text import stated, unmarked
from analysis.exhibits.release.view import View
from analysis.steps import Step
from analysis.steps.outliers import TrimUpper
from analysis.steps.values import DropValues, KeepRange, KeepValues
from analysis.trips.calendars import MONTHS
from analysis.trips.trips import Trips
from analysis.trips.variable import label_of

_YES, _NO = {"y", "yes", "true"}, {"n", "no", "false"}
_MONTH_NUMBERS = [str(number) for number in range(1, 13)]


def step_in_words(step: Step, trips: Trips, view: View) -> str:
    """It starts with a verb and has no full stop. `trips` are those before the step."""
    sentence, species = step_sentence(step, view), view.target(trips)
    if isinstance(step, KeepValues | DropValues):
        sentence = _of_levels(sentence, step, trips, view)
    elif isinstance(step, KeepRange):
        sentence = _of_a_range(sentence, step, trips, view)
    elif isinstance(step, TrimUpper):
        name = view.name(step.column)
        clause = f"whose catch of {species} was" if step.column in trips.roles.targets else _amount(name)
        sentence = sentence.replace(f"with {name} ", f"{clause} ", 1)
    sentence = re.sub(r"\bthe target catch\b", lambda _: f"the catch of {species}", sentence)
    return re.sub(r"\bthe target\b(?! species)", lambda _: species, sentence)


def _is_plural(name: str) -> bool:
    noun = unmarked(name).partition(" of ")[0]
    return noun.endswith("s") and not noun.endswith(("ss", "us"))


def _amount(name: str) -> str:
    """Opens a clause on a number: “whose depth was”, but “on which anglers came to”."""
    words = unmarked(name)
    participle = words.endswith((" kept", " caught", " landed", " fished", " released"))
    if _is_plural(name) or (participle and not words.startswith("number of ")):
        return f"on which {name} came to"
    return f"whose {name} was"


def _of_levels(sentence: str, step: KeepValues | DropValues, trips: Trips, view: View) -> str:
    name, labels = view.name(step.column), [label_of(value) for value in step.values]
    verb, words = sentence.partition(" ")[0], {label.casefold() for label in labels}
    if not labels:
        return sentence
    if view.identifies(step.column):
        return sentence.replace(f"trips with {name} ", "the trips of ", 1)
    if (words <= _YES or words <= _NO) and _is_yes_or_no(trips, step.column):
        return f"{verb} trips marked {'' if words <= _YES else 'as not '}“{name}”"
    if unmarked(name) == "month" and words <= set(_MONTH_NUMBERS):
        months = in_runs(MONTHS, (number in words for number in _MONTH_NUMBERS))
        return f"{verb} trips made in {listed(months, word='or')}"
    if unmarked(name) == "trip type":
        return sentence.replace(f"trips with {name} ", "trips of the type ", 1)
    return sentence.replace(f"with {name} ", f"whose {name} {'were' if _is_plural(name) else 'was'} ", 1)


def _is_yes_or_no(trips: Trips, column: str) -> bool:
    """An N among other letters may be the north."""
    return trips.has(column) and {label.casefold() for label in trips.variable(column).factor.labels} <= _YES | _NO


def _of_a_range(sentence: str, step: KeepRange, trips: Trips, view: View) -> str:
    name, unit = view.name(step.column), view.names.unit(step.column)
    if step.min is None and step.max is None:
        return sentence
    if step.column == trips.roles.year and not view.identifies(step.column):
        if step.min is None and step.max is not None:
            return stated(f"Kept trips up to {label_of(step.max)}")
        if step.max is None and step.min is not None:
            return stated(f"Kept trips from {label_of(step.min)} on")
        return sentence.replace(f"with {name} ", "", 1)
    if step.min is None or step.max is None:
        sentence = sentence.replace(f"with {name} of ", f"{_amount(name)} ", 1)
    else:
        sentence = sentence.replace(f"with {name} ", f"whose {name} {'were' if _is_plural(name) else 'was'} ", 1)
    return f"{sentence} {stated(unit)}" if unit and unit.casefold() not in unmarked(name).casefold() else sentence
