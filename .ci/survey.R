# Compares households, replicates and bounds with R's survey package, on a real sample.
# usage: Rscript survey.R FOLDER, in an empty folder and with elpis on the PATH
suppressMessages(library(survey))
folder <- commandArgs(trailingOnly = TRUE)[1]
sample <- read.csv(file.path(folder, "sample.csv"), stringsAsFactors = TRUE, check.names = FALSE)
targets <- read.csv(file.path(folder, "targets.csv"))
variables <- unique(targets$variable)
for (name in unique(targets$variable[targets$level != ""])) sample[[name]] <- factor(sample[[name]])

set.seed(1)
sample$home <- (seq_len(nrow(sample)) + 1) %/% 3
sample$base <- ave(sample$weight, sample$home)
replicates <- sapply(1:4, function(k) sample$base * runif(max(sample$home) + 1, 0.5, 1.5)[sample$home + 1])
colnames(replicates) <- paste0("rep", 1:4)
write.csv(cbind(sample, replicates), "sample.csv")

formula <- reformulate(variables)
totals <- setNames(targets$total, paste0(targets$variable, targets$level))
counted <- targets$variable == targets$variable[targets$level != ""][1]
population <- c("(Intercept)" = sum(targets$total[counted]), totals[colnames(model.matrix(formula, sample))[-1]])

agree <- function(theirs, ...) {
  arguments <- c("calibrate --sample sample.csv --weight base --out out.csv --targets", file.path(folder, "targets.csv"), ...)
  stopifnot(system2("elpis", arguments, stdout = FALSE) == 0)
  ours <- read.csv("out.csv")
  stopifnot(max(abs(as.matrix(ours[startsWith(names(ours), "calibrated_")]) / theirs - 1)) < 1e-6)
}
rake <- function(design, ...) calibrate(design, formula, population, epsilon = 1e-11, maxit = 500, ...)

design <- svydesign(ids = ~home, weights = ~base, data = sample)
agree(weights(rake(design, calfun = "raking", aggregate.stage = 1)), "--household home")
free <- range(weights(rake(design, calfun = "raking", aggregate.stage = 1)) / sample$base)
bounds <- 1 + 0.9 * (free - 1)
limits <- paste("--min-ratio", bounds[1], "--max-ratio", bounds[2])
agree(weights(rake(design, calfun = "raking", aggregate.stage = 1, bounds = bounds)), "--household home", limits)
agree(weights(rake(design, calfun = "linear", aggregate.stage = 1, bounds = bounds)), "--household home --distance linear", limits)

replicated <- svrepdesign(data = sample, weights = ~base, repweights = replicates, type = "bootstrap", combined.weights = TRUE)
raked <- rake(replicated, calfun = "raking", compress = FALSE)
agree(cbind(weights(raked, "sampling"), weights(raked, "analysis")), "--replicates 'rep?'")
