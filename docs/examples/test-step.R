test_that("step is a random walk Metropolis", {
  flags <- "--target gaussian --dim 3 --scale 1.4"
  audit <- system2("simulate", c("audit --sampler", shQuote("Rscript step.R"), flags), stdout = TRUE, stderr = TRUE)
  expect(is.null(attr(audit, "status")), paste(audit, collapse = "\n"))
})
