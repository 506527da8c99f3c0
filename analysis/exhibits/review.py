"""Why the index differs from the nominal, and what would change it."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.grouping import Factor, ratio
from analysis.basics.wording import listed
from analysis.drawing import Chart, Line, Mark, Panel, Points, Rule, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.anonymous import anonymous_step
from analysis.exhibits.entry import chart, table, veiled, withheld
from analysis.exhibits.panels import Axis
from analysis.exhibits.privacy import Privacy
from analysis.index.series import Index
from analysis.models.fit import Fit
from analysis.review.influence import Influence, implied_trends, strongest
from analysis.review.what_if import RECENT_YEARS, Departure, Retrospective, recent_trend
from analysis.steps import Step
from analysis.trips.trips import Trips

_MOST_LINES = 5


def _yearly(marks: Sequence[Mark], y_label: str, title: str = "", from_zero: bool = True) -> Panel:
    return Panel(marks, "Year", y_label, title, whole_x=True, from_zero=from_zero)


def influence_sentence(fit: Fit, found: tuple[Influence, ...], privacy: Privacy) -> str:
    best = strongest(found)
    if best is None:
        return "The model has no term apart from the year whose mix could move the nominal catch rate."
    term, effect = best
    shown = np.where(privacy.among_years(fit.sample.years), 0, effect)
    peak = int(np.abs(shown).argmax())
    if abs(shown[peak]) < 0.005:
        return "No term's mix of trips moves the nominal catch rate by as much as 1% in any year."
    return (
        f"The term that matters most is {term}: changes in its mix of trips move the nominal catch rate by "
        f"{np.expm1(np.abs(effect).mean()):.1%} in an average year, and most in {fit.sample.years[peak]}, when they "
        f"{'raise' if shown[peak] > 0 else 'lower'} it by {abs(np.expm1(shown[peak])):.0%}. The index takes that out."
    )


def step_plot(index: Index, steps: Sequence[tuple[str, np.ndarray]], sentence: str, privacy: Privacy) -> Chart:
    hidden, before, panels = privacy.among_years(index.year), index.nominal, []
    for place, (term, values) in enumerate(steps):
        marks = [
            Line(index.year, veiled(before, hidden), "Before the term", GREY, False),
            Line(index.year, veiled(values, hidden), "With it", markers=False),
        ]
        panels.append(_yearly(marks, "Index", f"+ {term}" if place else f"{term} alone"))
        before = values
    alt = (
        f"A panel for each of {listed(term for term, _ in steps)}, with the index before and after it joins the model."
    )
    return chart(f"Step plot: the index as each term joins the model. {sentence}", alt, panels)


def influence_chart(fit: Fit, found: Sequence[Influence], privacy: Privacy) -> Chart:
    years, panels = fit.sample.years, []
    terms = list(dict.fromkeys(influence.term for influence in found))
    for part in dict.fromkeys(influence.part for influence in found):
        lines = [
            Line(years, veiled(np.exp(i.by_year), privacy.among_years(years)), i.term, terms.index(i.term))
            for i in found
            if i.part == part
        ]
        on = "the catch rate" if part == "rate" else "the odds of a catch"
        panels.append(_yearly([*lines, Rule(y=1)], f"Influence on {on}", f"{part.capitalize()} part", from_zero=False))
    caption = "The influence of each term by year. Above 1, that year's mix of trips raises the nominal catch rate."
    return chart(caption, f"A line by year for each of {listed(terms)}, about the neutral value of 1.", panels, 1)


def influence_table(found: Sequence[Influence], privacy: Privacy) -> TableExhibit:
    rows = [[i.part, i.term, i.overall, i.trend] for i in found]
    columns = [("Part", ""), ("Term", ""), ("Overall influence", ".1%"), ("Trend a year", "+.2%")]
    note = "After Bentley et al. (2012). In the binomial part the influence is on the odds of a catch."
    return table("The influence of each term on the nominal catch rate.", columns, rows, note=note)


def distribution_influence(fit: Fit, influence: Influence, trips: Trips, privacy: Privacy) -> Chart | None:
    """Coefficient, distribution and influence of one term."""
    sample = fit.parts[influence.part].sample
    rows, name = trips.keep(sample.rows), influence.term
    if len(sample.split(name)) > 1 or (privacy.identifies(name) and privacy.applies_to(rows)):
        return None
    if name in sample.covariates:
        values = sample.covariates[name].values
        cuts = np.unique(np.quantile(values, np.arange(1, 8) / 8))
        bins = Factor(np.searchsorted(cuts, values), (*(f"≤ {cut:.3g}" for cut in cuts), f"> {cuts[-1]:.3g}")).present()
        axis = Axis(name, rows, bins, privacy.hidden(rows, bins), False)
    else:
        axis = Axis.of(rows, name, privacy)
    years, width = Axis.years(rows, privacy), len(axis.factor)
    counts = np.bincount(years.factor.codes * width + axis.factor.codes, minlength=len(years.x) * width).reshape(
        -1, width
    )
    hidden = privacy.hidden_grid(rows, years.factor, axis.factor) | years.hidden[:, None]
    year, level = np.nonzero((counts > 0) & ~hidden)
    share = ratio(counts, counts.sum(axis=1, keepdims=True))[year, level]
    size = share / share.max(initial=1e-9) * min(90, (150 / max(len(years.x), 1.5 * width)) ** 2)
    effect = np.exp(influence.by_year[np.searchsorted(sample.years, years.x)])
    panels = [
        axis.panel(
            [Points(axis.x, np.exp(axis.means(influence.contribution))), Rule(y=1)],
            "Relative effect",
            title="Coefficient",
        ),
        axis.panel([Points(level, years.x[year], size=size)], "Year", title="Distribution of trips"),
        Panel(
            [Line(veiled(effect, years.hidden), veiled(years.x, years.hidden)), Rule(x=1)],
            "Influence",
            "Year",
            "Influence",
        ),
    ]
    caption = (
        f"The {influence.part} part's term {name}: "
        "its effect, each year's share of trips at each level (the bubbles' area), and the influence that results."
    )
    alt = (
        f"Three panels for {name}: effects by level, bubbles of trips by year and level, and influence by year, "
        f"{influence.overall:.1%} overall."
    )
    return chart(caption, alt, panels, 3, 3.2)


def implied_chart(fit: Fit, index: Index, trips: Trips, name: str, privacy: Privacy) -> Chart | None:
    rows = trips.keep(fit.fitted.rows)
    axis = Axis.of(rows, name, privacy)
    if not 1 < len(axis.factor) <= 9:
        return None
    year = Factor(fit.fitted.year.codes, fit.fitted.year.labels)
    hidden = privacy.hidden_grid(rows, year, axis.factor).T | privacy.among_years(index.year) | axis.hidden[:, None]
    overall = Line(index.year, veiled(index.index, privacy.among_years(index.year)), "The index", GREY, False)
    panels = [
        _yearly(
            [overall, Line(index.year, veiled(trend, gaps), "Implied by this level")],
            "Relative index",
            f"{name}: {label}",
        )
        for label, trend, gaps in zip(axis.factor.labels, implied_trends(fit, axis.factor), hidden, strict=True)
    ]
    caption = (
        f"The year trend that the trips of each {name} imply. "
        f"Where they disagree, one index hides a year × {name} interaction."
    )
    return chart(caption, f"A panel for each {name}, with its own trend over the overall index.", panels)


def _label(result: Departure, steps: Sequence[Step], privacy: Privacy) -> str:
    label = result.label
    for step in steps:
        label = (
            label.replace(step.sentence(), anonymous_step(step, privacy).sentence())
            if label.endswith(step.sentence())
            else label
        )
    return label if label.startswith("Without step") else privacy.scrub(label)


def sensitivity_table(
    index: Index, results: Sequence[Departure], steps: Sequence[Step], privacy: Privacy
) -> TableExhibit:
    trend = recent_trend(index, index.index)
    rows: list[list[object]] = [["The base case", None, None, None, trend, None]]
    for r in results:
        worst = withheld([r.largest, r.year], np.isfinite(r.year) and privacy.among_years([int(r.year)])[0])
        failure = "could not be fitted" if privacy.withholds else r.failure
        rows.append(
            [_label(r, steps, privacy) + f" ({failure})" * bool(r.failure), r.typical, *worst, r.trend, r.trend - trend]
        )
    columns = [
        ("Change", ""),
        ("Mean shift", ".1%"),
        ("Largest shift", "+.1%"),
        ("In", ".0f"),
        ("Recent trend", "+.1%"),
        ("Against the base", "+.1%"),
    ]
    note = (
        "Indices are rescaled over their common years, and the terms are not selected again. "
        f"The recent trend is the change a year over the last {RECENT_YEARS}."
    )
    return table("The standard sensitivities, ranked by how far they move the index.", columns, rows, note=note)


def sensitivity_chart(index: Index, results: Sequence[Departure], steps: Sequence[Step], privacy: Privacy) -> Chart:
    hidden, fitted = privacy.among_years(index.year), [result for result in results if not result.failure]
    # A line without one vessel, beside the base, would show that vessel's share year by year.
    fitted = [result for result in fitted if not (result.vessel and privacy.withholds)]
    rest = [Line(index.year, veiled(r.values, hidden), "The others", GREY, False) for r in fitted[_MOST_LINES - 2 :]]
    top = [
        Line(index.year, veiled(r.values, hidden), _label(r, steps, privacy), i, False)
        for i, r in enumerate(fitted[: _MOST_LINES - 2], 1)
    ]
    alt = (
        f"The base index under {len(fitted)} variants. "
        f"The largest mean shift is {max((r.typical for r in fitted), default=0):.1%}."
    )
    panel = _yearly([*rest, *top, Line(index.year, veiled(index.index, hidden), "The base case")], "Relative index")
    return chart("The index under each sensitivity. The three that move it most are named.", alt, [panel], height=4)


def retrospective_chart(index: Index, found: Retrospective, privacy: Privacy) -> Chart:
    hidden = privacy.among_years(index.year)
    peels = [
        Line(index.year, veiled(peel, hidden), f"To {index.year[np.isfinite(peel)][-1]}", place, False)
        for place, peel in enumerate(found.peels, 1)
        if np.isfinite(peel).any()
    ]
    panel = _yearly([Line(index.year, veiled(index.index, hidden), "All years"), *peels], "Relative index")
    caption = (
        "Retrospective: the index refitted without its last years, rescaled over common years. "
        f"Mohn's rho is {found.rho:+.3f}."
    )
    return chart(caption, f"The full index and {len(peels)} shorter ones. Mohn's rho is {found.rho:+.3f}.", [panel])
