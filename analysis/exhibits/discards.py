"""Observer coverage, logbook effort and the discard estimate."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.discards.estimate import Discards
from analysis.discards.wording import source_of
from analysis.drawing import Chart, ErrorBars, Line, Mark, TableExhibit
from analysis.drawing.tables import Flag
from analysis.exhibits.entry import chart, joined, table, whole_rows
from analysis.exhibits.panels import BOXES, bars, boxes, extremes, line, with_means
from analysis.exhibits.release.groups import Axis, Basis
from analysis.exhibits.release.text import verbatim
from analysis.exhibits.release.view import View
from analysis.recipe.common import Earlier
from analysis.trips.periods import Periods
from analysis.trips.trips import Trips

_STATUS = {"no_observers": "No observers", "not_sampled": "No logbook trips"}


def species(view: View) -> str:
    return verbatim(view.species) or "the target species"


def discard_unit(result: Discards, view: View) -> str:
    """For “discards, in …”: the user's unit, or else numbers of fish if observers recorded whole numbers."""
    observer = result.observer
    if observer is None:
        return verbatim(view.names.unit("discards")) or "the unit of the known rate"
    given = [unit for name in observer.roles.targets if (unit := view.names.unit(name))]
    if given:
        return verbatim(given[0])
    return "numbers of fish" if (observer.catch == np.round(observer.catch)).all() else "the observers' unit of catch"


def effort_name(logbook: Trips, view: View) -> str:
    return view.name(logbook.roles.effort or "effort")


def coverage(observer: Trips, landed: str | None, view: View) -> TableExhibit:
    years, name = view.periods(observer, catches=False), species(view)
    groups = {"Observer trips": years}
    if landed:
        groups[f"With {name} landed"] = view.within(years, observer.numbers(landed) > 0, catches=False)
    groups[f"With {name} discarded"] = view.within(years, observer.positive, catches=False)
    flags: dict[tuple[int, int], Flag] = {(row, 1): "empty" for row in np.flatnonzero(years.count() == 0).tolist()}
    columns = [(years.name, ".0f"), *((heading, ",.0f") for heading in groups)]
    rows = zip(years.cells, *(each.count() for each in groups.values()), strict=True)
    note = f"Grey marks a {observer.periods.word} with no observer trips." if flags else ""
    caption = f"Observer trips by {observer.periods.word}, whether or not they caught {name}, and the numbers that did."
    return table(caption, columns, rows, [each.basis for each in groups.values()], flags, note)


def logbook_by_year(logbook: Trips, landed: str | None, view: View) -> Chart:
    years, what = view.periods(logbook), "Logbook trips"
    panels = [years.panel([bars(years, years.count())], "Logbook trips")]
    if landed:
        unit = view.names.unit(landed)
        total = years.total(np.fmax(logbook.numbers(landed), 0))
        panels.append(years.panel([bars(years, total)], f"Landings ({verbatim(unit)})" if unit else "Landings"))
        what += f", and their landings of {species(view)},"
    alt = f"Bars over time. {extremes(years, years.count(), 'The number of trips')}"
    return chart(f"{what} by {logbook.periods.word}.", alt, panels)


def rates_by_year(observer: Trips, view: View) -> Chart:
    years, rates = view.periods(observer, sums=False), observer.catch / observer.effort
    panel = with_means(boxes(years, rates, "Discards per unit of effort", view), years, rates)
    word = observer.periods.word
    alt = f"Box plots of observer trips' discard rates for each {word}, with their means."
    return chart(f"The discard rates of {species(view)} on observer trips, by {word}. {BOXES}", alt, [panel])


def estimate_years(result: Discards, view: View) -> Axis:
    return view.series(result.logbook.periods, result.logbook)


def estimate_table(result: Discards, view: View) -> TableExhibit:
    years, unit = estimate_years(result, view), discard_unit(result, view)
    values: dict[tuple[str, str], np.ndarray] = {("Discard rate", ".4g"): result.rate}
    if len(result.strata) == 1:
        values["SD of the rate", ".4g"] = np.full(len(result.year), result.strata[0].sd)
    digits = ",.0f" if np.nanmax(result.effort) >= 20 else ".4g"
    values[f"Effort ({effort_name(result.logbook, view)})", digits] = result.effort
    values |= {("Discards", ",.0f"): result.discards, ("SE", ",.0f"): result.se, ("CV", ".2f"): result.cv}
    if result.mortality is not None:
        values["Dead discards", ",.0f"] = result.discards * result.mortality
        values["SE of dead", ",.0f"] = result.se * result.mortality
    notes = [
        f"{share:.0%} of effort has a borrowed rate"
        if status == "pooled"
        else _STATUS.get(status, "No observer trips" if watched == 0 else "")
        for status, watched, share in zip(result.status, result.observer_trips, result.borrowed_share, strict=True)
    ]
    if any(notes):
        values["Note", ""] = np.array(notes)
    caption = (
        f"Estimated discards of {species(view)}, in {unit}, with their standard error (SE) and coefficient of "
        "variation (CV)."
    )
    return table(caption, [(years.name, ".0f"), *values], zip(years.cells, *values.values(), strict=True), years.basis)


