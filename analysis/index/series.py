"""The index: a row for each year from the first to the last."""

from dataclasses import dataclass, fields

import numpy as np

from analysis.basics.grouping import ratio
from analysis.basics.wording import listed
from analysis.errors import NotConvergedError, Notice
from analysis.index.grid import Grid
from analysis.index.lo import delta_years
from analysis.index.options import Uncertainty
from analysis.models.families import family_of
from analysis.models.fit import Fit
from analysis.models.sample import Sample
from analysis.system.progress import Monitor


@dataclass(frozen=True, eq=False)
class Index:
    """The columns of index.csv. NaN where there is no value."""

    year: np.ndarray
    trips: np.ndarray
    positives: np.ndarray
    prop_positive: np.ndarray
    nominal: np.ndarray
    index: np.ndarray
    cv: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    status: np.ndarray

    @property
    def ok(self) -> np.ndarray:
        return self.status == "ok"

    def columns(self) -> dict[str, np.ndarray]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def notices(self) -> list[Notice]:
        texts = {
            "not_sampled": "No trips in {}: the index is blank there.",
            "no_positives": "No positive trips in {}: the index is 0 there and has no CV, and those "
            "trips leave the fit.",
        }
        found = [
            text.format(listed(self.year[self.status == status], 40))
            for status, text in texts.items()
            if status in self.status
        ]
        if (unsure := self.ok & np.isnan(self.cv)).any():
            found.append(
                "The variance estimate is negative or without limit in "
                f"{listed(self.year[unsure])}, so there is no CV. "
                "Use the bootstrap."
            )
        if (lost := self.ok & (self.index < self.nominal / 100)).any():
            found.append(
                f"In {listed(self.year[lost])} the index is under a hundredth of the nominal. The model is probably "
                "predicting far outside its data, so trust neither the index nor its CVs. Simplify the model."
            )
        if self.ok.sum() == 1:
            found.append("Only one year has positive trips, so the index is 1 by construction and shows no trend.")
        return [Notice(text) for text in found]


def year_status(sample: Sample) -> np.ndarray:
    year = sample.year
    return np.select([year.totals() == 0, year.totals(sample.positive) == 0], ["not_sampled", "no_positives"], "ok")


def scaled(values: np.ndarray, status: np.ndarray) -> np.ndarray:
    """To a mean of 1 over the years that are ok; 0 in a year with no positives, NaN in one with no trips."""
    ok = status == "ok"
    return np.where(ok, values / values[ok].mean(), np.where(status == "no_positives", 0, np.nan))


def nominal(sample: Sample) -> np.ndarray:
    means = ratio(sample.year.totals(sample.cpue * sample.weight), sample.year.totals(sample.weight))
    return scaled(means, year_status(sample))


@np.errstate(all="ignore")  # coefficients that ran away give NaN
def year_values(fit: Fit, monitor: Monitor) -> np.ndarray:
    """The scaled index alone."""
    status = year_status(fit.sample)
    if family_of(fit.model).mean_factors:
        return scaled(Grid(fit).year_means(fit.parameters[:, None], monitor)[0][:, 0], status)
    return scaled(delta_years(fit, "independent", status == "ok")[0], status)


def lognormal_limits(index: np.ndarray, cv: np.ndarray, z: float) -> tuple[np.ndarray, np.ndarray]:
    factor = np.exp(z * np.sqrt(np.log1p(cv**2)))
    return index / factor, index * factor


@np.errstate(all="ignore")  # what overflows is refused below
def analytic_index(fit: Fit, options: Uncertainty, monitor: Monitor) -> Index:
    sample = fit.sample
    status = year_status(sample)
    ok = status == "ok"
    if family_of(fit.model).mean_factors:
        means, slopes = Grid(fit).year_means(fit.parameters[:, None], monitor, slopes=True)
        values = means[:, 0]
        slopes = slopes - np.outer(values / values[ok].mean(), slopes[ok].mean(axis=0))  # of the scaled index
        variance = np.maximum(((slopes @ fit.covariance) * slopes).sum(axis=1), 0)
    else:
        values, variance = delta_years(fit, options.variance, ok)
    if not (np.isfinite(values[ok]).all() and (values[ok] > 0).all()):
        raise NotConvergedError(
            "The fit gives no finite index: some coefficients ran away. Merge thin levels or leave out a term."
        )
    cv = ratio(np.sqrt(np.where(ok & (variance >= 0), variance, np.nan)), values)
    cv[np.isinf(cv**2)] = np.nan
    index = scaled(values, status)
    trips, positives = sample.year.totals(), sample.year.totals(sample.positive).astype(int)
    limits = lognormal_limits(index, cv, options.z)
    return Index(sample.years, trips, positives, ratio(positives, trips), nominal(sample), index, cv, *limits, status)


def rescaled_together(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two series on the same years, each to a mean of 1 over the years in which both are positive."""
    common = (first > 0) & (second > 0)
    if not common.any():
        return np.full(len(first), np.nan), np.full(len(first), np.nan)
    return first / first[common].mean(), second / second[common].mean()


def on_years(years: np.ndarray, own_years: np.ndarray, values: np.ndarray) -> np.ndarray:
    known = dict(zip(own_years.tolist(), values.tolist(), strict=True))
    return np.array([known.get(year, np.nan) for year in years.tolist()], float)
