"""Does the model fit?"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from analysis.basics.grouping import Factor, first_rows
from analysis.basics.wording import listed
from analysis.drawing import Bars, Chart, Line, Mark, Panel, Points, Rule
from analysis.drawing.charts import GREY, LOG_FLOOR
from analysis.exhibits.entry import chart, veiled
from analysis.exhibits.panels import BOXES, Axis, binned, histogram, scatter
from analysis.exhibits.privacy import Privacy
from analysis.models.families import FAMILIES, family_of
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


def _frequency_panels(
    fit: Fit, trips: Trips, privacy: Privacy, monitor: Monitor, titles: tuple[str, str]
) -> list[Panel]:
    catch = fit.fitted.catch
    top = int(np.clip(2 * np.quantile(catch[catch > 0], 0.98), 4, 30))
    counts, x = Factor(np.minimum(catch, top + 1).astype(np.intp), ("",) * (top + 2)), np.arange(top + 1)
    seen = veiled(counts.totals(), privacy.few(trips.keep(fit.fitted.rows), counts.codes, top + 2))[:-1]
    due = expected_frequencies(fit, top, monitor)
    bars = Bars(x, veiled(seen - LOG_FLOOR, seen == 0), "Observed", GREY, LOG_FLOOR)
    hanging = Bars(x, -np.sqrt(seen), "Observed", GREY, np.sqrt(due))
    return [
        Panel(
            [bars, Line(x, veiled(due, due < LOG_FLOOR), "Expected")],
            "Catch",
            "Trips (log scale)",
            titles[0],
            whole_x=True,
            log_y=True,
        ),
        Panel(
            [hanging, Line(x, np.sqrt(due), "Expected"), Rule(y=0)],
            "Catch",
            "Square root of trips",
            titles[1],
            whole_x=True,
        ),
    ]


def rootogram(fit: Fit, trips: Trips, monitor: Monitor, privacy: Privacy) -> Chart:
    panels = _frequency_panels(fit, trips, privacy, monitor, ("Observed and fitted counts", "Rootogram"))
    alt = "Bars of how many trips caught each number of fish, against a line of how many the model expects."
    return chart(f"Observed and expected frequencies of each catch. {ROOTOGRAM}", alt, panels)


def family_rootograms(fits: Sequence[FamilyFit], trips: Trips, monitor: Monitor, privacy: Privacy) -> Chart:
    named = {
        FAMILIES[result.family].label: result.fit for result in fits if result.fit and result.family in ("zip", "zinb")
    }
    pairs = [_frequency_panels(fit, trips, privacy, monitor, (fit.model.family.upper(), "")) for fit in named.values()]
    alt = "For ZIP and for ZINB, bars of observed frequencies of each catch against the expected, and a rootogram."
    return chart(f"The ZIP and ZINB fits compared. {ROOTOGRAM}", alt, [pair[row] for row in (0, 1) for pair in pairs])


def _by_each_term(
    fit: Fit, rows: Trips, values: np.ndarray, terms: Sequence[str], label: str, privacy: Privacy, mean: bool = False
) -> list[Panel]:
    panels = []
    for name in fit.sample.columns(terms):
        if name in fit.sample.covariates:
            panels.append(scatter(rows, rows.numbers(name), values, (name, label), privacy))
        elif not privacy.identifies(name):
            panels.append(Axis.of(rows, name, privacy).boxes(values, label, privacy, zero=True, mean=mean))
    return panels


def pearson(fit: Fit, found: Residuals, trips: Trips, privacy: Privacy) -> Chart:
    rows = trips.keep(fit.fitted.rows)
    panels = [
        scatter(rows, found.fitted, found.pearson, ("Fitted mean", "Pearson residual"), privacy),
        scatter(rows, found.fitted, found.observed, ("Fitted mean", "Observed"), privacy, zero=False),
    ]
    alt = (
        "The density of trips by fitted value and residual, and by fitted and observed value, each "
        "with a line of means."
    )
    return chart(
        "Pearson residuals, and observed catches, against the fitted mean. The mean residual should stay near zero.",
        alt,
        panels,
    )


def pearson_by_term(fit: Fit, found: Residuals, trips: Trips, privacy: Privacy) -> Chart:
    terms = [*fit.model.rate, *fit.model.binomial]
    panels = _by_each_term(
        fit, trips.keep(fit.fitted.rows), found.pearson, terms, "Pearson residual", privacy, mean=True
    )
    names = listed(fit.sample.columns(terms))
    return chart(
        f"Pearson residuals by year and by each term. {BOXES}", f"Box plots of Pearson residuals by {names}.", panels
    )


def _normal_qq(values: np.ndarray, trips: Trips, y_label: str, privacy: Privacy) -> Panel:
    """Quantiles and not single trips; where confidential, none so far out that it would be one vessel's."""
    known = values[np.isfinite(values)]
    beyond = 10 * privacy.least if privacy.applies_to(trips) else 0.5
    reach = ndtri(min(beyond / len(known), 0.25))
    ideal = np.linspace(reach, -reach, min(len(known), 120))
    marks: list[Mark] = [
        Line(ideal[[0, -1]], ideal[[0, -1]], series=1, markers=False),
        Points(ideal, np.quantile(known, ndtr(ideal)), size=9),
    ]
    return Panel(marks, "Normal quantile", y_label)


