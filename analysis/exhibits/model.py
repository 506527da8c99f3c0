"""The model: how its terms and family were chosen, and what it estimates."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.wording import listed
from analysis.drawing import Band, Chart, ErrorBars, Line, Mark, Panel, Points, Rule, TableExhibit
from analysis.drawing.tables import Flag
from analysis.exhibits.entry import chart, table, veiled, whole_rows, withheld
from analysis.exhibits.panels import Axis
from analysis.exhibits.privacy import Privacy
from analysis.models.checks import Check
from analysis.models.design import Term
from analysis.models.deviance import DevianceRow
from analysis.models.families import FAMILIES, family_of
from analysis.models.fit import Fit, Part
from analysis.models.selection import Selected
from analysis.review.families import FOLDS, NESTED, FamilyFit, Score
from analysis.trips.trips import Trips


def selection_table(selected: Selected, by_deviance: bool, privacy: Privacy) -> TableExhibit:
    """Every candidate at every turn."""
    trials = selected.trials
    columns = [("Turn", ".0f"), ("Part", ""), ("Term", ""), ("df", ".0f"), ("AIC", ".1f"), ("Change in AIC", "+.1f")]
    columns += [("Deviance per df cut", ".2%"), ("p", "p")] * by_deviance + [("Outcome", "")]
    rows = [
        [t.turn, t.part, t.term, t.df, t.aic, t.change, *[t.reduction, t.p] * by_deviance, privacy.scrub(t.verdict)]
        for t in trials
    ]
    flags = whole_rows((row for row, trial in enumerate(trials) if trial.chosen), len(columns), "chosen")
    note = "Bold rows were taken. " + (
        "df is what the term adds." if by_deviance else "df counts all of the model's parameters."
    )
    return table(
        "The selection of terms: every candidate at every turn, and why it was taken or passed over.",
        columns,
        rows,
        flags,
        note,
    )


def deviance_table(rows: Sequence[DevianceRow], fit: Fit, part: str, privacy: Privacy) -> TableExhibit:
    model = fit.model
    fixed, random = (model.rate, model.rate_random) if part == "rate" else (model.binomial, model.binomial_random)
    own = [row for row in rows if row.part == part]

    def name(term: str) -> str:
        return term if term in (*fixed, "Null") else f"{term} (random)" if term in random else f"{term} (not kept)"

    columns = [
        ("Term", ""),
        ("df added", ".0f"),
        ("Residual df", ".0f"),
        ("Residual deviance", ".1f"),
        ("Fall in deviance", ".1f"),
    ]
    columns += [
        ("Deviance per df cut", ".2%"),
        ("Log likelihood", ".1f"),
        ("AIC", ".1f"),
        ("Likelihood ratio", ".1f"),
        ("p", "p"),
    ]
    lines = [
        [name(r.term), r.df, r.residual_df, r.deviance, r.drop, r.reduction, r.loglik, r.aic, r.ratio, r.p] for r in own
    ]
    what = "whether a trip was positive" if part == "binomial" else "the catch rate of positive trips"
    note = (
        "Each row is the model with that term and all above it, as fixed effects, and is tested against the row before."
    )
    return table(f"Deviance table of the {part} part ({what}).", columns, lines, note=note)


def checks_table(checks: Sequence[Check], privacy: Privacy) -> TableExhibit:
    flags: dict[tuple[int, int], Flag] = {
        (row, 1): "thin" for row, check in enumerate(checks) if check.outcome == "warning"
    }
    rows = [[check.name, check.outcome.capitalize(), privacy.scrub(check.text)] for check in checks]
    return table("Checks of the fit.", [("Check", ""), ("Outcome", ""), ("Finding", "")], rows, flags)


def family_table(fits: Sequence[FamilyFit], terms: str, privacy: Privacy) -> TableExhibit:
    aics = np.array([result.fit.aic if result.fit else np.inf for result in fits], float)
    rows = []
    for result, aic in zip(fits, aics, strict=True):
        fit, tested = result.fit, np.isfinite(result.p)
        note = (
            f"Against {FAMILIES[NESTED[result.family]].label}, on a boundary"
            if tested
            else privacy.scrub(result.failure)
        )
        cells = [fit.df, fit.loglik, aic, aic - aics.min()] if fit else [None] * 4
        rows.append([FAMILIES[result.family].label, *cells, result.ratio, result.p, note])
    columns = [
        ("Family", ""),
        ("df", ".0f"),
        ("Log-likelihood", ".1f"),
        ("AIC", ".1f"),
        ("Above the best", ".1f"),
        ("χ², 1 df", ".1f"),
        ("p", "p"),
        ("Test", ""),
    ]
    note = "The lowest AIC is in bold. Each test puts 1/θ on its boundary of 0, so the true p is about half that shown."
    return table(
        f"Count families compared, with {terms}.", columns, rows, whole_rows([int(aics.argmin())], 8, "chosen"), note
    )


def validation_table(scores: Sequence[Score], privacy: Privacy) -> TableExhibit:
    rows = [
        [FAMILIES[s.family].label, s.deviance, s.behind, s.behind_error, s.rmse, s.brier, privacy.scrub(s.failure)]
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
    width = 7 if any(score.failure for score in scores) else 6
    note = (
        f"Means over {scores[0].trips:,} trips, each predicted by a fit without it; lower is better. "
        "The deviance is Poisson's, "
        "of the mean catch, whatever the family. The Brier score is for the chance of any catch. "
        "A family less than two "
        "SEs behind the best predicts about as well."
    )
    caption = f"Families compared by {FOLDS}-fold cross-validation."
    return table(caption, columns[:width], [row[:width] for row in rows], whole_rows([0], width, "chosen"), note)


def variance_table(fit: Fit, privacy: Privacy) -> TableExhibit:
    rows: list[list[object]] = []
    for name, part in fit.parts.items():
        rows += [[name, effect.term, len(effect.keys), effect.variance, effect.variance**0.5] for effect in part.random]
        if part.residual is not None:
            plain = name == "rate" and family_of(fit.model).lognormal
            what = "Residual" if plain else "Dispersion" if name == "rate" else "Overdispersion"
            rows.append([name, what, None, part.residual, part.residual**0.5 if plain else None])
    columns = [("Part", ""), ("Term", ""), ("Levels", ",.0f"), ("Variance", ".4f"), ("SD", ".4f")]
    return table("Variance components.", columns, rows)


def _hidden_cells(part: Part, term: Term, trips: Trips, privacy: Privacy) -> np.ndarray:
    rows, design = trips.keep(part.sample.rows), part.design
    cell = (design.cells_of(part.sample, [term]).columns[:, 0] - term.start) // term.curves
    names = design.cell_names(term)
    hidden = privacy.hidden(rows, Factor(cell, ("",) * len(names)))
    if part.sample.year_name in term.factors:
        hidden |= privacy.among_years(name[term.factors.index(part.sample.year_name)] for name in names)
    return hidden


def coefficient_table(fit: Fit, trips: Trips, privacy: Privacy) -> TableExhibit:
    rows: list[list[object]] = []
    for name, part in fit.parts.items():
        design, errors = part.design, np.sqrt(np.abs(part.covariance.diagonal()))
        place = {int(column): i for i, column in enumerate(design.kept)}
        for term in design.terms:
            hidden, lines = _hidden_cells(part, term, trips, privacy), []
            for column, ((cell, levels), curve) in enumerate(
                product(enumerate(design.cell_names(term)), range(term.curves)), term.start
            ):
                label = ", ".join(map(privacy.label, term.factors, levels))
                label += (
                    " " * bool(label) + (f"basis {curve + 1}" if term.curves > 1 else "per SD")
                    if term.covariates
                    else ""
                )
                if column in place:
                    value, error = part.coefficients[place[column]], errors[place[column]]
                    cells = (
                        [value, error, value / error, ""]
                        if 0 < error < 100 and abs(value) < 1e3 * error + 12
                        else [None] * 3 + ["At a boundary"]
                    )
                    lines.append([name, term.name, label, *withheld(cells, hidden[cell])])
                elif not term.is_interaction and term.factors:
                    lines.append(
                        [name, term.name, label, None, None, None, "Reference" if column == term.start else "Redundant"]
                    )
            rows += (
                sorted(lines, key=lambda line: str(line[2])) if any(map(privacy.identifies, term.factors)) else lines
            )
    columns = [
        ("Part", ""),
        ("Term", ""),
        ("Level", ""),
        ("Estimate", ".3f"),
        ("SE", ".3f"),
        ("z", ".2f"),
        ("Note", ""),
    ]
    family = family_of(fit.model)
    scales = {
        "rate": "the rate part is on the log scale",
        "binomial": f"the binomial part is the log odds of {family.binomial_meaning}",
    }
    note = f"Each year has its own coefficient, in place of an intercept; {listed(scales[name] for name in fit.parts)}."
    return table("The fitted coefficients.", columns, rows, note=note)


def effect_panel(fit: Fit, name: str, term: Term, trips: Trips, privacy: Privacy) -> Panel | None:
    """A main effect against its own average, with 95% limits. Other terms are at their means."""
    part = fit.parts["rate" if name == "rate" else "binomial"]
    design, rows = part.design, trips.keep(part.sample.rows)
    if term.is_interaction or not design.term_width(term):
        return None
    weights = {factor: np.full(len(codes), 1 / len(codes)) for factor, codes in design.levels.items()}
    at = {column: float(covariate.values.mean()) for column, covariate in part.sample.covariates.items()}
    if term.factors:
        contrasts = design.mean_rows(weights, at, term.factors)
    else:
        low, high = np.quantile(part.sample.covariates[term.name].values, [0.01, 0.99])
        x = np.linspace(low, high, 40)
        contrasts = np.array(
            [design.mean_rows(weights, at | {term.name: value}, [part.sample.year_name]).mean(axis=0) for value in x]
        )
    contrasts = contrasts - contrasts.mean(axis=0)
    effect, error = (
        contrasts @ part.coefficients,
        np.sqrt(np.abs(((contrasts @ part.covariance) * contrasts).sum(axis=1))),
    )
    effect = veiled(effect, (error > 20) | (np.abs(effect) > 12))  # at a boundary
    y_label = (
        "Effect on log rate" if name == "rate" else f"Effect on log odds of {family_of(fit.model).binomial_meaning}"
    )
    if not term.factors:
        return Panel(
            [Band(x, effect - 1.96 * error, effect + 1.96 * error), Line(x, effect, markers=False), Rule(y=0)],
            term.name,
            y_label,
            f"{name.capitalize()} part",
        )
    axis = Axis.of(rows, term.name, privacy)
    order = axis.factor.codes[np.unique(part.sample.factors[term.name].codes, return_index=True)[1]]
    effect = veiled(effect, axis.hidden[order])
    by_x = np.argsort(order)
    x, effect, error = axis.x[order][by_x], effect[by_x], error[by_x]
    marks: list[Mark] = [ErrorBars(x, effect - 1.96 * error, effect + 1.96 * error), Points(x, effect), Rule(y=0)]
    return axis.panel(marks, y_label, title=f"{name.capitalize()} part")


def effects_chart(fit: Fit, trips: Trips, privacy: Privacy) -> Chart:
    found = [
        (term.name, effect_panel(fit, name, term, trips, privacy))
        for name, part in fit.parts.items()
        for term in part.design.terms[1:]
    ]
    panels = [panel for _, panel in found if panel]
    names = listed(dict.fromkeys(name for name, panel in found if panel))
    caption = "The effect of each term, against its average, with 95% limits."
    return chart(
        caption, f"A panel for each of {names}, showing which levels or values raise and lower the catch.", panels
    )


def interaction_chart(fit: Fit, name: str, term: Term, trips: Trips, privacy: Privacy) -> Chart | None:
    """For two factors: a line for each level of the second."""
    part = fit.parts["rate" if name == "rate" else "binomial"]
    design = part.design
    if len(term.factors) != 2 or term.covariates or min(term.shape) > 8 or any(map(privacy.identifies, term.factors)):
        return None
    weights = {factor: np.full(len(codes), 1 / len(codes)) for factor, codes in design.levels.items()}
    at = {column: float(covariate.values.mean()) for column, covariate in part.sample.covariates.items()}
    means = design.mean_rows(weights, at, term.factors) @ part.coefficients
    means = veiled(
        means,
        _hidden_cells(part, term, trips, privacy) | ~design.filled[term.span] | (np.abs(means - np.median(means)) > 12),
    )
    grid, factors = means.reshape(term.shape), term.factors
    if term.shape[1] > term.shape[0]:
        grid, factors = grid.T, factors[::-1]
    across, lines = ([part.sample.factors[f].labels[code] for code in design.levels[f]] for f in factors)
    marks = [Line(np.arange(len(across)), grid[:, i], label, i) for i, label in enumerate(lines)]
    panel = Panel(marks, factors[0], "Log rate" if name == "rate" else "Log odds", x_levels=across)
    return chart(
        f"The interaction {term.name} in the {name} part.",
        f"A line for each {factors[1]} across the levels of {factors[0]}.",
        [panel],
    )
