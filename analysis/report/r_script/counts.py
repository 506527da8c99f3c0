"""The R for count and Tweedie families: a fit, its mean on the grid, and the delta method."""

from analysis.report.r_script.formulas import Formulas

_TMB = {"poisson": "poisson", "negbin": "nbinom2", "tweedie": "tweedie"}

_INDEX = """# The index is each year's mean prediction. Its CV is by the delta method, with numerical derivatives.
index_from <- function(b) {
  means <- as.vector(tapply(grid$w * mean_catch(b), grid$year, sum))
  means / mean(means)
}
index <- index_from(b)
slopes <- rbind(apply(diag(1e-5, length(b)), 1, function(h) (index_from(b + h) - index_from(b - h)) / 2e-5))
cv <- sqrt(rowSums((slopes %*% V) * slopes)) / index"""


def count_model(formulas: Formulas) -> list[str]:
    fit = formulas.fit
    factors = formulas.factors("rate", "binomial")
    start = f"rows <- with_catch(trips, {factors})\ngrid <- grid_of(rows, {factors})"
    if fit.model.area:
        area = formulas.names[fit.model.area]
        start += f"\ngrid$w <- grid$w * c(tapply(rows$area_size, rows${area}, max))[grid${area}]"
    model = {"zip": _inflated, "zinb": _inflated, "hurdle": _hurdle}.get(fit.model.family, _one_part)(formulas)
    if fit.model.family != "hurdle":  # whose binomial part may be fitted to a softened response
        model += f'\ncat(sprintf("Log-likelihood: R %.4f, Workbench {fit.loglik:.4f}\\n", logLik(fit)))'
    return [start, model, _INDEX]


def _rate(formulas: Formulas) -> str:
    return f"catch ~ {formulas.fixed('rate')}{formulas.random('rate')} + offset(log(effort))"


def _one_part(formulas: Formulas) -> str:
    family = formulas.fit.model.family
    if family == "poisson" and not formulas.random("rate"):
        fitting = f"""fit <- glm({_rate(formulas)}, poisson, rows, epsilon = 1e-12, maxit = 100)
b <- coef(fit)
V <- vcov(fit)"""
    else:
        fitting = f"""library(glmmTMB)
fit <- glmmTMB({_rate(formulas)}, rows, {_TMB[family]})
b <- fixef(fit)$cond
V <- vcov(fit)$cond"""
    return f"""{formulas.setup("rate", "rows")}
{fitting}
X <- design(rate_terms, rows, grid)
mean_catch <- function(b) exp(X %*% b)"""


def _inflated(formulas: Formulas) -> str:
    distribution = "poisson" if formulas.fit.model.family == "zip" else "negbin"
    return f"""{formulas.setup("rate", "rows")}
{formulas.setup("binomial", "rows")}
X <- design(rate_terms, rows, grid)
Z <- design(binomial_terms, rows, grid)
from <- function(start) {{
  pscl::zeroinfl({_rate(formulas)} | {formulas.fixed("binomial")},
                 rows, dist = "{distribution}", start = start, reltol = 1e-14)
}}
# The likelihood can have several maxima: start as pscl does, then from two levels of excess zeros.
counts <- coef(glm({_rate(formulas)}, poisson, rows))
ones <- qr.solve(design(binomial_terms, rows, rows), rep(1, nrow(rows)))
at_level <- function(logit) from(list(count = counts, zero = logit * ones, theta = 1))
fits <- list(from(NULL), at_level(0), at_level(-2))
fit <- fits[[which.max(sapply(fits, logLik))]]
b <- coef(fit)
V <- vcov(fit)
mean_catch <- function(b) exp(X %*% head(b, ncol(X))) * plogis(-Z %*% tail(b, ncol(Z)))"""


def _hurdle(formulas: Formulas) -> str:
    text = f"""library(glmmTMB)
rate_rows <- droplevels(rows[rows$catch > 0, ])
{formulas.setup("rate", "rate_rows")}
fit <- glmmTMB({_rate(formulas)}, rate_rows, truncated_nbinom2)
b <- fit$fit$par  # the coefficients, then log(theta)
V <- fit$sdr$cov.fixed
"""
    chance = ""
    if "binomial" in formulas.fit.parts:
        chance = " *\n    ifelse(grid$year %in% binomial_rows$year, plogis(Z %*% tail(b, ncol(Z))), 1)"
        text += f"""
{formulas.presence_rows()}
{formulas.logistic()}
b <- c(b, coef(binomial_fit))
V <- as.matrix(Matrix::bdiag(V, vcov(binomial_fit)))
for (f in setdiff({formulas.factors("binomial")}, "year")) grid <- grid[grid[[f]] %in% binomial_rows[[f]], ]
Z <- design(binomial_terms, binomial_rows, grid)
"""
    return f"""{text}X <- design(rate_terms, rate_rows, grid)
mean_catch <- function(b) {{
  mu <- exp(X %*% head(b, ncol(X))) * grid$effort
  mu / pnbinom(0, mu = mu, size = exp(b[ncol(X) + 1]), lower.tail = FALSE){chance}
}}"""
