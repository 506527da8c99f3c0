"""Columns that were read as text, but are a catch or an effort all the same."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.readers.dates import spelled_hours
from analysis.trips.catches import catch_rank
from analysis.trips.efforts import effort_rank
from analysis.trips.headings import heading_of
from analysis.trips.profile import Profile, Profiles, as_numbers
from analysis.trips.worded import number_within, unit_within


def with_amounts_as_numbers(columns: Profiles) -> Profiles:
    """A cell such as “?” makes a column text, as do 7:22 and “16 anglers”. Its heading tells what it is."""
    amounts = {}
    for name, column in columns.items():
        if column.kind != "text":
            continue
        if (numbers := as_numbers(column) or without_unit(column)) and (effort_rank(numbers) or catch_rank(numbers)):
            amounts[name] = numbers
        elif (hours := as_hours(column)) and effort_rank(hours) > 6 and _is_a_duration(hours):
            amounts[name] = hours
    return {**columns, **amounts}


def without_unit(column: Profile) -> Profile | None:
    """The numbers of a column such as “16 anglers”. None unless all have one unit: 30 min is not 30 h."""
    units = set()
    for label in column.levels:
        if label == "0" or math.isnan(number_within(label)):
            continue
        units.add(unit_within(label))
        if len(units) > 1 or "" in units or label[0] not in "-.0123456789":  # “Net 3” names a net
            return None
    return as_numbers(column, number_within) if units else None


def _is_a_duration(hours: Profile) -> bool:
    """“Tow time” may be 0:30 or 14:05."""
    if heading_of(hours.name).says("duration", "effort"):
        return True
    return bool(np.nanquantile(hours.sample[hours.sample > 0], 0.9) < 6 or not hours.within(0, 24))


def as_hours(column: Profile) -> Profile | None:
    """A column of text such as 7:22, in hours. None unless nine cells in ten are written so."""
    if column.values is None or not any(":" in level for level in column.levels):
        return None
    read = np.array([*map(spelled_hours, column.values.cat.categories), None], float)
    hours = pd.Series(read[column.values.cat.codes])
    if hours.count() < 0.9 * column.filled:
        return None
    return replace(
        column,
        kind="number",
        values=hours,
        blanks=int(hours.isna().sum()),
        low=float(hours.min()),
        high=float(hours.max()),
        zeros=int((hours == 0).sum()),
    )
