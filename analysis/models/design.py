"""From terms to columns.

Every term first gets a column for each of its cells. Columns that repeat earlier ones are then dropped in order, which
leaves one coefficient for each year and makes each other factor's first level its reference.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.linalg import solve_triangular

from analysis.basics.wording import levels_of, listed
from analysis.errors import InputError, Notice, Remedy
from analysis.models.sample import LOG_EFFORT, Sample
from analysis.models.slots import Slots

MOST_LEVELS = 1000
MOST_PARAMETERS = 2000


@dataclass(frozen=True)
class Term:
    """A main effect or an interaction, and where its columns lie."""

    name: str
    factors: tuple[str, ...]
    covariates: tuple[str, ...]
    shape: tuple[int, ...]  # the levels of each factor
    curves: int  # columns for each cell
    start: int

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + math.prod(self.shape) * self.curves)

    @property
    def is_interaction(self) -> bool:
        return len(self.factors) + len(self.covariates) > 1


@dataclass(frozen=True, eq=False)
class Design:
    """The columns of one part's fixed terms, and which of them have a coefficient."""

    sample: Sample  # a row for each distinct combination that was fitted
    terms: tuple[Term, ...]
    levels: Mapping[str, np.ndarray]  # the codes of the levels that were fitted
    kept: np.ndarray  # the columns that have a coefficient
    filled: np.ndarray  # the columns that have rows
    repeats: Mapping[str, np.ndarray]  # for each term, the combinations of columns that are zero on every row

    @property
    def width(self) -> int:
        return len(self.kept)

    @property
    def full_width(self) -> int:
        return self.terms[-1].span.stop

    def cells_of(self, sample: Sample, terms: Iterable[Term] | None = None) -> Slots:
        """The columns of every cell, dropped ones too. A level that was not fitted gives NaN."""
        if LOG_EFFORT in self.sample.covariates:
            sample = sample.with_log_effort()
        count = len(sample)
        columns: list[np.ndarray] = [np.empty((count, 0), np.int32)]
        entries: list[np.ndarray] = [np.empty((count, 0))]
        for term in self.terms if terms is None else terms:
            cell, entry = np.zeros(count, np.int32), np.ones((count, 1))
            for name, size in zip(term.factors, term.shape, strict=True):
                place = self._places[name][sample.factors[name].codes]
                entry[place < 0] = np.nan
                cell = cell * size + np.maximum(place, 0)
            for name in term.covariates:
                basis = self.sample.covariates[name].basis(sample.covariates[name].values)
                entry = _row_products(entry, basis)
            columns.append(term.start + cell[:, None] * term.curves + np.arange(term.curves, dtype=np.int32))
            entries.append(entry)
        return Slots(np.hstack(columns), np.hstack(entries), self.full_width)

    def slots(self, sample: Sample) -> Slots:
        """The columns that have a coefficient."""
        cells = self.cells_of(sample)
        renumbered = np.full(self.full_width, -1, np.int32)
        renumbered[self.kept] = np.arange(self.width)
        return Slots(renumbered[cells.columns], cells.values, self.width)

    @cached_property
    def _places(self) -> dict[str, np.ndarray]:
        places = {name: np.full(len(self.sample.factors[name]), -1, np.int32) for name in self.levels}
        for name, codes in self.levels.items():
            places[name][codes] = np.arange(len(codes))
        return places

    @cached_property
    def expansion(self) -> np.ndarray:
        """Coefficients to a value for every cell, with each later term as small as the earlier ones allow.

        Where one factor is nested in another, a prediction for a combination that never occurs would otherwise depend
        on which level was dropped, and so on the names of the levels.
        """
        matrix = np.zeros((self.full_width, self.width))
        matrix[self.kept, np.arange(self.width)] = 1
        for term in reversed(self.terms):
            null = self.repeats[term.name]
            if null.size:
                own = null[term.span]
                matrix -= null @ np.linalg.solve(own.T @ own, own.T @ matrix[term.span])
        return matrix

    def mean_cells(self, weights: Mapping[str, np.ndarray], at: Mapping[str, float], by: Sequence[str]) -> np.ndarray:
        """Least-squares means, as weights on the cells: a row for each combination of `by`."""
        places = np.indices([len(self.levels[name]) for name in by]).reshape(len(by), -1)
        count = places.shape[1]
        blocks = []
        for term in self.terms:
            parts = [
                np.eye(len(self.levels[n]))[places[by.index(n)]] if n in by else weights[n][None] for n in term.factors
            ]
            parts += [self.sample.covariates[n].basis(np.array([at[n]])) for n in term.covariates]
            block = np.ones((count, 1))
            for part in parts:
                block = _row_products(block, part)
            blocks.append(block)
        return np.hstack(blocks)

    def level_shares(
        self, weights: Mapping[str, np.ndarray], by: Sequence[str], codes: Mapping[str, np.ndarray], count: int
    ) -> np.ndarray:
        """The weight in each of those means of `count` combinations of levels, which `codes` lists by factor."""
        places = np.indices([len(self.levels[name]) for name in by]).reshape(len(by), -1)
        shares = np.ones((places.shape[1], count))
        for name, own in codes.items():
            place = self._places[name][own]
            shares *= places[by.index(name)][:, None] == place if name in by else weights[name][place]
        return shares

    def slope_places(self) -> np.ndarray:
        """Which coefficients multiply a measured column."""
        measured = np.zeros(self.full_width, bool)
        for term in self.terms:
            measured[term.span] = bool(term.covariates)
        return measured[self.kept]

    def term_width(self, term: Term) -> int:
        return int(np.count_nonzero((self.kept >= term.span.start) & (self.kept < term.span.stop)))

    def cell_names(self, term: Term) -> list[tuple[str, ...]]:
        return list(product(*([self.sample.factors[n].labels[code] for code in self.levels[n]] for n in term.factors)))

    def require_estimable(self, terms: Iterable[Term], needed: np.ndarray | None = None) -> None:
        """Refuse a fixed interaction with an empty cell: a mean over its cells would rest on nothing.

        `needed` marks the columns that the mean will use, if not all.
        """
        lacking = ~self.filled if needed is None else needed & ~self.filled
        for term in terms:
            if len(term.factors) < 2 or not term.curves:
                continue
            empty = np.flatnonzero(lacking[term.span].reshape(-1, term.curves).all(axis=1))
            if not len(empty):
                continue
            names = self.cell_names(term)
            cells = [", ".join(levels_of(n, [v]) for n, v in zip(term.factors, names[i], strict=True)) for i in empty]
            column, level = term.factors[-1], names[empty[0]][-1]
            if column == self.sample.year_name:
                column, level = term.factors[0], names[empty[0]][0]
            raise InputError(
                f"The interaction {term.name} has no usable trips in "
                f"{listed((f'({c})' for c in cells), 4)}, so a year's "
                "mean cannot be estimated. Merge levels, or make the term random.",
                Remedy(f"Merge {column} {level} into another level", "merge", (column, level)),
                Remedy(f"Make {term.name} random", "make_random", (term.name,)),
                Remedy(f"Leave {term.name} out", "drop_term", (term.name,)),
            )

    def notices(self, part: str) -> list[Notice]:
        """On terms that lost columns, or that are not what their names suggest."""
        found = []
        for term in self.terms[1:]:
            if len(term.covariates) > 1 and any(self.sample.covariates[name].is_penalised for name in term.covariates):
                text = (
                    f"In the {part} part, “{term.name}” multiplies straight lines: a smooth bends with one column only."
                )
                found.append(Notice(text))
            expected = math.prod(size - 1 for size in term.shape) * term.curves
            if term.name == LOG_EFFORT or term.is_interaction or not term.curves:
                continue
            if expected and self.term_width(term) == expected:
                continue
            why = "has only one level left" if not expected else "repeats earlier terms"
            what = "its redundant columns were dropped" if self.term_width(term) else "it was dropped"
            remedy = Remedy(f"Leave {term.name} out", "drop_term", (term.name,))
            found.append(Notice(f"In the {part} part, “{term.name}” {why}, so {what}.", (remedy,)))
        return found


