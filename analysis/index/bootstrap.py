"""The bootstrap. A replicate is a new set of weights on the same rows, and has a random stream of its own."""

import time
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import Factor, combine, ranks, ratio
from analysis.basics.wording import counted
from analysis.errors import InputError, NotConvergedError, Notice, Remedy
from analysis.index.estimate import fleets_of
from analysis.index.fleet import year_means
from analysis.index.options import Uncertainty
from analysis.index.series import Index, year_status, year_values
from analysis.models.families import fit_model
from analysis.models.families.counts import warm_start
from analysis.models.fit import Fit
from analysis.models.sample import Sample
from analysis.system import parallel
from analysis.system.progress import Monitor

_TOLERANCE = 1e-6  # within a thousandth of a standard error of the maximum
# A batch is large so that its few slow replicates share their last steps, and small enough to show progress.
_BATCH_ENTRIES, _MOST_IN_BATCH = 1_000_000, 125


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """The replicates' indices, on the point estimate's scale."""

    values: np.ndarray  # replicates x years; a row of NaN did not converge
    unit: str

    @property
    def good(self) -> np.ndarray:
        return self.values[np.isfinite(self.values).any(axis=1)]

    def cv(self, index: Index, count: int | None = None) -> np.ndarray:
        """From the first `count` converged replicates."""
        values = np.ma.masked_invalid(self.good[:count])
        spread = np.where(values.count(axis=0) > 1, values.std(axis=0, ddof=1).filled(np.nan), np.nan)
        return ratio(np.where(index.ok, spread, np.nan), index.index)

    def applied_to(self, index: Index) -> Index:
        cv, limits = self.cv(index), np.full((2, len(index.year)), np.nan)
        known = np.isfinite(cv)
        limits[:, known] = np.nanpercentile(self.good[:, known], [2.5, 97.5], axis=0)
        return replace(index, cv=cv, lower=limits[0], upper=limits[1])

    def notices(self, index: Index) -> list[Notice]:
        texts, failed = [], len(self.values) - len(self.good)
        if failed:
            texts.append(
                f"{failed:,} of {counted(len(self.values), 'bootstrap replicate')} did not converge, and went unused."
            )
        if gaps := int(np.isnan(self.good[:, index.ok]).any(axis=1).sum()):
            texts.append(
                f"In {counted(gaps, 'replicate')} some year had none of its vessels drawn, and has no value there."
            )
        return [Notice(text) for text in texts]


def bootstrap(fit: Fit, index: Index, options: Uncertainty, monitor: Monitor) -> Bootstrap:
    """Refit to resampled trips or vessels. `index` is the point estimate, whose scale the replicates take."""
    draws = _Draws(fit, options)
    batches = _Batches(fit) if fit.problem and not draws.relabels else None
    size = batches.size if batches else 1
    quiet = monitor.quiet()

    def refit(rows: np.ndarray) -> np.ndarray:
        quiet.check()
        try:
            if draws.relabels:  # its vessels are not those of the point estimate
                return year_values(fit_model(draws.sample(rows), fit.model, quiet), quiet)
            return year_values(fit_model(draws.sample(rows), fit.model, quiet, fit), quiet, fit.sample)
        except InputError:  # no maximum, or rows on which the model cannot be estimated: counted as not converged
            return np.full(len(index.year), np.nan)

    def run(first: int) -> np.ndarray:
        drawn = [draws.rows_of(number) for number in range(first, min(first + size, options.replicates))]
        solved = batches.solve(drawn, quiet) if batches else [None]
        pairs = zip(solved, drawn, strict=True)
        return np.array([_rescaled(refit(rows) if values is None else values, index) for values, rows in pairs])

    done: list[np.ndarray] = []
    began, converged = time.monotonic(), 0
    monitor.report("Bootstrap: starting", 0)
    for values in (parallel.each if batches else parallel.each_fit)(run, range(0, options.replicates, size)):
        done.extend(values)
        converged += int(np.isfinite(values).any(axis=1).sum())
        left = (time.monotonic() - began) * (options.replicates / len(done) - 1)
        wait = f"{left:.0f} s" if left < 120 else f"{left / 60:.0f} min"
        text = f"Bootstrap: {len(done):,} of {options.replicates:,}, {converged / len(done):.1%} converged, {wait} left"
        monitor.report(text, len(done) / options.replicates)
    if converged < max(2, options.replicates / 2):
        raise NotConvergedError(
            f"Only {converged} of {options.replicates} bootstrap replicates could be fitted, too few to trust. "
            "Simplify the model.",
            Remedy("Use robust limits", "set", ("uncertainty.method", '"robust"')),
        )
    replicates = np.array(done)
    return Bootstrap(_centred(replicates, index) if options.cv == "centred" else replicates, options.unit)


