"""The first recipe for files that were just opened: how they fit together, and their roles."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.pipeline import Cache, IndexRun, Sources
from analysis.readers.options import FileOptions
from analysis.readers.table import folded
from analysis.recipe import IndexRecipe, Recipe
from analysis.steps.expression import quoted
from analysis.steps.lookup import Join
from analysis.suggest.answers import columns_for_roles
from analysis.system.progress import UNWATCHED, Monitor
from analysis.trips.catches import catch_rank, is_rate
from analysis.trips.guess import guess, guess_effort, guess_roles
from analysis.trips.headings import heading_of
from analysis.trips.keys import guess_catch_table, is_unique, join_key, respelled, same_table
from analysis.trips.long_tables import long_table
from analysis.trips.profile import Profiles, as_numbers, profiles
from analysis.trips.retyped import with_amounts_as_numbers, without_unit
from analysis.trips.roles import CatchTable, Roles
from analysis.trips.scores import NAMED_CATCH, catch_scores
from analysis.trips.species_columns import species_columns

_MOST_SHEETS = 8  # that are read in search of a better one


@dataclass(frozen=True)
class _Stack:
    """Files with the same headings, and their columns once stacked."""

    options: FileOptions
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
    if len(stacks) == 1:
        return of_one_table(reader, stacks[0].options)
    trips, catch = _trips_and_catch(reader, stacks)
    lookups = [stack for stack in stacks if stack is not trips and not (catch and catch.files == stack.options.files)]
    steps = [_lookup(_spelled_like(trips, stack, reader), trips) for stack in lookups]
    return _with_roles(reader, trips, catch, steps)


def of_one_table(reader: IndexRun, options: FileOptions) -> IndexRecipe:
    """The first recipe for one file, or for a stack of like files. `reader` lends only its files and its cache."""
    trips, catch = _among_sheets(reader, _read(reader, options))
    return _with_roles(reader, trips, catch, [])


def _with_roles(reader: IndexRun, trips: _Stack, catch: CatchTable | None, lookups: list[Join]) -> IndexRecipe:
    recipe = IndexRecipe(data=trips.options, catch=catch or long_table(trips.columns), steps=tuple(lookups))
    recipe = _with_numbers_to_sum(recipe, trips.columns)
    run = IndexRun(recipe, reader.sources, reader.cache, reader.monitor)
    if recipe.catch and not recipe.catch.files and not lookups:
        # Row by row, a long table still shows whether its catch rises with an effort, or is a rate.
        roles = guess_roles(trips.columns).changed(catch=recipe.catch.value, species=())
        roles = roles.changed(catch="", effort=guess_effort(trips.columns, roles))
        with suppress(InputError):  # how a column of the key is read may have to be settled first
            roles = _of_whole_trips(roles, columns_for_roles(run))
    else:
        roles = guess_roles(columns_for_roles(run))
    if recipe.catch and is_rate(heading_of(recipe.catch.value)):
        roles = roles.changed(effort=None)
    return recipe.changed(columns=roles)


def _with_numbers_to_sum(recipe: IndexRecipe, columns: Profiles) -> IndexRecipe:
    """A long table is summed before any step, so an amount that was read as text cannot wait for the proposal.

    The reader, or the formula, then says which cells gave no number.
    """
    table = recipe.catch
    if not table or table.files or table.value not in columns or columns[table.value].kind != "text":
        return recipe
    if without_unit(columns[table.value]) and not as_numbers(columns[table.value]):
        return recipe.changed(catch=table.changed(formula=f"number_within({quoted(table.value)})"))
    return recipe.changed(data=recipe.data.changed(types={**recipe.data.types, table.value: "number"}))


def _among_sheets(reader: IndexRun, usual: _Stack) -> tuple[_Stack, CatchTable | None]:
    """The sheet that is read by default, unless it cannot give an index and another can, or a pair of them."""
    options = usual.options
    detected = reader.read(options)[0].detected[0]
    if options != FileOptions(files=options.files[:1]) or len(detected.sheets) < 2 or _can_give_index(usual.columns):
        return usual, None
    others = []
    for sheet in [name for name in detected.sheets if name != detected.sheet][:_MOST_SHEETS]:
        with suppress(InputError):
            others.append(_read(reader, options.changed(sheet=sheet)))
    trips, catch = _trips_and_catch(reader, [replace(usual, options=options.changed(sheet=detected.sheet)), *others])
    if catch and guess("year", trips.columns) and _can_be_joined(reader, trips, catch):
        return trips, catch
    whole = [stack for stack in others if _can_give_index(stack.columns)]
    return max(whole, key=lambda stack: stack.rows, default=usual), None


def _can_give_index(columns: Profiles) -> bool:
    """Whether a table has a year, and a catch that is known by more than its values."""
    if not guess("year", columns):
        return False
    named = max(catch_scores(with_amounts_as_numbers(columns)).values(), default=0) >= NAMED_CATCH
    return named or bool(species_columns(columns)) or long_table(columns) is not None


def _can_be_joined(reader: IndexRun, trips: _Stack, catch: CatchTable) -> bool:
    """Two sheets may share a heading by chance. Their catch has a name, since the user did not ask for the join."""
    if not catch.formula and not catch_rank(_read(reader, catch).columns[catch.value]):
        return False
    run = IndexRun(IndexRecipe(data=trips.options, catch=catch), reader.sources, reader.cache, reader.monitor)
    try:
        run.chain.end()
    except InputError:
        return False
    return True


def _of_whole_trips(roles: Roles, columns: Profiles) -> Roles:
    """Without an effort, a vessel or a position that differs between the rows of one trip."""
    if roles.effort not in columns:
        roles = roles.changed(effort=None)
    if roles.vessel not in columns:
        roles = roles.changed(vessel=None)
    return roles if roles.x in columns and roles.y in columns else roles.changed(x=None, y=None)


def arranged(recipe: Recipe, sources: Sources, monitor: Monitor) -> Recipe:
    """For the window, whose recipe so far stacks every file. One that cannot be read is left to the Data page."""
    if len(sources) < 2:
        return recipe
    reader = IndexRun(IndexRecipe(), sources, monitor=monitor)
    try:
        stacks = _stacks(reader)
    except InputError:
        return recipe
    if len(stacks) == 1 and not stacks[0].options.rename:
        return recipe
    return first_recipe(sources, reader.cache, monitor).changed(title=recipe.title)


def _read(reader: IndexRun, options: FileOptions) -> _Stack:
    return _Stack(options, profiles(reader.read(options)[1], reader.monitor))


def _stacks(reader: IndexRun) -> list[_Stack]:
    groups: list[list[_Stack]] = []
    for name in reader.sources:
        own = _read(reader, FileOptions(files=(name,)))
        if group := next((group for group in groups if same_table(group[0].columns, own.columns)), None):
            group.append(own)
        else:
            groups.append([own])
    if not groups:
        raise InputError("Open a data file.")
    stacks = []
    for group in groups:
        rename = {old: new for each in group[1:] for old, new in respelled(each.columns, group[0].columns).items()}
        stacks.append(_read(reader, FileOptions(files=tuple(each.options.files[0] for each in group), rename=rename)))
    return stacks


def _spelled_like(model: _Stack, stack: _Stack, reader: IndexRun) -> _Stack:
    """A key must have one name in both tables."""
    rename = respelled(stack.columns, model.columns)
    return _read(reader, stack.options.changed(rename=stack.options.rename | rename)) if rename else stack


def _trips_and_catch(reader: IndexRun, stacks: list[_Stack]) -> tuple[_Stack, CatchTable | None]:
    """The trips have a year, and are otherwise the longest table. Their catch table is one whose key they are."""
    likeliest = sorted(stacks, key=lambda stack: (not guess("year", stack.columns), -stack.rows))
    for trips, other in permutations(likeliest, 2):
        stack = _spelled_like(trips, other, reader)
        keys = guess_catch_table(stack.columns, trips.columns)
        own_species = keys.species and folded(keys.species) not in map(folded, trips.columns)
        amount = keys.value or (keys.formula and not is_unique(stack.columns, keys.trip))
        if not (own_species and amount and is_unique(trips.columns, keys.trip, slips=0.1)):
            continue
        # A table of vessels or months, to be looked up, may have a text column and a number too.
        of_trips = guess("year", trips.columns) or not guess("year", stack.columns)
        if of_trips and (guess("species", stack.columns) or not is_unique(stack.columns, keys.trip)):
            options = stack.options
            return trips, keys.changed(files=options.files, sheet=options.sheet, rename=options.rename)
    return likeliest[0], None


def _lookup(stack: _Stack, trips: _Stack) -> Join:
    key = join_key(stack.columns, trips.columns)
    if not is_unique(stack.columns, key):
        raise InputError(
            f"{listed(stack.options.files)} and {listed(trips.options.files)} have different columns, so they cannot "
            "be stacked, and the columns that they share do not tell which rows belong together. Open one of them by "
            "itself, or give both a column that identifies the trip, under one heading."
        )
    added = tuple(name for name in stack.columns if folded(name) not in map(folded, trips.columns))
    return Join(files=stack.options.files, rename=stack.options.rename, on=key, add=added)
