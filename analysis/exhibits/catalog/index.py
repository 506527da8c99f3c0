"""The exhibits of a fitted index: its model, diagnostics, result and review."""

from functools import partial

from analysis.exhibits import diagnostics, index, model, review
from analysis.exhibits.catalog.trips import factor_names
from analysis.exhibits.entry import Entry
from analysis.index.options import Uncertainty
from analysis.models.families import family_of
from analysis.pipeline import IndexRun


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
    result, target = run.index() if replicates else run.analytic(), run.recipe.columns.target_in_words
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
