"""The working paper of a discard estimate."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.wording import counted, listed
from analysis.discards.matching import recommendation
from analysis.exhibits import catalog
from analysis.pipeline import DiscardsRun, Run
from analysis.report.document import Equation
from analysis.report.outline import Outline, by_key


def write_discards(out: Outline, run: DiscardsRun, others: Sequence[Run]) -> None:
    result, options, effort = run.discards(), run.recipe.estimate, run.recipe.logbook.columns.effort
    origin = (
        f"a discard rate from {counted(len(result.observer), 'observer trip')}"
        if result.observer
        else "a known discard rate"
    )
    findings = _findings(out, run)
    out.abstract(
        f"Commercial discards were estimated for {result.year[0]} to {result.year[-1]} by raising {origin} by the "
        f"logbooks' effort, in {effort}.",
        *findings,
    )
    if out.wants("data"):
        _data(out, run)
    if out.wants("selection") and run.recipe.matching.measures:
        _matching(out, run)
    if out.wants("model"):
        _method(out, run)
    exhibits = by_key(catalog.estimate_entries(run))
    out.heading("Results")
    out.say("Discards are given for each year.", exhibits["discards"], exhibits["discards-table"], *findings)
    if "strata" in exhibits:
        out.say(f"There were {counted(len(result.strata), 'stratum', 'strata')}.", exhibits["strata"])
    if result.observer and out.wants("diagnostics"):
        out.say(
            "The observed rates were examined by year." + " The pooled rate takes them to be level." * (not options.by),
            exhibits["rates"],
        )
    if run.recipe.earlier:
        out.say(
            f"The estimate was set beside {listed(out.privacy.scrub_free(e.label) for e in run.recipe.earlier)}.",
            exhibits["earlier"],
        )
    out.warnings()
    out.comparison(others)
    out.ending()


def _findings(out: Outline, run: DiscardsRun) -> list[str]:
    result = run.discards()
    shown = np.isfinite(result.discards) & ~out.privacy.among_years(result.year)
    if not shown.any():
        return []
    years, values, pooled = result.year[shown], result.discards[shown], result.strata[0]
    spread = f", with an SD of {pooled.sd:.4g} between trips" * bool(np.isfinite(pooled.sd))
    return [
        f"The rate was {pooled.rate:.4g} for each unit of effort{spread}." * (len(result.strata) == 1),
        f"Yearly discards ranged from {values.min():,.0f} in {years[values.argmin()]} to {values.max():,.0f} in "
        f"{years[values.argmax()]}.",
    ]


def _data(out: Outline, run: DiscardsRun) -> None:
    out.heading("Data")
    for key, chain in run.chains.items():
        if not chain.options.files:
            continue
        out.heading(f"{key.capitalize()} trips", 2)
        targets = chain.roles.targets
        discards = f"Discards are {'the sum of ' * (len(targets) > 1)}{listed(targets)}." * (key == "observer")
        out.say(f"They were read from {out.files(key)}.", f"Effort is {chain.roles.effort}.", discards)
        out.bullets(out.step_texts(key, "column"))
        more = catalog.filter_entries(run, key)[1:] * out.wants("exploration")
        out.filters(key, f"{key} trips", "They were also counted by year." * bool(more), *more)


def _matching(out: Outline, run: DiscardsRun) -> None:
    matches, tests, exhibits = run.matches(), run.comparisons(), by_key(catalog.matching_entries(run))
    out.heading("The measure of effort")
    out.say(
        "Observer and logbook trips were matched on vessel, departure date and landing date, "
        f"{'after' if run.recipe.matching.filtered else 'before'} the filters.",
        f"Of {counted(matches.observer_trips, 'observer trip')}, {len(matches.observer):,} matched one to one.",
        exhibits["matches"],
        "Each measure was put in the logbook's unit, and the two records compared by a paired t-test.",
        exhibits["tests"],
        "" if out.privacy.too_few(matches.observer) else recommendation(matches, tests),
    )
    for place, test in enumerate(tests, 1):
        figures = (exhibits.get(f"measure{place}"), exhibits[f"measure{place}-years"])
        out.say(
            f"The records of “{test.measure.name}” were compared.",
            *figures * out.wants("exploration"),
            f"{test.verdict}.",
        )


def _method(out: Outline, run: DiscardsRun) -> None:
    options, by_sums = run.recipe.estimate, run.recipe.estimate.method == "ratio_of_sums"
    out.heading("Method")
    if options.rate is not None:
        out.say("The rate and its SD were given by the analyst, and not estimated here.")
    else:
        kind = (
            f"the ratio of sums{out.cite('cochran')}"
            if by_sums
            else f"the mean of the trips' rates{out.cite('atkinson')}"
        )
        out.say(
            f"The discard rate is {kind}, "
            f"{f'for each {listed(options.by)}' if options.by else 'pooled over all years'}:"
        )
    rate = "rate = Σ discards / Σ effort" if by_sums else "rate = mean of (discards / effort)"
    out.add(
        Equation(
            [
                *[f"{rate}, over observer trips"] * (options.rate is None),
                "discards in a year = rate × logbook effort in that year",
            ]
        )
    )
    unobserved = "takes the pooled rate" if options.unobserved == "pool" else "leaves its year blank"
    out.say(
        catalog.error_sentence(options),
        "Strata add, as do their variances; those that share one rate add their errors. "
        f"A stratum with effort but no observer trips {unobserved}." * bool(options.by),
        ""
        if options.mortality is None
        else f"Dead discards are discards times a release mortality of {options.mortality:g}, taken as known.",
    )
