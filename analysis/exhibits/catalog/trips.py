"""The exhibits of the Data, Filters and Factors stages."""

from contextlib import suppress
from functools import partial

from analysis.errors import InputError
from analysis.exhibits import discards, exploration, steps
from analysis.exhibits.entry import Entry
from analysis.pipeline import DiscardsRun, IndexRun, Run
from analysis.trips.trips import Trips

_MOST_FACTOR_PANELS = 9
_MOST_BARS = 60  # in one of those panels
_MOST_TABULATED_LEVELS = 12


def factor_names(run: IndexRun) -> list[str]:
    """Those that the model may use, or that steps made."""
    trips, stated = run.chain.end(), run.recipe.model
    curves = {trips.find(name) for name in (*stated.continuous, *stated.smooth)}
    names = [
        name
        for step in run.recipe.steps
        if step.enabled and (name := trips.find(step.makes)) and trips.variables[name].kind == "text"
    ]
    with suppress(InputError):
        names = [*run.model_columns(), *names]
    return [
        name
        for name in dict.fromkeys(names)
        if name not in curves and name not in map(trips.find, (trips.roles.year, trips.roles.vessel or ""))
    ]


def tabulated_factors(run: IndexRun) -> list[str]:
    """The model's factors and candidates that have few enough levels to be the columns of a table."""
    trips = run.modelled()[0]
    names = [name for name in factor_names(run) if name in run.model_columns()]
    return [name for name in names if len(trips.factor(name).present()) <= _MOST_TABULATED_LEVELS]


def _trip_entries(trips: Trips) -> list[Entry]:
    return [
        Entry("trips-by-year", "Trips by year", partial(exploration.trips_by_year, trips)),
        Entry("catches", "Distribution of the catch", partial(exploration.catch_distribution, trips)),
        Entry("rates-by-year", "Catch rate by year", partial(exploration.cpue_by, trips, trips.roles.year)),
    ]


def data_entries(trips: Trips) -> list[Entry]:
    """Of the trips as they were read."""
    return [
        Entry(f"raw-{entry.key}", entry.title, partial(steps.qualified, entry.build, "in the raw data"))
        for entry in _trip_entries(trips)
    ]


def filter_entries(run: Run, table: str) -> list[Entry]:
    chain, last = run.chains[table], None
    with suppress(InputError):
        last = run.modelled()[0] if isinstance(run, IndexRun) else None
    what = {"observer": "observer trips", "logbook": "logbook trips", "data": "trips"}.get(table, "rows")
    counts = partial(steps.exclusions, chain, last, what)
    found = [Entry(f"{table}-filters", "All filters and their counts", counts)]
    if isinstance(run, IndexRun) and chain.start().has_catch and chain.start().has(chain.roles.year):
        by_year = partial(steps.raw_and_kept, chain, last, run.recipe.explore.by)
        found.append(Entry("raw-and-kept", "Raw and kept, by year", by_year))
    elif isinstance(run, DiscardsRun) and table == "logbook":
        landings = partial(discards.logbook_by_year, chain.end(), run.recipe.logbook.columns.landed)
        found.append(Entry("logbook-years", "Trips and landings by year", landings))
    elif isinstance(run, DiscardsRun):
        landed = run.recipe.observer.columns.landed
        # Coverage counts trips whether or not they met the species, so it is taken before a filter on its landings.
        on_landings = (i for i, step in enumerate(chain.steps) if step.op == "keep_range" and landed in step.uses)
        watched = chain.before(next(on_landings, len(chain.steps)))
        found.append(Entry("coverage", "Observer trips by year", partial(discards.coverage, watched, landed)))
    return found


def factor_entries(trips: Trips, name: str, by: str | None) -> list[Entry]:
    tables = [
        Entry(
            f"{quantity}-by-{name}",
            f"{title} by year × {name}",
            partial(exploration.year_by_factors, trips, [name], quantity),
        )
        for quantity, title in exploration.QUANTITIES.items()
    ]
    counts, positives, proportions = tables
    return [
        Entry(f"bubbles-by-{name}", f"Bubbles of year × {name}", partial(exploration.bubbles, trips, name)),
        positives,
        counts,
        proportions,
        Entry(f"rates-by-{name}", f"Catch rate by {name}", partial(exploration.cpue_by, trips, name)),
        Entry(f"positive-bars-{name}", f"Positive trips by {name}", partial(exploration.positives_by, trips, name, by)),
        Entry(f"yearly-means-{name}", f"Yearly means by {name}", partial(exploration.yearly_means_by, trips, name, by)),
    ]


def sample_size_entries(trips: Trips, names: list[str]) -> list[Entry]:
    if not names:
        return []
    return [
        Entry(
            f"{quantity}-by-factors",
            f"{title} by year and factor",
            partial(exploration.year_by_factors, trips, names, quantity),
        )
        for quantity, title in exploration.QUANTITIES.items()
    ]


def overview_entries(trips: Trips, names: list[str]) -> list[Entry]:
    found = _trip_entries(trips)
    names = [name for name in names if not trips.has(name) or len(trips.variable(name).factor) <= _MOST_BARS]
    if names:
        build = partial(exploration.trips_by_factor, trips, names[:_MOST_FACTOR_PANELS])
        found.insert(0, Entry("trips-by-factor", "Trips by factor", build))
    return found
