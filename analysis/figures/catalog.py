"""Which exhibits belong to which stage. To add one, write its function and list it here."""

from contextlib import suppress
from functools import partial

import numpy as np

from analysis.choices import columns_named
from analysis.discards.options import Estimate
from analysis.errors import InputError
from analysis.figures import diagnostics, discards, exploration, historical, index, model, review, steps
from analysis.figures.entry import Entry
from analysis.figures.privacy import OPEN, Privacy, privacy_for
from analysis.grouping import Factor
from analysis.historical.survey import survey_figures
from analysis.index.options import Uncertainty
from analysis.models.families import family_of
from analysis.pipeline import DiscardsRun, HistoricalRun, IndexRun, Run
from analysis.pipeline.cache import key_of
from analysis.trips.trips import Trips


def has_vessels(run: Run) -> bool:
    return any(chain.roles.vessel and chain.options.files for chain in run.chains.values())


def privacy_of(run: Run) -> Privacy:
    """What a report would withhold, whether or not withholding is switched on."""
    if not has_vessels(run):
        return OPEN
    chains = [chain for chain in run.chains.values() if chain.roles.vessel and chain.options.files]
    least = run.recipe.report.min_vessels

    def work() -> Privacy:
        tables = [chain.start() if chain.start().has(chain.roles.vessel) else chain.end() for chain in chains]
        used = {name for chain in chains for step in chain.steps for name in step.uses}
        used |= (
            {name for term in run.recipe.model.terms for name in term.split(":")}
            if isinstance(run, IndexRun)
            else set()
        )
        years: set[str] = set()
        with suppress(InputError):  # until there is a result, there are no years to keep in step with it
            years = _hidden_years(run, Privacy(least))
        return privacy_for(least, tables, {table.find(name) or name for table in tables for name in used}, years)

    choices = run.recipe.model_copy(update={"title": "", "report": None, "earlier": ()})
    return run.cached(key_of("privacy", least, repr(choices), *(chain.keys[-1] for chain in chains)), work)


def _hidden_years(run: Run, privacy: Privacy) -> set[str]:
    if isinstance(run, IndexRun):
        trips = run.modelled()[0]
        hidden = privacy.hidden(trips, trips.year)
        # The index has a mean of 1 over the years with a catch, so one of those must not be withheld alone.
        caught = trips.year.totals(trips.positive) > 0
        if (hidden & caught).sum() == 1 and (caught & ~hidden).any():
            hidden[np.where(caught & ~hidden, trips.year.totals(), np.inf).argmin()] = True
        return set(trips.year.named(hidden))
    assert isinstance(run, DiscardsRun)
    result = run.discards()
    years = set(result.logbook.year.named(privacy.hidden(result.logbook, result.logbook.year)))
    if result.observer is not None:  # a year's discards over its effort would give away a rate that rests on few
        few = privacy.hidden(result.observer, Factor(result.stratum_of_observer, ("",) * len(result.strata)))
        years |= {result.strata[i].name.partition(",")[0] for i in np.flatnonzero(few)}
        years |= set(result.logbook.year.labels) if privacy.too_few(result.observer) else set()
    return years


def factor_names(run: IndexRun) -> list[str]:
    """Those that the model may use, or that steps made."""
    trips, stated = run.chain.end(), run.recipe.model
    curves = {trips.find(name) for name in (*stated.continuous, *stated.smooth)}
    names = [
        name
        for step in run.recipe.steps
        if step.enabled and (name := trips.find(step.makes)) and trips.variables[name].kind == "text"
    ]
    with suppress(InputError):
        names = [*run.model_columns(), *names]
    return [
        name
        for name in dict.fromkeys(names)
        if name not in curves and name not in map(trips.find, (trips.roles.year, trips.roles.vessel or ""))
    ]


def data_entries(trips: Trips) -> list[Entry]:
    return [
        Entry("trips-by-year", "Trips by year", partial(exploration.trips_by_year, trips)),
        Entry("catches", "Distribution of the catch", partial(exploration.catch_distribution, trips)),
        Entry("rates-by-year", "Catch rate by year", partial(exploration.cpue_by, trips, trips.roles.year)),
    ]


