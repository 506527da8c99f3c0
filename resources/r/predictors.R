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
