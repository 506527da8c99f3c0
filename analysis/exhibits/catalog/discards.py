"""The exhibits of a discard estimate."""

from functools import partial

from analysis.discards.options import Estimate
from analysis.drawing import Exhibit
from analysis.exhibits import discards, matching
from analysis.exhibits.entry import Entry
from analysis.exhibits.release.view import View
from analysis.pipeline import DiscardsRun


def matching_entries(run: DiscardsRun) -> list[Entry]:
    matches, tests, logbook = run.matches(), run.comparisons(), run.matching_chains[1].end()
    found = [Entry("matches", "Matched trips", partial(matching.match_table, matches, run.matching_chains[0].end()))]
    if tests:
        found.insert(0, Entry("tests", "Paired t-tests", partial(matching.test_table, matches, tests)))
        definitions = partial(matching.definitions_table, run.recipe.matching.measures)
        found.append(Entry("definitions", "The measures defined", definitions))
    for place, test in enumerate(tests, 1):
        name = test.measure.name
        if test.pairs:
            records = partial(matching.measure_chart, matches, test)
            found.append(Entry(f"measure{place}", f"{name}: the two records", records))
        found.append(
            Entry(f"measure{place}-years", f"{name}: by year", partial(matching.measure_by_year, logbook, test))
        )
    return found


def error_sentence(options: Estimate) -> str:
    if options.error == "bootstrap":
        return (
            f"The error is the SD of {options.replicates:,} bootstrap replicates of the observer trips (seed "
            f"{options.seed}), times effort."
        )
    if options.method == "ratio_of_sums":
        return "The error is the ratio estimator's standard error, times effort."
    if options.error == "mean_se":
        return "The error is the standard error of the mean rate, times effort."
    return (
        "The error is effort times the SD of the rate between trips. "
        "That is the spread of single trips, and far wider than the error of their mean."
    )


def estimate_entries(run: DiscardsRun) -> list[Entry]:
    result, series = run.discards(), run.recipe.earlier

    def earlier(view: View) -> Exhibit:
        return discards.beside_earlier(result.periods, result.discards, "Discards", series, view)

    found = [
        Entry("discards", "Discards", partial(discards.estimate_chart, result)),
        Entry("discards-table", "Discards table", partial(discards.estimate_table, result)),
    ]
    if len(result.strata) > 1:
        found.append(Entry("strata", "Rates by stratum", partial(discards.strata_table, result)))
    if result.observer:
        found.append(Entry("rates", "Observed rates by year", partial(discards.rates_by_year, result.observer)))
    if series:
        found.append(Entry("earlier", "Beside earlier series", earlier))
    return found
