# The functions that refit.R uses. They are the same for every analysis, and hold no data.
library(Matrix)

# ---- Fits that can be trusted ----

void <- function(...) {
  cat("The comparison is VOID: ", ..., ".\nThis says nothing for or against CPUE Workbench's index.\n", sep = "")
  stop("no comparison was made", call. = FALSE)
}

converged <- function(fit) {
  if (inherits(fit, "glmmTMB")) {  # at a boundary, such as a variance of 0, only the gradient tells
    return(is.finite(fit$fit$objective) && (fit$fit$convergence == 0 || max(abs(fit$obj$gr(fit$fit$par))) < 0.01))
  }
  if (inherits(fit, "sdmTMB")) return(max(abs(fit$gradients)) < 0.01)
  if (inherits(fit, "merMod")) return(fit@optinfo$conv$opt == 0)
  if (inherits(fit, "gam") && identical(fit$outer.info$conv, "iteration limit reached")) return(FALSE)
  !isFALSE(fit$converged)
}

log_likelihood <- function(fit) if (inherits(fit, "glmmTMB")) -fit$fit$objective else as.numeric(logLik(fit))

# The fit, if R could make it. Given several, from different starts, the highest of those that converged.
checked <- function(...) {
  fits <- lapply(seq_len(...length()), function(k) tryCatch(...elt(k), error = identity))
  failed <- vapply(fits, inherits, TRUE, "error")
  if (all(failed)) void("R's fit failed (", conditionMessage(fits[[1]]), ")")
  fits <- Filter(converged, fits[!failed])
  if (!length(fits)) void("R's fit did not converge")
  if (length(fits) == 1) fits[[1]] else fits[[which.max(vapply(fits, log_likelihood, 0))]]
}

same_maximum <- function(fit, workbench) {
  cat(sprintf("Log-likelihood: R %.4f, Workbench %.4f\n", log_likelihood(fit), workbench))
  if (log_likelihood(fit) < workbench - 0.05) void("R's fit stopped at a lower likelihood than Workbench's")
  if (log_likelihood(fit) > workbench + 0.05) cat("R found a HIGHER likelihood, so its fit is the better one.\n")
}

# A gamma GLM. From its own start, glm can circle the maximum for ever when catches are very skewed, so nlminb finds it.
gamma_glm <- function(formula, rows) {
  X <- model.matrix(formula, rows)
  y <- model.response(model.frame(formula, rows))
  relative <- function(b) c(y * exp(-X %*% b))
  best <- nlminb(qr.solve(X, log(y)), function(b) sum(relative(b) + X %*% b),
                 function(b) c(crossprod(X, 1 - relative(b))), function(b) crossprod(X, X * relative(b)),
                 control = list(rel.tol = 1e-13, iter.max = 500, eval.max = 1000))
  glm(formula, Gamma("log"), rows, start = best$par)
}

# The shapes and the dispersion of a fit, from whichever package made it.
theta_of <- function(fit) {
  if (inherits(fit, "gam")) fit$family$getTheta(TRUE) else if (inherits(fit, "zeroinfl")) fit$theta else sigma(fit)
}

power_of <- function(fit) if (inherits(fit, "gam")) fit$family$getTheta(TRUE) else unname(glmmTMB::family_params(fit))

dispersion_of <- function(fit) {
  if (inherits(fit, "gam")) return(fit$reml.scale)
  if (inherits(fit, "glmmTMB") && family(fit)$family == "tweedie") sigma(fit) else sigma(fit)^2
}

# ---- The rows of a part ----

# A year or level with no positive trips leaves the fit.
with_catch <- function(rows, factors) {
  for (f in factors) rows <- rows[ave(rows$positive, rows[[f]], FUN = max) > 0, ]
  droplevels(rows)
}

level_of <- function(data, columns) do.call(paste, c(unname(data[columns]), sep = ":"))

key_of <- function(data, columns) do.call(paste, c(list(character(nrow(data))), lapply(data[columns], function(x) match(x, x))))

# Presence; but in a level of n trips that is all positive, or all zero, half a trip counts the other way.
softened <- function(rows, groups) {
  nudge <- 0
  for (columns in groups) {
    half <- ave(rows$positive, key_of(rows, columns), FUN = function(y) all(y == y[1]) * 0.5 / length(y))
    nudge <- pmax(nudge, half)
  }
  abs(rows$positive - nudge)
}

# One row for each combination of the columns, with its number of trips n, and the mean of y.
strata_of <- function(rows, columns) {
  key <- key_of(rows, columns)
  transform(rows, n = ave(y, key, FUN = length), y = ave(y, key))[!duplicated(key), ]
}

