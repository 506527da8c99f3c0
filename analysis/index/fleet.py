"""The trips on which the years are compared, and their mean catch rate in each year.

Every convention is a choice of those trips (see standard_fleet.py and paper_averages.py), and all are averaged here:

    value[year] = sum over groups of weight x product over parts of (sum over the part's rows of share x mean(eta))
    eta[row, year] = steady[row] + yearly[year, kind of the row's group]

Splitting eta so keeps the work near rows + years, where predicting each trip in each year would be rows x years.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from analysis.models.columns import effect_spreads, effect_values
from analysis.models.families import family_of
from analysis.models.families.base import Mean, MeanFactor, exponential
from analysis.models.fit import Fit, Part
from analysis.models.spec import PartName
from analysis.system.progress import Monitor

CERTAIN = 60.0  # a logit so large that the chance is 1
_LARGEST_ETA = 150.0  # coefficients that ran to a boundary must not overflow a mean


@dataclass(frozen=True, eq=False)
class PartRows:
    """One part's view of a fleet. Its columns are the design's cells, the fitted effects, then any unfished levels."""

    steady: sparse.csr_array  # rows x columns: the terms without the year
    offset: np.ndarray  # of each row
    group: np.ndarray  # of each row
    share: np.ndarray  # of each row in its group's mean
    yearly: sparse.csr_array  # (years x kinds) x columns: the terms with the year
    yearly_offset: np.ndarray  # years x kinds
    unfished: np.ndarray  # the prior variance of each level that the fit never met

    @cached_property
    def averaging(self) -> sparse.csr_array:
        """Groups x rows."""
        return sparse.csr_array((self.share, (self.group, np.arange(len(self.group)))))


@dataclass(frozen=True, eq=False)
class Fleet:
    """Groups of trips. Those of one kind are alike in every column that is crossed with the year."""

    years: np.ndarray  # the codes of the years that have a value
    weight: np.ndarray  # of each group
    kind: np.ndarray  # of each group
    parts: Mapping[PartName, PartRows]


@dataclass(frozen=True, eq=False)
class YearValues:
    """The unscaled value of each year, with the derivatives of its log. A year without a value holds zeros."""

    values: np.ndarray
    by_part: Mapping[PartName, np.ndarray]  # each part's own mean, such as the proportion positive
    slopes: Mapping[PartName, np.ndarray]  # years x (coefficients, then effects in prior SDs)
    shape_slopes: np.ndarray  # years x shapes
    unfished: np.ndarray  # years x years: the covariance from levels that were never fished


class _Evaluated:
    """One part of a fleet at given coefficients (coefficients x fits)."""

    def __init__(self, rows: PartRows, part: Part, mean: MeanFactor, coefficients: np.ndarray, fleet: Fleet) -> None:
        latent = np.append(effect_values(part), np.zeros(len(rows.unfished)))
        effects = np.vstack([part.design.expansion @ coefficients, np.tile(latent[:, None], coefficients.shape[1])])
        self.rows, self.mean, self.kind = rows, mean, fleet.kind
        self.steady = np.clip(rows.steady @ effects + rows.offset[:, None], -_LARGEST_ETA, _LARGEST_ETA)
        self.yearly = (rows.yearly @ effects).reshape(*rows.yearly_offset.shape, -1) + rows.yearly_offset[:, :, None]
        self.yearly = np.clip(self.yearly, -_LARGEST_ETA, _LARGEST_ETA)
        if mean is exponential:  # the year multiplies all of a group's rows alike, so they are averaged only once
            self.steady = np.exp(self.steady)
            self.averaged = rows.averaging @ self.steady

    def in_year(self, place: int, shapes: np.ndarray) -> tuple[np.ndarray, Mean | None]:
        """The mean of each group (groups x fits), and that of each row unless the link is the log."""
        if self.mean is exponential:
            return self.averaged * np.exp(self.yearly[place])[self.kind], None
        yearly = self.yearly[place]
        each = self.mean(self.steady + (yearly if len(yearly) == 1 else yearly[self.kind[self.rows.group]]), shapes)
        return self.rows.averaging @ each.value, each

    @cached_property
    def _steady_slopes(self) -> sparse.csr_array:
        """Columns x rows; under a log link, columns x groups, of the log of each group's mean."""
        if self.mean is not exponential:
            return sparse.csr_array(self.rows.steady.T)
        relative = self.steady[:, 0] / np.maximum(self.averaged[self.rows.group, 0], 1e-300)
        return sparse.csr_array((self.rows.averaging @ sparse.diags_array(relative) @ self.rows.steady).T)

    def slopes(
        self, place: int, pull: np.ndarray, by_group: np.ndarray, each: Mean | None
    ) -> tuple[np.ndarray, list[float]]:
        """The derivatives of sum(pull x by_group) in the columns, and in the shapes."""
        kinds, by_shape = self.yearly.shape[1], []
        if each is None:
            by_eta, kind = pull * by_group, self.kind
        else:
            on_rows = pull[self.rows.group] * self.rows.share
            by_eta, kind = on_rows * each.slope[:, 0], self.kind[self.rows.group]
            by_shape = [float(on_rows @ slope[:, 0]) for slope in each.shape_slopes]
        yearly = self.rows.yearly[place * kinds : (place + 1) * kinds]
        return self._steady_slopes @ by_eta + np.bincount(kind, by_eta, kinds) @ yearly, by_shape


