# Usage: Rscript sample.R SCALE DRAWS.csv, where SCALE is a number or a script that sets scale.
source("model.R")
args <- commandArgs(trailingOnly = TRUE)
if (file.exists(args[1])) source(args[1]) else scale <- as.numeric(args[1])

set.seed(1)
run <- mcmc::metrop(log_posterior, initial = rep(0, 5), nbatch = 20000, scale = scale)
draws <- run$batch
colnames(draws) <- c("intercept", "b1", "b2", "b3", "b4")
write.csv(draws, args[2], row.names = FALSE)

cat(sprintf("acceptance rate %.3f, lowest ESS %.0f\n", run$accept, min(apply(draws, 2, posterior::ess_bulk))))
