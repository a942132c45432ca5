\name{audit}
\alias{audit}
\alias{expect_pass}
\title{Test a Sampler}
\description{
\code{audit} tests whether a sampler is right, and names the likely fault if it is not. Give \code{sampler}, or
\code{before} and \code{after}, or \code{draws}.

\code{expect_pass} is an expectation for \pkg{testthat}. It fails, and shows the table, unless the verdict is
\code{"pass"}. Being inconclusive is not passing.
}
\usage{
audit(draws = NULL, ..., sampler = NULL, before = NULL, after = NULL, vectorized = NA)
expect_pass(result)
}
\arguments{
\item{draws}{Saved chains on a known \code{target}, in any form that \code{\link{tune}} takes.}
\item{\dots}{Other flags of the command, such as \code{target}, \code{dim}, \code{scale}, \code{any_sampler},
  \code{points} and \code{html}. \code{arguments("audit")} prints them all.}
\item{sampler}{Your step on a known \code{target}. It takes an n by d matrix of points, and returns the states after a
  step from each, or an n by k by d array of the states after each of k steps. Or it takes one point, and returns one
  state or a k by d matrix.}
\item{before, after}{For a model of your own. Each row of \code{before} is a draw from the prior. Simulate data from it,
  run your sampler from it on those data, and put the result in the same row of \code{after}. Add the log likelihood
  to both as a column, or a sampler that ignores the data will pass.}
\item{vectorized}{Whether \code{sampler} takes a matrix of points. By default it is tried both ways.}
\item{result}{What \code{audit} or \code{\link{run}} returned.}
}
\value{An \code{\link{rwmsim_result}}, whose \code{verdict} is \code{"pass"}, \code{"fail"} or \code{"inconclusive"}.}
\examples{
step <- function(x) {
  y <- x + 1.4 * rnorm(length(x))
  accept <- log(runif(nrow(x))) < (rowSums(x^2) - rowSums(y^2)) / 2
  x[accept, ] <- y[accept, ]
  x
}
audit(sampler = step, target = "gaussian", dim = 3, scale = 1.4, points = 1e5)
}
