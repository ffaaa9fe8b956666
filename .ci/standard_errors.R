# Compares standard errors from linearised values with those of R's survey package, on a real sample.
# usage: Rscript standard_errors.R FOLDER LIB, where LIB is the folder lib of the unpacked archive
suppressMessages({library(rJava); library(survey)})
arguments <- commandArgs(trailingOnly = TRUE)
invisible(.jinit(list.files(arguments[2], "^(elpis-kernel|elpis-solvers|hppc).*jar$", full.names = TRUE)))
sample <- read.csv(file.path(arguments[1], "sample.csv"), stringsAsFactors = TRUE)
targets <- read.csv(file.path(arguments[1], "targets.csv"))
variables <- unique(targets$variable)
sample$home <- (seq_len(nrow(sample)) + 1) %/% 3
sample$base <- ave(sample$weight, sample$home)
amount <- sample[[tail(variables, 1)]]
sample$y <- as.numeric(amount > median(amount))

formula <- reformulate(variables)
totals <- setNames(targets$total, paste0(targets$variable, targets$level))
population <- c("(Intercept)" = sum(targets$total[targets$variable == variables[1]]), totals[colnames(model.matrix(formula, sample))[-1]])
design <- function(w) svydesign(ids = ~home, weights = w, data = sample)
theirs <- function(w, ...) {
  as.vector(SE(svytotal(~y, calibrate(design(w), formula, population, epsilon = 1e-11, maxit = 500, ...))))
}

ours <- function(distance, households = FALSE) {
  builder <- J("dev.elpis.solvers.Calibration")$builder(nrow(sample))$baseWeights(.jarray(sample$base))
  for (name in c(variables, "home")) {
    column <- sample[[name]]
    if (is.factor(column) || name == "home") builder$categorical(name, J("java.util.Arrays")$asList(.jarray(as.character(column))))
    else builder$numeric(name, .jarray(as.double(column)))
  }
  for (k in seq_len(nrow(targets))) builder$target(targets$variable[k], targets$level[k], as.double(targets$total[k]))
  builder$distance(J("dev.elpis.solvers.Calibration$Distance")$valueOf(distance))
  if (distance == "LINEAR") builder$ratioBounds(-1e6, Inf)
  if (households) builder$households("home")
  result <- J("dev.elpis.solvers.Elpis")$solve(builder$build(), J("dev.elpis.solvers.Options")$builder()$retain(TRUE)$build())
  values <- result$influence(.jarray(sample$y))
  list(weights = result$weights(), error = as.vector(SE(svytotal(values / sample$base, design(sample$base)))))
}

agree <- function(name, found, expected, within) {
  cat(sprintf("%-44s %.8g %.8g\n", name, found, expected))
  stopifnot(abs(found / expected - 1) < within)
}
agree("linear", ours("LINEAR")$error, theirs(sample$base), 1e-6)
agree("linear, with households", ours("LINEAR", TRUE)$error, theirs(sample$base, aggregate.stage = 1), 1e-6)
# survey's regression has the weights that the design had before. So it agrees on raking only if those are raked already.
raked <- ours("ENTROPY")
agree("raking, beside a design with the same weights", raked$error, theirs(raked$weights), 1e-6)
agree("raking, beside survey's own", raked$error, theirs(sample$base, calfun = "raking"), 0.02)