# For terms whose columns repeat earlier ones: keeps what each term adds, whatever its levels are called.
independent <- function(rows, ...) {
  cells <- function(term, data) model.matrix(term, model.frame(term, data, na.action = na.pass))
  terms <- list(...)
  bases <- list()
  columns <- function(data) do.call(cbind, Map(function(t, b) cells(t, data) %*% b, terms[seq_along(bases)], bases))
  for (term in terms) {
    new <- svd(if (length(bases)) qr.resid(qr(columns(rows)), cells(term, rows)) else cells(term, rows), nu = 0)
    bases[[length(bases) + 1]] <- new$v[, new$d > 1e-6, drop = FALSE]
  }
  function(...) columns(data.frame(...))
}

# ---- Linear predictors ----
# A predictor is a list of blocks: the fixed terms, each smooth and each random term. A block has a function that
# gives its columns on any rows, its fitted values, and the precision of their prior.

block <- function(columns, values, precision = 0, kind = "fixed") {
  if (length(precision) == 1) precision <- Diagonal(length(values), c(precision))
  list(columns = columns, values = unname(values), precision = precision, kind = kind)
}

fixed_block <- function(terms, rows, values) {
  block(function(data) {
    for (f in names(Filter(is.factor, rows))) if (f %in% names(data)) data[[f]] <- factor(data[[f]], levels(rows[[f]]))
    model.matrix(terms, model.frame(terms, data, na.action = na.pass))
  }, values)
}

# Effects are held in units of their SD. A level that was never fished has the effect 0, and its prior variance.
random_block <- function(term, effects, sd, trips, noise) {
  columns <- strsplit(term, ":")[[1]]
  levels <- names(effects)
  if (!term %in% noise) {
    every <- merge(data.frame(year = levels(trips$year)), unique(trips[setdiff(columns, "year")]), by = NULL)
    levels <- union(levels, level_of(every, columns))
  }
  values <- c(if (sd > 0) effects / sd else 0 * effects, numeric(length(levels) - length(effects)))
  block(function(data) {
    place <- match(level_of(data, columns), levels)
    sparseMatrix(which(!is.na(place)), place[!is.na(place)], x = sd, dims = c(nrow(data), length(levels)))
  }, values, 1, if (term %in% noise) "noise" else "random")
}

# `component` is "zi" for the excess zeros. `noise` names the random terms that the index leaves out.
predictor <- function(fit, terms, rows, trips, component = "cond", noise = NULL, smooths = NULL) {
  random <- function(effects, variances) {
    lapply(setdiff(names(effects), smooth_groups(smooths)), function(term) {
      values <- setNames(effects[[term]][, 1], rownames(effects[[term]]))
      random_block(term, values, sqrt(variances[[term]][1]), trips, noise)
    })
  }
  if (inherits(fit, "gam")) {
    return(c(list(fixed_block(terms, rows, coef(fit)[seq_len(fit$nsdf)])), gam_blocks(fit, trips, noise)))
  }
  if (inherits(fit, "glmmTMB")) {
    values <- glmmTMB::fixef(fit)[[component]]
    effects <- glmmTMB::ranef(fit, condVar = FALSE)[[component]]
    variances <- glmmTMB::VarCorr(fit)[[component]]
    curves <- lapply(smooths, smooth_block, effects, variances)
    return(c(list(fixed_block(terms, rows, values)), curves, random(effects, variances)))
  }
  if (inherits(fit, "merMod")) {
    effects <- lme4::ranef(fit, condVar = FALSE)
    return(c(list(fixed_block(terms, rows, lme4::fixef(fit))), random(effects, lme4::VarCorr(fit))))
  }
  values <- if (inherits(fit, "zeroinfl")) coef(fit, c(cond = "count", zi = "zero")[[component]]) else coef(fit)
  list(fixed_block(terms, rows, values))
}

# A shape, such as log(theta), is a predictor that is the same on every row.
shape <- function(value) list(block(function(data) matrix(1, nrow(data)), value))

# The columns of a predictor on some rows. Those of blocks of the kinds `without` are 0.
design <- function(blocks, data, without = NULL) {
  do.call(cbind, lapply(blocks, function(b) {
    if (b$kind %in% without) return(Matrix(0, nrow(data), length(b$values), sparse = TRUE, doDiag = FALSE))
    as(Matrix(b$columns(data), sparse = TRUE, doDiag = FALSE), "generalMatrix")
  }))
}

values_of <- function(blocks) unlist(lapply(blocks, `[[`, "values"))

# ---- Smooths ----

