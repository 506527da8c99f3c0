"""The binomial mixed model by pseudo-likelihood (Wolfinger and O'Connell 1993), as SAS's GLIMMIX macro fits it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import expit

from analysis.models.latent import Block, LatentFit
from analysis.models.mixed.reml import LinearModel
from analysis.system.progress import Monitor


def fit_pseudo(
    x: sparse.csr_array,
    share: np.ndarray,
    trips: np.ndarray,
    blocks: Sequence[Block],
    start: np.ndarray,
    monitor: Monitor,
) -> LatentFit:
    """REML fits of a working response, until they settle. Rows are strata; `residual` is the overdispersion."""
    model, eta, fit = LinearModel(x, blocks), x @ start, None
    for _ in range(200):
        monitor.check()
        p = expit(np.clip(eta, -20, 20))
        spread = p * (1 - p)
        working = np.clip(eta, -20, 20) + (share - p) / spread
        fit = model.fit(working, trips * spread, len(share), monitor, fit)
        effects = (block.matrix @ own.values for block, own in zip(blocks, fit.effects, strict=True))
        before, eta = eta, sum(effects, x @ fit.coefficients[0])
        if np.abs(np.clip(eta, -15, 15) - np.clip(before, -15, 15)).max() < 1e-6:
            return fit
    assert fit is not None
    return replace(fit, converged=False)
