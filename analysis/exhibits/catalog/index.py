"""The exhibits of a fitted index: its model, diagnostics, result and review."""

from functools import partial

from analysis.drawing import Exhibit
from analysis.exhibits import diagnostics, effects, index, model, review, smooths, what_if
from analysis.exhibits.catalog.trips import factor_names
from analysis.exhibits.entry import Entry
from analysis.exhibits.factor_table import factor_table
from analysis.exhibits.guards import guards_chart
from analysis.exhibits.notices import finding
from analysis.exhibits.release.view import View
from analysis.models.checks import Check
from analysis.models.families import family_of
from analysis.pipeline import IndexRun
from analysis.pipeline import space as spatial_run


def all_checks(run: IndexRun) -> list[Check]:
    """With a spatial model, its own, and those of the fit without fields that still apply."""
    if not run.recipe.space:
        return [*run.checks(), run.distribution_check()]
    spatial = spatial_run.checks(run)
    replaced = {"Dispersion", "Zeros", "Basis", *(check.name for check in spatial)}
    return [*spatial, *(check for check in run.checks() if check.name not in replaced), run.distribution_check()]


def model_entries(run: IndexRun) -> list[Entry]:
    """Those that need further fits make them only when they are asked for."""
    fit, trips, selection = run.fit(), run.modelled()[0], run.recipe.selection
    family, found = family_of(fit.model), []

    def selection_table(view: View) -> Exhibit:
        by_deviance = selection is not None and selection.method == "forward_deviance"
        return model.selection_table(run.selected(), by_deviance, view, view.whole(trips), selection)

    def checks(view: View) -> Exhibit:
        made = all_checks(run)
        findings = [finding(check.text, view) for check in made]
        if len(fit.parts) == 1:
            findings = [text.replace(" of a part", "") for text in findings]
        return model.checks_table(made, findings, trips, view)

    def deviance(part: str, view: View) -> Exhibit:
        return model.deviance_table(run.deviance(), fit, part, trips, view)

    def curves(view: View) -> Exhibit | None:
        return smooths.smooth_chart(fit, run.term_effects(), trips, view)

    def random_effects(view: View) -> Exhibit | None:
        return smooths.random_effects_chart(fit, run.term_effects(), trips, view)

    if selection:
        found.append(Entry("selection", "Selection, step by step", selection_table))
    found.append(Entry("checks", "Fit checks", checks))
    found.append(Entry("coefficients", "Coefficients", partial(effects.coefficient_table, fit, trips)))
    if any(effects.plotted_terms(fit, part) for part in fit.parts):
        found.append(Entry("effects", "Effects of the terms", partial(effects.effects_chart, fit, trips)))
    if any(part.smooths for part in fit.parts.values()):
        found.append(Entry("smooths", "Smooth effects", curves))
    if any(effect.variance > 0 for part in fit.parts.values() for effect in part.random):
        found.append(Entry("random-effects", "Random effects", random_effects))
    for name, part in fit.parts.items():
        for term in part.design.terms:
            if len(term.factors) == 2:
                build = partial(effects.interaction_chart, fit, name, term, trips)
                found.append(Entry(f"interaction-{name}-{term.name}", f"Interaction {term.name} ({name})", build))
    if any(part.variances for part in fit.parts.values()):
        found.append(Entry("variances", "Variance components", partial(model.variance_table, fit, trips)))
    if family.delta:
        for name in (name for name in reversed(family.parts) if name in fit.parts):
            found.append(Entry(f"deviance-{name}", f"Deviance table, {name} part", partial(deviance, name)))
    if family.whole_numbers:
        found += _family_entries(run)
    names = [name for name in run.model_columns() if name != fit.sample.year_name]
    variables = partial(factor_table, fit, trips, names, run.recipe.steps)
    return [*found, Entry("factors", "Variables and their levels", variables)]


def _family_entries(run: IndexRun) -> list[Entry]:
    trips = run.modelled()[0]

    def compared(year_only: bool, view: View) -> Exhibit:
        terms = f"the {trips.periods.word} as the only term" if year_only else "the fixed terms of the final model"
        return model.family_table(run.count_families(year_only), terms, trips, view)

    def rootograms(view: View) -> Exhibit:
        return diagnostics.family_rootograms(run.count_families(False), trips, run.monitor, view)

    return [
        Entry("families-year", "Families compared, year only", partial(compared, True)),
        Entry("families", "Families compared, these terms", partial(compared, False)),
        Entry("zip-zinb", "ZIP beside ZINB", rootograms),
    ]


