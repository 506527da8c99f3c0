"""A simulated longline survey with the traps of real files, and running Build my index on a table."""

import numpy as np
import pandas as pd

from analysis.pipeline import IndexRun
from analysis.suggest.answers import answered
from analysis.suggest.build import build_index
from analysis.suggest.opening import first_recipe
from tests.support import source

TRUTH = np.exp(-0.12 * np.arange(6)) / np.exp(-0.12 * np.arange(6)).mean()


def survey(sets=900, seed=3):
    """Sablefish decline, while the sets grow longer and move to the depth that they like. Wind does not matter."""
    random = np.random.default_rng(seed)
    year = np.arange(sets) * 6 // sets
    vessel = random.integers(8, size=sets)
    day = random.integers(90, 300, sets)
    hooks = 10 * random.integers(8 + 2 * year, 20 + 3 * year)
    depth = np.round(random.normal(300 + 30 * year, 80))
    summer = np.cos((day - 195) / 105 * np.pi)
    rate = 0.02 * TRUTH[year] * np.exp(np.tanh((depth - 370) / 120) + 0.4 * summer + np.linspace(-0.4, 0.4, 8)[vessel])
    table = pd.DataFrame(
        {
            "year": 2011 + year,
            "date": pd.to_datetime([f"{2011 + each}-01-01" for each in year]) + pd.to_timedelta(day, "D"),
            "vessel": np.array(["Ann B", "Bonny", "Cora", "Dawn", "Edna", "Fay", "Gail", "Hope"])[vessel],
            "effort_no": np.arange(sets) % 25 + 1,
            "depth": depth,
            "wind": random.gamma(4, 3, sets).round(1),
            "hooks": hooks,
            "hooks_broken": random.poisson(0.7, sets),
            "sablefish": random.poisson(random.gamma(2, hooks * rate / 2)),
            "halibut": random.poisson(hooks * 0.004 * np.exp(0.15 * year)),
            "rockfish": 0,
        }
    )
    table.loc[[5, 205, 405, 605], "hooks"] = 0
    return table


def opened(tables, **answers):
    """The run of some tables as they are first opened. `tables` is one, or several by file name."""
    tables = tables if isinstance(tables, dict) else {"trips.csv": tables}
    sources = {name: source(name, table) for name, table in tables.items()}
    run = IndexRun(first_recipe(sources), sources)
    return with_recipe(run, answered(run, answers))


def with_recipe(run, recipe):
    return IndexRun(recipe, run.sources, run.cache)


def proposed(tables, **answers):
    run = opened(tables, **answers)
    return with_recipe(run, build_index(run))
