"""The Laplace approximation to a marginal likelihood, as in lme4::glmer, glmmTMB and sdmTMB, with its gradient.

With f = -log p(y | u) + u'Pu / 2 and H = P + Z'WZ at the mode of the effects u, the cost is

    f + log|H| / 2 - log|P| / 2.

It is a function of the outer parameters: coefficients, shapes and the parameters of the precisions. Its gradient
follows the mode by the implicit function theorem. With v = H^-1 times the derivative of log|H| / 2 in u, it is

    df + tr(H^-1 dH) / 2 - d log|P| / 2 - v' d(grad_u f).

A zero-inflated likelihood is not concave, so H can near singularity, where log|H| makes a false peak. If a search runs
into one, it is made again with the expected information in log|H|.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from analysis.models.latent.arrow import Arrow, Inverse, NotPositiveError
from analysis.models.latent.blocks import Block, Matrix, Prior
from analysis.models.latent.columns import Columns, Cross
from analysis.models.latent.system import Pair, Section, System, pair_of
from analysis.models.likelihoods import Likelihood, Terms, ZeroInflated
from analysis.system.progress import Monitor

_NUDGE = 2e-6  # third derivatives are differences of the exact second ones
MODE_TOLERANCE = 1e-11  # of the Newton decrement
_FALSE_PEAK = 10.0  # times its prior variance
_MOST_MODE_STEPS = 60
_MOST_CONJUGATE_STEPS = 12  # past these, a new factorization is quicker


class Rows:
    """The likelihood's terms at one value of its predictors, weighted. Keys are the likelihood's predictors."""

    def __init__(self, etas: Sequence[np.ndarray], terms: Terms, weight: np.ndarray) -> None:
        self.etas, self._terms, self._weight = etas, terms, weight
        self._curvatures: dict[Pair, np.ndarray] = {}
        self.loglik = float(weight @ terms.value[:, 0])

    def score(self, predictor: int) -> np.ndarray:
        return self._terms.first[predictor][:, 0] * self._weight

    def curvature(self, first: int, second: int) -> np.ndarray:
        """W: minus the second derivative."""
        pair = pair_of(first, second)
        if pair not in self._curvatures:
            self._curvatures[pair] = -self._terms.second[pair][:, 0] * self._weight
        return self._curvatures[pair]


@dataclass(frozen=True, eq=False)
class Point:
    """The approximation at one value of the outer parameters."""

    outer: np.ndarray
    cost: float
    gradient: np.ndarray
    curvature: np.ndarray  # exact for f; for the precisions, the average information (Gilmour and others 1995)
    mode: np.ndarray
    sensitivity: np.ndarray  # effects x outer: the derivative of the mode
    shift: np.ndarray  # v; to first order, the effects' mean is their mode less this
    penalties: np.ndarray  # for each outer parameter, -u' dP u / 2
    shrinkage: dict[Block, float]  # the effects that the data, not the prior, decide: width - tr(H^-1 P)
    priors: list[Prior]
    false_peak: bool  # whether the data seem to make some effect far less certain than its prior does


@dataclass(frozen=True, eq=False)
class _Mode:
    mode: np.ndarray
    step: np.ndarray  # the Newton step that is left
    decrement: float
    rows: Rows
    factor: Arrow


class Laplace:
    """The outer parameters are the rate's coefficients, the shapes, any second predictor's, then `parameters`."""

    def __init__(
        self,
        likelihood: Likelihood,
        designs: Sequence[Matrix],
        blocks: Sequence[Block],
        weight: np.ndarray,
        shapes: int,
        monitor: Monitor,
    ) -> None:
        self.likelihood, self.weight, self.monitor = likelihood, weight, monitor
        self.system = System(blocks, len(weight))
        self.shapes = slice(designs[0].shape[1], designs[0].shape[1] + shapes)
        self.fixed_width = sum(design.shape[1] for design in designs) + shapes
        spans = slice(0, self.shapes.start), slice(self.shapes.stop, self.fixed_width)
        self.fixed = [Section(k, Columns([design], len(weight)), spans[k]) for k, design in enumerate(designs)]
        self.parameters = list(dict.fromkeys(own for block in blocks for own in block.precision.parameters))
        self.place = {parameter: self.fixed_width + k for k, parameter in enumerate(self.parameters)}
        self._linear = (0, shapes + 1)  # each linear predictor's place among the likelihood's predictors
        self._shape_places = {k + 1: self.shapes.start + k for k in range(shapes)}
        self._factor: Arrow | None = None  # the last one made
        self.expected = False  # whether log|H| has the expected information
        self._last: tuple[Point, Inverse] | None = None

    def evaluate(self, outer: np.ndarray, guess: np.ndarray, tolerance: float = MODE_TOLERANCE) -> Point | None:
        """None if no mode was found from `guess`, as at a wild trial point. `tolerance` is that of the mode."""
        self.monitor.check()
        system, shapes, self._last = self.system, outer[self.shapes], None
        priors = system.priors({parameter: outer[place] for parameter, place in self.place.items()})
        fixed = [section.columns.times(outer[section.span]) for section in self.fixed]
        try:
            found = self._find_mode(fixed, shapes, priors, guess, max(tolerance, MODE_TOLERANCE))
            measured = found.factor
            if self.expected:
                measured = system.factorize(priors, self._expected(found.rows.etas, shapes), self.monitor)
        except NotPositiveError:
            return None
        mode, step, factor, etas, rows = found.mode, found.step, found.factor, found.rows.etas, found.rows
        if type(self.likelihood).kernel is not Likelihood.kernel:
            rows = self.rows(etas, shapes, self.likelihood.terms)
        inverse = measured.inverse()
        pulls = (self._expected_pulls if self.expected else self._pulls)(shapes, rows, inverse)
        pull = system.totals({k: pulls[self._linear[k]] for k in system.predictors})
        shift = factor.solve(pull)
        # The last, tiny Newton step is not taken. Its effect on the cost and the gradient is added instead.
        penalty = mode @ system.precision_times(priors, mode)
        determinants = measured.log_determinant - sum(prior.log_determinant for prior in priors)
        cost = (penalty + determinants) / 2 - rows.loglik + pull @ step - found.decrement / 2
        mode = mode + step

        gradient, penalties, shrinkage = np.zeros(len(outer)), np.zeros(len(outer)), {}
        for section in self.fixed:
            place = self._linear[section.predictor]
            gradient[section.span] = section.columns.totals(pulls[place] - rows.score(place))
        for place, column in self._shape_places.items():
            gradient[column] = (pulls[place] - rows.score(place)).sum()
        stretches, pushes = np.zeros((2, system.width, len(outer) - self.fixed_width))
        false_peak = False
        for block, prior, spread in zip(system.blocks, priors, system.spreads(inverse), strict=True):
            if not block.width:
                continue
            span, slopes = system.spans[block], prior.determinant_slopes(spread)
            shrinkage[block] = slopes[0]
            if block.precision.group_size == 1:
                false_peak |= bool(spread.own.max() * prior.within[0, 0] > _FALSE_PEAK)
            own = zip(block.precision.parameters, prior.stretches(mode[span]), slopes, strict=True)
            for parameter, stretch, slope in own:
                column, push = self.place[parameter], prior.times(stretch)
                stretches[span, column - self.fixed_width], pushes[span, column - self.fixed_width] = stretch, push
                penalties[column] += mode[span] @ push / 2
                gradient[column] += slope / 2 + shift[span] @ push
        gradient -= penalties

        information, mixed = self._information(rows)
        gradient[: self.fixed_width] += (step - shift) @ mixed
        sensitivity = factor.solve(np.hstack([-mixed, pushes]))
        curvature = _outer_curvature(information, mixed, stretches, pushes, sensitivity)
        if not np.isfinite(cost + gradient.sum() + curvature.trace()):
            return None
        point = Point(
            outer, float(cost), gradient, curvature, mode, sensitivity, shift, penalties, shrinkage, priors, false_peak
        )
        self._last = point, inverse
        return point

    def inverse_at(self, point: Point) -> tuple[Arrow, Inverse]:
        """H's factor and inverse at a point. They are too large to keep for any but the last that was evaluated."""
        if self._last is None or self._last[0] is not point:
            self.evaluate(point.outer, point.mode)
        assert self._factor and self._last
        return self._factor, self._last[1]

    def rows(
        self, etas: Sequence[np.ndarray], shapes: np.ndarray, terms: Callable[[Sequence[np.ndarray]], Terms]
    ) -> Rows:
        return Rows(etas, terms(_as_predictors(etas, shapes)), self.weight)

    def curvatures(self, rows: Rows) -> dict[Pair, np.ndarray]:
        """W, for each pair of the linear predictors that have effects."""
        pairs = combinations_with_replacement(self.system.predictors, 2)
        return {(a, b): rows.curvature(self._linear[a], self._linear[b]) for a, b in pairs}

    def _predictors(self, fixed: Sequence[np.ndarray], effects: np.ndarray) -> list[np.ndarray]:
        added = self.system.times(effects)
        return [eta + added[k] if k in added else eta for k, eta in enumerate(fixed)]

    def _find_mode(
        self,
        fixed: Sequence[np.ndarray],
        shapes: np.ndarray,
        priors: Sequence[Prior],
        guess: np.ndarray,
        tolerance: float,
    ) -> _Mode:
        """Newton's method on f. Raises NotPositiveError."""
        system = self.system

        def at(effects: np.ndarray) -> tuple[Rows, np.ndarray, float]:
            rows = self.rows(self._predictors(fixed, effects), shapes, self.likelihood.kernel)
            pulled = system.precision_times(priors, effects)
            return rows, pulled, effects @ pulled / 2 - rows.loglik

        mode = guess
        rows, pulled, height = at(mode)
        for _ in range(_MOST_MODE_STEPS):
            self.monitor.check()
            if not np.isfinite(height):
                break
            slope = system.totals({k: rows.score(self._linear[k]) for k in system.predictors}) - pulled
            curvatures, rounding = self.curvatures(rows), 1e-13 * abs(height) + 1e-9
            enough = tolerance + 1e-20 * abs(height)
            step = self._conjugate_step(priors, curvatures, slope, enough) if system.is_costly else None
            exact = True
            if step is None or slope @ step < enough:
                self._factor = None  # its memory is needed
                self._factor, exact = self._factorize(priors, curvatures)
                step = self._factor.solve(slope)
                if slope @ step < 3 * enough:
                    if not exact:  # a saddle, not a mode
                        break
                    return _Mode(mode, step, float(slope @ step), rows, self._factor)
            for _ in range(40):
                trial = at(mode + step)
                if trial[2] <= height + rounding or slope @ step < 1e-6:
                    break
                step /= 2
            # Where f curves downwards, the step is too short.
            while not exact and (further := at(mode + 2 * step))[2] < trial[2]:
                step, trial = 2 * step, further
            mode = mode + step
            rows, pulled, height = trial
        raise NotPositiveError

    def _factorize(self, priors: Sequence[Prior], curvatures: Mapping[Pair, np.ndarray]) -> tuple[Arrow, bool]:
        """With whether H was positive definite. Away from a mixture's mode it need not be.

        W is then moved towards its positive part, only as far as it must be: the nearer to H, the better the step.
        """
        try:
            return self.system.factorize(priors, curvatures, self.monitor), True
        except NotPositiveError:
            positive = {(a, b): np.maximum(w, 0) if a == b else 0 * w for (a, b), w in curvatures.items()}
        for share in (0.02, 0.1, 0.4):
            with suppress(NotPositiveError):
                blend = {pair: w + share * (positive[pair] - w) for pair, w in curvatures.items()}
                return self.system.factorize(priors, blend, self.monitor), False
        return self.system.factorize(priors, positive, self.monitor), False

    def _conjugate_step(
        self, priors: Sequence[Prior], curvatures: Mapping[Pair, np.ndarray], slope: np.ndarray, tolerance: float
    ) -> np.ndarray | None:
        """Roughly H^-1 slope, by conjugate gradients preconditioned with the last factor. None if that is slow."""
        if self._factor is None:
            return None
        system = self.system
        step, residual = np.zeros_like(slope), slope.copy()
        direction = self._factor.solve(residual)
        size = residual @ direction
        enough = max(size * min(0.003, size * 1e-3), tolerance / 5)
        if size <= enough:
            return direction
        for _ in range(_MOST_CONJUGATE_STEPS):
            moved = system.times(direction)
            weighted = {a: np.sum([curvatures[pair_of(a, b)] * moved[b] for b in moved], axis=0) for a in moved}
            image = system.precision_times(priors, direction) + system.totals(weighted)
            if not direction @ image > 0:
                return None
            length = size / (direction @ image)
            step += length * direction
            residual -= length * image
            eased = self._factor.solve(residual)
            size, before = residual @ eased, size
            if size <= enough:
                return step
            direction = eased + size / before * direction
        return step if size < 0.01 * (slope @ step) else None

    def _pulls(self, shapes: np.ndarray, rows: Rows, inverse: Inverse) -> dict[int, np.ndarray]:
        """The derivative of log|H| / 2 in each row's predictors.

        It needs the derivative of W_ab in every predictor c. That is also the derivative of W_bc in a, so one nudge
        of each predictor that has effects gives them all.
        """
        places = [*(self._linear[section.predictor] for section in self.fixed), *self._shape_places]
        pulls = {place: np.zeros(len(self.weight)) for place in places}
        leverages = self.system.leverages(inverse)
        for a in self.system.predictors:
            moved = [eta + _NUDGE if k == a else eta for k, eta in enumerate(rows.etas)]
            nudged = self.rows(moved, shapes, self.likelihood.kernel)
            for b in self.system.predictors[self.system.predictors.index(a) :]:
                scale = leverages[a, b] / (2 * _NUDGE)
                for place, pull in pulls.items():
                    pull += scale * (nudged.curvature(self._linear[b], place) - rows.curvature(self._linear[b], place))
        return pulls

    def _expected(self, etas: Sequence[np.ndarray], shapes: np.ndarray) -> dict[Pair, np.ndarray]:
        assert isinstance(self.likelihood, ZeroInflated)
        information = self.likelihood.expected_information(_as_predictors(etas, shapes))
        return {pair: by_row[:, 0] * self.weight for pair, by_row in information.items()}

    def _expected_pulls(self, shapes: np.ndarray, rows: Rows, inverse: Inverse) -> dict[int, np.ndarray]:
        """As `_pulls`. The expected information is no second derivative, so every predictor is nudged."""
        leverages, (rate, inflation) = self.system.leverages(inverse), rows.etas
        here = self._expected(rows.etas, shapes)
        nudged = {
            self._linear[0]: self._expected([rate + _NUDGE, inflation], shapes),
            self._linear[1]: self._expected([rate, inflation + _NUDGE], shapes),
        }
        for place, nudge in zip(self._shape_places, _NUDGE * np.eye(len(shapes)), strict=True):
            nudged[place] = self._expected(rows.etas, shapes + nudge)
        return {
            place: np.sum([by_row * (there[pair] - here[pair]) for pair, by_row in leverages.items()], axis=0)
            / (2 * _NUDGE)
            for place, there in nudged.items()
        }

    def gram(self, section: Section) -> np.ndarray:
        """X'X, of one fixed design."""
        return self._crosses[section, section].weighted(np.ones(len(self.weight)))

    @cached_property
    def _crosses(self) -> dict[tuple[Section, Section], Cross]:
        pairs = [(own, fixed) for own in self.system.sections for fixed in self.fixed]
        pairs += combinations_with_replacement(self.fixed, 2)
        return {(a, b): Cross(a.columns, b.columns) for a, b in pairs}

    def _information(self, rows: Rows) -> tuple[np.ndarray, np.ndarray]:
        """The second derivatives of f in the coefficients and shapes, and between the effects and those."""
        information, mixed = np.zeros((self.fixed_width,) * 2), np.zeros((self.system.width, self.fixed_width))
        for (a, b), cross in self._crosses.items():
            piece = cross.weighted(rows.curvature(self._linear[a.predictor], self._linear[b.predictor]))
            if a in self.fixed:
                information[a.span, b.span], information[b.span, a.span] = piece, piece.T
            else:
                mixed[a.span, b.span] = piece
        for place, column in self._shape_places.items():
            for section in self.fixed:
                totals = section.columns.totals(rows.curvature(self._linear[section.predictor], place))
                information[section.span, column] = information[column, section.span] = totals
            for other, other_column in self._shape_places.items():
                information[column, other_column] = rows.curvature(place, other).sum()
            by_row = {k: rows.curvature(self._linear[k], place) for k in self.system.predictors}
            mixed[:, column] = self.system.totals(by_row)
        return information, mixed


def _as_predictors(etas: Sequence[np.ndarray], shapes: np.ndarray) -> list[np.ndarray]:
    """As a likelihood takes them, for one problem."""
    return [etas[0][:, None], *shapes[:, None, None], *(eta[:, None] for eta in etas[1:])]


def _outer_curvature(
    information: np.ndarray, mixed: np.ndarray, stretches: np.ndarray, pushes: np.ndarray, sensitivity: np.ndarray
) -> np.ndarray:
    """The curvature of f along the path of the mode. In the precisions, log|H| takes about half of that back."""
    fixed = len(information)
    curvature = np.empty((sensitivity.shape[1],) * 2)
    curvature[:fixed] = mixed.T @ sensitivity
    curvature[:fixed, :fixed] += information
    curvature[:fixed, fixed:] *= np.sqrt(0.5)
    curvature[fixed:, :fixed] = curvature[:fixed, fixed:].T
    curvature[fixed:, fixed:] = pushes.T @ (stretches - sensitivity[:, fixed:]) / 2
    return (curvature + curvature.T) / 2
