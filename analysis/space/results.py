"""What a spatial fit gives, as plain data that a project can save. Lengths are in km, and areas in km².

Arrays by period have a row for every period of the index: 0 in one with no positive trips, NaN in one with no trips.
"""

from dataclasses import dataclass

import numpy as np

from analysis.errors import Notice
from analysis.maps.projection import Projection


@dataclass(frozen=True)
class Plane:
    """The flat km on which the model works."""

    centre: tuple[float, ...] = ()  # the longitude and latitude of its origin; empty if positions were in km already

    @property
    def projection(self) -> Projection | None:
        return Projection(*self.centre) if self.centre else None

    def points(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Points x 2 in km, from positions as the trips have them."""
        return np.column_stack(self.projection.to_km(x, y) if self.projection else (x, y))

    def positions(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The reverse of `points`."""
        return self.projection.to_degrees(*points.T) if self.projection else (points[:, 0], points[:, 1])


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: np.ndarray  # vertices x 2
    triangles: np.ndarray  # triangles x 3, of vertex numbers from 0


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells that the index is summed over."""

    source: str  # "fished", "region" or "file"
    points: np.ndarray  # cells x 2: their middles
    area: np.ndarray
    zone: np.ndarray  # each cell's place in `zones`, or -1
    zones: tuple[str, ...]  # the areas that have totals of their own
    rows: np.ndarray  # each cell's row in the user's file; empty if there is none


@dataclass(frozen=True, eq=False)
class Layout:
    """Everything that is settled before the fit."""

    plane: Plane
    used: np.ndarray  # the places, among the modelled trips, of those whose position can be used
    points: np.ndarray  # of those trips
    mesh: Mesh
    grid: Grid
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class Estimated:
    """With 95% limits, which are NaN for an estimate at its boundary."""

    name: str
    value: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class PartResult:
    name: str  # "rate" or "binomial"
    loglik: float
    range: Estimated  # the distance at which the correlation has fallen to about 0.13
    spatial_sd: Estimated  # of the lasting field, on the scale of the link
    yearly_sd: Estimated  # NaN without yearly fields
    rho: Estimated  # between one period's field and the next; NaN unless AR1
    variances: tuple[Estimated, ...]  # of the random terms, by term
    shapes: tuple[Estimated, ...]  # theta, dispersion, power, shape or sd
    smooth_df: tuple[Estimated, ...]  # the effective df of each smooth term, without straight lines; no limits
    coefficients: np.ndarray


@dataclass(frozen=True, eq=False)
class SpatialIndex:
    layout: Layout
    parts: tuple[PartResult, ...]
    loglik: float
    df: int
    total: np.ndarray  # by period: the sum of area x catch rate, corrected for bias
    uncorrected: np.ndarray  # the same at the modes of the fields
    log_covariance: np.ndarray  # periods x periods, of log(total); 0 for a period without a value
    zone_total: np.ndarray  # periods x zones
    zone_se_log: np.ndarray
    centre: np.ndarray  # periods x 2: the centre of gravity
    centre_se: np.ndarray
    density: np.ndarray  # periods x cells: the catch rate, corrected for bias so that it sums to the total
    density_se_log: np.ndarray
    fitted: np.ndarray  # the mean catch of each of `layout.used`; NaN for a trip that left the fit
    residuals: np.ndarray  # likewise: randomized quantile residuals, standard normal if the model is right
    from_grid: tuple[str, ...]  # the columns whose values came from the user's grid
    averaged: tuple[str, ...]  # those that were averaged over the standard fleet
    notices: tuple[Notice, ...]

    @property
    def total_se_log(self) -> np.ndarray:
        return np.where(self.total > 0, np.sqrt(self.log_covariance.diagonal()), np.nan)

    @property
    def aic(self) -> float:
        return -2 * self.loglik + 2 * self.df


@dataclass(frozen=True, eq=False)
class SecondMesh:
    """The same model on another mesh."""

    vertices: int
    values: np.ndarray  # its scaled index; NaN if it failed
    largest: float  # the largest relative change of a period's index
    period: str  # in which
    failure: str = ""
