"""Why the index differs from the nominal."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.basics.grouping import Factor, ratio
from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.drawing import Chart, Line, Panel, Points, Rule, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.entry import chart, table
from analysis.exhibits.model import part_title, without_idle_columns
from analysis.exhibits.panels import line
from analysis.exhibits.release.groups import Axis
from analysis.exhibits.release.text import stated, unmarked
from analysis.exhibits.release.view import View
from analysis.index.series import Index
from analysis.models.fit import Fit
from analysis.review.influence import Influence, implied_trends
from analysis.trips.trips import Trips


def _centred(years: Axis, logs: np.ndarray) -> np.ndarray:
    """Influences add to about zero, so where some are withheld the rest are centred afresh."""
    shown = years.gaps(logs)
    return shown - np.nanmean(shown) if years.hidden.any() and np.isfinite(shown).any() else shown


def _on_the_mean(fit: Fit, found: Sequence[Influence], view: View) -> dict[str, np.ndarray]:
    """Each term's effect on the log of the mean catch rate of each period that is shown."""
    years, fished = view.series(fit.sample.periods), fit.fitted.year.totals() > 0
    return {each.term: _centred(years, np.where(fished, each.on_mean, np.nan)) for each in found}


def strongest_shown(fit: Fit, found: Sequence[Influence], view: View) -> tuple[str, np.ndarray] | None:
    """The term that moves the nominal most in the periods that are shown, and its effect on the log of each."""
    effects = _on_the_mean(fit, found, view)
    effects = {term: effect for term, effect in effects.items() if np.isfinite(effect).sum() > 1}
    return max(effects.items(), key=lambda item: np.nanmean(np.abs(item[1])), default=None)


def influence_finding(fit: Fit, found: Sequence[Influence], view: View) -> str:
    best, word = strongest_shown(fit, found, view), fit.sample.periods.word
    if best is None:
        return ""
    term, effect = best
    peak, among = int(np.nanargmax(np.abs(effect))), " shown" if view.years else ""
    if abs(effect[peak]) < 0.01:
        return f"In no {word}{among} did the mix of trips over any term move the nominal catch rate by as much as 1%."
    among_terms = "The most influential term was"
    if any(each != fit.sample.year_name and fit.sample.has_year(each) for each in fit.model.terms):
        among_terms = f"Of the terms that do not involve the {word}, the most influential was"
    alone = len({each.term for each in found}) == 1
    opening = "" if alone else f"{among_terms} {view.term(term)}. "
    return stated(
        f"{opening}According to the model, changes in the mix of trips by {view.term(term)} moved the nominal catch "
        f"rate by {_typical(effect):.1%} in the average {word}{among}. The largest shift was in "
        f"{fit.sample.periods.labels[peak]}, when they {'raised' if effect[peak] > 0 else 'lowered'} it by "
        f"{abs(np.expm1(effect[peak])):.0%}."
    )


def _typical(logs: np.ndarray) -> float:
    """The size of the shift in an average period."""
    return float(np.expm1(np.nanmean(np.abs(logs))))


def influence_sentence(fit: Fit, found: Sequence[Influence], view: View) -> str:
    """The finding, ready for the window."""
    nothing = "The model has no other term whose mix could move the nominal catch rate."
    return view.worded(influence_finding(fit, found, view) or nothing)


def step_plot(index: Index, steps: Sequence[tuple[str, np.ndarray]], trips: Trips, view: View) -> Chart:
    years, before, panels = view.series(trips.periods, trips), view.index(index).nominal, []
    for place, (term, values) in enumerate(steps):
        after = years.relative(values)
        marks = [line(years, before, "Before the term", GREY, False), line(years, after, "With it", markers=False)]
        panels.append(years.panel(marks, "Index", f"+ {view.term(term)}" if place else f"{years.name} alone"))
        before = after
    caption = "The index as each term joins the model, starting from the nominal catch rate."
    return chart(caption, "A panel for each term, with the index before and after it joins the model.", panels)


def influence_chart(fit: Fit, found: Sequence[Influence], trips: Trips, view: View) -> Chart:
    years, panels, word = view.series(trips.periods, trips), [], trips.periods.word
    terms = list(dict.fromkeys(each.term for each in found))
    for part in dict.fromkeys(each.part for each in found):
        lines = [
            line(years, np.exp(_centred(years, each.by_year)), capital(view.term(each.term)), terms.index(each.term))
            for each in found
            if each.part == part
        ]
        on = "the catch rate" if part == "rate" else "the odds of a catch"
        panels.append(years.panel([*lines, Rule(y=1)], f"Influence on {on}", part_title(fit, part), from_zero=False))
    caption = (
        f"The influence of each term. A value above 1 means that the {word}'s mix of trips raised the geometric mean "
        "of its expected catch rates."
    )
    return chart(caption, f"A line for each of {listed(map(view.term, terms))}, about the neutral value of 1.", panels)


