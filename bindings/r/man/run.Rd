\name{run}
\alias{run}
\alias{exact}
\alias{optimum}
\alias{limit}
\alias{arguments}
\alias{rwmsim}
\title{Study the Random Walk Metropolis on a Known Target}
\description{
\code{run} simulates chains, and sets their acceptance rate and efficiency beside the exact values.
\code{exact} computes those without simulating. \code{optimum} finds the best scale, and \code{limit} finds the best
acceptance rate as the dimension goes to infinity.

For your own posterior see \code{\link{tune}}, and to test a sampler see \code{\link{audit}}.
}
\usage{
run(study = NULL, ...)
exact(...)
optimum(...)
limit(...)
arguments(command)
}
\arguments{
\item{study}{The path of a study file.}
\item{\dots}{The flags of the command, with \code{_} for \code{-}, such as \code{target}, \code{dim}, \code{scale},
  \code{seed} and \code{plot}. A list of numbers or of laws is a vector, a switch is \code{TRUE}, and a matrix is a
  matrix or a path. \code{arguments("run")} prints all those of \code{run}.}
\item{command}{The name of one of these functions, or \code{"tune"} or \code{"audit"}.}
}
\details{
For Gaussian jumps the scale is a standard deviation, not a variance.

Each function runs the program \command{simulate}. That is the one which the option \code{rwmsim.program} names, or else
the package's own, or else the one on the path. Its random draws follow \code{seed}, and not \code{set.seed}.
Bad input raises an error of class \code{rwmsim_error}.
}
\value{An \code{\link{rwmsim_result}}.}
\references{
C. Sherlock and G. Roberts (2009). Optimal scaling of the random walk Metropolis on elliptically symmetric unimodal
targets. \emph{Bernoulli} 15(3), 774--798.
}
\examples{
result <- run(target = "gaussian", dim = 10, scale = c(0.5, 1), precision = 0.01)
result$verdict
as.data.frame(optimum(target = c("gaussian", "student-t:df=5"), dim = 10))
}
