"""Filters that keep or drop whole vessels."""

from typing import Literal

import numpy as np

from analysis.basics.choices import option
from analysis.basics.grouping import ratio
from analysis.basics.names import Names
from analysis.basics.wording import counted
from analysis.errors import InputError, Notice
from analysis.steps.base import Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.roles import Roles
from analysis.trips.trips import Trips


def _keep_vessels(trips: Trips, chosen: np.ndarray) -> Outcome:
    vessel = trips.vessel
    active, unnamed = vessel.totals() > 0, (vessel.codes < 0).sum()
    text = f"{counted(unnamed, 'trip')} with a blank in “{trips.roles.vessel}” went in a filter on vessels."
    facts = {"vessels_before": int(active.sum()), "vessels": int((chosen & active).sum())}
    return Outcome(trips.keep(vessel.per_row(chosen, False)), (Notice(text),) if unnamed else (), facts)


def vessel_catches(trips: Trips) -> np.ndarray:
    return trips.vessel.totals(np.where(trips.positive, trips.catch, 0))


def vessel_success(trips: Trips) -> np.ndarray:
    """Each vessel's share of positive trips, among those with a known catch."""
    return ratio(trips.vessel.totals(trips.positive), trips.vessel.totals(trips.catch >= 0))


class MinVesselTrips(Step):
    label = "Drop infrequent vessels"
    needs_catch = True

    op: Literal["min_vessel_trips"] = "min_vessel_trips"
    trips: int = option(30, "Fewest trips", "Vessels with fewer trips, over all years, go.", ge=1)

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        return _keep_vessels(trips, trips.vessel.totals() >= self.trips)

    def describe(self, names: Names) -> str:
        return f"Kept vessels with at least {counted(self.trips, 'trip')}"


class MinVesselYears(Step):
    label = "Vessels by years fished"
    needs_catch = True

    op: Literal["min_vessel_years"] = "min_vessel_years"
    years: int = option(3, "Fewest years", "Vessels that fished in fewer years go. They need not be in a row.", ge=1)
    trips: int = option(1, "Trips in each", "A year counts if the vessel made at least this many trips in it.", ge=1)
    among: Literal["all", "positive"] = option(
        "all",
        "Counting",
        "Counting only positive trips picks the vessels that fish for the target.",
        labels={"all": "All trips", "positive": "Trips that caught the target"},
    )

    def years_fished(self, trips: Trips) -> np.ndarray:
        """For each vessel. These are years even if the index is by quarter or month."""
        vessel, periods = trips.vessel, trips.periods
        year = trips.year.per_row(periods.years - periods.years[0], -1)
        counts = (vessel.codes >= 0) & (year >= 0)
        if self.among == "positive":
            counts &= trips.positive
        span = int(year.max()) + 1
        cells, sizes = np.unique(vessel.codes[counts] * span + year[counts], return_counts=True)
        return np.bincount(cells[sizes >= self.trips] // span, minlength=len(vessel))

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        return _keep_vessels(trips, self.years_fished(trips) >= self.years)

    def roles_used(self, roles: Roles) -> tuple[str, ...]:
        return (roles.year, roles.vessel or "", *roles.targets)

    def describe(self, names: Names) -> str:
        if self.trips == 1:
            did = "caught the target" if self.among == "positive" else "fished"
            return f"Kept vessels that {did} in at least {counted(self.years, 'year')}"
        trips = "positive trips" if self.among == "positive" else "trips"
        return f"Kept vessels with at least {self.trips:,} {trips} in each of {self.years:,} or more years"


class CoreVessels(Step):
    label = "Core vessels by share of the catch"
    needs_catch = True

    op: Literal["core_vessels"] = "core_vessels"
    share: float = option(0.9, "Share of the catch", "The fewest vessels that together reach it are kept.", gt=0, le=1)

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        catches, names = vessel_catches(trips), trips.vessel.labels
        if not catches.sum():
            raise InputError(f"No vessel caught “{trips.roles.target_name}”, so there are no core vessels.")
        by_text = trips.variable(trips.roles.vessel or "").kind == "text"
        # Rounding keeps the order of the rows, through the order of a sum, from breaking a tie.
        order = sorted(range(len(names)), key=lambda i: (-float(f"{catches[i]:.12g}"), names[i] if by_text else i))
        needed = np.searchsorted(np.cumsum(catches[order]), self.share * catches.sum() * (1 - 1e-12)) + 1
        chosen = np.zeros(len(names), bool)
        chosen[order[:needed]] = True
        return _keep_vessels(trips, chosen)

    def describe(self, names: Names) -> str:
        return f"Kept the core vessels that together took {100 * self.share:g}% of the target catch"


class VesselPositiveShare(Step):
    label = "Core vessels by proportion positive"
    needs_catch = True

    op: Literal["vessel_positive_share"] = "vessel_positive_share"
    min: float = option(0.02, "Least proportion", "Vessels that caught the target less often go.", ge=0, le=1)

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        return _keep_vessels(trips, vessel_success(trips) >= self.min)

    def describe(self, names: Names) -> str:
        return f"Kept vessels that caught the target on at least {100 * self.min:g}% of their trips"
