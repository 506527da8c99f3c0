"""What the smooth and random terms came to, with their errors, and whether each smooth had room to bend."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from analysis.basics.grouping import first_rows
from analysis.errors import Remedy
from analysis.index.information import Information
from analysis.models.checks import Check
from analysis.models.columns import effect_columns, effect_spreads, effect_values, side_by_side
from analysis.models.families import family_of
from analysis.models.fit import Fit, Part
from analysis.models.latent import SmoothBasis
from analysis.models.sample import Sample
from analysis.models.slots import Slots
from analysis.models.smooths import Smooth, level_keys
from analysis.models.spec import PartName

_POINTS = 100
_MOST_KNOTS = 60


@dataclass(frozen=True, eq=False)
class Curve:
    """One smooth on its part's link scale, centred over its trips. More means more catch, in every part."""

    part: PartName
    term: str
    column: str
    level: str  # of the factors that the term crosses the column with, if any
    x: np.ndarray
    effect: np.ndarray
    error: np.ndarray
    effective_df: float
    rows: np.ndarray  # the trips behind it, as positions among the modelled trips
    values: np.ndarray  # of the column, on those trips


@dataclass(frozen=True, eq=False)
class RandomLevels:
    """One random term's predicted effects, with their errors given the variance."""

    part: PartName
    term: str
    variance: float
    effect: np.ndarray
    error: np.ndarray
    row: np.ndarray  # a trip of each level, as a position among the modelled trips


@dataclass(frozen=True, eq=False)
class TermEffects:
    """Of every part."""

    curves: tuple[Curve, ...]
    random: tuple[RandomLevels, ...]


def term_effects(fit: Fit) -> TermEffects:
    """Errors are those of the joint information, as mgcv's Bayesian bands are."""
    family, curves, random = family_of(fit.model), [], []
    for scores in family.scores(fit):
        if not any(part.penalised for part in scores.parts.values()):
            continue
        information = Information(scores)
        for place, (name, part) in enumerate(scores.parts.items()):
            own = slice(information.starts[place], information.starts[place + 1])
            errors = _Errors(part, information.factor[own], information.diagonal[own])
            sign = -1 if name == "binomial" and family.zero_inflated else 1
            for smooth in part.smooths:
                curves += [_curve(name, part, smooth, level, errors, sign) for level in range(len(smooth.keys))]
            each, start = errors.of_effects(), 0
            for effect in part.random:
                span = slice(start, start := start + len(effect.keys))
                level = np.searchsorted(effect.keys, level_keys(part.sample, effect.term))
                row = part.sample.rows[first_rows(level, len(effect.keys))]
                random.append(RandomLevels(name, effect.term, effect.variance, sign * effect.effects, each[span], row))
    return TermEffects(tuple(curves), tuple(random))


@dataclass(frozen=True, eq=False)
class _Errors:
    """One part's covariance, as F F' + a diagonal."""

    part: Part
    factor: np.ndarray
    diagonal: np.ndarray

    def of_effects(self) -> np.ndarray:
        variance = (self.factor**2).sum(axis=1) + self.diagonal
        return np.sqrt(variance[self.part.design.width :]) * effect_spreads(self.part)

    def of_rows(self, rows: np.ndarray) -> np.ndarray:
        """`rows` multiply the design's cells, then the effects."""
        cells, effects = np.split(rows, [self.part.design.full_width], axis=1)
        slopes = np.hstack([cells @ self.part.design.expansion, effects * effect_spreads(self.part)])
        return np.sqrt(((slopes @ self.factor) ** 2).sum(axis=1) + slopes**2 @ self.diagonal)


def _term_columns(part: Part, smooth: Smooth, rows: Sample) -> Slots:
    """With the line and the curve of the column alone, if a term crossed with a factor departs from those."""
    names = {smooth.term, smooth.column}
    fixed = part.design.cells_of(rows, [term for term in part.design.terms if term.name in names])
    return side_by_side([fixed, effect_columns(part, rows, names)])


def _curve(name: PartName, part: Part, smooth: Smooth, level: int, errors: _Errors, sign: int) -> Curve:
    trips = part.sample.take(level_keys(part.sample, smooth.term) == smooth.keys[level])
    covariate = trips.covariates[smooth.column]
    x = np.linspace(covariate.values.min(), covariate.values.max(), _POINTS)
    along = trips.take(np.zeros(_POINTS, np.intp))
    along = replace(along, covariates={**along.covariates, smooth.column: replace(covariate, values=x)})
    centre = trips.weight @ _term_columns(part, smooth, trips).matrix / trips.weight.sum()
    rows = _term_columns(part, smooth, along).matrix.toarray() - centre
    effect = sign * rows @ np.append(part.design.expansion @ part.coefficients, effect_values(part))
    label = ", ".join(label for _, label in trips.describe(smooth.term, 0))
    df = float(smooth.effective_df[level])
    return Curve(
        name, smooth.term, smooth.column, label, x, effect, errors.of_rows(rows), df, trips.rows, covariate.values
    )


def basis_checks(fit: Fit) -> list[Check]:
    """For each smoothed column: would twice the knots find a pattern that is left in the residuals?"""
    if not any(part.smooths for part in fit.parts.values()):
        return []
    left: dict[str, tuple[SmoothBasis, float]] = {}
    for scores in family_of(fit.model).scores(fit):
        for place, part in enumerate(scores.parts.values()):
            for smooth in part.smooths:
                share = _pattern_left(smooth, scores.rows, scores.score[:, place])
                if smooth.column not in left or share > left[smooth.column][1]:
                    left[smooth.column] = smooth.basis, share
    return [_basis_check(column, len(basis.knots), share) for column, (basis, share) in left.items()]


def _pattern_left(smooth: Smooth, rows: Sample, score: np.ndarray) -> float:
    """The share of the scores' sum of squares that a finer spline explains, beyond chance; 0 unless p < 0.0001."""
    values, coarse = rows.covariates[smooth.column].values, smooth.basis
    finer = SmoothBasis.of(values, 2 * len(coarse.knots), coarse.cyclic, coarse.ends if coarse.cyclic else None)
    if finer.width <= coarse.width or not score.any():
        return 0.0
    keys, statistic, df = level_keys(rows, smooth.term), 0.0, 0
    for key in smooth.keys:
        # Each trip's score times the finer columns: regressing 1 on them is the robust score test.
        products = finer.at(values[keys == key]) * score[keys == key, None]
        totals = products.sum(axis=0)
        statistic += totals @ np.linalg.pinv(products.T @ products, 1e-10, hermitian=True) @ totals
        df += finer.width
    return float((statistic - df) / len(score)) if chdtrc(df, statistic) < 1e-4 else 0.0


def _basis_check(column: str, knots: int, share: float) -> Check:
    if share == 0:
        return Check("Basis", "passed", f"The {knots} knots of “{column}” are enough: no finer pattern is left.")
    text = f"The {knots} knots of “{column}” leave a finer pattern, which is {share:.1%} of the residual variation."
    more = min(2 * knots, _MOST_KNOTS)
    if share < 0.03 or more == knots:
        return Check("Basis", "note", text)
    remedy = Remedy(f"Give {column} {more} knots", "basis_size", (column, str(more)))
    return Check("Basis", "warning", f"{text} The smooth may be too stiff to follow it.", (remedy,))
