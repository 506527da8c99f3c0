# Writes standard.json: the standard-fleet index of trips.csv and its CVs, from each package's own estimates and
# covariance. It shares no code with the reviewers' script. Run from this folder:  Rscript make_standard.R
suppressMessages({library(pscl); library(glmmTMB); library(lme4); library(mgcv); library(jsonlite); library(Matrix)})
d <- read.csv("trips.csv", stringsAsFactors = TRUE)
d$year <- factor(d$year)
d$hit <- as.numeric(d$weight > 0)
d$hour <- (7 * seq_len(nrow(d))) %% 24
d$timed <- d$weight * exp(0.5 * cos(2 * pi * d$hour / 24))
positive <- d[d$hit == 1, ]
out <- list()

# Every trip, as if made in each year.
fleets <- lapply(levels(d$year), function(y) transform(d, year = factor(y, levels(d$year))))
mean_rates <- function(rate, w = rep(1, nrow(d))) sapply(fleets, function(trips) weighted.mean(rate(trips), w))
scaled <- function(x) x / mean(x)
centred <- function(x) log(x) - mean(log(x))

# `rate(b, trips)` is each trip's catch per unit of effort. The CV is by the delta method, with numerical derivatives.
standard <- function(rate, b, V, w = rep(1, nrow(d)), ...) {
  values <- function(b) mean_rates(function(trips) as.vector(rate(b, trips)), w)
  J <- sapply(seq_along(b), function(k) {
    h <- 1e-5 * (seq_along(b) == k)
    (centred(values(b + h)) - centred(values(b - h))) / 2e-5
  })
  list(index = scaled(values(b)), cv = sqrt(diag(J %*% as.matrix(V) %*% t(J))), ...)
}
remembered <- function(columns) {  # the same five tables are asked for again and again
  made <- lapply(fleets, columns)
  function(trips) made[[as.integer(trips$year[1])]]
}
columns <- function(terms) remembered(function(trips) model.matrix(terms, trips))
X <- columns(~ year + area + season)
Z <- columns(~ year + area)
with_effort <- columns(~ year + area + log(effort))
first <- function(b, M) M %*% head(b, ncol(M))
last <- function(b, M) M %*% tail(b, ncol(M))
log_link <- function(X) function(b, trips) exp(first(b, X(trips)))
delta <- function(X, Z) function(b, trips) exp(first(b, X(trips))) * plogis(last(b, Z(trips)))
tight <- glm.control(1e-13, 100)
counts <- catch ~ year + area + season + offset(log(effort))

# ---- Fixed effects ----
poisson_fit <- glm(counts, poisson, d, control = tight)
out$poisson <- standard(log_link(X), coef(poisson_fit), vcov(poisson_fit))
one_part <- function(fit, X) standard(log_link(X), fixef(fit)$cond, vcov(fit)$cond, loglik = c(logLik(fit)))
out$negbin <- one_part(glmmTMB(counts, d, nbinom2), X)
out$negbin1 <- one_part(glmmTMB(counts, d, nbinom1), X)
out$tweedie <- one_part(glmmTMB(update(counts, weight ~ .), d, tweedie), X)
out$effort_slope <- one_part(glmmTMB(update(counts, . ~ . + log(effort)), d, nbinom2),
                             columns(~ year + area + season + log(effort)))
inflated <- function(dist, zeros) {
  fit <- zeroinfl(as.formula(paste(deparse(counts), "|", zeros[2])), d, dist = dist, reltol = 1e-14)
  Z <- columns(zeros)
  standard(function(b, trips) exp(first(b, X(trips))) * plogis(-last(b, Z(trips))), coef(fit), vcov(fit),
           loglik = c(logLik(fit)))
}
out$zip <- inflated("poisson", ~ year + area)
out$zinb <- inflated("negbin", ~ year + area)
out$zinb_without_year <- inflated("negbin", ~ area)
out$hurdle <- local({
  fit <- glmmTMB(counts, d, truncated_nbinom2, ziformula = ~ year + area + log(effort))
  rate <- function(b, trips) {
    mu <- exp(X(trips) %*% b[names(b) == "beta"]) * trips$effort
    caught <- 1 - dnbinom(0, mu = mu, size = exp(b[names(b) == "betad"]))
    plogis(-with_effort(trips) %*% b[names(b) == "betazi"]) * mu / caught / trips$effort
  }
  standard(rate, fit$fit$par, fit$sdr$cov.fixed, loglik = c(logLik(fit)))
})
presence <- glm(hit ~ year + area, binomial, d, control = tight)
lognormal <- lm(log(weight / effort) ~ year + area + season, positive)
gamma <- glm(weight / effort ~ year + area + season, Gamma("log"), positive, control = tight)
two_parts <- function(rate, X, ...) {
  standard(delta(X, Z), c(coef(rate), coef(presence)), bdiag(vcov(rate), vcov(presence)), ...)
}
out$delta_lognormal <- two_parts(lognormal, X)
out$delta_gamma <- two_parts(gamma, X)
out$area_weights <- two_parts(update(lognormal, . ~ year * area + season), columns(~ year * area + season),
                              w = c(c(1, 2, 5) / table(d$area))[d$area])