def _centred(replicates: np.ndarray, index: Index) -> np.ndarray:
    """To the point estimate's geometric mean, over the years that are positive in every replicate that converged."""
    converged = np.isfinite(replicates).any(axis=1)
    years = index.ok & (replicates[converged] > 0).all(axis=0)
    if years.sum() < min(2, index.ok.sum()):  # centred on one year, that year would seem to have no error
        return replicates
    return replicates * np.exp(np.log(index.index[years] / replicates[:, years]).mean(axis=1, keepdims=True))


def _rescaled(values: np.ndarray, index: Index) -> np.ndarray:
    """To the point estimate's mean over its ok years, or those of them that a vessel bootstrap drew."""
    years = index.ok & np.isfinite(values)
    if not values[years].sum():
        return np.full(len(values), np.nan)
    return values * (index.index[years].sum() / values[years].sum())


class _Draws:
    """Which rows each replicate takes."""

    def __init__(self, fit: Fit, options: Uncertainty) -> None:
        self.rows, self.seed = fit.sample, options.seed
        rows = self.rows
        self.vessel = self._vessels() if options.unit == "vessel" else None
        self.relabels = self.vessel is not None and rows.vessel_name in rows.columns(fit.model.terms)
        # Rows in an order of their own, so that the order of the file cannot matter.
        keys = [rows.year.codes, ranks(rows.catch), ranks(rows.effort), rows.crossing(fit.model.terms)[0]]
        self.order = np.argsort(combine(keys, len(rows))[0], kind="stable")
        sizes = rows.year.totals()
        self.sizes, self.starts = np.repeat(sizes, sizes).astype(float), np.repeat(np.cumsum(sizes) - sizes, sizes)

    def _vessels(self) -> Factor:
        vessel = self.rows.vessel
        if vessel is None:
            raise InputError("A bootstrap by vessel needs a vessel column.", Remedy("Choose it", "go", ("data",)))
        if blanks := int((vessel.codes < 0).sum()):
            remedy = Remedy("Drop trips with no vessel", "drop_missing", (self.rows.vessel_name,))
            raise InputError(f"A bootstrap by vessel cannot place {counted(blanks, 'trip')} with no vessel.", remedy)
        if len(vessel) < 3:
            raise InputError("A bootstrap by vessel needs at least three vessels. Resample trips instead.")
        return vessel

    def rows_of(self, number: int) -> np.ndarray:
        """The rows of one replicate, each as often as it was drawn."""
        random = np.random.default_rng([self.seed, number])
        if self.vessel is not None:
            count = len(self.vessel)
            copies = np.bincount(random.integers(count, size=count), minlength=count)[self.vessel.codes]
            return np.repeat(np.arange(len(copies)), copies)
        return self.order.take(self.starts + (random.random(len(self.rows)) * self.sizes).astype(np.intp))

    def sample(self, rows: np.ndarray) -> Sample:
        weights = np.bincount(rows, minlength=len(self.rows))
        if not self.relabels:
            return self.rows.reweighted(weights)
        # Where the vessel is in the model, each copy of one is a new vessel.
        copy = np.arange(len(rows)) - np.repeat(np.cumsum(weights) - weights, weights)
        sample, name = self.rows.take(rows), self.rows.vessel_name
        old = sample.factors[name]
        copies = int(weights.max())
        return replace(
            sample, factors={**sample.factors, name: Factor(old.codes + copy * len(old), old.labels * copies)}
        )


