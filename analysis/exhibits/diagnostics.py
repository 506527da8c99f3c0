"""Does the model fit?"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from analysis.basics.grouping import Factor, first_rows
from analysis.basics.wording import listed
from analysis.drawing import Bars, Boxes, Chart, Line, Mark, Panel, Points, Rule
from analysis.drawing.charts import GREY, LOG_FLOOR
from analysis.exhibits.entry import chart
from analysis.exhibits.panels import (
    BOXES,
    MOST_WITHHELD,
    binned,
    boxes,
    histogram,
    line,
    scatter,
    with_means,
    with_tails_pooled,
)
from analysis.exhibits.release.view import View
from analysis.models.families import family_of
from analysis.models.families.base import presence
from analysis.models.fit import Fit
from analysis.review.families import FamilyFit
from analysis.review.residuals import Residuals, expected_frequencies
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips

ROOTOGRAM = (
    "In a rootogram the bars hang from the expected frequency: "
    "one that ends below zero is a count seen more often than expected."
)


def _frequency_panels(fit: Fit, trips: Trips, view: View, monitor: Monitor, titles: tuple[str, str]) -> list[Panel]:
    catch, rows = fit.fitted.catch, trips.keep(fit.fitted.rows)
    top = int(np.clip(2 * np.quantile(catch[catch > 0], 0.98), 4, 30))
    counts = Factor(np.where(catch > top, -1, catch).astype(np.intp), ("",) * (top + 1))
    groups, x = view.summaries(rows, counts, catches=False), np.arange(top + 1)
    seen, due, fitted = groups.count(), expected_frequencies(fit, top, monitor), view.whole(rows)
    standing = Bars(x, np.where(seen > 0, seen - LOG_FLOOR, np.nan), "Observed", GREY, LOG_FLOOR, behind=groups.basis)
    hanging = Bars(x, -np.sqrt(seen), "Observed", GREY, np.sqrt(due), behind=groups.basis)
    expected = Line(x, np.where(due < LOG_FLOOR, np.nan, due), "Expected", behind=fitted)
    roots: list[Mark] = [hanging, Line(x, np.sqrt(due), "Expected", behind=fitted), Rule(y=0)]
    return [
        Panel([standing, expected], "Catch", "Trips (log scale)", titles[0], whole_x=True, log_y=True),
        Panel(roots, "Catch", "Square root of trips", titles[1], whole_x=True),
    ]


def rootogram(fit: Fit, trips: Trips, monitor: Monitor, view: View) -> Chart:
    panels = _frequency_panels(fit, trips, view, monitor, ("Observed and fitted counts", "Rootogram"))
    alt = "Bars of how many trips caught each number of fish, against a line of how many the model expects."
    return chart(f"Observed and expected frequencies of each catch. {ROOTOGRAM}", alt, panels)


def family_rootograms(fits: Sequence[FamilyFit], trips: Trips, monitor: Monitor, view: View) -> Chart:
    inflated = [result.fit for result in fits if result.fit and result.family in ("zip", "zinb")]
    pairs = [_frequency_panels(fit, trips, view, monitor, (fit.model.family.upper(), "")) for fit in inflated]
    alt = "For ZIP and for ZINB, bars of observed frequencies of each catch against the expected, and a rootogram."
    caption = (
        "The zero-inflated Poisson (ZIP) and negative binomial (ZINB) fits compared: observed and expected "
        f"frequencies of each catch above, and rootograms below. {ROOTOGRAM}"
    )
    return chart(caption, alt, [pair[row] for row in (0, 1) for pair in pairs])


def _plotted(fit: Fit, terms: Sequence[str], view: View) -> list[str]:
    return [name for name in fit.sample.columns(terms) if not view.identifies(name)]


def _by_each(
    fit: Fit, rows: Trips, values: np.ndarray, names: Sequence[str], label: str, view: View, means: bool = False
) -> list[Panel]:
    panels = []
    for name in names:
        if name in fit.sample.covariates:
            panels.append(scatter(rows, rows.numbers(name), values, (view.heading(name), label), view))
            continue
        groups = view.by(rows, name, sums=False)
        panel = boxes(groups, values, label, view, about_zero=True)
        panels.append(with_means(panel, groups, values) if means else panel)
    return panels


def _named(fit: Fit, names: Sequence[str], trips: Trips, view: View) -> str:
    return listed(trips.periods.word if name == fit.sample.year_name else view.name(name) for name in names)


def pearson(fit: Fit, found: Residuals, trips: Trips, view: View) -> Chart:
    rows = trips.keep(fit.fitted.rows)
    panels = [
        scatter(rows, found.fitted, found.pearson, ("Fitted mean", "Pearson residual"), view),
        scatter(rows, found.fitted, found.observed, ("Fitted mean", "Observed"), view, zero=False),
    ]
    alt = "Trips by fitted value and residual, and by fitted and observed value, each with a line of means."
    caption = (
        "Pearson residuals, and observed values, against the fitted mean. The line joins the means of groups of trips."
    )
    return chart(caption, alt, panels)


def pearson_by_term(fit: Fit, found: Residuals, trips: Trips, view: View) -> Chart:
    names = _plotted(fit, [*fit.model.rate, *fit.model.binomial], view)
    panels = _by_each(fit, trips.keep(fit.fitted.rows), found.pearson, names, "Pearson residual", view, means=True)
    terms = _named(fit, names, trips, view)
    return chart(f"Pearson residuals by {terms}. {BOXES}", f"Box plots of Pearson residuals by {terms}.", panels)


def _normal_qq(values: np.ndarray, trips: Trips, y_label: str, view: View) -> Panel:
    """Quantiles and not single trips; where confidential, none so far out that it would be one vessel's."""
    known = with_tails_pooled(trips, values, view)[np.isfinite(values)]
    beyond = 10 * max(view.rule.least, 1) if view.protects(trips) else 0.5
    reach = ndtri(min(beyond / len(known), 0.25))
    ideal = np.linspace(reach, -reach, min(len(known), 120))
    marks: list[Mark] = [
        Line(ideal[[0, -1]], ideal[[0, -1]], series=1, markers=False, behind=view.whole(trips)),
        Points(ideal, np.quantile(known, ndtr(ideal)), size=9, behind=view.whole(trips)),
    ]
    return Panel(marks, "Normal quantile", y_label)


