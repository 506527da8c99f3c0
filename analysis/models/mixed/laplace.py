"""Until parts.py calls fit_latent."""

from types import SimpleNamespace

from analysis.models.latent import fit_latent
from analysis.models.mixed.reml import _old


def fit_laplace(x, likelihood, weight, groups, start, monitor):  # type: ignore[no-untyped-def]
    fit = fit_latent(likelihood, [x], [group.block() for group in groups], weight, start, monitor)
    old = _old(fit, groups)[0]
    return SimpleNamespace(
        parameters=fit.parameters,
        covariance=old.covariance,
        random=old.random,
        loglik=fit.loglik,
        converged=fit.converged,
    )
