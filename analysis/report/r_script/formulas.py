"""A model's terms as R formulas."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import combinations

from analysis.models.families import family_of
from analysis.models.fit import Fit
from analysis.models.sample import LOG_EFFORT
from analysis.models.spec import PartName
from analysis.report.r_script.text import numbers, plain_names, strings


@dataclass(frozen=True)
class _Term:
    columns: tuple[str, ...]  # without factors of one level, which R refuses
    whole: bool  # whether it has all the coefficients that R would give it


class Formulas:
    """The names and formulas of one fit. `model` has the terms that its options imply written out."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.family = fit, family_of(fit.model)
        self.model, self.sample = self.family.with_implied_terms(fit.sample, fit.model)
        columns = dict.fromkeys((self.sample.year_name, *self.sample.columns(self.model.terms)))
        own = {self.sample.year_name: "year", LOG_EFFORT: "log_effort"}
        plain = own | plain_names(name for name in columns if name not in own)
        self.names = {name: plain[name] for name in columns}

    @property
    def area(self) -> str:
        """The R name of the column whose levels have weights; empty if there is none."""
        return self.names[self.model.area] if self.model.area else ""

    def rows(self, part: PartName) -> str:
        """The R name of the rows that a part was fitted to."""
        return "rate_rows" if self.family.zero_inflated else f"{part}_rows"

    def factor_names(self, *parts: PartName) -> list[str]:
        """Of the fixed factors."""
        terms = [term for part in parts for term in self.model.fixed(part)]
        return [self.names[name] for name in self.sample.factor_names(terms)]

    def factors(self, *parts: PartName) -> str:
        return strings(self.factor_names(*parts))

    def curves(self) -> str:
        """A function for each continuous term: standardized, or a spline with our knots."""
        lines = []
        for column, name in self.names.items():
            if (covariate := self.sample.covariates.get(column)) is None or not covariate.width:
                continue
            knots = covariate.centre + covariate.spread * covariate.knots
            body = f"(x - {covariate.centre!r}) / {covariate.spread!r}"
            if len(knots):
                body = f"splines::ns(x, knots = {numbers(knots[1:-1])}, Boundary.knots = {numbers(knots[[0, -1]])})"
            lines.append(f"{name}_curve <- function(x) {body}")
        return "\n".join(lines)

    def _terms(self, part: PartName, without: Collection[str]) -> list[_Term]:
        """Those that add anything."""
        design, found = self.fit.parts[part].design, []
        for term in design.terms:
            sizes = {name: size for name, size in zip(term.factors, term.shape, strict=True) if size > 1}
            curves = (max(len(design.sample.covariates[name].knots) - 1, 1) for name in term.covariates)
            contrasts = sizes.values() if term is design.terms[0] else (size - 1 for size in sizes.values())
            if (width := design.term_width(term)) and term.name not in without:
                found.append(_Term((*sizes, *term.covariates), width == math.prod([*contrasts, *curves])))
        return found

    def is_regular(self, part: PartName, without: Collection[str] = ()) -> bool:
        """Whether R's own coding of the terms has full rank."""
        terms = self._terms(part, without)
        present = {frozenset(term.columns) for term in terms}
        crossed = (term.columns for term in terms if len(term.columns) > 1)
        margins = (frozenset(margin) for columns in crossed for margin in combinations(columns, len(columns) - 1))
        return all(term.whole for term in terms) and all(margin in present for margin in margins)

    def _written(self, columns: Iterable[str]) -> str:
        names = ((self.names[column], column in self.sample.factors) for column in columns)
        return ":".join(name if is_factor else f"{name}_curve({name})" for name, is_factor in names) or "1"

    def fixed(self, part: PartName, without: Collection[str] = ()) -> str:
        """The right-hand side of a formula, `without` some terms. It may rest on `setup`."""
        terms = [term.columns for term in self._terms(part, without)]
        if self.is_regular(part, without):
            return " + ".join(map(self._written, terms))
        return f"0 + {part}_columns({', '.join(dict.fromkeys(self.names[c] for term in terms for c in term))})"

    def setup(self, part: PartName, rows: str, without: Collection[str] = ()) -> str:
        """Makes `rate_terms` or `binomial_terms`."""
        lines = [f"{part}_terms <- ~ {self.fixed(part, without)}"]
        if not self.is_regular(part, without):
            terms = ", ".join(f"~ 0 + {self._written(term.columns)}" for term in self._terms(part, without))
            lines.insert(0, f"{part}_columns <- independent({rows}, {terms})")
        return "\n".join(lines)

    def random_terms(self, part: PartName) -> list[str]:
        """As R writes them. One that repeats a fixed term has no variance to estimate, and is left out."""
        sample, model, rows = self.sample, self.model, self.fit.parts[part].sample

        def repeats(term: str) -> bool:
            fixed = (t for t in model.fixed(part) if sample.factor_names([t]) == sample.split(t))
            return any(rows.crossing([term, other])[1] == rows.crossing([other])[1] for other in fixed)

        return [self._written(sample.split(term)) for term in model.random(part) if not repeats(term)]

    def random(self, part: PartName) -> str:
        """To follow `fixed`, for lme4 and glmmTMB."""
        return "".join(f" + (1 | {term})" for term in self.random_terms(part))

    def noise(self, part: PartName) -> list[str]:
        """The random terms that hold the vessels' good and bad years."""
        terms = (term for term in self.model.random(part) if self.sample.is_vessel_year(term))
        return [self._written(self.sample.split(term)) for term in terms]
