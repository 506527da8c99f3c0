# Writes R files of many classes to the folder that is given. Each expected value in test_r_files.py is typed here.
# Needs haven, lubridate, units, bit64, hms, zoo, data.table, chron and sp.
suppressPackageStartupMessages(library(lubridate))
folder <- commandArgs(trailingOnly = TRUE)[1]
keep <- function(name, ...) {
  table <- data.frame(n = 1:3)
  columns <- list(...)
  for (heading in names(columns)) table[[heading]] <- columns[[heading]]
  saveRDS(table, file.path(folder, paste0(name, ".rds")))
  invisible(table)
}
with_unit <- function(x, unit) units::set_units(x, unit, mode = "standard")
days <- as.Date(c("2001-01-15", NA, "2004-11-30"))
start <- as.POSIXct("2020-06-01 04:00:00", tz = "UTC")

keep("classes",
  difftime = as.difftime(c(1.5, NA, 4), units = "hours"),
  period = c(hours(2) + minutes(30) + seconds(36), NA, days(1) + hours(1)),
  months = months(1:3),
  duration = dhours(c(1, NA, 0.5)),
  interval = interval(start, start + c(60, NA, 7200)),
  hms = hms::hms(hours = c(5.5, NA, 26)),
  itime = data.table::as.ITime(c("05:30:00", NA, "23:59:59")),
  idate = data.table::as.IDate(days),
  posixlt = strptime(c("2001-01-15 22:30", NA, "2004-11-30 00:00"), "%Y-%m-%d %H:%M", tz = "America/Halifax"),
  no_zone = as.POSIXct(c(0, NA, 3600), origin = "1970-01-01"),
  yearmon = zoo::as.yearmon(days),
  yearqtr = zoo::as.yearqtr(days),
  chron = chron::chron(c(0, NA, 1.5), origin. = c(month = 1, day = 1, year = 1960)),
  chron_time = chron::times(c(0.25, NA, 0.5)),
  integer64 = bit64::as.integer64(c("9007199254740993", NA, "-7")),
  kg = with_unit(c(1, NA, 3), "kg"),
  rate = with_unit(c(1, NA, 3), "kg/h"),
  gear = haven::labelled(c(1, 2, 9), c(line = 1, trap = 2)),
  port = haven::labelled(c("k", "m", "x"), c("Key West" = "k", Miami = "m")),
  depth = haven::labelled(c(10, 999, 30), c("not recorded" = 999)),
  declared = haven::labelled_spss(c(5, -99, 950), na_values = -99, na_range = c(900, Inf)),
  tagged = haven::labelled(c(1, haven::tagged_na("a"), 2), c(refused = haven::tagged_na("a"))),
  sas_year = structure(as.numeric(days - as.Date("1960-01-01")), format.sas = "YEAR"),
  stata_month = structure(c(492, NA, 538), format.stata = "%tm"),
  roman = as.roman(c(1, NA, 3)),
  own = structure(c(1, NA, 3), class = "tenths"),
  scaled = scale(c(1, 2, 3)),
  as_is = I(c(1, NA, 3)),
  sorted = sort(c(3, 1, 2)),
  deferred = as.character(c(100000, NA, 2.5)),
  matrix = matrix(1:6, 3),
  complex = c(1i, 2, 3)
)
keep("other_units",
  difftime = as.difftime(c(30, 90, NA), units = "mins"),
  hms = as.difftime(c(30, 90, NA), units = "mins"),
  kg = with_unit(c(1, 10, NA), "lb"),
  rate = with_unit(c(1, 2, 3), "lb/h"),
  gear = haven::labelled(c(1, 2, 2), c(trap = 1, line = 2))
)

# A workspace as an analyst leaves it: the table, a larger one that was fitted, and all that a fit brings along.
trips <- data.frame(year = 2001:2003, port = c("S\u00e3o Tom\u00e9", NA, "a \"b\"\\c"), fish = c(0.1, NA, -Inf))
fit <- glm(y ~ x, poisson, data.frame(x = 1:8, y = c(0, 1, 1, 3, 2, 5, 4, 9)))
long_formula <- reformulate(paste0("s", 1:1500), "y")
compiled <- compiler::cmpfun(function(x, ...) {
  for (i in 1:3) x <- switch(class(x)[1], numeric = x + i, function(y) y)
  x
})
circle <- new.env()
circle$itself <- circle
others <- list(sum, `if`, as.raw(1:3), 1i, quote(a), expression(1 + 2), new("externalptr"), asNamespace("stats"))
save(fit, long_formula, compiled, circle, others, trips, file = file.path(folder, "workspace.RData"), compress = "xz")
save(compiled, others, trips, file = file.path(folder, "ascii.RData"), ascii = TRUE, compress = "gzip")
saveRDS(trips, file.path(folder, "version_2.rds"), version = 2, compress = "bzip2")
saveRDS(trips, file.path(folder, "hexadecimal.rds"), ascii = NA)
writeBin(serialize(trips, NULL, xdr = FALSE), file.path(folder, "binary.rds"))

sets <- data.frame(lon = c(-80.5, -81), lat = c(25, 26.5), fish = c(3, 0))
sp::coordinates(sets) <- ~ lon + lat
saveRDS(sets, file.path(folder, "sp.rds"))
point <- function(x, y) structure(c(x, y), class = c("XY", "POINT", "sfg"))
sets <- data.frame(fish = c(3, 0))
sets$geometry <- structure(list(point(-80.5, 25), point(-81, 26.5)), class = c("sfc_POINT", "sfc"))
saveRDS(structure(sets, class = c("sf", "data.frame")), file.path(folder, "sf.rds"))
