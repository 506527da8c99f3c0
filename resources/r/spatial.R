# The functions that refit.R uses for a spatial model, beside those of functions.R. They hold no data.
for (package in c("sdmTMB", "fmesher")) {
  if (!requireNamespace(package, quietly = TRUE)) void("the R package ", package, " is not installed")
}
library(sdmTMB)

# Workbench's own triangles, as they are.
mesh_for <- function(rows, vertices, triangles) {
  given <- fmesher::fm_rcdt_2d_inla(loc = as.matrix(vertices), tv = as.matrix(triangles), delaunay = FALSE)
  make_mesh(rows, c("X", "Y"), mesh = given)
}

# A column for each crossed random term, named with . for :
with_crossings <- function(data, crossings) {
  for (term in crossings) data[[gsub(":", ".", term)]] <- factor(level_of(data, strsplit(term, ":")[[1]]))
  data
}

# Each cell with each of some trips, in one year. The cells give their positions, and any other columns that they have.
cells_with <- function(cells, trips, year, steps, crossings) {
  each <- merge(cells, trips[setdiff(names(trips), names(cells))], by = NULL)
  each$year <- factor(year, names(steps))
  each$step <- steps[[year]]
  with_crossings(each, crossings)
}

# A few trips that stand for the whole standard fleet, since a grid for every trip would not fit in memory.
# `eta` has each trip's predictors at any one cell. Trips with a like logit are merged, and keep their total catch rate.
few_trips <- function(fleet, eta, most = 8) {
  logit <- if (is.null(eta$binomial)) numeric(nrow(fleet)) else round(eta$binomial, 9)
  group <- if (length(unique(logit)) <= most) factor(logit) else cut(logit, most)
  mass <- fleet$w * exp(eta$rate)
  do.call(rbind, lapply(split(seq_len(nrow(fleet)), group, drop = TRUE), function(k) {
    middle <- k[which.min(abs(logit[k] - weighted.mean(logit[k], mass[k])))]
    replace(fleet[middle, ], "w", sum(mass[k]) / exp(eta$rate[middle]))
  }))
}

# The rows to predict in every year, each with the area that it stands for. `links` gives the predictors on any rows.
grid_by_year <- function(cells, fleet, years, steps, crossings, links) {
  grid <- do.call(rbind, lapply(years, function(year) {
    few <- few_trips(fleet, links(cells_with(cells[1, ], fleet, year, steps, crossings)))
    cells_with(cells, few, year, steps, crossings)
  }))
  grid$area_of_row <- grid$cell_area * grid$w / sum(fleet$w)
  grid
}

# Each year's total at the modes of the fields, with no correction for bias.
totals_at_modes <- function(grid, links) {
  eta <- links(grid)
  rate <- exp(eta$rate) * if (is.null(eta$binomial)) 1 else plogis(eta$binomial)
  data.frame(est = as.vector(tapply(grid$area_of_row * rate, grid$step, sum)), se = NA)
}

compare_totals <- function(years, totals, workbench, workbench_se) {
  if (!all(is.finite(totals$est))) void("R's fit gives no finite index")
  index <- totals$est / mean(totals$est)
  result <- data.frame(year = years, R = index, workbench = workbench / mean(workbench), R_total = totals$est,
                       workbench_total = workbench, R_se_log = totals$se, workbench_se_log = workbench_se)
  print(result, digits = 5, row.names = FALSE)
  cat(sprintf("Largest relative difference: index %.1e, total %.1e\n", max(abs(index / result$workbench - 1)),
              max(abs(totals$est / workbench - 1))))
  invisible(result)
}