def _row_products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """In each row, every entry of `left` times every entry of `right`."""
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), left.shape[1] * right.shape[1])


def build_design(patterns: Sample, names: Sequence[str]) -> Design:
    """`patterns` has a row for each combination of the terms' columns. The first name is the year, or an intercept."""
    levels = {name: np.flatnonzero(patterns.factors[name].totals()) for name in patterns.factor_names(names)}
    terms: list[Term] = []
    for name in sorted(names, key=lambda name: len(patterns.split(name))):
        factors = patterns.factor_names([name])
        covariates = tuple(column for column in patterns.split(name) if column not in factors)
        curves = math.prod(patterns.covariates[column].width for column in covariates)
        shape = tuple(len(levels[column]) for column in factors)
        terms.append(Term(name, factors, covariates, shape, curves, terms[-1].span.stop if terms else 0))
        _require_modest(terms[-1])
    design = Design(patterns, tuple(terms), levels, np.array([]), np.array([]), {})
    cells = design.cells_of(patterns)
    if len(cells) * cells.width**2 < 2e7:  # a small design is quickest dense
        dense = np.zeros((len(cells), cells.width))
        np.put_along_axis(dense, cells.columns, cells.values, axis=1)
        gram = dense.T @ dense
    else:
        gram = (cells.transposed @ cells.matrix).toarray()
    kept, repeats = _independent_columns(gram, terms)
    return replace(design, kept=kept, filled=gram.diagonal() > 0, repeats=repeats)


