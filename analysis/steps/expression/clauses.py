"""A condition as rows of pickers: a column, a test and its values. The recipe holds only the condition's text."""

from dataclasses import dataclass

import numpy as np

from analysis.errors import InputError
from analysis.readers.table import Kind
from analysis.steps.expression.syntax import COMPARISONS, Call, Column, Node, Number, Text, parse, quoted, quoted_text
from analysis.trips.variable import label_of, number_in

_BLANKS = {"is_blank": "is blank", "not is_blank": "is not blank"}
_LISTS = {"in": "is one of", "not in": "is none of"}
# The tests that suit each kind of column, and their words.
TESTS: dict[Kind, dict[str, str]] = {
    "text": {
        "==": "is",
        "!=": "is not",
        **_LISTS,
        "contains": "contains",
        "not contains": "does not contain",
        "starts_with": "starts with",
        ">=": "is or follows",
        "<=": "is or precedes",
        **_BLANKS,
    },
    "number": {
        ">=": "is at least",
        ">": "is over",
        "<=": "is at most",
        "<": "is under",
        "==": "is",
        "!=": "is not",
        **_LISTS,
        **_BLANKS,
    },
    "date": {">=": "is on or after", "<=": "is on or before", "==": "is on", "!=": "is not on", **_BLANKS},
}


@dataclass(frozen=True)
class Clause:
    column: str
    test: str  # a key of TESTS
    values: tuple[float | str, ...] = ()

    @property
    def takes_list(self) -> bool:
        return self.test in _LISTS

    @property
    def takes_value(self) -> bool:
        return self.test not in _BLANKS

    def text(self) -> str:
        column = quoted(self.column)
        values = [quoted_text(value) if isinstance(value, str) else label_of(value) for value in self.values]
        if self.takes_list:
            return f"{column} {self.test} ({', '.join(values)})"
        if self.test in COMPARISONS:
            return f"{column} {self.test} {values[0]}"
        return f"{self.test}({', '.join([column, *values])})"


@dataclass(frozen=True)
class Clauses:
    each: tuple[Clause, ...]
    joined_by: str = "and"  # or "or"

    def text(self) -> str:
        return f" {self.joined_by} ".join(clause.text() for clause in self.each)


def value_for(kind: Kind, label: str) -> float | str:
    """A picked level as a condition should hold it."""
    number = number_in(label)
    return number if kind == "number" and not np.isnan(number) else label


def clauses_of(text: str) -> Clauses | None:
    """None if the condition is more than pickers can show."""
    try:
        tree = parse(text)
    except InputError:
        return None
    joined_by = "or" if isinstance(tree, Call) and tree.name == "or" else "and"
    found = [_clause(part) for part in _parts(tree, joined_by)]
    if None in found:
        return None
    return Clauses(tuple(clause for clause in found if clause), joined_by)


def _parts(node: Node, joined_by: str) -> list[Node]:
    if isinstance(node, Call) and node.name == joined_by:
        return [part for argument in node.arguments for part in _parts(argument, joined_by)]
    return [node]


def _clause(node: Node) -> Clause | None:
    denial = ""
    if isinstance(node, Call) and node.name == "not" and len(node.arguments) == 1:
        denial, node = "not ", node.arguments[0]
    if not isinstance(node, Call) or not node.arguments or not isinstance(node.arguments[0], Column):
        return None
    values = [_constant(argument) for argument in node.arguments[1:]]
    clause = Clause(node.arguments[0].name, denial + node.name, tuple(each for each in values if each is not None))
    known = any(clause.test in tests for tests in TESTS.values())
    counted_right = clause.takes_list or len(values) == int(clause.takes_value)
    return clause if known and counted_right and None not in values else None


def _constant(node: Node) -> float | str | None:
    if isinstance(node, Call) and node.name == "negative" and node.arguments and isinstance(node.arguments[0], Number):
        return -node.arguments[0].value
    return node.value if isinstance(node, Number | Text) else None
