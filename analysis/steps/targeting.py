"""Targeting: trips grouped by what they caught, as a sign of what they were fishing for."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analysis.basics.choices import option
from analysis.basics.grouping import Factor, combine, ratio
from analysis.basics.names import Names
from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice, Remedy
from analysis.steps import clustering
from analysis.steps.base import ColumnStep, Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.calendars import Months
from analysis.trips.trips import Trips

MOST_CLUSTERS = 12
_NOTHING_CAUGHT = "none of these"


@dataclass(frozen=True, eq=False)
class Clusters:
    """The clusters, numbered from the one with the highest catch rate of the target to the one with the lowest."""

    of_trip: Factor
    species: tuple[str, ...]  # the target, and then those that the clusters rest on, the commonest first
    catches: np.ndarray  # clusters x species
    relative_rates: np.ndarray  # each cluster's catch rate of the target, over that of all trips
    compositions: clustering.Compositions  # what was clustered
    asked: int  # the number of clusters; the trips that caught none of the species may make one more
    kept: tuple[int, ...] = ()  # by a filter, counted from 1


class Targeting(Step):
    """How the clusters are found. One step makes them a factor, and another a filter."""

    needs_catch = True

    clusters: int = option(4, "Clusters", "As many as the fleet has ways of fishing.", ge=2, le=MOST_CLUSTERS)
    unit: Literal["trip", "vessel_month"] = option(
        "trip",
        "Catches of",
        "One trip's catch is partly chance. A month of one vessel's fishing shows its aim more surely.",
        labels={"trip": "Each trip", "vessel_month": "Each vessel's month"},
    )
    month: str | None = option(
        None, "Month or date", "With the year, it tells the month.", "column", when={"unit": ("vessel_month",)}
    )
    method: Literal["kmeans", "ward"] = option(
        "kmeans",
        "Method",
        "Both use the square roots of the species' shares.",
        labels={"kmeans": "K-means", "ward": "Ward"},
    )
    with_target: bool = option(
        False,
        "Let the target count too",
        "The clusters then follow the target's own abundance, and can hide its trend.",
    )
    min_share: float = option(0.01, "Least share of trips", "Rarer species are not used.", ge=0, le=1)
    exclude: tuple[str, ...] = option((), "Leave out", "Species whose reporting changed over time, say.", "species")

    def find_clusters(self, trips: Trips, monitor: Monitor) -> tuple[Clusters, list[Notice]]:
        others, notices = self._other_catches(trips, monitor)
        target = np.fmax(trips.catch, 0)
        catches = [target, *others.values()]
        unit, count = self._units(trips)
        used = catches if self.with_target else catches[1:]
        if len(used) < 2:
            raise InputError(
                f"Clusters need at least two species that are on {100 * self.min_share:g}% of the trips. "
                "Lower the least share, or leave fewer out."
            )
        totals = np.column_stack([np.bincount(unit, catch, count) for catch in used])
        compositions = clustering.Compositions.of(totals)
        if len(compositions.points) < self.clusters:
            raise InputError(
                f"The catches have only {counted(len(compositions.points), 'different composition')}, too few for "
                f"{self.clusters} clusters. Ask for fewer."
            )
        partition = clustering.ward if self.method == "ward" else clustering.kmeans
        found = partition(compositions, self.clusters, monitor)
        # Units that caught none of the species have no composition, and are a group of their own.
        groups = Factor(np.append(found, self.clusters)[compositions.of_unit][unit], ("",) * (self.clusters + 1))
        clusters = _in_order(trips, groups, (trips.roles.target_name, *others), catches, compositions, self.with_target)
        if self.with_target and self.unit == "trip":
            text = (
                "The clusters rest partly on each trip's own catch of the target. A trip that catches less then moves "
                "to another cluster, which can hide a decline. Leave the target out, or cluster each vessel's month."
            )
            notices.append(Notice(text))
        return clusters, notices

    def _other_catches(self, trips: Trips, monitor: Monitor) -> tuple[dict[str, np.ndarray], list[Notice]]:
        """Of the species that are common enough, the largest catch first."""
        if not trips.other_species:
            raise InputError(
                "Clusters need the other species: tick the species columns, or add a catch table.",
                Remedy("Choose the species", "go", ("data",)),
            )
        left_out = {trips.variable(name).name for name in self.exclude}
        catches, gaps = {}, []
        for name in trips.other_species:
            monitor.check()
            catch = trips.numbers(name)
            caught = np.count_nonzero(catch > 0)
            if name not in left_out and caught and caught >= self.min_share * len(trips):
                catches[name] = np.fmax(catch, 0)
                if unknown := np.count_nonzero(~(catch >= 0)):
                    gaps.append(f"{name} ({unknown:,})")
        notices = []
        if gaps:
            text = f"The clusters took blank or negative catches as zero for {listed(gaps)}."
            notices.append(Notice(f"{text} Leave out any species that was not recorded throughout."))
        return dict(sorted(catches.items(), key=lambda item: -item[1].sum())), notices

    def _units(self, trips: Trips) -> tuple[np.ndarray, int]:
        """The unit of each trip, and how many there are. A trip with no vessel or month stands alone."""
        alone = np.arange(len(trips))
        if self.unit == "trip":
            return alone, len(trips)
        if not self.month:
            raise InputError("To cluster each vessel's month, choose the column that holds the month or the date.")
        if trips.variable(self.month).kind == "date":
            blank = trips.blank(self.month)
            parts = [np.where(blank, -1, Months().numbers_of(trips.dates(self.month)))]
        else:
            parts = [trips.year.codes, trips.factor(self.month).codes]
        parts.append(trips.vessel.codes)
        return combine([*parts, np.where(np.min(parts, axis=0) < 0, alone, -1)], len(trips))

    def how(self, names: Names) -> str:
        """For a sentence."""
        unit = "each trip" if self.unit == "trip" else "each vessel and month"
        left_out = [*map(names.of, self.exclude)] if self.with_target else ["the target", *map(names.of, self.exclude)]
        method = "k-means" if self.method == "kmeans" else "Ward's method"
        details = f"{method} on the square roots of the shares" + (f", without {listed(left_out)}" if left_out else "")
        return f"{self.clusters} clusters by the species composition of {unit} ({details})"


def _in_order(
    trips: Trips,
    groups: Factor,
    species: tuple[str, ...],
    catches: list[np.ndarray],
    compositions: clustering.Compositions,
    with_target: bool,
) -> Clusters:
    """Numbered, and named after their main species. The last of `groups` caught none of the species."""
    totals = np.column_stack([groups.totals(catch) for catch in catches])
    usable = (trips.catch >= 0) & (_effort(trips) > 0)
    catch, effort = (groups.totals(np.where(usable, values, 0)) for values in (trips.catch, _effort(trips)))
    rates = ratio(catch * effort.sum(), effort * catch.sum())
    empty = len(groups) - 1
    order = [int(group) for group in np.argsort(-np.nan_to_num(rates[:empty]), kind="stable")]
    order = [group for group in (*order, empty) if groups.totals()[group]]
    first = 0 if with_target else 1
    labels = tuple(
        f"{number}: {_NOTHING_CAUGHT if group == empty else species[first + int(totals[group, first:].argmax())]}"
        for number, group in enumerate(order, 1)
    )
    places = np.zeros(len(groups), np.intp)
    places[order] = np.arange(len(order))
    return Clusters(Factor(places[groups.codes], labels), species, totals[order], rates[order], compositions, empty)


def _effort(trips: Trips) -> np.ndarray:
    """A later step may be the one to make it."""
    return trips.effort if trips.has(trips.roles.effort) else np.ones(len(trips))


class TargetingClusters(Targeting, ColumnStep):
    label = "Targeting clusters (by catch composition)"

    op: Literal["targeting_clusters"] = "targeting_clusters"

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        clusters, notices = self.find_clusters(trips, monitor)
        return Outcome(trips.with_column(self.name, clusters.of_trip), tuple(notices), detail=clusters)

    def describe(self, names: Names) -> str:
        return f"Grouped the trips into {self.how(names)}, giving the factor {names.of(self.name)}"


class KeepClusters(Targeting):
    label = "Keep targeting clusters (by catch composition)"

    op: Literal["keep_clusters"] = "keep_clusters"
    keep: tuple[int, ...] = option(
        (),
        "Keep clusters",
        "By their numbers in the figure. Empty: those that caught the target at more than the average rate.",
        "numbers",
    )

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        clusters, notices = self.find_clusters(trips, monitor)
        count = len(clusters.of_trip)
        if absent := [number for number in self.keep if not 1 <= number <= count]:
            raise InputError(f"There is no cluster {listed(absent, word='or')}. They are numbered from 1 to {count}.")
        numbers = self.keep or tuple((np.flatnonzero(clusters.relative_rates >= 1 - 1e-9) + 1).tolist())
        kept = np.isin(clusters.of_trip.codes + 1, numbers)
        facts = {"clusters_kept": len(set(numbers))}
        return Outcome(trips.keep(kept), tuple(notices), facts, replace(clusters, kept=numbers))

    def describe(self, names: Names) -> str:
        if self.keep:
            which = f"{'cluster' if len(self.keep) == 1 else 'clusters'} {listed(self.keep)}"
            return f"Grouped the trips into {self.how(names)}, and kept {which}"
        return f"Grouped the trips into {self.how(names)}, and kept those with an above-average catch rate"
