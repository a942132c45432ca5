# Each line in is a count of chains and then their draws. Each line out is R-hat and bulk ESS.
for (line in readLines(file("stdin"))) {
  v <- scan(text = line, quiet = TRUE)
  x <- matrix(v[-1], ncol = v[1])
  cat(sprintf("%.15g %.15g\n", posterior::rhat(x), posterior::ess_bulk(x)))
}
