"""The working papers' conventions, as fleets of made-up trips.

Count families average over every combination of the factors' levels. Delta families take least-squares means, which
are one average trip for each area. Continuous terms are at their means, and random intercepts at zero.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from scipy import sparse

from analysis.basics.grouping import Factor
from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.index.fleet import CERTAIN, Fleet, PartRows, stand_in_years, valued_years
from analysis.index.lo import log_correction
from analysis.index.weights import covariate_means, level_weights
from analysis.models.columns import effect_columns, side_by_side
from analysis.models.design import Term
from analysis.models.families import family_of
from analysis.models.families.base import exponential
from analysis.models.fit import Fit, Part
from analysis.models.sample import Sample
from analysis.models.spec import PartName

CHUNK = 100_000  # rows in one piece of a grid
MOST_COMBINATIONS = 500_000_000

Codes = dict[str, np.ndarray]  # a level of each factor, for some rows


def least_squares_fleet(fit: Fit) -> Fleet:
    """One group for each weighted area, or else one in all. Each is the mean of the levels on the link scale."""
    area = fit.model.area or ""
    held = [part.design.levels[area] for part in fit.parts.values() if area in part.design.levels]
    areas = np.intersect1d(held[0], held[-1]) if held else np.zeros(1, int)
    weights = level_weights(fit.model, fit.fitted, area, areas) if held else np.ones(1)
    groups, parts = np.arange(len(areas)), {}
    for name, part in fit.parts.items():
        years, certain = stand_in_years(fit, name)
        means = _mean_columns(fit, part, years, areas)
        yearly_offset = np.outer(certain * CERTAIN, np.ones(len(areas)))
        if name == "rate" and family_of(fit.model).lognormal:
            fixed = means[:, : part.design.full_width] @ part.design.expansion
            yearly_offset += log_correction(part, fixed).reshape(len(years), -1)
        yearly = sparse.csr_array(means)
        steady = sparse.csr_array((len(areas), yearly.shape[1]))
        offset = np.full(len(areas), _mean_log_effort(part))
        parts[name] = PartRows(steady, offset, groups, np.ones(len(areas)), yearly, yearly_offset, np.zeros(0))
    return Fleet(valued_years(fit), weights, groups, parts)


def _mean_log_effort(part: Part) -> float:
    return part.sample.mean(np.log(part.sample.effort)) if part.effort_offset else 0.0


def _mean_columns(fit: Fit, part: Part, years: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """(Years x areas) x the part's columns."""
    design, year, area = part.design, fit.sample.year_name, fit.model.area or ""
    design.require_estimable(design.terms)
    by = [year, area] if area in design.levels else [year]
    weights = {
        name: level_weights(fit.model, part.sample, name, codes)
        for name, codes in design.levels.items()
        if name not in by
    }
    at = covariate_means(part.sample)
    blocks = [design.mean_cells(weights, at, by)]
    blocks.append(np.zeros((len(blocks[0]), sum(len(effect.keys) for effect in part.random))))
    for smooth in part.smooths:
        factors = part.sample.factor_names([smooth.term])
        sizes = [len(part.sample.factors[name]) for name in factors]
        codes = dict(zip(factors, np.unravel_index(smooth.keys, sizes) if factors else (), strict=True))
        shares = design.level_shares(weights, by, codes, len(smooth.keys))
        blocks.append(np.kron(shares, smooth.basis.at(np.array([at[smooth.column]]))))
    means = np.hstack(blocks)
    by_year = means.reshape(len(design.levels[year]), -1, means.shape[1])[np.searchsorted(design.levels[year], years)]
    places = np.searchsorted(design.levels[area], areas) if area in design.levels else np.zeros(len(areas), int)
    return by_year[:, places].reshape(-1, means.shape[1])


