"""Each family's distribution in R's words. `eta` holds a row's linear predictors and shapes, and `d` the rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Distribution:
    """Of the rate part. A shape's value is an R expression in `rate_fit`."""

    log_density: str  # of d$catch, with the mean `mu`
    glmm_family: str
    gam_family: str = ""  # empty if mgcv lacks it
    shapes: Mapping[str, str] = field(default_factory=dict)


_NEGATIVE_BINOMIAL = "dnbinom(d$catch, mu = mu, size = exp(eta$log_theta), log = TRUE)"
_THETA = {"log_theta": "log(theta_of(rate_fit))"}
_POISSON = Distribution("dpois(d$catch, mu, log = TRUE)", "poisson", "poisson")
_NEGBIN = Distribution(_NEGATIVE_BINOMIAL, "glmmTMB::nbinom2", "nb()", _THETA)

COUNTS: Mapping[str, Distribution] = {
    "poisson": _POISSON,
    "zip": Distribution(_POISSON.log_density, _POISSON.glmm_family),
    "negbin": _NEGBIN,
    "zinb": Distribution(_NEGBIN.log_density, _NEGBIN.glmm_family, shapes=_THETA),
    "negbin1": Distribution(
        "dnbinom(d$catch, mu = mu, size = mu / exp(eta$log_phi), log = TRUE)",
        "glmmTMB::nbinom1",
        shapes={"log_phi": "log(sigma(rate_fit))"},
    ),
    "hurdle": Distribution(
        f"{_NEGATIVE_BINOMIAL} -\n    pnbinom(0, mu = mu, size = exp(eta$log_theta), lower.tail = FALSE, log.p = TRUE)",
        "glmmTMB::truncated_nbinom2",
        shapes=_THETA,
    ),
    "tweedie": Distribution(
        "mgcv::ldTweedie(d$catch, mu, p = 1 + plogis(eta$power[1]), phi = exp(eta$log_phi[1]))[, 1]",
        "glmmTMB::tweedie",
        "tw()",
        {"log_phi": "log(dispersion_of(rate_fit))", "power": "qlogis(power_of(rate_fit) - 1)"},
    ),
}
