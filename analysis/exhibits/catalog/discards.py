"""The exhibits of a discard estimate."""

from functools import partial

from analysis.discards.options import Estimate
from analysis.exhibits import discards
from analysis.exhibits.entry import Entry
from analysis.pipeline import DiscardsRun


def matching_entries(run: DiscardsRun) -> list[Entry]:
    matches, tests, logbook = run.matches(), run.comparisons(), run.matching_chains[1].end()
    found = [Entry("tests", "Paired t-tests", partial(discards.test_table, matches, tests))] * bool(tests)
    found.append(Entry("matches", "Matched trips", partial(discards.match_table, matches)))
    for place, test in enumerate(tests, 1):
        found += [
            Entry(
                f"measure{place}",
                f"{test.measure.name}: the two records",
                partial(discards.measure_chart, matches, test),
            )
        ] * bool(test.pairs)
        found.append(
            Entry(
                f"measure{place}-years",
                f"{test.measure.name}: by year",
                partial(discards.measure_by_year, logbook, test),
            )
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
    result, recipe, how = run.discards(), run.recipe, error_sentence(run.recipe.estimate)
    found = [
        Entry("discards", "Discards", partial(discards.estimate_chart, result, how)),
        Entry(
            "discards-table",
            "Discards table",
            partial(discards.estimate_table, result, recipe.logbook.columns.effort, how),
        ),
    ]
    found += [Entry("strata", "Rates by stratum", partial(discards.strata_table, result))] * (len(result.strata) > 1)
    found += (
        [Entry("rates", "Observed rates by year", partial(discards.rates_by_year, result.observer))]
        if result.observer
        else []
    )
    earlier = partial(discards.beside_earlier, result.year, result.discards, "Discards", recipe.earlier)
    return found + [Entry("earlier", "Beside earlier series", earlier)] * bool(recipe.earlier)