def filter_entries(run: Run, table: str) -> list[Entry]:
    chain = run.chains[table]
    last = None
    with suppress(InputError):
        last = run.modelled()[0] if isinstance(run, IndexRun) else None
    found = [Entry(f"{table}-filters", "All filters and their counts", partial(steps.exclusions, chain, last))]
    if isinstance(run, IndexRun):
        build = partial(steps.raw_and_kept, chain, last, run.recipe.explore.by)
        found += [Entry("raw-and-kept", "Raw and kept, by year", build)] * (
            chain.start().has_catch and chain.start().has(chain.roles.year)
        )
    elif isinstance(run, DiscardsRun) and table == "logbook":
        found.append(
            Entry(
                "logbook-years",
                "Trips and landings by year",
                partial(discards.logbook_by_year, chain.end(), run.recipe.logbook.columns.landed),
            )
        )
    elif isinstance(run, DiscardsRun):
        landed = run.recipe.observer.columns.landed
        # Coverage counts trips whether or not they met the species, so it is taken before a filter on its landings.
        place = next(
            (i for i, s in enumerate(chain.steps) if s.op == "keep_range" and landed in s.uses), len(chain.steps)
        )
        found.append(
            Entry("coverage", "Observer trips by year", partial(discards.coverage, chain.before(place), landed))
        )
    return found


def factor_entries(trips: Trips, name: str, by: str | None) -> list[Entry]:
    tables = [
        Entry(
            f"{quantity}-by-{name}",
            f"{title} by year × {name}",
            partial(exploration.year_by_factors, trips, [name], quantity),
        )
        for quantity, title in exploration.QUANTITIES.items()
    ]
    return [
        *tables,
        Entry(f"rates-by-{name}", f"Catch rate by {name}", partial(exploration.cpue_by, trips, name)),
        Entry(f"positive-bars-{name}", f"Positive trips by {name}", partial(exploration.positives_by, trips, name, by)),
        Entry(f"yearly-means-{name}", f"Yearly means by {name}", partial(exploration.yearly_means_by, trips, name, by)),
    ]


def sample_size_entries(trips: Trips, names: list[str]) -> list[Entry]:
    return [
        Entry(
            f"{quantity}-by-factors",
            f"{title} by year and factor",
            partial(exploration.year_by_factors, trips, names, quantity),
        )
        for quantity, title in exploration.QUANTITIES.items()
        if names
    ]


def overview_entries(trips: Trips, names: list[str]) -> list[Entry]:
    by_factor = Entry("trips-by-factor", "Trips by factor", partial(exploration.trips_by_factor, trips, names[:9]))
    return [*[by_factor] * bool(names), *data_entries(trips)]


def model_entries(run: IndexRun) -> list[Entry]:
    fit, trips, selection = run.fit(), run.modelled()[0], run.recipe.selection
    family, found = family_of(fit.model), []
    if selection:
        by_deviance = selection.method == "forward_deviance"
        found.append(
            Entry("selection", "Selection, step by step", partial(model.selection_table, run.selected(), by_deviance))
        )
    found.append(
        Entry(
            "checks",
            "Fit checks",
            lambda privacy: model.checks_table([*run.checks(), run.residuals().check()], privacy),
        )
    )
    found.append(Entry("coefficients", "Coefficients", partial(model.coefficient_table, fit, trips)))
    if any(not term.is_interaction for part in fit.parts.values() for term in part.design.terms[1:]):
        found.append(Entry("effects", "Effects of the terms", partial(model.effects_chart, fit, trips)))
    for name, part in fit.parts.items():
        for term in part.design.terms:
            build = partial(model.interaction_chart, fit, name, term, trips)
            found += [Entry(f"interaction-{name}-{term.name}", f"Interaction {term.name} ({name})", build)] * (
                len(term.factors) == 2
            )
    if any(part.variances for part in fit.parts.values()):
        found.append(Entry("variances", "Variance components", partial(model.variance_table, fit)))
    for name in () if family.mean_factors else reversed(family.parts):
        table = partial(lambda name, privacy: model.deviance_table(run.deviance(), fit, name, privacy), name)
        found.append(Entry(f"deviance-{name}", f"Deviance table, {name} part", table))
    if family.whole_numbers:
        found += [
            Entry(
                "families-year",
                "Families compared, year only",
                lambda p: model.family_table(run.count_families(True), "the year as the only term", p),
            ),
            Entry(
                "families",
                "Families compared, these terms",
                lambda p: model.family_table(run.count_families(False), "the model's fixed terms", p),
            ),
            Entry(
                "zip-zinb",
                "ZIP beside ZINB",
                lambda p: diagnostics.family_rootograms(run.count_families(False), trips, run.monitor, p),
            ),
        ]
    return found


