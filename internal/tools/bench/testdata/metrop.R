# RWM on N(0, I) by mcmc::metrop.
# Usage: Rscript metrop.R DIM STEPS. Prints CPU nanoseconds a step and the acceptance rate.
args <- as.numeric(commandArgs(TRUE))
d <- args[1]
batch <- max(args[2] %/% 100, 1)
invisible(loadNamespace("mcmc"))
set.seed(1)
time <- system.time(
  out <- mcmc::metrop(function(x) -sum(x * x) / 2, rnorm(d), nbatch = 100, blen = batch, scale = 2.38 / sqrt(d))
)
cat(1e9 * (time[["user.self"]] + time[["sys.self"]]) / (100 * batch), out$accept, "\n")
