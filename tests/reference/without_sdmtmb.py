"""Runs the spatial script in R against a stand-in for sdmTMB, which has its arguments but fits no fields.

That checks the files, the formulas and the sum over the grid, and not sdmTMB's part. With no fields, each year's total
must be the grid's area times the standard-fleet catch rate of the model without them.

python -m tests.reference.without_sdmtmb
"""

import re

import numpy as np

from analysis.report.r_script import script_files
from tests.reference.run_r_scripts import curved, in_r
from tests.support import index_run, model_of

STAND_IN = b"""
suppressMessages(library(mgcv))
tweedie <- glmmTMB::tweedie
nbinom2 <- glmmTMB::nbinom2
delta_gamma <- function() "delta"
same_maximum <- function(...) NULL
converged <- function(fit) TRUE
mesh_for <- function(rows, vertices, triangles) stopifnot(range(triangles) == c(1, nrow(vertices)), !anyNA(rows$X))
sdmTMB <- function(formula, data, mesh, time, family, spatial, spatiotemporal, share_range, reml, extra_time = NULL,
                   offset = NULL, weights = NULL, knots = NULL) {
  force(mesh)
  stopifnot(!anyNA(data[[time]]))
  one <- function(formula, data, family) {
    if (!is.null(offset)) formula <- update(formula, . ~ . + offset(log_effort))
    if (is.null(knots)) glmmTMB::glmmTMB(formula, data, family) else gam(formula, family, data, knots = knots)
  }
  if (!identical(family, "delta")) fits <- list(est = one(formula, data, family)) else {
    both <- if (is.list(formula)) formula else list(formula, formula)
    fits <- list(est1 = one(both[[1]], transform(data, cpue = positive), binomial()),
                 est2 = one(both[[2]], data[data$cpue > 0, ], Gamma("log")))
  }
  structure(list(fits = fits, data = data), class = "stand_in")
}
predict.stand_in <- function(object, newdata, re_form_iid, return_tmb_object = FALSE) {
  at <- transform(newdata, log_effort = 0)
  cbind(newdata, lapply(object$fits, function(fit) as.vector(predict(fit, at, re.form = re_form_iid))))
}
get_index <- function(obj, area, bias_correct) {
  rate <- if (is.null(obj[["est"]])) plogis(obj$est1) * exp(obj$est2) else exp(obj$est)
  data.frame(est = as.vector(tapply(area * rate, obj$step, sum)), se = NA)
}
"""


def spatial_run(family, terms, random=(), by_year="independent", with_fields=True, **more):
    trips = curved(family).query("year != 2003")
    trips[["east", "north"]] = np.random.default_rng(1).uniform(0, 100, (len(trips), 2))
    positions = {"x": "east", "y": "north", "position_units": "km"}
    fields = {"space": {"knots": 15, "by_year": by_year}} if with_fields else {}
    return index_run(trips, model_of(family, terms, random, **more), positions, **fields)


MODELS = {
    "Tweedie with vessels, AR1": {"family": "tweedie", "terms": ["area"], "random": ["vessel"], "by_year": "ar1"},
    "negative binomial by year and area": {"family": "negbin", "terms": ["area"], "random": ["year:area"]},
    "delta-gamma, two formulas": {"family": "delta_gamma", "terms": ["area", "season"], "binomial": ["area"]},
    "delta-gamma, one smooth": {"family": "delta_gamma", "terms": ["depth"], "smooth": {"depth": "auto"}},
    "delta-gamma, apart": {"family": "delta_gamma", "terms": ["depth"], "binomial": [], "smooth": {"depth": "auto"}},
}


def with_stand_in(files):
    functions = re.sub(rb"(?s)for \(package.*?library\(sdmTMB\)", b"", files["spatial.R"])
    return files | {"spatial.R": functions + STAND_IN, "refit.R": files["refit.R"] + b'cat("Index:", result$R)'}


if __name__ == "__main__":
    scripts = [with_stand_in(script_files(spatial_run(**model))) for model in MODELS.values()]
    for (name, model), printed in zip(MODELS.items(), in_r(scripts), strict=True):
        plain = spatial_run(**model, with_fields=False).index()
        if found := re.search(r"Index: (.*)", printed):
            printed = f"{np.abs(np.array(found[1].split(), float) / plain.index[plain.ok] - 1).max():.1e}"
        print(f"{name:40}{printed}")