def _evaluated(fit: Fit, fleet: Fleet, coefficients: Mapping[PartName, np.ndarray]) -> dict[PartName, _Evaluated]:
    means = family_of(fit.model).means
    return {
        name: _Evaluated(rows, fit.parts[name], means[name], coefficients[name], fleet)
        for name, rows in fleet.parts.items()
    }


def year_means(fit: Fit, fleets: Sequence[Fleet], parameters: np.ndarray, monitor: Monitor) -> np.ndarray:
    """Years x fits, for parameters x fits in the order of `Fit.parameters`."""
    rate = fit.parts["rate"].design.width if "rate" in fit.parts else 0
    coefficients: dict[PartName, np.ndarray] = {}
    coefficients["rate"], shapes, coefficients["binomial"] = np.split(parameters, [rate, rate + len(fit.shapes)])
    values = np.zeros((len(fit.sample.year), parameters.shape[1]))
    for fleet in fleets:
        parts = _evaluated(fit, fleet, coefficients)
        for place, year in enumerate(fleet.years):
            monitor.check()
            product = np.ones((len(fleet.weight), 1))
            for part in parts.values():
                product = product * part.in_year(place, shapes)[0]
            values[year] += fleet.weight @ product
    return values


def year_values_and_slopes(fit: Fit, fleets: Sequence[Fleet], monitor: Monitor) -> YearValues:
    """At the fit's own coefficients. Only a fleet in one piece may have unfished levels."""
    years, shapes = len(fit.sample.year), fit.shapes[:, None]
    values, by_shape = np.zeros(years), np.zeros((years, len(shapes)))
    by_part = {name: np.zeros(years) for name in fit.parts}
    by_column = {name: np.zeros((years, rows.steady.shape[1])) for name, rows in fleets[0].parts.items()}
    for fleet in fleets:
        parts = _evaluated(fit, fleet, {name: part.coefficients[:, None] for name, part in fit.parts.items()})
        for place, year in enumerate(fleet.years):
            monitor.check()
            means = {name: part.in_year(place, shapes) for name, part in parts.items()}
            by_group = {name: mean[0][:, 0] for name, mean in means.items()}
            values[year] += np.prod([fleet.weight, *by_group.values()], axis=0).sum()
            for name, own in parts.items():
                pull = np.prod([fleet.weight, *(mean for other, mean in by_group.items() if other != name)], axis=0)
                columns, shape_slopes = own.slopes(place, pull, by_group[name], means[name][1])
                by_column[name][year] += columns
                by_shape[year, : len(shape_slopes)] += shape_slopes
                by_part[name][year] += fleet.weight @ by_group[name]
    to_logs = np.divide(1, values, out=np.zeros(years), where=values > 0)[:, None]
    slopes, unfished = {}, np.zeros((years, years))
    for name, part in fit.parts.items():
        spreads = effect_spreads(part)
        cuts = [part.design.full_width, part.design.full_width + len(spreads)]
        cells, effects, unmet = np.split(by_column[name] * to_logs, cuts, axis=1)
        slopes[name] = np.hstack([cells @ part.design.expansion, effects * spreads])
        unfished += (unmet * fleets[0].parts[name].unfished) @ unmet.T
    return YearValues(values, by_part, slopes, by_shape * to_logs, unfished)


def valued_years(fit: Fit) -> np.ndarray:
    """The codes of the years with a positive trip."""
    return np.flatnonzero(fit.sample.year.totals(fit.sample.positive))


def stand_in_years(fit: Fit, name: PartName) -> tuple[np.ndarray, np.ndarray]:
    """The year to predict for each valued year, and which of them have their proportion positive set to 1.

    Those have no coefficient in the binomial part, so any fitted year stands in, and `CERTAIN` overrules it.
    """
    years = valued_years(fit)
    if name == "rate" or fit.certain is None:
        return years, np.zeros(len(years), bool)
    certain = fit.certain[years]
    return np.where(certain, fit.parts[name].sample.year.codes[0], years), certain
