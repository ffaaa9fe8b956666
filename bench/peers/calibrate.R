# Rakes with R's survey package. Prints the seconds of the call alone, and the sum of the squared weights.
# usage: Rscript calibrate.R SAMPLE TARGETS
suppressMessages(library(survey))
files <- commandArgs(trailingOnly = TRUE)
sample <- read.csv(files[1], stringsAsFactors = TRUE)
targets <- read.csv(files[2])
design <- svydesign(ids = ~1, weights = ~weight, data = sample)
formula <- ~ a + b + c + d + income
totals <- setNames(targets$total, paste0(targets$variable, targets$level))
columns <- colnames(model.matrix(formula, head(sample)))
population <- c("(Intercept)" = sum(targets$total[targets$variable == "a"]), totals[columns[-1]])

seconds <- Inf
for (sparse in c(FALSE, TRUE)) {
  taken <- system.time(raked <- calibrate(design, formula, population, calfun = "raking", sparse = sparse))
  seconds <- min(seconds, taken[["elapsed"]])
}
cat(seconds, format(sum(weights(raked)^2), digits = 15), "\n")
