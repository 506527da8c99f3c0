"""Arithmetic, comparisons and logic. A comparison with a blank is blank, as in R."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from analysis.basics.wording import counted, levels_of
from analysis.errors import InputError
from analysis.readers.table import folded
from analysis.steps.expression.values import DAY, Rows, Value
from analysis.trips.variable import level_key, natural_order, number_in

_ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_COMPARE = {
    "==": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
ROUNDING = 4e-15  # of a value: 0.1 * 3 must equal 0.3, and five hours in days, times 24, must equal 5


def arithmetic(sign: str, rows: Rows, left: Value, right: Value) -> Value:
    """A date less a date is days, and a date plus days, or plus a time of day, is a date."""
    left, right = rows.settled(left), rows.settled(right)
    kinds = (left.kind, right.kind)
    if sign == "-" and kinds in (("date", "date"), ("date", "text"), ("text", "date")):
        return Value("number", (rows.date(left).data - rows.date(right).data) / DAY)
    if sign == "-" and kinds == ("time", "time"):
        if backwards := (left.data < right.data).sum():
            rows.remarks.append(
                f"One time of day less another is negative on {counted(backwards, 'trip')}. "
                "If the second time is after midnight, use hours_between()."
            )
        return Value("number", (left.data - right.data) / DAY)
    if sign == "+" and right.kind == "date":
        left, right = right, left
    if sign in "+-" and left.kind == "date":
        seconds = _ARITHMETIC[sign](left.data, np.round(rows.number(right) * DAY))
        return Value("date", rows.defined(np.where(np.abs(seconds) < 2e11, seconds, np.inf), seconds))
    first, second = rows.number(left), rows.number(right)
    return Value("number", rows.defined(_ARITHMETIC[sign](first, second), first, second))


def compare(sign: str, rows: Rows, left: Value, right: Value) -> Value:
    first, second = _comparable(rows, left, right, ordered=sign not in ("==", "!="))
    gap = first - second
    gap = np.where(np.abs(gap) <= ROUNDING * np.minimum(np.abs(first), 1e12), 0, gap)
    return Value("truth", np.where(np.isnan(gap), np.nan, _COMPARE[sign](gap, 0)))


def among(rows: Rows, value: Value, *listed: Value) -> Value:
    """A blank is in no list."""
    if value.kind == "text" and value.column and all(each.typed for each in listed):  # at once, however long the list
        levels = [each.labels[0] if each.kind == "text" else float(each.data[0]) for each in listed]
        chosen, absent = rows.trips.among(value.column, levels)
        _remark_absent(rows, value.column, absent)
        return Value("truth", chosen.astype(float))
    found = np.zeros(1, bool)
    for each in listed:
        found = found | (compare("==", rows, value, each).data == 1)
    return Value("truth", found.astype(float))


def both(rows: Rows, left: Value, right: Value) -> Value:
    first, second = rows.truth(left), rows.truth(right)
    return Value("truth", np.where((first == 0) | (second == 0), 0, first * second))


def either(rows: Rows, left: Value, right: Value) -> Value:
    first, second = rows.truth(left), rows.truth(right)
    return Value("truth", np.where((first == 1) | (second == 1), 1, first + second))


def choose(rows: Rows, condition: Value, then: Value, otherwise: Value) -> Value:
    """Blank where the condition is."""
    truth = rows.truth(condition)
    then, otherwise = alike(rows, then, otherwise)
    return replace(then, data=np.where(np.isnan(truth), np.nan, np.where(truth == 1, then.data, otherwise.data)))


def alike(rows: Rows, *values: Value) -> list[Value]:
    """As one kind, so that a row can take its value from any of them. Text gets one list of labels."""
    kinds = {value.kind for value in values} - {"blank"}
    if "date" in kinds:
        return [Value("date", rows.date(value).data) for value in values]
    if "text" not in kinds:
        if len(kinds) == 1:
            return [Value(next(iter(kinds)), value.data) for value in values]
        return [Value("number", rows.number(value)) for value in values]
    texts = [rows.text(value) for value in values]
    every = [label for text in texts for label in text.labels]
    starts = np.cumsum([0, *(len(text.labels) for text in texts)])
    return [
        Value.of_texts(np.where(text.blank, -1, text.codes + start), every)
        for text, start in zip(texts, starts, strict=False)
    ]


def extreme(pick: np.ufunc, rows: Rows, *values: Value) -> Value:
    """Of several values on each row; or of one column over all the rows."""
    dated = any(value.kind == "date" for value in values)
    data = [rows.date(value).data if dated else rows.number(value) for value in values]
    if len(data) == 1:
        known = data[0][~np.isnan(data[0])]
        data = [pick.reduce(known, keepdims=True) if len(known) else data[0]]
    return Value("date" if dated else "number", reduce(pick, data))


def _comparable(rows: Rows, left: Value, right: Value, ordered: bool) -> tuple[np.ndarray, np.ndarray]:
    """Two arrays of numbers that are equal, and in order, just where the values are."""
    if "blank" in (left.kind, right.kind):
        raise InputError("Nothing can be compared with a blank. To find blanks, use is_blank().")
    if "time" in (rows.settled(left).kind, rows.settled(right).kind):
        return rows.time(left).data, rows.time(right).data
    kinds = {left.kind, right.kind}
    if "date" in kinds or ("number" in kinds and (left.is_written_date or right.is_written_date)):
        left, right = rows.date(left), rows.date(right)
        # "2020-06-30" means the whole of that day.
        if any(value.typed and value.data[0] % DAY == 0 for value in (left, right)):
            return left.data // DAY, right.data // DAY
        return left.data, right.data
    if "text" not in kinds:
        return left.data, right.data
    if "truth" in kinds:
        return rows.truth(left), rows.truth(right)
    if not ordered:
        return _identities(rows, left, right)
    all_numbers = all(not np.isnan(number_in(label)) for value in (left, right) for label in value.labels)
    if kinds != {"text"} or all_numbers:
        return rows.number(left), rows.number(right)
    return _ranks(left, right)


def _identities(rows: Rows, left: Value, right: Value) -> tuple[np.ndarray, np.ndarray]:
    """Levels match as they do in a filter: 5 is "05", and "North" is "north", but an exact spelling wins."""
    if left.typed:
        left, right = right, left
    spelt = right.kind == "text"
    if left.kind == "number" and spelt and right.typed:
        if np.isnan(number_in(right.labels[0])):
            raise InputError(f"The formula compares {left.called} with {right.called}, but it is a number.")
        return left.data, rows.number(right)
    left, right = rows.text(left), rows.text(right)
    exact = spelt and right.typed and folded(right.labels[0]) in map(folded, left.labels)
    key = folded if exact else level_key
    places: dict[str, int] = {}
    first = left.by_label(lambda label: places.setdefault(key(label), len(places)))
    if left.column and right.typed and key(right.labels[0]) not in places:
        _remark_absent(rows, left.column, right.labels)
    return first, right.by_label(lambda label: places.setdefault(key(label), len(places)))


def _remark_absent(rows: Rows, column: str, labels: Sequence[str]) -> None:
    if labels:
        levels = levels_of(column, labels, word="or")
        rows.remarks.append(f"No row of {rows.trips.source} has {levels}, which a condition names.")


def _ranks(left: Value, right: Value) -> tuple[np.ndarray, np.ndarray]:
    """A column's own order, as of bins, if it has all the labels; otherwise that of the alphabet and of numbers."""
    order = [folded(label) for label in (right if left.typed else left).labels]
    every = {folded(label) for label in (*left.labels, *right.labels)}
    if every != set(order):
        order = sorted(every, key=natural_order)
    places = {label: place for place, label in enumerate(order)}
    return left.by_label(lambda label: places[folded(label)]), right.by_label(lambda label: places[folded(label)])
