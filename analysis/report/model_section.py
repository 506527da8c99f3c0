"""The Methods section of an index's paper: the model, the choice of its terms, the index and its limits."""

import re

import numpy as np

from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.index.estimate import keeps_analytic_errors
from analysis.index.jackknife import FEWEST_VESSELS, Clusters
from analysis.models.families import family_of
from analysis.models.fit import Fit
from analysis.models.sample import INTERCEPT, LOG_EFFORT
from analysis.models.spec import Model, PartName, Selection
from analysis.pipeline import IndexRun
from analysis.report import assessment, smooths_section
from analysis.report.findings import with_article
from analysis.report.outline import Outline

_OFFSET = " + log(effort)"


def family_name(fit: Fit) -> str:
    """For the middle of a sentence, and without what its label has in brackets."""
    label = re.sub(r" \(.*\)", "", family_of(fit.model).label)
    return label if label.startswith(("Poisson", "Tweedie")) else label[0].lower() + label[1:]


def model(out: Outline, run: IndexRun) -> None:
    if not out.wants("model"):
        return
    fit, view = run.fit(), out.view
    family = family_of(fit.model)
    out.heading("Model", 2)
    if not fit.parts:
        out.say("The index is of the chance of a catch. Every trip was positive, so there was no model to fit.")
        return
    out.say(
        f"Catch rates were standardized with {with_article(family_name(fit))} model{out.cite(*family.literature)}.",
        _parts(fit),
        "After the selection described below, the model was:" if run.recipe.selection else "The model took this form:",
    )
    lines = [line for line in family.equation if "binomial" in fit.parts or "{binomial}" not in line]
    out.equation([_equation(line, run, view) for line in lines])
    out.say(*_terms(fit, view), *smooths_section.method_sentences(out, fit), _effort(run), _fitting(out, fit))


def _parts(fit: Fit) -> str:
    family = family_of(fit.model)
    if len(fit.parts) < len(family.parts):
        return "Since every trip was positive, it needed no part for the chance of a catch."
    if family.zero_inflated:
        return (
            "Its rate part describes the counts, and its binomial part the chance of a zero beyond those that the "
            "counts explain."
        )
    if len(family.parts) == 2:
        return "Its binomial part describes whether a trip is positive, and its rate part the catch on positive trips."
    if family.parts == ("binomial",):
        return "It describes only whether a trip is positive, and takes no account of how much was caught."
    return "It describes only the positive trips." if not family.predicts_catch else ""


def _equation(line: str, run: IndexRun, view: View) -> str:
    fit = run.fit()
    written = family_of(fit.model).with_implied_terms(fit.sample, fit.model)[0]
    if not run.recipe.columns.effort:
        line = line.removesuffix(_OFFSET).replace("CPUE", "catch")
    elif LOG_EFFORT in written.rate and line.endswith(_OFFSET):  # its slope is estimated, and it is among the terms
        line = line.removesuffix(_OFFSET)
    return line.format(rate=_formula(fit, written, "rate", view), binomial=_formula(fit, written, "binomial", view))


def _formula(fit: Fit, written: Model, part: PartName, view: View) -> str:
    def named(term: str) -> str:
        if term == LOG_EFFORT:
            return term if part in fit.parts and fit.parts[part].effort_offset else f"β {term}"
        if term == INTERCEPT:
            return "constant"
        if part in fit.parts and any(smooth.term == term for smooth in fit.parts[part].smooths):
            return f"s({view.term(term)})"
        return f"ns({view.term(term)})" if term in _splines(fit) else view.term(term)

    random = (f"random({view.term(term)})" for term in written.random(part))
    return " + ".join([*map(named, written.fixed(part)), *random])


def _splines(fit: Fit) -> list[str]:
    """The variables that are curves with fixed degrees of freedom."""
    covariates = fit.sample.covariates
    names = [name for name in fit.sample.columns(fit.model.terms) if name in covariates]
    return [name for name in names if covariates[name].width > 1 and not covariates[name].is_penalised]