# mgcv holds random intercepts as smooths too, each of a column that is named after its term, with . for :
gam_blocks <- function(fit, trips, noise) {
  Map(function(smooth, penalty) {
    values <- coef(fit)[smooth$first.para:smooth$last.para]
    precision <- penalty * smooth$S[[1]] / fit$sig2
    if (!inherits(smooth, "random.effect")) {
      return(block(function(data) mgcv::PredictMat(smooth, data), values, precision, "smooth"))
    }
    effects <- setNames(values, levels(fit$model[[smooth$term]]))
    random_block(gsub(".", ":", smooth$term, fixed = TRUE), effects, precision[1]^-0.5, trips, noise)
  }, fit$smooth, fit$sp[seq_along(fit$smooth)])
}

# For a model that mgcv cannot fit: the bends of mgcv's smooth, as random effects of one variance. Its straight line
# is among the fixed terms. There is a curve for each level of the factors `by` that the part's rows have.
as_random <- function(column, bs, knots, trips, rows, by = NULL) {
  at <- data.frame(x = knots)
  smooth <- mgcv::smoothCon(mgcv::s(x, bs = bs, k = length(knots)), at, at)[[1]]
  penalty <- eigen(smooth$S[[1]], symmetric = TRUE)
  bends <- seq_len(smooth$rank)
  scaled <- sweep(penalty$vectors[, bends, drop = FALSE], 2, sqrt(penalty$values[bends]), "/")
  raw <- function(x) mgcv::PredictMat(smooth, data.frame(x)) %*% scaled
  line <- function(x) if (bs == "cc") matrix(1, length(x)) else cbind(1, x - mean(knots))
  trend <- qr.solve(line(trips[[column]]), raw(trips[[column]]))
  curve <- function(x) raw(x) - line(x) %*% trend
  size <- sqrt(mean(rowSums(curve(knots)^2)))
  levels <- if (length(by)) unique(level_of(rows, by)) else ""
  lapply(seq_along(levels), function(k) {
    name <- paste(c(column, by, k), collapse = ".")
    own <- function(data) if (length(by)) level_of(data, by) == levels[k] else 1
    list(name = name, group = paste0(name, ".all"), size = length(bends),
         columns = function(data) curve(data[[column]]) / size * own(data))
  })
}

smooth_groups <- function(smooths) vapply(smooths, `[[`, "", "group")

with_smooths <- function(rows, smooths) {
  for (s in smooths) {
    rows[[s$name]] <- s$columns(rows)
    rows[[s$group]] <- factor(1)
  }
  rows
}

# A formula with those smooths at its end.
plus_smooths <- function(formula, smooths) {
  added <- vapply(smooths, function(s) sprintf("diag(0 + %s | %s)", s$name, s$group), "")
  as.formula(paste(c(deparse1(formula), added), collapse = " + "), environment(formula))
}

# glmmTMB's `map`, by which a smooth's effects share one variance. `random` counts the random intercepts before them.
one_variance_each <- function(random, smooths) {
  sizes <- c(rep(1, random), vapply(smooths, `[[`, 0, "size"))
  factor(rep(seq_along(sizes), sizes))
}

smooth_block <- function(smooth, effects, variances) {
  sd <- max(sqrt(variances[[smooth$group]][1]), 1e-300)
  block(function(data) smooth$columns(data) * sd, unlist(effects[[smooth$group]]) / sd, 1, "smooth")
}

# ---- The trips on which years are compared ----
# A fleet is a function of the year. It gives its trips, each predictor's columns on them, and their weights.

# The trips whose levels were fitted in each of the tables of rows, for the factors listed with it.
predictable <- function(trips, ...) {
  for (rows in list(...)) {
    for (f in setdiff(intersect(names(rows), names(trips)), "year")) trips <- trips[trips[[f]] %in% rows[[f]], ]
  }
  trips
}

# Trips that are alike in `columns`, as one row with the sum of their weights.
collapsed <- function(trips, columns) {
  key <- key_of(trips, columns)
  trips$w <- ave(trips$w, key, FUN = sum)
  trips[!duplicated(key), ]
}

# Every combination of levels, with numbers at their means. The `observed` factors weigh by their shares of the rows.
grid_of <- function(rows, factors, observed = NULL, area = NULL) {
  grid <- expand.grid(c(lapply(rows[setdiff(factors, "year")], levels), w = 1))
  for (f in observed) grid$w <- grid$w * c(table(rows[[f]]))[grid[[f]]]
  for (f in setdiff(names(rows), names(grid))) grid[[f]] <- if (is.numeric(rows[[f]])) mean(rows[[f]]) else rows[[f]][1]
  if (!is.null(area)) grid$area_size <- rows$area_size[match(grid[[area]], rows[[area]])]
  grid
}

