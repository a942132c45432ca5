# Finds the program and runs it. bindings/README.md describes what passes between them.

error_prefix <- "^simulate: "
milliseconds_to_stop <- 10000 # an interrupted study saves its work first

find_program <- function() {
  name <- if (.Platform$OS.type == "windows") "simulate.exe" else "simulate"
  found <- c(getOption("rwmsim.program"), system.file("bin", name, package = "rwmsim"), Sys.which(name))
  if (!any(nzchar(found))) {
    stop(
      "the program simulate is not in the package or on the path. Install a release's package, or R CMD INSTALL ",
      "bindings/r in a clone with Go, or set options(rwmsim.program = )",
      call. = FALSE
    )
  }
  path.expand(found[nzchar(found)][[1]])
}

# Returns what the program prints. However this ends, the program has ended.
run_program <- function(words, functions, folder) {
  output <- file.path(folder, "output")
  process <- keeping_seed(processx::process$new(find_program(), words,
    stdin = if (length(functions) > 0) "|", stdout = output, stderr = "|", encoding = "UTF-8"
  ))
  on.exit(stop_program(process))
  error <- serve(process, functions, folder)
  process$wait()
  if (length(error) > 0) refuse(reword(sub(error_prefix, "", paste(error, collapse = "\n")), folder))
  printed <- paste(readLines(output, encoding = "UTF-8"), collapse = "\n")
  if (!nzchar(printed) && process$get_exit_status() != 0) {
    stop("the program simulate ended with status ", process$get_exit_status(), call. = FALSE)
  }
  printed
}

# Acts on each line of the program's standard error, and returns the lines of its error message, if any.
serve <- function(process, functions, folder) {
  progress <- new_progress()
  on.exit(progress$erase())
  error <- character()
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    for (line in process$read_error_lines()) {
      if (length(error) > 0 || grepl(error_prefix, line)) {
        error <- c(error, line)
      } else {
        serve_line(line, process, functions, folder, progress)
      }
    }
  }
  error
}

serve_line <- function(line, process, functions, folder, progress) {
  if (!startsWith(line, '{"event":')) return(progress$note(reword(line, folder)))
  event <- jsonlite::parse_json(line, simplifyVector = TRUE)
  if (event$event == "progress") progress$show(event$task, event$done)
  if (event$event == "call") {
    answer(functions[[event$flag]], event$dim, event$names, progress)
    process$write_input("\n")
  }
}

stop_program <- function(process) {
  on.exit(process$kill_tree())
  process$interrupt()
  process$wait(milliseconds_to_stop)
}

# processx names each process by R's generator, which would change the user's own draws.
keeping_seed <- function(expression) {
  seed <- globalenv()$.Random.seed
  on.exit(if (!is.null(seed)) assign(".Random.seed", seed, globalenv()))
  expression
}
