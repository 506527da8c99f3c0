"""The Model section of an index's paper: the equation, the fitting, the averaging and the choice of terms."""

from collections.abc import Sequence

from analysis.basics.wording import listed
from analysis.exhibits import catalog
from analysis.models.families import family_of
from analysis.models.fit import Fit
from analysis.models.spec import PartName, Selection
from analysis.pipeline import IndexRun
from analysis.report.document import Equation
from analysis.report.outline import Outline, by_key


def write_model(out: Outline, run: IndexRun) -> None:
    fit, selection = run.fit(), run.recipe.selection
    model, family, exhibits = fit.model, family_of(fit.model), by_key(catalog.model_entries(run))
    out.heading("Model")
    out.say(
        f"Catch rates were standardized{out.cite('maunder')} with this model, of the {family_name(fit)} "
        f"family{out.cite(*family.literature)}:"
    )
    lines = [line.format(rate=_formula(fit, "rate"), binomial=_formula(fit, "binomial")) for line in family.equation]
    out.add(Equation([line if run.recipe.columns.effort else line.removesuffix(" + log(effort)") for line in lines]))
    curves = [name for name in fit.sample.columns(model.terms) if name in fit.sample.covariates]
    out.say(
        f"Every term is a factor but {listed(curves)}, which {'is' if len(curves) == 1 else 'are'} continuous."
        if curves
        else "Every term is a factor.",
        _fitting(out, fit),
        _averaging(out, fit),
        "The index, and the nominal CPUE, are each divided by their mean over the years with a catch.",
    )
    if not out.wants("selection"):
        return
    out.heading("Choice of terms" + " and family" * family.whole_numbers, 2)
    if selection:
        out.say(_selection(out, selection, family.parts), exhibits["selection"])
    else:
        out.say("The terms were stated by the analyst, and not selected.")
    if not family.mean_factors:
        out.say(
            "The deviance that each term explains was tabulated in order of entry.",
            exhibits.get("deviance-binomial"),
            exhibits.get("deviance-rate"),
        )
    if family.whole_numbers:
        fitted = [result.fit for result in run.count_families(False) if result.fit]
        best = (
            "With the model's terms, the lowest AIC is that of the "
            f"{family_name(min(fitted, key=lambda f: f.aic or 0))}."
            if fitted
            else ""
        )
        out.say(
            "The count families were compared by AIC and by likelihood ratio.",
            exhibits["families-year"],
            exhibits["families"],
            best,
            *[exhibits["zip-zinb"]] * (family.binomial_meaning != "a positive trip"),
        )


def family_name(fit: Fit) -> str:
    label = family_of(fit.model).label
    return label if label.startswith(("Poisson", "Tweedie")) else label[0].lower() + label[1:]


def _formula(fit: Fit, part: PartName) -> str:
    def named(term: str) -> str:
        covariate = fit.sample.covariates.get(term)
        return f"spline({term}, {covariate.width} df)" if covariate and covariate.width > 1 else term

    return " + ".join([*map(named, fit.model.fixed(part)), *(f"random({term})" for term in fit.model.random(part))])


def _fitting(out: Outline, fit: Fit) -> str:
    model, family = fit.model, family_of(fit.model)
    if family.mean_factors:
        return (
            "The model was fitted by maximum likelihood"
            + ", with the Laplace approximation over the random intercepts" * bool(model.rate_random)
            + "."
        )
    laplace = "maximum likelihood with the Laplace approximation"
    ways = {
        "rate": ("restricted maximum likelihood" if model.rate_random else "least squares")
        if family.lognormal
        else laplace
        if model.rate_random
        else "maximum likelihood",
        "binomial": laplace if model.binomial_random else "maximum likelihood",
    }
    if model.binomial_fit == "pseudo_likelihood" and "binomial" in fit.parts:
        ways["binomial"] = (
            f"pseudo-likelihood{out.cite('wolfinger')}, on trips summed into strata, with an overdispersion"
        )
    return " ".join(f"The {part} part was fitted by {ways[part]}." for part in fit.parts)


def _averaging(out: Outline, fit: Fit) -> str:
    model, family = fit.model, family_of(fit.model)
    weights = "weighted equally" if model.averaging == "equal" else "weighted by their share of the trips"
    weights += f", except that {model.area} is weighted by its stated sizes" if model.area else ""
    held = ["continuous terms at their means"] * bool(fit.sample.covariates) + ["random effects at zero"] * bool(
        model.rate_random or model.binomial_random
    )
    held_at = f", with {listed(held)}" * bool(held)
    if family.mean_factors:
        return (
            "A year's value is the predicted catch at the mean effort, averaged over every combination of the "
            f"factors' levels, {weights}{held_at}."
        )
    corrected = (
        f" The rate was back-transformed with a correction for bias{out.cite('lo')}."
        if family.lognormal and "rate" in fit.parts
        else ""
    )
    product = " The index is the product of the two." * (len(fit.parts) == 2)
    return (
        f"Each part's value for a year is its least-squares mean, levels being {weights}{held_at}.{corrected}{product}"
    )


def _selection(out: Outline, options: Selection, parts: Sequence[str]) -> str:
    turns = ", the two parts taking turns" * (len(parts) == 2)
    if options.method == "forward_aic":
        return (
            f"Terms were added one at a time{turns}, while one lowered AIC{out.cite('akaike')} by more than "
            f"{options.min_delta_aic:g}."
        )
    if options.method == "backward_aic":
        return (
            f"From the full model, terms were removed one at a time{turns}, unless that raised "
            f"AIC{out.cite('akaike')} by more than {options.min_delta_aic:g}."
        )
    text = (
        f"In each part, terms were added one at a time while one lowered AIC{out.cite('akaike')} and cut the deviance "
        f"per degree of freedom by at least {options.min_deviance_percent:g}%."
    )
    more = (
        f" Two-way interactions were then tried, and also needed a likelihood-ratio p below {options.interaction_p:g}. "
        "Those with the year became random terms if they passed that test again between mixed models."
    )
    return text + more * options.interactions
