# Writes matrices, data frames, and coda's and posterior's objects as files that the program reads.

# Several paths, or a list of chains, are a file each. Anything else is one file.
paths_of <- function(name, value, folder) {
  is_plain_list <- is.list(value) && !is.object(value) && !is_columns(value) && !is_named_rows(value)
  is_paths <- is.character(value) && is.null(dim(value))
  if (length(value) == 0) refuse(name, ": it is empty")
  if (is_plain_list || is_paths || inherits(value, "mcmc.list")) {
    vapply(seq_along(value), function(i) path_of(sprintf("%s[[%d]]", name, i), value[[i]], folder), "")
  } else {
    path_of(name, value, folder)
  }
}

is_numbers <- function(value) is.numeric(value) || is.logical(value)

is_columns <- function(value) {
  is.list(value) && !is.null(names(value)) && all(vapply(value, function(x) is_numbers(x) && is.null(dim(x)), NA))
}

# Whether this is a list with a named vector for each draw, as lapply makes.
is_named_rows <- function(value) {
  is_row <- function(x) is_numbers(x) && !is.null(names(x)) && identical(names(x), names(value[[1]]))
  is.list(value) && is.null(names(value)) && length(value) > 0 && all(vapply(value, is_row, NA))
}

# The program finds a file's format from its contents, so the name can be the argument's.
path_of <- function(name, value, folder) {
  if (is.character(value) && length(value) == 1) return(sub("^-", "./-", path.expand(value)))
  file <- file.path(folder, name)
  value <- as_table(name, value)
  if (is.data.frame(value)) write_csv(value, file) else write_npy(value, file)
  file
}

# Returns a data frame, or an array if the columns have no names.
as_table <- function(name, value) {
  if (inherits(value, "metropolis")) return(as_table(name, value$batch)) # from mcmc::metrop
  if (is_named_rows(value)) value <- do.call(rbind, value)
  if (inherits(value, "draws")) value <- posterior::as_draws_df(value)
  if (is.data.frame(value) || is_columns(value)) return(flat_frame(name, unclass(value)))
  if (!is_numbers(value)) {
    refuse(name, ": give a matrix of numbers, a data frame, draws from coda or posterior, or a path")
  }
  frame_if_named(unclass(value))
}

frame_if_named <- function(value) {
  if (length(dim(value)) == 3 && !is.null(dimnames(value)[[3]])) return(stack_chains(value))
  if (!is.matrix(value)) return(value)
  if (!is.null(colnames(value))) return(as.data.frame(value))
  has_draws_in_columns <- !is.null(rownames(value)) && ncol(value) > nrow(value) # as replicate and sapply make it
  if (has_draws_in_columns) as.data.frame(t(value)) else value
}

# A column that is a matrix becomes several.
flat_frame <- function(name, columns) {
  rows <- range(vapply(columns, NROW, 0))
  if (rows[1] != rows[2]) refuse(name, ": its columns differ in length, from ", rows[1], " to ", rows[2])
  do.call(data.frame, c(columns, check.names = FALSE))
}

# An array with named variables is iterations x chains x variables, as rstan and posterior have it.
stack_chains <- function(draws) {
  size <- dim(draws)
  stacked <- matrix(draws, ncol = size[3], dimnames = list(NULL, dimnames(draws)[[3]]))
  data.frame(.chain = rep(seq_len(size[2]), each = size[1]), stacked, check.names = FALSE)
}

# This keeps 15 digits, as write.csv does. Formatting each number in R, to keep 17, takes several times as long.
write_csv <- function(frame, file) {
  out <- file(file, "wb")
  on.exit(close(out))
  header <- paste0('"', gsub('"', '""', enc2utf8(names(frame)), fixed = TRUE), '"', collapse = ",")
  writeLines(header, out, useBytes = TRUE)
  frame[] <- lapply(frame, function(x) if (is.logical(x)) as.integer(x) else x)
  utils::write.table(frame, out, sep = ",", qmethod = "double", row.names = FALSE, col.names = FALSE)
}

# NumPy's format: a signature, the length of a header, the header, and the numbers with the last axis fastest.
write_npy <- function(values, file) {
  values <- as.array(values)
  shape <- paste0(dim(values), ",", collapse = " ")
  header <- sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }\n", shape)
  out <- file(file, "wb")
  on.exit(close(out))
  writeBin(c(as.raw(0x93), charToRaw("NUMPY"), as.raw(c(1, 0))), out)
  writeBin(nchar(header), out, size = 2, endian = "little")
  writeBin(charToRaw(header), out)
  writeBin(as.double(aperm(values)), out, endian = "little")
}
