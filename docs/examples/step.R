set.seed(as.integer(Sys.getenv("RWMSIM_SEED")))
log_density <- function(x) -rowSums(x^2) / 2

x <- as.matrix(read.table("stdin", colClasses = "numeric")) # one point a row
y <- x + 1.4 * rnorm(length(x))
accept <- log(runif(nrow(x))) < log_density(y) - log_density(x)
x[accept, ] <- y[accept, ]
write.table(x, row.names = FALSE, col.names = FALSE)
