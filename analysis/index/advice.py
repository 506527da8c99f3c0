"""What the limits allow for and what they do not, with the coverage that simulations gave where they apply."""

import tomllib
from functools import cache

import resources
from analysis.errors import Notice, Remedy
from analysis.index.jackknife import FEWEST_VESSELS, Clusters
from analysis.index.options import Uncertainty
from analysis.models.checks import dispersion
from analysis.models.families import family_of
from analysis.models.fit import Fit
from analysis.models.spec import STANDARD_CONVENTIONS

FEWEST_TO_RESAMPLE = 10  # with fewer vessels, a bootstrap by vessel has too little to draw from
_USE_ROBUST = Remedy("Use robust limits", "set", ("uncertainty.method", '"robust"'))


@cache
def _study() -> dict[str, dict[str, list[int]]]:
    """The lowest and highest coverage in percent, by family and kind of model. tests/validation/study.py writes it."""
    return tomllib.loads(resources.path("coverage.toml").read_text(encoding="utf-8"))


def kind_of_model(fit: Fit) -> str | None:
    """ "factors", "random" or "smooth", if the validation study has such a model under the same conventions."""
    model, sample = fit.model, fit.sample
    if any(getattr(model, key) != value for key, value in STANDARD_CONVENTIONS.items()):
        return None
    if model.area or model.effort_slope != "proportional" or model.binomial_fit != "likelihood":
        return None
    if family_of(model).zero_inflated and (model.binomial_random or not model.binomial_year):
        return None
    random = (*model.rate_random, *model.binomial_random)
    measured = [name for name in sample.columns(model.terms) if name in sample.covariates]
    if any(map(sample.is_vessel_year, random)) or (random and measured):
        return None
    if measured:
        return "smooth" if all(model.smooth.get(name) == "auto" for name in measured) else None
    return "random" if random else "factors"


def studied_coverage(fit: Fit, options: Uncertainty) -> str:
    """A sentence on how often such limits held the truth; empty unless the study covers this family and model."""
    kind, clusters = kind_of_model(fit), Clusters.of(fit.sample)
    default_limits = (options.method, options.cv, options.z) == ("robust", "centred", 1.96)
    found = _study().get(fit.model.family, {}).get(kind or "")
    if not (found and default_limits and clusters.vessel_years == clusters.count):
        return ""
    held = f"{found[0]}%" if found[0] == found[1] else f"{found[0]} to {found[1]}%"
    return (
        "In simulated fisheries analysed with this family and the right terms, such limits held the true index "
        f"{held} of the time."
    )


def interval_advice(fit: Fit, options: Uncertainty) -> Notice:
    """What these limits assume, or the weightiest doubt about them. Its remedies would lessen that doubt."""
    sample, family = fit.sample, family_of(fit.model)
    if options.method == "analytic" and family.whole_numbers:
        check = dispersion(fit, family.predict(fit, fit.fitted))
        if check and check.outcome == "warning":
            text = "These limits are too narrow, because the catches vary more than the family allows."
            return Notice(text, (_USE_ROBUST, *check.remedies))
    if options.method == "bootstrap" and options.unit == "vessel" and sample.vessel is not None:
        if len(sample.vessel) < FEWEST_TO_RESAMPLE:
            text = f"With only {len(sample.vessel)} vessels to draw from, these limits are rough and probably narrow."
            return Notice(text, (_USE_ROBUST,))
        return Notice("Resampling whole vessels allows for their good and bad years.")
    if options.method != "bootstrap" and any(sample.is_vessel_year(term) for term in fit.model.terms):
        return Notice("The term for each vessel's year allows for its good and bad years.")
    if options.method != "robust":
        text = "These limits take trips as independent, so they are too narrow if vessels have good and bad years."
        return Notice(text, (_USE_ROBUST,) if sample.vessel is not None else ())
    return Notice(f"{_what_robust_limits_allow(fit)} {studied_coverage(fit, options)}".strip())


def _what_robust_limits_allow(fit: Fit) -> str:
    clusters, word = Clusters.of(fit.sample), fit.sample.periods.word
    if clusters.vessel_years == clusters.count:
        return "These limits allow for vessels' good and bad years, and for catches that vary more than the family's."
    if clusters.vessel_years:
        return (
            f"These limits allow for vessels' good and bad years, except in a {word} with fewer than {FEWEST_VESSELS} "
            "vessels and on trips with none recorded, which are taken as independent."
        )
    reason = "there is no vessel column" if fit.sample.vessel is None else f"no {word} has {FEWEST_VESSELS} vessels"
    return (
        "These limits allow for catches that vary more than the family's. "
        f"They take trips as independent, since {reason}."
    )
