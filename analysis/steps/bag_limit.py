"""Trips whose catch a bag limit may have capped."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from analysis.basics.choices import Choices, option
from analysis.basics.names import Names
from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice
from analysis.steps.base import Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips


class Limit(Choices):
    start: date = option(..., "From", "The first day of these limits. They hold until the next row's.")
    species: float | None = option(None, "Species", "Fish of the target for each angler. Empty for no limit.", ge=0)
    aggregate: float | None = option(None, "Aggregate", "Fish of the whole group for each angler.", ge=0)


@dataclass(frozen=True, eq=False)
class AtLimit:
    species: np.ndarray
    aggregate: np.ndarray


class BagLimit(Step):
    label = "Check trips at a bag limit"
    needs_catch = True

    op: Literal["bag_limit"] = "bag_limit"
    column: str = option(..., "Date or year", "With a year, the limits in force on 1 July apply.", "column")
    anglers: str = option(..., "Anglers", "A trip's limit is the bag limit times its anglers.", "number_column")
    limits: tuple[Limit, ...] = option(..., "Limits", "A row for each change in the rules.", "rows")
    aggregate: tuple[str, ...] = option((), "Aggregate group", "The other species under the joint limit.", "species")
    action: Literal["keep", "drop"] = option(
        "keep",
        "Trips at a limit",
        "Dropping them removes the best catches. If they are few, keep them.",
        labels={"keep": "Count and keep", "drop": "Count and drop"},
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        if not self.limits:
            raise InputError("Add at least one bag limit, with the day on which it began.")
        limits = sorted(self.limits, key=lambda limit: limit.start)
        dates, anglers = self._dates(trips), trips.numbers(self.anglers)
        in_force = np.searchsorted(np.array([limit.start for limit in limits], "datetime64[D]"), dates, side="right")
        in_force[np.isnat(dates)] = 0
        group = [name for name in self.aggregate if name not in trips.roles.targets]
        others = np.array([trips.numbers(name) for name in group]).reshape(len(group), len(trips))

        def reached(catch: np.ndarray, bags: list[float | None]) -> np.ndarray:
            return trips.positive & (anglers > 0) & (catch >= np.array([None, *bags], float)[in_force] * anglers)

        at = AtLimit(
            reached(trips.catch, [limit.species for limit in limits]),
            reached(trips.catch + np.fmax(others, 0).sum(axis=0), [limit.aggregate for limit in limits]),
        )
        capped = at.species | at.aggregate
        texts = []
        if unsure := (trips.positive & (np.isnat(dates) | ~(anglers > 0) | np.isnan(others).any(axis=0))).sum():
            names = listed([self.column, self.anglers, *group], word="or")
            texts.append(
                f"{counted(unsure, 'positive trip')} with a blank in {names} could not be fully checked for bag limits."
            )
        if capped.sum() > 0.05 * trips.positive.sum():
            share = capped.sum() / trips.positive.sum()
            texts.append(
                f"{share:.0%} of the positive trips reached a bag limit, so catch rates may understate good years."
            )
        facts = {"at_species_limit": int(at.species.sum()), "at_aggregate_limit": int(at.aggregate.sum())}
        return Outcome(trips.keep(~capped) if self.action == "drop" else trips, tuple(map(Notice, texts)), facts, at)

    def _dates(self, trips: Trips) -> np.ndarray:
        if trips.variable(self.column).kind == "date":
            return trips.dates(self.column)
        years = trips.numbers(self.column)
        julys = ((np.clip(np.nan_to_num(years), 0, 9999) - 1970) * 12 + 6).astype(int).astype("datetime64[M]")
        return np.where(np.isnan(years), np.datetime64("NaT", "D"), julys.astype("datetime64[D]"))

    def describe(self, names: Names) -> str:
        return (
            "Dropped trips that reached a bag limit"
            if self.action == "drop"
            else "Counted the trips that reached a bag limit, and left them in"
        )
