"""The parts of two-part models, each fitted by itself: presence, and the catch rate of positive trips."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import xlogy

from analysis.basics.grouping import first_rows
from analysis.errors import InputError, Notice, Remedy
from analysis.models.blocks import PartBlocks, smooth_terms
from analysis.models.design import Design, build_design, confounded_with_year, require_year_apart
from analysis.models.fit import Part, PartFit, rank_over
from analysis.models.likelihoods import Bernoulli, Gamma
from analysis.models.mixed.pseudo_likelihood import fit_pseudo
from analysis.models.mixed.random_terms import groupings
from analysis.models.mixed.reml import fit_normal
from analysis.models.newton import Optimum, covariance
from analysis.models.regression import Cells, Regression
from analysis.models.sample import LOG_EFFORT, Sample
from analysis.models.screening import all_positive_years, softened_response, without_empty_levels
from analysis.models.slots import Slots
from analysis.models.spec import Model
from analysis.models.with_blocks import BlocksFit, Stated, fit_with_blocks
from analysis.system.progress import Monitor

LEAST_RESIDUAL = 1e-12  # a variance of log CPUE below this is rounding
_EFFORT_OFFSET = (
    "Effort changes only between years, so its effect on presence cannot be estimated. "
    "The odds of a positive trip are taken to be in proportion to it."
)


def checked_design(cells: Cells, terms: Sequence[str]) -> tuple[Design, Slots]:
    """The design of some terms, and its rows for the cells' patterns. None is confounded with the year."""
    own, count = cells.patterns.crossing(terms)  # the other part's terms, and random ones, split these patterns
    distinct = cells.patterns.take(first_rows(own, count))
    design = build_design(distinct, terms)
    require_year_apart(design)
    return design, design.slots(distinct).repeated(own)


def level_start(design: Design, level: float) -> np.ndarray:
    """Coefficients that predict `level` for every row."""
    return np.where(np.arange(design.width) < design.terms[0].span.stop, level, 0.0)


def fit_logistic(
    design: Design, slots: Slots, cells: Cells, response: np.ndarray, monitor: Monitor, tolerance: float = 1e-9
) -> Optimum:
    """`response` is that of each cell; the fit needs only its mean in each pattern."""
    slots, own = slots.distinct
    trips, hits = (np.bincount(own, cells.pattern_totals(values)) for values in (1.0, response))
    start = level_start(design, np.log((hits.sum() + 0.5) / (trips.sum() - hits.sum() + 0.5)))
    return Regression([slots], Bernoulli(hits / trips)).solve(start[None], trips, monitor, tolerance)


def has_blocks(sample: Sample, fixed: Sequence[str], random: Sequence[str]) -> bool:
    """Whether a part has a random term or a penalised smooth."""
    return bool(random or smooth_terms(sample, fixed))


def fit_presence(
    sample: Sample, model: Model, monitor: Monitor, for_index: bool = True, near: Part | None = None
) -> PartFit:
    """The binomial part. The log-likelihood is always that of the trips as they are, as Bernoulli trials."""
    terms = model.binomial
    kept, notices = without_empty_levels(sample, terms)
    rows = sample.take(kept)
    certain, said = all_positive_years(rows, model.all_positive_years == "certain" or not for_index)
    rows = rows.take(~certain[rows.year.codes])
    notices += said
    if not len(rows):
        rank, scales = rank_over(sample, terms, None, False), len(model.binomial_random)
        return PartFit(None, 0.0, 0.0, rank, sample.weight.sum(), True, tuple(notices), scales, certain)
    effort_offset = LOG_EFFORT in terms and effort_follows_year(rows, terms)
    if effort_offset:
        terms = tuple(term for term in terms if term != LOG_EFFORT)
    presence = rows.positive.astype(float)
    softened, said = softened_response(rows, terms) if for_index else (presence, [])
    notices += said
    pseudo = for_index and model.binomial_fit == "pseudo_likelihood"
    random = (
        () if pseudo else model.binomial_random
    )  # beside that fit, only a likelihood without them is worth its time
    fit = as_they_are = _bernoulli(rows, terms, random, softened, monitor, near)
    part, converged = fit.parts[0], fit.converged
    if said:
        as_they_are = _bernoulli(rows, terms, random, presence, monitor, part)
    if pseudo:
        part, converged, said = _pseudo_likelihood(part, terms, model.binomial_random, softened, monitor)
        notices += said
    part = replace(part, presence=softened)
    if effort_offset:
        part = _with_effort_offset(part)
        notices.append(Notice(_EFFORT_OFFSET))
    notices += part.design.notices("binomial")
    rank = rank_over(sample, terms, part.design, len(rows) == len(sample))
    return PartFit(
        part,
        as_they_are.loglik,
        deviance=-2 * as_they_are.loglik,
        rank=rank if random else rank + as_they_are.df,
        rows=sample.weight.sum(),
        converged=converged,
        notices=tuple(notices),
        scales=as_they_are.df if random else len(model.binomial_random),
        certain=certain,
        marginal=as_they_are.marginal,
    )


