"""A fit's value for each year, with the covariance of their logs: one path for every family and convention."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.errors import NotConvergedError
from analysis.index.fleet import Fleet, YearValues, valued_years, year_values_and_slopes
from analysis.index.information import Information
from analysis.index.jackknife import Clusters, Shifts, cluster_steps
from analysis.index.paper_averages import Grid, least_squares_fleet
from analysis.index.standard_fleet import standard_fleet
from analysis.models.families import family_of
from analysis.models.fit import Fit, Part
from analysis.models.sample import Sample
from analysis.models.spec import PartName
from analysis.system.progress import Monitor


@dataclass(frozen=True, eq=False)
class Estimate:
    """Covariances are years x years, of the logs of the unscaled values."""

    years: YearValues
    analytic: np.ndarray
    by_part: Mapping[PartName, np.ndarray]  # the analytic covariance from each part of a delta model
    robust: np.ndarray | None = None
    shifts: Shifts | None = None  # what the robust covariance was summed from
    unclustered: np.ndarray | None = None  # and the rest of it


def fleets_of(fit: Fit, trips: Sample | None = None) -> Sequence[Fleet]:
    """What the model's convention averages over. `trips` stands in for the fit's own as the standard fleet."""
    if fit.model.averaging == "standard":
        return [standard_fleet(fit, fit.sample if trips is None else trips)]
    if family_of(fit.model).delta:
        return [least_squares_fleet(fit)]
    return Grid(fit)


def keeps_analytic_errors(part: Part) -> bool:
    """Whether a random term holds the vessels' good and bad years, so that the analytic errors allow for them.

    Not if the vessel is a fixed factor too: its many coefficients then take up part of that variance, which maximum
    likelihood does not give back, and analytic limits hold the truth only 86 to 90% of the time.
    """
    rows = part.sample
    return rows.vessel_name not in part.design.levels and any(rows.is_vessel_year(each.term) for each in part.random)


@np.errstate(all="ignore")  # what overflows is refused
def estimate_years(fit: Fit, monitor: Monitor, clusters: Clusters | None = None) -> Estimate:
    """With `clusters`, the robust covariance too."""
    years = year_values_and_slopes(fit, fleets_of(fit), monitor)
    values = years.values[valued_years(fit)]
    if not (np.isfinite(values).all() and (values > 0).all()):
        raise NotConvergedError(
            "The fit gives no finite index: some coefficients ran away. Merge thin levels or leave out a term."
        )
    by_part: dict[PartName, np.ndarray] = {}
    unclustered, pieces = years.unfished, []
    for scores in family_of(fit.model).scores(fit):
        monitor.check()
        information = Information(scores)
        slopes = information.slopes(years)
        response = information.times_inverse(slopes).T
        covariance = by_part[next(iter(scores.parts))] = slopes @ response
        if clusters is None or any(map(keeps_analytic_errors, scores.parts.values())):
            unclustered = unclustered + covariance
        else:
            pieces.append(Shifts(cluster_steps(information, clusters, monitor), -response))
    analytic = np.sum([years.unfished, *by_part.values()], axis=0)
    if clusters is None:
        return Estimate(years, analytic, by_part)
    if not pieces:
        return Estimate(years, analytic, by_part, analytic, None, analytic)
    shifts = Shifts.joined(pieces)
    return Estimate(years, analytic, by_part, unclustered + shifts.covariance(), shifts, unclustered)


def centring(ok: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Q, which takes from each year's log the mean of those of the years that are ok (Francis 1999).

    With the values as `weights`, it is the derivative of scaling to their arithmetic mean.
    """
    shares = np.where(ok, 1.0 if weights is None else weights, 0.0)
    return np.eye(len(ok)) - shares / shares.sum()


def variances(covariance: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """The diagonal of Q V Q'."""
    return np.maximum(((matrix @ covariance) * matrix).sum(axis=1), 0)