class Grid(Sequence[Fleet]):
    """Every combination of levels, in pieces that are made when asked for, since together they can outgrow memory.

    A group is a combination of the factors that both parts have or that are crossed with the year. Within it, each part
    is averaged over its own factors alone, which keeps the grid small.
    """

    def __init__(self, fit: Fit) -> None:
        self.fit, year = fit, fit.sample.year_name
        designs = [part.design for part in fit.parts.values()]
        names = [name for name in dict.fromkeys(name for d in designs for name in d.levels) if name != year]
        self.levels = {
            name: reduce(np.intersect1d, [d.levels[name] for d in designs if name in d.levels]) for name in names
        }
        self.weights = {name: level_weights(fit.model, fit.fitted, name, codes) for name, codes in self.levels.items()}
        crossed = {name for d in designs for term in d.terms if year in term.factors for name in term.factors}
        self.shared = [name for name in names if name in crossed or sum(name in d.levels for d in designs) > 1]
        self.terms = {name: self._terms_that_matter(name) for name in fit.parts}
        self.own = {name: self._own_factors(terms) for name, terms in self.terms.items()}
        widest = max(map(self._size, self.own.values()))
        if self._size(self.shared) * widest * len(valued_years(fit)) > MOST_COMBINATIONS:
            raise InputError(
                f"The levels of {listed(names)} form too many combinations to average. "
                "Merge levels or leave out a term."
            )
        self.groups_in_piece = max(1, CHUNK // max(widest, len(valued_years(fit))))
        self._first: Fleet | None = None

    def _terms_that_matter(self, part: PartName) -> list[Term]:
        """Under a log link, terms with no tie to the year or the other part multiply every year alike."""
        design = self.fit.parts[part].design
        terms, tied = list(design.terms), {self.fit.sample.year_name, *self.shared}
        if family_of(self.fit.model).means[part] is exponential:
            for _ in design.terms:
                terms = [term for term in design.terms if tied & set(term.factors)]
                tied.update(name for term in terms for name in term.factors)
        design.require_estimable(terms)
        return terms

    def _own_factors(self, terms: Sequence[Term]) -> list[str]:
        """Those that would not fit in one piece become shared, which is slower but as right."""
        names = dict.fromkeys(name for term in terms for name in term.factors)
        own = [name for name in names if name in self.levels and name not in self.shared]
        while self._size(own) > CHUNK:
            self.shared.append(own.pop())
        return own

    def _size(self, names: Sequence[str]) -> int:
        return math.prod(len(self.levels[name]) for name in names)

    def __len__(self) -> int:
        return math.ceil(self._size(self.shared) / self.groups_in_piece)

    def __iter__(self) -> Iterator[Fleet]:
        return (self[place] for place in range(len(self)))

    def __getitem__(self, place: int) -> Fleet:  # type: ignore[override]
        if place == 0 and self._first is not None:
            return self._first
        start = place * self.groups_in_piece
        groups = np.arange(start, min(start + self.groups_in_piece, self._size(self.shared)))
        shared, weight = self._combinations(self.shared, groups)
        parts = {name: self._part_rows(name, shared, len(weight)) for name in self.fit.parts}
        fleet = Fleet(valued_years(self.fit), weight, np.arange(len(weight)), parts)
        if place == 0:  # usually the only piece, and a bootstrap asks for it again and again
            self._first = fleet
        return fleet

    def _combinations(self, names: Sequence[str], numbers: np.ndarray) -> tuple[Codes, np.ndarray]:
        """The levels and the weight of each numbered combination."""
        codes, weight = {}, np.ones(len(numbers))
        for name in reversed(names):
            numbers, place = np.divmod(numbers, len(self.levels[name]))
            codes[name] = self.levels[name][place]
            weight *= self.weights[name][place]
        return codes, weight

    def _part_rows(self, name: PartName, shared: Codes, groups: int) -> PartRows:
        part, year = self.fit.parts[name], self.fit.sample.year_name
        own, share = self._combinations(self.own[name], np.arange(self._size(self.own[name])))
        group = np.repeat(np.arange(groups), len(share))
        codes = {n: c[group] for n, c in shared.items()} | {n: np.tile(c, groups) for n, c in own.items()}
        steady = self._columns(part, codes, len(group), [t for t in self.terms[name] if year not in t.factors])
        years, certain = stand_in_years(self.fit, name)
        codes = {n: np.tile(c, len(years)) for n, c in shared.items()} | {year: np.repeat(years, groups)}
        yearly = self._columns(part, codes, len(years) * groups, [t for t in self.terms[name] if year in t.factors])
        fitted = self.fit.fitted
        offset = np.full(len(group), np.log(fitted.mean(fitted.effort)) if name == "rate" else _mean_log_effort(part))
        yearly_offset = np.outer(certain * CERTAIN, np.ones(groups))
        return PartRows(steady, offset, group, np.tile(share, groups), yearly, yearly_offset, np.zeros(0))

    def _columns(self, part: Part, codes: Codes, count: int, terms: Sequence[Term]) -> sparse.csr_array:
        rows = _made_up_trips(self.fit.fitted, codes, count)
        curves = {smooth.term for smooth in part.smooths} & {term.name for term in terms}
        return side_by_side([part.design.cells_of(rows, terms), effect_columns(part, rows, curves)]).matrix


def _made_up_trips(fitted: Sample, codes: Mapping[str, np.ndarray], count: int) -> Sample:
    """With the given levels, and continuous terms at their means."""
    means = covariate_means(fitted)
    return replace(
        fitted,
        factors={name: Factor(own, fitted.factors[name].labels) for name, own in codes.items()},
        covariates={name: replace(c, values=np.full(count, means[name])) for name, c in fitted.covariates.items()},
        catch=np.zeros(count),
    )
