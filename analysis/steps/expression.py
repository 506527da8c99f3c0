"""Arithmetic on columns. The text is parsed into a list of operations; it is never run as Python."""

import re
from collections.abc import Mapping

import numpy as np

from analysis.errors import InputError

Program = list[float | str | np.ufunc]  # numbers, column names and operations, in postfix order

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|"
    r"`(?P<quoted>(?:[^`]|``)+)`|(?P<name>[^\W\d][\w.]*)|(?P<sign>\*\*|\S)"
)
_FUNCTIONS: dict[str, np.ufunc] = {"log": np.log, "exp": np.exp, "sqrt": np.sqrt}
_SUMS: dict[str, np.ufunc] = {"+": np.add, "-": np.subtract, "−": np.subtract}
_PRODUCTS: dict[str, np.ufunc] = {"*": np.multiply, "×": np.multiply, "/": np.divide}
_LONGEST, _DEEPEST = 2000, 40


def parse(text: str) -> Program:
    if len(text) > _LONGEST:
        raise InputError(f"A formula may be {_LONGEST:,} characters long. Split it into several.")
    return _Parser(text).whole()


def columns(program: Program) -> tuple[str, ...]:
    return tuple(dict.fromkeys(item for item in program if isinstance(item, str)))


def evaluate(program: Program, inputs: Mapping[str, np.ndarray]) -> np.ndarray:
    stack: list[np.ndarray] = []
    with np.errstate(all="ignore"):
        for item in program:
            if not isinstance(item, np.ufunc):
                stack.append(inputs[item] if isinstance(item, str) else np.array(item))
                continue
            operands = stack[-item.nin :]
            result = item(*operands)
            # A blank or an overflow stays so, though blank ^ 0 and 1 / (1 / 0) have values in floating point.
            for operand in operands:
                result = np.where(np.isfinite(operand), result, np.nan)
            stack[-item.nin :] = [result]
    return stack[0]


def quoted(name: str) -> str:
    """A column's name as a formula must spell it."""
    return name if re.fullmatch(r"[^\W\d][\w.]*", name) else f"`{name.replace('`', '``')}`"


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(_TOKEN.finditer(text))
        self.at = 0
        self.program: Program = []

    def whole(self) -> Program:
        self.sum(0)
        if self.at < len(self.tokens):
            raise self.fault("an operator (+ - * / ^)")
        return self.program

    def take(self, *signs: str) -> str:
        if self.at < len(self.tokens) and self.tokens[self.at]["sign"] in signs:
            self.at += 1
            return self.tokens[self.at - 1]["sign"]
        return ""

    def sum(self, depth: int) -> None:
        self.product(depth)
        while sign := self.take(*_SUMS):
            self.product(depth)
            self.program.append(_SUMS[sign])

    def product(self, depth: int) -> None:
        self.power(depth)
        while sign := self.take(*_PRODUCTS):
            self.power(depth)
            self.program.append(_PRODUCTS[sign])

    def power(self, depth: int) -> None:
        if depth > _DEEPEST:
            raise InputError("The formula is nested too deeply. Split it into several.")
        if sign := self.take(*_SUMS):
            self.power(depth + 1)
            if sign != "+":
                self.program.append(np.negative)
            return
        self.value(depth)
        if self.take("^", "**"):
            self.power(depth + 1)
            self.program.append(np.power)

    def value(self, depth: int) -> None:
        if self.take("("):
            self.bracketed(depth)
            return
        if self.at == len(self.tokens) or self.tokens[self.at]["sign"]:
            raise self.fault("a column or a number")
        token = self.tokens[self.at]
        self.at += 1
        if token["name"] and self.take("("):
            if token["name"].lower() not in _FUNCTIONS:
                raise InputError(f"A formula cannot use “{token['name']}”. The functions are log, exp and sqrt.")
            self.bracketed(depth)
            self.program.append(_FUNCTIONS[token["name"].lower()])
        elif token["number"]:
            self.program.append(float(token["number"]))
        else:
            self.program.append(token["name"] or token["quoted"].replace("``", "`"))

    def bracketed(self, depth: int) -> None:
        self.sum(depth + 1)
        if not self.take(")"):
            raise self.fault("a closing bracket")

    def fault(self, wanted: str) -> InputError:
        token = self.tokens[self.at] if self.at < len(self.tokens) else None
        where = f"at character {token.start() + 1}, “{token[0]}”" if token else "at its end"
        return InputError(f"The formula “{self.text}” needs {wanted} {where}. Put names with spaces in `backticks`.")
