\name{rwmsim_result}
\alias{rwmsim_result}
\alias{print.rwmsim_result}
\alias{as.data.frame.rwmsim_result}
\alias{plot.rwmsim_result}
\title{What a Command Returns}
\description{
A result is the command's JSON as a list, with fields such as \code{verdict} and \code{cells}. It prints as the
command's table. \code{as.data.frame} gives a row for each cell, with columns such as \code{ear_estimate}.

If the command was given \code{plot = TRUE} or a file's name, or for an audit \code{html = TRUE}, \code{plot} opens the
picture in the viewer or a browser. Jupyter, R Markdown and Quarto show it below the table.
}
\usage{
\method{print}{rwmsim_result}(x, ...)
\method{as.data.frame}{rwmsim_result}(x, ...)
\method{plot}{rwmsim_result}(x, ...)
}
\arguments{
\item{x}{A result.}
\item{\dots}{Not used.}
}
\value{\code{as.data.frame} returns a data frame. The others return \code{x}, invisibly.}
\examples{
result <- exact(target = "gaussian", dim = 10, scale = c(0.5, 1))
result$cells[[1]]$ear$exact
as.data.frame(result)
}
