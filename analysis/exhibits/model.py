"""The model: how its terms and family were chosen, and how well it fits."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.basics.wording import listed
from analysis.drawing import TableExhibit
from analysis.drawing.tables import Flag
from analysis.exhibits.entry import joined, table, whole_rows
from analysis.exhibits.release.groups import NO_DATA, Basis
from analysis.exhibits.release.text import numbers_in, stated
from analysis.exhibits.release.view import View
from analysis.models.checks import Check
from analysis.models.deviance import DevianceRow
from analysis.models.families import FAMILIES, family_of
from analysis.models.fit import Fit
from analysis.models.selection import Selected
from analysis.models.spec import Selection
from analysis.review.families import FOLDS, NESTED, FamilyFit, Score
from analysis.trips.trips import Trips


def part_title(fit: Fit, part: str) -> str:
    """For a panel. A model with one part needs no name for it."""
    return f"{part.capitalize()} part" if len(fit.parts) > 1 else ""


def without_idle_columns(made: TableExhibit, view: View) -> TableExhibit:
    """Without the columns that tell a reader nothing: an empty one, or the part where there is only one."""
    if view.names.as_written:  # tables for programs keep their shape
        return made

    def idle(place: int) -> bool:
        cells = {row[place] for row in made.rows}
        return cells <= {None, ""} or (made.columns[place].heading == "Part" and len(cells - {""}) == 1)

    kept = [place for place in range(len(made.columns)) if not idle(place)]
    return replace(
        made,
        columns=tuple(made.columns[place] for place in kept),
        rows=tuple(tuple(row[place] for place in kept) for row in made.rows),
        flags={(row, kept.index(place)): flag for (row, place), flag in made.flags.items() if place in kept},
        behind=tuple(made.behind[place] for place in kept),
    )


def selection_table(
    selected: Selected, by_deviance: bool, view: View, basis: Basis = NO_DATA, options: Selection | None = None
) -> TableExhibit:
    """Every candidate at every turn."""
    trials, criterion = selected.trials, options.criterion.upper() if options else "AIC"
    columns = [("Round", ".0f"), ("Part", ""), ("Term", ""), ("df", ".0f")]
    columns += [(criterion, ".1f"), (f"Change in {criterion}", "+.1f")]
    if by_deviance:
        columns += [("Deviance per df cut", ".2%"), ("p", "p")]
    rows = []
    for trial in trials:
        tests = [trial.reduction, trial.p] if by_deviance else []
        score = trial.bic if criterion == "BIC" else trial.aic
        verdict = "Failed" if view.withholds and trial.verdict.startswith("Failed") else trial.verdict
        rows.append([trial.turn, trial.part, view.term(trial.term), trial.df, score, trial.change, *tests, verdict])
    columns.append(("Outcome", ""))
    flags = whole_rows((row for row, trial in enumerate(trials) if trial.chosen), len(columns), "chosen")
    meaning = "the parameters that the term adds" if by_deviance else "all of the model's parameters"
    caption = "The selection of terms: each candidate in each round, with the outcome."
    note = f"The steps taken are in bold. The degrees of freedom (df) count {meaning}."
    return without_idle_columns(table(caption, columns, rows, basis, flags, note, labels=3), view)


def deviance_table(rows: Sequence[DevianceRow], fit: Fit, part: str, trips: Trips, view: View) -> TableExhibit:
    model = fit.model
    fixed, random = (model.rate, model.rate_random) if part == "rate" else (model.binomial, model.binomial_random)

    def name(term: str) -> str:
        if term == "Null":
            return term
        if term in fixed:
            return view.term(term)
        return f"{view.term(term)} ({'random' if term in random else 'not kept'})"

    columns = [
        ("Term", ""),
        ("df added", ".0f"),
        ("Residual df", ".0f"),
        ("Residual deviance", ".1f"),
        ("Fall in deviance", ".1f"),
        ("Deviance per df cut", ".2%"),
        ("Log likelihood", ".1f"),
        ("AIC", ".1f"),
        ("Likelihood ratio", ".1f"),
        ("p", "p"),
    ]
    lines = [
        [name(r.term), r.df, r.residual_df, r.deviance, r.drop, r.reduction, r.loglik, r.aic, r.ratio, r.p]
        for r in rows
        if r.part == part
    ]
    # The residual df are the number of trips, and the null deviance follows from that and the number positive.
    fitted, counted = view.whole(trips), view.total(trips)
    bases = [fitted, counted, counted, fitted, counted, counted, counted, fitted, fitted]
    what = "whether a trip was positive" if part == "binomial" else "the catch rate of positive trips"
    subject = f"the {part} part, which models {what}" if len(fit.parts) > 1 else f"the model of {what}"
    note = (
        "Each row is the model with that term and all above it, as fixed effects, tested against the row before. The "
        "cut is the relative fall in the deviance per residual degree of freedom (df)."
    )
    if absent := [term for term in random if term not in {row.term for row in rows if row.part == part}]:
        note += f" These models leave out the random effects of {listed(map(view.term, absent))}."
    return table(f"Analysis of deviance for {subject}.", columns, lines, bases, note=note)


def checks_table(checks: Sequence[Check], findings: Sequence[str], trips: Trips, view: View) -> TableExhibit:
    """`findings` has the words for each check."""
    flags: dict[tuple[int, int], Flag] = {
        (row, 1): "thin" for row, check in enumerate(checks) if check.outcome == "warning"
    }
    rows = [[check.name, check.outcome.capitalize(), text] for check, text in zip(checks, findings, strict=True)]
    of_counts = [bool(numbers_in(text)) and ("trips" in text or "beyond" in text) for text in findings]
    counts = Basis.for_all(of_counts & view.total(trips).hidden, False).also(view.whole(trips))
    columns = [("Check", ""), ("Outcome", ""), ("Finding", "")]
    return table("Checks of the fit.", columns, rows, [view.whole(trips), counts], flags)


def _failure(text: str, view: View) -> str:
    """The reason may quote rows and small counts."""
    return "Could not be fitted" if text and view.withholds else text


def family_table(fits: Sequence[FamilyFit], terms: str, trips: Trips, view: View) -> TableExhibit:
    aics = np.array([result.fit.aic if result.fit else np.inf for result in fits], float)
    rows = []
    for result, aic in zip(fits, aics, strict=True):
        fit = result.fit
        against = FAMILIES[NESTED[result.family]].label if np.isfinite(result.p) else _failure(result.failure, view)
        cells = [fit.df, fit.loglik, aic, aic - aics.min()] if fit else [None] * 4
        rows.append([FAMILIES[result.family].label, *cells, result.ratio, result.p, against])
    columns = [
        ("Family", ""),
        ("df", ".0f"),
        ("Log-likelihood", ".1f"),
        ("AIC", ".1f"),
        ("Above the best", ".1f"),
        ("χ², 1 df", ".1f"),
        ("p", "p"),
        ("Tested against", ""),
    ]
    note = "The lowest AIC is in bold. Each test puts 1/θ on its boundary of 0, so the true p is about half that shown."
    models = [result.fit.model for result in fits if result.fit]
    if any(set(model.binomial) - set(model.rate) for model in models):
        note += " A family of one part has only the terms of the rate part."
    if any(part.smooths for result in fits if result.fit for part in result.fit.parts.values()):
        note += " With smooths, the df are effective ones and the tests are approximate."
    flags = whole_rows([int(aics.argmin())], len(columns), "chosen")
    return table(f"Count distributions compared, with {terms}.", columns, rows, view.whole(trips), flags, note)


def validation_table(scores: Sequence[Score], trips: Trips, view: View) -> TableExhibit:
    rows = [
        [FAMILIES[s.family].label, s.deviance, s.behind, s.behind_error, s.rmse, s.brier, _failure(s.failure, view)]
        for s in scores
    ]
    columns = [
        ("Family", ""),
        ("Deviance", ".4g"),
        ("Behind the best", ".2g"),
        ("SE of that", ".2g"),
        ("RMSE", ".4g"),
        ("Brier score", ".4f"),
        ("Note", ""),
    ]
    width = len(columns) if any(score.failure for score in scores) else len(columns) - 1
    note = joined(
        "Scores are means over trips, each predicted by a fit without it; lower is better.",
        "The deviance is the Poisson deviance of the mean catch, whatever the family.",
        "The Brier score is for the chance of any catch.",
        "A family less than two SEs behind the best predicts about as well.",
    )
    caption = stated(f"Families compared by {FOLDS}-fold cross-validation.")
    flags = whole_rows([0], width, "chosen")
    return table(caption, columns[:width], [row[:width] for row in rows], view.whole(trips), flags, note)


def variance_table(fit: Fit, trips: Trips, view: View) -> TableExhibit:
    rows: list[list[object]] = []
    for name, part in fit.parts.items():
        rows += [[name, view.term(e.term), len(e.keys), e.variance, e.variance**0.5] for e in part.random]
        if part.residual is None:
            continue
        if name == "rate" and family_of(fit.model).lognormal:
            rows.append([name, "Residual", None, part.residual, part.residual**0.5])
        else:
            rows.append([name, "Dispersion" if name == "rate" else "Overdispersion", None, part.residual, None])
    columns = [("Part", ""), ("Term", ""), ("Levels", ",.0f"), ("Variance", ".4f"), ("SD", ".4f")]
    return without_idle_columns(table("Variance components.", columns, rows, view.whole(trips), labels=2), view)
