# A logistic regression on the example data of the mcmc package, with N(0, 2²) priors.
data(logit, package = "mcmc")
x <- model.matrix(y ~ x1 + x2 + x3 + x4, logit)
y <- logit$y

log_posterior <- function(beta) {
  eta <- x %*% beta
  sum(plogis((2 * y - 1) * eta, log.p = TRUE)) - sum(beta^2) / 8
}
