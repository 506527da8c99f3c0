# Simulates trips.csv and fits it with glmmTMB, lme4 and mgcv, for test_against_r.py.
#   Rscript tests/models/latent/make_reference.R
suppressMessages({library(glmmTMB); library(lme4); library(mgcv); library(jsonlite)})
here <- dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE)))
set.seed(15)
n <- 1200
d <- data.frame(year = sample(5, n, TRUE), vessel = sample(30, n, TRUE, prob = 1:30 + 5), port = sample(8, n, TRUE),
                gear = sample(2, n, TRUE), month = sample(12, n, TRUE), depth = round(runif(n, 10, 200)),
                effort = sample(4, n, TRUE))
eta <- 0.5 - 0.15 * d$year + rnorm(30, 0, 0.6)[d$vessel] + rnorm(8, 0, 0.4)[d$port] + sin(d$depth / 35) * d$gear / 2 +
  0.5 * cos(2 * pi * d$month / 12)
mu <- exp(eta) * d$effort
d$count <- rnbinom(n, mu = mu, size = 2)
d$inflated <- d$count * (runif(n) > plogis(-1 + rnorm(30)[d$vessel] + (d$depth - 100) / 100))
d$weight <- signif(rTweedie(mu, 1.5, 2), 5)
d$rate <- signif(exp(eta + rnorm(n, 0, 0.7)), 5)
write.csv(d, file.path(here, "trips.csv"), row.names = FALSE)
for (name in c("year", "vessel", "port", "gear")) d[[name]] <- factor(d[[name]])
d$caught <- as.numeric(d$count > 0)

tmb <- function(response, family, data = d, offset = TRUE, ...) {
  terms <- paste(response, "~ 0 + year + (1 | vessel) + (1 | port)", if (offset) "+ offset(log(effort))")
  fit <- glmmTMB(as.formula(terms), data, family, ...)
  stopifnot(fit$sdr$pdHess)
  list(loglik = c(logLik(fit)), coefficients = unname(c(fixef(fit)$cond, fixef(fit)$zi)),
       variances = I(unname(c(unlist(VarCorr(fit)$cond), unlist(VarCorr(fit)$zi)))), vessels = ranef(fit)$cond$vessel[, 1])
}
mer <- function(fit) {
  list(loglik = c(logLik(fit)), coefficients = unname(fixef(fit)), variances = unname(unlist(VarCorr(fit))[c("vessel", "port")]),
       vessels = ranef(fit)$vessel[, 1], errors = unname(sqrt(diag(as.matrix(vcov(fit, use.hessian = FALSE))))))
}
smooths <- function(response, family, method, depth = "s(depth, bs = 'cr')", offset = TRUE) {
  terms <- paste(response, "~ 0 + year +", depth, "+ s(month, bs = 'cc') + s(vessel, bs = 're')", if (offset) "+ offset(log(effort))")
  knots <- list(month = quantile(c(0.5, 1:12, 12.5), seq(0, 1, length = 10), names = FALSE))
  fit <- gam(as.formula(terms), family, d, method = method, knots = knots)
  list(predictor = unname(fit$linear.predictors - fit$offset)[1:100], df = unname(summary(fit)$edf))
}
write_json(list(
  poisson = tmb("count", poisson), negbin = tmb("count", nbinom2), negbin1 = tmb("count", nbinom1),
  truncated = tmb("count", truncated_nbinom2, d[d$count > 0, ]), tweedie = tmb("weight", tweedie),
  gamma = tmb("rate", Gamma("log"), offset = FALSE), normal = tmb("log(rate)", gaussian, offset = FALSE),
  zip = tmb("inflated", poisson, ziformula = ~ I(depth / 100)), zinb = tmb("inflated", nbinom2, ziformula = ~ I(depth / 100)),
  zinb_both = tmb("inflated", nbinom2, ziformula = ~ I(depth / 100) + (1 | vessel)),
  bernoulli = mer(glmer(caught ~ 0 + year + (1 | vessel) + (1 | port), d, binomial,
                        control = glmerControl("bobyqa", tolPwrss = 1e-12))),
  reml = mer(lmer(log(rate) ~ 0 + year + (1 | vessel) + (1 | port), d)),
  smooth_reml = smooths("log(rate)", gaussian, "REML", offset = FALSE),
  smooth_reml_by = smooths("log(rate)", gaussian, "REML", "gear + s(depth, bs = 'cr', by = gear)", offset = FALSE),
  smooth_negbin = smooths("count", nb(), "ML"), smooth_tweedie = smooths("weight", tw(), "ML"),
  smooth_negbin_by = smooths("count", nb(), "ML", "gear + s(depth, bs = 'cr', by = gear)")
), file.path(here, "reference.json"), digits = I(8), auto_unbox = TRUE)
