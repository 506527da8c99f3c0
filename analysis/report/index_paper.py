"""The working paper of an index. Every sentence is made from what was run."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.wording import counted, listed
from analysis.exhibits import catalog, steps
from analysis.exhibits.entry import Entry
from analysis.exhibits.review import influence_sentence
from analysis.index.advice import interval_advice
from analysis.models.families import family_of
from analysis.pipeline import IndexRun, Run
from analysis.report.model_section import family_name, write_model
from analysis.report.outline import Outline, by_key
from analysis.review.influence import strongest
from analysis.review.what_if import RECENT_YEARS, recent_trend

# The figures of a step that a reader needs; the window has more.
_REPORTED = (
    "outliers",
    "fleet",
    "success",
    "participation",
    "threshold",
    "species",
    "share",
    "limits",
    "rates",
    "bins",
    "groups",
)


def write_index(out: Outline, run: IndexRun, others: Sequence[Run]) -> None:
    fit, index, trips = run.fit(), run.index(), run.modelled()[0]
    target = run.recipe.columns.target_in_words
    terms = [term for term in fit.model.terms if term != fit.sample.year_name]
    counts = (
        f"{len(trips):,} trips, of which {trips.positive.mean():.1%} were positive"
        if not out.privacy.too_few(trips)
        else "the trips"
    )
    out.abstract(
        f"An index of relative abundance of {target} was estimated for {index.year[0]} to "
        f"{index.year[-1]} from {counts}.",
        f"The model was {family_name(fit)}, with {listed(['the year', *terms])} "
        f"as its {'terms' if terms else 'only term'}.",
        *_findings(out, run),
    )
    if out.wants("data"):
        _data(out, run)
    if out.wants("model"):
        write_model(out, run)
    _results(out, run)
    if out.wants("review"):
        _review(out, run)
    out.comparison(others)
    factors = fit.sample.factor_names([*fit.model.rate, *fit.model.binomial])[1:]
    names = [name for name in factors if len(fit.sample.factors[name]) <= 12 and not out.privacy.identifies(name)]
    sizes = catalog.sample_size_entries(trips, names)
    coefficients = by_key(catalog.model_entries(run))["coefficients"]
    out.ending(
        "The trips that reached the model were counted by year and factor." * bool(sizes),
        *sizes,
        "The model's coefficients are given with their standard errors.",
        coefficients,
    )


def _findings(out: Outline, run: IndexRun) -> list[str]:
    index = run.index()
    shown = index.ok & ~out.privacy.among_years(index.year)
    if shown.sum() < 2:
        return []
    years, values, cvs = index.year[shown], index.index[shown], index.cv[shown & np.isfinite(index.cv)]
    sentences = [
        f"The index was highest in {years[values.argmax()]} ({values.max():.2f}) and lowest in "
        f"{years[values.argmin()]} ({values.min():.2f}), against a mean of 1."
    ]
    if shown[index.ok][-RECENT_YEARS:].all() and index.ok.sum() > RECENT_YEARS:
        trend = recent_trend(index, index.index)
        sentences.append(
            f"Over the last {RECENT_YEARS} years with a catch it {'rose' if trend > 0 else 'fell'} by "
            f"{abs(trend):.1%} a year on average."
        )
    return sentences + ([f"Its CVs lie between {cvs.min():.2f} and {cvs.max():.2f}."] if len(cvs) else [])


def _step_exhibits(run: IndexRun, purpose: str) -> list[tuple[int, list[Entry]]]:
    found = []
    for place, step in enumerate(run.recipe.steps):
        if step.enabled and step.purpose == purpose and step.op != "min_vessel_trips":
            entries = [
                e
                for e in steps.step_entries(run.chain, place, run.recipe.explore.by)
                if e.key.partition("-")[2] in _REPORTED
            ]
            found += [(place, entries[:1] if purpose == "column" else entries)] * bool(entries)
    return found


def _data(out: Outline, run: IndexRun) -> None:
    recipe, trips = run.recipe, run.modelled()[0]
    roles, catch = recipe.columns, recipe.catch
    layout = (
        ""
        if catch is None
        else (
            f"Catches by species came from {out.files('catch')}, joined on {listed(catch.trip)}; "
            "a trip with no row for a species caught none."
            if catch.files
            else f"Rows for each species were summed to trips by {listed(catch.trip)}; "
            "a trip with no row for a species caught none."
        )
    )
    out.heading("Data")
    out.say(
        f"The trips were read from {out.files('data')}.",
        layout,
        f"The catch is {'the sum of ' * (len(roles.targets) > 1)}{listed(roles.targets)}.",
        f"Effort is {roles.effort}, and the catch per unit of effort (CPUE) is their ratio."
        if roles.effort
        else "Each trip counts as one unit of effort.",
    )
    out.heading("Exclusions", 2)
    by_year = by_key(catalog.filter_entries(run, "data")).get("raw-and-kept")
    last = (
        "Last, any trip with a blank in a column that the model or its candidates use, or with no "
        "effort, was set aside."
    )
    out.filters(
        "data", "trips", last, "The raw and the kept trips were also counted by year." if by_year else "", by_year
    )
    for place, entries in _step_exhibits(run, "filter") if out.wants("exploration") else ():
        out.say(_step_finding(out, run, place), *entries)
    out.heading("Factors", 2)
    if made := out.step_texts("data", "column"):
        out.say("These columns were derived from the data:")
        out.bullets(made)
    if out.wants("exploration"):
        for place, entries in _step_exhibits(run, "column"):
            name = recipe.steps[place].makes
            out.say(
                f"The factor {name} has "
                f"{counted(len(run.chain.outcome(place).trips.factor(name).present()), 'level')}.",
                *entries,
            )
        overview = by_key(catalog.overview_entries(trips, catalog.factor_names(run)))
        share = (
            ""
            if out.privacy.too_few(trips)
            else f"Of the trips that reached the model, {trips.positive.mean():.1%} caught {roles.target_in_words}."
        )
        out.say(
            share,
            "They were examined by year, by factor and by their catch.",
            *(overview.get(key) for key in ("trips-by-year", "trips-by-factor", "catches")),
        )


def _step_finding(out: Outline, run: IndexRun, place: int) -> str:
    step, facts = run.recipe.steps[place], run.chain.outcome(place).facts
    match step.op:
        case "stephens_maccall":
            chosen = (
                "as the analyst chose"
                if getattr(step, "threshold", None)
                else "where the predicted number of positive trips is nearest to the observed"
            )
            return (
                f"In step {place + 1} the target's presence was regressed on that of other "
                f"species{out.cite('stephens')}. The threshold was {facts['threshold']:g}, {chosen}."
            )
        case "core_vessels" | "vessel_positive_share":
            return f"Step {place + 1} kept {facts['vessels']} of {counted(facts['vessels_before'], 'vessel')}."
        case "bag_limit":
            return f"Step {place + 1} counted the trips whose catch reached the bag limit times their anglers."
        case "trim_upper":
            return f"Step {place + 1} trimmed the upper tail of {step.uses[0]}."
    return f"Catch rates by year were examined before step {place + 1} chose the years."


def _results(out: Outline, run: IndexRun) -> None:
    fit, recipe = run.fit(), run.recipe
    results, fitted = by_key(catalog.index_entries(run)), by_key(catalog.model_entries(run))
    out.heading("Results")
    out.heading("The index", 2)
    out.say(
        f"The standardized index of {recipe.columns.target_in_words} is given for each year, beside the nominal CPUE.",
        results["index"],
        results["index-table"],
        *_findings(out, run),
    )
    if run.bootstraps:
        replicates = run.replicates()
        out.say(
            f"The model was refitted to {len(replicates.values):,} bootstrap samples{out.cite('efron')}, of which "
            f"{len(replicates.good):,} converged and were used.",
            results["cv-replicates"],
        )
    elif not family_of(fit.model).mean_factors:
        out.cite("lo")  # the captions name it
    out.say(interval_advice(fit, recipe.uncertainty).text)
    if recipe.earlier:
        out.say(
            f"The index was set beside {listed(out.privacy.scrub_free(earlier.label) for earlier in recipe.earlier)}.",
            results["earlier"],
        )
    if out.wants("diagnostics"):
        out.heading("The fit", 2)
        shapes = listed(f"{name} was {value:.3g}" for name, value in fit.estimates.items())
        likelihood = (
            f", with a log-likelihood of {fit.loglik:,.1f} and an AIC of {fit.aic:,.1f}"
            if fit.loglik is not None
            else ""
        )
        interactions = [entry for key, entry in fitted.items() if key.startswith("interaction-")]
        out.say(
            f"The fit converged{likelihood}{'; ' + shapes if shapes else ''}.",
            fitted.get("variances"),
            fitted.get("effects"),
            *interactions,
        )
        warned = [
            check.name.lower() for check in (*run.checks(), run.residuals().check()) if check.outcome == "warning"
        ]
        verdict = (
            f"Among the checks of the fit, there {'is a warning' if len(warned) == 1 else 'are warnings'} "
            f"on {listed(warned)}."
            if warned
            else "No check of the fit gave a warning."
        )
        rootogram = f", and a rootogram{out.cite('kleiber')}," if family_of(fit.model).whole_numbers else ""
        out.say(
            verdict,
            fitted["checks"],
            f"Pearson and randomised quantile residuals{out.cite('dunn1996')}{rootogram} were examined.",
            *catalog.diagnostic_entries(run),
        )
    out.warnings()


def _review(out: Outline, run: IndexRun) -> None:
    fit, asked, influences = run.fit(), run.recipe.review, run.influences()
    exhibits = by_key([*catalog.influence_entries(run), *catalog.what_if_entries(run)])
    out.heading("Influence and sensitivity")
    out.heading("Why the index differs from the nominal", 2)
    if best := strongest(influences):
        own = [entry for key, entry in exhibits.items() if key in (f"cdi-rate-{best[0]}", f"cdi-binomial-{best[0]}")]
        out.say(
            f"The influence of the terms{out.cite('bentley')} was measured, and the model refitted as each joined it.",
            exhibits["step-plot"],
            exhibits["influence-table"],
            exhibits["influence"],
            influence_sentence(fit, influences, out.privacy),
            *own,
        )
    if implied := next((entry for key, entry in exhibits.items() if key.startswith("implied-")), None):
        out.say(
            f"The trend that each {implied.key.removeprefix('implied-')} implies was compared with the index.", implied
        )
    out.heading("Sensitivities", 2)
    if asked.sensitivities:
        done = [result for result in run.sensitivities() if not result.failure]
        most = (
            f"The one that matters most shifts the index by {done[0].typical:.1%} in an average year." if done else ""
        )
        out.say(
            f"The analysis was repeated with {counted(len(run.sensitivities()), 'change')}, one at a time.",
            exhibits["sensitivities"],
            exhibits["sensitivity-lines"],
            most,
        )
    if asked.retrospective:
        found = run.retrospective()
        out.say(
            f"Without the last 1 to {len(found.peels)} years, Mohn's rho{out.cite('mohn')} is {found.rho:+.3f}.",
            exhibits["retrospective"],
        )
    if asked.cross_validation:
        best_family = family_of(fit.model.changed(family=run.cross_validation()[0].family)).label
        out.say(
            f"In cross-validation, the family that predicted the mean catch best was {best_family}.",
            exhibits["cross-validation"],
        )
    if asked.bootstraps:
        out.say(
            f"The analytic CV was compared with that of a bootstrap{out.cite('efron')} by "
            f"{listed(run.bootstrap_units)}.",
            exhibits["cvs"],
        )
