"""The FHWAR figures, each step of the method, and the series."""

import numpy as np

from analysis.drawing import Bars, Chart, Line, Panel, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.entry import chart, table, veiled
from analysis.exhibits.panels import extremes
from analysis.exhibits.privacy import Privacy
from analysis.historical.landings import Landings, ModernData, other_reference_years
from analysis.historical.options import Census
from analysis.historical.survey import SurveyFigures
from analysis.readers.table import folded


def survey_table(figures: SurveyFigures, divisions: tuple[str, ...], privacy: Privacy) -> TableExhibit:
    chosen = set(map(folded, divisions))
    series = {
        "US saltwater days": figures.saltwater_days,
        "US saltwater anglers": figures.saltwater_anglers,
        "US anglers": figures.us_anglers,
    }
    series |= {f"Anglers, {name}": values for name, values in figures.anglers.items() if folded(name) in chosen}
    rows = [[name, *(values.get(year) for year in figures.years)] for name, values in series.items()]
    columns = [("Thousands", ""), *((str(year), ",.0f") for year in figures.years)]
    return table("The survey's days and anglers.", columns, rows, note=f"Source: {figures.source}.")


def method_table(result: Landings, privacy: Privacy) -> TableExhibit:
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
    )


def published_table(result: Landings, options: Census, privacy: Privacy) -> TableExhibit:
    rows = [
        [year, days, published, days * result.cpue, published * result.cpue, days / published - 1]
        for year, days in zip(result.survey_years, result.adjusted_days, strict=True)
        if (published := options.published_days.get(year))
    ]
    columns = [("Year", ".0f"), ("Adjusted days, this method", ",.0f"), ("Adjusted days, published", ",.0f")]
    columns += [("Landings, this method", ",.0f"), ("Landings, published", ",.0f"), ("Difference", "+.1%")]
    return table("The method's result beside the published one.", columns, rows, note=options.published_note)


def series_table(result: Landings, privacy: Privacy) -> TableExhibit:
    rows = zip(result.year, result.landings, np.char.capitalize(result.source), strict=True)
    return table(
        "Estimated and modern landings by year.", [("Year", ".0f"), ("Landings", ",.0f"), ("Source", "")], rows
    )


def series_chart(result: Landings, options: Census, privacy: Privacy) -> Chart:
    early = result.year <= options.last_year
    bars = [Bars(result.year, veiled(result.landings, ~early), "Census method")]
    bars += [Bars(result.year, veiled(result.landings, early), "Modern survey", GREY)] * (not early.all())
    panels = [Panel(bars, "Year", "Landings", whole_x=True, from_zero=True)]
    caption = "Landings by the census method" + ", and from the modern survey" * (not early.all()) + "."
    if options.published_days and not options.adjusted_days:
        years, surveys = result.year[early], sorted(options.published_days)
        published = np.interp(
            years, surveys, [options.published_days[year] * result.cpue for year in surveys], np.nan, np.nan
        )
        lines = [Line(years, result.landings[early], "This method", 2), Line(years, published, "As published", 1)]
        panels.append(Panel(lines, "Year", "Landings", whole_x=True, from_zero=True))
        caption += f" Below, the method's result beside the published one. {options.published_note}"
    return chart(
        caption.strip(), f"Bars of landings by year. {extremes(result.year, result.landings, 'The series')}", panels, 1
    )


def reference_chart(result: Landings, options: Census, modern: ModernData, privacy: Privacy) -> Chart | None:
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
            f"{span[0]}–{span[1]}" + " (chosen)" * (span == chosen),
            place,
            span == chosen,
        )
        for place, span in enumerate(sorted(nearby, key=lambda span: span != chosen))
    ]
    every = Line([span[0] for span in multiples], list(multiples.values()), markers=False)
    panels = [
        Panel(lines, "Year", "Landings", "With nearby reference years", whole_x=True, from_zero=True),
        Panel(
            [every], "First reference year", "Multiple of the chosen series", "With any", whole_x=True, from_zero=True
        ),
    ]
    level = " There is no modern effort table, so effort is taken as level and CPUE as following landings." * (
        not modern.kept_effort
    )
    alt = (
        f"The historical series under other reference years, from {min(multiples.values()):.2f} to "
        f"{max(multiples.values()):.2f} times the chosen one."
    )
    return chart(f"How the series moves with the years from which the mean CPUE is taken.{level}", alt, panels)


def modern_chart(modern: ModernData, effort: bool, privacy: Privacy) -> Chart:
    if not effort:
        bars = [Bars(list(modern.landings), list(modern.landings.values()))]
        return chart(
            "Modern landings by year.",
            "Bars of landings by year.",
            [Panel(bars, "Year", "Landings", whole_x=True, from_zero=True)],
        )
    years = list(modern.effort)
    bars = [
        Bars(years, list(modern.effort.values()), "Outside the stock", GREY),
        Bars(years, list(modern.kept_effort.values()), "In the stock's area"),
    ]
    alt = "Stacked bars of angler trips by year, inside and outside the stock's area."
    return chart(
        "Modern angler trips by year.", alt, [Panel(bars, "Year", "Angler trips", whole_x=True, from_zero=True)]
    )
