# Times R on the files that run.py wrote. Usage: Rscript peers.R FOLDER WORK. Prints JSON.
suppressMessages({ library(glmmTMB); library(pscl); library(lme4); library(jsonlite) })
folder <- commandArgs(TRUE)[1]
work <- commandArgs(TRUE)[2]
read <- function(name) {
  rows <- read.csv(file.path(folder, name), stringsAsFactors = TRUE)
  if (!is.null(rows$year)) rows$year <- factor(rows$year)
  rows
}
# The best of a few runs, as for our own side. A slow fit is run once.
timed <- function(fit, runs = 3) {
  best <- Inf
  for (run in seq_len(runs)) {
    best <- min(best, system.time(model <- fit())[["elapsed"]])
    if (best > 8) break
  }
  list(seconds = best, model = model)
}
rate <- "catch ~ year + trip_type + season + vessel_size + party_size"
zero <- "year + season + vessel_size + trip_type + region"

result <- switch(work,
  zinb = , zinb_offset = {
    rows <- read("cobia.csv")
    formula <- as.formula(paste(rate, if (work == "zinb_offset") "+ offset(log(effort))"))
    t <- timed(function() glmmTMB(formula, rows, nbinom2, ziformula = as.formula(paste("~", zero))))
    list(seconds = t$seconds, answer = -t$model$fit$objective)
  },
  pscl = {
    rows <- read("cobia.csv")
    t <- timed(function() zeroinfl(as.formula(paste(rate, "|", zero)), rows, dist = "negbin"), 1)
    list(seconds = t$seconds, answer = as.numeric(logLik(t$model)))
  },
  stephens_maccall = {
    rows <- read("presence.csv")
    t <- timed(function() glm(target ~ ., binomial, rows))
    list(seconds = t$seconds, answer = unname(coef(t$model)[-1]))
  },
  mixed = {
    rows <- read("grouper.csv")
    t <- timed(function() list(
      lmer(log(catch / effort) ~ year + area + season + (1 | year:area) + (1 | year:season) + (1 | year:vessel),
           rows[rows$catch > 0, ]),
      # Summed to strata, which gives the same estimates as single trips and is far quicker.
      glmer(cbind(hit, miss) ~ year + duration + area + (1 | year:area), family = binomial,
            aggregate(cbind(hit = catch > 0, miss = catch == 0) ~ year + duration + area, rows, sum))
    ))
    variances <- VarCorr(t$model[[1]])[c("year:area", "year:season", "year:vessel")]
    list(seconds = t$seconds, answer = unname(c(unlist(variances), unlist(VarCorr(t$model[[2]])))))
  }
)
result$megabytes <- as.numeric(gsub("\\D", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE))) / 1024
cat(toJSON(result, auto_unbox = TRUE, digits = 12))
