# Rakes with R's survey package, with replicates or area by area if the files have those.
# Prints the seconds of the calls alone, and the sum of the squares of the last column of weights.
# usage: Rscript calibrate.R SAMPLE TARGETS
suppressMessages(library(survey))
files <- commandArgs(trailingOnly = TRUE)
sample <- read.csv(files[1], stringsAsFactors = TRUE)
targets <- read.csv(files[2])
formula <- ~ a + b + c + d + income
columns <- colnames(model.matrix(formula, head(sample)))
populations <- lapply(if (is.null(targets$area)) list(targets) else split(targets, targets$area), function(own) {
  totals <- setNames(own$total, paste0(own$variable, own$level))
  c("(Intercept)" = sum(own$total[own$variable == "a"]), totals[columns[-1]])
})

rake <- function(design, population, sparse) {
  taken <- system.time(
    raked <- calibrate(design, formula, population, calfun = "raking", sparse = sparse, compress = FALSE),
    gcFirst = FALSE)
  weights <- as.matrix(weights(raked, "analysis"))
  c(taken[["elapsed"]], sum(weights[, ncol(weights)]^2))
}

# The faster mode is found on the first calibration.
design <- svydesign(ids = ~1, weights = ~weight, data = sample)
invisible(loadNamespace("MASS"))
trials <- sapply(c(FALSE, TRUE), function(sparse) rake(design, populations[[1]], sparse))
sparse <- trials[1, 2] < trials[1, 1]
figures <- trials[, 1 + sparse]

replicates <- as.matrix(sample[startsWith(names(sample), "rep")])
if (ncol(replicates) > 0) {
  design <- svrepdesign(data = sample, weights = ~weight, repweights = replicates, type = "Fay", rho = 0.5)
}
if (ncol(replicates) > 0 || length(populations) > 1) {
  figures <- rowSums(sapply(populations, function(population) rake(design, population, sparse)))
}
cat(format(figures, digits = 15), "\n")
