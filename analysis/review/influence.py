"""Why the index differs from the nominal (Bentley et al. 2012)."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from analysis.basics.grouping import Factor, ratio
from analysis.errors import InputError
from analysis.index.series import year_values
from analysis.models.families import family_of, fit_model
from analysis.models.fit import Fit, Part
from analysis.models.sample import INTERCEPT, LOG_EFFORT, Sample
from analysis.models.spec import TERM_KEYS, Model, PartName
from analysis.system import parallel
from analysis.system.progress import Monitor


@dataclass(frozen=True, eq=False)
class Influence:
    """Signed so that more means more catch: for excess zeros, it is the influence on the odds against one."""

    part: PartName
    term: str
    contribution: np.ndarray  # centred, for each row of the part
    by_year: np.ndarray  # d_y
    on_mean: np.ndarray  # the term's effect through both parts on the log of each year's mean catch rate
    times: np.ndarray  # of the periods, in years

    @property
    def overall(self) -> float:
        return float(np.expm1(np.nanmean(np.abs(self.by_year))))

    @property
    def trend(self) -> float:
        """The relative change in a year."""
        known = np.isfinite(self.by_year)
        return float(np.expm1(np.polyfit(self.times[known], self.by_year[known], 1)[0])) if known.sum() > 1 else 0.0


def influences(fit: Fit) -> tuple[Influence, ...]:
    """Of each fixed or random term that does not involve the year."""
    found, everywhere = [], {name: _contributions(fit, name, fit.fitted) for name in fit.parts}
    on_mean = {
        term: _on_mean(fit, {name: of[term] for name, of in everywhere.items() if term in of})
        for term in set().union(*everywhere.values())
    }
    for name, part in fit.parts.items():
        year = part.sample.year
        own = everywhere[name] if part.sample is fit.fitted else _contributions(fit, name, part.sample)
        for term, values in own.items():
            centred = values - values.mean()
            by_year = ratio(year.totals(centred), year.totals())
            found.append(Influence(name, term, centred, by_year, on_mean[term], fit.sample.periods.times))
    return tuple(found)


def _sign(fit: Fit, name: PartName) -> int:
    return -1 if name == "binomial" and family_of(fit.model).zero_inflated else 1


def _contributions(fit: Fit, name: PartName, rows: Sample) -> dict[str, np.ndarray]:
    part = fit.parts[name]
    effects = part.design.expansion @ part.coefficients
    found = {term.name: part.design.cells_of(rows, [term]).matrix @ effects for term in part.design.terms}
    for effect in part.penalised:
        found[effect.term] = found.get(effect.term, 0) + effect.predict(rows)
    chosen = [term for term in found if term not in (LOG_EFFORT, INTERCEPT) and not rows.has_year(term)]
    return {term: _sign(fit, name) * found[term] for term in chosen}


def _on_mean(fit: Fit, contributions: dict[PartName, np.ndarray]) -> np.ndarray:
    """The log of a year's mean catch rate with its own mix of one term, over that with the mix of all years.

    The influence is a geometric mean, which a level with next to no catch drags down far more than it does the nominal.
    """
    rows, none = fit.fitted, np.zeros(len(fit.fitted))
    rate, odds = (np.nan_to_num(contributions.get(name, none)) for name in ("rate", "binomial"))
    others = np.full(len(rows.year), np.inf)  # the log odds of a catch, but for this term
    if "binomial" in contributions:
        rest = _sign(fit, "binomial") * fit.parts["binomial"].predictor(rows) - odds
        others = np.nan_to_num(ratio(rows.year.totals(rest), rows.year.totals()), nan=np.inf)
    levels, level = np.unique(rate - rate.max() + 1j * odds, return_inverse=True)
    pooled, effects = np.bincount(level) / len(rows), np.zeros(len(rows.year))
    for year in np.flatnonzero(rows.year.totals()):
        means = np.exp(levels.real) * expit(others[year] + levels.imag) + 1e-100
        effects[year] = np.log(means[level[rows.year.codes == year]].mean() / (means @ pooled))
    return effects


def strongest(found: tuple[Influence, ...]) -> tuple[str, np.ndarray] | None:
    """The term that moves the nominal most, with its effect on the log of each year's mean."""
    best = max(found, key=lambda influence: np.abs(influence.on_mean).mean(), default=None)
    return (best.term, best.on_mean) if best else None


def step_indices(fit: Fit, monitor: Monitor) -> tuple[tuple[str, np.ndarray], ...]:
    """The index with the year alone, and again as each term joins it, in both parts at once."""
    model, sample = fit.model, fit.sample
    order = sorted(model.terms, key=lambda t: (t not in (*model.rate, *model.binomial), len(sample.split(t)) > 1))

    def index_with(count: int) -> tuple[str, np.ndarray]:
        terms = {key: tuple(term for term in getattr(model, key) if term in order[:count]) for key in TERM_KEYS}
        smaller: Model = model.model_copy(update=terms)
        try:
            values = year_values(
                fit if count == len(order) else fit_model(sample, smaller, monitor.quiet()), monitor.quiet()
            )
        except InputError:
            values = np.full(len(sample.year), np.nan)
        return order[count - 1], values

    return tuple(parallel.each_fit(index_with, range(1, len(order) + 1)))


def implied_trends(fit: Fit, by: Factor) -> np.ndarray:
    """Levels x years: what each level's trips caught, over what the model expects of those trips in one fixed year.

    `by` has a code for each of `fit.fitted`. Each level's series has a mean of 1.
    """
    rows, family = fit.fitted, family_of(fit.model)
    uncertain = np.ones(len(rows.year), bool) if fit.certain is None or "binomial" not in fit.parts else ~fit.certain
    reference = np.full(len(rows), np.argmax(rows.year.totals() * uncertain))

    def lasting(part: Part) -> Part:
        return replace(part, random=tuple(e for e in part.random if rows.year_name not in rows.split(e.term)))

    steady = replace(fit, parts={name: lasting(part) for name, part in fit.parts.items()})
    expected = family.predict(steady, rows.in_years(reference)).mean
    seen = rows.catch if "rate" in family.parts else 1.0 * rows.positive
    known = (by.codes >= 0) & np.isfinite(expected)
    cell, size = (by.codes * len(rows.year) + rows.year.codes)[known], len(by) * len(rows.year)
    trends = ratio(np.bincount(cell, seen[known], size), np.bincount(cell, expected[known], size)).reshape(len(by), -1)
    return ratio(trends, ratio(np.nansum(trends, axis=1), np.isfinite(trends).sum(axis=1))[:, None])
