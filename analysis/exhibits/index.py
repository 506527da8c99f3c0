"""The index, its uncertainty, and earlier series beside it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from analysis.basics.wording import listed
from analysis.drawing import Band, Chart, Line, Mark, Panel, Rule, TableExhibit
from analysis.exhibits.entry import chart, table, veiled, withheld
from analysis.exhibits.panels import extremes
from analysis.exhibits.privacy import Privacy
from analysis.index.bootstrap import Bootstrap
from analysis.index.options import Uncertainty
from analysis.index.series import Index, on_years, rescaled_together
from analysis.models.families import family_of
from analysis.models.fit import Fit
from analysis.recipe.common import Earlier

_STATUS = {"ok": "", "not_sampled": "Not sampled", "no_positives": "No positive trips"}


def limits_name(options: Uncertainty) -> str:
    return "95% limits" if options.method == "bootstrap" or options.z == 1.96 else f"Limits, z = {options.z:g}"


def uncertainty_sentence(fit: Fit, options: Uncertainty, replicates: Bootstrap | None) -> str:
    if replicates is not None:
        unit = "whole vessels" if replicates.unit == "vessel" else "trips within years"
        count, good = len(replicates.values), len(replicates.good)
        return (
            f"CVs are of the scaled index, from a bootstrap of {unit} ({count:,} replicates, of which "
            f"{good / count:.1%} converged; "
            f"seed {options.seed}), and the limits are its 2.5 and 97.5 percentiles."
        )
    limits = f"the limits are lognormal, with z = {options.z:g}."
    if family_of(fit.model).mean_factors:
        return f"CVs are of the scaled index, by the delta method; {limits}"
    joined = {
        "independent": "taken as independent",
        "goodman": "joined by Goodman's estimator",
        "correlated": "taken as correlated",
    }
    parts = f", with the two parts {joined[options.variance]}" if len(fit.parts) == 2 else ""
    return f"CVs are of the index before scaling, after Lo et al. (1992){parts}; {limits}"


def index_chart(index: Index, target: str, options: Uncertainty, how: str, privacy: Privacy) -> Chart:
    hidden = privacy.among_years(index.year)
    value, nominal, lower, upper = (veiled(a, hidden) for a in (index.index, index.nominal, index.lower, index.upper))
    marks: list[Mark] = [
        Line(index.year, value, "Standardized index"),
        Band(index.year, lower, upper, limits_name(options)),
        Line(index.year, nominal, "Nominal", 1),
        Rule(y=1),
    ]
    alt = (
        "The standardized and nominal indices by year, with a band of limits. "
        f"{extremes(index.year, value, 'The index')}"
    )
    panel = Panel(marks, "Year", "Relative index (mean = 1)", whole_x=True, from_zero=True)
    return chart(f"The standardized index of {target}, with the nominal catch rate. {how}", alt, [panel])


def index_table(index: Index, target: str, how: str, privacy: Privacy) -> TableExhibit:
    columns = [
        ("Year", ".0f"),
        ("Trips", ",.0f"),
        ("Positive trips", ",.0f"),
        ("Proportion positive", ".3f"),
        ("Relative nominal", ".3f"),
    ]
    columns += [
        ("Index", ".3f"),
        ("CV", ".3f"),
        ("Lower", ".3f"),
        ("Upper", ".3f"),
        *[("Status", "")] * (not index.ok.all()),
    ]
    rows = [
        [year, *withheld([*values, _STATUS[status]], hidden)][: len(columns)]
        for (year, *values, status), hidden in zip(
            zip(*index.columns().values(), strict=True), privacy.among_years(index.year), strict=True
        )
    ]
    return table(
        f"The standardized index of {target}, with its sample sizes and the nominal catch rate.",
        columns,
        rows,
        note=how,
    )


def beside_earlier(index: Index, series: Sequence[Earlier], privacy: Privacy) -> Chart:
    panels: list[Panel] = []
    for earlier in series:
        years = np.array(sorted({*index.year.tolist(), *earlier.values}))
        hidden = privacy.among_years(years)
        old = np.array([earlier.values.get(year, np.nan) for year in years])
        new, marks = on_years(years, index.year, index.index), []
        label = privacy.scrub_free(earlier.label)
        for first, end in pairwise([years[0], *sorted(earlier.splits), years[-1] + 1]):
            period = (years >= first) & (years < end)
            ours, theirs = (veiled(values, hidden[period]) for values in rescaled_together(new[period], old[period]))
            marks += [Line(years[period], ours, "This index"), Line(years[period], theirs, label, 1 + len(panels))]
        rules = [Rule(x=year - 0.5, label="New period") for year in earlier.splits]
        panels.append(Panel([*marks, *rules], "Year", "Relative index", whole_x=True, from_zero=True))
    names = listed(privacy.scrub_free(earlier.label) for earlier in series)
    periods = ", within each period" * any(earlier.splits for earlier in series)
    caption = f"This index beside {names}. Each pair is rescaled to a mean of 1 over its common years{periods}."
    return chart(caption, f"Lines of this index and of {names} by year.", panels, 1)


def cv_by_replicates(index: Index, replicates: Bootstrap, privacy: Privacy) -> Chart:
    total = len(replicates.good)
    counts = np.unique(np.linspace(min(10, total), total, 40).astype(int))
    cvs = np.array([replicates.cv(index, count) for count in counts])[
        :, np.isfinite(replicates.cv(index)) & ~privacy.among_years(index.year)
    ]
    marks = [Line(counts, cv, "One year", -1, markers=False) for cv in cvs.T]
    marks += (
        [Line(counts, np.ma.masked_invalid(cvs).mean(axis=1).filled(np.nan), "Mean over years", markers=False)]
        if cvs.size
        else []
    )
    alt = "A line for each year's CV, and one for their mean, levelling off as replicates are added."
    return chart(
        "The bootstrap CV against the number of replicates. Level lines mean that there are enough.",
        alt,
        [Panel(marks, "Replicates", "CV", from_zero=True)],
    )


def cvs_compared(index: Index, bootstraps: Mapping[str, Bootstrap], privacy: Privacy) -> Chart:
    hidden = privacy.among_years(index.year)
    cvs = {"Analytic": index.cv} | {
        f"Bootstrap by {unit}": replicates.cv(index) for unit, replicates in bootstraps.items()
    }
    marks = [Line(index.year, veiled(cv, hidden), label, place) for place, (label, cv) in enumerate(cvs.items())]
    shown = {label: cv[~hidden & np.isfinite(cv)] for label, cv in cvs.items()}
    means = listed(f"{cv.mean():.3f} ({label.lower()})" for label, cv in shown.items() if len(cv))
    panel = Panel(marks, "Year", "CV", whole_x=True, from_zero=True)
    return chart(
        f"The index's CV by each method. The means are {means}.",
        f"A line of CVs by year for each method. Their means are {means}.",
        [panel],
    )
