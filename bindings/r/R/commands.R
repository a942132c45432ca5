# The exported commands. Their help is in man/.

run <- function(study = NULL, ...) execute("run", list(...), inputs = list(study = study))

exact <- function(...) execute("exact", list(...))

optimum <- function(...) execute("optimum", list(...))

limit <- function(...) execute("limit", list(...))

tune <- function(draws, logpdf = NULL, ..., vectorized = NA) {
  if (is.null(draws)) refuse("draws: give draws of the posterior")
  result <- execute("tune", list(logpdf = logpdf, ...), inputs = list(draws = draws), vectorized = vectorized)
  if (result$outcome != "advised") warning("tune gives no covariance. ", result$reason, call. = FALSE)
  result
}

audit <- function(draws = NULL, ..., sampler = NULL, before = NULL, after = NULL, vectorized = NA) {
  if (length(given(list(draws, sampler, before, after))) == 0) {
    refuse("give `sampler`, or `before` and `after`, or `draws`")
  }
  if (is.function(draws)) refuse("draws: it is a function; give that as `sampler`")
  execute("audit", list(sampler = sampler, ...),
    inputs = list(draws = draws), tables = list(before = before, after = after), vectorized = vectorized
  )
}

arguments <- function(command) {
  shown <- processx::run(find_program(), c("help", command), error_on_status = FALSE, encoding = "UTF-8")
  if (shown$status != 0) refuse(trimws(sub(error_prefix, "", shown$stderr)))
  text <- sub("(?s)\nUsage:.*\nFlags:\n", "\nArguments:\n", shown$stdout, perl = TRUE)
  text <- gsub("(?m)^ *(-h, --help|--format) .*\n", "", text, perl = TRUE)
  text <- gsub("(?m)^ {6}--", "        --", text, perl = TRUE) # the columns stay in line without the dashes
  cat(replace_matches(text, "--[a-z][\\w-]*", argument_name))
  invisible()
}

function_flags <- c("logpdf", "sampler")
picture_flags <- c(plot = ".svg", html = ".html")

# Runs one command. `inputs` are the files that follow it, and `tables` are flags that name a file whatever their value.
execute <- function(command, flags, inputs = list(), tables = list(), vectorized = NA) {
  check_names(command, flags)
  folder <- tempfile("rwmsim")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  words <- c(command, "--format=package")
  functions <- list()
  picture <- NULL
  for (name in names(given(flags))) {
    value <- flags[[name]]
    if (name %in% function_flags && !is.character(value)) {
      functions[[name]] <- user_function(name, value, vectorized, file.path(folder, name))
      value <- paste0("function:", file.path(folder, name))
    }
    if (name %in% names(picture_flags) && !isFALSE(value)) {
      picture <- value <- if (isTRUE(value)) file.path(folder, paste0(name, picture_flags[[name]])) else value
    }
    words <- c(words, flag_words(name, value, folder))
  }
  for (name in names(given(tables))) words <- c(words, paste0("--", name, "=", path_of(name, tables[[name]], folder)))
  for (name in names(given(inputs))) words <- c(words, paths_of(name, inputs[[name]], folder))
  printed <- run_program(words, functions, folder)
  new_result(printed, picture, folder)
}

given <- function(values) Filter(Negate(is.null), values)

check_names <- function(command, flags) {
  see <- sprintf('rwmsim::arguments("%s") lists the arguments', command)
  if (sum(nzchar(names(flags))) < length(flags)) refuse("an argument has no name; ", see)
  if (anyDuplicated(names(flags))) refuse(names(flags)[anyDuplicated(names(flags))], ": it is given twice")
  for (name in intersect(names(flags), c("format", "help"))) refuse(name, ": a result has every format, and ", see)
}
