"""A run's result as the series for an assessment, with a sentence on which CV it has."""

import re
from collections.abc import Sequence

import numpy as np

from analysis.discards.options import Estimate
from analysis.index.estimate import keeps_analytic_errors
from analysis.index.jackknife import Clusters
from analysis.models.families import family_of
from analysis.pipeline import DiscardsRun, HistoricalRun, IndexRun, Run
from analysis.report.series import Series, adjustment_sentence
from analysis.trips.periods import Periods


def series_of(run: Run, title: str) -> Series:
    """In full, with nothing withheld."""
    if isinstance(run, IndexRun):
        return _index(run, title)
    if isinstance(run, DiscardsRun):
        return _discards(run, title)
    assert isinstance(run, HistoricalRun)
    return _landings(run, title)


def inputs_sentences(run: Run) -> list[str]:
    """For a report: how the CVs that go to the assessment differ from those in its tables, if they do."""
    sentence = adjustment_sentence(run.recipe.inputs)
    return [sentence, "The CVs shown here are those before that change."] if sentence else []


def _index(run: IndexRun, title: str) -> Series:
    index = run.index()
    values, cvs, status = index.index.tolist(), index.cv.tolist(), index.status.tolist()
    return Series(title, "index", index.periods, values, cvs, status, _index_cv(run))


def _index_cv(run: IndexRun) -> str:
    options, sample = run.recipe.uncertainty, run.sample()
    names, word, plural = run.recipe.names, sample.periods.word, sample.periods.plural
    modelled = [keeps_analytic_errors(part) for part in run.fit().parts.values()]
    if run.recipe.space:
        method = "the spatial model's own, with the error of its fields and of ground that was not fished"
    elif options.method == "bootstrap":
        drawn = "whole vessels" if options.unit == "vessel" else f"{names.records} within {plural}"
        method = f"from {options.replicates:,} bootstrap replicates of {drawn}"
    elif options.method == "robust" and all(modelled):
        method = f"analytic, from a model that has the vessels' good and bad {plural} as a random term"
    elif options.method == "robust":
        cluster = f"vessel's {word}" if Clusters.of(sample).vessel_years else names.record
        method = f"robust, from leaving out each {cluster} in turn, and never below the analytic ones"
    else:
        method = "analytic, and so take the model to be right"
    if options.cv == "centred":
        scale = f"relative to the geometric mean of all {plural}: error that they all share is left out"
    elif options.method != "bootstrap" and not run.recipe.space and family_of(run.recipe.model).delta:
        scale = f"before scaling, as in Lo et al. (1992): error that all {plural} share is included"
    else:
        scale = f"relative to the plain mean of all {plural}"
    return (
        f"The CVs are {method}. Each is that of a {word}'s value {scale}. "
        "They measure sampling error, and not changes in catchability."
    )


def _discards(run: DiscardsRun, title: str) -> Series:
    result, options = run.discards(), run.recipe.estimate
    warnings = []
    if options.gives_spread_of_trips:
        warnings.append(
            "These CVs are the spread between single trips, which is far wider than the error of a total. "
            "For an assessment, the error of the mean is the usual choice."
        )
    if options.mortality is not None:
        warnings.append("These are all discards, live and dead: the assessment model applies the release mortality.")
    about = _discards_cv(options)
    if (result.status == "pooled").any():
        about += " Where a stratum borrows its rate, they include the spread between the rates that it borrows from."
    if not result.yearly:
        about += f" The {result.periods.plural} share their rates, so their errors are not independent."
    status = np.where(result.status == "pooled", "ok", result.status).tolist()
    values, cvs = result.discards.tolist(), result.cv.tolist()
    columns = result.observer.roles.targets if result.observer else ("discards",)
    unit = _unit(run, columns, whole=result.observer is None or not (result.observer.catch % 1).any())
    return Series(title, "discards", result.periods, values, cvs, status, about, (*warnings, *_not_fish(unit)), unit)


def _unit(run: Run, columns: Sequence[str], whole: bool = True) -> str:
    """The one that the user gave or that ends a heading. Without one, whole numbers are taken to be fish."""
    given = next(filter(None, map(run.recipe.names.unit, columns)), "")
    if re.search(r"(?i)^(n|nos?\.?)$|fish|number|count|individual|animal", given) or (not given and whole):
        return "fish"
    return given or "the observers' unit"


def _not_fish(unit: str) -> tuple[str, ...]:
    if unit == "fish":
        return ()
    return (
        f"The values are thousands of {unit}, and not of fish. Stock Synthesis takes weights in metric tons, which "
        "are thousands of kg. Convert any other unit to the assessment's own.",
    )


def _discards_cv(options: Estimate) -> str:
    if options.gives_spread_of_trips:
        return "The CVs are the SD of the discard rate between observer trips, over the rate."
    if options.error == "bootstrap":
        return f"The CVs are from {options.replicates:,} bootstrap replicates of the observer trips."
    kind = "ratio estimator" if options.method == "ratio_of_sums" else "mean discard rate"
    return f"The CVs are from the standard error of the {kind}, with logbook effort taken as exact."


def _landings(run: HistoricalRun, title: str) -> Series:
    result = run.landings()
    about = result.error.sentence
    if np.isfinite(result.cv[result.source == "modern"]).any():
        about += " The CVs of the modern years are those that the analyst supplied."
    status = np.where(np.isfinite(result.landings), "ok", "not_sampled").tolist()
    periods = Periods.of_years(int(result.year[0]), int(result.year[-1]))
    unit = _unit(run, [run.recipe.modern.columns.landings])
    warnings = _not_fish(unit)
    if np.isfinite(result.error.cv) and np.isnan(result.cv[result.source == "modern"]).any():
        warnings += ("Modern landings are usually known better than that. Give them a CV, or a column of CVs.",)
    values, cvs = result.landings.tolist(), result.cv.tolist()
    return Series(title, "landings", periods, values, cvs, status, about.strip(), warnings, unit)