in_year <- function(data, year) replace(data, "year", list(factor(rep(year, nrow(data)))))

fleet_of <- function(predictors, trips, without) {
  function(year) {
    trips <- in_year(trips, year)
    list(X = lapply(predictors, design, trips, without), trips = trips, w = trips$w / sum(trips$w))
  }
}

# Least-squares means: each part's grid is averaged on the link scale, within each area if areas are weighted.
least_squares <- function(predictors, grids, area = NULL) {
  sizes <- c(all = 1)
  if (!is.null(area)) {
    held <- Reduce(intersect, lapply(grids, function(grid) as.character(grid[[area]])))
    sizes <- c(tapply(grids[[1]]$area_size, grids[[1]][[area]], max))[held]
  }
  function(year) {
    X <- Map(function(blocks, grid) {
      w <- sapply(names(sizes), function(level) grid$w * if (is.null(area)) 1 else grid[[area]] == level)
      w <- matrix(w, nrow(grid))
      Matrix(t(w) / colSums(w), sparse = TRUE, doDiag = FALSE) %*% design(blocks, in_year(grid, year), c("random", "noise"))
    }, predictors, grids[names(predictors)])
    list(X = X, trips = in_year(grids[[length(grids)]][1, ], year), w = unname(sizes / sum(sizes)))
  }
}

# ---- The index and its errors ----

# The derivative of f(eta), row by row, in the predictor k.
slope <- function(f, eta, k, h = 1e-3) {
  (f(replace(eta, k, list(eta[[k]] + h))) - f(replace(eta, k, list(eta[[k]] - h)))) / (2 * h)
}

# Each year's mean catch rate, and the derivatives of its log in the values of each predictor.
year_values <- function(years, fleet, predictors, catch_rate) {
  each <- lapply(years, function(year) {
    made <- fleet(year)
    X <- lapply(made$X, function(X) {X@x[is.na(X@x)] <- 0; X})  # NA is a year that is not in the binomial part
    eta <- Map(function(X, blocks) as.vector(X %*% values_of(blocks)), X, predictors)
    rate <- function(eta) catch_rate(eta, made$trips, X)
    value <- sum(made$w * rate(eta))
    slopes <- Map(function(X, k) as.vector((made$w * slope(rate, eta, k, 1e-5)) %*% X) / value, X, names(X))
    list(value = value, slopes = slopes)
  })
  stacked <- function(k) do.call(rbind, lapply(each, function(year) year$slopes[[k]]))
  list(values = vapply(each, `[[`, 0, "value"), slopes = sapply(names(predictors), stacked, simplify = FALSE))
}

# One likelihood's scores and information in the predictors `free`, from the log density of each of its rows.
# A is the design of all predictors, one below the other, and W the curvature. `curvature` is a known constant one.
information <- function(rows, predictors, log_density, free = names(predictors), curvature = NULL) {
  X <- lapply(predictors, design, rows)
  eta <- Map(function(X, blocks) as.vector(X %*% values_of(blocks)), X, predictors)
  f <- function(eta) log_density(eta, rows)
  second <- function(j, k) {
    Diagonal(x = if (is.null(curvature)) -slope(function(e) slope(f, e, j), eta, k) else rep(curvature, nrow(rows)))
  }
  W <- do.call(rbind, lapply(free, function(j) do.call(cbind, lapply(free, function(k) second(j, k)))))
  A <- bdiag(X[free])
  prior <- bdiag(lapply(do.call(c, unname(predictors[free])), `[[`, "precision"))
  H <- as.matrix(crossprod(A, W %*% A) + prior)
  # The ridge keeps a coefficient that ran to a boundary from making H singular. The index is flat in it.
  list(rows = rows, free = free, A = A, W = W, V = solve(H + diag(1e-8, nrow(H)), tol = 0),
       score = unlist(lapply(free, function(k) slope(f, eta, k))), fixed = diag(prior) == 0,
       unfished = colSums(abs(A)) == 0 & diag(prior) > 0)
}

slopes_in <- function(part, estimate) do.call(cbind, estimate$slopes[part$free])

# The covariance of the years' log values that comes from one likelihood.
analytic <- function(part, estimate) {
  G <- slopes_in(part, estimate)
  G %*% part$V %*% t(G)
}

# A cluster is a vessel's year. It is a trip if there is no vessel, or in a year with fewer than five vessels.
clusters_of <- function(trips) {
  vessel <- if (is.null(trips$vessel_id)) rep("", nrow(trips)) else as.character(trips$vessel_id)
  vessels <- tapply(vessel, trips$year, function(v) length(setdiff(v, "")))[trips$year]
  key <- ifelse(vessel != "" & vessels >= 5, paste(as.integer(trips$year), vessel), seq_along(vessel))
  match(key, unique(key))
}

