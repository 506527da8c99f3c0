# Writes trips.csv, a small simulated logbook, and models.json, what R makes of it. Run from this folder:
#   Rscript make_reference.R
suppressMessages({library(pscl); library(glmmTMB); library(lme4); library(MASS); library(splines); library(jsonlite)})
set.seed(11)
n <- 900
pick <- function(levels, ...) factor(sample(levels, n, TRUE, ...))
d <- data.frame(year = pick(2001:2005), season = pick(c("spring", "summer"), c(.7, .3)), vessel = pick(sprintf("v%02d", 1:15)))
y <- as.integer(d$year)
d$area <- factor(c("east", "north", "south")[1 + rbinom(n, 2, .2 + .1 * y)])
d$depth <- round(runif(n, 10, 80) + 3 * y, 1)
d$effort <- sample(c(1, 2, 3.5), n, TRUE)
a <- as.integer(d$area)
lumps <- function(f, sd) rnorm(nlevels(f), 0, sd)[f]
luck <- lumps(d$vessel, .4) + lumps(d$year:d$area, .3) + lumps(d$year:d$vessel, .25)
mu <- d$effort * exp(.3 * sin(y) + .4 * a - .4 * (d$season == "summer") - ((d$depth - 50) / 45)^2 + luck)
p <- plogis(1.6 + .3 * cos(y) - .5 * a + luck)
d$catch <- rbinom(n, 1, p) * rnbinom(n, mu = mu, size = 2)
d$weight <- signif(rbinom(n, 1, p) * mu * rlnorm(n, 0, .6), 4)
for (k in 1:5) d[[paste0("sp", k)]] <- rbinom(n, 1, plogis(-1 + (k - 2.5) * .7 * (d$catch > 0)))
d$always <- rbinom(n, 1, .06) * (d$catch > 0)
d$never <- rbinom(n, 1, .06) * (d$catch == 0)
write.csv(d, "trips.csv", row.names = FALSE, quote = FALSE)
d$hit <- as.numeric(d$weight > 0)
positive <- d[d$hit == 1, ]
out <- list()

# Every combination of levels, with its weight in a year's mean.
grid_of <- function(rows, observed = FALSE, areas = NULL) {
  g <- expand.grid(lapply(rows[c("year", "area", "season")], levels))
  g$effort <- mean(rows$effort)
  g$depth <- mean(rows$depth)
  share <- function(name) if (observed) as.vector(table(rows[[name]]))[g[[name]]] else 1
  g$w <- (if (is.null(areas)) share("area") else areas[g$area]) * share("season") * rep(1, nrow(g))
  g$w <- g$w / ave(g$w, g$year, FUN = sum)
  g
}
scaled <- function(x) as.vector(x / mean(x))
design <- function(model, g, ...) {
  terms <- delete.response(terms(model, ...))
  model.matrix(terms, model.frame(terms, g))
}

