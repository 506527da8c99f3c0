# Called by make_samples.py with the folders of the samples and of the fixtures.
folders <- commandArgs(trailingOnly = TRUE)
trips <- read.csv(file.path(folders[1], "trips.csv"))
saveRDS(trips, file.path(folders[1], "trips.rds"))
haven::write_sas(trips, file.path(folders[1], "trips.sas7bdat"))
save(trips, file = file.path(folders[1], "trips.RData"))

kinds <- data.frame(
  count = 1:3,
  weight = c(1.5, NA, 0),
  ocean = c("NA", NA, "S\u00e3o"),
  code = as.character(11:13),
  gear = factor(c("pot", NA, "line")),
  kept = c(TRUE, FALSE, NA),
  day = as.Date(c("2024-01-02", NA, "1969-12-31")),
  set = as.POSIXct(c("2024-07-01 22:30:00", NA, "2024-01-01 05:00:00"), tz = "America/New_York"),
  id = c(1511220180119001, 1511220180119002, NA)
)
kinds$nested <- list(1, 2, 3)
small <- data.frame(x = c(5, 6))
helper <- function(x) x + 1
save(small, helper, kinds, file = file.path(folders[2], "objects.RData"), compress = "xz")
saveRDS(1:3, file.path(folders[2], "vector.rds"), compress = FALSE)
saveRDS(kinds[1, c("count", "set")], file.path(folders[1], "local-time.rds"))
