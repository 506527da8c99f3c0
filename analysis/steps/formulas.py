"""Steps that rest on a formula or a condition."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, Self

import numpy as np

from analysis.basics.choices import Choices, option
from analysis.basics.names import Names
from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice
from analysis.steps.base import ColumnStep, Outcome, Step
from analysis.steps.expression import Result, columns_in, evaluate, in_words, parse
from analysis.steps.expression.syntax import Call, Node, Text
from analysis.system.progress import Monitor
from analysis.trips.roles import CatchTable
from analysis.trips.trips import Trips


def _with_result(trips: Trips, name: str, result: Result) -> Outcome:
    texts = result.remarks
    if result.undefined.any():
        texts.append(
            f"“{name}” is blank on {counted(result.undefined.sum(), 'trip')} where its formula has no value, such as "
            f"a division by zero or the log of zero, first in {trips.first(result.undefined)}."
        )
    return Outcome(trips.with_column(name, result.column()), tuple(map(Notice, texts)))


def with_catch_formula(long: Trips, keys: CatchTable) -> tuple[Trips, CatchTable]:
    """A long catch table with its formula as one more column, and the keys that make that column the catch."""
    name = "catch by the formula"
    try:
        result = evaluate(parse(keys.formula), long)
        numbers = result.numbers()
    except InputError as error:
        raise InputError(f"The catch table's formula: {error}") from error
    used, texts = columns_in(keys.formula), result.remarks
    for column in used:  # a code such as -999 must not vanish into a sum
        if long.variable(column).kind == "number" and (negative := long.numbers(column) < 0).any():
            texts.append(f"The catch table's formula uses a negative “{column}”, first in {long.first(negative)}.")
    blank = np.isnan(numbers) & ~long.blank(keys.species) if keys.species else np.isnan(numbers)
    if blank.any():
        texts.append(
            f"The catch table's formula is blank on {counted(blank.sum(), 'row')}, first {long.first(blank)}, so those "
            "catches are unknown. If a blank means none, write if_blank(column, 0)."
        )
    notices = (*long.notices, *long.notices_for(used), *map(Notice, texts))
    return replace(long.with_column(name, numbers), notices=notices), keys.changed(value=name)


class Formula(ColumnStep):
    label = "Formula (arithmetic, soak time, text)"

    op: Literal["formula"] = "formula"
    expression: str = option(
        ...,
        "Formula",
        "Such as hooks * hours, or (hauled - set) * 24. Start typing a column or a function, then pick it.",
        "formula",
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        return _with_result(trips, self.name, evaluate(parse(self.expression), trips))

    @property
    def uses(self) -> tuple[str, ...]:
        return columns_in(self.expression)

    def with_formulas(self, change: Callable[[str], str]) -> Self:
        return self.model_copy(update={"expression": change(self.expression)})

    def describe(self, names: Names) -> str:
        return f"Computed {names.of(self.name)} as {in_words(self.expression, names.of)}"


class Case(Choices):
    condition: str = option(..., "Where", "The first case that holds decides.", "condition")
    value: str = option(..., "Value", 'A formula: a number, a column, or "text" in quotes.', "formula")


class ByCondition(ColumnStep):
    label = "Column by conditions (deep or shallow, day or night)"

    op: Literal["by_condition"] = "by_condition"
    cases: tuple[Case, ...] = option(..., "Cases, in order", "The first case that holds gives the value.", "cases")
    otherwise: str = option("", "Otherwise", "The value where no case holds. Empty: a blank.", "value")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        if not 0 < len(self.cases) <= 100:
            raise InputError(f"Give “{self.name}” from 1 to 100 cases.")
        tree = _value(self.otherwise)
        for case in reversed(self.cases):
            tree = Call("if", (parse(case.condition), _value(case.value), tree))
        result = evaluate(tree, trips)
        outcome = _with_result(trips, self.name, result)
        blank = result.value.blank & ~result.undefined
        if not blank.any():
            return outcome
        text = (
            f"“{self.name}” is blank on {counted(blank.sum(), 'trip')}, first in {trips.first(blank)}: no case gives "
            "a value there, or a column that a case needs is blank."
        )
        return Outcome(outcome.trips, (*outcome.notices, Notice(text)))

    @property
    def uses(self) -> tuple[str, ...]:
        texts = [*(text for case in self.cases for text in (case.condition, case.value)), self.otherwise]
        return tuple(dict.fromkeys(name for text in texts for name in columns_in(text)))

    def with_formulas(self, change: Callable[[str], str]) -> Self:
        cases = tuple(Case(condition=change(case.condition), value=change(case.value)) for case in self.cases)
        return self.model_copy(update={"cases": cases, "otherwise": change(self.otherwise)})

    def describe(self, names: Names) -> str:
        cases = [
            f"{in_words(case.value, names.of) or 'blank'} where {in_words(case.condition, names.of)}"
            for case in self.cases
        ]
        rest = in_words(self.otherwise, names.of) or "blank"
        return f"Set {names.of(self.name)} to {', then to '.join(cases)}, and otherwise to {rest}"


def _value(formula: str) -> Node:
    return parse(formula) if formula.strip() else Text("")


class KeepWhere(Step):
    label = "Keep trips by a condition (any columns, and, or)"

    op: Literal["keep_where"] = "keep_where"
    condition: str = option(..., "Keep trips where", "Trips for which this does not hold go.", "condition")
    blanks: Literal["drop", "keep"] = option(
        "drop",
        "If blank",
        "What becomes of a trip for which a blank leaves the condition open.",
        labels={"drop": "Drop the trip", "keep": "Keep the trip"},
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        result = evaluate(parse(self.condition), trips)
        truth, texts = result.truth(), result.remarks
        undecided = np.isnan(truth)
        if self.blanks == "keep":
            return Outcome(trips.keep(truth != 0), tuple(map(Notice, texts)))
        if undecided.any():
            blank = [f"“{name}”" for name in self.uses if trips.blank(name)[undecided].any()]
            cause = f"a blank in {listed(blank, word='or')}" if blank else "a part that has no value"
            texts.append(
                f"Dropped {counted(undecided.sum(), 'trip')} on which a condition could not be tested, owing to "
                f"{cause}, first in {trips.first(undecided)}."
            )
        return Outcome(trips.keep(truth == 1), tuple(map(Notice, texts)))

    @property
    def uses(self) -> tuple[str, ...]:
        return columns_in(self.condition)

    def with_formulas(self, change: Callable[[str], str]) -> Self:
        return self.model_copy(update={"condition": change(self.condition)})

    def describe(self, names: Names) -> str:
        undecided = ", and those for which that was not known" if self.blanks == "keep" else ""
        return f"Kept trips where {in_words(self.condition, names.of)}{undecided}"
