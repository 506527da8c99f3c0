"""The working paper of a discard estimate."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.discards.matching import Comparison
from analysis.discards.wording import method_sentences
from analysis.exhibits import catalog
from analysis.exhibits.discards import discard_unit, effort_name, estimate_years, species
from analysis.exhibits.matching import in_a_sentence, matched, paired
from analysis.exhibits.release.text import stated
from analysis.pipeline import DiscardsRun, Run
from analysis.report import assessment, findings, shared_sections
from analysis.report.outline import HERE, Detail, Outline, Piece, by_key, in_words


def write_discards(out: Outline, run: DiscardsRun, others: Sequence[Run]) -> None:
    result, view, exhibits = run.discards(), out.view, by_key(catalog.estimate_entries(run))
    origin = "a known discard rate"
    if result.observer:
        count = view.about(view.total(result.observer, catches=False), f"{len(result.observer):,} ")
        origin = f"the discard {'rate' if len(result.strata) == 1 else 'rates'} seen on {count}observer trips"
    shared_sections.abstract(
        out,
        exhibits["discards"],
        f"We estimated the commercial discards of {species(view)}, in {discard_unit(result, view)}, for "
        f"{findings.span(result.periods)}.",
        f"To do so we multiplied {origin} by the effort reported in logbooks, measured as "
        f"{effort_name(result.logbook, view)}.",
        *_findings(out, run),
    )
    shared_sections.introduction(
        out,
        "A stock assessment must account for fish that are caught and thrown back, as well as for those that "
        "are landed. "
        "Observers record discards on some trips, and logbooks give the effort of the whole fleet.",
        f"This paper joins the two to estimate the discards of {species(view)}.",
    )
    if out.wants("data"):
        _data(out, run)
    out.heading("Methods")
    tested = out.wants("selection") and bool(run.recipe.matching.measures)
    if tested:
        _matching_method(out, run)
    if out.wants("model"):
        _method(out, run)
    out.heading("Results")
    if tested:
        _matching_results(out, run)
        out.heading("Discards", 2)
    out.say(
        f"The estimates are given in {HERE}.",
        exhibits["discards-table"],
        exhibits["discards"],
        *_findings(out, run),
        f"{HERE} gives the coverage and the rate of each stratum.",
        exhibits.get("strata"),
        f"The rates that observers saw in each {result.periods.word} are drawn in {HERE}.",
        exhibits.get("rates") if out.wants("diagnostics") else None,
        *shared_sections.earlier_series(out, exhibits.get("earlier")),
    )
    shared_sections.comparison(out, others)
    _discussion(out, run)
    shared_sections.ending(out, others)


def _findings(out: Outline, run: DiscardsRun) -> list[str]:
    result, view = run.discards(), out.view
    years, periods, sentences = estimate_years(result, view), result.periods, []
    values, cvs = years.gaps(result.discards), years.gaps(result.cv)
    if not np.isfinite(values).any():
        return ["The estimates rest on too few vessels to be shown, and are withheld."] if years.hidden.any() else []
    if len(result.strata) == 1:
        pooled = result.strata[0]
        spread = f", with a standard deviation of {pooled.sd:.3g} between trips" if np.isfinite(pooled.sd) else ""
        sentences.append(f"The discard rate was {pooled.rate:.3g} per unit of effort{spread}.")
    if np.isfinite(values).sum() > 1:
        low, high = int(np.nanargmin(values)), int(np.nanargmax(values))
        among = f"in the {periods.plural} that can be shown, " if years.hidden.any() else ""
        sentences.append(
            capital(f"{among}discards averaged {np.nanmean(values):,.0f} a {periods.word}, and ranged from ")
            + f"{values[low]:,.0f} in {years.labels[low]} to {values[high]:,.0f} in {years.labels[high]}."
        )
    if np.isfinite(cvs).any():
        least, most = f"{np.nanmin(cvs):.2f}", f"{np.nanmax(cvs):.2f}"
        extent = f"was {least} throughout" if least == most else f"ranged from {least} to {most}"
        sentences.append(f"The coefficient of variation {extent}.")
    if (blank := np.isnan(result.discards) & ~years.hidden).any():
        sentences.append(f"There is no estimate for {findings.named(periods, blank, 'or')}.")
    if years.hidden.any():
        sentences.append(f"We withhold {findings.named(periods, years.hidden)} as confidential.")
    return [stated(sentence) for sentence in sentences]


def _data(out: Outline, run: DiscardsRun) -> None:
    view, result = out.view, run.discards()
    out.heading("Data")
    for key, chain in run.chains.items():
        used = getattr(result, key)
        if used is None:
            continue
        out.heading("Observer records" if key == "observer" else "Logbooks", 2)
        what = [f"The logbooks cover {findings.span(used.periods)}, and give the effort of each trip."]
        if key == "observer":
            targets = listed(map(view.name, chain.roles.targets))
            what = [f"The observer trips that we used were made from {findings.span(used.periods)}."]
            if len(chain.roles.targets) > 1:
                what.append(f"A trip's discards are the sum of the fish recorded as {targets}.")
        out.say(*what)
        shared_sections.steps_in_prose(out, key, "preparation")
        shared_sections.steps_in_prose(out, key, "column")
        shared_sections.steps_in_prose(out, key, "filter")
        counts, by_year = catalog.filter_entries(run, key)
        filtered = shared_sections.has_steps(run, key, "filter")
        left = f"{'This left' if filtered else 'There were'} {len(used):,} {key} trips."
        out.say(
            view.about(view.total(used, catches=False), left) or f"The filters' counts are in {HERE}.",
            counts if filtered else None,
            f"{HERE} shows the {'observer coverage' if key == 'observer' else 'logbook trips'} by {used.periods.word}.",
            by_year if out.wants("exploration") else None,
        )


def _matching_method(out: Outline, run: DiscardsRun) -> None:
    measures = run.recipe.matching.measures
    out.heading("The measure of effort", 2)
    out.say(
        "A rate from observers can be multiplied by effort from logbooks only if the two sources measure effort alike.",
        f"We examined {in_words(len(measures), 'measure')}: {listed(in_a_sentence(m, out.view) for m in measures)}.",
        by_key(catalog.matching_entries(run))["definitions"],
        "Observer and logbook trips were matched on vessel, departure date and landing date, "
        f"{'after' if run.recipe.matching.filtered else 'before'} the filters.",
        "Each measure was put in the unit of the logbooks, and its two records were compared by a paired t-test.",
    )
    out.heading("Estimation", 2)


def _matching_results(out: Outline, run: DiscardsRun) -> None:
    view, matches, exhibits = out.view, run.matches(), by_key(catalog.matching_entries(run))
    counts = (
        f"Of the {matches.observer_trips:,} observer trips, {len(matches.observer):,} matched exactly one logbook trip."
    )
    pieces: list[Piece] = [view.about(matched(matches, run.matching_chains[0].end(), view), counts)]
    pieces += [Detail(exhibits["matches"]), f"{HERE} gives the paired tests.", exhibits["tests"]]
    for place, test in enumerate(run.comparisons(), 1):
        pieces.append(view.about(paired(matches, test, view), _test_finding(out, run, test)))
        if out.wants("exploration"):
            by_year, records = exhibits[f"measure{place}-years"], exhibits.get(f"measure{place}")
            pieces += [by_year, Detail(records)] if test.constant_years else [records, Detail(by_year)]
    out.heading("The measure of effort", 2)
    out.say(*pieces)


def _test_finding(out: Outline, run: DiscardsRun, test: Comparison) -> str:
    name = in_a_sentence(test.measure, out.view)
    if test.constant_years:
        periods = run.matching_chains[1].end().periods
        years = findings.named(periods, np.isin(periods.labels, test.constant_years))
        return f"For {name}, every logbook trip in {years} has the same value, which suggests that the form changed."
    if np.isnan(test.p):
        return f"For {name}, too few trips were matched for a test."
    unit = f" {test.measure.logbook_unit}" if test.measure.logbook_unit else ""
    if test.usable:
        places = max(0, 1 - math.floor(math.log10(test.upper - test.lower or 1)))  # two figures of the interval's width
        difference, lower, upper = (
            f"{x:.{places}f}".replace("-", "−") for x in (test.difference, test.lower, test.upper)
        )
        weak = ", though so few pairs make a weak test" if test.pairs < 30 else ""
        figures = f"mean difference {difference}{unit}; 95% interval {lower} to {upper}"
        return f"For {name}, no bias was detected ({figures}){weak}."
    low, high = sorted((abs(test.lower), abs(test.upper)))
    return (
        f"For {name}, logbooks reported {abs(test.difference):.3g}{unit} {'more' if test.difference > 0 else 'less'} "
        f"than observers on average (95% interval {low:.3g} to {high:.3g})."
    )


def _method(out: Outline, run: DiscardsRun) -> None:
    options, result, view = run.recipe.estimate, run.discards(), out.view
    word, by_sums = result.periods.word, options.method == "ratio_of_sums"
    strata = [*([word] if result.yearly else []), *map(view.name, result.by)]
    total = f"discards in a {word} = rate × logbook effort in that {word}"
    if result.by:
        total = f"discards in a {word} = Σ (rate × logbook effort), over the strata"
    if options.rate is not None:
        out.say("The discard rate and its standard deviation were taken as known, and were not estimated here:")
        out.equation([total])
    else:
        kind = f"the mean of the observer trips' own rates{out.cite('atkinson')}" if not by_sums else ""
        kind = kind or f"the ratio of the observed discards to the observed effort{out.cite('cochran')}"
        scope = f"for each {listed(strata)}" if strata else f"pooled over all {result.periods.plural}"
        out.say(f"The discard rate was {kind}, {scope}:")
        out.equation(["rate = Σ discards / Σ effort" if by_sums else "rate = mean of (discards / effort)", total])
    mortality = ""
    if options.mortality is not None:
        mortality = f"Dead discards are discards times a release mortality of {options.mortality:g}, taken as known."
    out.say(
        f"Effort was measured as {effort_name(result.logbook, view)}.",
        stated(_error(run)),
        *map(stated, method_sentences(options, result.yearly, list(map(view.name, result.by))) if strata else ()),
        stated(mortality),
        *map(stated, assessment.inputs_sentences(run)),
    )


def _error(run: DiscardsRun) -> str:
    options = run.recipe.estimate
    if options.error == "bootstrap":
        source = f"the standard deviation of the rate over {options.replicates:,} bootstrap samples of observer trips"
    elif options.method == "ratio_of_sums":
        source = "the standard error of the ratio"
    elif options.error == "mean_se":
        source = "the standard error of the mean rate"
    else:
        source = "the standard deviation of the rate between trips"
    return f"The standard error of the discards was taken as effort times {source}."


def _discussion(out: Outline, run: DiscardsRun) -> None:
    result = run.discards()
    out.heading("Discussion")
    out.own_text(run.recipe.report.discussion)
    pooled = (
        f"Because the rates are pooled over {result.periods.plural}, the estimates follow effort, and cannot show a "
        "change in the rate of discarding."
    )
    out.say(
        "The estimates assume that observed trips discard as other trips do, and that the logbooks hold all of the "
        "fleet's effort.",
        "" if result.yearly else pooled,
        "The standard errors describe the spread between single trips, which is far wider than the error of their mean."
        if run.recipe.estimate.gives_spread_of_trips and np.isfinite(result.se).any()
        else "",
    )
    shared_sections.caveats(out)
