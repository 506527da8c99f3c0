# Times R on the files that run.py wrote. Usage: Rscript peers.R FOLDER WORK [FILE]. Prints JSON.
suppressMessages({ library(glmmTMB); library(pscl); library(lme4); library(mgcv); library(jsonlite) })
folder <- commandArgs(TRUE)[1]
work <- commandArgs(TRUE)[2]
file <- commandArgs(TRUE)[3]
read <- function(name) {
  rows <- read.csv(file.path(folder, paste0(name, ".csv")), stringsAsFactors = TRUE)
  if (!is.null(rows$year)) rows$year <- factor(rows$year)
  rows
}
# The best of a few runs, as for our own side, with the answer of the last. A slow fit is run once.
timed <- function(fit, answer, runs = 3) {
  seconds <- cpu <- Inf
  for (run in seq_len(runs)) {
    taken <- system.time(model <- fit())
    seconds <- min(seconds, taken[["elapsed"]])
    cpu <- min(cpu, taken[["user.self"]] + taken[["sys.self"]])
    if (seconds > 5) break
  }
  list(seconds = seconds, cpu = cpu, answer = unname(answer(model)))
}
objective <- function(model) -model$fit$objective
year_index <- function(model) {
  values <- exp(coef(model)[startsWith(names(coef(model)), "year")])
  values / mean(values)
}
smooths <- count ~ 0 + year + area + s(depth, bs = "cr") + s(month, bs = "cc") + s(temperature, bs = "cr") +
  s(vessel, bs = "re") + offset(log(effort))
months <- list(month = c(0.5, 12.5))
rate <- "catch ~ year + trip_type + season + vessel_size + party_size"
zero <- "year + season + vessel_size + trip_type + region"

rows <- read(file)
result <- switch(work,
  zinb = , zinb_offset = {
    formula <- as.formula(paste(rate, if (work == "zinb_offset") "+ offset(log(effort))"))
    timed(function() glmmTMB(formula, rows, nbinom2, ziformula = as.formula(paste("~", zero))), objective)
  },
  pscl = timed(function() zeroinfl(as.formula(paste(rate, "|", zero)), rows, dist = "negbin"), function(m) c(logLik(m)), 1),
  stephens_maccall = timed(function() glm(target ~ ., binomial, rows), function(model) coef(model)[-1]),
  mixed = timed(
    function() list(
      lmer(log(catch / effort) ~ year + area + season + (1 | year:area) + (1 | year:season) + (1 | year:vessel),
           rows[rows$catch > 0, ]),
      # Summed to strata, which gives the same estimates as single trips and is far quicker.
      glmer(cbind(hit, miss) ~ year + duration + area + (1 | year:area), family = binomial,
            aggregate(cbind(hit = catch > 0, miss = catch == 0) ~ year + duration + area, rows, sum))
    ),
    function(m) c(unlist(VarCorr(m[[1]])[c("year:area", "year:season", "year:vessel")]), unlist(VarCorr(m[[2]])))
  ),
  random_tweedie = timed(
    function() glmmTMB(weight ~ year + area + (1 | vessel) + offset(log(effort)), rows, tweedie), objective
  ),
  random_zinb = timed(
    function() glmmTMB(inflated ~ year + area + (1 | vessel) + offset(log(effort)), rows, nbinom2, ziformula = ~ year + area),
    objective
  ),
  gam = timed(function() gam(smooths, nb(), rows, method = "REML", knots = months), year_index),
  bam = timed(function() bam(smooths, nb(), rows, discrete = TRUE, knots = months), year_index),
  sdmTMB = if (requireNamespace("sdmTMB", quietly = TRUE)) {
    triangles <- fmesher::fm_rcdt_2d_inla(loc = as.matrix(read("vertices")), tv = as.matrix(read("triangles")))
    rows$time <- as.integer(rows$year)
    grid <- merge(read("grid"), unique(rows[c("year", "time")]))
    timed(function() {
      mesh <- sdmTMB::make_mesh(rows, c("X", "Y"), mesh = triangles)
      fit <- sdmTMB::sdmTMB(catch ~ 0 + year, rows, mesh, time = "time", family = sdmTMB::delta_lognormal())
      sdmTMB::get_index(predict(fit, grid, return_tmb_object = TRUE), bias_correct = TRUE, area = 4)
    }, function(index) index$est, 1)
  } else {
    list(absent = TRUE)
  }
)
result$megabytes <- as.numeric(gsub("\\D", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE))) / 1024
cat(toJSON(result, auto_unbox = TRUE, digits = 12))
