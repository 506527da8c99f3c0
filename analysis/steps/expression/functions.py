"""The functions that a formula may use. To add one, list it in FUNCTIONS: its completion and tip follow."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from analysis.basics.grouping import combine, first_rows
from analysis.errors import InputError
from analysis.readers.table import folded
from analysis.steps.expression import operators
from analysis.steps.expression.values import DAY, Rows, Value
from analysis.trips.calendars import moonlight
from analysis.trips.variable import number_in
from analysis.trips.worded import number_within, year_within

MANY = 1000  # arguments


@dataclass(frozen=True)
class Function:
    example: str
    tip: str
    work: Callable[..., Value]  # is given the rows, and then each argument
    fewest: int = 1  # arguments
    most: int = 1


def _numeric(work: Callable[..., np.ndarray]) -> Callable[..., Value]:
    def on_numbers(rows: Rows, *values: Value) -> Value:
        numbers = [rows.number(value) for value in values]
        return Value("number", rows.defined(work(*numbers), *numbers))

    return on_numbers


def _floor(numbers: np.ndarray) -> np.ndarray:
    return np.floor(numbers + operators.ROUNDING * np.minimum(np.abs(numbers), 1e12))


def _round(numbers: np.ndarray, digits: np.ndarray | float = 0.0) -> np.ndarray:
    scale = 10.0 ** np.abs(digits)
    return np.where(digits < 0, np.round(numbers / scale) * scale, np.round(numbers * scale) / scale)


def _summary(work: Callable[[np.ndarray], float]) -> Callable[..., Value]:
    def over_rows(rows: Rows, value: Value) -> Value:
        numbers = rows.number(value)
        known = numbers[~np.isnan(numbers)]
        return Value("number", np.array([work(known) if len(known) else np.nan], float))

    return over_rows


def _sd(numbers: np.ndarray) -> float:
    return float(numbers.std(ddof=1)) if len(numbers) > 1 else np.nan


def _quantile(rows: Rows, value: Value, share: Value) -> Value:
    if not share.typed or share.kind != "number" or not 0 <= share.data[0] <= 1:
        raise InputError("quantile() needs a share from 0 to 1, as in quantile(depth, 0.99).")
    return _summary(lambda numbers: float(np.quantile(numbers, share.data[0])))(rows, value)


def _running_total(rows: Rows, value: Value, order: Value, *within: Value) -> Value:
    """Rows that tie in `order` go in the order of the file. A blank adds nothing, and stays blank."""
    when = order.data if order.kind == "date" else rows.number(order)
    numbers, when, *groups = np.broadcast_arrays(
        rows.number(value), when, *(rows.text(each).codes for each in within), rows.undefined
    )[:-1]
    known = ~np.isnan(when) & (np.min(groups, axis=0) >= 0 if groups else True)
    in_order = pd.Series(np.where(known, numbers, np.nan)).iloc[np.argsort(when, kind="stable")]
    totals = in_order.groupby(combine(groups, len(numbers))[0][in_order.index]).cumsum()
    return Value("number", totals.sort_index().to_numpy())


def _if_blank(rows: Rows, *values: Value) -> Value:
    result, *others = operators.alike(rows, *values)
    for other in others:
        result = replace(result, data=np.where(result.blank, other.data, result.data))
    return result


def _typed_text(rows: Rows, value: Value) -> str:
    if not value.typed:
        raise InputError(f'The formula has {value.called} where it needs text in quotes, such as "reel".')
    return rows.text(value).labels[0]


def _typed_count(value: Value) -> int:
    if not value.typed or value.kind != "number" or value.data[0] % 1 or value.data[0] < 1:
        raise InputError(f"The formula has {value.called} where it needs a whole number of characters, such as 2.")
    return int(value.data[0])


def _text_test(test: Callable[[str, str], bool]) -> Callable[..., Value]:
    def on_text(rows: Rows, value: Value, *parts: Value) -> Value:
        """A blank holds no text, so that trips with no comment pass `not contains(comment, "snarl")`."""
        wanted = [_typed_text(rows, part).casefold() for part in parts]
        found = rows.text(value).by_label(lambda label: any(test(folded(label), part) for part in wanted))
        return Value("truth", np.nan_to_num(found))

    return on_text


def _cut(rows: Rows, value: Value, part: slice) -> Value:
    text = rows.text(value)
    return Value.of_texts(text.codes, [label[part] for label in text.labels])


def _middle(rows: Rows, value: Value, start: Value, count: Value) -> Value:
    first = _typed_count(start) - 1
    return _cut(rows, value, slice(first, first + _typed_count(count)))


def _concat(rows: Rows, *values: Value) -> Value:
    texts = [rows.text(value) for value in values]
    codes = np.broadcast_arrays(*(text.codes for text in texts))
    combination, count = combine(codes, len(codes[0]))
    labels = []
    for row in first_rows(combination, count):
        parts = [text.labels[own[row]] for text, own in zip(texts, codes, strict=True) if own[row] >= 0]
        labels.append("".join(parts) if len(parts) == len(texts) else "")
    return Value.of_texts(combination, labels)


def _number(rows: Rows, value: Value) -> Value:
    if value.kind != "text":
        return Value("number", rows.number(value))
    return Value("number", rows.defined(value.by_label(number_in), value.data))


def _within(read: Callable[[str], float]) -> Callable[..., Value]:
    def of_text(rows: Rows, value: Value) -> Value:
        text = rows.text(value)
        return Value("number", rows.defined(text.by_label(read), text.data))

    return of_text


def _date_part(part: str) -> Callable[..., Value]:
    def of_date(rows: Rows, value: Value) -> Value:
        return Value("number", getattr(pd.DatetimeIndex(rows.date(value).moments()), part).to_numpy(float))

    return of_date


def _clock(rows: Rows, value: Value) -> Value:
    value = rows.settled(value)
    if value.kind == "time":
        return value
    numbers = rows.number(value)
    hours, minutes = np.divmod(numbers, 100)
    sound = (numbers >= 0) & (numbers <= 2400) & (minutes < 60) & (minutes % 1 == 0)
    return Value("time", rows.defined(np.where(sound, hours * 3600 + minutes * 60, np.nan), numbers))


def _hours_between(rows: Rows, start: Value, end: Value) -> Value:
    if start.kind == end.kind == "date":
        return Value("number", (end.data - start.data) / 3600)
    return Value("number", (rows.time(end).data - rows.time(start).data) % DAY / 3600)


FUNCTIONS = {
    "if": Function('if(depth > 50, "deep", "shallow")', "One value or another, by a condition", operators.choose, 3, 3),
    "is_blank": Function(
        "is_blank(depth)", "Whether it is blank", lambda rows, value: Value("truth", value.blank.astype(float))
    ),
    "if_blank": Function("if_blank(released, 0)", "The first that is not blank", _if_blank, 2, MANY),
    "blank": Function("blank()", "A blank", lambda rows: Value("blank", np.array([np.nan])), 0, 0),
    "contains": Function(
        'contains(gear, "reel")', "Whether it has that in it, or any of several", _text_test(str.__contains__), 2, MANY
    ),
    "starts_with": Function('starts_with(area, "27.")', "Whether it starts so", _text_test(str.startswith), 2, MANY),
    "ends_with": Function('ends_with(area, "b")', "Whether it ends so", _text_test(str.endswith), 2, MANY),
    "min": Function(
        "min(hours, 12)",
        "The smallest of several; of one column alone, its smallest value",
        partial(operators.extreme, np.minimum),
        most=MANY,
    ),
    "max": Function(
        "max(lines, 2)",
        "The largest of several; of one column alone, its largest value",
        partial(operators.extreme, np.maximum),
        most=MANY,
    ),
    "abs": Function("abs(depth)", "Without its sign", _numeric(np.abs)),
    "floor": Function("floor(latitude / 5) * 5", "Rounded down", _numeric(_floor)),
    "ceiling": Function("ceiling(days)", "Rounded up", _numeric(lambda numbers: -_floor(-numbers))),
    "round": Function("round(depth, 1)", "Rounded to some decimals, or to none", _numeric(_round), most=2),
    "mod": Function("mod(longitude, 360)", "The remainder after dividing", _numeric(np.mod), 2, 2),
    "log": Function("log(hooks)", "The natural logarithm", _numeric(np.log)),
    "log10": Function("log10(hooks)", "The logarithm to base 10", _numeric(np.log10)),
    "exp": Function("exp(log_weight)", "e to that power", _numeric(np.exp)),
    "sqrt": Function("sqrt(area)", "The square root", _numeric(np.sqrt)),
    "sin": Function("sin(2 * pi() * month / 12)", "The sine of an angle in radians", _numeric(np.sin)),
    "cos": Function("cos(2 * pi() * month / 12)", "The cosine of an angle in radians", _numeric(np.cos)),
    "pi": Function("pi()", "3.14159…", lambda rows: Value("number", np.array([np.pi])), 0, 0),
    "mean": Function("depth - mean(depth)", "The mean of a column, over the rows left", _summary(np.mean)),
    "median": Function("median(depth)", "The median of a column, over the rows left", _summary(np.median)),
    "sd": Function("depth / sd(depth)", "The standard deviation of a column, over the rows left", _summary(_sd)),
    "quantile": Function("quantile(depth, 0.99)", "A quantile of a column, over the rows left", _quantile, 2, 2),
    "running_total": Function(
        "running_total(pots, date, year)",
        "The sum so far, in order of the second, within the rest",
        _running_total,
        2,
        MANY,
    ),
    "year": Function("year(date)", "The year of a date", _date_part("year")),
    "month": Function("month(date)", "The month of a date, from 1 to 12", _date_part("month")),
    "day": Function("day(date)", "The day of the month", _date_part("day")),
    "moon": Function(
        "moon(date)",
        "The share of the moon that is lit, from 0 to 1",
        lambda rows, value: Value("number", moonlight(rows.date(value).moments())),
    ),
    "hour": Function(
        "hour(set_time)",
        "The time of day in hours: 06:30 is 6.5",
        lambda rows, value: Value("number", rows.time(value).data / 3600),
    ),
    "hours_between": Function(
        "hours_between(set_time, haul_time)",
        "From one time to the next, past midnight if need be",
        _hours_between,
        2,
        2,
    ),
    "clock": Function("clock(set_time)", "A number such as 630 as the time 06:30", _clock),
    "left": Function(
        "left(square, 2)", "The first characters", lambda rows, x, n: _cut(rows, x, slice(_typed_count(n))), 2, 2
    ),
    "right": Function(
        "right(square, 2)", "The last characters", lambda rows, x, n: _cut(rows, x, slice(-_typed_count(n), None)), 2, 2
    ),
    "mid": Function("mid(trip, 3, 4)", "From the third character, four of them", _middle, 3, 3),
    "concat": Function('concat(area, "-", gear)', "Texts or numbers, joined into one text", _concat, 2, MANY),
    "number": Function("number(left(trip, 4))", "Text as a number; blank where it is none", _number),
    "number_within": Function(
        "number_within(party)", "The one number among words: 16 in “16 anglers”", _within(number_within)
    ),
    "year_within": Function(
        "year_within(dates)", "The year among words: 2024 in “3-5 June 2024”", _within(year_within)
    ),
}

# What R and spreadsheets call the same functions.
OTHER_NAMES = {
    "ifelse": "if", "if_else": "if", "is.na": "is_blank", "isblank": "is_blank", "coalesce": "if_blank",
    "pmin": "min", "pmax": "max", "ceil": "ceiling", "ln": "log", "paste0": "concat", "as.numeric": "number",
}  # fmt: skip

OPERATORS: dict[str, Callable[..., Value]] = {
    "and": operators.both,
    "or": operators.either,
    "not": lambda rows, value: Value("truth", 1 - rows.truth(value)),
    "in": operators.among,
    "negative": _numeric(np.negative),
    **{sign: partial(operators.arithmetic, sign) for sign in ("+", "-", "*", "/", "^")},
    **{sign: partial(operators.compare, sign) for sign in ("==", "!=", "<", "<=", ">", ">=")},
}
