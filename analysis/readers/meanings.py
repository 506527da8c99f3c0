"""Acts on what the files declare about a column: missing codes, labels, parts of dates and units.

The rule is that no number whose meaning the file qualifies is passed on in silence.
"""

import numpy as np
import pandas as pd

from analysis.basics.wording import levels_of, listed
from analysis.readers.cells import EMPTY, WORD, time_text
from analysis.readers.column import Column, Part
from analysis.readers.declared import DatePart
from analysis.readers.table import Kind
from analysis.readers.units import conversion, known_unit, unit_name


def apply_declared(column: Column, chosen: Kind | None, value_labels: bool) -> None:
    """`chosen` is the type that the user has set, if any. Without `value_labels`, codes stay codes."""
    for part in column.parts:
        declared = part.cells.declared
        _blank_declared(column, part)
        if declared.date_part:
            _take_date_part(column, part, declared.date_part, chosen)
        if declared.remark:
            column.tell_of_file(part, declared.remark)
        if declared.unknown and not chosen:
            column.tell_of_file(
                part,
                f"has {declared.unknown}, whose meaning is not known here. Its values were read as they are stored, "
                "and may not be what that program shows. Check them: if they are right, set the column's type to "
                "number, and if they count days, to date.",
                column.retyping("The numbers are right", "number"),
            )
    if value_labels and chosen in (None, "text") and any(part.cells.declared.labels for part in column.parts):
        _apply_labels(column, chosen)


def _values(part: Part) -> dict[int, float | str]:
    """The number or word of each entry that is in use."""
    cells = part.cells
    values: dict[int, float | str] = {entry: cells.words[entry] for entry in cells.used_words().tolist()}
    numbers = cells.used_numbers()
    values.update(zip(numbers.tolist(), cells.numbers[numbers].tolist(), strict=True))
    return values


def _blank_declared(column: Column, part: Part) -> None:
    declared = part.cells.declared
    if not declared.blank_codes and not declared.blank_range:
        return
    low, high = declared.blank_range or (np.inf, -np.inf)
    entries = [
        entry
        for entry, value in _values(part).items()
        if value in declared.blank_codes or (isinstance(value, float) and low <= value <= high)
    ]
    if entries:
        column.tell_of_cells(part, entries, "was read as blank, since the file declares that it means “missing”.")
        part.blank(entries)


def _take_date_part(column: Column, part: Part, date_part: DatePart, chosen: Kind | None) -> None:
    """SAS shows a date under the format YEAR. as 2001, and that is what its user takes the column to hold."""
    cells, entries = part.cells, part.cells.used_numbers()
    seconds = np.round(cells.numbers[entries] * 86400)
    if chosen == "date":
        cells.set_words(entries, [time_text(moment) for moment in seconds.tolist()])
        return
    days = pd.DatetimeIndex(seconds.clip(-6e10, 2.5e11).astype("datetime64[s]"))
    cells.numbers[entries] = {
        "year": days.year,
        "quarter": days.quarter,
        "month": days.month,
        "day of the month": days.day,
        "day of the year": days.day_of_year,
        "day of the week": (days.day_of_week + 1) % 7 + 1,  # as in SAS, Sunday is 1
    }[date_part]
    if not chosen:
        sunday = ", with Sunday as 1" if date_part == "day of the week" else ""
        column.tell_of_file(
            part,
            f"holds dates of which SAS shows only the {date_part}, and was read as that number{sunday}. "
            "For the whole dates, set the column's type to date.",
            column.retyping("Use the whole dates", "date"),
        )


def _apply_labels(column: Column, chosen: Kind | None) -> None:
    as_levels = chosen == "text" or _labels_are_levels(column)
    for part in column.parts:
        labels = part.cells.declared.labels
        names = {entry: labels[value] for entry, value in _values(part).items() if value in labels}
        if not names:
            continue
        entries = np.array(list(names))
        if not as_levels:
            column.tell_of_cells(
                part,
                entries,
                f"has a label in the file ({levels_of(column.name, dict.fromkeys(names.values()), 5)}), but other "
                "values have none, so all were read as numbers. If a label means “not recorded”, add its number to "
                "this column's blank codes (missing_in). To use the labels as levels, set the column's type to text.",
                column.retyping("Use the labels", "text"),
                topic="partly labelled",
            )
            continue
        if not chosen and part.cells.is_number[entries].any():
            column.tell_of_file(
                part,
                "has labelled codes, and was read by its labels. For the codes, set the column's type to number.",
                column.retyping("Use the codes", "number"),
            )
        part.cells.set_words(entries, list(names.values()))
        part.cells.declare(text=True)


def _labels_are_levels(column: Column) -> bool:
    """They are if most codes have one. Where few have, they mark the special values of an amount, such as 99."""
    labelled, bare = set(), set()
    for part in column.parts:
        labels, numbers = part.cells.declared.labels, part.cells.numbers[part.cells.used_numbers()].tolist()
        if numbers and not labels:  # this file's 1 would not be the same level as another's “line”
            return False
        labelled |= {number for number in numbers if number in labels}
        bare |= {number for number in numbers if number not in labels}
    return not bare or len(labelled) >= max(2, len(bare))


def holds_durations(column: Column) -> bool:
    """Whether some file stores the column as a number of minutes, hours or the like."""
    for part in column.parts:
        unit = known_unit(part.cells.declared.unit)
        if unit and unit.measures == "time" and len(part.cells.used_numbers()):
            return True
    return False


def in_one_unit(column: Column, values: list[np.ndarray], chosen: Kind | None) -> list[np.ndarray]:
    """Each file's numbers in the unit of the first file that has one, which is what R's rbind does."""
    units = ["hours" if part.clocks else unit_name(part.cells.declared.unit) for part in column.parts]
    if not any(units):
        return values
    filled = [bool(part.rows_of(part.cells.forms != EMPTY)) for part in column.parts]
    files: dict[str, list[str]] = {}
    for part, unit, has_values in zip(column.parts, units, filled, strict=True):
        if has_values:
            files.setdefault(unit, []).append(part.grid.name)
    unstated = files.pop("", [])
    if not files:
        return values
    target, *others = files
    where = listed(f"in {unit} in {listed(names, 3)}" for unit, names in files.items())
    factors = {unit: conversion(unit, target) for unit in files}
    if None in factors.values():
        if not chosen:
            column.refuse(
                f"{column.name} is {where}, and these units cannot be converted here. Save the files again in one "
                "unit. If the units are in fact the same, set the column's type to number."
            )
        return values
    if others:
        column.tell(f"{column.name} is {where}. All were converted to {target}.")
    elif not chosen and any(_unit_is_hidden(part) for part in column.parts):
        column.tell(f"{column.name} was read as a number of {target}, the unit in which it is stored.")
    if unstated:
        column.tell(
            f"{column.name} has no unit in {listed(unstated)}, and was taken to be in {target} there too. "
            "Check that it is."
        )
    return [numbers * (factors.get(unit) or 1.0) for numbers, unit in zip(values, units, strict=True)]


def _unit_is_hidden(part: Part) -> bool:
    declared = part.cells.declared
    return bool(declared.unit) and not declared.unit_in_sight and not (part.cells.forms == WORD).any()
