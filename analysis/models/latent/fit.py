"""Fitting a model with Gaussian blocks by maximum likelihood, and what is reported of the fit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.errors import NotConvergedError
from analysis.models.latent.blocks import Block, LogVariance, Matrix
from analysis.models.latent.laplace import Laplace, Point
from analysis.models.latent.search import Scale, minimize, predicted_mode
from analysis.models.likelihoods import Likelihood, ZeroInflated
from analysis.models.newton import covariance
from analysis.system.progress import Monitor

TOLERANCE = 1e-8  # of the Newton decrement: estimates are within about its root, in standard errors, of the optimum
_NUDGE = 3e-3


@dataclass(frozen=True, eq=False)
class Effects:
    """What was fitted of one block."""

    name: str
    predictor: int
    values: np.ndarray  # the modes
    variance: float
    effective_df: float  # without a smooth's straight line
    others: tuple[float, ...] = ()  # the further parameters of its precision

    @property
    def at_boundary(self) -> bool:
        return self.variance == 0


@dataclass(frozen=True, eq=False)
class LatentFit:
    coefficients: tuple[np.ndarray, ...]  # for each design
    shapes: np.ndarray
    effects: tuple[Effects, ...]  # in the order of the blocks
    loglik: float
    converged: bool
    coefficient_covariance: np.ndarray  # of every design's, given the variances and the shapes, as glmer's

    @property
    def parameters(self) -> np.ndarray:
        return np.concatenate([self.coefficients[0], self.shapes, *self.coefficients[1:]])

    @property
    def residual(self) -> float:
        """The residual variance, if the likelihood is the normal."""
        return float(np.exp(2 * self.shapes[0]))

    def effects_of(self, block: Block) -> Effects | None:
        """Those of the block with the same name in the same predictor."""
        return next((own for own in self.effects if (own.name, own.predictor) == (block.name, block.predictor)), None)


@dataclass(frozen=True, eq=False)
class Solution:
    """A fit with its workings, from which more can be worked out."""

    fit: LatentFit
    laplace: Laplace
    scale: Scale
    position: np.ndarray
    point: Point

    def at_bound(self) -> np.ndarray:
        """For each outer parameter."""
        return (self.position <= self.scale.low) | (self.position >= self.scale.high)

    @np.errstate(all="ignore")
    def outer_covariance(self) -> np.ndarray:
        """Of the outer parameters; 0 for one at a bound.

        The curvature in the shapes and the precisions is measured, by differences of the gradient. Among the
        coefficients it is that of f, which leaves out only the slight curvature of log|H|.
        """
        laplace, scale, point = self.laplace, self.scale, self.point
        stretch, free = scale.stretch(self.position), ~self.at_bound()
        curvature = point.curvature * stretch * stretch[:, None]
        for place in (*range(laplace.shapes.start, laplace.shapes.stop), *laplace.place.values()):
            if not free[place]:
                continue
            moved = self.position.copy()
            moved[place] += _NUDGE
            outer = scale.outer(moved)
            if there := laplace.evaluate(outer, predicted_mode(point, outer, scale), 1e-10):
                change = there.gradient * scale.stretch(moved) - point.gradient * stretch
                curvature[place] = curvature[:, place] = change / _NUDGE
        result = np.zeros_like(curvature)
        result[np.ix_(free, free)] = covariance(curvature[np.ix_(free, free)])
        return result * stretch * stretch[:, None]


def fit_latent(
    likelihood: Likelihood,
    designs: Sequence[Matrix],
    blocks: Sequence[Block],
    weight: np.ndarray,
    start: np.ndarray,
    monitor: Monitor,
    near: LatentFit | None = None,
    hold_variances: bool = False,
    limits: np.ndarray | None = None,
) -> LatentFit:
    """Rows are cells, those with no catch first. There is a design for the rate, and a second for any zero inflation.

    `start` has the rate's coefficients, the shapes, then the second design's coefficients; a rough fit without the
    blocks will do. A block that `near` has too starts from its variance there, and keeps it if `hold_variances`.
    With `limits`, each parameter of `start` stays within plus or minus its own, and may converge there.
    """
    shapes = len(start) - sum(design.shape[1] for design in designs)
    laplace = Laplace(likelihood, designs, blocks, weight, shapes, monitor)
    fit = solve(laplace, blocks, start, near, hold_variances, limits).fit
    if not fit.converged and isinstance(likelihood, ZeroInflated) and blocks:
        laplace.expected = True
        fit = solve(laplace, blocks, start, near, hold_variances, limits).fit
    return fit


@np.errstate(all="ignore")  # a trial may overflow, and is then refused
def solve(
    laplace: Laplace,
    blocks: Sequence[Block],
    start: np.ndarray,
    near: LatentFit | None = None,
    hold_variances: bool = False,
    limits: np.ndarray | None = None,
    tolerance: float = TOLERANCE,
    on_step: Callable[[float], None] = lambda decrement: None,
) -> Solution:
    """As `fit_latent`. `on_step` is told the Newton decrement at each step."""
    start = _off_boundary(laplace, start)
    units = _variance_units(laplace, blocks, start)
    scale = Scale(laplace, units)
    if limits is not None:
        scale.low[: len(start)], scale.high[: len(start)] = -limits, limits
    outer = np.append(start, [parameter.start for parameter in laplace.parameters])
    mode, known = np.zeros(laplace.system.width), []
    for block in blocks:
        places = [laplace.place[parameter] for parameter in block.precision.parameters]
        unit, earlier = units[block.precision.variance], near.effects_of(block) if near else None
        if earlier:
            # A variance that is free starts clear of its boundary, where there might be a lesser maximum.
            outer[places] = np.log(max(earlier.variance, 0 if hold_variances else unit)), *earlier.others
            known += places
        else:
            outer[places[0]] = max(outer[places[0]], np.log(block.precision.variance.first * unit))
        if earlier and len(earlier.values) == block.width:
            mode[laplace.system.spans[block]] = earlier.values
    position = scale.position(outer)
    if hold_variances:
        scale.hold(position, known)
    outer = scale.outer(position)
    point = laplace.evaluate(outer, mode, tolerance if near else 1e-4)
    if point is None or point.false_peak:  # small variances keep H well clear of singular
        position[scale.variances] = np.clip(0.1, scale.low, scale.high)[scale.variances]
        point = laplace.evaluate(scale.outer(position), 0 * mode)
    if point is None:
        raise NotConvergedError(
            "The random or smooth terms could not be fitted. Merge thin levels, leave out a term, or try a simpler "
            "family."
        )
    found = minimize(laplace, scale, position, point, tolerance, on_step)
    fit = _reported(laplace, blocks, found.position, found.point, found.converged)
    return Solution(fit, laplace, scale, found.position, found.point)


def _off_boundary(laplace: Laplace, start: np.ndarray) -> np.ndarray:
    """A fit without the blocks may have run to a boundary, from which no search could leave."""
    start = np.array(start, float)
    start[laplace.shapes] = laplace.likelihood.off_boundary(start[laplace.shapes])
    for section in laplace.fixed[1:]:
        design = section.columns
        eta = design.times(start[section.span])
        if np.abs(eta).max() > 5:
            gram = laplace.gram(section) + 1e-9 * np.eye(design.width)
            start[section.span] = np.linalg.solve(gram, design.totals(np.clip(eta, -4, 4)))
    return start


def _variance_units(laplace: Laplace, blocks: Sequence[Block], start: np.ndarray) -> dict[LogVariance, float]:
    """For each block, the inverse of the mean information that the data hold about one effect."""
    etas = [section.columns.times(start[section.span]) for section in laplace.fixed]
    curvatures = laplace.curvatures(laplace.rows(etas, start[laplace.shapes], laplace.likelihood.kernel))
    units = {}
    for block in blocks:
        information = block.information(np.abs(curvatures[block.predictor, block.predictor])).mean()
        variance = block.precision.variance
        units[variance] = (1 / information if 1 < information < np.inf else 1.0) / variance.pooled
    return units


def _reported(
    laplace: Laplace, blocks: Sequence[Block], position: np.ndarray, point: Point, converged: bool
) -> LatentFit:
    columns = np.concatenate([np.arange(section.span.start, section.span.stop) for section in laplace.fixed])
    conditional = covariance(point.curvature[np.ix_(columns, columns)])
    effects = []
    for block in blocks:
        span = laplace.system.spans[block]
        variance, *others = (laplace.place[parameter] for parameter in block.precision.parameters)
        rest = tuple(point.outer[others].tolist())
        if position[variance] <= 0:
            effects.append(Effects(block.name, block.predictor, np.zeros(block.width), 0.0, 0.0, rest))
            continue
        # What the coefficients could have fitted as well is not the block's own: tr(P S V S'), S the sensitivity.
        prior, moves = point.priors[laplace.system.blocks.index(block)], point.sensitivity[span][:, columns]
        shared = np.vdot(prior.times(moves), moves @ conditional)
        df = float(np.clip(point.shrinkage[block] - shared, 0, block.width))
        values = point.mode[span]
        effects.append(Effects(block.name, block.predictor, values, float(np.exp(point.outer[variance])), df, rest))
    coefficients = tuple(point.outer[section.span] for section in laplace.fixed)
    return LatentFit(coefficients, point.outer[laplace.shapes], tuple(effects), -point.cost, converged, conditional)
