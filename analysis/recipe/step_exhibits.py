"""A step's figures and tables have its number in their keys. The report's choices for them follow it when it moves."""

import re
from collections.abc import Sequence

from analysis.recipe import Recipe
from analysis.recipe.references import steps_of, tables_with_steps
from analysis.steps import Step

_KEY = re.compile(r"(?:(?P<table>\w+)\.)?step(?P<number>\d+)-")


def _new_places(old: Sequence[Step], new: Sequence[Step]) -> dict[int, int]:
    """By each step's old place. A step that has gone has none."""
    places: dict[int, int] = {}
    free = list(range(len(new)))
    for edited in (False, True):  # those that are as they were come first
        for place, step in enumerate(old):
            alike = [other for other in free if (new[other].op == step.op if edited else new[other] == step)]
            if place not in places and alike:
                places[place] = alike[0]
                free.remove(alike[0])
    return places


def with_exhibits_followed(old: Recipe, new: Recipe) -> Recipe:
    report = new.report
    if old.kind != new.kind or old.report != report or not (report.include or report.exclude or report.figures):
        return new
    moves = {table: _new_places(steps_of(old, table), steps_of(new, table)) for table in tables_with_steps(new)}

    def followed(key: str) -> str:
        """Empty if its step has gone."""
        found = _KEY.match(key)
        if found is None:
            return key
        place = moves.get(found["table"] or "data", {}).get(int(found["number"]) - 1)
        return "" if place is None else f"{key[: found.start('number')]}{place + 1}{key[found.end('number') :]}"

    changed = report.changed(
        include=tuple(filter(None, map(followed, report.include))),
        exclude=tuple(filter(None, map(followed, report.exclude))),
        figures={followed(key): options for key, options in report.figures.items() if followed(key)},
    )
    return new.changed(report=changed)