def confounded_with_year(design: Design) -> list[str]:
    """The terms whose effects cannot be told from those of the years."""
    year, found = design.terms[0], []
    for term in design.terms[1:]:
        shifts = design.repeats[term.name][year.span]
        if year.name not in term.factors and shifts.size and np.ptp(shifts, axis=0).max() > 1e-6:
            found.append(term.name)
    return found


def require_year_apart(design: Design) -> None:
    """Refuse a term that would take the years' effects for its own."""
    confounded = confounded_with_year(design)
    if not confounded:
        return
    term = confounded[0]
    remedy = Remedy(f"Leave {term} out", "drop_term", (term,))
    if term == LOG_EFFORT:
        remedy = Remedy("Take catch as proportional to effort", "set", ("model.effort_slope", '"proportional"'))
    raise InputError(
        f"The term “{term}” is confounded with {design.terms[0].name}: in the trips that inform the model it changes "
        "only between years, so the year effects cannot be told from it. Leave it out, or split the series in two.",
        remedy,
    )


def require_few_levels(name: str, levels: int) -> None:
    """Refuse a factor that is probably an identifier or a measurement."""
    if levels > MOST_LEVELS:
        raise InputError(
            f"As a factor, “{name}” has {levels:,} levels, and the limit is {MOST_LEVELS:,}. If it identifies trips, "
            "leave it out. If it is a measurement, bin it or make it continuous. If it is a vessel, make it random.",
            Remedy(f"Leave {name} out", "drop_term", (name,)),
        )


def _require_modest(term: Term) -> None:
    require_few_levels(term.name, math.prod(term.shape))
    remedy = Remedy(f"Leave {term.name} out", "drop_term", (term.name,))
    if term.span.stop > MOST_PARAMETERS:
        text = f"With “{term.name}” the model has {term.span.stop:,} columns, and the limit is {MOST_PARAMETERS:,}."
        raise InputError(f"{text} Merge levels or leave terms out.", remedy)


def _independent_columns(gram: np.ndarray, terms: Sequence[Term]) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """A Cholesky factorization that passes over each column whose pivot vanishes."""
    size = len(gram)
    years = terms[0].span.stop  # these never overlap, so they need no search
    lower = np.zeros((size, size))
    lower[:, :years] = gram[:, :years] / np.sqrt(gram.diagonal()[:years])
    kept, repeats = list(range(years)), {terms[0].name: np.zeros((size, 0))}
    for term in terms[1:]:
        reference = (
            (np.indices(term.shape) == 0).sum(axis=0).repeat(term.curves) if term.shape else np.zeros(term.curves)
        )
        dropped = []
        for column in term.start + np.argsort(reference, kind="stable"):
            rank = len(kept)
            known = lower[column, :rank]
            pivot = gram[column, column] - known @ known
            if pivot > 1e-9 * gram[column, column] + 1e-12:
                lower[:, rank] = (gram[column] - lower[:, :rank] @ known) / math.sqrt(pivot)
                kept.append(column)
            else:
                dropped.append(column)
        null = repeats[term.name] = np.zeros((size, len(dropped)))
        if dropped:
            factor = lower[:, : len(kept)]
            null[dropped, np.arange(len(dropped))] = 1
            null[kept] = -solve_triangular(factor[kept], factor[dropped].T, lower=True, trans="T", check_finite=False)
    return np.sort(kept), repeats
