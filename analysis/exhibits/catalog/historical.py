"""The exhibits of historical landings."""

from functools import partial

from analysis.basics.choices import columns_named
from analysis.exhibits import discards, historical
from analysis.exhibits.entry import Entry
from analysis.historical.survey import survey_figures
from analysis.pipeline import HistoricalRun


def survey_entries(run: HistoricalRun) -> list[Entry]:
    return [
        Entry(
            "survey",
            "Survey figures",
            partial(historical.survey_table, survey_figures(run.recipe.survey), run.recipe.estimate.divisions),
        )
    ]


def modern_entries(run: HistoricalRun, table: str) -> list[Entry]:
    title = "Effort by year" if table == "effort" else "Landings by year"
    named = columns_named(getattr(run.recipe, table).columns)
    return [Entry(table, title, lambda privacy: historical.modern_chart(run.modern(), table == "effort", privacy))] * (
        len(named) >= 2
    )


def landings_entries(run: HistoricalRun) -> list[Entry]:
    result, options, series = run.landings(), run.recipe.estimate, run.recipe.earlier
    found = [
        Entry("landings", "Landings", partial(historical.series_chart, result, options)),
        Entry("landings-table", "Landings table", partial(historical.series_table, result)),
        Entry("method", "The method, step by step", partial(historical.method_table, result)),
    ]
    if options.published_days and not options.adjusted_days:
        found.append(
            Entry("published", "Beside the published result", partial(historical.published_table, result, options))
        )
    if run.recipe.modern.files:
        found.append(
            Entry(
                "reference-years",
                "Other reference years",
                partial(historical.reference_chart, result, options, run.modern()),
            )
        )
    return found + [
        Entry(
            "earlier",
            "Beside earlier series",
            partial(discards.beside_earlier, result.year, result.landings, "Landings", series),
        )
    ] * bool(series)
