# Calls Elpis in process through rJava, and compares its weights with those of survey::calibrate.
# usage: Rscript calibrate.R LIB, where LIB is the folder lib of the unpacked archive
suppressMessages({library(rJava); library(survey)})
jars <- list.files(commandArgs(TRUE)[1], "^(elpis-kernel|elpis-solvers|hppc).*jar$", full.names = TRUE)
invisible(.jinit(jars, parameters = "--add-modules=jdk.incubator.vector"))

data(api)
counts <- c(E = 4421, H = 755, M = 1018)
builder <- J("dev.elpis.solvers.Calibration")$builder(nrow(apiclus1))
builder <- builder$baseWeights(.jarray(apiclus1$pw))$numeric("api99", .jarray(as.double(apiclus1$api99)))
kinds <- J("java.util.Arrays")$asList(.jarray(levels(apiclus1$stype)))
builder <- builder$categorical("stype", kinds, .jarray(as.integer(apiclus1$stype) - 1L))
for (kind in names(counts)) builder <- builder$target("stype", kind, counts[[kind]])
problem <- builder$target("api99", "", 3914069)$build()
options <- J("dev.elpis.solvers.Options")$builder()$retain(TRUE)$build()
result <- J("dev.elpis.solvers.Elpis")$solve(problem, options)$requireOptimal()
ours <- result$weights()

totals <- c(stypeE = 4421, stypeH = 755, stypeM = 1018, api99 = 3914069)
design <- function(w) svydesign(~dnum, weights = w, fpc = ~fpc, data = apiclus1)
theirs <- calibrate(design(apiclus1$pw), ~0 + stype + api99, totals, calfun = "raking", epsilon = 1e-10)
stopifnot(max(abs(ours / weights(theirs) - 1)) < 1e-6)

# Calibrating again leaves the weights as they are, and tells survey what they were calibrated to.
errors <- sapply(list(plain = design(ours), recalibrated = calibrate(design(ours), ~0 + stype + api99, totals), survey = theirs),
                 function(one) as.vector(SE(svymean(~api00, one))))

# The mean's linearised values are those of the total of its deviations, over the population. Their sum has its standard error.
deviations <- apiclus1$api00 - weighted.mean(apiclus1$api00, ours)
values <- result$influence(.jarray(deviations)) / sum(ours)
errors[["influence"]] <- SE(svytotal(values / apiclus1$pw, design(apiclus1$pw)))
print(errors)
stopifnot(abs(errors[["recalibrated"]] / errors[["survey"]] - 1) < 0.1)
stopifnot(abs(errors[["influence"]] / errors[["recalibrated"]] - 1) < 1e-6)