def effort_follows_year(rows: Sample, terms: Sequence[str]) -> bool:
    """Whether a slope on log(effort) cannot be told from the year effects, as when a survey changed its gear."""
    if np.ptp(rows.effort) == 0:
        return False
    ordered = [*(term for term in terms if term != LOG_EFFORT), LOG_EFFORT]
    design = build_design(rows.take(first_rows(*rows.crossing(ordered))), ordered)
    return LOG_EFFORT in confounded_with_year(design)


def _with_effort_offset(part: Part) -> Part:
    """The terms determine the effort, so a slope of 1 leaves the fitted values alone and only moves coefficients."""
    absorbed = part.design.slots(part.sample).least_squares(np.log(part.sample.effort))
    return replace(part, coefficients=part.coefficients - absorbed, effort_offset=True)


def _bernoulli(
    rows: Sample, terms: Sequence[str], random: Sequence[str], response: np.ndarray, monitor: Monitor, near: Part | None
) -> BlocksFit:
    cells = Cells.of(rows, [*terms, *random], response)
    design, slots = checked_design(cells, terms)
    best = fit_logistic(design, slots, cells, cells.response, monitor)
    if has_blocks(rows, terms, random):
        stated = [Stated(design, slots, random)]
        return fit_with_blocks(Bernoulli(cells.response), rows, cells, stated, best.parameters[0], monitor, near)
    part, loglik = Part(design, rows, best.parameters[0], covariance(best.information[0])), float(best.value[0])
    return BlocksFit((part,), np.zeros(0), loglik, 0, loglik, bool(best.converged[0]))


def _pseudo_likelihood(
    part: Part, terms: Sequence[str], random: Sequence[str], response: np.ndarray, monitor: Monitor
) -> tuple[Part, bool, list[Notice]]:
    cells = Cells.of(part.sample, [*terms, *random], response)
    strata, trips = cells.patterns, cells.pattern_totals(1.0)
    own = PartBlocks(strata, terms, random)
    if len(strata) <= part.design.width:
        text = "The binomial part has no more strata than coefficients, so its overdispersion is fixed at 1."
        return replace(own.fitted(part, part.latent), residual=1.0), True, [Notice(text)]
    share = cells.pattern_totals(cells.response) / trips
    fit = fit_pseudo(part.design.slots(strata).matrix, share, trips, own.blocks, part.coefficients, monitor)
    part = Part(part.design, part.sample, fit.coefficients[0], fit.coefficient_covariance, residual=fit.residual)
    return own.fitted(part, fit), fit.converged, []


def _positive_rows(sample: Sample, model: Model) -> tuple[Sample, list[Notice]]:
    rows = sample.take(sample.positive)
    for group in groupings(rows, model.rate_random):
        if len(group) >= rows.weight.sum():
            raise InputError(
                f"The random term {group.term} has a level for every positive trip, so it cannot be "
                "told from the residual.",
                Remedy(f"Leave {group.term} out", "drop_term", (group.term,)),
            )
    return rows, without_empty_levels(sample, model.rate)[1]


def _require_spare_rows(rows: Sample, design: Design) -> None:
    if rows.weight.sum() <= design.width:
        raise InputError(
            f"The rate part has {design.width} coefficients but only {rows.weight.sum():.0f} positive trips, so its "
            "variance cannot be estimated. Leave out terms, or keep more trips."
        )


def _exact_fit(
    rows: Sample, model: Model, design: Design, cells: Cells, slots: Slots, notices: Sequence[Notice]
) -> PartFit | None:
    """Where the terms leave nothing over, as when every positive trip caught one fish, a likelihood has no maximum.

    Its limit has no variance. All such fits get one log-likelihood, so that selection does not chase rounding.
    """
    logs = np.log(cells.patterns.cpue)
    if np.abs(np.log(rows.cpue) - logs[cells.pattern[cells.of_row]]).max() > LEAST_RESIDUAL**0.5:
        return None
    coefficients = slots.least_squares(logs - logs.mean())
    if np.abs(slots.matrix @ coefficients + logs.mean() - logs).max() > LEAST_RESIDUAL**0.5:
        return None
    coefficients += level_start(design, logs.mean())
    part = Part(design, rows, coefficients, np.zeros((design.width,) * 2), residual=0.0)
    part = PartBlocks(rows, model.rate, model.rate_random).fitted(part, None)
    text = (
        "The rate part fits the catch rate of every positive trip exactly, so it adds nothing to the CVs. "
        "If the catch records presence alone, use the binomial family."
    )
    count, said = rows.weight.sum(), (*notices, *design.notices("rate"), Notice(text))
    loglik = float(-count / 2 * np.log(2 * np.pi * LEAST_RESIDUAL))
    return PartFit(part, loglik, 0.0, design.width, count, True, said, 1 + len(part.random))


