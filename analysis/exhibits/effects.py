"""What the model estimates: its coefficients, and the effects of its terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.wording import listed
from analysis.drawing import Band, Chart, ErrorBars, Line, Mark, Panel, Points, Rule, TableExhibit
from analysis.exhibits.entry import chart, table
from analysis.exhibits.model import part_title, without_idle_columns
from analysis.exhibits.panels import with_tails_pooled
from analysis.exhibits.release.groups import Basis
from analysis.exhibits.release.text import unmarked
from analysis.exhibits.release.view import View
from analysis.models.design import Term
from analysis.models.families import family_of
from analysis.models.fit import Fit, Part
from analysis.models.sample import INTERCEPT, LOG_EFFORT
from analysis.models.spec import PartName
from analysis.trips.trips import Trips


@dataclass(frozen=True)
class _Coefficient:
    level: str
    cells: Sequence[object]
    withheld: bool


def _cell_basis(part: Part, term: Term, trips: Trips, view: View) -> Basis:
    """For each combination of the term's levels."""
    rows, design = trips.keep(part.sample.rows), part.design
    cell = (design.cells_of(part.sample, [term]).columns[:, 0] - term.start) // term.curves
    names = design.cell_names(term)
    basis = view.summaries(rows, Factor(cell, ("",) * len(names))).basis
    if part.sample.year_name not in term.factors:
        return basis
    place = term.factors.index(part.sample.year_name)
    return basis.also(Basis.for_all([name[place] in view.years for name in names]))


def _coefficients(part: Part, term: Term, trips: Trips, view: View) -> list[_Coefficient]:
    design, errors = part.design, np.sqrt(np.abs(part.covariance.diagonal()))
    place = {int(column): i for i, column in enumerate(design.kept)}
    hidden, found = _cell_basis(part, term, trips, view).hidden, []
    cells = product(enumerate(design.cell_names(term)), range(term.curves))
    for column, ((cell, levels), curve) in enumerate(cells, term.start):
        label = ", ".join(map(view.level, term.factors, levels))
        if term.covariates:
            label = f"{label} {f'basis {curve + 1}' if term.curves > 1 else 'per SD'}".strip()
        if column in place:
            value, error = part.coefficients[place[column]], errors[place[column]]
            sound = 0 < error < 100 and abs(value) < 1e3 * error + 12
            values = [value, error, value / error, ""] if sound else [None, None, None, "At a boundary"]
            found.append(_Coefficient(label, values, hidden[cell]))
        elif not term.is_interaction and term.factors:
            reason = "Reference" if column == term.start else "Redundant"
            found.append(_Coefficient(label, [None, None, None, reason], False))
    if any(map(view.identifies, term.factors)):
        found.sort(key=lambda coefficient: unmarked(coefficient.level))
    # Every other level is measured from the reference, and so their mean would give its effect away.
    if hidden[:1].any() and term.factors and part.sample.year_name not in term.factors:
        return [_Coefficient(each.level, each.cells, True) for each in found]
    return found


def _smooth_terms(part: Part) -> set[str]:
    """Their fixed columns are only the straight part of a curve, and would mislead alone."""
    return {smooth.term for smooth in part.smooths}


def coefficient_table(fit: Fit, trips: Trips, view: View) -> TableExhibit | None:
    if not fit.parts:  # presence alone, where every trip is positive
        return None
    rows, withheld, unlisted = [], [], []
    for name, part in fit.parts.items():
        for term in part.design.terms:
            # A cyclic smooth has no fixed column at all.
            if not term.curves or (term.name in _smooth_terms(part) and not view.names.as_written):
                continue
            if view.protects(trips) and any(map(view.identifies, term.factors)):
                unlisted.append(view.term(term.name))
                continue
            for each in _coefficients(part, term, trips, view):
                rows.append([name, view.term(term.name), each.level, *each.cells])
                withheld.append(each.withheld)
    columns = [
        ("Part", ""),
        ("Term", ""),
        ("Level", ""),
        ("Estimate", ".3f"),
        ("SE", ".3f"),
        ("z", ".2f"),
        ("Note", ""),
    ]
    scales = {"rate": "on the log scale", "binomial": f"log odds of {family_of(fit.model).binomial_meaning}"}
    if len(fit.parts) > 1:
        scale = listed(f"those of the {name} part are {scales[name]}" for name in fit.parts)
    else:
        scale = f"estimates are {scales[next(iter(fit.parts))]}"
    note = f"Each {trips.periods.word} has its own coefficient, in place of an intercept; {scale}."
    if unlisted:
        note += f" Those for {listed(dict.fromkeys(unlisted))} are confidential, and are not listed."
    made = table("The fitted coefficients.", columns, rows, Basis.for_all(withheld), note=note, labels=3)
    return without_idle_columns(made, view)


def _mean_rows(part: Part, by: Sequence[str], at: Mapping[str, float] | None = None) -> np.ndarray:
    """Weights on the coefficients for each combination of `by`, with levels alike and covariates at their means."""
    design = part.design
    weights = {factor: np.full(len(codes), 1 / len(codes)) for factor, codes in design.levels.items()}
    means = {name: float(covariate.values.mean()) for name, covariate in design.sample.covariates.items()}
    return design.mean_cells(weights, {**means, **(at or {})}, by) @ design.expansion


