"""Next year's update, or another user's data: the same recipe on a new file."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.choices import columns_named
from analysis.basics.wording import counted, levels_of, listed
from analysis.errors import InputError, Notice
from analysis.pipeline import Cache, IndexRun, Run
from analysis.project.analysis import Analysis
from analysis.readers.table import folded
from analysis.recipe import DiscardsRecipe, IndexRecipe, Recipe
from analysis.recipe.common import Earlier
from analysis.steps.expression import columns_in
from analysis.steps.lookup import Join
from analysis.system.progress import Monitor
from analysis.trips.guess import new_headings
from analysis.trips.roles import Roles
from analysis.trips.trips import Trips
from analysis.trips.variable import level_key

PREVIOUS = "Before the update"
_MOST_LEVELS = 300


@dataclass(frozen=True)
class Mismatch:
    """What the recipe needs that the new file lacks."""

    missing: dict[str, str]  # each column, and the likeliest heading for it ("" if none)
    spare: tuple[str, ...]  # the headings that the recipe does not use


def needed_columns(recipe: Recipe, table: str) -> list[str]:
    """The columns that the table's own file must have: not those that steps make, nor the species of a catch table."""
    species: set[str] = set()
    if isinstance(recipe, IndexRecipe):
        catch, steps = recipe.catch, recipe.steps
        if table == "catch":
            return [*columns_named(catch), *columns_in(catch.formula)] if catch else []
        selection = (*recipe.selection.rate, *recipe.selection.binomial) if recipe.selection else ()
        names = [
            *columns_named(recipe.columns),
            *(name for term in (*recipe.model.terms, *selection) for name in term.split(":")),
        ]
        if catch:
            names += catch.trip if catch.files else needed_columns(recipe, "catch")
            lists = [getattr(step, key, ()) for step in steps for key in ("species", "exclude", "aggregate")]
            species = {*recipe.columns.targets, *recipe.columns.species, *(name for listed in lists for name in listed)}
    else:
        steps, names = getattr(recipe, table).steps, list(columns_named(getattr(recipe, table).columns))
        names += (
            [getattr(measure, table) for measure in recipe.matching.measures]
            if isinstance(recipe, DiscardsRecipe)
            else []
        )
    needed, made = [], set(map(folded, species))
    for step in (step for step in steps if step.enabled):
        needed += [name for name in step.uses if folded(name) not in made]
        made.update(map(folded, step.adds))
    return list(dict.fromkeys([*(name for name in names if folded(name) not in made), *needed]))


def mismatch(new: Analysis, table: str, cache: Cache, monitor: Monitor) -> Mismatch:
    """Which columns the new file lacks, with the headings that may stand for them."""
    run = new.run(cache, monitor)
    trips, needed = run.read(new.recipe.tables[table])[1], needed_columns(new.recipe, table)
    steps = run.chains[table].steps if table in run.chains else ()
    for step in steps:
        if isinstance(step, Join) and step.enabled and not step.add:  # it brings every column of its own table
            lookup = run.read(step)[1]
            needed = [name for name in needed if name in step.uses or not lookup.find(name)]
    spare = tuple(name for name in trips.variables if name not in map(trips.find, needed))
    return Mismatch(new_headings((name for name in needed if not trips.find(name)), spare), spare)


def renamed(analysis: Analysis, table: str, headings: dict[str, str]) -> Analysis:
    """`headings` gives the file's heading for each column of the recipe."""
    options = analysis.recipe.tables[table]
    rename = options.rename | {heading: name for name, heading in headings.items() if heading}
    return replace(analysis, recipe=analysis.recipe.changed(**{table: options.changed(rename=rename)}))


def finish_update(
    old: Analysis, new: Analysis, table: str, cache: Cache, monitor: Monitor
) -> tuple[Analysis, list[str]]:
    """Keeps the old result to draw under the new one, and tells of levels that came or went."""
    before, after = old.run(cache, monitor), new.run(cache, monitor)
    recipe, was_simulated = new.recipe, old.recipe.report.simulated
    earlier = () if was_simulated else tuple(series for series in recipe.earlier if series.label != PREVIOUS)
    try:
        changes = _level_changes(
            before.read(old.recipe.tables[table])[1], after.read(recipe.tables[table])[1], _with_levels(recipe, table)
        )
        earlier += () if was_simulated else (_as_earlier(before),)
    except InputError:  # there were no data before, or no result
        changes, earlier = [], () if was_simulated else recipe.earlier
    title = recipe.title.removesuffix(" (simulated)")
    return replace(
        new, recipe=recipe.changed(earlier=earlier, title=title, report=recipe.report.changed(simulated=False))
    ), changes


def series_from(rows: Trips, year: str, values: str, label: str) -> tuple[Earlier, list[Notice]]:
    """An earlier series from a table with one row for each period, and what was noticed in reading it."""
    rows = replace(rows, roles=Roles(year=year))
    word, numbers = rows.periods.word, rows.numbers(values)
    if (repeated := rows.year.totals() > 1).any():
        raise InputError(
            f"{rows.source} has several rows for {listed(rows.year.named(repeated), 3)}. A series has one row a {word}."
        )
    if (numbers < 0).any():
        raise InputError(
            f"Column “{values}” is negative in {rows.locate(int(np.argmax(numbers < 0)))}. "
            "If that is a code for “unknown”, leave the cell empty."
        )
    notices, dated = list(rows.notices_for([year, values])), rows.year.codes >= 0
    if blanks := int((~dated | np.isnan(numbers)).sum()):
        notices.append(Notice(f"Left out {counted(blanks, 'row')} of {rows.source} with a blank {word} or value."))
    by_period = np.full(len(rows.periods), np.nan)
    by_period[rows.year.codes[dated]] = numbers[dated]
    return Earlier(label=label, values=rows.periods.series(by_period)), notices


def _as_earlier(run: Run) -> Earlier:
    columns = run.point_estimates()
    values = columns[run.table_name]
    if isinstance(run, IndexRun):
        return Earlier(label=PREVIOUS, values=run.sample().periods.series(values))
    known = np.isfinite(values)
    return Earlier(
        label=PREVIOUS, values=dict(zip(columns["year"][known].tolist(), values[known].tolist(), strict=True))
    )


def _with_levels(recipe: Recipe, table: str) -> list[str]:
    """The columns in use, but for amounts: a catch of 19 is not a new level."""
    roles = recipe.columns if isinstance(recipe, IndexRecipe) else getattr(recipe, table).columns
    amounts = set(columns_named(roles)) - {getattr(roles, role, None) for role in ("year", "vessel", "area")}
    return [name for name in needed_columns(recipe, table) if name not in amounts]


def _level_changes(old: Trips, new: Trips, columns: list[str]) -> list[str]:
    changes = []
    for name in (name for name in columns if old.has(name) and new.has(name)):
        kind = old.variable(name).kind
        if kind == "date" or max(trips.variable(name).values.nunique() for trips in (old, new)) > (
            _MOST_LEVELS * 10 if kind == "text" else 60
        ):
            continue
        before, after = (
            {level_key(label): label for label in trips.factor(name).present().labels} for trips in (old, new)
        )
        if added := [label for key, label in after.items() if key not in before]:
            changes.append(f"New: {levels_of(name, added)}.")
        if gone := [label for key, label in before.items() if key not in after]:
            changes.append(f"Gone: {levels_of(name, gone)}.")
    return changes
