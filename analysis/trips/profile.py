"""What each column holds, for the forms that offer columns and levels, and for guessing roles."""

import threading
from dataclasses import dataclass
from datetime import date
from weakref import WeakKeyDictionary

import numpy as np

from analysis.readers.table import Kind
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips
from analysis.trips.variable import SpeciesVariable, Variable

MOST_LISTED = 2000  # levels that a form will offer


@dataclass(frozen=True)
class Profile:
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


_known: WeakKeyDictionary[Variable, Profile] = WeakKeyDictionary()
_lock = threading.Lock()


def profiles(trips: Trips, monitor: Monitor) -> dict[str, Profile]:
    """Over all of the file's rows, so that a level which a filter drops can still be ticked."""
    found = {}
    for name, variable in trips.variables.items():
        monitor.check()
        with _lock:
            profile = _known.get(variable)
        found[name] = profile or _profile(variable)
        with _lock:
            _known[variable] = found[name]
    return found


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
    basics = (variable.name, variable.kind, len(values), len(values) - len(known), distinct, levels, counts)
    if variable.kind == "text" or known.empty:
        return Profile(*basics)
    if variable.kind == "date":
        return Profile(*basics, known.min().date(), known.max().date())
    numbers = known.to_numpy()
    whole = bool((numbers == np.round(numbers)).all())
    return Profile(*basics, float(numbers.min()), float(numbers.max()), int((numbers == 0).sum()), whole, species)
