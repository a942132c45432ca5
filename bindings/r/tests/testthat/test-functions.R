set.seed(3)
widths <- c(a = 1, b = 10)
draws <- t(replicate(4000, widths * rnorm(2)))

step_of_many <- function(scale) {
  function(x) {
    y <- x + scale * rnorm(length(x))
    accept <- log(runif(nrow(x))) < (rowSums(x^2) - rowSums(y^2)) / 2
    x[accept, ] <- y[accept, ]
    x
  }
}

step_of_one <- function(scale) {
  function(x) {
    y <- x + scale * rnorm(length(x))
    if (log(runif(1)) < (sum(x^2) - sum(y^2)) / 2) y else x
  }
}

audit_step <- function(step) audit(sampler = step, target = "gaussian", dim = 3, scale = 1.4, points = 2e4)

expect_nothing_left <- function() {
  testthat::expect_length(list.files(tempdir(), "^rwmsim"), 0)
  testthat::expect_length(ps::ps_children(ps::ps_handle()), 0)
}

test_that("a density of one point or of many gives the same advice, and sees the names", {
  one <- tune(draws, function(x) -(x[["a"]]^2 + (x[["b"]] / 10)^2) / 2, evaluations = 2e4)
  many <- tune(draws, function(x) -(x[, "a"]^2 + (x[, "b"] / 10)^2) / 2, evaluations = 2e4)
  expect_identical(one, many)
  expect_identical(one$basis, "measured")
  expect_identical(dim(one$jump_cov), c(2L, 2L))
  expect_equal(findInterval(optimum(target = "gaussian", dim = 2)$cells[[1]]$scale, one$scale_range), 1)
})

test_that("a density of one number is not taken for one of many", {
  logpdf <- function(x) -x^2 / 2 - sum((c(-1, 1) - as.vector(x))^2) / 2
  expect_identical(tune(rnorm(4000) / sqrt(3), logpdf, evaluations = 2e4)$outcome, "advised")
})

test_that("a right step passes, and a wrong one fails", {
  for (make_step in c(step_of_many, step_of_one)) {
    expect_success(expect_pass(audit_step(make_step(1.4))))
    expect_failure(expect_pass(audit_step(make_step(1.4^2))), "The verdict is fail")
  }
})

test_that("every step of a path is tested", {
  of_one <- function(scale) function(x) rbind(x <- step_of_one(1.4)(x), step_of_one(scale)(x))
  of_many <- function(scale) {
    function(x) aperm(array(c(x <- step_of_many(1.4)(x), step_of_many(scale)(x)), c(dim(x), 2)), c(1, 3, 2))
  }
  for (path in c(of_one, of_many)) {
    expect_pass(audit_step(path(1.4)))
    expect_identical(audit_step(path(2))$verdict, "fail")
  }
})

test_that("a step that would run on a matrix too is given one point", {
  gibbs <- function(x) replace(x, 1:3, rnorm(3))
  expect_pass(audit(sampler = gibbs, target = "gaussian", dim = 3, any_sampler = TRUE, points = 2e4))
})

test_that("a user's error comes back as itself, with its calls", {
  slip <- function(ignored) stop(errorCondition(paste("mine", length(ignored)), class = "mine"))
  for (logpdf in c(function(x) slip(diag(2) %*% x), function(x) slip(rowSums(x)))) {
    calls <- NULL
    keep_calls <- function(error) calls <<- sys.calls()
    expect_error(withCallingHandlers(suppressMessages(tune(draws, logpdf)), error = keep_calls), class = "mine")
    expect_match(as.character(calls), "^slip", all = FALSE)
    expect_nothing_left()
  }
})

test_that("a wrong answer is blamed on the function", {
  for (step in list(function(x) x[, 1:2], function(x) NULL, function(x) list(x, TRUE), function(x) x * NA, 3)) {
    expect_error(suppressMessages(audit_step(step)), "^sampler: ", class = "rwmsim_error")
  }
})

test_that("long work shows progress, and an interrupt ends it", {
  skip_on_os("windows")
  system(sprintf("sleep %d && kill -INT %d", quiet_seconds + 2, Sys.getpid()), wait = FALSE)
  shown <- capture.output(type = "message", {
    ended <- tryCatch(run(target = "gaussian", dim = 100, chains = 1e6, steps = 1e6, workers = 1), interrupt = identity)
  })
  expect_s3_class(ended, "interrupt")
  expect_match(shown, "[0-9] s", all = FALSE)
  expect_nothing_left()
})
