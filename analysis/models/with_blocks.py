"""Fitting the parts of one likelihood together with their random and smooth terms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.models.blocks import PartBlocks
from analysis.models.design import Design
from analysis.models.fit import Part
from analysis.models.latent import fit_latent
from analysis.models.likelihoods import Likelihood
from analysis.models.regression import Cells
from analysis.models.sample import Sample
from analysis.models.slots import Slots
from analysis.system.progress import Monitor

# On the logit of an excess zero, for one SD of a measured term. Such a slope is a step already. Beyond it the
# likelihood creeps up for ever by fitting single trips, and the index drifts with no maximum to stop at.
STEEPEST_INFLATION = 30.0


@dataclass(frozen=True, eq=False)
class Stated:
    """One linear predictor, before it is fitted."""

    design: Design
    slots: Slots  # a row for each pattern
    random: Sequence[str]


@dataclass(frozen=True, eq=False)
class BlocksFit:
    """With random terms, `loglik` is the marginal one and each variance counts one degree of freedom, as in glmmTMB.

    With smooths alone it is that of the fitted curves, which count their effective degrees of freedom, as in mgcv.
    """

    parts: tuple[Part, ...]
    shapes: np.ndarray
    loglik: float
    df: float  # beyond the coefficients and the shapes
    marginal: float
    converged: bool


def fit_with_blocks(
    likelihood: Likelihood,
    rows: Sample,
    cells: Cells,
    predictors: Sequence[Stated],
    start: np.ndarray,
    monitor: Monitor,
    near: Part | None = None,
) -> BlocksFit:
    """`predictors` has the rate's, then any zero inflation's. `start` is rough coefficients and shapes."""
    of_cells = cells.patterns.take(cells.pattern)
    own = [
        PartBlocks(of_cells, [term.name for term in stated.design.terms], stated.random, place)
        for place, stated in enumerate(predictors)
    ]
    designs = [stated.slots.matrix[cells.pattern] for stated in predictors]
    blocks = [block for each in own for block in each.blocks]
    limits = np.full(len(start), np.inf)
    if len(predictors) == 2:
        design = predictors[1].design
        limits[-design.width :][design.slope_places()] = STEEPEST_INFLATION
    earlier = near.latent if near else None
    fit = fit_latent(likelihood, designs, blocks, cells.weight, start, monitor, earlier, limits=limits)
    parts, first = [], 0
    for stated, each, coefficients in zip(predictors, own, fit.coefficients, strict=True):
        span = slice(first, first := first + len(coefficients))
        parts.append(each.fitted(Part(stated.design, rows, coefficients, fit.coefficient_covariance[span, span]), fit))
    if any(stated.random for stated in predictors):
        return BlocksFit(tuple(parts), fit.shapes, fit.loglik, len(blocks), fit.loglik, fit.converged)
    etas = [part.predictor(cells.patterns)[cells.pattern, None] for part in parts]
    loglik = float(cells.weight @ likelihood.terms([etas[0], *fit.shapes[:, None, None], *etas[1:]]).value[:, 0])
    df = sum(effects.effective_df for effects in fit.effects)
    return BlocksFit(tuple(parts), fit.shapes, loglik, df, fit.loglik, fit.converged)
