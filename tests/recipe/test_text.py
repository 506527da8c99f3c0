import random

import pytest

from analysis.errors import InputError
from analysis.examples import NAMES, template
from analysis.recipe.text import from_toml, to_toml
from tests.logbooks import index_analysis, logbook

_NO_ROWS = logbook(count=0)


@pytest.mark.parametrize("name", NAMES)
def test_a_template_survives_writing_and_reading(name):
    assert from_toml(to_toml(template(name)).encode(), name) == template(name)


def test_any_text_survives():
    pick = random.Random(1)
    for _ in range(200):
        a, b, c = ("".join(pick.choices("ab \"'\\[],.=#\n\té€\x01", k=pick.randint(1, 8))) for _ in range(3))
        steps = [
            {"op": "keep_values", "column": a, "values": [b, c, 5, 2.5], "note": c},
            {"op": "map_values", "name": a, "column": b, "map": {c: a}},
        ]
        recipe = index_analysis(frame=_NO_ROWS, title=a, steps=steps, model={"smooth": {b: 3}}).recipe
        assert from_toml(to_toml(recipe).encode(), "test") == recipe


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_recipe_saved_by_notepad_opens(encoding):
    assert from_toml('title = "Mérou"\r\n'.encode(encoding), "test").title == "Mérou"


def test_a_mangled_recipe_is_read_or_plainly_refused():
    pick, refused = random.Random(2), 0
    junk = ["[]", "{}", "-1", "nan", "1e999", '""', "[[1]]", "true", "2020-01-01", "07:00:00", "{ a = 1 }"]
    for _ in range(600):
        lines = to_toml(template(pick.choice(NAMES))).splitlines()
        place = pick.randrange(len(lines))
        lines[place] = pick.choice(["", pick.choice(lines), f"{lines[place].partition('=')[0]}= {pick.choice(junk)}"])
        try:
            from_toml("\n".join(lines).encode(), "mangled.toml")
        except InputError as error:
            refused += 1
            assert str(error).startswith("mangled.toml")
    assert 150 < refused < 600
