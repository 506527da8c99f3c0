"""The spatial model as an sdmTMB script, on our mesh and our grid."""

import numpy as np

from analysis.basics.grouping import Factor
from analysis.models.families import fit_model
from analysis.models.screening import softened_response
from analysis.models.spec import STANDARD_CONVENTIONS, PartName
from analysis.pipeline import IndexRun, space
from analysis.report.r_script.fits import presence_rows
from analysis.report.r_script.formulas import Formulas
from analysis.report.r_script.part_terms import PartTerms
from analysis.report.r_script.rows import ROWS_FILE, Column, columns_of, read_table, reading, table_csv
from analysis.report.r_script.text import numbers, string, strings
from analysis.space.results import Mesh, SpatialIndex

_FAMILIES = {
    "tweedie": "tweedie()",
    "negbin": "nbinom2()",
    "negbin1": "nbinom1()",
    "poisson": "poisson()",
    "delta_lognormal": "lognormal()",
    "delta_gamma": 'Gamma("log")',
}
_YEARLY_FIELDS = {"independent": "iid", "ar1": "ar1", "none": "off"}


class SpatialScript:
    """`sections` is the script after its heading, and `tables` the CSV files that it reads."""

    def __init__(self, run: IndexRun) -> None:
        assert run.recipe.space
        self.run, self.options = run, run.recipe.space
        self.result: SpatialIndex = space.spatial(run)
        # The fit without fields has the same rows and columns in each part, and so gives the formulas.
        model = run.selected().model.model_copy(update={**STANDARD_CONVENTIONS, "binomial_fit": "likelihood"})
        self.formulas = Formulas(fit_model(run.sample().take(self.result.layout.used), model, run.monitor))
        self.parts = {part: PartTerms(self.formulas, part, by_gam=True) for part in self.formulas.fit.parts}
        layout = self.result.layout
        self.columns = {
            ROWS_FILE: [*columns_of(self.formulas.sample, model, self.formulas.names), *_positions(layout.points)],
            "grid.csv": self._grid_columns(),
            "vertices.csv": _positions(layout.mesh.vertices),
            "triangles.csv": [
                Column(name, name, side) for name, side in zip("abc", _corners(layout.mesh), strict=True)
            ],
        }

    @property
    def tables(self) -> dict[str, bytes]:
        return {name: table_csv(columns) for name, columns in self.columns.items()}

    def _grid_columns(self) -> list[Column]:
        grid, sample = self.result.layout.grid, self.formulas.sample
        columns = [*_positions(grid.points), Column("cell_area", "cell_area", grid.area)]
        for name in self.result.from_grid:
            assert self.options.grid
            cells = self.run.read(self.options.grid)[1].keep(grid.rows)
            values: Factor | np.ndarray = cells.factor(name) if name in sample.factors else cells.numbers(name)
            columns.append(Column(name, self.formulas.names[name], values))
        return columns

    @property
    def in_one_model(self) -> bool:
        """Whether sdmTMB can hold both parts together, which its correction for bias needs."""
        if len(self.parts) == 1:
            return True
        fit = self.formulas.fit
        rows = fit.parts["binomial"].sample
        if len(rows) != len(fit.fitted) or softened_response(rows, self.formulas.model.binomial)[1]:
            return False
        alike = self._terms("rate") == self._terms("binomial")
        return alike or not any(terms.has_effects for terms in self.parts.values())

    @property
    def sections(self) -> list[str]:
        return [
            "# This script was written from sdmTMB's documentation and source (version 0.7.4).\n"
            "# CPUE Workbench's tests do not run it with sdmTMB itself. Expect it to take minutes.\n"
            'source("spatial.R")',
            self._reading(),
            self.formulas.curves(),
            self._fitter(),
            self._one_model() if self.in_one_model else self._two_models(),
        ]

    def _random_terms(self) -> list[str]:
        return list(dict.fromkeys(term for part in self.parts for term in self.formulas.random_terms(part)))

    def _reading(self) -> str:
        sample = self.formulas.sample
        steps = 1 + np.flatnonzero(sample.year.totals(sample.positive))
        tables = {"cells": "grid.csv", "vertices": "vertices.csv", "triangles": "triangles.csv"}
        return "\n".join(
            [
                reading(sample, self.columns[ROWS_FILE]),
                "# Positions are in km, and areas in square km.",
                *(read_table(table, file, self.columns[file]) for table, file in tables.items()),
                f"steps <- setNames({numbers(steps)}, years)  # they count periods without trips too",
                f"crossings <- {strings(term for term in self._random_terms() if ':' in term)}",
                "trips <- with_crossings(transform(trips, step = unname(steps[as.character(year)]), "
                "cpue = catch / effort), crossings)",
            ]
        )

    def _fitter(self) -> str:
        by_year = _YEARLY_FIELDS[self.options.by_year]
        gaps = ", extra_time = min(steps):max(steps)" if by_year == "ar1" else ""
        return f"""fit_fields <- function(formula, rows, family, ...) {{
  checked(sdmTMB(formula, rows, mesh_for(rows, vertices, triangles), time = "step", family = family,
    spatial = "on", spatiotemporal = "{by_year}", share_range = TRUE, reml = FALSE{gaps}, ...))
}}"""

    def _terms(self, part: PartName) -> str:
        terms = self.parts[part]
        random = (f"(1 | {term.replace(':', '.')})" for term in self.formulas.random_terms(part))
        return " + ".join([self.formulas.fixed(part, terms.held_by_gam), *terms.smooth_terms(), *random])

    def _setup(self, part: PartName) -> str:
        terms = self.parts[part]
        return "\n".join(filter(None, [self.formulas.setup(part, terms.rows, terms.held_by_gam), terms.knots()]))

    def _knots(self, part: PartName) -> str:
        return ", knots = knots" if self.parts[part].smooths else ""

    def _one_model(self) -> str:
        formulas = self.formulas
        family, offset = _FAMILIES[formulas.model.family], ""
        lines = [f"rows <- with_catch(trips, {formulas.factors(*self.parts)})"]
        formula, links = f"cpue ~ {self._terms('rate')}", "list(rate = eta$est)"
        if not formulas.family.delta:
            lines.append("rate_rows <- rows")
            formula, offset = f"catch ~ {self._terms('rate')}", ', offset = "log_effort"'
        else:
            lines.append("rate_rows <- droplevels(rows[rows$catch > 0, ])")
        if len(self.parts) == 2:
            lines += ["binomial_rows <- rows", self._setup("binomial")]
            family, links = f"{formulas.model.family}()", "list(binomial = eta$est1, rate = eta$est2)"
            if self._terms("binomial") != self._terms("rate"):
                formula = f"list(cpue ~ {self._terms('binomial')},\n  {formula})"
        has_smooths = any(terms.smooths for terms in self.parts.values())
        return "\n".join(
            [
                *lines,
                self._setup("rate"),
                f"fit <- fit_fields({formula}, rows, {family}{offset}{self._knots('rate')})",
                "" if has_smooths else f"same_maximum(fit, {self.result.loglik:.4f})",
                self._predictor(),
                f"links <- function(data) {{\n  eta <- predicted(fit, data)\n  {links}\n}}",
                self._grid(),
                "totals <- get_index(predicted(fit, grid, return_tmb_object = TRUE), area = grid$area_of_row, "
                "bias_correct = TRUE)",
                self._comparison(self.result.total, self.result.total_se_log),
            ]
        )

    def _two_models(self) -> str:
        formulas = self.formulas
        return "\n".join(
            [
                'cat("sdmTMB cannot hold these two parts in one model, so totals are compared before their '
                'correction for bias.\\n")',
                "rate_rows <- droplevels(trips[trips$catch > 0, ])",
                self._setup("rate"),
                f"rate_fit <- fit_fields(cpue ~ {self._terms('rate')}, rate_rows, "
                f"{_FAMILIES[formulas.model.family]}{self._knots('rate')})",
                presence_rows(formulas, softened=True),
                self._setup("binomial"),
                f"binomial_fit <- fit_fields(y ~ {self._terms('binomial')}, binomial_rows, binomial(),\n"
                f"  weights = rep(1, nrow(binomial_rows)){self._knots('binomial')})",
                self._predictor(),
                "links <- function(data) {\n"
                "  list(binomial = predicted(binomial_fit, data)$est, rate = predicted(rate_fit, data)$est)\n}",
                self._grid(),
                "totals <- totals_at_modes(grid, links)",
                self._comparison(self.result.uncorrected, np.full(len(self.result.total), np.nan)),
            ]
        )

    def _predictor(self) -> str:
        """sdmTMB predicts with every random intercept or with none, where we leave out only the vessel's."""
        vessel = self.formulas.names.get(self.formulas.sample.vessel_name)
        of_vessel = [vessel in term.split(":") for term in self._random_terms()]
        text = f"""predicted <- function(fit, data, ...) {{
  for (f in intersect(names(Filter(is.factor, fit$data)), names(data))) {{
    data[[f]] <- factor(data[[f]], levels(fit$data[[f]]))
    data[[f]][is.na(data[[f]])] <- levels(data[[f]])[1]  # a level of a term that the fit does not use here
  }}
  predict(fit, newdata = data, re_form_iid = {"NA" if any(of_vessel) else "NULL"}, ...)
}}"""
        if not all(of_vessel) and (any(of_vessel) or self._has_unfished_levels()):
            warning = "sdmTMB cannot set only some random effects to 0, as Workbench does, so the totals will differ."
            text += f'\ncat({string(warning)}, "\\n")'
        return text

    def _has_unfished_levels(self) -> bool:
        sample = self.formulas.sample
        return any(
            len(effect.keys) < np.prod([len(sample.factors[name].present()) for name in sample.split(effect.term)])
            for part in self.formulas.fit.parts.values()
            for effect in part.random
        )

    def _grid(self) -> str:
        formulas = self.formulas
        fitted = ", ".join(f"{formulas.rows(part)}[{formulas.factors(part)}]" for part in self.parts)
        averaged = strings(formulas.names[name] for name in self.result.averaged)
        return f"""# Terms that the grid lacks are averaged over the standard fleet.
fleet <- collapsed(transform(predictable(trips, {fitted}), w = 1), {averaged})
grid <- grid_by_year(predictable(cells, {fitted}), fleet, years, steps, crossings, links)"""

    def _comparison(self, totals: np.ndarray, errors: np.ndarray) -> str:
        ok = self.result.total > 0
        return f"""workbench <- {numbers(totals[ok])}
workbench_se <- {numbers(errors[ok])}
result <- compare_totals(years, totals, workbench, workbench_se)"""


def _positions(points: np.ndarray) -> list[Column]:
    return [Column("X", "X", points[:, 0]), Column("Y", "Y", points[:, 1])]


def _corners(mesh: Mesh) -> np.ndarray:
    """3 x triangles, counted from 1 and anticlockwise, as fmesher wants them."""
    first, second, third = mesh.vertices[mesh.triangles.T]
    along, across = second - first, third - first
    clockwise = along[:, 0] * across[:, 1] < along[:, 1] * across[:, 0]
    return 1 + np.where(clockwise, mesh.triangles.T[::-1], mesh.triangles.T)
