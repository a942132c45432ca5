# 30 independent Gamma(2) parameters. Prints log densities, or with the argument "draws", exact draws.
if (identical(commandArgs(trailingOnly = TRUE), "draws")) {
  set.seed(1)
  write.csv(matrix(rgamma(10000 * 30, shape = 2), ncol = 30), row.names = FALSE)
} else {
  points <- matrix(scan("stdin", quiet = TRUE), ncol = 30, byrow = TRUE)
  writeLines(sprintf("%.17g", rowSums(dgamma(points, shape = 2, log = TRUE))))
}
