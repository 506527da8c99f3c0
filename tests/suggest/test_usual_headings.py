import tomllib
from pathlib import Path

import pytest

from tests.suggest.fisheries import opened
from tests.suggest.invented import table_under

USUAL = tomllib.loads((Path(__file__).parent / "usual_headings.toml").read_text(encoding="utf-8"))


def given_the_role(role, kind, heading):
    others = {"year": "Year=year", "catch": "Catch=count"}
    layout = [column for other, column in others.items() if other != role] + [f"{heading}={kind}", "Zone=word"]
    return getattr(opened(table_under(" | ".join(layout))).recipe.columns, role) == heading


@pytest.mark.parametrize(("group", "kind"), [(group, kind) for group in USUAL for kind in USUAL[group]])
def test_usual_headings(group, kind):
    role, expected = group.removeprefix("not_"), not group.startswith("not_")
    headings = [heading.strip() for heading in USUAL[group][kind].split("|")]
    wrong = [heading for heading in headings if given_the_role(role, kind, heading) != expected]
    assert not wrong, ", ".join(wrong)
