"""The exhibits of historical landings."""

from functools import partial

from analysis.basics.choices import columns_named
from analysis.drawing import Exhibit
from analysis.exhibits import discards, historical
from analysis.exhibits.entry import Entry
from analysis.exhibits.release.view import View
from analysis.historical.survey import survey_figures
from analysis.pipeline import HistoricalRun


def survey_entries(run: HistoricalRun) -> list[Entry]:
    build = partial(historical.survey_table, survey_figures(run.recipe.survey), run.recipe.estimate.divisions)
    return [Entry("survey", "Survey figures", build)]


def modern_entries(run: HistoricalRun, table: str) -> list[Entry]:
    if len(columns_named(getattr(run.recipe, table).columns)) < 2:
        return []
    if table == "effort":
        return [Entry(table, "Effort by year", lambda view: historical.modern_effort(run.modern(), view))]
    return [Entry(table, "Landings by year", lambda view: historical.modern_landings(run.modern(), view))]


def landings_entries(run: HistoricalRun) -> list[Entry]:
    result, options, series = run.landings(), run.recipe.estimate, run.recipe.earlier
    column = run.recipe.modern.columns.landings or "landings"

    def earlier(view: View) -> Exhibit:
        return discards.beside_earlier(historical.landings_periods(result), result.landings, "Landings", series, view)

    found = [
        Entry("landings", "Landings", partial(historical.series_chart, result, options, column)),
        Entry("landings-table", "Landings table", partial(historical.series_table, result, column)),
        Entry("method", "The method, step by step", partial(historical.method_table, result)),
    ]
    if options.published_days and not options.adjusted_days:
        found += [
            Entry("published", "Beside the published result", partial(historical.published_table, result, options)),
            Entry("published-lines", "The two as lines", partial(historical.published_chart, result, options, column)),
        ]
    if run.recipe.modern.files:
        references = partial(historical.reference_chart, result, options, run.modern())
        found.append(Entry("reference-years", "Other reference years", references))
    if series:
        found.append(Entry("earlier", "Beside earlier series", earlier))
    return found
