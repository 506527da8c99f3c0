"""From one row for each trip and species to a column for each species."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from analysis.basics.grouping import combine, first_rows
from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice, Remedy
from analysis.readers.table import folded
from analysis.system import parallel
from analysis.system.progress import Monitor
from analysis.trips.roles import CatchTable
from analysis.trips.trips import Trips
from analysis.trips.variable import CatchRows, SpeciesVariable, Variable


def join_catch(trips: Trips, catch: Trips, keys: CatchTable, monitor: Monitor) -> Trips:
    """A trip that is absent from the catch table caught nothing."""
    _require(keys)
    columns = [_shared_codes(trips, catch, name) for name in keys.trip]
    key, count = _trip_codes(columns, len(trips) + len(catch))
    own, theirs = key[: len(trips)], key[len(trips) :]
    monitor.check()
    notices = [*trips.notices, *catch.notices]
    repeats = np.append(np.bincount(own[own >= 0], minlength=count), 0)
    for row in np.flatnonzero(repeats[own] > 1)[:1]:
        text = (
            f"{counted((repeats > 1).sum(), 'trip key')} ({listed(keys.trip)}) occur more than once in {trips.source}, "
            f"first in {trips.locate(row)}. Each copy gets the whole catch of its key. "
            "Add a key column, or drop repeats."
        )
        notices.append(Notice(text, (Remedy("Drop repeated trips", "drop_duplicates", keys.trip),)))
    orphans = repeats[theirs] == 0
    if orphans.all():
        raise InputError(
            f"No row of {catch.source} matches a trip of {trips.source} on {listed(keys.trip)}. Check the key."
        )
    for row in np.flatnonzero(orphans)[:1]:
        text = (
            f"{counted(orphans.sum(), 'catch row')} with no trip in {trips.source} left out, first {catch.locate(row)}."
        )
        notices.append(Notice(text))
    for row in np.flatnonzero(own < 0)[:1]:
        text = f"{counted((own < 0).sum(), 'trip')} with a blank key, first {trips.locate(row)}, have an unknown catch."
        notices.append(Notice(text))
    # Each catch row goes to every trip row with its key.
    by_key = np.argsort(own, kind="stable")[(own < 0).sum() :]
    copies = repeats[theirs]
    rows = np.repeat(np.arange(len(catch)), copies)
    within = np.arange(len(rows)) - np.repeat(np.cumsum(copies) - copies, copies)
    trip_of = by_key[(np.cumsum(repeats) - repeats)[theirs[rows]] + within]
    trips = replace(trips, notices=tuple(notices))
    return _with_species(trips, catch.keep(rows), trip_of, np.flatnonzero(own < 0), keys)


def collapse_catch(long: Trips, keys: CatchTable, monitor: Monitor) -> Trips:
    """The table itself has a row for each trip and species; the other columns describe the trip."""
    _require(keys)
    key, count = _trip_codes([_codes(long.variable(name)) for name in keys.trip], len(long))
    notices = list(long.notices)
    for row in np.flatnonzero(key < 0)[:1]:
        text = (
            f"{counted((key < 0).sum(), 'row')} with a blank in {listed(keys.trip)} left out, first {long.locate(row)}."
        )
        notices.append(Notice(text))
        long = long.keep(key >= 0)
        key, count = combine([key[key >= 0]], len(long))
    if not len(long):
        raise InputError(f"Every row of {long.source} has a blank in {listed(keys.trip)}. Choose another trip key.")
    first = first_rows(key, count)
    used = {long.find(keys.species), long.find(keys.value)}
    described = [variable for name, variable in long.variables.items() if name not in used]
    variables = {each.name: each for each in parallel.each(partial(_per_trip, long, key, first, monitor), described)}
    origins, place = long.rows[first], long.place
    trips = Trips(
        variables, np.arange(count), count, long.source, lambda row: place(origins[row]), notices=tuple(notices)
    )
    return _with_species(trips, long, key, np.array([], np.intp), keys)


def _require(keys: CatchTable) -> None:
    if not (keys.trip and keys.species and keys.value):
        raise InputError("Choose the catch table's trip key, species and number (catch.trip, .species and .value).")


def _raw(variable: Variable) -> np.ndarray:
    return variable.values.cat.codes.to_numpy() if variable.kind == "text" else variable.values.to_numpy()


def _codes(variable: Variable) -> np.ndarray:
    """Without the labels that `factor` would spell out for a million identifiers."""
    raw = _raw(variable)
    if variable.kind == "text" or not len(raw):
        return raw
    changes = np.append(True, raw[1:] != raw[:-1])  # a trip's rows usually lie together
    heads, run = raw[changes], np.cumsum(changes, dtype=np.int32) - 1
    return run if (heads[1:] > heads[:-1]).all() and not variable.blank[0] else pd.factorize(heads)[0].take(run)


def _shared_codes(trips: Trips, catch: Trips, name: str) -> np.ndarray:
    """Codes for a key column of both tables, one after the other, compared as text."""
    pair = trips.variable(name), catch.variable(name)
    if pair[0].kind == pair[1].kind == "number":
        return pd.factorize(np.concatenate([_raw(variable) for variable in pair]))[0]
    known: dict[str, int] = {}
    codes = []
    for variable in pair:
        places = np.array([known.setdefault(folded(label), len(known)) for label in variable.factor.labels], np.intp)
        codes.append(variable.factor.per_row(places, -1))
    return np.concatenate(codes)


def _trip_codes(columns: list[np.ndarray], rows: int) -> tuple[np.ndarray, int]:
    key, count = combine(columns, rows)
    for codes in columns:
        key[codes < 0] = -1
    return key, count


def _per_trip(long: Trips, key: np.ndarray, first: np.ndarray, monitor: Monitor, variable: Variable) -> Variable:
    monitor.check()
    whole = len(long) == long.length
    raw, blank = (values if whole else values[long.rows] for values in (_raw(variable), variable.blank))
    if blank.any():  # a trip's details may be written on only one of its rows
        first, filled = first.copy(), np.flatnonzero(~blank)[::-1]
        first[key[filled]] = filled
    doubt = variable.doubt
    for row in np.flatnonzero((raw != raw.take(first).take(key)) & ~blank)[:1]:
        doubt = doubt or (
            f"Column “{variable.name}” differs between the rows of one trip ({long.locate(first[key[row]])} and "
            f"{long.locate(row)}), so it does not describe the trip. Add it to the trip key, or correct the file."
        )
    values = variable.values.iloc[long.rows[first]].reset_index(drop=True)
    return Variable(variable.name, values, variable.notices, doubt)


def _with_species(trips: Trips, catch: Trips, trip_of: np.ndarray, unknown: np.ndarray, keys: CatchTable) -> Trips:
    species, values = catch.factor(keys.species), catch.numbers(keys.value)
    if len(species) > 10_000:
        raise InputError(f"Column “{keys.species}” has {len(species):,} different values. Is it really the species?")
    rows = CatchRows(trip_of, species.codes.astype(np.int16), values, unknown, trips.length)
    notices = [notice.text for notice in catch.notices_for([keys.species, keys.value, *keys.trip])]
    variables, names, taken = dict(trips.variables), [], set(map(folded, trips.variables))
    for place, label in enumerate(species.labels):
        name = f"{label} (catch)" if folded(label) in taken else label
        variables[name] = SpeciesVariable(name, rows, place, notices)
        names.append(name)
    return replace(trips, variables=variables, listed_species=tuple(names))
