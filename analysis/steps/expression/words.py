"""A formula as it would be written in a paper."""

from collections.abc import Callable

from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.steps.expression.functions import OTHER_NAMES
from analysis.steps.expression.syntax import Call, Column, Node, Number, Text, parse
from analysis.steps.expression.values import spells_date
from analysis.trips.variable import label_of

_BETWEEN = {
    "+": "+", "-": "−", "*": "×", "/": "/", "^": "^", "and": "and", "or": "or",
    "==": "was", "!=": "was not", "<": "was under", "<=": "was at most", ">": "was over", ">=": "was at least",
    "contains": "contained", "starts_with": "started with", "ends_with": "ended with",
}  # fmt: skip
_BETWEEN_DATES = {"<": "was before", "<=": "was on or before", ">": "was after", ">=": "was on or after"}
_DENIED = {"contains": "did not contain", "starts_with": "did not start with", "ends_with": "did not end with"}
# How tightly each binds. A part that binds less tightly than its surroundings gets brackets.
_LOOSEST, _TEST, _TIGHTEST = 0, 3, 9
_BINDING = {"or": 1, "and": 2, "+": 4, "-": 4, "*": 5, "/": 5, "negative": 6, "^": 7}


def in_words(text: str, name_of: Callable[[str], str]) -> str:
    """`name_of` gives the reader's name for a column. A formula that does not parse is given as it is."""
    try:
        return _Writer(name_of).part(parse(text), _LOOSEST)
    except InputError:
        return text


class _Writer:
    def __init__(self, name_of: Callable[[str], str]) -> None:
        self.name_of = name_of

    def part(self, node: Node, surroundings: int) -> str:
        if isinstance(node, Number):
            return label_of(node.value)
        if isinstance(node, Text):
            if not node.value:
                return "blank"
            return node.value if _is_date(node) else f"“{node.value}”"
        if isinstance(node, Column):
            return self.name_of(node.name)
        words, binding = self.call(Call(OTHER_NAMES.get(node.name, node.name), node.arguments))
        return f"({words})" if binding < surroundings else words

    def call(self, node: Call) -> tuple[str, int]:
        """The words, and how tightly they bind."""
        name, arguments = node.name, node.arguments
        if name == "not" and len(arguments) == 1:
            inner = arguments[0]
            denial = self.test(inner, denied=True) if isinstance(inner, Call) else ""
            return denial or f"not {self.part(inner, _TIGHTEST)}", _TEST
        if test := self.test(node, denied=False):
            return test, _TEST
        if name == "negative" and len(arguments) == 1:
            return f"−{self.part(arguments[0], _BINDING[name])}", _BINDING[name]
        if name in _BINDING and len(arguments) == 2:
            binding = _BINDING[name]
            left, right = arguments
            if name in ("and", "or"):  # mixed, they always get brackets: few readers know which binds tighter
                sides = [self.part(side, binding if _is(side, name) else _TEST) for side in arguments]
            else:
                sides = [self.part(left, _TIGHTEST if name == "^" else binding), self.part(right, binding + 1)]
            return f" {_BETWEEN[name]} ".join(sides), binding
        if name == "if" and len(arguments) == 3:
            condition, then, otherwise = arguments
            chosen = f"{self.part(then, _TEST)} where {self.part(condition, 1)}"
            return f"{chosen}, and otherwise {self.part(otherwise, _LOOSEST)}", _LOOSEST
        if name == "hours_between" and len(arguments) == 2:
            return "the hours from {} to {}".format(*(self.part(each, _TIGHTEST) for each in arguments)), _TEST
        if name in ("min", "max") and len(arguments) == 2:
            both = listed(self.part(each, _TEST + 1) for each in arguments)
            return f"the {'smaller' if name == 'min' else 'larger'} of {both}", _TEST
        if name == "if_blank" and len(arguments) == 2:
            return "{}, or {} if that was blank".format(*(self.part(each, _TEST) for each in arguments)), _LOOSEST
        if name in ("number_within", "year_within") and len(arguments) == 1:
            return f"the {name.removesuffix('_within')} written in {self.part(arguments[0], _TIGHTEST)}", _TEST
        if name == "blank":
            return "blank", _TIGHTEST
        return f"{name}({', '.join(self.part(each, _LOOSEST) for each in arguments)})", _TIGHTEST

    def test(self, node: Call, denied: bool) -> str:
        """Empty if the node is no test, or cannot be denied in plain words."""
        name = OTHER_NAMES.get(node.name, node.name)
        is_test = name in ("is_blank", "in") or (name in _BETWEEN and name not in _BINDING)
        if not is_test or not node.arguments:
            return ""
        subject, *others = (self.part(argument, _TEST + 1) for argument in node.arguments)
        if name == "is_blank":
            return f"{subject} was {'recorded' if denied else 'blank'}"
        if name == "in":
            return f"{subject} {'was not' if denied else 'was'} {listed(others, word='or')}"
        if not others or (denied and name not in _DENIED):
            return ""
        verbs = _BETWEEN | _BETWEEN_DATES if _is_date(node.arguments[1]) else _BETWEEN
        return f"{subject} {(_DENIED if denied else verbs)[name]} {listed(others, word='or')}"


def _is(node: Node, name: str) -> bool:
    return isinstance(node, Call) and node.name == name


def _is_date(node: Node) -> bool:
    return isinstance(node, Text) and spells_date(node.value)