def _rate_basis(result: Discards, view: View) -> Basis:
    """A stratum's rate rests on its own observer trips, or on those of the strata that lent it one."""
    assert result.observer is not None
    strata = Factor(result.stratum_of_observer, ("",) * len(result.strata))
    own = view.summaries(result.observer, strata).basis
    return own.also(Basis.for_all([own.hidden[list(stratum.donors)].any() for stratum in result.strata]))


def strata_table(result: Discards, view: View) -> TableExhibit | None:
    if result.observer is None or len(result.strata) == 1:
        return None
    names, rates = ("",) * len(result.strata), _rate_basis(result, view)
    observed = view.groups(result.observer, Factor(result.stratum_of_observer, names), catches=False).basis
    logged = view.groups(result.logbook, Factor(result.stratum_of_logbook, names), catches=False).basis
    # With a year's total, the effort of its strata and the other strata's rates would give a withheld rate away.
    exposed = {s.year for s, hidden in zip(result.strata, rates.hidden, strict=True) if hidden and s.logbook_trips}
    logged = logged.also(Basis.for_all([stratum.year in exposed for stratum in result.strata], False))
    rows = []
    for stratum in result.strata:
        source = capital(source_of(stratum, result.strata, result.by))
        counts = (stratum.trips, stratum.effort_coverage, stratum.error, stratum.sd, stratum.logbook_trips)
        rows.append([capital(stratum.name), stratum.rate, source, *counts])
    columns = [
        ("Stratum", ""),
        ("Rate", ".4g"),
        ("Rate from", ""),
        ("Observer trips", ",.0f"),
        ("Effort observed", ".2%"),
        ("Error", ".4g"),
        ("SD between trips", ".4g"),
        ("Logbook trips", ",.0f"),
    ]
    flags = whole_rows((row for row, stratum in enumerate(result.strata) if stratum.borrows), len(columns), "thin")
    note = "Strata in italics had no observer trips of their own." if flags else ""
    caption = "Observer coverage and the discard rate of each stratum, and where each rate came from."
    bases = [rates, rates, observed, logged.also(observed), rates, rates, logged]
    return table(caption, columns, rows, bases, flags, note)


def estimate_chart(result: Discards, view: View) -> Chart:
    years, total, unit = estimate_years(result, view), result.discards, discard_unit(result, view)
    errors = ErrorBars(years.x, np.maximum(total - result.se, 0), total + result.se, "± one SE", behind=years.basis)
    marks: list[Mark] = [line(years, total, "Discards"), errors]
    if result.mortality is not None:
        marks.append(line(years, total * result.mortality, "Dead discards", 1))
    cut = "Bars that would pass below zero are cut there." if (years.gaps(total - result.se) < 0).any() else ""
    caption = joined(f"Estimated discards of {species(view)}, in {unit}, with one standard error (SE).", cut)
    alt = f"A line of discards over time, with error bars. {extremes(years, total, 'The estimate')}"
    return chart(caption, alt, [years.panel(marks, f"Discards ({unit})")])


def beside_earlier(periods: Periods, values: np.ndarray, what: str, series: Sequence[Earlier], view: View) -> Chart:
    """For totals, which are compared as they are."""
    years = view.series(periods)
    marks = [line(years, values, "This estimate")]
    for place, earlier in enumerate(series, 1):
        known = periods.aligned(earlier.values)
        times = np.array(sorted(known), float)
        if periods.whole_numbers and known:  # a year that it lacks is a gap
            times = np.arange(times[0], times[-1] + 1)
        old = [known.get(time, np.nan) for time in times.tolist()]
        basis = Basis.for_all(np.isin(times, years.x[years.hidden]))  # it may rest on the same vessels
        marks.append(Line(times, old, view.own(earlier.label), place, behind=basis))
    names = listed(f"“{mark.label}”" for mark in marks[1:])
    alt = f"Lines of {what.lower()} over time, from this estimate and from {names}."
    return chart(f"This estimate beside {names}.", alt, [years.panel(marks, what)])