def quantile_residuals(fit: Fit, found: Residuals, trips: Trips, privacy: Privacy) -> Chart:
    rows, label = trips.keep(fit.fitted.rows), "Quantile residual"
    panels = [
        _normal_qq(found.quantile, rows, label, privacy),
        scatter(
            rows, np.log10(np.maximum(found.fitted, 1e-6)), found.quantile, ("Fitted mean (log₁₀)", label), privacy
        ),
        *_by_each_term(fit, rows, found.quantile, [*fit.model.rate, *fit.model.binomial], label, privacy),
    ]
    caption = f"Randomised quantile residuals, which are standard normal in every group if the model is right. {BOXES}"
    alt = (
        "A normal quantile plot, and residuals by fitted value and by each term. "
        f"Their distance from the ideal is {found.uniformity()[0]:.3f}."
    )
    return chart(caption, alt, panels)


def binomial_part(fit: Fit, trips: Trips, privacy: Privacy) -> Chart:
    """Single trips' residuals only show their own zeros and ones, so these are of strata."""
    sample, rows = fit.fitted, trips.keep(fit.fitted.rows)
    p, axis = presence(fit, sample), Axis.years(rows, privacy)
    marks: list[Mark] = [
        Points(axis.x, axis.means(1.0 * sample.positive), "Observed", 1),
        Line(axis.x, axis.means(p), "Predicted", markers=False),
    ]
    terms = sample.factor_names(fit.model.binomial)
    stratum, count = sample.crossing(terms)
    spread = np.bincount(stratum, p * (1 - p)) * (fit.parts["binomial"].residual or 1)
    residual = np.bincount(stratum, sample.positive - p) / np.sqrt(np.maximum(spread, 1e-9))
    once = np.full(len(sample), np.nan)
    once[first_rows(stratum, count)] = veiled(residual, privacy.few(rows, stratum, count))
    strata = [
        Axis.of(rows, name, privacy).boxes(once, "Pearson residual", Privacy(), zero=True)
        for name in terms
        if not privacy.identifies(name)
    ]
    caption = (
        "The binomial part: the proportion of positive trips by year, and the residuals of strata by each factor. "
        f"{BOXES}"
    )
    alt = f"Observed and predicted proportions positive by year, and box plots of residuals by {listed(terms)}."
    return chart(caption, alt, [axis.panel(marks, "Proportion positive", from_zero=True), *strata])


def rate_part(fit: Fit, found: Residuals, trips: Trips, privacy: Privacy) -> Chart:
    part = fit.parts["rate"]
    rows, log_rate = trips.keep(part.sample.rows), np.log(part.sample.cpue)
    residual, spread = log_rate - part.predictor(part.sample), part.residual or 1
    lognormal = family_of(fit.model).lognormal
    # For a gamma, deviance residuals are the ones near normal.
    scaled = residual if lognormal else np.sign(residual) * np.sqrt(2 * (np.expm1(residual) - residual))
    edges = binned(log_rate)[1]
    x = np.linspace(edges[0], edges[-1], 80)
    density = (
        np.exp(-0.5 * ((x - log_rate.mean()) / log_rate.std()) ** 2) / (log_rate.std() * np.sqrt(2 * np.pi))
        if np.ptp(log_rate)
        else 0 * x
    )
    normal = Line(x, density * len(rows) * (edges[1] - edges[0]), "Normal", 1, markers=False)
    label = "Standardized residual"
    panels = [
        histogram(rows, log_rate, "log(CPUE) of positive trips", privacy, extra=[normal] * lognormal),
        _normal_qq(scaled / np.sqrt(spread), rows, label, privacy),
        *_by_each_term(fit, rows, scaled / np.sqrt(spread), fit.model.rate, label, privacy),
    ]
    caption = (
        "The rate part: the distribution of catch rates on positive trips, and its residuals against a normal and "
        f"by each term. {BOXES}"
    )
    return chart(
        caption,
        "A histogram of log catch rates, a normal quantile plot, and box plots of residuals by "
        f"{listed(fit.model.rate)}.",
        panels,
    )
