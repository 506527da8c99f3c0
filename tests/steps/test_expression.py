"""The formula parser, against Python's arithmetic and against noise."""

import random

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.steps.expression import columns, evaluate, parse, quoted


def value(text):
    program = parse(text)
    return float(evaluate(program, dict.fromkeys(columns(program), np.array(3.0))))


@pytest.mark.parametrize(
    ("text", "expected"),
    [("-2^2", -4), ("2^3^2", 512), ("2**-1", 0.5), ("8/4/2", 1), ("1-2-3", -4), ("LOG(exp(x))×sqrt(4)−.5e1", 1)],
)
def test_precedence(text, expected):
    assert value(text) == pytest.approx(expected)


def test_random_arithmetic_equals_pythons():
    chance = random.Random(1)

    def expression(depth):
        """Its text, and its value."""
        if not depth:
            return chance.choice([("x", 3.0), ("`a b`", 3.0), ("2", 2.0), ("0.25", 0.25)])
        (a, x), (b, y), (c, z) = (expression(chance.randrange(depth)) for _ in range(3))
        return chance.choice(
            [(f"({a}+{b}*{c})", x + y * z), (f"({a}-{b}-{c})", x - y - z), (f"(-{a}^2/4*{b})", -(x**2) / 4 * y)]
        )

    for text, expected in (expression(4) for _ in range(300)):
        assert value(text) == pytest.approx(expected)


def test_noise_gives_a_number_or_a_plain_error():
    chance, parsed = random.Random(2), 0
    pieces = [*"+-*/^()` .,'\"\\\n\0=[]²٣é_", "**", "1", "1e999", "x", "log", "exp(", "__import__", "0"]
    for _ in range(20_000):
        try:
            value("".join(chance.choices(pieces, k=chance.randrange(7))))
            parsed += 1
        except InputError:
            continue
    assert parsed > 500


@pytest.mark.parametrize(
    "text", ["", "abs(x)", "x.real()", "(" * 900 + "1", "-" * 900 + "1", "2^" * 900 + "2", "1+" * 9000]
)
def test_refusals(text):
    with pytest.raises(InputError):
        parse(text)


@pytest.mark.parametrize("name", ["hours", "angler hours", "2nd", "log", "é.x", "a-b", "a`b", "`"])
def test_any_column_can_be_named(name):
    assert columns(parse(f"{quoted(name)} + 1")) == (name,)
