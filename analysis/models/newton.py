"""Damped Newton steps with the exact Hessian, for a batch of problems at once.

Each step solves (I + damping) step = gradient (Levenberg 1944). Parameters are all on log or logit scales, so one
damping serves as a trust region for all. A problem has converged when the information is positive definite with next
to no damping, and the Newton decrement, gradient . step, is below the tolerance. That also holds far enough along a
ridge to a boundary, where gradient and curvature vanish together.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dposv

from analysis.progress import Monitor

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


def maximize(objective: Objective, start: np.ndarray, monitor: Monitor, tolerance: float = TOLERANCE) -> Optimum:
    parameters = np.array(start, float)
    count = len(parameters)
    damping, iterations = np.full(count, _LEAST_DAMPING), np.zeros(count, int)
    converged, steps = np.zeros(count, bool), np.zeros_like(parameters)
    with np.errstate(all="ignore"):  # a trial may overflow; it is then refused like any other that is no better
        value, gradient, information = objective(parameters, np.arange(count))
        active = np.flatnonzero(_finite(value, information))
        for _ in range(MOST_ITERATIONS):
            monitor.check()
            for problem in active:
                steps[problem], damping[problem] = _step(information[problem], gradient[problem], damping[problem])
            decrement = np.einsum("ij,ij->i", gradient[active], steps[active])
            rounding = 1e-14 * np.abs(value[active])
            undamped = damping[active] < 1e-5 + 100 * rounding
            done = (decrement < tolerance + rounding) & undamped
            converged[active[done]] = True
            going = ~done & (damping[active] < 1e15)
            active, decrement, rounding = active[going], decrement[going], rounding[going]
            if not len(active):
                break
            trial = parameters[active] + steps[active]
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
            damping[refused] = 2 * damping[refused] + decrement[~better] / (steps[refused] ** 2).sum(axis=1)
    return Optimum(parameters, value, information, converged, iterations)


def _finite(value: np.ndarray, information: np.ndarray) -> np.ndarray:
    return np.isfinite(value + np.einsum("ijj->i", information))


def _step(information: np.ndarray, gradient: np.ndarray, damping: float) -> tuple[np.ndarray, float]:
    """The step with the least damping, from the given one up, that leads uphill and not too far."""
    size = len(gradient)
    while damping < 1e15:
        damped = information.copy()
        damped.ravel()[:: size + 1] += damping
        _, step, failed = dposv(damped.T, gradient, lower=1, overwrite_a=1)
        if failed:
            damping = max(5 * damping, 1e-7, -1.5 * information.diagonal().min())
            continue
        longest = abs(step).max()
        if longest <= _LONGEST_STEP:
            return step, damping
        damping = 1.5 * damping + (gradient @ step) / (step @ step) * (longest / _LONGEST_STEP - 1)
    return np.zeros(size), np.inf


def covariance(information: np.ndarray) -> np.ndarray:
    """The inverse information, leaving out flat directions such as those that run to a boundary."""
    if not np.isfinite(information).all():
        return np.full(information.shape, np.nan)
    curvatures, directions = np.linalg.eigh(information)
    curved = curvatures > max(_FLAT, 1e-14 * curvatures[-1])
    return (directions[:, curved] / curvatures[curved]) @ directions[:, curved].T
