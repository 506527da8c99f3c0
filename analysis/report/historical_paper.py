"""The working paper of historical landings."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.wording import listed
from analysis.exhibits import catalog
from analysis.exhibits.discards import species
from analysis.exhibits.historical import landings_unit
from analysis.exhibits.release.text import verbatim
from analysis.pipeline import HistoricalRun, Run
from analysis.report import assessment, shared_sections
from analysis.report.outline import HERE, Outline, by_key
from analysis.trips.variable import label_of

_SURVEY = "National Survey of Fishing, Hunting, and Wildlife-Associated Recreation"


def write_historical(out: Outline, run: HistoricalRun, others: Sequence[Run]) -> None:
    result, options, exhibits = run.landings(), run.recipe.estimate, by_key(catalog.landings_entries(run))
    name, unit = species(out.view), landings_unit(run.recipe.modern.columns.landings or "landings", out.view)
    shared_sections.abstract(
        out,
        exhibits["landings"],
        f"We estimated the recreational landings of {name}, in {unit}, for {result.year[0]} to {options.last_year}.",
        f"The census method that we used multiplies angling effort from the {_SURVEY} by a mean catch rate.",
        *_findings(run),
    )
    shared_sections.introduction(
        out,
        "A stock assessment needs a history of removals that reaches back before recreational catches were surveyed "
        "each year.",
        f"This paper reconstructs the earlier landings of {name} from national surveys of angling effort.",
    )
    if out.wants("data"):
        _data(out, run)
    if out.wants("model"):
        _method(out, run)
    out.heading("Results")
    out.say(
        f"{HERE} follows the calculation through for each survey year.",
        exhibits["method"],
        f"The whole series is given in {HERE}.",
        exhibits["landings-table"],
        exhibits["landings"],
        *_findings(run),
    )
    if "published" in exhibits:
        out.say(
            _against_published(run),
            exhibits["published"],
            exhibits["published-lines"],
            verbatim(options.published_note),
        )
    out.say(*shared_sections.earlier_series(out, exhibits.get("earlier")))
    shared_sections.comparison(out, others)
    out.heading("Discussion")
    out.own_text(run.recipe.report.discussion)
    out.say(
        "The method assumes that the mean catch rate held in every earlier year, so the estimates follow effort alone, "
        "and say nothing about abundance.",
        "They are in proportion to that rate, and so depend on the years from which it is taken.",
        exhibits.get("reference-years") if out.wants("review") else None,
    )
    shared_sections.caveats(out)
    shared_sections.ending(out, others)


def _findings(run: HistoricalRun) -> list[str]:
    result, last = run.landings(), run.recipe.estimate.last_year
    early, later = result.landings[result.year <= last], result.landings[result.year > last]
    sentences = [f"Estimated landings went from {early[0]:,.0f} in {result.year[0]} to {early[-1]:,.0f} in {last}."]
    if 0 < (peak := int(np.nanargmax(early))) < len(early) - 1:
        sentences.append(f"They were highest in {result.year[peak]}, at {early[peak]:,.0f}.")
    if np.isfinite(later).any():
        sentences.append(
            f"The modern series continues them to {result.year[-1]}, with a mean of {np.nanmean(later):,.0f} a year."
        )
    return sentences


def _against_published(run: HistoricalRun) -> str:
    result, published = run.landings(), run.recipe.estimate.published_days
    days = dict(zip(result.survey_years.tolist(), result.adjusted_days.tolist(), strict=True))
    changes = {year: days[year] / value - 1 for year, value in published.items() if year in days and value}
    if not changes:
        return f"The published estimates are drawn in {HERE}."
    year = max(changes, key=lambda year: abs(changes[year]))
    side = "above" if changes[year] > 0 else "below"
    return (
        f"These estimates differ most from the published ones in {year}, when they are {abs(changes[year]):.0%} "
        f"{side} them."
    )


def _data(out: Outline, run: HistoricalRun) -> None:
    options, years = run.recipe.estimate, run.landings().survey_years
    out.heading("Data")
    if options.adjusted_days:
        out.say("Angling days in the stock's area, already adjusted for recall, were taken as given.")
    else:
        out.say(
            f"Saltwater angling days and numbers of anglers come from the {_SURVEY}, or FHWAR{out.cite('fhwar')}.",
            f"We used its surveys of {listed(years)}, and the census divisions that border the stock: "
            f"{verbatim(listed(options.divisions))}.",
            *catalog.survey_entries(run),
        )
    modern = run.modern()
    for key, what, series in (
        ("modern", "landings", modern.landings),
        ("effort", verbatim("angler trips"), modern.effort),
    ):
        if series:
            figures = catalog.modern_entries(run, key) if key == "effort" and out.wants("exploration") else []
            out.say(f"The modern series of {what} covers {min(series)} to {max(series)}.", *figures)
            for purpose in ("preparation", "column", "filter"):
                shared_sections.steps_in_prose(out, key, purpose)


def _method(out: Outline, run: HistoricalRun) -> None:
    result, options = run.landings(), run.recipe.estimate
    out.heading("Methods")
    out.say(f"The census method{out.cite('brennan')} turns the angling days of a survey year into landings:")
    lines = ["landings = adjusted days × mean CPUE"]
    if not options.adjusted_days:
        lines.insert(
            0, "adjusted days = US saltwater days × divisions' share of anglers × share kept × recall adjustment"
        )
    out.equation(lines)
    cpue = f"The mean catch per unit of effort (CPUE) was {result.cpue:.4g} per {verbatim('angler trip')}"
    if options.cpue is None:
        cpue += f", the mean of the yearly rates of {min(options.cpue_years)} to {max(options.cpue_years)}"
    given = [
        name
        for name, value in (
            ("share kept", options.retained_share and not options.adjusted_days),
            ("recall adjustment", options.recall_adjustment and not options.adjusted_days),
            ("mean CPUE", options.cpue is not None),
        )
        if value
    ]
    out.say(
        *([] if options.adjusted_days else _adjustments(run)),
        f"{cpue}.",
        f"The {listed(given)} {'was' if len(given) == 1 else 'were'} taken as given, and not estimated here."
        if given
        else "",
        "Landings in the years between surveys were interpolated along straight lines.",
    )
    no_cv = "No coefficient of variation could be estimated, since there were no modern catch rates to take it from."
    out.say(verbatim(result.error.sentence) or no_cv, *assessment.inputs_sentences(run))


def _adjustments(run: HistoricalRun) -> list[str]:
    result, options, removed = run.landings(), run.recipe.estimate, run.recipe.effort.columns.removed
    years, trips = f"{min(options.effort_years)} to {max(options.effort_years)}", verbatim("angler trips")
    share = (
        "The share kept, which is the part of the divisions' effort that lies in the stock's area, was "
        f"{result.retained_share:.4g}"
    )
    if not options.retained_share:
        where = f"outside {verbatim(listed(map(label_of, removed)))}" if removed else "in that area"
        share += f": the mean share of modern {trips} {where} from {years}"
    recall = (
        f"The recall adjustment, which puts the survey's days on the modern scale, was {result.recall_adjustment:.4g}"
    )
    if not options.recall_adjustment:
        recall += f": the mean of modern {trips} in the stock's area from {years}, over the nearest survey's days there"
    return [f"{share}.", f"{recall}."]
