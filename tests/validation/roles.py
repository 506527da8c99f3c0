"""How often the roles are guessed right in a folder of real files.

    python tests/validation/roles.py FOLDER

The folder's labels.json is a list with an object for each file: its `file` name, and for each of `year`, `species`,
`catch`, `effort` and `vessel`, every heading that an analyst would accept. A null among them accepts no column.
"""

import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from analysis.errors import InputError
from analysis.pipeline import Cache, IndexRun
from analysis.project.analysis import Analysis, gathered
from analysis.recipe import IndexRecipe
from analysis.suggest.answers import layout_caveats, open_questions
from analysis.suggest.opening import first_recipe

Labels = dict[str, list[str | None]]


@dataclass(frozen=True)
class Miss:
    role: str
    guessed: str
    asked: bool  # whether the user is asked about it, or told


def opened(path: Path) -> IndexRun:
    sources, cache = Analysis(IndexRecipe()).with_files("data", gathered([path])).sources, Cache()
    return IndexRun(first_recipe(sources, cache), sources, cache)


def is_among(name: str | None, accepted: list[str | None]) -> bool:
    """The reader tidies the spaces in a heading, and numbers one that repeats another in all but case."""
    tidied = [" ".join(each.split()) if each else None for each in accepted]
    return (name or None) in tidied or re.sub(r" \(\d\)$", "", name or "") in tidied


def misses(path: Path, labels: Labels) -> list[Miss]:
    try:
        run = opened(path)
        asked = {doubt.role for doubt in open_questions(run) if doubt.question != "Which species?"}
        if layout_caveats(run):
            asked.add("catch")
    except InputError as error:
        return [Miss("file", str(error), True)]
    roles, table = run.recipe.columns, run.recipe.catch
    guessed = {"year": roles.year, "effort": roles.effort, "vessel": roles.vessel}
    found = [Miss(role, str(name), role in asked) for role, name in guessed.items() if not is_among(name, labels[role])]
    if table:
        catch = f"{table.value or 'rows'} by {table.species}"
        right = is_among(table.species, labels["species"]) and is_among(table.value, labels["catch"])
    else:
        # Of a wide table, most of the columns that are offered as species must be catches.
        offered = roles.species or (roles.catch,)
        catch = ", ".join(offered[:6])
        right = (
            None in labels["species"] and sum(is_among(name, labels["catch"]) for name in offered) > len(offered) / 2
        )
    return found if right else [*found, Miss("catch", catch, "catch" in asked)]


def main(folder: Path) -> None:
    files = json.loads((folder / "labels.json").read_text(encoding="utf-8"))
    results = []
    for labels in files:
        results.append(misses(folder / labels["file"], labels))
        for miss in results[-1]:
            print(f"{labels['file']}: {miss.role} is {miss.guessed}{'' if miss.asked else ', unasked'}")
    print(f"Year, effort and vessel: {sum(all(miss.role == 'catch' for miss in each) for each in results)}")
    print(f"Those, and the catch: {sum(not each for each in results)}")
    print(f"Right, or asked about: {sum(all(miss.asked for miss in each) for each in results)}")
    print(f"Files: {len(files)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
