"""One part's terms in R, with its penalised smooths: for mgcv where it can fit them, and otherwise for glmmTMB."""

import numpy as np

from analysis.models.smooths import Smooth
from analysis.models.spec import PartName
from analysis.report.r_script.formulas import Formulas
from analysis.report.r_script.text import numbers, string, strings

MOST_GAM_LEVELS = 150  # of random terms: gam's time goes with the cube of their number


class PartTerms:
    """`gam_family` is empty if mgcv lacks the family. `restricted` asks for REML, and `by_gam` insists on mgcv."""

    def __init__(
        self, formulas: Formulas, part: PartName, gam_family: str = "", restricted: bool = False, by_gam: bool = False
    ) -> None:
        self.formulas, self.part, self.gam_family, self.restricted = formulas, part, gam_family, restricted
        self.fitted = formulas.fit.parts[part]
        self.smooths, self.rows = self.fitted.smooths, formulas.rows(part)
        plain = all(map(self._is_plain, self.smooths)) and formulas.is_regular(part, [s.term for s in self.smooths])
        few_levels = sum(len(effect.keys) for effect in self.fitted.random) <= MOST_GAM_LEVELS
        self.as_random = bool(self.smooths) and not (by_gam or (gam_family and plain and few_levels))
        # mgcv's smooths hold their own straight lines, which otherwise are among the fixed terms.
        self.held_by_gam = [smooth.term for smooth in self.smooths] if plain and not self.as_random else []

    @property
    def has_effects(self) -> bool:
        """Whether there is a smooth or a random term."""
        return bool(self.smooths or self.formulas.random(self.part))

    def _is_plain(self, smooth: Smooth) -> bool:
        """Whether s(x) or s(x, by = f) says all that the model does with that column, and mgcv accepts its values."""
        sample, basis = self.fitted.sample, smooth.basis
        terms = [term.name for term in self.fitted.design.terms]
        by, values = sample.factor_names([smooth.term]), sample.covariates[smooth.column].values
        alone = sum(smooth.column in sample.split(term) for term in terms) == 1
        if basis.cyclic:
            accepted = basis.knots[0] <= values.min() and values.max() <= basis.knots[-1]
        else:
            accepted = len(np.unique(values)) >= len(basis.knots)
        return bool(alone and accepted and len(by) <= 1 and all(name in terms for name in by))

    def _by(self, smooth: Smooth) -> list[str]:
        return [self.formulas.names[name] for name in self.fitted.sample.factor_names([smooth.term])]

    def setup(self) -> str:
        """The lines before the fit: the fixed terms, and what the smooths need."""
        fixed = self.formulas.setup(self.part, self.rows, self.held_by_gam)
        if not self.smooths:
            return fixed
        lines = [fixed, self.knots()]
        if self.as_random:
            made = ",\n  ".join(map(self._as_random, self.smooths))
            lines.append(f"{self.part}_smooths <- c({made})")
            lines.append(f"{self.rows} <- with_smooths({self.rows}, {self.part}_smooths)")
            return "\n".join(lines)
        lines.append("suppressMessages(library(mgcv))")
        for term in self.formulas.random_terms(self.part):
            if ":" in term:
                columns = strings(term.split(":"))
                lines.append(f"{self.rows}${term.replace(':', '.')} <- factor(level_of({self.rows}, {columns}))")
        if not self.restricted:
            lines.append(
                "# mgcv approximates the likelihood in its own way, so expect the index to differ by up to 1%."
            )
        return "\n".join(lines)

    def knots(self) -> str:
        """Makes `knots`; empty without smooths."""
        knots = {self.formulas.names[s.column]: numbers(s.basis.knots, exact=True) for s in self.smooths}
        entries = ",\n  ".join(f"{name} = {values}" for name, values in knots.items())
        return f"knots <- list({entries})" if knots else ""

    def _as_random(self, smooth: Smooth) -> str:
        name = self.formulas.names[smooth.column]
        by = f", by = {strings(self._by(smooth))}" if self._by(smooth) else ""
        return f"as_random({string(name)}, {_kind(smooth)}, knots${name}, trips, {self.rows}{by})"

    def call(self, response: str, offset: str, glmm_family: str) -> str:
        """The fit of a part that has smooths."""
        if not self.as_random:
            return self.gam_call(response, offset, self.gam_family, self.rows, "REML" if self.restricted else "ML")
        reml = ", REML = TRUE" if self.restricted else ""
        return (
            f"glmmTMB::glmmTMB({self.glmm_formula(response, offset)},\n"
            f"  {self.rows}, {glmm_family}, map = list({self.variance_map('theta')}){reml})"
        )

    def smooth_terms(self) -> list[str]:
        """As mgcv writes them."""
        terms = []
        for smooth in self.smooths:
            by = self._by(smooth)
            levels = f", by = {by[0] if len(by) == 1 else 'interaction(' + ', '.join(by) + ')'}" if by else ""
            name, size = self.formulas.names[smooth.column], len(smooth.basis.knots)
            terms.append(f"s({name}, bs = {_kind(smooth)}, k = {size}{levels})")
        return terms

    def gam_call(self, response: str, offset: str, family: str, data: str, method: str) -> str:
        terms = [self.formulas.fixed(self.part, self.held_by_gam), *self.smooth_terms()]
        terms += [f's({term.replace(":", ".")}, bs = "re")' for term in self.formulas.random_terms(self.part)]
        formula = f"{response} ~ {' + '.join(terms)}{offset}"
        return f'gam({formula},\n  family = {family}, data = {data}, knots = knots, method = "{method}")'

    def glmm_formula(self, response: str, offset: str = "") -> str:
        formula = f"{response} ~ {self.formulas.fixed(self.part)}{self.formulas.random(self.part)}{offset}".strip()
        return f"plus_smooths({formula}, {self.part}_smooths)" if self.smooths else formula

    def variance_map(self, name: str) -> str:
        """An entry of glmmTMB's `map`, by which each curve has one variance; empty without smooths."""
        if not self.smooths:
            return ""
        return f"{name} = one_variance_each({len(self.formulas.random_terms(self.part))}, {self.part}_smooths)"


def _kind(smooth: Smooth) -> str:
    return '"cc"' if smooth.basis.cyclic else '"cr"'
