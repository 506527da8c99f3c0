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
  grid <- expand.grid(c(lapply(rows[setdiff(factors, "year")], levels), list(w = 1)))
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
      each <- design(blocks, in_year(grid, year), c("random", "noise"))
      Matrix(t(w) / colSums(w), sparse = TRUE, doDiag = FALSE) %*% each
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