out$lognormal <- standard(log_link(X), coef(lognormal), vcov(lognormal))
binomial_fit <- update(presence, . ~ . + log(effort))
out$binomial <- standard(function(b, trips) plogis(with_effort(trips) %*% b), coef(binomial_fit), vcov(binomial_fit))

# ---- Robust errors, by refitting without each vessel's year ----
jackknife <- function(values) {
  clusters <- interaction(d$year, d$vessel, drop = TRUE)
  moves <- sapply(levels(clusters), function(g) centred(values(d[clusters != g, ])) - centred(values(d)))
  sqrt(rowSums(moves^2))
}
out$poisson$refitted_cv <- jackknife(function(rows) exp(c(0, coef(glm(counts, poisson, rows))[2:5])))
out$lognormal$refitted_cv <- jackknife(function(rows) exp(c(0, coef(update(lognormal, data = rows[rows$hit == 1, ]))[2:5])))
out$delta_lognormal$refitted_cv <- jackknife(function(rows) {
  b <- c(coef(update(lognormal, data = rows[rows$hit == 1, ])), coef(update(presence, data = rows)))
  mean_rates(function(trips) delta(X, Z)(b, trips))
})

# ---- Random terms: the index from each package's own predict ----
per_effort <- function(fit) function(trips) predict(fit, trips, type = "response") / trips$effort
mixed <- function(formula, family, ...) {
  fit <- glmmTMB(formula, d, family, ...)
  list(index = scaled(mean_rates(per_effort(fit))), loglik = c(logLik(fit)),
       variances = lapply(VarCorr(fit)$cond, function(v) v[1]))
}
vessels <- update(counts, . ~ . + (1 | vessel))
out$negbin1_vessel <- mixed(vessels, nbinom1)
out$tweedie_vessel <- mixed(update(vessels, weight ~ .), tweedie)
out$zip_vessel <- mixed(vessels, poisson, ziformula = ~ year + area)
out$zinb_vessel <- mixed(vessels, nbinom2, ziformula = ~ year + area + (1 | vessel))
out$hurdle_vessel <- mixed(vessels, truncated_nbinom2, ziformula = ~ year + area + log(effort) + (1 | vessel))
out$negbin_year_area <- local({
  fit <- glmmTMB(update(counts, . ~ . + (1 | year:area)), d, nbinom2)
  # Coefficients and effects jointly, given theta and the variance.
  precision <- TMB::sdreport(fit$obj, getJointPrecision = TRUE)$jointPrecision
  kept <- rownames(precision) %in% c("beta", "b")
  cells <- rownames(ranef(fit)$cond[[1]])
  both <- remembered(function(trips) cbind(X(trips), outer(paste0(trips$year, ":", trips$area), cells, "==")))
  standard(log_link(both), c(fixef(fit)$cond, ranef(fit)$cond[[1]][, 1]), solve(precision[kept, kept]),
           loglik = c(logLik(fit)))
})
out$delta_vessel_years <- local({
  rate <- lmer(log(weight / effort) ~ year + area + season + (1 | year:area) + (1 | year:vessel), positive)
  list(index = scaled(mean_rates(function(trips) {
    exp(predict(rate, trips, re.form = ~ (1 | year:area))) * predict(presence, trips, type = "response")
  })))
})

# ---- Smooths, with mgcv's own basis and knots ----
lp <- function(fit) remembered(function(trips) predict(fit, trips, type = "lpmatrix"))
smooth <- function(fit, V = vcov(fit)) standard(log_link(lp(fit)), coef(fit), V)
# mgcv's covariance is from the expected information. With the observed one, which we and glmmTMB use, these CVs
# are up to 6% larger.
negbin_smooth <- function(formula) {
  fit <- gam(formula, nb(), d, method = "REML")
  theta <- fit$family$getTheta(TRUE)
  mu <- fitted(fit)
  M <- model.matrix(fit)
  smooth(fit, solve(solve(vcov(fit)) + crossprod(M, M * c(theta * mu * (d$catch - mu) / (mu + theta)^2))))
}
out$negbin_smooth <- negbin_smooth(update(counts, . ~ . + s(depth)))
out$negbin_smooth_by_area <- negbin_smooth(update(counts, . ~ . + s(depth, by = area)))
out$tweedie_cyclic_vessel <- smooth(gam(
  timed ~ year + area + season + s(depth) + s(hour, bs = "cc") + s(vessel, bs = "re") + offset(log(effort)),
  tw(), d, knots = list(hour = c(0, 24)), method = "REML"
))
out$delta_smooth <- local({
  rate <- gam(log(weight / effort) ~ year + area + season + s(depth), data = positive, method = "REML")
  zeros <- gam(hit ~ year + area + s(depth), binomial, d, method = "REML")
  standard(delta(lp(rate), lp(zeros)), c(coef(rate), coef(zeros)), bdiag(vcov(rate), vcov(zeros)))
})
write_json(rapply(out, unname, how = "replace"), "standard.json", digits = 10, auto_unbox = TRUE, pretty = TRUE)
