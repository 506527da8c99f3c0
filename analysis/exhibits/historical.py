"""The FHWAR figures, each step of the method, and the series."""

import numpy as np

from analysis.drawing import Bars, Chart, Line, Panel, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.discards import species
from analysis.exhibits.entry import chart, table
from analysis.exhibits.panels import bars, extremes
from analysis.exhibits.release.groups import NO_DATA
from analysis.exhibits.release.text import verbatim
from analysis.exhibits.release.view import View
from analysis.historical.landings import Landings, other_reference_years
from analysis.historical.modern import ModernData
from analysis.historical.options import Census
from analysis.historical.survey import SurveyFigures
from analysis.readers.table import folded
from analysis.trips.periods import Periods


def landings_unit(column: str, view: View) -> str:
    return verbatim(view.names.unit(column)) or "numbers of fish"


def landings_periods(result: Landings) -> Periods:
    return Periods.of_years(int(result.year[0]), int(result.year[-1]))


def survey_table(figures: SurveyFigures, divisions: tuple[str, ...], view: View) -> TableExhibit:
    chosen = set(map(folded, divisions))
    series = {
        "US saltwater days": figures.saltwater_days,
        "US saltwater anglers": figures.saltwater_anglers,
        "US anglers": figures.us_anglers,
    }
    series |= {f"Anglers, {name}": values for name, values in figures.anglers.items() if folded(name) in chosen}
    rows = [[name, *(values.get(year) for year in figures.years)] for name, values in series.items()]
    columns = [("Quantity", ""), *((str(year), ",.0f") for year in figures.years)]
    return table(
        "Saltwater days and anglers in the national survey, in thousands.",
        columns,
        rows,
        NO_DATA,
        note=f"Source: {figures.source}.",
    )


def method_table(result: Landings, view: View) -> TableExhibit:
    ones, regional = np.ones(len(result.survey_years)), result.us_days * result.angler_share
    values = {
        ("US saltwater days", ",.0f"): result.us_days,
        ("Divisions' share of anglers", ".4f"): result.angler_share,
        ("Days in the divisions", ",.0f"): regional,
        ("Share kept", ".4f"): result.retained_share * ones,
        ("Days in the stock's area", ",.0f"): regional * result.retained_share,
        ("Recall adjustment", ".4f"): result.recall_adjustment * ones,
        ("Adjusted days", ",.0f"): result.adjusted_days,
        ("Mean CPUE", ".4g"): result.cpue * ones,
        ("Landings", ",.0f"): result.adjusted_days * result.cpue,
    }
    values = {column: cells for column, cells in values.items() if np.isfinite(cells).any()}
    return table(
        "The census method, step by step, for each survey year.",
        [("Year", ".0f"), *values],
        zip(result.survey_years, *values.values(), strict=True),
        NO_DATA,
    )


def published_table(result: Landings, options: Census, view: View) -> TableExhibit:
    rows = [
        [year, days, published, days * result.cpue, published * result.cpue, days / published - 1]
        for year, days in zip(result.survey_years, result.adjusted_days, strict=True)
        if (published := options.published_days.get(year))
    ]
    columns = [("Year", ".0f"), ("Adjusted days, this method", ",.0f"), ("Adjusted days, published", ",.0f")]
    columns += [("Landings, this method", ",.0f"), ("Landings, published", ",.0f"), ("Difference", "+.1%")]
    return table("The method's result beside the published one.", columns, rows, NO_DATA)


