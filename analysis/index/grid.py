"""The year's mean of a count model: its prediction averaged over every combination of the factors' levels.

The mean is a product of one factor from each part. Given the factors that the parts share, each can be averaged over
its
own, which keeps the grid small. What is left is summed in chunks.
"""

import math
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np
from scipy import sparse

from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.index.weights import covariate_means, level_weights
from analysis.models.design import Term
from analysis.models.families import family_of
from analysis.models.families.base import exponential
from analysis.models.fit import Fit
from analysis.models.spec import PartName
from analysis.system.progress import Monitor

CHUNK = 100_000
MOST_COMBINATIONS = 500_000_000

Codes = dict[str, np.ndarray]


class Grid:
    def __init__(self, fit: Fit) -> None:
        self.fit, self.factors = fit, family_of(fit.model).mean_factors
        year = fit.sample.year_name
        designs = [part.design for part in fit.parts.values()]
        names = dict.fromkeys(name for design in designs for name in design.levels)
        self.levels = {
            name: reduce(np.intersect1d, [d.levels[name] for d in designs if name in d.levels]) for name in names
        }
        self.levels[year] = designs[0].levels[year]
        self.weights = {name: level_weights(fit.model, fit.fitted, name, codes) for name, codes in self.levels.items()}
        self.weights[year] = np.ones(len(self.levels[year]))
        self.at, self.offset = covariate_means(fit.fitted), np.log(fit.fitted.mean(fit.fitted.effort))
        self.shared = [name for name in names if name == year or sum(name in d.levels for d in designs) > 1]
        self.terms = {name: self._terms_that_matter(name) for name in fit.parts}
        self.own = {
            part: list(dict.fromkeys(name for term in terms for name in term.factors if name not in self.shared))
            for part, terms in self.terms.items()
        }
        self.widest = max(map(self._size, self.own.values()))
        if self._size(self.shared) * self.widest > MOST_COMBINATIONS:
            raise InputError(
                f"The levels of {listed(names)} form too many combinations to average. "
                "Merge levels or leave out a term."
            )
        self._matrices: dict[PartName, sparse.csr_array] = {}
        self._small = self._size(self.shared) * self.widest <= CHUNK

    def _terms_that_matter(self, part: PartName) -> list[Term]:
        """Under a log link, terms with no tie to the year or the other part multiply every year alike."""
        design = self.fit.parts[part].design
        terms, tied = list(design.terms), set(self.shared)
        if self.factors[part] is exponential:
            for _ in design.terms:
                terms = [term for term in design.terms if tied & set(term.factors)]
                tied.update(name for term in terms for name in term.factors)
        design.require_estimable(terms)
        return terms

    def _size(self, names: Sequence[str]) -> int:
        return math.prod(len(self.levels[name]) for name in names)

    def _chunks(self, names: Sequence[str], most: int) -> Iterator[tuple[Codes, np.ndarray]]:
        for start in range(0, self._size(names), most):
            flat = np.arange(start, min(start + most, self._size(names)))
            places = np.unravel_index(flat, [len(self.levels[name]) for name in names]) if names else ()
            weight = np.ones(len(flat))
            for name, place in zip(names, places, strict=True):
                weight *= self.weights[name][place]
            yield {name: self.levels[name][place] for name, place in zip(names, places, strict=True)}, weight

    def year_means(
        self, parameters: np.ndarray, monitor: Monitor, slopes: bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        """Years x fits, for parameters x fits, up to a constant. `slopes` adds the first fit's derivatives."""
        years = len(self.fit.sample.year)
        values, jacobian = np.zeros((years, parameters.shape[1])), np.zeros((years, len(parameters)))
        for shared, weight in self._chunks(self.shared, max(1, CHUNK // self.widest)):
            monitor.check()
            rows = np.arange(len(weight))
            to_years = sparse.csr_array((weight, (shared[self.fit.sample.year_name], rows)), shape=(years, len(rows)))
            means = {part: self._part_mean(part, shared, parameters, slopes, monitor) for part in self.fit.parts}
            values += to_years @ reduce(np.multiply, [mean for mean, _, _ in means.values()])
            for part, (_, by_cell, by_shape) in means.items() if slopes else ():
                others = [mean[:, 0] for name, (mean, _, _) in means.items() if name != part]
                summing = to_years @ sparse.diags_array(others[0]) if others else to_years
                jacobian[:, self._span(part)] += (summing @ by_cell) @ self.fit.parts[part].design.expansion
                jacobian[:, self._span(None)] += summing @ by_shape
        return values, jacobian

    def _span(self, part: PartName | None) -> slice:
        """Where a part's coefficients, or the shapes, lie among the parameters."""
        rate = self.fit.parts["rate"].design.width
        shapes = rate + len(self.fit.shapes)
        return slice(rate) if part == "rate" else slice(shapes, None) if part else slice(rate, shapes)

    def _part_mean(
        self, part: PartName, shared: Codes, parameters: np.ndarray, slopes: bool, monitor: Monitor
    ) -> tuple[np.ndarray, sparse.csr_array, np.ndarray]:
        design, year = self.fit.parts[part].design, self.fit.sample.year_name
        count, shapes = len(shared[year]), parameters[self._span(None)]
        certain = (
            np.zeros(count, bool) if part == "rate" or self.fit.certain is None else self.fit.certain[shared[year]]
        )
        shared = {**shared, year: np.where(certain, design.levels[year][0], shared[year])}
        effects = design.expansion @ parameters[self._span(part)]
        mean, by_shape = np.zeros((count, parameters.shape[1])), np.zeros((count, len(shapes)))
        by_cell = sparse.csr_array((count, design.full_width))
        for own, weight in self._chunks(self.own[part], CHUNK):
            monitor.check()
            matrix = self._matrix(part, shared, own, len(weight))
            value, slope, shape_slopes = self.factors[part](matrix @ effects + self.offset * (part == "rate"), shapes)
            weights = np.outer(~certain, weight).ravel()
            averaging = sparse.csr_array((weights, np.arange(len(weights)), np.arange(count + 1) * len(weight)))
            mean += averaging @ value
            if slopes:
                by_cell = by_cell + averaging @ sparse.diags_array(slope[:, 0]) @ matrix
                for place, shape_slope in enumerate(shape_slopes):
                    by_shape[:, place] += averaging @ shape_slope[:, 0]
        mean[certain] = 1
        return mean, by_cell, by_shape

    def _matrix(self, part: PartName, shared: Codes, own: Codes, width: int) -> sparse.csr_array:
        if part in self._matrices:
            return self._matrices[part]
        count = len(next(iter(shared.values())))
        codes = {name: np.repeat(c, width) for name, c in shared.items()} | {
            name: np.tile(c, count) for name, c in own.items()
        }
        values = {name: np.full(count * width, value) for name, value in self.at.items()}
        matrix = self.fit.parts[part].design.cells(codes, values, self.terms[part]).matrix
        if self._small:
            self._matrices[part] = matrix
        return matrix
