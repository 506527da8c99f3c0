"""The working paper of historical landings."""

from collections.abc import Sequence

from analysis.basics.wording import listed
from analysis.exhibits import catalog
from analysis.pipeline import HistoricalRun, Run
from analysis.report.document import Equation
from analysis.report.outline import Outline, by_key
from analysis.trips.variable import label_of


def write_historical(out: Outline, run: HistoricalRun, others: Sequence[Run]) -> None:
    result, options, exhibits = run.landings(), run.recipe.estimate, by_key(catalog.landings_entries(run))
    early = result.landings[result.year <= options.last_year]
    finding = f"The estimate goes from {early[0]:,.0f} in {result.year[0]} to {early[-1]:,.0f} in {options.last_year}."
    modern = f"Modern landings continue the series to {result.year[-1]}." * bool(result.year[-1] > options.last_year)
    out.abstract(
        f"Recreational landings for {result.year[0]} to {options.last_year} were estimated by the FHWAR census method.",
        finding,
        modern,
    )
    if out.wants("data"):
        _data(out, run)
    if out.wants("model"):
        _method(out, run)
    out.heading("Results")
    out.say(
        "Landings were worked out for each survey year.",
        exhibits["method"],
        "The years between were interpolated along straight lines.",
        exhibits["landings"],
        exhibits["landings-table"],
        finding,
        modern,
    )
    if "published" in exhibits:
        out.say("The result was compared with the published one.", exhibits["published"])
    if "reference-years" in exhibits and out.wants("review"):
        out.say(
            "The whole estimate is in proportion to the mean CPUE, and so depends on the years from "
            "which that is taken.",
            exhibits["reference-years"],
        )
    if run.recipe.earlier:
        out.say(
            f"The series was set beside {listed(earlier.label for earlier in run.recipe.earlier)}.", exhibits["earlier"]
        )
    out.warnings()
    out.comparison(others)
    out.ending()


def _data(out: Outline, run: HistoricalRun) -> None:
    out.heading("Data")
    if not run.recipe.estimate.adjusted_days:
        survey = (
            "Saltwater days and numbers of anglers come from the National Survey of Fishing, Hunting, and "
            f"Wildlife-Associated Recreation, or FHWAR{out.cite('fhwar')}."
        )
        out.say(survey, *catalog.survey_entries(run))
    for key, what in (("modern", "landings"), ("effort", "angler trips")):
        if run.chains[key].options.files:
            out.say(
                f"Modern {what} were read from {out.files(key)}, and summed by year.",
                *catalog.modern_entries(run, key) * (key == "effort" and out.wants("exploration")),
            )
            out.bullets(out.step_texts(key, "column"))
            if out.step_texts(key, "filter"):
                out.filters(key, f"rows of modern {what}")


def _method(out: Outline, run: HistoricalRun) -> None:
    result, options, removed = run.landings(), run.recipe.estimate, run.recipe.effort.columns.removed
    out.heading("Method")
    out.say(f"The census method{out.cite('brennan')} turns a survey year's angling days into landings:")
    days = "adjusted days = US saltwater days × divisions' share of anglers × share kept × recall adjustment"
    out.add(Equation([*[days] * (not options.adjusted_days), "landings = adjusted days × mean CPUE"]))
    given, spans = (
        "as given by the analyst",
        [f"{min(span)} to {max(span)}" for span in (options.effort_years, options.cpue_years)],
    )
    outside = f"outside {listed(map(label_of, removed))}" if removed else "in the stock's area"
    share = given if options.retained_share else f"the mean share of modern angler trips {outside} in {spans[0]}"
    recall = (
        given
        if options.recall_adjustment
        else f"the mean of modern angler trips in the stock's area in {spans[0]}, over the nearest survey's days there"
    )
    cpue = f"the mean of yearly landings per angler trip in {spans[1]}" if options.cpue is None else given
    parts = [
        f"The census divisions are {listed(options.divisions)}.",
        "The share of their effort that is kept, for lying in the stock's area, is "
        f"{result.retained_share:.4g}, {share}.",
        f"The adjustment for anglers' recall is {result.recall_adjustment:.4g}, {recall}.",
    ]
    out.say(
        *(["The adjusted days were given by the analyst."] if options.adjusted_days else parts),
        f"The mean CPUE is {result.cpue:.4g}, {cpue}.",
        "It is assumed to have held in every earlier year.",
    )
