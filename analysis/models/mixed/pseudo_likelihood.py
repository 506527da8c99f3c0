"""The binomial mixed model by pseudo-likelihood (Wolfinger and O'Connell 1993), as SAS's GLIMMIX macro fits it."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.special import expit

from analysis.models.mixed.random_terms import Grouping
from analysis.models.mixed.reml import LinearFit, fit_reml
from analysis.system.progress import Monitor


def fit_pseudo_likelihood(
    x: sparse.csr_array,
    share: np.ndarray,
    trips: np.ndarray,
    groups: Sequence[Grouping],
    start: np.ndarray,
    monitor: Monitor,
) -> tuple[LinearFit, bool]:
    """Rows are strata. The residual variance of the result is the overdispersion."""
    eta, ratios = x @ start, None
    for _ in range(200):
        monitor.check()
        p = expit(np.clip(eta, -20, 20))
        spread = p * (1 - p)
        working = np.clip(eta, -20, 20) + (share - p) / spread
        fit, converged = fit_reml(x, working, trips * spread, groups, len(share), monitor, ratios)
        effects = (effect.effects[group.codes] for effect, group in zip(fit.random, groups, strict=True))
        before, eta, ratios = eta, sum(effects, x @ fit.coefficients), fit.ratios
        if np.abs(np.clip(eta, -15, 15) - np.clip(before, -15, 15)).max() < 1e-6:
            return fit, converged
    return fit, False
