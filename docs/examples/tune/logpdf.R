source("model.R")
points <- matrix(scan("stdin", quiet = TRUE), ncol = 5, byrow = TRUE)
writeLines(sprintf("%.17g", apply(points, 1, log_posterior)))
