# Calls the user's functions, of one point or of many, on the points that the program asks for.

trial_points <- 64 # enough for a sampler that takes its rows in groups
points_between_reports <- 64 # reading the clock takes longer than a simple density does

# The value of `logpdf` or `sampler`. It is an environment, so as to remember how it is to be called.
user_function <- function(name, value, vectorized, file) {
  if (!is.function(value)) refuse(name, ": it is not a function")
  list2env(list(name = name, call = value, vectorized = vectorized, file = file, is_step = name == "sampler"))
}

# Points come in a file, and the answers replace them. Below, answers have a column for each point.
answer <- function(f, d, names, progress) {
  numbers <- readBin(f$file, "double", file.size(f$file) / 8, endian = "little")
  points <- matrix(numbers, ncol = d, byrow = TRUE, dimnames = list(NULL, names))
  if (is.na(f$vectorized)) f$vectorized <- takes_many(f, points)
  answers <- withCallingHandlers(
    if (f$vectorized) on_many(f, points) else on_each(f, points, progress),
    error = function(error) if (!is.null(f$hint)) progress$note(f$hint)
  )
  writeBin(as.double(answers), f$file, endian = "little")
}

# Tries the function on a few points, and on one.
takes_many <- function(f, points) {
  attempt <- function(expression) tryCatch(suppressWarnings(expression), error = identity)
  n <- min(trial_points, nrow(points))
  few <- points[seq_len(n - (n == ncol(points))), , drop = FALSE] # a square would hide which way an answer runs
  many <- attempt(on_many(f, few))
  one <- attempt(on_one(f, points[1, ]))
  works <- c(one = is.numeric(one), many = is.numeric(many))
  if (!any(works)) return(meant_for_many(f, conditionMessage(one), conditionMessage(many)))
  if (!all(works)) return(works[["many"]])
  # Code for one point often runs on a matrix, wrongly, and only a density's value can show that it does not.
  !f$is_step && isTRUE(all.equal(many[[1]], one[[1]]))
}

# What R says when code for a matrix is given a vector.
wants_a_matrix <- "dimension|dim\\(|matrix|invalid arguments|length (0|zero)"

# Of two failures, this picks the user's real error, which the full call will raise.
meant_for_many <- function(f, one, many) {
  is_many <- grepl(wants_a_matrix, one)
  if (one != many) {
    way <- if (is_many) "one point" else "many points"
    f$hint <- paste0("note: on ", way, ", `", f$name, "` fails too: ", if (is_many) one else many)
  }
  is_many
}

on_many <- function(f, points) {
  n <- nrow(points)
  d <- ncol(points)
  answers <- real_numbers(f, f$call(points))
  shape <- shape_of(answers)
  if (shape[1] == n && fits(f, shape[-1], d)) return(matrix(aperm(as.array(answers)), ncol = n))
  wanted <- if (f$is_step) sprintf("%d x %d, or %d x k x %d for k steps", n, d, n, d) else n
  refuse(f$name, ": given ", n, " x ", d, " points, it returned ", paste(shape, collapse = " x "), ", not ", wanted)
}

on_one <- function(f, point) {
  d <- length(point)
  value <- real_numbers(f, f$call(point))
  shape <- if (length(value) == d) d else shape_of(value) # %*% makes a vector a column
  if (fits(f, shape, d)) return(if (is.matrix(value)) t(value) else value)
  wanted <- if (f$is_step) sprintf("%d, or k x %d for k steps", d, d) else 1
  refuse(f$name, ": given one point, it returned ", paste(shape, collapse = " x "), " numbers, not ", wanted)
}

on_each <- function(f, points, progress) {
  n <- nrow(points)
  first <- on_one(f, points[1, ])
  answers <- matrix(first, length(first), n)
  for (i in seq_len(n)[-1]) {
    value <- on_one(f, points[i, ])
    if (length(value) != length(first)) {
      refuse(f$name, ": it returned ", length(first), " numbers for one point, and ", length(value), " for another")
    }
    answers[, i] <- value
    if (i %% points_between_reports == 0) progress$show(paste("calling", f$name, "on a batch of", n, "points"), i / n)
  }
  answers
}

shape_of <- function(x) if (is.null(dim(x))) length(x) else dim(x)

# Whether this can be the shape of the answer for one point.
fits <- function(f, shape, d) {
  size <- prod(shape)
  if (!f$is_step) return(size == 1)
  size > 0 && if (length(shape) == 2) shape[2] == d else length(shape) < 2 && size %% d == 0
}

real_numbers <- function(f, value) {
  if (is.numeric(value)) return(value)
  if (is.data.frame(value)) return(real_numbers(f, as.matrix(value)))
  if (is.logical(value)) return(value + 0) # NA is logical
  wanted <- if (f$is_step) "only the new state" else "only the log density"
  refuse(f$name, ": it returned a ", class(value)[1], "; return ", wanted, ", as real numbers")
}
