test_that("a result is the command's JSON, and prints as its table", {
  result <- run(target = "gaussian", dim = 10, scale = c(0.5, 1), precision = 0.01)
  words <- strsplit("run --target gaussian --dim 10 --scale 0.5,1 --precision 0.01", " ")[[1]]
  expect_identical(attr(result, "table"), processx::run(find_program(), words, encoding = "UTF-8")$stdout)
  expect_output(print(result), "PASS: 2 cells")
  expect_equal(as.data.frame(result)$ear_estimate, sapply(result$cells, function(cell) cell$ear$estimate))
  expect_success(expect_pass(result))
})

test_that("numbers, laws and matrices arrive whole", {
  cell <- exact(target = "gaussian", dim = 1L, scale = 1 / 3)$cells[[1]]
  expect_identical(cell$scale, 1 / 3)
  expect_equal(cell$ear$exact, 2 / pi * atan(6))
  expect_length(optimum(target = c("gaussian", "custom:logpdf=-pow(r,4)"), dim = 1:2)$cells, 4)
  expect_match(exact(target = "gaussian", cov = diag(c(4, 9)), scale = 1)$cells[[1]]$axes, "2,3|3,2")
  expect_output(print(limit(target = "gaussian")), "0.2338")
})

test_that("bad input is blamed on its argument", {
  refused <- function(text, ...) expect_error(exact(target = "gaussian", dim = 2, ...), text, class = "rwmsim_error")
  refused("^scale: ", scale = -1)
  refused("^proposal_cov: ", proposal_cov = "missing")
  refused("unknown argument `scael`.*`scale`", scael = 1)
  refused("^scale: give numbers", scale = NA)
  refused("^scale: it is too long", scale = sqrt(1:10000))
  refused("^dim: it is given twice", dim = 3)
  expect_error(exact("gaussian"), "has no name")
})

test_that("no shell reads a user's text, and a notebook gets it as text", {
  file <- file.path(tempdir(), "$(echo a); 'b'.svg")
  on.exit(unlink(file))
  page <- result_html(exact(target = "custom:logpdf=-r*(0<r)", dim = 2, scale = 1:2, plot = file))
  expect_true(file.exists(file))
  expect_match(page, "(0&lt;r)", fixed = TRUE)
  expect_match(page, "data:image/svg+xml", fixed = TRUE)
})

test_that("only a pass passes", {
  expect_failure(expect_pass(optimum(target = "gaussian", dim = 1)), "no verdict")
  expect_failure(expect_pass(run(target = "funnel", dim = 2, scale = 1, chains = 256)), "estimated")
})

test_that("a command leaves the user's random numbers alone", {
  set.seed(1)
  before <- .Random.seed
  exact(target = "gaussian", dim = 1)
  expect_identical(.Random.seed, before)
})

test_that("arguments are listed by their names here", {
  expect_output(arguments("tune"), "for_.*save_cov")
})