def diagnostic_entries(run: IndexRun) -> list[Entry]:
    fit, trips, residuals = run.fit(), run.modelled()[0], run.residuals()
    family, found = family_of(fit.model), []
    if family.whole_numbers:
        found.append(
            Entry("rootogram", "Counts and rootogram", partial(diagnostics.rootogram, fit, trips, run.monitor))
        )
    if "binomial" in fit.parts and family.binomial_meaning == "a positive trip":
        found.append(Entry("binomial-part", "Binomial part", partial(diagnostics.binomial_part, fit, trips)))
    if "rate" in fit.parts and not family.mean_factors:
        found.append(Entry("rate-part", "Rate part", partial(diagnostics.rate_part, fit, residuals, trips)))
    return [
        *found,
        Entry(
            "quantile-residuals", "Quantile residuals", partial(diagnostics.quantile_residuals, fit, residuals, trips)
        ),
        Entry("pearson", "Pearson residuals against fitted", partial(diagnostics.pearson, fit, residuals, trips)),
        Entry(
            "pearson-by-term", "Pearson residuals by term", partial(diagnostics.pearson_by_term, fit, residuals, trips)
        ),
    ]


def index_entries(run: IndexRun, analytic_only: bool = False) -> list[Entry]:
    """`analytic_only` gives what can be shown while a bootstrap runs."""
    replicates = run.replicates() if run.bootstraps and not analytic_only else None
    options = run.recipe.uncertainty if replicates else run.recipe.uncertainty.changed(method=Uncertainty().method)
    result, target = run.index() if replicates else run.analytic(), run.recipe.columns.target_name
    how = index.uncertainty_sentence(run.fit(), options, replicates)
    found = [
        Entry("index", "Index", partial(index.index_chart, result, target, options, how)),
        Entry("index-table", "Index table", partial(index.index_table, result, target, how)),
    ]
    found += [
        Entry("earlier", "Beside earlier series", partial(index.beside_earlier, result, run.recipe.earlier))
    ] * bool(run.recipe.earlier)
    return found + (
        [Entry("cv-replicates", "CV against replicates", partial(index.cv_by_replicates, result, replicates))]
        if replicates
        else []
    )


def influence_entries(run: IndexRun) -> list[Entry]:
    fit, trips, result, influences = run.fit(), run.modelled()[0], run.analytic(), run.influences()
    found = [
        Entry(
            "step-plot",
            "Why not the nominal? Step plot",
            lambda p: review.step_plot(result, run.step_indices(), review.influence_sentence(fit, influences, p), p),
        )
    ]
    if influences:
        found.append(Entry("influence", "Influence by year", partial(review.influence_chart, fit, influences)))
        found.append(Entry("influence-table", "Influence by term", partial(review.influence_table, influences)))
    for each in influences:
        build = partial(review.distribution_influence, fit, each, trips)
        found += [Entry(f"cdi-{each.part}-{each.term}", f"Influence of {each.term} ({each.part})", build)] * (
            len(fit.sample.split(each.term)) == 1
        )
    for name in dict.fromkeys([*filter(None, [trips.find(run.recipe.explore.by or "")]), *factor_names(run)]):
        if 1 < len(trips.factor(name).present()) <= 9:
            found.append(
                Entry(
                    f"implied-{name}",
                    f"Implied trends by {name}",
                    partial(review.implied_chart, fit, result, trips, name),
                )
            )
    return found


def what_if_entries(run: IndexRun) -> list[Entry]:
    asked, used, found = run.recipe.review, run.recipe.steps, []
    if asked.sensitivities:
        found.append(
            Entry(
                "sensitivities",
                "Sensitivities ranked",
                lambda p: review.sensitivity_table(run.analytic(), run.sensitivities(), used, p),
            )
        )
        found.append(
            Entry(
                "sensitivity-lines",
                "Sensitivities overlaid",
                lambda p: review.sensitivity_chart(run.analytic(), run.sensitivities(), used, p),
            )
        )
    if asked.retrospective:
        found.append(
            Entry(
                "retrospective",
                "Retrospective",
                lambda p: review.retrospective_chart(run.analytic(), run.retrospective(), p),
            )
        )
    if asked.cross_validation:
        found.append(
            Entry(
                "cross-validation",
                "Families cross-validated",
                lambda p: model.validation_table(run.cross_validation(), p),
            )
        )
    if asked.bootstraps:
        found.append(
            Entry(
                "cvs",
                "CVs by each method",
                lambda p: index.cvs_compared(run.analytic(), {u: run.replicates(u) for u in run.bootstrap_units}, p),
            )
        )
    return found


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
