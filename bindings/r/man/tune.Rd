\name{tune}
\alias{tune}
\title{Find the Best Proposal for Your Own Posterior}
\description{
Gives the covariance of the best Gaussian random walk proposal, and the acceptance rate to expect, from draws of
any sampler.
}
\usage{
tune(draws, logpdf = NULL, ..., vectorized = NA)
}
\arguments{
\item{draws}{A matrix or data frame with a row for each draw, an array of iterations, chains and variables, an object
  from \pkg{coda}, \pkg{posterior} or \code{mcmc::metrop}, paths, or a list of chains.}
\item{logpdf}{The log density, up to a constant, and \code{-Inf} outside the support. It takes one point and returns
  one number, or takes a matrix with a row for each point and returns a number for each. The coordinates have the
  names of the draws' columns. Without it, the posterior is taken to be an ellipse.}
\item{\dots}{Other flags of the command, such as \code{columns}, \code{warmup} and \code{plot}.
  \code{arguments("tune")} prints them all.}
\item{vectorized}{Whether \code{logpdf} takes a matrix of points. By default it is tried both ways.}
}
\value{
An \code{\link{rwmsim_result}}, whose \code{jump_cov} is the covariance of the jumps, in the order of its \code{names}.
If no advice can be given, a warning says why.
}
\examples{
widths <- c(a = 1, b = 10)
draws <- t(replicate(2000, widths * rnorm(2)))
tune(draws, logpdf = function(x) -sum((x / widths)^2) / 2, evaluations = 2e4)$jump_cov
}