def diagnostic_entries(run: IndexRun) -> list[Entry]:
    fit, trips, residuals = run.fit(), run.modelled()[0], run.residuals()
    family, found = family_of(fit.model), []
    if family.whole_numbers:
        rootogram = partial(diagnostics.rootogram, fit, trips, run.monitor)
        found.append(Entry("rootogram", "Counts and rootogram", rootogram))
    if "binomial" in fit.parts and not family.zero_inflated:
        found.append(Entry("binomial-part", "Binomial part", partial(diagnostics.binomial_part, fit, trips)))
    if "rate" in fit.parts and family.delta:
        found.append(Entry("rate-part", "Rate part", partial(diagnostics.rate_part, fit, residuals, trips)))
    for key, title, build in (
        ("quantile-residuals", "Quantile residuals", diagnostics.quantile_residuals),
        ("pearson", "Pearson residuals against fitted", diagnostics.pearson),
        ("pearson-by-term", "Pearson residuals by term", diagnostics.pearson_by_term),
    ):
        found.append(Entry(key, title, partial(build, fit, residuals, trips)))
    return found


def index_entries(run: IndexRun, analytic_only: bool = False) -> list[Entry]:
    """`analytic_only` gives what can be shown while a bootstrap runs."""
    replicates = run.replicates() if run.bootstraps and not analytic_only else None
    options = run.recipe.uncertainty if replicates else run.direct_options
    result = run.index() if replicates or run.recipe.space else run.estimate()
    trips = run.modelled()[0]
    found = [
        Entry("index", "Index", partial(index.index_chart, result, trips, options)),
        Entry("index-table", "Index table", partial(index.index_table, result, trips, options)),
    ]
    if run.recipe.earlier:
        earlier = partial(index.beside_earlier, result, trips, run.recipe.earlier)
        found.append(Entry("earlier", "Beside earlier series", earlier))
    if replicates:
        settling = partial(index.cv_by_replicates, result, trips, replicates)
        found.append(Entry("cv-replicates", "CV against replicates", settling))
    return found


def influence_entries(run: IndexRun) -> list[Entry]:
    fit, trips, result, influences = run.fit(), run.modelled()[0], run.estimate(), run.influences()

    def step_plot(view: View) -> Exhibit:
        return review.step_plot(result, run.step_indices(), trips, view)

    found = [Entry("step-plot", "Why not the nominal? Step plot", step_plot)]
    if influences:
        found.append(Entry("influence", "Influence by year", partial(review.influence_chart, fit, influences, trips)))
        found.append(
            Entry("influence-table", "Influence by term", partial(review.influence_table, fit, influences, trips))
        )
    for each in influences:
        if len(fit.sample.split(each.term)) == 1:
            build = partial(review.distribution_influence, fit, each, trips)
            found.append(Entry(f"cdi-{each.part}-{each.term}", f"Influence of {each.term} ({each.part})", build))
    for name in dict.fromkeys([*filter(None, [trips.find(run.recipe.explore.by or "")]), *factor_names(run)]):
        if 1 < len(trips.factor(name).present()) <= 9:
            implied = partial(review.implied_chart, fit, result, trips, name)
            found.append(Entry(f"implied-{name}", f"Implied trends by {name}", implied))
    return found


def guard_entries(run: IndexRun) -> list[Entry]:
    if not (guards := run.guards()):
        return []
    build = partial(guards_chart, guards, run.estimate(), run.modelled()[0])
    return [Entry("guards", "Changes that move the index", build)]


def what_if_entries(run: IndexRun) -> list[Entry]:
    asked, used, found = run.recipe.review, run.recipe.steps, []

    def sensitivities(view: View) -> Exhibit | None:
        return what_if.sensitivity_table(run.estimate(), run.sensitivities(), used, run.modelled()[0], view)

    def overlaid(view: View) -> Exhibit:
        return what_if.sensitivity_chart(run.estimate(), run.sensitivities(), used, run.modelled()[0], view)

    def retrospective(view: View) -> Exhibit:
        return what_if.retrospective_chart(run.estimate(), run.retrospective(), run.modelled()[0], view)

    def validation(view: View) -> Exhibit:
        return model.validation_table(run.cross_validation(), run.modelled()[0], view)

    def cvs(view: View) -> Exhibit:
        by_method = {"Analytic": run.analytic().cv, "Robust": run.robust().cv}
        by_method |= {f"Bootstrap by {unit}": run.replicates(unit).cv(run.estimate()) for unit in run.bootstrap_units}
        return index.cvs_compared(by_method, run.modelled()[0], view)

    if asked.sensitivities:
        found.append(Entry("sensitivities", "Sensitivities ranked", sensitivities))
        found.append(Entry("sensitivity-lines", "Sensitivities overlaid", overlaid))
    if asked.retrospective:
        found.append(Entry("retrospective", "Retrospective", retrospective))
    if asked.cross_validation:
        found.append(Entry("cross-validation", "Families cross-validated", validation))
    if asked.bootstraps:
        found.append(Entry("cvs", "CVs by each method", cvs))
    return found
