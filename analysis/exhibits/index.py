"""The index, its uncertainty, and earlier series beside it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from analysis.basics.wording import listed
from analysis.drawing import Band, Chart, Line, Mark, Panel, Rule, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.entry import chart, joined, table
from analysis.exhibits.panels import extremes, line
from analysis.exhibits.release.groups import NO_DATA, Basis
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.index.bootstrap import Bootstrap
from analysis.index.options import Uncertainty
from analysis.index.series import Index, rescaled_together
from analysis.recipe.common import Earlier
from analysis.trips.trips import Trips

_STATUS = {"not_sampled": "Not sampled", "no_positives": "No catch"}


def limits_name(options: Uncertainty) -> str:
    if options.method == "bootstrap" or options.z == 1.96:
        return "95% limits"
    return stated(f"Limits at {options.z:g} standard errors")


def _scale(index: Index, trips: Trips, view: View) -> str:
    over = f"the {trips.periods.plural} shown" if (view.index(index).status == "withheld").any() else ""
    if (index.status == "no_positives").any():
        over = f"{over or f'the {trips.periods.plural}'} with a catch"
    return f"Both series are scaled to a mean of 1{f' over {over}' if over else ''}."


def index_chart(index: Index, trips: Trips, options: Uncertainty, view: View) -> Chart:
    years, shown, limits = view.series(trips.periods, trips), view.index(index), limits_name(options)
    marks: list[Mark] = [
        line(years, shown.index, "Standardized index"),
        Band(years.x, shown.lower, shown.upper, limits, behind=years.basis),
        line(years, shown.nominal, "Nominal", 1),
        Rule(y=1),
    ]
    alt = (
        f"The standardized and nominal indices by {trips.periods.word}, with a band of limits. "
        f"{extremes(years, shown.index, 'The index')}"
    )
    caption = (
        f"The standardized index of {view.target(trips)}, with {limits[0].lower()}{limits[1:]}, and the nominal catch "
        f"rate. {_scale(index, trips, view)}"
    )
    return chart(caption, alt, [years.panel(marks, "Relative index")])


def index_table(index: Index, trips: Trips, options: Uncertainty, view: View) -> TableExhibit:
    years, shown = view.series(trips.periods, trips), view.index(index)
    values: dict[tuple[str, str], Sequence[object] | np.ndarray] = {
        ("Trips", ",.0f"): shown.trips,
        ("Positive trips", ",.0f"): shown.positives,
        ("Proportion positive", ".3f"): shown.prop_positive,
        ("Relative nominal", ".3f"): shown.nominal,
        ("Index", ".3f"): shown.index,
        ("CV", ".3f"): shown.cv,
        ("Lower", ".3f"): shown.lower,
        ("Upper", ".3f"): shown.upper,
    }
    if any(status in _STATUS for status in shown.status):
        values["Note", ""] = [_STATUS.get(status, "") for status in shown.status]
    limits = limits_name(options)
    caption = joined(
        f"The standardized index of {view.target(trips)}, with its coefficient of variation (CV) and "
        f"{limits[0].lower()}{limits[1:]}, the sample sizes and the nominal catch rate.",
        _scale(index, trips, view),
    )
    return table(caption, [(years.name, ".0f"), *values], zip(years.cells, *values.values(), strict=True), years.basis)


def beside_earlier(index: Index, trips: Trips, series: Sequence[Earlier], view: View) -> Chart:
    years, new = view.series(trips.periods, trips), view.index(index).index
    panels: list[Panel] = []
    for place, earlier in enumerate(series, 1):
        values = trips.periods.aligned(earlier.values)
        times = np.union1d(years.x, np.array(list(values), float))
        own = np.searchsorted(times, years.x)
        ours, withheld = np.full(len(times), np.nan), np.zeros(len(times), bool)
        ours[own], withheld[own] = new, years.hidden
        theirs = np.array([values.get(time, np.nan) for time in times.tolist()])
        marks: list[Mark] = []
        for first, end in pairwise([times[0], *sorted(earlier.splits), times[-1] + 1]):
            period = (times >= first) & (times < end)
            basis = Basis.for_all(withheld[period])  # the earlier series may rest on the same vessels
            this, that = rescaled_together(ours[period], theirs[period])
            marks.append(Line(times[period], this, "This index", behind=basis))
            marks.append(Line(times[period], that, view.own(earlier.label), place, behind=basis))
        marks += [Rule(x=year - 0.5 * years.spacing, label="New period") for year in earlier.splits]
        panels.append(years.panel(marks, "Relative index"))
    names = listed(f"“{view.own(earlier.label)}”" for earlier in series)
    within = ", within each period" if any(earlier.splits for earlier in series) else ""
    scaled = "Both are" if len(series) == 1 else "In each panel, both are"
    shared = f"the {index.periods.plural} that they share"
    caption = f"This index beside {names}. {scaled} rescaled to a mean of 1 over {shared}{within}."
    return chart(caption, f"Lines of this index and of {names}.", panels, 1)


def cv_by_replicates(index: Index, trips: Trips, replicates: Bootstrap, view: View) -> Chart:
    total, word = len(replicates.good), trips.periods.word
    counts = np.unique(np.linspace(min(10, total), total, 40).astype(int))
    shown = np.isfinite(view.series(trips.periods).gaps(replicates.cv(index)))
    cvs = np.array([replicates.cv(index, count) for count in counts])[:, shown]
    marks = [Line(counts, cv, f"One {word}", GREY, False, NO_DATA) for cv in cvs.T]
    if cvs.size:
        mean = np.ma.masked_invalid(cvs).mean(axis=1).filled(np.nan)
        marks.append(Line(counts, mean, "Their mean", 0, False, NO_DATA))
    return chart(
        f"The bootstrap CV of each {word} as replicates are added.",
        f"A line for each {word}'s CV, and one for their mean, against the number of replicates.",
        [Panel(marks, "Replicates", "CV", from_zero=True)],
    )


def cvs_compared(cvs: Mapping[str, np.ndarray], trips: Trips, view: View) -> Chart:
    """`cvs` are by the name of their method."""
    years = view.series(trips.periods, trips)
    shown = {label: years.gaps(cv) for label, cv in cvs.items()}
    marks = [line(years, cv, label, place) for place, (label, cv) in enumerate(shown.items())]
    means = stated(
        listed(f"{np.nanmean(cv):.3f} ({label.lower()})" for label, cv in shown.items() if np.isfinite(cv).any())
    )
    return chart(
        f"The CV of the index by each method. The means of the values shown are {means}.",
        f"A line of CVs for each method. Their means are {means}.",
        [years.panel(marks, "CV")],
    )
