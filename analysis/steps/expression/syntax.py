"""From the text of a formula to its tree. The usual spellings of R and of spreadsheets are accepted too."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from analysis.basics.wording import in_backticks
from analysis.errors import InputError

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")

_NAME = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|`(?P<quoted>(?:[^`]|``)+)`"
    r"""|(?P<text>"(?:[^"]|"")*"|'(?:[^']|'')*'|“[^”]*”)"""
    rf"|(?P<name>{_NAME})"
    r"|(?P<sign>\*\*|[=!<>]=|<>|&&|\|\||%in%|%%|\S)"
)
_SPELLINGS = {
    "**": "^", "−": "-", "×": "*", "=": "==", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=",
    "&": "and", "&&": "and", "|": "or", "||": "or", "!": "not", "%in%": "in", ";": ",",
}  # fmt: skip
_KEYWORDS = ("and", "or", "not", "in", "true", "false")
_LONGEST, _DEEPEST = 20_000, 40
_TALLEST = 300  # a + b + c + ... is as tall as it is long


@dataclass(frozen=True)
class Span:
    """Where a name or a value stands in the text, so that it can be replaced there."""

    start: int = 0
    end: int = 0


@dataclass(frozen=True)
class Number:
    value: float
    span: Span = field(default=Span(), compare=False)


@dataclass(frozen=True)
class Text:
    value: str
    span: Span = field(default=Span(), compare=False)


@dataclass(frozen=True)
class Column:
    name: str
    span: Span = field(default=Span(), compare=False)


@dataclass(frozen=True)
class Call:
    """An operator, such as "+" or "and", or a function. The sign of a negative is "negative"."""

    name: str
    arguments: tuple["Node", ...]


Node = Number | Text | Column | Call


def parse(text: str) -> Node:
    """Raises an InputError that says where the text stops making sense."""
    if not text.strip():
        raise InputError("The formula is empty.")
    if len(text) > _LONGEST:
        raise InputError(f"A formula may be {_LONGEST:,} characters long. Split it into several.")
    tree = _Parser(text).whole()
    level, height = [tree], 0
    while level := [argument for node in level if isinstance(node, Call) for argument in node.arguments]:
        height += 1
    if height > _TALLEST:
        raise InputError("The formula has too many parts. Split it into several.")
    return tree


def walk(node: Node) -> Iterator[Node]:
    """The node and everything in it, from left to right."""
    waiting = [node]
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, Call):
            waiting += reversed(node.arguments)


def quoted(name: str) -> str:
    """A column's name as a formula must spell it."""
    if re.fullmatch(_NAME, name) and name.lower() not in _KEYWORDS:
        return name
    return in_backticks(name)


def quoted_text(text: str) -> str:
    """A level as a formula must spell it."""
    return '"' + text.replace('"', '""') + '"'


class _Parser:
    """A method for each level of precedence, from the loosest to the tightest.

    A word such as `in` is an operator only where one may stand, so a column of that name needs no backticks.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(_TOKEN.finditer(text))
        self.at = 0

    def whole(self) -> Node:
        tree = self.either(0)
        if self.at < len(self.tokens):
            raise self.fault("an operator, such as + or ==,")
        return tree

    def peek(self, ahead: int = 0) -> str:
        """The sign or word that is next, in its standard spelling."""
        if self.at + ahead >= len(self.tokens):
            return ""
        token = self.tokens[self.at + ahead]
        return _SPELLINGS.get(token["sign"], token["sign"]) or (token["name"] or "").lower()

    def take(self, *wanted: str) -> str:
        found = self.peek()
        if found not in wanted:
            return ""
        self.at += 1
        return found

    def either(self, depth: int) -> Node:
        node = self.both(depth)
        while self.take("or"):
            node = Call("or", (node, self.both(depth)))
        return node

    def both(self, depth: int) -> Node:
        node = self.negation(depth)
        while self.take("and"):
            node = Call("and", (node, self.negation(depth)))
        return node

    def negation(self, depth: int) -> Node:
        self.require_shallow(depth)
        if self.peek() == "not" and self.at + 1 < len(self.tokens):
            is_a_column = self.tokens[self.at]["name"] and self.tokens[self.at + 1]["sign"] not in (None, "(")
            if not is_a_column:
                self.at += 1
                return Call("not", (self.negation(depth + 1),))
        return self.comparison(depth)

    def comparison(self, depth: int) -> Node:
        left = self.sum(depth)
        if self.peek() == "not" and self.peek(1) == "in":
            self.at += 2
            return Call("not", (self.membership(left, depth),))
        if self.take("in"):
            return self.membership(left, depth)
        if not (sign := self.take(*COMPARISONS)):
            return left
        middle = self.sum(depth)
        node = Call(sign, (left, middle))
        if sign := self.take(*COMPARISONS):  # 10 <= depth < 50
            return Call("and", (node, Call(sign, (middle, self.sum(depth)))))
        return node

    def membership(self, left: Node, depth: int) -> Node:
        self.take("c")
        if not self.take("("):
            raise self.fault('a list in brackets, such as ("north", "south"),')
        return Call("in", (left, *self.arguments(depth)))

    def sum(self, depth: int) -> Node:
        node = self.product(depth)
        while sign := self.take("+", "-"):
            node = Call(sign, (node, self.product(depth)))
        return node

    def product(self, depth: int) -> Node:
        node = self.power(depth)
        while sign := self.take("*", "/", "%%"):
            node = Call("mod" if sign == "%%" else sign, (node, self.power(depth)))
        return node

    def power(self, depth: int) -> Node:
        self.require_shallow(depth)
        if sign := self.take("+", "-"):
            operand = self.power(depth + 1)
            return Call("negative", (operand,)) if sign == "-" else operand
        node = self.value(depth)
        return Call("^", (node, self.power(depth + 1))) if self.take("^") else node

    def value(self, depth: int) -> Node:
        if self.take("("):
            node = self.either(depth + 1)
            if not self.take(")"):
                raise self.fault("a closing bracket")
            return node
        if self.at == len(self.tokens) or self.tokens[self.at]["sign"]:
            raise self.fault('a column, a number or "text"')
        token = self.tokens[self.at]
        span = Span(*token.span())
        self.at += 1
        if token["number"]:
            return Number(float(token["number"]), span)
        if token["text"]:
            mark = token["text"][0]
            return Text(token["text"][1:-1].replace(mark * 2, mark), span)
        if token["name"] and self.take("("):
            return Call(token["name"].lower(), self.arguments(depth))
        return Column(token["name"] or token["quoted"].replace("``", "`"), span)

    def arguments(self, depth: int) -> tuple[Node, ...]:
        if self.take(")"):
            return ()
        found = [self.either(depth + 1)]
        while self.take(","):
            found.append(self.either(depth + 1))
        if not self.take(")"):
            raise self.fault("a comma or a closing bracket")
        return tuple(found)

    def require_shallow(self, depth: int) -> None:
        if depth > _DEEPEST:
            raise InputError("The formula is nested too deeply. Split it into several.")

    def fault(self, wanted: str) -> InputError:
        if self.at == len(self.tokens):
            return InputError(f"The formula needs {wanted} at its end.")
        token = self.tokens[self.at]
        hint = ""
        if token["sign"] in ('"', "'", "“", "`"):
            hint = " That quotation mark is never closed."
        elif token["name"]:
            hint = ' Put a column\'s name in `backticks` if it has spaces, and a level in "quotes".'
        elif token["sign"] == ",":
            hint = " Write decimals with a point."
        return InputError(f"The formula needs {wanted} at character {token.start() + 1}, “{token[0]}”.{hint}")
