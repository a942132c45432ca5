# What a command returns: its JSON as a list, with its table, its CSV and any picture as attributes.

new_result <- function(printed, picture, folder) {
  output <- list(result = list(), table = printed, csv = "") # a shard, or a job for Slurm, has no more
  if (startsWith(printed, '{"result":')) {
    folder_in_json <- gsub("\\", "\\\\", paste0(folder, "/"), fixed = TRUE)
    # Each file and function is left with its argument's name.
    for (prefix in paste0(c("function:", ""), folder_in_json)) printed <- gsub(prefix, "", printed, fixed = TRUE)
    output <- jsonlite::parse_json(printed, simplifyVector = TRUE, simplifyDataFrame = FALSE)
  }
  drawn <- if (!is.null(picture) && file.exists(picture)) {
    list(suffix = tolower(sub(".*[.]", ".", picture)), content = readBin(picture, "raw", file.size(picture)))
  }
  structure(output$result, table = output$table, csv = output$csv, picture = drawn, class = "rwmsim_result")
}

print.rwmsim_result <- function(x, ...) {
  cat(attr(x, "table"))
  invisible(x)
}

as.data.frame.rwmsim_result <- function(x, ...) utils::read.csv(text = attr(x, "csv"), encoding = "UTF-8")

plot.rwmsim_result <- function(x, ...) {
  if (is.null(attr(x, "picture"))) {
    refuse('nothing was drawn; call again with plot = TRUE or plot = "file.svg", or for an audit html = TRUE')
  }
  page <- tempfile("rwmsim", fileext = ".html")
  writeLines(c('<!doctype html><meta charset="utf-8">', picture_html(attr(x, "picture"))), page, useBytes = TRUE)
  getOption("viewer", utils::browseURL)(page)
  invisible(x)
}

expect_pass <- function(result) {
  if (!inherits(result, "rwmsim_result")) refuse("result: give what audit or run returned")
  verdict <- result[["verdict"]]
  what <- if (is.null(verdict)) "There is no verdict, since nothing was tested" else paste("The verdict is", verdict)
  testthat::expect(identical(verdict, "pass"), paste0(what, ":\n", attr(result, "table")))
  invisible(result)
}

# Jupyter shows this.
result_html <- function(obj, ...) {
  paste0("<pre>", escape_html(attr(obj, "table")), "</pre>", picture_html(attr(obj, "picture")))
}

# R Markdown and Quarto show this.
knit_result <- function(x, ...) {
  if (is.null(attr(x, "picture")) || !knitr::is_html_output()) return(print(x))
  knitr::asis_output(paste0("\n```{=html}\n", result_html(x), "\n```\n"))
}

picture_html <- function(picture) {
  if (is.null(picture)) return("")
  kind <- c(.svg = "image/svg+xml", .png = "image/png")[picture$suffix]
  if (!is.na(kind)) {
    encoded <- gsub("\n", "", jsonlite::base64_enc(picture$content), fixed = TRUE)
    return(sprintf('<img alt="plot" style="max-width: 100%%" src="data:%s;base64,%s">', kind, encoded))
  }
  page <- rawToChar(picture$content)
  Encoding(page) <- "UTF-8"
  sprintf('<iframe sandbox width="100%%" height="600" srcdoc="%s"></iframe>', escape_html(page))
}

escape_html <- function(text) {
  entities <- c("&" = "&amp;", "<" = "&lt;", '"' = "&quot;", "`" = "&#96;")
  for (character in names(entities)) text <- gsub(character, entities[[character]], text, fixed = TRUE)
  text
}
