"""The formula parser, against Python's arithmetic and against noise."""

import random
from contextlib import suppress

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.readers import read_table
from analysis.readers.options import FileOptions
from analysis.steps.expression import columns_in, evaluate, in_words, parse, quoted, renamed, with_levels_hidden
from analysis.steps.expression.clauses import TESTS, Clause, Clauses, clauses_of
from analysis.steps.expression.functions import FUNCTIONS
from analysis.system.progress import UNWATCHED
from analysis.trips.trips import Trips
from tests.support import source

N = np.nan
TABLE = """x,a b,n,gear,code,set,hauled,from,to,hhmm,ok,in,not
3,3,1,Rod and reel,007,2020-06-30 06:00,2020-06-30 11:00,06:30,09:00,630,TRUE,1,5
3,3,,spear,7,2020-12-31 22:00,2021-01-01 04:00,22:00,01:30,2275,FALSE,2,5
3,3,-2.5,,12b,,2020-07-01 00:00,,10:00,,,3,5
"""
TRIPS = Trips.of(read_table([source("t.csv", TABLE)], FileOptions(), UNWATCHED))


def column(text):
    found = evaluate(parse(text), TRIPS).column()
    if isinstance(found, np.ndarray):
        return found.astype(str).tolist() if found.dtype.kind == "M" else found.tolist()
    return [(*found.labels, None)[code] for code in found.codes]


def value(text):
    return column(text)[0]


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
    pieces += [" and ", " not ", " in ", "<", "==", "gear", "set", "from", '"06:00"', '""', "if(", "min(", "blank()"]
    for _ in range(8000):
        try:
            text = "".join(chance.choices(pieces, k=chance.randrange(7)))
            assert isinstance(in_words(text, str), str)
            value(text)
            parsed += 1
        except InputError:
            continue
    assert parsed > 200


@pytest.mark.parametrize(
    "text", ["", "nope(x)", "x.real()", "(" * 900 + "1", "-" * 900 + "1", "2^" * 900 + "2", "1+" * 9000 + "1"]
)
def test_refusals(text):
    with pytest.raises(InputError):
        value(text)


@pytest.mark.parametrize("name", ["hours", "angler hours", "2nd", "log", "é.x", "a-b", "a`b", "`", "in", "not"])
def test_any_column_can_be_named(name):
    assert columns_in(f"{quoted(name)} + 1") == (name,)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("n > 0", [1, N, 0]),
        ("n > 0 and x > 5", [0, 0, 0]),  # false, whatever the blank is
        ("n > 0 | x = 3", [1, 1, 1]),
        ("not n > 0 and x == 3", [0, N, 1]),
        ("-3 < n <= 0", [0, N, 1]),
        ("0.1 * x == 0.3", [1, 1, 1]),
        ('gear == "SPEAR"', [0, 1, N]),
        ("!(gear %in% c('spear', 'net'))", [1, 0, 1]),
        ('code == "007"', [1, 0, 0]),
        ("code == 7", [1, 1, 0]),
        ('contains(gear, "REEL")', [1, 0, 0]),
        ('not contains(gear, "net", "pea")', [1, 0, 1]),
        ('starts_with(gear, "s") or ends_with(gear, "l")', [1, 1, 0]),
        ("ok", ["TRUE", "FALSE", None]),
        ("ok == TRUE and ok", [1, 0, N]),
        ("if(n > 0, x, 2 * x)", [3, N, 6]),
        ('ifelse(is.na(n), "none", gear)', ["Rod and reel", "none", None]),
        ("if(n > 0, log(n), blank())", [0, N, N]),
        ("if_blank(n, 0) + x", [4, 3, 0.5]),
        ("min(n, 0) + max(x, 4, 1)", [4, N, 1.5]),
        ("x / max(n) + mean(n)", [2.25] * 3),
        ("sd(in) + median(in)", [3] * 3),
        ("abs(n) + floor(n) + ceiling(n)", [3, N, -2.5]),
        ("round(n) + round(1.26, 1) + round(149, -2)", [102.3, N, 99.3]),
        ("floor(0.3 / 0.1) + n %% 2", [4, N, 4.5]),
        ("in * 2 + not - 1", [6, 8, 10]),
        ("(hauled - set) * 24", [5, 6, N]),
        ("(hauled - set) * 24 >= 5", [1, 1, N]),
        ('set <= "2020-06-30"', [1, 0, N]),
        ('set > "2020-06-30 05:00"', [1, 1, N]),
        ('set >= "18:00"', [0, 1, N]),
        ("set + 1.5", ["2020-07-01T18:00:00", "2021-01-02T10:00:00", "NaT"]),
        ("year(hauled) + month(set) + day(set) + hour(set)", [2062, 2086, N]),
        ("hours_between(from, to)", [2.5, 3.5, N]),
        ("hours_between(set, hauled)", [5, 6, N]),
        ("(to - from) * 24", [2.5, -20.5, N]),
        ('from < "12:00"', [1, 0, N]),
        ("hours_between(clock(hhmm), to)", [2.5, N, N]),
        ('concat(left(gear, 1), "-", x, mid(code, 2, 1), right(code, 1))', ["R-307", None, None]),
        ("quantile(in, 0.25)", [1.5] * 3),
        ("running_total(in, -in)", [6, 5, 3]),
        ("running_total(n, hauled, x)", [1, N, -1.5]),
        ("running_total(1, hauled, in > 1)", [1, 2, 1]),
        ("number(code)", [7, 7, N]),
    ],
)
def test_values_worked_out_by_hand(text, expected):
    assert column(text) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gear == spear", "no column “spear”.* in quotes"),
        ("gear * 2", "must hold numbers"),
        ("set > 2020-06-30", "date in quotes"),
        ('set > "30/06/2020"', "needs a date"),
        ('x > "2020-06-30"', "“x” of t.csv does not hold dates"),
        ("set * 2", "is a date"),
        ("x == 3 or 4", "whole condition"),
        ('x == "three"', "it is a number"),
        ("n == NA", "is_blank"),
        ("if(x > 1, 2)", "Use it as in"),
        ("flor(x)", "Did you mean floor"),
        ('gear == "rod', "never closed"),
        ("from > 6", "time in quotes"),
    ],
)
def test_mistakes_are_explained(text, message):
    with pytest.raises(InputError, match=message):
        column(text)


