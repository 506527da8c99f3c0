"""Stepwise choice of terms by AIC or BIC, and the record that every kind of selection leaves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle
from math import log, nan

from analysis.errors import InputError
from analysis.models.families import family_of, fit_model
from analysis.models.fit import Part
from analysis.models.sample import Sample
from analysis.models.spec import Model, PartName, Selection
from analysis.system import parallel
from analysis.system.progress import Monitor


@dataclass(frozen=True)
class Trial:
    """One candidate at one turn. A candidate that could not be fitted has only its verdict."""

    turn: int
    part: str
    term: str
    verdict: str = ""
    chosen: bool = False
    df: float = nan
    loglik: float = nan
    aic: float = nan
    bic: float = nan
    change: float = nan  # in the criterion that the selection goes by
    reduction: float = nan  # of the deviance per degree of freedom
    p: float = nan
    mixed: bool = False  # the second test of an interaction with year, as a random term

    def score(self, criterion: str) -> float:
        return self.bic if criterion == "bic" else self.aic


@dataclass(frozen=True)
class Selected:
    """The chosen model, and every candidate that was tried on the way."""

    model: Model
    trials: tuple[Trial, ...] = ()


def attempt(trial: Trial, work: Callable[[], Trial]) -> Trial:
    """The result of `work`; or else the trial, with the reason why it failed."""
    try:
        return work()
    except InputError as error:
        return replace(trial, verdict=f"Failed. {error}")


def select_by_aic(sample: Sample, model: Model, options: Selection, monitor: Monitor) -> Selected:
    """The parts take turns. In both directions a term belongs if it is worth more than `min_delta_aic`."""
    parts, forward, quiet = family_of(model).parts, options.method == "forward_aic", monitor.quiet()
    candidates = {part: [term for term in options.candidates(part) if term not in model.fixed(part)] for part in parts}
    trials: list[Trial] = []
    if not forward:
        model = _full_model(sample, model, candidates, trials, quiet)
    current = _scored(Trial(0, "", "starting model", "Start", True), sample, model, quiet)
    trials.append(current)
    idle = 0
    for turn, part in enumerate(cycle(parts), 1):
        if idle >= len(parts):
            break
        monitor.report(f"Selection: turn {turn}, {part} part", partial=Selected(model, tuple(trials)))
        tasks = [
            (Trial(turn, part, term), model.adding(part, term) if forward else model.without(part, term))
            for term in candidates[part]
        ]
        results = [
            replace(trial, change=trial.score(options.criterion) - current.score(options.criterion))
            for trial in parallel.each_fit(partial(_tried, sample, quiet), tasks)
        ]
        if forward:
            good = [trial for trial in results if -trial.change > options.min_delta_aic]
        else:
            good = [trial for trial in results if trial.change <= options.min_delta_aic]
        best = min(good, key=lambda trial: trial.change, default=None)
        trials += [_judged(trial, best, trial in good, options) for trial in results]
        idle = 0 if best else idle + 1
        if best:
            model, current = tasks[results.index(best)][1], best
            candidates[part].remove(best.term)
    return Selected(model, tuple(trials))


def _tried(sample: Sample, monitor: Monitor, task: tuple[Trial, Model]) -> Trial:
    trial, model = task
    return attempt(trial, lambda: _scored(trial, sample, model, monitor))


def _scored(trial: Trial, sample: Sample, model: Model, monitor: Monitor) -> Trial:
    family = family_of(model)
    if family.delta:  # the parts' likelihoods multiply. Restricted ones could not be compared, so random terms wait.
        fixed = model.model_copy(update={"rate_random": (), "binomial_random": ()})
        fits = [family.fit_part(part, sample, fixed, monitor, for_index=False) for part in family.parts]
        loglik, df = sum(fit.loglik for fit in fits), sum(fit.rank + fit.scales for fit in fits)
        parts = [fit.part for fit in fits if fit.part]
    else:
        fit = fit_model(sample, model, monitor)
        loglik, df, parts = fit.loglik or 0.0, fit.df, list(fit.parts.values())
    for part in parts:
        require_usable(part, trial.term, model)
    aic, bic = -2 * loglik + 2 * df, -2 * loglik + log(sample.weight.sum()) * df
    return replace(trial, df=df, loglik=loglik, aic=aic, bic=bic)


def require_usable(part: Part, name: str, model: Model) -> None:
    """Refuse a candidate with an empty cell that the index would need."""
    if model.averaging != "standard" or part.sample.has_year(name):
        part.design.require_estimable(term for term in part.design.terms if term.name == name)


def _judged(trial: Trial, best: Trial | None, good: bool, options: Selection) -> Trial:
    forward = options.method == "forward_aic"
    if trial is best:
        return replace(trial, verdict="Added" if forward else "Removed", chosen=True)
    passed_over = "Kept: it is worth its place"
    if forward:
        criterion, lowers = options.criterion.upper(), trial.change is not None and trial.change < 0
        passed_over = f"Lowers {criterion} too little" if lowers else f"Does not lower {criterion}"
    return replace(trial, verdict=trial.verdict or ("Another did better" if good else passed_over))


def _full_model(
    sample: Sample, model: Model, candidates: dict[PartName, list[str]], trials: list[Trial], monitor: Monitor
) -> Model:
    """Every candidate that can be fitted. Those that cannot are recorded, and leave `candidates`."""

    def with_all(base: Model, terms: Sequence[tuple[PartName, str]]) -> Model:
        for part, term in terms:
            base = base.adding(part, term)
        return base

    everything = [(part, term) for part, terms in candidates.items() for term in terms]
    full = with_all(model, everything)
    try:
        for fitted in fit_model(sample, full, monitor).parts.values():
            for _, term in everything:
                require_usable(fitted, term, model)
        return full
    except InputError:
        pass
    for part, term in everything:
        trial, larger = Trial(0, part, term), model.adding(part, term)
        try:
            _scored(trial, sample, larger, monitor)
            model = larger
        except InputError as error:
            trials.append(replace(trial, verdict=f"Failed. {error}"))
            candidates[part].remove(term)
    return model
