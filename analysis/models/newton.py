"""Damped Newton steps with the exact Hessian, for a batch of problems at once.

Each step solves (I + damping) step = gradient (Levenberg 1944). Parameters are all on log or logit scales, so one
damping serves as a trust region for all. A problem has converged when the information is positive definite with next
to no damping, and the Newton decrement, gradient . step, is below the tolerance. That also holds far enough along a
ridge to a boundary, where gradient and curvature vanish together.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.models.cholesky import solve_damped
from analysis.system.progress import Monitor

# Parameters (problems x P) and which problems they are, to log-likelihoods, gradients and observed information.
Objective = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray, np.ndarray]]

TOLERANCE = 1e-8
MOST_ITERATIONS = 300
_LEAST_DAMPING, _MOST_DAMPING = 1e-9, 1e15
_LONGEST_STEP = 3.0
_FLAT = 1e-7  # information below this says nothing about a direction


@dataclass(frozen=True, eq=False)
class Optimum:
    """Each array has a row for each problem."""

    parameters: np.ndarray
    value: np.ndarray
    information: np.ndarray
    converged: np.ndarray
    iterations: np.ndarray


def maximize(
    objective: Objective, start: np.ndarray, monitor: Monitor, tolerance: float = TOLERANCE, rivals: bool = False
) -> Optimum:
    """`start` is problems x P. `rivals` says that they are one problem from several starts."""
    with np.errstate(all="ignore"):  # a trial may overflow; it is then refused like any other that is no better
        search = _Search(objective, start)
        for _ in range(MOST_ITERATIONS):
            monitor.check()
            search.plan_steps()
            search.finish_converged(tolerance)
            if rivals:
                search.finish_followers()
            if not len(search.active):
                break
            search.try_steps()
    return Optimum(search.parameters, search.value, search.information, search.converged, search.iterations)


class _Search:
    """Where each problem stands. `active` numbers those that are still being searched."""

    def __init__(self, objective: Objective, start: np.ndarray) -> None:
        self.objective, self.parameters = objective, np.array(start, float)
        count = len(start)
        self.value, self.gradient, self.information = objective(self.parameters, np.arange(count))
        self.active = np.flatnonzero(_finite(self.value, self.information))
        self.damping, self.decrement = np.full(count, _LEAST_DAMPING), np.zeros(count)
        self.steps, self.last_steps = np.zeros((2, *start.shape))
        self.converged, self.iterations = np.zeros(count, bool), np.zeros(count, int)

    def _rounding(self) -> np.ndarray:
        """Of the active problems' log-likelihoods."""
        return 1e-14 * np.abs(self.value[self.active])

    def _undamped(self) -> np.ndarray:
        return self.damping[self.active] < 1e-5 + 100 * self._rounding()

    def plan_steps(self) -> None:
        """Solve (information + damping) step = gradient."""
        active, gradient = self.active, self.gradient[self.active]
        steps, self.damping[active] = _damped_steps(self.information[active], gradient, self.damping[active])
        self.steps[active], self.decrement[active] = steps, np.einsum("ij,ij->i", gradient, steps)

    def finish_converged(self, tolerance: float) -> None:
        """Those that have converged take their last step, which doubles their digits. The hopeless stop too."""
        active = self.active
        done = (self.decrement[active] < tolerance + self._rounding()) & self._undamped()
        if done.any():
            self.converged[active[done]] = True
            near = active[done & (np.abs(self.steps[active]).max(axis=1) < 1e-2)]
            self.parameters[near] += self.steps[near]
        self.active = active[~done & (self.damping[active] < _MOST_DAMPING)]

    def finish_followers(self) -> None:
        """A start that is about to end where another has ended is given that one's result."""
        for peak in np.flatnonzero(self.converged):
            if not len(self.active):
                return
            gap = self.parameters[self.active] + self.steps[self.active] - self.parameters[peak]
            close = (np.abs(gap).max(axis=1) < 0.1) & (((gap @ self.information[peak]) * gap).sum(axis=1) < 0.1)
            follows = close & self._undamped()
            for array in (self.parameters, self.value, self.information, self.converged):
                array[self.active[follows]] = array[peak]
            self.active = self.active[~follows]

    def try_steps(self) -> None:
        """Take each step that gains, and damp the next one less; refuse the others, and damp more."""
        active, steps, decrement = self.active, self.steps[self.active], self.decrement[self.active]
        trial = self.parameters[active] + steps * _boundary_stretch(steps, self.last_steps[active], decrement)
        value, gradient, information = self.objective(trial, active)
        self.iterations[active] += 1
        slack = np.where(decrement < 1e-6, 1e-7, 0) + 10 * self._rounding()  # a gain too small to measure is trusted
        better = (value >= self.value[active] - slack) & _finite(value, information)
        taken, refused = active[better], active[~better]
        self.parameters[taken], self.value[taken] = trial[better], value[better]
        self.gradient[taken], self.information[taken] = gradient[better], information[better]
        self.last_steps[active] = steps
        easing = np.where(decrement[better] < 0.01, 100, 10)
        self.damping[taken] = np.maximum(self.damping[taken] / easing, _LEAST_DAMPING)
        if len(refused):  # adding the curvature along a step that failed about halves the next
            self.last_steps[refused] = 0
            self.damping[refused] = 2 * self.damping[refused] + decrement[~better] / (steps[~better] ** 2).sum(axis=1)


