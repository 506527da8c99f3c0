"""`cpue-workbench suggest`: data files to the recipe that Build my index proposes for them."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from analysis.basics.wording import in_quotes
from analysis.command.status import exit_status
from analysis.errors import InputError
from analysis.pipeline import Cache, IndexRun
from analysis.project.analysis import Analysis, gathered, save_recipe
from analysis.recipe import IndexRecipe
from analysis.suggest.answers import answered, open_questions
from analysis.suggest.build import build_index
from analysis.suggest.decisions import rows_changed
from analysis.suggest.opening import first_recipe
from analysis.system.saving import make_folder
from analysis.trips.doubts import Doubt

_FLAGS = {"year": "--year", "catch": "--target", "effort": "--effort", "vessel": "--vessel"}


def suggest_command(files: Sequence[Path], out: Path, answers: Mapping[str, str], also: Sequence[str] = ()) -> int:
    """`answers` names the column for some of the roles, and `also` more species to run the recipe for."""
    return exit_status(lambda: _suggest(_expanded(files), out, answers, also))


def _expanded(files: Sequence[Path]) -> list[Path]:
    """Windows' shells leave *.csv for the program to expand. Excel's lock files start with ~$."""
    found: list[Path] = []
    for file in files:
        matches = sorted(file.parent.glob(file.name)) if {"*", "?"} & set(file.name) else []
        found += [match for match in matches if not match.name.startswith("~$")] or [file]
    return found


def _suggest(files: Sequence[Path], out: Path, answers: Mapping[str, str], also: Sequence[str]) -> None:
    if out.resolve() in {file.resolve() for file in files} or (out.suffix.lower() != ".toml" and out.exists()):
        raise InputError(f"--out would replace {out.name}, which is not a recipe. Give a name that ends in .toml.")
    analysis, cache = Analysis(IndexRecipe()).with_files("data", gathered(files)), Cache()

    def run_of(recipe: IndexRecipe) -> IndexRun:
        return IndexRun(recipe, analysis.sources, cache)

    recipe = answered(run_of(first_recipe(analysis.sources, cache)), answers)
    questions = [doubt for doubt in open_questions(run_of(recipe)) if doubt.role not in answers]
    for doubt in questions:
        if doubt.role in ("year", "catch") and not getattr(recipe.columns, doubt.role):
            recipe = answered(run_of(recipe), {**answers, "catch": _commonest_species(run_of(recipe), doubt)})
    if also:
        trips = run_of(recipe).chain.end()
        names = [*recipe.columns.targets, *(trips.variable(name).name for name in also)]
        recipe = recipe.changed(targets=tuple(dict.fromkeys(names)))
    recipe = build_index(run_of(recipe), keep_effort="effort" in answers)
    make_folder(out.parent)
    save_recipe(replace(analysis, recipe=recipe), out)
    _describe(run_of(recipe), out)
    for doubt in questions:
        print(f"Check: {_question(doubt, recipe)}", file=sys.stderr)


def _commonest_species(run: IndexRun, doubt: Doubt) -> str:
    """There is nobody to ask. Among species the likeliest is taken; any other open role stops the command."""
    if doubt.role == "catch" and run.chain.end().other_species:
        return doubt.candidates[0]
    among = f" It could be {_quoted(doubt.candidates)}." if doubt.candidates else ""
    raise InputError(f"{doubt.question} {doubt.reason}{among} Name it with {_FLAGS[doubt.role]}.".replace("  ", " "))


def _question(doubt: Doubt, recipe: IndexRecipe) -> str:
    taken = getattr(recipe.columns, doubt.role)
    others = [name for name in doubt.candidates if name != taken]
    sentences = [
        doubt.question,
        doubt.reason,
        f"The recipe has “{taken}”." if taken else "The recipe has none.",
        f"To change that, give {_FLAGS[doubt.role]}" + (f" with {_quoted(others)}." if others else "."),
    ]
    return " ".join(filter(None, sentences))


def _describe(run: IndexRun, out: Path) -> None:
    recipe, roles = run.recipe, run.recipe.columns
    assert recipe.suggestion is not None
    named = {"Year": roles.year, "Catch": roles.target_name, "Effort": roles.effort, "Vessel": roles.vessel}
    if roles.x:
        named["Positions"] = f"{roles.x}, {roles.y} ({roles.position_units})"
    if recipe.data.sheet:
        named["Sheet"] = str(recipe.data.sheet)
    if recipe.catch and recipe.catch.sheet:
        named["Sheet of catches"] = str(recipe.catch.sheet)
    if recipe.catch:
        named["Trip key"] = ", ".join(recipe.catch.trip)
    for role, name in named.items():
        print(f"{role}: {name or 'none'}")
    print()
    for decision in recipe.suggestion.decisions:
        dropped = rows_changed(run, decision)
        print(f"- {decision.text}{f' ({dropped})' if dropped else ''}. {decision.reason}")
    if recipe.suggestion.runners_up:
        print(f"\nRunners-up: {'; '.join(each.text for each in recipe.suggestion.runners_up)}.")
    print(f"\n{len(run.modelled()[0]):,} of {len(run.chain.start()):,} trips are modelled. Wrote {out}.")


def _quoted(names: Sequence[str]) -> str:
    return in_quotes(names, 5, "or")
