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
_LEAST_DAMPING = 1e-9
_LONGEST_STEP = 3.0
_FLAT = 1e-7  # information below this says nothing about a direction


@dataclass(frozen=True, eq=False)
class Optimum:
    parameters: np.ndarray
    value: np.ndarray
    information: np.ndarray
    converged: np.ndarray
    iterations: np.ndarray


def maximize(
    objective: Objective, start: np.ndarray, monitor: Monitor, tolerance: float = TOLERANCE, rivals: bool = False
) -> Optimum:
    """`rivals` are one problem from several starts. One that is about to end where another has is spared the rest."""
    parameters = np.array(start, float)
    count = len(parameters)
    damping, iterations = np.full(count, _LEAST_DAMPING), np.zeros(count, int)
    converged, steps = np.zeros(count, bool), np.zeros_like(parameters)
    last = np.zeros_like(parameters)
    with np.errstate(all="ignore"):  # a trial may overflow; it is then refused like any other that is no better
        value, gradient, information = objective(parameters, np.arange(count))
        active = np.flatnonzero(_finite(value, information))
        for _ in range(MOST_ITERATIONS):
            monitor.check()
            steps[active], damping[active] = _steps(information[active], gradient[active], damping[active])
            decrement = np.einsum("ij,ij->i", gradient[active], steps[active])
            rounding = 1e-14 * np.abs(value[active])
            undamped = damping[active] < 1e-5 + 100 * rounding
            done = (decrement < tolerance + rounding) & undamped
            converged[active[done]] = True
            last_step = active[done & (np.abs(steps[active]).max(axis=1) < 1e-2)]  # free, and doubles the digits
            parameters[last_step] += steps[last_step]
            going = ~done & (damping[active] < 1e15)
            for peak in np.flatnonzero(converged) if rivals else ():
                gap = parameters[active] + steps[active] - parameters[peak]
                joined = (
                    going
                    & undamped
                    & (np.abs(gap).max(axis=1) < 0.1)
                    & (((gap @ information[peak]) * gap).sum(axis=1) < 0.1)
                )
                for array in (parameters, value, information, converged) if joined.any() else ():
                    array[active[joined]] = array[peak]
                going &= ~joined
            active, decrement, rounding = active[going], decrement[going], rounding[going]
            if not len(active):
                break
            trial = parameters[active] + steps[active] * _haste(steps[active], last[active], decrement)
            last[active] = steps[active]
            new_value, new_gradient, new_information = objective(trial, active)
            iterations[active] += 1
            # A gain too small to measure is taken on trust.
            slack = np.where(decrement < 1e-6, 1e-7, 0) + 10 * rounding
            better = (new_value >= value[active] - slack) & _finite(new_value, new_information)
            taken, refused = active[better], active[~better]
            parameters[taken], value[taken] = trial[better], new_value[better]
            gradient[taken], information[taken] = new_gradient[better], new_information[better]
            damping[taken] = np.maximum(damping[taken] / np.where(decrement[better] < 0.01, 100, 10), _LEAST_DAMPING)
            # Adding the curvature along a step that failed about halves the next.
            if len(refused):
                last[refused] = 0
                damping[refused] = 2 * damping[refused] + decrement[~better] / (steps[refused] ** 2).sum(axis=1)
    return Optimum(parameters, value, information, converged, iterations)


def _haste(steps: np.ndarray, last: np.ndarray, decrement: np.ndarray) -> np.ndarray:
    """A parameter bound for a boundary takes steps of 1 for ever, each gaining e times less. Let it take three."""
    running = (np.abs(np.abs(steps) - 1) < 0.1) & (np.abs(steps - last) < 0.2) & (decrement < 0.1)[:, None]
    return np.where(running, _LONGEST_STEP, 1)


def _finite(value: np.ndarray, information: np.ndarray) -> np.ndarray:
    return np.isfinite(value + np.einsum("ijj->i", information))


def _steps(information: np.ndarray, gradient: np.ndarray, damping: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each problem, the step with the least damping, from the given one up, that leads uphill and not too far."""
    steps, waiting = np.zeros_like(gradient), np.arange(len(gradient))
    while len(waiting):
        slopes = gradient[waiting]
        step = solve_damped(
            information if len(waiting) == len(steps) else information[waiting], slopes, damping[waiting]
        )
        longest = np.abs(step).max(axis=1)
        good, indefinite = longest <= _LONGEST_STEP, np.isnan(longest)
        steps[waiting[good]] = step[good]
        if good.all():
            break
        old, least = damping[waiting], np.einsum("ijj->ij", information)[waiting].min(axis=1)
        shorter = 1.5 * old + (slopes * step).sum(axis=1) / (step * step).sum(axis=1) * (longest / _LONGEST_STEP - 1)
        more = np.where(indefinite, np.maximum(5 * old, np.maximum(1e-7, -1.5 * least)), shorter)
        waiting, more = waiting[~good], more[~good]
        damping[waiting] = np.where(more < 1e15, more, np.inf)
        waiting = waiting[more < 1e15]
    return steps, damping


def covariance(information: np.ndarray) -> np.ndarray:
    """The inverse information, leaving out flat directions such as those that run to a boundary."""
    if not np.isfinite(information).all():
        return np.full(information.shape, np.nan)
    curvatures, directions = np.linalg.eigh(information)
    curved = curvatures > max(_FLAT, 1e-14 * curvatures[-1])
    return (directions[:, curved] / curvatures[curved]) @ directions[:, curved].T