def _terms(fit: Fit, view: View) -> list[str]:
    sample, splines, model = fit.sample, _splines(fit), fit.model
    measured = [name for name in sample.columns(model.terms) if name in sample.covariates]
    straight = [name for name in measured if name not in splines and not sample.covariates[name].is_penalised]
    factors = [view.term(name) for name in sample.factor_names([*model.rate, *model.binomial])]
    sentences = [capital(f"{listed(factors, 30)} entered as {'a factor' if len(factors) == 1 else 'factors'}.")]
    if straight:
        lines = "a straight line" if len(straight) == 1 else "straight lines"
        sentences[0] = f"{sentences[0].removesuffix('.')}, and {listed(map(view.name, straight))} as {lines}."
    if splines:
        df = listed(f"{sample.covariates[name].width} degrees of freedom for {view.name(name)}" for name in splines)
        sentences.append(stated(f"A term written ns() is a natural cubic spline, with {df}."))
    if model.rate_random or model.binomial_random:
        sentences.append("A term written random() has a normally distributed intercept for each of its levels.")
    return sentences


def _effort(run: IndexRun) -> str:
    fit = run.fit()
    written = family_of(fit.model).with_implied_terms(fit.sample, fit.model)[0]
    if fit.model.effort_slope == "estimated" and LOG_EFFORT in written.terms:
        return "The slope β on effort was estimated, so that the catch need not rise in proportion to it."
    if LOG_EFFORT in written.binomial:
        return "Effort enters the binomial part because a trip with more effort is likelier to catch something."
    return ""


def _fitting(out: Outline, fit: Fit) -> str:
    model, family = fit.model, family_of(fit.model)
    laplace = "maximum likelihood with the Laplace approximation"
    if not family.delta:
        return (
            "The model was fitted by "
            f"{laplace if any(part.penalised for part in fit.parts.values()) else 'maximum likelihood'}."
        )
    ways = {name: laplace if part.penalised else "maximum likelihood" for name, part in fit.parts.items()}
    if family.lognormal and "rate" in ways:
        ways["rate"] = "restricted maximum likelihood" if fit.parts["rate"].penalised else "least squares"
    if model.binomial_fit == "pseudo_likelihood" and "binomial" in ways:
        ways["binomial"] = (
            f"pseudo-likelihood{out.cite('wolfinger')}, on trips summed into strata and with its "
            "overdispersion estimated"
        )
    if len(set(ways.values())) == 1:
        return f"{'Each part' if len(ways) > 1 else 'The model'} was fitted by {next(iter(ways.values()))}."
    return f"The rate part was fitted by {ways['rate']}, and the binomial part by {ways['binomial']}."


def choice_of_terms(out: Outline, run: IndexRun) -> None:
    if not out.wants("selection"):
        return
    family, selection = family_of(run.fit().model), run.recipe.selection
    aic = "AIC" if selection and selection.criterion == "aic" else "Akaike's information criterion (AIC)"
    out.say(
        *(_selection(out, selection, run) if selection else []),
        "We specified the terms, and did not select among them."
        if not (selection or run.recipe.suggestion) and len(run.fit().model.terms) > 1
        else "",
        f"Other distributions for counts were fitted with the same fixed terms, and compared by {aic} and by "
        "likelihood-ratio tests."
        if family.whole_numbers
        else "",
    )


