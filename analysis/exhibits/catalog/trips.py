"""The exhibits of the Data, Filters and Factors stages."""

from contextlib import suppress
from functools import partial

from analysis.errors import InputError
from analysis.exhibits import discards, exploration, steps
from analysis.exhibits.entry import Entry
from analysis.pipeline import DiscardsRun, IndexRun, Run
from analysis.trips.trips import Trips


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


def data_entries(trips: Trips) -> list[Entry]:
    return [
        Entry("trips-by-year", "Trips by year", partial(exploration.trips_by_year, trips)),
        Entry("catches", "Distribution of the catch", partial(exploration.catch_distribution, trips)),
        Entry("rates-by-year", "Catch rate by year", partial(exploration.cpue_by, trips, trips.roles.year)),
    ]


def filter_entries(run: Run, table: str) -> list[Entry]:
    chain = run.chains[table]
    last = None
    with suppress(InputError):
        last = run.modelled()[0] if isinstance(run, IndexRun) else None
    found = [Entry(f"{table}-filters", "All filters and their counts", partial(steps.exclusions, chain, last))]
    if isinstance(run, IndexRun):
        build = partial(steps.raw_and_kept, chain, last, run.recipe.explore.by)
        found += [Entry("raw-and-kept", "Raw and kept, by year", build)] * (
            chain.start().has_catch and chain.start().has(chain.roles.year)
        )
    elif isinstance(run, DiscardsRun) and table == "logbook":
        found.append(
            Entry(
                "logbook-years",
                "Trips and landings by year",
                partial(discards.logbook_by_year, chain.end(), run.recipe.logbook.columns.landed),
            )
        )
    elif isinstance(run, DiscardsRun):
        landed = run.recipe.observer.columns.landed
        # Coverage counts trips whether or not they met the species, so it is taken before a filter on its landings.
        place = next(
            (i for i, s in enumerate(chain.steps) if s.op == "keep_range" and landed in s.uses), len(chain.steps)
        )
        found.append(
            Entry("coverage", "Observer trips by year", partial(discards.coverage, chain.before(place), landed))
        )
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
    return [
        *tables,
        Entry(f"rates-by-{name}", f"Catch rate by {name}", partial(exploration.cpue_by, trips, name)),
        Entry(f"positive-bars-{name}", f"Positive trips by {name}", partial(exploration.positives_by, trips, name, by)),
        Entry(f"yearly-means-{name}", f"Yearly means by {name}", partial(exploration.yearly_means_by, trips, name, by)),
    ]


def sample_size_entries(trips: Trips, names: list[str]) -> list[Entry]:
    return [
        Entry(
            f"{quantity}-by-factors",
            f"{title} by year and factor",
            partial(exploration.year_by_factors, trips, names, quantity),
        )
        for quantity, title in exploration.QUANTITIES.items()
        if names
    ]


def overview_entries(trips: Trips, names: list[str]) -> list[Entry]:
    by_factor = Entry("trips-by-factor", "Trips by factor", partial(exploration.trips_by_factor, trips, names[:9]))
    return [*[by_factor] * bool(names), *data_entries(trips)]
