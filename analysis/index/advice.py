"""How far the 95% limits can be believed. The figures are those of tests/validation/study.py."""

from analysis.errors import Notice, Remedy
from analysis.index.options import Uncertainty
from analysis.models.checks import dispersion
from analysis.models.families import family_of
from analysis.models.fit import Fit

FEWEST_VESSELS = 10  # with fewer, a bootstrap by vessel has too little to draw from to be worth offering


def interval_advice(fit: Fit, options: Uncertainty) -> Notice:
    """The weightiest doubt about these limits, and what would lessen it."""
    sample, model, family = fit.sample, fit.model, family_of(fit.model)
    if options.method == "analytic" and family.whole_numbers:
        check = dispersion(fit, family.predict(fit, fit.fitted))
        if check and check.outcome == "warning":
            return Notice(
                "These limits are too narrow, because the catches are overdispersed. In simulations with such "
                "catches, a Poisson model's 95% limits held the true index only 62 to 83% of the time.",
                check.remedies,
            )
    independent = (
        "These limits take trips as independent. In simulations, such 95% limits held the true index 93 to 97% of "
        "the time where that was so, but 78 to 85% where vessels had good and bad years"
    )
    if sample.vessel is None:
        return Notice(f"{independent}; allowing for that needs a vessel column.")
    vessels, by_vessel = len(sample.vessel), options.method == "bootstrap" and options.unit == "vessel"
    offered = not by_vessel and vessels >= FEWEST_VESSELS and bool((sample.vessel.codes >= 0).all())
    remedies = (Remedy("Bootstrap by vessel", "by_vessel"),) if offered else ()
    if by_vessel and vessels < FEWEST_VESSELS:
        return Notice(
            f"With only {vessels} vessels to draw from, these limits are rough and probably too narrow. In simulations "
            "with 24 vessels, a bootstrap by vessel held the true index 89 to 95% of the time."
        )
    if sample.vessel_name not in model.terms and _fleet_changed(fit):
        return Notice(
            "The fleet changed over the years and the model has no term for the vessel, so a change in skill would "
            "pass for one in abundance. In simulations with better newcomers, analytic 95% limits then held the "
            "true index only 59 to 66% of the time: compare the index with the vessel as a factor.",
            remedies,
        )
    if by_vessel:
        return Notice(
            "Resampling vessels allows for their good and bad years. In simulations with 24 vessels, such 95% limits "
            "held the true index 89 to 95% of the time, so take them as a little narrow."
        )
    crossed = {sample.year_name, sample.vessel_name}
    if options.method == "analytic" and any(set(sample.split(t)) == crossed for t in model.terms):
        held = "86 to 96%" if family.mean_factors else "93 to 97%"
        return Notice(
            "The term for each vessel's year allows for its good and bad years. In simulations with such a random "
            f"term in every part, 95% limits held the true index {held} of the time."
        )
    return Notice(f"{independent}; there a bootstrap by vessel held it 89 to 91% of the time.", remedies)


def _fleet_changed(fit: Fit) -> bool:
    """Whether over a quarter of the trips would have to change vessel for the early and late fleets to be alike."""
    sample, vessel = fit.sample, fit.sample.vessel
    assert vessel is not None
    late = sample.year.codes > sample.year.codes.mean()
    before, after = vessel.totals(~late), vessel.totals(late)
    if not (before.sum() and after.sum()):
        return False
    return bool(abs(before / before.sum() - after / after.sum()).sum() / 2 > 0.25)
