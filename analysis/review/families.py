"""Which family? By likelihood where that is comparable, and by cross-validated prediction for all."""

from dataclasses import dataclass
from math import nan

import numpy as np
from scipy.special import chdtrc, xlogy

from analysis.basics.grouping import combine, ranks
from analysis.errors import InputError
from analysis.models.families import FAMILIES, family_of, fit_model, for_family
from analysis.models.fit import Fit
from analysis.models.sample import Sample
from analysis.models.spec import Model
from analysis.system import parallel
from analysis.system.progress import Monitor

FOLDS = 5
NESTED = {"negbin": "poisson", "negbin1": "poisson", "zinb": "zip"}  # the same model without overdispersion


@dataclass(frozen=True, eq=False)
class FamilyFit:
    """One count family on the model's fixed terms, or why it failed."""

    family: str
    fit: Fit | None
    failure: str = ""
    ratio: float = nan  # against the family nested in it
    p: float = nan


@dataclass(frozen=True)
class Score:
    """Means over trips that were predicted by a fit without them. Lower is better."""

    family: str
    deviance: float = nan
    behind: float = nan  # the best family's deviance
    behind_error: float = nan
    rmse: float = nan
    brier: float = nan
    trips: int = 0
    failure: str = ""


def suitable(sample: Sample) -> list[str]:
    """The families that model this catch as a whole."""
    whole = bool((sample.catch == np.round(sample.catch)).all())
    return [name for name, family in FAMILIES.items() if family.predicts_catch and (whole or not family.whole_numbers)]


def compare_counts(sample: Sample, model: Model, monitor: Monitor) -> tuple[FamilyFit, ...]:
    """The count families with the model's fixed terms. They share one response and the same rows, so AICs compare."""
    model = model.model_copy(update={"rate_random": (), "binomial_random": ()})

    def fitted(name: str) -> FamilyFit:
        try:
            return FamilyFit(name, fit_model(sample, for_family(model, name), monitor.quiet()))
        except InputError as error:
            return FamilyFit(name, None, str(error))

    names = [name for name in suitable(sample) if FAMILIES[name].whole_numbers]
    fits = {result.family: result for result in parallel.each_fit(fitted, names)}
    for wide, narrow in NESTED.items():
        if wide in fits and (larger := fits[wide].fit) and (smaller := fits[narrow].fit):
            ratio = max(2 * ((larger.loglik or 0) - (smaller.loglik or 0)), 0)
            fits[wide] = FamilyFit(wide, larger, "", ratio, float(chdtrc(1, ratio)))
    return tuple(fits.values())


def cross_validate(sample: Sample, model: Model, monitor: Monitor) -> tuple[Score, ...]:
    """Each family predicts every trip's mean catch and chance of any, from the other four fifths of each year."""
    fold, names = _folds(sample, model), suitable(sample)
    means, chances = np.full((2, len(names), len(sample)), nan)
    failures: dict[int, str] = {}

    def predict(task: tuple[int, int]) -> None:
        place, held = task[0], fold == task[1]
        try:
            fit = fit_model(sample.take(~held), for_family(model, names[place]), monitor.quiet())
            expected = family_of(fit.model).predict(fit, sample.take(held))
            means[place, held], chances[place, held] = expected.mean, 1 - expected.zero
        except InputError as error:
            failures[place] = str(error)

    tasks = [(place, held) for place in range(len(names)) for held in np.unique(fold).tolist()]
    for done, _ in enumerate(parallel.each_fit(predict, tasks), 1):
        monitor.report("Cross-validating the families", done / len(tasks))
    good = [place for place in range(len(names)) if place not in failures]
    common = np.isfinite(means[good]).all(axis=0)
    if not good or common.sum() < 2:
        raise InputError("No family could be fitted to four fifths of the trips, so they cannot be cross-validated.")
    catch, means, chances = sample.catch[common], np.maximum(means[:, common], 1e-12), chances[:, common]
    losses = 2 * (xlogy(catch, catch / means) - catch + means)
    best = losses[min(good, key=lambda place: losses[place].mean())]
    scores = [
        Score(
            names[place],
            float(losses[place].mean()),
            float(losses[place].mean() - best.mean()),
            float((losses[place] - best).std(ddof=1) / np.sqrt(len(catch))),
            float(np.sqrt(np.mean((catch - means[place]) ** 2))),
            float(np.mean(((catch > 0) - chances[place]) ** 2)),
            len(catch),
        )
        for place in good
    ]
    return (
        *sorted(scores, key=lambda score: score.deviance),
        *(Score(names[p], failure=failures[p]) for p in sorted(failures)),
    )


def _folds(sample: Sample, model: Model) -> np.ndarray:
    """Dealt at random within each year's positive and zero trips, whatever the order of the file."""
    keys = [sample.year.codes, ranks(sample.catch), ranks(sample.effort), sample.crossing(model.terms)[0]]
    shuffled = np.argsort(combine(keys, len(sample))[0], kind="stable")[
        np.random.default_rng(1).permutation(len(sample))
    ]
    order = shuffled[np.argsort((2 * sample.year.codes + sample.positive)[shuffled], kind="stable")]
    fold = np.empty(len(sample), int)
    fold[order] = np.arange(len(sample)) % FOLDS
    return fold
