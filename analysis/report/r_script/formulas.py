"""A model's terms as R formulas, and the R functions that every family's script needs."""

import math
from collections.abc import Iterable
from itertools import combinations

from analysis.models.fit import Fit
from analysis.models.screening import softened_response
from analysis.models.spec import PartName
from analysis.report.r_script.text import numbers, plain_names, strings

_WITH_CATCH = """# A year or level with no positive trips leaves the fit.
with_catch <- function(rows, factors) {
  for (f in factors) rows <- rows[ave(rows$positive, rows[[f]], FUN = max) > 0, ]
  droplevels(rows)
}"""

_COLUMNS = """# A part's design matrix on a grid. It is NA for a level that the part was not fitted to.
design <- function(terms, rows, grid) {
  for (f in names(Filter(is.factor, grid))) grid[[f]] <- factor(grid[[f]], levels(rows[[f]]))
  model.matrix(terms, model.frame(terms, grid, na.action = na.pass))
}"""

_INDEPENDENT = """# Some columns repeat earlier terms. Keep what each term adds, whatever its levels are called.
independent <- function(rows, ...) {
  cells <- function(term, data) model.matrix(term, model.frame(term, data, na.action = na.pass))
  terms <- list(...)
  bases <- list()
  columns <- function(data) do.call(cbind, Map(function(t, b) cells(t, data) %*% b, terms[seq_along(bases)], bases))
  for (term in terms) {
    new <- svd(if (length(bases)) qr.resid(qr(columns(rows)), cells(term, rows)) else cells(term, rows), nu = 0)
    bases[[length(bases) + 1]] <- new$v[, new$d > 1e-6, drop = FALSE]
  }
  function(...) columns(data.frame(...))
}"""


