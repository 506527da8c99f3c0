"""Does the index depend on the analyst's choices, or on its last years?"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from math import nan

import numpy as np

from analysis.basics.wording import levels_of
from analysis.errors import InputError
from analysis.index.series import Index, on_scale_of, on_years, year_status, year_values
from analysis.models.families import FAMILIES, fit_model, for_family
from analysis.models.fit import Fit
from analysis.recipe.index import IndexRecipe
from analysis.recipe.remedies import without_term
from analysis.review.families import suitable
from analysis.steps.values import DropValues
from analysis.system import parallel
from analysis.system.progress import Monitor

RECENT_YEARS = 5
LARGEST_VESSELS = 5
PEELS = 5


@dataclass(frozen=True, eq=False)
class Departure:
    """Another index beside the base, both rescaled over their common years."""

    label: str
    values: np.ndarray = field(default_factory=lambda: np.zeros(0))  # on the base's years and scale
    largest: float = nan  # relative change
    year: float = nan  # of the largest change, as in `Index.year`
    typical: float = nan  # mean absolute relative change
    trend: float = nan  # of the recent years, as a relative change a year
    failure: str = ""
    vessel: str = ""  # the one left out, if any


@dataclass(frozen=True, eq=False)
class Retrospective:
    """The index without its last one, two ... periods, and Mohn's rho."""

    peels: np.ndarray  # peels x years, on the full index's scale
    rho: float


def recent_trend(base: Index, values: np.ndarray) -> float:
    """The relative change in a year, over the last five years' worth of periods that have a value."""
    recent = np.flatnonzero(base.ok)[-RECENT_YEARS * max(base.periods.per_year, 1) :]
    recent = recent[values[recent] > 0]
    return float(np.expm1(np.polyfit(base.year[recent], np.log(values[recent]), 1)[0])) if len(recent) > 1 else nan


def departure(label: str, base: Index, other: Index, vessel: str = "") -> Departure:
    """How far `other` lies from the base."""
    values = on_scale_of(base.index, on_years(base.year, other.year, other.index))
    shared = np.flatnonzero(base.ok & np.isfinite(values))
    if not len(shared):
        return Departure(label, failure="No year in common.")
    change = values[shared] / base.index[shared] - 1
    worst = np.abs(change).argmax()
    year, typical = float(base.year[shared[worst]]), float(np.abs(change).mean())
    return Departure(label, values, float(change[worst]), year, typical, recent_trend(base, values), vessel=vessel)


def _variants(recipe: IndexRecipe, fit: Fit) -> Iterator[tuple[str, IndexRecipe, str]]:
    """The chosen terms stay as they are: selection is not run again."""
    base, sample = recipe.model_copy(update={"model": fit.model, "selection": None, "space": None}), fit.sample
    for place, step in enumerate(base.steps):
        if step.enabled and step.selects:
            steps = (*base.steps[:place], step.changed(enabled=False), *base.steps[place + 1 :])
            yield f"Without step {place + 1}: {step.sentence()}", base.model_copy(update={"steps": steps}), ""
    for term in fit.model.terms:
        if term != sample.year_name:
            yield f"Without the term {term}", base.model_copy(update={"model": without_term(fit.model, term)}), ""
    for name in suitable(sample):
        if name != fit.model.family:
            model = for_family(fit.model, name)
            yield f"Family: {FAMILIES[name].label}", base.model_copy(update={"model": model}), ""
    if sample.vessel is not None and len(sample.vessel) > 1:
        for code in np.argsort(-sample.vessel.totals(sample.catch), kind="stable")[:LARGEST_VESSELS]:
            name = sample.vessel.labels[code]
            steps = (*base.steps, DropValues(column=sample.vessel_name, values=(name,)))
            yield f"Without {levels_of(sample.vessel_name, [name])}", base.model_copy(update={"steps": steps}), name


def sensitivities(
    recipe: IndexRecipe, fit: Fit, base: Index, index_of: Callable[[IndexRecipe], Index], monitor: Monitor
) -> tuple[Departure, ...]:
    """The standard sensitivities, those that move the index most first."""

    def run(variant: tuple[str, IndexRecipe, str]) -> Departure:
        try:
            return departure(variant[0], base, index_of(variant[1]), variant[2])
        except InputError as error:
            return Departure(variant[0], failure=str(error))

    variants, done = list(_variants(recipe, fit)), []
    monitor.report("Sensitivities", 0)
    for result in parallel.each_fit(run, variants):
        done.append(result)
        monitor.report(f"Sensitivities: {len(done)} of {len(variants)}", len(done) / len(variants))
    return tuple(sorted(done, key=lambda result: np.inf if result.failure else -result.typical))


def retrospective(fit: Fit, base: Index, monitor: Monitor) -> Retrospective:
    """Mohn's rho: the mean relative difference between each peel's last year and the full index in that year."""
    sample = fit.sample
    lasts = np.flatnonzero(year_status(sample) == "ok")[1:-1][::-1][:PEELS]
    if not len(lasts):
        raise InputError(f"A retrospective needs at least three {sample.periods.plural} with positive trips.")

    def peeled(last: int) -> np.ndarray:
        try:
            shorter = fit_model(sample.take(sample.year.codes <= last), fit.model, monitor.quiet())
            return on_scale_of(base.index, year_values(shorter, monitor.quiet()))
        except InputError:
            return np.full(len(base.year), nan)

    monitor.report("Retrospective")
    peels = np.array(list(parallel.each_fit(peeled, lasts.tolist())))
    changes = peels[np.arange(len(lasts)), lasts] / base.index[lasts] - 1
    return Retrospective(peels, float(np.nanmean(changes)) if np.isfinite(changes).any() else nan)