def _boundary_stretch(steps: np.ndarray, last_steps: np.ndarray, decrement: np.ndarray) -> np.ndarray:
    """A parameter bound for a boundary takes steps of 1 for ever, each gaining e times less. Let it take three."""
    running = (np.abs(np.abs(steps) - 1) < 0.1) & (np.abs(steps - last_steps) < 0.2) & (decrement < 0.1)[:, None]
    return np.where(running, _LONGEST_STEP, 1)


def _finite(value: np.ndarray, information: np.ndarray) -> np.ndarray:
    return np.isfinite(value + np.einsum("ijj->i", information))


def _damped_steps(information: np.ndarray, gradient: np.ndarray, damping: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each problem, the step with the least damping, from the given one up, that leads uphill and not too far."""
    steps, waiting = np.zeros_like(gradient), np.arange(len(gradient))
    while len(waiting):
        matrices = information if len(waiting) == len(steps) else information[waiting]  # a copy would be slow
        slopes, tried = gradient[waiting], damping[waiting]
        step = solve_damped(matrices, slopes, tried)
        longest = np.abs(step).max(axis=1)
        good = longest <= _LONGEST_STEP
        steps[waiting[good]] = step[good]
        if good.all():
            break
        # A matrix that is not positive definite gave NaN. Otherwise the step was too long.
        to_be_definite = np.maximum(5 * tried, np.maximum(1e-7, -1.5 * np.einsum("ijj->ij", matrices).min(axis=1)))
        curvature = (slopes * step).sum(axis=1) / (step * step).sum(axis=1)
        to_be_short = 1.5 * tried + curvature * (longest / _LONGEST_STEP - 1)
        waiting, more = waiting[~good], np.where(np.isnan(longest), to_be_definite, to_be_short)[~good]
        damping[waiting] = np.where(more < _MOST_DAMPING, more, np.inf)
        waiting = waiting[more < _MOST_DAMPING]
    return steps, damping


def covariance(information: np.ndarray) -> np.ndarray:
    """The inverse information, leaving out flat directions such as those that run to a boundary."""
    if not np.isfinite(information).all():
        return np.full(information.shape, np.nan)
    curvatures, directions = np.linalg.eigh(information)
    curved = curvatures > max(_FLAT, 1e-14 * curvatures[-1])
    return (directions[:, curved] / curvatures[curved]) @ directions[:, curved].T