def influence_table(fit: Fit, found: Sequence[Influence], trips: Trips, view: View) -> TableExhibit:
    years, rows, periods = view.series(trips.periods), [], trips.periods
    on_mean = _on_the_mean(fit, found, view)
    for each in found:
        logs = _centred(years, each.by_year)
        known = np.isfinite(logs)
        if known.sum() > 1:
            trend = np.expm1(np.polyfit(years.x[known] - years.x[0], logs[known], 1)[0])
            rows.append([each.part, view.term(each.term), _typical(logs), trend, _typical(on_mean[each.term])])
    per = "year" if periods.dated else periods.word
    columns = [("Part", ""), ("Term", ""), ("Overall influence", ".1%"), (f"Trend per {per}", "+.2%")]
    columns.append(("Shift of the mean", ".1%"))
    measured = "catch rates, or of the odds of a catch" if "binomial" in fit.parts else "catch rates"
    together = ", through both parts together" if len(fit.parts) > 1 else ""
    note = (
        f"The influence and its trend are on the geometric mean of the {measured}. The shift is that of the "
        f"nominal catch rate, which is an arithmetic mean, in the average {periods.word}{together}."
    )
    over = f", over the {periods.plural} shown" if years.hidden.any() else ""
    caption = f"The influence of each term on the nominal catch rate{over}."
    return without_idle_columns(table(caption, columns, rows, view.whole(trips), note=note, labels=2), view)


def distribution_influence(fit: Fit, influence: Influence, trips: Trips, view: View) -> Chart | None:
    """Coefficient, distribution and influence of one term."""
    sample = fit.parts[influence.part].sample
    rows, name = trips.keep(sample.rows), influence.term
    if len(sample.split(name)) > 1 or (view.identifies(name) and view.protects(rows)):
        return None
    if name in sample.covariates:
        values = sample.covariates[name].values
        cuts = np.unique(np.quantile(values, np.arange(1, 8) / 8))
        bins = Factor(np.searchsorted(cuts, values), (*(f"≤ {cut:.3g}" for cut in cuts), f"> {cuts[-1]:.3g}")).present()
        levels = view.summaries(rows, bins, view.heading(name))
    else:
        levels = view.by(rows, name, sums=False)
    years, width = view.series(trips.periods, trips), len(levels)
    period = sample.year.codes
    cells = view.summaries(rows, Factor(period * width + levels.factor.codes, ("",) * (len(years.x) * width)))
    counts = cells.factor.totals().reshape(-1, width)
    drawn = np.flatnonzero(counts)
    share = cells.gaps(ratio(counts, counts.sum(axis=1, keepdims=True)).ravel())[drawn]
    size = np.nan_to_num(share / np.nanmax(share, initial=1e-9)) * min(90, (150 / max(len(years.x), 1.5 * width)) ** 2)
    basis = cells.basis.at(drawn).also(years.basis.at(drawn // width))
    coefficients = Points(levels.x, np.exp(levels.mean(influence.contribution)), behind=levels.basis)
    influences = Line(np.exp(_centred(years, influence.by_year)), years.x, behind=years.basis)
    spread = Points(drawn % width, years.x[drawn // width], size=size, behind=basis)
    panels = [
        levels.panel([coefficients, Rule(y=1)], "Relative effect", "Coefficient", from_zero=False),
        levels.panel([spread], "Year", "Distribution of trips", from_zero=False),
        Panel([influences, Rule(x=1)], "Influence", "Year", "Influence"),
    ]
    term, where = view.term(name), f" in the {influence.part} part" if len(fit.parts) > 1 else ""
    caption = (
        f"The influence of {term}{where}: its fitted effect, each {trips.periods.word}'s share of trips at each level "
        "(the area of the circles), and the influence that results."
    )
    alt = f"Three panels for {term}: effects by level, circles of trips over time, and the influence over time."
    return chart(caption, alt, panels, 3, 3.2)


def implied_chart(fit: Fit, index: Index, trips: Trips, name: str, view: View) -> Chart | None:
    rows = trips.keep(fit.fitted.rows)
    levels, years = view.by(rows, name, sums=False), view.series(trips.periods, trips)
    if not 1 < len(levels) <= 9:
        return None
    codes = np.where(levels.factor.codes >= 0, levels.factor.codes * len(years.x) + fit.fitted.year.codes, -1)
    cells = view.summaries(rows, Factor(codes, ("",) * (len(levels) * len(years.x))))
    overall, panels = line(years, view.index(index).index, "The index", GREY, False), []
    for place, trend in enumerate(implied_trends(fit, levels.factor)):
        own = replace(years, basis=cells.basis.at(place * len(years.x) + np.arange(len(years.x))).also(years.basis))
        if np.isfinite(own.gaps(trend)).any():
            marks = [overall, line(own, own.relative(trend), "Implied by this level")]
            panels.append(years.panel(marks, "Relative index", f"{view.heading(name)}: {levels.labels[place]}"))
    what = view.name(name)
    caption = f"The trend that the trips of each {what} imply, beside the index."
    return chart(caption, f"A panel for each {unmarked(what)}, with its own trend over the overall index.", panels)