def _selection(out: Outline, options: Selection, run: IndexRun) -> list[str]:
    two_parts, word = len(family_of(run.fit().model).parts) == 2, run.fit().sample.periods.word
    if options.criterion == "bic":
        criterion = f"the Bayesian information criterion, BIC{out.cite('schwarz')},"
    else:
        criterion = f"Akaike's information criterion, AIC{out.cite('akaike')},"
    turns = ", the two parts taking turns," if two_parts else ""
    least = stated(f"{options.min_delta_aic:g}")
    first = run.stated()[0]
    # Selection by deviance works with fixed effects alone.
    terms = dict.fromkeys((*first.rate, *first.binomial)) if options.method == "forward_deviance" else first.terms
    given = [out.view.term(term) for term in terms if term not in (INTERCEPT, LOG_EFFORT)]
    start = f"Starting from a model of {listed(given, 30)}{' alone' if len(given) == 1 else ''}"
    if options.method == "forward_aic":
        return [
            f"{start}, terms were added one at a time{turns} for as long as one lowered {criterion} "
            f"by more than {least}."
        ]
    if options.method == "backward_aic":
        return [
            f"Terms were removed from the full model one at a time{turns} unless that raised {criterion} by "
            f"more than {least}."
        ]
    sentences = [
        f"{start}, terms were added {'to each part ' if two_parts else ''}one at a time, for as long as one lowered "
        f"{criterion} "
        + stated(f"and cut the deviance per degree of freedom by at least {options.min_deviance_percent:g}%.")
    ]
    if options.interactions:
        p = np.format_float_positional(options.interaction_p, trim="-")
        sentences += [
            stated(f"Two-way interactions were then tried, and also had to pass a likelihood-ratio test at p < {p}."),
            f"Those with the {word} entered as random terms, if they passed that test again between mixed models.",
        ]
    return sentences


def index_and_limits(out: Outline, run: IndexRun) -> None:
    if not out.wants("model") or run.recipe.space:
        return
    fit, periods = run.fit(), run.fit().sample.periods
    over = " that had a catch" if (run.index().status == "no_positives").any() else ""
    if out.view.years:
        over = f" that are shown{' and had a catch' if over else ''}"
    out.heading("The index and its uncertainty", 2)
    out.say(
        *(_standard_fleet(fit, out.view) if fit.model.averaging == "standard" else _averaging(out, fit)),
        "The index and the nominal catch rate, which is the plain mean of the trips' rates, were each "
        "divided by their "
        f"mean over the {periods.plural}{over}.",
    )
    out.say(*_limits(out, run))


def assessment_cvs(out: Outline, run: IndexRun) -> None:
    if out.wants("model"):
        out.say(*map(stated, assessment.inputs_sentences(run)))


def _standard_fleet(fit: Fit, view: View) -> list[str]:
    model, sample, family = fit.model, fit.sample, family_of(fit.model)
    word, plural = sample.periods.word, sample.periods.plural
    quantity = "chance of a catch" if family.parts == ("binomial",) else "catch rate"
    sentences = [
        f"The value for a {word} is the mean {quantity} that the model predicts for the trips of all "
        f"{plural}, had they "
        f"been made in that {word}. Every {word} is therefore measured on the same standard fleet."
    ]
    if model.area:
        sentences.append(f"The trips were weighted so that each {view.name(model.area)} counts by its stated size.")
    random = dict.fromkeys((*model.rate_random, *model.binomial_random))
    noise = [term for term in random if sample.is_vessel_year(term)]
    if len(noise) < len(random):
        but = f", except those of {listed(map(view.term, noise))}, which were treated as noise" if noise else ""
        sentences.append(f"The predictions include the random effects{but}.")
    elif noise:
        sentences.append(f"The random effects of {listed(map(view.term, noise))} were treated as noise, and left out.")
    return sentences


def _averaging(out: Outline, fit: Fit) -> list[str]:
    model, family, word = fit.model, family_of(fit.model), fit.sample.periods.word
    held = []
    if any(name in fit.sample.covariates for name in fit.sample.columns(model.terms)):
        held.append("continuous terms at their means")
    if model.rate_random or model.binomial_random:
        held.append("random effects at zero")
    weights = "weighted equally" if model.averaging == "equal" else "weighted by their share of the trips"
    if model.area:
        weights += f" (but each {out.view.name(model.area)} by its stated size)"
    conditions = [f"the levels of each factor {weights}"] if len(fit.sample.factor_names(model.terms)) > 1 else []
    given = f", with {listed([*conditions, *held])}" if conditions or held else ""
    if not family.delta:
        mean = ", averaged over every combination of levels" if conditions else ""
        effort = " at the mean effort" if np.ptp(fit.sample.effort) else ""
        return [f"The value for a {word} is the predicted catch{effort}{mean}{given}."]
    two = len(fit.parts) == 2
    return [
        f"The value {'of each part ' if two else ''}for a {word} is its least-squares mean{given}.",
        f"The rate was back-transformed with a correction for bias{out.cite('lo')}."
        if family.lognormal and "rate" in fit.parts
        else "",
        "The index is the product of the two parts." if two else "",
    ]


