"""The R for delta families: each part's fit and least-squares means, joined as by Lo et al. (1992)."""

from analysis.models.families import family_of
from analysis.models.spec import PartName
from analysis.report.r_script.formulas import Formulas

_MEANS = """# Least-squares means on the link scale, with their squared errors, for each row of `cells`.
ls_means <- function(terms, rows, factors, b, V) {
  grid <- grid_of(rows, factors)
  key <- function(data) do.call(paste, data[intersect(names(cells), factors)])
  X <- rowsum(grid$w * design(terms, rows, grid), key(grid)) / c(rowsum(grid$w, key(grid)))
  X <- unname(X[match(key(cells), rownames(X)), , drop = FALSE])
  list(link = c(X %*% b), se2 = rowSums((X %*% as.matrix(V)) * X), X = X, V = as.matrix(V))
}"""

_LO = """m <- nrow(rate_rows) - ncol(rate$X)
g <- function(t) sapply(t, function(t) 1 + sum(cumprod(m^2 * t / (2 * (m + 1)) / (m / 2 + 0:199) / 1:200)))
s2 <- sigma(rate_fit)^2
correction <- g((m + 1) / (2 * m) * (s2 - rate$se2))
cpue <- exp(rate$link) * correction
cpue_var <- exp(2 * rate$link) * (correction^2 - g((m + 1) / m * (s2 - 2 * rate$se2)))"""

_LMER = 'lme4::lmerControl("bobyqa", check.nobs.vs.nlev = "ignore", check.nobs.vs.nRE = "ignore")'
_ESTIMATES = {
    "base": "coef({0}), vcov({0})",
    "lmer": "lme4::fixef({0}), vcov({0})",
    "glmer": "lme4::fixef({0}), sigma({0})^2 * chol2inv(lme4::getME({0}, 'RX'))",  # conditional on the variances
    "glmmTMB": "glmmTMB::fixef({0})$cond, vcov({0})$cond",
}


def delta_model(formulas: Formulas, variance: str) -> list[str]:
    fit = formulas.fit
    rate = _rate(formulas) if "rate" in fit.parts else "cpue <- rep(1, nrow(cells))\ncpue_var <- 0"
    presence = _presence(formulas) if "binomial" in fit.parts else "p <- rep(1, nrow(cells))\np_var <- 0"
    return [_cells(formulas), _MEANS, rate, presence, _index(formulas, variance)]


def _cells(formulas: Formulas) -> str:
    if not formulas.fit.model.area:
        return "cells <- data.frame(year = years)"
    area = formulas.names[formulas.fit.model.area]
    return f"cells <- expand.grid(year = years, {area} = unique(trips${area}[trips$catch > 0]))"


def _means(formulas: Formulas, part: PartName, name: str, package: str) -> str:
    estimates = _ESTIMATES[package].format(f"{part}_fit")
    return f"{name} <- ls_means({part}_terms, {part}_rows, {formulas.factors(part)},\n  {estimates})"


def _rate(formulas: Formulas) -> str:
    lognormal, random = family_of(formulas.fit.model).lognormal, formulas.random("rate")
    formula = f"{'log(catch / effort)' if lognormal else 'catch / effort'} ~ {formulas.fixed('rate')}{random}"
    package, call = {
        (True, False): ("base", f"lm({formula}, rate_rows)"),
        (True, True): ("lmer", f"lme4::lmer({formula}, rate_rows,\n  control = {_LMER})"),
        (False, False): (
            "base",
            f'glm({formula}, Gamma("log"), rate_rows,\n'
            "  mustart = ave(catch / effort, year), epsilon = 1e-12, maxit = 200)",
        ),
        (False, True): ("glmmTMB", f'glmmTMB::glmmTMB({formula}, rate_rows, Gamma("log"))'),
    }[lognormal, bool(random)]
    return f"""# Rate part, on positive trips.
rate_rows <- droplevels(trips[trips$catch > 0, ])
{formulas.setup("rate", "rate_rows")}
rate_fit <- {call}
{_means(formulas, "rate", "rate", package)}
""" + (_LO if lognormal else "cpue <- exp(rate$link)\ncpue_var <- cpue^2 * rate$se2")


