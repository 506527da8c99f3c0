"""Two fleets for which robust limits fall short: one of very few vessels, and one that is nearly a single vessel."""

import numpy as np
from scipy.special import fdtrc

from analysis.basics.grouping import combine, first_rows, ratio
from analysis.errors import Notice, Remedy
from analysis.index.jackknife import FEWEST_VESSELS, Clusters
from analysis.index.series import Index
from analysis.models.fit import Fit
from analysis.models.sample import Sample

_WORTH_SAYING = 1.5  # times the CV
_DOMINANT_SHARE = 0.5  # of a year's trips
_INFLATED = 2.5  # a robust CV over the analytic one


def small_fleet_notices(fit: Fit, pearson: np.ndarray, robust: Index, analytic: Index) -> list[Notice]:
    """`pearson` has the residuals of the fitted trips."""
    sample, word = fit.sample, fit.sample.periods.word
    if sample.vessel is None or any(map(sample.is_vessel_year, fit.model.terms)):
        return []
    term = f"{sample.year_name}:{sample.vessel_name}"
    remedy = Remedy(f"Add {word} × {sample.vessel_name} as a random term", "add_term", (term, "random"))
    clusters, found = Clusters.of(sample), []
    alone = clusters.codes[fit.fitted.rows] >= clusters.vessel_years
    narrowing = _narrowing(fit.fitted.take(alone), pearson[alone])
    if narrowing > _WORTH_SAYING:
        text = (
            f"The vessels have good and bad {sample.periods.plural}, but a {word} with fewer than {FEWEST_VESSELS} "
            f"vessels has too few for robust limits to measure that. Its CV may be {narrowing:.1f} times too small."
        )
        found.append(Notice(text, (remedy,)))
    inflated = (_largest_shares(sample, clusters) > _DOMINANT_SHARE) & (robust.cv > _INFLATED * analytic.cv)
    if inflated.any():
        text = (
            f"One vessel made most of the trips of {robust.named(inflated)}, so the robust CV there rests on the few "
            "others and may be too large."
        )
        found.append(Notice(text, (remedy,)))
    return found


def _largest_shares(sample: Sample, clusters: Clusters) -> np.ndarray:
    """The share of each year's trips that its largest cluster holds."""
    codes = clusters.codes[sample.rows]
    largest = np.zeros(len(sample.year))
    np.maximum.at(largest, sample.year.codes, np.bincount(codes)[codes])
    return ratio(largest, sample.year.totals())


def _narrowing(rows: Sample, residuals: np.ndarray) -> float:
    """The root of the F ratio for year x vessel in the residuals, which is about how much too small the CVs are.

    It is 1 unless p is below 0.001.
    """
    assert rows.vessel is not None
    known = (rows.vessel.codes >= 0) & np.isfinite(residuals)
    year, vessel, residuals = rows.year.codes[known], rows.vessel.codes[known], residuals[known]
    if not known.any():
        return 1.0
    cell, cells = combine([year, vessel], len(year))
    first, trips = first_rows(cell, cells), np.bincount(cell)
    means = np.bincount(cell, residuals) / trips
    main_effects = (
        np.hstack([codes[first, None] == np.unique(codes) for codes in (year, vessel)]) * np.sqrt(trips)[:, None]
    )
    effects, _, rank, _ = np.linalg.lstsq(main_effects, means * np.sqrt(trips))
    within = ((residuals - means[cell]) ** 2).sum()
    between_df, within_df = cells - rank, len(year) - cells
    if between_df < 1 or within_df < 1 or within == 0:
        return 1.0
    f = ((means * np.sqrt(trips) - main_effects @ effects) ** 2).sum() / between_df / (within / within_df)
    return float(np.sqrt(f)) if fdtrc(between_df, within_df, f) < 0.001 else 1.0