def _limits(out: Outline, run: IndexRun) -> list[str]:
    fit, options = run.fit(), run.recipe.uncertainty
    word, plural = fit.sample.periods.word, fit.sample.periods.plural
    if options.cv == "centred":
        meaning = (
            f"The CV is that of a {word}'s value relative to the geometric mean of all {plural}{out.cite('francis')}, "
            f"since an assessment absorbs any error that the {plural} share into catchability."
        )
    elif family_of(fit.model).delta and options.method != "bootstrap":
        meaning = f"The CV is that of the index before scaling, following {out.cite_by_name('lo')}{_product(run)}."
    else:
        meaning = "The CV is that of the scaled index."
    if options.method == "bootstrap":
        replicates = run.replicates()
        drawn = "whole vessels" if replicates.unit == "vessel" else f"trips within each {word}"
        total, good = len(replicates.values), len(replicates.good)
        converged = "All of the fits converged" if good == total else f"The {good:,} fits that converged were used"
        return [
            f"Coefficients of variation (CVs) came from a bootstrap{out.cite('efron')}, in which the model "
            "was refitted " + stated(f"to {total:,} samples of {drawn}."),
            stated(f"{converged}, and the limits are their 2.5th and 97.5th percentiles."),
            meaning,
        ]
    limits = "The 95% limits are lognormal."
    if options.z != 1.96:
        limits = stated(f"The limits are lognormal, at {options.z:g} standard errors.")
    return [*_errors(run), meaning, limits]


def _product(run: IndexRun) -> str:
    joined = {
        "independent": "taken as independent",
        "goodman": "combined by Goodman's estimator",
        "correlated": "taken as correlated",
    }
    options = run.recipe.uncertainty
    rule = options.variance if options.method == "analytic" else "independent"
    return f", with the two parts {joined[rule]}" if len(run.fit().parts) == 2 else ""


def _errors(run: IndexRun) -> list[str]:
    fit = run.fit()
    sample, word = fit.sample, fit.sample.periods.word
    analytic = "Coefficients of variation (CVs) came from the fitted model's covariance matrix, by the delta method."
    modelled = [name for name, part in fit.parts.items() if keeps_analytic_errors(part)]
    if run.recipe.uncertainty.method == "analytic" or len(modelled) == len(fit.parts):
        return [analytic]
    clusters = Clusters.of(sample)
    unit = f"each vessel's trips in one {word}" if clusters.vessel_years else "each trip"
    sentences = [
        f"Coefficients of variation (CVs) came from a one-step jackknife that left out {unit} in turn, and were never "
        "taken below those of the fitted model itself."
    ]
    if 0 < clusters.vessel_years < clusters.count:
        sentences.append(
            stated(
                f"Single trips were left out in a {word} with fewer than {FEWEST_VESSELS} vessels, or with no vessel."
            )
        )
    if modelled:
        sentences.append(f"The {modelled[0]} part has a random term for those groups, and kept its own errors.")
    return sentences


def checks(out: Outline, run: IndexRun) -> None:
    family, sentences = family_of(run.fit().model), []
    if out.wants("diagnostics"):
        rootogram = f", and with a rootogram{out.cite('kleiber')}" if family.whole_numbers else ""
        sentences.append(
            f"The fit was checked with Pearson and randomized quantile residuals{out.cite('dunn1996')}{rootogram}."
        )
    if out.wants("review") and run.influences() and not run.recipe.space:
        sentences.append(
            "The influence of each term on the nominal catch rate was measured following "
            f"{out.cite_by_name('bentley')}."
        )
    out.say(*sentences)
