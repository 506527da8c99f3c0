"""Sums over the grid, corrected for bias, with their errors.

A total I is not linear in the fields, so its value at their modes is biased low. Its mean is, to first order,

    I + tr(H^-1 Hess I) / 2 - v' grad I,

with v the shift from the effects' mean to their mode. That equals the epsilon method of Thorson and Kristensen (2016).
Both terms are sums over cells, so each cell is corrected by itself. Errors are by the delta method, at the modes.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit

from analysis.models.spec import PartName
from analysis.space.part import FittedPart, Predictor
from analysis.space.results import Grid
from analysis.space.standard import FleetMix, Standard
from analysis.system.progress import Monitor


class Surface:
    """One period's catch rate in every cell."""

    def __init__(
        self,
        parts: Mapping[PartName, FittedPart],
        standard: Standard,
        mix: FleetMix,
        weights: sparse.csr_array,
        year: int,
    ) -> None:
        cells = standard.cells.in_years(np.full(len(standard.cells), year))
        self.mix = mix
        self.predictors = {name: Predictor(part, cells, standard.grid_terms, weights) for name, part in parts.items()}
        for predictor in self.predictors.values():
            predictor.require_estimable()
        rate, presence = self.predictors["rate"], self.predictors.get("binomial")
        chance = expit(presence.eta[:, None] + mix.nodes) if presence else np.ones((len(cells), 1))
        # Cells x nodes: the catch rate, and its derivative in each part's predictor.
        value = np.where(standard.empty, 0, np.exp(rate.eta))[:, None] * chance
        self.by_node: dict[PartName, np.ndarray] = {"rate": value}
        self.at_mode = value @ mix.mass
        corrected = self.at_mode * (1 + rate.variance / 2 - rate.shift)
        if presence:
            slope = self.by_node["binomial"] = value * (1 - chance)
            corrected += (slope * (1 - 2 * chance)) @ mix.mass * presence.variance / 2
            corrected -= slope @ mix.mass * presence.shift
        self.density = np.maximum(corrected, 0)

    def slopes(self, name: PartName, weights: np.ndarray) -> np.ndarray:
        """One part's joint vector x k: the slopes of k weighted sums of the cells' catch rates."""
        by_node = self.by_node[name]
        through_cells = self.predictors[name].slopes(weights * (by_node @ self.mix.mass)[:, None])
        return through_cells + self.mix.slopes[name] @ (by_node.T @ weights)

    def se_log(self, area: np.ndarray) -> np.ndarray:
        """Of each cell's catch rate. The fleet's terms are taken to move every cell as they move the total."""
        variance = np.zeros(len(area))
        for name, predictor in self.predictors.items():
            by_node, root = self.by_node[name], predictor.part.root
            lean = by_node @ self.mix.mass / np.where(self.at_mode > 0, self.at_mode, np.nan)
            fleet = self.mix.slopes[name] @ (area @ by_node) / (area @ self.at_mode)
            moves = predictor.times(root) * lean[:, None] + fleet @ root
            variance += lean**2 * predictor.variance + np.einsum("ij,ij->i", moves, moves)
        return np.sqrt(variance)


def surfaces_of(
    parts: Mapping[PartName, FittedPart], standard: Standard, weights: sparse.csr_array, monitor: Monitor
) -> Iterator[Surface]:
    """One for each period that has a value, in order. `weights` are the cells' barycentric ones."""
    changes = any(standard.fleet.has_year(term) for term in standard.fleet_terms)
    mix = None
    for year in parts["rate"].fields.periods:
        monitor.check()
        if mix is None or changes:
            mix = FleetMix.of(standard, parts, year)
        yield Surface(parts, standard, mix, weights, year)


@dataclass(frozen=True, eq=False)
class Totals:
    """Every array has a row for each period that has a value. `SpatialIndex` says what they are."""

    total: np.ndarray
    uncorrected: np.ndarray
    log_covariance: np.ndarray
    zone_total: np.ndarray
    zone_se_log: np.ndarray
    centre: np.ndarray
    centre_se: np.ndarray
    density: np.ndarray
    density_se_log: np.ndarray


def sum_over_grid(
    parts: Mapping[PartName, FittedPart], standard: Standard, grid: Grid, weights: sparse.csr_array, monitor: Monitor
) -> Totals:
    """The quantities of each period are the total, each zone's total, then the centre of gravity's x and y."""
    areas = grid.area[:, None] * np.column_stack(
        [np.ones(len(grid.area)), grid.zone[:, None] == range(len(grid.zones))]
    )
    density, density_se, uncorrected = [], [], []
    slopes: dict[PartName, list[np.ndarray]] = {name: [] for name in parts}
    for surface in surfaces_of(parts, standard, weights, monitor):
        sums = surface.at_mode @ areas
        from_centre = grid.points - (surface.at_mode * grid.area) @ grid.points / sums[0]
        quantities = np.hstack([areas / np.where(sums > 0, sums, np.inf), from_centre * grid.area[:, None] / sums[0]])
        for name in parts:
            slopes[name].append(surface.slopes(name, quantities))
        density.append(surface.density)
        density_se.append(surface.se_log(grid.area))
        uncorrected.append(sums[0])

    periods, count = len(density), areas.shape[1] + 2
    log_covariance, variances = np.zeros((periods, periods)), np.zeros((periods, count))
    for name, part in parts.items():
        monitor.check()
        left, right = part.errors(np.hstack(slopes[name]))
        log_covariance += left[:, ::count].T @ right[:, ::count]
        variances += np.einsum("ij,ij->j", left, right).reshape(periods, count)
    errors, totals = np.sqrt(np.maximum(variances, 0)), np.array(density) @ areas
    return Totals(
        total=totals[:, 0],
        uncorrected=np.array(uncorrected),
        log_covariance=(log_covariance + log_covariance.T) / 2,
        zone_total=totals[:, 1:],
        zone_se_log=np.where(totals[:, 1:] > 0, errors[:, 1:-2], np.nan),
        centre=(np.array(density) * grid.area) @ grid.points / totals[:, :1],
        centre_se=errors[:, -2:],
        density=np.array(density),
        density_se_log=np.array(density_se),
    )
