"""What each term is set to when a cell is predicted: the grid's own value, or the mix of the standard fleet.

A random term that involves the vessel is set to 0.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import Factor, first_rows
from analysis.basics.wording import listed
from analysis.errors import InputError, Notice
from analysis.models.interpolation import Interpolation
from analysis.models.sample import Sample
from analysis.models.spec import PartName
from analysis.space.grid import complete_numbers
from analysis.space.part import FittedPart, Predictor
from analysis.space.results import Grid
from analysis.trips.trips import Trips

_NODE_SPACING = 0.5  # in the logit; the chance is then interpolated to within 0.00002
_FEW_PATTERNS = 12


@dataclass(frozen=True, eq=False)
class Standard:
    cells: Sample  # a row for each cell. Only its columns `from_grid` mean anything.
    empty: np.ndarray  # the cells with a level in which nothing was ever caught
    fleet: Sample  # a row for each different trip, as far as the columns `averaged` go; weights sum to 1
    from_grid: tuple[str, ...]
    averaged: tuple[str, ...]
    grid_terms: tuple[str, ...]  # the year among them
    fleet_terms: tuple[str, ...]
    notices: tuple[Notice, ...]


def fitted_rows(sample: Sample, parts: Sequence[FittedPart], with_year: bool) -> np.ndarray:
    """Which rows have a coefficient for each of their levels, in every part."""
    usable = np.ones(len(sample), bool)
    for part in parts:
        for name, codes in part.design.levels.items():
            if with_year or name != sample.year_name:
                usable &= np.isin(sample.factors[name].codes, codes)
    return usable


def make_standard(sample: Sample, parts: Sequence[FittedPart], grid: Grid, table: Trips | None) -> Standard:
    """`table` is the user's grid file, if there is one."""
    fixed = {term.name for part in parts for term in part.design.terms}
    stated = dict.fromkeys(term for part in parts for term in part.terms)
    terms = [term for term in stated if term in fixed or sample.vessel_name not in sample.split(term)]
    columns = {term: set(sample.split(term)) - {sample.year_name} for term in terms}
    needed = [name for name in sample.columns(terms) if name != sample.year_name]
    offered = {name for name in needed if table and table.find(name) and name != sample.vessel_name}
    # A column that is crossed with one that the grid lacks can only be taken from the trips, as that one is.
    usable = set(offered)
    while mixed := [own for own in columns.values() if own & usable and not own <= usable]:
        usable -= mixed[0]
    notices = []
    if table and usable != offered:
        text = (
            f"{listed(sorted(offered - usable))} in {table.source} went unused, being crossed with a column that the "
            "grid lacks. The trips' own values were averaged over."
        )
        notices.append(Notice(text))
    from_grid = tuple(name for name in needed if name in usable)
    averaged = tuple(name for name in needed if name not in usable)

    trips = sample.take(fitted_rows(sample, parts, with_year=False))
    pattern, count = trips.crossing(averaged)
    fleet = replace(trips.take(first_rows(pattern, count)), weight=np.bincount(pattern) / len(trips))
    cells = trips.take(np.zeros(len(grid.area), int))
    if table:
        cells, more = _with_grid_values(cells, sample, table.keep(grid.rows), from_grid)
        notices += more
    empty = ~fitted_rows(cells, parts, with_year=False)
    if empty.all():
        raise InputError("Every cell of the grid is in a level where nothing was caught, so there is no index.")
    cells = cells.take(np.where(empty, np.argmin(empty), np.arange(len(empty))))
    grid_terms = tuple(term for term in terms if columns[term] <= usable)
    fleet_terms = tuple(term for term in terms if term not in grid_terms)
    return Standard(cells, empty, fleet, from_grid, averaged, grid_terms, fleet_terms, tuple(notices))


def _with_grid_values(cells: Sample, sample: Sample, table: Trips, names: Sequence[str]) -> tuple[Sample, list[Notice]]:
    factors, covariates, notices = dict(cells.factors), dict(cells.covariates), []
    for name in names:
        if name in factors:
            factors[name] = _levels(table, name, sample.factors[name])
            continue
        values, fished = complete_numbers(table, name), sample.covariates[name].values
        covariates[name] = replace(covariates[name], values=values)
        margin = np.ptp(fished) / 10
        beyond = np.mean((values < fished.min() - margin) | (values > fished.max() + margin))
        if beyond > 0.02:
            text = (
                f"In {beyond:.0%} of the cells of {table.source}, “{name}” is well outside its range in the trips, so "
                "its effect there is a guess. Check its unit and sign, or leave those cells out."
            )
            notices.append(Notice(text))
    return replace(cells, factors=factors, covariates=covariates), notices


def _levels(table: Trips, name: str, fished: Factor) -> Factor:
    own, known = table.factor(name), {label: code for code, label in enumerate(fished.labels)}
    codes = own.per_row(np.array([known.get(label, -1) for label in own.labels], int), -1)
    if (codes < 0).any():
        row = int(np.argmin(codes))
        what = "is blank" if own.codes[row] < 0 else f"has “{own.labels[own.codes[row]]}”, which no modelled trip has,"
        raise InputError(
            f"Column “{name}” {what} in {table.locate(row)}. Correct the grid, or take that column out of it so that "
            "the trips' levels are averaged over."
        )
    return Factor(codes, fished.labels)


@dataclass(frozen=True, eq=False)
class FleetMix:
    """The standard fleet in one period, reduced to a few nodes.

    Trip i adds a_i to a cell's logit x, and b_i to its log rate. The fleet's mean of exp(b_i) expit(x + a_i) is smooth
    in a_i, so it is a sum over the nodes of mass x expit(x + node), however many trips there are.
    """

    nodes: np.ndarray
    mass: np.ndarray
    slopes: dict[PartName, np.ndarray]  # the joint vector x nodes: of the mass, as if a_i too were in the exponent

    @classmethod
    def of(cls, standard: Standard, parts: Mapping[PartName, FittedPart], year: int) -> "FleetMix":
        fleet = standard.fleet.in_years(np.full(len(standard.fleet), year))
        predictors = {name: Predictor(part, fleet, standard.fleet_terms) for name, part in parts.items()}
        for predictor in predictors.values():
            predictor.require_estimable()
        nodes, shares = np.zeros(1), np.ones((len(fleet), 1))
        if "binomial" in predictors:
            logits = np.clip(predictors["binomial"].eta, -40, 40)
            nodes, which = np.unique(logits, return_inverse=True)
            if len(nodes) <= _FEW_PATTERNS:
                shares = np.eye(len(nodes))[which]
            else:
                between = Interpolation.of(logits, _NODE_SPACING)
                used = np.unique(between.weights.indices)
                nodes, shares = between.nodes[used], between.weights[:, used].toarray()
        rate = parts["rate"]
        spread = rate.fit.residual if rate.response.lognormal else 0.0
        shares *= (fleet.weight * np.exp(predictors["rate"].eta + spread / 2))[:, None]
        slopes = {name: predictor.slopes(shares) for name, predictor in predictors.items()}
        if rate.response.lognormal:  # s^2 / 2 has the slope s^2 in log(s)
            slopes["rate"][rate.design.width] = spread * shares.sum(axis=0)
        return cls(nodes, shares.sum(axis=0), slopes)