class Formulas:
    def __init__(self, fit: Fit) -> None:
        self.fit, sample = fit, fit.sample
        columns = sample.columns(fit.model.terms)
        plain = {sample.year_name: "year"} | plain_names(name for name in columns if name != sample.year_name)
        self.names = {name: plain[name] for name in columns}

    def factors(self, *parts: PartName) -> str:
        terms = [term for part in parts for term in self.fit.model.fixed(part)]
        return strings(self.names[name] for name in self.fit.sample.factor_names(terms))

    def helpers(self) -> list[str]:
        irregular = any(not self._is_regular(part) for part in self.fit.parts)
        return [self._curves(), _WITH_CATCH, self._grid(), _COLUMNS, _INDEPENDENT * irregular]

    def _curves(self) -> str:
        lines = []
        for column, name in self.names.items():
            if (covariate := self.fit.sample.covariates.get(column)) is None:
                continue
            knots = covariate.centre + covariate.spread * covariate.knots
            body = f"(x - {covariate.centre!r}) / {covariate.spread!r}"
            if len(knots):
                body = f"splines::ns(x, knots = {numbers(knots[1:-1])}, Boundary.knots = {numbers(knots[[0, -1]])})"
            lines.append(f"{name}_curve <- function(x) {body}")
        return "\n".join(lines)

    def _grid(self) -> str:
        observed = self.fit.model.averaging == "observed"
        weighing = "\n  for (f in setdiff(factors, unweighted)) grid$w <- grid$w * c(table(rows[[f]]))[grid[[f]]]"
        unweighted = strings(["year", *([self.names[self.fit.model.area]] if self.fit.model.area else [])])
        return f"""# Every combination of levels, weighted {"by their shares of trips" if observed else "equally"}. \
Numbers are at their means.
grid_of <- function(rows, factors) {{
  grid <- data.frame(expand.grid(lapply(rows[factors], levels)), lapply(Filter(is.numeric, rows), mean), w = 1)\
{weighing.replace("unweighted", unweighted) * observed}
  grid
}}"""

    def _terms(self, part: PartName) -> list[tuple[tuple[str, ...], bool]]:
        """The columns of each term that adds anything, and whether it has all the coefficients that R would give it.

        R refuses a factor with one level, so those are left out.
        """
        design, found = self.fit.parts[part].design, []
        for term in design.terms:
            sizes = {name: size for name, size in zip(term.factors, term.shape, strict=True) if size > 1}
            curves = (max(len(design.sample.covariates[name].knots) - 1, 1) for name in term.covariates)
            width = math.prod(size - (term is not design.terms[0]) for size in sizes.values()) * math.prod(curves)
            if design.term_width(term):
                found.append(((*sizes, *term.covariates), design.term_width(term) == width))
        return found

    def _is_regular(self, part: PartName) -> bool:
        terms = self._terms(part)
        present = {frozenset(columns) for columns, _ in terms}
        margins = (
            frozenset(m) for columns, _ in terms if len(columns) > 1 for m in combinations(columns, len(columns) - 1)
        )
        return all(whole for _, whole in terms) and all(margin in present for margin in margins)

    def _term(self, columns: Iterable[str]) -> str:
        names = ((self.names[column], column in self.fit.sample.factors) for column in columns)
        return ":".join(name if is_factor else f"{name}_curve({name})" for name, is_factor in names) or "1"

    def fixed(self, part: PartName) -> str:
        """The right-hand side of a formula. It may rest on `setup`."""
        terms = [columns for columns, _ in self._terms(part)]
        if self._is_regular(part):
            return " + ".join(map(self._term, terms))
        return f"0 + {part}_columns({', '.join(dict.fromkeys(self.names[c] for term in terms for c in term))})"

    def setup(self, part: PartName, rows: str) -> str:
        lines = [f"{part}_terms <- ~ {self.fixed(part)}"]
        if not self._is_regular(part):
            terms = ", ".join(f"~ 0 + {self._term(columns)}" for columns, _ in self._terms(part))
            lines.insert(0, f"{part}_columns <- independent({rows}, {terms})")
        return "\n".join(lines)

    def random(self, part: PartName) -> str:
        """To follow `fixed`. A term that repeats a fixed one has no variance to estimate, and is left out."""
        sample, model, rows = self.fit.sample, self.fit.model, self.fit.parts[part].sample

        def repeats(term: str) -> bool:
            fixed = (t for t in model.fixed(part) if sample.factor_names([t]) == sample.split(t))
            return any(rows.crossing([term, other])[1] == rows.crossing([other])[1] for other in fixed)

        return "".join(f" + (1 | {self._term(sample.split(t))})" for t in model.random(part) if not repeats(t))

    @property
    def softened(self) -> bool:
        return bool(softened_response(self.fit.parts["binomial"].sample, self.fit.model.binomial)[1])

    def presence_rows(self) -> str:
        """Makes `binomial_rows`, with the response y."""
        sample, terms = self.fit.sample, self.fit.model.binomial
        text = f"""# Binomial part. A year in which every trip is positive leaves it, and has a proportion of 1.
binomial_rows <- with_catch(trips, {self.factors("binomial")})
binomial_rows <- droplevels(binomial_rows[ave(binomial_rows$positive, binomial_rows$year, FUN = min) == 0, ])
binomial_rows$y <- binomial_rows$positive
"""
        if self.softened:
            groups = [(name,) for name in sample.factor_names(terms)] + [sample.factor_names([t]) for t in terms]
            listing = ", ".join(strings(self.names[n] for n in group) for group in dict.fromkeys(groups) if group)
            text += f"""# In a level of n trips that is all positive, or all zero, half a trip counts the other way.
nudge <- 0
for (f in list({listing})) {{
  level <- do.call(paste, lapply(binomial_rows[f], as.integer))
  nudge <- pmax(nudge, ave(binomial_rows$y, level, FUN = function(y) all(y == y[1]) * 0.5 / length(y)))
}}
binomial_rows$y <- abs(binomial_rows$y - nudge)
"""
        return text + self.setup("binomial", "binomial_rows")

    def logistic(self) -> str:
        """The binomial part with no random terms."""
        formula = f"y ~ {self.fixed('binomial')}"
        call = f"glm({formula}, binomial, binomial_rows, epsilon = 1e-12, maxit = 100)"
        return f"binomial_fit <- {f'suppressWarnings({call})  # y is not whole' if self.softened else call}"