# The index from coefficients `b`, and its CV by the delta method with numerical derivatives.
count_index <- function(mean_of, b, V, g, loglik, ...) {
  index <- function(b) scaled(tapply(g$w * mean_of(b), g$year, sum))
  J <- sapply(seq_along(b), function(k) {h <- 1e-5 * (seq_along(b) == k); (index(b + h) - index(b - h)) / 2e-5})
  list(index = index(b), cv = sqrt(diag(J %*% V %*% t(J))) / index(b), loglik = as.numeric(loglik),
       df = attr(loglik, "df"), ...)
}
plain <- function(model, g = grid_of(d)) {
  X <- design(model, g)
  count_index(function(b) exp(X %*% b), coef(model), vcov(model), g, logLik(model))
}
tmb <- function(model, g = grid_of(d), ...) {
  X <- model.matrix(~ year + area + season, g)
  k <- seq_len(ncol(X))
  count_index(function(b) exp(X %*% b), fixef(model)$cond, vcov(model)$cond[k, k], g, logLik(model), ...)
}
inflated <- function(dist, g = grid_of(d), rate = ~ year + area + season, zero = ~ year + area) {
  formula <- as.formula(paste("catch ~", rate[2], "+ offset(log(effort)) |", zero[2]))
  model <- zeroinfl(formula, d, dist = dist, control = zeroinfl.control(reltol = 1e-14))
  X <- model.matrix(rate, g)
  Z <- model.matrix(zero, g)
  k <- seq_len(ncol(X))
  count_index(function(b) exp(X %*% b[k]) * plogis(-Z %*% b[-k]), coef(model), vcov(model), g, logLik(model),
              theta = model$theta)
}
tight <- glm.control(1e-13, 100)
rate <- catch ~ year + area + season + offset(log(effort))
poisson_fit <- glm(rate, poisson, d, control = tight)
out$poisson <- plain(poisson_fit)
negbin <- glmmTMB(rate, d, nbinom2)
out$negbin <- tmb(negbin, theta = sigma(negbin))
out$zip <- inflated("poisson")
out$zinb <- inflated("negbin")
out$zinb_observed <- inflated("negbin", grid_of(d, TRUE))
out$zip_interaction <- inflated("poisson", rate = ~ year + area * season + depth, zero = ~ year + area + depth)
tweedie_fit <- glmmTMB(update(rate, weight ~ .), d, tweedie)
out$tweedie <- tmb(tweedie_fit, power = 1 + plogis(unname(tail(tweedie_fit$fit$par, 1))), dispersion = sigma(tweedie_fit))
out$hurdle <- local({
  model <- glmmTMB(rate, d, truncated_nbinom2, ziformula = ~ year + area)
  g <- grid_of(d)
  X <- model.matrix(~ year + area + season, g)
  Z <- model.matrix(~ year + area, g)
  mean_of <- function(b) {
    mu <- exp(X %*% b[names(b) == "beta"]) * g$effort
    plogis(-Z %*% b[names(b) == "betazi"]) * mu / (1 - dnbinom(0, mu = mu, size = exp(tail(b, 1))))
  }
  count_index(mean_of, model$fit$par, model$sdr$cov.fixed, g, logLik(model), theta = sigma(model))
})
for (name in c("poisson", "negbin")) {
  model <- glmmTMB(update(rate, . ~ . + (1 | vessel)), d, if (name == "poisson") poisson else nbinom2)
  out[[paste0(name, "_vessel")]] <- tmb(model, variances = list(rate = list(vessel = VarCorr(model)$cond$vessel[1])))
}
spline_fit <- glm(update(rate, . ~ . + ns(depth, 4)), poisson, d, control = tight)
out$poisson_spline <- plain(spline_fit)
out$spline_curve <- unname(predict(spline_fit, transform(d[rep(1, 5), ], depth = c(0, 25, 50, 75, 120))))
out$poisson_areas <- plain(glm(update(rate, . ~ . + year:area), poisson, d, control = tight), grid_of(d, areas = c(1, 2, 5)))

# Least-squares means, and Lo et al. (1992).
means <- function(model, g) {
  X <- rowsum(g$w * design(model, g), g$year)
  mixed <- inherits(model, "merMod")
  V <- if (inherits(model, "glmerMod")) suppressWarnings(vcov(model, use.hessian = FALSE)) else vcov(model)
  list(link = drop(X %*% if (mixed) fixef(model) else coef(model)), se2 = diag(X %*% as.matrix(V) %*% t(X)), rank = ncol(X))
}
finney <- function(t, m) sapply(t, function(t) 1 + sum(cumprod(m^2 * t / (2 * (m + 1)) / (m / 2 + 0:60) / (1:61))))
variances <- function(model) {
  if (!inherits(model, "merMod")) return(NULL)
  table <- as.data.frame(VarCorr(model))
  as.list(setNames(table$vcov, tolower(table$grp)))
}
delta <- function(rate, presence, observed = FALSE, variance = "independent") {
  c <- p <- 1
  vc <- vp <- 0
  if (!is.null(rate)) {
    r <- means(rate, grid_of(positive, observed))
    m <- nrow(positive) - r$rank
    gamma <- inherits(rate, "glm")
    gc <- if (gamma) 1 else finney((m + 1) / (2 * m) * (sigma(rate)^2 - r$se2), m)
    c <- exp(r$link) * gc
    vc <- exp(2 * r$link) * if (gamma) r$se2 else gc^2 - finney((m + 1) / m * (sigma(rate)^2 - 2 * r$se2), m)
  }
  if (!is.null(presence)) {
    b <- means(presence, grid_of(d, observed))
    p <- plogis(b$link)
    vp <- (p * (1 - p))^2 * b$se2
  }
  v <- c^2 * vp + p^2 * vc + switch(variance, independent = 0, goodman = -vc * vp,
                                    correlated = 2 * c * p * cor(c, p) * sqrt(vc * vp))
  list(index = scaled(c * p), cv = unname(sqrt(v) / (c * p)),
       variances = list(rate = variances(rate), binomial = variances(presence)))
}
lognormal <- lm(log(weight / effort) ~ year + area + season, positive)
presence <- glm(hit ~ year + area, binomial, d, control = tight)
out$delta_lognormal <- delta(lognormal, presence)
out$delta_observed <- delta(lognormal, presence, TRUE)
out$delta_goodman <- delta(lognormal, presence, variance = "goodman")
out$delta_correlated <- delta(lognormal, presence, variance = "correlated")
out$delta_gamma <- delta(glm(weight / effort ~ year + area + season, Gamma("log"), positive, control = tight), presence)
out$lognormal <- c(delta(lognormal, NULL), loglik = as.numeric(logLik(lognormal)))
out$binomial <- c(delta(NULL, presence), loglik = as.numeric(logLik(presence)))
curve <- ns(d$depth, 3)  # the knots come from all modelled rows, positive or not
out$delta_interaction <- delta(update(lognormal, . ~ . + area:season + predict(curve, depth)),
                               update(presence, . ~ . + depth))