def series_table(result: Landings, unit_of: str, view: View) -> TableExhibit:
    """In columns side by side, since the series is long and narrow."""
    values = {("Year", ".0f"): result.year, ("Landings", ",.0f"): result.landings}
    if np.isfinite(result.cv).any():
        values["CV", ".2f"] = result.cv
    values["Source", ""] = np.char.capitalize(result.source)
    rows = list(zip(*values.values(), strict=True))
    across = min(len(rows) // 24 + 1, 9 // len(values))
    down = -(-len(rows) // across)
    rows += [(None,) * len(values)] * (across * down - len(rows))
    lines = [[cell for block in range(across) for cell in rows[block * down + row]] for row in range(down)]
    caption = f"Recreational landings of {species(view)}, in {landings_unit(unit_of, view)}."
    note = (
        "Survey: estimated for a year of the national survey. Interpolated: on a straight line between two such years."
    )
    if (result.source == "modern").any():
        note += " Modern: from the modern series."
    return table(caption, list(values) * across, lines, NO_DATA, note=note)


def series_chart(result: Landings, options: Census, unit_of: str, view: View) -> Chart:
    years, early, unit = (
        view.series(landings_periods(result)),
        result.year <= options.last_year,
        landings_unit(unit_of, view),
    )
    marks = [bars(years, np.where(early, result.landings, np.nan), "Census method")]
    caption = f"Recreational landings of {species(view)}, in {unit}, by the census method"
    if not early.all():
        marks.append(bars(years, np.where(early, np.nan, result.landings), "Modern series", GREY))
        caption += " and from the modern series"
    alt = f"Bars of landings by year. {extremes(years, result.landings, 'The series')}"
    return chart(f"{caption}.", alt, [years.panel(marks, f"Landings ({unit})")])


def published_chart(result: Landings, options: Census, unit_of: str, view: View) -> Chart:
    early, surveys = result.year <= options.last_year, sorted(options.published_days)
    years, unit = result.year[early], landings_unit(unit_of, view)
    at_surveys = [options.published_days[year] * result.cpue for year in surveys]
    lines = [
        Line(years, result.landings[early], "This estimate", behind=NO_DATA),
        Line(years, np.interp(years, surveys, at_surveys, np.nan, np.nan), "As published", 1, behind=NO_DATA),
    ]
    panel = Panel(lines, "Year", f"Landings ({unit})", whole_x=True, from_zero=True)
    return chart("This estimate beside the published one.", "Two lines of landings by year.", [panel])


def reference_chart(result: Landings, options: Census, modern: ModernData, view: View) -> Chart | None:
    multiples = other_reference_years(options, modern)
    if len(multiples) < 2:
        return None
    early = result.year <= options.last_year
    years, landings, chosen = result.year[early], result.landings[early], tuple(sorted(options.cpue_years))
    nearby = sorted(sorted(multiples, key=lambda span: abs(span[0] - chosen[0]))[:5])
    lines = [
        Line(
            years,
            landings * multiples[span],
            f"{span[0]}–{span[1]}{' (chosen)' if span == chosen else ''}",
            place,
            span == chosen,
            NO_DATA,
        )
        for place, span in enumerate(sorted(nearby, key=lambda span: span != chosen))
    ]
    every = Line([span[0] for span in multiples], list(multiples.values()), markers=False, behind=NO_DATA)
    panels = [
        Panel(lines, "Year", "Landings", "With nearby reference years", whole_x=True, from_zero=True),
        Panel(
            [every],
            "First reference year",
            "Multiple of the chosen series",
            "With any reference years",
            whole_x=True,
            from_zero=True,
        ),
    ]
    level = (
        ""
        if modern.kept_effort
        else " With no modern effort table, effort is taken to be level, and CPUE to follow landings."
    )
    alt = (
        f"The historical series under other reference years, from {min(multiples.values()):.2f} to "
        f"{max(multiples.values()):.2f} times the chosen one."
    )
    return chart(f"How the series moves with the years from which the mean CPUE is taken.{level}", alt, panels)


def modern_landings(modern: ModernData, view: View) -> Chart:
    marks = [Bars(list(modern.landings), list(modern.landings.values()), behind=NO_DATA)]
    panel = Panel(marks, "Year", "Landings", whole_x=True, from_zero=True)
    return chart(f"Modern landings of {species(view)} by year.", "Bars of landings by year.", [panel])


def modern_effort(modern: ModernData, view: View) -> Chart:
    years, label = list(modern.effort), verbatim("Angler trips")
    marks = [
        Bars(years, list(modern.effort.values()), "Outside the stock", GREY, behind=NO_DATA),
        Bars(years, list(modern.kept_effort.values()), "In the stock's area", behind=NO_DATA),
    ]
    alt = "Stacked bars of effort by year, inside and outside the stock's area."
    return chart(
        "Modern recreational effort by year.", alt, [Panel(marks, "Year", label, whole_x=True, from_zero=True)]
    )
