"""Leaving out one vessel's year, or one outlying catch, as a guard offers to."""

from typing import Literal

import numpy as np

from analysis.basics.choices import option
from analysis.basics.names import Names
from analysis.basics.wording import levels_of
from analysis.errors import InputError, Notice
from analysis.steps.base import Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.roles import Roles
from analysis.trips.trips import Trips


class DropFromPeriod(Step):
    """Drops the trips of one period that have the vessel, the catch, or both."""

    label = "Drop one vessel's year, or one outlying catch"
    needs_catch = True

    op: Literal["drop_from_period"] = "drop_from_period"
    period: str = option("", "Year", "As the index names it, such as 2019 or 2019-Q3.")
    vessel: str = option("", "Vessel", "Its trips in that year go. Empty for any vessel.")
    catch: float | None = option(None, "Catch", "Only trips with exactly this catch go. Empty for any catch.")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        if not self.period or not (self.vessel or self.catch is not None):
            raise InputError("Give a year, and a vessel or a catch.")
        gone = trips.year.per_row(np.array([label == self.period.strip() for label in trips.year.labels]), False)
        if self.vessel:
            _ = trips.vessel  # says so if there is no vessel column
            gone &= trips.among(trips.roles.vessel or "", [self.vessel])[0]
        if self.catch is not None:
            gone &= np.isclose(trips.catch, self.catch, rtol=1e-12, atol=0)
        if not gone.any():
            return Outcome(trips, (Notice(f"No trip of {self.period} is the one that a filter was to drop."),))
        return Outcome(trips.keep(~gone))

    def roles_used(self, roles: Roles) -> tuple[str, ...]:
        return (roles.year, *roles.targets, *filter(None, [roles.vessel]))

    def describe(self, names: Names) -> str:
        """Without the catch, which is one vessel's and so confidential."""
        whose = f" by {levels_of('vessel', [self.vessel])}" if self.vessel else ""
        what = "the trips" if self.catch is None else "one outlying catch"
        return f"Dropped {what}{whose} in {self.period}"
