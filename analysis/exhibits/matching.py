"""The choice of a measure of effort, from trips that both observers and logbooks recorded."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.discards.matching import Comparison, Matches
from analysis.discards.options import Measure
from analysis.drawing import Bars, Chart, Panel, Rule, TableExhibit
from analysis.exhibits.entry import chart, joined, table, whole_rows
from analysis.exhibits.panels import BOXES, binned, boxes, histogram, with_tails_pooled
from analysis.exhibits.release.groups import NO_DATA, Basis
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.trips.trips import Trips

_COMMON_VALUES = 4


def in_a_sentence(measure: Measure, view: View) -> str:
    name = measure.name
    return view.own(name[0].lower() + name[1:] if name[1:].islower() else name)


def _with_unit(measure: Measure, view: View) -> str:
    return view.own(f"{measure.name} ({measure.logbook_unit})" if measure.logbook_unit else measure.name)


def definitions_table(measures: Sequence[Measure], view: View) -> TableExhibit:
    def recorded(column: str, unit: str, definition: str) -> str:
        unit = unit or view.names.unit(column)
        return view.own(definition) or capital(view.name(column)) + (f", in {unit}" if unit else "")

    rows = [
        [
            view.own(m.name),
            recorded(m.logbook, m.logbook_unit, m.logbook_definition),
            recorded(m.observer, m.observer_unit, m.observer_definition),
        ]
        for m in measures
    ]
    columns = [("Measure", ""), ("In the logbooks", ""), ("In the observers' records", "")]
    return table("The measures of effort, as each source records them.", columns, rows, NO_DATA)


def match_table(matches: Matches, observer: Trips, view: View) -> TableExhibit:
    rows = [
        ["Observer trips", matches.observer_trips],
        ["Matched to exactly one logbook trip", len(matches.observer)],
        ["Unmatched", matches.unmatched],
        ["Ambiguous, and left out", matches.ambiguous],
        ["Observer trips that match several logbook trips", matches.one_to_many],
        ["Logbook trips that match several observer trips", matches.many_to_one],
    ]
    caption = "Observer and logbook trips matched on vessel, departure date and landing date."
    return table(caption, [("Outcome", ""), ("Trips", ",.0f")], rows, matched(matches, observer, view))


def matched(matches: Matches, observer: Trips, view: View) -> Basis:
    """What the counts of matches rest on. `observer` are all the trips that were tried."""
    return view.total(observer, catches=False).also(view.total(matches.observer, catches=False))


def paired(matches: Matches, test: Comparison, view: View) -> Basis:
    """What a comparison rests on. It says nothing of anyone's catch."""
    known = np.isfinite(test.observer)
    return view.summaries(matches.observer, Factor(np.where(known, 0, -1), ("",)), catches=False).basis.at(0)


def _verdict(test: Comparison, view: View) -> str:
    if view.names.as_written or np.isnan(test.p):
        return test.verdict
    if test.constant_years:
        return "The form may have changed"
    return "No bias detected" if test.usable else f"Logbooks report {'more' if test.difference > 0 else 'less'}"


def test_table(matches: Matches, tests: Sequence[Comparison], view: View) -> TableExhibit:
    rows = []
    for test in tests:
        means = [np.nanmean(values) if test.pairs else None for values in (test.observer, test.logbook)]
        statistics = [test.pairs, test.difference, test.lower, test.upper, test.t, test.p]
        rows.append([_with_unit(test.measure, view), _verdict(test, view), *statistics, *means])
    columns = [("Measure", ""), ("Verdict", ""), ("Pairs", ",.0f"), ("Difference", ".3g"), ("Lower", ".3g")]
    columns += [("Upper", ".3g"), ("t", ".2f"), ("p", "p"), ("Observer mean", ".4g"), ("Logbook mean", ".4g")]
    flags = whole_rows((row for row, test in enumerate(tests) if test.usable), len(columns), "chosen")
    basis = Basis.for_all([paired(matches, test, view).hidden for test in tests])
    note = joined("Differences are logbook less observer, with 95% limits.", "Bold rows passed." if flags else "")
    return table("Paired t-tests of each measure of effort.", columns, rows, basis, flags, note)


def measure_chart(matches: Matches, test: Comparison, view: View) -> Chart:
    trips, label, name = matches.observer, _with_unit(test.measure, view), in_a_sentence(test.measure, view)
    both = [with_tails_pooled(trips, values, view) for values in (test.observer, test.logbook)]
    bins = binned(np.concatenate(both), 20)
    width, marks = 0.42 * bins.width, []
    for place, (source, codes) in enumerate(zip(("Observer", "Logbook"), np.split(bins.factor.codes, 2), strict=True)):
        groups = view.summaries(trips, Factor(codes, bins.factor.labels), catches=False)
        x = bins.middles + (place - 0.5) * width
        marks.append(Bars(x, groups.count(), source, place, width=width, behind=groups.basis))
    difference = test.logbook - test.observer
    panels = [
        Panel(marks, label, "Matched trips", "The two records", from_zero=True, whole_x=bins.whole),
        histogram(trips, difference, "Logbook less observer", view, "Their difference", extra=[Rule(x=0)]),
    ]
    alt = f"Histograms of {name} from observers and from logbooks, and of their difference."
    return chart(f"{capital(name)} on matched trips, as recorded by observers and in logbooks.", alt, panels)


def measure_by_year(logbook: Trips, test: Comparison, view: View) -> Chart:
    years, values = view.periods(logbook, catches=False, sums=False), logbook.numbers(test.measure.logbook)
    label, name = _with_unit(test.measure, view), in_a_sentence(test.measure, view)
    known = np.isfinite(values)
    distinct, counts = np.unique(values[known], return_counts=True)
    whole = (distinct == np.round(distinct)).all()
    if whole and counts.size and np.sort(counts)[-_COMMON_VALUES:].sum() > 0.7 * counts.sum():
        common = np.sort(distinct[np.argsort(counts)[-_COMMON_VALUES:]])
        groups = {f"{value:g}": values == value for value in common} | {"Other": known & ~np.isin(values, common)}
        base, marks = np.zeros(len(years)), []
        for place, (text, rows) in enumerate(groups.items()):
            part = view.within(years, rows, catches=False, sums=False)
            share = part.gaps(100 * years.mean(np.where(known, rows, np.nan)))
            if rows.any():
                marks.append(Bars(years.x, share, text, place, base, years.bar_width, behind=part.basis))
            base = base + np.nan_to_num(share)
        panel, key = years.panel(marks, "Percent of trips"), "Bars give the percentage of trips with each value."
    else:
        panel, key = boxes(years, values, label, view), BOXES
    shown = [year for year, hidden in zip(years.labels, years.hidden, strict=True) if not hidden]
    constant = [year for year in test.constant_years if year in shown]
    change = stated(f"Every trip reports the same value in {listed(constant)}.") if constant else ""
    word = logbook.periods.word
    caption = joined(f"{capital(name)} as reported in the logbooks, by {word}.", key, change)
    return chart(caption, f"The values of {name} reported in each {word}.", [panel])