# Clusters x years: how the log values move without each cluster, by the Newton step (H - H_g)^-1 s_g.
shifts <- function(part, estimate, clusters) {
  response <- part$V %*% t(slopes_in(part, estimate))
  cluster <- rep(part$rows$cluster, length(part$free))
  entries <- function(M) {
    triplets <- as.matrix(summary(drop0(M)))
    lapply(split(seq_len(nrow(triplets)), factor(cluster[triplets[, 1]], seq_len(clusters))),
           function(k) triplets[k, , drop = FALSE])
  }
  moved <- Map(function(a, wa) {
    if (!nrow(a)) return(numeric(ncol(response)))
    rows <- unique(c(a[, 1], wa[, 1]))
    touched <- unique(a[, 2])
    dense <- function(e) {
      replace(matrix(0, length(rows), length(touched)), cbind(match(e[, 1], rows), match(e[, 2], touched)), e[, 3])
    }
    own <- crossprod(dense(a), dense(wa))
    score <- crossprod(dense(a), part$score[rows])
    c(crossprod(newton_step(own, part$V[touched, touched, drop = FALSE], score), response[touched, , drop = FALSE]))
  }, entries(part$A), entries(part$W %*% part$A))
  do.call(rbind, moved)
}

# (I - H_g V)^-1 s_g, on the coefficients that a cluster touches. Where the cluster is all but the only source of
# information, as for a vessel that fished in one year, no step is taken.
newton_step <- function(own, V, score) {
  halves <- eigen(V, symmetric = TRUE)
  root <- sweep(halves$vectors, 2, sqrt(pmax(halves$values, 0)), "*")
  leverage <- eigen(crossprod(root, own %*% root), symmetric = TRUE)
  root <- root %*% leverage$vectors
  gain <- ifelse(leverage$values > 0.98, -1 / leverage$values, 1 / (1 - leverage$values))
  score + own %*% root %*% (gain * crossprod(root, score))
}

# The robust covariance. The parts' steps for a cluster are taken together. `modelled` are the parts that have
# the clusters' variance as a random term, and so keep their analytic errors.
robust <- function(estimate, clusters, parts, modelled = list()) {
  V <- Reduce(`+`, lapply(modelled, analytic, estimate), 0)
  for (part in parts) V <- V + tcrossprod(slopes_in(part, estimate)[, part$unfished, drop = FALSE])
  if (length(parts)) V + crossprod(Reduce(`+`, lapply(parts, shifts, estimate, clusters))) else V
}

# The squared CV of each year over the weighted mean of the years' logs (Francis 1999).
centred <- function(V, weights = rep(1, nrow(V))) {
  Q <- diag(nrow(V)) - matrix(weights / sum(weights), nrow(V), nrow(V), byrow = TRUE)
  pmax(diag(Q %*% V %*% t(Q)), 0)
}

# The function g of Lo et al. (1992), by its series.
lo_g <- function(t, m) sapply(t, function(t) 1 + sum(cumprod(m^2 * t / (2 * (m + 1)) / (m / 2 + 0:199) / 1:200)))

lo_freedom <- function(part) nrow(part$rows) - sum(part$fixed)

# Lo's correction of exp(least-squares mean), for rows of columns X.
lo_correction <- function(X, part, s2) {
  m <- lo_freedom(part)
  lo_g((m + 1) / (2 * m) * (s2 - rowSums((X %*% part$V) * X)), m)
}

# Lo's V(c) / c^2, from the squared errors of the least-squares means.
lo_squared_cv <- function(se2, part, s2) {
  m <- lo_freedom(part)
  1 - lo_g((m + 1) / m * (s2 - 2 * se2), m) / lo_g((m + 1) / (2 * m) * (s2 - se2), m)^2
}

compare <- function(years, index, cv, workbench, workbench_cv, z) {
  if (!all(is.finite(index))) void("R's fit gives no finite index")
  spread <- exp(z * sqrt(log(1 + cv^2)))
  result <- data.frame(year = years, R = index, workbench, R_cv = cv, workbench_cv,
                       R_lower = index / spread, R_upper = index * spread, row.names = NULL)
  print(result, digits = 5, row.names = FALSE)
  cat(sprintf("Largest relative difference: index %.1e, CV %.1e\n", max(abs(index / workbench - 1)),
              max(abs(cv - workbench_cv) / pmax(workbench_cv, 1e-6))))
  invisible(result)
}
