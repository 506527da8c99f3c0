"""Random terms, and the two ways of fitting them that need no Laplace approximation: REML and pseudo-likelihood."""