def fit_lognormal(sample: Sample, model: Model, monitor: Monitor, near: Part | None = None) -> PartFit:
    """By least squares or REML. With random terms the log-likelihood is the restricted one."""
    rows, notices = _positive_rows(sample, model)
    cells = Cells.of(rows, model.rate, np.ones(len(rows)))
    design, slots = checked_design(cells, model.rate)
    _require_spare_rows(rows, design)
    if exact := _exact_fit(rows, model, design, cells, slots, notices):
        return exact
    count, response = rows.weight.sum(), np.log(rows.cpue)
    centre = rows.mean(response)  # cross-products of large numbers would lose digits
    own, earlier = PartBlocks(rows, model.rate, model.rate_random), near.latent if near else None
    fit = fit_normal(design.slots(rows).matrix, response - centre, rows.weight, own.blocks, monitor, earlier)
    coefficients = fit.coefficients[0] + level_start(design, centre)
    part = own.fitted(Part(design, rows, coefficients, fit.coefficient_covariance, residual=fit.residual), fit)
    squares = fit.residual * (count - design.width)
    loglik, rank, scales = fit.loglik, float(design.width), 1 + len(own.blocks)
    if not model.rate_random:
        if part.smooths:
            squares = rows.weight @ (response - part.predictor(rows)) ** 2
        loglik = float(-count / 2 * (1 + np.log(2 * np.pi * squares / count)))
        rank, scales = rank + sum(effects.effective_df for effects in fit.effects), 1
    said = (*notices, *design.notices("rate"))
    return PartFit(part, loglik, squares, rank, count, fit.converged, said, scales, marginal=fit.loglik)


def fit_gamma(sample: Sample, model: Model, monitor: Monitor, near: Part | None = None) -> PartFit:
    """The dispersion is Pearson's, as in R's glm; but beside random or smooth terms, that of the likelihood."""
    rows, notices = _positive_rows(sample, model)
    cells = Cells.of(rows, [*model.rate, *model.rate_random], rows.cpue)
    design, slots = checked_design(cells, model.rate)
    _require_spare_rows(rows, design)
    if exact := _exact_fit(rows, model, design, cells, slots, notices):
        return exact
    likelihood, count = Gamma(cells.response), rows.weight.sum()
    start = np.append(slots.least_squares(np.log(cells.pattern_totals(cells.response) / cells.pattern_totals(1.0))), 0)
    best = Regression([slots, None], likelihood, cells.pattern).solve(start[None], cells.weight, monitor)
    said = (*notices, *design.notices("rate"))
    if has_blocks(rows, model.rate, model.rate_random):
        stated = [Stated(design, slots, model.rate_random)]
        fit = fit_with_blocks(likelihood, rows, cells, stated, best.parameters[0], monitor, near)
        part = replace(fit.parts[0], residual=float(np.exp(-fit.shapes[0])))
        deviance = _gamma_deviance(rows.cpue / np.exp(part.predictor(rows)), rows.weight)
        rank, scales = (design.width, 1 + fit.df) if model.rate_random else (design.width + fit.df, 1)
        return PartFit(part, fit.loglik, deviance, rank, count, fit.converged, said, scales, marginal=fit.marginal)
    coefficients = best.parameters[0, :-1]
    relative = cells.response / np.exp(slots.matrix @ coefficients)[cells.pattern]
    dispersion = float(cells.weight @ (relative - 1) ** 2 / (count - design.width))
    expected = slots.gram(cells.pattern_totals(1.0)[:, None])[0]
    part = Part(design, rows, coefficients, dispersion * covariance(expected), residual=dispersion)
    deviance = _gamma_deviance(relative, cells.weight)
    return PartFit(part, float(best.value[0]), deviance, design.width, count, bool(best.converged[0]), said, 1)


def _gamma_deviance(relative: np.ndarray, weight: np.ndarray) -> float:
    """`relative` is each catch rate over its fitted mean."""
    return float(2 * (weight @ (relative - 1) - xlogy(weight, relative).sum()))
