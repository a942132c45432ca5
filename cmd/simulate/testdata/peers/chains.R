# Writes chains of R's samplers on N(0, I), d = 5, at scale 1.1, into the working folder.
# posterior also reads sample.csv, and its figures for that file go to posterior.txt.
set.seed(1)
d <- 5
scale <- 1.1
n <- 1e5
log_density <- function(x) -sum(x * x) / 2

metrop <- function(n) mcmc::metrop(log_density, rnorm(d), nbatch = n, scale = scale)$batch
mcmcpack <- function(n) {
  capture.output(chain <- MCMCpack::MCMCmetrop1R(
    log_density, rnorm(d), burnin = 0, mcmc = n, V = diag(scale^2, d), seed = sample.int(1e6, 1)
  ))
  as.matrix(chain)
}

for (name in c("metrop", "mcmcpack")) {
  run <- get(name)
  x <- run(n)
  write.csv(x, paste0("pass-", name, ".csv"))
  write.csv(x, gzfile(paste0("pass-", name, ".csv.gz")), row.names = FALSE)
  write.csv(x, paste0("pass-", name, "-utf16.csv"), fileEncoding = "UTF-16", eol = "\r\n")
  write.csv2(x, paste0("pass-", name, "-csv2.csv"))
  write.table(x, paste0("pass-", name, ".txt"))
  write.csv(x[c(TRUE, FALSE), ], paste0("thinning-", name, ".csv"))

  four <- aperm(replicate(4, run(n / 4)), c(1, 3, 2))
  dimnames(four) <- list(NULL, NULL, paste0("x[", 1:d, "]"))
  write.csv(posterior::as_draws_df(four), paste0("pass-", name, "-draws_df.csv"))
}

# MCMCmetrop1R has a generator of its own, which set.seed does not reach.
unseeded <- replicate(2, simplify = FALSE, {
  capture.output(chain <- MCMCpack::MCMCmetrop1R(log_density, rnorm(d), mcmc = n / 2, V = diag(scale^2, d)))
  as.matrix(chain)
})
write.csv(cbind(chain = rep(1:2, each = n / 2), do.call(rbind, unseeded)), "not-independent-metrop1R.csv")

draws <- posterior::as_draws_df(read.csv("sample.csv", check.names = FALSE))
figures <- posterior::summarise_draws(draws, "rhat", "ess_bulk")
cat(sprintf("%.15g %.15g\n", figures$rhat, figures$ess_bulk), file = "posterior.txt", sep = "")
