# Turns arguments into flags by their values' types, so that no list of the flags is kept here.

longest_word <- 130000 # Linux allows 128 KiB in one word of a command

flag_words <- function(name, value, folder) {
  flag <- paste0("--", chartr("_.", "--", sub("_$", "", name))) # for_ is --for
  if (isTRUE(value)) return(paste0(flag, "=true"))
  if (isFALSE(value)) return(NULL)
  if (length(dim(value)) > 1) return(paste0(flag, "=", path_of(name, value, folder)))
  if (name == "weights" && length(value) > 1) refuse("weights: put them in a column of the draws, and give its name")
  texts <- item_texts(name, value)
  # A law has commas of its own, so its flag is repeated. Columns are the one list of names that is not.
  if (is.numeric(value) || name == "columns") texts <- paste(texts, collapse = ",")
  if (any(nchar(texts, "bytes") > longest_word)) refuse(name, ": it is too long; give a range or a formula instead")
  paste0(flag, "=", texts)
}

item_texts <- function(name, value) {
  if (is.list(value)) value <- unlist(value)
  if (is.factor(value)) value <- as.character(value)
  if (length(value) == 0) refuse(name, ": it is empty")
  if (!is.numeric(value) && !is.character(value) || anyNA(value)) {
    refuse(name, ": give numbers or strings, with none missing")
  }
  if (is.numeric(value)) number_texts(value) else path.expand(value)
}

# Each number reads back as itself, and one that was typed stays short.
number_texts <- function(x) {
  x <- as.double(x)
  texts <- sprintf("%.15g", x)
  inexact <- which(suppressWarnings(as.double(texts)) != x)
  texts[inexact] <- sprintf("%.17g", x[inexact])
  texts
}
