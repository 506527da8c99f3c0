"""The effort: choosing among several, making one where no column holds it, and dropping what cannot be one."""

from itertools import permutations

import numpy as np

from analysis.errors import InputError, Remedy
from analysis.recipe.drafts import fresh_name
from analysis.steps.expression import quoted
from analysis.steps.formulas import Formula
from analysis.steps.values import DropValues, KeepRange
from analysis.suggest.draft import Draft
from analysis.trips import contents
from analysis.trips.catches import is_rate
from analysis.trips.headings import heading_of
from analysis.trips.looks import looks
from analysis.trips.profile import usable_columns
from analysis.trips.rival_effort import rival_effort

_SLIP = 20  # times the usual effort, or that fraction of it
_RARE = 0.01  # of the trips: values more common than this are no slips


def propose_effort(draft: Draft) -> None:
    """After this, no trip has an effort of zero or less."""
    _time_fished(draft)
    _impossible_efforts(draft)


def propose_other_effort(draft: Draft) -> None:
    """Which of several efforts is the right one may depend on the species."""
    trips = draft.trips()
    if trips.roles.effort and (name := rival_effort(trips, looks(trips, draft.monitor))):
        reason = (
            f"The catch per “{trips.roles.effort}” jumps whenever the ratio of the two efforts does, as it would if "
            "the species were counted on only a part of the gear."
        )
        draft.set("columns.effort", name, f"“{name}” as the effort", reason)


def _time_fished(draft: Draft) -> None:
    """With no effort column: the time from one date to a later one, as from setting to hauling."""
    trips = draft.trips()
    columns = usable_columns(trips, draft.monitor)
    dates = [name for name, column in columns.items() if column.kind == "date" and column.blanks < 0.1 * column.rows]
    if trips.roles.effort or any(is_rate(heading_of(name)) for name in trips.roles.targets):
        return
    for start, end in permutations(dates[:4], 2):
        days = (trips.moments(end) - trips.moments(start)) / np.timedelta64(1, "D")
        known, whole = days[np.isfinite(days)], bool(np.nanmax(days % 1) == 0)
        named = heading_of(start).says("start", "trip") or heading_of(end).says("end", "catch", "trip")
        if not named or np.mean((known >= 0) & (known < 120)) < 0.95 or np.ptp(known) == 0:
            continue
        same_moment = not whole and np.mean(known == 0) > 0.5  # one time under two headings, but for a few slips
        if same_moment or contents.rank_correlation(days, trips.catch) < 0.05:
            continue
        name = fresh_name("days_fished" if whole else "hours_fished", columns)
        span = f"{quoted(end)} - {quoted(start)}"
        step = Formula(name=name, expression=f"{span} + 1" if whole else f"24 * ({span})")
        draft.add_step(
            step, f"“{name}” from “{start}” to “{end}”", "No column holds an effort, but these two give one."
        )
        draft.set("columns.effort", name, f"“{name}” as the effort", "The catch rises with it.")
        return


def _impossible_efforts(draft: Draft) -> None:
    trips, name = draft.trips(), draft.recipe.columns.effort
    if not name:
        rate = "It is right if the catch is a rate already, or if all trips fished alike."
        draft.remark("No effort: each trip counts as one unit", rate)
        return
    effort = trips.effort
    positive = effort[effort > 0]
    if not len(positive):
        raise InputError(f"“{name}” is never above zero, so it is no effort.", Remedy("Choose it", "go", ("data",)))
    low, high = np.quantile(positive, [0.05, 0.95])
    slips = (positive < low / _SLIP) | (positive > high * _SLIP)
    sound = positive if slips.mean() > _RARE else positive[~slips]
    if len(sound) < len(positive):
        reason = f"Such an effort is blank, zero, or over {_SLIP} times beyond the range of nine records in ten."
        step = KeepRange(column=name, min=float(low / _SLIP), max=float(high * _SLIP))
        draft.add_step(step, f"Drop trips with a blank or impossible “{name}”", reason)
    elif (effort <= 0).any():
        values = tuple(np.unique(effort[effort <= 0]).tolist())
        reason = "A catch rate needs an effort above zero."
        draft.add_step(DropValues(column=name, values=values), f"Drop trips with no “{name}”", reason)
