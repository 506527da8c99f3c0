"""Turns a surveyed column into dates. Day and month are never told apart by a guess."""

import numpy as np

from analysis.readers.column import Column, Part
from analysis.readers.dates import ORDERS, PIVOT, counted_dates, in_words, may_count_days
from analysis.readers.number_column import tell_strays
from analysis.readers.remedies import setting

_ORDER_WORDS = ("The month comes first", "The day comes first", "The year comes first")  # as ORDERS


def to_seconds(column: Column, chosen: str | None) -> list[np.ndarray]:
    """For each part, each entry's seconds since 1970."""
    readings = [np.array([day.seconds for day in part.dates.values()]).reshape(-1, 3) for part in column.parts]
    fitting = [_fitting(part, seconds) for part, seconds in zip(column.parts, readings, strict=True)]
    shared = [order for order in range(3) if all(order in orders for orders in fitting)]
    results = []
    for part, seconds, orders in zip(column.parts, readings, fitting, strict=True):
        entries = np.array(list(part.dates), np.intp)
        order = ORDERS.index(chosen) if chosen else _settle(column, part, entries, seconds, orders, shared)
        values = np.full(len(part.cells.forms), np.nan)
        values[entries] = seconds[:, order]
        if short := [entry for entry, day in part.dates.items() if day.short_year and not np.isnan(values[entry])]:
            column.tell_of_cells(
                part,
                short[:1],
                f"was read as {in_words(values[short[0]])}. "
                f"Two-digit years are taken to lie from {1900 + PIVOT} to {1999 + PIVOT}.",
                topic="short years",
            )
        _tell_half_converted(column, part, entries, seconds, order)
        _add_counted(column, part, values)
        tell_strays(column, part, values, f"is not a date in the order {chosen}" if chosen else "is not a date")
        results.append(values)
    return results


def _fitting(part: Part, seconds: np.ndarray) -> list[int]:
    """The orders under which every date in a file exists."""
    orders = np.flatnonzero(~np.isnan(seconds).any(axis=0)).tolist()
    if len(orders) > 1 and any(day.rarely_ymd for day in part.dates.values()):
        return [order for order in orders if ORDERS[order] != "ymd"]
    return orders


def _settle(
    column: Column, part: Part, entries: np.ndarray, seconds: np.ndarray, orders: list[int], shared: list[int]
) -> int:
    if not orders:
        best = int(np.isnan(seconds).sum(axis=0).argmin())
        misfits = entries[np.isnan(seconds[:, best])]
        column.refuse(
            f"{column.cite(part, misfits)} has day and month in another order than the other dates. "
            "Mend the file, or set the date order (date_order), which makes the dates that do not fit blank."
        )
        return best
    differing = np.flatnonzero((seconds[:, orders] != seconds[:, orders[:1]]).any(axis=1))
    if not len(differing):
        return orders[0]
    cited, example = entries[differing[:1]], seconds[differing[0]]
    if len(shared) == 1:
        remark = f"was read as {in_words(example[shared[0]])}, in the order that the other files use."
        column.tell_of_cells(part, cited, remark, topic="order of the other files")
        return shared[0]
    days = " or ".join(dict.fromkeys(in_words(example[order]) for order in orders))
    names = " or ".join(ORDERS[order] for order in orders)
    column.refuse(
        f"{column.cite(part, cited)} could be {days}. Set the date order (date_order) to {names}.",
        *(setting(_ORDER_WORDS[order], part.grid.name, "date_order", ORDERS[order]) for order in orders),
    )
    return orders[0]


def _tell_half_converted(column: Column, part: Part, entries: np.ndarray, seconds: np.ndarray, order: int) -> None:
    """A spreadsheet that expects the other order swaps the dates that it can, and leaves the rest as text."""
    if not part.grid.detected.format.startswith("Excel") or np.isnan(seconds[:, order]).any():
        return
    days = seconds[:, order].astype("datetime64[s]").astype("datetime64[D]")
    early = (days - days.astype("datetime64[M]")).astype(int) < 12
    typed = np.isnan(seconds).any(axis=1)
    if typed.any() and not typed.all() and (early != typed).all():
        column.tell_of_cells(
            part,
            entries[typed],
            "is text, while every date up to the 12th of a month is stored as a date. "
            "The spreadsheet may have swapped day and month in those. Check them against the original.",
        )


def _add_counted(column: Column, part: Part, values: np.ndarray) -> None:
    """Put into `values` the dates that are written as numbers."""
    entries = part.cells.used_numbers()
    numbers = part.cells.numbers[entries]
    if part.dates:  # among real dates, a small number is a slip and not a day in 1905
        numbers = np.where(numbers > 10_000, numbers, np.nan)
    elif len(numbers) and not may_count_days(numbers):
        column.refuse(
            f"{column.cite(part, entries[:1])} looks like a year, a month or a day and not a whole date, as do the "
            "other values. Set the column's type to number. A step can make a date from the year, month and day.",
            column.retyping("Read it as numbers", "number"),
        )
    values[entries] = counted_dates(numbers, part.grid.day_zero)
    read = entries[~np.isnan(values[entries])]
    if not len(read):
        return
    if any(other.dates for other in column.parts):  # as numbers, the real dates would be lost
        advice, buttons = "mend them in the file, or add them to this column's blank codes (missing_in)", []
    else:
        advice, buttons = "set the column's type to number", [column.retyping("They are not dates", "number")]
    column.tell_of_cells(
        part,
        read[:1],
        f"was read as the date {in_words(values[read[0]])}, and the other numbers likewise. "
        f"If they are not dates, {advice}.",
        *buttons,
        topic="counted dates",
    )
