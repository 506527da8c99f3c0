"""Every exhibit of a finished run. Any can be put in its report, and the tests of confidentiality try them all."""

import re
from collections.abc import Sequence

from analysis.exhibits.catalog import discards, historical, index, maps, space, trips
from analysis.exhibits.comparison import comparison_entries
from analysis.exhibits.entry import Entry
from analysis.exhibits.steps import step_entries
from analysis.pipeline import DiscardsRun, HistoricalRun, IndexRun, Run

_MOST_LEVELS = 200
# Aids to the analyst, even if the data are public.
_OF_SINGLE_ROWS = re.compile(r"step\d+-(first$|.*doubtful)|^doubtful-")


def all_entries(run: Run, others: Sequence[Run] = ()) -> list[Entry]:
    """In the order of the window's stages, and each key once."""
    found: list[Entry] = []
    if isinstance(run, IndexRun):
        found = _of_an_index(run)
    elif isinstance(run, DiscardsRun):
        found = _of_steps(run, None)
        if run.recipe.matching.measures:
            found += discards.matching_entries(run)
        found += discards.estimate_entries(run)
    elif isinstance(run, HistoricalRun):
        found = [*historical.survey_entries(run), *_of_steps(run, None)]
        for table, chain in run.chains.items():
            found += historical.modern_entries(run, table) if chain.options.files else []
        found += historical.landings_entries(run)
    if others:
        found += comparison_entries([run, *others])
    return list({entry.key: entry for entry in found}.values())


def can_be_reported(key: str) -> bool:
    """A report never shows single rows."""
    return not _OF_SINGLE_ROWS.search(key)


def full_title(entry: Entry) -> str:
    """For a list of all the exhibits, where a title alone would not say which step or table it is of."""
    places = ["raw data"] if entry.key.startswith("raw-") and entry.key != "raw-and-kept" else []
    if table := re.match(r"(?!data)(\w+)(?:\.step\d|-filters$)", entry.key):
        places.append(table[1])
    if step := re.match(r"(?:\w+\.)?step(\d+)-", entry.key):
        places.append(f"step {step[1]}")
    return f"{entry.title}: {', '.join(places)}" if places else entry.title


def _of_steps(run: Run, by: str | None) -> list[Entry]:
    found = []
    for table, chain in run.chains.items():
        if chain.options.files:
            found += [entry for place in range(len(chain.steps)) for entry in step_entries(chain, place, by)]
            found += trips.filter_entries(run, table)
    return [entry for entry in found if can_be_reported(entry.key)]


def _asked_for(run: IndexRun) -> list[Entry]:
    """The window can examine any column, and its exhibits can be put in the report though it is no term."""
    end, keys = run.chain.end(), run.recipe.report.include
    names = [name for name in end.variables if any(key.endswith(f"-{name}") for key in keys)]
    entries = [entry for name in names for entry in trips.factor_entries(end, name, run.recipe.explore.by)]
    return [entry for entry in entries if entry.key in keys]


def _of_an_index(run: IndexRun) -> list[Entry]:
    start, modelled, by = run.chain.start(), run.modelled()[0], run.recipe.explore.by
    names = [name for name in trips.factor_names(run) if len(modelled.factor(name).present()) <= _MOST_LEVELS]
    found = trips.data_entries(start) if start.has_catch and start.has(start.roles.year) else []
    found += _of_steps(run, by)
    found += trips.overview_entries(modelled, names)
    found += _asked_for(run)
    found += [entry for name in names for entry in trips.factor_entries(modelled, name, by)]
    found += trips.sample_size_entries(modelled, trips.tabulated_factors(run))
    for entries in (
        maps.map_entries,
        maps.region_entries,
        space.space_model_entries,
        index.model_entries,
        index.diagnostic_entries,
        maps.residual_map_entries,
        index.index_entries,
        space.space_index_entries,
        index.influence_entries,
        index.guard_entries,
        index.what_if_entries,
    ):
        found += entries(run)
    return found
