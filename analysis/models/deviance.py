"""Forward selection by deviance for delta models, and their deviance tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from math import nan

import numpy as np
from scipy.special import chdtrc

from analysis.basics.grouping import Factor
from analysis.errors import InputError, NotConvergedError
from analysis.models.families import family_of
from analysis.models.fit import PartFit
from analysis.models.sample import Sample
from analysis.models.selection import Selected, Trial, attempt, require_usable
from analysis.models.spec import Model, PartName, Selection
from analysis.system import parallel
from analysis.system.progress import Monitor


@dataclass(frozen=True)
class DevianceRow:
    """The model with this term and all above it, against the row before."""

    part: str
    term: str
    df: float
    residual_df: float
    deviance: float
    drop: float
    reduction: float
    loglik: float
    aic: float
    ratio: float
    p: float


def _fit(
    sample: Sample, model: Model, part: PartName, fixed: Sequence[str], random: Sequence[str], monitor: Monitor
) -> PartFit:
    stated = model.model_copy(update={part: tuple(fixed), f"{part}_random": tuple(random)})
    fit = family_of(model).fit_part(part, sample, stated, monitor, for_index=False)
    if not fit.converged:
        raise NotConvergedError(f"The {part} part did not converge.")
    return fit


def _row(part: str, term: str, fit: PartFit, before: PartFit | None) -> DevianceRow:
    left = fit.rows - fit.rank
    if before is None:
        return DevianceRow(part, term, fit.rank, left, fit.deviance, nan, nan, fit.loglik, fit.aic, nan, nan)
    df, ratio = fit.rank - before.rank, max(2 * (fit.loglik - before.loglik), 0)
    comparable = before.deviance > 1e-6 and left > 0
    reduction = 1 - (fit.deviance / left) / (before.deviance / (before.rows - before.rank)) if comparable else 0.0
    p = float(chdtrc(df, ratio)) if df else 1.0
    return DevianceRow(
        part, term, df, left, fit.deviance, before.deviance - fit.deviance, reduction, fit.loglik, fit.aic, ratio, p
    )


def deviance_table(sample: Sample, selected: Selected, monitor: Monitor) -> tuple[DevianceRow, ...]:
    """Terms in the order they were added, all as fixed effects, from the null model on."""
    model, rows = selected.model, []
    one_year = replace(
        sample, factors={**sample.factors, sample.year_name: Factor(np.zeros(len(sample), np.intp), ("0",))}
    )
    for part in reversed(family_of(model).parts):
        chosen = [trial.term for trial in selected.trials if trial.chosen and trial.part == part]
        crossings = [
            term for term in model.random(part) if ":" in term and set(sample.split(term)) <= set(model.fixed(part))
        ]
        terms = list(dict.fromkeys([*(t for t in model.fixed(part) if t not in chosen), *chosen, *crossings]))
        before = _fit(one_year, model, part, [sample.year_name], (), monitor)
        rows.append(_row(part, "Null", before, None))
        for count, term in enumerate(terms, 1):
            try:
                fit = _fit(sample, model, part, terms[:count], (), monitor)
            except InputError:  # a random term with too many cells to be fitted as a fixed one
                break
            rows.append(_row(part, term, fit, before))
            before = fit
    return tuple(rows)


def select_by_deviance(sample: Sample, model: Model, options: Selection, monitor: Monitor) -> Selected:
    """Each part by itself, the binomial first, as the red grouper paper does."""
    family = family_of(model)
    if not family.delta:
        raise InputError(
            f"Selection by deviance is for delta families. With {family.label}, use forward_aic or backward_aic."
        )
    search = _Search(sample, model, options, monitor)
    for part in reversed(family.parts):
        search.run(part)
    return Selected(search.model, tuple(search.trials))


class _Search:
    def __init__(self, sample: Sample, model: Model, options: Selection, monitor: Monitor) -> None:
        self.sample, self.model, self.options, self.monitor = sample, model, options, monitor
        self.trials: list[Trial] = []
        self.turn = 0

    def run(self, part: PartName) -> None:
        sample, stated = self.sample, list(self.model.fixed(part))
        terms = self._forward(
            part, stated, [term for term in self.options.candidates(part) if term not in stated], False
        )
        crossings = []
        if self.options.interactions:
            present = [set(sample.split(term)) for term in (*terms, *self.model.random(part))]
            mains = [term for term in terms if len(sample.split(term)) == 1]
            pairs = [pair for pair in combinations(mains, 2) if set(pair) not in present]
            # Year crossed with a continuous term would be a random slope, which is not offered.
            names = [":".join(pair) for pair in pairs if pair[0] != sample.year_name or pair[1] in sample.factors]
            crossings = self._forward(part, terms, names, True)[len(terms) :]
        with_year = [term for term in crossings if sample.year_name in sample.split(term)]
        self.model = self.model.model_copy(update={part: (*terms, *(t for t in crossings if t not in with_year))})
        for term in with_year:
            self._next_turn(part)
            trial = Trial(self.turn, part, term, mixed=True)
            self.trials.append(attempt(trial, partial(self._as_random, part, trial)))
            if self.trials[-1].chosen:
                self.model = self.model.adding(f"{part}_random", term)

    def _next_turn(self, part: PartName) -> None:
        self.turn += 1
        self.monitor.report(
            f"Selection: turn {self.turn}, {part} part", partial=Selected(self.model, tuple(self.trials))
        )

    def _forward(self, part: PartName, terms: list[str], candidates: list[str], crossed: bool) -> list[str]:
        while candidates:
            self._next_turn(part)
            before = _fit(self.sample, self.model, part, terms, (), self.monitor)
            results = list(parallel.each_fit(partial(self._tried, part, terms, before, crossed), candidates))
            best = min((trial for trial in results if not trial.verdict), key=lambda trial: trial.change, default=None)
            for trial in results:
                verdict = "Added" if trial is best else trial.verdict or "Another did better"
                self.trials.append(replace(trial, verdict=verdict, chosen=trial is best))
            if best is None:
                break
            terms, candidates = [*terms, best.term], [term for term in candidates if term != best.term]
        return terms

    def _tried(self, part: PartName, terms: list[str], before: PartFit, crossed: bool, term: str) -> Trial:
        """An empty verdict means that the candidate qualifies."""
        trial, options = Trial(self.turn, part, term), self.options

        def work() -> Trial:
            fit = _fit(self.sample, self.model, part, [*terms, term], (), self.monitor.quiet())
            row = _row(part, term, fit, before)
            verdict, change = "", fit.bic - before.bic if options.criterion == "bic" else fit.aic - before.aic
            if not change < 0:
                verdict = f"Does not lower {options.criterion.upper()}"
            elif 100 * row.reduction < options.min_deviance_percent:
                verdict = f"Cuts deviance per df by less than {options.min_deviance_percent:g}%"
            elif crossed and not row.p < options.interaction_p:
                verdict = f"p is not below {options.interaction_p:g}"
            elif fit.part and not (crossed and self.sample.year_name in self.sample.split(term)):
                require_usable(fit.part, term, self.model)
            return replace(
                trial,
                verdict=verdict,
                df=row.df,
                loglik=fit.loglik,
                aic=fit.aic,
                bic=fit.bic,
                change=change,
                reduction=row.reduction,
                p=row.p,
            )

        return attempt(trial, work)

    def _as_random(self, part: PartName, trial: Trial) -> Trial:
        fixed, random = self.model.fixed(part), self.model.random(part)
        before, fit = (
            _fit(self.sample, self.model, part, fixed, terms, self.monitor) for terms in (random, (*random, trial.term))
        )
        base = before.loglik if before.marginal is None else before.marginal
        p = float(chdtrc(1, max(2 * (fit.loglik - base), 0))) / 2  # a variance of zero lies on the boundary
        passed = p < self.options.interaction_p
        verdict = (
            "Kept as a random term" if passed else f"As a random term, p is not below {self.options.interaction_p:g}"
        )
        return replace(trial, verdict=verdict, chosen=passed, df=1, loglik=fit.loglik, p=p)
