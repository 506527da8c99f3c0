"""Observer coverage, the choice of an effort measure, and the discard estimate."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.wording import listed
from analysis.discards.estimate import Discards
from analysis.discards.matching import Comparison, Matches
from analysis.drawing import WITHHELD, Bars, Chart, ErrorBars, Line, Mark, Panel, Rule, TableExhibit
from analysis.drawing.tables import Flag
from analysis.exhibits.entry import chart, table, veiled, whole_rows, withheld
from analysis.exhibits.panels import Axis, binned, extremes, histogram
from analysis.exhibits.privacy import Privacy
from analysis.recipe.common import Earlier
from analysis.trips.trips import Trips

_STATUS = {
    "ok": "",
    "pooled": "Pooled rate borrowed",
    "no_observers": "No observers",
    "not_sampled": "No logbook trips",
}


def coverage(observer: Trips, landed: str | None, privacy: Privacy) -> TableExhibit:
    year, groups = observer.year, {"Observer trips": np.ones(len(observer), bool)}
    groups |= {"With the species landed": observer.numbers(landed) > 0} if landed else {}
    groups["With the species discarded"] = observer.positive
    columns = []
    for rows in groups.values():
        hidden = privacy.hidden(observer, Factor(np.where(rows, year.codes, -1), year.labels), catches=False)
        columns.append([WITHHELD if gap else count for count, gap in zip(year.totals(rows), hidden, strict=True)])
    flags: dict[tuple[int, int], Flag] = {(int(row), 1): "empty" for row in np.flatnonzero(year.totals() == 0)}
    headings = [("Year", ".0f"), *((name, ",.0f") for name in groups)]
    note = "Years in grey had no observer trips." * bool(flags)
    return table("Observer trips by year.", headings, zip(map(int, year.labels), *columns, strict=True), flags, note)


def logbook_by_year(logbook: Trips, landed: str | None, privacy: Privacy) -> Chart:
    axis = Axis.years(logbook, privacy)
    count = veiled(axis.factor.totals(), axis.hidden)
    panels = [axis.panel([Bars(axis.x, count)], "Logbook trips", from_zero=True)]
    if landed:
        total = axis.factor.totals(np.fmax(logbook.numbers(landed), 0))
        panels.append(
            axis.panel([Bars(axis.x, veiled(total, axis.hidden))], f"Landed catch ({landed})", from_zero=True)
        )
    what = "Logbook trips, and their recorded landings," if landed else "Logbook trips"
    return chart(f"{what} by year.", f"Bars by year. {extremes(axis.x, count, 'The number of trips')}", panels)


def rates_by_year(observer: Trips, privacy: Privacy) -> Chart:
    axis = Axis.years(observer, privacy)
    panel = axis.boxes(
        observer.catch / observer.effort,
        f"Discards per unit of {observer.roles.effort}",
        privacy,
        mean=True,
        from_zero=True,
    )
    alt = "Box plots of observer trips' discard rates for each year, with their means."
    return chart(
        "The discard rates of observer trips, by year. A pooled rate assumes that they do not change.", alt, [panel]
    )


def match_table(matches: Matches, privacy: Privacy) -> TableExhibit:
    rows = [
        ["Observer trips", matches.observer_trips],
        ["Matched to exactly one logbook trip", len(matches.observer)],
        ["Unmatched", matches.unmatched],
        ["Ambiguous, and left out", matches.ambiguous],
        ["Observer trips that match several logbook trips", matches.one_to_many],
        ["Logbook trips that match several observer trips", matches.many_to_one],
    ]
    return table(
        "Observer and logbook trips matched on vessel, departure date and landing date.",
        [("Outcome", ""), ("Trips", ",.0f")],
        rows,
    )


def test_table(matches: Matches, tests: Sequence[Comparison], privacy: Privacy) -> TableExhibit:
    rows = []
    for test in tests:
        means = [np.nanmean(values) if test.pairs else None for values in (test.observer, test.logbook)]
        hidden = privacy.too_few(matches.observer.keep(np.isfinite(test.observer)))
        rows.append(
            [
                _named(test),
                test.verdict,
                *withheld([test.pairs, test.difference, test.lower, test.upper, test.t, test.p, *means], hidden),
            ]
        )
    columns = [("Measure", ""), ("Verdict", ""), ("Pairs", ",.0f"), ("Difference", ".3g"), ("Lower", ".3g")]
    columns += [("Upper", ".3g"), ("t", ".2f"), ("p", "p"), ("Observer mean", ".4g"), ("Logbook mean", ".4g")]
    flags = whole_rows((row for row, test in enumerate(tests) if test.usable), len(columns), "chosen")
    return table(
        "Paired t-tests of each measure of effort.",
        columns,
        rows,
        flags,
        "Differences are logbook less observer, with 95% limits.",
    )


def _named(test: Comparison) -> str:
    return test.measure.name + f" ({test.measure.logbook_unit})" * bool(test.measure.logbook_unit)


def measure_chart(matches: Matches, test: Comparison, privacy: Privacy) -> Chart:
    trips, name = matches.observer, _named(test)
    bins, edges = binned(np.concatenate([test.observer, test.logbook]), 20)
    middle, width = (edges[1:] + edges[:-1]) / 2, 0.42 * (edges[1] - edges[0])
    bars = []
    for place, (label, codes) in enumerate(zip(("Observer", "Logbook"), np.split(bins.codes, 2), strict=True)):
        heights = privacy.bar_heights(trips, Factor(codes, bins.labels))
        bars.append(Bars(middle + (place - 0.5) * width, heights, label, place, width=width))
    panels = [
        Panel(bars, name, "Matched trips", "The two records", from_zero=True, whole_x=edges[0] % 1 == 0.5),
        histogram(
            trips,
            test.logbook - test.observer,
            "Logbook less observer",
            privacy,
            extra=[Rule(x=0)],
            title="Their difference",
        ),
    ]
    alt = f"Histograms of {name} from observers and from logbooks, and of their difference. {test.verdict}."
    return chart(f"{name} on matched trips, as observers and logbooks give it. {test.verdict}.", alt, panels)


def measure_by_year(logbook: Trips, test: Comparison, privacy: Privacy) -> Chart:
    logbook = replace(logbook, roles=logbook.roles.changed(catch=""))  # this says nothing of anyone's catch
    axis, values, name = Axis.years(logbook, privacy), logbook.numbers(test.measure.logbook), _named(test)
    known = np.isfinite(values)
    distinct, counts = np.unique(values[known], return_counts=True)
    if (
        (values[known] == np.round(values[known])).all()
        and counts.size
        and np.sort(counts)[-4:].sum() > 0.7 * counts.sum()
    ):
        common = np.sort(distinct[np.argsort(counts)[-4:]])
        groups = {f"{value:g}": values == value for value in common} | {"Other": known & ~np.isin(values, common)}
        base, bars = np.zeros(len(axis.x)), []
        for place, (label, rows) in enumerate(groups.items()):
            share = veiled(
                100 * axis.means(np.where(known, rows, np.nan)),
                privacy.few(logbook, np.where(rows, axis.factor.codes, -1), len(base)),
            )
            bars += [Bars(axis.x, share, label, place, base)] * bool(rows.any())
            base = base + np.nan_to_num(share)
        panel = axis.panel(bars, f"Percent of trips, by {name.lower()}", from_zero=True)
    else:
        panel = axis.boxes(values, name, privacy, from_zero=True)
    change = f" Every trip of {listed(test.constant_years)} reports the same value." * bool(test.constant_years)
    return chart(
        f"{name} in the logbooks, by year. A sudden change points to a change in the form.{change}",
        f"The values of {name} reported in each year.{change}",
        [panel],
    )


def estimate_table(result: Discards, effort: str, how: str, privacy: Privacy) -> TableExhibit:
    pooled = len(result.strata) == 1
    values = {
        ("Discard rate", ".4g"): result.rate,
        **({("SD of the rate", ".4g"): np.full(len(result.year), result.strata[0].sd)} if pooled else {}),
        (f"Effort ({effort})", ",.0f" if np.nanmax(result.effort) >= 20 else ".4g"): result.effort,
        ("Discards", ",.0f"): result.discards,
        ("SE", ",.0f"): result.se,
        ("CV", ".2f"): result.cv,
    }
    if result.mortality is not None:
        values |= {
            ("Dead discards", ",.0f"): result.discards * result.mortality,
            ("SE of dead", ",.0f"): result.se * result.mortality,
        }
    notes = [
        _STATUS[s] or ("No observer trips" if n == 0 else "")
        for s, n in zip(result.status, result.observer_trips, strict=True)
    ]
    values |= {("Note", ""): np.array(notes)} if any(notes) else {}
    rows = [
        [year, *withheld(cells, hidden)]
        for year, hidden, *cells in zip(result.year, privacy.among_years(result.year), *values.values(), strict=True)
    ]
    return table("Estimated discards by year.", [("Year", ".0f"), *values], rows, note=how)


def strata_table(result: Discards, privacy: Privacy) -> TableExhibit | None:
    if result.observer is None or len(result.strata) == 1:
        return None
    hidden = privacy.hidden(result.observer, Factor(result.stratum_of_observer, ("",) * len(result.strata)))
    hidden |= privacy.among_years(stratum.name.partition(",")[0] for stratum in result.strata)
    rows = [
        [privacy.scrub(s.name), *withheld([s.trips, s.rate, s.sd, s.error], h)]
        for s, h in zip(result.strata, hidden, strict=True)
    ]
    columns = [
        ("Stratum", ""),
        ("Observer trips", ",.0f"),
        ("Rate", ".4g"),
        ("SD between trips", ".4g"),
        ("Error used", ".4g"),
    ]
    flags = whole_rows(
        (row for row, stratum in enumerate(result.strata) if not stratum.trips and not hidden[row]), 5, "thin"
    )
    return table(
        "The discard rate of each stratum.",
        columns,
        rows,
        flags,
        "Strata in italics had no observer trips." * bool(flags),
    )


def estimate_chart(result: Discards, how: str, privacy: Privacy) -> Chart:
    total = veiled(result.discards, privacy.among_years(result.year))
    marks: list[Mark] = [
        Line(result.year, total, "Discards"),
        ErrorBars(result.year, np.maximum(total - result.se, 0), total + result.se, "± one SE"),
    ]
    marks += [] if result.mortality is None else [Line(result.year, total * result.mortality, "Dead discards", 1)]
    alt = f"A line of discards by year, with error bars. {extremes(result.year, total, 'The estimate')}"
    return chart(
        f"Estimated discards by year. {how}", alt, [Panel(marks, "Year", "Discards", whole_x=True, from_zero=True)]
    )


def beside_earlier(
    years: np.ndarray, values: np.ndarray, what: str, series: Sequence[Earlier], privacy: Privacy
) -> Chart:
    """For totals, which are compared as they are."""
    marks = [Line(years, veiled(values, privacy.among_years(years)), "This estimate")]
    for place, earlier in enumerate(series, 1):
        span = np.arange(min(earlier.values, default=0), max(earlier.values, default=-1) + 1)
        old = veiled([earlier.values.get(year, np.nan) for year in span.tolist()], privacy.among_years(span))
        marks.append(Line(span, old, privacy.scrub_free(earlier.label), place))
    names = listed(mark.label for mark in marks[1:])
    panel = Panel(marks, "Year", what, whole_x=True, from_zero=True)
    return chart(
        f"This estimate beside {names}.",
        f"Lines of {what.lower()} by year, from this estimate and from {names}.",
        [panel],
    )
