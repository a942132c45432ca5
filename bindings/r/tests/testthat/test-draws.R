set.seed(2)
flat <- cbind(`a, "b" c` = rnorm(2000), b = 10 * rnorm(2000))

expect_deviations <- function(draws) {
  deviations <- sapply(tune(draws)$coordinates, function(coordinate) coordinate$sd)
  testthat::expect_equal(deviations, unname(apply(flat, 2, sd)), tolerance = 1e-3)
}

test_that("draws in R's own forms have their own deviations", {
  expect_deviations(flat)
  expect_deviations(unname(flat))
  expect_deviations(as.data.frame(flat))
  expect_deviations(t(flat))
  expect_deviations(apply(flat, 1, identity, simplify = FALSE))
  expect_deviations(list(a = flat[, 1], b = flat[, 2]))
  expect_deviations(list(flat[1:1000, ], flat[-(1:1000), ]))
  expect_deviations(array(flat, c(500, 4, 2)))
  expect_deviations(array(flat, c(500, 4, 2), list(NULL, NULL, c("a", "b"))))
  expect_identical(tune(flat)$names, colnames(flat))
  expect_identical(tune(flat, columns = "b")$names, "b")
})

test_that("so do coda's and posterior's", {
  skip_if_not_installed("coda")
  skip_if_not_installed("posterior")
  chains <- coda::mcmc.list(coda::mcmc(flat[1:1000, ]), coda::mcmc(flat[-(1:1000), ]))
  expect_deviations(coda::mcmc(flat))
  expect_deviations(chains)
  expect_deviations(posterior::as_draws_array(chains))
  expect_deviations(posterior::as_draws_df(chains))
  expect_deviations(posterior::as_draws_rvars(chains))
})

test_that("poor draws give a warning, and bad ones an error that names them", {
  expect_warning(tune(apply(flat, 2, cumsum)), "no covariance")
  for (draws in list(NULL, sum, list(a = 1:2, b = 1:3), replace(flat, 7, NA))) {
    expect_error(tune(draws), "^draws", class = "rwmsim_error")
  }
})

test_that("before and after take any table", {
  before <- matrix(rnorm(1e4), ncol = 2)
  after <- matrix(rnorm(1e4), ncol = 2)
  for (table in c(identity, as.data.frame, function(rows) rows[, 1], function(rows) list(a = rows[, 1] > 1))) {
    expect_pass(audit(before = table(before), after = table(after)))
    expect_identical(audit(before = table(before), after = table(after + 0.3))$verdict, "fail")
  }
})
