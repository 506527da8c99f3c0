"""What each column holds, for the forms that offer columns and levels, and for guessing roles."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from analysis.readers.table import Kind
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips
from analysis.trips.variable import SpeciesVariable, Variable

MOST_LISTED = 2000  # levels that a form will offer
_MOST_SAMPLED = 6000  # rows on which columns are compared with each other


@dataclass(frozen=True)
class Profile:
    """A summary of one column."""

    name: str
    kind: Kind
    rows: int
    blanks: int
    distinct: int
    levels: tuple[str, ...] = ()  # empty if there are too many
    counts: tuple[int, ...] = ()
    low: float | date | None = None
    high: float | date | None = None
    zeros: int = 0
    whole: bool = False
    species: bool = False  # from a long catch table
    values: pd.Series | None = field(default=None, compare=False, repr=False)  # None for such a species

    @property
    def filled(self) -> int:
        return self.rows - self.blanks

    def within(self, low: float, high: float) -> bool:
        """Whether it holds numbers, all of them in this range."""
        return isinstance(self.low, float) and isinstance(self.high, float) and low <= self.low <= self.high <= high

    @cached_property
    def sample(self) -> np.ndarray:
        """Some rows as numbers, the same rows for each column of a table: codes for text, days for dates."""
        rows = np.arange(self.rows)
        if self.rows > _MOST_SAMPLED:
            rows = np.sort(np.random.default_rng(0).choice(self.rows, _MOST_SAMPLED, replace=False))
        if self.values is None:
            return np.full(len(rows), np.nan)
        values = self.values.iloc[rows]
        if self.kind == "number":
            return values.to_numpy(float)
        codes = values.cat.codes if self.kind == "text" else values.to_numpy().astype("datetime64[D]").astype(np.int64)
        return np.where(values.isna(), np.nan, codes)


Profiles = Mapping[str, Profile]

_known: WeakKeyDictionary[Variable, Profile] = WeakKeyDictionary()
_lock = threading.Lock()


def profiles(trips: Trips, monitor: Monitor) -> dict[str, Profile]:
    """Over all of the file's rows, so that a level which a filter drops can still be ticked."""
    found = {}
    for name, variable in trips.variables.items():
        monitor.check()
        with _lock:  # several jobs ask at once when a file opens, and one doing the work is enough
            if variable not in _known:
                _known[variable] = _profile(variable)
            found[name] = _known[variable]
    return found


def usable_columns(trips: Trips, monitor: Monitor) -> dict[str, Profile]:
    """Without those that cannot be used, such as a fish's length in a table that was collapsed to trips."""
    return {name: column for name, column in profiles(trips, monitor).items() if not trips.variables[name].doubt}


def as_numbers(column: Profile, read: Callable[[str], float] | None = None) -> Profile | None:
    """A column of text as it would be if it were read as numbers.

    None unless nine cells in ten are numbers, or all the rest are one or two short codes such as “n/p”.
    """
    if column.values is None or not column.levels:
        return None
    labels = pd.Series(column.values.cat.categories)
    numbers = (labels.map(read) if read else pd.to_numeric(labels, errors="coerce")).to_numpy(float)
    words = labels[np.isnan(numbers)]
    only_codes = len(words) <= 2 < np.isfinite(numbers).sum() and all(map(_is_short_code, words))
    numbers = np.append(np.where(np.isfinite(numbers), numbers, np.nan), np.nan)[column.values.cat.codes]
    if np.isfinite(numbers).sum() < 0.9 * column.filled and not only_codes:
        return None
    return _profile(Variable(column.name, pd.Series(numbers)))


def _is_short_code(word: str) -> bool:
    """“5+” and “many” are large catches, which must not pass for blanks."""
    return len(word) <= 3 and not any(map(str.isdigit, word))


def _profile(variable: Variable) -> Profile:
    values, species = variable.values, isinstance(variable, SpeciesVariable)
    known = values.dropna()
    distinct = 0 if species else int(known.nunique())
    levels: tuple[str, ...] = ()
    counts: tuple[int, ...] = ()
    if 0 < distinct <= (MOST_LISTED if variable.kind == "text" else 500):
        # A copy, so that a wide table does not keep codes for every column.
        factor = Variable(variable.name, values).factor.present()
        levels, counts = factor.labels, tuple(factor.totals().tolist())
    profile = Profile(variable.name, variable.kind, len(values), len(values) - len(known), distinct, levels, counts)
    profile = replace(profile, species=species, values=None if species else values)
    if variable.kind == "text" or known.empty:
        return profile
    if variable.kind == "date":
        return replace(profile, low=known.min().date(), high=known.max().date())
    numbers = known.to_numpy()
    return replace(
        profile,
        low=float(numbers.min()),
        high=float(numbers.max()),
        zeros=int((numbers == 0).sum()),
        whole=bool((numbers == np.round(numbers)).all()),
    )
