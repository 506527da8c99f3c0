"""Do trips that fished near each other have like residuals? If so, the model lacks something that a map would show."""

from dataclasses import dataclass

import numpy as np

from analysis.errors import Notice, Remedy
from analysis.maps.projection import on_sphere
from analysis.models.fit import Fit
from analysis.space.options import SPATIAL_FAMILIES
from analysis.steps.positions import has_positions, positions_of
from analysis.trips.trips import Trips

_NEIGHBOURS = 8
_MOST_TRIPS = 20_000
_FEWEST_PLACES = 20  # with fewer, a factor does what a field would
_LEAST_CORRELATION = 0.04
_LEAST_Z = 4.0


@dataclass(frozen=True)
class Clustering:
    """Moran's I: the correlation of the quantile residuals of neighbouring trips."""

    correlation: float
    pairs: int

    @property
    def z(self) -> float:
        """Standard normal if the residuals are independent."""
        return float(self.correlation * np.sqrt(self.pairs))

    @property
    def clear(self) -> bool:
        """Both large enough to matter and beyond chance."""
        return self.correlation > _LEAST_CORRELATION and self.z > _LEAST_Z


def clustering(fit: Fit, residuals: np.ndarray, trips: Trips) -> Clustering | None:
    """The stronger of that over all years and that within years; None without enough positions.

    `residuals` are the fitted trips' quantile residuals, and `trips` are the modelled trips.
    """
    if not has_positions(trips) or any(
        trips.variable(str(name)).kind != "number" for name in (trips.roles.x, trips.roles.y)
    ):
        return None
    positions, sample, random = positions_of(trips), fit.fitted, np.random.default_rng(1)
    usable = np.flatnonzero(positions.plausible[sample.rows] & np.isfinite(residuals))
    usable = random.permutation(usable)[:_MOST_TRIPS]
    x, y = positions.x[sample.rows[usable]], positions.y[sample.rows[usable]]
    if len(np.unique(x + 1j * y)) < _FEWEST_PLACES:
        return None
    points = on_sphere(x, y) if positions.units == "degrees" else np.column_stack([x, y])
    points = points + random.normal(0, 1e-3, points.shape)  # a metre, to break ties at ports and stations
    year = sample.year.codes[usable]
    values = residuals[usable] - residuals[usable].mean()

    found = []
    for apart in (np.zeros(len(year)), 1e6 * year):  # a million km between years keeps neighbours within one
        first, second = _neighbours(np.column_stack([points, apart]))
        if sample.vessel is not None:  # a vessel's good year is not a place's
            vessel = sample.vessel.codes[usable]
            others = (vessel[first] != vessel[second]) | (year[first] != year[second])
            if others.mean() > 0.2:  # but a survey may have one vessel a year
                first, second = first[others], second[others]
        found.append(Clustering(float(np.mean(values[first] * values[second]) / values.var()), len(first)))
    return max(found, key=lambda each: each.z)


def _neighbours(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two ends of each pair in which one point is among the other's nearest."""
    from scipy.spatial import KDTree

    nearest = KDTree(points).query(points, _NEIGHBOURS + 1)[1][:, 1:].ravel()
    own = np.repeat(np.arange(len(points)), _NEIGHBOURS)
    return np.divmod(np.unique(np.minimum(own, nearest) * len(points) + np.maximum(own, nearest)), len(points))


def offer_spatial_model(found: Clustering | None, family: str) -> list[Notice]:
    """The warning, if the residuals of a model without fields cluster."""
    if found is None or not found.clear:
        return []
    text = (
        f"Trips that fished near each other have similar residuals (Moran's I = {found.correlation:.2f}), so the "
        "model misses where the fish are. If the places fished have changed over time, the index is biased. "
        "A spatial model allows for that"
    )
    if family in SPATIAL_FAMILIES:
        return [Notice(f"{text}.", (Remedy("Fit the spatial model", "set", ("space", "{}")),))]
    return [Notice(f"{text}, but needs another family.", (Remedy("Go to the model", "go", ("model",)),))]