def quantile_residuals(fit: Fit, found: Residuals, trips: Trips, view: View) -> Chart:
    rows, label = trips.keep(fit.fitted.rows), "Quantile residual"
    names = _plotted(fit, [*fit.model.rate, *fit.model.binomial], view)
    log_fitted = np.log10(np.maximum(found.fitted, 1e-6))
    panels = [
        _normal_qq(found.quantile, rows, label, view),
        scatter(rows, log_fitted, found.quantile, ("Fitted mean (log₁₀)", label), view),
        *_by_each(fit, rows, found.quantile, names, label, view),
    ]
    terms = _named(fit, names, trips, view)
    caption = (
        f"Randomized quantile residuals against normal quantiles, against the fitted mean, and by {terms}. "
        f"Under the model they are standard normal in every group. {BOXES}"
    )
    return chart(caption, f"A normal quantile plot, and residuals by fitted value and by {terms}.", panels)


def binomial_part(fit: Fit, trips: Trips, view: View) -> Chart:
    """Single trips' residuals only show their own zeros and ones, so these are of strata."""
    sample, rows = fit.fitted, trips.keep(fit.fitted.rows)
    p, years = presence(fit, sample), view.periods(rows, sums=False)
    marks: list[Mark] = [
        Points(years.x, years.mean(1.0 * sample.positive), "Observed", 1, behind=years.basis),
        line(years, years.mean(p), "Predicted", markers=False),
    ]
    panels = [years.panel(marks, "Proportion positive")]
    factors = sample.factor_names(fit.model.binomial)
    stratum, count = sample.crossing(factors)
    spread = np.bincount(stratum, p * (1 - p)) * (fit.parts["binomial"].residual or 1)
    residual = np.bincount(stratum, sample.positive - p) / np.sqrt(np.maximum(spread, 1e-9))
    once = np.full(len(sample), np.nan)
    once[first_rows(stratum, count)] = view.summaries(rows, Factor(stratum, ("",) * count), catches=False).gaps(
        residual
    )
    # With the year as the only factor, each stratum is fitted exactly.
    names = [name for name in factors if not view.identifies(name)] if len(factors) > 1 else []
    for name in names:
        groups = view.by(rows, name, sums=False)
        spreads: list[Mark] = [Boxes(groups.x, groups.quantiles(once), behind=groups.basis), Rule(y=0)]
        panels.append(groups.panel(spreads, "Pearson residual", from_zero=False))
    subject = "The binomial part: the" if len(fit.parts) > 1 else "The"
    caption = f"{subject} observed and predicted proportions of positive trips by {trips.periods.word}"
    caption += f", and the residuals of strata by {_named(fit, names, trips, view)}. {BOXES}" if names else "."
    return chart(caption, "Observed and predicted proportions positive, and any residuals of strata as boxes.", panels)


def rate_part(fit: Fit, found: Residuals, trips: Trips, view: View) -> Chart:
    part, lognormal = fit.parts["rate"], family_of(fit.model).lognormal
    rows, log_rate = trips.keep(part.sample.rows), np.log(part.sample.cpue)
    residual = log_rate - part.predictor(part.sample)
    if not lognormal:  # for a gamma, deviance residuals are the ones near normal
        residual = np.sign(residual) * np.sqrt(2 * (np.expm1(residual) - residual))
    scaled, label = residual / np.sqrt(part.residual or 1), "Standardized residual"
    curves: list[Mark] = []
    if lognormal and np.ptp(log_rate):
        bins = binned(with_tails_pooled(rows, log_rate, view))
        x = np.linspace(bins.edges[0], bins.edges[-1], 80)
        density = np.exp(-0.5 * ((x - log_rate.mean()) / log_rate.std()) ** 2) / (log_rate.std() * np.sqrt(2 * np.pi))
        if view.summaries(rows, bins.factor, catches=False).share_withheld <= MOST_WITHHELD:  # or the bars are wider
            curves.append(Line(x, density * len(rows) * bins.width, "Normal", 1, False, view.whole(rows)))
    names = _plotted(fit, fit.model.rate, view)
    panels = [
        histogram(rows, log_rate, "Log catch rate of positive trips", view, extra=curves),
        _normal_qq(scaled, rows, label, view),
        *_by_each(fit, rows, scaled, names, label, view),
    ]
    subject, terms = "The rate part: the" if len(fit.parts) > 1 else "The", _named(fit, names, trips, view)
    caption = (
        f"{subject} distribution of catch rates on positive trips, and the residuals against normal quantiles "
        f"and by {terms}. {BOXES}"
    )
    alt = f"A histogram of log catch rates, a normal quantile plot, and box plots of residuals by {terms}."
    return chart(caption, alt, panels)
