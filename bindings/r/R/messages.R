# Errors, notes and progress, in the names of the functions' arguments.

refuse <- function(...) stop(errorCondition(paste0(...), class = "rwmsim_error"))

argument_name <- function(flag) sub("^for$", "for_", chartr("-", "_", sub("^--", "", flag)))

replace_matches <- function(text, pattern, replace) {
  found <- gregexpr(pattern, text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), replace)
  text
}

# Turns the flags in a message into arguments, but not in the user's own text, which is quoted.
# The files in the folder are named after the arguments that they hold.
reword <- function(message, folder) {
  message <- gsub(paste0(folder, "/"), "", message, fixed = TRUE)
  message <- sub("unknown flag", "unknown argument", message, fixed = TRUE)
  message <- gsub("simulate (\\w+) --help", 'rwmsim::arguments("\\1")', message)
  message <- replace_matches(message, "^--[\\w-]+(?=:)", argument_name)
  message <- sub("^(\\w+: )\\1", "\\1", message) # a flag, and then its file
  replace_matches(message, '"(\\\\.|[^"\\\\])*"|(?<![\\w-])--[a-z][\\w-]*', function(found) {
    is_flag <- grepl('^"?--[a-z][\\w-]*"?$', found, perl = TRUE)
    ifelse(is_flag, paste0("`", argument_name(gsub('"', "", found)), "`"), found)
  })
}

quiet_seconds <- 2 # work that is over sooner shows no progress
seconds_between <- 0.5

# One line on standard error, which is rewritten as the work goes on and erased at its end.
new_progress <- function() {
  now <- function() proc.time()[["elapsed"]]
  start <- now()
  due <- start + quiet_seconds
  width <- 0
  erase <- function() {
    if (width > 0) cat("\r", strrep(" ", width), "\r", sep = "", file = stderr())
    width <<- 0
  }
  show <- function(task, done) { # done is a fraction, or 0 if that is not known
    if (now() < due) return()
    due <<- now() + seconds_between
    line <- paste0(sprintf("%s: %.0f s", task, now() - start), if (done > 0) sprintf(", %.0f%%", 100 * done))
    cat("\r", formatC(line, width = -width), sep = "", file = stderr())
    width <<- nchar(line)
  }
  note <- function(...) {
    erase()
    message(...)
  }
  list(show = show, note = note, erase = erase)
}