reml <- lmer(log(weight / effort) ~ year + area + season + (1 | year:area) + (1 | year:vessel) + (1 | vessel), positive,
             control = lmerControl(optimizer = "bobyqa"))
out$reml <- c(delta(reml, NULL), loglik = as.numeric(logLik(reml)))
laplace <- glmer(hit ~ year + area + (1 | year:area) + (1 | vessel), d, binomial,
                 control = glmerControl("bobyqa", tolPwrss = 1e-12))
out$laplace <- c(delta(NULL, laplace), loglik = as.numeric(logLik(laplace)))
gamma_fit <- glmmTMB(weight / effort ~ year + area + season + (1 | vessel), positive, Gamma("log"))
out$gamma_vessel <- local({
  g <- grid_of(d)
  X <- rowsum(g$w * model.matrix(~ year + area + season, g), g$year)
  b <- means(presence, g)
  list(index = scaled(exp(X %*% fixef(gamma_fit)$cond) * plogis(b$link)),
       cv = unname(sqrt(diag(X %*% vcov(gamma_fit)$cond %*% t(X)) + plogis(-b$link)^2 * b$se2)),
       variances = list(rate = list(vessel = VarCorr(gamma_fit)$cond$vessel[1], residual = sigma(gamma_fit)^2)))
})
strata <- aggregate(cbind(hit, n = 1) ~ year + area + vessel, d, sum)
eta <- predict(presence, strata)
for (turn in 1:40) {
  strata$w <- strata$n * dlogis(eta)
  strata$z <- eta + (strata$hit / strata$n - plogis(eta)) / dlogis(eta)
  working <- lmer(z ~ year + area + (1 | vessel), strata, weights = w, control = lmerControl(optimizer = "bobyqa"))
  eta <- fitted(working)
}
out$pseudo_likelihood <- delta(NULL, working)
out$quasi_binomial <- delta(NULL, glm(cbind(hit, n - hit) ~ year + area, quasibinomial,
                                      aggregate(cbind(hit, n = 1) ~ year + area, d, sum), control = tight))

# Bentley et al. (2012).
influence <- function(model, rows) {
  lapply(as.data.frame(predict(model, type = "terms")[, c("area", "season")]), function(term) {
    by_year <- as.vector(tapply(term, rows$year, mean))
    list(by_year = by_year, overall = expm1(mean(abs(by_year))), trend = expm1(unname(coef(lm(by_year ~ I(1:5)))[2])))
  })
}
out$influence <- list(poisson = influence(poisson_fit, d), lognormal = influence(lognormal, positive))

stephens_maccall <- function(species) {
  model <- suppressWarnings(glm(reformulate(species, "catch > 0"), binomial, d, control = glm.control(1e-12, 100)))
  cuts <- (1:99) / 100
  threshold <- cuts[which.min(sapply(cuts, function(cut) abs(sum(d$catch > 0) - sum(fitted(model) > cut))))]
  above <- fitted(model) > threshold
  alone <- d$catch > 0 & rowSums(d[species]) == 0
  list(coefficients = unname(coef(model)[2:6]), errors = unname(sqrt(diag(vcov(model)))[2:6]), threshold = threshold,
       kept = list(threshold = sum(above), target_only = sum(above | alone), positives = sum(above | d$catch > 0)))
}
out$stephens_maccall <- list(plain = stephens_maccall(paste0("sp", 1:5)),
                             separated = stephens_maccall(c(paste0("sp", 1:5), "always", "never")))

feet <- round(runif(25, 600, 3000))
yards <- round(feet / 3 * rlnorm(25, .08, .15))
test <- t.test(yards, feet / 3, paired = TRUE)
out$t_test <- list(feet = feet, yards = yards, t = unname(test$statistic), p = test$p.value, limits = as.vector(test$conf.int))

path <- step(glm(catch ~ year + offset(log(effort)), poisson, d), ~ . + area + season + depth + sp2, direction = "forward", trace = 0)
out$forward_aic <- list(terms = attr(terms(path), "term.labels"), aic = path$anova$AIC)
write_json(out, "models.json", digits = 10, auto_unbox = TRUE, pretty = TRUE, null = "null")
