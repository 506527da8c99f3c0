"""The first recipe for files that were just opened: how they fit together, and their roles."""

from dataclasses import dataclass

from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.pipeline import Cache, IndexRun, Sources
from analysis.readers.options import FileOptions
from analysis.readers.table import folded
from analysis.recipe import IndexRecipe, Recipe
from analysis.steps.lookup import Join
from analysis.system.progress import UNWATCHED, Monitor
from analysis.trips.guess import guess, guess_roles
from analysis.trips.keys import guess_catch_table, is_unique, join_key, looks_long, same_table
from analysis.trips.profile import Profiles, profiles, usable_columns


@dataclass(frozen=True)
class _Stack:
    """Files with the same headings, and their columns once stacked."""

    files: tuple[str, ...]
    columns: Profiles

    @property
    def rows(self) -> int:
        return max((column.rows for column in self.columns.values()), default=0)


def first_recipe(sources: Sources, cache: Cache | None = None, monitor: Monitor = UNWATCHED) -> IndexRecipe:
    """Files with like headings are stacked. One with a row for each trip and species is the catch table, and any
    other is joined to the trips by the fewest shared columns that tell its rows apart.
    """
    reader = IndexRun(IndexRecipe(), sources, cache, monitor)
    stacks = _stacks(reader)
    catch = next((stack for stack in stacks if len(stacks) > 1 and _lists_species(stack, stacks)), None)
    others = [stack for stack in stacks if stack is not catch]
    trips = max(others, key=lambda stack: (bool(guess("year", stack.columns)), stack.rows))
    recipe = IndexRecipe(data=FileOptions(files=trips.files))
    if catch:
        recipe = recipe.changed(catch=guess_catch_table(catch.columns, trips.columns).changed(files=catch.files))
    elif looks_long(trips.columns):
        recipe = recipe.changed(catch=guess_catch_table(trips.columns))
    recipe = recipe.changed(steps=[_lookup(stack, trips) for stack in others if stack is not trips])
    joined = IndexRun(recipe, sources, reader.cache, monitor).chain.end()
    return recipe.changed(columns=guess_roles(usable_columns(joined, monitor)))


def arranged(recipe: Recipe, sources: Sources, monitor: Monitor) -> Recipe:
    """For the window, whose recipe so far stacks every file. One that cannot be read is left to the Data page."""
    if len(sources) < 2:
        return recipe
    reader = IndexRun(IndexRecipe(), sources, monitor=monitor)
    try:
        stacks = _stacks(reader)
    except InputError:
        return recipe
    return recipe if len(stacks) == 1 else first_recipe(sources, reader.cache, monitor).changed(title=recipe.title)


def _stacks(reader: IndexRun) -> list[_Stack]:
    def read(files: list[str]) -> _Stack:
        return _Stack(tuple(files), profiles(reader.read(FileOptions(files=tuple(files)))[1], reader.monitor))

    groups: list[list[str]] = []
    headings: list[list[str]] = []
    for name in reader.sources:
        own = list(reader.read(FileOptions(files=(name,)))[1].variables)
        place = next((place for place, theirs in enumerate(headings) if same_table(theirs, own)), None)
        if place is None:
            groups.append([name])
            headings.append(own)
        else:
            groups[place].append(name)
    if not groups:
        raise InputError("Open a data file.")
    return [read(files) for files in groups]


def _lists_species(stack: _Stack, stacks: list[_Stack]) -> bool:
    """Whether it is a catch table: it has a species and an amount of its own, and shares a key with another table."""
    for other in stacks:
        if other is stack or (not guess("year", other.columns) and guess("year", stack.columns)):
            continue
        keys = guess_catch_table(stack.columns, other.columns)
        if not (keys.trip and keys.species and keys.value) or folded(keys.species) in map(folded, other.columns):
            continue
        if guess("species", stack.columns) or not is_unique(stack.columns, keys.trip):
            return True
    return False


def _lookup(stack: _Stack, trips: _Stack) -> Join:
    key = join_key(stack.columns, trips.columns)
    if not is_unique(stack.columns, key):
        raise InputError(
            f"{listed(stack.files)} and {listed(trips.files)} have different columns, so they cannot be stacked, and "
            "the columns that they share do not tell which rows belong together. Open one of them by itself, or give "
            "both a column that identifies the trip, under one heading."
        )
    added = tuple(name for name in stack.columns if folded(name) not in map(folded, trips.columns))
    return Join(files=stack.files, on=key, add=added)