def _presence(formulas: Formulas) -> str:
    fit, random = formulas.fit, formulas.random("binomial")
    part, formula = fit.parts["binomial"], f"{formulas.fixed('binomial')}{random}"
    package, fitting = "base", formulas.logistic()
    if fit.model.binomial_fit == "pseudo_likelihood":
        if part.sample.crossing([*fit.model.binomial, *fit.model.binomial_random])[1] > part.design.width:
            package, fitting = "lmer" if random else "base", _pseudo_likelihood(formulas)
    elif random and formulas.softened:  # glmer would round the response
        package = "glmmTMB"
        fitting = f"binomial_fit <- glmmTMB::glmmTMB(cbind(y, 1 - y) ~ {formula}, binomial_rows, binomial)"
    elif random:
        package = "glmer"
        fitting = (
            f"binomial_fit <- lme4::glmer(y ~ {formula}, binomial_rows, binomial,\n"
            '  control = lme4::glmerControl("bobyqa", tolPwrss = 1e-11, optCtrl = list(maxfun = 1e5)))'
        )
    return f"""{formulas.presence_rows()}
{fitting}
{_means(formulas, "binomial", "presence", package)}
certain <- !cells$year %in% binomial_rows$year
p <- ifelse(certain, 1, plogis(presence$link))
p_var <- ifelse(certain, 0, (p * (1 - p))^2 * presence$se2)"""


def _pseudo_likelihood(formulas: Formulas) -> str:
    fit, fixed, random = formulas.fit, formulas.fixed("binomial"), formulas.random("binomial")
    columns = fit.sample.columns([*fit.model.binomial, *fit.model.binomial_random])
    text = f"""# Pseudo-likelihood, on trips summed into strata.
strata <- aggregate(cbind(y, n = 1) ~ {" + ".join(formulas.names[name] for name in columns)}, binomial_rows, sum)
binomial_fit <- glm(y / n ~ {fixed}, quasibinomial, strata, n, epsilon = 1e-12, maxit = 100)"""
    if not random:
        return text
    return f"""{text}
eta <- predict(binomial_fit)
for (turn in 1:100) {{
  strata$z <- eta + (strata$y / strata$n - plogis(eta)) / dlogis(eta)
  strata$w <- strata$n * dlogis(eta)
  binomial_fit <- lme4::lmer(z ~ {fixed}{random}, strata, weights = w,
    control = {_LMER})
  if (max(abs(fitted(binomial_fit) - eta)) < 1e-6) break
  eta <- fitted(binomial_fit)
}}"""


def _index(formulas: Formulas, variance: str) -> str:
    fit = formulas.fit
    text = "value <- cpue * p\nfrom_rate <- p^2 * cpue_var\nfrom_presence <- cpue^2 * p_var"
    if fit.model.area:
        area = formulas.names[fit.model.area]
        from_rate = "summed(rate, cpue * p)" if "rate" in fit.parts else "0"
        from_presence = "summed(presence, cpue * p * (1 - p))" if "binomial" in fit.parts else "0"
        text = f"""# Areas add by their sizes, and so do their first-order errors. One that a part lacks is left out.
size <- trips$area_size[match(cells${area}, trips${area})] * !is.na(ave(p, cells${area}))
by_year <- function(x) rowsum(size * replace(x, is.na(x), 0), cells$year) / c(rowsum(size, cells$year))
summed <- function(part, slope) rowSums((by_year(slope * part$X) %*% part$V) * by_year(slope * part$X))
value <- c(by_year(cpue * p))
from_rate <- {from_rate}
from_presence <- {from_presence}"""
        if variance == "correlated":
            text += "\ncpue <- c(by_year(cpue))\np <- c(by_year(p))"
    more = {
        "goodman": " - from_rate * from_presence / value^2",
        "correlated": " + 2 * r * sqrt(from_rate * from_presence)",
    }.get(variance, "")
    if variance == "correlated":
        text += "\nr <- if (isTRUE(sd(cpue) * sd(p) > 0)) cor(cpue, p) else 0"
    return f"{text}\nindex <- value / mean(value)\ncv <- sqrt(from_rate + from_presence{more}) / value"
