"""The rows that reach the model, as arrays."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import Factor, combine, ranks
from analysis.models.covariate import Covariate
from analysis.trips.periods import Periods

# Two terms that no column of the user's stands behind.
LOG_EFFORT = "log(effort)"
INTERCEPT = "(intercept)"


def split_term(term: str, find: Callable[[str], object]) -> tuple[str, ...]:
    """The columns of `area:season`. A column may itself have a colon in its name, so known names are tried first."""
    pieces = term.split(":")
    for count in range(len(pieces), 0, -1):
        head = ":".join(pieces[:count])
        if find(head) or count == 1:
            return (head, *(split_term(":".join(pieces[count:]), find) if pieces[count:] else ()))
    raise AssertionError("unreachable")


@dataclass(frozen=True, eq=False)
class Sample:
    """The modelled trips, with their factors as codes and their continuous terms as curves."""

    year_name: str
    factors: Mapping[str, Factor]  # the year among them, with a level for every year from first to last
    covariates: Mapping[str, Covariate]
    catch: np.ndarray
    effort: np.ndarray
    weight: np.ndarray  # how many trips a row stands for; other than 1 only in a bootstrap
    rows: np.ndarray  # positions among the modelled trips
    periods: Periods  # the levels of the year, which may be quarters or any other time step
    vessel_name: str = ""
    vessel: Factor | None = None

    def __len__(self) -> int:
        return len(self.catch)

    @property
    def year(self) -> Factor:
        return self.factors[self.year_name]

    @property
    def years(self) -> np.ndarray:
        """When each period starts: whole years, or else decimal ones."""
        return self.periods.years if self.periods.whole_numbers else self.periods.times

    @property
    def positive(self) -> np.ndarray:
        return self.catch > 0

    @property
    def cpue(self) -> np.ndarray:
        return self.catch / self.effort

    def take(self, rows: np.ndarray) -> "Sample":
        if rows.dtype == bool:
            if rows.all():
                return self
            rows = np.flatnonzero(rows)
        return replace(
            self,
            factors={name: factor.take(rows) for name, factor in self.factors.items()},
            covariates={name: covariate.take(rows) for name, covariate in self.covariates.items()},
            catch=self.catch[rows],
            effort=self.effort[rows],
            weight=self.weight[rows],
            rows=self.rows[rows],
            vessel=None if self.vessel is None else self.vessel.take(rows),
        )

    def with_log_effort(self) -> "Sample":
        """With log(effort) among the continuous terms."""
        if LOG_EFFORT in self.covariates:
            return self
        return replace(self, covariates={**self.covariates, LOG_EFFORT: Covariate.of(np.log(self.effort))})

    def in_years(self, codes: np.ndarray) -> "Sample":
        """The same trips, as if each had been made in another year."""
        return replace(self, factors={**self.factors, self.year_name: Factor(codes, self.year.labels)})

    def has_year(self, term: str) -> bool:
        return self.year_name in self.split(term)

    def is_vessel_year(self, term: str) -> bool:
        """Whether a term crosses the year with the vessel, and so holds the vessels' good and bad years."""
        return {self.year_name, self.vessel_name} <= set(self.split(term))

    def reweighted(self, weight: np.ndarray) -> "Sample":
        return replace(self, weight=weight.astype(float)).take(weight > 0)

    def mean(self, values: np.ndarray) -> float:
        return float(values @ self.weight / self.weight.sum())

    def split(self, term: str) -> tuple[str, ...]:
        if term == INTERCEPT:
            return ()
        return split_term(term, lambda name: name in self.factors or name in self.covariates)

    def columns(self, terms: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for term in terms for name in self.split(term)))

    def factor_names(self, terms: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for name in self.columns(terms) if name in self.factors)

    def crossing(self, terms: Iterable[str]) -> tuple[np.ndarray, int]:
        """A code for each combination of values that the terms' columns take, and how many there are."""
        names = self.columns(terms)
        codes = (self.factors[n].codes if n in self.factors else ranks(self.covariates[n].values) for n in names)
        return combine(codes, len(self))

    def describe(self, term: str, row: int) -> list[tuple[str, str]]:
        """The column and level of each factor of a term, at one row."""
        return [(n, self.factors[n].labels[self.factors[n].codes[row]]) for n in self.factor_names([term])]
