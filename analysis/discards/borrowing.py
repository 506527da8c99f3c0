"""From which strata one without observer trips takes its rate, and how far off that rate may be."""

from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import Literal

import numpy as np

from analysis.basics.grouping import combine, ratio

Source = Literal["own", "nearest_years", "all_years", "other_strata", "none", "known"]


@dataclass(frozen=True)
class Loan:
    source: Source
    donors: tuple[int, ...]  # places among the strata
    shared_columns: tuple[int, ...]  # the columns in which every donor has the borrower's level
    spread: float  # the SD of the borrower's true rate about the donors' true rate
    spread_assumed: bool  # nothing in the data shows it, so it is taken to be as large as the rate


@dataclass(frozen=True, eq=False)
class Lender:
    """Finds donors among the observed strata. A *series* is the strata that differ only in their year."""

    period: np.ndarray  # of each stratum; all 0 if years are pooled
    levels: np.ndarray  # strata x columns, as codes
    stratum: np.ndarray  # of each observer trip
    rates: np.ndarray  # of each observer trip
    weights: np.ndarray  # of each observer trip in a rate: its effort in a ratio of sums, otherwise 1
    enough: int  # observer trips

    def loan(self, borrower: int) -> Loan:
        """From the narrowest set that has enough trips: the nearest years, then all years, then other series."""
        like, shared = self._most_like(borrower)
        donors = self._nearest_years(borrower, like)
        spreads = [self._spread_between_years(borrower, donors)]
        source: Source = "all_years" if len(donors) == len(like) else "nearest_years"
        if len(shared) < self.levels.shape[1]:
            source = "other_strata"
            spreads.append(self._spread_between_series(donors, shared))
        rate = self._pooled_rate(donors)
        if rate == 0:  # donors that saw nothing do not make it certain that there was nothing
            spreads = [self._pooled_rate(like)]
        spread = float(np.linalg.norm(np.nan_to_num(spreads, nan=rate)))
        return Loan(source, tuple(donors.tolist()), shared, spread, bool(np.isnan(spreads).any()))

    def pool_for_sd(self, place: int) -> tuple[int, ...]:
        """The strata whose trips show how much trips vary, for a stratum that has a single one."""
        pool = np.flatnonzero((self.series == self.series[place]) & (self.trips > 0))
        if len(pool) == 1:
            pool = np.flatnonzero(self.trips > 0)
            for column in self._columns_by_importance:
                narrower = pool[self.levels[pool, column] == self.levels[place, column]]
                if len(narrower) > 1:
                    pool = narrower
        return tuple(pool.tolist())

    def shares(self, donors: tuple[int, ...]) -> np.ndarray:
        """Each donor's weight in their pooled rate."""
        weights = self._stratum_weights[list(donors)]
        return weights / weights.sum()

    @cached_property
    def trips(self) -> np.ndarray:
        return np.bincount(self.stratum, minlength=len(self.period))

    @cached_property
    def series(self) -> np.ndarray:
        return combine(self.levels.T, len(self.period))[0]

    def _totals(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.stratum, values, len(self.period))

    def _most_like(self, borrower: int) -> tuple[np.ndarray, tuple[int, ...]]:
        """The observed strata of the borrower's own series or, if it has none, of those most like it.

        Its own series serves however few its trips are: strata were told apart because their rates differ.
        """
        observed = np.flatnonzero(self.trips > 0)
        own = observed[self.series[observed] == self.series[borrower]]
        if len(own):
            return own, tuple(range(self.levels.shape[1]))
        like, shared = observed, []
        for rank, column in enumerate(self._columns_by_importance):
            narrower = like[self.levels[like, column] == self.levels[borrower, column]]
            if self.trips[narrower].sum() >= (1 if rank == 0 else self.enough):
                like = narrower
                shared.append(column)
        return like, tuple(sorted(shared))

    @cached_property
    def _columns_by_importance(self) -> list[int]:
        """First the column whose levels leave least of the trips' rates unexplained."""
        roots = np.sqrt(self.rates)  # so that one great haul does not decide

        def unexplained(column: int) -> float:
            level, count = combine([self.levels[self.stratum, column]], len(roots))
            means = np.bincount(level, roots) / np.bincount(level)
            return float(((roots - means[level]) ** 2).sum() / max(len(roots) - count, 1))

        return sorted(range(self.levels.shape[1]), key=unexplained)

    def _nearest_years(self, borrower: int, like: np.ndarray) -> np.ndarray:
        """Widen the span of years, alike on both sides, until it holds enough trips."""
        gaps = np.abs(self.period[like] - self.period[borrower])
        for gap in np.unique(gaps):
            if self.trips[like[gaps <= gap]].sum() >= self.enough:
                return like[gaps <= gap]
        return like

    def _spread_between_years(self, borrower: int, donors: np.ndarray) -> float:
        """The larger of what the donors' years show, and what observed years as far apart show.

        One or two donors say little by themselves, and cannot show a trend that goes on beyond them.
        """
        shares = self.shares(tuple(donors))
        offsets = self.period[donors] - self.period[borrower]
        gap = float(shares @ np.abs(offsets))
        if gap == 0:
            return 0.0
        among_donors = self._groups(donors, self.period)
        usual = self._relative_variance_at(gap) * among_donors.pooled_rate**2
        if offsets.min() > 0 or offsets.max() < 0:  # donors on one side all err alike, and count as one
            usual *= 2 / (1 + shares @ shares)
        return among_donors.spread_of_another(usual)

    def _spread_between_series(self, donors: np.ndarray, shared: tuple[int, ...]) -> float:
        """The larger of what the donors show, and what any series that have the same columns in common show."""
        kin = combine(self.levels.T[list(shared)], len(self.period))[0]
        relative_variances = []
        for code in np.unique(kin[self.trips > 0]):
            groups = self._groups(np.flatnonzero((kin == code) & (self.trips > 0)), self.series)
            if len(groups.rates) > 1 and groups.pooled_rate > 0:
                relative_variances.append(groups.true_variance / groups.rates.mean() ** 2)
        usual = float(np.mean(relative_variances)) if relative_variances else nan
        among_donors = self._groups(donors, self.series)
        return among_donors.spread_of_another(usual * among_donors.pooled_rate**2)

    def _pooled_rate(self, strata: np.ndarray) -> float:
        return float(self.shares(tuple(strata)) @ self._stratum_rates[strata])

    def _groups(self, strata: np.ndarray, key: np.ndarray) -> "_Groups":
        """The rates of some observed strata, once those with the same `key` are pooled."""
        group = combine([key[strata]], len(strata))[0]
        weights = self._stratum_weights[strata]
        totals = np.bincount(group, weights)
        rates = np.bincount(group, weights * self._stratum_rates[strata]) / totals
        variances = np.bincount(group, weights**2 * self._sampling_variances[strata]) / totals**2
        return _Groups(rates, variances, totals / totals.sum())

    @cached_property
    def _stratum_weights(self) -> np.ndarray:
        return self._totals(self.weights)

    @cached_property
    def _stratum_rates(self) -> np.ndarray:
        return ratio(self._totals(self.weights * self.rates), self._stratum_weights)

    @cached_property
    def _sampling_variances(self) -> np.ndarray:
        """Of each stratum's rate, from the variance between trips within the strata of its series."""
        residuals = self.weights * (self.rates - self._stratum_rates[self.stratum])
        squares = np.bincount(self.series, self._totals(residuals**2))
        freedom = np.bincount(self.series, np.maximum(self.trips - 1, 0))
        within = np.nan_to_num(ratio(squares, freedom))[self.series]
        return ratio(within * self.trips, self._stratum_weights**2)

    def _relative_variance_at(self, gap: float) -> float:
        """Half the mean squared difference of true rates in years about `gap` apart, over the squared mean rate."""
        gaps, halves, weights = self._pairs_of_years
        if not len(gaps):
            return nan
        gap = float(np.clip(gap, gaps.min(), gaps.max()))
        distance = np.abs(np.log(gaps / gap))
        near = distance <= max(np.log(2), distance.min())
        return max(float(np.average(halves[near], weights=weights[near])), 0)

    @cached_property
    def _pairs_of_years(self) -> np.ndarray:
        """Three rows, with a column for each two observed years of a series: their gap, their variance, a weight."""
        found = [np.zeros((3, 0))]
        for series in np.unique(self.series[self.trips > 0]):
            strata = np.flatnonzero((self.series == series) & (self.trips > 0))
            mean = self._pooled_rate(strata)
            if mean == 0:
                continue
            first, second = (strata[side] for side in np.triu_indices(len(strata), 1))
            squares = (self._stratum_rates[first] - self._stratum_rates[second]) ** 2
            sampling = self._sampling_variances[first] + self._sampling_variances[second]
            weights = 1 / (1 / self.trips[first] + 1 / self.trips[second])
            gaps = np.abs(self.period[first] - self.period[second])
            found.append(np.array([gaps, (squares - sampling) / 2 / mean**2, weights]))
        return np.hstack(found)


@dataclass(frozen=True, eq=False)
class _Groups:
    rates: np.ndarray
    sampling_variances: np.ndarray
    shares: np.ndarray  # in the pooled rate

    @property
    def pooled_rate(self) -> float:
        return float(self.shares @ self.rates)

    @property
    def true_variance(self) -> float:
        """Between the groups' rates, less what sampling alone would give. NaN for a single group."""
        if len(self.rates) < 2:
            return nan
        return max(float(np.var(self.rates, ddof=1) - self.sampling_variances.mean()), 0)

    def spread_of_another(self, least_variance: float) -> float:
        """The SD of one more group's true rate about the pooled one, which has its own share of that variance."""
        return float(np.sqrt(np.fmax(self.true_variance, least_variance) * (1 + self.shares @ self.shares)))
