# What the R package must do wherever it is installed.
library(rwmsim)

stopifnot(Sys.which(c("go", "simulate")) == "")
set.seed(1)

log_density <- function(x) -rowSums(x^2) / 2

step <- function(x) {
  y <- x + 1.4 * rnorm(length(x))
  accept <- log(runif(nrow(x))) < log_density(y) - log_density(x)
  x[accept, ] <- y[accept, ]
  x
}

before <- matrix(rnorm(6e4), ncol = 3)
stopifnot(
  identical(run(target = "gaussian", dim = 10, scale = c(0.5, 1))$verdict, "pass"),
  identical(tune(before, logpdf = log_density)$basis, "measured"),
  identical(audit(sampler = step, target = "gaussian", dim = 3, scale = 1.4)$verdict, "pass"),
  identical(audit(before = before, after = step(before))$verdict, "pass"),
  identical(audit(before = before, after = 1.1 * step(before))$verdict, "fail")
)
cat("The R package works.\n")
