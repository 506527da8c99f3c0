"""The distributions of the catch. To add one, write its class and list it here."""

from analysis.basics.wording import listed
from analysis.errors import InputError, NotConvergedError, Notice, Remedy
from analysis.models.families import counts, delta, hurdle
from analysis.models.families.base import Family
from analysis.models.fit import Fit
from analysis.models.sample import Sample
from analysis.models.spec import PARTS, Model
from analysis.system.progress import Monitor

FAMILIES: dict[str, Family] = {
    family.name: family()
    for family in (
        delta.DeltaLognormal,
        delta.DeltaGamma,
        counts.Poisson,
        counts.NegativeBinomial,
        counts.NegativeBinomial1,
        counts.ZeroInflatedPoisson,
        counts.ZeroInflatedNegativeBinomial,
        hurdle.Hurdle,
        counts.Tweedie,
        delta.Lognormal,
        delta.Binomial,
    )
}


def family_of(model: Model) -> Family:
    """The model's family, or a message that lists those there are."""
    if model.family not in FAMILIES:
        raise InputError(f"There is no family “{model.family}”. Use {listed(FAMILIES, word='or')}.")
    return FAMILIES[model.family]


def fit_model(sample: Sample, model: Model, monitor: Monitor, near: Fit | None = None) -> Fit:
    """A converged fit, or an error."""
    if not sample.positive.any():  # a fold or a replicate may have lost them all
        raise InputError("None of these trips caught the target, so there is nothing to fit.")
    fit = family_of(model).fit(sample, model, monitor, near)
    if not fit.converged:
        raise _not_converged(model)
    if not fit.parts and model.averaging == "standard":  # the papers' conventions give a flat line instead
        raise InputError(
            "Every trip caught the target, so whether a trip was positive says nothing about abundance. "
            "Use a family that models the amount.",
            Remedy("Use the lognormal", "family", ("lognormal",)),
        )
    return fit


def _not_converged(model: Model) -> NotConvergedError:
    family = family_of(model)
    text = f"The {family.label} fit did not converge, so no index is given."
    if family.zero_inflated and model.binomial_random:
        return NotConvergedError(
            f"{text} A random term among the excess zeros can often not be told from the same term in the counts.",
            Remedy("Take the random terms out of the zero part", "set", ("model.binomial_random", "[]")),
        )
    return NotConvergedError(f"{text} Merge thin levels, leave out a term, or try a simpler family.")


def for_family(model: Model, name: str) -> Model:
    """The nearest model in another family. A part that the old family lacked takes the terms of the one it had."""
    old, new = family_of(model), FAMILIES[name]
    changes: dict[str, object] = {"family": name}
    for part in PARTS:
        source = part if part in old.parts else old.parts[0]
        changes[part] = model.fixed(source) if part in new.parts else ()
        changes[f"{part}_random"] = model.random(part) if part in new.parts else ()
    if not new.delta:
        changes["binomial_fit"] = "likelihood"
    return model.model_copy(update=changes)


def usable(model: Model, year: str) -> tuple[Model, list[Notice]]:
    """With the year first in each of the family's parts, and without the terms of a part that it lacks."""
    family, notices = family_of(model), []
    changes: dict[str, object] = {}
    for part in PARTS:
        if part in family.parts:
            changes[part] = tuple(dict.fromkeys((year, *model.fixed(part))))
            if part == "binomial" and family.zero_inflated and not model.binomial_year:
                changes[part] = tuple(term for term in model.binomial if term != year)
            continue
        changes |= {part: (), f"{part}_random": ()}
        if unused := [term for term in model.terms_of(part) if term != year]:
            notices.append(
                Notice(f"The {family.label} family has no {part} part, so {listed(unused)} there went unused.")
            )
    if not family.delta:
        changes["binomial_fit"] = "likelihood"
    return model.model_copy(update=changes), notices