def test_the_moon_is_dark_at_a_solar_eclipse_and_full_at_a_lunar_one():
    assert value('moon("2017-08-21 18:26")') < 0.001
    assert value('moon("1999-08-11 11:03")') < 0.001
    assert value('moon("2018-07-27 20:22")') > 0.999


def test_what_is_noticed():
    assert "hours_between" in evaluate(parse("to - from"), TRIPS).remarks[0]
    assert "gear “speer”" in evaluate(parse('gear != "speer"'), TRIPS).remarks[0]
    assert evaluate(parse("log(n)"), TRIPS).undefined.tolist() == [False, False, True]
    assert not evaluate(parse("if(n > 0, log(n), 0)"), TRIPS).undefined.any()


def test_any_function_of_any_values_gives_a_column_or_a_plain_error():
    chance = random.Random(3)
    values = ["n", "gear", "set", "from", "ok", "2", "1e300", '"a"', '"06:00"', '"2020-01-01"', "blank()", "(n > 0)"]
    texts = [f"{a} {sign} {b}" for sign in ("+", "-", "==", "<", "and") for a in values for b in values]
    for name, function in FUNCTIONS.items():
        counts = range(function.fewest, min(function.most, 3) + 1)
        texts += [f"{name}({', '.join(chance.choices(values, k=chance.choice(counts)))})" for _ in range(40)]
    for text in texts:
        with suppress(InputError):
            assert len(column(text)) == 3, text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('g != "Spear" & (n <= 4 | b == "A")', "G was not “Spear” and (N was at most 4 or B was “A”)"),
        ("a - (b - c) * -d", "A − (B − C) × −D"),
        ("if(contains(g, 'r'), n, max(n, 2))", "N where G contained “r”, and otherwise the larger of N and 2"),
        ('d >= "2020-01-01" and not is_blank(n)', "D was on or after 2020-01-01 and N was recorded"),
        ("a not in (1, 2)", "A was not 1 or 2"),
    ],
)  # fmt: skip
def test_in_words(text, words):
    assert in_words(text, str.upper) == words


def test_renaming_leaves_the_rest_as_typed():
    assert renamed('Log+log( `log` )*(g=="log")', "LOG", "a b") == '`a b`+log( `a b` )*(g=="log")'


@pytest.mark.parametrize(
    "text",
    [
        'boat == "Ann" and n > 3',
        '"Ann" != boat',
        'boat in ("Ann", 7001)',
        'contains(boat, "Ann")',
        'left(boat, 3) == "Ann"',
        "boat > 7001",
        'if(n > 3, "Ann", boat)',
        'boat == "Ann',
    ],
)
def test_vessels_can_be_hidden(text):
    hidden = with_levels_hidden(text, lambda name: name == "boat", lambda name, level: "Vessel 1")
    assert "Ann" not in hidden
    assert "7001" not in hidden
    assert ("n > 3" in hidden) == ("n > 3" in text)


@pytest.mark.parametrize("test", sorted({test for tests in TESTS.values() for test in tests}))
def test_pickers_and_text_say_the_same(test):
    values = () if "blank" in test else (-1.5, 'a "b"') if test.endswith(" in") or test == "in" else ("it's",)
    clauses = Clauses((Clause("a b", test, values), Clause("not", ">", (2.0,))), "or")
    assert clauses_of(clauses.text()) == clauses
    assert clauses_of(f"({clauses.text()}) and x > 1") is None
