# The functions that refit.R uses. They are the same for every analysis, and hold no data.
suppressMessages(library(Matrix))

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

key_of <- function(data, columns) {
  do.call(paste, c(list(character(nrow(data))), unname(lapply(data[columns], function(x) match(x, x)))))
}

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
  rows$n <- ave(rows$y, key, FUN = length)
  rows$y <- ave(rows$y, key)
  rows[!duplicated(key), ]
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
