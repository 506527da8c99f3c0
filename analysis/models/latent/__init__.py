"""Any likelihood with any list of Gaussian blocks of effects, fitted by the Laplace approximation.

| Module | Job |
|---|---|
| `blocks`, `smooths`, `fields` | The kinds of block: a design Z and a precision P |
| `columns`, `system`, `arrow` | Forming H = P + Z'WZ, and factorizing it by its structure |
| `laplace` | The mode of the effects, and the approximate likelihood with its gradient |
| `search`, `fit` | The maximum over coefficients, shapes and variances, and what is reported of it |
"""

from analysis.models.latent.blocks import Block, intercepts
from analysis.models.latent.fit import Effects, LatentFit, fit_latent
from analysis.models.latent.smooths import SmoothBasis, natural_period, smooth

__all__ = ["Block", "Effects", "LatentFit", "SmoothBasis", "fit_latent", "intercepts", "natural_period", "smooth"]
