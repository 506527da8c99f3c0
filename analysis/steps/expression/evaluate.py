"""A formula's tree, worked out on every row at once."""

import difflib
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.wording import counted, listed
from analysis.errors import InputError
from analysis.steps.expression.functions import FUNCTIONS, OPERATORS, OTHER_NAMES
from analysis.steps.expression.syntax import Call, Column, Node, Number, Text
from analysis.steps.expression.values import Rows, Value
from analysis.trips.trips import Trips

# Words that stand for themselves, unless the table has a column of that name.
CONSTANTS = {
    "true": Value("truth", np.ones(1)),
    "false": Value("truth", np.zeros(1)),
    "na": Value("blank", np.full(1, np.nan)),
}


@dataclass(frozen=True, eq=False)
class Result:
    value: Value  # with an entry for each row
    rows: Rows

    @property
    def undefined(self) -> np.ndarray:
        """The rows that are blank for want of an answer, as to log(0), and not because a column is blank."""
        return self.rows.undefined & self.value.blank

    @property
    def remarks(self) -> list[str]:
        return list(dict.fromkeys(self.rows.remarks))

    def truth(self) -> np.ndarray:
        """1, 0, or NaN where a blank leaves it open."""
        return self.rows.truth(self.value)

    def numbers(self) -> np.ndarray:
        return self.rows.number(self.value)

    def column(self) -> np.ndarray | Factor:
        """Numbers, dates or levels. A condition gives 1 or 0, and a time of day gives hours."""
        value = self.value
        if value.kind == "date":
            return value.moments()
        if value.kind == "time":
            return value.data / 3600
        if value.kind != "text":
            return value.data
        if value.column and np.isfinite(self.rows.trips.variable(value.column).level_numbers[value.codes]).all():
            return self.numbers()
        return Factor(value.codes, value.labels).present()


def evaluate(tree: Node, trips: Trips) -> Result:
    """On the rows that are left."""
    rows = Rows(trips, np.zeros(len(trips), bool))
    with np.errstate(all="ignore"):
        value = _value(tree, rows)
    return Result(replace(value, data=np.broadcast_to(value.data, len(trips))), rows)


def _value(node: Node, rows: Rows) -> Value:
    if isinstance(node, Number):
        return Value("number", rows.defined(np.array([node.value])), typed=True)
    if isinstance(node, Text):
        if not node.value:
            return CONSTANTS["na"]
        return Value("text", np.zeros(1), (node.value,), typed=True)
    if isinstance(node, Column):
        if node.name.lower() in CONSTANTS and not rows.trips.has(node.name):
            return CONSTANTS[node.name.lower()]
        return rows.column(node.name)
    _check(node)
    work = OPERATORS.get(node.name) or FUNCTIONS[OTHER_NAMES.get(node.name, node.name)].work
    if node.name in ("==", "!=", "in"):
        _check_levels_are_quoted(node, rows.trips)
    return work(rows, *[_value(argument, rows) for argument in node.arguments])


def _check_levels_are_quoted(call: Call, trips: Trips) -> None:
    subject, *others = call.arguments
    if not (isinstance(subject, Column) and trips.has(subject.name)):
        return
    for other in others:
        if not isinstance(other, Column) or trips.has(other.name) or other.name.lower() in CONSTANTS:
            continue
        if trips.variable(subject.name).positions([other.name])[0]:
            raise InputError(f'There is no column “{other.name}”. Write a level in quotes: "{other.name}".')


def _check(call: Call) -> None:
    given = len(call.arguments)
    if call.name in ("and", "or", "not", "negative", "in"):  # these can also be written as if they were functions
        if not given or given != {"and": 2, "or": 2, "in": given}.get(call.name, 1):
            raise InputError("Write “and” or “or” between two conditions, and “not” before one.")
        return
    if call.name in OPERATORS:
        return
    function = FUNCTIONS.get(OTHER_NAMES.get(call.name, call.name))
    if function is None:
        close = difflib.get_close_matches(call.name, FUNCTIONS, 1, 0.7)
        hint = f"Did you mean {close[0]}?" if close else f"The functions are {listed(FUNCTIONS, len(FUNCTIONS))}."
        raise InputError(f"A formula cannot use “{call.name}”. {hint}")
    if not function.fewest <= given <= function.most:
        raise InputError(f"{call.name}() cannot take {counted(given, 'value')}. Use it as in {function.example}.")
