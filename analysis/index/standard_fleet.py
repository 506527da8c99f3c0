"""The standard fleet: the modelled trips of all years, each with its own factors, continuous terms and effort."""

from collections.abc import Iterable

import numpy as np

from analysis.basics.grouping import combine, first_rows, ranks
from analysis.index.fleet import CERTAIN, Fleet, PartRows, stand_in_years, valued_years
from analysis.index.weights import area_weights
from analysis.models.columns import all_terms, effect_blocks, indicators, no_columns, side_by_side
from analysis.models.families import family_of
from analysis.models.families.base import exponential
from analysis.models.fit import Fit, Part
from analysis.models.sample import Sample
from analysis.models.slots import Slots
from analysis.models.smooths import level_keys
from analysis.models.spec import PartName


def fleet_trips(fit: Fit, sample: Sample) -> tuple[Sample, np.ndarray]:
    """The trips that the fit can predict, with weights that sum to 1.

    A level with no positive trips has no estimate. Its trips would add 0 to every year.
    """
    family = family_of(fit.model)
    usable = np.ones(len(sample), bool) if "binomial" in family.parts or family.predicts_catch else sample.positive
    for part in fit.parts.values():
        for name, codes in part.design.levels.items():
            if name != sample.year_name and len(codes) < len(sample.factors[name]):
                usable = usable & np.isin(sample.factors[name].codes, codes)
    trips = family.with_implied_terms(sample, fit.model)[1].take(usable)
    weight = trips.weight
    if fit.model.area and fit.model.area in trips.factors:
        area = trips.factors[fit.model.area]
        totals, fished = area.totals(weight), np.flatnonzero(area.totals())
        per_trip = np.zeros(len(area))
        per_trip[fished] = area_weights(fit.model, area, fished) / totals[fished]
        weight = weight * per_trip[area.codes]
    return trips, weight / weight.sum()


def standard_fleet(fit: Fit, sample: Sample) -> Fleet:
    """`sample` is the fit's own trips, or those of the point estimate when the fit is a bootstrap replicate."""
    trips, weight = fleet_trips(fit, sample)
    means = family_of(fit.model).means
    terms = {name: _terms_of_the_index(part) for name, part in fit.parts.items()}
    crossed = [term for own in terms.values() for term in own if trips.has_year(term)]
    kind, kinds = _alike(trips, crossed)
    own: dict[PartName, np.ndarray] = {}
    for name, part in fit.parts.items():
        own[name] = _alike(trips, terms[name])[0]
        if part.effort_offset or (name == "rate" and means[name] is not exponential):
            own[name] = combine([own[name], ranks(trips.effort)], len(trips))[0]
    # Under a log link a part can be averaged within groups that only the other part tells apart.
    group, groups = combine([kind, *(own[name] for name in own if means[name] is not exponential)], len(trips))
    group_weight = np.bincount(group, weight)
    of_kinds = trips.take(first_rows(kind, kinds))
    parts: dict[PartName, PartRows] = {}
    for name in fit.parts:
        row, rows = combine([group, own[name]], len(trips))
        first = first_rows(row, rows)
        share = np.bincount(row, weight) / np.maximum(group_weight[group[first]], 1e-300)
        parts[name] = _part_rows(fit, name, trips.take(first), group[first], share, of_kinds)
    return Fleet(valued_years(fit), group_weight, kind[first_rows(group, groups)], parts)


def _terms_of_the_index(part: Part) -> list[str]:
    """A vessel's good and bad years are noise, and are left out."""
    noise = {effect.term for effect in part.random if part.sample.is_vessel_year(effect.term)}
    return [term for term in all_terms(part) if term not in noise]


def _alike(trips: Sample, terms: Iterable[str]) -> tuple[np.ndarray, int]:
    """Codes for the trips that differ in nothing but the year, as far as these terms go."""
    return trips.crossing(name for name in trips.columns(terms) if name != trips.year_name)


def _part_rows(
    fit: Fit, name: PartName, rows: Sample, group: np.ndarray, share: np.ndarray, of_kinds: Sample
) -> PartRows:
    part, family = fit.parts[name], family_of(fit.model)
    years, certain = stand_in_years(fit, name)
    kinds = len(of_kinds)
    each_year = of_kinds.take(np.tile(np.arange(kinds), len(years))).in_years(np.repeat(years, kinds))
    terms = _terms_of_the_index(part)
    steady_terms = [term for term in terms if not rows.has_year(term)]
    yearly_terms = [term for term in terms if rows.has_year(term)]
    unfished = {
        effect.term: np.setdiff1d(
            level_keys(rows if effect.term in steady_terms else each_year, effect.term), effect.keys
        )
        for effect in part.random
        if effect.term in terms
    }
    steady, yearly = _columns(part, rows, steady_terms, unfished), _columns(part, each_year, yearly_terms, unfished)
    needed = np.isin(np.arange(part.design.full_width), yearly.columns)
    part.design.require_estimable(part.design.terms, needed)
    offset = np.zeros(len(rows))
    if name == "rate" and family.means[name] is not exponential:  # effort does not cancel from a hurdle's catch rate
        offset, share = np.log(rows.effort), share / rows.effort
    elif part.effort_offset:
        offset = np.log(rows.effort)
    elif name == "rate" and family.lognormal:
        offset += (part.residual or 0.0) / 2
    variances = {effect.term: effect.variance for effect in part.random}
    prior = np.concatenate([np.zeros(0), *(np.full(len(keys), variances[term]) for term, keys in unfished.items())])
    return PartRows(
        steady.matrix, offset, group, share, yearly.matrix, np.outer(certain * CERTAIN, np.ones(kinds)), prior
    )


def _columns(part: Part, rows: Sample, terms: list[str], unfished: dict[str, np.ndarray]) -> Slots:
    """Every column of the part, but zero for all other terms than these."""
    fixed = part.design.cells_of(rows, [term for term in part.design.terms if term.name in terms])
    blocks = [fixed, *effect_blocks(part, rows, terms)]
    for term, keys in unfished.items():
        blocks.append(indicators(level_keys(rows, term), keys) if term in terms else no_columns(len(rows), len(keys)))
    return side_by_side(blocks)