class _Batches:
    """Replicates solved together on the point estimate's cells. One that needs other rows or columns is passed back."""

    def __init__(self, fit: Fit) -> None:
        assert fit.problem
        self.fit = fit
        self.cells, self.regression = fit.problem
        self.start = warm_start(fit, self.cells, self.regression)
        self.size = int(
            np.clip(_BATCH_ENTRIES // max(self.regression.entries, len(fit.sample) // 8), 1, _MOST_IN_BATCH)
        )
        self.inside = np.isin(fit.sample.rows, fit.fitted.rows)
        self.cell_of_row = np.full(len(fit.sample), len(self.cells.weight))  # one more cell, for rows outside the fit
        self.cell_of_row[self.inside] = self.cells.of_row
        # The papers' weights of levels, and means of continuous terms, move with the rows that are drawn.
        moving = fit.model.averaging == "observed" or (fit.model.averaging == "equal" and fit.sample.covariates)
        self.fleets = None if moving else fleets_of(fit)
        self.missing = np.where(year_status(fit.sample) == "not_sampled", np.nan, 1)

    def solve(self, drawn: list[np.ndarray], monitor: Monitor) -> list[np.ndarray | None]:
        results: list[np.ndarray | None] = [None] * len(drawn)
        cells = len(self.cells.weight)
        by_cell = np.array([np.bincount(self.cell_of_row.take(rows), minlength=cells)[:cells] for rows in drawn], float)
        usual = np.flatnonzero(self._usual(by_cell))
        if not len(usual):
            return results
        best = self.regression.solve(np.tile(self.start, (len(usual), 1)), by_cell[usual].T.copy(), monitor, _TOLERANCE)
        means = None if self.fleets is None else year_means(self.fit, self.fleets, best.parameters.T, monitor)
        for place in np.flatnonzero(best.converged):
            if means is None:
                weights = np.bincount(drawn[usual[place]], minlength=len(self.inside))[self.inside]
                fleets = fleets_of(replace(self.fit, fitted=self.fit.fitted.reweighted(weights)))
                values = year_means(self.fit, fleets, best.parameters[place, :, None], monitor)[:, 0]
            else:
                values = means[:, place]
            results[usual[place]] = values * self.missing
        return results

    def _usual(self, by_cell: np.ndarray) -> np.ndarray:
        """Every year and level still has a positive trip, and every coefficient can still be told from the others."""
        cells, caught = self.cells, self.cells.response > 0
        usual = np.ones(len(by_cell), bool)
        positives = by_cell[:, caught]
        for name in dict.fromkeys(name for part in self.fit.parts.values() for name in part.design.levels):
            codes = cells.patterns.factors[name].codes[cells.pattern[caught]]
            usual &= (positives @ (codes[:, None] == np.unique(codes)) > 0).all(axis=1)
        drawn = np.array([np.bincount(cells.pattern, weights) > 0 for weights in by_cell], float).T
        for slots in filter(None, self.regression.blocks):
            distinct, own = slots.distinct
            met = np.array([np.bincount(own, patterns) > 0 for patterns in drawn.T], float)
            doubtful = np.flatnonzero(~met.all(axis=1))  # with every pattern drawn, the rank is the point estimate's
            if len(doubtful):
                usual[doubtful] &= _full_rank(distinct.gram(met[doubtful].T))
        return usual


def _full_rank(grams: np.ndarray) -> np.ndarray:
    """A ridge too small to matter lets the whole stack be factorized in one call, singular ones too."""
    sizes = np.maximum(grams.diagonal(axis1=1, axis2=2), 1e-3)
    pivots = np.linalg.cholesky(grams + 1e-11 * sizes[:, None] * np.eye(grams.shape[1])).diagonal(axis1=1, axis2=2)
    return np.all(pivots**2 > 1e-7 * sizes, axis=1)