def _against_mean(part: Part, contrasts: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Effects and their 95% margins, against their weighted mean. A level that is withheld has no weight."""
    contrasts = contrasts - np.average(contrasts, axis=0, weights=weights if weights.any() else None)
    effect = contrasts @ part.coefficients
    error = np.sqrt(np.abs(((contrasts @ part.covariance) * contrasts).sum(axis=1)))
    at_boundary = (error > 20) | (np.abs(effect) > 12)
    return np.where(at_boundary, np.nan, effect), 1.96 * error


def plotted_terms(fit: Fit, name: PartName) -> list[Term]:
    """The main effects of the user's own columns, but for the year and penalised smooths."""
    design = fit.parts[name].design
    implied = (fit.sample.year_name, LOG_EFFORT, INTERCEPT, *_smooth_terms(fit.parts[name]))
    return [t for t in design.terms if t.name not in implied and not t.is_interaction and design.term_width(t)]


def effect_panel(fit: Fit, name: PartName, term: Term, trips: Trips, view: View) -> Panel:
    """A main effect against its own average, with 95% limits. Other terms are at their means."""
    part = fit.parts[name]
    design, rows = part.design, trips.keep(part.sample.rows)
    y_label = "Effect (log scale)" if name == "rate" else "Effect (log odds)"
    marks: list[Mark]
    if not term.factors:
        values = with_tails_pooled(rows, part.sample.covariates[term.name].values, view)
        x = np.linspace(np.quantile(values, 0.01), np.quantile(values, 0.99), 40)
        year = [name for name in design.levels if name == part.sample.year_name]
        contrasts = np.array([_mean_rows(part, year, {term.name: value}).mean(axis=0) for value in x])
        trips_near = np.bincount(np.searchsorted((x[1:] + x[:-1]) / 2, values), minlength=len(x))
        effect, margin = _against_mean(part, contrasts, trips_near)
        basis = view.whole(rows)
        marks = [Band(x, effect - margin, effect + margin, behind=basis), Line(x, effect, markers=False, behind=basis)]
        return Panel([*marks, Rule(y=0)], view.heading(term.name), y_label, part_title(fit, name))
    levels = view.by(rows, term.name, sums=False)
    place_of_level = levels.factor.codes[np.unique(part.sample.factors[term.name].codes, return_index=True)[1]]
    contrasts = _mean_rows(part, term.factors)[np.argsort(place_of_level)]
    basis = levels.basis.at(np.sort(place_of_level))
    x, (effect, margin) = levels.x[np.sort(place_of_level)], _against_mean(part, contrasts, ~basis.hidden)
    marks = [ErrorBars(x, effect - margin, effect + margin, behind=basis), Points(x, effect, behind=basis), Rule(y=0)]
    return levels.panel(marks, y_label, part_title(fit, name), from_zero=False)


def effects_chart(fit: Fit, trips: Trips, view: View) -> Chart:
    panels, names = [], []
    for name in fit.parts:
        for term in plotted_terms(fit, name):
            if not (view.protects(trips) and view.identifies(term.name)):
                panels.append(effect_panel(fit, name, term, trips, view))
                names.append(view.term(term.name))
    terms = listed(dict.fromkeys(names))
    caption = f"The fitted effect of {terms}, relative to its average, with 95% limits."
    if len(set(names)) > 1:
        caption = f"The fitted effects of {terms}, each relative to its average, with 95% limits."
    if "binomial" in fit.parts:
        caption += f" The odds are those of {family_of(fit.model).binomial_meaning}."
    return chart(caption, f"Panels that show which levels or values of {terms} raise and lower the catch.", panels)


def interaction_chart(fit: Fit, name: PartName, term: Term, trips: Trips, view: View) -> Chart | None:
    """For two factors: a line for each level of the one with fewer."""
    part = fit.parts[name]
    design = part.design
    if len(term.factors) != 2 or term.covariates or min(term.shape) > 8 or any(map(view.identifies, term.factors)):
        return None
    means = _mean_rows(part, term.factors) @ part.coefficients
    means[~design.filled[term.span] | (np.abs(means - np.median(means)) > 12)] = np.nan
    cells, factors = np.arange(len(means)).reshape(term.shape), term.factors
    if term.shape[1] > term.shape[0]:
        cells, factors = cells.T, factors[::-1]
    across, lines = (
        [view.level(factor, part.sample.factors[factor].labels[code]) for code in design.levels[factor]]
        for factor in factors
    )
    basis = _cell_basis(part, term, trips, view)
    marks = [
        Line(np.arange(len(across)), means[cells[:, place]], label, place, behind=basis.at(cells[:, place]))
        for place, label in enumerate(lines)
    ]
    panel = Panel(marks, view.heading(factors[0]), "Log rate" if name == "rate" else "Log odds", x_levels=across)
    where = f" in the {name} part" if len(fit.parts) > 1 else ""
    return chart(
        f"The fitted {view.term(term.name)} interaction{where}.",
        f"A line for each {view.name(factors[1])} across the levels of {view.name(factors[0])}.",
        [panel],
    )
